"""A body from a CCSDS Orbit Ephemeris Message (502.0-B), versions 1 to 3."""

import numpy as np

from thrustarc._shared.messages import concerning
from thrustarc._shared.symbolic import Array
from thrustarc.dynamics import TIME_SCALES, parse_date
from thrustarc.ephemeris._ephemeris import Ephemeris
from thrustarc.ephemeris._segments import SEAM, TableSegment
from thrustarc.ephemeris._tabulation import joined, ordered_rows, table_of, tabulated
from thrustarc.ephemeris.readers._axes import frame_named, in_ecliptic
from thrustarc.ephemeris.readers._centres import centre_caveats, centre_code, centre_states
from thrustarc.ephemeris.readers._columns import dates_of, numbers_of
from thrustarc.ephemeris.readers._entry import Entry, Label, key, pick
from thrustarc.ephemeris.readers._oem_syntax import OemSegment, oem_segments
from thrustarc.ephemeris.readers._request import Request
from thrustarc.errors import InputError
from thrustarc.units import km


def read_oem(text: str, request: Request) -> Entry:
    objects: dict[str, list[OemSegment]] = {}
    for segment in oem_segments(text):
        objects.setdefault(key(_title(segment)), []).append(segment)
    if not objects:
        raise InputError("The OEM has no segment of metadata and states.")
    labels = [
        Label.of(_title(first), first.metadata.get("OBJECT_ID", ""))
        for first, *_ in objects.values()
    ]
    chosen = pick(labels, request.name)
    segments = list(objects.values())[chosen]
    ephemeris = _ephemeris(segments, request)
    centres = {centre_code(each.field("CENTER_NAME")) for each in segments}
    caveats = tuple(text for code in centres for text in centre_caveats(code, request.planets))
    return Entry(labels[chosen].name, ephemeris, caveats=caveats)


def _title(segment: OemSegment) -> str:
    return segment.metadata.get("OBJECT_NAME") or segment.metadata.get("OBJECT_ID") or "UNKNOWN"


def _ephemeris(segments: list[OemSegment], request: Request) -> Ephemeris:
    tables = []
    for segment in segments:
        with concerning(segment.place):
            seconds, states = _heliocentric(segment, request)
            if len(seconds) > 1:
                start = max(seconds[0], _date(segment, "USEABLE_START_TIME", seconds[0]))
                end = min(seconds[-1], _date(segment, "USEABLE_STOP_TIME", seconds[-1]))
                table = table_of(seconds, states, request.tolerance)
                tables.append(TableSegment(float(start), float(end), table))
    if not tables and len(segments) > 1:
        raise InputError("Each of its segments has one state, so none can be interpolated.")
    return joined(tables) if tables else tabulated(seconds, states, request.tolerance)


def _heliocentric(segment: OemSegment, request: Request) -> tuple[Array, Array]:
    """A segment's times, and its states about the Sun in the ecliptic."""
    centre, frame = segment.field("CENTER_NAME"), frame_named(segment.field("REF_FRAME"))
    scale = _scale(segment)
    if not segment.rows:
        raise InputError("it has no states. The file may be cut short.")
    dates, *columns = zip(*segment.rows, strict=True)
    seconds = dates_of([*map(_date_text, dates)], scale, segment.places)
    _check_complete(segment, seconds)
    states = km * np.column_stack([numbers_of(each, segment.places) for each in columns])
    fixed = _date(segment, "REF_FRAME_EPOCH", np.nan)
    states = in_ecliptic(states, frame, seconds if np.isnan(fixed) else np.array([fixed]))
    origin = centre_states(centre_code(centre), centre, seconds, request.planets)
    return ordered_rows(seconds, states + origin)


def _check_complete(segment: OemSegment, seconds: Array) -> None:
    """Refuse a lone state that should have had others, which would pass for a conic."""
    if len(seconds) == 1 and _date(segment, "STOP_TIME", seconds[0]) > seconds[0] + SEAM:
        raise InputError("it has one state, long before its STOP_TIME. The file is cut short.")


def _scale(segment: OemSegment) -> str:
    name = segment.field("TIME_SYSTEM").upper()
    if name not in TIME_SCALES:
        raise InputError(
            f"its TIME_SYSTEM, {name}, cannot be converted without more than the file holds. "
            "Give its dates in UTC, TAI, GPS, TT, TDB, TCB or TCG."
        )
    return TIME_SCALES[name]


def _date(segment: OemSegment, keyword: str, default: float) -> float:
    if not (text := segment.metadata.get(keyword)):
        return default
    with concerning(keyword):
        return parse_date(_date_text(text), _scale(segment))


def _date_text(text: str) -> str:
    """A date without the closing Z, which names no zone here. Version 1 allows Julian dates."""
    return text.upper().removesuffix("Z") if "-" in text else f"JD {text}"
