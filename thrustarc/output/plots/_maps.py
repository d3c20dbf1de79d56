"""A sweep as contours over two parameters, or as a curve over one."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from thrustarc._shared.quantities import in_base_units
from thrustarc._shared.spans import amount
from thrustarc._shared.symbolic import Array
from thrustarc.analysis import QUANTITIES, Axis, Sweep
from thrustarc.errors import InputError
from thrustarc.output.plots import _drawing as look
from thrustarc.output.plots._labels import halo, label_contours
from thrustarc.units import day, deg, km, kW

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_Unit = tuple[str, float]

_SHOWN: dict[str, _Unit] = {
    "kg": ("kg", 1.0),
    "m/s": ("km/s", km),
    "s": ("days", day),
    "rad": ("degrees", deg),
}
_USUAL: list[tuple[str, float, _Unit]] = [
    (r"duration|time|tof|stay|coast", 1e5, ("days", day)),
    (r"power", 1e3, ("kW", kW)),
    (r"vinf|speed", 1e2, ("km/s", km)),
]
"""A parameter with such a name and values this large is taken to be in SI, and shown in a unit."""
_MARKS = {"infeasible": ("x", look.GREY), "invalid": (".", "0.7"), "unsolved": ("s", look.ALARM)}
_OVERLAY_SPREAD = 1
"""An excess speed is overlaid by default only if it varies by more than this (m/s)."""
_BETTER_CELLS = 0.8
"""The contour levels span this fraction of the cells, counted from the best."""
_FEW_CELLS = 50
"""On a map with no more cells than this, the levels span them all."""


class _Scale(NamedTuple):
    """An axis as it is drawn: rising, with `order` the sweep's index of each point."""

    label: str
    points: Any
    order: Any


def plot_sweep(
    result: Sweep,
    quantity: str | None = None,
    *,
    overlay: str | None = "auto",
    units: Mapping[str, tuple[str, float]] | None = None,
    title: str | None = None,
    scale_of: Sweep | None = None,
) -> Figure:
    """Draw a sweep: as contours over two parameters, or as a curve over one.

    A star marks the best cell of a map. Cells with no answer are marked by their status.

    Args:
        result: The result of `sweep` or `porkchop`.
        quantity: The array to draw: "final_mass", "payload", "propellant", "departure_speed",
            "arrival_speed", "duration" or "angle". The default is the sweep's figure of merit.
        overlay: A second array to draw in lines, or None. "auto" takes an excess speed that varies.
        units: For a parameter's name, the name of the unit to show it in and that unit's size in
            SI, as in `{"altitude": ("km", km)}`. Durations, powers and speeds need none.
        title: The heading. The default is the mission's name.
        scale_of: Another sweep whose colours a map takes, so that the two can be compared.

    Returns:
        A matplotlib figure. Masses are in kg, speeds in km/s, times in days and angles in degrees.

    Raises:
        InputError: If `result` is not a `Sweep`, it has no such array, or a unit's size is not a
            positive number.
    """
    if not isinstance(result, Sweep):
        raise InputError(f"plot_sweep takes the result of sweep, not a {type(result).__name__}.")
    look.check_kind(scale_of or result, Sweep, "sweep")
    quantity = quantity or result.figure_of_merit
    if overlay == "auto":
        speeds = (name for name in ("departure_speed", "arrival_speed") if name != quantity)
        overlay = next(
            (name for name in speeds if _spread(result.values(name)) > _OVERLAY_SPREAD), None
        )
    scales = [_scale(axis, units or {}) for axis in result.axes]
    figure = look.new_figure(result.name if title is None else title, 8, 5.5)
    axes = figure.add_subplot()
    look.tidy(axes)
    if min(result.status.shape) > 1 and len(scales) == 2:
        _draw_map(axes, result, scales, quantity, overlay, scale_of or result)
    else:
        _draw_curve(axes, result, max(scales, key=lambda s: len(s.points)), quantity, overlay)
    look.calendar_ticks(axes.xaxis)
    look.calendar_ticks(axes.yaxis)
    look.add_legend(figure)
    return figure


def _draw_map(
    axes: Axes, result: Sweep, scales: list[_Scale], quantity: str, overlay: str | None, like: Sweep
) -> None:
    x, y = scales
    cells = np.ix_(x.order, y.order)
    axes.set(xlabel=x.label, ylabel=y.label)
    axes.grid(False)
    label, values = _shown(result, quantity)
    if _spread(values) > 0:
        best = result.best(quantity)
        shaded = _shown(like, quantity)[1]
        like, shaded = (like, shaded) if _spread(shaded) > 0 else (result, values)
        levels = _levels(shaded, shaded[like.best(quantity)], 14)
        largest = values[best] == np.nanmax(values)
        beyond = not levels[0] <= values[best] <= levels[-1]
        filled = axes.contourf(
            x.points,
            y.points,
            values[cells].T,
            levels,
            cmap="YlGnBu_r" if largest else "YlGnBu",
            extend="both" if beyond else "min" if largest else "max",
            alpha=0.7,
        )
        axes.contour(filled, colors="0.25", linewidths=0.3)
        axes.figure.colorbar(filled, ax=axes, label=label).ax.tick_params(labelsize=9)
        spot = (s.points[s.order == k] for s, k in zip(scales, best, strict=True))
        axes.plot(*spot, "k*", markersize=11, clip_on=False, label=f"best: {values[best]:.5g}")
    if overlay and _spread(result.values(overlay)) > 0:
        label, values = _shown(result, overlay)
        levels = _levels(values, values[result.best(overlay)], 7)
        lines = axes.contour(
            x.points, y.points, values[cells].T, levels, colors=look.ALARM, linewidths=0.9
        )
        lines.set_path_effects(halo())  # This keeps them legible on the dark end of the map.
        label_contours(axes, lines, (6, 4))
        axes.plot([], [], color=look.ALARM, linewidth=0.9, label=label)
    for status, (marker, colour) in _MARKS.items():
        across, up = np.nonzero(result.status[cells] == status)
        if across.size:
            axes.plot(
                x.points[across],
                y.points[up],
                marker,
                color=colour,
                ms=4,
                label=status,
                clip_on=False,
            )


def _draw_curve(axes: Axes, result: Sweep, x: _Scale, quantity: str, overlay: str | None) -> None:
    label, values = _shown(result, quantity)
    axes.plot(x.points, values.ravel()[x.order], ".-", color=look.BLUE, label=label)
    axes.set(xlabel=x.label, ylabel=label)
    for status, (marker, colour) in _MARKS.items():
        if (failed := x.points[result.status.ravel()[x.order] == status]).size:
            foot: dict[str, Any] = {"transform": axes.get_xaxis_transform(), "color": colour}
            axes.plot(failed, np.full(len(failed), 0.02), marker, label=status, **foot)
    if overlay:
        label, values = _shown(result, overlay)
        twin = axes.twinx()
        twin.plot(x.points, values.ravel()[x.order], "--", color=look.ALARM, label=label)
        look.tidy(twin)
        twin.grid(False)
        twin.set_ylabel(label, color=look.ALARM)


def _scale(axis: Axis, units: Mapping[str, _Unit]) -> _Scale:
    order, name = np.argsort(axis.numbers), axis.name.replace("_", " ")
    numbers = axis.numbers[order]
    if axis.dated:
        return _Scale(look.plain(name), look.calendar(numbers), order)
    largest = np.abs(numbers).max()
    usual = (unit for words, size, unit in _USUAL if re.search(words, name) and largest >= size)
    unit, size = units.get(axis.name) or next(usual, ("", 1.0))
    size = amount(in_base_units(size), "", f"the unit of {name}", zero=False)
    return _Scale(look.plain(f"{name} ({unit})" if unit else name), numbers / size, order)


def _shown(result: Sweep, quantity: str) -> tuple[str, Array]:
    values, (unit, size) = result.values(quantity), _SHOWN[QUANTITIES[quantity]]
    name = quantity.replace("_speed", " excess speed").replace("_", " ")
    return f"{name} ({unit})", values / size


def _spread(values: Array) -> float:
    known = values[np.isfinite(values)]
    return float(np.ptp(known)) if known.size else 0.0


def _levels(values: Array, best: float, count: int) -> Array:
    """Round contour levels over the better cells.

    The worst cells matter least, and would otherwise take up most of the levels.
    """
    from matplotlib.ticker import MaxNLocator

    gaps = np.abs(values[np.isfinite(values)] - best)
    reach = (np.quantile(gaps, _BETTER_CELLS) if gaps.size > _FEW_CELLS else 0.0) or gaps.max()
    ends = np.clip([best - reach, best + reach], np.nanmin(values), np.nanmax(values))
    return np.asarray(MaxNLocator(count, steps=[1, 2, 2.5, 5, 10]).tick_values(*ends))
