"""Pontryagin's boundary-value problem, by multiple shooting.

The unknowns are the states and costates at every edge of the mesh, the arcs' lengths, the
parameters, and the multipliers of the boundary constraints. Transversality and jump conditions
are the stationarity of cost + multipliers . constraints at the phases' ends.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from thrustarc._shared.symbolic import Array, Indices
from thrustarc.ocp.indirect._extremal import JUMP
from thrustarc.ocp.indirect._linear_algebra import Entries
from thrustarc.ocp.indirect._linearisation import Linearisation, Unknowns
from thrustarc.ocp.indirect._shooting_phase import Gaps, ShootingPhase
from thrustarc.ocp.model import Model, Quantities, Trajectory, evaluate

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
        used = [phase.parameters for phase in model.phases]
        own = self._points, self._lengths, self._parameters, self._multipliers
        self._unknowns = Unknowns(*own, used, len(self.start))
        self._held = np.empty(0)
        """The active bound of each parameter and each constraint, or NaN."""
        self._junctions = [phase.junctions for phase in self._phases]
        self._offered: Linearisation | None = None if stiffness or anchor else start.linearisation
        self._linearisation: Linearisation

    def residual(self, unknowns: Array, linearise: bool = False) -> Residual:
        """The conditions at `unknowns`. With `linearise`, later corrections use this point."""
        model, parameters, places = self._model, unknowns[self._parameters], self._unknowns
        ends, weights = unknowns[places.ends], np.concatenate([[1.0], unknowns[self._multipliers]])
        jacobian = model.boundary.jacobian.entries(ends, model.boundary_constants)
        proximal, gaps = self._stiffness * (unknowns - self.start), []
        anchored = self._anchor * (parameters - model.parameters.guess)
        integrals = anchored + proximal[self._parameters]
        for phase, points, lengths in zip(self._phases, self._points, self._lengths, strict=True):
            gaps.append(phase.gaps(unknowns[points], unknowns[lengths], parameters, linearise))
            integrals[phase.model.parameters] += gaps[-1].integrals
            if self._stiffness:
                # H on an arc is the cost's slope by its length.
                gaps[-1].jumps[:] += phase.steps_in(proximal[lengths])
        rows, columns, slopes = jacobian
        stationarity = np.concatenate([places.signs * unknowns[places.conjugates], integrals])
        stationarity += np.bincount(columns, slopes * weights[rows], len(ends))
        values = model.boundary.values(ends, model.boundary_constants)[0][0, 1:]
        residual = Residual(gaps, stationarity, values, parameters, weights[1:])
        if linearise:
            self._held = self._active_bounds(residual)
            hessian = model.boundary.hessian.entries(ends, model.boundary_constants, weights)
            self._linearise(gaps, (jacobian, hessian))
        return residual

    def _linearise(self, gaps: list[Gaps], boundary: tuple[Entries, Entries]) -> None:
        stiff = [
            self._stiffness and self._stiffness * phase.steps_in(np.eye(len(lengths)))
            for phase, lengths in zip(self._phases, self._lengths, strict=True)
        ]
        slopes = [each.slopes for each in gaps if each.slopes]
        penalty = self._anchor + self._stiffness
        self._linearisation = Linearisation(
            self._unknowns, slopes, boundary, self._chosen(), penalty, stiff
        )

    def inherited(self) -> Residual | None:
        """The conditions at the start, if the linearisation that it came with will serve here."""
        if not (self._offered and self._offered.fits(self._unknowns, self._junctions)):
            return None
        residual = self.residual(self.start)
        self._held, self._linearisation = self._active_bounds(residual), self._offered
        return residual if np.array_equal(self._chosen(), self._offered.chosen) else None

    def _active_bounds(self, residual: Residual) -> Array:
        slopes = residual.stationarity[len(self._unknowns.conjugates) :]
        parameters = _held(residual.parameters, -slopes, self._model.parameters)
        constraints = _held(residual.constraints, residual.multipliers, self._model.constraints)
        return np.concatenate([parameters, constraints])

    def keeps_active_bounds(self, residual: Residual) -> bool:
        """Whether the bounds that hold at a residual's point are those of the linearisation."""
        return np.array_equal(self._active_bounds(residual), self._held, equal_nan=True)

    def _chosen(self) -> Indices:
        """The active-set rows: each quantity is on its bound, or else its multiplier is zero."""
        states, parameters = len(self._unknowns.conjugates), len(self._parameters)
        on_bounds = states + parameters + np.arange(len(self._held))
        shifts = np.repeat(
            [-parameters, len(self._multipliers)], [parameters, len(self._multipliers)]
        )
        first = states + parameters + len(self._held) + len(self._multipliers)
        junctions = first + np.arange(sum(map(len, self._junctions)))
        chosen = on_bounds + shifts * np.isnan(self._held)
        return np.concatenate([np.arange(states), chosen, junctions])

    def _conditions(self, residual: Residual) -> Array:
        beyond = np.concatenate([residual.parameters, residual.constraints]) - self._held
        jumps = (gaps.jumps for gaps in residual.gaps)
        every = np.concatenate([residual.stationarity, beyond, residual.multipliers, *jumps])
        return np.asarray(every[self._linearisation.chosen])

    def error(self, residual: Residual) -> float:
        """The largest miss of any condition."""
        defects = [gaps.defects.ravel() for gaps in residual.gaps]
        return float(np.abs(np.concatenate([*defects, self._conditions(residual)])).max())

    def bias(self, unknowns: Array) -> float:
        """The most by which the proximal term changes a condition."""
        moved = (unknowns - self.start)[np.concatenate([*self._lengths, self._parameters])]
        return self._stiffness * float(np.abs(moved).max())

    def correction(self, residual: Residual) -> Array:
        """The Newton step for a residual, by the last linearisation."""
        defects = [gaps.defects for gaps in residual.gaps]
        return self._linearisation.step(defects, self._conditions(residual))

    def trajectory(self, unknowns: Array, degree: int) -> Trajectory:
        """The history that `unknowns` stand for."""
        model, parameters = self._model, unknowns[self._parameters]
        paths = tuple(
            phase.path(unknowns[points], unknowns[lengths], parameters, degree)
            for phase, points, lengths in zip(
                self._phases, self._points, self._lengths, strict=True
            )
        )
        cost = model.boundary.values(unknowns[self._unknowns.ends], model.boundary_constants)[0][
            0, 0
        ]
        for phase, path in zip(model.phases, paths, strict=True):
            if not phase.system.all_rates[-1].is_zero():
                cost += path.weights @ evaluate(phase, path.nodes, parameters)[1][:, 0]
        kept = None if self._anchor or self._stiffness else self._linearisation
        multipliers = unknowns[self._multipliers]
        return Trajectory(paths, parameters, multipliers, float(cost), linearisation=kept)


def _numbered(parts: list[Array]) -> list[Indices]:
    starts = np.cumsum([0, *(part.size for part in parts)])
    return [s + np.arange(p.size).reshape(p.shape) for s, p in zip(starts, parts, strict=False)]


def _held(values: Array, multipliers: Array, bounds: Quantities) -> Array:
    """The active bound of each value, or NaN if it has none."""
    gap = np.clip(_BARRIER_WEIGHT * multipliers, -_BARRIER_GAP, _BARRIER_GAP)
    pushed = values + _MULTIPLIER_WEIGHT * multipliers + gap
    inside = (pushed > bounds.low) & (pushed < bounds.high)
    return np.where(inside, np.nan, np.clip(pushed, bounds.low, bounds.high))
