"""How the optimal objective changes with each bound of its problem, from the multipliers."""

from typing import NamedTuple

import casadi as ca
import numpy as np

from thrustarc._shared.symbolic import Array, Batch, batch
from thrustarc.ocp.model import (
    TIME,
    Model,
    Path,
    PhaseModel,
    System,
    Trajectory,
    parameter_slopes,
    radau,
)

_TOUCHING = 1e-4
"""A scaled path constraint that is this near its bound at a node may have a multiplier there.

An interior-point method stops the further from a bound, the smaller its multiplier is.
"""


class Slope(NamedTuple):
    """A bounded `value`, and the objective's `rise` per unit rise of the bound that holds it.

    Both are in the user's units. `scale` is the value's typical size.
    """

    value: float
    rise: float
    scale: float


def boundary_slopes(model: Model, trajectory: Trajectory) -> dict[str, Slope]:
    """The slope by each parameter and each boundary constraint, by its label."""
    slopes: dict[str, Slope] = {}
    for declared, values, rises in (
        (model.constraints, model.boundary_values(trajectory)[1:], -trajectory.multipliers),
        (model.parameters, trajectory.parameters, parameter_slopes(model, trajectory)),
    ):
        scale = declared.scale
        rows = np.column_stack([values * scale, rises * model.objective_scale / scale, scale])
        slopes |= {n: Slope(*row) for n, row in zip(declared.labels, rows.tolist(), strict=True)}
    return slopes


def path_slopes(model: Model, trajectory: Trajectory, number: int) -> dict[str, Array]:
    """The objective's rise by the low and by the high bound of each path constraint of a phase."""
    phase, path = model.phases[number], trajectory.paths[number]
    if not len(phase.limits):
        return {}
    multipliers = _path_multipliers(phase, path, trajectory.parameters)
    rises = -multipliers * model.objective_scale / phase.limits.scale
    return dict(zip(phase.limits.labels, rises.T, strict=True))


def _path_multipliers(phase: PhaseModel, path: Path, parameters: Array) -> Array:
    """Each constraint's multiplier, summed over the phase: a row for each of its two bounds.

    A flight does not keep them, but they are what bends its costates away from their equations:
    costates' + dH/dx + multipliers . d(constraints)/dx = 0.
    """
    degree, limits, scheme = path.degree, phase.limits, radau(path.degree)
    rows = np.arange(len(path.mesh.arc))[:, None] * degree + np.arange(degree + 1)
    # With its weight, a derivative needs no division by the width of an interval, which may be 0.
    changes = scheme.weights[:, None] * (scheme.differentiation @ path.costates[rows])
    states, costates = path.states[1:], path.costates[1:]
    rates, values, gradients = phase.system.derived(_terms)(
        states, costates, path.controls, parameters[phase.parameters], phase.constants
    )
    jumps = changes.reshape(states.shape) + path.weights[:, None] * rates
    gradients = gradients.reshape(len(states), len(limits), -1)
    sides = np.stack([values < limits.low + _TOUCHING, values > limits.high - _TOUCHING])
    totals = np.zeros((2, len(limits)))
    for node in np.flatnonzero(sides.any(axis=(0, 2))):
        active = sides[:, node].any(axis=0)
        # A touch point is also held to its time, which makes that costate jump for another reason.
        normals = gradients[node, active, :TIME].T
        multipliers = np.linalg.lstsq(normals, -jumps[node, :TIME])[0]
        totals[:, active] += sides[:, node, active] * multipliers
    return totals


def _terms(system: System) -> Batch:
    """The Hamiltonian's gradient by the states, the constraints, and their gradients."""
    costates = ca.SX.sym("costates", system.state_size)
    hamiltonian = ca.dot(ca.vertcat(costates, 1), system.all_rates)
    gradients = ca.vec(ca.jacobian(system.limits, system.states).T)
    return batch(
        [system.states, costates, system.controls, system.parameters, system.constants],
        [ca.gradient(hamiltonian, system.states), system.limits, gradients],
    )
