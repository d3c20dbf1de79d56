"""The units in which a problem is written do not change its answer."""

import casadi as ca
import numpy as np
import pytest

from thrustarc.ocp import Problem

UNITS = pytest.mark.parametrize(("length", "time"), [(1.496e11, 5.02e6), (1e-9, 1e-6), (1e-6, 1)])


@UNITS
def test_bryson_ho_has_its_published_radius_in_any_units(method, length, time):
    problem, mu = Problem(), length**3 / time**2
    flight = problem.phase("flight", start=0, duration=3.32 * time)
    radius = flight.state("radius", initial=length)
    radial, across = ca.vertsplit(flight.state("velocity", 2, initial=[0, length / time]))
    push = 0.1405 * length / time**2 / (1 - 0.0749 * flight.time / time)
    gravity = ca.vertcat(across**2 / radius - mu / radius**2, -radial * across / radius)
    flight.rates(radius=radial, velocity=gravity + push * flight.direction("heading", 2))
    circular = ca.vertcat(0, ca.sqrt(mu / flight.final("radius")))
    problem.constrain("circular", flight.final("velocity") - circular, 0)
    problem.maximize(flight.final("radius"))
    assert problem.solve(method).objective / length == pytest.approx(1.5252777, abs=1e-7)


@UNITS
def test_switches_are_exact_though_nothing_tells_the_scale_of_the_speed(method, length, time):
    problem = Problem()
    move = problem.phase("move", start=0, duration=3 * time)
    move.state("x", initial=0, final=length)
    speed, pushes = move.state("v", initial=0, final=0), move.throttle("pushes", 2)
    move.rates(x=speed, v=(pushes[0] - pushes[1]) * length / time**2)
    move.integrate(pushes[0] + pushes[1])
    ends = [end / time for _, end, _ in problem.solve(method)["move"].arcs]
    np.testing.assert_allclose(ends, [(3 - 5**0.5) / 2, (3 + 5**0.5) / 2, 3], atol=1e-8)


@UNITS
def test_a_control_needs_no_scale(method, length, time):
    problem, speed = Problem(), length / time
    turn = problem.phase("turn", start=0, duration=time)
    turn.state("x", initial=0, final=0, bounds=(-length, length))
    push = turn.control("u")
    turn.rates(x=turn.state("v", initial=speed, final=-speed), v=push)
    turn.integrate(push**2 / 2)
    assert problem.solve(method).objective * time / speed**2 == pytest.approx(2)
