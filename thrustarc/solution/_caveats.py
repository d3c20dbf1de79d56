"""Where a flight, though verified, leans on a model outside its range."""

from collections.abc import Iterator

import numpy as np

from thrustarc.dynamics import MU_SUN, ORBIT, POSITION, Epoch, distance
from thrustarc.ephemeris import Body, Conic, size_of, worst_pass
from thrustarc.phases import Flyby, Terminal
from thrustarc.solution._overshoots import broken_during_stays
from thrustarc.solution._record import Record
from thrustarc.spacecraft import ParkingOrbit
from thrustarc.units import km

_SUN_RADIUS = 695_700 * km
"""The IAU's nominal radius of the Sun."""
_PLANET_MU = 1e4 * km**3
"""About half of Mercury's mu.

A heavier body on a conic is taken to stand for a planet, and so is not disturbed by passing that
planet.
"""
_LAPLACE_EXPONENT = 0.4
"""A sphere of influence is the distance from the Sun times the mass ratio to this power."""


def caveats_of(record: Record) -> list[str]:
    """The flight's caveats as sentences, with none repeated."""
    found = [text for index in record.mission.encounters for text in _of_encounter(record, index)]
    found += [
        f"Constraints are not kept during a Stay, where {fault}."
        for fault in broken_during_stays(record)
    ]
    nearest = min(
        distance.rows(each.path.states[:, ORBIT]).min() for each in record.flight.segments
    )
    if nearest < _SUN_RADIUS:
        found.append("The flight passes through the Sun. Add a Constraint on the distance.")
    return list(dict.fromkeys(found))


def _of_encounter(record: Record, index: int) -> Iterator[str]:
    encounter, shared = record.mission.encounters[index], record.flight.shared
    body, (mu, radius) = encounter.body, size_of(encounter.body)
    if isinstance(body, Body):
        yield from (f"{body.name}: {text}" for text in body.caveats)
        yield from _of_conic(body, shared.launch + shared.times[index])
    if isinstance(encounter, Flyby) and not mu and encounter.min_altitude:
        yield (
            f"{body.name}: its mu is unknown, so the flyby turns nothing and min_altitude has no "
            "effect. Give the body mu= and radius=."
        )
    if isinstance(encounter, Terminal) and isinstance(encounter.orbit, ParkingOrbit):
        from_sun = np.linalg.norm(shared.states(body, shared.times[index])[POSITION])
        sphere = from_sun * (mu / MU_SUN) ** _LAPLACE_EXPONENT
        if radius + encounter.orbit.altitude > sphere:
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
