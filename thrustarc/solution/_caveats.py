"""Where a flight, though verified, leans on a model outside its range."""

from collections.abc import Iterator

import numpy as np

from thrustarc.dynamics import POSITION, Epoch
from thrustarc.ephemeris import (
    MOON_CAVEAT,
    THE_SUN,
    Body,
    Conic,
    size_of,
    sphere_of_influence,
    worst_pass,
)
from thrustarc.phases import Flyby, Terminal, shadow_obstacle
from thrustarc.solution._overshoots import broken_during_stays
from thrustarc.solution._record import Record
from thrustarc.spacecraft import ParkingOrbit, ThirdBody, runs_on_sunlight
from thrustarc.units import day, km

_PLANET_MU = 1e4 * km**3
"""About half of Mercury's mu.

A heavier body on a conic is taken to stand for a planet, and so is not disturbed by passing that
planet.
"""


def caveats_of(record: Record) -> list[str]:
    """The flight's caveats as sentences, with none repeated."""
    found = [text for index in record.mission.encounters for text in _of_encounter(record, index)]
    found += [
        f"Constraints are not kept during a Stay, where {fault}."
        for fault in broken_during_stays(record)
    ]
    return list(dict.fromkeys([*found, *_of_centre(record), *_of_spirals(record)]))


def _of_centre(record: Record) -> Iterator[str]:
    mission, centre = record.mission, record.mission.centre
    radii = np.concatenate([each.distances for each in record.flight.segments])
    if centre.is_sun:
        if radii.min() < centre.body.radius:
            yield "The flight passes through the Sun. Add a Constraint on the distance."
        return
    forces = (force for arc in mission.arcs.values() for force in mission.forces_on(arc))
    if radii.max() > centre.sphere_of_influence() and ThirdBody(THE_SUN) not in forces:
        yield (
            f"The flight goes {radii.max() / km:,.0f} km from {centre.name}, beyond its sphere of "
            "influence, where the Sun's pull matters. Add ThirdBody(SUN) to the forces."
        )
    unsaid = mission.declared.shadow is None and not mission.shadow
    if unsaid and any(map(runs_on_sunlight, mission.engines.values())):
        why = shadow_obstacle(centre, list(mission.engines.values()), mission.timeline.dated)
        yield (
            f"The engine runs on sunlight, but the shadow of {centre.name} is left out: {why}. "
            "If that is as you mean it, give the Mission shadow=False."
        )


def _of_spirals(record: Record) -> Iterator[str]:
    for start, duration, _ in record.outages:
        for spiral in record.spirals.values():
            if (lost := start + duration - spiral.span[0]) > 0 and start < spiral.span[1]:
                yield (
                    f"An outage reaches {lost / day:.3g} d into the spiral about "
                    f"{spiral.spiral.centre.name}, whose end it would put off. That is left out."
                )


def _of_encounter(record: Record, index: int) -> Iterator[str]:
    encounter, shared = record.mission.encounters[index], record.flight.shared
    body, (mu, radius) = encounter.body, size_of(encounter.body)
    if isinstance(body, Body):
        about_sun = record.mission.centre.is_sun
        texts = (each for each in body.caveats if about_sun or not each.startswith(MOON_CAVEAT))
        yield from (f"{body.name}: {text}" for text in texts)
        yield from _of_conic(body, shared.launch + shared.times[index])
    if isinstance(encounter, Flyby) and not mu and encounter.min_altitude:
        yield (
            f"{body.name}: its mu is unknown, so the flyby turns nothing and min_altitude has no "
            "effect. Give the body mu= and radius=."
        )
    if isinstance(encounter, Terminal) and isinstance(encounter.orbit, ParkingOrbit):
        apart = np.linalg.norm(record.place_states(index, shared.times[index])[POSITION])
        sphere = sphere_of_influence(mu, record.mission.centre.mu, float(apart))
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
