"""A flight as curves to draw."""

import math

import numpy as np

from thrustarc._shared.symbolic import Array
from thrustarc.dynamics._constants import MU_SUN
from thrustarc.phases._solution import Solution
from thrustarc.units import deg

_BESIDE = 0.01
"""Seconds on each side of a jump at which it is sampled, so that it is drawn upright."""


def plot_times(solution: Solution) -> Array:
    """Rising times, close enough for a smooth curve at every perihelion and at every switch."""
    turns = sum(solution.angles.values()) / math.tau
    times = np.linspace(0, solution.duration, int(600 + 120 * turns))
    states = solution.state(times)
    rate = np.linalg.norm(states[:, 3:6], axis=1) / np.linalg.norm(states[:, :3], axis=1)
    swept = np.r_[0, np.cumsum(rate[1:] + rate[:-1])]
    by_angle = np.interp(np.linspace(0, swept[-1], len(times)), swept, times)
    arcs = (arc for segment in solution._record.flight.segments for arc in segment.arcs)
    jumps = np.array([time for start, end, _ in arcs for time in (start, end)])
    every = np.r_[times, by_angle, jumps - _BESIDE, jumps + _BESIDE]
    return np.unique(np.clip(every, _BESIDE, solution.duration - _BESIDE))


def within(times: Array, spans: list[tuple[float, float]]) -> Array:
    """1 at the times inside any span and NaN at the others: a factor that breaks a line."""
    factor = np.full(len(times), np.nan)
    for start, end in spans:
        factor[(times >= start) & (times <= end)] = 1
    return factor


def steering(solution: Solution, times: Array) -> tuple[Array, Array]:
    """The thrust's angles (deg): in the orbit's plane, outwards from along-track, and out of it."""
    states, thrust = solution.state(times), solution.thrust(times)
    radial, normal = _unit(states[:, :3]), _unit(np.cross(states[:, :3], states[:, 3:6]))
    out, along, up = (
        np.vecdot(thrust, axis) for axis in (radial, np.cross(normal, radial), normal)
    )
    burning = np.where(thrust.any(axis=1), 1 / deg, np.nan)
    pitch, yaw = np.arctan2(out, along) * burning, np.arctan2(up, np.hypot(out, along)) * burning
    pitch[1:][np.abs(np.diff(pitch)) > 180] = np.nan
    return pitch, yaw


def orbit(state: Array) -> Array:
    """Positions round the conic through a six-vector; NaN beyond a hyperbola's asymptotes."""
    position, momentum = state[:3], np.cross(state[:3], state[3:6])
    eccentricity = np.cross(state[3:6], momentum) / MU_SUN - _unit(position)
    angles = np.linspace(0, math.tau, 721)[:, None]
    ahead = _unit(np.cross(momentum, position))
    directions = np.cos(angles) * _unit(position) + np.sin(angles) * ahead
    closeness = 1 + directions @ eccentricity
    radii = momentum @ momentum / MU_SUN / np.where(closeness > 1e-3, closeness, np.nan)
    return np.asarray(radii[:, None] * directions)


def _unit(vectors: Array) -> Array:
    return np.asarray(vectors / np.linalg.norm(vectors, axis=-1, keepdims=True))
