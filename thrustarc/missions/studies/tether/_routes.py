"""The four routes of the tether study, against the centre's radius and the tether's length.

A length is a `share`: the upper arm as a part of the limiting one.
"""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from thrustarc import InputError
from thrustarc.missions.tether import Model
from thrustarc.units import km

MODEL = Model()
CENTRES = (7000 * km, 10000 * km, 15000 * km, 20000 * km)
ROUTES = {1: "to the lower tip", 2: "to the match radius", 3: "to the centre", 4: "from the ground"}
BURNS = "ascend", "dock", "leave"
SHARES = np.linspace(0, 1, 201)
RADII = np.linspace(MODEL.floor, 22000 * km, 305)
"""Centres, from the lowest that is allowed to a little beyond the paper's highest."""
PARKING_RADIUS = MODEL.planet.radius + MODEL.parking_altitude
_HALVINGS = 30
"""They narrow any range of radii here to a few centimetres."""

_limiting_radius = cache(MODEL.limiting_radius)


def upper(centre: float, share: float) -> float:
    """The upper tip's radius (m)."""
    return centre + share * (_limiting_radius(centre) - centre)


def lower(centre: float, share: float) -> float:
    """The lower tip's radius (m)."""
    return MODEL.tether(1, centre, upper(centre, share)).lower


@cache
def burns(variant: int, centre: float, share: float) -> tuple[float, ...]:
    """The `BURNS` (km/s), or NaN where the route does not exist."""
    try:
        found = MODEL.burns(variant, centre, upper(centre, share))
    except InputError:
        return (np.nan,) * len(BURNS)
    return tuple(found[name] / km for name in BURNS)


def total(variant: int, centre: float, share: float) -> float:
    """The route's delta-v (km/s)."""
    return sum(burns(variant, centre, share))


def gain(variant: int, centre: float, share: float) -> float:
    """What the route saves (%) of a departure with no tether from the same start."""
    return 100 * (1 - total(variant, centre, share) * km / MODEL.direct(variant == 4))


def tether_speed(centre: float, radius: float) -> float:
    """The speed (m/s) of the tether's point at this radius."""
    return radius * math.sqrt(MODEL.planet.mu / centre**3)


def apogee_speed(radius: float) -> float:
    """The craft's speed (m/s) at the top of a climb from the parking orbit to this radius."""
    return math.sqrt(2 * MODEL.planet.mu * PARKING_RADIUS / (radius * (PARKING_RADIUS + radius)))


def edge(holds: Callable[[float], bool], low: float, high: float) -> float:
    """Where something starts to hold, on the way from `low` to `high`."""
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high


def summit(function: Callable[[float], float], low: float, high: float) -> float:
    """Where a function with one maximum has it, be that smooth or a corner."""
    step = 1e-5 * (high - low)
    return edge(lambda x: function(x + step) < function(x), low, high)


def least_tip(variant: int, centre: float, least_gain: float) -> float:
    """The upper tip (m) from which the route exists and gains more than `least_gain` (%)."""
    return upper(centre, edge(lambda share: gain(variant, centre, share) > least_gain, 0, 1))
