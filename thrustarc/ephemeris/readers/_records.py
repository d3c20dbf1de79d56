"""The records of a list of orbits, from JSON or CSV.

A catalogue is sifted as text for the name wanted, since parsing all of it would take minutes.
"""

import json
import re
from collections.abc import Iterable, Iterator
from typing import Any

from thrustarc.ephemeris.readers._entry import folded, key, telltale
from thrustarc.ephemeris.readers._orbit_list import ORBIT_FIELDS, Record, has_orbit
from thrustarc.ephemeris.readers._sheet import Header, find_header, words
from thrustarc.errors import InputError

_LONGEST_RECORD = 1_000_000
"""Text of this length without the end of a record is no list of orbits."""


def parse_json(text: str) -> Any:
    """The values of JSON, with keys in lower case and numbers as text, which keeps their digits."""
    try:
        return json.loads(
            text, object_pairs_hook=_lower_keys, parse_float=str, parse_int=str, parse_constant=str
        )
    except (json.JSONDecodeError, RecursionError) as error:
        raise InputError(f"Its JSON is damaged: {error}. Download it again.") from None


def document_records(document: Any, name: str | None) -> Iterator[Record]:
    """The orbits in parsed JSON: the rows of an SBDB query, or the MPC's records."""
    match document:
        case {"fields": list(fields), "data": list(rows)}:
            names = [_field(str(each)) for each in fields]
            needle = telltale(name) if name else ""
            for row in rows:
                if not isinstance(row, list) or len(row) != len(names):
                    raise InputError("A row of its data does not fit its fields. Ask SBDB again.")
                if _mentions(folded(" ".join(map(str, row))), needle):
                    yield dict(zip(names, row, strict=True))
        case {"com": dict(cometary), "designation_data": dict(designations)}:
            yield designations | _mpc_orb(cometary, document)
        case {"mpc_orb": list(items)} | [*items]:
            for each in items:
                yield from document_records(each, name)
        case dict() if has_orbit(document):
            yield document


def is_list(document: Any) -> bool:
    """Whether parsed JSON is a list of orbits, or one of its records."""
    if not isinstance(document, dict):
        return True
    return bool(document.keys() & {"fields", "com", "mpc_orb"}) or has_orbit(document)


def is_flat_list(start: str) -> bool:
    """Whether JSON starts as the MPC's catalogues do: a list of records with none inside them."""
    return bool(re.match(r"\s*\[\s*\{[^{}]*\}\s*[,\]]", start))


def flat_records(blocks: Iterable[str], name: str | None) -> Iterator[Record]:
    """Those records of such a list that may answer to `name`."""
    rest = ""
    for block in blocks:
        text, brace, rest = (rest + block).rpartition("}")
        if len(rest) > _LONGEST_RECORD:
            break
        for record in _sifted(text + brace, name):
            yield parse_json(record)
    if rest.strip() != "]":
        raise InputError("Its JSON is damaged or cut short. Download it again.")


def list_header(start: str) -> Header | None:
    """The headings of a list of orbits in CSV, if the start of a file has them."""
    return find_header(start, lambda cells: len(cells) > 1 and has_orbit(map(_field, cells)))


def csv_records(blocks: Iterable[str], header: Header, name: str | None) -> Iterator[Record]:
    """Those rows under `header` that may answer to `name`."""
    names = [_field(each) for each in header.headings]
    if twice := {each for each in names if each in ORBIT_FIELDS and names.count(each) > 1}:
        raise InputError(f"It has two columns {min(twice)!r}. Keep one.")
    for _, row in header.rows(_lines(blocks, telltale(name) if name else "")):
        if sum(map(bool, row)) > 1:  # A note at the foot has one cell.
            yield dict(zip(names, row, strict=True))


def _lines(blocks: Iterable[str], needle: str) -> Iterator[tuple[int, str]]:
    """The numbered lines that hold `needle`."""
    first = 1
    for block in blocks:
        if needle in (text := folded(block)):
            pairs = zip(block.split("\n"), text.split("\n"), strict=True)
            for count, (line, plain) in enumerate(pairs, start=first):
                if _mentions(plain, needle):
                    yield count, line
        first += block.count("\n")


def _sifted(text: str, name: str | None) -> Iterator[str]:
    """The texts of the flat records that may answer to `name`."""
    needle, plain = telltale(name) if name else "", folded(text)
    if name and key(name).isdigit() and '"principal_desig"' in plain:
        needle = f"({needle})"  # These catalogues write a number so, and are full of other digits.
    # An escape may hide a letter of the name.
    if needle in plain or "\\u" in text:
        for record, searched in zip(text.split("}"), plain.split("}"), strict=False):
            if record.strip() and (_mentions(searched, needle) or "\\u" in record):
                yield record.strip().lstrip("[,") + "}"


def _mentions(text: str, needle: str) -> bool:
    """Whether text holds the whole of a number, or a word that ends so."""
    if not needle or needle not in text:
        return not needle
    if needle.isdigit():
        return bool(re.search(rf"(?<![\d.])0*{needle}(?![\d.])", text))
    return bool(re.search(rf"{re.escape(needle)}(?![^\W_])", text))


def _mpc_orb(cometary: dict[str, Any], document: dict[str, Any]) -> dict[str, Any]:
    """The cometary elements of the MPC's format `mpc_orb`."""
    system = document.get("system_data")
    plane = system.get("refsys") if isinstance(system, dict) else None
    if str(plane).lower() != "ecliptic":
        raise InputError(f"Its elements are referred to {plane!r}. Only the ecliptic can be used.")
    match cometary:
        case {"coefficient_names": list(names), "coefficient_values": list(values)}:
            return {str(name).lower(): value for name, value in zip(names, values, strict=False)}
    return {}


def _field(heading: str) -> str:
    return words(heading).replace(" ", "_")


def _lower_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for name, value in pairs:
        if fields.setdefault(name.strip().lower(), value) != value:
            raise InputError(f"Its JSON gives {name!r} two values. Keep one.")
    return fields
