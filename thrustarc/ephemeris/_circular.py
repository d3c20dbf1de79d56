"""A planet on a circular orbit in the ecliptic, as preliminary studies assume."""

import math
from dataclasses import KW_ONLY, dataclass

import casadi as ca
import numpy as np

from thrustarc._shared.messages import concerning
from thrustarc._shared.quantities import finite
from thrustarc._shared.spans import amount
from thrustarc._shared.symbolic import Scalar
from thrustarc.dynamics import MU_SUN
from thrustarc.ephemeris._planets import warn_of_density
from thrustarc.ephemeris._plausibility import NEAREST, warn_of_kilometres
from thrustarc.errors import InputError


@dataclass(frozen=True)
class CircularPlanet:
    """A planet on a circle in the ecliptic, which stands in for a body and needs no date.

    Args:
        name: The planet's name.
        distance: The radius (m) of its orbit about the Sun.
        mu: Its gravitational parameter (m^3/s^2), or 0 if that is unknown.
        radius: Its own radius (m), or 0 if that is unknown.
        longitude: Its longitude (rad) at the first departure. With None the optimiser chooses it,
            so the transfer angle is free.

    Raises:
        InputError: The name is empty, a size is negative, or the distance cannot be in metres.
    """

    name: str
    distance: float
    _: KW_ONLY
    mu: float = 0.0
    radius: float = 0.0
    longitude: float | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name.strip():
            raise InputError(f"A planet's name must be some text, not {self.name!r}.")
        units = {"distance": "m", "mu": "m3/s2", "radius": "m"}
        with concerning(self.name):
            vars(self).update({k: amount(getattr(self, k), unit, k) for k, unit in units.items()})
            if self.distance < NEAREST:
                raise InputError(f"distance={self.distance:g} is in metres. Multiply by au or km.")
            warn_of_kilometres(self.distance, f"{self.name}: the distance")
            warn_of_density(self.name, self.mu, self.radius)
            if self.longitude is not None:
                vars(self).update(longitude=finite(self.longitude, "rad", "longitude"))

    @property
    def speed(self) -> float:
        """Its speed (m/s) about the Sun."""
        return math.sqrt(MU_SUN / self.distance)

    def __str__(self) -> str:
        return self.name


def circular_state(planet: CircularPlanet, longitude: Scalar, time: Scalar) -> list[Scalar]:
    """The six components of its state at a `time` since it had this `longitude`.

    They are expressions if an argument is one, and otherwise numbers or arrays.
    """
    rate = planet.speed / planet.distance
    angle = longitude + rate * time
    functions = ca if isinstance(angle, ca.SX) else np
    cos, sin = planet.distance * functions.cos(angle), planet.distance * functions.sin(angle)
    return [cos, sin, 0 * angle, -rate * sin, rate * cos, 0 * angle]
