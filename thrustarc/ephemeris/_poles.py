"""The planets' north poles, whose equators give the axes about them, and declinations."""

import math
import re

import numpy as np

from thrustarc._shared.symbolic import Array
from thrustarc.dynamics import POSITION, to_ecliptic
from thrustarc.ephemeris._bodies import Body
from thrustarc.units import deg

# Right ascension and declination (deg) at J2000, by the IAU's report of 2009. They are held fixed,
# as the Earth's is in launch planning. Neptune's includes its one large periodic term. The
# Moon's is its mean pole, about which the true one circles at 1.5 degrees.
_POLES = {
    "mercury": (281.0097, 61.4143),
    "venus": (272.76, 67.16),
    "earth": (0.0, 90.0),
    "earth-moon": (0.0, 90.0),
    "moon": (269.9949, 66.5392),
    "mars": (317.68143, 52.8865),
    "jupiter": (268.056595, 64.495303),
    "saturn": (40.589, 83.537),
    "uranus": (257.311, -15.175),
    "neptune": (299.334, 42.950),
    "pluto": (132.993, -6.163),
}
_PLANET_NAME = re.compile(r"([a-z-]+)(?: barycent(?:re|er))?(?: \(\d+\))?")
"""A planet as kernels and Horizons name it, such as "Mars Barycenter (4)"."""


def pole_of(place: object) -> Array | None:
    """The unit vector to a planet's north pole in ecliptic axes, or None for any other place.

    A planet is known by its name, whatever its ephemeris. A `CircularPlanet` has no season, and so
    no pole.
    """
    found = isinstance(place, Body) and _PLANET_NAME.fullmatch(place.name.strip().casefold())
    if not found or found[1] not in _POLES:
        return None
    ascension, declination = (angle * deg for angle in _POLES[found[1]])
    equatorial = np.zeros(6)
    equatorial[POSITION] = (
        math.cos(declination) * math.cos(ascension),
        math.cos(declination) * math.sin(ascension),
        math.sin(declination),
    )
    return to_ecliptic(equatorial)[POSITION]


def declination_of(vectors: Array, pole: Array) -> Array:
    """The angle (rad) by which each row points north of the equator of `pole`."""
    return np.asarray(np.arctan2(vectors @ pole, np.linalg.norm(np.cross(vectors, pole), axis=-1)))
