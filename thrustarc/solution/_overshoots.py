"""By how much a flight breaks each of its path constraints, measured at the worst instant."""

from collections.abc import Iterator
from functools import partial

import casadi as ca
import numpy as np

from thrustarc._shared.extrema import Measure, local_maxima, triggers_of
from thrustarc._shared.symbolic import Array, Vector, batch
from thrustarc._shared.tracing import traced
from thrustarc.phases import Constraint, Stay
from thrustarc.solution._record import Record
from thrustarc.spacecraft import Propulsion
from thrustarc.units import day

_FRACTIONS = np.linspace(0, 1, 17)
"""Each mesh interval is sampled more finely than its nodes, so that every peak is bracketed."""
_PART_OF_BOUND = 1e-5
"""A bound may be passed by this fraction of itself, which allows for the error between nodes."""
_PART_OF_STATE = 1e-6
"""A bound of zero has no size to take a fraction of.

It may be passed by as much as the constraint changes when the state moves by this fraction of its
scale.
"""


def broken_constraints(record: Record) -> Iterator[str]:
    """A description of each constraint that an arc breaks."""
    mission = record.mission
    for segment in record.flight.segments:
        for constraint in mission.constraints_on(mission.arcs[segment.index]):
            edges = segment.edges
            times = (edges[:-1, None] + np.diff(edges)[:, None] * _FRACTIONS).ravel()
            states = partial(record.state_in, segment)
            yield from _broken(record, segment.index, constraint, states, times)


def broken_during_stays(record: Record) -> Iterator[str]:
    """Each constraint of the whole mission that is not kept while the spacecraft waits."""
    mission, times = record.mission, record.flight.shared.times
    for index, phase in enumerate(mission.phases):
        if isinstance(phase, Stay):
            start, end = times[index : index + 2]
            days = np.linspace(start, end, 2 + int((end - start) / day))
            for each in mission.constraints:
                yield from _broken(record, index, each, record.state_at_rest, days)


def _broken(
    record: Record, index: int, constraint: Constraint, states: Measure, times: Array
) -> Iterator[str]:
    """A description of the worst violation of a constraint, if it is broken.

    `states` gives the position, velocity and mass at times within the phase `index`.
    """
    mission = record.mission
    craft = Propulsion(None, {}, record.flight.shared.launch, record.surroundings(index))
    value = ca.SX(traced(f"the constraint {constraint.name!r}", constraint.function, craft.point))

    def along(expression: Vector) -> Measure:
        function = batch([craft.state], [expression])
        return lambda times: function(np.column_stack([states(times), times]))[0]

    values = along(value)

    def excess(times: Array) -> Array:
        found = values(times)
        beyond = np.hstack([constraint.low - found, found - constraint.high])
        return np.where(np.isnan(found), np.inf, beyond)

    triggers = triggers_of(value)
    peaks = local_maxima(excess, times, along(triggers) if triggers.numel() else None)
    centre = mission.centre
    scale = np.r_[[centre.length] * 3, [centre.speed] * 3, mission.largest_mass, centre.time]
    slopes = along(ca.gradient(value, craft.state))(peaks.places) * scale
    bounds = np.array([constraint.low, constraint.high])[peaks.columns]
    allowed = np.where(
        bounds, _PART_OF_BOUND * np.abs(bounds), _PART_OF_STATE * np.linalg.norm(slopes, axis=1)
    )
    if (broken := np.isinf(peaks.values) | (peaks.values > allowed)).any():
        worst = np.where(broken, peaks.values, -np.inf).argmax()
        yield (
            f"{constraint.name!r} is passed by {peaks.values[worst]:.3g} "
            f"on day {peaks.places[worst] / day:.2f}"
        )
