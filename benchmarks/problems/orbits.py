"""Equinoctial elements, as the problems about one body use them."""

import math

import casadi as ca
import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.interpolate import make_interp_spline

STEP = math.tau / 15
"""The angle that an interval of a first mesh spans."""


def gauss_rates(mu, p, f, g, h, k, longitude, push):
    """The rates of the equinoctial elements, under a radial, transverse and normal `push`."""
    sin, cos = ca.sin(longitude), ca.cos(longitude)
    w, lever, tilt = 1 + f * cos + g * sin, h * sin - k * cos, (1 + h**2 + k**2) / 2
    radial, across, normal = ca.vertsplit(ca.sqrt(p / mu) / w * push)
    return ca.vertcat(
        2 * p * across,
        w * sin * radial + ((w + 1) * cos + f) * across - g * lever * normal,
        -w * cos * radial + ((w + 1) * sin + g) * across + f * lever * normal,
        tilt * cos * normal,
        tilt * sin * normal,
        ca.sqrt(mu * p) * (w / p) ** 2 + lever * normal,
    )


def elements_of(state, mu):
    """The equinoctial elements of a Cartesian state."""
    r, v = np.split(np.array(state, float), 2)
    momentum = np.cross(r, v)
    x, y, z = momentum / np.linalg.norm(momentum)
    h, k = -y / (1 + z), x / (1 + z)
    axes = np.array([[1 + h * h - k * k, 2 * h * k, -2 * k], [2 * h * k, 1 - h * h + k * k, 2 * h]])
    axes /= 1 + h * h + k * k
    f, g = axes @ (np.cross(v, momentum) / mu - r / np.linalg.norm(r))
    return np.array([momentum @ momentum / mu, f, g, h, k, math.atan2(*(axes @ r)[::-1])])


def spiral(mu, start, end):
    """The elements in a straight line over the longitude: the time that takes, and the guess."""
    line = np.linspace(start, end, 20001)
    p, f, g, _, _, longitude = line.T
    distance = p / (1 + f * np.cos(longitude) + g * np.sin(longitude))
    times = cumulative_trapezoid(distance**2 / (mu * p) ** 0.5, longitude, initial=0)
    return times[-1], make_interp_spline(times / times[-1], line, k=1)
