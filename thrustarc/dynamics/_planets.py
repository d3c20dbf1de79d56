"""The planets' numbers in a kernel, and their sizes."""

from typing import NamedTuple

from thrustarc.units import km


class Planet(NamedTuple):
    code: int
    """NAIF's number: for the Earth its centre, for the others the barycentre of their system."""
    mu: float
    radius: float


# Each mu is the whole system's in DE430, but for the customary values of the Earth and Mars.
# Radii are the IAU's mean radii.
PLANETS = {
    "Mercury": Planet(1, 22_031.78 * km**3, 2439.4 * km),
    "Venus": Planet(2, 324_858.592 * km**3, 6051.8 * km),
    "Earth": Planet(399, 398_600.4418 * km**3, 6371.0 * km),
    "Earth-Moon barycentre": Planet(3, 403_503.2355 * km**3, 6371.0 * km),
    "Mars": Planet(4, 42_828.37 * km**3, 3389.5 * km),
    "Jupiter": Planet(5, 126_712_764.8 * km**3, 69_911.0 * km),
    "Saturn": Planet(6, 37_940_585.2 * km**3, 58_232.0 * km),
    "Uranus": Planet(7, 5_794_548.6 * km**3, 25_362.0 * km),
    "Neptune": Planet(8, 6_836_527.1 * km**3, 24_622.0 * km),
    "Pluto": Planet(9, 977.0 * km**3, 1188.3 * km),
}
PLANET_NAMES = {planet.code: name for name, planet in PLANETS.items()}


def planet_size(code: int) -> tuple[float, float]:
    """The mu and radius of a planet by the number of its barycentre or centre; else zeros."""
    system = code // 100 if code % 100 == 99 else code
    name = PLANET_NAMES.get(code) or PLANET_NAMES.get(system)
    return (PLANETS[name].mu, PLANETS[name].radius) if name else (0.0, 0.0)
