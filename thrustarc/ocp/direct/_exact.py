"""The exact direct solve on given arcs, with free switch times."""

from typing import Any

import numpy as np

from thrustarc._shared.deadline import going_on
from thrustarc.errors import SolveError
from thrustarc.ocp.direct._angles import unwrapped
from thrustarc.ocp.direct._collocation import Collocation
from thrustarc.ocp.direct._options import ELASTIC, EXACT, PATIENT, ROUGH, SHORT_FLIGHT
from thrustarc.ocp.model import Model, Trajectory, has_vanished_arc

_MOST_TANGENTS = 100
"""The most solves with new tangent planes. Each moves a touch point only a short way."""
_SAME_COST = 1e-9
"""Tangent planes are laid anew at each optimum, until its scaled cost changes by less."""
_PENALTY_FACTOR = 10
"""The penalty on violations, as a multiple of the largest multiplier, which it must exceed."""


def collocate(model: Model, start: Trajectory) -> Trajectory:
    """The optimum with the arcs and meshes of `start`, or the nearest to feasible that they allow.

    If the arcs are too few to meet the constraints, the violations are penalised instead. The
    costates then show where another arc is needed.
    """
    steps = sum(p.mesh.edges[-1] / m.step for m, p in zip(model.phases, start.paths, strict=True))
    options = EXACT | (SHORT_FLIGHT if steps < 1 else {})
    if model.many_turns:
        start = _solved(model, start, options | PATIENT | (ROUGH if start.smoothing else {}))[0]
        if _has_vanished_arc(model, start):
            return start
    for _ in range(_MOST_TANGENTS):
        found, touched = _solved(model, start, options)
        converged = not touched or abs(found.cost - start.cost) < _SAME_COST
        if converged or _has_vanished_arc(model, found):
            return unwrapped(model, found)
        start = found
    raise SolveError("the point at which a path constraint is touched did not settle.", start)


def _has_vanished_arc(model: Model, found: Trajectory) -> bool:
    return any(map(has_vanished_arc, model.phases, (path.mesh for path in found.paths)))


def _solved(model: Model, start: Trajectory, options: dict[str, Any]) -> tuple[Trajectory, bool]:
    """One optimum, and whether it has touch points, whose tangent planes may have to move."""
    collocation = Collocation(model, start)
    with going_on():
        return collocation.solve(options), collocation.has_touch_points
    penalty = _PENALTY_FACTOR * max(1.0, np.abs(start.multipliers).max(initial=0.0))
    elastic = Collocation(model, start, penalty=penalty)
    return elastic.solve(options | ELASTIC), elastic.has_touch_points
