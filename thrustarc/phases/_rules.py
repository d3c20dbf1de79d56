"""A flight's numbers checked against each rule of its mission, in physical units."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from thrustarc._shared.spans import ends
from thrustarc.phases._goals import Requirement, value_of
from thrustarc.phases._order import label
from thrustarc.phases._record import Record
from thrustarc.phases._terminals import Departure


def broken_rules(record: Record, slack: float) -> Iterator[str]:
    """Each rule that is broken, in words. Speeds may be off by `slack` (m/s)."""
    mission = record.mission
    for index, phase in enumerate(mission.phases):
        if index in mission._arcs:
            broken = [*_of_arc(record, index), *_of_engine(record, index)]
        else:
            broken = list(phase._faults(record.events[index], slack))
        broken += _of_any_phase(record, index)
        yield from (f"{label(mission.phases, index)}: {fault}" for fault in broken)
    yield from _broken_requirements(record)


def _within(value: float, bounds: tuple[float, float], slack: float) -> bool:
    return bounds[0] - slack <= value <= bounds[1] + slack


def _of_any_phase(record: Record, index: int) -> Iterator[str]:
    mission, frame, loads = record.mission, record.flight.frame, record.flight.loads
    (before, after), phase = loads[index], mission.phases[index]
    start, end = (frame.times[i] - record.late(i) for i in (index, index + 1))
    if not _within(frame.launch + start, mission._timeline.windows[index], 1):
        yield "the date is out of its range"
    if not _within(end - start, mission._timeline.durations[index], 1):
        yield "the duration is out of its range"
    allowed = (loads[index - 1][1].mass,) * 2 if index else (0.0, math.inf)
    if isinstance(phase, Departure) and phase.mass is not None:
        allowed = ends(phase.mass)
    if not _within(before.mass, allowed, 1e-7 * mission._largest_mass):
        yield f"it starts with {before.mass:.3f} kg, which is not what it is given"
    if not after.mass > 0:
        yield "no mass is left"


def _of_arc(record: Record, index: int) -> Iterator[str]:
    mission, times = record.mission, record.flight.frame.times
    arc, (before, after) = mission._arcs[index], record.flight.loads[index]
    segments = [each for each in record.flight.segments if each.index == index]
    first = segments[0].path.at_times(np.array(times[index : index + 1])).states[0]
    last = segments[-1].path.at_times(np.array(times[index + 1 : index + 2])).states[0]
    burnt = after.propellant - before.propellant
    gaps = np.subtract([first[6], last[6], first[6] - last[6]], [before.mass, after.mass, burnt])
    if not np.abs(gaps).max() <= 1e-6 * mission._largest_mass:
        yield "the masses at its ends are not those of its path"

    # A recovery may burn in the planned coasts, but not in the outage.
    replanned = min((each.start for each in record.outages), default=math.inf)
    planned = arc._stretches(times[index], times[index + 1], mission._timeline.durations[index][1])
    edges = pairwise([times[index], *(each.end for each in planned)])
    quiet = [
        (a, min(b, replanned), 0.0)
        for (a, b), s in zip(edges, planned, strict=True)
        if not s.powered
    ]
    quiet += [(start, start + duration, level) for start, duration, level in record.outages]
    burns = [(a, b, s.level) for s in segments for a, b, mode in s.arcs if mode]
    for start, end, most in quiet:
        if any(min(b, end) - max(a, start) > 2 and level > most + 1e-9 for a, b, level in burns):
            yield "it burns while the engine must be off or reduced"
    if any(not 0 <= each.level <= 1 + 1e-9 for each in segments):
        yield "it asks for more than the engine has"


def _of_engine(record: Record, index: int) -> Iterator[str]:
    if engine := record.mission._engines.get(index):
        for name, (allowed, _) in engine._settings().items():
            value = record.flight.frame.engines[index][name]
            if not _within(value, ends(allowed), 1e-7 * abs(value)):
                yield f"the engine's {name} is out of its range"


def _broken_requirements(record: Record) -> Iterator[str]:
    for rule in record.mission.constraints:
        if isinstance(rule, Requirement) and not record.outages:
            value = value_of(rule.function, record.totals)
            if not abs(value - np.clip(value, rule.low, rule.high)) <= 1e-6 * (rule._size or 1e3):
                yield f"{rule.name!r} is {value:.6g}"
