"""The propellant that recovery takes, as contours over an outage's start and duration."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from thrustarc._shared.symbolic import Array
from thrustarc.outage import Scan, checked_tank
from thrustarc.output.plots import _drawing as look
from thrustarc.solution import title
from thrustarc.units import day

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_LOST, _UNSOLVED = "#b9bdc4", "#7b2fbe"
_COLUMNS = 3
"""The most panels in a row of the figure."""
_RELATIVE_SPAN, _ABSOLUTE_SPAN = 1e-4, 1e-9
"""The least span of the contour levels. Narrower ones would draw the solver's rounding errors."""


def plot_scan(scan: Scan, propellant: float | None = None) -> Figure:
    """Contours of all the propellant burnt since launch, in a panel for each burn.

    The contour of the tank, `propellant` (kg), is red. Outages that no amount of propellant
    recovers are grey, and cells that the solver could not decide are crossed.
    """
    look.check_kind(scan, Scan, "outage.scan")
    tank = None if propellant is None else checked_tank(propellant)
    groups = _by_burn(scan)
    columns = min(len(groups), _COLUMNS if len(groups) != 4 else 2)
    rows = -(-len(groups) // columns)
    heading = f"{title(scan.solution)}: propellant after an outage (kg)"
    figure = look.new_figure(heading, max(7.5, 0.6 + 3.7 * columns), 1 + 4.2 * rows)
    _, lengths = np.unique(scan.durations, return_index=True)
    for number, (name, starts) in enumerate(groups.items()):
        axes = figure.add_subplot(rows, columns, number + 1)
        look.tidy(axes, xlabel="start (day)", ylabel="" if number % columns else "duration (days)")
        axes.set_title(name, fontsize=10, color=look.INK)
        axes.grid(False)
        x, y = scan.starts[starts] / day, scan.durations[lengths] / day
        cells = np.ix_(starts, lengths)
        _draw(axes, x, y, scan.propellant[cells].T, scan.status[cells].T, tank)
    look.add_legend(figure)
    return figure


def _by_burn(scan: Scan) -> dict[str, Any]:
    """The rising indices of the starts in each burn, and in the coast that leads up to it."""
    starts, indices = np.unique(scan.starts, return_index=True)
    burns = np.searchsorted([end for _, end in scan.solution.burns[:-1]], starts, side="right")
    return {f"burn {burn + 1}": indices[burns == burn] for burn in np.unique(burns)}


def _levels(known: Array) -> Array:
    """Round levels that span the values."""
    from matplotlib.ticker import MaxNLocator

    top = max(known.max(), known.min() * (1 + _RELATIVE_SPAN) + _ABSOLUTE_SPAN)
    return np.asarray(MaxNLocator(10, steps=[1, 2, 2.5, 5, 10]).tick_values(known.min(), top))


def _colours(levels: Array) -> Any:
    from matplotlib import colormaps
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import BoundaryNorm, ListedColormap

    # The map's dark end would hide the labels.
    shades = ListedColormap(colormaps["YlGnBu"](np.linspace(0.03, 0.5, len(levels) - 1)))
    return ScalarMappable(BoundaryNorm(levels, shades.N), shades)


def _draw(axes: Axes, x: Array, y: Array, values: Array, status: Any, tank: float | None) -> None:
    (across, x_edges), (up, y_edges) = _cells(x), _cells(y)
    axes.set(xlim=x_edges[[0, -1]], ylim=y_edges[[0, -1]])
    # Contours need two points each way, and stop a whole cell short of one that has no value.
    grid = across, up, np.broadcast_to(values, (len(up), len(across)))
    if (known := values[np.isfinite(values)]).size:
        shades = _colours(levels := _levels(known))
        style = {"cmap": shades.cmap, "norm": shades.norm}
        axes.pcolormesh(x_edges, y_edges, values, **style)
        axes.contourf(*grid, levels, **style)
        bar = axes.figure.colorbar(shades, ax=axes, location="bottom", aspect=28, pad=0.02)
        bar.set_ticks(levels[::2].tolist(), labels=[f"{level:g}" for level in levels[::2]], size=8)
        lines = axes.contour(*grid, levels[levels != tank], colors=look.INK, linewidths=0.5)
        axes.clabel(lines, fmt="%g", fontsize=8)
        if tank is not None and known.max() > tank:
            red: dict[str, Any] = {"colors": look.ALARM, "linewidths": 2.4}
            axes.contour(*grid, [tank], **red)
            axes.plot([], [], color=look.ALARM, linewidth=2.4, label=f"tank: {tank:g} kg")
            rows, columns = np.nonzero(values > tank)
            axes.plot(x[columns], y[rows], ".", ms=3, color=look.ALARM, label="over the tank")
    if (lost := status == "unrecoverable").any():
        from matplotlib.colors import ListedColormap

        axes.pcolormesh(x_edges, y_edges, np.where(lost, 1, np.nan), cmap=ListedColormap([_LOST]))
        axes.fill([], [], color=_LOST, label="unrecoverable with any propellant")
    rows, columns = np.nonzero(status == "unsolved")
    if rows.size:
        cross: dict[str, Any] = {"color": _UNSOLVED, "mew": 1.8, "clip_on": False}
        axes.plot(x[columns], y[rows], "x", label="unsolved", **cross)


def _cells(points: Array) -> tuple[Array, Array]:
    """At least two points for the contours, and the edges of the cell around each given one."""
    if len(points) == 1:
        edges = points[0] + np.array([-1, 1]) * min(0.5, points[0] / 4 or 0.5)
        return edges, edges
    return points, np.r_[points[0], (points[1:] + points[:-1]) / 2, points[-1]]
