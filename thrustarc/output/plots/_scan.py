"""The propellant that recovery takes, as contours over an outage's start and duration."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from thrustarc._shared.symbolic import Array
from thrustarc.outage import Scan, checked_tank
from thrustarc.output.plots import _drawing as look
from thrustarc.output.plots._labels import halo, label_contours
from thrustarc.output.plots._time_axis import date_axis
from thrustarc.solution import title
from thrustarc.units import day

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.cm import ScalarMappable
    from matplotlib.figure import Figure

_LOST, _UNSOLVED = "#b9bdc4", "#7b2fbe"
_COLUMNS, _MOST_PANELS = 3, 6
"""The most panels in a row. A scan of more burns than two rows hold is drawn in one panel."""
_RELATIVE_SPAN, _ABSOLUTE_SPAN = 1e-4, 1e-9
"""The least span of the contour levels. Narrower ones would draw the solver's rounding errors."""
_CUTS = 9
"""The tank's line is traced on cells cut this many times each way, for its corners."""
_CHEAPER_CELLS = 0.95
"""The levels span this part of the cells. Near the limit of thrust the cost soars."""


def plot_scan(scan: Scan, propellant: float | None = None) -> Figure:
    """Draw the propellant burnt since launch, by when an outage starts and how long it lasts.

    There is a panel for each burn, and all share one colour scale. Outages that no amount of
    propellant recovers are grey, and cells that the solver could not decide are crossed, and
    take the colour of a neighbour.

    Args:
        scan: The result of `outage.scan`.
        propellant: The tank (kg). A red line then bounds the outages that it survives. Beside an
            unrecoverable cell the line runs half-way to it, as the scan tells no more.

    Returns:
        A matplotlib figure, in days and kg.

    Raises:
        InputError: If `scan` is not a `Scan`, or `propellant` is not a positive mass.
    """
    look.check_kind(scan, Scan, "outage.scan")
    tank = None if propellant is None else checked_tank(propellant)
    groups = _by_burn(scan)
    columns = min(len(groups), _COLUMNS if len(groups) != 4 else 2)
    rows, width = -(-len(groups) // columns), (7.5, 9, 10.5)[columns - 1]
    heading = f"{look.one_line(title(scan.solution))}: propellant after an outage"
    figure = look.new_figure(heading, width, 1.2 + 3.9 * rows)
    _, lengths = np.unique(scan.durations, return_index=True)
    known = scan.propellant[np.isfinite(scan.propellant)]
    shades = _shades(known, tank) if known.size else None
    for number, (name, starts) in enumerate(groups.items()):
        axes = figure.add_subplot(rows, columns, number + 1)
        look.tidy(axes, ylabel="" if number % columns else "duration of the outage (days)")
        axes.set_title(name, fontsize=10, color=look.INK)
        axes.grid(False)
        date_axis(axes, scan.solution, "day of its start")
        x, y = scan.starts[starts] / day, scan.durations[lengths] / day
        cells = np.ix_(starts, lengths)
        lines = _draw(axes, x, y, scan.propellant[cells].T, scan.status[cells].T, shades, tank)
        if lines:
            label_contours(axes, lines, ((width - 2.5) / columns, 3))
    if shades:
        label = "propellant burnt since launch (kg)"
        bar = figure.colorbar(shades, ax=figure.axes, label=label, format="{x:g}", pad=0.015)
        bar.ax.tick_params(labelsize=9)
    look.add_legend(figure)
    return figure


def _by_burn(scan: Scan) -> dict[str, Any]:
    """The rising indices of the starts in each burn, and in the coast that leads up to it."""
    starts, indices = np.unique(scan.starts, return_index=True)
    burns = np.searchsorted([end for _, end in scan.solution.burns[:-1]], starts, side="right")
    if len(np.unique(burns)) > _MOST_PANELS:
        return {f"burns {burns[0] + 1} to {burns[-1] + 1}": indices}
    return {f"burn {burn + 1}": indices[burns == burn] for burn in np.unique(burns)}


def _shades(known: Array, tank: float | None) -> ScalarMappable:
    """A colour for each band between round levels."""
    from matplotlib import colormaps
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import BoundaryNorm, ListedColormap
    from matplotlib.ticker import MaxNLocator

    top = max(
        np.quantile(known, _CHEAPER_CELLS),
        min(tank or 0, known.max()),
        known.min() * (1 + _RELATIVE_SPAN) + _ABSOLUTE_SPAN,
    )
    levels = MaxNLocator(12, steps=[1, 2, 2.5, 5, 10]).tick_values(known.min(), top)
    beyond = bool(known.max() > levels[-1])
    # The map's dark end would hide the lines.
    colours = ListedColormap(colormaps["YlGnBu"](np.linspace(0.02, 0.7, len(levels) - 1 + beyond)))
    norm = BoundaryNorm(levels, colours.N, extend="max" if beyond else "neither")
    return ScalarMappable(norm, colours)


def _draw(
    axes: Axes, x: Array, y: Array, values: Array, status: Any, shades: Any, tank: float | None
) -> Any:
    """Fill one panel, and return its contour lines, if it has any."""
    across, up, lost, lines = _two_or_more(x), _two_or_more(y), status == "unrecoverable", None
    axes.set(xlim=across[[0, -1]], ylim=up[[0, -1]])

    def grid(cells: Any) -> tuple[Array, Array, Array]:
        return across, up, np.broadcast_to(cells, (len(up), len(across))).astype(float)

    if np.isfinite(values).any():
        filled, levels = _without_gaps(values), shades.norm.boundaries
        axes.contourf(*grid(filled), levels, cmap=shades.cmap, norm=shades.norm, extend="max")
        if (crossed := _line_levels(filled, levels, tank)).size:
            known = np.where(lost, np.nan, filled)
            lines = axes.contour(*grid(known), crossed, colors=look.INK, linewidths=0.4, zorder=1.2)
        elif not lost.any():
            note = f"{np.mean(filled):.5g} kg throughout"
            axes.text(0.5, 0.5, note, ha="center", fontsize=9, transform=axes.transAxes)
        if tank is not None:
            *places, cost = _finer(*grid(filled))
            # It is positive wherever the tank or the thrust falls short, so it has one edge.
            short = np.maximum(cost - tank, (_finer(*grid(lost))[2] - 0.5) * np.ptp(levels))
            if short.min() < 0 < short.max():
                red: dict[str, Any] = {"color": look.ALARM, "linewidth": 2.4}
                edge = axes.contour(*places, short, [0], colors=look.ALARM, linewidths=2.4)
                edge.set(path_effects=halo(3.6), gid="tank")
                axes.plot([], [], label=f"the most that {tank:g} kg survives", **red)
            if (over := np.nonzero(values > tank))[0].size:
                dots: dict[str, Any] = {"ms": 3, "color": look.ALARM, "clip_on": False}
                axes.plot(x[over[1]], y[over[0]], ".", label=f"needs more than {tank:g} kg", **dots)
    if lost.any():
        axes.contourf(*_finer(*grid(lost)), [0.5, 1.5], colors=_LOST, zorder=1.5)
        axes.fill([], [], color=_LOST, label="unrecoverable with any propellant")
    if (unsolved := np.nonzero(status == "unsolved"))[0].size:
        cross: dict[str, Any] = {"color": _UNSOLVED, "mew": 1.8, "clip_on": False}
        axes.plot(x[unsolved[1]], y[unsolved[0]], "x", label="unsolved", **cross)
    return lines


def _line_levels(values: Array, shared: Array, tank: float | None) -> Array:
    """The levels for a panel's lines: those of the colours, or finer if it spans too few."""
    from matplotlib.ticker import MaxNLocator

    low, high = values.min(), values.max()
    if np.count_nonzero((shared > low) & (shared < high)) < 2 and high > low * (1 + _RELATIVE_SPAN):
        shared = np.asarray(MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(low, high))
    return np.asarray(shared[(shared > low) & (shared < high) & (shared != tank)])


def _finer(x: Array, y: Array, values: Array) -> tuple[Array, Array, Array]:
    """The grid with each cell cut up, by linear interpolation."""
    across, up = (np.linspace(e[:-1], e[1:], _CUTS, endpoint=False).T.ravel() for e in (x, y))
    across, up = np.r_[across, x[-1]], np.r_[up, y[-1]]
    rows = np.array([np.interp(across, x, row) for row in values])
    return across, up, np.array([np.interp(up, y, column) for column in rows.T]).T


def _without_gaps(values: Array) -> Array:
    """The grid with each NaN replaced by the nearest value, as contours stop short of a NaN."""
    from scipy.ndimage import distance_transform_edt

    nearest: Any = distance_transform_edt(
        np.isnan(values), return_distances=False, return_indices=True
    )
    return np.asarray(values[tuple(nearest)])


def _two_or_more(points: Array) -> Array:
    """The points, or the edges of a cell around the only one, since contours need two."""
    if len(points) > 1:
        return points
    return np.asarray(points[0] + np.array([-1, 1]) * min(0.5, points[0] / 4 or 0.5))
