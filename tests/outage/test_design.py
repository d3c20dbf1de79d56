"""Flights designed for outages, against planned coasts and against single recoveries."""

import csv
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from thrustarc import (
    Infeasible,
    InputError,
    ModelWarning,
    ThrottleTable,
    compare,
    load,
    outage,
    save,
)
from thrustarc.outage import _rounds, _trade
from thrustarc.output import write_schedule
from thrustarc.units import day

TANK = 430.0
LAST_BURN = np.arange(272, 344, 4) * day


@pytest.fixture(scope="module")
def hardened(bare):
    return outage.harden(bare.mission, TANK)


@pytest.fixture(scope="module")
def designs(bare):
    return outage.search_coasts(
        bare.mission, TANK, [8 * day, 20 * day, 150 * day], [None], workers=1
    )


def test_a_search_tells_a_good_coast_from_one_too_dear_and_one_too_long(designs):
    good, dear, long = designs.designs
    assert [good.status, dear.status, long.status] == ["solved", "over the tank", "infeasible"]
    assert designs.best is good and dear.propellant > TANK
    assert np.isnan([dear.margin, long.margin, long.propellant]).all()


def test_the_best_design_survives_its_margin_and_no_more(designs):
    best = designs.best
    solution = best.mission.solve()
    assert solution.propellant == approx(best.propellant, abs=1e-3)
    outage.recover(solution, best.worst_time, 0.98 * best.margin, propellant=TANK)
    with pytest.raises(Infeasible):
        outage.recover(solution, best.worst_time, 1.02 * best.margin, propellant=TANK)


def test_a_hardened_flight_survives_twice_what_planned_coasts_do(hardened, designs, planned):
    coasting = max(designs.best.margin, outage.margins(planned, TANK, [300 * day], workers=1).worst)
    found = outage.scan(hardened, np.r_[0, 100 * day, LAST_BURN], [2 * coasting], workers=1)
    assert (found.propellant <= TANK).all()


def test_a_hardened_flight_arrives_within_its_engine_and_its_tank(hardened, bare):
    thrust = np.linalg.norm(hardened.thrust(np.linspace(0, bare.duration, 2000)), axis=1)
    assert thrust.max() <= 0.5 * (1 + 1e-9)
    assert bare.propellant < hardened.propellant < TANK
    assert hardened.state(bare.duration)[:6] == approx(bare.state(bare.duration)[:6], rel=1e-6)


def test_a_loaded_hardened_flight_recovers_as_a_fresh_one(hardened, tmp_path):
    save(hardened, tmp_path / "hardened.json")
    loaded = load(tmp_path / "hardened.json")
    fresh, again = (outage.recover(each, 330 * day, day) for each in (hardened, loaded))
    assert again.propellant == approx(fresh.propellant, abs=1e-6)
    with pytest.raises(InputError, match="hardened"):
        compare(loaded)


@pytest.mark.slow
def test_the_least_tank_is_what_an_outage_at_launch_needs_if_that_is_the_dearest(to_mars):
    """No design can prepare for an outage at launch, so no tank is smaller."""
    found = outage.least_tank(to_mars.mission, 3 * day)
    assert found.propellant == approx(outage.recover(to_mars, 0, 3 * day).propellant, abs=0.05)
    assert found.worst >= 3 * day
    outage.recover(found.solution, 350 * day, 3 * day, propellant=found.propellant)
    with pytest.raises(Infeasible):
        outage.recover(to_mars, 350 * day, 3 * day)


def test_a_tank_too_small_for_the_nominal_flight_cannot_be_hardened(bare):
    with pytest.raises(Infeasible, match="over the tank of 390 kg") as caught:
        outage.harden(bare.mission, 390)
    assert caught.value.evidence == {"propellant": approx(bare.propellant)}


def test_a_trade_tells_a_tank_too_small_from_a_solve_out_of_time(bare):
    small = outage.trade(bare.mission, [390], workers=1)
    late = outage.trade(bare.mission, [TANK], workers=1, budget=1e-9)
    assert small.status + late.status == ["infeasible", "unsolved"]
    assert np.isnan([small.margins, late.margins]).all()


def test_a_trade_gives_the_hardened_margin_of_each_tank(hardened, monkeypatch):
    def design(_, goal):  # The fixture has been through the real one, which is slow.
        return outage.margins(hardened, goal.tank, [0.0], workers=1)

    monkeypatch.setattr(_trade, "design", design)
    found = outage.trade(hardened.mission, [TANK, TANK + 5], workers=1)
    assert found.status == ["solved"] * 2
    assert (
        found.margins[0]
        == outage.margins(hardened, TANK, [0.0], workers=1).worst
        < found.margins[1]
    )
    assert found.nominal == approx(hardened.propellant)


@pytest.fixture(scope="module")
def pulsed(bare):
    with pytest.warns(ModelWarning, match="Only 425.00 kg of the tank"):
        return outage.harden(bare.mission, TANK, shortest_arc=day, final_mass=575)


def test_an_on_off_design_keeps_its_shortest_arc(bare, pulsed):
    thrust = np.linalg.norm(pulsed.thrust(np.linspace(0, bare.duration, 2000)), axis=1)
    assert set(thrust.round(9)) == {0, 0.5}
    assert np.diff(np.ravel(pulsed.burns)).min() >= day - 1


def test_an_on_off_design_beats_planned_coasts_and_keeps_its_final_mass(pulsed, designs):
    found = outage.margins(pulsed, 425, [start + 1 for start, _ in pulsed.burns], workers=1)
    assert found.worst > 1.3 * designs.best.margin
    assert outage.recover(pulsed, found.worst_time, 0.999 * found.worst).final_mass > 575


def test_a_schedule_has_each_burn_with_what_the_rocket_equation_takes(pulsed, tmp_path):
    write_schedule(pulsed, tmp_path / "burns.csv", epoch="2030-01-01 TDB")
    rows = list(csv.DictReader((tmp_path / "burns.csv").read_text().splitlines()))
    assert [(float(row["start (s)"]), float(row["end (s)"])) for row in rows] == pulsed.burns
    assert rows[0]["start (TDB)"].startswith("2030-01-01T00:00")
    for row in rows:
        flow = float(row["least thrust (N)"]) / (2000 * 9.80665)
        assert float(row["propellant (kg)"]) == approx(flow * float(row["duration (s)"]), rel=1e-4)


@pytest.mark.slow
def test_a_recovery_that_keeps_its_margin_survives_a_second_outage(hardened, tmp_path):
    spent = outage.recover(hardened, 300 * day, day, propellant=TANK)
    kept = outage.recover(hardened, 300 * day, day, propellant=TANK, keep_margin=True)
    assert kept.state(299 * day) == approx(hardened.state(299 * day), rel=1e-12)
    assert kept.outages == spent.outages and not kept.thrust(300.5 * day).any()
    assert spent.propellant < kept.propellant < TANK
    save(kept, tmp_path / "kept.json")
    outage.recover(load(tmp_path / "kept.json"), 343 * day, 2 * day, propellant=TANK)
    with pytest.raises(Infeasible):
        outage.recover(spent, 343 * day, 2 * day, propellant=TANK)


def test_only_a_flight_that_keeps_its_margin_arrives_through_two_outages(hardened):
    def status(keep_margin):
        gaps, lengths = iter([300 * day, 42 * day, 1e9]), iter([day, 2 * day])
        outages = {"between": lambda _: next(gaps), "duration": lambda _: next(lengths)}
        found = outage.risk(
            hardened, TANK, samples=1, keep_margin=keep_margin, workers=1, **outages
        )
        return found.status[0]

    assert (status(False), status(True)) == ("lost", "arrived")


def test_keeping_a_margin_needs_a_tank(bare):
    with pytest.raises(InputError, match="needs propellant="):
        outage.recover(bare, 20 * day, day, keep_margin=True)


def test_a_hardened_table_flies_only_its_own_levels(to_mars):
    departure, cruise, arrival = to_mars.mission.phases
    table = ThrottleTable([(6000, 0.28, 3200), (9000, 0.42, 2800)], power=10e3)
    mission = to_mars.mission.replace(departure, replace(cruise, engine=table), arrival)
    tank = 1.05 * (plain := mission.solve()).propellant
    found = outage.harden(mission, tank)
    thrust = np.linalg.norm(found.thrust(np.linspace(0, found.duration, 2000)), axis=1)
    assert set(thrust.round(9)) <= {0, 0.28, 0.42}
    late = np.arange(320, 391, 10) * day
    before, after = (outage.margins(each, tank, late, workers=1).worst for each in (plain, found))
    assert after > 1.5 * before


@pytest.mark.slow
@pytest.mark.parametrize("reason", ["", "a round failed"])
def test_a_design_is_never_worse_than_the_plain_flight(to_mars, planned, monkeypatch, reason):
    poor = outage.Margins(planned, 200, np.zeros(1), np.array([600.0]), ["thrust"])
    monkeypatch.setattr(_rounds, "_best_of_rounds", lambda *_: (poor, reason))
    with pytest.warns(ModelWarning, match=f"{reason}.*No design beat the flight of least"):
        found = outage.harden(to_mars.mission, 200)
    assert found.propellant == approx(to_mars.propellant)


def test_a_design_whose_check_left_a_time_unsolved_says_so(bare, planned, monkeypatch):
    flight = planned.mission.solve(warm_start=planned)
    durations, limits = np.array([np.nan, 9 * day]), ["unsolved", "none"]
    check = outage.Margins(flight, TANK, np.array([0, day]), durations, limits)
    monkeypatch.setattr(_rounds, "_best_of_rounds", lambda *_: (check, ""))
    with pytest.warns(ModelWarning, match="check is unsolved, at 1 of its times"):
        outage.harden(bare.mission, TANK)
    assert check.worst == 9 * day


def test_a_final_mass_beyond_the_best_flight_is_infeasible(bare):
    with pytest.raises(Infeasible, match="under final_mass=700"):
        outage.harden(bare.mission, TANK, final_mass=700)
