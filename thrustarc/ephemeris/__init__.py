"""Bodies, and where they are at any date.

A `Body` has an ephemeris: a kernel, a table or a conic. `track` fits a smooth expression to one,
for the optimiser. `readers` makes them from users' files.
"""

from thrustarc.ephemeris._bodies import Body
from thrustarc.ephemeris._circular import CircularPlanet, circular_state
from thrustarc.ephemeris._close_passes import worst_pass
from thrustarc.ephemeris._ephemeris import Conic
from thrustarc.ephemeris._kernel import SUN, Kernel
from thrustarc.ephemeris._kernel_file import DE421, DE440_REMEDY, KernelFile, kernel_file
from thrustarc.ephemeris._places import Place, size_of
from thrustarc.ephemeris._planets import PLANETS
from thrustarc.ephemeris._state import State
from thrustarc.ephemeris._track import track

__all__ = [
    "DE421",
    "DE440_REMEDY",
    "PLANETS",
    "SUN",
    "Body",
    "CircularPlanet",
    "Conic",
    "Kernel",
    "KernelFile",
    "Place",
    "State",
    "circular_state",
    "kernel_file",
    "size_of",
    "track",
    "worst_pass",
]
