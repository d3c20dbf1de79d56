"""A flight as curves to draw."""

import math

import numpy as np

from thrustarc._shared.symbolic import Array, unit
from thrustarc.dynamics import POSITION, TIME, VELOCITY
from thrustarc.solution import Solution, record_of
from thrustarc.units import deg

_BESIDE = 0.01
"""A jump is sampled this long (s) before and after it, so that it is drawn upright."""
_LEAST_SAMPLES, _SAMPLES_PER_TURN = 600, 120
"""A curve has this many samples, and one more for every 3 degrees that it sweeps."""
_NEAR_ASYMPTOTE = 1e-3
"""An orbit is drawn only where 1 + e cos(anomaly) is above this, as its radius is unbounded."""


def plot_times(solution: Solution) -> Array:
    """Rising times, close enough for a smooth curve at every periapsis and at every switch."""
    turns = sum(solution.angles.values()) / math.tau
    times = np.linspace(0, solution.duration, int(_LEAST_SAMPLES + _SAMPLES_PER_TURN * turns))
    states = solution.state(times)
    rate = np.linalg.norm(states[:, VELOCITY], axis=1) / np.linalg.norm(states[:, POSITION], axis=1)
    swept = np.r_[0, np.cumsum(rate[1:] + rate[:-1])]
    by_angle = np.interp(np.linspace(0, swept[-1], len(times)), swept, times)
    record = record_of(solution)
    arcs = (arc for segment in record.flight.segments for arc in segment.arcs)
    jumps = np.array([time for start, end, _ in arcs for time in (start, end)])
    if not record.mission.centre.is_sun:
        jumps = np.r_[jumps, np.ravel(solution.eclipses)]
        # Even times could miss a quick periapsis altogether.
        by_angle = np.concatenate([each.path.states[:, TIME] for each in record.flight.segments])
    for index, own in record.spiral_records.items():
        (start, end), (segment,) = record.spirals[index].span, own.flight.segments
        switches = np.array([each for _, each, _ in segment.arcs]) / segment.end
        jumps = np.r_[jumps, start + (end - start) * switches]
    every = np.r_[times, by_angle, jumps - _BESIDE, jumps + _BESIDE]
    return np.unique(np.clip(every, _BESIDE, solution.duration - _BESIDE))


def fullest_view(positions: Array) -> list[int]:
    """The two coordinates in which a path is the least foreshortened."""
    areas = np.abs(np.cross(positions[:-1], positions[1:])).sum(axis=0)
    return [each for each in range(3) if each != areas.argmax()]


def within(times: Array, spans: list[tuple[float, float]]) -> Array:
    """1 at the times inside any span and NaN at the others.

    A line multiplied by it is drawn only within the spans.
    """
    factor = np.full(len(times), np.nan)
    for start, end in spans:
        factor[(times >= start) & (times <= end)] = 1
    return factor


def steering(solution: Solution, times: Array) -> tuple[Array, Array]:
    """The thrust's angles (deg): in the orbit's plane, outwards from along-track, and out of it."""
    states, thrust = solution.state(times), solution.thrust(times)
    radial = unit(states[:, POSITION])
    normal = unit(np.cross(states[:, POSITION], states[:, VELOCITY]))
    out = np.vecdot(thrust, radial)
    along = np.vecdot(thrust, np.cross(normal, radial))
    up = np.vecdot(thrust, normal)
    burning = np.where(thrust.any(axis=1), 1 / deg, np.nan) * within(times, solution.burns)
    return np.arctan2(out, along) * burning, np.arctan2(up, np.hypot(out, along)) * burning


def orbit(state: Array, mu: float) -> Array:
    """Positions round the conic through a six-vector; NaN beyond a hyperbola's asymptotes."""
    position, momentum = state[POSITION], np.cross(state[POSITION], state[VELOCITY])
    eccentricity = np.cross(state[VELOCITY], momentum) / mu - unit(position)
    angles = np.linspace(0, math.tau, 721)[:, None]
    ahead = unit(np.cross(momentum, position))
    directions = np.cos(angles) * unit(position) + np.sin(angles) * ahead
    closeness = 1 + directions @ eccentricity
    radii = momentum @ momentum / mu / np.where(closeness > _NEAR_ASYMPTOTE, closeness, np.nan)
    return np.asarray(radii[:, None] * directions)
