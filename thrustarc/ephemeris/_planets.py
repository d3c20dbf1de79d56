"""The numbers that kernels give the planets and the major moons, and their sizes."""

import math
from typing import NamedTuple

from thrustarc._shared.messages import warn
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


# By NAIF's number: mu (km^3/s^2) from its gm_de440.tpc, and the IAU's mean radius (km).
_MOONS = {
    301: (4902.800118, 1737.4),  # Moon
    401: (7.087546e-4, 11.08),  # Phobos
    402: (9.61557e-5, 6.2),  # Deimos
    501: (5959.915466, 1821.49),  # Io
    502: (3202.7121, 1560.8),  # Europa
    503: (9887.832753, 2631.2),  # Ganymede
    504: (7179.283403, 2410.3),  # Callisto
    601: (2.503489, 198.2),  # Mimas
    602: (7.210367, 252.1),  # Enceladus
    603: (41.213529, 531.0),  # Tethys
    604: (73.116072, 561.4),  # Dione
    605: (153.941752, 763.5),  # Rhea
    606: (8978.137096, 2574.8),  # Titan
    608: (120.515106, 734.3),  # Iapetus
    701: (83.463444, 578.9),  # Ariel
    702: (85.093381, 584.7),  # Umbriel
    703: (226.9437, 788.9),  # Titania
    704: (205.32343, 761.4),  # Oberon
    705: (4.319517, 235.8),  # Miranda
    801: (1428.495463, 1352.6),  # Triton
    901: (105.879989, 606.0),  # Charon
}
BUNDLED = PLANETS | {"Moon": Planet(301, _MOONS[301][0] * km**3, _MOONS[301][1] * km)}
"""The bodies of the kernel that comes with the package."""
# J2 and its reference radius (km): EGM96, GMM-3, GRAIL, MESSENGER, Magellan, Juno, Cassini, and
# Jacobson's solutions for Uranus and Neptune.
_OBLATENESS = {
    "Mercury": (5.031e-5, 2440.0),
    "Venus": (4.404e-6, 6051.0),
    "Earth": (1.08262668e-3, 6378.137),
    "Moon": (2.0322e-4, 1738.0),
    "Mars": (1.9566e-3, 3396.0),
    "Jupiter": (1.469657e-2, 71_492.0),
    "Saturn": (1.629057e-2, 60_330.0),
    "Uranus": (3.5107e-3, 25_559.0),
    "Neptune": (3.4084e-3, 25_225.0),
}
MOON_CAVEAT = "it is a moon, and"
"""How the caveat begins that holds only for a leg about the Sun."""
_GRAVITATIONAL_CONSTANT = 6.6743e-11
_DENSITIES = 10.0, 1e5
"""The range of plausible densities (kg/m^3). The lightest comets have 300, and iron has 7900."""


def oblateness_of(name: str) -> tuple[float, float] | None:
    """A planet's J2 and the radius (m) that it refers to, if they are known."""
    known = _OBLATENESS.get(name)
    return known and (known[0], known[1] * km)


def planet_of_moon(code: int) -> str | None:
    """The planet about which the body of this number moves, if it is a moon."""
    if not 100 < code < 1000 or code % 100 == 99:
        return None
    return PLANET_NAMES.get(code // 100 * 100 + 99) or PLANET_NAMES.get(code // 100)


def moon_caveats(code: int) -> tuple[str, ...]:
    """The caveat for a moon, whose planet's gravity a leg about the Sun leaves out."""
    if not (planet := planet_of_moon(code)):
        return ()
    return (
        f"{MOON_CAVEAT} the pull of {planet} on the spacecraft is left out. "
        "The speeds at which it is met are not those of a real flight.",
    )


def warn_of_density(name: str, mu: float, radius: float) -> None:
    """Warn if mu and radius give an impossible density, as when only one is in kilometres."""
    if mu and radius:
        density = mu / _GRAVITATIONAL_CONSTANT / (4 / 3 * math.pi) / radius / radius / radius
        if not _DENSITIES[0] < density < _DENSITIES[1]:
            warn(
                f"{name}: mu={mu:g} and radius={radius:g} give a density of {density:.2g} kg/m^3. "
                "They are in m^3/s^2 and m: one may lack a factor of km**3 or km."
            )


def known_size(code: int) -> tuple[float, float]:
    """The mu and radius of a planet or a major moon, by its number; zeros for any other body."""
    if code in _MOONS:
        return _MOONS[code][0] * km**3, _MOONS[code][1] * km
    system = code // 100 if code % 100 == 99 else code
    name = PLANET_NAMES.get(code) or PLANET_NAMES.get(system)
    return (PLANETS[name].mu, PLANETS[name].radius) if name else (0.0, 0.0)
