"""The reference frames that files name, and the rotation of their states into the ecliptic."""

import re

import erfa
import numpy as np

from thrustarc._shared.symbolic import Array
from thrustarc.dynamics import J2000, to_ecliptic
from thrustarc.errors import InputError
from thrustarc.units import day, deg

ECLIPTIC, EQUATOR = "ECLIPJ2000", "ICRF"
_SPELLINGS = {
    ECLIPTIC: r"(ICRF|J2000)?(MEAN)?(ECLIP|ECLIPTIC)(OF)?(J?20000?)?|EMO2000|M?J2000EC",
    # EME2000 is 0.02 arcseconds from ICRF, but SPICE and most writers mean ICRF by it.
    EQUATOR: r"ICRF\d?|[IG]CRS|GCRF\d?|EME2000|M?J2000EQ|(ICRF|EME)?J2000|"
    r"(ICRF|J2000)?EQUATOR(IAL)?(OF)?(J2000)?",
    "MOD": r"MOD(EARTH)?",
    "TOD": r"TOD(EARTH)?",
    "TEME": r"TEME(OFDATE)?",
    "MCI": r"MCI|MARSIAU",
}
"""The names of each frame, without their spaces and punctuation."""
_MARS_POLE = 317.681 * deg, 52.886 * deg
"""The right ascension and declination at J2000 by which SPICE defines MARSIAU."""


def frame_named(name: str) -> str:
    """The one name used here for a frame."""
    for frame, spellings in _SPELLINGS.items():
        if re.fullmatch(spellings, re.sub(r"[\W_]", "", name.upper())):
            return frame
    raise InputError(
        f"Its frame, {name!r}, is not a known inertial one. Give its states in ICRF, GCRF, "
        "EME2000, ECLIPJ2000, MOD, TOD, TEME or MCI."
    )


def in_ecliptic(states: Array, frame: str, dates: Array) -> Array:
    """Six-vectors in the ecliptic of J2000. `dates` fix the axes of a frame of date, a row each."""
    if frame == ECLIPTIC:
        return states
    if frame != EQUATOR:
        states = (states.reshape(-1, 2, 3) @ _from_icrf(frame, dates / day)).reshape(-1, 6)
    return to_ecliptic(states)


def _from_icrf(frame: str, days: Array) -> Array:
    """The rotations into a frame. Those of date follow the IAU's theories of 1976 and 1980."""
    if frame == "MCI":
        ascension, declination = _MARS_POLE
        rotation = erfa.rx(np.pi / 2 - declination, erfa.rz(np.pi / 2 + ascension, np.eye(3)))
    elif frame == "MOD":
        rotation = erfa.pmat76(J2000, days)
    else:
        rotation = erfa.pnm80(J2000, days)
    return np.asarray(erfa.rz(erfa.eqeq94(J2000, days), rotation) if frame == "TEME" else rotation)
