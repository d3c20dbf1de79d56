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
from thrustarc.output.reports._views import view_html
from thrustarc.solution import Solution

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Table:
    """Rows of text under headings, as a part of a `Report`.

    Args:
        title: The table's caption, which may be empty.
        headings: The heading of each column. None are shown if all are empty.
        rows: The cells of each row, as text.
    """

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]

    def __str__(self) -> str:
        return f"{self.title}\n{text_table(self.headings, self.rows)}"

    def _repr_html_(self) -> str:
        return html_fragment(html_table(self.headings, self.rows, self.title))


class _Glossary(Table):
    """Its meanings are sentences, which a terminal must wrap."""

    def __str__(self) -> str:
        indents: dict[str, Any] = {"initial_indent": " " * 2, "subsequent_indent": " " * 6}
        entries = (textwrap.fill(f"{name}: {text}", 100, **indents) for name, text in self.rows)
        return "\n".join([self.title, *entries])


@dataclass(frozen=True)
class Chart:
    """A figure of a `Report`, which is drawn only when it is wanted.

    Args:
        name: The stem of its file, when the command writes it.
        caption: What the reader should see in it.
        draw: A function of no arguments that returns a matplotlib figure.
    """

    name: str
    caption: str
    draw: Callable[[], Figure]

    @cached_property
    def _drawn(self) -> tuple[bytes, Solution | None]:
        """The picture, and the flight whose path it shows, if any."""
        figure = self.draw()
        return png(figure), getattr(figure, "flight", None)

    @property
    def png(self) -> bytes:
        """The figure as the contents of a PNG file."""
        return self._drawn[0]

    def _html(self, number: int = 0, views: bool = False) -> str:
        source, caption = b64encode(self.png).decode(), escape(self.caption)
        label = f"<b>Figure {number}.</b> " if number else ""
        picture = f'<img alt="{escape(self.name)}" src="data:image/png;base64,{source}">'
        view = view_html(flight, number) if views and (flight := self._drawn[1]) else ""
        return f"<figure>{picture}<figcaption>{label}{caption}</figcaption></figure>{view}"

    def _repr_html_(self) -> str:
        return html_fragment(self._html())


@dataclass(frozen=True)
class Report:
    """A document, which prints as text, shows in a notebook, and goes to `write_html`.

    Args:
        title: Its heading.
        parts: Paragraphs, tables, charts, and other reports as sections, in order. The charts are
            numbered through all sections.
        data: The same results as strict JSON data, in SI.
        summary: The headings and short paragraphs with which it opens.
        symbols: The symbols that it uses, each with its meaning. They are listed at its end.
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
        glossary = _Glossary("Symbols", ["", ""], list(self.symbols.items()))
        return [*self.parts, *[glossary] * bool(self.symbols)]

    def __str__(self) -> str:
        opening = (f"{heading}: {text}" for heading, text in self.summary.items())
        shown = (part for part in [*opening, *self._body] if not isinstance(part, Chart))
        texts = (textwrap.fill(p, 100) if isinstance(p, str) else str(p) for p in shown)
        return "\n\n".join([self.title, *texts])

    def _html(self, depth: int, views: bool = False, numbers: Iterator[int] | None = None) -> str:
        figures = numbers or count(1)

        def shown(part: str | Table | Chart | Report) -> str:
            if isinstance(part, Report):
                return f"<section>{part._html(min(depth + 1, 6), views, figures)}</section>"
            if isinstance(part, Chart):
                return part._html(next(figures), views)
            return f"<p>{escape(part)}</p>" if isinstance(part, str) else part._repr_html_()

        entries = [f"<dt>{escape(k)}</dt><dd>{escape(v)}</dd>" for k, v in self.summary.items()]
        opening = [f"<dl>{''.join(entries)}</dl>"] * bool(entries)
        heading = f"<h{depth}>{escape(self.title)}</h{depth}>"
        return "\n".join([heading, *opening, *map(shown, self._body)])

    def _repr_html_(self) -> str:
        return html_fragment(self._html(2))


def brief(question: str, spacecraft: str, answer: str) -> dict[str, str]:
    """The `summary` with which every built-in report opens.

    Args:
        question: What was asked.
        spacecraft: What flies it.
        answer: What was found.

    Returns:
        The three paragraphs by their headings, for `Report(summary=)`.
    """
    return {"Question": question, "Spacecraft": spacecraft, "Answer": answer}
