"""What both the physics and the optimiser need of CasADi: type names and fast evaluation."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import casadi as ca
import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]
Scalar: TypeAlias = Any
"""A number or a CasADi expression."""
Vector: TypeAlias = Any
"""A column of numbers or of CasADi expressions."""

TINY = 1e-300
"""Stands in for a divisor that may be zero."""
_MOST_ROWS, _MOST_NUMBERS = 512, 200_000
"""The limits of one call. A function is mapped once for each count of rows that it is given."""


class _Workspace:
    """Arrays that a function reads and writes in place, and its maps over their first rows."""

    def __init__(self, function: ca.Function) -> None:
        widths_in = [function.nnz_in(i) for i in range(function.n_in())]
        widths_out = [function.nnz_out(i) for i in range(function.n_out())]
        self.rows = min(_MOST_NUMBERS // (1 + sum(widths_in + widths_out)) + 1, _MOST_ROWS)
        self._inputs = [np.empty((self.rows, width)) for width in widths_in]
        self._outputs = [np.empty((self.rows, width)) for width in widths_out]
        self._function, self._maps = function, dict[int, tuple[Any, ...]]()

    def evaluate(self, count: int, inputs: Sequence[Any]) -> list[Array]:
        """The outputs for `count` rows, as views that the next call overwrites."""
        evaluate, rows, outputs, _ = self._maps.get(count) or self._map(count)
        for row, each in zip(rows, inputs, strict=True):
            row[...] = each
        evaluate()
        return outputs  # type: ignore[no-any-return]

    def _map(self, count: int) -> tuple[Any, ...]:
        mapped = self._function.map(count)
        buffer, evaluate = mapped.buffer()
        for bind, arrays in (buffer.set_arg, self._inputs), (buffer.set_res, self._outputs):
            for i, each in enumerate(arrays):
                if each.size:
                    bind(i, each.data)
        views = ([each[:count] for each in arrays] for arrays in (self._inputs, self._outputs))
        self._maps[count] = (evaluate, *views, (mapped, buffer))
        return self._maps[count]


class Batch:
    """A CasADi function evaluated on many rows at once, in place in NumPy's memory.

    An ordinary call converts every number twice, which costs more than the arithmetic.
    Each input is an array of rows, or one row for all. Each output has a row of nonzeros per row.
    """

    def __init__(self, function: ca.Function) -> None:
        self.function, self._idle = function, list[_Workspace]()

    def __call__(self, *inputs: Any) -> list[Array]:
        count = max([len(each) for each in inputs if getattr(each, "ndim", 0) == 2] or [1])
        # Taking the workspace out while it is in use keeps two threads from sharing it.
        idle = self._idle
        try:
            space = idle.pop()
        except IndexError:
            space = _Workspace(self.function)
        if 0 < count <= space.rows:
            outputs = [each.copy() for each in space.evaluate(count, inputs)]
        else:
            outputs = self._in_parts(space, count, inputs)
        idle.append(space)
        return outputs

    def _in_parts(self, space: _Workspace, count: int, inputs: Sequence[Any]) -> list[Array]:
        function = self.function
        rows = [np.broadcast_to(each, (count, function.nnz_in(i))) for i, each in enumerate(inputs)]
        outputs = [np.empty((count, function.nnz_out(i))) for i in range(function.n_out())]
        for start in range(0, count, space.rows):
            part = slice(start, stop := min(start + space.rows, count))
            found = space.evaluate(stop - start, [each[part] for each in rows])
            for output, each in zip(outputs, found, strict=True):
                output[part] = each
        return outputs


def batch(inputs: list[Vector], outputs: list[Vector]) -> Batch:
    """The dense values of `outputs` as a function of the symbols `inputs`, on many rows."""
    return Batch(dense_function(inputs, outputs))


def evaluated(expression: Scalar) -> float:
    """The number that an expression with no symbol in it stands for."""
    return float(ca.evalf(ca.SX(expression)))


def is_linear(expression: Vector, symbols: Vector) -> bool:
    """Whether an expression is linear in `symbols`, whatever it makes of other symbols."""
    return bool(ca.is_linear(_isolated(expression, symbols)[0], symbols))


def partial_derivative(expression: Vector, symbols: Vector) -> Vector:
    """The Jacobian by `symbols`, which depends on them only where it truly does."""
    isolated, stand_ins, parts = _isolated(expression, symbols)
    return ca.substitute([ca.jacobian(isolated, symbols)], stand_ins, parts)[0]


def _isolated(expression: Vector, symbols: Vector) -> tuple[Vector, list[Vector], list[Vector]]:
    """The expression with a new symbol for each part that is free of `symbols`, and those parts.

    CasADi differentiates a call, such as of an interpolant, even by a symbol that its argument
    lacks. The term that it adds is zero, yet seems to depend on that symbol.
    """
    every = ca.symvar(expression)
    if not ca.Function("f", [ca.vertcat(ca.SX(0, 1), *every)], [expression]).find_functions():
        return expression, [], []
    others = [each for each in every if not ca.depends_on(symbols, each)]
    isolated, stand_ins, parts = ca.extract_parametric(expression, ca.vertcat(*others))
    return isolated, stand_ins, parts


def dense_function(inputs: list[Vector], outputs: list[Vector]) -> ca.Function:
    """`outputs` with their zeros filled in, as a function of the symbols `inputs`."""
    return ca.Function("f", inputs, [ca.densify(ca.SX(each)) for each in outputs], {"cse": True})


def unit(vectors: Array) -> Array:
    """Each row at unit length, or zero if it is zero."""
    return np.asarray(vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), TINY))


def angle_between(one: Array, other: Array) -> Array:
    """The angle (rad) between each pair of rows, exact also where it is small."""
    sine, cosine = np.linalg.norm(np.cross(one, other), axis=-1), np.vecdot(one, other)
    return np.asarray(np.arctan2(sine, cosine))
