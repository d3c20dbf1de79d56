"""Small CasADi functions that give their Jacobians too, for many rows at once."""

from collections.abc import Callable

import casadi as ca

from thrustarc._shared.cache import CachedBatch
from thrustarc._shared.symbolic import Array, Batch, Vector, dense_function
from thrustarc.dynamics import POSITION, VELOCITY, to_elements


class Sloped:
    """`body(variables, constants)` and its Jacobian by the variables. A `name` caches it."""

    def __init__(
        self, body: Callable[[Vector, Vector], Vector], sizes: tuple[int, int], name: str = ""
    ) -> None:
        def build() -> ca.Function:
            variables, constants = ca.SX.sym("x", sizes[0]), ca.SX.sym("c", sizes[1])
            values = body(variables, constants)
            return dense_function(
                [variables, constants], [values, ca.jacobian(values, variables).T]
            )

        self._batch = CachedBatch(f"search {name}", build) if name else Batch(build())

    def __call__(self, variables: Array, constants: Array) -> tuple[Array, Array]:
        values, slopes = self._batch(variables, constants)
        return values, slopes.reshape(*values.shape, variables.shape[1])


def length(vector: Vector) -> Vector:
    """The norm of a velocity (m/s), with a slope even at zero."""
    return ca.sqrt(ca.sumsqr(vector) + 1e-12)


def elements_beside(state: Vector, delay: Vector, excess: Vector, mu: float) -> Vector:
    """The elements of a spacecraft with an excess velocity, at a body a short `delay` later.

    The delay is always zero. It is there for the slope by the date.
    """
    position, velocity = state[POSITION], state[VELOCITY]
    pull = -mu * position / ca.norm_2(position) ** 3
    return to_elements.about(mu)(
        ca.vertcat(position + delay * velocity, velocity + delay * pull + excess)
    )
