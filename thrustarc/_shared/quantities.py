"""Numbers as users give them, turned into SI floats or refused."""

import datetime
import math
import numbers
import re
import reprlib
from collections.abc import Mapping, Set
from decimal import Decimal
from typing import Any, TypeGuard

import numpy as np

from thrustarc._shared.symbolic import Array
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


def is_whole(value: object) -> TypeGuard[int]:
    """Whether it is an integer, of Python or NumPy. True and False do not count."""
    return isinstance(value, numbers.Integral) and not isinstance(value, bool)


def whole_number(name: str, value: object, least: int, most: int) -> int:
    """The value as an `int`, if it is a whole number within these limits."""
    if not (is_whole(value) and least <= int(value) <= most):
        raise InputError(f"{name}={value!r} must be a whole number from {least} to {most}.")
    return int(value)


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
    if array.dtype == object:
        return np.array([si(item, unit, name) for item in array.flat]).reshape(array.shape)
    if array.dtype.kind not in "fiu":
        raise InputError(f"{name} must be numbers in {unit or 'SI'}, not {reprlib.repr(value)}.")
    return array.astype(float, copy=False)


def in_unit(value: Any, unit: str, name: str) -> Any:
    """A number, an array or a CasADi expression, converted if it or any item carries a unit."""
    items = _converted(value, unit, name)
    if type(items) in (list, tuple):
        return type(items)(in_unit(item, unit, name) for item in items)
    return items


def in_base_units(value: Any) -> Any:
    """As `in_unit`, for a value whose dimension only the user knows: it is reduced to SI."""
    if _is_duration(value):
        return _converted(value, "s", "the duration")
    if hasattr(value, "to_base_units"):  # pint
        return value.to_base_units().magnitude
    return value.si.value if hasattr(value, "si") else value  # astropy


def _is_duration(value: Any) -> bool:
    kind = getattr(getattr(value, "dtype", None), "kind", "")
    return isinstance(value, datetime.timedelta) or kind == "m"


def _converted(value: Any, unit: str, name: str) -> Any:
    """The magnitude in `unit` of whatever carries a unit; anything else as it is."""
    if type(value) in (float, int):
        return value
    try:
        if hasattr(value, "m_as"):  # pint
            return value.m_as(re.sub(r"(\d)", r"**\1", unit))
        # A column of an astropy table is like a quantity, but may have no unit.
        if (
            hasattr(value, "to")
            and hasattr(value, "value")
            and getattr(value, "unit", 1) is not None
        ):
            return value.to(unit).value
        if _is_duration(value):
            if unit != "s":
                raise TypeError("a duration")
            if isinstance(value, datetime.timedelta):
                return value.total_seconds()
            return np.asarray(value) / np.timedelta64(1, "s")
    except (TypeError, ValueError) as error:
        wanted = unit or "a pure number"
        raise InputError(f"{name}: {value} cannot be converted to {wanted}.") from error
    return value
