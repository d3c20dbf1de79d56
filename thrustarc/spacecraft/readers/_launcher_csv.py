"""A launcher's table of mass against C3 or excess speed, in CSV."""

import re
from collections.abc import Mapping, Sequence

from thrustarc.errors import InputError
from thrustarc.spacecraft.readers._header import (
    DELIMITERS,
    Column,
    Header,
    Vocabulary,
    find_header,
    is_row,
    split,
    words,
)
from thrustarc.spacecraft.readers._rows import is_comment, read_rows
from thrustarc.units import km, tonne

_POUND = 0.45359237
"""The international pound, in kg."""
_TERMS = Vocabulary(
    units=(
        ("c3", r"km ?2 ?s(ec)? ?-?2|km s 2", km**2),
        ("c3", r"m ?2 ?s(ec)? ?-?2|m s 2", 1.0),
        ("vinf", r"km ?(s|sec|ps)( ?-1)?", km),
        ("vinf", r"m ?(s|sec|ps)( ?-1)?", 1.0),
        ("masses", r"kgs?|kilograms?", 1.0),
        ("masses", r"t|tonnes?", tonne),
        ("masses", r"lb[sm]?|pounds?", _POUND),
    ),
    names={"c3": r"\bc ?3|energy", "vinf": r"\bv ?(inf|∞|hp?\b)|excess"},
)
_SPEEDS = "c3", "vinf"
_EXAMPLE = "as in 'C3 (km^2/s^2), Mass (kg)' or 'Vinf (km/s), Mass (kg)'"
_UNITS_EXAMPLE = 'units=("km^2/s^2", "kg")'
_OR_UNITS = f"Or give Launcher.from_file the unit of each column, as in {_UNITS_EXAMPLE}."


def launcher_table(
    lines: Mapping[int, str], name: str | None, units: Sequence[str] | None, keyword: str
) -> dict[str, list[float]]:
    """The table's columns in SI, under the keys `masses` and either `c3` or `vinf`.

    `name` picks a column of mass, and `keyword` is what the caller's user knows it by.
    """
    header = find_header(lines, _names_a_speed, _is_complete)
    if units is not None:
        header = _header_with(units, lines, header)
    if header is None:
        raise InputError(
            f"It has no header with C3 or the excess speed beside a mass, {_EXAMPLE}. {_OR_UNITS}"
        )
    speed, mass = _speed_column(header.headings), _mass_column(header.headings, name, keyword)

    def has_mass(row: list[str]) -> bool:
        """Where launchers share a table, one's column ends before another's."""
        return any(row[mass.place :][:1]) or len(row) < 2 or len(header.headings) == 2

    rows = read_rows(lines, header, (speed, mass), has_mass).values()
    return {speed.quantity: [row[0] for row in rows], "masses": [row[1] for row in rows]}


def has_header(lines: Mapping[int, str]) -> bool:
    """Whether the lines have a launcher's headings, with their units."""
    header = find_header(lines, _names_a_speed, _is_complete)
    return header is not None and _is_complete(header.headings)


def _names_a_speed(headings: list[str]) -> bool:
    return any(_TERMS.is_named(each, *_SPEEDS) for each in headings)


def _is_complete(headings: list[str]) -> bool:
    return bool(_TERMS.columns(headings, "masses") and _TERMS.columns(headings, *_SPEEDS))


def _header_with(units: Sequence[str], lines: Mapping[int, str], own: Header | None) -> Header:
    """The header that a user's units make, with the file's `own` headings if it has any."""
    units = re.split(r"[,;]", units) if isinstance(units, str) else units
    if not isinstance(units, Sequence) or not all(isinstance(each, str) for each in units):
        raise InputError(f"units= takes a text for each column, as in {_UNITS_EXAMPLE}.")
    given = {each.place: each for each in _TERMS.columns(units, "masses", *_SPEEDS)}
    if strange := [each for k, each in enumerate(units) if each.strip() and k not in given]:
        raise InputError(
            f"{strange[0]!r} in units= is none of km^2/s^2, m^2/s^2, km/s, m/s, kg, t and lb. "
            "For a column that is not needed, give ''."
        )
    if not _is_complete(list(units)):
        raise InputError(f"units= needs a C3 or a speed, and a mass, as in {_UNITS_EXAMPLE}.")
    header = own or _blank_header(lines, len(units))
    if len(header.headings) != len(units):
        raise InputError(f"It has {len(header.headings)} columns, but units= has {len(units)}.")
    headings = []
    for place, heading in enumerate(header.headings):
        if not (column := given.get(place)):
            headings.append("")
            continue
        stated = _TERMS.columns([heading], "masses", *_SPEEDS)
        named = [each for each in _SPEEDS if _TERMS.is_named(heading, each)]
        if any(c[2:] != column[2:] for c in stated) or (named and column.quantity not in named):
            raise InputError(f"The heading {heading!r} contradicts {column.heading!r} in units=.")
        name = column.quantity if column.quantity in _SPEEDS else heading
        headings.append(f"{name} ({column.heading.strip()})")
    return header._replace(headings=headings)


def _blank_header(lines: Mapping[int, str], width: int) -> Header:
    """One that stands just above the first row, and calls the columns by their numbers."""
    for count, line in lines.items():
        if not is_comment(line) and (
            is_row(line) or re.match(r"[\s\"]*[-+]?[\d.]+\"?[;\t|,]", line)
        ):
            delimiter = next(each for each in DELIMITERS if each in line.strip())
            if (found := len(split(line, delimiter))) != width:
                raise InputError(f"line {count} has {found} cells, but units= has {width}.")
            return Header(count - 1, delimiter, [f"column {k + 1}" for k in range(width)])
    raise InputError("It has no row of numbers.")


def _speed_column(headings: list[str]) -> Column:
    for quantity in _SPEEDS:
        if named := _TERMS.named(headings, quantity):
            if len(named) > 1:
                raise InputError(f"{named[0].heading!r} and {named[1].heading!r} clash. Keep one.")
            return named[0]
    heading = next(each for each in headings if _TERMS.is_named(each, *_SPEEDS))
    raise InputError(
        f"The heading {heading!r} must end in a unit that fits it, {_EXAMPLE}. {_OR_UNITS}"
    )


def _mass_column(headings: list[str], wanted: str | None, keyword: str) -> Column:
    columns = _TERMS.columns(headings, "masses")
    if not columns:
        raise InputError(
            f"No heading ends in a unit of mass (kg, t or lb), {_EXAMPLE}. {_OR_UNITS}"
        )
    name = words(str(wanted or ""))
    exact = [
        each for each in columns if name in (text := words(each.heading), text.rpartition(" ")[0])
    ]
    found = (wanted and exact) or [each for each in columns if name in words(each.heading)]
    if len(found) != 1:
        choices = ", ".join(repr(each.heading) for each in columns)
        raise InputError(f"Its columns of mass are {choices}. Pick one with {keyword}=.")
    return found[0]
