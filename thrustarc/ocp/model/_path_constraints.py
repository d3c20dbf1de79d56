"""Path constraints between the nodes: where they peak, and the touch points that hold them.

Collocation keeps a constraint at its nodes. A broad peak between two nodes is brought down by a
finer mesh. A narrow one is not, since the optimiser would slide the nodes past it. It becomes a
touch point instead: a node at the time of the peak, which must stay behind the constraint's tangent
plane. That plane is laid again at each optimum, until it stops moving. IPOPT finds this far easier
than to steer round a small sphere itself.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import casadi as ca
import numpy as np

from thrustarc._shared.extrema import Peaks, local_maxima, triggers_of
from thrustarc._shared.symbolic import Array, Vector, dense_function
from thrustarc.ocp.model._model import PhaseModel, at_samples
from thrustarc.ocp.model._path import Path
from thrustarc.ocp.model._system import System

PEAK_PROBES = np.linspace(0, 1, 25)
"""Where in each interval constraints are sampled: several times between each two nodes."""
_NARROW = 0.03
"""A peak is narrow if the constraint's contour has a smaller radius there, in scaled states."""
_TOUCHING = 10
"""A peak touches its bound if the gap is this many times less than the radius of curvature."""


class TouchPoint(NamedTuple):
    """A narrow peak of the constraint `limit`, at a `place` in an `interval` of the mesh."""

    limit: int
    interval: int
    place: float
    value: float
    excess: float
    """By how much the value passes its bound."""
    gradient: Array
    """By the states, and then by the phase's parameters."""
    steepness: float
    """The length of the gradient by the states."""
    radius: float
    """The radius of curvature of the constraint's contour, in scaled states."""

    @property
    def touches(self) -> bool:
        """Whether it is at its bound, rather than only near."""
        return self.excess > -self.steepness * self.radius / _TOUCHING

    @property
    def overshoot(self) -> float:
        """The excess, or the scaled distance that it stands for if that is more."""
        return self.excess / min(self.steepness, 1.0)


def constraint_peaks(phase: PhaseModel, path: Path, parameters: Array) -> Peaks:
    """The local maxima, over the progress, of each constraint's excess over its bounds."""
    system, bounds = phase.system, phase.limits

    def measure(build: Callable[[System], ca.Function], progress: Array) -> Array:
        return at_samples(build, phase, path.at_progress(progress), parameters)[0]

    def excess(progress: Array) -> Array:
        values = measure(_values, progress)
        return np.maximum(bounds.low - values, values - bounds.high)

    triggers = partial(measure, _triggers) if system.derived(_trigger_terms).numel() else None
    return local_maxima(excess, path.mesh.places(PEAK_PROBES), triggers)


def touch_points(phase: PhaseModel, path: Path, parameters: Array) -> list[TouchPoint]:
    """The narrow peaks of the constraints that no control enters."""
    system, points = phase.system, []
    if not system.limit_size:
        return []
    peaks = constraint_peaks(phase, path, parameters)
    inside = (peaks.places > 0) & (peaks.places < path.mesh.edges[-1])
    for limit, place, excess in zip(*(each[inside].tolist() for each in peaks), strict=True):
        if not system.derived(_is_pure, limit):
            continue
        where = path.locate(np.array([place]))
        (value,), (gradient,), (bend,) = system.function(_shape, limit)(
            path.within(*where).states, parameters[phase.parameters], phase.constants
        )
        steepness = float(np.linalg.norm(gradient[: system.state_size]))
        if 0 < steepness < _NARROW * bend.item():
            shape = gradient, steepness, steepness / bend.item()
            points.append(TouchPoint(limit, where[0].item(), place, value.item(), excess, *shape))
    return points


def _shape(system: System, limit: int) -> ca.Function:
    """A constraint, its gradient, and the size of its Hessian within the tangent plane."""
    value = system.limits[limit]
    gradient = ca.gradient(value, ca.vertcat(system.states, system.parameters))
    hessian, normal = ca.hessian(value, system.states)
    across = ca.SX.eye(system.state_size) - normal @ normal.T / ca.sumsqr(normal)
    bend = ca.norm_fro(across @ hessian @ across)
    inputs = [system.states, system.parameters, system.constants]
    return dense_function(inputs, [value, gradient, bend])


def _is_pure(system: System, limit: int) -> bool:
    """Whether it is a pure state constraint, which no control enters."""
    return not ca.depends_on(system.limits[limit], system.controls)


def _trigger_terms(system: System) -> Vector:
    return triggers_of(system.limits)


def _triggers(system: System) -> ca.Function:
    return dense_function(system.inputs, [system.derived(_trigger_terms)])


def _values(system: System) -> ca.Function:
    return dense_function(system.inputs, [system.limits])
