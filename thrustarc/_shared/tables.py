"""Tables as aligned text, and as HTML."""

from collections.abc import Sequence
from html import escape

_LONGEST_NUMBER = 24
"""A column with a longer cell is prose, and is set flush left even if it starts with digits."""


def text_table(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """Indented columns: the first flush left, the others flush right."""
    widths = [max(map(len, column)) for column in zip(headings, *rows, strict=True)]

    def line(cells: Sequence[str]) -> str:
        others = (cell.rjust(width) for cell, width in zip(cells[1:], widths[1:], strict=True))
        return "  ".join(["", cells[0].ljust(widths[0]), *others]).rstrip()

    return "\n".join(map(line, [headings, *rows]))


def html_table(headings: Sequence[str], rows: Sequence[Sequence[str]], caption: str = "") -> str:
    """The same as HTML, with all text escaped. Columns of numbers are flush right."""
    sides = [_side([row[k] for row in rows]) if k else "left" for k in range(len(headings))]

    def line(tag: str, cells: Sequence[str]) -> str:
        pairs = zip(sides, map(escape, cells), strict=True)
        inner = (f'<{tag} style="text-align:{side}">{text}</{tag}>' for side, text in pairs)
        return f"<tr>{''.join(inner)}</tr>\n"

    top = f'<caption style="text-align:left">{escape(caption)}</caption>' if caption else ""
    head = f"<thead>{line('th', headings)}</thead>" if any(headings) else ""
    return f"<table>{top}{head}<tbody>{''.join(line('td', row) for row in rows)}</tbody></table>"


def html_summary(headline: str, *tables: tuple[Sequence[str], Sequence[Sequence[str]]]) -> str:
    """A result as a notebook shows it."""
    shown = [f"<p><b>{escape(headline)}</b></p>" * bool(headline)]
    return html_fragment("\n".join(shown + [html_table(*table) for table in tables]))


def html_fragment(html: str) -> str:
    """Wrapped so that a notebook's MathJax leaves dollar signs alone."""
    return f'<div class="tex2jax_ignore mathjax_ignore">{html}</div>'


def _side(cells: Sequence[str]) -> str:
    filled = [cell for cell in cells if cell]
    numbers = sum(cell[0] in "+-0123456789" for cell in filled)
    short = max(map(len, filled), default=0) <= _LONGEST_NUMBER
    return "right" if short and 2 * numbers >= len(filled) else "left"
