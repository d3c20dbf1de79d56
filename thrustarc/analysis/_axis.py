"""One parameter of a sweep, and its values."""

import datetime
from collections.abc import Mapping, Set
from dataclasses import dataclass
from typing import Any

import numpy as np

from thrustarc._shared.messages import concerning
from thrustarc._shared.quantities import finite, in_base_units, is_whole
from thrustarc._shared.symbolic import Array
from thrustarc.dynamics import Epoch
from thrustarc.errors import InputError
from thrustarc.parallel import check_case_count


@dataclass(frozen=True)
class Axis:
    """A parameter's `values`: all `Epoch`s, or all numbers in SI."""

    name: str
    values: tuple[Any, ...]

    @classmethod
    def of(cls, name: str, given: Any) -> "Axis":
        """The axis made from any sequence of dates or of numbers."""
        try:
            count = 0 if isinstance(given, str | bytes | Mapping | Set) else len(given)
        except TypeError:
            count = 0
        if not count:
            raise InputError(
                f"{name}= takes a list of numbers or of dates, not {given!r}. "
                "Fix a parameter inside the function, or with functools.partial."
            )
        check_case_count(count)
        with concerning(name):
            axis = cls(name, tuple(map(_value, given)))
        if len({isinstance(value, Epoch) for value in axis.values}) > 1:
            raise InputError(f"{name}= mixes dates and numbers. Give one kind.")
        return axis

    @property
    def dated(self) -> bool:
        """Whether the values are dates."""
        return isinstance(self.values[0], Epoch)

    @property
    def numbers(self) -> Array:
        """The values as an array; dates as TDB seconds since J2000."""
        return np.array([v.seconds if self.dated else v for v in self.values], float)

    def __len__(self) -> int:
        return len(self.values)


def _value(given: Any) -> Epoch | float:
    if isinstance(given, Epoch | str | datetime.date | np.datetime64) or hasattr(given, "jd1"):
        return Epoch.of(given)
    given = in_base_units(given)
    if is_whole(given):
        return int(given)  # A count, such as of revolutions, must stay whole.
    return finite(given, "", "each value")
