"""The indirect solve on given arcs, and the check that no path constraint is active."""

from dataclasses import replace

import numpy as np

from thrustarc.errors import SolveError
from thrustarc.ocp.indirect._newton import newton
from thrustarc.ocp.indirect._shooting import Shooting
from thrustarc.ocp.model import (
    DEGREE,
    Model,
    Trajectory,
    arcs_of,
    has_vanished_arc,
    overshoots,
    pulls_away,
    restructured,
)

_NEAR = 1e-3
"""A stall is put down to a flat optimum only if the residual came below this."""
_NEGLIGIBLE_BIAS = 2e-8
"""A solution is an extremal once the proximal term changes no condition by more than this."""
_MOST_PROXIMAL_SOLVES = 12
"""The most solves with a proximal term, which ends an endless drift along a flat optimum."""
_ITERATIONS = 30
"""The most Newton iterations in one solve. From a start within its reach it needs far fewer."""
_FIRST_STIFFNESS, _MOST_STIFFNESS = 1e-5, 1e-3
"""The weight of the proximal term after a first stall, and that beyond which a stall is final."""
_STIFFENING, _EASING = 100, 5
"""The weight rises steeply after a stall, and falls gently after a success to avoid another."""


class ActiveConstraint(SolveError):
    """A path constraint is active, which the conditions that shooting solves do not cover."""


def shoot(model: Model, start: Trajectory, tolerance: float) -> Trajectory:
    """The extremal with the arcs of `start`, less any that shrink to nothing on the way.

    Where the optimum is flat, as when a coast beside the target may last any time, Newton's steps
    are wild. A proximal term of weight `stiffness` then penalises the distance from the start. Each
    solution becomes the next start, until that term no longer matters.
    """
    stiffness, proximal_solves, near = 0.0, 0, _NEAR
    while proximal_solves < _MOST_PROXIMAL_SOLVES:
        problem = Shooting(model, start, stiffness=stiffness)
        stop = newton(problem, tolerance=tolerance, limit=_ITERATIONS)
        with np.errstate(all="ignore"):
            found = problem.trajectory(stop.unknowns, DEGREE)
        proximal_solves += bool(stiffness)
        if stop.reason == "converged":
            pairs = zip(model.phases, found.paths, strict=True)
            if any(pulls_away(*pair, found.parameters) for pair in pairs):
                proximal_solves += 1
            elif problem.bias(stop.unknowns) < _NEGLIGIBLE_BIAS:
                return found
            start, stiffness = found, stiffness / _EASING
        elif stop.reason == "stalled":
            if not stop.least_error < near or stiffness > _MOST_STIFFNESS:
                break
            stiffness = max(_STIFFENING * stiffness, _FIRST_STIFFNESS)
            near = stop.least_error / 2
        else:
            start = _without_vanished_arcs(model, found)
            if start.paths == found.paths:
                break
    raise SolveError("shooting on Pontryagin's conditions did not converge.", found)


def _without_vanished_arcs(model: Model, trajectory: Trajectory) -> Trajectory:
    paths = (
        restructured(phase, path, trajectory.parameters, arcs_of(path.mesh))
        if has_vanished_arc(phase, path.mesh)
        else path
        for phase, path in zip(model.phases, trajectory.paths, strict=True)
    )
    return replace(trajectory, paths=tuple(paths))


def check_unconstrained(model: Model, trajectory: Trajectory, room: float) -> None:
    """Refuse a trajectory that comes within `room` of a path constraint or of a bound."""
    for phase, path in zip(model.phases, trajectory.paths, strict=True):
        beyond, names = overshoots(phase, path, trajectory.parameters)
        if beyond.max() > -room:
            raise ActiveConstraint(
                f"{names[int(beyond.max(0).argmax())]!r} is at its limit in {phase.name}, and the "
                "indirect method does not cover an active path constraint. Use the direct method.",
                trajectory,
            )
