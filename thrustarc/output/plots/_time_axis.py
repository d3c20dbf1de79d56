"""An axis of days since departure: its dates, the burns shaded on it, and the events' names."""

from __future__ import annotations

from itertools import groupby
from typing import TYPE_CHECKING, Any

import numpy as np

from thrustarc.output.plots import _drawing as look
from thrustarc.output.plots._labels import spread
from thrustarc.output.plots._scene import body_name
from thrustarc.solution import Event, Solution, record_of
from thrustarc.units import day

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_DATE_WIDTH = 1.05
"""The inches that a date takes on an axis, with the space beside it."""
_MOST_SHADED = 120
"""More burns than this are thinner than a pixel, and their shading would show false gaps."""
_FRAME = 1.0
"""About this many inches of a figure's width go to the labels at its side."""
_LETTER, _LINE = 0.075, 0.17
"""The width of a letter in an event's name, and the height of its line (inches)."""


def date_axis(axes: Axes, solution: Solution, label: str = look.DAYS) -> None:
    """Label an x axis of days since departure, and write the date under each day, if there is one.

    Args:
        axes: Matplotlib axes whose x values are days since the departure of `solution`.
        solution: The flight. If its mission has no dates, the axis shows only the days.
        label: What the axis shows. The date is added to it.
    """
    from matplotlib.ticker import MaxNLocator

    if (departure := solution.events[0].date) is None:
        axes.set_xlabel(label)
        return

    def tick(days: float, _: float) -> str:
        date, time = (departure + days * day).iso("TDB").partition("T")[::2]
        ticks = axes.xaxis.get_majorticklocs()
        hours = f"\n{time[:5]}" * bool((ticks.round(6) % 1).any())
        return f"{days + 0:g}\n{date}{hours}"

    count = max(2, int(_width(axes) / _DATE_WIDTH))
    axes.xaxis.set_major_locator(MaxNLocator(count, steps=[1, 2, 3, 4, 5, 10]))
    axes.xaxis.set_major_formatter(tick)
    axes.set_xlabel(f"{label}, and date (TDB)")


def shade_flight(axes: Axes, solution: Solution) -> None:
    """Mark the burns, eclipses, spirals, outages and events on an axis of days."""
    burns, eclipses = solution.burns, solution.eclipses
    spirals = [each.span for each in record_of(solution).spirals.values()]
    outages = [(start, start + duration) for start, duration, _ in solution.outages]
    for spans, label, colour, alpha, edge in (
        (burns if len(burns) <= _MOST_SHADED else [], "burn", look.ORANGE, 0.09, 0),
        (eclipses if len(eclipses) <= _MOST_SHADED else [], "in shadow", look.SHADOW, 0.22, 0),
        (spirals, "spiral", look.SPIRAL, 0.12, 0),
        (outages, "outage", look.ALARM, 0.35, 0.8),
    ):
        for start, end in spans:
            axes.axvspan(start / day, end / day, color=colour, alpha=alpha, lw=edge, label=label)
    for event in solution.events:
        if 0 < event.time < solution.duration:
            axes.axvline(event.time / day, color=look.GREY, linestyle=":", linewidth=1)


def name_events(axes: Axes, solution: Solution) -> None:
    """Name the events above axes whose limits are set, each with a leader to its day."""
    low, high = axes.get_xlim()
    shown = (each for each in solution.events if low <= each.time / day <= high)
    moments = {time: _names(list(own)) for time, own in groupby(shown, lambda each: each.time)}
    if not moments:
        return
    places = (np.array(list(moments)) / day - low) / (high - low)
    names = list(moments.values())
    widths = np.array([max(map(len, each)) + 2 for each in names]) * _LETTER / _width(axes)
    if upright := widths.sum() > 1:
        names = [[" ".join(each)] for each in names]
        widths = np.full(len(names), min(_LINE / _width(axes), 1 / len(names)))
    style: dict[str, Any] = {"ha": "center", "va": "bottom", "fontsize": 8.5, "color": look.INK}
    leader = {"arrowstyle": "-", "color": look.GREY, "lw": 0.7, "relpos": (0.5, 0), "shrinkB": 0}
    for name, place, middle in zip(names, places, spread(places, widths), strict=True):
        axes.annotate(
            "\n".join(map(look.plain, name)),
            (place, 1),
            (middle, 10),
            "axes fraction",
            ("axes fraction", "offset points"),
            leader | {"patchA": None, "shrinkA": 1},
            rotation=90 * upright,
            **style,
        )


def _names(events: list[Event]) -> list[str]:
    """The lines of one label for events at one time: their kinds, and then their body."""
    bodies = dict.fromkeys(filter(None, map(body_name, events)))
    return [", ".join(dict.fromkeys(look.one_line(each.kind, 24) for each in events)), *bodies]


def _width(axes: Axes) -> float:
    """About how wide the axes will be (inches), once the figure is laid out."""
    place, whole = axes.get_subplotspec(), axes.figure.bbox.width / axes.figure.dpi
    share = len(place.colspan) / place.get_gridspec().ncols if place else 1.0
    return float(whole * share - _FRAME * share**0.5)
