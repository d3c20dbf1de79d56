"""Bryson and Denham's problem: turn back at unit speed, with least energy, short of a wall."""

import numpy as np
import pytest

from thrustarc import SolveError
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
def test_a_near_wall_is_followed_for_a_while(as_bound):
    wall, times = 1 / 9, np.linspace(0, 1, 2001)
    result = turn_back(wall, as_bound).solve()
    path = result["turn"].state("x", times)
    left = np.maximum(1 - np.minimum(times, 1 - times) / (3 * wall), 0)
    assert result.objective == pytest.approx(4 / (9 * wall), abs=1e-6)
    np.testing.assert_allclose(path, wall * (1 - left**3), atol=1e-5)
    assert path.max() <= wall + 1e-7


def test_a_wall_further_off_is_touched_once():
    """Each half is the cubic from (0, 1) to (wall, 0)."""
    wall = 0.2
    result = turn_back(wall).solve()
    assert result.objective == pytest.approx(8 - 48 * wall + 96 * wall**2, abs=1e-6)
    assert result["turn"].state("x", 0.5) == pytest.approx(wall, abs=1e-7)


def test_a_wall_out_of_reach_changes_nothing(method):
    result = turn_back(0.3).solve(method)
    assert result.objective == pytest.approx(2, abs=1e-8)
    np.testing.assert_allclose(result["turn"].control("u", [0, 0.4, 1]), -2, atol=1e-6)


@pytest.mark.parametrize(("as_bound", "name"), [(False, "wall"), (True, "x")])
@pytest.mark.parametrize("wall", [1 / 9, 0.2])
def test_the_indirect_method_names_the_active_constraint_and_the_remedy(wall, as_bound, name):
    with pytest.raises(SolveError, match=f"'{name}' is at its limit.*direct method"):
        turn_back(wall, as_bound).solve("indirect")


def test_none_leaves_a_bound_open():
    problem = Problem()
    phase = problem.phase("Bryson-Denham", start=0, duration=1)
    phase.state("x", initial=0, final=0, bounds=(None, 1 / 9))
    speed, push = phase.state("v", initial=1, final=-1), phase.control("u", bounds=(None, None))
    phase.rates(x=speed, v=push)
    phase.integrate(push**2 / 2)
    assert problem.solve().objective == pytest.approx(4, abs=1e-4)
