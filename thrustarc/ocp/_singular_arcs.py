"""The singular arcs that a relaxed solution shows, as a start for an exact solve."""

import statistics
from dataclasses import replace
from itertools import combinations

import numpy as np

from thrustarc._shared.deadline import going_on
from thrustarc._shared.runs import runs
from thrustarc._shared.symbolic import TINY, Array
from thrustarc.ocp.direct import polish, switched
from thrustarc.ocp.indirect import singular_throttles
from thrustarc.ocp.model import (
    RELAXED,
    Model,
    Path,
    PhaseModel,
    Trajectory,
    evaluate,
)

_PARTLY = 0.003
"""A throttle is partly open if its mean over an interval is this far from both bounds."""
_LEAK = 3
"""With a direction, a throttle that should be shut is open by up to so many times the smoothing."""
_PLAUSIBLE = 0.3
"""The throttle that keeps a coarse switching function at zero may pass its bounds by this much."""
_SAME_EFFECT = 1e-3
"""Two blends of modes have the same effect if they differ by this part of the modes' difference."""
_FEWEST = 6
"""A singular arc spans this many intervals. However fine the mesh, a switch blurs only a few."""
_LOOKS, _PIECES = 2, 4
"""How often the intervals of a shorter span are cut to tell which it is, and into how many."""


def unopposed(model: Model, relaxed: Trajectory) -> Trajectory:
    """The relaxed solution without throttles that only cancel one another, at no cost."""
    return model.with_each_path(_unopposed, relaxed)


def _unopposed(phase: PhaseModel, path: Path, parameters: Array) -> Path:
    """At each node, the blend of the two most alike modes that has the same effect, if one has."""
    system, nodes = phase.system, path.nodes
    if system.modes < 2 or system.direction_size:
        return path
    opened, controls = system.opened(np.arange(system.modes + 1)), path.controls.copy()
    wanted = np.hstack(evaluate(phase, nodes, parameters))
    of_modes = [np.hstack(evaluate(phase, nodes, parameters, each)) for each in opened]
    shortest = np.full(len(controls), np.inf)
    for lower, upper in combinations(range(system.modes + 1), 2):
        side, offset = of_modes[upper] - of_modes[lower], wanted - of_modes[lower]
        length = np.linalg.norm(side, axis=1) + TINY
        opening = np.clip(np.vecdot(offset, side / length[:, None]) / length, 0, 1)[:, None]
        fits = np.linalg.norm(offset - opening * side, axis=1) < _SAME_EFFECT * length
        better = fits & (length < shortest)
        blend = opened[lower] + opening * (opened[upper] - opened[lower])
        controls[better, system.opening], shortest[better] = blend[better], length[better]
    return replace(path, controls=controls)


def singular_start(model: Model, relaxed: Trajectory) -> Trajectory | None:
    """A start with singular arcs among its on/off ones, or None if it needs none."""
    for look in range(_LOOKS + 1):
        pairs = list(zip(model.phases, relaxed.paths, strict=True))
        spans = [_spans(*pair, relaxed.parameters, relaxed.smoothing) for pair in pairs]
        if look == _LOOKS or not any(b - a < _FEWEST for each in spans for a, b, _ in each):
            break
        paths = tuple(_cut(*each) for each in zip(relaxed.paths, spans, strict=True))
        with going_on():
            finer = polish(model, replace(relaxed, paths=paths), relaxed.smoothing / _PIECES)
            relaxed = unopposed(model, finer)
    arcs = [
        [(path.mesh.edges[a], path.mesh.edges[b], mode) for a, b, mode in each if b - a >= _FEWEST]
        for path, each in zip(relaxed.paths, spans, strict=True)
    ]
    return switched(model, relaxed, singular=arcs) if any(arcs) else None


def _spans(
    phase: PhaseModel, path: Path, parameters: Array, smoothing: float
) -> list[tuple[int, int, int]]:
    """The first interval, the one after the last, and the mode, of each arc that may be singular.

    The switching function must yield a throttle there. In a vacuum it yields none, and a partly
    open throttle only means a flat optimum.
    """
    system, mesh, spans = phase.system, path.mesh, []
    if not system.modes or RELAXED not in mesh.modes:
        return []
    impulses = path.controls[:, system.opening] * path.weights[:, None]
    means = impulses.reshape(len(mesh.arc), path.degree, -1).sum(1) / (mesh.widths[:, None] + TINY)
    shares = np.column_stack([1 - means.sum(1), means])
    partly = shares.max(1) < 1 - _PARTLY - _LEAK * smoothing * bool(system.direction_size)
    # A throttle that chatters may be at a bound for one whole interval.
    partly[1:-1] |= partly[:-2] & partly[2:]
    for first, stop in runs(partly):
        pairs = np.sort(shares[first:stop].argsort(1)[:, -2:]).tolist()
        mode = statistics.mode(system.singular(*pair) for pair in pairs)
        with going_on():
            places = mesh.places(np.array([0.5]))[first:stop]
            throttles = singular_throttles(phase, path, parameters, mode, places)
            if (np.abs(throttles - 0.5) < 0.5 + _PLAUSIBLE).mean() > 1 / 3:
                spans.append((first, stop, mode))
    return spans


def _cut(path: Path, spans: list[tuple[int, int, int]]) -> Path:
    pieces = np.ones(len(path.mesh.arc), np.intp)
    for first, stop, _ in spans:
        pieces[max(first - 1, 0) : stop + 1] = _PIECES if stop - first < _FEWEST else 1
    return path.on(path.mesh.split(pieces), path.degree)
