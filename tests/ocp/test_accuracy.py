"""The order of the scheme, and the refinement of its mesh."""

import numpy as np
import pytest

from thrustarc.ocp import Problem
from thrustarc.ocp.model._radau import radau


@pytest.mark.parametrize("degree", [1, 2, 3, 4])
def test_radau_error_falls_at_its_order(degree):
    """On z' = i z, around one turn of the unit circle."""
    slopes = radau(degree).differentiation

    def error(intervals):
        step = 2j * np.pi / intervals
        growth = np.linalg.solve(slopes[:, 1:] - step * np.eye(degree), -slopes[:, 0])[-1]
        return abs(growth**intervals - 1)

    count = 1024 // degree**3
    assert np.log2(error(count) / error(2 * count)) == pytest.approx(2 * degree - 1, abs=0.05)


@pytest.mark.parametrize("degree", [2, 7])
def test_radau_quadrature_is_exact_up_to_twice_its_degree_less_two(degree):
    scheme, powers = radau(degree), np.arange(2 * degree)
    errors = np.abs(scheme.weights @ scheme.nodes[:, None] ** powers - 1 / (powers + 1))
    assert errors[:-1].max() < 1e-13 < errors[-1]


def spike():
    """x = atan(200 t), which does nearly all its rising near t = 0."""
    problem = Problem()
    rise = problem.phase("rise", start=-1, duration=2.3)
    rise.state("x", initial=np.arctan(-200))
    rise.rates(x=200 / (1 + (200 * rise.time) ** 2))
    problem.maximize(rise.final("x"))
    return problem


@pytest.mark.parametrize("tolerance", [1e-5, 1e-9])
def test_refinement_meets_the_tolerance_and_spends_its_intervals_on_the_spike(method, tolerance):
    rise, times = spike().solve(method, tolerance=tolerance)["rise"], np.linspace(-1, 1.3, 5001)
    widths = np.diff(rise.mesh)
    error = np.abs(rise.state("x", times) - np.arctan(200 * times)).max()
    assert error < tolerance * len(widths)
    assert abs(rise.mesh[widths.argmin()]) < 0.05
    assert widths.max() > 10 * widths.min()
