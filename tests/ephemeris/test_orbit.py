"""Orbits as the ends of a mission, and the bodies that they go round."""

import math

import numpy as np
import pytest

from thrustarc import (
    J2,
    Arrival,
    Departure,
    InputError,
    LowThrust,
    Mission,
    ModelWarning,
    Orbit,
    ParkingOrbit,
    State,
    Thruster,
)
from thrustarc.bodies import EARTH, MARS, SUN, VESTA
from thrustarc.dynamics import mean_longitude, true_longitude
from thrustarc.ephemeris import Centre, Elements
from thrustarc.units import day, deg, km

ENGINE = Thruster(thrust=1, isp=3000)
LOW = Orbit(EARTH, a=7000 * km, e=0, i=0)


@pytest.mark.parametrize(
    ("elements", "cause"),
    [
        ({"a": 7000}, "in metres"),
        ({"a": 500 * km, "e": 0}, "add the radius to an altitude"),
        ({"a": 7000 * km, "i": 28.5}, r"28.5 \* deg"),
        ({"a": 7000 * km, "e": 1.5}, "only an ellipse"),
        ({"periapsis": 9000 * km, "apoapsis": 8000 * km}, "no orbit has these values"),
        ({"a": 9000 * km, "e": 0.1, "periapsis": 7000 * km}, "no orbit has these values"),
        ({"e": -0.1}, "Orbit: e"),
        ({"a": math.nan}, "Orbit: a"),
        ({"altitude": 400 * km}, "no altitude=. Give periapsis= and apoapsis="),
        ({"periapsis_altitude": 400 * km, "e": 0}, "Give periapsis= and apoapsis="),
    ],
)
def test_an_impossible_orbit_is_refused_with_its_cause(elements, cause):
    with pytest.raises(InputError, match=cause):
        Orbit(EARTH, **elements)


def test_only_a_body_can_be_a_centre():
    with pytest.raises(InputError, match="must be a body"):
        Orbit("Earth", a=7000 * km)


@pytest.mark.parametrize(
    ("target", "other"),
    [
        (Orbit(MARS, a=7000 * km), "Mars"),
        (Orbit(SUN, e=0.1), "the Sun"),
        (State([1.5e11, 0, 0], [0, 3e4, 0]), "the Sun"),
        (MARS, "the Sun"),
    ],
)
def test_mixing_two_centres_names_both(target, other):
    start = Departure(LOW, mass=1000, date="2030-01-01")
    with pytest.raises(InputError) as refusal:
        Mission(start, LowThrust(ENGINE, 100 * day), Arrival(target))
    assert "the Earth" in str(refusal.value) and other in str(refusal.value)


def test_a_spiral_needs_an_orbit_of_its_own_body_within_its_reach():
    def leaving(**options):
        start = Departure(EARTH, mass=1000, date="2030-01-01", engine=ENGINE, **options)
        return Mission(start, LowThrust(ENGINE, 300 * day), Arrival(MARS))

    with pytest.raises(InputError, match="needs orbit="):
        leaving()
    with pytest.raises(InputError, match="goes round Mars, but the phase is at the Earth"):
        leaving(orbit=Orbit(MARS, a=7000 * km))
    with pytest.raises(InputError, match="sphere of influence"):
        leaving(orbit=ParkingOrbit(2e6 * km))


def test_an_unknown_bulge_must_be_given():
    with pytest.raises(InputError, match="J2"):
        J2(VESTA)


def test_the_axes_of_the_earth_are_tilted_from_the_ecliptic_by_the_obliquity():
    x, _, z = Centre(EARTH).axes
    assert x == pytest.approx([1, 0, 0])
    assert z == pytest.approx([0, math.sin(23.43928 * deg), math.cos(23.43928 * deg)], abs=1e-6)


def test_the_pole_of_mars_is_tilted_25_degrees_from_its_orbit():
    state = MARS.state("2000-01-01")
    normal = np.cross(state[:3], state[3:])
    tilt = math.acos(Centre(MARS).axes[2] @ normal / np.linalg.norm(normal))
    assert tilt / deg == pytest.approx(25.19, abs=0.02)


@pytest.mark.parametrize("e", [0, 0.3, 0.9])
def test_the_mean_longitude_obeys_keplers_equation_in_every_turn(e):
    eccentric = np.linspace(-7, 20, 30)
    true = eccentric + 2 * np.arctan2(
        e * np.sin(eccentric), 1 + math.sqrt(1 - e**2) - e * np.cos(eccentric)
    )
    rows = np.array([Elements(1e7, e, 0.3, 0.4, 0.5, each).equinoctial for each in true])
    means = mean_longitude(rows)
    assert means == pytest.approx(0.9 + eccentric - e * np.sin(eccentric))
    assert true_longitude(np.column_stack([rows[:, :5], means])) == pytest.approx(rows[:, 5])


@pytest.mark.parametrize(
    ("elements", "cause"),
    [({"a": 42_164 * km, "i": 2}, "115 degrees"), ({"a": 42_164e3 * km, "e": 0}, "influence")],
)
def test_an_orbit_that_looks_like_a_slip_of_units_gets_a_warning(elements, cause):
    with pytest.warns(ModelWarning, match=cause):
        Orbit(EARTH, **elements)


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"forces": [J2]}, r"J2\(EARTH\)"), ({"min_altitude": 300}, r"300 \* km")],
)
def test_a_slip_in_the_options_about_a_planet_names_its_remedy(options, cause):
    low, high = (Orbit(EARTH, a=a * km, e=0) for a in (8000, 9000))
    with pytest.raises(InputError, match=cause):
        Mission(
            Departure(low, mass=1),
            LowThrust(Thruster(thrust=1, isp=3000), day),
            Arrival(high),
            **options,
        )
