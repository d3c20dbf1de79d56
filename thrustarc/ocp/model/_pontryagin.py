"""Pontryagin's conditions, derived from a system's equations by differentiation.

The Hamiltonian is minimised. Since time is one of the states, the Hamiltonian is zero throughout,
and the costate of time is minus the Hamiltonian of the textbooks.
"""

from typing import NamedTuple

import casadi as ca
import numpy as np

from thrustarc._shared.symbolic import (
    TINY,
    Array,
    Scalar,
    Vector,
    dense_function,
    partial_derivative,
    unit,
)
from thrustarc.errors import SolveError
from thrustarc.ocp.model._model import Model, PhaseModel
from thrustarc.ocp.model._path import OFF, Path, Samples, Trajectory
from thrustarc.ocp.model._system import System

_NORM_FLOOR = 1e-60
"""Added to a squared norm so that its root has derivatives at zero. Elsewhere it rounds away."""


class Hamiltonian:
    """H = costates . flow + cost, which in each mode is `level + primer . direction`.

    Here `primer` is the gradient of H by the direction. It is proportional to the primer vector of
    the textbooks, and points the opposite way.
    """

    def __init__(self, system: System) -> None:
        self.system = system
        self.costates = ca.SX.sym("l", system.state_size)
        self.levels, self.primers = [], []
        for mode in range(system.modes + 1):
            flow, cost = system.rates(mode)
            value = ca.dot(self.costates, flow) + cost
            zero = ca.SX.zeros(system.direction_size)
            self.levels.append(ca.substitute(value, system.direction, zero))
            self.primers.append(ca.gradient(value, system.direction))

    def steered(self, mode: int) -> Scalar:
        """H with the best direction, which is opposite to `primer`."""
        return self.levels[mode] - length(self.primers[mode])

    def best_free(self, value: Scalar) -> Vector:
        """The free controls that minimise `value`, which must be quadratic in them."""
        free = self.system.free
        if not self.system.free_size:
            return free
        slope = ca.gradient(value, free)
        curvature = partial_derivative(slope, free)
        if ca.depends_on(curvature, free) or ca.sprank(curvature) < free.numel():
            raise SolveError(
                "the indirect method needs a Hamiltonian that is quadratic in each plain control. "
                "Declare a steering angle as a direction, and a linear control as a throttle."
            )
        return -ca.solve(curvature, ca.substitute(slope, free, ca.SX.zeros(free.numel())))

    def least(self, value: Scalar) -> Scalar:
        """`value` with the best free controls put in."""
        return ca.substitute(value, self.system.free, self.best_free(value))


def length(primer: Vector) -> Scalar:
    """The norm, with finite derivatives at zero."""
    return ca.sqrt(ca.sumsqr(primer) + _NORM_FLOOR)


class Switching(NamedTuple):
    """The switching functions and the best direction of each mode, at some samples."""

    advantages: Array
    """By how much each mode lowers H from its value when off, relative to `largest`.

    Column 0, for off, is zero; the others are the switching functions. The largest wins.
    """
    directions: Array
    """The best direction in each mode: samples by modes by components."""
    strengths: Array
    """The mean length of each mode's primer."""
    hamiltonian: Array
    """H in each mode, per unit of scaled time."""
    largest: float
    """The largest term of any switching function in the phase."""


def switching(
    phase: PhaseModel, samples: Samples, parameters: Array, whole: Path | None = None
) -> Switching:
    """Evaluate the modes with the samples' states, costates and free controls.

    If the samples do not span the phase, give its `whole` path, which then sets the scale.
    """
    system = phase.system
    levels, primers = system.function(_terms)(
        samples.states,
        samples.costates,
        samples.controls[:, : system.free_size],
        parameters[phase.parameters],
        phase.constants,
    )
    primers = primers.reshape(len(levels), system.modes + 1, system.direction_size)
    gains, prices = np.linalg.norm(primers, axis=2), levels - levels[:, [OFF]]
    largest = max(gains.max(), np.abs(prices).max(), TINY)
    if whole is not None:
        largest = switching(phase, whole.nodes, parameters).largest
    advantages = (gains - gains[:, [OFF]] - prices) / largest
    return Switching(advantages, -unit(primers), gains.mean(0), levels - gains, largest)


def _terms(system: System) -> ca.Function:
    h = system.derived(Hamiltonian)
    return dense_function(
        [system.states, h.costates, system.free, system.parameters, system.constants],
        [ca.vertcat(*h.levels) / system.pace, ca.vertcat(*h.primers) / system.pace],
    )


def parameter_slopes(model: Model, trajectory: Trajectory) -> Array:
    """The derivative of the optimal cost by each parameter. It is zero unless a bound is active."""
    slopes = model.boundary_gradient(trajectory)[1]
    for phase, path in zip(model.phases, trajectory.paths, strict=True):
        if len(phase.parameters):
            used = trajectory.parameters[phase.parameters]
            (rates,) = phase.system.function(_parameter_rates)(
                path.states[1:], path.costates[1:], path.controls, used, phase.constants
            )
            slopes[phase.parameters] += path.weights @ rates
    return slopes


def _parameter_rates(system: System) -> ca.Function:
    costates = system.derived(Hamiltonian).costates
    value = ca.dot(ca.vertcat(costates, 1), system.all_rates)
    return dense_function(
        [system.states, costates, system.controls, system.parameters, system.constants],
        [ca.gradient(value, system.parameters)],
    )
