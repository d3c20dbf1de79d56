"""Motion about one body, in modified equinoctial elements and in Cartesian coordinates.

The elements are p, f, g, h, k and the true longitude L (Walker, Ireland and Owens, 1985). They are
regular on every conic except a retrograde one in the reference plane. A local vector has radial,
transverse and normal components. A formula holds about the Sun, and its `about` for any other body.
"""

import math
from collections.abc import Callable
from functools import cached_property, lru_cache, partial
from typing import Any

import casadi as ca
import numpy as np

from thrustarc._shared.symbolic import Array, Batch, Scalar, Vector
from thrustarc.dynamics._columns import LONGITUDE, POSITION, SLOW_ELEMENTS, VELOCITY
from thrustarc.dynamics._constants import MU_SUN
from thrustarc.units import au

TIME_UNIT = math.sqrt(au**3 / MU_SUN)
"""The time in which a circular orbit of 1 au turns by a radian."""


class Formula:
    """A function of vectors that is traced once, for expressions and for rows of numbers alike."""

    def __init__(self, body: Callable[..., Vector], sizes: tuple[int, ...]) -> None:
        self._body, self._sizes, self.__doc__ = body, sizes, body.__doc__

    @cached_property
    def _batch(self) -> Batch:
        inputs = [ca.SX.sym("x", size) for size in self._sizes]
        return Batch(ca.Function("f", inputs, [ca.densify(self._body(*inputs))]))

    def __call__(self, *vectors: Vector) -> Vector:
        return self._batch.function(*vectors)

    def about(self, mu: float) -> "Formula":
        """The same about a body of this gravitational parameter, for a formula that takes one."""
        return self if mu == MU_SUN else _about(self._body, self._sizes, mu)

    def rows(self, *arrays: Any) -> Array:
        """The result for each row. The arrays have the same leading axes."""
        shape = np.shape(arrays[0])[:-1]
        (values,) = self._batch(*(np.reshape(a, (-1, np.shape(a)[-1])) for a in arrays))
        return values.reshape(*shape, values.shape[1])


@lru_cache(maxsize=256)
def _about(body: Callable[..., Vector], sizes: tuple[int, ...], mu: float) -> Formula:
    return Formula(partial(body, mu=mu), sizes)


def formula(*sizes: int) -> Callable[[Callable[..., Vector]], Formula]:
    """Make a `Formula` of a function whose arguments have these sizes."""
    return lambda body: Formula(body, sizes)


def _plane(h: Scalar, k: Scalar) -> Vector:
    """The equinoctial axes as columns: longitude 0, longitude 90 degrees, and the normal."""
    rows = [
        [1 + h**2 - k**2, 2 * h * k, 2 * k],
        [2 * h * k, 1 - h**2 + k**2, -2 * h],
        [-2 * k, 2 * h, 1 - h**2 - k**2],
    ]
    return ca.blockcat(rows) / (1 + h**2 + k**2)


def _local_axes(elements: Vector) -> Vector:
    cos, sin = ca.cos(elements[LONGITUDE]), ca.sin(elements[LONGITUDE])
    turn = ca.diagcat(ca.blockcat([[cos, -sin], [sin, cos]]), 1)
    return _plane(elements[3], elements[4]) @ turn


@formula(6)
def distance(elements: Vector) -> Scalar:
    """The distance from the centre."""
    p, f, g, _, _, longitude = ca.vertsplit(elements)
    return p / (1 + f * ca.cos(longitude) + g * ca.sin(longitude))


@formula(6)
def time_per_radian(elements: Vector, mu: float = MU_SUN) -> Scalar:
    """The inverse of the angular speed about the centre."""
    return distance(elements) ** 2 / ca.sqrt(mu * elements[0])


@formula(6, 1)
def coast_time(elements: Vector, sweep: Scalar, mu: float = MU_SUN) -> Scalar:
    """The time in which a conic sweeps an angle, by Kepler's equation.

    It is NaN if a hyperbola's asymptote is in the way.
    """
    p, f, g, _, _, longitude = ca.vertsplit(elements)
    closed, root = f**2 + g**2 < 1, ca.sqrt(ca.fabs(1 - f**2 - g**2))
    means = []
    for angle in longitude, longitude + sweep:
        # The eccentricity times the sine and the cosine of the true anomaly.
        sine, cosine = f * ca.sin(angle) - g * ca.cos(angle), f * ca.cos(angle) + g * ca.sin(angle)
        lead = root * sine / (1 + cosine)
        on_ellipse = angle - 2 * ca.atan2(sine, 1 + root + cosine) - lead
        on_hyperbola = lead - ca.atanh(root * sine / (f**2 + g**2 + cosine))
        means.append(ca.if_else(closed, on_ellipse, on_hyperbola))
    time = (means[1] - means[0]) * ca.sqrt(p**3 / mu) / root**3
    reached = ca.logic_or(closed, ca.logic_and(ca.fabs(sweep) < math.tau, time * sweep >= 0))
    return ca.if_else(reached, time, math.nan)


@formula(6, 3)
def to_inertial(elements: Vector, local: Vector) -> Vector:
    """A local vector in the centre's axes."""
    return _local_axes(elements) @ local


@formula(6, 3)
def to_local(elements: Vector, inertial: Vector) -> Vector:
    """A vector of the centre's axes in the local axes."""
    return _local_axes(elements).T @ inertial


@formula(6)
def to_cartesian(elements: Vector, mu: float = MU_SUN) -> Vector:
    """Position and velocity."""
    p, f, g, _, _, longitude = ca.vertsplit(elements)
    radius, axes = distance(elements), _local_axes(elements)
    outward = f * ca.sin(longitude) - g * ca.cos(longitude)
    velocity = ca.sqrt(mu / p) * (outward * axes[:, 0] + p / radius * axes[:, 1])
    return ca.vertcat(radius * axes[:, 0], velocity)


@formula(6)
def to_elements(state: Vector, mu: float = MU_SUN) -> Vector:
    """The elements of a position and velocity, with L between -pi and pi."""
    position, velocity = state[POSITION], state[VELOCITY]
    momentum = ca.cross(position, velocity)
    tilt = ca.norm_2(momentum) + momentum[2]
    h, k = -momentum[1] / tilt, momentum[0] / tilt
    axes = _plane(h, k)[:, :2]
    eccentricity = ca.cross(velocity, momentum) / mu - position / ca.norm_2(position)
    x, y = ca.vertsplit(axes.T @ position)
    return ca.vertcat(ca.sumsqr(momentum) / mu, axes.T @ eccentricity, h, k, ca.atan2(y, x))


@formula(6, 6)
def element_gap(one: Vector, other: Vector) -> Vector:
    """The difference of two sets of elements, less whole turns."""
    gap = one - other
    return ca.vertcat(gap[SLOW_ELEMENTS], ca.atan2(ca.sin(gap[LONGITUDE]), ca.cos(gap[LONGITUDE])))


@formula(6, 3)
def element_rates(elements: Vector, acceleration: Vector, mu: float = MU_SUN) -> Vector:
    """Gauss's equations, under a local acceleration beyond the centre's."""
    p, f, g, h, k, longitude = ca.vertsplit(elements)
    cos, sin = ca.cos(longitude), ca.sin(longitude)
    w = 1 + f * cos + g * sin
    radial, transverse, normal = ca.vertsplit(acceleration * ca.sqrt(p / mu))
    transverse, normal = transverse / w, normal / w
    twist, tilt = (h * sin - k * cos) * normal, (1 + h**2 + k**2) / 2 * normal
    return ca.vertcat(
        2 * p * transverse,
        radial * sin + ((w + 1) * cos + f) * transverse - g * twist,
        -radial * cos + ((w + 1) * sin + g) * transverse + f * twist,
        tilt * cos,
        tilt * sin,
        1 / time_per_radian.about(mu)(elements) + twist,
    )


@formula(6, 6)
def by_velocity(elements: Vector, slopes: Vector, mu: float = MU_SUN) -> Vector:
    """A function's gradient by the velocity, given that by the elements."""
    state = ca.SX.sym("x", 6)
    gradient = ca.jtimes(to_elements.about(mu)(state), state, slopes, True)
    return ca.substitute(gradient[VELOCITY], state, to_cartesian.about(mu)(elements))
