"""Pontryagin's conditions, derived from a system's equations by differentiation.

The Hamiltonian is minimised. Since time is one of the states, the Hamiltonian is zero throughout,
and the costate of time is minus the Hamiltonian of the textbooks.
"""

from typing import NamedTuple

import casadi as ca
import numpy as np

from thrustarc._shared.symbolic import (
    Array,
    Scalar,
    Vector,
    dense_function,
    partial_derivative,
    unit,
)
from thrustarc.ocp.model._model import PhaseModel
from thrustarc.ocp.model._path import OFF, Path, Samples
from thrustarc.ocp.model._supply import available
from thrustarc.ocp.model._system import Rates, System

_INDIFFERENT = 1e-4
"""The least scale of the switching functions. Far below it, the cost does not depend on a phase."""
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

    def terms(self, rates: Rates) -> tuple[Scalar, Vector]:
        """The level and the primer under these equations."""
        value, direction = ca.dot(self.costates, rates.flow) + rates.cost, self.system.direction
        level = ca.substitute(value, direction, ca.SX.zeros(direction.numel()))
        return level, ca.gradient(value, direction)

    def relaxed_terms(self) -> tuple[list[Scalar], list[Vector]]:
        """The levels and the primers when off, and in each mode that a relaxed solve flies."""
        terms = [self.terms(self.system.rates(mode)) for mode in (OFF, *self.system.relaxed_modes)]
        return [level for level, _ in terms], [primer for _, primer in terms]

    def best_free(self, value: Scalar) -> Vector | None:
        """The free controls that minimise `value`, or None unless it is quadratic in them."""
        free = self.system.free
        if not self.system.free_size:
            return free
        slope = ca.gradient(value, free)
        curvature = partial_derivative(slope, free)
        if ca.depends_on(curvature, free) or ca.sprank(curvature) < free.numel():
            return None
        return -ca.solve(curvature, ca.substitute(slope, free, ca.SX.zeros(free.numel())))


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
    sizes = np.maximum(gains, np.abs(prices))
    if system.stand_ins:
        # Beyond its range, a mode's equations may be of any size.
        sizes = sizes[:, -system.stand_ins :]
    largest = max(sizes.max(), _INDIFFERENT)
    if whole is not None:
        largest = switching(phase, whole.nodes, parameters).largest
    advantages = (gains - gains[:, [OFF]] - prices) / largest
    return Switching(advantages, -unit(primers), gains.mean(0), levels - gains, largest)


def is_indifferent(phase: PhaseModel, path: Path, parameters: Array) -> bool:
    """Whether a phase burns, though the cost does not depend on when or in which direction."""
    burns = phase.system.modes and (path.mesh.modes != OFF).any()
    return bool(burns) and switching(phase, path.nodes, parameters).largest <= _INDIFFERENT


def usable(phase: PhaseModel, samples: Samples, parameters: Array, room: float) -> Array:
    """The `advantages` of the modes with `room` left in their ranges, and of those flown.

    For any other it is minus infinity.
    """
    advantages = switching(phase, samples, parameters).advantages
    if phase.system.stand_ins:
        allowed = available(phase, samples.states, parameters, room)
        allowed[np.arange(len(allowed)), np.maximum(samples.modes, OFF)] = True
        advantages[~allowed] = -np.inf
    return advantages


def _terms(system: System) -> ca.Function:
    """Each mode's level and primer. H is linear in the throttles, so they are its slopes."""
    h, throttles = system.derived(Hamiltonian), system.throttles
    terms = ca.vertcat(*h.terms(Rates(system.all_rates[:-1], system.all_rates[-1])))
    table = ca.horzcat(terms, terms + partial_derivative(terms, throttles) if system.modes else [])
    table = ca.substitute(table, throttles, ca.SX.zeros(system.modes)) / system.pace
    return dense_function(
        [system.states, h.costates, system.free, system.parameters, system.constants],
        [table[0, :].T, ca.vec(table[1:, :])],
    )
