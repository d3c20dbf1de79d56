"""The indirect solve on given arcs, and the limits of what it can stand for."""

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
    restructured,
)

_NEAR = 1e-3
_SLACK = 2e-8
_MOST_SPRINGS = 12


class ActiveConstraint(SolveError):
    """A path constraint binds, and the conditions that are phase on do not cover that."""


def shoot(model: Model, start: Trajectory, tolerance: float) -> Trajectory:
    """The extremal with the arcs of `start`, less any that shrink to nothing on the way.

    Where the optimum is flat, as when a coast beside the target may last any time, Newton's steps
    are wild. They are then held back by a spring, whose end is moved along until it is slack.
    """
    stiffness, springs, near = 0.0, 0, _NEAR
    while springs < _MOST_SPRINGS:
        problem = Shooting(model, start, stiffness=stiffness)
        stop = newton(problem, tolerance=tolerance, limit=30)
        with np.errstate(all="ignore"):
            found = problem.trajectory(stop.unknowns, DEGREE)
        springs += bool(stiffness)
        if stop.reason == "converged":
            if problem.pull(stop.unknowns) < _SLACK:
                return found
            start, stiffness = found, stiffness / 5
        elif stop.reason == "stalled":
            if not stop.least_error < near or stiffness > 1e-3:
                break
            stiffness, near = max(100 * stiffness, 1e-5), stop.least_error / 2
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
