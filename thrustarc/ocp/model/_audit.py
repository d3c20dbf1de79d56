"""How well a trajectory, however it was found, meets Pontryagin's conditions."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from thrustarc._shared.symbolic import Array
from thrustarc.ocp.model._model import Model, Quantities
from thrustarc.ocp.model._multipliers import parameter_slopes, smeared
from thrustarc.ocp.model._path import Trajectory
from thrustarc.ocp.model._pontryagin import switching
from thrustarc.ocp.model._structure import PROBES, VANISHED, regrets

_ON_BOUND = 1e-6
"""A scaled value this near a bound is on it. An interior-point method never quite gets there."""
_LEAST_COSTATE = 1e-6
"""The least scale for the residuals, since all costates vanish in a flight that needs no thrust."""


class Audit(NamedTuple):
    """Residuals, each relative to the largest costate or to the largest term of its kind."""

    drift: float
    """The largest |H|, which is zero on an extremal since time is a state."""
    residuals: dict[str, float]
    """The transversality condition of each state at each end, and of each free parameter."""
    regrets: list[Array]
    """For each arc of each phase, how strongly the switching function asks for another mode."""


def audit(model: Model, trajectory: Trajectory) -> Audit:
    """Evaluate each of Pontryagin's conditions along a trajectory."""
    largest = max(_LEAST_COSTATE, *(np.abs(path.costates).max() for path in trajectory.paths))
    drift, residuals, arcs = 0.0, {}, []
    slopes = model.boundary_gradient(trajectory)[0]
    for phase, path, (first, last) in zip(model.phases, trajectory.paths, slopes, strict=True):
        gaps = {"start": path.end_costates[0] + first, "end": path.end_costates[1] - last}
        for end, gap in gaps.items():
            residuals[f"{phase.name}: costates at the {end}"] = np.abs(gap).max() / largest
        arcs.append(np.zeros(len(path.mesh.modes)))
        if path.mesh.edges[-1] < VANISHED * phase.step:
            continue
        samples = path.throughout(PROBES)
        values = switching(phase, samples, trajectory.parameters).hamiltonian
        flown = values[np.arange(len(values)), phase.system.between(samples.modes)[1]].reshape(
            -1, len(PROBES)
        )
        clear = ~smeared(phase, path, trajectory.parameters)
        drift = max(drift, np.abs(flown[clear]).max(initial=0.0) / largest)
        regret = regrets(phase, path, trajectory.parameters)[0].reshape(-1, len(PROBES)).max(1)
        np.maximum.at(arcs[-1], path.mesh.arc, regret)

    constraints = model.boundary_values(trajectory)[1:]
    for declared, values, multipliers in (
        (model.parameters, trajectory.parameters, -parameter_slopes(model, trajectory)),
        (model.constraints, constraints, trajectory.multipliers),
    ):
        errors = np.abs(_complementarity_error(declared, values, multipliers)) / largest
        for name, part in declared.slices.items():
            if (declared.low[part] < declared.high[part]).any():
                residuals[name] = errors[part].max()
    return Audit(float(drift), {name: float(each) for name, each in residuals.items()}, arcs)


def _complementarity_error(bounds: Quantities, values: Array, multipliers: Array) -> Array:
    """The part of each multiplier that no active bound accounts for.

    A multiplier may be positive only at an upper bound, and negative only at a lower one.
    """
    most = np.where(values > bounds.high - _ON_BOUND, np.inf, 0.0)
    least = np.where(values < bounds.low + _ON_BOUND, -np.inf, 0.0)
    return np.asarray(multipliers - np.clip(multipliers, least, most))


def with_fitted_multipliers(model: Model, trajectory: Trajectory) -> Trajectory:
    """The trajectory with the boundary multipliers that best fit its costates."""
    jacobian = model.boundary.jacobian.dense(trajectory.ends, model.boundary_constants)
    conjugates = [(path.end_costates * [[1], [-1]]).ravel() for path in trajectory.paths]
    wanted = -jacobian[0] - np.concatenate([*conjugates, np.zeros(len(model.parameters))])
    values, bounds = trajectory.parameters, model.parameters
    free = (values > bounds.low + _ON_BOUND) & (values < bounds.high - _ON_BOUND)
    for phase in model.phases:
        free[phase.parameters] = False
    rows = np.concatenate([np.ones(len(wanted) - len(free), bool), free])
    values, bounds = model.boundary_values(trajectory)[1:], model.constraints
    held = (values < bounds.low + _ON_BOUND) | (values > bounds.high - _ON_BOUND)
    multipliers = np.zeros(len(bounds))
    matrix = np.nan_to_num(jacobian[1:][held][:, rows].T)
    multipliers[held] = np.linalg.lstsq(matrix, np.nan_to_num(wanted[rows]))[0]
    return replace(trajectory, multipliers=multipliers)
