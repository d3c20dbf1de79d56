"""An ideal flight's exhaust speed against those of real thrusters."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from thrustarc.analysis import Candidate, EngineTrade
from thrustarc.output.plots import _drawing as look
from thrustarc.output.plots._time_axis import date_axis, name_events
from thrustarc.solution import title
from thrustarc.units import day, km, kW

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plot_engine_trade(trade: EngineTrade) -> Figure:
    """Draw the ideal exhaust speed through the flight, and each candidate's, heavy where it burns.

    On the same power, a thruster that lies below the whole curve has thrust to spare, and one
    above it has too little.

    Args:
        trade: The result of `trade_engines`.

    Returns:
        A matplotlib figure, in days and km/s. Its legend says what each candidate loses.

    Raises:
        InputError: If `trade` is not an `EngineTrade`.
    """
    from matplotlib.ticker import LogLocator, NullFormatter

    look.check_kind(trade, EngineTrade, "trade_engines")
    figure = look.new_figure(title(trade.ideal), 9, 5.5)
    axes = figure.add_subplot()
    look.tidy(axes, ylabel="exhaust speed (km/s)", yscale="log")
    times = np.linspace(0, trade.ideal.duration, 1000)
    speeds = trade.ideal.exhaust_speed(times) / km
    axes.plot(times / day, speeds, color=look.INK, label=f"ideal: {trade.ideal.final_mass:.0f} kg")
    for number, (name, each) in enumerate(trade.candidates.items()):
        colour = look.COLOURS[number % len(look.COLOURS)]
        for speed in each.exhaust_speeds:
            axes.axhline(speed / km, color=colour, linestyle=":", linewidth=1)
        flown = np.linspace(0, each.solution.duration if each.solution else 0, 2000)
        burning = each.solution.exhaust_speed(flown) / km if each.solution else flown + np.nan
        # Later candidates are thinner, so that those which share a speed all show.
        width = np.interp(number, [0, max(len(trade.candidates) - 1, 1)], [7, 2])
        axes.plot(
            flown / day,
            burning,
            color=colour,
            linestyle="-" if each.solution else ":",
            linewidth=width if each.solution else 1,
            solid_capstyle="butt",
            zorder=1.9,
            label=f"{look.plain(name)}: {_verdict(each)}",
        )
    offered = [speed / km for each in trade.candidates.values() for speed in each.exhaust_speeds]
    # Where the ideal thrust passes through zero the exhaust speed is unbounded.
    top = np.quantile(speeds[np.isfinite(speeds)], 0.95)
    axes.set(xlim=(0, times[-1] / day), ylim=(None, 1.3 * max([top, *offered])))
    axes.set_ylim(bottom=0.8 * min([speeds.min(), *offered]))
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 1.5, 2, 3, 5, 7)))
    axes.yaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_minor_formatter(NullFormatter())
    date_axis(axes, trade.ideal)
    name_events(axes, trade.ideal)
    look.add_legend(figure, 3)
    return figure


def _verdict(candidate: Candidate) -> str:
    if candidate.solution:
        return f"loses {candidate.mass_lost:.0f} kg"
    needs = f", needs {candidate.least_power / kW:.3g} kW" if candidate.least_power > 0 else ""
    return candidate.status + needs
