"""Minima and saddles, by Jacobi's conjugate points."""

import casadi as ca
import numpy as np
import pytest

from thrustarc import ModelWarning
from thrustarc.ocp import Problem


def oscillator(duration, stiffening=0.0):
    """x = 0 is an extremal of u^2 - x^2, with a conjugate point at pi."""
    problem = Problem()
    phase = problem.phase("phase", start=0, duration=duration)
    x, u = phase.state("x", initial=0, final=0), phase.control("u")
    phase.rates(x=u)
    phase.integrate(u**2 - x**2 + stiffening * x**4)
    return problem


def test_an_extremal_is_a_minimum_short_of_its_conjugate_point(method):
    assert oscillator(3.13).solve(method).second_order == "minimum"


def test_an_extremal_is_a_saddle_beyond_its_conjugate_point(method):
    with pytest.warns(ModelWarning, match="saddle"):
        assert oscillator(3.15).solve(method).second_order == "saddle"


def test_at_the_conjugate_point_the_test_cannot_tell(method):
    assert oscillator(np.pi).solve(method).second_order == "undecided"


def test_a_saddle_is_left_for_the_minimum_beside_it(method):
    result = oscillator(4, stiffening=1).solve(method)
    assert result.objective < -0.05
    assert result.second_order == "minimum"


def test_past_the_antipode_a_detour_is_shorter_than_the_equator():
    problem = Problem()
    walk = problem.phase("walk", start=0, duration=1)
    latitude, turn = walk.state("latitude", initial=0, final=0), walk.control("turn", 2)
    walk.state("longitude", initial=0, final=3.3)
    walk.rates(latitude=turn[0], longitude=turn[1] / ca.cos(latitude))
    walk.integrate(ca.sumsqr(turn))
    # Otherwise it would run over the pole, where the longitude is undefined.
    walk.constrain("clear of the pole", latitude, (-1, 1))
    assert problem.solve().objective < 3.3**2 - 0.05
