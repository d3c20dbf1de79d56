"""Where elements, directions or burns degenerate. Each case is solved by both methods."""

from functools import cache

import numpy as np
import pytest

from thrustarc import Arrival, Departure, LowThrust, Mission, Stage, State, Thruster, compare
from thrustarc.bodies import EARTH, MARS
from thrustarc.units import au, day, deg, hour, km

MU, EXHAUST = 1.32712440018e20, 3000 * 9.80665
SPEED = np.sqrt(MU / au)
PERIOD = 2 * np.pi * au / SPEED
HOHMANN_TIME = PERIOD / 2 * 1.25**1.5
HOHMANN_BURNS = SPEED * (np.sqrt(1.2) - 1), SPEED / np.sqrt(1.5) * (1 - np.sqrt(0.8))
ENGINE = Thruster(thrust=0.5, isp=3000)


def circle(radius, angle, tilt=0.0):
    x, y = np.array([1, 0, 0]), np.array([0, np.cos(tilt), np.sin(tilt)])
    out, along = x * np.cos(angle) + y * np.sin(angle), y * np.cos(angle) - x * np.sin(angle)
    return State(radius * out, np.sqrt(MU / radius) * along)


def rendezvous(start, duration, end, engine=ENGINE):
    return Mission(Departure(start, mass=1000), LowThrust(engine, duration), Arrival(end))


def to_mars(date, duration, reach=0, **launch):
    departure = Departure(EARTH, date=date, mass=1000, **launch)
    return Mission(departure, LowThrust(ENGINE, duration), Arrival(MARS, vinf=reach))


START, OPPOSITE = circle(au, 0), circle(1.5 * au, np.pi)
MISSIONS = {
    "half a turn": rendezvous(START, HOHMANN_TIME, OPPOSITE),
    "polar": rendezvous(circle(au, 0, 90 * deg), HOHMANN_TIME, circle(1.5 * au, np.pi, 90 * deg)),
    "whole turn": rendezvous(START, 1.05 * PERIOD, START),
    "no thrust, 90": rendezvous(START, PERIOD / 4, circle(au, np.pi / 2)),
    "no thrust, 360": rendezvous(START, PERIOD, START),
    "no thrust, launched": to_mars("2020-07-30", 203 * day, None, vinf=(0, 5 * km)),
    "no excess": to_mars("2020-06-01", 350 * day, vinf=0),
    "dear excess": to_mars("2020-06-01", 350 * day, vinf=(0, 3 * km), stage=Stage(isp=300)),
    "hohmann": rendezvous(START, HOHMANN_TIME, OPPOSITE, Thruster(thrust=200, isp=3000)),
    "trim": rendezvous(State([au, 0, 0], [0, SPEED - 5, 0]), PERIOD / 4, circle(au, np.pi / 2)),
    "hop": rendezvous(START, 6 * hour, circle(au + 5 * km, 2 * np.pi * 6 * hour / PERIOD)),
}


@pytest.fixture(scope="module", params=["direct", "indirect"])
def solved(request):
    return lambda name: solution_of(name, request.param)


@cache
def solution_of(name, method):
    return MISSIONS[name].solve(method)


def delta_v(solution):
    return EXHAUST * np.log(1000 / solution.final_mass)


@pytest.mark.parametrize("name", MISSIONS)
def test_the_two_methods_agree(name):
    comparison = compare(solution_of(name, "direct"))
    assert comparison.agrees, comparison.verdict
    assert comparison.mass_gap < 1e-3


def test_half_a_turn_between_circles_stays_in_their_plane_and_costs_more_than_hohmanns(solved):
    solution = solved("half a turn")
    assert np.abs(solution.state(np.linspace(0, HOHMANN_TIME, 100))[:, 2]).max() < 1 * km
    assert delta_v(solution) > sum(HOHMANN_BURNS)


def test_a_transfer_costs_the_same_over_the_poles(solved):
    assert solved("polar").final_mass == pytest.approx(solved("half a turn").final_mass, abs=1e-3)


def test_a_whole_turn_back_to_the_start_costs_about_what_a_phasing_orbit_does(solved):
    solution = solved("whole turn")
    assert solution.angles["phase 2 (LowThrust)"] == pytest.approx(2 * np.pi)
    impulses = 2 * SPEED * (np.sqrt(2 - 1.05 ** (-2 / 3)) - 1)
    assert delta_v(solution) == pytest.approx(impulses, rel=0.01)


@pytest.mark.parametrize("name", [name for name in MISSIONS if name.startswith("no thrust")])
def test_a_flight_that_needs_no_thrust_burns_nothing(solved, name):
    assert solved(name).burns == []
    assert solved(name).final_mass == pytest.approx(1000, abs=1e-6)


def test_an_excess_speed_that_costs_more_than_it_saves_is_left_at_zero(solved):
    assert solved("dear excess").events[0].excess_speed == pytest.approx(0, abs=0.01)
    assert solved("dear excess").final_mass == pytest.approx(
        solved("no excess").final_mass, abs=1e-3
    )


def test_a_strong_engine_flies_hohmanns_transfer_in_two_burns_of_hours(solved):
    masses = 1000 * np.exp(-np.cumsum([0, *HOHMANN_BURNS]) / EXHAUST)
    lengths = np.diff(solved("hohmann").burns).ravel()
    assert lengths == pytest.approx(-np.diff(masses) * EXHAUST / 200, rel=0.01)
    assert solved("hohmann").final_mass == pytest.approx(masses[-1], abs=0.01)


def test_five_metres_a_second_are_made_up_by_a_burn_of_three_hours(solved):
    assert solved("trim").burns[0] == pytest.approx((0, 5 * 1000 / 0.5), abs=30)
    assert delta_v(solved("trim")) == pytest.approx(5, abs=0.01)


def test_a_hop_of_six_hours_is_a_push_and_a_brake_as_in_free_space(solved):
    time, acceleration = 6 * hour, 0.5 / 1000
    burn = (time - np.sqrt(time**2 - 4 * 5 * km / acceleration)) / 2
    assert np.ravel(solved("hop").burns) == pytest.approx([0, burn, time - burn, time], abs=1)


def test_an_intercept_costs_the_same_whichever_way_the_target_moves():
    masses = [
        Mission(
            Departure(START, mass=1000),
            LowThrust(ENGINE, 255 * day),
            Arrival(State([-1.5 * au, 0, 0], [0, sign * 23 * km, 7 * km]), vinf=None),
        )
        .solve()
        .final_mass
        for sign in (-1, 1)
    ]
    assert masses[0] == pytest.approx(masses[1], abs=1e-3)
