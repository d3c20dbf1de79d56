"""Damped Gauss-Newton steps, which bring a rough guess near a flight without losing its shape.

Far from any flight the multipliers of the equations mean nothing, and the curvature that they give
the Hessian sends IPOPT's steps anywhere. Here it is left out, and a multiple of the identity stands
in for it, as in Levenberg and Marquardt's method.
"""

from thrustarc.errors import OutOfTime, SolveError
from thrustarc.ocp.direct._collocation import Collocation
from thrustarc.ocp.direct._options import DAMPED
from thrustarc.ocp.model import Model, Trajectory

_DAMPING = 30.0
"""A step that moves every scaled state by 0.25 throughout is as dear as the whole cost."""


def damped(model: Model, guess: Trajectory, smoothing: float) -> Trajectory:
    """Where a few such steps lead. It is only a start, and need not have converged."""
    collocation = Collocation(model, guess, smoothing)
    collocation.program.damp(_DAMPING * collocation.metric(), collocation.equations)
    try:
        return collocation.solve(DAMPED)
    except OutOfTime:
        raise
    except SolveError as error:
        stopped: Trajectory = error.last_iterate
        return stopped
