"""The exact direct solve on given arcs, with free switch times."""

from typing import Any

import numpy as np

from thrustarc._shared.deadline import going_on
from thrustarc.errors import SolveError
from thrustarc.ocp.direct._angles import unwrapped
from thrustarc.ocp.direct._collocation import Collocation
from thrustarc.ocp.direct._options import ELASTIC, EXACT, PATIENT, ROUGH, SETTLING, SHORT_FLIGHT
from thrustarc.ocp.model import Model, Trajectory, has_vanished_arc, regrets

_MOST_TANGENTS = 100
"""The most solves with new tangent planes. Each moves a touch point only a short way."""
_SAME_COST = 1e-9
"""Tangent planes are laid anew at each optimum, until its scaled cost changes by less."""
_PLAIN_REGRET = 5e-3
"""A switching function that is wrong by this much is so however the solve is polished."""
_PENALTY_FACTOR = 10
"""The penalty on violations, as a multiple of the largest multiplier, which it must exceed."""


def collocate(model: Model, start: Trajectory) -> Trajectory:
    """The optimum with the arcs and meshes of `start`, or the nearest to feasible that they allow.

    If the arcs are too few to meet the constraints, the violations are penalised instead. The
    costates then show where another arc is needed. If the arcs must change anyway, the optimum may
    be a loose one.
    """
    steps = sum(p.mesh.edges[-1] / m.step for m, p in zip(model.phases, start.paths, strict=True))
    options = EXACT | (SHORT_FLIGHT if steps < 1 else {})
    first = (PATIENT | (ROUGH if start.smoothing else {})) if model.many_turns else SETTLING
    for number in range(_MOST_TANGENTS):
        found, collocation = _solved(model, start, options | ({} if number else first))
        loose = not number and (collocation.holds_peaks or not collocation.met_tolerance)
        if _has_vanished_arc(model, found) or (loose and _lacks_an_arc(model, found)):
            return unwrapped(model, found)
        moved = collocation.has_touch_points and abs(found.cost - start.cost) >= _SAME_COST
        if not (loose or moved):
            return unwrapped(model, found)
        start = found
    raise SolveError("the point at which a path constraint is touched did not settle.", start)


def _has_vanished_arc(model: Model, found: Trajectory) -> bool:
    return any(map(has_vanished_arc, model.phases, (path.mesh for path in found.paths)))


def _lacks_an_arc(model: Model, found: Trajectory) -> bool:
    """Whether the switching function plainly asks for another arc, so that polishing is wasted."""
    if model.many_turns or any(phase.system.limit_size for phase in model.phases):
        return False
    return any(
        regrets(phase, path, found.parameters)[0].max() > _PLAIN_REGRET
        for phase, path in zip(model.phases, found.paths, strict=True)
        if phase.system.modes and not phase.system.stand_ins
    )


def _solved(
    model: Model, start: Trajectory, options: dict[str, Any]
) -> tuple[Trajectory, Collocation]:
    collocation = Collocation(model, start)
    with going_on():
        return collocation.solve(options), collocation
    penalty = _PENALTY_FACTOR * max(1.0, np.abs(start.multipliers).max(initial=0.0))
    elastic = Collocation(model, start, penalty=penalty)
    return elastic.solve(options | ELASTIC), elastic
