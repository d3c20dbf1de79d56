"""Two gravity assists on the way to Mercury, with thrust on every leg."""

from itertools import pairwise

import numpy as np
import pytest

from thrustarc import Arrival, Departure, Flyby, LowThrust, Mission, Thruster, compare
from thrustarc.bodies import EARTH, MERCURY, VENUS
from thrustarc.units import day, km

ENGINE = Thruster(thrust=0.5, isp=3000)
BODIES = EARTH, EARTH, VENUS, MERCURY


def to_mercury(lowest):
    return Mission(
        Departure(EARTH, date="2018-10-20", mass=2000, vinf=(0, 3 * km)),
        LowThrust(ENGINE, (400 * day, 600 * day)),
        Flyby(EARTH, min_altitude=300 * km),
        LowThrust(ENGINE, (130 * day, 230 * day)),
        Flyby(VENUS, min_altitude=lowest),
        LowThrust(ENGINE, (200 * day, 400 * day)),
        Arrival(MERCURY, vinf=(0, 2 * km)),
    )


@pytest.fixture(scope="module")
def solution():
    return to_mercury(300 * km).solve()


def excesses(solution, number):
    """Before and after a flyby, from the dense states and the ephemeris."""
    event = solution.events[number]
    velocities = solution.state([event.time - 1e-3, event.time])[:, 3:6]
    return velocities - BODIES[number].state(event.date)[3:]


def test_the_engine_burns_on_every_leg(solution):
    for first, last in pairwise(solution.events):
        assert last.mass < first.mass - 1


@pytest.mark.parametrize("leg", [0, 1, 2])
def test_each_leg_flown_from_its_planet_reaches_the_next(solution, fly, leg):
    first, last = solution.events[leg : leg + 2]
    start = BODIES[leg].state(first.date) + np.r_[0, 0, 0, first.outgoing]
    end = fly(solution, [*start, first.mass], first.time, last.time, isp=3000)
    miss = end[:6] - BODIES[leg + 1].state(last.date)
    assert np.linalg.norm(miss[:3]) < 150 * km
    assert np.linalg.norm(miss[3:] - last.incoming) < 0.05
    assert end[6] == pytest.approx(last.mass, abs=1e-3)


@pytest.mark.parametrize("number", [1, 2])
def test_flyby_keeps_the_excess_speed(solution, number):
    speeds = np.linalg.norm(excesses(solution, number), axis=1)
    assert speeds == pytest.approx([solution.events[number].excess_speed] * 2, abs=1e-3)


@pytest.mark.parametrize("number", [1, 2])
def test_a_flyby_turns_as_the_hyperbola_of_its_altitude_does(solution, number):
    (before, after), body = excesses(solution, number), BODIES[number]
    event = solution.events[number]
    eccentricity = 1 + (body.radius + event.altitude) * (before @ before) / body.mu
    assert event.turn == pytest.approx(2 * np.arcsin(1 / eccentricity), abs=1e-6)
    assert np.cos(event.turn) == pytest.approx(before @ after / (before @ before), abs=1e-6)
    assert event.altitude > 300 * km - 1


def test_a_higher_floor_is_kept_and_costs_propellant(solution):
    higher = to_mercury(1000 * km).solve(warm_start=solution)
    assert higher.events[2].altitude == pytest.approx(1000 * km, abs=10)
    assert higher.final_mass < solution.final_mass - 0.1


def test_pontryagins_conditions_hold_across_flybys(solution):
    comparison = compare(solution)
    assert comparison.agrees, comparison.verdict


def test_the_summary_gives_each_flybys_altitude_and_turn(solution):
    heading, *rows = str(solution).split("\n\n")[1].splitlines()
    assert "altitude (km)" in heading
    assert "turn (deg)" in heading
    assert rows[2].split()[:2] == ["Flyby", "Venus"]
    assert rows[2].split()[-2] == "300.0"
