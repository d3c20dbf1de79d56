"""Where to put labels so that they do not print over each other."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from thrustarc._shared.symbolic import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.contour import ContourSet

_BEARINGS = np.exp(2j * np.pi * np.arange(12) / 12)
_DISTANCES = np.array([1.0, 1.6, 2.4, 3.3])
"""A label is tried on each bearing from its point, at these multiples of its own size."""
_APART = 1.6
"""Labels are kept this many sizes apart, so that two numbers do not read as one."""
_FOR_NEARNESS = 0.12
"""What a label will give up of its clearance, to be nearer to its point by its own size."""
_LINE_ROOM = 0.6
"""A label needs no more than this part of its size between its middle and a line."""
_CONTOUR_LABEL = np.array([0.42, 0.24])
"""The room (inches) that a contour's label needs, across and up. It is the unit of the next two."""
_SHORT_LINE, _FOR_ROOM = 2, 0.05
"""A label would hide a shorter line. And the worth of room, beside distance from other lines."""


def halo(width: float = 2.4) -> list[Any]:
    """Path effects that keep text or a line legible on whatever lies under it."""
    from matplotlib.patheffects import withStroke

    return [withStroke(linewidth=width, foreground="white")]


def beside(points: Array, lines: Array, size: float) -> Array:
    """A place near each point for a label of this size: clear of the points and the other labels,
    and if possible of the samples of `lines`.
    """
    spots, samples = points @ [1, 1j], lines[np.isfinite(lines).all(axis=1)] @ [1, 1j]
    taken, offsets = list(spots), np.outer(_DISTANCES, _BEARINGS).ravel()
    for spot in spots:
        tried = spot + size * offsets
        from_labels = np.abs(tried[:, None] - spots).min(axis=1) / size
        for other in taken[len(spots) :]:
            from_labels = np.minimum(from_labels, np.abs(tried - other) / (_APART * size))
        near = samples[np.abs(samples - spot) < size * (_DISTANCES[-1] + 1)]
        from_lines = np.abs(tried[:, None] - near).min(axis=1, initial=_LINE_ROOM * size) / size
        merit = 5 * np.minimum(from_labels, 1) + from_lines - _FOR_NEARNESS * np.abs(offsets)
        taken.append(tried[merit.argmax()])
    places = np.array(taken[len(spots) :])
    return np.column_stack([places.real, places.imag])


def spread(wanted: Array, widths: Array) -> Array:
    """Middles between 0 and 1, near the rising `wanted` ones, for labels of these widths."""
    from scipy.optimize import isotonic_regression

    packed = np.cumsum(widths) - widths / 2
    # Labels are apart if their shifts from the packed row never fall.
    shifts = isotonic_regression(wanted - packed).x
    return np.asarray(packed + np.clip(shifts, 0, max(1 - widths.sum(), 0)))


def label_contours(axes: Axes, lines: ContourSet, inches: tuple[float, float]) -> None:
    """Write each line's level, on axes of about this size, where the other lines are farthest.

    A line with no room goes without. `clabel` would print its label over its neighbours.
    """
    from scipy.spatial import KDTree

    to_axes, room = axes.transData + axes.transAxes.inverted(), np.divide(inches, _CONTOUR_LABEL)
    pieces = [
        (level, np.linspace(piece[:-1], piece[1:], 4, endpoint=False).reshape(-1, 2))
        for level, own in zip(lines.levels, lines.allsegs, strict=True)
        for piece in own
        if len(piece) > 1
    ]
    spots = [to_axes.transform(points) * room for _, points in pieces]
    taken: list[Array] = []
    style: dict[str, Any] = {"ha": "center", "va": "center", "fontsize": 8, "zorder": 4}
    style["bbox"] = {"boxstyle": "round,pad=0.15", "color": "white", "alpha": 0.85, "lw": 0}
    for k, ((level, points), own) in enumerate(zip(pieces, spots, strict=True)):
        clear = 2 * np.minimum(own, room - own).min(axis=1)
        for other in taken:
            clear = np.minimum(clear, np.abs(own - other).max(axis=1))
        others = np.vstack([np.zeros((1, 2)), *spots[:k], *spots[k + 1 :]])
        merit = np.minimum(KDTree(others).query(own)[0], 1) + _FOR_ROOM * np.minimum(clear, 4)
        best = np.where(clear >= 1, merit, -1).argmax()
        if clear[best] >= 1 and np.ptp(own, axis=0).max() > _SHORT_LINE:
            taken.append(own[best])
            x, y = points[best]
            axes.text(x, y, f"{level:g}", color=np.ravel(lines.get_edgecolor())[:3], **style)
