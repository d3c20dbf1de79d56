"""One body of a list of orbits: the result of an SBDB query, or the MPC's JSON."""

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from typing import Any, TypeAlias

from thrustarc._shared.messages import concerning
from thrustarc._shared.text import number
from thrustarc.dynamics import Epoch
from thrustarc.ephemeris._elements import conic_from_elements, conic_from_perihelion
from thrustarc.ephemeris._ephemeris import Conic
from thrustarc.ephemeris.readers._entry import ENOUGH, Entry, Label, key, pick
from thrustarc.ephemeris.readers._mpc import perihelion_date
from thrustarc.ephemeris.readers._sbdb import ROUNDED
from thrustarc.errors import InputError
from thrustarc.units import au, deg, km

Record: TypeAlias = Mapping[str, Any]
"""One body's fields. Their names are in lower case, and their numbers are text."""

_FIELDS = {
    "e": ("e", "eccentricity"),
    "i": ("i", "inclination"),
    "om": ("om", "node", "ascending_node"),
    "w": ("w", "peri", "argperi", "argument_of_perihelion"),
    "a": ("a", "semimajor_axis"),
    "ma": ("ma", "m", "mean_anomaly"),
    "q": ("q", "perihelion_dist", "perihelion_distance"),
}
"""SBDB's name for each element, and the names in the MPC's catalogues and web services."""
_DATES = {
    "epoch": {"epoch_jd": "JD", "epoch": "JD", "epoch_mjd": "MJD", "epoch_cal": ""},
    "tp": {"tp": "JD", "perihelion_date_jd": "JD", "peri_time": "MJD", "tp_cal": ""},
}
ORBIT_FIELDS = {name for names in (_FIELDS | _DATES).values() for name in names}
_TITLES = ("full_name", "designation_and_name")
_NUMBERS = ("number", "permid")
_DESIGNATIONS = (
    *("pdes", "designation", "principal_desig", "unpacked_primary_provisional_designation"),
    *("spkid", "packed_designation", "provisional_packed_desig", "packed_permid", "id"),
)
_COMET_NAME = slice(80, 109)
"""The columns of the `one_line_format` that have a comet's name, which no field of its own has."""
_NEARLY_PARABOLIC = 0.9
"""Above this eccentricity, a rounded mean anomaly places a body worse than its perihelion does."""
_DISPLAY_DECIMALS = {"e": 4, "i": 2, "om": 2, "w": 2}
"""The decimals to which an SBDB query rounds, unless it is asked for full precision."""


def has_orbit(fields: Iterable[str]) -> bool:
    """Whether a list with these fields is meant as one of orbits."""
    names = set(fields)
    return bool(names & {"full_name", "pdes", "spkid"}) or all(
        names & {*_FIELDS[each]} for each in ("e", "i", "om", "w")
    )


def read_orbit_list(records: Iterable[Record], name: str | None) -> Entry:
    found = dict(islice(_matches(records, name), ENOUGH))
    if not found:
        wanted = "orbit" if name is None else f"{name!r}"
        raise InputError(f"It holds no {wanted}. Try the body's number or designation.")
    matches = list(found.values())
    label, record = matches[pick([label for label, _ in matches], name)]
    with concerning(label.name):
        mu, diameter = (_number(record, each) or 0.0 for each in ("gm", "diameter"))
        return Entry(label.name, _conic(record), mu * km**3, diameter * km / 2)


def _matches(
    records: Iterable[Record], name: str | None
) -> Iterator[tuple[str, tuple[Label, Record]]]:
    """The records that answer to `name`, each under its own text, so that a repeat counts once."""
    wanted = None if name is None else key(name)
    for record in records:
        label = _label(record)
        if wanted is None or wanted in label.aliases:
            yield repr(record), (label, record)


def _text(record: Record, *names: str) -> str:
    """The value of the first of these fields that has one."""
    values = (record.get(name) for name in names)
    return next((each.strip() for each in values if isinstance(each, str) and each.strip()), "")


def _number(record: Record, *names: str) -> float | None:
    with concerning(names[0]):
        return number(text) if (text := _text(record, *names)) else None


def _label(record: Record) -> Label:
    code = _text(record, *_NUMBERS).strip("()")
    if code.isdigit() and (kind := _text(record, "object_type").upper()) in ("P", "D", "I"):
        code += kind
    name = _text(record, "name") or str(record.get("one_line_format") or "")[_COMET_NAME].strip()
    designations = [_text(record, each).lstrip("0") for each in _DESIGNATIONS]
    designation = next(filter(None, designations), "")
    if code or designation.isdigit():
        code = code or designation
        title = f"{code}{' ' if code.isdigit() else '/'}{name}" if name else code
    else:
        title = f"{designation} ({name})" if designation and name else designation or name
    if not (title := _text(record, *_TITLES) or title):
        raise InputError("Its orbits have no names. Add the field full_name.")
    others = record.get("other_desigs")
    others = map(str, others) if isinstance(others, list) else ()
    return Label.of(title, code, name, *designations, *others)


def _conic(record: Record) -> Conic:
    if (equinox := _text(record, "equinox") or "J2000").upper() != "J2000":
        raise InputError(f"its equinox is {equinox!r}. Only J2000 can be used.")
    numbers = {name: _number(record, *fields) for name, fields in _FIELDS.items()}
    values = {name: value for name, value in numbers.items() if value is not None}
    if missing := [name for name in ("e", "i", "om", "w") if name not in values]:
        raise InputError(f"its orbit has no value for {', '.join(missing)}. Ask for those fields.")
    from_sbdb = "om" in record
    if from_sbdb and _is_rounded(record):
        raise InputError(ROUNDED)
    e, (i, node, argument) = values["e"], (values[name] * deg for name in ("i", "om", "w"))
    if "q" in values and "a" not in values and e != 1:
        values["a"] = values["q"] / (1 - e)
    scale = "TDB" if from_sbdb else "TT"
    passage = _perihelion(record, scale) if values.keys() & {"a", "q"} else None
    by_anomaly = {"a", "ma"} <= values.keys() and (e < _NEARLY_PARABOLIC or passage is None)
    if by_anomaly and (epoch := _date(record, "epoch", scale)):
        anomaly = values["ma"] % 360 if e < 1 else values["ma"]
        return conic_from_elements(epoch, values["a"] * au, e, i, node, argument, anomaly * deg)
    if passage is None:
        raise InputError(
            "its orbit needs a, ma and epoch, or q and tp, to place the body. Ask for those fields."
        )
    distance = values["q"] if "q" in values else abs(values["a"] * (1 - e))
    return conic_from_perihelion(passage, distance * au, e, i, node, argument)


def _is_rounded(record: Record) -> bool:
    # The orbits of ancient comets are parabolas of few digits at any precision.
    return _number(record, "e") != 1 and all(
        re.fullmatch(rf"\d*([.,]\d{{,{decimals}}})?", _text(record, name))
        for name, decimals in _DISPLAY_DECIMALS.items()
    )


def _perihelion(record: Record, scale: str) -> Epoch | None:
    parts = [_text(record, f"{each}_of_perihelion") for each in ("year", "month", "day")]
    return perihelion_date(*parts) if all(parts) else _date(record, "tp", scale)


def _date(record: Record, which: str, scale: str) -> Epoch | None:
    for name, count in _DATES[which].items():
        if text := _text(record, name):
            with concerning(name):
                if count and not re.match(r"\d{4}-", text):
                    return Epoch.of(f"{count} {number(text):.10f} {scale}")
                dashed = re.sub(r"^(\d{4})(\d\d)(\d\d)", r"\1-\2-\3", text)
                return Epoch.of(f"{dashed} {scale}")
    return None
