"""The cost of many rough flights as a sum of norms, and the step that lowers it.

Every term is the length of a small vector, in m/s, times a price. A burn has its true price. A
condition that is missed is a defect, and has a higher one: an exact penalty. Steps come from
iteratively reweighted least squares on the linearised terms.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from thrustarc._shared.symbolic import Array

PENALTY = 4.0
"""The price of a defect. The dearest thing that a mission pays for has the price 1."""
_REWEIGHTINGS = 2
"""Solves for one step. The second sees which limits the first would have passed."""


class _Term(NamedTuple):
    values: Array
    jacobian: Array
    low: Array
    high: Array
    weights: Array
    """For each flight: the price, the stiffness and the curvature."""
    is_norm: bool


class Terms:
    """Collects terms. `basis` has a column for each free decision: its scale, in its own row.

    A term's `slopes` are by some quantities, and its `inputs` has the row of `Layout` for each.
    `strictness` multiplies the penalty in the steps, but not in the running sums.
    """

    def __init__(self, count: int, basis: Array, strictness: float = 1.0) -> None:
        self._penalty = strictness * PENALTY
        self._count, self._basis, self._terms = count, basis, list[_Term]()
        self.constant, self.gradient = np.zeros(count), np.zeros((count, basis.shape[1]))
        self.cost, self.defect = np.zeros(count), np.zeros(count)
        """Running sums, with no smoothing."""

    def norm(
        self,
        values: Array,
        slopes: Array,
        inputs: Array,
        price: Any = None,
        stiffness: Any = 0.0,
        curvature: Any = 0.0,
    ) -> None:
        """Add price * length + stiffness * length^2 / 2. With no price it is a defect.

        `curvature` is what other terms that depend on the length lack of their second derivative.
        """
        zero, length = np.zeros(values.shape[1]), np.linalg.norm(values, axis=1)
        weights = self._weights(self._penalty if price is None else price, stiffness, curvature)
        self._terms.append(_Term(values, self._jacobian(slopes, inputs), zero, zero, weights, True))
        self._charge(length * (weights[:, 0] + weights[:, 1] * length / 2), price is None)

    def limit(
        self,
        values: Array,
        slopes: Array,
        inputs: Array,
        low: Any,
        high: Any,
        stiffness: Any = None,
    ) -> None:
        """Add a defect for each value that is out of its range, or with a `stiffness` a spring."""
        low, high = (np.full(values.shape[1], each, float) for each in (low, high))
        weights = self._weights(
            *((self._penalty, 0.0) if stiffness is None else (0.0, stiffness)), 0.0
        )
        self._terms.append(_Term(values, self._jacobian(slopes, inputs), low, high, weights, False))
        beyond = np.abs(values - np.clip(values, low, high))
        costs = beyond * (weights[:, :1] + weights[:, 1:2] * beyond / 2)
        self._charge(costs.sum(1), stiffness is None)

    def smooth(self, value: Array, slope: Array | None = None, row: Array | None = None) -> None:
        """Add a cost as it is, with its slope by the quantity that a `row` gives, if it has one."""
        self.constant += value
        self._charge(value, False)
        if slope is not None and row is not None:
            self.gradient += slope[:, None] * (row @ self._basis)

    def linearisation(self) -> "Linearisation":
        """All the terms, side by side."""
        sizes, weights = [], []
        for term in self._terms:
            groups = [len(term.low)] if term.is_norm else [1] * len(term.low)
            sizes += groups
            weights += [term.weights] * len(groups)
        values, jacobian, low, high, _, _ = zip(*self._terms, strict=True)
        is_norm = np.concatenate([np.full(len(each.low), each.is_norm) for each in self._terms])
        arrays = np.hstack(values), np.concatenate(jacobian, 1), np.stack(weights, 2)
        ranges = np.concatenate(low), np.concatenate(high)
        return Linearisation([*arrays, self.constant, self.gradient], ranges, sizes, is_norm)

    def _weights(self, *weights: Any) -> Array:
        table = np.empty((self._count, len(weights)))
        for column, each in zip(table.T, weights, strict=True):
            column[:] = each
        return table

    def _jacobian(self, slopes: Array, inputs: Array) -> Array:
        rows = slopes.reshape(-1, len(inputs)) @ (inputs @ self._basis)
        shape = slopes.shape[-2], self._basis.shape[1]
        return np.broadcast_to(rows.reshape(len(rows) // shape[0], *shape), (self._count, *shape))

    def _charge(self, cost: Array, is_defect: bool) -> None:
        cost = cost * PENALTY / self._penalty if is_defect else cost
        self.cost = self.cost + cost
        self.defect = self.defect + cost * is_defect


class Linearisation:
    """The terms of many flights, each with its Jacobian by the scaled free decisions."""

    def __init__(
        self, arrays: list[Array], ranges: tuple[Array, Array], sizes: list[int], is_norm: Any
    ) -> None:
        self._arrays, (self._low, self._high), self._is_norm = arrays, ranges, is_norm
        self._starts = np.cumsum([0, *sizes[:-1]])
        self._group = np.repeat(np.arange(len(sizes)), sizes)

    def take(self, other: "Linearisation", chosen: Any) -> None:
        """Replace the chosen flights by those of another."""
        for mine, theirs in zip(self._arrays, other._arrays, strict=True):
            mine[chosen] = theirs[chosen]

    def cost(self, smoothing: float) -> Array:
        """Each flight's cost, with the corner of each norm rounded over `smoothing` (m/s)."""
        values, jacobian, weights, constant, _ = self._arrays
        squares = self._squares(values)
        lengths = np.sqrt(squares + smoothing**2) - smoothing
        total = constant + (weights[:, 0] * lengths + weights[:, 1] * squares / 2).sum(1)
        return np.where(np.isfinite(total + jacobian.sum((1, 2))), total, math.inf)

    def step(self, smoothing: float, damping: Array, pull: Array) -> Array:
        """The damped step that lowers each cost. `pull` is a further force on each decision."""
        values, jacobian, weights, _, gradient = self._arrays
        price, stiffness, curvature = np.moveaxis(weights, 1, 0)
        bound, predicted = np.clip(values, self._low, self._high), values
        active = (bound != values) | (self._low == self._high)
        present, diagonal = self._squares(values), np.arange(jacobian.shape[2])
        for _ in range(_REWEIGHTINGS):
            nearest = np.clip(predicted, self._low, self._high)
            bound = np.where(active, bound, nearest)
            active |= nearest != predicted
            squares = self._squares(predicted)
            # A limit that the step would pass is held as firmly as one that has just been reached.
            squares = np.where(self._is_norm[self._starts], squares, np.minimum(squares, present))
            firmness = price / np.sqrt(squares + smoothing**2) + stiffness
            forces = firmness[:, self._group] * active * (values - bound)
            weighted = ((firmness + curvature)[:, self._group] * active)[..., None] * jacobian
            normal = weighted.transpose(0, 2, 1) @ jacobian
            normal[:, diagonal, diagonal] += damping
            downhill = pull - gradient - (forces[:, None] @ jacobian)[:, 0]
            broken = ~np.isfinite(normal.sum((1, 2)) + downhill.sum(1))
            normal[broken], downhill[broken] = np.eye(len(diagonal)), 0.0
            normal[:, diagonal, diagonal] *= 1 + 1e-12  # Keeps rounding from making it singular.
            step = np.linalg.solve(normal, downhill[..., None])
            predicted = values + (jacobian @ step)[..., 0]
        return np.asarray(step[..., 0])

    def _squares(self, values: Array) -> Array:
        beyond = values - np.clip(values, self._low, self._high)
        return np.asarray(np.add.reduceat(beyond**2, self._starts, axis=1))
