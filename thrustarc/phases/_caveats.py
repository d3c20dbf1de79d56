"""Where a flight, though verified, leans on a model outside its range."""

from collections.abc import Iterator

import numpy as np

from thrustarc.dynamics._bodies import Body
from thrustarc.dynamics._close_passes import worst_pass
from thrustarc.dynamics._constants import MU_SUN
from thrustarc.dynamics._dates import Epoch
from thrustarc.dynamics._ephemeris import Conic
from thrustarc.dynamics._motion import distance
from thrustarc.dynamics._stages import ParkingOrbit
from thrustarc.phases._encounter import Terminal
from thrustarc.phases._flyby import Flyby
from thrustarc.phases._overshoots import broken_during_stays
from thrustarc.phases._record import Record
from thrustarc.units import km

_SUN_RADIUS = 695_700 * km
_PLANET_MU = 1e4 * km**3
"""A conic with more than half of Mercury's mass stands for a planet, and is not disturbed by it."""


def caveats_of(record: Record) -> list[str]:
    """Each caveat once, in words."""
    found = [text for index in record.mission._encounters for text in _of_encounter(record, index)]
    found += [
        f"Constraints are not kept during a Stay, where {fault}."
        for fault in broken_during_stays(record)
    ]
    nearest = min(distance.rows(each.path.states[:, :6]).min() for each in record.flight.segments)
    if nearest < _SUN_RADIUS:
        found.append("The flight passes through the Sun. Add a Constraint on the distance.")
    return list(dict.fromkeys(found))


def _of_encounter(record: Record, index: int) -> Iterator[str]:
    encounter, frame = record.mission._encounters[index], record.flight.frame
    body, (mu, radius) = encounter.body, encounter._size
    if isinstance(body, Body):
        yield from (f"{body.name}: {text}" for text in body.caveats)
        yield from _of_conic(body, frame.launch + frame.times[index])
    if isinstance(encounter, Flyby) and not mu and encounter.min_altitude:
        yield (
            f"{body.name}: its mu is unknown, so the flyby turns nothing and min_altitude has no "
            "effect. Give the body mu= and radius=."
        )
    if isinstance(encounter, Terminal) and isinstance(encounter.orbit, ParkingOrbit):
        from_sun = np.linalg.norm(frame.states(body, frame.times[index])[:3])
        if radius + encounter.orbit.altitude > (sphere := from_sun * (mu / MU_SUN) ** 0.4):
            yield (
                f"{body.name}: the parking orbit lies beyond its sphere of influence, of "
                f"{sphere / km:,.0f} km, where no such orbit exists."
            )


def _of_conic(body: Body, date: float) -> Iterator[str]:
    if not isinstance(body.ephemeris, Conic) or body.mu > _PLANET_MU:
        return
    if close := worst_pass(body.ephemeris, date):
        yield (
            f"{body.name}: its orbit is a fixed conic, which passes {close.distance / km:,.0f} km "
            f"from {close.planet} on {Epoch(close.date).iso()[:10]}. Across that pass the conic "
            "is no longer the body's orbit. Use a Horizons table or a kernel."
        )
