"""Radau collocation: a trajectory as a nonlinear program, and back with its costates."""

from functools import cached_property
from typing import Any

import numpy as np

from thrustarc._shared.symbolic import Array, Indices
from thrustarc.errors import Infeasible, SolveError
from thrustarc.ocp.direct._ipopt import ACCEPTABLE, Iterate, minimise
from thrustarc.ocp.direct._options import (
    DENSE_ROWS,
    INCONSISTENT,
    MANY_TURNS,
    REDUNDANT,
    TOUCH_POINT_PATIENCE,
)
from thrustarc.ocp.direct._phase_block import PhaseBlock
from thrustarc.ocp.direct._program import COST, Functions, Program
from thrustarc.ocp.model import (
    DEGREE,
    Model,
    Trajectory,
)

_DENSE = 4000
"""A variable that enters more rows than this makes a nearly dense row of the Newton system."""
_PENALTY = 10.0
"""The cost per unit of violation in an overdetermined problem.

A penalty must exceed the multipliers to be exact, and scaling makes those of order 1.
"""
_ON_BOUND = 1e-6
"""A variable that starts this near a bound gets a multiplier for it, since the bound is active."""
_CONSISTENT = 1e-5
"""Overdetermined constraints are taken to be consistent if all are met to within this."""
_WORTH_NAMING = 1e-6
"""A smaller violation of a scaled boundary constraint is not named as the cause of a failure."""


class Collocation:
    """A model transcribed on the meshes of a trajectory, which is also the starting point.

    With a `penalty`, boundary constraints may be violated at that cost per unit. A penalty is also
    used if the equations outnumber the unknowns, which IPOPT refuses even when they are consistent.
    With `tangent_planes`, those stand in for the narrow peaks of path constraints.
    """

    def __init__(
        self,
        model: Model,
        start: Trajectory,
        smoothing: float = 0.0,
        penalty: float = 0.0,
        tangent_planes: bool = True,
    ) -> None:
        self._model, self._start, self._smoothing = model, start, smoothing
        self.met_tolerance = False
        """Whether the last solve ended by its own tolerance, and not by the acceptable one."""
        program = self.program = Program()
        program.restrained, bounds = model.many_turns, model.parameters
        values = np.clip(start.parameters, bounds.low, bounds.high)
        self._parameters = program.variables(values, bounds.low, bounds.high)
        self.blocks = [
            PhaseBlock(
                program, phase, path, self._parameters, smoothing, tangent_planes, model.many_turns
            )
            for phase, path in zip(model.phases, start.paths, strict=True)
        ]
        constraints = model.constraints
        self._constraints = program.rows((len(constraints),), constraints.low, constraints.high)
        ends = [block.states[[0, -1]].ravel() for block in self.blocks]
        program.add(
            model.boundary,
            np.r_[COST, self._constraints][None],
            np.concatenate([*ends, self._parameters])[None],
            model.boundary_constants[None],
        )
        self._overdetermined = not penalty and self._has_spare_equations()
        if penalty := penalty or self._overdetermined * _PENALTY:
            slack = program.variables(np.zeros((2, len(constraints))), 0.0)
            program.add_linear(self._constraints, slack, [[1.0], [-1.0]])
            program.add_linear(COST, slack, penalty)

    def _has_spare_equations(self) -> bool:
        """Whether the equations outnumber the unknowns: in all, or in some part of a coarse solve.

        Coasts between fixed ends are such a part, and a coarse mesh makes their equations disagree.
        """
        program = self.program
        equations, free = program.row_low == program.row_high, program.low < program.high
        if equations.sum() > free.sum():
            return True
        coarse = all(path.degree < DEGREE for path in self._start.paths)
        if not coarse or all(block.steered for block in self.blocks):
            return False
        return bool(program.structural_rank(equations, free) < equations.sum())

    @cached_property
    def functions(self) -> Functions:
        """The program's rows and their derivatives. It cannot be added to once these are made."""
        return self.program.assemble()

    @property
    def equations(self) -> Indices:
        """The rows of the defects and of the boundary constraints."""
        return np.concatenate([self._constraints, *(each.defects.ravel() for each in self.blocks)])

    @property
    def has_touch_points(self) -> bool:
        """Whether a tangent plane stands in for some constraint, so that the optimum may move."""
        return any(block.touches for block in self.blocks)

    @property
    def holds_peaks(self) -> bool:
        """Whether the mesh was cut at a constraint's sharp peaks, which a solve may have moved."""
        return any(block.peaks for block in self.blocks)

    def metric(self) -> Array:
        """A weight for each variable, with which a change has a size that no mesh alters."""
        metric = np.ones(len(self.program.start))
        total = sum(path.mesh.edges[-1] for path in self._start.paths) or 1.0
        for block in self.blocks:
            block.set_metric(metric, total)
        return metric

    def first_iterate(self) -> Iterate:
        """The starting trajectory, with multipliers from its costates."""
        program, point = self.program, self.program.start
        multipliers = np.zeros(len(program.row_low))
        multipliers[COST], multipliers[self._constraints] = 1.0, self._start.multipliers
        for block in self.blocks:
            block.set_costates(multipliers)
        with np.errstate(all="ignore"):
            gradient = np.nan_to_num(self.functions.gradient(point, multipliers))
        for block in self.blocks:
            block.balance_directions(multipliers, point, gradient)
        held = np.where(gradient > 0, point - program.low, program.high - point) < _ON_BOUND
        return Iterate(point, multipliers, np.where(held, -gradient, 0.0))

    def solve(self, options: dict[str, Any]) -> Trajectory:
        """The local optimum on these meshes."""
        if not all(block.steered for block in self.blocks):
            options = options | REDUNDANT
        if self._model.many_turns:
            options = options | MANY_TURNS
        entries = np.bincount(self.functions.jacobian_pattern.columns, None, len(self.program.low))
        if entries[self.program.low < self.program.high].max(initial=0) > _DENSE:
            options = options | DENSE_ROWS
        if any(block.idle for block in self.blocks):
            options = options | INCONSISTENT
        if self.has_touch_points:
            options = options | {"max_iter": TOUCH_POINT_PATIENCE * options["max_iter"]}
        outcome = minimise(self.program, self.functions, self.first_iterate(), options)
        self.met_tolerance = outcome.status != ACCEPTABLE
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
            paths = [b.path(iterate, f) for b, f in zip(self.blocks, finals, strict=True)]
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
