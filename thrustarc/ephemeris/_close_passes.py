"""Where a fixed conic stops describing a body: across a close pass of a planet."""

import math
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from thrustarc._shared.extrema import local_maxima
from thrustarc._shared.symbolic import Array
from thrustarc.dynamics import MU_SUN, POSITION, VELOCITY, max_turn_angle
from thrustarc.ephemeris._ephemeris import Conic
from thrustarc.ephemeris._kernel import Kernel
from thrustarc.ephemeris._planets import PLANETS
from thrustarc.units import km

_HILL_RADII = 3.0
"""A pass within this many radii of a planet's Hill sphere is close."""
_FAR_OFF = 1e6 * km
"""A smaller drift is ignored: the planets' distant pull gives any conic as much in a few years."""
_SAMPLES_PER_ORBIT = 30
"""The distance is sampled this often in the shortest period, to bracket each of its minima."""
_MOST_SAMPLES = 5000
"""A limit on the samples, which bounds the cost for an epoch that is far from the date."""


class ClosePass(NamedTuple):
    """A pass of a planet, and roughly how far (m) it has put the body off its conic since."""

    planet: str
    date: float
    distance: float
    drift: float


@lru_cache(maxsize=256)
def worst_pass(conic: Conic, date: float) -> ClosePass | None:
    """The pass between the conic's epoch and `date` that matters most by then, if any does."""
    passes = [each for name in PLANETS for each in _passes(conic, date, name)]
    return max((p for p in passes if p.drift > _FAR_OFF), key=lambda p: p.drift, default=None)


def _passes(conic: Conic, date: float, name: str) -> Iterator[ClosePass]:
    planet, mu = Kernel(PLANETS[name].code), PLANETS[name].mu
    first, last = np.clip(sorted([conic.epoch, date]), *planet.span)
    if first == last or name == "Earth-Moon barycentre":
        return
    (least, most), (inner, outer) = _apsides(np.array(conic.state)), _planet_apsides(name)
    reach = _HILL_RADII * outer * (mu / (3 * MU_SUN)) ** (1 / 3)
    if least > outer + reach or most < inner - reach:
        return

    def closeness(times: Array) -> Array:
        apart = conic.states(times) - planet.states(times)
        return np.asarray(-np.linalg.norm(apart[:, POSITION], axis=1, keepdims=True))

    period = math.tau * math.sqrt(min(least, inner) ** 3 / MU_SUN)
    count = min(3 + int(_SAMPLES_PER_ORBIT * (last - first) / period), _MOST_SAMPLES)
    peaks = local_maxima(closeness, np.linspace(first, last, count))
    close = -peaks.values < reach
    for time, distance in zip(peaks.places[close], -peaks.values[close], strict=True):
        times = np.array([time])
        speed = float(np.linalg.norm((conic.states(times) - planet.states(times))[0, VELOCITY]))
        # The pass changes the velocity, and so the period. The body then drifts along its orbit at
        # up to three times that change of velocity.
        kick = 2 * speed * math.sin(max_turn_angle(speed, distance, mu) / 2)
        yield ClosePass(name, time, distance, 3 * kick * abs(date - time))


@cache
def _planet_apsides(name: str) -> tuple[float, float]:
    return _apsides(Kernel(PLANETS[name].code).states(np.zeros(1))[0])


def _apsides(state: Array) -> tuple[float, float]:
    """The least and the greatest distance from the Sun on the conic through a state."""
    position, velocity = state[POSITION], state[VELOCITY]
    momentum = np.cross(position, velocity)
    eccentricity = np.cross(velocity, momentum) / MU_SUN - position / np.linalg.norm(position)
    semilatus, e = float(momentum @ momentum) / MU_SUN, float(np.linalg.norm(eccentricity))
    return semilatus / (1 + e), semilatus / (1 - e) if e < 1 else math.inf
