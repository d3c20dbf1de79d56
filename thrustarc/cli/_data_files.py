"""A study's tables as CSV, and its data as JSON."""

import csv
import io
import json
import re
import unicodedata
from collections.abc import Iterator
from itertools import count
from pathlib import Path

from thrustarc.output import Report, Table, strict, write_atomically

_LONGEST_STEM = 60
"""Titles are cut to this many characters, which keeps a path well within Windows' limit."""
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?%?")
_FORMULA_START = re.compile(r"""((?:^|;)[\s"]*)([-=+@])""")
"""Where a spreadsheet would begin a formula. Many locales split a line at its semicolons."""


def write_data_files(folder: Path, report: Report) -> list[Path]:
    """Write each table of the report and its `data`, and return the files' paths."""
    files: list[Path] = []
    for title, table in _tables(report):
        stem = _stem(title)
        paths = (folder / (f"{stem}-{n}.csv" if n > 1 else f"{stem}.csv") for n in count(1))
        files.append(next(each for each in paths if each not in files))
        write_atomically(files[-1], [_as_csv(table)])
    files.append(folder / "data.json")
    text = json.dumps(strict(report.data), allow_nan=False, indent=1)
    write_atomically(files[-1], [f"{text}\n".encode()])
    return files


def _tables(report: Report, outer_title: str = "") -> Iterator[tuple[str, Table]]:
    """Every table with its title, or with that of the nearest section that has one."""
    title = report.title or outer_title
    for part in report.parts:
        if isinstance(part, Report):
            yield from _tables(part, title)
        elif isinstance(part, Table):
            yield part.title or title, part


def _stem(title: str) -> str:
    """A name that any file system takes. The prefix keeps it from being a device, such as `con`."""
    letters = re.sub("['\u2019\u0300-\u036f]", "", unicodedata.normalize("NFKD", title).lower())
    words = "-".join(["table", *re.findall("[a-z0-9]+", letters)])
    return words if len(words) <= _LONGEST_STEM else words[: _LONGEST_STEM + 1].rpartition("-")[0]


def _as_csv(table: Table) -> bytes:
    rows = [table.headings, *table.rows] if any(table.headings) else table.rows
    buffer = io.StringIO()
    csv.writer(buffer).writerows(map(_cell, row) for row in rows)
    text = buffer.getvalue()
    # Excel needs a byte order mark to read letters beyond ASCII, but some programs take the mark
    # as part of the first heading.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _cell(text: str) -> str:
    """A number as it is, and any other text on one line, with no formula starting in it."""
    line = "".join(c if c.isprintable() else " " for c in text).strip()
    if _NUMBER.fullmatch(number := line.replace("\N{MINUS SIGN}", "-")):
        return number
    return _FORMULA_START.sub(r"\1'\2", line)
