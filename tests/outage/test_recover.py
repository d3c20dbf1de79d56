"""Recoveries, against the rest of the flight written as a mission of its own and solved cold."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from thrustarc import (
    Arrival,
    Departure,
    IdealEngine,
    Infeasible,
    LowThrust,
    Mission,
    MultiMode,
    OutOfTime,
    SolarPower,
    SolveError,
    State,
    Thruster,
    compare,
    load,
    outage,
    save,
)
from thrustarc.bodies import EARTH, MARS
from thrustarc.ocp import _refine
from thrustarc.units import day, km, kW

ARRAYS = SolarPower(5 * kW)


def flown_on(solution, start, *phases):
    """The flight that sets out from where `solution` is at `start`."""
    state, launch = solution.state(start), solution.events[0].date
    date = None if launch is None else launch + start
    return Mission(
        Departure(State(state[:3], state[3:6]), date=date, mass=state[6]), *phases
    ).solve()


def flown_after(solution, start, duration):
    _, cruise, arrival = solution.mission.phases
    rest = LowThrust(cruise.engine, solution.duration - start, coasts=[(0, duration)])
    return flown_on(solution, start, rest, arrival)


@pytest.mark.parametrize("method", ["direct", "indirect"])
@pytest.mark.parametrize(("start", "duration"), [(0, 5), (90, 5), (260, 11), (300, 1)])
def test_a_recovery_is_the_best_flight_from_where_the_engine_stops(
    planned, start, duration, method
):
    found = outage.recover(planned, start * day, duration * day, method=method)
    expected = flown_after(planned, start * day, duration * day)
    assert found.final_mass == approx(expected.final_mass, abs=1e-3)


@pytest.mark.parametrize(
    "engine",
    [
        Thruster(power=ARRAYS, isp=2000),
        MultiMode(Thruster(power=ARRAYS, isp=1600), Thruster(power=ARRAYS, isp=2600)),
        IdealEngine(power=ARRAYS),
    ],
    ids=["solar", "two modes", "ideal"],
)
def test_every_kind_of_engine_recovers(engine):
    departure = Departure(EARTH, date="2005-07-13", mass=2200, vinf=2 * km)
    solution = Mission(departure, LowThrust(engine, 400 * day), Arrival(MARS)).solve()
    expected = flown_after(solution, 20 * day, 5 * day)
    found = outage.recover(solution, 20 * day, 5 * day)
    assert found.final_mass == approx(expected.final_mass, abs=1e-3)


def test_an_outage_is_not_foreseen_and_the_arrival_is_kept(planned):
    found = outage.recover(planned, start=300 * day, duration=day)
    before = np.linspace(0, 299.9 * day, 50)
    assert found.state(before) == approx(planned.state(before), rel=1e-12)
    assert not found.thrust(np.linspace(300.01, 300.99, 9) * day).any()
    assert found.duration == approx(planned.duration, abs=1)
    assert found.state(found.duration)[:3] == approx(planned.state(planned.duration)[:3], abs=km)
    assert found.burns[-1][1] > planned.duration - 15 * day, "it burns in the planned coast"


def test_an_engine_at_half_thrust_is_a_smaller_engine_for_a_while(bare):
    _, cruise, arrival = bare.mission.phases
    half = LowThrust(replace(cruise.engine, thrust=0.25), 20 * day)
    rest = LowThrust(cruise.engine, bare.duration - 30 * day)
    found = outage.recover(bare, 10 * day, 20 * day, level=0.5)
    assert found.final_mass == approx(flown_on(bare, 10 * day, half, rest, arrival).final_mass)
    assert np.linalg.norm(found.thrust(20 * day)) == approx(0.25)


def test_an_outage_in_a_coast_costs_nothing(bare):
    found = outage.recover(bare, 200 * day, 30 * day)
    assert found.propellant == approx(bare.propellant, abs=1e-4)
    assert np.array(found.burns) == approx(np.array(bare.burns), abs=0.01 * day)


def test_an_outage_after_the_last_burn_changes_nothing(planned):
    found = outage.recover(planned, 340 * day, 30 * day)
    assert (found.propellant, found.burns) == (planned.propellant, planned.burns)
    assert found.outages == [(340 * day, 30 * day, 0)]


def test_a_flight_that_ends_at_full_thrust_cannot_make_up_an_hour(bare):
    with pytest.raises(Infeasible, match="no amount of propellant") as caught:
        outage.recover(bare, 340 * day, 3600)
    assert caught.value.evidence == {"duration": 0}


def test_an_engine_that_never_restarts_is_infeasible(planned):
    with pytest.raises(Infeasible):
        outage.recover(planned, 10 * day, 400 * day)


def test_a_recovery_that_overdraws_the_tank_says_what_it_needs(bare):
    with pytest.raises(Infeasible, match="the tank holds 397 kg") as caught:
        outage.recover(bare, 10 * day, 5 * day, propellant=397)
    expected = flown_after(bare, 10 * day, 5 * day)
    assert caught.value.evidence["propellant"] == approx(1000 - expected.final_mass, abs=1e-3)


def test_a_late_arrival_meets_the_planet_where_it_then_is(to_mars):
    found = outage.recover(to_mars, 370 * day, 20 * day, slip=60 * day)
    _, cruise, arrival = to_mars.mission.phases
    rest = LowThrust(cruise.engine, (30 * day, 90 * day), coasts=[(0, 20 * day)])
    expected = flown_on(to_mars, 370 * day, rest, arrival)
    assert found.final_mass == approx(expected.final_mass, abs=1e-3)
    assert found.lateness == approx(expected.duration - 30 * day, abs=60)
    assert found.duration == approx(400 * day + found.lateness, abs=1)
    mars = MARS.state(found.events[-1].date)
    assert found.state(found.duration)[:3] == approx(mars[:3], abs=km)


def test_outages_in_turn_are_each_a_surprise(bare):
    found = outage.recover(bare, [100 * day, 10 * day], [3 * day, 5 * day])
    first = outage.recover(bare, 10 * day, 5 * day)
    assert found.final_mass == approx(flown_after(first, 100 * day, 3 * day).final_mass, abs=1e-3)
    assert found.outages == [(10 * day, 5 * day, 0), (100 * day, 3 * day, 0)]


def test_an_outage_in_a_later_leg_leaves_the_first_as_it_was(two_legs):
    found = outage.recover(two_legs, 900 * day, 20 * day)
    *_, cruise, arrival = two_legs.mission.phases
    rest = LowThrust(cruise.engine, coasts=[(0, 20 * day)])
    expected = flown_on(two_legs, 900 * day, rest, arrival)
    assert found.final_mass == approx(expected.final_mass, abs=1e-3)
    assert found.state(600 * day) == approx(two_legs.state(600 * day), rel=1e-12)


def test_an_outage_before_a_flyby_replans_both_legs(two_legs):
    found = outage.recover(two_legs, 100 * day, 10 * day)
    _, cruise, flyby, _, arrival = two_legs.mission.phases
    first, second = LowThrust(cruise.engine, coasts=[(0, 10 * day)]), LowThrust(cruise.engine)
    expected = flown_on(two_legs, 100 * day, first, flyby, second, arrival)
    assert found.final_mass == approx(expected.final_mass, abs=1e-3)
    assert [e.time for e in found.events] == approx([e.time for e in two_legs.events], abs=1)


def test_an_outage_lasts_through_a_flyby(two_legs):
    found = outage.recover(two_legs, 500 * day, 400 * day)
    assert not found.thrust(np.linspace(500.01, 899.99, 200) * day).any()
    assert found.burns[1][0] == approx(900 * day, abs=1)


def test_both_methods_agree_on_a_recovered_flight(planned):
    assert compare(outage.recover(planned, [10 * day, 90 * day], [5 * day, 2 * day])).agrees


def test_a_loaded_recovery_keeps_its_past_and_recovers_again(to_mars, tmp_path):
    late = outage.recover(to_mars, 20 * day, 5 * day, level=0.5, slip=10 * day)
    save(late, tmp_path / "late.json")
    loaded = load(tmp_path / "late.json")
    assert (loaded.outages, loaded.lateness) == (late.outages, late.lateness)
    again = outage.recover(loaded, 60 * day, 2 * day)
    assert again.final_mass == approx(flown_after(late, 60 * day, 2 * day).final_mass, abs=1e-3)
    assert again.lateness == approx(late.lateness, abs=1)


@pytest.mark.parametrize("method", ["direct", "indirect"])
def test_a_recovery_stops_at_its_time_limit(bare, method):
    with pytest.raises(OutOfTime, match="limit of 1e-09 s"):
        outage.recover(bare, 20 * day, day, method=method, time_limit=1e-9)
    assert outage.recover(bare, 20 * day, day, method=method, time_limit=day).outages


def test_a_recovery_that_only_collocation_finds_is_not_called_indirect(bare, monkeypatch):
    def failing(*_):
        raise SolveError("shooting did not converge.")

    monkeypatch.setattr(_refine, "shoot", failing)
    assert outage.recover(bare, 20 * day, 2 * day, method="indirect").method == "direct"
