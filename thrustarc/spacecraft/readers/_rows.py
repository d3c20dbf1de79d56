"""The lines of a table in CSV, and the numbers in its rows."""

import re
from collections.abc import Callable, Mapping, Sequence

from thrustarc._shared.messages import concerning
from thrustarc._shared.text import MB, PathLike, existing_file, number, read_text
from thrustarc.errors import InputError
from thrustarc.spacecraft.readers._header import Column, Header, split

MAX_SIZE = 1 * MB
"""A table of hardware is short, so a larger file is taken to be something else."""
_MOST_LINES = 50_000
"""Rows of twenty characters fill the largest file before they reach this count."""
_LONGEST_LINE = 5000
"""Characters. A row for fifty launchers has a tenth of this."""

_GROUPED = r"[-+]?[1-9]\d{0,2}([., '\N{RIGHT SINGLE QUOTATION MARK}])\d{3}(?:\1\d{3})*"
_QUOTED_CELL = r'(?m)(?:^|(?<=[;\t|,]))"(?:[^"]|"")*+"(?=[;\t|,]|$)'
_COMMENT = r"\s*\"?#(?!N/A|[A-Z/0]+[!?])"
"""The start of a comment line. A spreadsheet's errors, such as #REF!, are not comments."""
_LABEL = (
    r"(?i)\W*(?:[^\W\d][\w .]*:|(?:source|note|reference|credit|copyright|retrieved|accessed)s?\b)"
)
"""The start of a note that may have a year among its words, as in "Source: the guide, 2024"."""
_SUMMARY = r"(?i)\W*(?:totals?|sum|mean|average)\b"
"""The start of a row that a spreadsheet has worked out from the others."""


def read_lines(path: PathLike) -> dict[int, str]:
    """The lines that are not blank, by line number. A quoted cell may run over several lines."""
    file = existing_file(path)
    with concerning(path):
        text = read_text(file, MAX_SIZE)
        if len(re.findall(r"(?m)^.*\w", text)) > _MOST_LINES:
            raise InputError(f"It is over the limit of {_MOST_LINES:,} lines for a table.")
        joined = re.sub(_QUOTED_CELL, lambda cell: cell[0].replace("\n", "\r"), text)
        lines, count = {}, 1
        for line in joined.split("\n"):
            if len(line := line.rstrip(" ")) > _LONGEST_LINE and not is_comment(line):
                line = _trimmed(count, line)
            if re.search(r"\w", line):
                lines[count] = line[:_LONGEST_LINE].replace("\r", " ")
            count += 1 + line.count("\r")
        return lines


def _trimmed(count: int, line: str) -> str:
    """A long line without the empty cells that a spreadsheet may have saved at its end."""
    if len(line := line.rstrip(";\t|, ")) > _LONGEST_LINE:
        raise InputError(f"line {count} has over {_LONGEST_LINE} characters, which no table has.")
    return line


def is_comment(line: str) -> bool:
    """Whether a line starts with a hash sign."""
    return bool(re.match(_COMMENT, line))


def read_rows(
    lines: Mapping[int, str],
    header: Header,
    columns: Sequence[Column],
    is_wanted: Callable[[list[str]], bool] = lambda row: True,
) -> dict[int, list[float]]:
    """The values of the columns in SI, by line number. `is_wanted` is asked of each row's cells."""
    body = {n: line for n, line in lines.items() if n > header.line and not is_comment(line)}
    while body and _is_note(next(reversed(body.values())), header, columns):
        body.popitem()
    rows, width = {}, len(header.headings)
    for count, line in body.items():
        row = split(line, header.delimiter)
        # With spaces between them, nothing shows which cell is the empty one.
        if len(row) > width or (header.delimiter == " " and len(row) < width):
            raise InputError(
                f"line {count}: the row has {len(row)} cells under {width} headings. "
                "If its cells contain commas or spaces, separate them with semicolons."
            )
        if is_wanted(row):
            rows[count] = _chosen(row, columns)
    mark = _decimal_mark([text for row in rows.values() for text in row], header.delimiter)
    values = {}
    for count, row in rows.items():
        with concerning(f"line {count}"):
            values[count] = [_value(*pair, mark) for pair in zip(row, columns, strict=True)]
    return values


def _chosen(row: list[str], columns: Sequence[Column]) -> list[str]:
    return [row[each.place] if each.place < len(row) else "" for each in columns]


def _is_note(line: str, header: Header, columns: Sequence[Column]) -> bool:
    """Whether a line at the foot is prose or a total. A row with a faulty number is neither."""
    row = _chosen(split(line, header.delimiter), columns)
    numbers = sum(bool(re.match(r"[-+]?[.,]?\d", each)) for each in row)
    return numbers <= bool(re.match(_LABEL, line)) or bool(re.match(_SUMMARY, line))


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


def _value(text: str, column: Column, mark: str | None) -> float:
    if not text:
        raise InputError(f"the cell under {column.heading!r} is empty.")
    grouped = re.match(rf"{_GROUPED}(?!\d)", text)
    if grouped and mark is None and grouped[1] in ".,":
        raise InputError(
            f"{text!r} may have a decimal mark or a thousands separator. "
            "Write the numbers without separators, and with other than three decimals."
        )
    if grouped and grouped[1] != mark:
        text = text.replace(grouped[1], "")
    return number(text) * column.scale
