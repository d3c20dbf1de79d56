"""A problem that makes no sense is refused, with the reason."""

import casadi as ca
import numpy as np
import pytest

from thrustarc import InputError, ModelWarning
from thrustarc.ocp import Problem


@pytest.fixture
def sound():
    """A problem that can be solved as it stands, its phase, and its state."""
    problem = Problem()
    phase = problem.phase("move", start=0, duration=1)
    x = phase.state("x", initial=1)
    phase.rates(x=-x)
    return problem, phase, x


SLIPS = {
    "a phase named 'move' already": lambda problem, phase, x: problem.phase("move"),
    "cannot be negative": lambda problem, phase, x: problem.phase("back", duration=-1),
    "every phase needs a state": lambda problem, phase, x: problem.phase("empty"),
    "a parameter named 'p' already": lambda problem, *_: [problem.parameter("p") for _ in "ab"],
    "something named 'x' already": lambda problem, phase, x: phase.control("x"),
    "can have only one": lambda problem, phase, x: [phase.throttle(name) for name in "ab"],
    "no state 'y'. It has: x": lambda problem, phase, x: phase.final("y"),
    "give the rate of y": lambda problem, phase, x: phase.state("y"),
    "rate of 'x' has the wrong size": lambda problem, phase, x: phase.rates(x=[1, 2]),
    "u: the range .* is reversed": lambda problem, phase, x: phase.control("u", bounds=(1, 0)),
    "values as a list": lambda problem, phase, x: phase.state("y", 3, initial=(1, 2, 3)),
    "y: expected 3 number": lambda problem, phase, x: phase.state("y", 3, initial=[1, 2]),
    "y: nan is not a number": lambda problem, phase, x: phase.state("y", initial=np.nan),
    r"Use phase.initial\(name\)": lambda problem, phase, x: problem.minimize(x),
    "symbol of another phase, or of an end": lambda problem, phase, x: phase.rates(x=phase.end),
    "linear in the throttles": lambda problem, phase, x: phase.rates(x=phase.throttle("u") ** 2),
    "linear in the direction": lambda _, phase, x: phase.rates(x=ca.sin(phase.direction("d", 1))),
    "only through a throttle": lambda problem, phase, x: phase.rates(
        x=phase.throttle("u") + phase.direction("d", 1)
    ),
    "cannot involve a throttle": lambda _, phase, x: phase.constrain("c", phase.throttle("u"), 1),
}


@pytest.mark.parametrize("message", SLIPS)
def test_a_slip_is_named(sound, message):
    with pytest.raises(InputError, match=message):
        SLIPS[message](*sound)
        sound[0].solve()


def test_an_unknown_method_is_answered_with_the_known_ones(sound):
    with pytest.raises(InputError, match="'direct' or 'indirect'"):
        sound[0].solve("shooting")


def test_an_unknown_name_in_a_result_is_answered_with_the_known_ones(sound):
    history = sound[0].solve()["move"]
    assert history.state("x", 1) == pytest.approx(np.exp(-1))
    with pytest.raises(InputError, match=r"nothing is named 'y'. There are: x"):
        history.state("y", 0)


def test_a_warm_start_from_another_kind_of_problem_is_refused(sound):
    problem, phase, x = sound
    earlier = problem.solve()
    phase.state("y", initial=0)
    phase.rates(y=x)
    with pytest.raises(InputError, match="same phases, states and controls"):
        problem.solve(warm_start=earlier)


def test_a_path_constraint_that_replaces_its_namesake_says_so(sound):
    _, phase, x = sound
    phase.constrain("limit", x, (0, 2))
    with pytest.warns(ModelWarning, match="'limit' replaces the one of that name"):
        phase.constrain("limit", x, (0, 3))
