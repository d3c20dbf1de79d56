"""Dates as people and programs write them, read as TDB seconds since J2000."""

import datetime
import re
from collections.abc import Sequence

import numpy as np
from erfa import ufunc as erfa

from thrustarc._shared.symbolic import Array
from thrustarc.dynamics._time_scales import J2000, MJD_ZERO, TIME_SCALES, tdb_seconds
from thrustarc.errors import InputError

EXAMPLES = "Write '2018-05-18', '2018-05-18T13:07:12 TDB' or 'JD 2458256.5'."

_MONTH_NAMES = (
    "JANUARY FEBRUARY MARCH APRIL MAY JUNE JULY AUGUST SEPTEMBER OCTOBER NOVEMBER DECEMBER"
)
_MONTHS = {
    name[:length]: number
    for number, name in enumerate(_MONTH_NAMES.split(), start=1)
    for length in (3, 4, None)
}
_DAY = r"(?P<day>\d\d?)"
_FRACTION = r"(?P<fraction>[.,]\d+)?"
_DAYS = (
    rf"(?:A\.D\. )?(?P<year>\d{{4}})[-/. ](?P<month>\d\d?|[A-Z]+)(?:[-/. ]|\. ){_DAY}{_FRACTION}",
    rf"(?P<year>\d{{4}})[-/ ](?P<ordinal>\d{{3}}){_FRACTION}",
    r"(?P<year>\d{4})-?W(?P<week>\d\d)-?(?P<day>[1-7])",
    r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)",
    rf"{_DAY}\. ?(?P<month>\d\d?)\. ?(?P<year>\d{{4}})",
    rf"{_DAY}(?:ST|ND|RD|TH|\.)?[-/ ]?(?P<month>[A-Z]+)\.?,?[-/ ]?(?P<year>\d{{4}})",
    rf"(?P<month>[A-Z]+)\.?[- ]{_DAY}{_FRACTION}(?:ST|ND|RD|TH)?,?[- ](?P<year>\d{{4}})",
)
_CLOCK = (
    r"(?:(?:[T /_]|, | ?(?://|::) ?)(?P<hour>\d\d|\d(?=:))"
    r"(?::?(?P<minute>\d\d)(?::?(?P<second>\d\d(?:[.,]\d+)?))?)?(?: ?(?P<half>[AP]M))?"
    r" ?(?P<offset>Z|(?:UTC|GMT)?(?P<sign>[-+])(?P<hours>[01]\d)(?::?(?P<minutes>[0-5]\d))?)?)?"
)
_SCALE = "|".join(TIME_SCALES)
_SCALED = (
    rf"(?P<rest>.+?) ?(?:(?<![A-Z])|(?<=\dZ))[(\[]?(?P<scale>{_SCALE})[)\]]?",
    rf"(?P<scale>{_SCALE})[ =:]+(?P<rest>.+)",
)
_DAY_ZERO = {"JD": 0.0, "MJD": MJD_ZERO, "MJD2000": J2000 - 0.5}
"""The Julian date from which each count of days starts. ESA's MJD2000 starts at midnight."""
_COUNT = r"(?P<sign>[-+]?)(?P<days>\d{1,9})(?P<fraction>[.,]\d*)?"
_COUNTS = (
    rf"(?P<kind>MJD2000(?=[ =:(_A-Z])|M?JD)(?:[ _]?\(?(?P<scale>{_SCALE})\)?)?[ =:]*{_COUNT}",
    rf"{_COUNT} ?(?P<kind>MJD2000|M?JD)",
)
_PLAUSIBLE_DAYS = 1.7e6, 4.5e6
"""The Julian dates of about the years 0 and 7600. Beyond them, one count was taken for another."""
_ISO = re.compile(r"(\d{4})-(\d\d)-(\d\d)[T ](\d\d):(\d\d):(\d\d(?:\.\d+)?)")
_NOON = 12


def parse_date(date: str, scale: str | None = None) -> float:
    """The instant of a date. `scale` is the one that its file declares; with none, it is UTC."""
    text, named = " ".join(date.upper().split()), {scale}
    if fields := _match(_SCALED, text):
        text = fields["rest"]
        named.add(TIME_SCALES[fields["scale"]])
    count = _match(_COUNTS, text)
    if count and count.get("scale"):
        named.add(TIME_SCALES[count["scale"]])
    scales = sorted(filter(None, named)) or ["UTC"]
    if len(scales) > 1:
        raise InputError(f"The date {date!r} is said to be in {' and in '.join(scales)}. Keep one.")
    if count:
        return _from_count(count, scales[0], date)
    if fields := _match([pattern + _CLOCK for pattern in _DAYS], text):
        return _from_calendar(fields, scales[0], date)
    raise InputError(_fault(text, date))


def parse_dates(dates: Sequence[str], scale: str | None = None) -> Array:
    """As `parse_date` for a file's column, and many times quicker if all of it is plain ISO."""
    found = [match.groups() for match in map(_ISO.fullmatch, dates) if match]
    if dates and len(found) == len(dates):
        *calendar, second = np.array(found, float).T
        whole, fraction, status = erfa.dtf2d(scale or "UTC", *np.array(calendar, int), second)
        if np.isin(status, (0, 1)).all():
            return np.asarray(tdb_seconds(whole, fraction, scale or "UTC"))
    return np.array([parse_date(date, scale) for date in dates])


def bare_number(number: object) -> str:
    """The message for a number that stands where a date should."""
    return (
        f"The date {number} is a bare number. Say what it counts, as in 'JD 2458256.5' or "
        "'MJD 58256', or write it out, as in '2018-05-18'."
    )


def _match(patterns: Sequence[str], text: str) -> dict[str, str]:
    """The fields that the text has by the first pattern that fits it, or none."""
    for pattern in patterns:
        if found := re.fullmatch(pattern, text):
            return {name: value for name, value in found.groupdict().items() if value}
    return {}


def _fault(text: str, date: str) -> str:
    if re.match(r"\d\d?[/-]\d\d?[/-]\d\d", text):
        return (
            f"The date {date!r} is ambiguous: countries differ on which number is the month. "
            "Write year-month-day, as in '2020-04-03'."
        )
    if re.fullmatch(r"[\d.]+", text) and text.count(".") < 2:
        return bare_number(text)
    if re.search(r"UT1\)?$", text):
        return f"The date {date!r} is in UT1, which follows the Earth's rotation. Give it in UTC."
    return f"The date {date[:60]!r} cannot be read. {EXAMPLES}"


def _from_count(fields: dict[str, str], scale: str, date: str) -> float:
    sign = -1 if fields.get("sign") == "-" else 1
    whole = _DAY_ZERO[fields["kind"]] + sign * int(fields["days"])
    if not _PLAUSIBLE_DAYS[0] < whole < _PLAUSIBLE_DAYS[1]:
        raise InputError(
            f"The date {date!r} is thousands of years away. "
            "Today's JD has seven digits before the point, and its MJD five."
        )
    return float(tdb_seconds(whole, sign * _decimal(fields, "fraction"), scale))


def _from_calendar(fields: dict[str, str], scale: str, date: str) -> float:
    if "offset" in fields and scale != "UTC":
        raise InputError(f"The date {date!r} has both a UTC offset and {scale}. Keep one.")
    if "fraction" in fields and "hour" in fields:
        raise InputError(f"The date {date!r} has both a fraction of a day and a time. Keep one.")
    hours, minutes = (_decimal(fields, name) for name in ("hours", "minutes"))
    offset = datetime.timedelta(hours=hours, minutes=minutes)
    try:
        local = datetime.datetime.combine(_day(fields), _time(fields))
        minute = local + offset if fields.get("sign") == "-" else local - offset
    except (ValueError, OverflowError):
        raise InputError(f"The date {date!r} is not in the calendar. {EXAMPLES}") from None
    # The seconds stay out of `datetime`, which has no leap second.
    whole, fraction, status = erfa.dtf2d(scale, *minute.timetuple()[:5], _decimal(fields, "second"))
    if status not in (0, 1):
        raise InputError(f"The date {date!r} has more seconds than that minute had.")
    return float(tdb_seconds(whole, fraction + _decimal(fields, "fraction"), scale))


def _day(fields: dict[str, str]) -> datetime.date:
    year = int(fields["year"])
    if "week" in fields:
        return datetime.date.fromisocalendar(year, int(fields["week"]), int(fields["day"]))
    if "ordinal" in fields:
        found = datetime.date(year, 1, 1) + datetime.timedelta(int(fields["ordinal"]) - 1)
        if found.year != year:
            raise ValueError("the year has no such day")
        return found
    month = _MONTHS.get(fields["month"]) or int(fields["month"])
    return datetime.date(year, month, int(fields["day"]))


def _time(fields: dict[str, str]) -> datetime.time:
    hour = int(fields.get("hour", 0))
    if "half" in fields:
        if not 1 <= hour <= _NOON:
            raise ValueError("a twelve-hour clock has no such hour")
        hour = hour % _NOON + _NOON * (fields["half"] == "PM")
    return datetime.time(hour, int(fields.get("minute", 0)))


def _decimal(fields: dict[str, str], name: str) -> float:
    """A field's value, or 0 if it is absent."""
    return float("0" + fields.get(name, "").replace(",", "."))
