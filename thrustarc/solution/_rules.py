"""A flight's numbers checked against each rule of its mission, in physical units."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from thrustarc._shared.spans import ends
from thrustarc.dynamics import MASS
from thrustarc.phases import Departure, HighThrust, label, value_of
from thrustarc.solution._eclipses import shadow_faults
from thrustarc.solution._event_rules import event_faults, manoeuvre_faults
from thrustarc.solution._power_use import power_faults
from thrustarc.solution._record import Record
from thrustarc.spacecraft import settings_of


def broken_rules(record: Record, slack: float) -> Iterator[str]:
    """Each rule that is broken, in words. Speeds may be off by `slack` (m/s)."""
    mission = record.mission
    for index in range(len(mission.phases)):
        if isinstance(arc := mission.arcs.get(index), HighThrust):
            broken = list(manoeuvre_faults(record, index, arc))
        elif arc:
            broken = [*_of_arc(record, index), *_of_engine(record, index)]
        else:
            broken = [*event_faults(record, index, slack), *_of_engine(record, index)]
        broken += _of_any_phase(record, index)
        yield from (f"{label(mission.phases, index)}: {fault}" for fault in broken)
    due = record.flight.shared.times[-1] - record.late(len(mission.phases))
    if not _within(due, mission.timeline.total, 1):
        yield "the flight's duration is out of its range"
    yield from _broken_requirements(record)


def _within(value: float, bounds: tuple[float, float], slack: float) -> bool:
    return bounds[0] - slack <= value <= bounds[1] + slack


def _of_any_phase(record: Record, index: int) -> Iterator[str]:
    mission, shared, masses = record.mission, record.flight.shared, record.flight.masses
    (before, after), phase = masses[index], mission.phases[index]
    start, end = (shared.times[i] - record.late(i) for i in (index, index + 1))
    if not _within(shared.launch + start, mission.timeline.windows[index], 1):
        yield "the date is out of its range"
    lasts = shared.times[index + 1] - shared.times[index]
    if lasts < -1 or not _within(end - start, mission.timeline.durations[index], 1):
        yield "the duration is out of its range"
    allowed = (masses[index - 1][1].mass,) * 2 if index else (0.0, math.inf)
    if isinstance(phase, Departure) and phase.mass is not None:
        allowed = ends(phase.mass)
    if not _within(before.mass, allowed, 1e-7 * mission.largest_mass):
        yield f"it starts with {before.mass:.3f} kg, which is not what it is given"
    if not after.mass > 0:
        yield "no mass is left"


def _of_arc(record: Record, index: int) -> Iterator[str]:
    mission, times = record.mission, record.flight.shared.times
    arc, (before, after) = mission.arcs[index], record.flight.masses[index]
    segments = [each for each in record.flight.segments if each.index == index]
    first = segments[0].path.at_times(np.array(times[index : index + 1])).states[0]
    last = segments[-1].path.at_times(np.array(times[index + 1 : index + 2])).states[0]
    burnt = after.propellant - before.propellant
    gaps = np.subtract(
        [first[MASS], last[MASS], first[MASS] - last[MASS]], [before.mass, after.mass, burnt]
    )
    if not np.abs(gaps).max() <= 1e-6 * mission.largest_mass:
        yield "the masses at its ends are not those of its path"

    # A recovery may burn in the planned coasts, but not in the outage.
    replanned = min((each.start for each in record.outages), default=math.inf)
    planned = arc.plan(times[index], times[index + 1], mission.timeline.durations[index][1])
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
    for segment in segments:
        yield from power_faults(record, segment)
        yield from shadow_faults(record, segment)


def _of_engine(record: Record, index: int) -> Iterator[str]:
    if engine := record.mission.engines.get(index):
        for name, (allowed, _) in settings_of(engine).items():
            value = record.flight.shared.engines[index][name]
            if not _within(value, ends(allowed), 1e-7 * abs(value)):
                yield f"the engine's {name} is out of its range"


def _broken_requirements(record: Record) -> Iterator[str]:
    for rule in record.mission.requirements:
        if not record.outages:
            value = value_of(rule.function, record.totals)
            if not abs(value - np.clip(value, rule.low, rule.high)) <= 1e-6 * (rule.size or 1e3):
                yield f"{rule.name!r} is {value:.6g}"
