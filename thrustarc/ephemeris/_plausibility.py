"""Distances and speeds that no orbit can have, and so are mistakes of units."""

import math

import numpy as np

from thrustarc._shared.messages import warn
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


def warn_of_kilometres(length: float, name: str) -> None:
    """Warn of a distance from the Sun so small that it was probably given in kilometres."""
    if abs(length) < _SUSPICIOUSLY_NEAR:
        warn(
            f"{name} is {length:g} m, only {abs(length) / au:.2g} au. "
            f"If it is in kilometres, write {length:g} * km."
        )


def check_motion(
    position: Array, velocity: Array, planet: tuple[str, float, float] | None = None
) -> None:
    """Refuse a state with a slip of units, or with no plane. `planet` is a name, mu and radius."""
    name, mu, nearest = planet or ("the Sun", MU_SUN, NEAREST)
    radius, speed = math.hypot(*position), math.hypot(*velocity)
    if radius < max(nearest, 1.0):
        remedy = " About a planet, give centre=." * (not planet and radius > 1000 * km)
        raise InputError(
            f"the position is {radius:.6g} m from {name}'s centre. "
            f"Positions are in metres: multiply by km or au.{remedy}"
        )
    circular, (slowest, fastest) = math.sqrt(mu / radius), _SPEED_RATIOS
    if not slowest * circular < speed < fastest * circular:
        where = f"{radius / km:.6g} km" if planet else f"{radius / au:.4g} au"
        raise InputError(
            f"the speed is {speed:.6g} m/s at {where}, where a circular orbit has "
            f"{circular / km:.4g} km/s. Use m and m/s: multiply km and km/s by km."
        )
    if not planet and speed < circular / 2:
        warn_of_kilometres(radius, "State: the distance from the Sun")
    if math.hypot(*np.cross(position, velocity)) < _RADIAL * radius * speed:
        raise InputError(
            "the velocity lies along the position, so there is no angular momentum "
            "and no orbital plane. Give it a sideways part."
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
