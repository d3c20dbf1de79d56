"""The declinations that an excess velocity may have."""

from dataclasses import dataclass

import numpy as np

from thrustarc._shared.symbolic import Array, unit
from thrustarc.ephemeris import declination_of

DECLINATION = "declination"
"""The name of the parameter, in labels."""


@dataclass(frozen=True, eq=False)
class DeclinationRange:
    """Angles (rad) from `low` to `high` north of the equator of a `pole`, in ecliptic axes."""

    low: float
    high: float
    pole: Array

    def beyond(self, velocity: Array) -> Array:
        """The angle by which each row is north of the range or, if negative, south of it."""
        declination = declination_of(velocity, self.pole)
        return np.asarray(declination - np.clip(declination, self.low, self.high))

    def outward(self, velocity: Array) -> Array:
        """The unit vector in the equator below each row. Any will do for a row along the pole."""
        level = velocity - (velocity @ self.pole)[..., None] * self.pole
        anywhere = np.cross(self.pole, np.eye(3)[np.abs(self.pole).argmin()])
        return unit(np.where(level.any(axis=-1, keepdims=True), level, anywhere))

    def nearest_direction(self, velocity: Array) -> Array:
        """The unit vector within the range that is nearest to each row."""
        angle = np.clip(declination_of(velocity, self.pole), self.low, self.high)[..., None]
        return np.asarray(np.cos(angle) * self.outward(velocity) + np.sin(angle) * self.pole)
