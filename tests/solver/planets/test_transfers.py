"""Flights between orbits of one body, against closed forms and an integrator of their own."""

import math
from itertools import pairwise

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from thrustarc import (
    J2,
    Arrival,
    Coast,
    Departure,
    Epoch,
    IdealEngine,
    LowThrust,
    Mission,
    Orbit,
    SolveError,
    Stage,
    State,
    Thruster,
    compare,
    outage,
)
from thrustarc.bodies import EARTH, MARS, SUN
from thrustarc.units import au, day, deg, hour, km, kW

G0, BULGE, EQUATOR = 9.80665, 1.08263e-3, 6378.137 * km


def shape(state, mu):
    """The semi-major axis, the eccentricity, and the unit normal of a state's conic."""
    r, v = state[:3], state[3:6]
    normal = np.cross(r, v)
    e = np.linalg.norm(np.cross(v, normal) / mu - r / np.linalg.norm(r))
    return 1 / (2 / np.linalg.norm(r) - v @ v / mu), e, normal / np.linalg.norm(normal)


@pytest.mark.parametrize("body", [EARTH, MARS], ids=str)
def test_two_burns_between_circles_are_hohmanns(body):
    low, high, stage = 7000 * km, 20_000 * km, Stage(isp=320)
    found = Mission(
        Departure(Orbit(body, a=low, e=0, i=0), mass=1000, vinf=None, stage=stage),
        Coast((hour, 12 * hour)),
        Arrival(Orbit(body, a=high, e=0, i=0), vinf=None, stage=stage),
        objective="delta_v",
    ).solve()
    a = (low + high) / 2
    burns = [math.sqrt(body.mu / r) * abs(math.sqrt(2 - r / a) - 1) for r in (low, high)]
    assert found.delta_v == pytest.approx(sum(burns), abs=0.01)
    assert found.duration == pytest.approx(math.pi * math.sqrt(a**3 / body.mu), rel=1e-3)
    assert found.centre == body


def test_the_reported_thrust_reaches_the_orbit_under_newtons_law(climb):
    def rates(time, x, first, last):
        r, thrust = x[:3], climb.thrust(np.clip(time, first + 1e-3, last - 1e-3))
        size = np.linalg.norm(r)
        bulge = 1.5 * BULGE * (EQUATOR / size) ** 2 * (5 * (r[2] / size) ** 2 - np.r_[1, 1, 3])
        pull = EARTH.mu / size**3 * r * (bulge - 1) + thrust / x[6]
        return [*x[3:6], *pull, -np.linalg.norm(thrust) / (2000 * G0)]

    state = climb.state(0)
    assert shape(state, EARTH.mu)[:2] == pytest.approx((9000 * km, 0.1))
    for span in pairwise(np.unique(np.r_[0, np.ravel(climb.burns), climb.duration])):
        state = solve_ivp(rates, span, state, "DOP853", args=span, rtol=1e-9).y[:, -1]
    a, e, normal = shape(state, EARTH.mu)
    assert a == pytest.approx(12_000 * km, abs=200)
    assert e < 2e-5 and np.hypot(*normal[:2]) < 2e-5
    assert state[6] == pytest.approx(climb.final_mass, abs=1e-3)


def test_the_engine_stops_exactly_at_the_edge_of_the_shadow(climb, to_equator):
    assert len(climb.eclipses) >= 2
    for entry, exit in climb.eclipses:
        assert not climb.thrust(np.linspace(entry + 0.1, exit - 0.1, 9)).any()
        for time in {entry, exit} - {0.0, climb.duration}:
            date = Epoch(climb.events[0].date.seconds + time)
            away = to_equator @ EARTH.state(date)[:3]
            away, position = away / np.linalg.norm(away), climb.state(time)[:3]
            assert position @ away > 0
            assert np.linalg.norm(np.cross(position, away)) == pytest.approx(EARTH.radius, abs=100)
            assert np.abs(np.ravel(climb.burns) - time).min() < 0.1


def test_the_indirect_method_confirms_a_flight_through_the_shadow(climb):
    assert compare(climb).agrees


def test_the_summary_says_which_effects_are_on(climb):
    assert "J2 on, shadow on, third bodies off" in str(climb)
    assert "the Earth, in the axes of its equator" in str(climb)


def test_the_bulge_turns_the_node_at_the_textbook_rate():
    a, i = 8000 * km, 40 * deg
    motion = math.sqrt(EARTH.mu / a**3)
    drift = Mission(
        Departure(Orbit(EARTH, a=a, e=0, i=i, node=0, anomaly=0), mass=100),
        Coast(3 * math.tau / motion),
        Arrival(Orbit(EARTH)),
        forces=[J2(EARTH)],
    ).solve()
    x, y, _ = shape(drift.state(drift.duration), EARTH.mu)[2]
    rate = -1.5 * BULGE * motion * (EQUATOR / a) ** 2 * math.cos(i)
    assert math.atan2(x, -y) == pytest.approx(rate * drift.duration, rel=0.01)


def test_a_slow_climb_between_circles_costs_the_difference_of_their_speeds():
    low, high = 20_000 * km, 26_000 * km
    found = Mission(
        Departure(Orbit(EARTH, a=low, e=0, i=0), mass=1000),
        LowThrust(IdealEngine(power=30 * kW), 3 * day),
        Arrival(Orbit(EARTH, a=high, e=0, i=0)),
    ).solve()
    gap = math.sqrt(EARTH.mu / low) - math.sqrt(EARTH.mu / high)
    assert found.delta_v == pytest.approx(gap, rel=0.01)


def test_a_small_raise_has_no_slivers_of_burns():
    found = Mission(
        Departure(Orbit(EARTH, a=42_164 * km, e=0, i=0), mass=1500),
        LowThrust(Thruster(thrust=0.2, isp=1600), 5 * day),
        Arrival(Orbit(EARTH, a=42_464 * km, e=0, i=0)),
    ).solve()
    assert np.diff(found.burns).min() > hour


def test_bounded_elements_end_at_their_nearest_bounds():
    target = Orbit(SUN, periapsis=(0, 0.8 * au), i=(2 * deg, 20 * deg))
    found = Mission(
        Departure(EARTH, date="2030-01-01", mass=1000),
        LowThrust(Thruster(thrust=0.4, isp=3000), 300 * day),
        Arrival(target),
    ).solve()
    a, e, normal = shape(found.state(found.duration), SUN.mu)
    assert (a * (1 - e) / au, math.acos(normal[2]) / deg) == pytest.approx((0.8, 2), rel=1e-5)


def test_a_flight_keeps_above_the_planet_unless_it_is_allowed_lower():
    """Falling behind on a low circle is cheapest by an ellipse that dips towards the ground."""

    def lowest(**options):
        a, ahead = 6900 * km, 20 * deg
        speed, period = math.sqrt(EARTH.mu / a), math.tau * math.sqrt(a**3 / EARTH.mu)
        c, s = math.cos(ahead), math.sin(ahead)
        found = Mission(
            Departure(State([a, 0, 0], [0, speed, 0], centre=EARTH), mass=100),
            LowThrust(Thruster(thrust=20, isp=2000), 1.5 * period),
            Arrival(State([-a * c, -a * s, 0], [speed * s, -speed * c, 0], centre=EARTH)),
            **options,
        ).solve()
        path = found.state(np.linspace(0, found.duration, 5000))
        return np.linalg.norm(path[:, :3], axis=1).min() - EARTH.radius

    assert lowest() < 300 * km
    assert lowest(min_altitude=300 * km) == pytest.approx(300 * km, abs=50)


def test_an_outage_about_a_planet_is_recovered_at_a_price():
    nominal = Mission(
        Departure(Orbit(EARTH, a=20_000 * km, e=0, i=0, anomaly=0), mass=1000),
        LowThrust(Thruster(thrust=10, isp=3000), day),
        Arrival(Orbit(EARTH, a=24_000 * km, e=0, i=0)),
    ).solve()
    start = sum(nominal.burns[1]) / 2
    recovered = outage.recover(nominal, start, 0.5 * hour)
    assert not recovered.thrust(start + np.linspace(1, 0.5 * hour - 1, 9)).any()
    assert recovered.propellant > nominal.propellant
    a, e, _ = shape(recovered.state(recovered.duration), EARTH.mu)
    assert a == pytest.approx(24_000 * km, abs=500) and e < 1e-4
    x, y = recovered.state(np.linspace(0, day, 500))[:, :2].T
    assert f"for {np.ptp(np.unwrap(np.arctan2(y, x))) / math.tau:.2f} turns" in str(recovered)


def test_a_weak_engine_is_told_how_much_thrust_would_do():
    with pytest.raises(SolveError, match="least thrust found to work"):
        Mission(
            Departure(Orbit(EARTH, a=20_000 * km, e=0, i=0), mass=1000),
            LowThrust(Thruster(thrust=3, isp=3000), day),
            Arrival(Orbit(EARTH, a=24_000 * km, e=0, i=0)),
        ).solve()
