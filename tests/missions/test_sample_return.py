"""Expected values are the paper's, or from an independent Hermite-Simpson solution of its model."""

import json

import numpy as np
import pytest

from thrustarc import Epoch, Infeasible, InputError, SolarPower, ideal_cost, least_power
from thrustarc.bodies import MARS
from thrustarc.missions.sample_return import (
    engine,
    fortuna,
    fortuna_round_trip,
    phobos,
    phobos_round_trip,
    vesta,
    vesta_return,
)
from thrustarc.missions.studies import phobos as phobos_study
from thrustarc.missions.studies import vesta as vesta_study
from thrustarc.missions.studies.phobos import _trends, _windows
from thrustarc.units import day, deg, km, kW, tonne


@pytest.fixture(scope="module")
def report():
    return vesta_study.run()


@pytest.fixture(scope="module")
def phobos_report(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_windows, "LAUNCHES", _windows.LAUNCHES[3::7])
        patch.setattr(_windows, "DAYS", [550, 850])
        patch.setattr(_trends, "DAYS", [450, 550])
        patch.setattr(_trends, "WINDOWS", 2)
        return phobos_study.run(workers=1, store=tmp_path_factory.mktemp("maps") / "maps.jsonl")


def verdict(report, words):
    (claim,) = (each for each in report.data["claims"] if words in each["claim"])
    return claim["holds"]


def to_phobos(case, speeds, vinf=0.0):
    return phobos(case, engine(SolarPower(3.84 * kW), *(each * km for each in speeds)), vinf)


@pytest.mark.parametrize(
    ("row", "cost", "angle"),
    [
        ("I", 1.3129, 365.5),
        ("II", 1.0858, 321.3),
        ("III", 0.9311, 604.6),
        ("IV", 0.6747, 603.0),
        ("V", 0.7348, 303.5),
        ("VI", 0.4444, 253.4),
    ],
)
def test_vesta_legs_find_their_revolutions_and_costs(report, row, cost, angle):
    flight = report.data["flights"][row]
    assert flight["cost"] == pytest.approx(cost, abs=2e-4)
    assert flight["angle_deg"] == pytest.approx(angle, abs=1)


@pytest.mark.parametrize(
    ("row", "published"), [("III", (0.48, 0.87)), ("IV", (0.67, 0.95)), ("IV+VI", (0.09, 0.49))]
)
def test_vesta_payloads_are_the_published_ones(report, row, published):
    found = report.data["flights"][row]["payload_t"]
    assert (found["10 kW"], found["14 kW"]) == pytest.approx(published, abs=0.01)


def test_vesta_study_flags_its_errata_and_draws_its_charts(report):
    assert verdict(report, "payloads at 10 kW") is True
    assert verdict(report, "payloads at 14 kW") is False
    json.dumps(report.data, allow_nan=False)
    assert all(part.draw().axes for part in report.charts)


def test_a_rendezvous_with_earth_costs_ten_times_a_direct_entry():
    assert ideal_cost(vesta_return("VI", vinf=0).solve()) == pytest.approx(5.21, abs=0.02)


@pytest.mark.parametrize(
    ("row", "cost", "angle"), [("I", 0.94, 302), ("III", 1.10, 292), ("IV", 0.98, 302)]
)
def test_fortuna_costs_are_the_published_ones(row, cost, angle):
    solution = fortuna(row).solve()
    assert ideal_cost(solution) == pytest.approx(cost, abs=0.03)
    assert sum(solution.angles.values()) / deg == pytest.approx(angle, abs=1)


@pytest.mark.parametrize(
    ("back", "burn", "angle", "returned"), [("V", 5.22, 208, 0.17), ("VI", 3.71, 198, 0.27)]
)
def test_chemical_returns_find_the_published_burn_and_mass(back, burn, angle, returned):
    solution = fortuna_round_trip("II", back).solve()
    assert solution.events[-2].excess_speed / km == pytest.approx(burn, abs=0.01)
    assert [each / deg for each in solution.angles.values()] == pytest.approx([378, angle], abs=1)
    assert solution.payload / tonne == pytest.approx(returned, abs=0.025)


@pytest.mark.parametrize(
    ("case", "speeds", "mass"),
    [
        ("A", [], 1871.9),
        ("A", [16], 1802.3),
        ("B", [], 1815.2),
        ("B", [16], 1784.7),
        ("B", [16, 21], 1805.4),
    ],
)
def test_phobos_masses_are_those_of_the_stated_model(case, speeds, mass):
    assert to_phobos(case, speeds).solve().final_mass == pytest.approx(mass, abs=0.1)


@pytest.mark.parametrize(
    ("case", "speed", "least"), [("A", 21, 4.26), ("A", 50, 10.9), ("B", 21, 4.98)]
)
def test_phobos_thrusters_that_are_too_weak_say_what_they_need(case, speed, least):
    mission = to_phobos(case, [speed])
    assert least_power(mission) / kW == pytest.approx(least, rel=2e-3)
    with pytest.raises(Infeasible) as refusal:
        mission.solve(time_limit=30)
    assert list(refusal.value.evidence.values()) == pytest.approx([least * kW], rel=2e-3)


def test_the_fitted_arrival_excess_lets_case_a_fly_at_21_km_s():
    assert to_phobos("A", [21], (0, 450)).solve().final_mass == pytest.approx(1927, abs=25)


def test_free_launch_dates_find_the_ridge_and_the_second_maximum(phobos_report):
    fixed, best = (phobos_report.data["windows"][name] for name in ("fixed", "best"))
    ridge = [each["final_mass"] for each in (*fixed["ridge"].values(), *best["ridge"].values())]
    assert ridge == pytest.approx([1784, 1841, 1873, 1901, 1923, 1929], abs=5)
    assert fixed["second"]["final_mass"] == pytest.approx(1971, abs=5)
    assert abs(Epoch.of(fixed["second"]["start"]) - Epoch.of("2004-11-10")) < 15 * day


def test_the_maps_best_launch_moves_from_summer_to_winter_on_long_flights(phobos_report):
    windows = phobos_report.data["windows"]
    short, long = (windows["launches"][k] for k in np.argmax(windows["fixed"]["final_mass"], 0))
    assert long < "2005-01" and short > "2005-05"


def test_phobos_study_flags_what_it_cannot_reproduce_and_draws_its_charts(phobos_report):
    assert verdict(phobos_report, "400-day flights arrive") is False
    json.dumps(phobos_report.data, allow_nan=False)
    assert all(part.draw().axes for part in phobos_report.charts)


def test_the_round_trip_enters_and_leaves_phobos_orbit_by_the_vis_viva_burns():
    *_, capture, _, start, home = phobos_round_trip().solve().events
    circular = (MARS.mu / (9376 * km)) ** 0.5
    assert capture.delta_v == pytest.approx((2**0.5 - 1) * circular, abs=1)
    escape = (2 * circular**2 + start.excess_speed**2) ** 0.5
    assert start.delta_v == pytest.approx(escape - circular, abs=1)
    assert (home.body, start.date.iso()[:7]) == ("Earth", "2007-07")


def test_an_unknown_row_is_answered_with_the_known_ones():
    with pytest.raises(InputError, match="I, II, III, IV"):
        vesta("V")
