"""How the orbit changes through a flight."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from thrustarc.dynamics import ORBIT, POSITION, to_elements
from thrustarc.output.plots import _drawing as look
from thrustarc.output.plots._curves import plot_times
from thrustarc.output.plots._time_axis import date_axis, name_events, shade_flight
from thrustarc.solution import Solution, record_of, title
from thrustarc.units import au, day, deg, km

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_STEEP = 30
"""Sizes that differ by more than this factor are drawn on a logarithmic scale."""
_VISIBLE = 4
"""An apoapsis is drawn up to this many times the farthest that the spacecraft goes."""


def plot_elements(solution: Solution) -> Figure:
    """Draw the size, the shape and the tilt of the osculating orbit against time.

    The panels show the periapsis, the apoapsis and the spacecraft's distance from the centre; the
    eccentricity; and the inclination. That is to the ecliptic about the Sun, and to the equator
    about a planet. An apoapsis far beyond the flight is left out.

    Args:
        solution: A solved mission, or one of its `spirals`.

    Returns:
        A matplotlib figure. Distances are in au about the Sun, and in km about a planet.

    Raises:
        InputError: If `solution` is not a `Solution`.
    """
    look.check_kind(solution, Solution, "mission.solve()")
    centre, times = record_of(solution).mission.centre, plot_times(solution)
    states = solution.state(times)[:, ORBIT]
    p, f, g, h, k, _ = to_elements.about(centre.mu).rows(states).T
    e, radii = np.hypot(f, g), np.linalg.norm(states[:, POSITION], axis=1)
    far = p / np.where(p < _VISIBLE * radii.max() * (1 - e), 1 - e, np.nan)
    name, unit = ("au", au) if centre.is_sun else ("km", km)
    figure = look.new_figure(title(solution), 9, 7)
    sizes, shape, plane = figure.subplots(3, sharex=True, height_ratios=[2, 1, 1])
    look.tidy(sizes, ylabel=f"distance from\n{look.plain(centre.name, 24)} ({name})")
    look.tidy(shape, ylabel="eccentricity")
    look.tidy(plane, ylabel="inclination (deg)")
    sizes.plot(times / day, radii / unit, color=look.GREY, lw=0.6, label="spacecraft")
    sizes.plot(times / day, far / unit, color=look.ORANGE, label="apoapsis")
    sizes.plot(times / day, p / (1 + e) / unit, color=look.BLUE, label="periapsis")
    if radii.max() > _STEEP * radii.min():
        sizes.set_yscale("log")
    else:
        sizes.ticklabel_format(axis="y", style="plain", useOffset=False)
    shape.plot(times / day, e.round(9), color=look.INK)
    plane.plot(times / day, (2 * np.arctan(np.hypot(h, k)) / deg).round(6), color=look.INK)
    for axes in shape, plane:
        axes.ticklabel_format(axis="y", useOffset=False)
    for axes in sizes, shape, plane:
        shade_flight(axes, solution)
    plane.set_xlim(0, solution.duration / day)
    date_axis(plane, solution)
    name_events(sizes, solution)
    figure.align_ylabels()
    look.add_legend(figure, 5)
    return figure
