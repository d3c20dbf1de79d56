"""Several phases, free times, parameters and jumps."""

import numpy as np
import pytest
from scipy.optimize import brentq

from thrustarc.ocp import Problem


def test_the_quickest_way_across_a_shore_obeys_snell(method):
    problem = Problem()
    sand, sea = problem.phase("sand", start=0), problem.phase("sea")
    sand.state("place", 2, initial=[0, -1])
    sea.state("place", 2, final=[2, 1])
    sand.rates(place=2 * sand.direction("heading", 2))
    sea.rates(place=sea.direction("heading", 2))
    problem.link(sand, sea)
    problem.constrain("shore", sand.final("place")[1], 0)
    problem.minimize(sea.end)
    result = problem.solve(method)

    entry = brentq(lambda x: x / np.hypot(x, 1) / 2 - (2 - x) / np.hypot(2 - x, 1), 0, 2)
    running, swimming = np.hypot(entry, 1) / 2, np.hypot(2 - entry, 1)
    assert list(result) == ["sand", "sea"]
    assert result.objective == pytest.approx(running + swimming, abs=1e-8)
    assert result["sand"].mesh[-1] == pytest.approx(running, abs=1e-7)
    np.testing.assert_allclose(result["sea"].state("place", running), [entry, 0], atol=1e-7)
    # The costate along the shore is continuous; that across it jumps by the shore's multiplier.
    before, after = (result[name].costate("place", running) for name in result)
    np.testing.assert_allclose(before, -np.array([entry, 1]) / (4 * running), atol=1e-7)
    np.testing.assert_allclose(after, -np.array([2 - entry, 1]) / swimming, atol=1e-7)
    assert result.sensitivity("shore") == pytest.approx(after[1] - before[1], abs=1e-7)


@pytest.fixture(scope="module")
def thrown(method):
    problem = Problem()
    speed, gravity = problem.parameter("speed", bounds=(2, 10)), problem.parameter("g", bounds=9.81)
    aim = problem.direction("aim", 2, guess=[1, 2])
    flight = problem.phase("flight", start=0, duration=(0.1, 5))
    flight.state("place", 2, initial=0)
    flight.rates(place=flight.state("velocity", 2), velocity=[0, -gravity])
    problem.constrain("throw", flight.initial("velocity") - speed * aim, 0)
    problem.constrain("ground", flight.final("place")[1], 0)
    problem.maximize(flight.final("place")[0])
    return problem.solve(method)


def test_the_longest_throw_is_the_hardest_at_45_degrees(thrown):
    assert thrown.objective == pytest.approx(100 / 9.81)
    assert thrown.parameter("speed") == pytest.approx(10)
    np.testing.assert_allclose(thrown.parameter("aim"), 0.5**0.5, atol=1e-7)
    assert thrown["flight"].mesh[-1] == pytest.approx(200**0.5 / 9.81)


def test_a_throw_has_the_slopes_of_speed_squared_over_gravity(thrown):
    assert thrown.sensitivity("speed") == pytest.approx(20 / 9.81)
    assert thrown.sensitivity("g") == pytest.approx(-100 / 9.81**2)
    assert thrown.sensitivity("ground") == pytest.approx(-1)
    assert thrown.sensitivity("flight: duration") == pytest.approx(0, abs=1e-7)


def test_a_free_parameter_in_the_equations_takes_its_share_of_the_work(method):
    """Cover 1 in the time 2 by u + drift, at the cost of u^2 and of 3 drift^2 once."""
    problem = Problem()
    drift = problem.parameter("drift")
    move = problem.phase("move", start=0, duration=2)
    move.state("x", initial=0, final=1)
    push = move.control("u")
    move.rates(x=push + drift)
    move.integrate(push**2)
    problem.minimize(3 * drift**2)
    result = problem.solve(method)
    assert result.parameter("drift") == pytest.approx(0.2)
    assert result["move"].control("u", 1) == pytest.approx(0.3)
    assert result.objective == pytest.approx(0.3)


def test_a_rocket_stages_when_its_first_tank_is_empty(method):
    problem = Problem()
    first, second = problem.phase("first", start=0), problem.phase("second")
    first.state("speed", initial=0)
    second.state("speed")
    for stage, masses, flow in (first, (10, 4), 2), (second, (3, 1), 0.5):
        mass = stage.state("mass", final=masses[1], guess=masses)
        stage.rates(speed=3 * flow / mass, mass=-flow)
    problem.constrain("lift-off", first.initial("mass"), 10)
    problem.constrain("time", second.start - first.end, 0)
    problem.constrain("speed", second.initial("speed") - first.final("speed"), 0)
    problem.constrain("dropped", first.final("mass") - second.initial("mass"), 1)
    problem.maximize(second.final("speed"))
    result = problem.solve(method)
    assert result.objective == pytest.approx(3 * np.log(10 / 4) + 3 * np.log(3))
    assert result["second"].mesh[[0, -1]] == pytest.approx([3, 7])
    assert result.sensitivity("dropped") == pytest.approx(-3 / 3)
