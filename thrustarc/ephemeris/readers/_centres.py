"""The centres that files give their states about."""

import re

from jplephem.names import target_name_pairs

from thrustarc._shared.symbolic import Array
from thrustarc.dynamics import Epoch
from thrustarc.ephemeris._kernel import BARYCENTRE, SUN, Kernel
from thrustarc.ephemeris._kernel_file import DE421, DE440_REMEDY, KernelFile
from thrustarc.ephemeris.readers._caveats import BORROWED_SUN
from thrustarc.errors import InputError

_EARTH, _EARTH_MOON = 399, 3
_CODES = {re.sub(r"[\W_]+", " ", name): code for code, name in target_name_pairs} | {
    "HELIOCENTRIC": SUN,
    "BARYCENTER": BARYCENTRE,
    "BARYCENTRIC": BARYCENTRE,
    "GEOCENTRIC": _EARTH,
    "EARTH MOON": _EARTH_MOON,
    "LUNA": 301,
}
"""NAIF's names, which the CCSDS registry of centres follows, and other usual ones."""


def centre_code(name: str) -> int:
    """NAIF's number for a centre, from its name, that number, or Horizons' `500@10`."""
    if code := re.fullmatch(r"(?:(?:500)?@)?(\d+)|.*\((\d+)\)", name.strip()):
        return int(code[1] or code[2])
    words = re.sub(r"[\W_]+", " ", name.upper().replace("CENTRE", "CENTER")).strip()
    if (words := words.removeprefix("THE ")) not in _CODES:
        raise InputError(
            f"It is centred on {name!r}, whose motion is unknown. Give its states about the Sun, "
            "the solar system barycentre, a planet or a moon."
        )
    return int(_CODES[words])


def centre_states(code: int, name: str, seconds: Array, planets: KernelFile) -> Array:
    """The heliocentric states of a centre."""
    kernel = Kernel(code, planets, planets)
    try:
        low, high = kernel.span
    except InputError as error:
        raise InputError(f"It is centred on {name}. {error}") from None
    if not low <= seconds.min() <= seconds.max() <= high:
        raise InputError(
            f"It is centred on {name}, which is known only from {Epoch(low)} to {Epoch(high)}. "
            "Centre it on the Sun (in Horizons, CENTER=500@10), or pass a kernel as planets=."
            + f" {DE440_REMEDY}"
            * kernel.lacks_de440
        )
    return kernel.states(seconds)


def centre_caveats(code: int, planets: KernelFile) -> tuple[str, ...]:
    """The caveat for a file that does not say which ephemeris its centre is from."""
    return (BORROWED_SUN,) if code == BARYCENTRE and planets == DE421 else ()
