"""Bryson and Denham's problem: turn back at unit speed, with least energy, short of a wall."""

import numpy as np
import pytest

from thrustarc.ocp import Problem


def turn_back(wall, as_bound=False):
    problem, allowed = Problem(), (-np.inf, wall)
    turn = problem.phase("turn", start=0, duration=1)
    x = turn.state("x", initial=0, final=0, bounds=allowed if as_bound else None)
    speed, push = turn.state("v", initial=1, final=-1), turn.control("u")
    turn.rates(x=speed, v=push)
    turn.integrate(push**2 / 2)
    if not as_bound:
        turn.constrain("wall", x, allowed)
    return problem


@pytest.mark.parametrize("as_bound", [False, True])
def test_a_near_wall_is_followed_for_a_while(method, as_bound):
    wall, times = 1 / 9, np.linspace(0, 1, 2001)
    result = turn_back(wall, as_bound).solve(method)
    path = result["turn"].state("x", times)
    left = np.maximum(1 - np.minimum(times, 1 - times) / (3 * wall), 0)
    assert result.objective == pytest.approx(4 / (9 * wall), abs=1e-6)
    np.testing.assert_allclose(path, wall * (1 - left**3), atol=1e-5)
    assert path.max() <= wall + 1e-7


def test_a_wall_further_off_is_touched_once(method):
    """Each half is the cubic from (0, 1) to (wall, 0)."""
    wall = 0.2
    result = turn_back(wall).solve(method)
    assert result.objective == pytest.approx(8 - 48 * wall + 96 * wall**2, abs=1e-6)
    assert result["turn"].state("x", 0.5) == pytest.approx(wall, abs=1e-7)


def test_a_wall_out_of_reach_changes_nothing(method):
    result = turn_back(0.3).solve(method)
    assert result.objective == pytest.approx(2, abs=1e-8)
    np.testing.assert_allclose(result["turn"].control("u", [0, 0.4, 1]), -2, atol=1e-6)


def test_the_costate_jumps_at_both_ends_of_the_boundary_arc():
    """Bryson and Ho, section 3.11, with the constraint adjoined directly."""
    wall, turn = 1 / 9, turn_back(1 / 9).solve("indirect")["turn"]
    times = np.array([0, 1 / 3 - 1e-7, 1 / 3 + 1e-7, 2 / 3 - 1e-7, 2 / 3 + 1e-7, 1])
    expected = 2 / (9 * wall**2) * np.array([1, 1, 0, 0, -1, -1])
    np.testing.assert_allclose(turn.costate("x", times), expected, atol=1e-6)


@pytest.mark.parametrize(("as_bound", "name"), [(False, "turn: wall"), (True, "turn: x")])
@pytest.mark.parametrize(("wall", "slope"), [(1 / 9, -36), (0.2, -48 + 192 * 0.2), (0.3, 0)])
def test_the_cost_has_its_slope_by_the_wall(method, wall, slope, as_bound, name):
    result = turn_back(wall, as_bound).solve(method)
    assert result.sensitivity(name) == pytest.approx(slope, rel=1e-4, abs=1e-6)


def test_a_wall_that_is_a_parameter_has_that_slope_too(method):
    problem = Problem()
    wall, turn = problem.parameter("wall", bounds=0.2), problem.phase("turn", start=0, duration=1)
    x, push = turn.state("x", initial=0, final=0), turn.control("u")
    turn.rates(x=turn.state("v", initial=1, final=-1), v=push)
    turn.integrate(push**2 / 2)
    turn.constrain("wall", x - wall, (None, 0))
    assert problem.solve(method).sensitivity("wall") == pytest.approx(-9.6, rel=1e-4)


@pytest.mark.parametrize(("before", "after"), [(0.15, 0.18), (0.18, 0.15), (0.3, 0.2), (0.2, 0.3)])
def test_shooting_finds_how_a_moved_wall_is_met(before, after):
    """A boundary arc below 1/6, a touch point up to 1/4, and then nothing."""
    earlier = turn_back(before).solve("indirect")
    cost = 4 / (9 * after) if after < 1 / 6 else 2 + 96 * max(0.25 - after, 0) ** 2
    assert turn_back(after).solve("indirect", warm_start=earlier).objective == pytest.approx(cost)


def move(speed=None, push=None):
    """A unit distance in unit time, from rest to rest, with least energy."""
    problem = Problem()
    phase = problem.phase("move", start=0, duration=1)
    phase.state("x", initial=0, final=1)
    v = phase.state("v", initial=0, final=0, bounds=(None, speed))
    u = phase.control("u", bounds=push and (-push, push))
    phase.rates(x=v, v=u)
    phase.integrate(u**2 / 2)
    return problem


def test_a_speed_limit_is_reached_with_no_push_left(method):
    """The speed is a parabola for a quarter of the time at each end."""
    result, times = move(speed=1.2).solve(method), np.linspace(0, 1, 201)
    left = np.maximum(1 - 4 * np.minimum(times, 1 - times), 0)
    assert result.objective == pytest.approx(7.68, abs=1e-6)
    np.testing.assert_allclose(result["move"].state("v", times), 1.2 * (1 - left**2), atol=1e-5)


def test_a_bounded_control_saturates_at_both_ends(method):
    """The push falls in a straight line over the middle 2 w, and the distance gives w."""
    result, half = move(push=5).solve(method), (3 * (1 / 4 - 1 / 5)) ** 0.5
    assert result.objective == pytest.approx(12.5 * (1 - 4 * half / 3), abs=1e-6)
    pushes = result["move"].control("u", [0.05, 0.5 - half / 2, 0.95])
    np.testing.assert_allclose(pushes, [5, 2.5, -5], atol=1e-4)


def test_a_mixed_constraint_is_followed_until_its_multiplier_vanishes(method):
    """x' = u at the cost (u - 1)^2 / 2, with u <= x: the cheapest rise is as early as allowed."""
    problem = Problem()
    phase = problem.phase("rise", start=0, duration=2)
    x, u = phase.state("x", initial=0.5), phase.control("u")
    phase.rates(x=u)
    phase.integrate((u - 1) ** 2 / 2)
    phase.constrain("growth", u - x, (None, 0))
    result, times = problem.solve(method), np.linspace(0, 2, 41)
    expected = np.minimum(0.5 * np.exp(times), 1)
    np.testing.assert_allclose(result["rise"].control("u", times), expected, atol=2e-3)
    assert result.objective == pytest.approx(np.log(2) / 2 - 5 / 16, abs=1e-7)


def test_an_engine_is_shut_while_the_speed_is_at_its_limit(method):
    problem = Problem()
    phase = problem.phase("move", start=0, duration=(0, 20))
    phase.state("x", initial=0, final=3)
    speed, pushes = phase.state("v", initial=0, final=0, bounds=(None, 1)), phase.throttle("u", 2)
    phase.rates(x=speed, v=pushes[0] - pushes[1])
    problem.minimize(phase.end)
    arcs = problem.solve(method)["move"].arcs
    np.testing.assert_allclose(arcs, [(0, 1, 1), (1, 3, 0), (3, 4, 2)], atol=1e-6)


def test_none_leaves_a_bound_open():
    problem = Problem()
    phase = problem.phase("Bryson-Denham", start=0, duration=1)
    phase.state("x", initial=0, final=0, bounds=(None, 1 / 9))
    speed, push = phase.state("v", initial=1, final=-1), phase.control("u", bounds=(None, None))
    phase.rates(x=speed, v=push)
    phase.integrate(push**2 / 2)
    assert problem.solve().objective == pytest.approx(4, abs=1e-4)
