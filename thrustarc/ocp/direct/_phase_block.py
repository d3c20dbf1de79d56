"""One phase of a collocation: its variables and rows, and its costates from their multipliers."""

from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from thrustarc._shared.deadline import check_deadline
from thrustarc._shared.symbolic import Array, Indices
from thrustarc.ocp.direct._ipopt import Iterate
from thrustarc.ocp.direct._nodes import from_switched, mode_constants, node_of, to_switched
from thrustarc.ocp.direct._peak_rows import hold_peak, sharp_peaks
from thrustarc.ocp.direct._program import COST, Program
from thrustarc.ocp.direct._spline import keep_smooth, with_spline_breaks
from thrustarc.ocp.direct._state_bounds import state_bounds
from thrustarc.ocp.direct._supply_rows import SupplyRows
from thrustarc.ocp.model import (
    DEGREE,
    OFF,
    ON,
    RELAXED,
    SINGULAR,
    TIME,
    Contact,
    Mesh,
    Path,
    PhaseModel,
    TouchPoint,
    forced_switches,
    gradients_at,
    is_rationed,
    multipliers_of,
    radau,
    touch_points,
)

_INWARDS, _OUTWARDS = 0.5, 2.0
"""The longest steps of a touch point into and out of its constraint, in radii of curvature."""


@dataclass(frozen=True, eq=False)
class _Group:
    """The nodes of a phase that are off, or on, or relaxed, or singular."""

    mode: int
    nodes: Indices
    switched: Indices
    shapes: Indices


class PhaseBlock:
    """One phase's variables and rows."""

    def __init__(
        self,
        program: Program,
        phase: PhaseModel,
        path: Path,
        parameters: Indices,
        smoothing: float,
        tangent_planes: bool,
        many_turns: bool,
    ) -> None:
        # A coarse path is too far from the true one for its narrow peaks to mean anything.
        values = program.start[parameters]
        tangent_planes &= path.degree == DEGREE
        self.touches = touch_points(phase, path, values) if tangent_planes else []
        for point in self.touches:
            path = path.on(path.mesh.cut(point.place), path.degree)
        self.peaks = []
        if many_turns and tangent_planes and not self.touches:
            self.peaks = sharp_peaks(phase, path, values)
        if self.peaks:
            path = path.on(reduce(Mesh.cut, (at for _, at in self.peaks), path.mesh), path.degree)
        self._forced, path = None, with_spline_breaks(path)
        if is_rationed(phase) and RELAXED not in path.mesh.modes:
            self._forced = forced_switches(phase, path, values, wary=True)
            path = self._forced.path
        check_deadline()
        self._phase, self._start, self._mesh, self._degree = phase, path, path.mesh, path.degree
        system, mesh, scheme = phase.system, path.mesh, radau(path.degree)
        count, size = len(path.controls), system.state_size
        free = slice(system.free_size)
        first = program.variables(path.states[:1])
        self.states = np.vstack(
            [first, program.variables(path.states[1:], *state_bounds(phase, path))]
        )
        self._free = program.variables(
            path.controls[:, free], phase.controls.low[free], phase.controls.high[free]
        )
        self._lengths = program.variables(mesh.lengths, 0.0)
        self.defects = program.rows((count, size))
        limits = program.rows((count, system.limit_size), phase.limits.low, phase.limits.high)
        self._limits, self._values, self._used = limits, values, parameters[phase.parameters]

        interval, within = np.divmod(np.arange(count), path.degree)
        window = self.states[interval[:, None] * path.degree + np.arange(path.degree + 1)]
        program.add_linear(self.defects[:, None], window, -scheme.differentiation[within, :, None])
        self._weights = scheme.weights[within, None]
        shared = np.tile(np.r_[smoothing, phase.constants], (count, 1))
        constants = np.column_stack([mesh.shares[interval], self._weights, shared])
        arc = mesh.arc[interval]
        self._groups, self._modes, nodes = [], mesh.modes[arc], path.nodes
        kinds = np.clip(self._modes, SINGULAR, ON)
        for mode in sorted(set(kinds.tolist())):
            node, at = system.derived(node_of, mode), np.flatnonzero(kinds == mode)
            opened = mode_constants(system, mode, self._modes[at])
            start = to_switched(system, mode, nodes.rows(at), smoothing)
            switched = program.variables(start, *node.switched)
            shapes = program.rows((len(at), node.shapes.shape[1]), *node.shapes)
            used = np.tile(parameters[phase.parameters], (len(at), 1))
            program.add(
                node.element,
                np.column_stack([np.full(len(at), COST), self.defects[at], limits[at], shapes]),
                np.column_stack(
                    [self.states[1:][at], self._free[at], switched, self._lengths[arc[at]], used]
                ),
                np.hstack([constants[at], opened]),
            )
            if mode == SINGULAR:
                keep_smooth(program, mesh, switched[:, -1].reshape(-1, path.degree))
            self._groups.append(_Group(mode, at, switched, shapes))

        self._supply = self._forced and SupplyRows(program, phase, path, self.states, parameters)
        for limit, place in self.peaks:
            node = self.states[path.degree * np.abs(mesh.edges - place).argmin()]
            hold_peak(program, phase, limit, np.r_[node, self._used])
        for point in self.touches:
            self._hold(program, point, parameters[phase.parameters], limits[:, point.limit])

    def _hold(self, program: Program, point: TouchPoint, used: Indices, own_rows: Indices) -> None:
        """Keep the node at a touch point to its time, and behind the constraint's tangent plane."""
        node = self._degree * int(np.abs(self._mesh.edges - point.place).argmin())
        program.row_low[own_rows[node - 1]], program.row_high[own_rows[node - 1]] = -np.inf, np.inf
        columns = np.r_[self.states[node], used]
        start, normal = program.start[columns], point.gradient / point.steepness
        bounds = np.array([self._phase.limits.low, self._phase.limits.high])[:, point.limit]
        room = (bounds - point.value) / point.steepness
        # The plane follows the true boundary only nearby, so the path moves to that in steps.
        side, most = int(np.abs(room).argmin()), np.array([-_OUTWARDS, _INWARDS]) * point.radius
        room[side] = np.clip(room[side], *(most if side else -most[::-1]))
        program.add_linear(program.rows((1,), *(normal @ start + room)), columns, normal)
        time = self._start.states[node, TIME]
        program.add_linear(program.rows((1,), time, time), self.states[node, [TIME]], 1.0)

    def hold_at_peak(self, program: Program, touch: Contact) -> None:
        """Keep a constraint's rate unchanged, to first order, at the edge where it is touched."""
        last = self._degree * int(np.abs(self._mesh.edges - touch.start).argmin())
        nodes, scheme = np.arange(last - self._degree, last), radau(self._degree)
        gradients = gradients_at(self._phase, self._start.nodes.rows(nodes), self._values)[1]
        rates = scheme.control.slopes(np.ones(1)).T * gradients[:, :, touch.limit]
        row, size = program.rows((1,)), self._phase.system.state_size
        program.add_linear(row, self.states[1:][nodes], rates[:, :size])
        program.add_linear(row, self._used, rates[:, rates.shape[1] - len(self._used) :].sum(0))

    @property
    def steered(self) -> bool:
        """Whether any control is left to choose."""
        return bool(self._free.size or any(group.switched.size for group in self._groups))

    @property
    def idle(self) -> bool:
        """Whether there is a throttle, and it is shut throughout."""
        return bool(self._phase.system.modes and (self._mesh.modes == OFF).all())

    def set_costates(self, multipliers: Array) -> None:
        """A defect's multiplier is the costate at its node times the quadrature weight."""
        multipliers[self.defects] = self._weights * self._start.costates[1:]
        if self._limits.size and self._start.degree == DEGREE:
            found = multipliers_of(self._phase, self._start, self._values)
            at_nodes = self._start.weights[:, None] * found.nodes
            at_nodes[self._degree - 1 :: self._degree] += found.edges[1:]
            multipliers[self._limits] = at_nodes[:, -self._limits.shape[1] :]
        if self._supply and self._forced:
            self._supply.set_multipliers(multipliers, self._forced.multipliers)

    def set_metric(self, metric: Array, total: float) -> None:
        """Weight each node's variables by its share of the `total` progress, and the lengths."""
        weights, metric[self._lengths] = self._start.weights[:, None] / total, total**-2
        metric[self.states[1:]], metric[self._free] = weights, weights
        for group in self._groups:
            metric[group.switched] = weights[group.nodes]

    def balance_directions(self, multipliers: Array, point: Array, gradient: Array) -> None:
        """Give each unit-length constraint the multiplier that holds its direction in place."""
        for group in self._groups:
            if group.mode != RELAXED and group.shapes.size:
                direction = group.switched[:, : self._phase.system.direction_size]
                radial = (gradient[direction] * point[direction]).sum(1, keepdims=True)
                multipliers[group.shapes] = np.abs(radial)

    def path(self, iterate: Iterate, final_costate: Array) -> Path:
        """The phase's history at an iterate."""
        point, system = iterate.point, self._phase.system
        controls = np.empty((len(self._free), system.control_size))
        controls[:, : system.free_size] = point[self._free]
        for group in self._groups:
            modes = self._modes[group.nodes]
            columns = from_switched(system, group.mode, point[group.switched], modes)
            controls[group.nodes, system.free_size :] = columns
        mesh = replace(self._mesh, lengths=point[self._lengths])
        jumps = self._supply.jumps(iterate) if self._supply else None
        costates = self._costates(iterate.multipliers[self.defects], final_costate, jumps)
        mesh = mesh.joined() if self.touches or self.peaks or self._supply else mesh
        return Path(mesh, point[self.states], controls, costates, jumps)

    def _costates(self, multipliers: Array, final: Array, jumps: Array | None) -> Array:
        """Costates as polynomials, continuous but for the `jumps`, and as accurate as the states.

        Stationarity in the states gives the costate at each interval's start, to the full order
        of the scheme, and its slope at each node. Integrating those is an order better than
        dividing the multipliers by the weights.
        """
        scheme = radau(self._degree)
        gradients = scheme.differentiation.T @ multipliers.reshape(-1, self._degree, len(final))
        starts, slopes = -gradients[:, 0], -gradients[:, 1:]
        before = np.vstack([starts, final]) - (0 if jumps is None else jumps)
        slopes[:, -1] += before[1:]
        inside = starts[:, None] + scheme.integration @ (slopes / scheme.weights[:, None])
        return np.vstack([before[:1], inside.reshape(-1, len(final))])
