"""How long an outage a flight survives, and how designs and tanks compare."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from thrustarc._shared.symbolic import Array
from thrustarc.errors import InputError
from thrustarc.outage import Designs, Margins, Risk, Trade
from thrustarc.output.plots import _drawing as look
from thrustarc.output.plots._labels import halo
from thrustarc.output.plots._time_axis import date_axis, name_events, shade_flight
from thrustarc.solution import title
from thrustarc.units import day

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MARGIN = "longest outage survived (days)"
_LIMITS = {
    "propellant": ("limited by propellant", "o", look.BLUE),
    "thrust": ("limited by thrust", "^", look.ORANGE),
    "none": ("needs no more thrust", "s", look.GREEN),
}
_STAR: dict[str, Any] = {"marker": "*", "ms": 15, "ls": "", "color": look.INK, "mec": "white"}
_BEFORE_BURN = 1
"""An outage that starts within this time (s) before a burn joins that burn's curve."""
_LABEL_ROOM = 0.07
"""A point's value is written only if it is this part of the axis beyond the last one written."""
_LOG_SCALE_RATIO = 8
"""Margins that differ by more than this factor are drawn on a logarithmic scale."""


def plot_margins(margins: Margins) -> Figure:
    """Draw the longest outage that is survived, against the day on which it starts.

    Each point is marked by what limits it, and a star marks the worst. Starts that were not solved
    are marked along the foot.

    Args:
        margins: The result of `outage.margins`.

    Returns:
        A matplotlib figure, with both axes in days.

    Raises:
        InputError: If `margins` is not a `Margins`.
    """
    look.check_kind(margins, Margins, "outage.margins")
    solution = margins.solution
    heading = f"{look.one_line(title(solution))}: margins on {margins.propellant:g} kg"
    figure = look.new_figure(heading, 9, 5.5)
    axes = figure.add_subplot()
    look.tidy(axes, ylabel=_MARGIN)
    shade_flight(axes, solution)
    order = np.argsort(margins.times)
    days, values = margins.times[order] / day, margins.durations[order] / day
    limits = np.array(margins.limits)[order]
    for start, end in solution.burns:
        inside = (days >= (start - _BEFORE_BURN) / day) & (days <= end / day)
        axes.plot(days[inside], values[inside], color=look.GREY, linewidth=1)
    for limit, (label, marker, colour) in _LIMITS.items():
        if (there := limits == limit).any():
            axes.plot(days[there], values[there], marker, color=colour, ms=4.5, label=label)
    _mark_failures(axes, days, np.where(limits == "unsolved", limits, "solved"))
    if margins.over_tank:
        note = f"No margin: with no outage the flight needs {solution.propellant:.2f} kg."
        axes.text(0.5, 0.5, note, color=look.ALARM, ha="center", transform=axes.transAxes)
    elif np.isfinite(worst := margins.worst / day):
        label = f"worst: {worst:.2f} d from day {margins.worst_time / day:.1f}"
        axes.axhline(worst, color=look.INK, linewidth=0.7, linestyle="--")
        axes.plot(margins.worst_time / day, worst, label=label, clip_on=False, **_STAR)
    _scale_margins(axes, values)
    last = max([days[-1], *(end / day for _, end in solution.burns)])
    axes.set_xlim(0, 1.03 * last or None)
    date_axis(axes, solution, f"start of the outage: {look.DAYS}")
    name_events(axes, solution)
    look.add_legend(figure, 5)
    return figure


def _scale_margins(axes: Axes, values: Array) -> None:
    """Choose a scale on which the least margins, which matter most, can still be read."""
    known = values[np.isfinite(values)]
    if known.size and 0 < _LOG_SCALE_RATIO * known.min() < known.max():
        from matplotlib.ticker import LogLocator, NullFormatter

        axes.set_yscale("log")
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.yaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_minor_formatter(NullFormatter())
    else:
        axes.set_ylim(0, 1.08 * known.max(initial=0) or 1)


def plot_trade(trade: Trade) -> Figure:
    """Draw the hardened flight's margin against the size of its tank.

    Args:
        trade: The result of `outage.trade`.

    Returns:
        A matplotlib figure, in kg and days. Tanks with no answer are marked along the foot.

    Raises:
        InputError: If `trade` is not a `Trade`.
    """
    look.check_kind(trade, Trade, "outage.trade")
    name = look.one_line(trade.mission.name or "Mission")
    figure = look.new_figure(f"{name}: margin against tank", 7.5, 4.8)
    axes = figure.add_subplot()
    look.tidy(axes, xlabel="propellant at launch (kg)", ylabel=_MARGIN)
    order = np.argsort(trade.propellants)
    tanks, values = trade.propellants[order], trade.margins[order] / day
    axes.plot(tanks, values, "o-", color=look.BLUE, label="hardened flight")
    labelled = -np.inf
    for tank, value in zip(tanks, values, strict=True):
        if np.isfinite(value) and tank - labelled >= _LABEL_ROOM * np.ptp(tanks):
            above: dict[str, Any] = {"textcoords": "offset points", "ha": "center", "fontsize": 9}
            axes.annotate(f"{value:.2f}", (tank, value), (-4, 8), path_effects=halo(), **above)
            labelled = tank
    _mark_failures(axes, tanks, np.array(trade.status)[order])
    axes.set_ylim(0, 1.15 * np.nan_to_num(values).max(initial=0) or 1)
    look.add_legend(figure)
    return figure


def plot_designs(designs: Designs) -> Figure:
    """Each choice of coasts by its margin and the propellant that it burns with no outage."""
    figure = look.new_figure(f"Planned coasts on {designs.propellant:g} kg", 7.5, 4.8)
    axes = figure.add_subplot()
    look.tidy(axes, xlabel="propellant with no outage (kg)", ylabel=_MARGIN)
    solved = [each for each in designs.designs if each.status == "solved"]
    finals = sorted({each.final_coast for each in solved})
    for number, final in enumerate(finals):
        own = [(e.propellant, e.margin / day) for e in solved if e.final_coast == final]
        label = f"final coast of {final / day:.3g} d" if len(finals) <= 8 else None
        colour = look.COLOURS[number % len(look.COLOURS)]
        axes.plot(*np.transpose(own), "o", color=colour, label=label)
    if solved:
        best = designs.best
        label = f"best: {best.margin / day:.2f} d"
        ring: dict[str, Any] = {"ms": 13, "mfc": "none", "color": look.INK}
        axes.plot(best.propellant, best.margin / day, "o", label=label, **ring)
    failed = [(e.propellant, e.status) for e in designs.designs if np.isfinite(e.propellant)]
    _mark_failures(axes, np.array([x for x, _ in failed]), np.array([s for _, s in failed]))
    axes.axvline(designs.propellant, color=look.ALARM, linewidth=1.5, label="tank")
    axes.set_ylim(0, 1.12 * max((each.margin / day for each in solved), default=0) or 1)
    look.add_legend(figure, 3)
    return figure


def plot_risk(risk: Risk) -> Figure:
    """The fraction of all the random flights that arrives within each amount of propellant."""
    figure = look.new_figure(f"{look.one_line(title(risk.solution))}: random outages", 7.5, 4.8)
    axes = figure.add_subplot()
    look.tidy(axes, xlabel="propellant (kg)", ylabel="flights that arrive (%)", ylim=(0, 102))
    axes.ticklabel_format(useOffset=False)
    burnt = np.sort(risk.propellant[risk.status == "arrived"])
    if burnt.size:
        parts = np.r_[np.arange(burnt.size + 1), burnt.size] / burnt.size * risk.success_rate
        steps = np.r_[burnt[0], burnt, risk.tank]
        axes.step(steps, 100 * parts, where="post", color=look.BLUE, label="arrive within it")
    low, high = (100 * each for each in risk.interval())
    axes.axhspan(low, high, color=look.SKY, alpha=0.2, lw=0, label="95% interval at the tank")
    axes.axvline(risk.solution.propellant, color=look.GREY, linestyle="--", label="no outage")
    axes.axvline(risk.tank, color=look.ALARM, linewidth=1.5, label="tank")
    look.add_legend(figure)
    return figure


def plot_odds(designs: Mapping[str, Sequence[Risk]]) -> Figure:
    """Draw the chance of arriving through random outages, against the size of the tank.

    Args:
        designs: For each design's name, its results of `outage.risk`: one for each tank.

    Returns:
        A matplotlib figure, in kg and per cent, with a curve for each design and a bar for each
        95% interval.

    Raises:
        InputError: If `designs` is empty, is not a mapping, or holds anything but `Risk`s.
    """
    if not (isinstance(designs, Mapping) and designs):
        raise InputError("give a dict from each design's name to a list of its risks, one a tank.")
    figure = look.new_figure("The chance of arriving through random outages", 7.5, 4.8)
    axes = figure.add_subplot()
    look.tidy(axes, xlabel="propellant at launch (kg)", ylabel="flights that arrive (%)")
    for number, (name, given) in enumerate(designs.items()):
        risks = list(given) if isinstance(given, Sequence) else [given]
        for each in risks:
            look.check_kind(each, Risk, "outage.risk")
        rows = sorted((each.tank, each.success_rate, *each.interval()) for each in risks)
        tanks, rates, lows, highs = np.reshape(rows, (-1, 4)).T * np.c_[[1, 100, 100, 100]]
        colour = look.COLOURS[number % len(look.COLOURS)]
        axes.plot(tanks, rates, "o-", color=colour, label=look.plain(str(name)))
        axes.vlines(tanks, lows, highs, color=colour, alpha=0.5)
    axes.plot([], [], "|", ms=12, color=look.GREY, label="95% interval")
    axes.set_ylim(0, 102)
    look.add_legend(figure)
    return figure


def _mark_failures(axes: Axes, places: Array, statuses: Any) -> None:
    """Mark the failed cases along the foot of the axes, since they have no value to plot."""
    for status in sorted(set(statuses.tolist()) - {"solved"}):
        failed = places[statuses == status]
        marker, colour = ("s", look.ALARM) if status == "unsolved" else ("x", look.GREY)
        foot: dict[str, Any] = {"transform": axes.get_xaxis_transform(), "color": colour}
        axes.plot(failed, np.full(len(failed), 0.025), marker, label=status, **foot)
