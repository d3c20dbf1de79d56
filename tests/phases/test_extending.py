"""A user's own engine, force, constraint and objective, through the public names alone."""

import math

import casadi as ca
import numpy as np
import pytest
from scipy.integrate import simpson, solve_ivp

from thrustarc import (
    Arrival,
    Constraint,
    Departure,
    Engine,
    InputError,
    LowThrust,
    Mission,
    Requirement,
    SolarPower,
    ThirdBody,
    Thruster,
    compare,
    sensitivities,
)
from thrustarc.bodies import EARTH, JUPITER, MARS
from thrustarc.missions import benchmarks
from thrustarc.units import au, day, km

MU = 1.32712440018e20
THRUSTER = Thruster(thrust=0.5, isp=2000)
SPEED = 2000 * 9.80665
ANY_TIME = (200 * day, 500 * day)


def to_mars(engine=THRUSTER, duration=348.795 * day, vinf=0, **options):
    phases = Departure(EARTH, date="2007-04-10", mass=1000), LowThrust(engine, duration)
    return Mission(*phases, Arrival(MARS, vinf=vinf), **options)


def confirmed(mission):
    solution = mission.solve()
    comparison = compare(solution)
    assert comparison.agrees, comparison
    return solution


def distances(solution, times=None):
    times = np.linspace(0, solution.duration, 5000) if times is None else times
    return np.linalg.norm(solution.state(times)[:, :3], axis=1)


@pytest.fixture(scope="module")
def plain():
    return to_mars().solve()


class Solar(Engine):
    def modes(self, point):
        return [(0.7 * (au / point.distance) ** 2, SPEED)]


class Geared(Engine):
    def modes(self, point):
        return [(0.6 * au / point.distance, 20 * km), (0.3, 35 * km)]


def test_an_own_engine_flies_as_the_built_in_one_that_it_imitates():
    built_in = to_mars(Thruster(power=SolarPower(0.7 * SPEED / 2), isp=2000)).solve()
    own = confirmed(to_mars(Solar()))
    assert own.final_mass == pytest.approx(built_in.final_mass, abs=1e-4)
    np.testing.assert_allclose(own.burns, built_in.burns, atol=0.001 * day)


def test_an_own_engine_of_two_modes_gives_each_modes_thrust_with_its_exhaust_speed():
    solution = confirmed(to_mars(Geared()))
    times = np.linspace(0, solution.duration, 300)
    speed, thrust = solution.exhaust_speed(times), np.linalg.norm(solution.thrust(times), axis=1)
    strong, thrifty = np.isclose(speed, 20 * km), np.isclose(speed, 35 * km)
    assert strong.any()
    assert thrifty.any()
    expected = strong * 0.6 * au / distances(solution, times) + thrifty * 0.3
    np.testing.assert_allclose(thrust, expected, rtol=1e-6)


def pull_of_jupiter(solution, time, position):
    there = JUPITER.state(solution.events[0].date + time)[:3]
    towards = there - position
    return JUPITER.mu * (
        towards / np.linalg.norm(towards) ** 3 - there / np.linalg.norm(there) ** 3
    )


@pytest.fixture(scope="module")
def perturbed():
    return confirmed(to_mars(forces=[ThirdBody(JUPITER)]))


def test_a_coast_under_jupiters_pull_is_that_of_an_independent_integration(perturbed):
    def miss(strength):
        def rates(time, state):
            sun = -MU * state[:3] / np.linalg.norm(state[:3]) ** 3
            return [*state[3:], *(sun + strength * pull_of_jupiter(perturbed, time, state[:3]))]

        span = perturbed.burns[1][1], perturbed.burns[2][0]
        first, last = perturbed.state(span)[:, :6]
        end = solve_ivp(rates, span, first, "DOP853", rtol=1e-11).y[:3, -1]
        return np.linalg.norm(end - last[:3])

    assert miss(1) < 10 * km < 1000 * km < miss(0)


def test_jupiter_changes_the_final_mass_by_its_pull_along_the_primer(plain, perturbed):
    times = np.linspace(0, plain.duration, 201)
    pulls = [pull_of_jupiter(plain, time, plain.state(time)[:3]) for time in times]
    expected = simpson(np.vecdot(plain.primer(times), pulls), x=times)
    assert perturbed.final_mass - plain.final_mass == pytest.approx(expected, rel=5e-3)


def test_an_own_force_changes_the_final_mass_by_its_push_along_the_primer(plain):
    def sunlight(point):
        return 1e-4 * au**2 / point.mass * point.position / point.distance**3

    times = np.linspace(0, plain.duration, 801)
    states = plain.state(times)
    pushes = 1e-4 * au**2 / states[:, 6:] * states[:, :3] / distances(plain, times)[:, None] ** 3
    expected = simpson(np.vecdot(plain.primer(times), pushes), x=times)
    solution = confirmed(to_mars(forces=[sunlight]))
    assert solution.final_mass - plain.final_mass == pytest.approx(expected, rel=5e-3)


def no_nearer_than(distance):
    return [Constraint("distance from the Sun", lambda point: point.distance, low=distance)]


@pytest.fixture(scope="module")
def guarded():
    return to_mars(constraints=no_nearer_than(0.95 * au)).solve()


def test_a_least_distance_from_the_sun_is_touched_and_costs_mass(plain, guarded):
    assert distances(plain).min() < 0.9 * au
    assert distances(guarded).min() == pytest.approx(0.95 * au, rel=1e-6)
    assert guarded.final_mass < plain.final_mass - 1


def test_compare_confirms_a_touch_point(guarded):
    comparison = compare(guarded)
    assert comparison.agrees, comparison
    assert comparison.second_order == "minimum"
    assert distances(comparison.indirect).min() == pytest.approx(0.95 * au, rel=1e-6)


@pytest.mark.parametrize("continuation", [False, True])
def test_shooting_finds_a_touch_point_by_itself(guarded, continuation):
    mission = to_mars(constraints=no_nearer_than(0.95 * au))
    solution = mission.solve("indirect", continuation=continuation)
    assert solution.final_mass == pytest.approx(guarded.final_mass, abs=1e-3)


def test_a_constraints_sensitivity_is_the_slope_by_its_bound(guarded):
    moved = [to_mars(constraints=no_nearer_than(each * au)) for each in (0.949, 0.951)]
    low, high = (each.solve("indirect", warm_start=guarded) for each in moved)
    slope = (high.final_mass - low.final_mass) / (0.002 * au)
    for solution in guarded, compare(guarded).indirect:
        assert sensitivities(solution)["distance from the Sun"] == pytest.approx(slope, rel=1e-3)


def test_a_constraint_that_is_never_reached_changes_nothing(plain):
    solution = confirmed(to_mars(constraints=no_nearer_than(0.8 * au)))
    assert solution.final_mass == pytest.approx(plain.final_mass, abs=1e-4)


def test_with_a_price_on_time_the_flight_lasts_until_a_day_saves_just_that():
    def worth(totals):
        return totals.final_mass - 1.0 * totals.duration / day

    solution = confirmed(to_mars(duration=ANY_TIME, objective=worth))
    fixed = to_mars(duration=solution.duration).solve()
    assert fixed.final_mass == pytest.approx(solution.final_mass, abs=1e-3)
    assert sensitivities(fixed)["duration"] * day == pytest.approx(1, rel=1e-4)


def test_braking_that_costs_more_than_the_engine_is_not_used(plain):
    def delivered(totals):
        return totals.final_mass * ca.exp(-totals.arrival_speed / (3 * km))

    solution = confirmed(to_mars(vinf=(0, 5 * km), objective=delivered))
    assert solution.events[-1].excess_speed < 0.01
    assert solution.final_mass == pytest.approx(plain.final_mass, abs=1e-3)


def test_the_quickest_flight_on_a_tank_is_the_one_whose_least_propellant_is_that_tank(plain):
    tank = Requirement("tank", lambda totals: totals.propellant, high=plain.propellant)
    solution = confirmed(to_mars(duration=ANY_TIME, objective="time", constraints=[tank]))
    assert solution.duration == pytest.approx(plain.duration, abs=1e-3 * day)
    np.testing.assert_allclose(solution.burns, plain.burns, atol=0.02 * day)


class Unfinished(Engine):
    pass


class Unlisted(Engine):
    def modes(self, point):
        return 0.5, SPEED


SLIPS = {
    "Unfinished must define modes": lambda: to_mars(Unfinished()),
    r"list of \(thrust, exhaust speed\)": lambda: to_mars(Unlisted()),
    "a force gives NaN.*no `math`": lambda: to_mars(forces=[lambda p: [math.sqrt(p.mass), 0, 0]]),
    "a force failed.*`if`": lambda: to_mars(forces=[lambda p: [1 if p.mass > 1 else 0, 0, 0]]),
    "3 components, not 2": lambda: to_mars(forces=[lambda point: [0, 0]]),
    "3 components, not None": lambda: to_mars(forces=[lambda point: None]),
    "such as ThirdBody": lambda: to_mars(forces=[JUPITER]),
    "centre of Mars": lambda: to_mars(forces=[ThirdBody(MARS)]),
    "needs a date": lambda: benchmarks.earth_mars().replace(forces=[ThirdBody(JUPITER)]),
    "a Body whose mu is known": lambda: ThirdBody("Jupiter"),
    "give low=, high= or both": lambda: Constraint("sun", lambda point: point.distance),
    "a name and then a function": lambda: Requirement(lambda totals: totals.power, "power", low=1),
    "'where' must give one value": lambda: to_mars(
        constraints=[Constraint("where", lambda point: point.position, low=au)]
    ),
    "no attribute 'mass'": lambda: to_mars(objective=lambda totals: totals.mass),
    "a duration or a date that is a range": lambda: to_mars(objective="time"),
}


@pytest.mark.parametrize("message", SLIPS)
def test_a_slip_in_an_extension_is_named(message):
    with pytest.raises(InputError, match=message):
        SLIPS[message]().solve()


def test_a_bound_in_au_is_taken_for_a_slip_of_units():
    with pytest.raises(InputError, match="SI"):
        to_mars(constraints=no_nearer_than(0.95)).solve(time_limit=5)
