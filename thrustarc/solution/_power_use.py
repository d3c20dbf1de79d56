"""The electric power at hand along a flight, what the thrusters use of it, and their level."""

from collections.abc import Iterator
from typing import NamedTuple

import casadi as ca
import numpy as np

from thrustarc._shared.extrema import Measure, local_maxima
from thrustarc._shared.symbolic import Array, batch
from thrustarc.phases import engine_of
from thrustarc.solution._eclipses import eclipses
from thrustarc.solution._record import Record
from thrustarc.solution._segment import Segment
from thrustarc.spacecraft import (
    ElectricEngine,
    electric_power,
    operations_of,
    power_used,
    working_thrusters,
)
from thrustarc.units import day

_FRACTIONS = np.linspace(0, 1, 9)
"""Where each interval is sampled, to bracket every low and high of the power."""
_SHORT_BY = 1e-6
"""The power may miss a mode's range by this part, which is a few seconds at a switch."""


class PowerUse(NamedTuple):
    """At each time: watts at hand and used, the thrusters that run, and their table's level.

    All are NaN on an arc with no such engine. The level is 0 when off, and NaN with no table.
    """

    at_hand: Array
    used: Array
    thrusters: Array
    level: Array


def power_use(record: Record, times: Array) -> PowerUse | None:
    """The use of power at these times, or None if no engine takes electric power."""
    columns, segments = np.full((4, len(times)), np.nan), record.flight.segments
    engines = map(engine_of, record.mission.arcs.values())
    if not any(isinstance(each, ElectricEngine) for each in engines):
        return None
    for segment in segments:
        engine = record.propulsion(segment.index).engine
        inside = (times >= segment.start) & ((times < segment.end) | (segment is segments[-1]))
        if isinstance(engine, ElectricEngine) and inside.any():
            powers, operations = (
                _powers(record, segment, engine)(times[inside]),
                operations_of(engine),
            )
            modes = segment.path.at_times(times[inside]).modes * segment.switched
            idle = 0 if operations[0].level else np.nan
            known = np.array([(0, idle), *(each[:2] for each in operations)], float)
            used = np.where(modes, powers[np.arange(len(modes)), modes], 0.0)
            columns[:, inside] = np.maximum(powers[:, 0], 0), used, *known[modes].T
    for start, end in eclipses(record):
        columns[0, (times > start) & (times < end) & np.isfinite(columns[0])] = 0.0
    return PowerUse(*columns)


def _powers(record: Record, segment: Segment, engine: ElectricEngine) -> Measure:
    """From times to rows of the power at hand, and then of that which each mode would use."""
    propulsion = record.propulsion(segment.index)
    at_hand = electric_power(engine.power, propulsion.point, propulsion.values)
    used = (power_used(engine, each, at_hand) for each in operations_of(engine))
    function = batch([propulsion.state], [ca.vertcat(at_hand, *used)])
    return lambda times: function(np.column_stack([record.state_in(segment, times), times]))[0]


def power_faults(record: Record, segment: Segment) -> Iterator[str]:
    """Each burn that is not one of the engine's own modes, or that lacks its power somewhere."""
    engine = record.propulsion(segment.index).engine
    if not isinstance(engine, ElectricEngine) or not (burns := [a for a in segment.arcs if a[2]]):
        return
    operations, powers = operations_of(engine), _powers(record, segment, engine)
    working = working_thrusters(engine, segment.level)[0].get("thrusters", engine.count)
    edges = segment.edges
    peaks = local_maxima(
        lambda times: np.outer(powers(times)[:, 0], [1, -1]),
        (edges[:-1, None] + np.diff(edges)[:, None] * _FRACTIONS).ravel(),
    )
    times = np.union1d(peaks.places, [time for burn in burns for time in burn[:2]])
    at_hand = powers(times)[:, 0]
    for start, end, mode in burns:
        if (
            not segment.switched
            or mode > len(operations)
            or operations[mode - 1].thrusters > working
        ):
            yield f"from day {start / day:.2f} it runs in a way that its thrusters cannot"
            continue
        least, most = operations[mode - 1][2:]
        during = at_hand[(times >= start) & (times <= end)]
        if not least * (1 - _SHORT_BY) <= during.min() <= during.max() <= most * (1 + _SHORT_BY):
            yield (
                f"the burn from day {start / day:.2f} needs {least:.6g} to {most:.6g} W, and has "
                f"{during.min():.6g} to {during.max():.6g} W at hand"
            )
