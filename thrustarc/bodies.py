"""The Sun, the planets and the Moon from JPL's DE421 (1899 to 2053), and two asteroids.

Each is a `Body`. With the extra `de440` installed, DE440 continues the planets from 1550 to 2650.
The `mu` of a barycentre is that of the whole system. The planets' radii are the IAU's mean radii,
so the equator of a giant planet lies higher.

Attributes:
    SUN: The Sun, as the centre of an `Orbit` or as a `ThirdBody`.
    MERCURY: Mercury.
    VENUS: Venus.
    EARTH: The centre of the Earth.
    MOON: The centre of the Moon.
    EARTH_MOON: The barycentre of the Earth and the Moon.
    MARS: The barycentre of Mars and its moons.
    JUPITER: The barycentre of Jupiter and its moons.
    SATURN: The barycentre of Saturn and its moons.
    URANUS: The barycentre of Uranus and its moons.
    NEPTUNE: The barycentre of Neptune and its moons.
    PLUTO: The barycentre of Pluto and its moons.
    VESTA: Vesta on its conic of 2000, for the published sample return.
    FORTUNA: Fortuna on its conic of 2003, for the published sample return.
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
    """Read the planets from another planetary ephemeris.

    Args:
        path: An SPK kernel, such as `de440.bsp`. It must stay in place while the bodies are used.

    Returns:
        Each planet that it holds, by its name, such as `"Mars"`.

    Raises:
        InputError: The file cannot be read as a kernel, or holds no planet.
    """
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
