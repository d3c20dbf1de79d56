"""What the engine does through a flight, and how two methods differ on it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from thrustarc._shared.symbolic import Array, angle_between
from thrustarc.analysis import Comparison, launch_delay
from thrustarc.dynamics import MASS, POSITION
from thrustarc.output.plots import _drawing as look
from thrustarc.output.plots._curves import plot_times, steering, within
from thrustarc.output.plots._time_axis import date_axis, name_events, shade_flight
from thrustarc.solution import PowerUse, Solution, power_use, record_of, title
from thrustarc.units import au, day, deg, km, kW

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_THRUST, _STEERING, _MASS = "thrust (N)", "steering (deg)", "mass (kg)"
_SWITCHING, _EXHAUST = "switching\nfunction", "exhaust speed\n(km/s)"
_POWER, _LEVEL, _THRUSTERS = "electric power\n(kW)", "throttle level", "thrusters\nrunning"
_JET, _DISTANCE = "jet power\n(kW)", "distance from\nthe Sun (au)"
_SPARE_POWER = 2
"""The power at hand is shown up to this multiple of the most that is used."""
_VARYING = 0.01
"""A speed or a power that varies by less than this fraction would be drawn as a flat line."""
_MANY_SWITCHES = 100
"""So many upright lines of the full width would run together."""
_SAME_TIME = 1
"""An event within this time (s) of the end of a burn or of the plot counts as being there."""


def plot_controls(solution: Solution) -> Figure:
    """Draw what the engine does against time, with the burns shaded and the events named.

    The panels show the thrust, the distance from the Sun, the steering angles, the mass and the
    switching function. The angle in the orbit's plane is 0 along the track and 90 straight up. Real
    thrusters add the power at hand, the power used and their level. The exhaust speed and the jet
    power are drawn if they vary. A panel with nothing to show is left out. So are a last ballistic
    leg, and the eclipses in a spiral.

    Args:
        solution: A solved mission, or one of its `spirals`.

    Returns:
        A matplotlib figure, whose axis of time is in days since departure.

    Raises:
        InputError: If `solution` is not a `Solution`.
    """
    look.check_kind(solution, Solution, "mission.solve()")
    times = _active_times(solution)
    days, switching = times / day, solution.switching(times)
    speeds = solution.exhaust_speed(times) / km
    known = speeds[np.isfinite(speeds)]
    record, thrust = record_of(solution), _size(solution.thrust(times))
    use, jet = power_use(record, times), thrust * np.nan_to_num(speeds, posinf=0) * km / 2 / kW
    wanted = {
        _THRUST: thrust.any() or not record.mission.centre.is_sun,
        _POWER: use,
        _JET: not use and _varies(jet[jet > 0]),
        _DISTANCE: record.mission.centre.is_sun,
        _LEVEL: use and (use.level > 0).any(),
        _THRUSTERS: use and (use.thrusters > 1).any(),
        _EXHAUST: _varies(known),
        _STEERING: solution.burns,
        _MASS: True,
        _SWITCHING: np.isfinite(switching).any(),
    }
    figure, panels = _panels(title(solution), solution, times, [k for k in wanted if wanted[k]])
    # Hundreds of eclipses in a spiral would fill its part of the panel.
    lit = (thrust > 0) | np.isnan(within(times, [each.span for each in record.spirals.values()]))
    for name, values, colour in (_THRUST, thrust, look.ORANGE), (_JET, jet, look.YELLOW):
        if axes := panels.get(name):
            axes.plot(days[lit], values[lit], color=colour, lw=_line_width(values[lit]))
            axes.set_ylim(0, 1.1 * values.max() or 1)
    if axes := panels.get(_DISTANCE):
        axes.plot(days, _size(solution.state(times)[:, POSITION]) / au, color=look.INK)
        axes.set_ylim(bottom=0)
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
        _draw_steering(axes, days, *steering(solution, times))
    if axes := panels.get(_SWITCHING):
        axes.axhline(0, color=look.GREY, linewidth=0.8)
        axes.plot(days, switching, color=look.INK)
    look.add_legend(figure, 5)
    return figure


def _varies(values: Array) -> bool:
    return bool(values.size and np.ptp(values) > _VARYING * values.min())


def _line_width(values: Array) -> float:
    """Thinner for a line that drops to zero in the shadow of each of many turns."""
    return 0.5 if np.count_nonzero(np.diff(values > 0)) > _MANY_SWITCHES else 1.5


def _draw_steering(axes: Axes, days: Array, pitch: Array, yaw: Array) -> None:
    """Both angles. A thrust that mostly brakes is drawn up to 270 degrees, to keep it whole."""
    widest = np.nan_to_num(np.abs([pitch, yaw])).max()
    limit = next((each for each in (30, 60, 90) if widest <= each), 180)
    ticks, braking = np.linspace(-limit, limit, 5), (pitch + 90) % 360 - 90
    if _wraps(braking).sum() < _wraps(pitch).sum():
        pitch, ticks = braking, ticks + 90
    unwrapped = np.where(_wraps(pitch), np.nan, pitch)
    axes.plot(days, unwrapped, color=look.BLUE, label="in plane, from along-track")
    axes.plot(days, yaw, color=look.GREEN, label="out of plane")
    axes.set(ylim=ticks[[0, -1]] + 0.04 * limit * np.array([-1, 1]), yticks=ticks)


def _wraps(angles: Array) -> Array:
    """Where an angle (deg) leaves one end of its range and comes in at the other."""
    return np.asarray(np.abs(np.diff(angles, prepend=np.nan)) > 180)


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
    """Draw both methods' thrust and switching function, and the gaps between their flights.

    Args:
        comparison: The result of `compare`.

    Returns:
        A matplotlib figure, whose title says whether the methods agree. The gap in position is in
        km, and that in the thrust's direction in degrees.

    Raises:
        InputError: If `comparison` is not a `Comparison`.
    """
    look.check_kind(comparison, Comparison, "compare")
    direct, indirect = comparison.direct, comparison.indirect
    delay = launch_delay(direct, indirect)
    end = min(_active_times(direct)[-1], indirect.duration + delay)
    times = np.union1d(plot_times(direct), plot_times(indirect) + delay)
    times = times[(times >= max(0.0, delay)) & (times <= end)]
    days, theirs = times / day, np.clip(times - delay, 0, indirect.duration)
    one, other = direct.thrust(times), indirect.thrust(theirs)
    angles = angle_between(one, other) / deg
    apart = (direct.state(times) - indirect.state(theirs))[:, POSITION]
    gaps = {
        "position gap\n(km)": _size(apart) / km,
        "thrust direction\ngap (deg)": np.where(one.any(1) & other.any(1), angles, np.nan),
    }
    gaps = {name: gap for name, gap in gaps.items() if np.isfinite(gap).any()}
    switched = [_SWITCHING] if np.isfinite(direct.switching(times)).any() else []
    verdict = "agree" if comparison.agrees else "DISAGREE"
    heading = f"{look.one_line(title(direct))}: the methods {verdict}"
    figure, panels = _panels(heading, direct, times, [_THRUST, *switched, *gaps])
    styles: list[dict[str, Any]] = [
        {"label": "direct", "color": look.SKY, "linewidth": 3.2},
        {"label": "indirect", "color": look.INK, "linewidth": 1.1, "linestyle": "--"},
    ]
    for each, own, style in zip((direct, indirect), (times, theirs), styles, strict=True):
        panels[_THRUST].plot(days, _size(each.thrust(own)), **style)
        if switched:
            panels[_SWITCHING].axhline(0, color=look.GREY, linewidth=0.8)
            panels[_SWITCHING].plot(days, each.switching(own), **style)
    panels[_THRUST].set_ylim(0, 1.1 * _size(one).max() or 1)
    for name, gap in gaps.items():
        panels[name].plot(days, gap, color=look.BLUE, linewidth=1)
        panels[name].set_ylim(bottom=0)
    look.add_legend(figure, 5)
    return figure


def _panels(
    heading: str, solution: Solution, times: Array, names: list[str]
) -> tuple[Figure, dict[str, Axes]]:
    figure = look.new_figure(heading, 9, 2 + 1.3 * len(names))
    column = figure.subplots(len(names), sharex=True, squeeze=False)[:, 0]
    for axes, name in zip(column, names, strict=True):
        look.tidy(axes, ylabel=name, xlim=np.array([-0.005, 1.005]) * times[-1] / day)
        axes.ticklabel_format(axis="y", useOffset=False)
        shade_flight(axes, solution)
    rest = (solution.duration - times[-1]) / day
    date_axis(column[-1], solution)
    if rest > 1:
        column[-1].set_xlabel(f"{column[-1].get_xlabel()}; a coast of {rest:.0f} d follows")
    name_events(column[0], solution)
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
