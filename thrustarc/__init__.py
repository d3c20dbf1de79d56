"""Interplanetary mission design: list the phases, get the optimal flight and the evidence.

Each name is imported when it is first used, so a script loads only the layers that it needs.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from thrustarc import outage
    from thrustarc._shared.cache import wait_for_compiler
    from thrustarc.analysis import (
        Comparison,
        EngineTrade,
        IdealPayload,
        Sweep,
        compare,
        find_optima,
        find_routes,
        ideal_cost,
        ideal_payload,
        least_power,
        least_thrust,
        porkchop,
        sensitivities,
        sweep,
        trade_engines,
    )
    from thrustarc.dynamics import Epoch, lambert
    from thrustarc.ephemeris import Body, CircularPlanet, Orbit, State
    from thrustarc.errors import Infeasible, InputError, ModelWarning, OutOfTime, SolveError
    from thrustarc.output import load, save
    from thrustarc.phases import (
        Arrival,
        Builder,
        Coast,
        Constraint,
        Departure,
        Flyby,
        HighThrust,
        Jettison,
        LowThrust,
        Manoeuvre,
        Phase,
        Requirement,
        Stay,
        Totals,
    )
    from thrustarc.solution import Event, Solution
    from thrustarc.solver import Mission
    from thrustarc.spacecraft import (
        J2,
        Budget,
        Engine,
        IdealEngine,
        Launcher,
        MultiMode,
        ParkingOrbit,
        Point,
        PolynomialThruster,
        SolarArray,
        SolarPower,
        Stage,
        Tether,
        ThirdBody,
        ThrottleTable,
        Thruster,
    )

__all__ = [
    "J2",
    "Arrival",
    "Body",
    "Budget",
    "Builder",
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
    "HighThrust",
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
    "Orbit",
    "OutOfTime",
    "ParkingOrbit",
    "Phase",
    "Point",
    "PolynomialThruster",
    "Requirement",
    "SolarArray",
    "SolarPower",
    "Solution",
    "SolveError",
    "Stage",
    "State",
    "Stay",
    "Sweep",
    "Tether",
    "ThirdBody",
    "ThrottleTable",
    "Thruster",
    "Totals",
    "compare",
    "find_optima",
    "find_routes",
    "ideal_cost",
    "ideal_payload",
    "lambert",
    "least_power",
    "least_thrust",
    "load",
    "outage",
    "porkchop",
    "save",
    "sensitivities",
    "sweep",
    "trade_engines",
    "wait_for_compiler",
]

_HOMES = (
    "errors",
    "_shared.cache",
    "dynamics",
    "ephemeris",
    "spacecraft",
    "phases",
    "solution",
    "solver",
    "analysis",
    "output",
)
"""The packages that hold the names, from the lowest layer up."""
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
