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
"""Any less is a slip of units: two solar radii in metres, or 10 au in kilometres."""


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
        if not 0.01 * circular < speed < 100 * circular:
            raise InputError(
                f"State: the speed is {speed:.6g} m/s at {radius / au:.4g} au, where a circular "
                f"orbit has {circular / km:.4g} km/s. Use m and m/s: multiply km and km/s by km."
            )
        if speed < circular / 2:
            warn_of_kilometres(radius, "State: the distance from the Sun")
        if math.hypot(*np.cross(r, v)) < 1e-9 * radius * speed:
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
    """Warn of an orbit a third the size of Mercury's or less: in km it would be within 130 au."""
    if abs(length) < 0.13 * au:
        warn(
            f"{name} is {length:g} m, only {abs(length) / au:.2g} au. "
            f"If it is in kilometres, write {length:g} * km."
        )


def check_orbits(states: Array) -> None:
    """Refuse rows of six-vectors that no body of the solar system can have."""
    position, velocity = abs(states[:, POSITION]).max(axis=1), abs(states[:, VELOCITY]).max(axis=1)
    plausible = (position > 1e8) & (position < 1e6 * au) & (velocity < 1e7)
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
