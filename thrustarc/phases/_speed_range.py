"""The speeds that an excess velocity or an impulse may have."""

import math
from dataclasses import dataclass

import numpy as np

from thrustarc._shared.symbolic import Array, unit
from thrustarc.phases._declination_range import DeclinationRange
from thrustarc.units import km

USUAL_SPEED = 12 * km
"""Few missions need a larger excess speed, so this stands in for a limit that is not given."""


@dataclass(frozen=True)
class SpeedRange:
    """A speed from `low` to `high`, in any direction that its `declinations` allow.

    It is `priced` if the mass depends on it.
    """

    low: float
    high: float
    priced: bool = False
    name: str = "vinf"
    declinations: DeclinationRange | None = None

    @property
    def is_ball(self) -> bool:
        """Whether any vector up to a length will do. That set is convex, and smooth at zero."""
        return self.low == 0 and not self.priced and not self.declinations

    @property
    def radius(self) -> float:
        """The length by which a vector of that ball is scaled."""
        return self.high if 0 < self.high < math.inf else USUAL_SPEED

    def nearest(self, velocity: Array) -> Array:
        """The velocity that is allowed, and is nearest to each row."""
        cone = self.declinations
        direction = cone.nearest_direction(velocity) if cone else unit(velocity)
        along = np.vecdot(velocity, direction) if cone else np.linalg.norm(velocity, axis=-1)
        return np.asarray(direction * np.clip(along, self.low, self.high)[..., None])

    def miss(self, velocity: Array) -> Array:
        """By how much each row's speed is out of the range."""
        speed = np.linalg.norm(velocity, axis=-1)
        return np.asarray(np.abs(speed - np.clip(speed, self.low, self.high)))


ANY_BURN = SpeedRange(0.0, math.inf, priced=True, name="delta_v")
"""An impulse of any size, which a stage pays for."""
