"""Path constraints between the nodes: where they peak, and the touch points that hold them.

Collocation keeps a constraint at its nodes. A broad peak between two nodes is brought down by a
finer mesh. A narrow one is not, since the optimiser would slide the nodes past it. It becomes a
touch point instead: a node at the time of the peak, which must stay behind the constraint's tangent
plane. That plane is laid again at each optimum, until it stops moving. IPOPT finds this far easier
than to steer round a small sphere itself.
"""

from typing import NamedTuple

import casadi as ca
import numpy as np
from numpy.typing import NDArray

from thrustarc._shared.extrema import Peaks, local_maxima, triggers_of
from thrustarc._shared.symbolic import Array, Vector, dense_function
from thrustarc.ocp.model._model import PhaseModel, at_samples, evaluate
from thrustarc.ocp.model._path import OFF, Path, Samples
from thrustarc.ocp.model._system import System

PEAK_PROBES = np.linspace(0, 1, 25)
"""Where in each interval constraints are sampled: several times between each two nodes."""
_ON_BOUND = 1e-6
"""A state this near a bound is on it. An interior-point method never quite gets there."""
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


def bounded_values(phase: PhaseModel, samples: Samples, parameters: Array) -> Array:
    """The value of each of `System.bounded` at each sample."""
    columns = [samples.states, samples.controls[:, : phase.system.free_size]]
    if phase.system.limit_size:
        columns += at_samples(_values, phase, samples, parameters)
    return np.hstack(columns)


def excesses(phase: PhaseModel, samples: Samples, parameters: Array) -> Array:
    """By how much each of those passes its bounds. A negative entry is the room that is left."""
    values, (low, high) = bounded_values(phase, samples, parameters), phase.bounds
    return np.asarray(np.maximum(low - values, values - high))


def pure_limits(system: System) -> NDArray[np.bool_]:
    """Which of `System.bounded` are pure state constraints, which no control enters."""
    mixed = [ca.depends_on(system.limits[k], system.controls) for k in range(system.limit_size)]
    return ~np.array([False] * system.state_size + [True] * system.free_size + mixed)


def constant_when_off(system: System) -> NDArray[np.bool_]:
    """Which states keep their value while no throttle is open."""
    flow = system.rates(OFF).flow
    return np.array([flow[k].is_zero() for k in range(system.state_size)])


def barred(phase: PhaseModel, samples: Samples, parameters: Array) -> NDArray[np.bool_]:
    """Which modes would push a coasting state through a bound, as when the tank is empty.

    The bound's multiplier may be spread over such a coast in any way, so their switching functions
    say nothing.
    """
    system, states = phase.system, samples.states
    sides = np.sign(
        (states > phase.states.high - _ON_BOUND) * 1.0 - (states < phase.states.low + _ON_BOUND)
    )
    found = np.zeros((len(states), system.modes + 1), bool)
    if sides.any():
        sides *= (samples.modes == OFF)[:, None] & system.derived(constant_when_off)
        for mode, throttles in enumerate(np.eye(system.modes), start=1):
            rates = evaluate(phase, samples, parameters, throttles)[0]
            found[:, mode] = (sides * rates > 0).any(1)
    return found


def constraint_peaks(phase: PhaseModel, path: Path, parameters: Array) -> Peaks:
    """The local maxima, over the progress, of each constraint's excess over its bounds."""
    system = phase.system

    def excess(progress: Array) -> Array:
        return excesses(phase, path.at_progress(progress), parameters)[:, -system.limit_size :]

    def triggers(progress: Array) -> Array:
        return at_samples(_triggers, phase, path.at_progress(progress), parameters)[0]

    triggered = system.derived(_trigger_terms).numel()
    return local_maxima(excess, path.mesh.places(PEAK_PROBES), triggers if triggered else None)


def touch_points(phase: PhaseModel, path: Path, parameters: Array) -> list[TouchPoint]:
    """The narrow peaks of the constraints that no control enters."""
    system, points = phase.system, []
    pure = system.derived(pure_limits)[system.state_size + system.free_size :]
    if not pure.any():
        return []
    peaks = constraint_peaks(phase, path, parameters)
    inside = (peaks.places > 0) & (peaks.places < path.mesh.edges[-1])
    for limit, place, excess in zip(*(each[inside].tolist() for each in peaks), strict=True):
        if not pure[limit]:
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


def _trigger_terms(system: System) -> Vector:
    return triggers_of(system.limits)


def _triggers(system: System) -> ca.Function:
    return dense_function(system.inputs, [system.derived(_trigger_terms)])


def _values(system: System) -> ca.Function:
    return dense_function(system.inputs, [system.limits])
