"""A mission as an optimal-control problem."""

import math
from collections.abc import Mapping, Sequence
from itertools import accumulate

import casadi as ca

from thrustarc._shared.spans import ends
from thrustarc._shared.symbolic import Scalar
from thrustarc.dynamics._circular import CircularPlanet
from thrustarc.dynamics._motion import TIME_UNIT
from thrustarc.errors import InputError
from thrustarc.ocp import Problem
from thrustarc.phases._arcs import Stretch
from thrustarc.phases._draft import Draft
from thrustarc.phases._frame import Frame
from thrustarc.phases._goals import Requirement, Totals
from thrustarc.phases._itinerary import Itinerary
from thrustarc.phases._limits import Allowed, Limits
from thrustarc.phases._order import label
from thrustarc.phases._reading import Formulation
from thrustarc.phases._tracing import traced

LAUNCH = "launch date"
_STRAIN = 10.0
"""Passing a limit by its scale is as bad as an engine e^10 times as large."""


def formulate(mission: Itinerary, oversize: float | None = None) -> Formulation:
    """The mission's own problem.

    With `oversize`, a guess of how much larger the engines must be, it is instead the problem of
    the smallest engines and the least strain on the other limits that let it fly at all.
    """
    problem = Problem(time_scale=TIME_UNIT)
    limits = Limits(problem, elastic=oversize is not None)
    frame, sizes = free_frame(problem, mission, limits, oversize)
    draft = nominal_draft(problem, mission, frame, limits)
    totals, mass = draft.totals(), mission._largest_mass
    if oversize is not None:
        growth = sum(ca.log(size) for size in sizes)
        problem.minimize(
            growth + _STRAIN * limits.strain - 1e-3 * totals.final_mass / mass, scale=1
        )
    elif mission.objective == "time":
        problem.minimize(totals.duration, scale=sum(d[1] for d in mission._timeline.durations))
    elif callable(mission.objective):
        problem.maximize(_one("the objective", mission.objective, totals))
    else:
        wanted = totals.payload if mission.objective == "payload" else totals.final_mass
        problem.maximize(wanted, scale=mass)
    return Formulation(mission, draft, limits.allowed)


def nominal_draft(
    problem: Problem,
    mission: Itinerary,
    frame: Frame,
    limits: Limits,
    schedule: Mapping[int, Sequence[Stretch]] | None = None,
) -> Draft:
    """The whole flight with its requirements, but no objective."""
    draft = Draft(problem, mission, frame, limits, mission._timeline.windows, schedule)
    draft.follow(range(len(mission.phases)))
    for each in mission.constraints:
        if isinstance(each, Requirement):
            value = _one(f"the requirement {each.name!r}", each.function, draft.totals())
            allowed = Allowed(each.low, each.high, "", each._size or 1.0)
            if limits.elastic:
                gap = value - limits.declare(each.name, allowed, floor=-math.inf)
                problem.constrain(each.name, gap, 0, scale=each._size or None)
            else:
                problem.constrain(each.name, value, allowed[:2], scale=each._size or None)
    return draft


def free_frame(
    problem: Problem, mission: Itinerary, limits: Limits, oversize: float | None = None
) -> tuple[Frame, list[Scalar]]:
    """Dates, engines and planets as parameters within the mission's ranges; the engines' sizes."""
    timeline, phases = mission._timeline, mission.phases
    earliest, (launch, lengths, dates) = timeline.windows[0][0], timeline.unknowns(phases)
    bounds = (launch[0] - earliest, launch[1] - earliest)
    delay = problem.parameter(LAUNCH, bounds=bounds, scale=TIME_UNIT)
    durations = [
        problem.parameter(f"{label(phases, i)}: duration", bounds=each, scale=TIME_UNIT)
        if each[1]
        else 0.0
        for i, each in enumerate(lengths)
    ]
    times = [0.0, *accumulate(durations)]
    for index, (first, last) in dates.items():
        name, bounds = f"{label(phases, index)}: date", (first - earliest, last - earliest)
        problem.constrain(name, delay + times[index], bounds, scale=TIME_UNIT)

    engines: dict[int, dict[str, Scalar]] = {}
    for index, engine in mission._engines.items():
        values = engines[index] = {}
        for name, (value, unit) in engine._settings().items():
            (low, high), full = ends(value), f"{label(phases, index)}: {name}"
            if not values and oversize is not None:
                limits.allowed[full] = Allowed(0.0, high, unit, high)
                bounds, size = (0.8 * high, math.inf), oversize * high
                values[name] = problem.parameter(full, bounds=bounds, guess=size, scale=size)
            elif not values or low < high:
                bounds = (max(low, 1e-4 * high), high)
                values[name] = problem.parameter(full, bounds=bounds, scale=high)
            else:
                values[name] = problem.constant(value)
    longitudes = {
        name: problem.parameter(f"{name}: longitude", bounds=fixed, scale=1)
        for name, fixed in fixed_longitudes(mission).items()
    }
    sizes = [next(iter(values.values())) for values in engines.values()]
    return Frame(problem.constant(earliest) + delay, times, engines, longitudes), sizes


def fixed_longitudes(mission: Itinerary) -> dict[str, float | None]:
    """Each circular planet's longitude at launch, or None if it is free."""
    places = [encounter.body for encounter in mission._encounters.values()]
    planets = [place for place in places if isinstance(place, CircularPlanet)]
    longitudes = {planet.name: planet.longitude for planet in planets}
    if len(longitudes) < len(set(planets)):
        raise InputError("two different circular planets have the same name. Rename one.")
    # With nothing to tell one direction from another, one planet must set the origin.
    if len(planets) == len(places) and all(each is None for each in longitudes.values()):
        longitudes[planets[0].name] = 0.0
    return longitudes


def _one(what: str, function: object, totals: Totals) -> Scalar:
    value = ca.SX(traced(what, function, totals))  # type: ignore[arg-type]
    if value.numel() != 1:
        raise InputError(f"{what} must give one value, not {value.numel()}.")
    return value
