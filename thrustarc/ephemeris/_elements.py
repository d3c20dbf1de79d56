"""Orbital elements as users give them, checked for mistakes and turned into an ephemeris."""

import math

from thrustarc._shared.quantities import finite
from thrustarc._shared.symbolic import Array
from thrustarc.dynamics import Date, Epoch, state_at_anomaly, state_from_elements
from thrustarc.ephemeris._ephemeris import Conic
from thrustarc.ephemeris._state import NEAREST, check_orbits, warn_of_kilometres
from thrustarc.errors import InputError


def conic_from_elements(
    epoch: Date, a: float, e: float, i: float, node: float, argument: float, mean_anomaly: float
) -> Conic:
    """The orbit of heliocentric ecliptic elements, in m and rad."""
    a, e = finite(a, "m", "a"), finite(e, "", "e")
    if e < 0 or e == 1:
        raise InputError(f"e={e:g} must be 0 to 1 for an ellipse or above 1 for a hyperbola.")
    if abs(a) < NEAREST:
        raise InputError(f"a={a:g} m is inside the Sun or nearly. Write {a:g} * au or {a:g} * km.")
    if a < 0 and e < 1:
        raise InputError(f"a={a:g} m is negative, as for a hyperbola, but e={e:g} is below 1.")
    if e < 1:
        warn_of_kilometres(a, "The semi-major axis")
    # On a hyperbola the mean anomaly is a time, and grows without limit.
    limit = math.tau if e < 1 else math.inf
    anomaly = _angle(mean_anomaly, "mean_anomaly", -limit, limit)
    angles = _orientation(i, node, argument)
    return _conic(epoch, state_from_elements(math.copysign(a, 1 - e), e, *angles, anomaly))


def conic_from_perihelion(
    passage: Date, distance: float, e: float, i: float, node: float, argument: float
) -> Conic:
    """The orbit of a comet's elements, which count from its perihelion and allow a parabola."""
    if distance <= 0 or e < 0:
        raise InputError(f"No orbit has a perihelion of {distance:g} m and e={e:g}.")
    return _conic(passage, state_at_anomaly(distance, e, *_orientation(i, node, argument), 0.0))


def _conic(epoch: Date, state: Array) -> Conic:
    check_orbits(state[None])
    return Conic(Epoch.of(epoch).seconds, tuple(state.tolist()))


def _orientation(i: float, node: float, argument: float) -> tuple[float, float, float]:
    return (
        _angle(i, "i", 0, math.pi),
        _angle(node, "node", -math.tau, math.tau),
        _angle(argument, "argument", -math.tau, math.tau),
    )


def _angle(value: float, name: str, low: float, high: float) -> float:
    angle = finite(value, "rad", name)
    if not low <= angle <= high:
        raise InputError(
            f"{name}={angle:g} is outside {low:.3g} to {high:.3g} rad. "
            f"If it is in degrees, write {angle:g} * deg."
        )
    return angle
