"""The multipliers of the bounds along a path, and the optimum's slopes that follow from them.

The constraints are adjoined directly (Hartl, Sethi and Vickson, 1995): the Lagrangian is H plus
multipliers . `System.bounded`. So the multipliers are what the costates' rates and H's slope by the
controls leave unexplained, and they can be read off any solution, even a saved one.
"""

from typing import NamedTuple

import casadi as ca
import numpy as np
from numpy.typing import NDArray

from thrustarc._shared.symbolic import Array, dense_function
from thrustarc.ocp.model._model import Model, PhaseModel
from thrustarc.ocp.model._path import TIME, Path, Samples, Trajectory
from thrustarc.ocp.model._path_constraints import bounded_values, excesses, pure_limits
from thrustarc.ocp.model._pontryagin import Hamiltonian
from thrustarc.ocp.model._supply import is_rationed, jump_multipliers
from thrustarc.ocp.model._system import System

_NEAR = 1e-3
"""A bound that is further off has no multiplier, even in a loose solve."""
_AT_BOUND = 1e-7
"""Only a bound this near can make the costates jump."""
_CONTROL_WEIGHT = 1e3
"""Stationarity in the controls is trusted this much more than a costate's polynomial's slope."""
_DEPENDENT = 1e-9
"""Constraints whose gradients are this nearly parallel share their multiplier."""
_HELD = 1e-7
"""A smaller multiplier at a node, times its weight, is the barrier's and holds nothing."""


class Multipliers(NamedTuple):
    """A column for each of `System.bounded`: positive at an upper bound, negative at a lower."""

    nodes: Array
    """Per unit of progress, at each node."""
    edges: Array
    """At each edge of the mesh. The costates jump by minus this times the constraint's gradient."""


def multipliers_of(phase: PhaseModel, path: Path, parameters: Array) -> Multipliers:
    """The multipliers that best explain a path's costates and controls."""
    system, nodes = phase.system, path.nodes
    near = excesses(phase, nodes, parameters) > -_NEAR
    found = Multipliers(np.zeros(near.shape), np.zeros((len(path.mesh.edges), near.shape[1])))
    states, steering = slice(system.state_size), system.state_size + system.free_size
    if len(at := np.flatnonzero(near.any(1) & (path.weights > 0))):
        samples = nodes.rows(at)
        slopes, gradients = gradients_at(phase, samples, parameters)
        slopes[:, states] += path.costate_rates[at]
        # A direction's unit length is one more constraint.
        radial = np.zeros((*slopes.shape, 1))
        radial[:, steering : steering + system.direction_size, 0] = samples.controls[
            :, system.steering
        ]
        columns = np.concatenate([gradients * near[at, None], radial], axis=2)
        weights = np.ones(slopes.shape[1])
        weights[system.state_size :] = _CONTROL_WEIGHT
        # Collocation holds a narrow touch point to its time, which bends that costate too.
        weights[system.state_size + TIME] = 0
        rows = slice(steering + system.direction_size)
        fitted = _fit((weights[:, None] * columns)[:, rows], (weights * slopes)[:, rows])
        found.nodes[at] = fitted[:, :-1]
    if path.jumps is not None:
        edges = path.edges
        near = (excesses(phase, edges, parameters) > -_AT_BOUND) & system.derived(pure_limits)
        if near.any():
            gradients = gradients_at(phase, edges, parameters)[1][:, states]
            found.edges[:] = _fit(gradients * near[:, None], path.jumps)
    return found


def _fit(columns: Array, slopes: Array) -> Array:
    inverses = np.linalg.pinv(np.nan_to_num(columns), _DEPENDENT)
    return np.asarray(-(inverses @ np.nan_to_num(slopes)[:, :, None])[:, :, 0])


def gradients_at(phase: PhaseModel, samples: Samples, parameters: Array) -> tuple[Array, Array]:
    """The gradients of H and of each bounded value, by states, controls and parameters."""
    of_hamiltonian, of_bounded = phase.system.function(_gradients)(
        samples.states,
        samples.costates,
        samples.controls,
        parameters[phase.parameters],
        phase.constants,
    )
    return of_hamiltonian, of_bounded.reshape(*of_hamiltonian.shape, -1)


def _gradients(system: System) -> ca.Function:
    costates = system.derived(Hamiltonian).costates
    value = ca.dot(ca.vertcat(costates, 1), system.all_rates)
    variables = ca.vertcat(system.states, system.controls, system.parameters)
    return dense_function(
        [system.states, costates, system.controls, system.parameters, system.constants],
        [ca.gradient(value, variables), ca.jacobian(system.bounded, variables)],
    )


def smeared(phase: PhaseModel, path: Path, parameters: Array) -> NDArray[np.bool_]:
    """The intervals in which a state constraint acts on costates that have no jumps for it.

    Collocation spreads a jump over an interval or two, where its costates therefore mean little.
    """
    found, pure = multipliers_of(phase, path, parameters), phase.system.derived(pure_limits)
    held = np.abs(found.nodes[:, pure]).max(1) * path.weights > _HELD
    held = held.reshape(-1, path.degree).any(1) & (not found.edges.any())
    return np.asarray(held | np.r_[False, held[:-1]] | np.r_[held[1:], False])


def bound_slopes(phase: PhaseModel, path: Path, parameters: Array) -> Array:
    """The optimal cost's slopes by the bounds of `System.bounded`: low, then high."""
    found, (low, high) = multipliers_of(phase, path, parameters), phase.bounds
    sizes = np.vstack([path.weights[:, None] * found.nodes, found.edges])
    values = np.vstack(
        [bounded_values(phase, each, parameters) for each in (path.nodes, path.edges)]
    )
    at_low = np.where(low < high, values - low < high - values, sizes < 0)
    return -np.array([(sizes * at_low).sum(0), (sizes * ~at_low).sum(0)])


def parameter_slopes(model: Model, trajectory: Trajectory) -> Array:
    """The derivative of the optimal cost by each parameter. It is zero unless a bound is active."""
    slopes, parameters = model.boundary_gradient(trajectory)[1], trajectory.parameters
    for phase, path in zip(model.phases, trajectory.paths, strict=True):
        if not (used := len(phase.parameters)):
            continue
        found = multipliers_of(phase, path, parameters)
        rates, at_nodes = (each[:, -used:] for each in gradients_at(phase, path.nodes, parameters))
        total = path.weights @ (rates + np.vecdot(at_nodes, found.nodes[:, None]))
        if found.edges.any():
            at_edges = gradients_at(phase, path.edges, parameters)[1][:, -used:]
            total += np.vecdot(at_edges, found.edges[:, None]).sum(0)
        if path.jumps is not None and is_rationed(phase):
            multipliers, supply = jump_multipliers(phase, path, parameters)
            total += multipliers @ supply.by_parameters
        slopes[phase.parameters] += total
    return slopes
