"""C3 and declination, as events report them."""

import math

import numpy as np
import pytest

from thrustarc import Arrival, CircularPlanet, Coast, Departure, Mission, State, bodies
from thrustarc.bodies import EARTH, MARS
from thrustarc.ephemeris import pole_of
from thrustarc.units import au, day, deg, km


def test_mars_2020_leaves_with_the_c3_and_declination_of_its_lambert_arc():
    leave = Departure(EARTH, date="2020-07-30T12:00", mass=1000, vinf=None)
    start, end = Mission(leave, Coast(203.3 * day), Arrival(MARS, vinf=None)).solve().events
    x, y, z = start.outgoing
    tilt = 23.4392911 * deg
    north = y * math.sin(tilt) + z * math.cos(tilt)
    assert start.c3 == pytest.approx(x * x + y * y + z * z)
    assert start.c3 == pytest.approx(14.5 * km**2, rel=0.02)
    assert math.sin(start.declination) == pytest.approx(north / start.excess_speed, abs=1e-8)
    assert math.sin(end.declination) == pytest.approx(
        end.incoming @ pole_of(MARS) / end.excess_speed
    )


@pytest.mark.parametrize(
    ("name", "obliquity"),
    [
        ("MERCURY", 0.03),
        ("VENUS", 2.64),
        ("EARTH", 23.44),
        ("EARTH_MOON", 23.44),
        ("MARS", 25.19),
        ("JUPITER", 3.13),
        ("SATURN", 26.73),
        ("URANUS", 82.23),
        ("NEPTUNE", 28.32),
        ("PLUTO", 119.6),
    ],
)
def test_a_pole_leans_from_its_orbit_by_the_planets_obliquity(name, obliquity):
    planet = getattr(bodies, name)
    normal = np.cross(*planet.state("2000-01-01").reshape(2, 3))
    lean = math.acos(pole_of(planet) @ normal / np.linalg.norm(normal))
    assert lean / deg == pytest.approx(obliquity, abs=0.5 if name == "NEPTUNE" else 0.03)


def test_a_place_with_no_known_pole_has_a_c3_but_no_declination():
    earth, mars = CircularPlanet("Earth", au), CircularPlanet("Mars", 1.5 * au, longitude=0.8)
    phases = Departure(earth, mass=1000, vinf=None), Coast(250 * day), Arrival(mars, vinf=None)
    start = Mission(*phases).solve().events[0]
    assert start.c3 > 0 and start.declination is None
    assert pole_of(bodies.VESTA) is None
    assert pole_of(State([au, 0, 0], [0, 30 * km, 0])) is None
