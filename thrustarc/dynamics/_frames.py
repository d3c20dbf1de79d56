"""The change of axes from the equator of J2000 to its ecliptic."""

import math

import numpy as np

from thrustarc._shared.symbolic import Array

OBLIQUITY = math.radians(84_381.448 / 3600)
"""The IAU 1976 value, by which JPL and the Minor Planet Center define the ecliptic of J2000."""

_COS, _SIN = math.cos(OBLIQUITY), math.sin(OBLIQUITY)
_ROTATION = np.array([[1, 0, 0], [0, _COS, _SIN], [0, -_SIN, _COS]])
EQUATOR_TO_ECLIPTIC: Array = np.kron(np.eye(2), _ROTATION)
"""Acts on a column of position and velocity."""


def to_ecliptic(states: Array) -> Array:
    """Equatorial (ICRF) six-vectors, one a row, in ecliptic axes."""
    return states @ EQUATOR_TO_ECLIPTIC.T
