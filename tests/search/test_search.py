"""The search finds the best flight on chains of flybys, and says so when it finds none."""

import io
import logging
import math
import sys

import numpy as np
import pytest

from thrustarc import (
    Arrival,
    CircularPlanet,
    Coast,
    Departure,
    Flyby,
    HighThrust,
    Infeasible,
    LowThrust,
    Mission,
    ModelWarning,
    SolveError,
    Stage,
    Thruster,
)
from thrustarc._shared import deadline
from thrustarc.bodies import EARTH, JUPITER, MARS, VENUS
from thrustarc.dynamics import coast_time, propagate, state_at_anomaly, to_elements
from thrustarc.missions.generated import generate_chain
from thrustarc.parallel import _progress
from thrustarc.phases import specification_of
from thrustarc.search import Search
from thrustarc.search.model import _blocks
from thrustarc.solver import _strategy
from thrustarc.units import au, day, km, year

STAGE = Stage(isp=320)


def past_venus(window=("2028-02-01", "2028-05-01"), **launch):
    return Mission(
        Departure(EARTH, date=window, mass=1000, **{"vinf": None, "stage": STAGE} | launch),
        HighThrust(STAGE, (120 * day, 200 * day)),
        Flyby(VENUS, 300 * km),
        HighThrust(STAGE, (150 * day, 250 * day)),
        Arrival(MARS, vinf=None),
        objective="delta_v",
    )


@pytest.fixture(scope="module")
def plain():
    return past_venus().solve()


@pytest.mark.parametrize("eccentricity", [0.0, 0.6, 0.98, 1.02, 2.5])
def test_the_time_of_a_coast_agrees_with_keplers_problem(eccentricity):
    start, end = (state_at_anomaly(au, eccentricity, 0.3, 1.0, 2.0, each) for each in (-0.7, 1.5))
    (seconds,) = coast_time.rows(to_elements.rows(start), [2.2])
    assert propagate(start, seconds) == pytest.approx(end, rel=1e-9)


def test_a_hyperbola_cannot_coast_past_its_asymptote():
    elements = to_elements.rows(state_at_anomaly(au, 2.0, 0, 0, 0, 0.0))
    assert all(np.isnan(coast_time.rows(elements, [sweep])) for sweep in (2.2, 5.0, 7.0))


def test_galileos_route_is_found_with_its_two_year_resonance():
    legs = [(80, 150), (210, 390), (510, 950), (770, 1420)]
    ends = [
        *(Flyby(body, 300 * km) for body in (VENUS, EARTH, EARTH)),
        Arrival(JUPITER, (0, 6.5 * km)),
    ]
    phases = [
        p for (a, b), end in zip(legs, ends, strict=True) for p in (Coast((a * day, b * day)), end)
    ]
    launch = Departure(EARTH, date=("1989-08-19", "1989-12-17"), mass=1000, vinf=None)
    events = Mission(launch, *phases, objective=lambda t: -t.departure_speed).solve().events
    assert events[0].excess_speed < 3.74 * km
    assert events[3].time - events[2].time == pytest.approx(2 * year, abs=day)


def test_a_resonant_return_to_a_circular_planet_may_take_any_plane():
    home = CircularPlanet("Home", au, mu=EARTH.mu, radius=EARTH.radius)
    solution = Mission(
        Departure(home, mass=1000, vinf=3 * km),
        Coast((350 * day, 380 * day)),
        Flyby(home, 300 * km),
        Coast((100 * day, 400 * day)),
        Arrival(CircularPlanet("Away", 1.4 * au), vinf=None),
    ).solve()
    assert solution.events[1].time == pytest.approx(math.tau * au / home.speed, abs=60)


def test_the_guesses_do_not_depend_on_the_number_of_cores(monkeypatch):
    def guesses(cores):
        monkeypatch.setattr(_blocks, "usable_cores", lambda: cores)
        search = Search(specification_of(past_venus()))
        search.run(300, seed=0, hops=0)
        return [each.flight.tobytes() for each in search.guesses(4)]

    assert guesses(1) == guesses(3) != []


def test_more_effort_and_a_wider_window_are_no_worse(plain):
    assert past_venus().solve(effort=2).delta_v <= plain.delta_v
    assert past_venus(("2027-06-01", "2029-01-01")).solve().delta_v <= plain.delta_v + 1e-3


def test_at_its_time_limit_a_solve_gives_its_best_so_far_and_says_so(plain, monkeypatch, caplog):
    def verified():
        return any(each.startswith("verification") for each in caplog.messages)

    monkeypatch.setattr(deadline, "expired", verified)
    with caplog.at_level(logging.INFO, "thrustarc"), pytest.warns(ModelWarning, match="cut short"):
        solution = past_venus().solve(effort=3, time_limit=1000)
    monkeypatch.undo()
    assert not solution.verification.faults and "cut short" in str(solution)


def test_a_search_that_finds_nothing_names_the_leg_and_claims_no_evidence(monkeypatch):
    mission = Mission(
        Departure(EARTH, date=("2028-03-10", "2028-03-30"), mass=1000, vinf=(0, 6 * km)),
        Coast((160 * day, 180 * day)),
        Flyby(VENUS, 300 * km),
        LowThrust(Thruster(thrust=0.01, isp=3000), (300 * day, 320 * day)),
        Arrival(JUPITER),
    )
    monkeypatch.setattr(Search, "is_saturated", False)
    monkeypatch.setattr(_strategy, "_WIDENINGS", 1)
    with pytest.raises(SolveError, match=r"leg to Jupiter in phase 5.*effort=") as caught:
        mission.solve()
    assert not isinstance(caught.value, Infeasible)


@pytest.mark.parametrize("seed", range(20, 30))
def test_a_generated_chain_starts_where_its_flight_did(seed):
    home = generate_chain(seed).mission.phases[0].body
    x, y, z = home.state("2030-01-01")[:3]
    assert math.hypot(y, z) < 1e-9 * x


def test_a_generated_chain_is_flown_at_least_as_well_as_it_was_made():
    mission, _, known_mass = generate_chain(1, window=30 * day)
    assert mission.solve().final_mass > known_mass


def test_a_ballistic_chain_that_lies_just_beside_its_guess_is_not_called_infeasible():
    mission, _, known_mass = generate_chain(6021, window=60 * day)
    assert mission.solve().final_mass > known_mass


def test_a_terminal_is_shown_what_a_long_solve_is_doing(monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    monkeypatch.setattr(_progress, "DELAY", 0)
    past_venus("2028-03-20").solve()
    assert "searching leg 2 of 2" in terminal.getvalue()
    assert not terminal.getvalue().split("\r")[-2].strip()
