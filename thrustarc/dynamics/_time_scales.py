"""Time scales, and their conversion to TDB.

ERFA is called through its raw ufuncs, which return a status where the wrappers warn: a mission
is nearly always beyond the table of leap seconds, and is planned as if there were no more.
"""

from typing import Any

import numpy as np
from erfa import ufunc as erfa

from thrustarc.errors import InputError
from thrustarc.units import day

J2000 = 2_451_545.0
MJD_ZERO = 2_400_000.5
TT_MINUS_TAI = 32.184
_TT_AHEAD = {"UTC": TT_MINUS_TAI, "TAI": TT_MINUS_TAI, "GPS": TT_MINUS_TAI + 19.0}
"""Seconds by which TT leads each atomic scale, and UTC once its leap seconds are added."""

TIME_SCALES = {
    **dict.fromkeys(["UTC", "UT", "GMT", "UTCG"], "UTC"),
    **dict.fromkeys(["TDB", "ET"], "TDB"),
    **dict.fromkeys(["TT", "TDT"], "TT"),
    **{name: name for name in ("TAI", "GPS", "TCB", "TCG")},
}
"""The scale that each name stands for. UT is meant as in Horizons, and ET as in SPICE."""


def tdb_seconds(whole: Any, fraction: Any, scale: str) -> Any:
    """TDB seconds since J2000 of the Julian date `whole + fraction` in `scale`; arrays too.

    The date comes in two parts because one float resolves only 40 microseconds: a metre of orbit.
    """
    if scale == "UTC":
        whole, fraction, status = erfa.utctai(whole, fraction)
        if np.any(status < 0):
            raise InputError("The date is beyond the calendar of UTC. Give it in TDB.")
    elif scale == "TCG":
        whole, fraction, _ = erfa.tcgtt(whole, fraction)
    elif scale == "TCB":
        whole, fraction, _ = erfa.tcbtdb(whole, fraction)
    fraction = fraction + _TT_AHEAD.get(scale, 0.0) / day
    seconds = (whole - J2000) * day + fraction * day
    return seconds if scale in ("TDB", "TCB") else seconds + tdb_minus_tt(whole, fraction)


def tdb_minus_tt(whole: Any, fraction: Any) -> Any:
    """At the Earth's centre, in seconds."""
    return erfa.dtdb(whole, fraction, 0.0, 0.0, 0.0, 0.0)
