"""Routes side by side: when each meets its bodies, and how good it is."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import cycle
from typing import TYPE_CHECKING, Any

from thrustarc.errors import InputError
from thrustarc.output.plots import _drawing as look
from thrustarc.phases import value_of
from thrustarc.solution import Record, Solution, record_of, route_of
from thrustarc.units import day, km, year

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_SHOWN = 15
_MERITS = {
    "mass": ("final mass (kg)", 1.0),
    "payload": ("payload (kg)", 1.0),
    "time": ("duration (days)", -day),
    "delta_v": ("delta-v (km/s)", -km),
}
"""The heading of each objective, and what one unit of it is worth."""


def plot_routes(solutions: Sequence[Solution]) -> Figure:
    """Draw the best 15 routes: when each meets its bodies, and the value of its objective.

    Args:
        solutions: The list that `find_routes` returns, best first.

    Returns:
        A matplotlib figure, with a row for each route.

    Raises:
        InputError: If `solutions` is empty, or is not a list of `Solution`s.
    """
    if not isinstance(solutions, list | tuple) or not solutions:
        raise InputError("plot_routes takes the list of solutions that find_routes returns.")
    records = [record_of(each) for each in solutions[:_MOST_SHOWN]]
    count = f"The best {len(records)} of {len(solutions)} routes"
    figure = look.new_figure(
        count if len(solutions) > len(records) else "Routes", 11, 1.9 + 0.33 * len(records)
    )
    timeline, bars = figure.subplots(1, 2, sharey=True, width_ratios=[2, 1])
    names = dict.fromkeys(name for record in records for name in route_of(record))
    colours = dict(zip(names, cycle(look.COLOURS), strict=False))
    dated = all(record.mission.timeline.dated for record in records)
    for row, record in enumerate(records):
        ends = [_when(record, time, dated) for time in (0, record.totals.duration)]
        timeline.plot(ends, [row, row], color=look.GREY, lw=1)
        for event in record.all_events:
            when = _when(record, event.time, dated)
            if event.body:
                timeline.plot(
                    when,
                    row,
                    "o",
                    color=colours[event.body],
                    ms=8,
                    label=look.plain(event.body, 24),
                )
            elif event.delta_v:
                timeline.plot(when, row, "|", color=look.INK, ms=9, label="burn")
    objective = records[0].mission.objective
    heading, unit = ("objective", 1.0) if callable(objective) else _MERITS[objective]
    merits = [value_of(record.mission.goal, record.totals) / unit for record in records]
    bars.bar_label(
        bars.barh(range(len(records)), merits, color=look.SKY), fmt="%.5g", padding=3, fontsize=8
    )
    bars.margins(x=0.22)
    look.tidy(
        timeline,
        xlabel="date" if dated else "years since departure",
        ylim=(len(records) - 0.4, -0.6),
    )
    look.tidy(bars, xlabel=heading)
    if dated:
        look.calendar_ticks(timeline.xaxis)
    labels = [look.plain(" - ".join(route_of(record)[1:-1]) or "direct", 48) for record in records]
    timeline.set_yticks(range(len(records)), labels)
    look.add_legend(figure, 6)
    return figure


def _when(record: Record, time: float, dated: bool) -> Any:
    return look.calendar(record.flight.shared.launch + time) if dated else time / year
