"""A quick estimate of what a leg costs, for many candidates at once.

The path is first taken as linear in the elements. About it, thrust changes the five slow elements
and the time of arrival linearly, so the least-energy thrust follows from one 6 x 6 Gramian.
"""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import casadi as ca
import numpy as np

from thrustarc._shared.cache import CachedBatch
from thrustarc._shared.symbolic import Array, Batch, dense_function
from thrustarc.dynamics import (
    LONGITUDE,
    SLOW_ELEMENTS,
    distance,
    element_rates,
    time_per_radian,
)
from thrustarc.ephemeris import Centre

_TRUSTED = 0.3
"""A pass may change the orbit's relative size and its eccentricity by this much in all."""
_REGULARISATION = 1e-11
"""Keeps a Gramian positive definite where the thrust acts only briefly."""


class Estimate(NamedTuple):
    """For each candidate: cells of the path, and the least-energy thrust in each."""

    path: Array
    """The elements at the cells' edges."""
    durations: Array
    weights: Array
    residual: Array
    """The gap in the slow elements and the time, whitened: its square is the least energy."""
    whitening: Array
    drift: Array
    """The slope of the time of flight by the first slow elements."""
    changes: Array
    """What the thrust of each cell does to the five slow elements."""
    stretch: Array
    """The leg's duration over the time that the path would take by itself."""


@cache
def _linearised(mu: float) -> Batch:
    """Elements -> the distance, the time per radian, its slopes, and the effect of thrust."""

    def build() -> ca.Function:
        elements, thrust = ca.SX.sym("x", 6), ca.SX.sym("a", 3)
        pace = time_per_radian.about(mu)(elements)
        effect = ca.jacobian(element_rates.about(mu)(elements, thrust)[SLOW_ELEMENTS], thrust)
        slopes = ca.gradient(pace, elements)[SLOW_ELEMENTS]
        return dense_function([elements], [distance(elements), pace, slopes, effect.T])

    return CachedBatch(f"search linearised motion {mu}", build)


def natural_sweep(centre: Centre, first: Array, last: Array, duration: Array) -> Array:
    """The angle that orbits between these two sweep in the time, on average."""
    path = line(first, last, np.array([0.1, 0.3, 0.5, 0.7, 0.9]))
    axes = path[..., 0] / np.maximum(1 - path[..., 1] ** 2 - path[..., 2] ** 2, 0.05)
    return np.asarray(duration / (centre.time * ((axes / centre.length) ** 1.5).mean(1)))


def line(first: Array, last: Array, fractions: Array) -> Array:
    """Elements at fractions of the way, for each row of ends."""
    return first[:, None] + fractions[:, None] * (last - first)[:, None]


def least_energy(
    centre: Centre,
    first: Array,
    last: Array,
    duration: Array,
    weigh: Callable[[Array, Array], Array],
    cells: int,
    passes: int = 1,
) -> Estimate:
    """The thrust that minimises the integral of |acceleration|^2 / weight. NaN if none does.

    `weigh(edges, distances)` gives each cell's weight, from the times since the leg's start. One
    pass flatters a leg that needs a large change of phase; each further pass linearises about the
    path that the last one found.
    """
    path = line(first, last, np.linspace(0, 1, cells + 1))
    estimate = _about(centre, path, duration, weigh)
    for _ in range(passes - 1):
        # A step is cut short before it takes the orbit far from where it was linearised.
        changes = estimate.changes - np.diff(estimate.path[..., SLOW_ELEMENTS], axis=1)
        step = np.cumsum(changes, 1)
        reach = np.abs(step[..., 0] / estimate.path[:, 1:, 0]) + np.hypot(
            step[..., 1], step[..., 2]
        )
        path = estimate.path.copy()
        path[:, 1:, SLOW_ELEMENTS] += np.nan_to_num(
            step * np.minimum(1, _TRUSTED / reach.max(1))[:, None, None]
        )
        better = _about(centre, path, duration, weigh)
        valid = np.isfinite(better.residual).all(1)
        for old, new in zip(estimate, better, strict=True):
            old[valid] = new[valid]
    return estimate


def _about(
    centre: Centre, knots: Array, duration: Array, weigh: Callable[[Array, Array], Array]
) -> Estimate:
    first, last, cells = knots[:, 0], knots[:, -1], knots.shape[1] - 1
    scale = np.array([centre.length, 1, 1, 1, 1, centre.time])
    path = (knots[:, 1:] + knots[:, :-1]) / 2
    width = ((last - first)[:, LONGITUDE] / cells)[:, None]
    distances, natural, slopes, effect = _linearised(centre.mu)(path.reshape(-1, 6))
    distances, natural = distances.reshape(-1, cells), natural.reshape(-1, cells) * width
    slopes, effect = (
        slopes.reshape(-1, cells, 5) * width[..., None],
        effect.reshape(-1, cells, 5, 3),
    )
    stretch = duration / natural.sum(1)
    durations = natural * stretch[:, None]
    edges = np.concatenate([np.zeros((len(path), 1)), np.cumsum(durations, 1)], 1)
    weights = weigh(edges, distances)

    later = np.cumsum(slopes[:, ::-1], 1)[:, ::-1] - slopes / 2
    full = np.concatenate([effect, later[:, :, None] @ effect], 2) / scale[:, None]
    flat = full.transpose(0, 2, 1, 3).reshape(len(path), 6, -1)
    gramian = (flat * np.repeat(weights * durations, 3, 1)[:, None]) @ flat.transpose(0, 2, 1)
    gap = last - first
    gap[:, LONGITUDE] = (
        duration
        - natural.sum(1)
        + (slopes * (path - first[:, None])[..., SLOW_ELEMENTS]).sum((1, 2))
    )
    size = np.trace(gramian, axis1=1, axis2=2)
    valid = (distances.min(1) > 0) & (durations.min(1) > 0) & (size > 0) & np.isfinite(size)
    gramian[~valid] = np.eye(6)
    gramian += _REGULARISATION * np.where(valid, size, 0)[:, None, None] * np.eye(6)
    inverse = np.linalg.inv(np.linalg.cholesky(gramian))
    residual = inverse @ (gap / scale)[..., None]
    residual[~valid] = np.nan
    costates = residual.transpose(0, 2, 1) @ inverse
    impulses = (costates @ flat).reshape(-1, cells, 3) * (weights * durations)[..., None]
    changes = np.einsum("ncij,ncj->nci", effect, impulses)
    return Estimate(
        knots,
        durations,
        weights,
        residual[..., 0],
        inverse / scale,
        slopes.sum(1),
        changes,
        stretch,
    )
