"""On/off controls, whose switch times are known in closed form."""

import numpy as np
import pytest

from thrustarc import Infeasible
from thrustarc.ocp import Problem

BURN = (3 - 5**0.5) / 2
"""Each of the two burns that move a unit mass by 1 in the time 3: BURN (3 - BURN) = 1."""


def shift(duration):
    problem = Problem()
    move = problem.phase("move", start=0, duration=duration)
    move.state("x", initial=0, final=1)
    return problem, move, move.state("v", initial=0, final=0)


def least_fuel(duration=3):
    problem, move, speed = shift(duration)
    throttle = move.throttle("throttle")
    move.rates(x=speed, v=throttle * move.direction("sense", 1))
    move.integrate(throttle)
    return problem


@pytest.fixture(scope="module")
def thrifty(method):
    return least_fuel().solve(method)


def test_the_quickest_move_switches_half_way(method):
    problem, move, speed = shift((0, 10))
    pushes = move.throttle("pushes", 2)
    move.rates(x=speed, v=pushes[0] - pushes[1])
    problem.minimize(move.end)
    history, times = problem.solve(method)["move"], np.linspace(0, 2, 9)
    np.testing.assert_allclose(history.arcs, [(0, 1, 1), (1, 2, 2)], atol=1e-9)
    np.testing.assert_allclose(history.control("pushes", [0.5, 1.5]), np.eye(2))
    np.testing.assert_allclose(history.costate("x", times), -1, atol=1e-7)
    np.testing.assert_allclose(history.costate("v", times), times - 1, atol=1e-7)


def test_least_fuel_is_bang_off_bang_with_exact_switches(thrifty):
    arcs = [(0, BURN, 1), (BURN, 3 - BURN, 0), (3 - BURN, 3, 1)]
    np.testing.assert_allclose(thrifty["move"].arcs, arcs, atol=1e-9)
    np.testing.assert_allclose(thrifty["move"].control("sense", [0.1, 2.9]), [1, -1])
    assert thrifty.objective == pytest.approx(2 * BURN, abs=1e-9)


def test_the_speed_costate_is_a_line_of_unit_size_at_the_switches(thrifty):
    times = np.linspace(0, 3, 25)
    line = (times - 1.5) / (1.5 - BURN)
    np.testing.assert_allclose(thrifty["move"].costate("v", times), line, atol=1e-7)
    switching = (np.abs(line) - 1) / line.max()
    np.testing.assert_allclose(thrifty["move"].switching(times), switching, atol=1e-7)


def test_the_slopes_of_least_fuel_are_those_of_its_closed_form(thrifty):
    """Over the distance d in the time T it is T - sqrt(T^2 - 4 d)."""
    assert thrifty.sensitivity("move: final x") == pytest.approx(2 / 5**0.5, abs=1e-7)
    assert thrifty.sensitivity("move: duration") == pytest.approx(1 - 3 / 5**0.5, abs=1e-7)


@pytest.mark.parametrize("duration", [2.0002, 40], ids=["short coast", "short burns"])
def test_an_arc_shorter_than_a_first_interval_is_found(method, duration):
    burn = (duration - (duration**2 - 4) ** 0.5) / 2
    arcs = [(0, burn, 1), (burn, duration - burn, 0), (duration - burn, duration, 1)]
    np.testing.assert_allclose(least_fuel(duration).solve(method)["move"].arcs, arcs, atol=1e-7)


def test_a_lander_falls_and_then_brakes_to_the_ground(method):
    problem = Problem()
    descent = problem.phase("descent", start=0, duration=(0, 10))
    descent.state("height", initial=10, final=0)
    speed, throttle = descent.state("speed", initial=-2, final=0), descent.throttle("throttle")
    descent.rates(height=speed, speed=3 * throttle - 1.5)
    descent.integrate(3 * throttle)
    fastest = 17**0.5  # (v^2 - 4) / 3 of falling and v^2 / 3 of braking make up the height.
    ignition, landing = (fastest - 2) / 1.5, (2 * fastest - 2) / 1.5
    arcs = problem.solve(method)["descent"].arcs
    np.testing.assert_allclose(arcs, [(0, ignition, 0), (ignition, landing, 1)], atol=1e-8)


def test_a_move_quicker_than_the_quickest_is_infeasible(method):
    with pytest.raises(Infeasible, match=r"x. is off by"):
        least_fuel(1).solve(method)
