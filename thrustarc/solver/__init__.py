"""`Mission.solve`: search, relaxed solve, exact solve and verification.

If no flight is found, the solver looks for evidence that none exists. This package also poses the
rest of a flight after an outage, since a solution that has had one is the optimum of that problem.
"""

from thrustarc.solver._certify import certified, measuring, mesh_tolerance
from thrustarc.solver._mission import Mission
from thrustarc.solver._outage_layout import (
    INSTANT,
    Layout,
    placed,
    rejoining_phase,
    schedule,
    write_recovery,
)
from thrustarc.solver._rebuilt import RebuiltProblem, rebuilt_problem
from thrustarc.solver._recovery import PROPELLANT_WEIGHT, Recovery, Source, slowness
from thrustarc.solver._strategy import Strategy, same_kinds

__all__ = [
    "INSTANT",
    "PROPELLANT_WEIGHT",
    "Layout",
    "Mission",
    "RebuiltProblem",
    "Recovery",
    "Source",
    "Strategy",
    "certified",
    "measuring",
    "mesh_tolerance",
    "placed",
    "rebuilt_problem",
    "rejoining_phase",
    "same_kinds",
    "schedule",
    "slowness",
    "write_recovery",
]
