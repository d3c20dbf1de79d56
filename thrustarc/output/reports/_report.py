"""A report's contents, as text and as HTML."""

from __future__ import annotations

import textwrap
from base64 import b64encode
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from html import escape
from itertools import count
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

    def _html(self, number: int | None = None) -> str:
        source, caption = b64encode(self.png).decode(), escape(self.caption)
        label = f"<b>Figure {number}.</b> " if number else ""
        picture = f'<img alt="{escape(self.name)}" src="data:image/png;base64,{source}">'
        return f"<figure>{picture}<figcaption>{label}{caption}</figcaption></figure>"

    def _repr_html_(self) -> str:
        return html_fragment(self._html())


@dataclass(frozen=True)
class Report:
    """Paragraphs, tables, charts and sections in order, and the same results as `data` for JSON.

    It opens with its `summary`, which maps headings to short paragraphs, and ends with its
    `symbols`, each with its meaning. Its charts are numbered in order, through all sections.
    """

    title: str
    parts: Sequence[str | Table | Chart | Report]
    data: dict[str, Any] = field(default_factory=dict)
    _: KW_ONLY
    summary: Mapping[str, str] = field(default_factory=dict)
    symbols: Mapping[str, str] = field(default_factory=dict)

    @property
    def charts(self) -> list[Chart]:
        """Every chart, with those of the sections."""
        nested = (part.charts if isinstance(part, Report) else [part] for part in self.parts)
        return [each for parts in nested for each in parts if isinstance(each, Chart)]

    @property
    def _body(self) -> list[str | Table | Chart | Report]:
        glossary = Table("Symbols", ["", ""], list(self.symbols.items()))
        return [*self.parts, *[glossary] * bool(self.symbols)]

    def __str__(self) -> str:
        opening = (f"{heading}: {text}" for heading, text in self.summary.items())
        shown = (part for part in [*opening, *self._body] if not isinstance(part, Chart))
        texts = (textwrap.fill(p, 100) if isinstance(p, str) else str(p) for p in shown)
        return "\n\n".join([self.title, *texts])

    def _html(self, depth: int, numbers: Iterator[int] | None = None) -> str:
        figures = numbers or count(1)

        def shown(part: str | Table | Chart | Report) -> str:
            if isinstance(part, Report):
                return f"<section>{part._html(min(depth + 1, 6), figures)}</section>"
            if isinstance(part, Chart):
                return part._html(next(figures))
            return f"<p>{escape(part)}</p>" if isinstance(part, str) else part._repr_html_()

        entries = [f"<dt>{escape(k)}</dt><dd>{escape(v)}</dd>" for k, v in self.summary.items()]
        opening = [f"<dl>{''.join(entries)}</dl>"] * bool(entries)
        heading = f"<h{depth}>{escape(self.title)}</h{depth}>"
        return "\n".join([heading, *opening, *map(shown, self._body)])

    def _repr_html_(self) -> str:
        return html_fragment(self._html(2))


def brief(question: str, spacecraft: str, answer: str) -> dict[str, str]:
    """The summary with which every built-in report opens."""
    return {"Question": question, "Spacecraft": spacecraft, "Answer": answer}
