"""The indirect solve on given arcs."""

import numpy as np

from thrustarc._shared.symbolic import Array
from thrustarc.errors import SolveError
from thrustarc.ocp.indirect._contacts import with_contacts
from thrustarc.ocp.indirect._newton import newton
from thrustarc.ocp.indirect._revision import revised
from thrustarc.ocp.indirect._shooting import Shooting
from thrustarc.ocp.model import (
    DEGREE,
    Model,
    Path,
    PhaseModel,
    Trajectory,
    arcs_of,
    has_vanished_arc,
    pulls_away,
    restructured,
)

_NEAR = 1e-3
"""A stall is put down to a flat optimum only if the residual came below this."""
_NEGLIGIBLE_BIAS = 2e-8
"""A solution is an extremal once the proximal term changes no condition by more than this."""
_MOST_SOLVES = 12
"""The most solves with a proximal term or with new contacts, which ends a drift or a cycle."""
_ITERATIONS = 30
"""The most Newton iterations in one solve. From a start within its reach it needs far fewer."""
_FIRST_STIFFNESS, _MOST_STIFFNESS = 1e-5, 1e-3
"""The weight of the proximal term after a first stall, and that at which a stall is final."""
_STIFFENING, _EASING = 100, 5
"""The weight rises steeply after a stall, and falls gently after a success to avoid another."""


def shoot(model: Model, start: Trajectory, tolerance: float) -> Trajectory:
    """The extremal with the arcs of `start`, less any that shrink to nothing on the way.

    It finds its own boundary arcs and touch points.

    Where the optimum is flat, as when a coast beside the target may last any time, Newton's steps
    are wild. A proximal term of weight `stiffness` then penalises the distance from the start. Each
    solution becomes the next start, until that term no longer matters.
    """
    stiffness, solves, least = 0.0, 0, np.inf
    while solves < _MOST_SOLVES:
        start = model.with_each_path(with_contacts, start)
        problem = Shooting(model, start, stiffness=stiffness)
        stop = newton(problem, tolerance=tolerance, limit=_ITERATIONS)
        with np.errstate(all="ignore"):
            found = problem.trajectory(stop.unknowns, DEGREE)
        solves += bool(stiffness)
        if stop.reason == "converged":
            pairs = zip(model.phases, found.paths, strict=True)
            if any(pulls_away(*pair, found.parameters) for pair in pairs):
                solves += 1
            elif problem.bias(stop.unknowns) < _NEGLIGIBLE_BIAS:
                if (changed := model.with_each_path(revised, found)).paths == found.paths:
                    return found
                found, solves = changed, solves + 1
            start, stiffness = found, stiffness / _EASING
        elif stop.reason == "stalled":
            least = min(least, stop.least_error)
            if not least < _NEAR or stiffness >= _MOST_STIFFNESS:
                break
            stiffness = max(_STIFFENING * stiffness, _FIRST_STIFFNESS)
        else:
            start = model.with_each_path(_without_vanished_arcs, found)
            if start.paths == found.paths:
                if not any(path.contacts for path in found.paths):
                    break
                solves += 1
    raise SolveError("shooting on Pontryagin's conditions did not converge.", found)


def _without_vanished_arcs(phase: PhaseModel, path: Path, parameters: Array) -> Path:
    if not has_vanished_arc(phase, path.mesh):
        return path
    return restructured(phase, path, parameters, arcs_of(path.mesh))
