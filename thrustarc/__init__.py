"""Interplanetary mission design: list the phases, get the optimal flight and the evidence.

Each name is imported when it is first used, so a script loads only the layers that it needs.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from thrustarc import outage
    from thrustarc._shared.cache import wait_for_compiler
    from thrustarc.analysis._comparison import Comparison, compare
    from thrustarc.analysis._ideal import IdealPayload, ideal_cost, ideal_payload
    from thrustarc.analysis._map import Sweep
    from thrustarc.analysis._mapping import sweep
    from thrustarc.analysis._optima import find_optima
    from thrustarc.analysis._sensitivity import sensitivities
    from thrustarc.analysis._sizing import least_power, least_thrust
    from thrustarc.analysis._trade import EngineTrade, trade_engines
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
    from thrustarc.errors import Infeasible, InputError, ModelWarning, OutOfTime, SolveError
    from thrustarc.output._saved.file import load, save
    from thrustarc.phases._arcs import Coast, LowThrust, Stay
    from thrustarc.phases._flyby import Flyby
    from thrustarc.phases._goals import Constraint, Requirement, Totals
    from thrustarc.phases._impulses import Jettison, Manoeuvre
    from thrustarc.phases._mission import Mission
    from thrustarc.phases._phase import Event
    from thrustarc.phases._solution import Solution
    from thrustarc.phases._terminals import Arrival, Departure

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
    "ModelWarning",
    "MultiMode",
    "OutOfTime",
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

_HOMES = ("errors", "_shared.cache", "_core", "_toolbox")
"""The modules that hold the names, from the lowest layer up."""
_SUBMODULES = ("bodies", "errors", "missions", "ocp", "outage", "output", "units")

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name in _SUBMODULES:
            return import_module(f"{__name__}.{name}")
        if name in __all__:
            homes = (import_module(f"{__name__}.{each}") for each in _HOMES)
            globals()[name] = next(getattr(home, name) for home in homes if hasattr(home, name))
            return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
