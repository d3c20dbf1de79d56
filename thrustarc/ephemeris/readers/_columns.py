"""Columns of text as arrays. They are read in bulk, and cell by cell only to name a fault."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np

from thrustarc._shared.messages import concerning
from thrustarc._shared.symbolic import Array
from thrustarc._shared.text import number
from thrustarc.dynamics import parse_date, parse_dates

_GROUPED = re.compile(r"[-+]?\d{1,3}([,. '])\d{3}(?=.)(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
"""A number whose first mark cannot be the decimal one, since another follows it."""


def numbers_of(texts: Sequence[str], lines: Sequence[int]) -> Array:
    """The finite numbers of a column, whose cells are on these `lines` of the file."""
    with suppress(ValueError):
        if np.isfinite(values := np.array(texts, float)).all():
            return values
    # A mark that one cell shows to be a thousands separator is one in the whole column.
    for mark in {found[1] for found in map(_GROUPED.fullmatch, texts) if found}:
        texts = [each.replace(mark, "") for each in texts]
    # Fortran writes an exponent with D.
    return _each(lambda text: number(re.sub(r"(?<=\d)[dD](?=[-+\d])", "E", text)), texts, lines)


def dates_of(texts: Sequence[str], scale: str | None, lines: Sequence[int]) -> Array:
    """TDB seconds since J2000 of a column of dates, for which the file declares `scale`."""
    with suppress(ValueError):
        return parse_dates(texts, scale)
    return _each(lambda text: parse_date(text, scale), texts, lines)


def _each(read: Callable[[str], float], texts: Sequence[str], lines: Sequence[int]) -> Array:
    values = []
    for line, text in zip(lines, texts, strict=True):
        with concerning(f"line {line}"):
            values.append(read(text))
    return np.array(values)
