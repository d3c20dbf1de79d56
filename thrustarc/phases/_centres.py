"""Which body a mission goes round, and what holds near it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import casadi as ca
import numpy as np

from thrustarc._shared.symbolic import Scalar
from thrustarc.dynamics import POSITION
from thrustarc.ephemeris import (
    HELIOCENTRIC,
    THE_SUN,
    Body,
    Centre,
    CircularPlanet,
    Orbit,
    OrbitRanges,
    Place,
    State,
)
from thrustarc.errors import InputError
from thrustarc.phases._encounter import Encounter
from thrustarc.phases._goals import Constraint
from thrustarc.phases._order import in_phase, label
from thrustarc.phases._phase import BuiltInPhase
from thrustarc.phases._timeline import Timeline
from thrustarc.spacecraft import Engine, IdealEngine, Point, check_altitude, runs_on_sunlight
from thrustarc.units import km

ALTITUDE = "min_altitude"
_USUAL_ALTITUDE = 0.02
"""The usual least altitude, as a part of the radius: 127 km at the Earth, and 68 km at Mars."""
_HILL_REACH = 2.0
"""A body within this many of a planet's spheres of influence is its moon."""


@dataclass(frozen=True)
class Altitude:
    """The height above a sphere, exact in value and slope at the distance `lowest` from its centre.

    It is linear in the inverse distance, as the elements are. The true height would be hundreds of
    times its limit at a high apoapsis, which would spoil the optimiser's steps.
    """

    radius: float
    lowest: float

    def __call__(self, point: Point) -> Scalar:
        return self.lowest * (2 - self.lowest / ca.norm_2(point.position)) - self.radius


class LeastAltitude(Constraint):
    """The constraint that a flight keeps above its planet."""

    function: Altitude

    @property
    def size(self) -> float:
        return self.function.lowest


def centre_of(phases: Sequence[BuiltInPhase], timeline: Timeline) -> Centre:
    """The one body that all of the legs go round."""
    places = {i: each.body for i, each in enumerate(phases) if isinstance(each, Encounter)}
    own = {i: each.centre for i, each in places.items() if isinstance(each, State | Orbit)}
    first = next((index for index, body in own.items() if body != THE_SUN), None)
    for index, place in places.items():
        if place == THE_SUN:
            with in_phase(phases, index):
                raise InputError("no flight can meet the Sun's centre. Use Orbit(SUN, ...).")
    if first is None:
        return HELIOCENTRIC
    centre, sizes = Centre(own[first]), []
    for index, place in places.items():
        size = _size(place, centre, timeline.windows[index][0])
        theirs = Centre(own[index]) if index in own else None
        if (theirs := theirs or (centre if size else HELIOCENTRIC)) != centre:
            with in_phase(phases, index):
                raise InputError(_mixed(place, theirs, label(phases, first), centre))
        sizes += [size] if size else []
    sizes = sizes or [2 * centre.body.radius or km]
    return Centre(centre.body, math.sqrt(min(sizes) * max(sizes)))


def _size(place: Place, centre: Centre, date: float) -> float | None:
    """How far from the centre a place lies. None if that is open, or if it does not go round it."""
    if isinstance(place, Orbit):
        return OrbitRanges(place).typical_size
    if isinstance(place, State):
        radius, speed = math.hypot(*place.position), math.hypot(*place.velocity)
        # An ellipse's own size is the same wherever on it the flight starts.
        return radius / max(2 - radius * speed**2 / centre.mu, 0.2)
    if isinstance(place, CircularPlanet) or not isinstance(centre.body, Body):
        return None
    distance = float(np.linalg.norm(centre.states_of(place, date)[POSITION]))
    is_moon = centre.body.radius < distance < _HILL_REACH * centre.sphere_of_influence()
    return distance if is_moon and place.mu < centre.mu else None


def _mixed(place: Place, theirs: Centre, other: str, centre: Centre) -> str:
    what = f"its {place.name} is" if isinstance(place, State | Orbit) else f"{place.name} moves"
    twin = " (another body of that name)" * (theirs.name == centre.name)
    remedy = (
        "To pass between a planet's orbit and the Sun's, name the planet, and give orbit= with "
        "engine= or stage=."
        if theirs.is_sun
        else "To reach a moon from its planet's orbit, name the moon itself, as in Arrival(MOON)."
    )
    return (
        f"{what} about {theirs.name}{twin}, in {theirs.axes_name}, but {other} is about "
        f"{centre.name}, in {centre.axes_name}. A flight keeps to one centre. {remedy}"
    )


def least_altitude(centre: Centre, places: Sequence[Any], given: float | None) -> list[Constraint]:
    """The constraint that keeps a flight above its planet, unless that has no radius."""
    radius = centre.body.radius
    if centre.is_sun or not radius:
        if given is not None:
            raise InputError(
                "min_altitude= is for a flight about a body whose radius is known. About the Sun, "
                "give it to a Flyby, or use a Constraint on the distance."
            )
        return []
    check_altitude(given or 0.0, radius, ALTITUDE)
    lowest = min((_highest(each) - radius for each in places), default=math.inf)
    if given is not None and given > lowest:
        raise InputError(
            f"min_altitude={given / km:g} km is above an end of the flight, which lies at "
            f"{lowest / km:.6g} km. Lower it."
        )
    lowest = min((_highest(each, periapsis=True) - radius for each in places), default=math.inf)
    usual = min(_USUAL_ALTITUDE * radius, max(lowest, 0.0) / 2)
    height = usual if given is None else given
    return [LeastAltitude(ALTITUDE, Altitude(radius, radius + height), low=height)]


def _highest(place: Place, periapsis: bool = False) -> float:
    """How far from the centre an end of the flight may be, or the periapsis of its orbit."""
    if isinstance(place, State):
        return math.hypot(*place.position)
    if not isinstance(place, Orbit):
        return math.inf
    e = OrbitRanges(place).eccentricities[0]
    anomaly = 0.0 if periapsis else place.anomaly if isinstance(place.anomaly, float) else math.pi
    return float(OrbitRanges(place).semilatus_range(e)[1]) / max(1 + e * math.cos(anomaly), 1e-9)


def shadow_about(
    centre: Centre, engines: Sequence[Engine], dated: bool, given: bool | None
) -> bool:
    """Whether a centre's shadow stops the engines. By default it does if they run on sunlight."""
    if centre.is_sun or not engines or given is False:
        return False
    obstacle = shadow_obstacle(centre, engines, dated)
    if given and obstacle:
        raise InputError(f"shadow=True cannot be kept: {obstacle}.")
    return not obstacle and (given or any(map(runs_on_sunlight, engines)))


def shadow_obstacle(centre: Centre, engines: Sequence[Engine], dated: bool) -> str:
    """Why the centre's shadow cannot be modelled, or an empty text if it can."""
    if not isinstance(centre.body, Body) or not centre.body.radius:
        return f"{centre.name} must be a Body whose radius is known"
    if not dated:
        return "the Sun's direction needs a date, so give the Departure one"
    if any(isinstance(each, IdealEngine) for each in engines):
        return "an IdealEngine is never off, so use a Thruster"
    return ""


def anchored(encounters: dict[int, Encounter]) -> dict[int, Encounter]:
    """The encounters with the first orbit's longitude fixed, if all may turn about the pole.

    Flights that differ only by such a turn are equally good, which would leave no single optimum.
    """
    angles = [_free_longitude(each.body) for each in encounters.values()]
    if not all(angles):
        return encounters
    first: Any = encounters[0]
    return encounters | {0: replace(first, body=replace(first.body, **{angles[0]: 0.0}))}


def _free_longitude(place: Place) -> str:
    """The free angle that turns a place about the pole, if it has one."""
    if not isinstance(place, Orbit):
        return ""
    names = ["node", "argument", "anomaly"][
        : 1 + (place.i == 0) * (1 + (not OrbitRanges(place).eccentricities[1]))
    ]
    return next((name for name in names if math.isinf(OrbitRanges(place).range_of(name)[0])), "")
