"""What a mission fixes, frees and forbids, and warm starts."""

from functools import cache

import numpy as np
import pytest

from thrustarc import Arrival, Coast, Departure, Epoch, LowThrust, Mission, Thruster
from thrustarc.bodies import EARTH, MARS
from thrustarc.units import day, km

ENGINE = Thruster(thrust=0.5, isp=3000)
LAUNCH = Epoch.of("2020-06-01")


def to_mars(date=LAUNCH, leave=0, duration=350 * day, reach=0, engine=ENGINE, **plan):
    return Mission(
        Departure(EARTH, date=date, mass=1000, vinf=leave),
        LowThrust(engine, duration, **plan),
        Arrival(MARS, vinf=reach),
    )


@cache
def solved(**changes):
    return to_mars(**changes).solve()


def excess_at_mars(solution):
    return solution.state(solution.duration)[:6] - MARS.state(solution.events[-1].date)


def test_an_intercept_meets_the_position_with_no_value_on_the_velocity():
    solution = solved(reach=None)
    assert np.linalg.norm(excess_at_mars(solution)[:3]) < 1 * km
    assert np.linalg.norm(excess_at_mars(solution)[3:]) > 1 * km
    first, last = np.linalg.norm(solution.primer([0, solution.duration]), axis=1)
    assert last < 1e-5 * first


def test_a_bound_on_the_arrival_speed_is_used_in_full_and_costs_part_of_a_rendezvous():
    bounded = solved(reach=(0, 1 * km))
    assert np.linalg.norm(excess_at_mars(bounded)[3:]) == pytest.approx(1 * km, abs=0.01)
    assert solved().final_mass + 1 < bounded.final_mass < solved(reach=None).final_mass - 1


def test_a_bound_that_the_intercept_keeps_costs_nothing():
    loose = solved(reach=(0, 15 * km))
    assert loose.final_mass == pytest.approx(solved(reach=None).final_mass, abs=1e-3)


def test_the_best_excess_velocity_at_launch_lies_along_the_primer():
    solution = solved(leave=1 * km)
    excess, primer = solution.state(0)[3:6] - EARTH.state(LAUNCH)[3:], solution.primer(0)
    assert excess == pytest.approx(1 * km * primer / np.linalg.norm(primer), abs=0.1)


def test_a_free_date_beats_the_dates_beside_it():
    best = solved(date=(LAUNCH - 90 * day, LAUNCH + 90 * day))
    date = best.events[0].date
    assert abs(date - LAUNCH) < 85 * day
    before, same, after = (solved(date=date + days * day).final_mass for days in (-5, 0, 5))
    assert same == pytest.approx(best.final_mass, abs=1e-3)
    assert max(before, after) < best.final_mass


def test_a_free_duration_beats_the_durations_beside_it():
    best = solved(duration=(200 * day, 400 * day), reach=None)
    assert 205 * day < best.duration < 395 * day
    for days in (-5, 5):
        assert solved(duration=best.duration + days * day, reach=None).final_mass < best.final_mass


def test_all_set_free_together_stay_in_their_ranges_and_beat_any_one_choice():
    window = LAUNCH - 90 * day, LAUNCH + 120 * day
    free = solved(date=window, leave=(0, 2 * km), duration=(200 * day, 500 * day))
    assert window[0] <= free.events[0].date <= window[1]
    assert free.events[0].excess_speed <= 2 * km + 1e-3
    assert 200 * day <= free.duration <= 500 * day + 1
    assert free.final_mass > solved(leave=1 * km).final_mass > solved().final_mass


def test_two_dates_say_as_much_as_a_date_and_a_duration():
    end = Arrival(MARS, date=LAUNCH + 350 * day)
    for start, cruise in [(LAUNCH, LowThrust(ENGINE)), (None, LowThrust(ENGINE, 350 * day))]:
        solution = Mission(Departure(EARTH, date=start, mass=1000), cruise, end).solve()
        assert solution.final_mass == pytest.approx(solved().final_mass, abs=1e-4)


def test_the_quickest_flight_never_coasts():
    solution = to_mars(duration=(100 * day, 500 * day)).replace(objective="time").solve()
    assert solution.burns == [pytest.approx((0, solution.duration))]
    assert solution.propellant == pytest.approx(0.5 * solution.duration / (3000 * 9.80665))


def test_the_engine_is_off_in_planned_coasts():
    solution = solved(coasts=((20 * day, 30 * day),), final_coast=10 * day)
    quiet = np.r_[np.linspace(20.001, 29.999, 30), np.linspace(340.001, 350, 30)] * day
    assert solved().thrust(quiet).any(axis=1).all()
    assert not solution.thrust(quiet).any()
    assert solution.final_mass < solved().final_mass


def test_overlapping_coasts_are_their_union_and_the_same_as_a_coast_phase():
    planned = solved(coasts=((25 * day, 30 * day), (20 * day, 27 * day)))
    departure, _, arrival = planned.mission.phases
    arcs = LowThrust(ENGINE, 20 * day), Coast(10 * day), LowThrust(ENGINE, 320 * day)
    phased = Mission(departure, *arcs, arrival).solve()
    assert planned.final_mass == pytest.approx(phased.final_mass, abs=1e-4)


@pytest.mark.parametrize("method", ["direct", "indirect"])
@pytest.mark.parametrize(
    "change",
    [{"date": LAUNCH + 2 * day}, {"engine": Thruster(thrust=0.51, isp=3000)}],
    ids=["date", "thrust"],
)
def test_a_warm_start_reaches_the_cold_optimum_in_a_few_steps(change, method):
    warm = to_mars(**change).solve(method, warm_start=solved())
    assert warm.final_mass == pytest.approx(solved(**change).final_mass, abs=1e-4)
    assert warm.statistics.nlp_iterations + warm.statistics.shooting_iterations <= 10


@pytest.mark.parametrize(
    "change",
    [{"date": "2022-08-01"}, {"final_coast": 10 * day}, {"leave": 1 * km}, {"reach": None}],
    ids=lambda change: next(iter(change)),
)
def test_a_warm_start_from_an_unlike_mission_still_reaches_the_optimum(change):
    warm = to_mars(**change).solve(warm_start=solved())
    assert warm.final_mass == pytest.approx(solved(**change).final_mass, abs=1e-4)
