"""A small function with its first and second derivatives, each built when first needed."""

from collections.abc import Callable
from functools import cached_property

import casadi as ca
import numpy as np

from thrustarc._shared.cache import CachedBatch
from thrustarc._shared.deadline import check_deadline
from thrustarc._shared.symbolic import Array, Batch, Indices, Vector


class Derivative:
    """The nonzeros of a matrix-valued function, and where they stand."""

    def __init__(self, evaluate: Batch) -> None:
        self.evaluate, function = evaluate, evaluate.function
        self.shape = function.size_out(0)
        rows, columns = function.sparsity_out(0).get_triplet()
        self.rows: Indices = np.array(rows, np.intp)
        self.columns: Indices = np.array(columns, np.intp)

    def entries(self, *inputs: Array) -> tuple[Indices, Indices, Array]:
        """The rows, the columns and the values of the nonzeros at one point."""
        return self.rows, self.columns, self.evaluate(*inputs)[0][0]

    def dense(self, *inputs: Array) -> Array:
        """The matrix at one point."""
        matrix = np.zeros(self.shape)
        matrix[self.rows, self.columns] = self.evaluate(*inputs)[0][0]
        return matrix


class Element:
    """A vector function of variables and constants, with its derivatives by the variables.

    If it has a `key`, which must be unique, its functions are kept in the cache.
    """

    def __init__(
        self, variables: Vector, constants: Vector, outputs: Vector, key: str = ""
    ) -> None:
        self._inputs, self._outputs, self._key = [variables, constants], ca.densify(outputs), key
        # Sharing a derivative's subexpressions costs more than it saves in one that is used once.
        self._options = {"cse": bool(key)}

    def _batch(self, build: Callable[[], ca.Function]) -> Batch:
        check_deadline()
        return CachedBatch(f"{self._key} {build.__name__}", build) if self._key else Batch(build())

    @cached_property
    def values(self) -> Batch:
        """(variables, constants) -> outputs."""
        return self._batch(self._values)

    @cached_property
    def jacobian(self) -> Derivative:
        """(variables, constants) -> the outputs' Jacobian."""
        return Derivative(self._batch(self._jacobian))

    @cached_property
    def hessian(self) -> Derivative:
        """(variables, constants, weights) -> the upper half of the weighted outputs' Hessian."""
        return Derivative(self._batch(self._hessian))

    def _values(self) -> ca.Function:
        return ca.Function("f", self._inputs, [self._outputs], self._options)

    def _jacobian(self) -> ca.Function:
        jacobian = ca.jacobian(ca.cse(self._outputs), self._inputs[0])
        return ca.Function("f", self._inputs, [jacobian], self._options)

    def _hessian(self) -> ca.Function:
        weights = ca.SX.sym("w", self._outputs.numel())
        hessian, _ = ca.hessian(ca.dot(weights, ca.cse(self._outputs)), self._inputs[0])
        return ca.Function("f", [*self._inputs, weights], [ca.triu(hessian)], self._options)
