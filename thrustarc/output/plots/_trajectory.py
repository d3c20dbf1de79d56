"""A flight's path, as seen from the north and from wherever else helps."""

from __future__ import annotations

from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np

from thrustarc._shared.symbolic import Array
from thrustarc.output.plots import _drawing as look
from thrustarc.output.plots._curves import fullest_view, within
from thrustarc.output.plots._labels import beside, halo
from thrustarc.output.plots._scene import Scene
from thrustarc.output.plots._views import View, views_of
from thrustarc.solution import SPIRAL, Solution, title

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_DASHES = [
    (0, (4, 2.5)),
    (0, (9, 2, 1.5, 2)),
    (0, (1.5, 1.5)),
    (0, (16, 3)),
    (0, (6, 2, 1, 2, 1, 2)),
]
"""Orbits are grey and differ in their dashes, which leaves the colours to the legs."""
_ARROW, _LABEL = 0.13, 0.062
"""The length of the longest arrow and the size of an event's number, as parts of a view's reach."""
_ARROW_STYLE: dict[str, Any] = {
    "angles": "xy",
    "scale_units": "xy",
    "scale": 1,
    "minlength": 0,
    "units": "inches",
    "width": 0.019,
    "headwidth": 4.2,
    "zorder": 4,
    "color": look.INK,
    "edgecolor": "white",
    "linewidth": 0.4,
}
"""Arrows lie on top of the burn and have a white edge, since many point along it."""
_BRIEF = 1e-4
"""Coasts that take less than this part of the flight are not shown."""


def plot_trajectory(solution: Solution) -> Figure:
    """Draw the path of a flight, with the whole orbit of each body that it visits.

    Each leg has its own colour, and is heavy where the engine burns. Arrows show the thrust, and
    the events are numbered in order. The view is from the north of the ecliptic, or of the
    planet's equator for a flight about a planet. More panels show what that view hides: a close-up,
    the view from the side, or each spiral about its own planet. In a report's page the figure is
    followed by the view of `plot_3d`.

    Args:
        solution: A solved mission, or one of its `spirals`.

    Returns:
        A matplotlib figure. Lengths are in au about the Sun, and in 1000 km about a planet.

    Raises:
        InputError: If `solution` is not a `Solution`.
    """
    look.check_kind(solution, Solution, "mission.solve()")
    scene, spirals = Scene(solution), [Scene(each) for each in solution.spirals]
    views = views_of(scene)
    width, height = (7.4, 7.2) if len(views) == 1 else (10.5, 5.7)
    if spirals:
        width, height = (10.5, 7.5) if len(views) == 1 else (10.5, 10.6)
    figure = look.new_figure(title(solution), width, height)
    figure.flight = solution
    if spirals:  # The usual layout cannot pack square axes of different sizes.
        figure.set_layout_engine("constrained", h_pad=0.08, w_pad=0.08)
    panels = _panels(figure, len(views), len(spirals))
    # Arrows go in the closest view that faces the path. Edge on, they would hide it.
    from_side = fullest_view(scene.path) != [0, 1]
    closest = min(views, key=lambda each: ((each.columns != [0, 1]) != from_side, each.reach))
    for axes, view in zip(panels, views, strict=False):
        _draw_view(axes, scene, view, view.heading * (len(panels) > 1 or not scene.centre.is_sun))
        arrows = _draw_thrust(axes, scene, view) if view is closest else np.empty((0, 2))
        _draw_events(axes, scene, view, arrows, keyed=view is views[-1])
    for axes, own in zip(panels[len(views) :], spirals, strict=True):
        _draw_view(axes, own, views_of(own)[0], look.plain(title(own.solution), 36))
    look.add_legend(figure, 4 if width > 8 else 3)
    figure.set_figheight(height + figure.legends[0].get_window_extent().height / figure.dpi)
    return figure


def _panels(figure: Figure, views: int, spirals: int) -> list[Axes]:
    """Axes for the views, and then for the spirals: beside a single view, or under a pair."""
    if views == 1 and spirals:
        grid = figure.add_gridspec(spirals, 2, width_ratios=[2.6, 1])
        places = [grid[:, 0], *(grid[row, 1] for row in range(spirals))]
    else:
        grid = figure.add_gridspec(1 + bool(spirals), views * max(spirals, 1))
        wide = grid.ncols // views
        places = [grid[0, k * wide : (k + 1) * wide] for k in range(views)]
        places += [grid[1, k * views : (k + 1) * views] for k in range(spirals)]
    return [figure.add_subplot(each, aspect="equal") for each in places]


def _draw_view(axes: Axes, scene: Scene, view: View, heading: str) -> None:
    for side, column, middle in zip("xy", view.columns, view.middle, strict=True):
        axes.set(**{f"{side}lim": (middle - view.reach, middle + view.reach)})
        axes.set(**{f"{side}label": f"{'xyz'[column]} ({scene.unit})"})
    look.tidy(axes)
    axes.set_title(heading, fontsize=10, color=look.INK)
    _draw_path(axes, scene, view)
    # About a planet the turns would cover the orbits.
    style: dict[str, Any] = {"color": "#6b727c", "lw": 0.85, "zorder": 2}
    style |= {} if scene.centre.is_sun else {"color": look.INK, "lw": 1, "zorder": 3.5}
    for conic, dashes in zip(scene.orbits, cycle(_DASHES), strict=False):
        axes.plot(
            *conic.points[:, view.columns].T, ls=dashes, label=look.plain(conic.name), **style
        )
    if scene.centre.is_sun:
        axes.plot(0, 0, "o", color=look.SUN, markeredgecolor=look.YELLOW, markersize=8)
    else:
        disc = scene.centre.body.radius / scene.size * np.exp(1j * np.linspace(0, 2 * np.pi, 100))
        axes.fill(disc.real, disc.imag, color=look.SKY, zorder=2)


def _draw_path(axes: Axes, scene: Scene, view: View) -> None:
    solution, times, path = scene.solution, scene.times, scene.path[:, view.columns].T
    # Many turns would run together at the full width.
    width = float(np.clip(18 / max(scene.turns, 1), 0.45, 3.4))
    dark = within(times, solution.eclipses) == 1
    coasting = ~scene.burning & ~dark & np.isfinite(within(times, [e.span for e in scene.legs]))
    # The samples beside an eclipse's ends may fall between it and its burns.
    coasting &= np.diff(times) @ (coasting[1:] & coasting[:-1]) > _BRIEF * times[-1]
    thin, several = min(1.2, 0.8 * width), len(scene.legs) > 1

    def draw(shown: Any, **style: Any) -> None:
        axes.plot(*np.where(shown, path, np.nan), zorder=3, solid_capstyle="butt", **style)

    def key(label: str, **style: Any) -> None:
        axes.plot([], [], label=label, **style)

    if solution.method == SPIRAL:
        draw(~dark, color=look.SPIRAL, lw=thin)
        key("spiral", color=look.SPIRAL)
    else:
        # A thin line no longer tells a coast from a burn, once the burns are thin too.
        pale = look.GREY if width < 2 else None
        for leg in scene.legs:
            own = within(times, [leg.span]) == 1
            draw(own & coasting, color=pale or leg.colour, lw=thin)
            draw(own & scene.burning, color=leg.colour, lw=width)
            if several:
                key(look.plain(leg.name), color=leg.colour, lw=2.2)
        colour = look.GREY if several else scene.legs[0].colour
        if scene.burning.any():
            key("burn", color=colour, lw=3.4)
        if coasting.any() and (scene.burning.any() or not several):
            key("coast", color=pale or colour, lw=1.2)
    if dark.any():
        draw(dark, color=look.SHADOW, lw=max(width, 0.8))
        key("in shadow", color=look.SHADOW, lw=2.2)
    for rest in scene.rests:
        dots = (0, (1, 1)) if rest.name == "stay" else "-"
        draw(within(times, [rest.span]) == 1, color=rest.colour, lw=2.2, ls=dots, label=rest.name)
    if starts := [each.start for each in solution.outages]:
        spots = scene.at(np.array(starts))[:, view.columns]
        axes.plot(*spots.T, "X", color=look.ALARM, mec="white", ms=11, zorder=6, label="outage")


def _draw_thrust(axes: Axes, scene: Scene, view: View) -> Array:
    """Arrows evenly spaced along the burns, as long as the part of the thrust that is seen.

    Returns points along them, for labels to keep clear of.
    """
    tails, arrows = scene.arrows(_ARROW * view.reach, view.columns)
    if not len(tails):
        return tails
    axes.quiver(*tails.T, *arrows.T, **_ARROW_STYLE)
    axes.plot([], [], " ", marker=r"$\rightarrow$", ms=12, mew=0, c=look.INK, label="thrust")
    return np.linspace(tails, tails + arrows, 8).reshape(-1, 2)


def _draw_events(axes: Axes, scene: Scene, view: View, arrows: Array, keyed: bool) -> None:
    """Mark and number the events. Only the last view is `keyed`, so that they end the legend."""
    spots = scene.at(np.array([event.time for event, _ in scene.events]))[:, view.columns]
    style: dict[str, Any] = {"color": "white", "mec": look.INK, "mew": 1.2, "ms": 6.5, "zorder": 5}
    for number, ((event, marker), spot) in enumerate(zip(scene.events, spots, strict=True), 1):
        label = f"{number}  {look.plain(scene.caption(event))}"
        axes.plot(*spot, marker, label=label if keyed else None, **style)
    seen = np.flatnonzero((np.abs(spots - view.middle) < view.reach).all(axis=1))
    lines = np.vstack([scene.path, *(each.points for each in scene.orbits), np.zeros(3)])
    places = beside(
        spots[seen], np.vstack([lines[:, view.columns], arrows]), size := _LABEL * view.reach
    )
    text: dict[str, Any] = {"ha": "center", "va": "center_baseline", "fontsize": 9, "zorder": 7}
    for index, place in zip(seen, places, strict=True):
        x, y = place
        axes.text(x, y, str(index + 1), c=look.INK, weight="bold", path_effects=halo(), **text)
        if (gap := np.linalg.norm(offset := place - spots[index])) > 1.3 * size:
            leader = np.array([spots[index], place - offset * 0.45 * size / gap])
            axes.plot(*leader.T, color=look.INK, lw=0.6, zorder=4.5)
