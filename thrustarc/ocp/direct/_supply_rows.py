"""The rows that keep the supply within the range of the mode flown, at every node."""

import casadi as ca
import numpy as np

from thrustarc._shared.symbolic import Array, Indices
from thrustarc.ocp.direct._ipopt import Iterate
from thrustarc.ocp.direct._program import Program
from thrustarc.ocp.model import (
    AT_LIMIT,
    OFF,
    Element,
    Path,
    PhaseModel,
    System,
    bounds_at_edges,
    supply_at,
    supply_rate,
)

_NO_ROW = -1
_FALLING, _RISING = (-np.inf, 0.0), (0.0, np.inf)
_TURNING = 1e-2
"""At a turning point the supply's rate is less than this, even on a rough path."""
_NEAR_FLOOR = 1e-2
"""A switch this near the floor of its supply may be forced by it."""
_ACTIVE = 1e-5
"""A row further than this from its bound has no multiplier, but for what the barrier gives it."""


class SupplyRows:
    """One phase's rows. `states` and `parameters` are the numbers of its variables."""

    def __init__(
        self, program: Program, phase: PhaseModel, path: Path, states: Indices, parameters: Indices
    ) -> None:
        self._phase, self._parameters, mesh = phase, parameters, path.mesh
        bounds = phase.ranges[np.r_[mesh.modes[0], path.nodes.modes]].T
        bounds[:, :: path.degree] = bounds_at_edges(phase, mesh)
        # A given state may lie right on a bound, and would leave the barrier no room.
        bounds[:, [0, -1]] += [[-AT_LIMIT], [AT_LIMIT]]
        # A mode that has a floor and a ceiling meets the next at a point.
        bounds[1] = np.maximum(*bounds)
        nodes, rows = np.flatnonzero(np.isfinite(bounds).any(0)), np.full(len(states), _NO_ROW)
        rows[nodes] = program.rows((len(nodes),), *bounds[:, nodes])
        self._edges = rows[:: path.degree], states[:: path.degree], bounds[:, :: path.degree]

        def add(rate: bool, rows: Indices, nodes: Indices) -> None:
            used = np.tile(parameters[phase.parameters], (len(nodes), 1))
            constants = np.tile(phase.constants, (len(nodes), 1))
            if len(nodes):
                element = phase.system.derived(_element, rate)
                program.add(element, rows[:, None], np.hstack([states[nodes], used]), constants)

        add(False, rows[nodes], nodes)
        # Between two arcs of one mode lies a touch point, which must stay at the turning point.
        touches = mesh.firsts[1:-1][mesh.modes[1:] == mesh.modes[:-1]] * path.degree
        touches = touches[rows[touches] != _NO_ROW]
        values = program.start[parameters]
        turning = np.abs(supply_at(phase, path.states, values).rates[touches])
        touches = touches[turning < _TURNING]
        add(True, program.rows((len(touches),)), touches)
        # A brief gap could close at one crossing, and let the next burn's nodes step over the dip.
        for edges, signs in zip(_gaps(phase, path, values), (_FALLING, _RISING), strict=True):
            add(True, program.rows((len(edges),), *signs), edges * path.degree)

    def set_multipliers(self, multipliers: Array, at_edges: Array) -> None:
        """Start the rows at the mesh's edges with these multipliers."""
        rows = self._edges[0]
        multipliers[rows[rows != _NO_ROW]] = at_edges[rows != _NO_ROW]

    def jumps(self, iterate: Iterate) -> Array:
        """What the costates gain at each edge of the mesh."""
        rows, states, bounds = self._edges
        supply = supply_at(self._phase, iterate.point[states], iterate.point[self._parameters])
        active = np.abs(bounds - supply.values).min(0) < _ACTIVE
        return -np.where(active, iterate.multipliers[rows], 0.0)[:, None] * supply.by_states


def _gaps(phase: PhaseModel, path: Path, parameters: Array) -> tuple[Indices, Indices]:
    """The edges at which each brief coast starts and ends that holds a low of the supply."""
    mesh = path.mesh
    supply = supply_at(phase, path.states[mesh.firsts * path.degree], parameters)
    forced = supply.values - bounds_at_edges(phase, mesh)[0, mesh.firsts] < _NEAR_FLOOR
    dips = forced[:-1] & forced[1:] & (supply.rates[:-1] < 0) & (supply.rates[1:] > 0)
    arcs = np.flatnonzero(dips & (mesh.modes == OFF) & (mesh.lengths < phase.step))
    return mesh.firsts[arcs], mesh.firsts[arcs + 1]


def _element(system: System, rate: bool) -> Element:
    value = system.derived(supply_rate) if rate else system.supply
    variables = ca.vertcat(system.states, system.parameters)
    return Element(variables, system.constants, value, f"{system.key} supply {rate}")
