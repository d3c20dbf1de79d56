"""A delimited table under a line of headings, as CSV and astropy's ECSV hold one."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from thrustarc._shared.text import cells
from thrustarc.errors import InputError

_MAX_PREAMBLE = 500
"""The headings must be among this many lines at the start. ECSV has a few for each column."""
_LONGEST_HEADER = 10_000
"""A longer line is no row of headings: those of all SBDB's fields take 500 characters."""
_COMMENT = re.compile(r'[ "]*#(?!N/A|[A-Z/0]+[!?])')
"""The start of a comment line. A spreadsheet's errors, such as #REF!, are cells."""


class Header(NamedTuple):
    """The headings of a table, the number of their line, and the text above them."""

    line: int
    delimiter: str
    headings: list[str]
    preamble: str

    def rows(self, lines: Iterable[tuple[int, str]]) -> Iterator[tuple[int, list[str]]]:
        """The cells of each numbered line below the headings, but for comments and blank lines."""
        width = len(self.headings)
        for count, line in lines:
            if count <= self.line or _COMMENT.match(line):
                continue
            if not (row := _split(line, self.delimiter)) or row == self.headings:
                continue
            if len(row) > width:
                raise InputError(
                    f"line {count}: the row has {len(row)} cells under {width} headings. "
                    "Put quotes around a cell that holds the separator."
                )
            yield count, row + [""] * (width - len(row))


def find_header(start: str, fits: Callable[[list[str]], bool]) -> Header | None:
    """The last line above the numbers whose cells, by some delimiter, are headings that fit."""
    lines, found = start.split("\n", _MAX_PREAMBLE)[:_MAX_PREAMBLE], None
    for index, line in enumerate(lines):
        if len(line) > _LONGEST_HEADER:
            continue
        for delimiter in ";\t|, ":
            bare = line.lstrip("#% ")
            # Between blanks, a unit in brackets belongs to the heading before it.
            bare = re.sub(r"\s+(?=[(\[])", "", bare) if delimiter == " " else bare
            if fits(headings := _split(bare, delimiter)):
                found = Header(index + 1, delimiter, headings, "\n".join(lines[:index]))
                break
        # A comment may list the columns above the true headings.
        if found and not line.startswith(("#", "%")):
            break
    return found


def words(heading: str) -> str:
    """A heading in lower case, with superscripts lowered and only spaces between its words."""
    text = unicodedata.normalize("NFKC", heading).casefold()
    return " ".join(re.findall(r"[^\W_]+", text))


def ecsv_units(preamble: str) -> dict[str, str]:
    """The unit of each column that has one, from the YAML at the top of an ECSV file."""
    units = {}
    columns = re.split(r"(?im)^# ?meta:", preamble)[0]
    for entry in re.split(r"(?m)^#\s*- ", columns):
        name, unit = (re.search(rf"(?i)\b{key}: *([^,}}\n]+)", entry) for key in ("name", "unit"))
        if name and unit:
            units[name[1].strip("'\" ")] = unit[1].strip("'\" ")
    return units


def _split(line: str, delimiter: str) -> list[str]:
    return cells(line.strip().replace("\t", " ") if delimiter == " " else line, delimiter)
