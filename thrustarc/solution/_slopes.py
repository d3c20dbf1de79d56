"""How the optimal objective changes with each bound of its problem, from the multipliers."""

from typing import NamedTuple

import numpy as np

from thrustarc._shared.symbolic import Array
from thrustarc.ocp.model import (
    Model,
    Trajectory,
    bound_slopes,
    parameter_slopes,
)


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
    slopes = bound_slopes(phase, path, trajectory.parameters)[:, -len(phase.limits) :]
    rises = slopes * model.objective_scale / phase.limits.scale
    return dict(zip(phase.limits.labels, rises.T, strict=True))
