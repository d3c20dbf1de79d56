"""Interplanetary mission design: list the phases, get the optimal flight and the evidence."""

from importlib import import_module
from typing import TYPE_CHECKING

from thrustarc._cache import wait_for_compiler
from thrustarc.dynamics._bodies import Body
from thrustarc.dynamics._budget import Budget
from thrustarc.dynamics._circular import CircularPlanet
from thrustarc.dynamics._dates import Epoch
from thrustarc.dynamics._engines import Engine, IdealEngine, MultiMode, Thruster
from thrustarc.dynamics._forces import ThirdBody
from thrustarc.dynamics._lambert import lambert
from thrustarc.dynamics._launchers import Launcher
from thrustarc.dynamics._point import Point
from thrustarc.dynamics._power import SolarPower
from thrustarc.dynamics._stages import ParkingOrbit, Stage
from thrustarc.dynamics._state import State
from thrustarc.dynamics._tether import Tether
from thrustarc.errors import Infeasible, InputError, SolveError
from thrustarc.phases._arcs import Coast, LowThrust, Stay
from thrustarc.phases._flyby import Flyby
from thrustarc.phases._goals import Constraint, Requirement, Totals
from thrustarc.phases._impulses import Jettison, Manoeuvre
from thrustarc.phases._mission import Mission
from thrustarc.phases._phase import Event
from thrustarc.phases._solution import Solution
from thrustarc.phases._terminals import Arrival, Departure

if TYPE_CHECKING:
    from thrustarc import outage
    from thrustarc._toolbox import (
        Comparison,
        EngineTrade,
        IdealPayload,
        Sweep,
        compare,
        find_optima,
        ideal_cost,
        ideal_payload,
        least_power,
        least_thrust,
        load,
        save,
        sensitivities,
        sweep,
        trade_engines,
    )
else:

    def __getattr__(name: str) -> object:
        if name == "outage":
            return import_module("thrustarc.outage")
        if name in __all__:
            return getattr(import_module("thrustarc._toolbox"), name)
        raise AttributeError(f"module 'thrustarc' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


__all__ = [
    "Arrival",
    "Body",
    "Budget",
    "CircularPlanet",
    "Coast",
    "Comparison",
    "Constraint",
    "Departure",
    "Engine",
    "EngineTrade",
    "Epoch",
    "Event",
    "Flyby",
    "IdealEngine",
    "IdealPayload",
    "Infeasible",
    "InputError",
    "Jettison",
    "Launcher",
    "LowThrust",
    "Manoeuvre",
    "Mission",
    "MultiMode",
    "ParkingOrbit",
    "Point",
    "Requirement",
    "SolarPower",
    "Solution",
    "SolveError",
    "Stage",
    "State",
    "Stay",
    "Sweep",
    "Tether",
    "ThirdBody",
    "Thruster",
    "Totals",
    "compare",
    "find_optima",
    "ideal_cost",
    "ideal_payload",
    "lambert",
    "least_power",
    "least_thrust",
    "load",
    "outage",
    "save",
    "sensitivities",
    "sweep",
    "trade_engines",
    "wait_for_compiler",
]
