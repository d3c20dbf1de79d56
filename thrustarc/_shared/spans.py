"""Quantities that a number fixes and a pair (low, high) frees."""

from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar

import numpy as np

from thrustarc._shared.quantities import finite, si
from thrustarc.errors import InputError

T = TypeVar("T")
Span: TypeAlias = float | tuple[float, float]


def ends(value: T | tuple[T, T]) -> tuple[T, T]:
    """The lowest and highest that a checked value allows."""
    return value if isinstance(value, tuple) else (value, value)


def one_or_pair(value: Any, read: Callable[[Any], T], name: str) -> T | tuple[T, T]:
    """`read` applied to a value, or to both ends of a range."""
    if not isinstance(value, tuple | list) and np.ndim(getattr(value, "jd1", value)) == 0:
        return read(value)
    if len(value) != 2:
        raise InputError(
            f"{name} must be one value or a pair (low, high), not {len(value)} values."
        )
    low: Any = read(value[0])
    high: Any = read(value[1])
    if low > high:
        raise InputError(f"{name}=({low}, {high}) is reversed. Write (low, high).")
    return low if low == high else (low, high)


class LeftOut(float):
    """A default that holds about the Sun, and can be told from the same number given by a user."""


def amount(value: Any, unit: str, name: str, *, zero: bool = True) -> float:
    """A finite number that is not negative, nor zero unless that is allowed."""
    number = finite(value, unit, name)
    if number < 0 or not (number or zero):
        raise InputError(f"{name}={number:g} must be {'zero or more' if zero else 'positive'}.")
    return number


def span(value: Any, unit: str, name: str, *, zero: bool = True, endless: bool = False) -> Span:
    """An amount or a range of amounts. A range may always start at zero.

    `zero` allows an amount of zero, and `endless` allows infinity.
    """

    def read(each: Any) -> float:
        return np.inf if endless and si(each, unit, name) == np.inf else amount(each, unit, name)

    checked = one_or_pair(value, read, name)
    low, high = ends(checked)
    amount(low, unit, name, zero=zero or high > 0)
    return checked
