"""Error estimates for a collocated path, and the mesh that they call for."""

import numpy as np

from thrustarc._shared.symbolic import Array, Indices
from thrustarc.ocp.model._model import PhaseModel, evaluate
from thrustarc.ocp.model._multipliers import smeared
from thrustarc.ocp.model._path import ON, SINGULAR, Path
from thrustarc.ocp.model._path_constraints import (
    PEAK_PROBES,
    constraint_peaks,
    excesses,
    pure_limits,
    touch_points,
)
from thrustarc.ocp.model._radau import radau
from thrustarc.ocp.model._singular import singular_errors
from thrustarc.ocp.model._supply import loose_touches

_MOST_PIECES = 6
"""The most pieces that an interval is cut into at once, since a large error is poorly estimated."""
_SAFETY = 0.5
"""Refinement aims at this fraction of the tolerance, so that one round is usually enough."""
_LARGEST_ERROR = 1e9
"""Stands in for an infinite error, to keep the count of pieces finite."""
_STRICTER, _STRICTEST = 500, 2e-10
"""Collocation keeps a state constraint this much more tightly where few nodes touch it.

The nodes on either side of a touch point pin its time, with an error of the root of the overshoot.
No overshoot below the second figure is asked for on that account, since IPOPT is no more exact.
"""
_SWITCHING_ERROR, _LEAST_SWITCHING_ERROR = 10, 1e-6
"""On a singular arc the switching function is zero to so many tolerances, or to rounding error."""
_STEERING_ERROR, _LEAST_STEERING_ERROR = 2e4, 2e-3
"""A direction is followed to so many tolerances, but to no better than a tenth of a degree."""
_SHARPEST_TURN = 0.02
"""An interval of fewer steps is not cut for its direction, which may reverse in an instant."""


def interval_errors(phase: PhaseModel, path: Path, parameters: Array) -> Array:
    """The largest gap in each interval between the states and the integral of their rates.

    The rates are taken between the nodes, where nothing has forced the two to agree.
    """
    finer = radau(path.degree + 2)
    samples = path.throughout(finer.nodes)
    shape = (len(path.mesh.arc), len(finer.nodes), -1)
    flow = evaluate(phase, samples, parameters)[0].reshape(shape)
    reached = finer.integration @ flow * path.mesh.widths[:, None, None]
    moved = samples.states.reshape(shape) - path.states[: -1 : path.degree, None]
    return np.asarray(np.nan_to_num(np.abs(reached - moved), nan=np.inf).max((1, 2)))


def overshoots(phase: PhaseModel, path: Path, parameters: Array) -> tuple[Array, list[str]]:
    """How far each interval goes past each bound and path constraint, and the names of those.

    A negative entry is the room that is left.
    """
    samples = path.throughout(PEAK_PROBES)
    columns = [samples.states, samples.controls[:, : phase.system.free_size]]
    beyond, names, count = [], [], len(path.mesh.arc)
    for values, bounds in zip(columns, (phase.states, phase.controls), strict=True):
        part = slice(values.shape[1])
        beyond.append(np.maximum(bounds.low[part] - values, values - bounds.high[part]))
        names += bounds.labels[part]
    limits = np.full((count, phase.system.limit_size), -np.inf)
    if limits.size:
        peaks = constraint_peaks(phase, path, parameters)
        np.maximum.at(limits, (path.locate(peaks.places)[0], peaks.columns), peaks.values)
    worst = np.hstack(beyond).reshape(count, len(PEAK_PROBES), -1).max(1)
    return np.hstack([worst, limits]), names + phase.limits.labels


def pieces_needed(errors: Array, tolerance: float, order: int) -> Indices:
    """Into how many pieces to cut intervals whose error falls at the given order."""
    pieces = np.ceil((np.minimum(errors, _LARGEST_ERROR) / (_SAFETY * tolerance)) ** (1 / order))
    return np.where(errors > tolerance, np.clip(pieces, 2, _MOST_PIECES), 1).astype(np.intp)


def steering_refinement(phase: PhaseModel, path: Path, tolerance: float) -> Indices:
    """Into how many pieces each interval must be cut for its polynomial to follow the direction.

    A weak thrust may turn sharply and hardly move the states. Between the nodes the polynomial then
    strays from the direction, by about as much as it does from unit length.
    """
    samples = path.throughout(PEAK_PROBES)
    lengths = np.linalg.norm(samples.controls[:, phase.system.steering], axis=1)
    errors = np.abs(lengths - 1) * (samples.modes >= ON) * bool(phase.system.direction_size)
    errors = errors.reshape(-1, len(PEAK_PROBES)).max(1)
    errors[path.mesh.widths < _SHARPEST_TURN * phase.step] = 0
    return pieces_needed(errors, max(_STEERING_ERROR * tolerance, _LEAST_STEERING_ERROR), order=3)


def refinement(phase: PhaseModel, path: Path, parameters: Array, tolerance: float) -> Indices:
    """Into how many pieces each interval must be cut to meet the tolerance."""
    pieces = pieces_needed(interval_errors(phase, path, parameters), tolerance, path.degree)
    beyond = overshoots(phase, path, parameters)[0]
    size = phase.system.state_size
    # A control's polynomial may ring past its bound near a corner; the result clips it.
    beyond[:, size : size + phase.system.free_size] = 0
    for point in touch_points(phase, path, parameters):
        # A touch point needs no finer mesh, but one that is not yet held needs another solve.
        beyond[point.interval, size + phase.system.free_size + point.limit] = 0
        pieces[point.interval] = max(pieces[point.interval], 1 + (point.overshoot > tolerance))
    if path.mesh.modes.min() <= SINGULAR:
        errors = singular_errors(phase, path, parameters) * ~smeared(phase, path, parameters)
        allowed = max(_SWITCHING_ERROR * tolerance, _LEAST_SWITCHING_ERROR)
        pieces = np.maximum(pieces, pieces_needed(errors, allowed, order=4))
    loose = loose_touches(phase, path, parameters)
    pieces[loose] = np.maximum(pieces[loose], 2)
    if path.contacts is None and beyond.max() > 0:
        held = excesses(phase, path.nodes, parameters) > -tolerance
        counts = np.pad(held.reshape(len(beyond), path.degree, -1).sum(1), [(1, 1), (0, 0)])
        touching = counts[:-2] + counts[1:-1] + counts[2:] < path.degree
        beyond[touching & phase.system.derived(pure_limits)] *= np.clip(
            tolerance / _STRICTEST, 1, _STRICTER
        )
    return np.maximum(pieces, pieces_needed(np.maximum(beyond.max(1), 0), tolerance, order=2))
