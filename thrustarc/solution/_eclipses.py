"""When a flight is in its planet's shadow, found from its positions alone."""

from collections.abc import Iterator

import casadi as ca
import numpy as np

from thrustarc._shared.extrema import local_maxima
from thrustarc._shared.symbolic import Array, batch
from thrustarc.dynamics import POSITION
from thrustarc.ephemeris import THE_SUN
from thrustarc.solution._record import Record
from thrustarc.solution._segment import Segment
from thrustarc.spacecraft import sunlight
from thrustarc.units import day

_FRACTIONS = np.linspace(0, 1, 5)
"""Where each interval is sampled, to bracket the one low of the light in each turn."""
_BISECTIONS = 40
_GRAZING = 2e-6
"""A flight may pass this far (rad) inside the shadow's edge, which is the error of its path."""


def eclipses(record: Record) -> list[tuple[float, float]]:
    """The entry and the exit (s) of each eclipse. There is none if the shadow is not modelled."""
    spans: list[tuple[float, float]] = []
    for segment in record.flight.segments if record.mission.shadow else ():
        times = _telling_times(record, segment)
        light = _light(record, segment, times)
        dark = np.r_[False, light < -_GRAZING, False]
        changes = np.flatnonzero(np.diff(dark))
        ends = times[np.clip([changes - 1, changes], 0, len(times) - 1)]
        for _ in range(_BISECTIONS if len(changes) else 0):
            middle = ends.mean(0)
            as_after = (_light(record, segment, middle) < 0) == dark[changes + 1]
            ends[as_after.astype(np.intp), np.arange(len(changes))] = middle
        for start, end in ends.mean(0).reshape(-1, 2).tolist():
            spans.append((spans.pop()[0] if spans and start - spans[-1][1] < 1 else start, end))
    return spans


def shadow_faults(record: Record, segment: Segment) -> Iterator[str]:
    """The first burn that reaches into the shadow, if any does."""
    if not record.mission.shadow:
        return
    burns = [(start, end) for start, end, mode in segment.arcs if mode]
    times = np.union1d(_telling_times(record, segment), np.ravel(burns))
    light = _light(record, segment, times)
    for start, end in burns:
        if not light[(times >= start) & (times <= end)].min() > -_GRAZING:
            yield f"the burn from day {start / day:.3f} runs in the shadow"
            return


def _telling_times(record: Record, segment: Segment) -> Array:
    """Samples of a segment, among which are all the lows of the light."""
    edges = segment.edges
    times = np.unique(edges[:-1, None] + np.diff(edges)[:, None] * _FRACTIONS)
    lows = local_maxima(lambda each: -_light(record, segment, each)[:, None], times)
    return np.union1d(times, lows.places)


def _light(record: Record, segment: Segment, times: Array) -> Array:
    centre, symbols = record.mission.centre, ca.SX.sym("x", 6)
    function = batch([symbols], [sunlight(symbols[:3], symbols[3:], centre.body.radius)])
    sun = centre.states_of(THE_SUN, record.flight.shared.launch + times)[:, POSITION]
    return function(np.hstack([record.state_in(segment, times)[:, POSITION], sun]))[0][:, 0]
