"""Sensitivities: the derivative of the optimal objective by each number of the mission."""

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

import casadi as ca
import numpy as np

from thrustarc._shared.quantities import in_base_units
from thrustarc._shared.symbolic import Scalar
from thrustarc._shared.tables import html_summary, text_table
from thrustarc.ephemeris import ANGLES, SIZES, Orbit
from thrustarc.errors import InputError
from thrustarc.formulation import FLIGHT_TIME, LAUNCH_DATE, Key
from thrustarc.ocp import Result
from thrustarc.ocp.model import Model
from thrustarc.phases import (
    DECLINATION,
    Departure,
    LeastAltitude,
    Requirement,
    Specification,
    Terminal,
    Totals,
)
from thrustarc.solution import Solution, record_of
from thrustarc.solver import rebuilt_problem
from thrustarc.units import day, deg, km, kW

_UNITS = {
    LAUNCH_DATE: ("day", day),
    FLIGHT_TIME: ("day", day),
    "date": ("day", day),
    "duration": ("day", day),
    "mass": ("kg", 1.0),
    "thrust": ("N", 1.0),
    "power": ("kW", kW),
    "size": ("unit of the engine's scale", 1.0),
    "vinf": ("m/s", 1.0),
    "delta_v": ("m/s", 1.0),
    "min_altitude": ("km", km),
    DECLINATION: ("degree", deg),
}
"""The quantities that have a sensitivity, with the name and size of the unit to show it in."""
_ELEMENTS = (
    dict.fromkeys(SIZES, ("km", km))
    | dict.fromkeys(("i", *ANGLES), ("degree", deg))
    | {"e": ("unit", 1.0)}
)
_DECIMALS = 7
"""A slope is shown to this many decimals, so that the solver's noise reads as zero."""
_BEFORE_ARRIVAL = 1.0
"""The primer is read this long (s) before an arrival.

At the arrival itself the spacecraft may already be at rest, where it has no primer.
"""


class _Slope(NamedTuple):
    """A derivative in SI by a `quantity`. It is shown per `unit`, which is `size` in SI."""

    quantity: str
    value: float
    unit: str = "unit"
    size: float = 1.0


class Sensitivities(Mapping[str, float]):
    """Slopes in SI, by names such as "phase 2 (LowThrust): thrust", or "thrust" if unique."""

    def __init__(self, slopes: dict[str, _Slope], objective: tuple[str, float]) -> None:
        self._slopes, self._objective = slopes, objective

    def __getitem__(self, name: str) -> float:
        named = [key for key, each in self._slopes.items() if each.quantity == name]
        # A constraint may be named like a quantity, which then keeps its short name.
        named = [key for key in named if not key.startswith("constraint: ")] or named
        matches = [name] if name in self._slopes else named
        if len(matches) != 1:
            raise KeyError(f"{name!r} is not exactly one of: {'; '.join(matches or self)}")
        return self._slopes[matches[0]].value

    def __iter__(self) -> Iterator[str]:
        return iter(self._slopes)

    def __len__(self) -> int:
        return len(self._slopes)

    def _table(self) -> tuple[list[str], list[list[str]]]:
        gain, gain_size = self._objective
        rows = [
            [name, f"{round(value * size / gain_size, _DECIMALS) + 0:+.5g}", f"{gain} per {unit}"]
            for name, (_, value, unit, size) in self._slopes.items()
        ]
        return ["raising", "changes the objective by", ""], rows

    def _repr_html_(self) -> str:
        return html_summary("", self._table())

    def __str__(self) -> str:
        return text_table(*self._table())

    __repr__ = __str__


def sensitivities(solution: Solution) -> Sensitivities:
    """Find the optimal objective's slope by each date, duration, mass, engine, speed and limit.

    It needs no further solve. The other fixed durations are held, so the later dates move. For a
    range it is the slope by whichever end the optimum lies on, and zero if the optimum lies inside.

    Args:
        solution: The optimal flight.

    Returns:
        A mapping from names such as `"phase 2 (LowThrust): thrust"` to slopes in SI. The end of a
        name, such as `"thrust"`, will do if only one slope has it. It prints as a table.

    Raises:
        InputError: The flight is hardened, follows an outage or is a spiral's own, or a function of
            yours has changed since the solve.
    """
    model, keys, trajectory, _ = rebuilt_problem(solution)
    if solution.outages:
        raise InputError("sensitivities are those of a nominal flight, before any outage.")
    result, mission = Result(model, trajectory), record_of(solution).mission
    names = [n for n in model.parameters.slices if n in keys and keys[n].quantity in _UNITS]
    names += [n for n in model.constraints.slices if n in keys and keys[n].quantity == "date"]
    # A powered flyby's burn is no number of the mission's, so it has no slope to give.
    names = [
        n for n in names if keys[n].quantity != "delta_v" or keys[n].phase not in mission.flybys
    ]
    names = [
        n for n in names if keys[n].quantity != "duration" or keys[n].phase not in mission.spirals
    ]
    names += [n for n in model.constraints.slices if keys.get(n) == Key(None, FLIGHT_TIME)]
    names += [name for name in _elements_given(mission) if name in keys]
    values = {keys[name]: float(result.sensitivity(name)) for name in names}
    values |= _first_excess(solution, maximised=model.objective_scale < 0)
    if not mission.timeline.dated:
        del values[Key(None, LAUNCH_DATE)]
    slopes = {
        key.label(mission): _Slope(key.quantity, values[key], *(_UNITS | _ELEMENTS)[key.quantity])
        for key in sorted(values, key=lambda key: -1 if key.phase is None else key.phase)
    }
    for each, multiplier in _multipliers(solution):
        slopes[f"requirement: {each.name}"] = _Slope(each.name, multiplier)
    shown = {c.name: _UNITS[c.name] for c in mission.constraints if isinstance(c, LeastAltitude)}
    for name, slope in _constraint_slopes(mission, model, result).items():
        slopes[f"constraint: {name}"] = _Slope(name, slope, *shown.get(name, ()))
    units = {
        "mass": ("kg", 1.0),
        "payload": ("kg", 1.0),
        "time": ("days", day),
        "delta_v": ("m/s", 1.0),
    }
    objective = ("units", 1.0) if callable(mission.objective) else units[mission.objective]
    return Sensitivities(slopes, objective)


def _elements_given(mission: Specification) -> Iterator[str]:
    """The label of each element that the user gave to an `Orbit`."""
    for index in mission.encounters:
        orbit = getattr(mission.phases[index], "body", None)
        for name in _ELEMENTS if isinstance(orbit, Orbit) else ():
            # At zero an eccentricity or an inclination has no direction in which to grow.
            if (given := getattr(orbit, name)) is not None and (given != 0 or name in ANGLES):
                yield Key(index, name).label(mission)


def _constraint_slopes(mission: Specification, model: Model, result: Result) -> dict[str, float]:
    """The objective's slope by each `Constraint`'s bound, over all the arcs that it is kept on."""
    names = (each.name for arc in mission.arcs.values() for each in mission.constraints_on(arc))
    return {
        name: sum(
            float(result.sensitivity(f"{phase.name}: {name}"))
            for phase in model.phases
            if name in phase.limits.slices
        )
        for name in dict.fromkeys(names)
    }


def _multipliers(solution: Solution) -> list[tuple[Requirement, float]]:
    """Each requirement, with the objective's slope by its bound."""
    record = record_of(solution)
    return [(each, record.flight.multipliers[each.name]) for each in record.mission.requirements]


def _first_excess(solution: Solution, maximised: bool) -> dict[Key, float]:
    """The slope by each excess speed that is fixed at zero.

    The first m/s is best spent along the primer vector, so it is worth the primer's length.
    With a limit on declination, it is worth the primer's part in the nearest direction allowed.
    """
    mission, slopes = record_of(solution).mission, {}
    totals = {0: "departure_speed", max(mission.encounters): "arrival_speed"}
    for index, phase in mission.encounters.items():
        if (
            isinstance(phase, Terminal)
            and phase.speed_range.high == 0
            and not phase.speed_range.priced
            and not phase.spiral
        ):
            time = record_of(solution).events[index].time
            if not isinstance(phase, Departure):
                time -= _BEFORE_ARRIVAL
            sign, cone = 1 if maximised else -1, phase.speed_range.declinations
            gain = sign * solution.primer(time)
            worth = gain @ cone.nearest_direction(gain) if cone else np.linalg.norm(gain)
            slope = sign * max(float(worth), 0.0)
            if index in totals:
                slope += _own_slope(solution, totals[index])
            slopes[Key(index, "vinf")] = slope
    return slopes


def _own_slope(solution: Solution, total: str) -> float:
    """The derivative by one of the `Totals` of the user's own objective and requirements."""
    terms: list[tuple[Callable[[Totals], Scalar], float]]
    terms = [(each.function, -multiplier) for each, multiplier in _multipliers(solution)]
    if callable(objective := solution.mission.objective):
        terms.append((objective, 1.0))
    symbol, totals = ca.SX.sym(total), record_of(solution).totals
    varied = Totals(**{name: ca.SX(each) for name, each in vars(totals).items()} | {total: symbol})
    value = sum(weight * in_base_units(term(varied)) for term, weight in terms)
    slope = ca.gradient(ca.SX(value), symbol)
    return float(ca.evalf(ca.substitute(slope, symbol, getattr(totals, total))))
