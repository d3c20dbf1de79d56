"""Where the supply holds a path, as a solver needs to know it at the start."""

from typing import NamedTuple

import numpy as np

from thrustarc._shared.symbolic import Array
from thrustarc.ocp.model._model import PhaseModel
from thrustarc.ocp.model._path import OFF, Path
from thrustarc.ocp.model._pontryagin import switching
from thrustarc.ocp.model._supply import (
    bounds_at_edges,
    is_rationed,
    jump_multipliers,
    near_misses,
    supply_touches,
)

_AT_BOUND = 1e-5
"""An edge whose supply is this near a bound is taken to be held by it."""
_LEAST_RATE = 1e-4
"""Where the supply changes more slowly, the Hamiltonian says nothing of the multiplier."""


class ForcedSwitches(NamedTuple):
    """A path with an arc's end at each touch point, and arrays over the edges of its mesh."""

    path: Path
    bounds: Array
    """The bound at which each edge is held, or NaN if it is free."""
    multipliers: Array
    """Their estimates."""


def forced_switches(
    phase: PhaseModel, path: Path, parameters: Array, wary: bool = False
) -> ForcedSwitches:
    """The ends of arcs that the supply holds: those at a bound, and those with a costates' jump.

    If `wary`, the path is also cut where the supply comes near to stopping the engine.
    """
    near = near_misses(phase, path, parameters) if wary else []
    for touch in [*supply_touches(phase, path, parameters), *near]:
        if np.abs(path.mesh.edges[path.mesh.firsts] - touch.place).min() > _AT_BOUND * phase.step:
            path = path.on(path.mesh.cut(touch.place), path.degree)
    mesh, (known, supply) = path.mesh, jump_multipliers(phase, path, parameters)
    low, high = bounds_at_edges(phase, mesh)
    at_low = supply.values - low <= high - supply.values
    bounds, side = np.where(at_low, low, high), np.where(at_low, -1, 1)
    sign = side * (low < high)
    held = np.isfinite(bounds) & np.isin(np.arange(len(bounds)), mesh.firsts)
    reached = (side * (bounds - supply.values) < _AT_BOUND) | (low >= high) | (known != 0)
    held &= reached & (sign * known >= 0)

    # The Hamiltonian is the same on both sides of a switch.
    each, modes = np.arange(len(bounds)), mesh.modes[mesh.arc][np.r_[0, : len(mesh.arc), -1]]
    values = switching(phase, path.edges, parameters).hamiltonian
    gaps = values[each, np.maximum(modes[1:], OFF)] - values[each, np.maximum(modes[:-1], OFF)]
    rates = np.where(np.abs(supply.rates) > _LEAST_RATE, supply.rates, np.inf)
    multipliers = np.where(known != 0, known, sign * np.maximum(sign * gaps / rates, 0))
    return ForcedSwitches(path, np.where(held, bounds, np.nan), np.where(held, multipliers, 0.0))


def pulls_away(phase: PhaseModel, path: Path, parameters: Array) -> bool:
    """Whether some edge was held at a bound that it would rather leave."""
    if path.jumps is None or not is_rationed(phase):
        return False
    multipliers, supply = jump_multipliers(phase, path, parameters)
    low, high = bounds_at_edges(phase, path.mesh)
    signs = np.where(supply.values - low <= high - supply.values, -1, 1) * (low < high)
    return bool((signs * multipliers < 0).any())
