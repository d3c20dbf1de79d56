"""Problems with smooth controls, against closed forms and a published optimum."""

import casadi as ca
import numpy as np
import pytest
from scipy.integrate import solve_ivp

from thrustarc.ocp import Problem

BRYSON_HO_RADIUS = 1.5252777  # The value in YAPSS's tests.


def orbit_raising(angle=False):
    problem = Problem()
    flight = problem.phase("flight", start=0, duration=3.32)
    radius = flight.state("radius", initial=1)
    radial, across = ca.vertsplit(flight.state("velocity", 2, initial=[0, 1]))
    if angle:
        steering = flight.control("angle", guess=1.5)
        heading = ca.vertcat(ca.sin(steering), ca.cos(steering))
    else:
        heading = flight.direction("heading", 2)
    gravity = ca.vertcat(across**2 / radius - 1 / radius**2, -radial * across / radius)
    flight.rates(radius=radial, velocity=gravity + 0.1405 / (1 - 0.0749 * flight.time) * heading)
    circular = ca.vertcat(0, ca.sqrt(1 / flight.final("radius")))
    problem.constrain("circular", flight.final("velocity") - circular, 0)
    problem.maximize(flight.final("radius"))
    return problem


def regulator(start=1.0, duration=2.0):
    """x' = u at the cost (x^2 + u^2) / 2, whose value is x^2 tanh(time left) / 2."""
    problem = Problem()
    phase = problem.phase("phase", start=0, duration=duration)
    x, u = phase.state("x", initial=start), phase.control("u")
    phase.rates(x=u)
    phase.integrate((x**2 + u**2) / 2)
    return problem


@pytest.fixture(scope="module")
def raised(method):
    return orbit_raising().solve(method)


def test_bryson_ho_reaches_the_published_radius(raised):
    assert raised.objective == pytest.approx(BRYSON_HO_RADIUS, abs=1e-7)


def test_bryson_ho_steering_flown_in_cartesian_axes_ends_on_that_circle(raised):
    def rates(time, state):
        position, radius = state[:2], np.hypot(*state[:2])
        axes = np.array([position, [-position[1], position[0]]]) / radius
        push = 0.1405 / (1 - 0.0749 * time) * raised["flight"].control("heading", time) @ axes
        return [*state[2:], *(push - position / radius**3)]

    end = solve_ivp(rates, (0, 3.32), [1, 0, 0, 1], "DOP853", rtol=1e-9, atol=1e-9).y[:, -1]
    assert np.hypot(*end[:2]) == pytest.approx(BRYSON_HO_RADIUS, abs=1e-6)
    assert np.hypot(*end[2:]) == pytest.approx(BRYSON_HO_RADIUS**-0.5, abs=1e-6)
    assert end[:2] @ end[2:] == pytest.approx(0, abs=1e-6)


def test_bryson_ho_meets_the_textbook_conditions(raised):
    flight, times = raised["flight"], np.linspace(0, 3.32, 50)
    primer = flight.costate("velocity", times)
    along = primer / np.linalg.norm(primer, axis=1, keepdims=True)
    np.testing.assert_allclose(flight.control("heading", times), along, atol=1e-4)
    final = 1 + primer[-1, 1] / (2 * BRYSON_HO_RADIUS**1.5)
    assert flight.costate("radius", 3.32) == pytest.approx(final, rel=1e-6)


def test_a_steering_angle_does_as_well_as_a_direction_on_as_small_a_mesh(method):
    result = orbit_raising(angle=True).solve(method)
    assert result.objective == pytest.approx(BRYSON_HO_RADIUS, abs=1e-7)
    assert len(result["flight"].mesh) < 100


def test_the_regulator_follows_riccati(method):
    result, times = regulator().solve(method), np.linspace(0, 2, 31)
    phase, costate = result["phase"], np.sinh(2 - times) / np.cosh(2)
    assert result.objective == pytest.approx(np.tanh(2) / 2, abs=1e-9)
    np.testing.assert_allclose(phase.state("x", times), np.cosh(2 - times) / np.cosh(2), atol=1e-8)
    np.testing.assert_allclose(phase.costate("x", times), costate, atol=1e-8)
    np.testing.assert_allclose(phase.control("u", times), -costate, atol=1e-8)


def test_the_regulator_has_the_slopes_of_its_value(method):
    result = regulator().solve(method)
    assert result.sensitivity("phase: initial x") == pytest.approx(np.tanh(2), abs=1e-8)
    assert result.sensitivity("phase: duration") == pytest.approx(0.5 / np.cosh(2) ** 2, abs=1e-8)


def test_a_warm_start_leads_to_the_new_optimum(method):
    result = regulator(3, 1).solve(method, warm_start=regulator().solve(method))
    assert result.objective == pytest.approx(9 * np.tanh(1) / 2, abs=1e-8)


def test_the_brachistochrone_is_a_cycloid(method):
    problem = Problem()
    slide = problem.phase("slide", start=0, duration=(0, 10))
    slide.state("position", 2, initial=0, final=[np.pi, 2])
    speed, heading = slide.state("speed", initial=0, guess=(0, 2)), slide.direction("heading", 2)
    slide.rates(position=speed * heading, speed=heading[1])
    problem.minimize(slide.end)
    result, times = problem.solve(method), np.linspace(0, np.pi, 20)
    assert result.objective == pytest.approx(np.pi, abs=1e-8)
    cycloid = np.column_stack([times - np.sin(times), 1 - np.cos(times)])
    np.testing.assert_allclose(result["slide"].state("position", times), cycloid, atol=1e-6)
