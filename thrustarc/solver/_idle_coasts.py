"""The coasts at the end of a rendezvous, in which nothing happens, and a flight without them."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from thrustarc._shared.symbolic import Array
from thrustarc.dynamics import LONGITUDE, MASS, TIME
from thrustarc.formulation import Formulation, Key
from thrustarc.ocp.model import (
    Path,
    PhaseModel,
    Trajectory,
    parameter_values,
    spliced,
    with_fitted_multipliers,
)
from thrustarc.phases import WAIT, Arrival, HighThrust, Leg, Stay
from thrustarc.solution import VANISHED_BURN, Record, trajectory_from
from thrustarc.units import day, hour

_AT_REST = 0.1
"""An arrival at fewer m/s is a rendezvous."""
WORTH_CUTTING = hour
"""A shorter coast is not worth another solve."""
_TRIM, _LONGEST_TRIM = 20.0, 2 * day
"""Last burns of fewer m/s, and no longer than this, may only follow the body's perturbations."""
_ELBOW_ROOM = 100.0
"""A cut stops this many seconds short of a limit on dates.

In a third of this gap, shooting takes both the cut and the limit for active, and meets neither.
"""
_UNMOVED = 1e-3
"""A subphase whose ends move by fewer seconds keeps its path."""


def rendezvous_legs(record: Record) -> Iterator[Leg]:
    """The legs that end at rest beside their body."""
    for leg in record.mission.legs:
        arrives = isinstance(record.mission.phases[leg.last], Arrival)
        if arrives and (record.events[leg.last].excess_speed or 0.0) < _AT_REST:
            yield leg


def shorter_durations(record: Record) -> Iterator[dict[int, float]]:
    """Durations, by phase, with which each rendezvous would end when it is complete.

    The earliest choice comes first. There is none if no rendezvous can be earlier.
    """
    times, tried = record.flight.shared.times, dict[int, float]()
    for trim in _TRIM, 0.0:
        legs = (_changes(record, leg, trim) for leg in rendezvous_legs(record))
        changes = {index: change for each in legs for index, change in each.items()}
        if changes and changes != tried:
            yield {index: times[index + 1] - times[index] + each for index, each in changes.items()}
        tried = changes


def _changes(record: Record, leg: Leg, trim: float) -> dict[int, float]:
    """By how much each duration changes if a leg ends as early as it may.

    A stay that follows grows by as much, so that the rest of the flight keeps its dates.
    """
    mission, shared = record.mission, record.flight.shared
    timeline, times = mission.timeline, shared.times
    lasts, changes = np.diff(times), {}
    if later := [each.first for each in mission.legs if each.first > leg.last]:
        stays = (i for i in range(leg.last, later[0]) if isinstance(mission.phases[i], Stay))
        spare = {index: timeline.durations[index][1] - lasts[index] for index in stays}
        room = sum(spare.values())
    else:
        spare, room = {}, times[-1] - timeline.total[0]
    room = min(room, shared.launch + times[leg.last] - timeline.windows[leg.last][0])
    room -= _ELBOW_ROOM
    complete = _completion(record, leg, trim)
    for index, arc in reversed(leg.arcs.items()):
        needed = timeline.durations[index][0]
        if complete > times[index]:
            needed = max(needed, complete - times[index] + getattr(arc, "final_coast", 0.0))
        if times[index + 1] > complete - WORTH_CUTTING:
            cut = max(min(lasts[index] - needed, room), 0.0)
            changes[index], room = -cut, room - cut
    if (gained := -sum(changes.values())) < WORTH_CUTTING:
        return {}
    for index, most in spare.items():
        changes[index] = min(gained, most)
        gained -= changes[index]
    return changes


def _completion(record: Record, leg: Leg, trim: float) -> float:
    """When a leg's burns are over, but for last ones that add up to less than `trim` (m/s).

    The time of those is added, since the burns before them have to make up for them.
    """
    events = [record.events[i] for i in range(leg.first + 1, leg.last) if i in record.events]
    events += [each for i in leg.arcs for each in record.manoeuvres.get(i, [])[:-1]]
    burns = [(e.time, e.time, e.delta_v) for e in events if (e.delta_v or 0.0) >= VANISHED_BURN]
    burns += [
        (start, end, None)
        for segment in record.flight.segments
        if segment.index in leg.arcs
        for start, end, mode in segment.arcs
        if mode
    ]
    spared = 0.0
    for start, end, delta_v in sorted(burns, key=lambda each: each[1], reverse=True):
        if end - start > _LONGEST_TRIM:
            return end + spared
        if (trim := trim - (delta_v or _speed_gained(record, start, end))) <= 0:
            return end + spared
        spared += end - start
    return float(record.flight.shared.times[leg.first] + spared)


def _speed_gained(record: Record, start: float, end: float) -> float:
    """The delta-v of a brief burn of the engine."""
    middle = np.array([(start + end) / 2])
    segment = next(each for each in record.flight.segments if each.end >= middle[0])
    thrust = np.linalg.norm(record.thrust_in(segment, middle)[0])
    return float(thrust / record.state_in(segment, middle)[0, MASS] * (end - start))


def shortened(formulation: Formulation, record: Record, durations: dict[int, float]) -> Trajectory:
    """The flight with some phases given these durations, as a start for the solver."""
    mission, model = record.mission, formulation.model
    values = dict(record.flight.parameters)
    for index, duration in durations.items():
        values[Key(index, "duration").label(mission)] = duration
        values |= _waits(record, index, duration)
    flown, parameters = trajectory_from(model, record.flight), parameter_values(model, values)
    paths = list(flown.paths)
    for number, (start, end, _) in enumerate(formulation.spans(parameters)):
        old = record.flight.segments[number]
        if max(abs(start - old.start), abs(end - old.end)) > _UNMOVED:
            span = start / mission.centre.time, end / mission.centre.time
            paths[number] = _between(model.phases[number], flown.paths, *span, parameters)
    moved = replace(flown, paths=tuple(paths), parameters=parameters)
    return with_fitted_multipliers(model, moved)


def _waits(record: Record, index: int, duration: float) -> dict[str, float]:
    """The parameters that keep the burns of a `HighThrust` at their times, in a shorter arc."""
    if not isinstance(arc := record.mission.phases[index], HighThrust):
        return {}
    since, waits = record.flight.shared.times[index], {}
    last = since + duration - arc.final_coast
    for name, burn in zip(arc.burn_names, record.manoeuvres[index], strict=False):
        wait = float(np.clip((burn.time - since) / max(last - since, _UNMOVED), *WAIT))
        waits[Key(index, f"{name} wait").label(record.mission)] = wait
        since += wait * (last - since)
    return waits


def _between(
    phase: PhaseModel, paths: tuple[Path, ...], start: float, end: float, parameters: Array
) -> Path:
    """What the `paths` fly from one scaled time to another, as a path of this phase."""
    parts = [(each, max(start, each.times[0]), min(end, each.times[-1])) for each in paths]
    lasting = [part for part in parts if (part[2] - part[1]) * phase.states.scale[TIME] > _UNMOVED]
    brief = [(path, start, end) for path in paths if path.times[0] <= end][-1:]
    path = spliced(phase, lasting or brief, parameters)
    # Each subphase may count whole turns from its own start.
    path.states[:, LONGITUDE] = np.unwrap(path.states[:, LONGITUDE])
    return path
