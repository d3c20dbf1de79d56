"""A sparse nonlinear program made of many copies of a few small functions.

Differentiating a whole transcription symbolically costs more than solving it. Here only the
small functions are differentiated, and their derivatives are summed into place by index.
"""

import math
from dataclasses import dataclass
from typing import Any

import casadi as ca
import numpy as np
from numpy.typing import NDArray

from thrustarc._shared.symbolic import Array, Indices
from thrustarc.ocp.direct._restraint import Restraint
from thrustarc.ocp.model import Element

COST = 0
"""The row that is minimised. Every other row is a constraint."""


@dataclass(frozen=True, eq=False)
class Copies:
    """An element applied many times: where each copy's outputs go, and what it takes."""

    element: Element
    rows: Indices
    columns: Indices
    constants: Array


class Pattern:
    """The nonzeros of a matrix, column by column, given entries that may fall on one another."""

    def __init__(self, rows: Indices, columns: Indices, shape: tuple[int, int]) -> None:
        keys, self._slots = np.unique(columns * shape[0] + rows, return_inverse=True)
        self.columns, self.rows = np.divmod(keys, shape[0])
        self.shape = shape

    def sum(self, entries: list[Array]) -> Array:
        """The nonzeros, from the entries in their original order."""
        return _add(self._slots, _joined(entries), len(self.rows))


class _Table:
    """Columns of numbers that grow together, in a time in proportion to their length."""

    def __init__(self, *columns: Array) -> None:
        self._store, self._size = np.array(columns), len(columns[0])

    def column(self, index: int) -> Array:
        """One column, as a view that can be written to until the next `extend`."""
        return self._store[index, : self._size]

    def extend(self, shape: tuple[int, ...], *values: Any) -> Indices:
        """Add a value to each column, broadcast to this shape, and return the new places."""
        first, self._size = self._size, self._size + math.prod(shape)
        if self._size > self._store.shape[1]:
            self._store = np.hstack([self._store, np.empty((len(self._store), self._size))])
        for column, value in zip(self._store, values, strict=True):
            column[first : self._size].reshape(shape)[...] = value
        return np.arange(first, self._size).reshape(shape)


class Program:
    """Variables, rows, and the terms that are summed into each row."""

    def __init__(self) -> None:
        self._variables = _Table(np.empty(0), np.empty(0), np.empty(0))
        self._rows = _Table(np.array([-np.inf]), np.array([np.inf]))
        self._linear: list[tuple[Array, ...]] = []
        self._copies: dict[Element, list[Copies]] = {}
        self._damping, self._flat_rows = np.empty(0), np.empty(0, np.intp)
        self.restrained = False
        """Whether steps are damped further while the line search has to cut them."""

    @property
    def start(self) -> Array:
        """The first value of each variable."""
        return self._variables.column(0)

    @property
    def low(self) -> Array:
        """The lower bound of each variable."""
        return self._variables.column(1)

    @property
    def high(self) -> Array:
        """The upper bound of each variable."""
        return self._variables.column(2)

    @property
    def row_low(self) -> Array:
        """The lower bound of each row."""
        return self._rows.column(0)

    @property
    def row_high(self) -> Array:
        """The upper bound of each row."""
        return self._rows.column(1)

    def variables(self, start: Array, low: Any = -np.inf, high: Any = np.inf) -> Indices:
        """New variables, numbered in the shape of `start`."""
        return self._variables.extend(start.shape, start, low, high)

    def rows(self, shape: tuple[int, ...], low: Any = 0.0, high: Any = 0.0) -> Indices:
        """New constraints, numbered in the given shape."""
        return self._rows.extend(shape, low, high)

    def add_linear(self, rows: Any, columns: Indices, coefficients: Any) -> None:
        """Add coefficient times variable to each row. The three broadcast together."""
        self._linear.append(np.broadcast_arrays(rows, columns, coefficients))

    def add(self, element: Element, rows: Indices, columns: Indices, constants: Array) -> None:
        """Add a copy of `element` for each line of the three arrays."""
        self._copies.setdefault(element, []).append(Copies(element, rows, columns, constants))

    def damp(self, diagonal: Array, flat_rows: Indices | None = None) -> None:
        """Add a diagonal to the cost's Hessian alone, and leave out the curvature of some rows."""
        self._damping = diagonal
        self._flat_rows = self._flat_rows if flat_rows is None else flat_rows

    def structural_rank(self, rows: NDArray[np.bool_], columns: NDArray[np.bool_]) -> int:
        """The greatest rank that its pattern allows this part of the Jacobian."""
        entries = _jacobian_entries(self._linear, [c for e in self._copies.values() for c in e])
        kept = rows[entries[0]] & columns[entries[1]]
        pattern = Pattern(entries[0][kept], entries[1][kept], (len(rows), len(columns)))
        return int(ca.sprank(sparsity_of(pattern.rows, pattern.columns, pattern.shape)))

    def assemble(self) -> "Functions":
        """The rows and their derivatives, once every term is in."""
        merged = [
            Copies(
                element,
                np.vstack([each.rows for each in group]),
                np.vstack([each.columns for each in group]),
                np.vstack([each.constants for each in group]),
            )
            for element, group in self._copies.items()
        ]
        linear = (_joined(list(part)) for part in zip(*self._linear, strict=True))
        shape = len(self.row_low), len(self.start)
        restraint = Restraint() if self.restrained else None
        diagonal = np.zeros(shape[1]) if restraint and not len(self._damping) else self._damping
        return Functions(
            merged, *linear, shape=shape, damping=(diagonal, self._flat_rows, restraint)
        )


class Functions:
    """A program's rows, their Jacobian, and the Hessian of their weighted sum."""

    def __init__(
        self,
        copies: list[Copies],
        *linear: Any,
        shape: tuple[int, int],
        damping: tuple[Array, Indices, Restraint | None],
    ) -> None:
        # Building a function may raise Ctrl-C or the time limit, so IPOPT must not cause it.
        self._copies, self._values = copies, [each.element.values for each in copies]
        rows, self._linear_columns, self._coefficients = linear
        self._value_rows = _joined([rows, *(each.rows for each in copies)])
        self.jacobian_pattern = Pattern(*_jacobian_entries([linear], copies), shape)
        self._diagonal, self._flat_rows, self._restraint = damping
        damped = np.arange(len(self._diagonal))
        one = _joined([damped, *(c.columns[:, c.element.hessian.rows] for c in copies)])
        other = _joined([damped, *(c.columns[:, c.element.hessian.columns] for c in copies)])
        self.hessian_pattern = Pattern(
            np.minimum(one, other), np.maximum(one, other), (shape[1], shape[1])
        )

    def values(self, point: Array) -> Array:
        """Every row, the cost first."""
        if self._restraint:
            self._restraint.note_trial()
        pairs = zip(self._values, self._copies, strict=True)
        terms = [values(point[c.columns], c.constants)[0] for values, c in pairs]
        linear = self._coefficients * point[self._linear_columns]
        return _add(self._value_rows, _joined([linear, *terms]), self.jacobian_pattern.shape[0])

    def jacobian(self, point: Array) -> Array:
        """The nonzeros of the rows' Jacobian."""
        terms = [
            c.element.jacobian.evaluate(point[c.columns], c.constants)[0] for c in self._copies
        ]
        return self.jacobian_pattern.sum([self._coefficients, *terms])

    def gradient(self, point: Array, weights: Array) -> Array:
        """The gradient of the weighted sum of rows."""
        pattern = self.jacobian_pattern
        return _add(pattern.columns, self.jacobian(point) * weights[pattern.rows], len(point))

    def hessian(self, point: Array, weights: Array) -> Array:
        """The nonzeros of the upper half of the Hessian of the weighted sum of rows."""
        weights = weights.copy()
        weights[self._flat_rows] = 0
        terms = [
            c.element.hessian.evaluate(point[c.columns], c.constants, weights[c.rows])[0]
            for c in self._copies
        ]
        diagonal = self._diagonal + (self._restraint.next_damping() if self._restraint else 0.0)
        return self.hessian_pattern.sum([weights[COST] * diagonal, *terms])


def sparsity_of(rows: Indices, columns: Indices, shape: tuple[int, int]) -> ca.Sparsity:
    """CasADi's form of some nonzeros, which are listed column by column."""
    starts = np.searchsorted(columns, np.arange(shape[1] + 1))
    return ca.Sparsity(*shape, starts.tolist(), rows.tolist())


def _jacobian_entries(linear: list[Any], copies: list[Copies]) -> tuple[Indices, Indices]:
    """The row and the column of each term's slopes, those of the linear terms first."""
    rows = [*(each[0] for each in linear), *(c.rows[:, c.element.jacobian.rows] for c in copies)]
    columns = [c.columns[:, c.element.jacobian.columns] for c in copies]
    return _joined(rows), _joined([*(each[1] for each in linear), *columns])


def _joined(arrays: list[Any]) -> Any:
    return np.concatenate([each.ravel() for each in arrays])


def _add(slots: Indices, terms: Array, size: int) -> Array:
    return np.asarray(np.bincount(slots, terms, size), float)
