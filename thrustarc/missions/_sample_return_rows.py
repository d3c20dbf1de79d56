"""The dates, excess speeds and launch masses of the sample-return paper's flights."""

from collections.abc import Mapping
from typing import NamedTuple, TypeVar

from thrustarc import InputError
from thrustarc.units import km

_T = TypeVar("_T")


class Outbound(NamedTuple):
    """A flight to an asteroid: its dates, excess speed (m/s) and launch mass (kg)."""

    launch: str
    arrival: str
    vinf: float
    mass: float


TO_VESTA = {
    "I": Outbound("1998-07-19 TDB", "2000-08-09 TDB", 2 * km, 6100),
    "II": Outbound("1998-09-03 TDB", "2000-08-09 TDB", 3 * km, 5800),
    "III": Outbound("1997-12-23 TDB", "2000-12-03 TDB", 2 * km, 6100),
    "IV": Outbound("1998-02-07 TDB", "2001-05-23 TDB", 3 * km, 5800),
}
FROM_VESTA = {
    "V": ("2000-07-10 TDB", "2002-05-17 TDB"),
    "VI": ("2001-09-18 TDB", "2003-07-26 TDB"),
}
# The paper's table is headed 2 km/s and uses that speed's mass, but its costs are those of 3 km/s.
TO_FORTUNA = {
    "I": Outbound("1999-12-12 TDB", "2001-11-15 TDB", 3 * km, 6100),
    "II": Outbound("1999-11-20 TDB", "2002-04-15 TDB", 3 * km, 6100),
    "III": Outbound("2001-05-21 TDB", "2003-04-15 TDB", 3 * km, 6100),
    "IV": Outbound("2002-09-19 TDB", "2004-12-15 TDB", 3 * km, 6100),
}
FROM_FORTUNA = {
    "V": (("2002-04-01 TDB", "2002-04-30 TDB"), ("2003-07-01 TDB", "2003-07-31 TDB")),
    "VI": (("2003-05-01 TDB", "2003-05-31 TDB"), ("2004-10-01 TDB", "2004-10-31 TDB")),
}
TO_PHOBOS = {"A": (2.3 * km, 2238.0), "B": (1.6 * km, 2326.0)}


def look_up(table: Mapping[str, _T], name: str) -> _T:
    """The row that has this name."""
    if name not in table:
        raise InputError(f"the paper has no such flight as {name!r}. Use {', '.join(table)}.")
    return table[name]
