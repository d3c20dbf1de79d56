"""What the engine does through a flight, and how two methods differ on it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from thrustarc._shared.symbolic import Array
from thrustarc.analysis import Comparison
from thrustarc.dynamics import MASS, POSITION
from thrustarc.output.plots import _drawing as look
from thrustarc.output.plots._curves import plot_times, steering
from thrustarc.solution import PowerUse, Solution, power_use, record_of, title
from thrustarc.units import day, deg, km, kW

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_THRUST, _STEERING, _MASS = "thrust (N)", "steering (deg)", "mass (kg)"
_SWITCHING, _EXHAUST = "switching\nfunction", "exhaust speed\n(km/s)"
_POWER, _LEVEL, _THRUSTERS = "electric power\n(kW)", "throttle level", "thrusters\nrunning"
_SPARE_POWER = 2
"""The power at hand is shown up to this multiple of the most that is used."""
_VARYING = 1e-3
"""An exhaust speed that varies by less than this fraction would be drawn as a flat line."""
_SAME_TIME = 1
"""An event within this time (s) of the end of a burn or of the plot counts as being there."""


def plot_controls(solution: Solution) -> Figure:
    """Thrust, steering, mass and the switching function against time, with the burns shaded.

    The angle in the orbit's plane is 0 along the track and 90 straight up. The exhaust speed
    is drawn if it varies. Real thrusters add the power at hand, the power used and their level. A
    panel with nothing to show is left out, and so is a last ballistic leg.
    """
    look.check_kind(solution, Solution, "mission.solve()")
    times = _active_times(solution)
    days, switching = times / day, solution.switching(times)
    speeds = solution.exhaust_speed(times) / km
    known = speeds[np.isfinite(speeds)]
    use = power_use(record_of(solution), times)
    wanted = {
        _THRUST: True,
        _POWER: use,
        _LEVEL: use and (use.level > 0).any(),
        _THRUSTERS: use and (use.thrusters > 1).any(),
        _EXHAUST: known.size and np.ptp(known) > _VARYING * known.min(),
        _STEERING: solution.burns,
        _MASS: True,
        _SWITCHING: np.isfinite(switching).any(),
    }
    figure, panels = _panels(title(solution), solution, times, [k for k in wanted if wanted[k]])
    panels[_THRUST].plot(days, _size(solution.thrust(times)), color=look.ORANGE)
    panels[_THRUST].set_ylim(bottom=0, top=None if solution.burns else 1)
    masses = np.r_[solution.initial_mass, solution.state(times)[:, MASS]]
    last = [event.mass for event in solution.events if event.time <= times[-1] + _SAME_TIME][-1]
    panels[_MASS].plot(np.r_[0, days, days[-1]], np.r_[masses, last].round(6), color=look.INK)
    if use:
        _draw_power(panels, days, use)
    if axes := panels.get(_EXHAUST):
        axes.plot(days, speeds, color=look.PURPLE)
        # Where an ideal thrust passes through zero the exhaust speed is unbounded.
        axes.set_ylim(0, 1.15 * min(known.max(), 3 * np.median(known)))
    if axes := panels.get(_STEERING):
        pitch, yaw = steering(solution, times)
        axes.plot(days, pitch, color=look.BLUE, label="in plane, from along-track")
        axes.plot(days, yaw, color=look.GREEN, label="out of plane")
        axes.set(ylim=(-185, 185), yticks=range(-180, 181, 90))
    if axes := panels.get(_SWITCHING):
        axes.axhline(0, color=look.GREY, linewidth=0.8)
        axes.plot(days, switching, color=look.INK)
    look.add_legend(figure, 5)
    return figure


def _draw_power(panels: dict[str, Axes], days: Array, use: PowerUse) -> None:
    panels[_POWER].plot(days, use.at_hand / kW, color=look.YELLOW, label="power at hand")
    panels[_POWER].plot(days, use.used / kW, color=look.INK, linewidth=1.1, label="power used")
    # Near the Sun an array gives far more than the thrusters can use.
    top = min(np.nanmax(use.at_hand), _SPARE_POWER * np.nanmax(use.used) or np.inf)
    panels[_POWER].set_ylim(0, 1.08 * top / kW or 1)
    for name, counts in (_LEVEL, use.level), (_THRUSTERS, use.thrusters):
        if axes := panels.get(name):
            axes.plot(days, np.where(counts > 0, counts, np.nan), color=look.INK)
            axes.set_ylim(0, 1.1 * np.nanmax(counts) + 0.2)
            axes.locator_params(axis="y", integer=True, nbins=5)


def plot_comparison(comparison: Comparison) -> Figure:
    """Both methods' thrust and switching function, and the gaps between their flights."""
    look.check_kind(comparison, Comparison, "compare")
    direct, indirect = comparison.direct, comparison.indirect
    end = min(_active_times(direct)[-1], indirect.duration)
    times = np.union1d(plot_times(direct), plot_times(indirect))
    times = times[times <= end]
    days = times / day
    one, other = direct.thrust(times), indirect.thrust(times)
    angles = np.arctan2(_size(np.cross(one, other)), np.vecdot(one, other)) / deg
    apart = (direct.state(times) - indirect.state(times))[:, POSITION]
    gaps = {
        "position gap\n(km)": _size(apart) / km,
        "thrust direction\ngap (deg)": np.where(one.any(1) & other.any(1), angles, np.nan),
    }
    gaps = {name: gap for name, gap in gaps.items() if np.isfinite(gap).any()}
    switched = [_SWITCHING] if np.isfinite(direct.switching(times)).any() else []
    heading = f"{title(direct)}: the methods {'agree' if comparison.agrees else 'DISAGREE'}"
    figure, panels = _panels(heading, direct, times, [_THRUST, *switched, *gaps])
    styles: list[dict[str, Any]] = [
        {"label": "direct", "color": look.SKY, "linewidth": 3.2},
        {"label": "indirect", "color": look.INK, "linewidth": 1.1, "linestyle": "--"},
    ]
    for each, style in zip((direct, indirect), styles, strict=True):
        panels[_THRUST].plot(days, _size(each.thrust(times)), **style)
        if switched:
            panels[_SWITCHING].axhline(0, color=look.GREY, linewidth=0.8)
            panels[_SWITCHING].plot(days, each.switching(times), **style)
    for name, gap in gaps.items():
        panels[name].plot(days, gap, color=look.BLUE, linewidth=1)
        panels[name].set_ylim(bottom=0)
    look.add_legend(figure, 5)
    return figure


def shade_flight(axes: Axes, solution: Solution) -> None:
    """Mark the burns, the outages and the events on an axis of days."""
    for start, end in solution.burns:
        axes.axvspan(start / day, end / day, color=look.ORANGE, alpha=0.09, lw=0, label="burn")
    for spiral in record_of(solution).spirals.values():
        axes.axvspan(
            *np.divide(spiral.span, day), color=look.PURPLE, alpha=0.14, lw=0, label="spiral"
        )
    for start, duration, _ in solution.outages:
        span = start / day, (start + duration) / day
        axes.axvspan(*span, color=look.ALARM, alpha=0.35, lw=0.8, label="outage")
    for event in solution.events:
        if 0 < event.time < solution.duration:
            axes.axvline(event.time / day, color=look.GREY, linestyle=":", label="event")


def _panels(
    heading: str, solution: Solution, times: Array, names: list[str]
) -> tuple[Figure, dict[str, Axes]]:
    figure = look.new_figure(heading, 9, 1.3 + 1.6 * len(names))
    column = figure.subplots(len(names), sharex=True, squeeze=False)[:, 0]
    for axes, name in zip(column, names, strict=True):
        look.tidy(axes, ylabel=name, xlim=np.array([-0.005, 1.005]) * times[-1] / day)
        axes.ticklabel_format(axis="y", useOffset=False)
        shade_flight(axes, solution)
    rest = (solution.duration - times[-1]) / day
    column[-1].set_xlabel(look.DAYS + (f" (a coast of {rest:.0f} d follows)" if rest > 1 else ""))
    figure.align_ylabels()
    return figure, dict(zip(names, column, strict=True))


def _active_times(solution: Solution) -> Array:
    """The times to plot, up to the first event after which the mass no longer changes."""
    changes = [
        event.time + (event.duration or 0.0)
        for event in solution.events
        if event.mass != event.mass_before
    ]
    last = max([*changes, solution.burns[-1][1]]) if solution.burns else solution.duration
    later = (event.time for event in solution.events if event.time >= last - _SAME_TIME)
    end = min(later, default=solution.duration)
    times = plot_times(solution)
    return times[times <= end]


def _size(vectors: Array) -> Array:
    return np.asarray(np.linalg.norm(vectors, axis=1))
