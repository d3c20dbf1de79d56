"""Modes that may be flown only while a supply, such as electric power, is within their ranges.

A switch that the supply forces is an interior-point constraint (Bryson and Ho, section 3.5). The
costates jump there by a multiple of the supply's gradient, and the Hamiltonian stays continuous.
They jump in the same way where a low of the supply just touches the end of a range.
"""

from typing import NamedTuple

import casadi as ca
import numpy as np
from numpy.typing import NDArray

from thrustarc._shared.extrema import local_maxima
from thrustarc._shared.symbolic import TINY, Array, Indices, dense_function
from thrustarc.ocp.model._model import PhaseModel
from thrustarc.ocp.model._path import OFF, Mesh, Path
from thrustarc.ocp.model._path_constraints import excesses, pure_limits
from thrustarc.ocp.model._system import System

AT_LIMIT = 1e-7
"""A supply within this of the end of a range is at that end, as nearly as a solve can tell."""
_NEAR_LIMIT = 2e-4
"""A turning point of the supply this near the end of its mode's range is held as a touch point."""
_NEAR_MISS = 0.03
"""A low with less room could sink below its floor between two nodes, within one solve."""
_HELD = 1e-5
"""A touch point is held if an edge of the mesh is within this many steps of it."""
_PROBES = np.linspace(0, 1, 7)
"""Where each interval is sampled to bracket the supply's turning points and its crossings."""
_NEARBY = np.array([-0.01, 0, 0.01])
"""Samples so many steps from a turning point tell a low from a high."""
_BISECTIONS = 16
"""These narrow a crossing's bracket so far that a straight line across it is exact."""


class Supply(NamedTuple):
    """The supply at some states, its rate by scaled time, and its gradients."""

    values: Array
    rates: Array
    by_states: Array
    by_parameters: Array


class Touch(NamedTuple):
    """A turning point of the supply, with the `room` that is left there in the mode flown."""

    place: float
    interval: int
    room: float


def is_rationed(phase: PhaseModel) -> bool:
    """Whether the modes that may be flown change along the way."""
    return bool(phase.system.supply.numel())


def supply_at(phase: PhaseModel, states: Array, parameters: Array) -> Supply:
    """The supply at each row of states."""
    values, rates, *slopes = phase.system.function(_supply)(
        states, parameters[phase.parameters], phase.constants
    )
    return Supply(values[:, 0], rates[:, 0], *slopes)


def supply_rate(system: System) -> ca.SX:
    """The supply's rate by scaled time, while no throttle is open."""
    flow = ca.substitute(system.rates(OFF).flow, system.free, ca.SX.zeros(system.free_size))
    return ca.dot(ca.gradient(system.supply, system.states), flow) / system.pace


def _supply(system: System) -> ca.Function:
    slopes = (ca.gradient(system.supply, each) for each in (system.states, system.parameters))
    inputs = [system.states, system.parameters, system.constants]
    return dense_function(inputs, [system.supply, system.derived(supply_rate), *slopes])


def available(
    phase: PhaseModel, states: Array, parameters: Array, room: float
) -> NDArray[np.bool_]:
    """For each row of states, which modes have more than `room` left in their ranges."""
    values = np.zeros((len(states), 1))
    if is_rationed(phase):
        values = supply_at(phase, states, parameters).values[:, None]
    low, high = phase.ranges.T
    return np.asarray((values - low > room) & (high - values > room))


def bounds_at_edges(phase: PhaseModel, mesh: Mesh) -> Array:
    """The least and the most supply at each edge of the mesh, for the modes on both its sides."""
    ranges = phase.ranges[np.r_[OFF, mesh.modes[mesh.arc], OFF]]
    return np.array(
        [np.maximum(ranges[1:, 0], ranges[:-1, 0]), np.minimum(ranges[1:, 1], ranges[:-1, 1])]
    )


def _along(phase: PhaseModel, path: Path, parameters: Array, places: Array) -> Array:
    return supply_at(phase, path.at_progress(places).states, parameters).values


def _turning_points(phase: PhaseModel, path: Path, parameters: Array) -> Array:
    peaks = local_maxima(
        lambda places: np.outer(_along(phase, path, parameters, places), [1, -1]),
        path.mesh.places(_PROBES),
    )
    return np.sort(peaks.places[(peaks.places > 0) & (peaks.places < path.mesh.edges[-1])])


def crossings(phase: PhaseModel, path: Path, parameters: Array) -> Array:
    """The places at which the supply crosses an end of any mode's range."""
    if not is_rationed(phase):
        return np.empty(0)
    limits = np.unique(phase.ranges[np.isfinite(phase.ranges)])
    places = np.union1d(path.mesh.places(_PROBES), _turning_points(phase, path, parameters))
    gaps = _along(phase, path, parameters, places)[:, None] - limits
    before, which = np.nonzero((gaps[1:] > 0) != (gaps[:-1] > 0))
    ends = np.array([places[before], places[before + 1]])
    misses, each = np.array([gaps[before, which], gaps[before + 1, which]]), np.arange(len(which))
    for _ in range(_BISECTIONS if len(which) else 0):
        middle = ends.mean(0)
        miss = _along(phase, path, parameters, middle) - limits[which]
        side = ((miss > 0) != (misses[0] > 0)).astype(np.intp)
        ends[side, each], misses[side, each] = middle, miss
    return np.asarray(ends[0] + (ends[1] - ends[0]) * misses[0] / (misses[0] - misses[1]))


def _turns(phase: PhaseModel, path: Path, parameters: Array) -> list[Touch]:
    if not is_rationed(phase) or path.mesh.modes.min() < OFF:
        return []
    places = _turning_points(phase, path, parameters)
    if not len(places):
        return []
    intervals, values = path.locate(places)[0], _along(phase, path, parameters, places)
    low, high = phase.ranges[path.mesh.modes[path.mesh.arc[intervals]]].T
    rooms = np.where(_are_lows(phase, path, parameters, places), values - low, high - values)
    return [Touch(*each) for each in zip(places, intervals, rooms, strict=True)]


def supply_touches(phase: PhaseModel, path: Path, parameters: Array) -> list[Touch]:
    """The turning points at which the supply is all but at the end of its mode's range."""
    return [each for each in _turns(phase, path, parameters) if abs(each.room) < _NEAR_LIMIT]


def near_misses(phase: PhaseModel, path: Path, parameters: Array) -> list[Touch]:
    """The lows of the supply in a burn that come near to stopping the engine altogether."""
    if not (turns := _turns(phase, path, parameters)):
        return []
    places, intervals, rooms = map(np.array, zip(*turns, strict=True))
    floors = phase.ranges[path.mesh.modes[path.mesh.arc[intervals]], 0]
    near = (floors == phase.ranges[1:, 0].min()) & (rooms > -_NEAR_LIMIT) & (rooms < _NEAR_MISS)
    near &= _are_lows(phase, path, parameters, places)
    return [each for each, kept in zip(turns, near, strict=True) if kept]


def shallow_dips(phase: PhaseModel, path: Path, parameters: Array) -> list[tuple[float, float]]:
    """The spans in which the supply falls only just below the floor of some mode's range.

    The time lost there grows as the root of the depth, so it pays to touch the floor instead.
    """
    if not is_rationed(phase) or not len(turns := _turning_points(phase, path, parameters)):
        return []
    depths = phase.ranges[:, 0] - _along(phase, path, parameters, turns)[:, None]
    turns = turns[
        ((depths > 0) & (depths < _NEAR_LIMIT)).any(1) & _are_lows(phase, path, parameters, turns)
    ]
    places = np.sort(crossings(phase, path, parameters)) if len(turns) else turns
    after = np.searchsorted(places, turns)
    return [(places[k - 1], places[k]) for k in after if 0 < k < len(places)]


def _are_lows(phase: PhaseModel, path: Path, parameters: Array, turns: Array) -> NDArray[np.bool_]:
    nearby = np.clip(turns[:, None] + _NEARBY * phase.step, 0, path.mesh.edges[-1])
    values = _along(phase, path, parameters, nearby.ravel()).reshape(nearby.shape)
    return np.asarray(values[:, 0] + values[:, 2] > 2 * values[:, 1])


def loose_touches(phase: PhaseModel, path: Path, parameters: Array) -> Indices:
    """The intervals with a touch point that the solve did not hold, and should have."""
    return np.array(
        [
            interval
            for place, interval, room in supply_touches(phase, path, parameters)
            if room < -AT_LIMIT
            or (room < AT_LIMIT and np.abs(path.mesh.edges - place).min() > _HELD * phase.step)
        ],
        np.intp,
    )


def lacks_supply(phase: PhaseModel, path: Path, parameters: Array) -> bool:
    """Whether some arc is flown outside its mode's range, by more than a touch point would mend."""
    if not is_rationed(phase):
        return False
    edges = path.mesh.firsts
    values = supply_at(phase, path.states[edges * path.degree], parameters).values
    low, high = bounds_at_edges(phase, path.mesh)[:, edges]
    if np.maximum(low - values, values - high).max() > 2 * AT_LIMIT:
        return True
    return any(each.room <= -_NEAR_LIMIT for each in _turns(phase, path, parameters))


def has_shallow_dip(phase: PhaseModel, path: Path, parameters: Array) -> bool:
    """Whether a mode gives way to another, and resumes, where it could touch its floor instead."""
    mesh = path.mesh
    for span in shallow_dips(phase, path, parameters):
        before, after = mesh.arc[path.locate(span + _NEARBY[::2] * phase.step)[0]]
        if after == before + 2 and mesh.modes[before] == mesh.modes[after] != OFF:
            return True
    return False


def jump_multipliers(phase: PhaseModel, path: Path, parameters: Array) -> tuple[Array, Supply]:
    """The multiplier of the supply's constraint at each edge of the mesh, and the supply there.

    The costates' jump is minus the multiplier times the supply's gradient. At a lower bound it is
    negative.
    """
    supply = supply_at(phase, path.states[:: path.degree], parameters)
    if path.jumps is None:
        return np.zeros(len(supply.values)), supply
    slopes = supply.by_states
    multipliers = -np.vecdot(path.jumps, slopes) / (np.vecdot(slopes, slopes) + TINY)
    # A jump where a state constraint is at its bound belongs to that constraint.
    gaps = np.abs(excesses(phase, path.edges, parameters)[:, phase.system.derived(pure_limits)])
    return np.where(gaps.min(1) < AT_LIMIT, 0.0, multipliers), supply
