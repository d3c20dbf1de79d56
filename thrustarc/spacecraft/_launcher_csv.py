"""A launcher's table of mass against C3 or excess speed, in CSV."""

import re
import unicodedata
from collections.abc import Iterator
from itertools import islice, zip_longest
from typing import NamedTuple

from thrustarc._shared.messages import concerning
from thrustarc._shared.text import MB, PathLike, cells, existing_file, number, read_text
from thrustarc.errors import InputError
from thrustarc.units import km, tonne

MAX_SIZE = 1 * MB
"""A launcher's table is short, so a larger file is taken to be something else."""

_MAX_PREAMBLE = 200
"""The header must be among this many lines at the start of the file."""
_POUND = 0.45359237
"""The international pound, in kg."""
_UNITS = (
    ("c3", r"km ?2 ?s(ec)? ?-?2|km s 2", km**2),
    ("c3", r"m ?2 ?s(ec)? ?-?2|m s 2", 1.0),
    ("vinf", r"km ?(s|sec|ps)( ?-1)?", km),
    ("vinf", r"m ?(s|sec|ps)( ?-1)?", 1.0),
    ("masses", r"kgs?|kilograms?", 1.0),
    ("masses", r"t|tonnes?", tonne),
    ("masses", r"lb[sm]?|pounds?", _POUND),
)
_NAMES = {
    "c3": r"\bc ?3|energy",
    "vinf": r"\bv ?(inf|∞|hp?\b)|excess",
    "masses": r"mass|payload",
}
_GROUPED = r"[-+]?[1-9]\d{0,2}([., '\N{RIGHT SINGLE QUOTATION MARK}])\d{3}(?:\1\d{3})*"
_MULTIPLIER = r"(?<!\d)(10+|10\d|000)|1e\d|\bk|thousands?( of)?"
_QUOTED_CELL = r'(?m)(?:^|(?<=[;\t|,]))"(?:[^"]|"")*+"(?=[;\t|,]|$)'
_COMMENT = r"\s*#(?!N/A|[A-Z/0]+[!?])"
"""The start of a comment line. A spreadsheet's errors, such as #REF!, are not comments."""
_EXAMPLE = "as in 'C3 (km^2/s^2), Mass (kg)' or 'Vinf (km/s), Mass (kg)'"


class _Column(NamedTuple):
    place: int
    heading: str
    quantity: str
    scale: float


class _Header(NamedTuple):
    line: int
    delimiter: str
    headings: list[str]


def read_launcher(path: PathLike, column: str | None) -> dict[str, list[float]]:
    """The table's columns in SI, under the keys `masses` and either `c3` or `vinf`."""
    file = existing_file(path)
    with concerning(path):
        lines = _lines(read_text(file, MAX_SIZE))
        header = _header(lines)
        columns = _speed_column(header.headings), _mass_column(header.headings, column)
        rows = _rows(lines, header, columns)
        mark = _decimal_mark([text for row in rows.values() for text in row], header.delimiter)
        table: dict[str, list[float]] = {each.quantity: [] for each in columns}
        for count, row in rows.items():
            with concerning(f"line {count}"):
                for each, text in zip(columns, row, strict=True):
                    table[each.quantity].append(_number(text, mark) * each.scale)
        return table


def _lines(text: str) -> dict[int, str]:
    """The lines that are not blank, by line number. A quoted cell may run over several lines."""
    joined = re.sub(_QUOTED_CELL, lambda cell: cell[0].replace("\n", "\r"), text)
    lines, count = {}, 1
    for line in joined.split("\n"):
        if re.search(r"\w", line):
            lines[count] = line.replace("\r", " ")
        count += 1 + line.count("\r")
    return lines


def _header(lines: dict[int, str]) -> _Header:
    """The last line above the numbers that has both units, since a title may mention them too."""
    complete = partial = None
    above = ""
    for count, line in islice(lines.items(), _MAX_PREAMBLE):
        if complete and _is_row(line):
            break
        bare = line.lstrip("# ")
        for header in _readings(count, above, bare):
            quantities = {each.quantity for each in _with_units(header.headings)}
            if "masses" in quantities and len(quantities) > 1:
                complete = header
                break
            if not _is_row(line) and (partial is None or partial.line < count):
                partial = header
        above = bare
    if found := complete or partial:
        return found
    raise InputError(f"It has no header with C3 or the excess speed beside a mass, {_EXAMPLE}.")


def _readings(count: int, above: str, line: str) -> Iterator[_Header]:
    """The ways to take `line` as a header that names a speed: alone, or as the units of `above`."""
    for stack in ([line], [above, line]):
        for delimiter in ";\t|,":
            columns = zip_longest(*(cells(each, delimiter) for each in stack), fillvalue="")
            headings = [" ".join(parts).strip() for parts in columns]
            if len(headings) > 1 and any(_is_named(each, "c3", "vinf") for each in headings):
                yield _Header(count, delimiter, headings)


def _is_row(line: str) -> bool:
    """Whether two cells hold numbers, which a title with a year in it does not."""
    numeric = [
        re.fullmatch(r"[\s\"]*[-+]?[\d.][\d.' eE+-]*[\s\"]*", each)
        for each in re.split(r"[;\t|,]", line)
    ]
    return not line.startswith("#") and sum(map(bool, numeric)) >= 2


def _words(heading: str) -> str:
    """A heading in lower case, with superscripts lowered and punctuation turned to spaces."""
    text = unicodedata.normalize("NFKC", heading).casefold().replace("\N{MINUS SIGN}", "-")
    text = re.sub(r"\bper\b|[_/]|[^\w∞-]|-(?!\d)", " ", re.sub(r"\^|\*\*", "", text))
    return " ".join(text.split())


def _is_named(heading: str, *quantities: str) -> bool:
    return any(re.search(_NAMES[each], _words(heading)) for each in quantities)


def _with_units(headings: list[str]) -> list[_Column]:
    """The columns whose heading ends in a unit, with no multiplier such as `1000 kg` before it."""
    return [
        _Column(place, heading, quantity, scale)
        for place, heading in enumerate(headings)
        for quantity, unit, scale in _UNITS
        if re.search(rf"\b(?:{unit})$", _words(heading))
        and not re.search(rf"(?:{_MULTIPLIER}) (?:{unit})$", _words(heading))
    ]


def _speed_column(headings: list[str]) -> _Column:
    for quantity in ("c3", "vinf"):
        columns = [each for each in _with_units(headings) if each.quantity == quantity]
        if named := [each for each in columns if _is_named(each.heading, quantity)]:
            if len(named) > 1:
                raise InputError(f"{named[0].heading!r} and {named[1].heading!r} clash. Keep one.")
            return named[0]
    heading = next(each for each in headings if _is_named(each, "c3", "vinf"))
    raise InputError(f"The heading {heading!r} must end in a unit that fits it, {_EXAMPLE}.")


def _mass_column(headings: list[str], wanted: str | None) -> _Column:
    columns = [each for each in _with_units(headings) if each.quantity == "masses"]
    if not columns:
        raise InputError(f"No heading ends in a unit of mass (kg, t or lb), {_EXAMPLE}.")
    words = _words(str(wanted or ""))
    exact = [
        each for each in columns if words in (text := _words(each.heading), text.rpartition(" ")[0])
    ]
    found = (wanted and exact) or [each for each in columns if words in _words(each.heading)]
    if len(found) != 1:
        choices = ", ".join(repr(each.heading) for each in columns)
        raise InputError(f"Its columns of mass are {choices}. Pick one with column=.")
    return found[0]


def _rows(
    lines: dict[int, str], header: _Header, columns: tuple[_Column, _Column]
) -> dict[int, list[str]]:
    """The cells of the two columns, by line number."""
    rows, width = {}, len(header.headings)
    for count, line in lines.items():
        if count <= header.line or re.match(_COMMENT, line):
            continue
        row = cells(line, header.delimiter)
        if len(row) > width:
            raise InputError(
                f"line {count}: the row has {len(row)} cells under {width} headings. "
                "If its numbers contain commas, separate the cells with semicolons."
            )
        speed, mass = ((*row, *[""] * width)[each.place] for each in columns)
        # Where launchers share a table, one's column ends before another's.
        if mass or len(row) < 2 or width == 2:
            rows[count] = [speed, mass]
    return rows


def _decimal_mark(texts: list[str], delimiter: str) -> str | None:
    """The decimal mark that the numbers use, or None if they are ambiguous, as `2,370` is."""
    marks = set()
    for text in texts:
        if (found := re.findall(r"[.,]", text)) and not re.fullmatch(_GROUPED, text):
            marks.add(found[-1])
    if len(marks) > 1:
        raise InputError("Some numbers have a decimal point and others a comma. Use one mark.")
    if not marks and delimiter == "," and not any("," in text for text in texts):
        return "."
    return marks.pop() if marks else None


def _number(text: str, mark: str | None) -> float:
    grouped = re.match(rf"{_GROUPED}(?!\d)", text)
    if grouped and mark is None and grouped[1] in ".,":
        raise InputError(
            f"{text!r} may have a decimal mark or a thousands separator. "
            "Write the numbers without separators, and with other than three decimals."
        )
    if grouped and grouped[1] != mark:
        text = text.replace(grouped[1], "")
    return number(text)
