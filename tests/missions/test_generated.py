"""Generated missions, each a case of one way in which a solver can fail."""

import numpy as np
import pytest

from thrustarc import compare
from thrustarc.missions.generated import generate

CASES = {
    "two flybys leave a weak engine a narrow way": 120,
    "the first guesses all seem to need more thrust": 147,
    "ballistic legs on fixed dates repeat a constraint": 158,
    "a repeated constraint disagrees on a coarse mesh": 41023,
    "a repeated constraint disagrees by more than shooting's tolerance": 40066,
    "a repeated constraint looks like a saddle": 40259,
    "a coast beside the target makes the optimum flat": 48,
    "a coast beside home makes the launch date free": 130,
    "a date is held at its bound only weakly": 145,
    "a guess through an asymptote looks free of cost": 1196,
    "next to no thrust is needed": 97,
    "an ideal engine needs no thrust": 107,
}


@pytest.mark.parametrize("seed", CASES.values(), ids=CASES)
def test_the_methods_agree_on_a_flight_as_good_as_the_one_it_was_made_from(seed):
    mission, _, known_mass = generate(seed)
    solution = mission.solve()
    comparison = compare(solution)
    assert solution.final_mass > known_mass
    assert comparison.agrees, comparison.verdict


def test_a_seed_always_gives_the_same_mission():
    one, other = generate(7), generate(7)
    assert one[1:] == other[1:] != generate(8)[1:]
    date = "2031-01-01"
    np.testing.assert_array_equal(*(g.mission.phases[-1].body.state(date) for g in (one, other)))


def test_the_missions_span_every_engine_and_count_of_flybys():
    text = " ".join(generate(seed).description for seed in range(30))
    wanted = ["constant", "solar engine", "two modes", "solar ideal", "free", "fixed"]
    assert [
        each for each in [*wanted, "0 flybys", "1 flybys", "2 flybys"] if each not in text
    ] == []
