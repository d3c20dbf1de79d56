"""A fixed position and velocity, which stands in for a body where no date matters."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from thrustarc._shared.messages import warn
from thrustarc._shared.quantities import si_vector
from thrustarc._shared.symbolic import Array
from thrustarc.dynamics import MU_SUN, POSITION, VELOCITY
from thrustarc.errors import InputError
from thrustarc.units import au, km

NEAREST = 0.01 * au
"""A smaller distance from the Sun is a mistake of units.

This is two solar radii in metres, and the number that 10 au has in kilometres.
"""
_SUSPICIOUSLY_NEAR = 0.13 * au
"""A third of Mercury's distance. Any distance within 130 au, given in kilometres, is less."""
_SPEED_RATIOS = 0.01, 100
"""The plausible speeds, as multiples of the circular one. A speed in km/s falls outside them."""
_RADIAL = 1e-9
"""A velocity within this angle (rad) of the position's line defines no orbital plane."""
_POSSIBLE_DISTANCES = 1e8, 1e6 * au
"""No body of the solar system is deep inside the Sun, or beyond the nearest stars (m)."""
_POSSIBLE_SPEED = 1e7
"""A speed (m/s) that no such body reaches: the escape speed at the Sun's surface is 6e5."""


@dataclass(frozen=True, init=False)
class State:
    """A heliocentric position (m) and velocity (m/s) in the ecliptic axes of J2000."""

    position: tuple[float, float, float]
    velocity: tuple[float, float, float]
    name: ClassVar[str] = "state"

    def __init__(
        self, position: Sequence[float] | Array, velocity: Sequence[float] | Array
    ) -> None:
        r, v = _three(position, "m", "position"), _three(velocity, "m/s", "velocity")
        radius, speed = math.hypot(*r), math.hypot(*v)
        if radius < NEAREST:
            raise InputError(
                f"State: the position is {radius:.6g} m from the Sun's centre. "
                "Positions are in metres: multiply by km or au."
            )
        circular = math.sqrt(MU_SUN / radius)
        slowest, fastest = _SPEED_RATIOS
        if not slowest * circular < speed < fastest * circular:
            raise InputError(
                f"State: the speed is {speed:.6g} m/s at {radius / au:.4g} au, where a circular "
                f"orbit has {circular / km:.4g} km/s. Use m and m/s: multiply km and km/s by km."
            )
        if speed < circular / 2:
            warn_of_kilometres(radius, "State: the distance from the Sun")
        if math.hypot(*np.cross(r, v)) < _RADIAL * radius * speed:
            raise InputError(
                "State: the velocity lies along the position, so there is no angular momentum "
                "and no orbital plane. Give it a sideways part."
            )
        object.__setattr__(self, "position", tuple(r.tolist()))
        object.__setattr__(self, "velocity", tuple(v.tolist()))

    @property
    def vector(self) -> Array:
        """Position and velocity as one six-vector."""
        return np.array([*self.position, *self.velocity])


def warn_of_kilometres(length: float, name: str) -> None:
    """Warn of a distance from the Sun so small that it was probably given in kilometres."""
    if abs(length) < _SUSPICIOUSLY_NEAR:
        warn(
            f"{name} is {length:g} m, only {abs(length) / au:.2g} au. "
            f"If it is in kilometres, write {length:g} * km."
        )


def check_orbits(states: Array) -> None:
    """Refuse rows of six-vectors that no body of the solar system can have."""
    position, velocity = abs(states[:, POSITION]).max(axis=1), abs(states[:, VELOCITY]).max(axis=1)
    nearest, farthest = _POSSIBLE_DISTANCES
    plausible = (position > nearest) & (position < farthest) & (velocity < _POSSIBLE_SPEED)
    if (
        not plausible.all()
        or not np.cross(states[:, POSITION], states[:, VELOCITY]).any(axis=1).all()
    ):
        raise InputError(
            "Its numbers give no possible orbit about the Sun. Check them and their units."
        )


def _three(value: object, unit: str, name: str) -> Array:
    vector = si_vector(value, unit, f"State: {name}")
    if vector.shape != (3,) or not np.isfinite(vector).all():
        raise InputError(f"State: {name} must be three finite numbers, not {vector.tolist()}.")
    return vector
