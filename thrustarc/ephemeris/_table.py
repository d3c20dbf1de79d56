"""An ephemeris interpolated from a table of states, which knows where it is too sparse."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from thrustarc._shared.source_digest import added_field
from thrustarc._shared.symbolic import Array, Indices
from thrustarc.dynamics import POSITION, VELOCITY, Epoch, propagate
from thrustarc.errors import InputError
from thrustarc.units import day, km

MAX_ERROR = 10 * km
"""Between two rows whose estimated error is larger, a table by default refuses to answer."""
MAX_ROWS = 1_000_000
"""A table is held in memory and saved with a solution, so its length is limited."""
_STENCIL = 4
"""The rows that each polynomial passes through: two on each side, for a degree of 7."""
ROW_TIME, ROW_STATE = 0, slice(1, 7)
"""The columns of a row of the table: the time, then the position and velocity."""
_FIRST_STEP = 16 * day
"""Sampling starts with this long a step, and halves it wherever the error is too large."""
_SHORTEST_STEP = 60
"""A step this short (s) is not halved, or a jump in the source would be refined for ever."""
_PROBE = 0.4
"""Where in a step its error is measured: off centre, so that errors odd about the middle show."""
_SAMPLING_ERROR = 1
"""The error (m) that sampling aims for."""
_PESSIMISM = 10
"""The table's own estimate may be this many times as large, since it is that of a lower degree."""


@dataclass(frozen=True)
class Table:
    """States at two or more rising times.

    Between two rows the body follows the osculating conic of the first, plus a polynomial through
    the departures from that conic, in position and velocity, at the four nearest rows.
    """

    packed: bytes = field(repr=False)
    """Rows of time and six-vector as doubles: unlike an array, bytes hash and compare by value."""
    tolerance: float = added_field(MAX_ERROR)
    """The largest estimated error (m) at which it answers."""

    @classmethod
    def of(cls, seconds: Array, states: Array, tolerance: float = MAX_ERROR) -> "Table":
        check_length(len(seconds))
        if len(seconds) < 2:
            raise InputError(f"A table needs at least 2 rows, not {len(seconds)}.")
        if (backward := np.flatnonzero(np.diff(seconds) <= 0)).size:
            date = Epoch(seconds[backward[0] + 1])
            raise InputError(f"The row of {date} is repeated or out of order. Remove it.")
        return cls(np.column_stack([seconds, states]).astype("<f8").tobytes(), tolerance)

    @classmethod
    def sampling(cls, states: Callable[[Array], Array], start: float, end: float) -> "Table":
        """A table that follows the function `states` to about a metre."""
        seconds = np.linspace(start, end, max(_STENCIL, int((end - start) / _FIRST_STEP)))
        while True:
            table = cls.of(seconds, states(seconds))
            probes = seconds[:-1] + _PROBE * np.diff(seconds)
            misses = table._interpolate(probes, _STENCIL) - states(probes)
            measured = np.linalg.norm(misses[:, POSITION], axis=1)
            coarse = np.maximum(measured, table._errors / _PESSIMISM) > _SAMPLING_ERROR
            coarse &= np.diff(seconds) > _SHORTEST_STEP
            if not coarse.any():
                return table
            seconds = np.union1d(seconds, (seconds[:-1] + seconds[1:])[coarse] / 2)

    @property
    def span(self) -> tuple[float, float]:
        return float(self._times[0]), float(self._times[-1])

    def states(self, seconds: Array) -> Array:
        intervals = self._intervals(seconds)
        on_row = (seconds == self._times[intervals]) | (seconds == self._times[-1])
        self._refuse_sparse(intervals[~on_row])
        return self._interpolate(seconds, _STENCIL)

    def roughness(self, start: float, end: float) -> tuple[float, float]:
        first, last = self._intervals(np.array([start, end]))
        errors, steps = self._errors[first : last + 1], np.diff(self._times[first : last + 2])
        # An error that is a parabola over its step has a slope of at most 4 * error / step.
        return float(errors.max()), float((4 * errors / steps).max())

    def to_data(self, start: float, end: float) -> dict[str, Any]:
        first, last = self._intervals(np.array([start, end]))
        rows = self._rows[max(first - _STENCIL, 0) : last + _STENCIL + 1]
        relaxed = {} if self.tolerance == MAX_ERROR else {"tolerance": self.tolerance}
        return {"kind": "table", "rows": rows.tolist()} | relaxed

    @property
    def is_usable(self) -> bool:
        """Whether it answers between any two of its rows."""
        return bool(self._errors.min() <= self.tolerance)

    @property
    def accepted_error(self) -> float:
        """The largest estimated error (m) with which it answers."""
        return float(self._errors.max(initial=0.0, where=self._errors <= self.tolerance))

    def check_usable(self) -> None:
        """Refuse a table that is too sparse everywhere."""
        if not self.is_usable:
            self._refuse_sparse(np.arange(len(self._errors)))

    def continued(self, time: float, position: Array) -> Array:
        """The state at a time after the last row, where only the position is known."""
        state = self._interpolate(np.array([time]), _STENCIL - 1)[0]
        # The polynomial that corrects the position has a double root at each of the last rows.
        rate = (2 / (time - self._times[1 - _STENCIL :])).sum()
        return np.hstack([position, state[VELOCITY] + rate * (position - state[POSITION])])

    def __reduce__(self) -> tuple[type["Table"], tuple[bytes, float]]:
        return Table, (self.packed, self.tolerance)  # Without the cached arrays.

    @cached_property
    def _rows(self) -> Array:
        return np.frombuffer(self.packed, "<f8").reshape(-1, ROW_STATE.stop)

    @cached_property
    def _times(self) -> Array:
        return self._rows[:, ROW_TIME].copy()

    @cached_property
    def _errors(self) -> Array:
        """For each interval, how far (m) its middle moves when the stencil loses a row."""
        middles = (self._times[:-1] + self._times[1:]) / 2
        size = min(_STENCIL, len(self._times))
        shifts = self._interpolate(middles, size) - self._interpolate(middles, size - 1)
        if size == 2:
            # One row alone would miss even a steady thrust, so the cubic is held against the
            # parabola through both positions, whose middle has a quarter of the last departure.
            ends = self._interpolate(self._times[1:], 2) - self._interpolate(self._times[1:], 1)
            shifts -= ends / 4
        errors: Array = np.linalg.norm(shifts[:, POSITION], axis=1)
        return np.nan_to_num(errors, nan=np.inf)

    def _intervals(self, seconds: Array) -> Indices:
        return np.searchsorted(self._times[1:-1], seconds, side="right")

    def _refuse_sparse(self, intervals: Indices) -> None:
        if (sparse := intervals[self._errors[intervals] > self.tolerance]).size:
            worst = sparse[np.argmax(self._errors[sparse])]
            before, after = self._times[worst : worst + 2]
            error = np.ceil(self._errors[worst] / km)
            raise InputError(
                f"The table is too sparse, or has a faulty row, near {Epoch(before)}: in that step "
                f"of {(after - before) / day:.3g} d the position is unsure by about "
                f"{error:,.0f} km. Make it again with a shorter step, or accept that error by "
                f"reading the body with tolerance={error:.0f} * km."
            )

    def _interpolate(self, seconds: Array, size: int) -> Array:
        size = min(size, len(self._times))
        intervals, which = np.unique(self._intervals(seconds), return_inverse=True)
        first = np.clip(intervals - (size - 1) // 2, 0, len(self._times) - size)
        origin, stencil = self._rows[intervals], self._rows[first[:, None] + np.arange(size)]
        nodes = stencil[..., ROW_TIME] - origin[:, ROW_TIME, None]
        departures = stencil[..., ROW_STATE] - propagate(origin[:, None, ROW_STATE], nodes)
        elapsed = seconds - origin[which, ROW_TIME]
        conic = propagate(origin[which, ROW_STATE], elapsed)
        return conic + _hermite(nodes[which], departures[which], elapsed)


def check_length(rows: int) -> None:
    """Refuse more rows than a table may have."""
    if rows > MAX_ROWS:
        raise InputError(f"It is over the limit of {MAX_ROWS:,} rows. Use a longer step.")


def _hermite(nodes: Array, states: Array, time: Array) -> Array:
    """Value and rate at each `time` of the polynomial with the given `states` at its `nodes`."""
    doubled = np.repeat(nodes, 2, axis=1).T[..., None]
    positions, velocities = np.split(states.swapaxes(0, 1), 2, axis=-1)
    differences = np.repeat(velocities, 2, axis=0)[:-1]
    differences[1::2] = np.diff(positions, axis=0) / np.diff(doubled[::2], axis=0)
    newton = [positions[0], differences[0]]
    for order in range(2, len(doubled)):
        differences = np.diff(differences, axis=0) / (doubled[order:] - doubled[:-order])
        newton.append(differences[0])
    value = rate = np.zeros_like(newton[0])
    for coefficient, lag in zip(newton[::-1], time[:, None] - doubled[::-1], strict=True):
        value, rate = value * lag + coefficient, rate * lag + value
    return np.hstack([value, rate])
