"""Bodies, and where they are at any date.

A `Body` has an ephemeris: a kernel, a table or a conic. `readers` makes them from users' files. A
`Centre` is the body that a flight goes round, and gives the optimiser other bodies' motions as
smooth expressions. A `State` or an `Orbit` about it may stand in for a body.
"""

from thrustarc.ephemeris._bodies import Body
from thrustarc.ephemeris._centre import HELIOCENTRIC, THE_SUN, Centre, name_of, sphere_of_influence
from thrustarc.ephemeris._circular import CircularPlanet, circular_state
from thrustarc.ephemeris._close_passes import worst_pass
from thrustarc.ephemeris._ephemeris import Conic
from thrustarc.ephemeris._kernel import SUN, Kernel
from thrustarc.ephemeris._kernel_file import DE421, DE440_REMEDY, KernelFile, kernel_file
from thrustarc.ephemeris._orbit import (
    ANGLES,
    SIZES,
    STEEPEST,
    Elements,
    Orbit,
    OrbitRanges,
    semilatus_ratio,
)
from thrustarc.ephemeris._places import Place, size_of
from thrustarc.ephemeris._planets import BUNDLED, MOON_CAVEAT, PLANETS, moon_caveats, oblateness_of
from thrustarc.ephemeris._poles import declination_of, pole_of
from thrustarc.ephemeris._state import State

__all__ = [
    "ANGLES",
    "BUNDLED",
    "DE421",
    "DE440_REMEDY",
    "HELIOCENTRIC",
    "MOON_CAVEAT",
    "PLANETS",
    "SIZES",
    "STEEPEST",
    "SUN",
    "THE_SUN",
    "Body",
    "Centre",
    "CircularPlanet",
    "Conic",
    "Elements",
    "Kernel",
    "KernelFile",
    "Orbit",
    "OrbitRanges",
    "Place",
    "State",
    "circular_state",
    "declination_of",
    "kernel_file",
    "moon_caveats",
    "name_of",
    "oblateness_of",
    "pole_of",
    "semilatus_ratio",
    "size_of",
    "sphere_of_influence",
    "worst_pass",
]
