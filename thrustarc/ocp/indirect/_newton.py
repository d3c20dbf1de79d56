"""A damped Newton iteration on a shooting problem."""

from typing import Literal, NamedTuple

import numpy as np

from thrustarc._shared.deadline import check_deadline
from thrustarc._shared.symbolic import Array
from thrustarc.ocp.indirect._shooting import Shooting
from thrustarc.ocp.model import count

_LEAST_DAMPING = 1 / 256
"""The least fraction of a Newton step that is worth taking. Below it the iteration has stalled."""
_FAST = 0.02
"""While steps shrink by this factor, the derivatives at hand are good enough."""
_FAST_ENOUGH = 0.1
"""The same for a neighbour's derivatives, which have cost nothing."""
_DAMPING_GROWTH, _DAMPING_CUT = 4, 3
"""The factors by which that fraction grows at each linearisation, and falls at a refused step."""
_CONSISTENT = 3e-9
"""Conditions that repeat one another may disagree by this much, from the error of the mesh.

Two coasts between fixed dates do so, if a flyby joins them. No step can then meet both exactly.
"""
_LARGE_UNKNOWN = 100
"""For larger unknowns the tolerance is relative, since rounding errors grow with them."""
_LEAST_SHRINKING = 1e-13
"""A step that shortens an arc by less is rounding error, and cannot make it vanish."""


class Stop(NamedTuple):
    """Where the iteration ended, and why."""

    unknowns: Array
    reason: Literal["converged", "arc vanished", "stalled"]
    least_error: float = np.nan
    """The least residual that it reached, if it stalled."""


def newton(problem: Shooting, tolerance: float, limit: int) -> Stop:
    """Iterate until no condition misses by `tolerance`, or an arc shrinks to nothing.

    A step is accepted if the next would be shorter (Deuflhard's natural monotonicity), a test
    that no scaling of the conditions can fool.
    """
    damping, least = 1.0, np.inf
    with np.errstate(all="ignore"):
        point, done = _by_inherited_steps(problem, tolerance)
        if done:
            return Stop(point, "converged")
        for _ in range(limit):
            check_deadline()
            count(shooting_iterations=1)
            residual = problem.residual(point, linearise=True)
            step, damping = problem.correction(residual), min(1.0, _DAMPING_GROWTH * damping)
            while True:
                size = _size_of(point)
                least = min(least, error := problem.error(residual))
                immovable = error < _CONSISTENT and np.abs(step).max() < tolerance
                if error < tolerance * size or immovable:
                    if problem.keeps_active_bounds(residual):
                        return Stop(point, "converged")
                    break
                lengths, shrinking = point[problem.lengths], -step[problem.lengths]
                shrinks = shrinking > _LEAST_SHRINKING
                rooms = np.where(shrinks, np.maximum(lengths, 0) / shrinking, np.inf)
                room = rooms.min(initial=np.inf)
                taken = min(damping, room)
                trial = point + taken * step
                if room < _LEAST_DAMPING:
                    return Stop(trial, "arc vanished")
                trial_residual = problem.residual(trial)
                following = problem.correction(trial_residual)
                contraction = np.linalg.norm(following) / np.linalg.norm(step)
                converged = problem.error(trial_residual) < tolerance * size
                if not (contraction < 1 - taken / 4 or converged):
                    damping = taken / _DAMPING_CUT
                    if not damping > _LEAST_DAMPING:
                        return Stop(point, "stalled", least)
                    continue
                if taken == room:
                    return Stop(trial, "arc vanished")
                point, residual, step = trial, trial_residual, following
                if contraction > _FAST and not converged:
                    break
    return Stop(point, "stalled", least)


def _by_inherited_steps(problem: Shooting, tolerance: float) -> tuple[Array, bool]:
    """Go as far as a neighbour's derivatives lead quickly, and say whether that is the solution.

    New derivatives cost as much as ten such steps.
    """
    point = problem.start
    if (residual := problem.inherited()) is None:
        return point, False
    step = problem.correction(residual)
    while problem.error(residual) >= tolerance * _size_of(point):
        if not ((trial := point + step)[problem.lengths] > 0).all():
            return point, False
        residual = problem.residual(trial)
        if problem.error(residual) < tolerance * _size_of(trial):
            point = trial
            break
        following = problem.correction(residual)
        if not np.linalg.norm(following) < _FAST_ENOUGH * np.linalg.norm(step):
            return point, False
        point, step = trial, following
    return point, problem.keeps_active_bounds(residual)


def _size_of(point: Array) -> float:
    return float(max(1.0, np.abs(point).max() / _LARGE_UNKNOWN))
