"""Throttles that are partly open: Goddard's rocket, and problems with closed forms."""

import casadi as ca
import numpy as np
import pytest
from scipy.integrate import solve_ivp

from thrustarc.ocp import Problem

HEIGHT = 18550.8718638  # The value in YAPSS's tests, in feet.
THRUST, GRAVITY, DRAG = 193.044, 32.174, 5.49153484923381e-5
EXHAUST, SCALE_HEIGHT = 1580.942527987656, 23800


def goddard(foot=1.0, second=1.0, slug=1.0, bounded=True, plain=False, top_speed=15000):
    problem, speed, force = Problem(), foot / second, slug * foot / second**2
    climb = problem.phase("climb", start=0, duration=(20 * second, 100 * second))
    h = climb.state("h", initial=0, bounds=(0, 30000 * foot) if bounded else None)
    v = climb.state("v", initial=0, bounds=(0, top_speed * speed) if bounded else None)
    m = climb.state("m", initial=3 * slug, final=slug, bounds=(slug, 3 * slug) if bounded else None)
    most = THRUST * force
    thrust = climb.control("u", bounds=(0, most)) if plain else most * climb.throttle("u")
    drag = DRAG * force * (v / speed) ** 2 * ca.exp(-h / foot / SCALE_HEIGHT)
    climb.rates(h=v, v=(thrust - drag) / m - GRAVITY * speed / second, m=-thrust / EXHAUST / speed)
    problem.maximize(climb.final("h"))
    return problem


@pytest.fixture(scope="module")
def climb(method):
    return goddard().solve(method)


def test_goddards_rocket_burns_fully_then_partly_then_coasts(climb):
    assert climb.objective == pytest.approx(HEIGHT, abs=1e-3)
    assert [mode for *_, mode in climb["climb"].arcs] == [1, -1, 0]


def test_goddards_singular_arc_lies_on_the_known_surface(climb):
    """There the weight is the drag times 1 + v / c (Tsien and Evans, 1951)."""
    times = np.linspace(*climb["climb"].arcs[1][:2], 50)
    h, v, m = (climb["climb"].state(name, times) for name in "hvm")
    drag = DRAG * v**2 * np.exp(-h / SCALE_HEIGHT)
    np.testing.assert_allclose(m * GRAVITY, drag * (1 + v / EXHAUST), rtol=1e-4)
    assert (np.diff(climb["climb"].control("u", times[:-1])) < 0).all()


@pytest.mark.parametrize("tolerance", [1e-2, 1e-4])
def test_a_loose_tolerance_gives_no_height_that_cannot_be_flown(tolerance):
    result = goddard().solve(tolerance=tolerance)

    def rates(time, state):
        (h, v, m), thrust = state, THRUST * result["climb"].control("u", time)
        drag = DRAG * v**2 * np.exp(-h / SCALE_HEIGHT)
        return v, (thrust - drag) / m - GRAVITY, -thrust / EXHAUST

    state = [0, 0, 3]
    for start, end, _ in result["climb"].arcs:
        state = solve_ivp(rates, (start, end - 1e-9), state, rtol=1e-9, atol=1e-9).y[:, -1]
    assert state[0] == pytest.approx(result.objective, abs=0.02)
    assert result.objective == pytest.approx(HEIGHT, abs=0.02)


@pytest.mark.parametrize("units", [(0.3048, 1, 14.59), (304.8, 1e3, 1e4), (1e-5, 0.03, 0.3)])
@pytest.mark.parametrize("bounded", [True, False])
def test_goddards_rocket_has_three_arcs_in_any_units(units, bounded):
    result = goddard(*units, bounded=bounded).solve()
    assert result.objective / units[0] == pytest.approx(HEIGHT, abs=1e-3)
    assert len(result["climb"].arcs) == 3


def test_a_plain_control_that_enters_linearly_is_solved_as_a_throttle(method):
    result = goddard(plain=True).solve(method)
    assert result.objective == pytest.approx(HEIGHT, abs=1e-3)
    np.testing.assert_allclose(result["climb"].control("u", [5, 30]), [THRUST, 0])


def test_at_a_speed_limit_the_thrust_just_balances_drag_and_weight(method):
    climb = goddard(top_speed=700).solve(method)["climb"]
    times = np.linspace(*climb.arcs[1][:2], 20)[1:-1]
    h, m = climb.state("h", times), climb.state("m", times)
    needed = DRAG * 700**2 * np.exp(-h / SCALE_HEIGHT) + m * GRAVITY
    np.testing.assert_allclose(THRUST * climb.control("u", times), needed, rtol=1e-3)


@pytest.mark.parametrize("opposed", [False, True])
def test_a_singular_arc_may_last_to_the_end(method, opposed):
    """With the cost x^2 + v^2, the push on a singular arc equals x."""
    problem = Problem()
    phase = problem.phase("phase", start=0, duration=5)
    x, v = phase.state("x", initial=0), phase.state("v", initial=1)
    u = phase.throttle("u", 2) if opposed else phase.control("u", bounds=(-1, 1))
    phase.rates(x=v, v=u[0] - u[1] if opposed else u)
    phase.integrate(x**2 + v**2)
    history, times = problem.solve(method)["phase"], np.linspace(1.5, 5, 20)
    pushes = history.control("u", times) @ [1, -1] if opposed else history.control("u", times)
    assert len(history.arcs) == 2
    np.testing.assert_allclose(pushes, history.state("x", times), atol=1e-3)


def test_the_catalyst_is_mixed_in_its_known_proportion(method):
    """Jackson's (1968) junctions and singular control."""
    problem = Problem()
    tube = problem.phase("tube", start=0, duration=1)
    a, b, u = tube.state("a", initial=1), tube.state("b", initial=0), tube.throttle("u")
    tube.rates(a=u * (10 * b - a), b=u * (a - 10 * b) - (1 - u) * b)
    problem.maximize(1 - tube.final("a") - tube.final("b"))
    history = problem.solve(method)["tube"]
    np.testing.assert_allclose(history.arcs[1], (0.136299, 0.725230, -1), atol=2e-6)
    assert history.control("u", 0.4) == pytest.approx(0.227142, abs=1e-5)
