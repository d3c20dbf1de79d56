"""Guesses given as functions, the time limit, and the check of a result."""

import casadi as ca
import numpy as np
import pytest
from scipy.integrate import solve_ivp

from thrustarc import InputError, OutOfTime
from thrustarc.ocp import Problem


def round_the_pond(guess):
    """The shortest way past a unit circle is two tangents and a sixth of it, on either side."""
    problem = Problem()
    walk = problem.phase("walk", start=0, guess=5)
    place = walk.state("place", 2, initial=[-2, 0], final=[2, 0], guess=guess)
    walk.rates(place=walk.direction("heading", 2, guess=[1, 0]))
    walk.constrain("pond", ca.sumsqr(place), (1, None))
    problem.minimize(walk.end)
    return problem


@pytest.mark.parametrize("side", [1, -1])
def test_a_guess_given_as_a_function_chooses_the_side(side):
    result = round_the_pond(lambda x: [4 * x - 2, side * 1.5 * np.sin(np.pi * x)]).solve()
    assert result.objective == pytest.approx(2 * 3**0.5 + np.pi / 3, abs=1e-6)
    assert result["walk"].state("place", result.objective / 2)[1] == pytest.approx(side, abs=1e-6)


@pytest.mark.parametrize(
    ("guess", "message"),
    [(lambda x: [x, x, x], "guess of place: expected 2"), (lambda x: [np.inf, x], "not finite")],
)
def test_a_function_that_gives_no_state_is_refused(guess, message):
    with pytest.raises(InputError, match=message):
        round_the_pond(guess)


def test_a_controls_guess_chooses_among_its_optima():
    problem = Problem()
    phase = problem.phase("phase", start=0, duration=1)
    phase.state("x", initial=0)
    u = phase.control("u", guess=lambda x: x - 3)
    phase.rates(x=u)
    phase.integrate((u**2 - 4) ** 2)
    assert problem.solve()["phase"].state("x", 1) == pytest.approx(-2)


def spiral(turns):
    """A Cartesian climb between circles, with position and velocity in one vector, in SI."""
    mu, low, high, problem = 3.986e14, 7e6, 7.5e6, Problem()

    def circle(x):
        radius, angle = low + (high - low) * x, 2 * np.pi * turns * x
        outwards = np.array([np.cos(angle), np.sin(angle)])
        return [*radius * outwards, *(mu / radius) ** 0.5 * outwards[::-1] * [-1, 1]]

    duration = turns * 2 * np.pi * (((low + high) / 2) ** 3 / mu) ** 0.5
    climb = problem.phase("climb", start=0, duration=duration)
    state = climb.state("state", 4, initial=circle(0), final=circle(1), guess=circle)
    push = climb.control("push", 2)
    climb.rates(state=ca.vertcat(state[2:], push - mu * state[:2] / ca.norm_2(state[:2]) ** 3))
    climb.integrate(ca.sumsqr(push))
    return problem, ((mu / low) ** 0.5 - (mu / high) ** 0.5) ** 2 / duration


def test_the_first_mesh_follows_a_guess_of_many_turns():
    """A slow spiral needs the difference of the circular speeds, spread evenly."""
    problem, least = spiral(12)
    assert problem.solve().objective == pytest.approx(least, rel=0.02)


def test_a_solve_stops_at_its_time_limit():
    with pytest.raises(OutOfTime, match=r"time limit of 0\.001 s"):
        spiral(12)[0].solve(time_limit=1e-3)


@pytest.mark.parametrize("limit", [0, -1, "soon"])
def test_a_time_limit_must_be_a_positive_number(limit):
    with pytest.raises(InputError, match="time_limit"):
        round_the_pond(None).solve(time_limit=limit)


def test_at_a_loose_tolerance_a_result_still_keeps_its_equations_and_its_bounds():
    problem = Problem()
    phase = problem.phase("phase", start=0, duration=10)
    x, y = phase.state("x", initial=0, bounds=(-0.25, None)), phase.state("y", initial=1)
    u = phase.control("u", bounds=(-1, 1))
    phase.rates(x=(1 - y**2) * x - y + u, y=x)
    phase.integrate(x**2 + y**2 + u**2)
    result = problem.solve(tolerance=0.1)

    def rates(time, state):
        (x, y, _), u = state, result["phase"].control("u", time)
        return (1 - y**2) * x - y + u, x, x**2 + y**2 + u**2

    flown = solve_ivp(rates, (0, 10), [0, 1, 0], rtol=1e-9, atol=1e-10).y
    assert flown[0].min() > -0.25 - 1e-5
    assert flown[2, -1] == pytest.approx(result.objective, abs=1e-5)
