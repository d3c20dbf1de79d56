"""Routes side by side: when each meets its bodies, and how good it is."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import cycle
from typing import TYPE_CHECKING

from thrustarc.errors import InputError
from thrustarc.output.plots import _drawing as look
from thrustarc.phases import value_of
from thrustarc.solution import Solution, record_of, route_of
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
    """The first 15 results of `find_routes`: each one's encounters in time, and its objective."""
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
        start = 2000 + record.flight.shared.launch / year if dated else 0.0
        timeline.plot(
            [start, start + record.totals.duration / year], [row, row], color=look.GREY, lw=1
        )
        for event in record.all_events:
            when = start + event.time / year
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
        xlabel="year" if dated else "years since departure",
        ylim=(len(records) - 0.4, -0.6),
    )
    look.tidy(bars, xlabel=heading)
    timeline.ticklabel_format(axis="x", useOffset=False)
    labels = [look.plain(" - ".join(route_of(record)[1:-1]) or "direct", 48) for record in records]
    timeline.set_yticks(range(len(records)), labels)
    look.add_legend(figure, 6)
    return figure
