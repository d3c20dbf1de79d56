"""What the plots share: colours, an empty figure, and users' names as plain text."""

from __future__ import annotations

import textwrap
from typing import TYPE_CHECKING, Any

import numpy as np

from thrustarc.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure

    from thrustarc.output.plots._figure import NotebookFigure

# Okabe and Ito's colours, which stay apart for colour-blind readers.
ORANGE = "#d55e00"
BLUE = "#0072b2"
GREEN = "#009e73"
PURPLE = "#cc79a7"
SKY = "#56b4e9"
YELLOW = "#e69f00"
COLOURS = BLUE, ORANGE, GREEN, PURPLE, SKY, YELLOW
INK, GREY, ALARM = "#22262b", "#8a9099", "#b0003a"
SUN, SPIRAL, SHADOW = "#f5c400", "#8e5fbf", "#1b1b52"
DAYS = "days since departure"


def check_kind(value: object, kind: type, source: str) -> None:
    """Refuse anything but the result of `source`."""
    if not isinstance(value, kind):
        raise InputError(f"this plot takes the result of {source}, not a {type(value).__name__}.")


def one_line(name: str, length: int = 80) -> str:
    """A name on one line of at most this many characters."""
    line = " ".join("".join(c if c.isprintable() else " " for c in name).split())
    return line if len(line) <= length else line[: length - 1] + "…"


def plain(name: str, length: int = 80) -> str:
    """`one_line` for matplotlib, which reads dollar signs as TeX and drops labels like "_this"."""
    line = one_line(name, length).replace("$", r"\$")
    return " " * line.startswith("_") + line


def new_figure(title: str, width: float, height: float) -> NotebookFigure:
    """A titled figure that pyplot does not know of, and that a notebook can still show."""
    from thrustarc.output.plots._figure import NotebookFigure

    figure = NotebookFigure(figsize=(width, height))
    figure.set_layout_engine("compressed", h_pad=0.08, w_pad=0.08)
    lines = textwrap.fill(plain(title, 200), int(9 * width))
    figure.suptitle(lines, color=INK, fontsize=12, fontweight="bold")
    return figure


def tidy(axes: Axes, **labels: Any) -> None:
    """Label the axes, and keep their frame and grid out of the data's way."""
    axes.set(axisbelow=True, **labels)
    axes.grid(color="#e6e8eb", linewidth=0.7)
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set_color(GREY)
    axes.tick_params(color=GREY, labelsize=9)


def calendar(seconds: Any) -> Any:
    """Seconds since J2000 as dates that matplotlib can plot."""
    return np.datetime64("2000-01-01T12:00:00") + np.asarray(seconds).astype("timedelta64[s]")


def calendar_ticks(axis: Axis) -> None:
    """If an axis shows `calendar` dates, write them briefly."""
    from matplotlib.dates import AutoDateLocator, ConciseDateFormatter

    if isinstance(locator := axis.get_major_locator(), AutoDateLocator):
        formatter = ConciseDateFormatter(locator)  # type: ignore[no-untyped-call]
        formatter.offset_formats[2] = "%Y"  # The month is among the ticks already.
        axis.set_major_formatter(formatter)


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
