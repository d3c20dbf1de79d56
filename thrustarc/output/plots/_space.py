"""A flight in three dimensions, for Plotly to draw and the reader to turn."""

import math
from collections.abc import Iterator
from html import escape
from itertools import cycle
from typing import Any

import numpy as np

from thrustarc._shared.symbolic import Array
from thrustarc.dynamics import MASS, POSITION
from thrustarc.errors import InputError
from thrustarc.output.plots import _drawing as look
from thrustarc.output.plots._curves import within
from thrustarc.output.plots._scene import Scene, Stretch
from thrustarc.solution import SPIRAL, Solution, title
from thrustarc.units import au, day, km

NEEDS_PLOTLY = "The view in three dimensions needs Plotly: pip install 'thrustarc[interactive]'."

_Trace = dict[str, Any]
_MOST_POINTS = 20_000
"""A longer path is thinned, as every point adds about 80 bytes to a page."""
_ARROW = 0.12
"""The longest arrow of thrust, as a part of the greatest distance at which the engine burns."""
_BARB = 0.25
"""The length of an arrow's head, as a part of the arrow."""
_LEAST_SIDE, _BORDER = 0.2, 1.08
"""No side of the box is under this part of the longest. It is this much wider than its contents."""
_DIGITS = 5
"""Positions keep this many decimals, which is finer than a pixel at any useful zoom."""


def plot_3d(solution: Solution) -> Any:
    """Draw a flight in three dimensions, to turn with the mouse. It needs the extra `interactive`.

    The colours, the arrows and the events' numbers are those of `plot_trajectory`, and all three
    axes have one scale. Pointing at the path shows the date, the mass and the thrust there.

    Args:
        solution: A solved mission, or one of its `spirals`.

    Returns:
        A Plotly figure, which a notebook shows and `show()` opens in a browser. Lengths are in au
        about the Sun, and in 1000 km about a planet.

    Raises:
        InputError: If `solution` is not a `Solution`, or Plotly is not installed.
    """
    look.check_kind(solution, Solution, "mission.solve()")
    try:
        from plotly.graph_objects import Figure
    except ImportError:
        raise InputError(NEEDS_PLOTLY) from None
    heading = {"title": _text(title(solution)), "margin_t": 40, "template": "none"}
    return Figure(space_view(solution)).update_layout(**heading)


def space_view(solution: Solution) -> dict[str, Any]:
    """The `data` and the `layout` of that figure, as JSON data that Plotly's script can draw."""
    scene = Scene(solution)
    orbits = [
        _line(each.points, each.name, color=look.GREY, width=2, dash=dash) | {"hoverinfo": "name"}
        for each, dash in zip(scene.orbits, cycle(["dash", "dot", "longdash"]), strict=False)
    ]
    layout = {
        "scene": _box(scene),
        "margin": dict.fromkeys("lrtb", 0),
        "legend": {"orientation": "h", "x": 0.5, "xanchor": "center", "y": 0, "yanchor": "top"},
        "font": {"family": "system-ui, sans-serif", "color": look.INK},
        "hoverlabel": {"bgcolor": "white", "font": {"color": look.INK}, "namelength": -1},
    }
    data = [*_path(scene), *_thrust(scene), *orbits, _centre(scene), _events(scene)]
    return {"data": data, "layout": layout}


def _path(scene: Scene) -> Iterator[_Trace]:
    """A thin line for the coasts of each stretch, and a heavy one for its burns."""
    whole = Stretch("spiral", (0, scene.solution.duration), look.SPIRAL)
    stretches = [whole] if scene.solution.method == SPIRAL else scene.legs + scene.rests
    stride, heavy = math.ceil(len(scene.times) / _MOST_POINTS), np.clip(60 / scene.turns, 2, 7)
    for name, span, colour in stretches:
        own = np.flatnonzero(within(scene.times, [span]) == 1)[::stride]
        times, burning = scene.times[own], scene.burning[own]
        kinds = [
            (shown, w) for shown, w in ((~burning, heavy / 2.5), (burning, heavy)) if shown.any()
        ]
        for number, (shown, width) in enumerate(kinds):
            # One hidden point is enough to break the line between two that are shown.
            kept = shown | np.r_[False, shown[:-1]]
            points = np.where(shown[:, None], scene.path[own], np.nan)[kept]
            trace = _line(points, name, color=colour, width=float(width))
            trace |= {"legendgroup": trace["name"], "showlegend": not number}
            yield trace | _readings(scene, times[kept])


def _readings(scene: Scene, times: Array) -> _Trace:
    """What pointing at the path shows at each of these times."""
    states, thrust = scene.solution.state(times), scene.solution.thrust(times)
    columns = {
        "day %{customdata[0]}": (times / day, ".2f"),
        "mass %{customdata[1]} kg": (states[:, MASS], ".2f"),
        "thrust %{customdata[2]} N": (np.linalg.norm(thrust, axis=1), ".4g"),
        f"distance %{{customdata[3]}} {'au' if scene.centre.is_sun else 'km'}": (
            np.linalg.norm(states[:, POSITION], axis=1) / (au if scene.centre.is_sun else km),
            ".3f" if scene.centre.is_sun else ".0f",
        ),
    }
    lines, cells = list(columns), [[f"{e:{form}}" for e in own] for own, form in columns.values()]
    if scene.record.mission.timeline.dated:
        dates = np.datetime_as_string(look.calendar(scene.record.flight.shared.launch + times), "m")
        lines.insert(0, "<b>%{customdata[4]} TDB</b>")
        cells.append([each.replace("T", " ") for each in dates.tolist()])
    rows = [list(row) for row in zip(*cells, strict=True)]
    return {"customdata": rows, "hovertemplate": "<br>".join(lines) + "<extra></extra>"}


def _thrust(scene: Scene) -> Iterator[_Trace]:
    """The arrows as one broken line. Their heads lie flat, to be seen from the north."""
    reach = np.linalg.norm(scene.path[scene.burning], axis=1).max(initial=0) or 1.0
    tails, arrows = scene.arrows(_ARROW * reach, [0, 1, 2])
    if len(tails):
        tips, back, across = tails + arrows, _BARB * arrows, np.cross(arrows, [0, 0, _BARB / 2.5])
        corners = [tails, tips, tips - back + across, tips - back - across, tips, tips + np.nan]
        points = np.stack(corners, axis=1).reshape(-1, 3)
        yield _line(points, "thrust", color=look.INK, width=2) | {"hoverinfo": "skip"}


def _events(scene: Scene) -> _Trace:
    """Each event's marker. Events at one time share a label, as "2, 3"."""
    moments: dict[float, dict[str, str]] = {}
    for number, (event, _) in enumerate(scene.events, 1):
        words = f"{number} {_text(scene.caption(event))}: {event.mass:.2f} kg after it"
        moments.setdefault(event.time, {})[str(number)] = words
    return _places(scene.at(np.array(list(moments)))) | {
        "mode": "markers+text",
        "name": "event",
        "marker": {"size": 3.5, "color": look.INK},
        "text": [", ".join(each) for each in moments.values()],
        "hovertext": ["<br>".join(each.values()) for each in moments.values()],
        "hoverinfo": "text",
    }


def _centre(scene: Scene) -> _Trace:
    """The Sun as a dot, or the planet at its true size."""
    named = {"name": _text(scene.centre.name), "hoverinfo": "name", "showlegend": False}
    if scene.centre.is_sun:
        dot = {"mode": "markers", "marker": {"size": 6, "color": look.SUN}}
        return _places(np.zeros((1, 3))) | dot | named
    east, north = np.mgrid[0 : math.tau : 25j, -math.pi / 2 : math.pi / 2 : 13j]
    globe = np.dstack([np.cos(east) * np.cos(north), np.sin(east) * np.cos(north), np.sin(north)])
    points = globe.reshape(-1, 3) * scene.centre.body.radius / scene.size
    return _places(points) | {"type": "mesh3d", "alphahull": 0, "color": look.SKY} | named


def _box(scene: Scene) -> dict[str, Any]:
    """Axes of one scale, which hold the flight and the orbits that are shown whole."""
    low, high = scene.contents.min(axis=0), scene.contents.max(axis=0)
    sides = _BORDER * np.maximum(high - low, _LEAST_SIDE * (high - low).max())
    ranges = (low + high)[:, None] / 2 + np.outer(sides, [-0.5, 0.5])
    style = {"showspikes": False, "gridcolor": "#e6e8eb", "zeroline": False, "nticks": 6}
    axes = {
        f"{name}axis": {"title": {"text": f"{name} ({scene.unit})"}, "range": own} | style
        for name, own in zip("xyz", ranges.tolist(), strict=True)
    }
    return axes | {
        "aspectmode": "manual",
        "aspectratio": dict(zip("xyz", (1.45 * sides / sides.max()).tolist(), strict=True)),
        "camera": {
            "eye": {"x": 0.35, "y": -1.75, "z": 1.35},
            "center": {"x": 0, "y": 0, "z": -0.15},
        },
    }


def _line(points: Array, name: str, **style: Any) -> _Trace:
    return _places(points) | {"mode": "lines", "name": _text(name), "line": style}


def _places(points: Array) -> _Trace:
    """A trace through the points. JSON has no NaN, so a gap is None."""
    columns = np.where(np.isfinite(points), points.round(_DIGITS).astype(object), None).T  # type: ignore[call-overload]
    return {"type": "scatter3d", **dict(zip("xyz", columns.tolist(), strict=True))}


def _text(name: str) -> str:
    """A name as Plotly must be given it, since it reads tags such as <a> and <b>."""
    return escape(look.one_line(name), quote=False)
