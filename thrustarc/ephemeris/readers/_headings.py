"""What the headings and comments of a table of states say: its columns, units, axes and centre."""

import re
from typing import NamedTuple

from thrustarc.dynamics import TIME_SCALES
from thrustarc.ephemeris.readers._axes import ECLIPTIC, EQUATOR
from thrustarc.ephemeris.readers._sheet import words
from thrustarc.errors import InputError
from thrustarc.units import au, day, km

AXES = ("x", "y", "z", "vx", "vy", "vz")
EXAMPLE = "date (TDB), x (km), y (km), z (km), vx (km/s), vy (km/s), vz (km/s)"

_VELOCITY = r"(?:v|vel|velocity) ?([xyz])|([xyz]) ?(?:dot|vel|velocity)|d([xyz]) ?dt"
_POSITION = r"(?:(?:r|p|pos|position) ?)?([xyz])(?: (?:pos|position))?"
_LENGTHS = {"m": 1.0, "km": km, "au": au}
_TIMES = {"s": 1.0, "sec": 1.0, "d": day, "day": day}
_UNIT = rf"(?P<length>{'|'.join(_LENGTHS)})(?: ?(?:per |p)?(?P<time>{'|'.join(_TIMES)})(?: ?1)?)?"
_DESCRIPTIVE = (
    r"\b(in|helio(centric)?|barycentric|geocentric|ecl(iptic)?|equatorial|icrf|eme2000)\b"
)
_SCALE = "|".join(TIME_SCALES).lower()
_COUNTS = {
    "MJD2000": r"\bmjd ?2000\b",
    "MJD": rf"\bmjd({_SCALE})?\b|modified julian",
    "JD": rf"\bjd({_SCALE})?\b|\bjulian",
    "seconds": r"^et( s| sec| seconds)?$|\b(s|sec|seconds) (since|past|from) j2000\b",
    "": rf"^(?!.* (s|sec|h|d|days)$)(.*\b(date|datetime|time|timestamp|epoch)|t|{_SCALE})\b",
}
"""How a heading shows what its dates count. The last is for dates that are written out."""
_OTHER_TIMES = r"\b(tp|peri\w*|light|elapsed|created|updated)\b"
_ECLIPTIC, _EQUATOR = r"\b(ecl|ecliptic|eclipj2000)\b", r"\bequator(ial)?\b"
_ICRF = r"\b(icr[fs]\d?|gcr[fs]|eme ?2000)\b"
_OTHER_FRAMES = r"\b(of date|b1950|fk4|teme|itrf\w*|galactic|rotating)\b"
_CENTRES = {
    "Sun": r"\b(helio(centric)?|sun cent(e?red))\b",
    "the solar system barycentre": r"\b(barycentric|ssb|solar system barycent\w+)\b",
    "Earth": r"\b(geocentric|earth cent(e?red))\b",
}
FRAME_KEY = r"(?:ref(?:erence)?[ _]?)?(?:frame|plane)|axes|coordinate[ _]system"
CENTRE_KEY = r"cent(?:er|re)(?:[ _]body)?(?:[ _]name)?|central[ _]body|origin|location"
SCALE_KEY = r"time[ _]?(?:system|scale)|scale"


class Clock(NamedTuple):
    """A column that may hold the dates: what they count, and their scale if it is named."""

    place: int
    counting: str
    scale: str | None


def axis_of(heading: str) -> tuple[str, str] | None:
    """The component of the state that a heading names, and the words of its unit."""
    text = " ".join(re.sub(_DESCRIPTIVE, "", words(heading)).split())
    for prefix, pattern in ("v", _VELOCITY), ("", _POSITION):
        if found := re.fullmatch(rf"(?:{pattern})(?: (?P<unit>.*))?", text):
            unit = found["unit"] or ""
            # Such as x_s and x_sigma are uncertainties, and x_thrust is no position.
            if not re.search(r"^s\b|sig|err|unc|thrust|acc|dot", unit):
                return prefix + next(filter(None, found.groups())), unit
    return None


def unit_size(unit: str, axis: str, heading: str) -> float:
    """The size in SI of the unit of a position or a velocity."""
    found = re.fullmatch(_UNIT, words(unit))
    if not found or bool(found["time"]) != axis.startswith("v"):
        raise InputError(
            f"The unit of the column {heading!r} is unknown or does not fit it. Use m, km or au, "
            "and for a velocity per s or per d."
        )
    return _LENGTHS[found["length"]] / _TIMES[found["time"] or "s"]


def stated_units(preamble: str) -> dict[str, str]:
    """The units that a comment such as `Units: km, km/s` gives the components."""
    line = re.search(r"(?i)\bunits?\b.*", preamble)
    units = re.findall(r"\b(?:km|m|au)\b(?: ?/ ?\w+)?", line[0].lower() if line else "")
    lengths, speeds = ({each for each in units if ("/" in each) == fast} for fast in (False, True))
    if len(speeds) != 1 or len(lengths) > 1:
        return {}
    speed = speeds.pop()
    length = lengths.pop() if lengths else speed.partition("/")[0]
    return {axis: speed if axis.startswith("v") else length for axis in AXES}


def clocks(headings: list[str]) -> list[Clock]:
    """The columns that may hold dates, with those that count days or seconds first."""
    found: dict[int, Clock] = {}
    for count, pattern in _COUNTS.items():
        for place, text in enumerate(map(words, headings)):
            if re.search(pattern, text) and not re.search(_OTHER_TIMES, text):
                named = re.search(rf"\b(?:m?jd)?({_SCALE})\b", text)
                scale = TIME_SCALES[named[1].upper()] if named else None
                found.setdefault(place, Clock(place, count, scale))
    return list(found.values())


def labelled(label: str, text: str) -> str | None:
    """The value that comments give after a label, as in `frame: ICRF`."""
    found = re.findall(rf"(?i)(?<![\w-])(?:{label})[\"']? *[:=] *[\"']?([^,;{{}}\t\n\"']+)", text)
    values = {each.strip().upper(): each.strip() for each in found if each.strip()}
    if len(values) > 1:
        raise InputError(f"It declares both {' and '.join(values.values())}. Keep one.")
    return next(iter(values.values()), None)


def stated_frame(text: str) -> str | None:
    """The frame that a table's comments and headings name."""
    plain = words(text)
    ecliptic = re.search(_ECLIPTIC, plain)
    if other := re.search(_OTHER_FRAMES, plain) or (ecliptic and re.search(_EQUATOR, plain)):
        raise InputError(
            f"It speaks of {other[0]!r}, which leaves its axes in doubt. Name them with frame=."
        )
    if ecliptic:
        return ECLIPTIC  # The ecliptic is defined in ICRF, which may be named beside it.
    return EQUATOR if re.search(f"{_EQUATOR}|{_ICRF}", plain) else labelled(FRAME_KEY, text)


def stated_centre(text: str) -> str | None:
    """The centre that a table's comments and headings name."""
    if centre := labelled(CENTRE_KEY, text):
        return centre
    named = [name for name, pattern in _CENTRES.items() if re.search(pattern, words(text))]
    if len(named) > 1:
        raise InputError(f"It speaks of both {' and '.join(named)} as its centre. Pass centre=.")
    return named[0] if named else None
