"""The indirect solve on given arcs, and the limits of what it can stand for."""

from dataclasses import replace

import numpy as np

from thrustarc.errors import SolveError
from thrustarc.ocp._model import Model
from thrustarc.ocp._newton import newton
from thrustarc.ocp._path import Trajectory
from thrustarc.ocp._refinement import overshoots
from thrustarc.ocp._shooting import Shooting
from thrustarc.ocp._structure import DEGREE, arcs_of, has_vanished_arc, restructured


class ActiveConstraint(SolveError):
    """A path constraint binds, and the conditions that are shot on do not cover that."""


def shoot(model: Model, start: Trajectory) -> Trajectory:
    """The extremal with the arcs of `start`, less any that shrink to nothing on the way."""
    while True:
        problem = Shooting(model, start)
        stop = newton(problem, tolerance=1e-11, limit=30)
        with np.errstate(all="ignore"):
            found = problem.trajectory(stop.unknowns, DEGREE)
        if stop.reason == "converged":
            return found
        paths = tuple(
            restructured(phase, path, found.parameters, arcs_of(path.mesh))
            if has_vanished_arc(phase, path.mesh)
            else path
            for phase, path in zip(model.phases, found.paths, strict=True)
        )
        if stop.reason == "stalled" or paths == found.paths:
            raise SolveError("shooting on Pontryagin's conditions did not converge.", found)
        start = replace(found, paths=paths)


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
