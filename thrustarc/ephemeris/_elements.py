"""Orbital elements as users give them, checked for mistakes and turned into an ephemeris."""

import math
from numbers import Real

from thrustarc._shared.messages import warn
from thrustarc._shared.quantities import finite
from thrustarc._shared.symbolic import Array
from thrustarc.dynamics import Date, Epoch, state_at_anomaly, state_from_elements
from thrustarc.ephemeris._ephemeris import Conic
from thrustarc.ephemeris._plausibility import NEAREST, check_orbits, warn_of_kilometres
from thrustarc.errors import InputError
from thrustarc.units import deg

_OVERSHOOT = 5 * deg
"""An inclination may lie this far outside 0 to 180 degrees, as mean elements that drift do."""
_UNREDUCED = 400 * deg
"""An angle passes without remark up to this, which is just short of a 7 meant as degrees."""
_MOST_TURNS = 2
"""A sum or difference of two reduced angles, such as longitudes, has at most this many turns."""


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
    anomaly = (_turn if e < 1 else _radians)(mean_anomaly, "mean_anomaly")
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
    return _inclination(i), _turn(node, "node"), _turn(argument, "argument")


def _radians(value: float, name: str) -> float:
    return finite(value, "rad", name)


def _inclination(value: float) -> float:
    angle = _radians(value, "i")
    if not -_OVERSHOOT <= angle <= math.pi + _OVERSHOOT:
        remedy = f"If it is in degrees, write {angle:g} * deg."
        if angle < 0:
            remedy = "Change its sign, and add 180 * deg to node and to argument."
        raise InputError(f"i={angle:g} rad is {angle / deg:g} degrees, not 0 to 180. {remedy}")
    return angle


def _turn(value: float, name: str) -> float:
    """An angle that repeats with each turn. A plain number of many turns is probably degrees."""
    angle = _radians(value, name)
    if isinstance(value, Real) and abs(angle) > _UNREDUCED:
        doubt = (
            f"{name}={angle:g} rad is {angle / math.tau:.3g} turns. If it is in degrees, write "
            f"{angle:g} * deg; if not, reduce it to one turn."
        )
        if abs(angle) > _MOST_TURNS * math.tau:
            raise InputError(doubt)
        warn(doubt)
    return angle
