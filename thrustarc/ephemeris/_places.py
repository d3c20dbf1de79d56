"""What may stand where a mission needs a body."""

from typing import TypeAlias

from thrustarc.ephemeris._bodies import Body
from thrustarc.ephemeris._circular import CircularPlanet
from thrustarc.ephemeris._orbit import Orbit
from thrustarc.ephemeris._state import State

Place: TypeAlias = Body | State | CircularPlanet | Orbit


def size_of(place: Place) -> tuple[float, float]:
    """A place's gravitational parameter and radius, each 0 if it has none."""
    return (0.0, 0.0) if isinstance(place, State | Orbit) else (place.mu, place.radius)
