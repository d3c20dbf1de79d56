"""Numbers as users give them, turned into SI floats or refused."""

import datetime
import math
import numbers
import re
import reprlib
from collections.abc import Mapping, Set
from decimal import Decimal
from typing import Any

import numpy as np

from thrustarc._symbolic import Array
from thrustarc.errors import InputError


def si(value: Any, unit: str, name: str) -> float:
    """`value` as a float in `unit`, which is spelled like "m3/s2", or "" for a pure number.

    A plain number is taken to be in that unit already. Errors start with `name`.
    """
    number = _converted(value, unit, name)
    if isinstance(number, np.ndarray) and number.ndim == 0:
        number = number[()]
    if isinstance(number, bool) or not isinstance(number, numbers.Real | Decimal):
        wanted = f"a number in {unit}" if unit else "a number"
        raise InputError(f"{name} must be {wanted}, not {reprlib.repr(value)}.")
    try:
        result = float(number)
    except OverflowError:
        raise InputError(f"{name} is too large for a float.") from None
    if math.isnan(result):
        raise InputError(f"{name} is NaN. Check the calculation that gave it.")
    return result


def finite(value: Any, unit: str, name: str) -> float:
    """As `si`, but infinity is refused too."""
    number = si(value, unit, name)
    if math.isinf(number):
        raise InputError(f"{name} must be finite, not {number}.")
    return number


def si_vector(value: Any, unit: str, name: str) -> Array:
    """A flat sequence as an array in `unit`. The whole may carry a unit, or each item its own."""
    items = _converted(value, unit, name)
    try:
        if not isinstance(items, str | bytes | Mapping | Set):
            return np.array([si(item, unit, f"{name}[{i}]") for i, item in enumerate(items)])
    except TypeError:
        pass
    raise InputError(f"{name} must be a sequence of numbers, not {reprlib.repr(value)}.")


def si_array(value: Any, unit: str, name: str) -> Array:
    """Numbers of any shape as an array in `unit`. NumPy alone would drop a unit or count a date."""
    items = _converted(value, unit, name)
    if isinstance(items, list | tuple):
        return np.array([si_array(item, unit, name) for item in items])
    array = np.asarray(items)
    if array.dtype.kind not in "fiu":
        raise InputError(f"{name} must be numbers in {unit}, not {reprlib.repr(value)}.")
    return array.astype(float, copy=False)


def _converted(value: Any, unit: str, name: str) -> Any:
    """The magnitude in `unit` of whatever carries a unit; anything else as it is."""
    try:
        if hasattr(value, "m_as"):  # pint
            return value.m_as(re.sub(r"(\d)", r"**\1", unit))
        if hasattr(value, "to") and hasattr(value, "value"):  # astropy
            return value.to(unit).value
        if isinstance(value, datetime.timedelta | np.timedelta64):
            if unit != "s":
                raise TypeError("a duration")
            return np.timedelta64(value) / np.timedelta64(1, "s")
    except (TypeError, ValueError) as error:
        wanted = unit or "a pure number"
        raise InputError(f"{name}: {value} cannot be converted to {wanted}.") from error
    return value
