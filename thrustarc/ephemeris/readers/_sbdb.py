"""One body's record from the API of JPL's Small-Body Database, in JSON."""

from collections.abc import Mapping
from typing import Any

from thrustarc._shared.messages import concerning
from thrustarc._shared.text import number, significant_digits
from thrustarc.dynamics import Epoch
from thrustarc.ephemeris._elements import conic_from_elements, conic_from_perihelion
from thrustarc.ephemeris._ephemeris import Conic
from thrustarc.ephemeris.readers._entry import Entry, Label, pick
from thrustarc.errors import InputError
from thrustarc.units import au, deg, km

_ELEMENTS = {
    "e": {"": 1.0},
    **{name: {"au": au, "km": km} for name in ("a", "q")},
    **{name: {"deg": deg} for name in ("i", "om", "w", "ma")},
    "tp": {"tdb": 1.0, "jed": 1.0},
}
_PHYSICAL = {"gm": {"km^3/s^2": km**3}, "diameter": {"km": km}}
"""The physical parameters are read apart from the elements, because some names clash.

Among them `I` is the thermal inertia, and not the inclination.
"""
_ROUNDED_DIGITS = 4
"""Elements with no more digits than this were fetched without SBDB's full precision."""
ROUNDED = (
    "Its elements are rounded to a few digits, which misplaces the body by up to millions of km. "
    "Ask SBDB again with full-prec=true."
)
_Units = Mapping[str, Mapping[str, float]]


def read_sbdb(document: dict[str, Any], name: str | None) -> Entry:
    """The body of an SBDB `document`, which has its keys in lower case and its numbers as text."""
    match document:
        case {"object": {"fullname": str(title)} as body, "orbit": {"elements": list()} as orbit}:
            label = Label.of(title, *(str(body.get(code) or "") for code in ("des", "spkid")))
            pick([label], name)
            size = _values(document.get("phys_par"), _PHYSICAL)
            return Entry(label.name, _conic(orbit), size.get("gm", 0), size.get("diameter", 0) / 2)
        case {"list": list()}:
            raise InputError("It lists bodies that match a search. Look up one of them in SBDB.")
        case {"message": message} | {"error": message}:
            raise InputError(f"It holds JPL's refusal, not an orbit: {str(message)[:200]}")
    raise InputError(
        "It is JSON, but lacks the object.fullname and orbit.elements of an SBDB lookup, the "
        "fields and data of a query, and the orbits of the MPC."
    )


def _conic(orbit: dict[str, Any]) -> Conic:
    if str(orbit.get("equinox")).strip().upper() != "J2000":
        raise InputError(f"Its equinox is {orbit.get('equinox')!r}. Only J2000 can be used.")
    values = _values(orbit["elements"], _ELEMENTS)
    by_perihelion = {"q", "tp"} <= values.keys()
    needed = ["e", "i", "om", "w", *([] if by_perihelion else ["a", "ma"])]
    if missing := [name for name in needed if name not in values]:
        raise InputError(f"Its orbit has no value for {', '.join(missing)}. Download it again.")
    texts = [text for name, text, _ in _items(orbit["elements"], _ELEMENTS) if name in needed]
    if max(map(significant_digits, texts)) <= _ROUNDED_DIGITS:
        raise InputError(ROUNDED)
    e, i, node, argument = (values[name] for name in needed[:4])
    if by_perihelion:
        passage = Epoch.of(f"JD {values['tp']:.9f} TDB")
        return conic_from_perihelion(passage, values["q"], e, i, node, argument)
    epoch = f"JD {orbit.get('epoch')} TDB"
    return conic_from_elements(epoch, values["a"], e, i, node, argument, values["ma"])


def _values(records: Any, units: _Units) -> dict[str, float]:
    """The known quantities that have a value, in SI."""
    values: dict[str, float] = {}
    for name, text, unit in _items(records, units):
        with concerning(name):
            if unit not in units[name]:
                raise InputError(f"its unit, {unit!r}, is not SBDB's. Download the file again.")
            value = number(text) * units[name][unit]
            if values.setdefault(name, value) != value:
                raise InputError("it has two values. Keep one.")
    return values


def _items(records: Any, units: _Units) -> list[tuple[str, str, str]]:
    """Name, value and unit of each known quantity in a list of records."""
    items = [
        [str(record.get(field) or "").strip().lower() for field in ("name", "value", "units")]
        for record in (records if isinstance(records, list) else [])
        if isinstance(record, dict)
    ]
    return [(name, text, unit) for name, text, unit in items if name in units and text]
