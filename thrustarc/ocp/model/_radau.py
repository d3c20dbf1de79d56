"""Radau IIA collocation on the unit interval."""

from dataclasses import dataclass
from functools import cache, lru_cache

import casadi as ca
import numpy as np

from thrustarc._shared.symbolic import Array, Scalar, Vector


class Basis:
    """The Lagrange polynomials through some points of [0, 1]."""

    def __init__(self, points: Array) -> None:
        self._powers = np.arange(len(points))
        self._coefficients = np.linalg.inv(self._monomials(points))

    def _monomials(self, where: Array) -> Array:
        return np.vander(2 * where - 1, len(self._powers), increasing=True)

    def values(self, where: Array) -> Array:
        """One row per place, one column per polynomial."""
        return self._monomials(where) @ self._coefficients

    def expression(self, where: Scalar) -> Vector:
        """The polynomials at a symbol, in a column."""
        powers = ca.vertcat(*((2 * where - 1) ** int(power) for power in self._powers))
        return ca.DM(self._coefficients.T) @ powers

    def slopes(self, where: Array) -> Array:
        """The derivatives, laid out like `values`."""
        return (2 * self._powers[1:] * self._monomials(where)[:, :-1]) @ self._coefficients[1:]

    def integrals(self, where: Array) -> Array:
        """The integrals from 0, laid out like `values`."""
        raised = self._monomials(where) * (2 * where - 1)[:, None] + (-1.0) ** self._powers
        return raised / (2 * self._powers + 2) @ self._coefficients


@dataclass(frozen=True, eq=False)
class Radau:
    """Collocation at `nodes`, the last of which is 1. Its order is 2 * degree - 1.

    A state is the polynomial through 0 and the nodes; a control, that through the nodes alone.
    """

    nodes: Array
    state: Basis
    control: Basis
    differentiation: Array
    integration: Array

    @property
    def weights(self) -> Array:
        """The quadrature weights of the nodes."""
        return np.asarray(self.integration[-1])

    @lru_cache(maxsize=64)  # noqa: B019 (a scheme lives as long as the process anyway)
    def sampling(self, fractions: tuple[float, ...]) -> tuple[Array, Array]:
        """The values of the states' basis and of the controls', at fractions that recur."""
        return self.state.values(np.array(fractions)), self.control.values(np.array(fractions))


@cache
def radau(degree: int) -> Radau:
    """The scheme with `degree` nodes an interval."""
    nodes = np.array(ca.collocation_points(degree, "radau"))
    state, control = Basis(np.r_[0.0, nodes]), Basis(nodes)
    return Radau(nodes, state, control, state.slopes(nodes), control.integrals(nodes))
