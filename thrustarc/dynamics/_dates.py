"""Instants, and the dates that users give for them."""

import datetime
import reprlib
import sys
from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass
from typing import Any, Literal, Protocol, TypeAlias, overload

import numpy as np
from erfa import ufunc as erfa

from thrustarc._shared.messages import is_ours, warn
from thrustarc._shared.quantities import finite
from thrustarc._shared.symbolic import Array
from thrustarc.dynamics._date_text import EXAMPLES, bare_number, parse_date, parse_dates
from thrustarc.dynamics._time_scales import J2000, MJD_ZERO, TT_MINUS_TAI, tdb_minus_tt, tdb_seconds
from thrustarc.errors import InputError
from thrustarc.units import day

Scale: TypeAlias = Literal["UTC", "TT", "TDB"]


class AstropyTime(Protocol):
    """What is used of `astropy.time.Time`."""

    scale: str
    jd1: Any
    jd2: Any


@dataclass(frozen=True, order=True)
class Epoch:
    """An instant. To make one from a date, use `Epoch.of`.

    Epochs can be compared. Adding or subtracting seconds gives another, and the difference of two
    is in seconds.

    Args:
        seconds: The time in TDB seconds since J2000, which is kept as an attribute.

    Raises:
        InputError: The time is not a finite number.
    """

    seconds: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "seconds", finite(self.seconds, "s", "Epoch"))
        # Two frames up is whoever called the constructor. The package knows what it means.
        if not is_ours(sys._getframe(2)):
            warn_of_julian_date(self.seconds)

    @classmethod
    def of(cls, date: "Date") -> "Epoch":
        """Read a date, which is in UTC unless it names or carries another time scale.

        Args:
            date: A text such as `"2028-11-01"`, `"2018-05-18T13:07:12 TDB"` or `"MJD 58256"`; or a
                `date`, a `datetime`, a NumPy `datetime64`, an astropy `Time` or an `Epoch`.

        Returns:
            The instant.

        Raises:
            InputError: It is no date, or is ambiguous, as a bare number is.
        """
        if isinstance(date, Epoch):
            return date
        if isinstance(date, str):
            return cls(parse_date(date))
        if isinstance(date, datetime.date):
            return cls(parse_date(date.isoformat()))
        if isinstance(date, np.datetime64):
            return cls(parse_date(str(date.astype("datetime64[us]"))))
        if hasattr(date, "jd1"):
            if np.ndim(date.jd1):
                raise InputError(f"One date is needed, not an array of {np.size(date.jd1)}.")
            return cls(float(_from_astropy(date)))
        if isinstance(date, int | float | np.number):
            raise InputError(bare_number(date))
        raise InputError(f"{date!r} is not a date. {EXAMPLES}")

    @property
    def jd(self) -> float:
        """The Julian date in TDB."""
        return J2000 + self.seconds / day

    def iso(self, scale: Scale = "UTC", digits: int = 0) -> str:
        """Write the date and the time in the form of ISO 8601.

        Args:
            scale: The time scale: `"UTC"`, `"TT"` or `"TDB"`.
            digits: The number of decimals of a second.

        Returns:
            The text, without the name of the scale.

        Raises:
            InputError: The scale is unknown.
        """
        if scale not in ("UTC", "TT", "TDB"):
            raise InputError(f"scale={scale!r} is unknown. Use 'UTC', 'TT' or 'TDB'.")
        days, seconds = divmod(self.seconds, day)
        whole, fraction = J2000 + days, seconds / day
        if scale != "TDB":
            fraction -= tdb_minus_tt(whole, fraction) / day
        if scale == "UTC":
            whole, fraction, _ = erfa.taiutc(whole, fraction - TT_MINUS_TAI / day)
        year, month, date, clock, status = erfa.d2dtf(scale, digits, whole, fraction)
        if status < 0:  # Before the calendar's first year, which long kernels reach.
            return f"JD {whole + fraction:.5f}"
        hour, minute, second, decimals = clock.item()
        text = f"{year:04}-{month:02}-{date:02}T{hour:02}:{minute:02}:{second:02}"
        return f"{text}.{decimals:0{digits}}" if digits > 0 else text

    def __str__(self) -> str:
        return f"{self.iso('TDB')} TDB"

    def __add__(self, seconds: float) -> "Epoch":
        return Epoch(self.seconds + finite(seconds, "s", "The time added to a date"))

    @overload
    def __sub__(self, other: "Epoch") -> float: ...
    @overload
    def __sub__(self, other: float) -> "Epoch": ...
    def __sub__(self, other: "Epoch | float") -> "Epoch | float":
        if isinstance(other, Epoch):
            return self.seconds - other.seconds
        return Epoch(self.seconds - finite(other, "s", "The time taken from a date"))


Date: TypeAlias = Epoch | str | datetime.date | np.datetime64 | AstropyTime


def warn_of_julian_date(seconds: float) -> None:
    """Warn of seconds since J2000 that look like a Julian date of the years 1900 to 2200."""
    for kind, origin in ("JD", 0.0), ("MJD", MJD_ZERO):
        if 2_415_020 < seconds + origin < 2_524_594 and seconds % (day / 24):
            warn(
                f"{seconds:.12g} is taken as seconds since J2000, which is {Epoch(seconds)}. "
                f"If it is a Julian date, write Epoch.of('{kind} {seconds:.12g} TDB')."
            )


def seconds_of(dates: Iterable[Date] | AstropyTime) -> Array:
    """TDB seconds since J2000 of each of a sequence of dates."""
    if np.ndim(getattr(dates, "jd1", 0)) == 1:
        return np.asarray(_from_astropy(dates))
    single = isinstance(dates, str | bytes) or getattr(dates, "shape", None) == ()
    if single or isinstance(dates, Mapping | Set) or not isinstance(dates, Iterable):
        raise InputError(f"dates must be a sequence of dates, not {reprlib.repr(dates)}.")
    items = list(dates)
    if len(texts := [each for each in items if isinstance(each, str)]) == len(items):
        return parse_dates(texts)
    if isinstance(items[0], int | float | np.number):
        raise InputError(f"{bare_number(items[0])} Epoch(t) takes TDB seconds since J2000.")
    return np.array([Epoch.of(each).seconds for each in items])


def _from_astropy(time: Any) -> Any:
    if time.scale not in ("utc", "tt", "tdb"):
        time = time.tdb
    return tdb_seconds(time.jd1, time.jd2, time.scale.upper())
