"""The low-thrust spiral between an orbit about a body and escape from it, as a mission sees it.

A spiral may have thousands of turns, so it enters the problem by its averaged cost. Two factors
then correct that, until it agrees with the spiral that is flown by the full equations.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import casadi as ca
import numpy as np

from thrustarc._shared.spans import ends
from thrustarc._shared.symbolic import Scalar, evaluated
from thrustarc._shared.tracing import traced
from thrustarc.ephemeris import Centre, Elements, Orbit, OrbitRanges, Place, State, name_of
from thrustarc.errors import InputError
from thrustarc.spacecraft import (
    Engine,
    IdealEngine,
    ParkingOrbit,
    Point,
    circling,
    drive_of,
    largest_settings,
    settings_of,
    size_name,
)
from thrustarc.units import km, year

_IMPULSIVE = math.sqrt(2) - 1
"""A single burn escapes from a circle with this part of its speed. The slowest spiral takes all."""
_SAVING = 0.81
"""A slow spiral saves this times the fourth root of its thrust over the pull (Battin, 8.8)."""
_ROOM = 3.0
"""A spiral lasts at most this many times its estimate, which leaves out the shadow."""
_SMALLEST_ENGINE = 0.1
"""An engine of free size is given time to spiral at no less than this part of its largest."""
_LONGEST = 30 * year


class Correction(NamedTuple):
    """The true delta-v over the averaged one, and the true duration over the time spent burning."""

    delta_v: Scalar = 1.0
    duration: Scalar = 1.0


class Cost(NamedTuple):
    """What a spiral takes: m/s, kg and s."""

    delta_v: Scalar
    propellant: Scalar
    duration: Scalar


@dataclass(frozen=True)
class Spiral:
    """An `engine` climbs from the orbit `parking` to zero energy if `outward`, or else descends."""

    centre: Centre
    parking: Elements
    engine: Engine
    outward: bool

    @classmethod
    def of(cls, body: Place, orbit: object, engine: object, outward: bool) -> "Spiral":
        """The spiral that a departure or an arrival asks for."""
        if not isinstance(engine, Engine) or isinstance(engine, IdealEngine):
            raise InputError("engine= takes an engine with a limit on thrust, such as a Thruster.")
        if not isinstance(orbit, Orbit | ParkingOrbit):
            raise InputError("engine= needs orbit=, a ParkingOrbit or an Orbit, to spiral from.")
        if isinstance(body, State | Orbit) or not body.mu:
            raise InputError("a spiral needs a body whose mu is known.")
        parking = parking_elements(body, orbit)
        centre = Centre(body, parking.size("a"))
        if parking.size("apoapsis") > centre.sphere_of_influence():
            raise InputError(
                f"the orbit reaches beyond the sphere of influence of {centre.name}, of "
                f"{centre.sphere_of_influence() / km:,.0f} km, so there is nothing to escape from."
            )
        return cls(centre, parking, engine, outward)

    def cost(
        self, mass: Scalar, point: Point, values: Mapping[str, Scalar], correction: Correction
    ) -> Cost:
        """From a first `mass`, with the engine's `values` as it runs at a `point` by the body."""
        drive = traced("the engine", drive_of, self.engine, point, values)
        thrust, speed = (drive.stand_ins or drive.modes)[self._strongest]
        circular, pull = self.centre.speed, self.centre.speed / self.centre.time
        at_escape = mass * ca.exp(-circular / speed) if self.outward else mass
        # The series of 1 / (1 - x), cut short, passes smoothly on to the impulsive limit.
        x = _SAVING / (1 - _IMPULSIVE) * (thrust / at_escape / pull) ** 0.25
        part = _IMPULSIVE + (1 - _IMPULSIVE) / (1 + x * (1 + x * (1 + x * (1 + x))))
        delta_v = correction.delta_v * part * circular
        propellant = -mass * ca.expm1(-delta_v / speed)
        return Cost(delta_v, propellant, correction.duration * propellant * speed / thrust)

    def estimate(self, mass: Scalar, correction: Correction | None = None) -> Cost:
        """The cost with the largest engine, at the body's usual distance from the Sun."""
        values = largest_settings(self.engine)
        return self.cost(mass, self._usual_point, values, correction or Correction())

    def longest(self, mass: float) -> float:
        """A limit on its duration (s), for a first mass of at most this."""
        duration = evaluated(self.estimate(mass).duration)
        if not duration < _LONGEST:
            raise InputError(
                f"its spiral would take over {_LONGEST / year:g} years. Give the engine more "
                "thrust or power, or start from a higher orbit."
            )
        low, high = ends(settings_of(self.engine)[size_name(self.engine)].value)
        return _ROOM * duration / max(low / high, _SMALLEST_ENGINE)

    @property
    def _usual_point(self) -> Point:
        return circling(self.centre.solar_distance, 1.0, (0.0, 0.0))

    @cached_property
    def _strongest(self) -> int:
        values = largest_settings(self.engine)
        drive = traced("the engine", drive_of, self.engine, self._usual_point, values)
        return int(np.argmax([evaluated(each) for each, _ in drive.stand_ins or drive.modes]))


def parking_elements(body: Place, orbit: Orbit | ParkingOrbit) -> Elements:
    """The elements of a parking orbit. Of those allowed, it is the roundest and the highest."""
    assert not isinstance(body, State | Orbit)
    if isinstance(orbit, ParkingOrbit):
        orbit.least_speed(body.mu, body.radius)
        e = orbit.eccentricity
        return Elements((body.radius + orbit.altitude) * (1 + e), e, 0.0, 0.0, 0.0, 0.0)
    if orbit.centre != body:
        raise InputError(
            f"orbit= goes round {name_of(orbit.centre)}, but the phase is at {name_of(body)}."
        )
    e = OrbitRanges(orbit).eccentricities[0]
    p = float(OrbitRanges(orbit).semilatus_range(e)[1])
    if e >= 1 or p == math.inf:
        raise InputError("orbit= must be closed, and of a known size. Give its a= or periapsis=.")
    return OrbitRanges(orbit).nearest(Elements(p, e, 0.0, 0.0, 0.0, 0.0))._replace(p=p, e=e)
