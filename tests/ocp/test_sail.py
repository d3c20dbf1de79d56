"""An ideal solar sail, whose best push has a closed form."""

import casadi as ca
import numpy as np

from thrustarc.ocp import Problem


def test_a_sail_is_set_at_the_cone_angle_that_its_primer_asks_for(method):
    """McInnes, Solar Sailing, equation 4.10."""
    problem = Problem()
    flight = problem.phase("flight", start=0, duration=2)
    r, velocity = flight.state("r", initial=1), flight.state("velocity", 2, initial=[0, 1])
    cone, (radial, across) = flight.control("cone", bounds=(-1.5, 1.5)), ca.vertsplit(velocity)
    push = 0.1 / r**2 * ca.cos(cone) ** 2 * ca.vertcat(ca.cos(cone), ca.sin(cone))
    flight.rates(r=radial, velocity=ca.vertcat(across**2 - 1 / r, -radial * across) / r + push)
    problem.maximize(ca.sumsqr(flight.final("velocity")) / 2 - 1 / flight.final("r"))
    history, times = problem.solve(method)["flight"], np.linspace(0, 2, 21)
    outwards, forwards = history.costate("velocity", times).T
    best = np.arctan2(np.hypot(3 * outwards, 8**0.5 * forwards) - 3 * outwards, 4 * forwards)
    np.testing.assert_allclose(history.control("cone", times), best, atol=1e-5)
