"""Radau collocation: a trajectory as a nonlinear program, and back with its costates."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from thrustarc._shared.deadline import check_deadline
from thrustarc._shared.symbolic import Array, Indices
from thrustarc.errors import Infeasible, SolveError
from thrustarc.ocp.direct._ipopt import Iterate, minimise
from thrustarc.ocp.direct._nodes import from_switched, node_of, to_switched
from thrustarc.ocp.direct._options import INCONSISTENT, REDUNDANT, TOUCH_POINT_PATIENCE
from thrustarc.ocp.direct._program import COST, Program
from thrustarc.ocp.direct._supply_rows import SupplyRows
from thrustarc.ocp.model import (
    DEGREE,
    OFF,
    ON,
    RELAXED,
    TIME,
    Model,
    Path,
    PhaseModel,
    TouchPoint,
    Trajectory,
    forced_switches,
    is_rationed,
    radau,
    touch_points,
)

_PENALTY = 10.0
"""The cost per unit of violation in an overdetermined problem.

A penalty must exceed the multipliers to be exact, and scaling makes those of order 1.
"""
_INWARDS, _OUTWARDS = 0.5, 2.0
"""The longest steps of a touch point into and out of its constraint, in radii of curvature."""
_ON_BOUND = 1e-6
"""A variable that starts this near a bound gets a multiplier for it, since the bound is active."""
_CONSISTENT = 1e-5
"""Overdetermined constraints are taken to be consistent if all are met to within this."""
_WORTH_NAMING = 1e-6
"""A smaller violation of a scaled boundary constraint is not named as the cause of a failure."""


@dataclass(frozen=True, eq=False)
class _Group:
    """The nodes of a phase that are off, or on, or relaxed."""

    mode: int
    nodes: Indices
    switched: Indices
    shapes: Indices


class _PhaseBlock:
    """One phase's variables and rows."""

    def __init__(
        self, program: Program, phase: PhaseModel, path: Path, parameters: Indices, smoothing: float
    ) -> None:
        # A coarse path is too far from the true one for its narrow peaks to mean anything.
        values = program.start[parameters]
        self.touches = touch_points(phase, path, values) if path.degree == DEGREE else []
        for point in self.touches:
            path = path.on(path.mesh.cut(point.place), path.degree)
        self._forced = None
        if is_rationed(phase) and RELAXED not in path.mesh.modes:
            self._forced = forced_switches(phase, path, values)
            path = self._forced.path
        check_deadline()
        self._phase, self._start, self._mesh, self._degree = phase, path, path.mesh, path.degree
        system, mesh, scheme = phase.system, path.mesh, radau(path.degree)
        count, size = len(path.controls), system.state_size
        bounds, free = phase.states, slice(system.free_size)
        first = program.variables(path.states[:1])
        self.states = np.vstack(
            [first, program.variables(path.states[1:], bounds.low, bounds.high)]
        )
        self._free = program.variables(
            path.controls[:, free], phase.controls.low[free], phase.controls.high[free]
        )
        self._lengths = program.variables(mesh.lengths, 0.0)
        self._defects = program.rows((count, size))
        limits = program.rows((count, system.limit_size), phase.limits.low, phase.limits.high)

        interval, within = np.divmod(np.arange(count), path.degree)
        window = self.states[interval[:, None] * path.degree + np.arange(path.degree + 1)]
        program.add_linear(self._defects[:, None], window, -scheme.differentiation[within, :, None])
        self._weights = scheme.weights[within, None]
        shared = np.tile(np.r_[smoothing, phase.constants], (count, 1))
        constants = np.column_stack([mesh.shares[interval], self._weights, shared])
        arc = mesh.arc[interval]
        self._groups, self._modes = [], mesh.modes[arc]
        kinds = np.minimum(self._modes, ON)
        for mode in sorted(set(kinds.tolist())):
            node, at = system.derived(node_of, mode), np.flatnonzero(kinds == mode)
            opened = system.opened(self._modes[at])[:, : None if mode == ON else 0]
            start = to_switched(system, mode, path.controls[at], smoothing)
            switched = program.variables(start, *node.switched)
            shapes = program.rows((len(at), node.shapes.shape[1]), *node.shapes)
            used = np.tile(parameters[phase.parameters], (len(at), 1))
            program.add(
                node.element,
                np.column_stack([np.full(len(at), COST), self._defects[at], limits[at], shapes]),
                np.column_stack(
                    [self.states[1:][at], self._free[at], switched, self._lengths[arc[at]], used]
                ),
                np.hstack([constants[at], opened]),
            )
            self._groups.append(_Group(mode, at, switched, shapes))

        self._supply = self._forced and SupplyRows(program, phase, path, self.states, parameters)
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
        multipliers[self._defects] = self._weights * self._start.costates[1:]
        if self._supply and self._forced:
            self._supply.set_multipliers(multipliers, self._forced.multipliers)

    def balance_directions(self, multipliers: Array, point: Array, gradient: Array) -> None:
        """Give each unit-length constraint the multiplier that holds its direction in place."""
        for group in self._groups:
            if group.mode != RELAXED and group.shapes.size:
                radial = (gradient[group.switched] * point[group.switched]).sum(1, keepdims=True)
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
        costates = self._costates(iterate.multipliers[self._defects], final_costate, jumps)
        mesh = mesh.joined() if self.touches or self._supply else mesh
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


class Collocation:
    """A model transcribed on the meshes of a trajectory, which is also the starting point.

    With a `penalty`, boundary constraints may be violated at that cost per unit. A penalty is also
    used if the equations outnumber the unknowns, which IPOPT refuses even when they are consistent.
    """

    def __init__(
        self, model: Model, start: Trajectory, smoothing: float = 0.0, penalty: float = 0.0
    ) -> None:
        self._model, self._start, self._smoothing = model, start, smoothing
        program = self._program = Program()
        bounds = model.parameters
        values = np.clip(start.parameters, bounds.low, bounds.high)
        self._parameters = program.variables(values, bounds.low, bounds.high)
        self._blocks = [
            _PhaseBlock(program, phase, path, self._parameters, smoothing)
            for phase, path in zip(model.phases, start.paths, strict=True)
        ]
        constraints = model.constraints
        self._constraints = program.rows((len(constraints),), constraints.low, constraints.high)
        ends = [block.states[[0, -1]].ravel() for block in self._blocks]
        program.add(
            model.boundary,
            np.r_[COST, self._constraints][None],
            np.concatenate([*ends, self._parameters])[None],
            model.boundary_constants[None],
        )
        equations = (program.row_low == program.row_high).sum()
        self._overdetermined = not penalty and equations > (program.low < program.high).sum()
        if penalty := penalty or self._overdetermined * _PENALTY:
            slack = program.variables(np.zeros((2, len(constraints))), 0.0)
            program.add_linear(self._constraints, slack, [[1.0], [-1.0]])
            program.add_linear(COST, slack, penalty)
        self._functions = program.assemble()

    @property
    def has_touch_points(self) -> bool:
        """Whether a tangent plane stands in for some constraint, so that the optimum may move."""
        return any(block.touches for block in self._blocks)

    def _first_iterate(self) -> Iterate:
        """The starting trajectory, with multipliers from its costates."""
        program, point = self._program, self._program.start
        multipliers = np.zeros(len(program.row_low))
        multipliers[COST], multipliers[self._constraints] = 1.0, self._start.multipliers
        for block in self._blocks:
            block.set_costates(multipliers)
        with np.errstate(all="ignore"):
            gradient = np.nan_to_num(self._functions.gradient(point, multipliers))
        for block in self._blocks:
            block.balance_directions(multipliers, point, gradient)
        held = np.where(gradient > 0, point - program.low, program.high - point) < _ON_BOUND
        return Iterate(point, multipliers, np.where(held, -gradient, 0.0))

    def solve(self, options: dict[str, Any]) -> Trajectory:
        """The local optimum on these meshes."""
        if not all(block.steered for block in self._blocks):
            options = options | REDUNDANT
        if any(block.idle for block in self._blocks):
            options = options | INCONSISTENT
        if self.has_touch_points:
            options = options | {"max_iter": TOUCH_POINT_PATIENCE * options["max_iter"]}
        outcome = minimise(self._program, self._functions, self._first_iterate(), options)
        with np.errstate(all="ignore"):
            trajectory = self._trajectory(outcome.iterate, outcome.cost)
        missed = (
            self._overdetermined and np.abs(self._model.violations(trajectory)).max() > _CONSISTENT
        )
        if outcome.status == "Infeasible_Problem_Detected" or (outcome.converged and missed):
            raise Infeasible(self._worst_violation(trajectory), trajectory)
        if not outcome.converged:
            reason = outcome.status.replace("_", " ").lower()
            raise SolveError(f"IPOPT did not converge ({reason}).", trajectory)
        return trajectory

    def _trajectory(self, iterate: Iterate, cost: float) -> Trajectory:
        def with_final_costates(finals: list[Array]) -> Trajectory:
            paths = [b.path(iterate, f) for b, f in zip(self._blocks, finals, strict=True)]
            parameters = iterate.point[self._parameters]
            multipliers = iterate.multipliers[self._constraints]
            return Trajectory(tuple(paths), parameters, multipliers, cost, self._smoothing)

        # The transversality conditions give the final costates, but need a trajectory first.
        provisional = with_final_costates([path.costates[-1] for path in self._start.paths])
        at_ends, _ = self._model.boundary_gradient(provisional)
        return with_final_costates([final for _, final in at_ends])

    def _worst_violation(self, trajectory: Trajectory) -> str:
        bounds, misses = self._model.constraints, np.abs(self._model.violations(trajectory))
        found = "IPOPT found a local minimum of the constraints' violation that is not zero"
        if misses.max(initial=0.0) < _WORTH_NAMING:
            return f"{found}."
        worst = int(misses.argmax())
        miss = misses[worst] * bounds.scale[worst]
        return f"{found}: {bounds.labels[worst]!r} is off by {miss:.3g}."
