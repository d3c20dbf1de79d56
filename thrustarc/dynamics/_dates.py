"""Dates and time scales.

ERFA is called through its raw ufuncs, which return a status where the wrappers warn: a mission
is nearly always beyond the table of leap seconds, and is planned as if there were no more.
"""

import datetime
import re
import sys
from dataclasses import dataclass
from typing import Any, Literal, Protocol, TypeAlias, overload

import numpy as np
from erfa import ufunc as erfa

from thrustarc._shared.messages import is_ours, warn
from thrustarc._shared.quantities import finite
from thrustarc.errors import InputError
from thrustarc.units import day

Scale: TypeAlias = Literal["UTC", "TT", "TDB"]

J2000 = 2_451_545.0
_MJD_ZERO = 2_400_000.5
TT_MINUS_TAI = 32.184

_MONTH_NAMES = (
    "JANUARY FEBRUARY MARCH APRIL MAY JUNE JULY AUGUST SEPTEMBER OCTOBER NOVEMBER DECEMBER"
)
_MONTHS = {
    name[:length]: number
    for number, name in enumerate(_MONTH_NAMES.split(), start=1)
    for length in (3, 4, None)
}
_DAYS = (
    r"(?:A\.D\. )?(?P<year>\d{4})[-/. ](?P<month>\d\d?|[A-Z]+)[-/. ](?P<day>\d\d?)",
    r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)",
    r"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?(?P<year>\d{4})",
    r"(?P<day>\d\d?)[- ](?P<month>[A-Z]+)[- ](?P<year>\d{4})",
    r"(?P<month>[A-Z]+) (?P<day>\d\d?),? (?P<year>\d{4})",
)
_CLOCK = (
    r"(?:[T ](?P<hour>\d\d|\d(?=:))(?::?(?P<minute>\d\d)(?::?(?P<second>\d\d(?:[.,]\d+)?))?)?"
    r" ?(?P<offset>Z|(?P<sign>[-+])(?P<hours>[01]\d)(?::?(?P<minutes>[0-5]\d))?)?)?"
)
_EXAMPLES = "Write '2018-05-18', '2018-05-18T13:07:12 TDB' or 'JD 2458256.5'."


class AstropyTime(Protocol):
    """What is used of `astropy.time.Time`."""

    scale: str
    jd1: Any
    jd2: Any


@dataclass(frozen=True, order=True)
class Epoch:
    """An instant, as TDB seconds since J2000. Make one from a date with `Epoch.of`."""

    seconds: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "seconds", finite(self.seconds, "s", "Epoch"))
        # Two frames up is whoever called the constructor. The package knows what it means.
        if not is_ours(sys._getframe(2)):
            warn_of_julian_date(self.seconds)

    @classmethod
    def of(cls, date: "Date") -> "Epoch":
        """The instant of a date, which is UTC unless it says otherwise."""
        if isinstance(date, Epoch):
            return date
        if isinstance(date, str):
            return cls(_parse(date))
        if isinstance(date, datetime.date):
            return cls(_parse(date.isoformat()))
        if isinstance(date, np.datetime64):
            return cls(_parse(str(date.astype("datetime64[us]"))))
        if hasattr(date, "jd1"):
            return cls(_from_astropy(date))
        if isinstance(date, int | float | np.number):
            raise InputError(_bare_number(date))
        raise InputError(f"{date!r} is not a date. {_EXAMPLES}")

    @property
    def jd(self) -> float:
        """The Julian date in TDB."""
        return J2000 + self.seconds / day

    def iso(self, scale: Scale = "UTC", digits: int = 0) -> str:
        """Date and time in `scale`, without its name, to `digits` decimals of a second."""
        if scale not in ("UTC", "TT", "TDB"):
            raise InputError(f"scale={scale!r} is unknown. Use 'UTC', 'TT' or 'TDB'.")
        days, seconds = divmod(self.seconds, day)
        whole, fraction = J2000 + days, seconds / day
        if scale != "TDB":
            fraction -= _tdb_minus_tt(whole, fraction) / day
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
    for kind, origin in ("JD", 0.0), ("MJD", _MJD_ZERO):
        if 2_415_020 < seconds + origin < 2_524_594 and seconds % (day / 24):
            warn(
                f"{seconds:.12g} is taken as seconds since J2000, which is {Epoch(seconds)}. "
                f"If it is a Julian date, write Epoch.of('{kind} {seconds:.12g} TDB')."
            )


def tdb_seconds(whole: Any, fraction: Any, scale: str) -> Any:
    """TDB seconds since J2000 of the Julian date `whole + fraction` in `scale`; arrays too.

    The date comes in two parts because one float resolves only 40 microseconds: a metre of orbit.
    """
    if scale == "UTC":
        whole, fraction, status = erfa.utctai(whole, fraction)
        if np.any(status < 0):
            raise InputError("The date is beyond the calendar of UTC. Give it in TDB.")
        fraction = fraction + TT_MINUS_TAI / day
    seconds = (whole - J2000) * day + fraction * day
    return seconds if scale == "TDB" else seconds + _tdb_minus_tt(whole, fraction)


def _tdb_minus_tt(whole: Any, fraction: Any) -> Any:
    """At the Earth's centre, in seconds."""
    return erfa.dtdb(whole, fraction, 0.0, 0.0, 0.0, 0.0)


def _from_astropy(time: Any) -> float:
    if np.ndim(time.jd1):
        raise InputError(f"One date is needed, not an array of {np.size(time.jd1)}.")
    if time.scale not in ("utc", "tt", "tdb"):
        time = time.tdb
    return float(tdb_seconds(time.jd1, time.jd2, time.scale.upper()))


def _parse(date: str) -> float:
    text = " ".join(date.upper().split())
    scale = "UTC"
    if text.endswith((" UTC", " TT", " TDB")):
        text, scale = text.rsplit(" ", 1)
    if julian := re.fullmatch(r"(M?JD) ?(\d{1,9})([.,]\d*)?", text):
        whole = int(julian[2]) + (_MJD_ZERO if julian[1] == "MJD" else 0.0)
        if not 1.7e6 < whole < 4.5e6:
            raise InputError(
                f"The date {date!r} is thousands of years away. "
                "Today's JD has seven digits before the point, and its MJD five."
            )
        return float(tdb_seconds(whole, _decimal(f"0{julian[3] or ''}"), scale))
    for pattern in _DAYS:
        if fields := re.fullmatch(pattern + _CLOCK, text):
            return _from_calendar(fields.groupdict("0"), scale, date)
    if re.match(r"\d\d?[/-]\d\d?[/-]\d\d", text):
        raise InputError(
            f"The date {date!r} is ambiguous: countries differ on which number is the month. "
            "Write year-month-day, as in '2020-04-03'."
        )
    if re.fullmatch(r"[\d.]+", text) and text.count(".") < 2:
        raise InputError(_bare_number(text))
    raise InputError(f"The date {date!r} cannot be read. {_EXAMPLES}")


def _from_calendar(fields: dict[str, str], scale: str, date: str) -> float:
    if fields["offset"] != "0" and scale != "UTC":
        raise InputError(f"The date {date!r} has both a UTC offset and {scale}. Keep one.")
    offset = datetime.timedelta(hours=int(fields["hours"]), minutes=int(fields["minutes"]))
    try:
        month = _MONTHS.get(fields["month"]) or int(fields["month"])
        local = datetime.datetime(int(fields["year"]), month, int(fields["day"]))
        local = local.replace(hour=int(fields["hour"]), minute=int(fields["minute"]))
        minute = local + offset if fields["sign"] == "-" else local - offset
    except (ValueError, OverflowError):
        raise InputError(f"The date {date!r} is not in the calendar. {_EXAMPLES}") from None
    # The seconds stay out of `datetime`, which has no leap second.
    whole, fraction, status = erfa.dtf2d(scale, *minute.timetuple()[:5], _decimal(fields["second"]))
    if status not in (0, 1):
        raise InputError(f"The date {date!r} has more seconds than that minute had.")
    return float(tdb_seconds(whole, fraction, scale))


def _decimal(text: str) -> float:
    return float(text.replace(",", "."))


def _bare_number(number: object) -> str:
    return (
        f"The date {number} is a bare number. Say what it counts, as in 'JD 2458256.5' or "
        "'MJD 58256', or write it out, as in '2018-05-18'."
    )
