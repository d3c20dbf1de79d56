"""From where, and how closely, to look at a flight."""

from typing import NamedTuple

import numpy as np

from thrustarc._shared.symbolic import Array
from thrustarc.output.plots._scene import Scene
from thrustarc.solution import SPIRAL

_FROM_NORTH = [0, 1]
_BORDER = 1.14
"""A view is this much wider than what it must hold, which leaves room for arrows and labels."""
_CLOSE_UP = 0.5
"""A part of the flight that takes up less of the view than this gets a panel of its own."""
_INNER, _CROWD = 0.3, 3
"""Events within this part of the view's reach from the Sun are a crowd, if there are this many."""
_NEARLY_FITS = 1.3
"""A close-up is widened by up to this factor to hold the whole of an orbit."""
_FLAT = 0.02
"""A flight that keeps this near the equator, beside its width, gets no view from the side."""
_INNER_TURNS = 4
"""The inner turns of a spiral are shown out to this many times its least distance."""


class View(NamedTuple):
    """A square about `middle` that is twice `reach` wide, in two `columns` of the positions."""

    heading: str
    columns: list[int]
    middle: Array
    reach: float


def views_of(scene: Scene) -> list[View]:
    """The whole flight with its orbits, and a second view if the first hides something."""
    everything = scene.contents
    if scene.centre.is_sun:
        whole = _holding("the whole flight", everything)
        return [whole, *_close_up(scene, whole)]
    plane = "equator" if scene.centre.has_equator else "ecliptic"
    whole = _holding(f"from the north of the {plane}", everything)
    sizes = np.ptp(scene.path, axis=0)
    if scene.solution.method == SPIRAL:
        reach = _INNER_TURNS * float(np.linalg.norm(scene.path, axis=1).min())
        inner = View("the inner turns", _FROM_NORTH, np.zeros(2), reach)
        return [whole, *[inner] * (reach < _CLOSE_UP * whole.reach)]
    side = _holding("from the side", everything, [int(sizes[:2].argmax()), 2])
    return [whole, *[side] * bool(sizes[2] > _FLAT * sizes.max())]


def _close_up(scene: Scene, whole: View) -> list[View]:
    """The first of these that is too small to read: the burns, the flight, its inner events."""
    spots = scene.at(np.array([event.time for event, _ in scene.events]))
    inner = spots[np.linalg.norm(spots, axis=1) < _INNER * whole.reach]
    crowd = _NEARLY_FITS * np.linalg.norm(inner, axis=1).max() if len(inner) >= _CROWD else None
    parts = {
        "the burns": scene.path[scene.burning],
        "the flight": scene.path,
        "near the Sun": np.outer([-crowd, crowd] if crowd else [], np.ones(3)),
    }
    for heading, points in parts.items():
        if len(points) and (view := _holding(heading, points)).reach < _CLOSE_UP * whole.reach:
            fitting = [
                each.points
                for each in scene.orbits
                if _holding("", np.vstack([points, each.points])).reach < _NEARLY_FITS * view.reach
            ]
            return [_holding(heading, np.vstack([points, *fitting]))]
    return []


def _holding(heading: str, points: Array, columns: list[int] = _FROM_NORTH) -> View:
    """The square that holds the points and the centre."""
    seen = points[:, columns]
    low, high = np.minimum(seen.min(axis=0), 0), np.maximum(seen.max(axis=0), 0)
    return View(heading, columns, (low + high) / 2, _BORDER * float((high - low).max()) / 2)
