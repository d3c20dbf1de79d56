"""What both the physics and the optimiser need of CasADi: type names and fast evaluation."""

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
_CHUNK = 512
"""Rows to a call. A function is mapped once for each size, so this bounds the number of maps."""


class Batch:
    """A CasADi function evaluated on many rows at once, in place in NumPy's memory.

    An ordinary call converts every number twice, which costs more than the arithmetic.
    Each input is an array of rows, or one row for all. Each output has a row of nonzeros per row.
    """

    def __init__(self, function: ca.Function) -> None:
        self.function = function
        self._widths_in = [function.nnz_in(i) for i in range(function.n_in())]
        self._widths_out = [function.nnz_out(i) for i in range(function.n_out())]
        self._idle: dict[int, list[tuple[Any, ...]]] = {}

    def __call__(self, *inputs: Any) -> list[Array]:
        count = max((len(each) for each in inputs if getattr(each, "ndim", 0) == 2), default=1)
        rows = [np.empty((count, width)) for width in self._widths_in]
        for row, each in zip(rows, inputs, strict=True):
            row[...] = each
        outputs = [np.empty((count, width)) for width in self._widths_out]
        for start in range(0, count, _CHUNK):
            size = min(_CHUNK, count - start)
            # Taking the buffer out while it is in use keeps two threads from sharing it.
            idle = self._idle.setdefault(size, [])
            try:
                entry = idle.pop()
            except IndexError:
                mapped = self.function.map(size)
                entry = (*mapped.buffer(), mapped)
            buffer, evaluate, _ = entry
            for i, row in enumerate(rows):
                if row.size:
                    buffer.set_arg(i, row[start:].data)
            for i, row in enumerate(outputs):
                if row.size:
                    buffer.set_res(i, row[start:].data)
            evaluate()
            idle.append(entry)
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
