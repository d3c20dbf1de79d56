"""Flights designed for outages, against planned coasts and against single recoveries."""

import numpy as np
import pytest
from pytest import approx

from thrustarc import Infeasible, InputError, compare, load, outage, save
from thrustarc.outage import _trade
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
