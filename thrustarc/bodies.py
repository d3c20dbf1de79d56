"""The planets, from JPL's DE421 (1899 to 2053), and the asteroids of the published missions.

`EARTH` is the Earth's centre; every other planet is the barycentre of its system, and `mu` is the
whole system's. Radii are the IAU's mean radii: the equator of a giant planet lies higher.
"""

from thrustarc.dynamics._bodies import Body
from thrustarc.dynamics._kernel import PLANET_CODES, Kernel
from thrustarc.units import au, deg, km

__all__ = [
    "EARTH",
    "EARTH_MOON",
    "FORTUNA",
    "JUPITER",
    "MARS",
    "MERCURY",
    "NEPTUNE",
    "PLUTO",
    "SATURN",
    "URANUS",
    "VENUS",
    "VESTA",
]


def _planet(name: str, mu: float, radius: float) -> Body:
    return Body(name, Kernel(PLANET_CODES[name]), mu * km**3, radius * km)


MERCURY = _planet("Mercury", 22_032.09, 2439.4)
VENUS = _planet("Venus", 324_858.592, 6051.8)
EARTH = _planet("Earth", 398_600.4418, 6371.0)
EARTH_MOON = _planet("Earth-Moon barycentre", 403_503.2363, 6371.0)
MARS = _planet("Mars", 42_828.37, 3389.5)
JUPITER = _planet("Jupiter", 126_712_764.8, 69_911.0)
SATURN = _planet("Saturn", 37_940_585.2, 58_232.0)
URANUS = _planet("Uranus", 5_794_548.6, 25_362.0)
NEPTUNE = _planet("Neptune", 6_836_535.0, 24_622.0)
PLUTO = _planet("Pluto", 977.0, 1188.3)

# JPL's orbit solutions 33 (Vesta) and 111 (Fortuna), integrated back under the eight planets from
# JD 2457200.5 to the years of the published sample returns, where they hold to 0.006 au.
VESTA = Body.from_elements(
    "Vesta",
    epoch="JD 2451544.5 TDB",
    a=2.361535 * au,
    e=0.090023,
    i=7.133941 * deg,
    node=103.951441 * deg,
    argument=149.586759 * deg,
    mean_anomaly=340.888103 * deg,
)
FORTUNA = Body.from_elements(
    "Fortuna",
    epoch="JD 2452640.5 TDB",
    a=2.442860 * au,
    e=0.158721,
    i=1.571947 * deg,
    node=211.416876 * deg,
    argument=182.266182 * deg,
    mean_anomaly=97.673666 * deg,
)
