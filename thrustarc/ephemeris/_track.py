"""A body's motion as a smooth expression of time, for an optimiser to differentiate."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import casadi as ca
import numpy as np

from thrustarc._shared.messages import concerning
from thrustarc._shared.symbolic import Array, Scalar, Vector
from thrustarc.dynamics import Date
from thrustarc.ephemeris._bodies import Body
from thrustarc.ephemeris._segments import Segmented
from thrustarc.errors import InputError
from thrustarc.units import day, km

MAX_DEGREE = 16_384
"""The fit gives up at this degree, beyond which a series is too costly for an optimiser."""
_FIRST_DEGREE = 16
"""The degree starts here and doubles until the tolerance is met."""
_SPEED_PER_METRE = 1e-6
"""The error allowed in velocity (m/s) for each metre allowed in position."""
_MARGIN = 0.7
"""The fit aims at this fraction of the tolerance, since the error peaks between the samples."""
_VERIFIABLE = 10 * km, 0.02
"""A rough table is followed this closely (m, m/s) if it can be, so that a flight to it verifies."""


def track(
    body: Body, start: Date | float, end: Date | float, tolerance: float = 10.0
) -> "Series | Piecewise":
    """The body's six-vector as a function of TDB seconds since J2000, a number or an expression.

    From a day before `start` to a day after `end` it is within `tolerance` metres, and a millionth
    of that in m/s, or within a table's own error if that is larger. Further out it diverges.
    """
    low, high = body.window(start, end)
    if not isinstance(body.ephemeris, Segmented):
        return _fit(body, low, high, tolerance)
    with concerning(body.name):
        segments = body.ephemeris.within(low, high)
    return Piecewise(
        tuple(_fit(replace(body, ephemeris=s.table), s.start, s.end, tolerance) for s in segments)
    )


@dataclass(frozen=True, eq=False)
class Series:
    """Chebyshev series in the time from `low` to `high`, with a row for each component."""

    low: float
    high: float
    coefficients: Array

    def __call__(self, seconds: Scalar) -> Vector:
        x = (seconds - (self.low + self.high) / 2) / ((self.high - self.low) / 2)
        count = self.coefficients.shape[1]
        if isinstance(x, ca.SX | ca.MX | ca.DM):
            return ca.DM(self.coefficients) @ _basis(x, count, ca.vcat)
        return self.coefficients @ _basis(x, count, np.hstack)

    def compact(self, seconds: Scalar) -> Vector:
        """The same expression in a few operations, however long the series is.

        It is the parabola about a time that equals `seconds` but counts as a constant. So its
        value and first two derivatives are exact, and nothing differentiates through the series.
        """
        # The input is held too, or the infinite slope of acos at either end would give NaN.
        about, value, slope, curvature = map(
            _held_constant, self._expansion(_held_constant(seconds))
        )
        return value + (seconds - about) * (slope + (seconds - about) / 2 * curvature)

    @cached_property
    def _expansion(self) -> ca.Function:
        seconds, half = ca.MX.sym("t"), (self.high - self.low) / 2
        about = ca.fmin(ca.fmax(seconds, self.low), self.high)
        angle = ca.acos(ca.fmin(ca.fmax((about - self.low) / half - 1, -1), 1))
        basis = ca.cos(angle * ca.DM(np.arange(self.coefficients.shape[1])))
        padded = np.pad(self.coefficients, ((0, 0), (0, 2)))
        series = [np.polynomial.chebyshev.chebder(padded, k, 1 / half, axis=1) for k in range(3)]
        outputs = [about, *(ca.DM(each[:, : basis.numel()]) @ basis for each in series)]
        return ca.Function("track", [seconds], outputs, {"never_inline": True})


@dataclass(frozen=True, eq=False)
class Piecewise:
    """A series for each segment of a motion, since no one series follows a manoeuvre."""

    parts: tuple[Series, ...]

    def __call__(self, seconds: Scalar) -> Vector:
        # Far outside its own span a series overflows, which would spoil the derivatives.
        held = [ca.fmin(ca.fmax(seconds, each.low), each.high) for each in self.parts]
        return self._chosen(seconds, [f(t) for f, t in zip(self.parts, held, strict=True)])

    def compact(self, seconds: Scalar) -> Vector:
        """As `Series.compact`."""
        return self._chosen(seconds, [each.compact(seconds) for each in self.parts])

    def _chosen(self, seconds: Scalar, values: list[Vector]) -> Vector:
        chosen = values[0]
        for part, value in zip(self.parts[1:], values[1:], strict=True):
            chosen = ca.if_else(seconds >= part.low, value, chosen)
        return chosen


def _held_constant(value: Vector) -> Vector:
    """The same numbers, with a derivative of zero. So large a multiple is whole already."""
    return ca.floor(value * 2.0**200) / 2.0**200


def _basis(x: Scalar, count: int, join: Callable[[list[Vector]], Vector]) -> Vector:
    """The first `count` Chebyshev polynomials, doubled at each step: T(n+k) = 2 Tn Tk - T(n-k)."""
    basis, n = join([1.0, x]), 1
    while n < count - 1:
        more = min(n, count - 1 - n)
        basis = join([basis, 2 * basis[n] * basis[1 : more + 1] - basis[n - more : n][::-1]])
        n += more
    return basis


@lru_cache(maxsize=256)
def _fit(body: Body, low: float, high: float, tolerance: float) -> Series:
    """A series within the tolerance, or within the roughness of the ephemeris if that is larger."""
    roughness = body.ephemeris.roughness(low, high)
    for slack in dict.fromkeys([tuple(map(min, roughness, _VERIFIABLE)), roughness]):
        allowed = _MARGIN * np.maximum([tolerance, tolerance * _SPEED_PER_METRE], slack)
        if series := _shortest(body, low, high, allowed):
            return series
    raise InputError(
        f"{body.name}: no series of degree {MAX_DEGREE} follows its motion to {tolerance:g} m "
        f"over {(high - low) / day:,.0f} d. Narrow the range of dates."
    )


def _shortest(body: Body, low: float, high: float, allowed: Array) -> Series | None:
    """The shortest series with the errors allowed, checked on twice as many samples as terms."""
    degree = _FIRST_DEGREE
    while degree <= MAX_DEGREE:
        nodes = np.cos(np.linspace(0, np.pi, 2 * degree + 1))
        samples = body.states((low + high) / 2 + (high - low) / 2 * nodes).T
        coefficients = _cosine_transform(samples) / (2 * degree)
        if _error(coefficients, degree, allowed) <= 1:
            break
        degree *= 2
    else:
        return None
    least = bisect_left(range(degree), True, 1, key=lambda n: _error(coefficients, n, allowed) <= 1)
    coefficients[:, 0] /= 2
    return Series(low, high, coefficients[:, : least + 1].copy())


def _error(coefficients: Array, degree: int, allowed: Array) -> float:
    """The largest sum of the terms beyond `degree` at any sample, as a share of what is allowed."""
    tail = coefficients.copy()
    tail[:, : degree + 1] = 0
    misses = np.linalg.norm(_cosine_transform(tail).reshape(2, 3, -1) / 2, axis=1)
    return float((misses.max(axis=1) / allowed).max())


def _cosine_transform(rows: Array) -> Array:
    """Takes values at the Chebyshev extrema to coefficients, and back, but for a factor."""
    return np.fft.rfft(np.hstack([rows, rows[:, -2:0:-1]])).real
