"""Of flights that differ only in a coast beside the target, the first to arrive is returned."""

import logging

import pytest

from thrustarc import (
    Arrival,
    CircularPlanet,
    Coast,
    Departure,
    HighThrust,
    LowThrust,
    Mission,
    Requirement,
    Stage,
    Stay,
    Thruster,
    compare,
)
from thrustarc.bodies import EARTH, MARS
from thrustarc.units import au, day, km

# Circular planets have no perturbations, so a coast beside one costs exactly nothing.
HOME, AWAY = (
    CircularPlanet("Home", au, longitude=0),
    CircularPlanet("Away", 1.2 * au, longitude=0.4),
)
ENGINE = Thruster(thrust=1, isp=3000)
START = Departure(HOME, mass=1000)


def outward(*arcs, **options):
    return Mission(START, *arcs, Arrival(AWAY), **options)


@pytest.fixture(scope="module")
def waiting():
    """With its duration fixed, the flight has to wait beside the planet."""
    solution = outward(LowThrust(ENGINE, 330 * day)).solve()
    assert solution.burns[-1][1] < 290 * day
    return solution


@pytest.mark.parametrize("method", ["direct", "indirect"])
def test_a_rendezvous_ends_with_its_last_burn_and_loses_nothing(waiting, method):
    mission = outward(LowThrust(ENGINE, (100 * day, 330 * day)))
    solution = mission.solve(method, warm_start=waiting)
    assert solution.duration == pytest.approx(waiting.burns[-1][1], abs=0.05 * day)
    assert solution.final_mass == pytest.approx(waiting.final_mass, abs=1e-4)
    assert compare(solution).agrees


@pytest.mark.parametrize(
    ("duration", "whole"), [((300 * day, 330 * day), None), ((day, 330 * day), (300 * day, 1e8))]
)
def test_the_arrival_is_no_earlier_than_its_ranges_allow(waiting, duration, whole):
    solution = outward(LowThrust(ENGINE, duration), duration=whole).solve(warm_start=waiting)
    assert solution.duration == pytest.approx(300 * day, abs=60)


def test_planned_coasts_are_kept_after_the_last_burn(waiting):
    cruise = LowThrust(ENGINE, (100 * day, 330 * day), final_coast=15 * day)
    solution = outward(cruise, Coast((10 * day, 40 * day))).solve()
    assert solution.duration == pytest.approx(waiting.burns[-1][1] + 25 * day, abs=0.05 * day)


def test_an_objective_that_pays_for_time_keeps_its_coast(waiting):
    cruise = LowThrust(ENGINE, (100 * day, 330 * day))
    mission = outward(cruise, objective=lambda totals: totals.final_mass + totals.duration / day)
    assert mission.solve(warm_start=waiting).duration == pytest.approx(330 * day, abs=60)


def test_a_requirement_on_the_duration_is_kept(waiting):
    slow = Requirement("slow", lambda totals: totals.duration, low=310 * day)
    mission = outward(LowThrust(ENGINE, (100 * day, 330 * day)), constraints=[slow])
    assert mission.solve(warm_start=waiting).duration > 310 * day - 60


def test_a_stay_starts_when_the_rendezvous_is_complete(waiting):
    def there_and_on(duration, stay):
        onward = (
            Departure(AWAY, vinf=None, stage=Stage(isp=450)),
            Coast(100 * day),
            Arrival(HOME, vinf=None),
        )
        there = START, LowThrust(ENGINE, duration), Arrival(AWAY)
        return Mission(*there, Stay(stay), *onward, duration=460 * day)

    fixed = there_and_on(330 * day, 30 * day).solve()
    solution = there_and_on((100 * day, 330 * day), (10 * day, 300 * day)).solve(warm_start=fixed)
    assert solution.events[1].time == pytest.approx(waiting.burns[-1][1], abs=0.05 * day)
    assert solution.duration == pytest.approx(460 * day)


def test_mars_is_reached_with_the_last_burn_for_a_few_grams():
    launch = Departure(EARTH, date="2026-10-01", mass=1000)
    engine = Thruster(thrust=0.4, isp=3000)
    late = Mission(launch, LowThrust(engine, 900 * day), Arrival(MARS)).solve()
    free = Mission(launch, LowThrust(engine, (300 * day, 900 * day)), Arrival(MARS))
    solution = free.solve(warm_start=late)
    assert solution.duration == pytest.approx(late.burns[-1][1], abs=0.1 * day)
    assert solution.duration < 860 * day
    assert solution.final_mass == pytest.approx(late.final_mass, abs=0.02)
    assert compare(solution).agrees


def test_a_chemical_rendezvous_ends_with_its_last_impulse():
    launch = Departure(EARTH, date=("2028-11-01", "2028-12-15"), mass=1000, vinf=(0, 4 * km))
    leg = HighThrust(Stage(isp=320), (250 * day, 500 * day))
    *_, burn, arrival = Mission(launch, leg, Arrival(MARS)).solve().events
    assert burn.delta_v > 2 * km and arrival.time - burn.time < 0.1 * day


def test_a_flight_that_burns_to_its_end_is_not_solved_again(caplog):
    with caplog.at_level(logging.INFO, "thrustarc"):
        solution = outward(LowThrust(ENGINE, (100 * day, 150 * day))).solve()
    assert solution.burns[-1][1] == pytest.approx(solution.duration)
    assert "verification" in caplog.text and "after the rendezvous" not in caplog.text
