"""What the plots share: colours, an empty figure, and users' names as plain text."""

from __future__ import annotations

import textwrap
from typing import TYPE_CHECKING, Any

from thrustarc.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Okabe and Ito's colours, which stay apart for colour-blind readers.
ORANGE = "#d55e00"
BLUE = "#0072b2"
GREEN = "#009e73"
PURPLE = "#cc79a7"
SKY = "#56b4e9"
YELLOW = "#e69f00"
COLOURS = BLUE, ORANGE, GREEN, PURPLE, SKY, YELLOW
INK, GREY, ALARM = "#22262b", "#8a9099", "#b0003a"
DAYS = "days since departure"


def check_kind(value: object, kind: type, source: str) -> None:
    """Refuse anything but the result of `source`."""
    if not isinstance(value, kind):
        raise InputError(f"this plot takes the result of {source}, not a {type(value).__name__}.")


def plain(name: str, length: int = 80) -> str:
    """A name as one line, with dollar signs escaped so that matplotlib does not read it as TeX."""
    line = " ".join("".join(c if c.isprintable() else " " for c in name).split())
    return (line if len(line) <= length else line[: length - 1] + "…").replace("$", r"\$")


def new_figure(title: str, width: float, height: float) -> Figure:
    """A titled figure that pyplot does not know of, and that a notebook can still show."""
    from thrustarc.output.plots._figure import NotebookFigure

    figure = NotebookFigure(figsize=(width, height))
    figure.set_layout_engine("compressed", h_pad=0.08, w_pad=0.08)
    lines = textwrap.fill(plain(title, 200), int(10 * width))
    figure.suptitle(lines, color=INK, fontsize=12, fontweight="bold")
    return figure


def tidy(axes: Axes, **labels: Any) -> None:
    """Label the axes, and keep their frame and grid out of the data's way."""
    axes.set(axisbelow=True, **labels)
    axes.grid(color="#e6e8eb", linewidth=0.7)
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set_color(GREY)
    axes.tick_params(color=GREY, labelsize=9)


def add_legend(figure: Figure, columns: int = 4) -> None:
    """One legend under all the panels, with each label once, in no more columns than fit."""
    entries = {
        label: handle
        for axes in figure.axes
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    if not entries:
        return
    for count in range(columns, 0, -1):
        look: dict[str, Any] = {"ncols": count, "frameon": False, "fontsize": 9}
        legend = figure.legend(entries.values(), entries, loc="outside lower center", **look)
        if count == 1 or legend.get_window_extent().width <= figure.bbox.width:
            return
        legend.remove()
