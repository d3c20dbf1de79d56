"""A Newton step of multiple shooting, by Bock's condensing.

The inner points of each phase are eliminated. That leaves a system in the phases' first points, the
arcs' lengths, the parameters and the multipliers, which couples only neighbouring phases.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from thrustarc._shared.symbolic import Array, Indices
from thrustarc.ocp.indirect._linear_algebra import (
    Entries,
    Matrix,
    is_large,
    matrix_of,
    solver_of,
    stacked,
)
from thrustarc.ocp.indirect._phase_slopes import PhaseSlopes


@dataclass(frozen=True, eq=False)
class Unknowns:
    """Where each quantity stands in the one vector of unknowns. The lists go by phase."""

    points: list[Indices]
    lengths: list[Indices]
    parameters: Indices
    multipliers: Indices
    used: list[Indices]
    """Which of the parameters each phase's equations take."""
    size: int

    @cached_property
    def ends(self) -> Indices:
        """The boundary function's argument: the first and the last states, and the parameters."""
        return np.concatenate([*(each[:, 0].ravel() for each in self._halves), self.parameters])

    @cached_property
    def conjugates(self) -> Indices:
        """The costates of those states."""
        return np.concatenate([each[:, 1].ravel() for each in self._halves])

    @cached_property
    def signs(self) -> Array:
        """The sign of each of those costates in its transversality condition."""
        return np.concatenate([np.repeat([1.0, -1.0], each.shape[2]) for each in self._halves])

    @cached_property
    def kept(self) -> Indices:
        """The unknowns of the condensed system."""
        firsts = (each[0] for each in self.points)
        return np.concatenate([*firsts, *self.lengths, self.parameters, self.multipliers])

    @cached_property
    def causes(self) -> list[Indices]:
        """For each phase, the places among the `kept` of all that its points depend on."""
        column = np.zeros(self.size, np.intp)
        column[self.kept] = np.arange(len(self.kept))
        own = zip(self.points, self.lengths, self.used, strict=True)
        return [column[np.concatenate([p[0], n, self.parameters[u]])] for p, n, u in own]

    @cached_property
    def _halves(self) -> list[Indices]:
        return [each[[0, -1]].reshape(2, 2, -1) for each in self.points]


class Linearisation:
    """The derivatives at one point, factorised. Points and problems nearby can use it too.

    The conditions are, in order: stationarity by the ends and by the parameters, the parameters'
    bounds, the constraints, their multipliers, and those at the junctions. `chosen` picks the ones
    that hold on the active set. `penalty` is the curvature that is added for each parameter, and
    `stiff` what each phase's lengths add to its junctions.
    """

    def __init__(
        self,
        unknowns: Unknowns,
        phases: Sequence[PhaseSlopes],
        boundary: tuple[Entries, Entries],
        chosen: Indices,
        penalty: float,
        stiff: Sequence[Array | float],
    ) -> None:
        self._unknowns, self._phases, self.chosen = unknowns, phases, chosen
        sparse, ends = is_large(len(unknowns.kept)), len(unknowns.ends)
        jacobian, (rows, columns, values) = boundary
        self._jacobian = matrix_of([jacobian], (1 + len(unknowns.multipliers), ends), sparse)[1:]
        halves = [(rows, columns, values), (columns, rows, values * (rows != columns))]
        self._hessian = matrix_of(halves, (ends, ends), sparse)
        self._solve = solver_of(self._rows(*self._derivatives(penalty, stiff, sparse)))

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy of a trajectory does without it, since it only saves time."""
        return type(None), ()

    def fits(self, unknowns: Unknowns, junctions: Sequence[Indices]) -> bool:
        """Whether another problem has the same unknowns, and conditions at the same places."""
        pairs = zip(self._phases, junctions, strict=False)
        same = np.array_equal(self._unknowns.kept, unknowns.kept)
        return same and all(np.array_equal(own.junctions, other) for own, other in pairs)

    def step(self, defects: Sequence[Array], conditions: Array) -> Array:
        """The change that closes each phase's defects, and cancels the chosen conditions."""
        unknowns, jumps = self._unknowns, []
        step, integrals = np.zeros(unknowns.size), np.zeros(len(unknowns.parameters))
        for phase, points, used, own in zip(
            self._phases, unknowns.points, unknowns.used, defects, strict=True
        ):
            response = phase.respond(own)
            step[points] = response.points
            integrals[used] += response.integrals
            jumps.append(response.jumps)
        conjugates = np.concatenate([unknowns.signs * step[unknowns.conjugates], integrals])
        caused = self._rows(
            step[unknowns.ends], conjugates, step[unknowns.multipliers], np.concatenate(jumps)
        )
        kept = self._solve(conditions + caused)
        for phase, points, causes in zip(
            self._phases, unknowns.points, unknowns.causes, strict=True
        ):
            step[points[1:]] -= phase.derivatives.points[1:] @ kept[causes]
        step[unknowns.kept] -= kept
        return step

    def _derivatives(
        self, penalty: float, stiff: Sequence[Array | float], sparse: bool
    ) -> list[Matrix]:
        """The arguments of `_rows`, with a column for each unknown that is kept."""
        unknowns, first, junction = self._unknowns, 0, 0
        count, states = len(unknowns.kept), len(unknowns.conjugates)
        parameters, multipliers = map(
            np.arange, map(len, (unknowns.parameters, unknowns.multipliers))
        )
        of_parameters = parameters + count - len(multipliers) - len(parameters)
        ends: list[Entries] = [(states + parameters, of_parameters, 1.0)]
        conjugates: list[Entries] = [(states + parameters, of_parameters, penalty)]
        jumps: list[Entries] = []
        for phase, used, causes, own in zip(
            self._phases, unknowns.used, unknowns.causes, stiff, strict=True
        ):
            response, size, half = phase.derivatives, phase.size, phase.size // 2
            rows, at_ends = (
                np.arange(first, first := first + size)[:, None],
                response.points[[0, -1]],
            )
            ends.append((rows, causes, at_ends[:, :half].reshape(size, -1)))
            costates = at_ends[:, half:].reshape(size, -1)
            conjugates.append((rows, causes, unknowns.signs[rows] * costates))
            conjugates.append((states + used[:, None], causes, response.integrals))
            rows = np.arange(junction, junction := junction + len(response.jumps))[:, None]
            jumps.append((rows, causes, response.jumps))
            jumps.append((rows, causes[size : len(causes) - len(used)], own))
        of_multipliers = [(multipliers, multipliers + count - len(multipliers), 1.0)]
        heights = len(unknowns.ends), len(unknowns.ends), len(multipliers), junction
        blocks = zip((ends, conjugates, of_multipliers, jumps), heights, strict=True)
        return [matrix_of(each, (height, count), sparse) for each, height in blocks]

    def _rows(self, ends: Matrix, conjugates: Matrix, multipliers: Matrix, jumps: Matrix) -> Matrix:
        """The change in the chosen conditions, for changes in these quantities."""
        stationarity = self._hessian @ ends + self._jacobian.T @ multipliers + conjugates
        parameters = ends[len(self._unknowns.conjugates) :]
        conditions = [stationarity, parameters, self._jacobian @ ends, multipliers, jumps]
        return stacked(conditions)[self.chosen]
