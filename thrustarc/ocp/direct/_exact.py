"""The exact direct solve on given arcs, with free switch times."""

from dataclasses import replace
from typing import Any

import numpy as np

from thrustarc._shared.deadline import going_on
from thrustarc._shared.symbolic import Array
from thrustarc.errors import SolveError
from thrustarc.ocp.direct._collocation import Collocation
from thrustarc.ocp.direct._options import ELASTIC, EXACT, SHORT_FLIGHT
from thrustarc.ocp.model import Model, Path, PhaseModel, Trajectory, evaluate, has_vanished_arc

_MOST_TANGENTS = 100
"""The most solves with new tangent planes. Each moves a touch point only a short way."""
_SAME_COST = 1e-9
"""Tangent planes are laid anew at each optimum, until its scaled cost changes by less."""
_PENALTY_FACTOR = 10
"""The penalty on violations, as a multiple of the largest multiplier, which it must exceed."""
_RTOL, _ATOL = 1e-10, 1e-12
"""A control is an angle if whole turns change the rates by no more than this rounding error."""


def collocate(model: Model, start: Trajectory) -> Trajectory:
    """The optimum with the arcs and meshes of `start`, or the nearest to feasible that they allow.

    If the arcs are too few to meet the constraints, the violations are penalised instead. The
    costates then show where another arc is needed.
    """
    steps = sum(p.mesh.edges[-1] / m.step for m, p in zip(model.phases, start.paths, strict=True))
    options = EXACT | (SHORT_FLIGHT if steps < 1 else {})
    for _ in range(_MOST_TANGENTS):
        found, touched = _solved(model, start, options)
        meshes = zip(model.phases, (path.mesh for path in found.paths), strict=True)
        converged = not touched or abs(found.cost - start.cost) < _SAME_COST
        if converged or any(has_vanished_arc(*each) for each in meshes):
            return _tidied(model, found)
        start = found
    raise SolveError("the point at which a path constraint is touched did not settle.", start)


def _solved(model: Model, start: Trajectory, options: dict[str, Any]) -> tuple[Trajectory, bool]:
    """One optimum, and whether it has touch points, whose tangent planes may have to move."""
    collocation = Collocation(model, start)
    with going_on():
        return collocation.solve(options), collocation.has_touch_points
    penalty = _PENALTY_FACTOR * max(1.0, np.abs(start.multipliers).max(initial=0.0))
    elastic = Collocation(model, start, penalty=penalty)
    return elastic.solve(options | ELASTIC), elastic.has_touch_points


def _tidied(model: Model, found: Trajectory) -> Trajectory:
    pairs = zip(model.phases, found.paths, strict=True)
    return replace(found, paths=tuple(_unwrapped(*pair, found.parameters) for pair in pairs))


def _unwrapped(phase: PhaseModel, path: Path, parameters: Array) -> Path:
    """The path with its angle controls made continuous.

    Each node finds an angle only to within whole turns, and no polynomial can follow such jumps.
    """
    bounds = phase.controls
    for k in range(phase.system.free_size):
        values = np.unwrap(path.controls[:, k], period=2 * np.pi / bounds.scale[k])
        inside = bounds.low[k] <= values.min() and values.max() <= bounds.high[k]
        if inside and not np.allclose(values, path.controls[:, k]):
            turned = replace(path, controls=path.controls.copy())
            turned.controls[:, k] = values
            old, new = (np.hstack(evaluate(phase, p.nodes, parameters)) for p in (path, turned))
            path = turned if np.allclose(old, new, rtol=_RTOL, atol=_ATOL) else path
    return path
