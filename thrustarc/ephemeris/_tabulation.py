"""Rows of dated states, as users and files give them, turned into an ephemeris."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from thrustarc._shared.quantities import finite, si_array
from thrustarc._shared.symbolic import Array
from thrustarc.dynamics import POSITION, VELOCITY, Epoch, propagate
from thrustarc.ephemeris._ephemeris import Conic, Ephemeris
from thrustarc.ephemeris._plausibility import check_motion, check_orbits
from thrustarc.ephemeris._segments import Segmented, TableSegment
from thrustarc.ephemeris._table import MAX_ERROR, ROW_STATE, ROW_TIME, Table, check_length
from thrustarc.errors import InputError
from thrustarc.units import km

Side: TypeAlias = Literal["before", "after", "both"]

_REVERSED = np.repeat([1, -1], 3)
_CROWDED = 0.05
"""A step under this fraction of its neighbours loses a row.

The polynomial through two rows so close would magnify their rounding ten thousand times.
"""


def checked_tolerance(tolerance: float) -> float:
    """The error of interpolation that a user accepts, in metres."""
    if (metres := finite(tolerance, "m", "tolerance")) <= 0:
        raise InputError(f"tolerance={metres:g} m must be positive.")
    return metres


def checked_states(states: ArrayLike) -> Array:
    """A user's states as rows of six numbers in SI."""
    try:
        rows = np.atleast_2d(si_array(states, "", "states"))
    except ValueError as error:
        raise InputError(
            "states must be rows of six plain numbers: a position in m and a velocity in m/s."
        ) from error
    if rows.ndim != 2 or rows.shape[1] != 6 or not len(rows):
        raise InputError(f"states must have a row of six for each date, not shape {rows.shape}.")
    check_length(len(rows))
    if (faulty := np.flatnonzero(~np.isfinite(rows).all(axis=1))).size:
        raise InputError(f"states[{faulty[0]}] has a NaN or an infinity. Remove that row.")
    check_motion(rows[0, POSITION], rows[0, VELOCITY])
    return rows


def tabulated(seconds: Array, states: Array, tolerance: float) -> Conic | Table:
    """The conic through one heliocentric state, or the table of several."""
    seconds, states = ordered_rows(seconds, states)
    if len(seconds) == 1:
        return Conic(float(seconds[0]), tuple(states[0].tolist()))
    table = table_of(seconds, states, tolerance)
    table.check_usable()
    return table


def ordered_rows(seconds: Array, states: Array) -> tuple[Array, Array]:
    """The rows by rising time. They may come in any order, and twice where tables were joined."""
    check_orbits(states)
    rows = np.unique(np.column_stack([seconds, states]), axis=0)
    if (twice := np.flatnonzero(np.diff(rows[:, ROW_TIME]) == 0)).size:
        date = Epoch(rows[twice[0], ROW_TIME])
        raise InputError(f"The row of {date} is repeated with another state. Remove one.")
    return rows[:, ROW_TIME], rows[:, ROW_STATE]


def table_of(seconds: Array, states: Array, tolerance: float) -> Table:
    """The table of two or more ordered rows, without those that crowd their neighbours."""
    kept, steps = np.ones(len(seconds), bool), np.diff(seconds)
    if len(steps) > 1:
        neighbours = np.minimum(np.r_[np.inf, steps[:-1]], np.r_[steps[1:], np.inf])
        # Of the two rows the later goes, unless it is the table's end.
        kept[np.minimum(np.flatnonzero(steps < _CROWDED * neighbours) + 1, len(steps) - 1)] = False
    return Table.of(seconds[kept], states[kept], tolerance)


def joined(segments: Sequence[TableSegment]) -> Table | Segmented:
    """The ephemeris of these segments, of which one at least must be dense enough to use."""
    if not any(each.table.is_usable for each in segments):
        segments[0].table.check_usable()
    first, *others = (whole := Segmented.of(segments)).segments
    return whole if others or whole.span != first.table.span else first.table


def split_at_events(
    seconds: Array, states: Array, events: Mapping[int, Side], tolerance: float
) -> Table | Segmented:
    """The ephemeris of ordered rows, at some of which the thrust or the velocity jumps.

    `events` says on which side of each such row its velocity holds. The velocity on the other
    side follows from the rows there.
    """
    segments = []
    for first, last in pairwise(sorted({0, *events, len(seconds) - 1})):
        times, rows = seconds[first : last + 1], states[first : last + 1].copy()
        if events.get(first) == "before":
            # It is the same problem with time reversed, less the far row if that is in doubt too.
            known = slice(-2 if len(rows) > 2 and events.get(last) == "after" else -1, None, -1)
            rows[0] = _REVERSED * _arriving(-times[known], _REVERSED * rows[known])
        if events.get(last) == "after":
            rows[-1] = _arriving(times, rows)
        table = table_of(times, rows, tolerance)
        segments.append(TableSegment(*table.span, table))
    return joined(segments)


def _arriving(times: Array, states: Array) -> Array:
    """The state at the last time, from its position and the rows before it."""
    time, position = times[-1], states[-1, POSITION]
    if len(times) > 2 and time - times[-2] < _CROWDED * (times[-2] - times[-3]):
        times, states = np.delete(times, -2), np.delete(states, -2, axis=0)
    if len(times) > 2:
        return table_of(times[:-1], states[:-1], MAX_ERROR).continued(time, position)
    # A steady acceleration beside the Sun's accounts for what the conic misses.
    conic = propagate(states[0], time - times[:1])[0]
    gain = 2 * (position - conic[POSITION]) / (time - times[0])
    return np.hstack([position, conic[VELOCITY] + gain])


def coarse_caveats(ephemeris: Ephemeris) -> tuple[str, ...]:
    """The caveat for a table that answers with a larger error than it would by default."""
    parts = ephemeris.segments if isinstance(ephemeris, Segmented) else ()
    tables = [ephemeris] if isinstance(ephemeris, Table) else [each.table for each in parts]
    if (error := max((each.accepted_error for each in tables), default=0.0)) <= MAX_ERROR:
        return ()
    return (
        f"between the rows of its table, its position is unsure by up to {error / km:,.0f} km.",
    )
