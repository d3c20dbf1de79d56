"""Pontryagin's boundary-value problem, by multiple shooting.

The unknowns are the states and costates at every edge of the mesh, the arcs' lengths, the
parameters, and the multipliers of the boundary constraints. Transversality and jump conditions
are the stationarity of cost + multipliers . constraints at the phases' ends. A Newton step
eliminates the inner edges first (Bock's condensing), which leaves a small dense system.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from thrustarc._shared.symbolic import Array, Indices
from thrustarc.ocp.indirect._extremal import JUMP
from thrustarc.ocp.indirect._shooting_phase import Gaps, ShootingPhase
from thrustarc.ocp.model import Model, Quantities, Trajectory, evaluate

_SINGULAR = 1e11
"""A matrix counts as singular if its inverse has a larger entry, since few digits are left."""
_RANK_TOLERANCE = 1e-13
"""Singular values below this fraction of the largest are rounding error, and count as zero."""
_MULTIPLIER_WEIGHT = 1e-3
"""A bound is active if the value, plus this much of its multiplier, lies beyond it.

This is the test of a primal-dual active-set method.
"""
_BARRIER_WEIGHT, _BARRIER_GAP = 10, 3e-5
"""Within that gap of a bound, the multiplier has this larger weight as well.

The start comes from an interior-point method, which stops further short of a bound the smaller the
multiplier is.
"""


class Residual(NamedTuple):
    """The gaps of each phase, and the conditions at the ends."""

    gaps: list[Gaps]
    stationarity: Array
    constraints: Array
    parameters: Array
    multipliers: Array


class Shooting:
    """The problem on the arcs and meshes of `start`, as a function of one vector of unknowns.

    `blends` smooth the relaxed arcs. `anchor` weights a quadratic penalty on the parameters'
    distance from their declared guess. `stiffness` weights a proximal term, which penalises the
    distance of the parameters and the arcs' lengths from those of `start`.
    """

    def __init__(
        self,
        model: Model,
        start: Trajectory,
        blends: Sequence[Array] | None = None,
        anchor: float = 0.0,
        stiffness: float = 0.0,
    ) -> None:
        self._model, self._anchor, self._stiffness = model, anchor, stiffness
        blends = blends or [np.ones(2)] * len(model.phases)
        parameters = np.clip(start.parameters, model.parameters.low, model.parameters.high)
        self._phases = [
            ShootingPhase(phase, path, parameters, blend)
            for phase, path, blend in zip(model.phases, start.paths, blends, strict=True)
        ]
        points = [phase.start for phase in self._phases]
        lengths = [phase.mesh.lengths for phase in self._phases]
        parts = [*points, *lengths, parameters, start.multipliers]
        self.start = np.concatenate([part.ravel() for part in parts])
        *numbers, self._parameters, self._multipliers = _numbered(parts)
        self._points, self._lengths = numbers[: len(points)], numbers[len(points) :]
        flown = [n[p.mesh.modes != JUMP] for n, p in zip(self._lengths, self._phases, strict=True)]
        self.lengths = np.concatenate([each[: len(each) * (len(each) > 1)] for each in flown])
        """Where the lengths of the arcs that could vanish stand among the unknowns."""
        ends = [each[[0, -1]] for each in self._points]
        halves = [np.hsplit(each, 2) for each in ends]
        self._ends = np.concatenate([*(x.ravel() for x, _ in halves), self._parameters])
        self._conjugates = np.concatenate([costates.ravel() for _, costates in halves])
        self._signs = np.concatenate([np.repeat([1.0, -1.0], x.shape[1]) for x, _ in halves])
        self._held_parameters = self._held_constraints = np.empty(0)

    def residual(self, unknowns: Array, linearise: bool = False) -> Residual:
        """The conditions at `unknowns`. With `linearise`, later corrections use this point."""
        model, parameters = self._model, unknowns[self._parameters]
        ends, weights = unknowns[self._ends], np.concatenate([[1.0], unknowns[self._multipliers]])
        jacobian = model.boundary.jacobian.dense(ends, model.boundary_constants)
        proximal, gaps = self._stiffness * (unknowns - self.start), []
        anchored = self._anchor * (parameters - model.parameters.guess)
        integrals = anchored + proximal[self._parameters]
        for phase, points, lengths in zip(self._phases, self._points, self._lengths, strict=True):
            gaps.append(phase.gaps(unknowns[points], unknowns[lengths], parameters, linearise))
            integrals[phase.model.parameters] += gaps[-1].integrals
            if self._stiffness:
                # H on an arc is the cost's slope by its length.
                gaps[-1].jumps[:] += phase.steps_in(proximal[lengths])
        conjugates = np.concatenate([self._signs * unknowns[self._conjugates], integrals])
        values = model.boundary.values(ends, model.boundary_constants)[0][0, 1:]
        residual = Residual(gaps, weights @ jacobian + conjugates, values, parameters, weights[1:])
        if linearise:
            self._held_parameters, self._held_constraints = self._active_bounds(residual)
            upper = model.boundary.hessian.dense(ends, model.boundary_constants, weights)
            self._factorise(jacobian[1:], upper + np.triu(upper, 1).T)
        return residual

    def _active_bounds(self, residual: Residual) -> tuple[Array, Array]:
        slopes = residual.stationarity[len(self._conjugates) :]
        return (
            _held(residual.parameters, -slopes, self._model.parameters),
            _held(residual.constraints, residual.multipliers, self._model.constraints),
        )

    def keeps_active_bounds(self, residual: Residual) -> bool:
        """Whether the bounds that hold at a residual's point are those of the linearisation."""
        now = np.concatenate(self._active_bounds(residual))
        before = np.concatenate([self._held_parameters, self._held_constraints])
        return np.array_equal(now, before, equal_nan=True)

    def _factorise(self, jacobian: Array, hessian: Array) -> None:
        """Keep first points, lengths, parameters and multipliers; eliminate the rest."""
        kept = [*(p[0] for p in self._points), *self._lengths, self._parameters, self._multipliers]
        column = np.zeros(len(self.start), np.intp)
        order = np.concatenate(kept)
        column[order] = np.arange(len(order))
        expand = self._expand = np.zeros((len(self.start), len(order)))
        expand[order, column[order]] = 1.0
        integrals, jumps = (self._anchor + self._stiffness) * expand[self._parameters], []
        for phase, points, lengths in zip(self._phases, self._points, self._lengths, strict=True):
            response, used = phase.derivatives(), phase.model.parameters
            causes = column[np.concatenate([points[0], lengths, self._parameters[used]])]
            expand[points[0, 0] : points[-1, -1] + 1, causes] = np.concatenate(response.points)
            integrals[used[:, None], causes] += response.integrals
            jumps.append(np.zeros((len(response.jumps), len(order))))
            jumps[-1][:, causes] = response.jumps
            if self._stiffness:
                jumps[-1] += self._stiffness * phase.steps_in(expand[lengths])
        self._jacobian, self._hessian = jacobian, hessian
        matrix = self._rows(expand, integrals, np.vstack(jumps))
        self._inverse = _inverse(matrix)

    def _rows(self, change: Array, integrals: Array, jumps: Array) -> Array:
        """The change in the condensed conditions, for each column of changes in the unknowns."""
        ends, multipliers = change[self._ends], change[self._multipliers]
        stationarity = self._hessian @ ends + self._jacobian.T @ multipliers
        stationarity += np.vstack([self._signs[:, None] * change[self._conjugates], integrals])
        return self._chosen(
            stationarity, change[self._parameters], self._jacobian @ ends, multipliers, jumps
        )

    def _chosen(
        self, slopes: Array, parameters: Array, constraints: Array, multipliers: Array, jumps: Array
    ) -> Array:
        """The active-set rows: each quantity is on its bound, or else its multiplier is zero."""
        count = len(self._conjugates)
        return np.vstack(
            [
                slopes[:count],
                np.where(np.isnan(self._held_parameters)[:, None], slopes[count:], parameters),
                np.where(np.isnan(self._held_constraints)[:, None], multipliers, constraints),
                jumps,
            ]
        )

    def _conditions(self, residual: Residual) -> Array:
        return self._chosen(
            residual.stationarity[:, None],
            (residual.parameters - self._held_parameters)[:, None],
            (residual.constraints - self._held_constraints)[:, None],
            residual.multipliers[:, None],
            np.concatenate([gaps.jumps for gaps in residual.gaps])[:, None],
        )

    def error(self, residual: Residual) -> float:
        """The largest miss of any condition."""
        defects = [gaps.defects.ravel() for gaps in residual.gaps]
        return float(np.abs(np.concatenate([*defects, self._conditions(residual)[:, 0]])).max())

    def bias(self, unknowns: Array) -> float:
        """The most by which the proximal term changes a condition."""
        moved = (unknowns - self.start)[np.concatenate([*self._lengths, self._parameters])]
        return self._stiffness * float(np.abs(moved).max())

    def correction(self, residual: Residual) -> Array:
        """The Newton step for a residual, by the last linearisation."""
        closing, integrals = np.zeros(len(self.start)), np.zeros(len(self._parameters))
        jumps = []
        for phase, points, gaps in zip(self._phases, self._points, residual.gaps, strict=True):
            response = phase.respond(gaps.defects)
            closing[points] = response.points
            integrals[phase.model.parameters] += response.integrals
            jumps.append(response.jumps)
        caused = self._rows(closing[:, None], integrals[:, None], np.concatenate(jumps)[:, None])
        kept = self._inverse @ (self._conditions(residual) + caused)
        return np.asarray(closing - self._expand @ kept[:, 0])

    def trajectory(self, unknowns: Array, degree: int) -> Trajectory:
        """The history that `unknowns` stand for."""
        model, parameters = self._model, unknowns[self._parameters]
        paths = tuple(
            phase.path(unknowns[points], unknowns[lengths], parameters, degree)
            for phase, points, lengths in zip(
                self._phases, self._points, self._lengths, strict=True
            )
        )
        cost = model.boundary.values(unknowns[self._ends], model.boundary_constants)[0][0, 0]
        for phase, path in zip(model.phases, paths, strict=True):
            if not phase.system.all_rates[-1].is_zero():
                cost += path.weights @ evaluate(phase, path.nodes, parameters)[1][:, 0]
        return Trajectory(paths, parameters, unknowns[self._multipliers], float(cost))


def _numbered(parts: list[Array]) -> list[Indices]:
    starts = np.cumsum([0, *(part.size for part in parts)])
    return [s + np.arange(p.size).reshape(p.shape) for s, p in zip(starts, parts, strict=False)]


def _held(values: Array, multipliers: Array, bounds: Quantities) -> Array:
    """The active bound of each value, or NaN if it has none."""
    gap = np.clip(_BARRIER_WEIGHT * multipliers, -_BARRIER_GAP, _BARRIER_GAP)
    pushed = values + _MULTIPLIER_WEIGHT * multipliers + gap
    inside = (pushed > bounds.low) & (pushed < bounds.high)
    return np.where(inside, np.nan, np.clip(pushed, bounds.low, bounds.high))


def _inverse(matrix: Array) -> Array:
    """The inverse, or the pseudo-inverse of a singular matrix.

    Multipliers need not be unique, as when no thrust is needed. The least change is then taken.
    A boundary arc at an end of a phase may repeat that end's conditions, so it may not be square.
    """
    if not np.isfinite(matrix).all():
        return np.full_like(matrix.T, np.nan)
    try:
        inverse = np.linalg.inv(matrix)
        if np.abs(inverse).max() < _SINGULAR:
            return np.asarray(inverse, float)
    except np.linalg.LinAlgError:
        pass
    return np.asarray(np.linalg.pinv(matrix, _RANK_TOLERANCE), float)
