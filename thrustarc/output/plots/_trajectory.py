"""A flight seen from the north pole of the ecliptic."""

from __future__ import annotations

from itertools import cycle, pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from thrustarc._shared.symbolic import Array
from thrustarc.ephemeris import Orbit, State
from thrustarc.output.plots import _drawing as look
from thrustarc.output.plots._curves import ECLIPTIC_PLANE, orbit, plot_times, within
from thrustarc.output.plots._orbits import plot_about_planet
from thrustarc.phases import Arrival, Departure, Encounter, HighThrust, Impulse, Jettison, Stay
from thrustarc.solution import Event, Solution, record_of, title
from thrustarc.units import au, day

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MARKERS = {
    Departure: "o",
    Arrival: "s",
    Encounter: "D",
    Impulse: "^",
    HighThrust: "^",
    Jettison: "v",
}
"""A phase gets the marker of the first of these classes that it belongs to."""
_CLOSE_UP = 0.5
"""Burns that take up less of the view than this get a panel of their own."""


def plot_trajectory(solution: Solution) -> Figure:
    """The ecliptic view: the bodies' orbits, the events, and the burns with their thrust.

    A flight about a planet, such as one of a solution's `spirals`, is seen from two sides.
    """
    look.check_kind(solution, Solution, "mission.solve()")
    if not record_of(solution).mission.centre.is_sun:
        return plot_about_planet(solution)
    times = plot_times(solution)
    path = solution.state(times)[:, ECLIPTIC_PLANE] / au
    burning = path[within(times, solution.burns) == 1]
    close_up = len(burning) > 0 and _view(burning)[1] < _CLOSE_UP * _view(path)[1]
    views = [path, burning] if close_up else [path]
    figure = look.new_figure(title(solution), *((10.5, 6.2) if close_up else (7.4, 7.8)))
    for number, points in enumerate(views, 1):
        axes = figure.add_subplot(1, len(views), number, aspect="equal")
        (x, y), reach = _view(points)
        limits = {"xlim": (x - reach, x + reach), "ylim": (y - reach, y + reach)}
        look.tidy(axes, xlabel="x (au)", ylabel="y (au)", **limits)
        _draw_path(axes, solution, times, path)
        if points is views[-1] and len(burning):
            _draw_thrust(axes, solution, times, path, reach)
        _draw_orbits(axes, solution)
        _draw_events(axes, solution)
    if close_up:
        for axes, name in zip(figure.axes, ("the whole flight", "the burns"), strict=True):
            axes.set_title(name, fontsize=10, color=look.INK)
    look.add_legend(figure, 4 if close_up else 3)
    return figure


def _view(points: Array) -> tuple[Array, float]:
    """The centre and half-width of a square that holds the points and the Sun."""
    low, high = np.minimum(points.min(axis=0), 0), np.maximum(points.max(axis=0), 0)
    return (low + high) / 2, 0.59 * float((high - low).max())


def _draw_path(axes: Axes, solution: Solution, times: Array, path: Array) -> None:
    record = record_of(solution)
    spans = zip(record.mission.phases, pairwise(record.flight.shared.times), strict=True)
    stays = [
        (start, end) for phase, (start, end) in spans if isinstance(phase, Stay) and end > start
    ]
    burning, staying = within(times, solution.burns), within(times, stays)
    turning = within(times, [each.span for each in record.spirals.values()])
    coasting = np.where(np.isnan([burning, staying, turning]).all(0), 1, np.nan)
    # Many turns would run together at the full width.
    width = float(np.clip(150 / sum(solution.angles.values()), 0.6, 2.6))
    lines: list[tuple[Array, dict[str, Any]]] = [
        (burning, {"label": "burn", "color": look.ORANGE, "lw": width, "solid_capstyle": "butt"}),
        (coasting, {"label": "coast", "color": look.INK, "lw": 0.45 * width}),
        (turning, {"label": "spiral", "color": look.PURPLE, "lw": width, "linestyle": (0, (1, 1))}),
        (staying, {"label": "stay", "color": look.INK, "lw": 1.8, "linestyle": ":"}),
    ]
    for factor, style in lines:
        if np.isfinite(factor).any():
            axes.plot(*(path.T * factor), zorder=3, **style)
    if solution.outages:
        spots = solution.state([each.start for each in solution.outages])[:, ECLIPTIC_PLANE] / au
        axes.plot(*spots.T, "X", color=look.ALARM, mec="white", ms=11, zorder=6, label="outage")


def _draw_thrust(axes: Axes, solution: Solution, times: Array, path: Array, reach: float) -> None:
    """Arrows evenly spaced along the path, as long as the thrust's part in the ecliptic."""
    travelled = np.r_[0, np.cumsum(np.linalg.norm(np.diff(path, axis=0), axis=1))]
    under_thrust = float(np.diff(travelled) @ (within(times, solution.burns) == 1)[1:])
    step = max(reach / 10, under_thrust / 90)
    spots = np.interp(np.arange(step / 2, travelled[-1], step), travelled, times)
    thrust = solution.thrust(spots) * (within(spots, solution.burns) == 1)[:, None]
    if (on := thrust.any(axis=1)).any():
        arrows = thrust[on, ECLIPTIC_PLANE] / np.linalg.norm(thrust, axis=1).max() * reach / 8
        tails = solution.state(spots[on])[:, ECLIPTIC_PLANE] / au
        units: dict[str, Any] = {"angles": "xy", "scale_units": "xy", "scale": 1, "width": 0.003}
        axes.quiver(*tails.T, *arrows.T, color=look.YELLOW, zorder=2.5, **units)
        axes.plot([], [], " ", marker=r"$\rightarrow$", ms=12, color=look.YELLOW, label="thrust")


def _draw_orbits(axes: Axes, solution: Solution) -> None:
    record, drawn = record_of(solution), set()
    colours = cycle([look.BLUE, look.GREEN, look.PURPLE, look.SKY])
    for index, encounter in record.mission.encounters.items():
        if (place := encounter.body) in drawn:
            continue
        drawn.add(place)
        event = record.events[index]
        name = (
            event.kind.lower() if isinstance(place, State | Orbit) else look.plain(place.name, 24)
        )
        state = record.place_states(index, event.time)
        points = orbit(state, record.mission.centre.mu)[:, ECLIPTIC_PLANE] / au
        axes.plot(*points.T, "--", color=next(colours), linewidth=0.9, label=f"orbit of {name}")
    axes.plot(0, 0, "o", color="#f5c400", markeredgecolor=look.YELLOW, markersize=9)


def _draw_events(axes: Axes, solution: Solution) -> None:
    record = record_of(solution)
    shown = []
    for index, phase in enumerate(record.mission.phases):
        marker = next((each for kind, each in _MARKERS.items() if isinstance(phase, kind)), None)
        events = (
            [record.events[index]] if index in record.events else record.manoeuvres.get(index, [])
        )
        shown += [(event, marker) for event in events if marker and event in solution.events]
    fills = cycle(["white", look.SKY, look.INK, look.GREEN, look.PURPLE, look.YELLOW])
    for (event, marker), fill in zip(shown, fills, strict=False):
        style: dict[str, Any] = {"color": fill, "mec": look.INK, "ms": 7, "zorder": 5}
        spot = solution.state(event.time)[ECLIPTIC_PLANE] / au
        axes.plot(*spot, marker, label=_caption(event), **style)


def _caption(event: Event) -> str:
    when = event.date.iso("TDB")[:10] if event.date else f"day {event.time / day:.0f}"
    body = "" if event.body in (State.name, Orbit.name) else look.plain(event.body, 24)
    return f"{event.kind} {body}".strip() + f", {when}"
