"""Rough flights, and what they cost.

A rough flight is a row of numbers (`Layout`). Its cost is a sum of norms (`_terms`), which come
from its legs (`_conic_leg`, `_thrust_leg`) and its encounters, at the objective's `Prices`.
`FlightModel.descend` lowers that cost for many flights at once, on one leg or on all.
"""

from thrustarc.search.model._blocks import in_blocks
from thrustarc.search.model._encounter_model import nearest_outgoing
from thrustarc.search.model._flight_model import FlightModel, Pull
from thrustarc.search.model._layout import SPEED_SCALE, combined
from thrustarc.search.model._least_energy import natural_sweep
from thrustarc.search.model._leg_model import LegModel, check_turns
from thrustarc.search.model._motions import elements_near
from thrustarc.search.model._resonance import closest_return
from thrustarc.search.model._terms import PENALTY
from thrustarc.search.model._thrust_leg import TRUE_PASSES, ThrustLeg

__all__ = [
    "PENALTY",
    "SPEED_SCALE",
    "TRUE_PASSES",
    "FlightModel",
    "LegModel",
    "Pull",
    "ThrustLeg",
    "check_turns",
    "closest_return",
    "combined",
    "elements_near",
    "in_blocks",
    "natural_sweep",
    "nearest_outgoing",
]
