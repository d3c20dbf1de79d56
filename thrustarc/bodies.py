"""The Sun, the planets and the Moon from JPL's DE421 (1899 to 2053), and two asteroids.

With the extra `de440` installed, DE440 continues the planets from 1550 to 2650.

`EARTH` is the Earth's centre; every other planet is the barycentre of its system, and `mu` is the
whole system's. Radii are the IAU's mean radii: the equator of a giant planet lies higher.
"""

import os

from thrustarc._shared.messages import concerning
from thrustarc.ephemeris import (
    BUNDLED,
    DE421,
    PLANETS,
    THE_SUN,
    Body,
    Kernel,
    KernelFile,
    kernel_file,
    moon_caveats,
)
from thrustarc.errors import InputError
from thrustarc.units import au, deg

__all__ = [
    "EARTH",
    "EARTH_MOON",
    "FORTUNA",
    "JUPITER",
    "MARS",
    "MERCURY",
    "MOON",
    "NEPTUNE",
    "PLUTO",
    "SATURN",
    "SUN",
    "URANUS",
    "VENUS",
    "VESTA",
    "from_kernel",
]


def from_kernel(path: str | os.PathLike[str]) -> dict[str, Body]:
    """The planets that an SPK kernel such as DE440 holds, by name: `from_kernel(path)["Mars"]`."""
    file = kernel_file(path)
    with concerning(path):
        held = [name for name, planet in PLANETS.items() if planet.code in file.segments]
        if not held:
            raise InputError("The kernel holds no planet. Read other bodies with Body.from_file.")
    return {name: _planet(name, file) for name in held}


def _planet(name: str, file: KernelFile = DE421) -> Body:
    code, mu, radius = BUNDLED[name]
    return Body(name, Kernel(code, file), mu, radius, caveats=moon_caveats(code))


SUN = THE_SUN
MOON = _planet("Moon")
MERCURY = _planet("Mercury")
VENUS = _planet("Venus")
EARTH = _planet("Earth")
EARTH_MOON = _planet("Earth-Moon barycentre")
MARS = _planet("Mars")
JUPITER = _planet("Jupiter")
SATURN = _planet("Saturn")
URANUS = _planet("Uranus")
NEPTUNE = _planet("Neptune")
PLUTO = _planet("Pluto")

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
