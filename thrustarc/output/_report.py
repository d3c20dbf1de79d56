"""A report's contents, apart from how they are shown."""

from __future__ import annotations

import textwrap
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from thrustarc._tables import text_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Table:
    """Rows of text under headings."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]

    def __str__(self) -> str:
        return f"{self.title}\n{text_table(self.headings, self.rows)}"


@dataclass(frozen=True)
class Chart:
    """A figure that is drawn only when it is wanted. `name` is the stem of its file."""

    name: str
    caption: str
    draw: Callable[[], Figure]


@dataclass(frozen=True)
class Report:
    """Paragraphs, tables and charts in order, and the same results as plain `data` for JSON."""

    title: str
    parts: Sequence[str | Table | Chart]
    data: dict[str, Any] = field(default_factory=dict)

    def __str__(self) -> str:
        shown = (part for part in self.parts if not isinstance(part, Chart))
        texts = (textwrap.fill(p, 100) if isinstance(p, str) else str(p) for p in shown)
        return "\n\n".join([self.title, *texts])
