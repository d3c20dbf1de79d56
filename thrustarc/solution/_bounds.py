"""The bounds that hold an optimum, and what relaxing each would gain."""

import math
from collections.abc import Iterator
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from thrustarc._shared.spans import ends
from thrustarc.ephemeris import ANGLES, SIZES, Orbit, OrbitRanges
from thrustarc.formulation import FLIGHT_TIME, LAUNCH_DATE, Formulation, Key, formulate
from thrustarc.ocp.model import Trajectory
from thrustarc.phases import (
    DECLINATION,
    Condition,
    Constraint,
    Departure,
    Encounter,
    Flyby,
    Manoeuvre,
    OwnEncounter,
    OwnImpulse,
    Specification,
    Unknown,
)
from thrustarc.solution._flight import trajectory_from
from thrustarc.solution._quantities import (
    Quantity,
    constraint_quantity,
    quantity_of,
    requirement_quantity,
)
from thrustarc.solution._record import Record
from thrustarc.solution._slopes import Slope, boundary_slopes, path_slopes
from thrustarc.spacecraft import settings_of

Side: TypeAlias = Literal["low", "high"]
_Range: TypeAlias = tuple[float, float]

_ON_BOUND = 2e-3
"""A value within this part of its scale is on a bound. A count of revolutions has such a margin."""
_NEGLIGIBLE = 1e-5
"""A scaled slope below this is within the costates' error, as `compare` reckons it."""
_NEGLIGIBLE_ON_PATH = 1e-7
"""A path constraint has a multiplier only where it touches, and its scale may be a small radius."""


class Bound(NamedTuple):
    """One end of a range that holds the optimum, in some `phases` or, with none, in the mission.

    The objective improves by `gain` for each SI unit by which the `limit` is relaxed.
    """

    phases: tuple[int, ...]
    quantity: Quantity
    side: Side
    limit: float
    gain: float


def active_bounds(record: Record) -> list[Bound]:
    """The bounds that hold a nominal flight, in the order flown and then the mission's own."""
    formulation = formulate(record.mission)
    trajectory = trajectory_from(formulation.model, record.flight)
    with np.errstate(all="ignore"):
        bounds = [*_at_boundaries(formulation, trajectory), *_along_arcs(formulation, trajectory)]
    return sorted(bounds, key=lambda each: each.phases[:1] or (math.inf,))


def _at_boundaries(formulation: Formulation, trajectory: Trajectory) -> Iterator[Bound]:
    mission, worth = formulation.mission, formulation.model.objective_scale
    slopes = boundary_slopes(formulation.model, trajectory)
    for key, allowed in _ranges(mission).items():
        if slope := slopes.get(key.label(mission)):
            if (quantity := quantity_of(mission, key)).is_date:
                slope = slope._replace(value=slope.value + mission.timeline.windows[0][0])
            index = 0 if key.phase is None and key.quantity != FLIGHT_TIME else key.phase
            if held := _holding(slope, allowed, worth):
                yield Bound(() if index is None else (index,), quantity, *held)
    for each in mission.requirements:
        if held := _holding(slopes[each.name], (each.low, each.high), worth):
            yield Bound((), requirement_quantity(each), *held)


def _holding(slope: Slope, allowed: _Range, worth: float) -> tuple[Side, float, float] | None:
    """The side, the limit and the gain, if an end of the range holds the value."""
    side: Side = "high" if slope.rise / worth < 0 else "low"
    limit = allowed[side == "high"]
    presses = abs(slope.rise / worth) * slope.scale > _NEGLIGIBLE
    if presses and abs(slope.value - limit) < _ON_BOUND * slope.scale:
        return side, limit, abs(slope.rise)
    return None


def _ranges(mission: Specification) -> dict[Key, _Range]:
    """Each range that the user gave. A number that is fixed has a sensitivity instead."""
    given: dict[Key, _Range | None] = {}
    timeline = mission.timeline
    for index, phase in enumerate(mission.phases):
        # Other dates and durations may leave no freedom within a range.
        if np.ptp(timeline.windows[index]):
            given[Key(index, "date") if index else Key(None, LAUNCH_DATE)] = phase.date_range
        if np.ptp(timeline.durations[index]):
            given[Key(index, "duration")] = phase.duration_range
        if isinstance(phase, Departure) and phase.mass is not None:
            given[Key(None, "mass")] = ends(phase.mass)
        if isinstance(phase, Encounter | Manoeuvre):
            speeds = phase.speed_range
            # No speed is less than zero, so that end cannot be relaxed.
            if speeds.low < speeds.high:
                given[Key(index, speeds.name)] = speeds.low or -math.inf, speeds.high
            if cone := speeds.declinations:
                given[Key(index, DECLINATION)] = cone.low, cone.high
        if isinstance(phase, Encounter) and isinstance(orbit := phase.body, Orbit):
            for name in (n for n in (*SIZES, "e", "i", *ANGLES) if getattr(orbit, n) is not None):
                low, high = OrbitRanges(orbit).range_of(name)
                given[Key(index, name)] = (
                    low if low or name in ANGLES or not high else -math.inf,
                    high,
                )
        if isinstance(phase, Flyby):
            given[Key(index, "min_altitude")] = phase.min_altitude, math.inf
        if isinstance(phase, OwnEncounter | OwnImpulse):
            own: list[Unknown | Condition] = [
                *phase.recording.unknowns,
                *phase.recording.conditions,
            ]
            given |= {Key(index, each.name): (each.low, each.high) for each in own}
        if index in mission.engines:
            settings = settings_of(mission.engines[index])
            given |= {Key(index, name): ends(each.value) for name, each in settings.items()}
        if index in mission.arcs and (count := mission.arcs[index].revolutions) is not None:
            given[Key(index, "revolutions")] = count or -math.inf, count + 1
    ranges = {key: each for key, each in given.items() if each and each[0] < each[1]}
    return ranges | {Key(None, FLIGHT_TIME): timeline.total}


def _along_arcs(formulation: Formulation, trajectory: Trajectory) -> Iterator[Bound]:
    """Each path constraint that is active, once for all the arcs that it holds."""
    mission, model = formulation.mission, formulation.model
    # A user's function need not be hashable, so a constraint goes by its identity.
    held: dict[tuple[int, Side], tuple[Constraint, dict[int, float]]] = {}
    sides: tuple[Side, Side] = "low", "high"
    for number, subphase in enumerate(formulation.builder.subphases):
        slopes, limits = path_slopes(model, trajectory, number), model.phases[number].limits
        for constraint in mission.constraints_on(mission.arcs[subphase.index]):
            scale = limits.scale[limits.slices[constraint.name]].item()
            for side, sign, rise in zip(sides, (1, -1), slopes[constraint.name], strict=True):
                if sign * rise / model.objective_scale * scale > _NEGLIGIBLE_ON_PATH:
                    _, gains = held.setdefault((id(constraint), side), (constraint, {}))
                    gains[subphase.index] = gains.get(subphase.index, 0.0) + abs(float(rise))
    for (_, side), (constraint, gains) in held.items():
        quantity = constraint_quantity(mission, min(gains), constraint)
        limit = constraint.high if side == "high" else constraint.low
        yield Bound(tuple(gains), quantity, side, limit, sum(gains.values()))
