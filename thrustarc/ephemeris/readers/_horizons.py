"""JPL Horizons tables of vectors or osculating elements."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from erfa import ufunc as erfa

from thrustarc._shared.messages import concerning
from thrustarc._shared.symbolic import Array
from thrustarc._shared.text import cells, number, significant_digits
from thrustarc.dynamics import TT_MINUS_TAI, state_at_anomaly, tdb_seconds, to_ecliptic
from thrustarc.ephemeris._ephemeris import Ephemeris
from thrustarc.ephemeris._kernel import BARYCENTRE
from thrustarc.ephemeris._kernel_file import DE421, KernelFile
from thrustarc.ephemeris._planets import known_size, moon_caveats
from thrustarc.ephemeris._table import check_length
from thrustarc.ephemeris._tabulation import tabulated
from thrustarc.ephemeris.readers._caveats import BORROWED_SUN
from thrustarc.ephemeris.readers._centres import centre_states
from thrustarc.ephemeris.readers._entry import Entry, Label, pick
from thrustarc.ephemeris.readers._request import Request
from thrustarc.errors import InputError
from thrustarc.units import au, day, deg, hour, km

_VECTORS = ("X", "Y", "Z", "VX", "VY", "VZ")
_ELEMENTS = ("QR", "EC", "IN", "OM", "W", "TA")
_UNITS = {"AU-D": (au, day), "KM-S": (km, 1.0), "KM-D": (km, day)}
_GM_UNITS = {"AU^3/D^2": au**3 / day**2, "KM^3/S^2": km**3, "KM^3/D^2": km**3 / day**2}
_SCALES = {"JDTDB": "TDB", "JDCT": "TDB", "JDTT": "TT", "JDUT": "UTC", "JDUTC": "UTC"}
_FIRST_UTC = 2_437_665.5
"""The start of 1962. Before it, Horizons' UT is UT1, which follows the Earth's rotation."""
_CALENDAR = "CALENDAR DATE"
_PADDING = ' \t,;"'
"""What a spreadsheet adds around a line."""
_ROUNDED_DIGITS = 8
"""Horizons writes 16 digits. A table that never has more than this many has been rounded."""
_CLOCK_MISMATCH = 0.01
"""Seconds by which a row's Julian and calendar dates may differ, since each is rounded."""


class _Report(NamedTuple):
    """One table: the lines above `$$SOE`, and those from there to `$$EOE` with their numbers."""

    header: list[str]
    rows: list[tuple[int, str]]

    def find(self, *labels: str) -> str | None:
        """The text after the colon on the last line with one of these labels."""
        for line in reversed(self.header):
            label, colon, value = line.partition(":")
            if colon and " ".join(label.split()).casefold() in map(str.casefold, labels):
                return " ".join(value.partition("{")[0].split())
        return None

    def field(self, *labels: str) -> str:
        if value := self.find(*labels):
            return value
        raise InputError(f"Its header has no {labels[0]!r} line. Save Horizons' whole output.")


def is_horizons(start: str) -> bool:
    return bool(re.search(r"\$\$SOE|JPL/HORIZONS|HORIZONS API|TARGET BODY NAME", start.upper()))


def read_horizons(text: str, request: Request) -> Entry:
    reports = list(_reports(text))
    if not reports:
        raise InputError(
            "It has no table between $$SOE and $$EOE. See whether Horizons answered with an error "
            "or a list of matching bodies, and ask again."
        )
    labels = [Label.of(report.field("Target body name")) for report in reports]
    chosen = pick(labels, request.name)
    report = reports[chosen]
    ephemeris = _ephemeris(report, request)
    return Entry(labels[chosen].name, ephemeris, *_size(report), _caveats(report, request.planets))


def _caveats(report: _Report, planets: KernelFile) -> tuple[str, ...]:
    barycentric = _code(report.field("Center body name")) == BARYCENTRE
    same_source = re.search(r"(?im)^CENTER BODY NAME.*DE-?0?421", "\n".join(report.header))
    borrowed = barycentric and planets == DE421 and not same_source
    return (BORROWED_SUN,) * borrowed + moon_caveats(_code(report.field("Target body name")) or 0)


def _reports(text: str) -> Iterator[_Report]:
    report, inside = _Report([], []), False
    for count, line in enumerate(text.split("\n"), start=1):
        bare = line.strip(_PADDING)
        if bare.upper() == "$$SOE":
            inside = True
        elif inside and bare.upper() == "$$EOE":
            yield report
            report, inside = _Report([], []), False
        elif inside and bare:
            report.rows.append((count, line.strip().upper()))
        elif bare:
            report.header.append(bare)
    if inside:
        raise InputError("The table has no $$EOE at its end: it is cut short. Download it again.")


def _ephemeris(report: _Report, request: Request) -> Ephemeris:
    wanted, equatorial = _kind(report), _is_equatorial(report)
    seconds, values = _numbers(report, wanted)
    units = re.split(r"[,; ]", report.field("Output units").upper())[0]
    if units not in _UNITS:
        raise InputError(f"Its units, {units}, are unknown. Ask for {' or '.join(_UNITS)}.")
    length, time = _UNITS[units]
    with np.errstate(all="ignore"):  # Nonsense is caught as a whole below.
        if wanted == _VECTORS:
            states = values * np.repeat([length, length / time], 3)
        else:
            q, e, i, node, argument, anomaly = (values * [length, 1, deg, deg, deg, deg]).T
            states = state_at_anomaly(q, e, i, node, argument, anomaly, _keplerian_mu(report))
        if equatorial:
            states = to_ecliptic(states)
        states = states + _centre(report, seconds, request.planets)
    return tabulated(seconds, states, request.tolerance)


def _kind(report: _Report) -> tuple[str, ...]:
    """The columns to read."""
    observed = report.find("Table format", "Atmos refraction", "RA format")
    if observed and not report.find("Output type"):
        raise InputError(
            "It is an observer table, which gives places in the sky and no orbit. "
            "Ask Horizons for a vector table (EPHEM_TYPE=VECTORS)."
        )
    kind = report.field("Output type").upper()
    if not kind.startswith("GEOMETRIC"):
        raise InputError(
            f"Its states are corrected for light time ({kind.lower()}), so they are not where the "
            "body is. Ask Horizons for geometric states (VEC_CORR=NONE)."
        )
    return _ELEMENTS if "ELEMENTS" in kind else _VECTORS


def _numbers(report: _Report, wanted: tuple[str, ...]) -> tuple[Array, Array]:
    """The time of each row, and its `wanted` values."""
    delimiter, columns = _columns(report)
    check_length(len(report.rows) if delimiter else len(report.rows) // len(wanted))
    if missing := [column for column in wanted if column not in columns]:
        raise InputError(
            f"The table has no {', '.join(missing)}. "
            "Ask Horizons for position and velocity (VEC_TABLE=2), or for elements."
        )
    clock = next(column for column in columns if column in _SCALES)
    calendar = next((column for column in columns if column.startswith(_CALENDAR)), _CALENDAR)
    records = _separated if delimiter else _stacked
    dates, rows, digits = [], [], 0
    for count, record in records(report.rows, columns, delimiter):
        with concerning(f"line {count}"):
            texts = [record.get(column, "") for column in wanted]
            dates.append(_julian_date(record[clock], record.get(calendar, "")))
            rows.append([number(text) for text in texts])
        if digits <= _ROUNDED_DIGITS:
            digits = max(digits, *map(significant_digits, texts))
    if not rows:
        raise InputError("The table has no rows. Ask Horizons for a longer span.")
    if digits <= _ROUNDED_DIGITS:
        raise InputError(
            f"Its numbers are rounded to {digits} digits, as a spreadsheet does on saving. "
            "Use the file as Horizons wrote it."
        )
    whole, fraction = np.array(dates).T
    return _seconds(whole, fraction, _SCALES[clock]), np.array(rows)


def _seconds(whole: Array, fraction: Array, scale: str) -> Array:
    if scale == "UTC":
        if (whole + fraction).min() < _FIRST_UTC:
            raise InputError("Its times are UT from before 1962. Ask Horizons for TIME_TYPE=TDB.")
        # ERFA's Julian dates in UTC lengthen a day that has a leap second, unlike the table's.
        leap_seconds, _ = erfa.dat(*erfa.jd2cal(whole, fraction)[:4])
        fraction, scale = fraction + (leap_seconds + TT_MINUS_TAI) / day, "TT"
    seconds: Array = tdb_seconds(whole, fraction, scale)
    return seconds


def _columns(report: _Report) -> tuple[str, list[str]]:
    """The delimiter, if a row is one line, and the names of the columns."""
    lines = [line.upper() for line in report.header if not line.startswith("*")]
    for start in reversed(range(len(lines))):
        delimiter = next((each for each in ";,\t" if each in lines[start]), "")
        names = [name.strip(_PADDING) for name in lines[start].split(delimiter or None)]
        if _SCALES.keys() & names:
            return delimiter, names if delimiter else " ".join(lines[start:]).split()
    raise InputError(
        "No line above $$SOE names the columns, with a Julian date such as JDTDB among them. "
        "Save Horizons' whole output, with CAL_FORMAT=BOTH."
    )


def _separated(
    rows: list[tuple[int, str]], columns: list[str], delimiter: str
) -> Iterator[tuple[int, dict[str, str]]]:
    for count, line in rows:
        yield count, _record(columns, cells(line, delimiter), count)


def _stacked(
    rows: list[tuple[int, str]], columns: list[str], _: str
) -> Iterator[tuple[int, dict[str, str]]]:
    """Rows that are a line with the date, then lines of values with or without their labels."""
    starts = [i for i, (_, line) in enumerate(rows) if i == 0 or re.match(r"[\d.,]+ *=", line)]
    for start, end in zip(starts, [*starts[1:], len(rows)], strict=False):
        count, heading = rows[start]
        date, _, calendar = (part.strip() for part in heading.partition("="))
        text = " ".join(line for _, line in rows[start + 1 : end])
        labelled = re.findall(r"(\w+) *= *(\S+)", text)
        if labelled and len(dict(labelled)) == len(labelled):
            record = {columns[0]: date, **dict(labelled)}
        else:
            record = _record(columns, [date, *text.split()], count)
        yield count, {**record, _CALENDAR: calendar}


def _record(columns: list[str], values: list[str], count: int) -> dict[str, str]:
    if len(values) != len(columns):
        raise InputError(
            f"line {count}: the row has {len(values)} values for {len(columns)} columns. "
            "Use the file as Horizons wrote it."
        )
    return dict(zip(columns, values, strict=True))


def _julian_date(text: str, calendar: str) -> tuple[float, float]:
    """Whole days and their fraction, checked against the time of day in the `calendar` date."""
    if not (date := re.fullmatch(r"(\d{7})([.,]\d*)?", text)):
        raise InputError(f"{text[:40]!r} is not a Julian date.")
    fraction = number(f"0{date[2] or ''}")
    if clock := re.search(r"(\d\d):(\d\d):(\d\d[.,]\d\d+)", calendar):
        since_midnight = int(clock[1]) * hour + int(clock[2]) * 60 + number(clock[3])
        if abs(math.remainder((fraction + 0.5) * day - since_midnight, day)) > _CLOCK_MISMATCH:
            raise InputError(
                f"the Julian date {text} is not at {clock[0]}: it was rounded, as a spreadsheet "
                "does on saving, or edited. Use the file as Horizons wrote it."
            )
    return float(date[1]), fraction


def _keplerian_mu(report: _Report) -> float:
    """The value that the elements were made with, which counts the body's own mass."""
    value, _, unit = report.field("Keplerian GM", "System GM").upper().partition(" ")
    if unit not in _GM_UNITS:
        raise InputError(f"The unit of its Keplerian GM, {unit!r}, is unknown. Ask for vectors.")
    return number(value) * _GM_UNITS[unit]


def _is_equatorial(report: _Report) -> bool:
    # Older files name the frame ICRF whatever the plane, and the plane on a line of its own.
    plane = (report.find("Coordinate systm", "Coordinate system") or "").upper()
    # For a body's equator they have no line for the frame at all.
    frame = ((report.find if plane else report.field)("Reference frame") or "").upper()
    if (frame, plane) in (("ICRF", ""), ("ECLIPTIC OF J2000.0", "")):
        return frame == "ICRF"
    if frame in ("ICRF", "ICRF/J2000.0") and plane.endswith("EQUINOX OF REFERENCE EPOCH"):
        if plane.startswith("EARTH MEAN EQUATOR"):
            return True
        if plane.startswith("ECLIPTIC"):
            return False
    raise InputError(
        f"Its frame ({'; '.join(filter(None, [frame, plane]))}) does not have the axes of the "
        "equator or the ecliptic of J2000. Ask Horizons for REF_SYSTEM=ICRF and REF_PLANE=ECLIPTIC."
    )


def _centre(report: _Report, seconds: Array, planets: KernelFile) -> Array:
    """The heliocentric states of the table's origin."""
    centre, site = report.field("Center body name"), report.field("Center-site name")
    code = _code(centre)
    if code is None or site.upper() not in ("BODY CENTER", "GEOCENTRIC"):
        raise InputError(
            f"It is centred on {site} of {centre}, whose motion is unknown. "
            "Ask Horizons for the Sun's centre (CENTER=500@10)."
        )
    return centre_states(code, centre, seconds, planets)


def _size(report: _Report) -> tuple[float, float]:
    """The mu and radius of a planet or moon, or those that the header gives for a small body."""
    header = "\n".join(report.header).upper()
    if small := re.search(r"^GM= *(\S+) +RAD= *([^\s;]+)", header, re.MULTILINE):
        mu, radius = (0.0 if text.startswith("N") else number(text) for text in small.groups())
        return mu * km**3, radius * km
    return known_size(_code(report.field("Target body name")) or 0)


def _code(body: str) -> int | None:
    """NAIF's number, from a name such as `Sun (10)`."""
    code = re.search(r"\((-?\d{1,9})\)$", body)
    return int(code[1]) if code else None
