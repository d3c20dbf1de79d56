"""A small function with its first and second derivatives, each built when first needed."""

from functools import cached_property

import casadi as ca
import numpy as np

from thrustarc._symbolic import Array, Batch, Indices, Vector


class Derivative:
    """The nonzeros of a matrix-valued function, and where they stand."""

    def __init__(self, function: ca.Function) -> None:
        self.evaluate = Batch(function)
        self.shape = function.size_out(0)
        rows, columns = function.sparsity_out(0).get_triplet()
        self.rows: Indices = np.array(rows, np.intp)
        self.columns: Indices = np.array(columns, np.intp)

    def dense(self, *inputs: Array) -> Array:
        """The matrix at one point."""
        matrix = np.zeros(self.shape)
        matrix[self.rows, self.columns] = self.evaluate(*inputs)[0][0]
        return matrix


class Element:
    """Outputs as a function of variables, by which they are differentiated, and of constants."""

    def __init__(self, variables: Vector, constants: Vector, outputs: Vector) -> None:
        self._inputs = [variables, constants]
        self._outputs = ca.densify(ca.cse(outputs))

    def _function(self, inputs: list[Vector], output: Vector) -> ca.Function:
        return ca.Function("f", inputs, [output], {"cse": True})

    @cached_property
    def values(self) -> Batch:
        """(variables, constants) -> outputs."""
        return Batch(self._function(self._inputs, self._outputs))

    @cached_property
    def jacobian(self) -> Derivative:
        """(variables, constants) -> the outputs' Jacobian."""
        return Derivative(self._function(self._inputs, ca.jacobian(self._outputs, self._inputs[0])))

    @cached_property
    def hessian(self) -> Derivative:
        """(variables, constants, weights) -> the upper half of the weighted outputs' Hessian."""
        weights = ca.SX.sym("w", self._outputs.numel())
        hessian, _ = ca.hessian(ca.dot(weights, self._outputs), self._inputs[0])
        return Derivative(self._function([*self._inputs, weights], ca.triu(hessian)))
