"""A report's contents, as text and as HTML."""

from __future__ import annotations

import textwrap
from base64 import b64encode
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from html import escape
from typing import TYPE_CHECKING, Any

from thrustarc._shared.tables import html_fragment, html_table, text_table
from thrustarc.output.plots import png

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

    def _repr_html_(self) -> str:
        return html_fragment(html_table(self.headings, self.rows, self.title))


@dataclass(frozen=True)
class Chart:
    """A figure that is drawn only when it is wanted. `name` is the stem of its file."""

    name: str
    caption: str
    draw: Callable[[], Figure]

    @cached_property
    def png(self) -> bytes:
        return png(self.draw())

    def _repr_html_(self) -> str:
        source, caption = b64encode(self.png).decode(), escape(self.caption)
        picture = f'<img alt="{escape(self.name)}" src="data:image/png;base64,{source}">'
        return html_fragment(f"<figure>{picture}<figcaption>{caption}</figcaption></figure>")


@dataclass(frozen=True)
class Report:
    """Paragraphs, tables, charts and sections in order, and the same results as `data` for JSON."""

    title: str
    parts: Sequence[str | Table | Chart | Report]
    data: dict[str, Any] = field(default_factory=dict)

    @property
    def charts(self) -> list[Chart]:
        """Every chart, with those of the sections."""
        nested = (part.charts if isinstance(part, Report) else [part] for part in self.parts)
        return [each for parts in nested for each in parts if isinstance(each, Chart)]

    def __str__(self) -> str:
        shown = (part for part in self.parts if not isinstance(part, Chart))
        texts = (textwrap.fill(p, 100) if isinstance(p, str) else str(p) for p in shown)
        return "\n\n".join([self.title, *texts])

    def _html(self, depth: int) -> str:
        def shown(part: str | Table | Chart | Report) -> str:
            if isinstance(part, Report):
                return f"<section>{part._html(min(depth + 1, 6))}</section>"
            return f"<p>{escape(part)}</p>" if isinstance(part, str) else part._repr_html_()

        return "\n".join([f"<h{depth}>{escape(self.title)}</h{depth}>", *map(shown, self.parts)])

    def _repr_html_(self) -> str:
        return html_fragment(self._html(2))
