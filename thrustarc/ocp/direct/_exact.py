"""The exact direct solve on given arcs, with free switch times."""

from dataclasses import replace
from typing import Any

import numpy as np

from thrustarc._shared.deadline import going_on
from thrustarc._shared.symbolic import Array
from thrustarc.errors import SolveError
from thrustarc.ocp.direct._collocation import Collocation
from thrustarc.ocp.direct._options import EXACT
from thrustarc.ocp.model import Model, Path, PhaseModel, Trajectory, evaluate, has_vanished_arc

_MOST_TANGENTS = 100
_SAME_COST = 1e-9
"""Tangent planes are laid anew at each optimum, until its scaled cost changes by less."""


def collocate(model: Model, start: Trajectory) -> Trajectory:
    """The optimum with the arcs and meshes of `start`, or else the nearest that they come.

    Arcs too few to meet the constraints are given a price for missing them. The costates then
    point to where an arc is wanted.
    """
    steps = sum(p.mesh.edges[-1] / m.step for m, p in zip(model.phases, start.paths, strict=True))
    # In a very short flight the controls do so little that quick pivoting leaves too few digits.
    options = EXACT | ({"mumps_pivtol": 1e-3} if steps < 1 else {})
    for _ in range(_MOST_TANGENTS):
        found, touched = _solved(model, start, options)
        meshes = zip(model.phases, (path.mesh for path in found.paths), strict=True)
        settled = not touched or abs(found.cost - start.cost) < _SAME_COST
        if settled or any(has_vanished_arc(*each) for each in meshes):
            return _tidied(model, found)
        start = found
    raise SolveError("the point at which a path constraint is touched did not settle.", start)


def _solved(model: Model, start: Trajectory, options: dict[str, Any]) -> tuple[Trajectory, bool]:
    """One optimum, and whether it has touch points, whose tangent planes may have to move."""
    collocation = Collocation(model, start)
    with going_on():
        return collocation.solve(options), collocation.has_touch_points
    penalty = 10 * max(1.0, np.abs(start.multipliers).max(initial=0.0))
    elastic = Collocation(model, start, penalty=penalty)
    return elastic.solve(options | {"mu_init": 1e-4}), elastic.has_touch_points


def _tidied(model: Model, found: Trajectory) -> Trajectory:
    pairs = zip(model.phases, found.paths, strict=True)
    return replace(found, paths=tuple(_unwrapped(*pair, found.parameters) for pair in pairs))


def _unwrapped(phase: PhaseModel, path: Path, parameters: Array) -> Path:
    """Each node finds an angle only to within whole turns, which no polynomial could follow."""
    bounds = phase.controls
    for k in range(phase.system.free_size):
        values = np.unwrap(path.controls[:, k], period=2 * np.pi / bounds.scale[k])
        inside = bounds.low[k] <= values.min() and values.max() <= bounds.high[k]
        if inside and not np.allclose(values, path.controls[:, k]):
            turned = replace(path, controls=path.controls.copy())
            turned.controls[:, k] = values
            old, new = (np.hstack(evaluate(phase, p.nodes, parameters)) for p in (path, turned))
            path = turned if np.allclose(old, new, rtol=1e-10, atol=1e-12) else path
    return path
