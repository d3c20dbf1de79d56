"""The second-order test: whether an extremal is a minimum or a saddle.

It is a strict local minimum if the Lagrangian's Hessian is positive on every change that keeps the
active constraints (Nocedal and Wright, section 12.5). On a collocation that holds the conjugate
points, the switch times and the parameters alike. The reduced Hessian is never formed: it is
positive just when the KKT matrix has one negative eigenvalue for each active constraint. IPOPT
counts those before each step, and regularises the Hessian if the count is wrong.
"""

from dataclasses import replace
from typing import Literal, TypeAlias

import numpy as np

from thrustarc._shared.symbolic import Array
from thrustarc.ocp.direct._collocation import Collocation
from thrustarc.ocp.direct._ipopt import minimise
from thrustarc.ocp.direct._options import ONE_STEP
from thrustarc.ocp.model import VANISHED, Model, Trajectory, excesses, pure_limits

Curvature: TypeAlias = Literal["minimum", "saddle", "undecided"]

_CLEAR = 1e-6
"""Curvature counts if a change of unit size, in the scaled variables, alters the cost by more."""
_CLEARLY_NEGATIVE = 1e-4
"""The same for a saddle. The multipliers are less exact than the states, so this is more."""
_FIRMLY_HELD = 1e-7
"""A smaller multiplier does not show that a constraint will stay active."""
_ACTIVE = 1e-6
"""A constraint this near its bound is active. It is doubtful if no multiplier holds it there."""


def curvature_of(model: Model, extremal: Trajectory) -> Curvature:
    """Whether a trajectory that meets the first-order conditions is a minimum or a saddle.

    A minimum must curve upwards even if its doubtful constraints are let go, and a saddle downwards
    even if they are kept. Otherwise it is flat in some direction, or too nearly so to tell.
    """
    if _is_positive(_collocation(model, extremal), _CLEAR, keep_doubtful=False):
        return "minimum"
    for phase, path in zip(model.phases, extremal.paths, strict=True):
        # Along a state constraint the rows are so nearly alike that the count may be wrong.
        held = excesses(phase, path.nodes, extremal.parameters) > -_ACTIVE
        held &= phase.system.derived(pure_limits)
        if (held[1:] & held[:-1]).any():
            return "undecided"
    positive = _is_positive(_collocation(model, extremal), -_CLEARLY_NEGATIVE, keep_doubtful=True)
    return "saddle" if positive is False else "undecided"


def _collocation(model: Model, extremal: Trajectory) -> Collocation:
    """The collocation with a junction at each touch point, which slides to stay at the peak."""
    paths, touches = [], []
    for path in extremal.paths:
        switches = path.mesh.edges[path.mesh.firsts]
        points = [each for each in path.contacts or () if each.start == each.end]
        touches.append([each for each in points if np.abs(switches - each.start).min() > VANISHED])
        for each in touches[-1]:
            path = path.on(path.mesh.cut(each.start), path.degree)
        paths.append(path)
    collocation = Collocation(model, replace(extremal, paths=tuple(paths)), tangent_planes=False)
    for block, points in zip(collocation.blocks, touches, strict=True):
        for each in points:
            block.hold_at_peak(collocation.program, each)
    return collocation


def _is_positive(collocation: Collocation, least: float, keep_doubtful: bool) -> bool | None:
    """Whether every curvature exceeds `least`, or None if IPOPT could take no step."""
    collocation.program.damp(-least * collocation.metric())
    program, functions, start = (
        collocation.program,
        collocation.functions,
        collocation.first_iterate(),
    )

    def hold(values: Array, low: Array, high: Array, multipliers: Array) -> None:
        active = np.minimum(values - low, high - values) < _ACTIVE
        held = (low == high) | (active & (keep_doubtful | (np.abs(multipliers) > _FIRMLY_HELD)))
        low[:], high[:] = np.where(held, values, -np.inf), np.where(held, values, np.inf)

    hold(functions.values(start.point), program.row_low, program.row_high, start.multipliers)
    hold(start.point, program.low, program.high, start.bound_multipliers)
    if (program.low < program.high).sum() <= (program.row_low == program.row_high).sum():
        return None if keep_doubtful else True
    regularisations = minimise(program, functions, start, ONE_STEP).regularisations
    return regularisations[1] == 0 if len(regularisations) > 1 else None
