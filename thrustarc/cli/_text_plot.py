"""A flight drawn in characters."""

import numpy as np

from thrustarc import Solution
from thrustarc.bodies import SUN
from thrustarc.dynamics import POSITION
from thrustarc.output import fullest_view, plot_times, within
from thrustarc.units import au, km

_COLUMNS, _ROWS = 74, 21
"""The largest plot fits a terminal of 80 by 24 characters."""
_TALL = 2.1
"""A character's height, in widths."""


def text_plot(solution: Solution) -> str:
    """The burns and the events, seen from the north, or from the side if the orbit is steep."""
    centre = solution.centre
    times = plot_times(solution)
    events = [each for each in solution.events if each.body or each.delta_v]
    positions = solution.state(np.r_[times, [each.time for each in events]])[:, POSITION]
    seen = fullest_view(positions[: len(times)])
    points = np.vstack([positions[:, seen], [0, 0]]) * [1, -1 / _TALL]
    burning = within(times, solution.burns) == 1
    marks = np.array([*np.where(burning, "#", "."), *(each.kind[0] for each in events), "O"])
    step = (np.ptp(points, axis=0) / [_COLUMNS - 1, _ROWS - 1]).max()
    columns, rows = np.rint((points - points.min(axis=0)) / step).astype(int).T
    canvas = np.full((rows.max() + 1, columns.max() + 1), " ")
    for k in np.argsort(marks != ".", kind="stable"):
        canvas[rows[k], columns[k]] = marks[k]
    names = {"#": "burn", ".": "coast", "O": centre.name} | {
        e.kind[0]: e.kind.lower() for e in events
    }
    key = "   ".join(f"{mark} {name}" for mark, name in names.items() if mark in marks)
    width = step * columns.max()
    across = f"{width / au:.2g} au" if centre == SUN else f"{width / km:,.0f} km"
    side = ", from the side" * (seen != [0, 1])
    lines = [*map("".join, canvas), "", f"{key}   ({across} across{side})"]
    return "\n".join(f"  {line}".rstrip() for line in lines)
