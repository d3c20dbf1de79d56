"""Two-body motion on any conic, by universal variables. Arguments broadcast as in NumPy."""

import math

import numpy as np
from numpy.typing import ArrayLike

from thrustarc._shared.symbolic import Array
from thrustarc.dynamics._columns import POSITION, VELOCITY
from thrustarc.dynamics._constants import MU_SUN
from thrustarc.dynamics._roots import rising_root

_C2_SERIES = [(-1) ** k / math.factorial(2 * k + 2) for k in reversed(range(9))]
_C3_SERIES = [(-1) ** k / math.factorial(2 * k + 3) for k in reversed(range(9))]


def propagate(state: ArrayLike, duration: ArrayLike, mu: float = MU_SUN) -> Array:
    """The six-vector `duration` seconds after `state`, or before it if that is negative."""
    state, duration = np.asarray(state, dtype=float), np.asarray(duration, dtype=float)
    shape = np.broadcast_shapes(state.shape[:-1], duration.shape)
    rows = np.broadcast_to(state, (*shape, 6)).reshape(-1, 6)
    position, velocity = rows[:, POSITION], rows[:, VELOCITY]

    # In units of the first radius and of the circular speed there.
    radius = np.linalg.norm(position, axis=1)
    time_unit = np.sqrt(radius**3 / mu)
    time = np.broadcast_to(duration, shape).ravel() / time_unit
    alpha = 2 - np.vecdot(velocity, velocity) * radius / mu
    sigma = np.vecdot(position, velocity) / np.sqrt(mu * radius)

    u1, u2, _ = _universal_functions(_anomaly(time, alpha, sigma), alpha)
    distance = 1 + sigma * u1 + (1 - alpha) * u2
    f, g = 1 - u2, (u1 + sigma * u2) * time_unit
    f_rate, g_rate = -u1 / (distance * time_unit), 1 - u2 / distance
    later = [
        f[:, None] * position + g[:, None] * velocity,
        f_rate[:, None] * position + g_rate[:, None] * velocity,
    ]
    return np.hstack(later).reshape(*shape, 6)


def state_from_elements(
    a: ArrayLike,
    e: ArrayLike,
    i: ArrayLike,
    node: ArrayLike,
    argument: ArrayLike,
    mean_anomaly: ArrayLike,
    mu: float = MU_SUN,
) -> Array:
    """The six-vector of classical elements (m, rad). A hyperbola has a negative `a`."""
    periapsis = np.multiply(a, np.subtract(1, e))
    mean_motion = np.sqrt(mu / np.abs(np.asarray(a, dtype=float)) ** 3)
    state = state_at_anomaly(periapsis, e, i, node, argument, 0.0, mu)
    return propagate(state, np.divide(mean_anomaly, mean_motion), mu)


def state_at_anomaly(
    periapsis: ArrayLike,
    e: ArrayLike,
    i: ArrayLike,
    node: ArrayLike,
    argument: ArrayLike,
    true_anomaly: ArrayLike,
    mu: float = MU_SUN,
) -> Array:
    """The six-vector of the elements that every conic has, the parabola too."""
    periapsis, e, i, node, argument, anomaly = (
        each[..., None]
        for each in np.broadcast_arrays(periapsis, e, i, node, argument, true_anomaly)
    )
    to_node = np.concatenate([np.cos(node), np.sin(node), np.zeros(node.shape)], axis=-1)
    to_summit = np.concatenate(
        [-np.sin(node) * np.cos(i), np.cos(node) * np.cos(i), np.sin(i)], axis=-1
    )
    latitude = argument + anomaly
    outward = np.cos(latitude) * to_node + np.sin(latitude) * to_summit
    forward = np.cos(latitude) * to_summit - np.sin(latitude) * to_node
    semilatus, nearness = periapsis * (1 + e), 1 + e * np.cos(anomaly)
    velocity = np.sqrt(mu / semilatus) * (e * np.sin(anomaly) * outward + nearness * forward)
    return np.concatenate([semilatus / nearness * outward, velocity], axis=-1)


def mean_longitude(elements: Array) -> Array:
    """That of each row of equinoctial elements of an ellipse, with the same whole turns."""
    _, f, g, _, _, longitude = elements.T
    root = np.sqrt(1 - f**2 - g**2)
    # The eccentricity times the sine and the cosine of the true anomaly.
    sine = f * np.sin(longitude) - g * np.cos(longitude)
    cosine = f * np.cos(longitude) + g * np.sin(longitude)
    eccentric = longitude - 2 * np.arctan2(sine, 1 + root + cosine)
    return np.asarray(eccentric - root * sine / (1 + cosine))


def true_longitude(elements: Array) -> Array:
    """The inverse of `mean_longitude`, for rows whose last element is the mean one."""
    _, f, g, _, _, mean = elements.T

    def equation(angle: Array, mean: Array, f: Array, g: Array) -> tuple[Array, Array, Array]:
        sine, cosine = f * np.sin(angle) - g * np.cos(angle), f * np.cos(angle) + g * np.sin(angle)
        return angle - sine - mean, 1 - cosine, sine

    eccentric = rising_root(equation, mean.copy(), mean - 1, mean + 1, mean, f, g)
    _, nearness, sine = equation(eccentric, mean, f, g)
    return np.asarray(eccentric + 2 * np.arctan2(sine, np.sqrt(1 - f**2 - g**2) + nearness))


def _anomaly(time: Array, alpha: Array, sigma: Array) -> Array:
    """The universal anomaly after `time`, less whole turns. `alpha` is 1/a and `sigma` is r.v."""
    closed = alpha > 0
    root = np.maximum(np.sqrt(abs(alpha)), 1e-30)
    period = 2 * np.pi / root**3
    time = np.where(closed, time - period * np.round(time / period), time)

    # No conic gains anomaly faster than the straight fall of equal energy, centred on the focus.
    parabolic = np.cbrt(24 * abs(time))
    hyperbolic = 2 / root * np.arcsinh((abs(time) * root**3 + parabolic * root) / 2)
    reach = np.where(closed, np.minimum(2 * np.pi / root, 2 * parabolic), hyperbolic)
    guess = np.where(abs(time) < 1, time, np.where(closed, alpha * time, np.sign(time) * reach / 2))
    return rising_root(_keplers_equation, guess, -reach, reach, time, alpha, sigma)


def _keplers_equation(
    anomaly: Array, time: Array, alpha: Array, sigma: Array
) -> tuple[Array, Array, Array]:
    u1, u2, u3 = _universal_functions(anomaly, alpha)
    u0 = 1 - alpha * u2
    return u1 + sigma * u2 + u3 - time, u0 + sigma * u1 + u2, sigma * u0 + (1 - alpha) * u1


def _universal_functions(anomaly: Array, alpha: Array) -> tuple[Array, Array, Array]:
    """Battin's U1, U2 and U3, through Stumpff's c2 and c3, whose closed forms cancel near zero."""
    z = alpha * anomaly**2
    c2, c3 = np.polyval(_C2_SERIES, z), np.polyval(_C3_SERIES, z)
    for far, cosine, sine in ((z > 1, np.cos, np.sin), (z < -1, np.cosh, np.sinh)):
        if far.any():
            angle = np.sqrt(abs(z[far]))
            c2[far] = (1 - cosine(angle)) / z[far]
            c3[far] = (1 - sine(angle) / angle) / z[far]
    return anomaly * (1 - z * c3), anomaly**2 * c2, anomaly**3 * c3
