"""A flight about a planet: its path from two sides, and how its orbit changes."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from thrustarc._shared.symbolic import Array
from thrustarc.dynamics import ORBIT, POSITION, to_elements
from thrustarc.output.plots import _drawing as look
from thrustarc.output.plots._curves import orbit, plot_times, within
from thrustarc.solution import SPIRAL, Solution, eclipses, record_of, title
from thrustarc.units import au, day, deg, km

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_SHADE = "#30308a"
_STEEP = 30
"""Sizes that differ by more than this factor are drawn on a logarithmic scale."""
_FLAT = 0.02
"""A flight that keeps this near the equator, beside its width, gets no view from the side."""
_BRIEF = 1e-4
"""Coasts that take less than this part of the flight are not shown."""
_CLOSE_UP = 4
"""The inner turns of a spiral are shown out to this many times its least distance."""
_VISIBLE = 4
"""An apoapsis is drawn up to this many times the farthest that the spacecraft goes."""


def plot_about_planet(solution: Solution) -> Figure:
    """The path from the planet's north and, unless it is flat, from the side or close up."""
    record, times = record_of(solution), plot_times(solution)
    centre, path = record.mission.centre, solution.state(times)[:, POSITION] / (1000 * km)
    sizes = np.ptp(path, axis=0)
    views = [(0, 1)] if sizes[2] < _FLAT * sizes.max() else [(0, 1), (int(sizes[:2].argmax()), 2)]
    views = [(0, 1)] * 2 if solution.method == SPIRAL else views
    figure = look.new_figure(title(solution), 4.6 * len(views) + 2.6, 6.6)
    plane = "equator" if centre.has_equator else "ecliptic"
    for number, view in enumerate(views, 1):
        axes = figure.add_subplot(1, len(views), number)
        axes.set_aspect("equal", adjustable="datalim")
        look.tidy(
            axes, **{f"{a}label": f"{'xyz'[k]} (1000 km)" for a, k in zip("xy", view, strict=True)}
        )
        name = f"from the north of the {plane}" if number == 1 else "from the side"
        if number == 2 and solution.method == SPIRAL:
            reach, name = _CLOSE_UP * np.linalg.norm(path, axis=1).min(), "the inner turns"
            axes.set(adjustable="box", xlim=(-reach, reach), ylim=(-reach, reach))
        axes.set_title(name, fontsize=10, color=look.INK)
        _draw_path(axes, solution, times, path[:, view])
        _draw_ends(axes, solution, list(view))
        angles = np.linspace(0, 2 * np.pi, 100)
        disc = centre.body.radius / (1000 * km) * np.array([np.cos(angles), np.sin(angles)])
        axes.fill(*disc, color=look.SKY, zorder=2, label=look.plain(centre.body.name, 24))
    look.add_legend(figure, 5)
    return figure


def _draw_path(axes: Axes, solution: Solution, times: Array, path: Array) -> None:
    burning, dark = within(times, solution.burns), within(times, eclipses(record_of(solution)))
    coasting = np.where(np.isnan(burning) & np.isnan(dark), 1, np.nan)
    # The samples beside an eclipse's ends may fall between it and its burns.
    if not np.diff(times) @ np.nan_to_num(coasting[1:] * coasting[:-1]) > _BRIEF * times[-1]:
        coasting[:] = np.nan
    # Many turns would run together at the full width.
    width = float(np.clip(90 / sum(solution.angles.values()), 0.5, 2.2))
    for factor, label, colour, part in (
        (burning, "burn", look.ORANGE, 1.0),
        (coasting, "coast", look.GREY, 0.6),
        (dark, "in shadow", _SHADE, 1.6),
    ):
        if np.isfinite(factor).any():
            axes.plot(*(path.T * factor), color=colour, lw=part * width, zorder=3)
            axes.plot([], [], color=colour, lw=2, label=label)


def _draw_ends(axes: Axes, solution: Solution, view: list[int]) -> None:
    record, unit = record_of(solution), 1000 * km
    ends = zip(record.mission.encounters, (look.BLUE, look.GREEN, look.PURPLE), strict=False)
    for index, colour in ends if solution.method != SPIRAL else ():
        event = record.events[index]
        points = orbit(record.place_states(index, event.time), record.mission.centre.mu) / unit
        label = f"orbit of {event.kind.lower()}"
        axes.plot(
            *points[:, view].T,
            "--",
            color=colour,
            lw=1.1,
            zorder=4,
            label=label,
            scalex=False,
            scaley=False,
        )
    for event in solution.events:
        marker = {"Departure": "o", "Arrival": "s"}.get(event.kind, "^")
        style: dict[str, Any] = {"color": "white", "mec": look.INK, "ms": 7, "zorder": 5}
        label = f"{event.kind}, day {event.time / day:.2f}"
        axes.plot(*solution.state(event.time)[view] / unit, marker, label=label, **style)
    if starts := [each.start for each in solution.outages]:
        spots = solution.state(starts)[:, view] / unit
        axes.plot(*spots.T, "X", color=look.ALARM, mec="white", ms=11, zorder=6, label="outage")


def plot_elements(solution: Solution) -> Figure:
    """The apsides, the eccentricity and the inclination against time."""
    look.check_kind(solution, Solution, "mission.solve()")
    centre, times = record_of(solution).mission.centre, plot_times(solution)
    states = solution.state(times)[:, ORBIT]
    p, f, g, h, k, _ = to_elements.about(centre.mu).rows(states).T
    e, radii = np.hypot(f, g), np.linalg.norm(states[:, POSITION], axis=1)
    far = p / np.where(p < _VISIBLE * radii.max() * (1 - e), 1 - e, np.nan)
    name, unit = ("au", au) if centre.is_sun else ("km", km)
    figure = look.new_figure(title(solution), 9, 6.6)
    sizes, shape, plane = figure.subplots(3, sharex=True, height_ratios=[2, 1, 1])
    look.tidy(sizes, ylabel=f"from the centre ({name})")
    look.tidy(shape, ylabel="eccentricity")
    look.tidy(plane, ylabel="inclination (deg)", xlabel=look.DAYS)
    sizes.plot(times / day, radii / unit, color=look.GREY, lw=0.4, label="spacecraft")
    sizes.plot(times / day, far / unit, color=look.ORANGE, label="apoapsis")
    sizes.plot(times / day, p / (1 + e) / unit, color=look.BLUE, label="periapsis")
    if radii.max() > _STEEP * radii.min():
        sizes.set_yscale("log")
    shape.plot(times / day, e.round(9), color=look.INK)
    plane.plot(times / day, (2 * np.arctan(np.hypot(h, k)) / deg).round(6), color=look.INK)
    for axes in shape, plane:
        axes.ticklabel_format(axis="y", useOffset=False)
    figure.align_ylabels()
    look.add_legend(figure, 3)
    return figure
