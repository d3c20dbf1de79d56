"""The header of a table in CSV: where it is, and the quantity and unit of each column."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import islice, zip_longest
from typing import NamedTuple

from thrustarc._shared.text import cells

DELIMITERS = ";\t|, "
"""In the order in which they are tried. A comma may be a decimal mark, and a space part a name."""
MAX_PREAMBLE = 200
"""The header must be among this many lines at the start of the file."""
_MOST_TRIED = 20_000
"""So many characters at most are tried as headings, since each is split in ten ways."""
_MULTIPLIER = r"(?<!\d)(10+|10\d|000)|1e\d|1[e0] ?-\d|\bk|thousands?( of)?"
_NUMERIC = r"[\s\"]*[-+]?[\d.][\d.' eE+-]*[\s\"]*"


class Column(NamedTuple):
    """Its numbers times `scale` are the `quantity` in SI."""

    place: int
    heading: str
    quantity: str
    scale: float


class Header(NamedTuple):
    """The rows follow the line of this number."""

    line: int
    delimiter: str
    headings: list[str]


class Vocabulary(NamedTuple):
    """The patterns, in `words`, by which one kind of table heads its columns."""

    units: Sequence[tuple[str, str, float]]
    """A quantity, one of its units, and that unit's size. The first that fits a heading counts."""
    names: Mapping[str, str]

    def is_named(self, heading: str, *quantities: str) -> bool:
        """Whether a heading names any of these quantities."""
        return any(re.search(self.names[each], words(heading)) for each in quantities)

    def columns(self, headings: Sequence[str], *quantities: str) -> list[Column]:
        """Those whose heading ends in a unit, with no multiplier such as `1000 kg` before it."""
        found = []
        for place, heading in enumerate(headings):
            text = words(heading)
            for quantity, unit, scale in self.units:
                if re.search(rf"\b(?:{unit})$", text):
                    if not re.search(rf"(?:{_MULTIPLIER}) (?:{unit})$", text):
                        found.append(Column(place, heading, quantity, scale))
                    break
        return [each for each in found if each.quantity in quantities]

    def named(self, headings: Sequence[str], quantity: str) -> list[Column]:
        """The columns whose heading has both the quantity's name and one of its units."""
        return [c for c in self.columns(headings, quantity) if self.is_named(c.heading, quantity)]


@lru_cache(maxsize=1024)
def words(heading: str) -> str:
    """A heading in lower case, with superscripts lowered and punctuation turned to spaces."""
    text = re.sub(r"(?<![A-Za-z])mW\b", "milliwatt", unicodedata.normalize("NFKC", heading))
    text = text.casefold().replace("\N{MINUS SIGN}", "-")
    text = re.sub(r"\bper\b|[_/]|[^\w∞-]|-(?!\d)", " ", re.sub(r"\^|\*\*", "", text))
    return " ".join(text.split())


def split(line: str, delimiter: str) -> list[str]:
    """The cells of a line. A space stands for any run of blanks."""
    return line.split() if delimiter == " " else cells(line, delimiter)


def find_header(
    lines: Mapping[int, str],
    is_likely: Callable[[list[str]], bool],
    is_complete: Callable[[list[str]], bool],
) -> Header | None:
    """The last complete header above the numbers, since a title may mention the units too.

    Failing that it is the last likely one, by which a message can say what is missing.
    """
    complete = partial = None
    above, tried = "", 0
    for count, line in islice(lines.items(), MAX_PREAMBLE):
        if (complete and is_row(line)) or tried > _MOST_TRIED:
            break
        bare = line.lstrip("# ")
        likely = is_likely([above, bare])
        tried += likely * len(above + bare)
        for header in _readings(count, above, bare) if likely else ():
            if len(header.headings) < 2 or not is_likely(header.headings):
                continue
            # Any sentence splits at its spaces, so such a reading yields to every other.
            spaced = header.delimiter == " "
            if is_complete(header.headings):
                complete = complete if spaced and complete and complete.delimiter != " " else header
                break
            if not (spaced or is_row(line)) and (partial is None or partial.line < count):
                partial = header
        above = bare
    return complete or partial


def _readings(count: int, above: str, line: str) -> Iterator[Header]:
    """The ways to take `line` as a header: alone, or as the units of the line `above`."""
    for stack in ([line], [above, line]):
        for delimiter in DELIMITERS:
            rows = [_spaced(each) if delimiter == " " else cells(each, delimiter) for each in stack]
            if delimiter != " " or not re.search(r"[;\t|,]", line):
                columns = zip_longest(*rows, fillvalue="")
                yield Header(count, delimiter, [" ".join(parts).strip() for parts in columns])


def _spaced(line: str) -> list[str]:
    """Headings that are set apart by several spaces, or by one after a bracket or between words."""
    parts = re.split(r"\s{2,}(?![\s(\[])|(?<=[)\]])\s+", line.strip())
    return parts if len(parts) > 1 or re.search(r"[(\[]", line) else line.split()


def is_row(line: str) -> bool:
    """Whether two cells hold numbers, which a title with a year in it does not."""
    parts = re.split(r"[;\t|,]", line)
    numeric = [bool(re.fullmatch(_NUMERIC, each)) for each in parts]
    if len(parts) == 1:
        numeric = [bool(re.fullmatch(_NUMERIC, each)) for each in line.split()]
        return sum(numeric) >= 2 and all(numeric[1:])
    return not line.startswith("#") and sum(numeric) >= 2
