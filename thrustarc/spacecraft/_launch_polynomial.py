"""A launcher's mass as a polynomial in C3: its checks, and the range over which it holds."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.polynomial import Polynomial

from thrustarc._shared.messages import warn
from thrustarc.errors import InputError
from thrustarc.units import km

C3_UNIT = km**2
"""Launchers' polynomials are always published in km^2/s^2."""
_MOST_COEFFICIENTS = 16
"""Published fits have up to six. A longer list is a table of masses."""
_EMPTY = 0.002
"""The curve ends where this part of its mass is left. No flight may weigh under half of that."""
_FLAT = 1e-5
"""Launchers lose 1% to 5% for each km^2/s^2, so a slope under this part was converted to SI."""
_NOTABLE_RISE = 1e-3
"""A fit may wave by this part of its mass."""


def check_coefficients(coefficients: Sequence[float]) -> None:
    """Refuse what cannot be a launcher's polynomial."""
    if not 0 < len(coefficients) <= _MOST_COEFFICIENTS or not np.isfinite(coefficients).all():
        raise InputError(f"Launcher: give 1 to {_MOST_COEFFICIENTS} finite coefficients.")
    if 0 < sum(map(abs, coefficients[1:])) < _FLAT * coefficients[0]:
        raise InputError(
            f"Launcher: with a slope of {coefficients[1]:g} the mass hardly changes. The "
            "polynomial is in C3 in km^2/s^2, as published: do not divide by km**2."
        )


def covered(coefficients: Sequence[float], c3: Sequence[float] | None) -> tuple[float, float]:
    """The range of C3 (m^2/s^2) from zero up, as far as there is a mass to launch.

    With no `c3` given, it also ends where the mass stops falling.
    """
    mass = Polynomial(coefficients).trim()
    low, high = (max(each, 0.0) / C3_UNIT for each in c3 or (0.0, math.inf))
    if (first := mass(low)) <= 0:
        raise InputError(
            f"Launcher: the mass is {first:g} kg at a C3 of {low:g} km^2/s^2. "
            "The coefficients start with the constant term."
        )
    high = min([high, *_roots(mass - _EMPTY * first, low, high)])
    if c3 is None:
        high = min([high, *_roots(mass.deriv(), low, high)])
        if high == math.inf or mass(high) >= first:
            raise InputError(
                "Launcher: the mass does not fall as C3 rises from 0. The coefficients start with "
                "the constant term. If they are right, give their range, c3=(low, high)."
            )
    return low * C3_UNIT, high * C3_UNIT


def extremes(coefficients: Sequence[float], low: float, high: float) -> list[float]:
    """The masses at the ends of a range of C3 (m^2/s^2) and at each turn between, in order."""
    mass, low, high = Polynomial(coefficients).trim(), low / C3_UNIT, high / C3_UNIT
    return [float(mass(each)) for each in (low, *_roots(mass.deriv(), low, high), high)]


def warn_of_rise(masses: Sequence[float]) -> None:
    """Warn if the `extremes` rise, since the optimiser would take the extra mass."""
    if (rise := np.diff(masses).max()) > _NOTABLE_RISE * max(masses):
        warn(
            f"Launcher: the mass rises by {rise:.4g} kg within the range of C3, though a faster "
            "launch carries less. Check the coefficients, or narrow the range."
        )


def _roots(polynomial: Polynomial, low: float, high: float) -> list[float]:
    real = (float(each.real) for each in polynomial.roots() if not each.imag)
    return sorted(each for each in real if low < each < high)
