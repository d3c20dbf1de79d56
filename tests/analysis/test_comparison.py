"""Collocation and shooting reach the same flight, and the verdict says so only when they do."""

import logging
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from thrustarc import (
    Arrival,
    Departure,
    Flyby,
    IdealEngine,
    InputError,
    LowThrust,
    Mission,
    OutOfTime,
    Solution,
    SolveError,
    Thruster,
    compare,
)
from thrustarc.bodies import EARTH, MARS, VESTA
from thrustarc.missions import benchmarks, jupiter
from thrustarc.ocp.direct._exact import collocate
from thrustarc.ocp.indirect import _exact as _indirect
from thrustarc.ocp.model._path import Mesh
from thrustarc.ocp.model._structure import arcs_of, restructured
from thrustarc.solver._rebuilt import rebuilt_problem
from thrustarc.units import day, km, kW

ENGINE = Thruster(thrust=0.5, isp=2000)


def to_mars(date="2007-04-10", duration=348.795 * day, vinf=0, engine=ENGINE, **options):
    phases = Departure(EARTH, date=date, mass=1000), LowThrust(engine, duration)
    return Mission(*phases, Arrival(MARS, vinf=vinf), **options)


def distant_flyby():
    engine = Thruster(thrust=0.4478, isp=4526)
    return Mission(
        Departure(EARTH, date="2018-05-18", mass=2000, vinf=445),
        LowThrust(engine),
        Flyby(EARTH, min_altitude=400 * km, date="2020-04-01"),
        LowThrust(engine, duration=500 * day),
        Arrival(MARS),
    )


MISSIONS = {
    "Mars": benchmarks.earth_mars,
    "Venus": benchmarks.earth_venus,
    "Dionysus": benchmarks.earth_dionysus,
    "Jupiter": jupiter.nominal,
    "chosen design": jupiter.chosen_design,
    "free launch": jupiter.free_launch,
    "distant flyby": distant_flyby,
    "free date": lambda: to_mars(date=("2007-04-01", "2007-12-01")),
    "bounded arrival": lambda: to_mars(vinf=(0, 1 * km)),
    "shortest time": lambda: to_mars(duration=(100 * day, 500 * day), objective="time"),
    "ideal engine": lambda: to_mars(engine=IdealEngine(power=5 * kW)),
}


@cache
def solved(name, method="direct"):
    return MISSIONS[name]().solve(method)


def assert_same_flight(one, other):
    assert one.final_mass == pytest.approx(other.final_mass, abs=0.005)
    np.testing.assert_allclose(one.burns, other.burns, rtol=0, atol=0.02 * day)


@pytest.mark.parametrize("name", MISSIONS)
def test_the_two_methods_agree_when_neither_has_seen_the_other(name):
    assert_same_flight(solved(name), solved(name, "indirect"))


@pytest.mark.parametrize("name", MISSIONS)
def test_an_optimum_passes_its_comparison(name):
    comparison = compare(solved(name))
    assert comparison.agrees, comparison
    assert comparison.second_order == "minimum"
    assert comparison.mass_gap < 0.005
    assert comparison.switch_gap < 0.02 * day
    assert comparison.direct is solved(name)
    assert comparison.indirect.method == "indirect"
    assert comparison.indirect.statistics.nlp_solves == 0


def test_the_worst_duration_is_an_extremal_and_is_rejected_as_a_saddle():
    """The objective rises steeply on both sides of 349 days, so it is stationary at a minimum."""

    def worth(totals):
        return totals.final_mass + (totals.duration / day - 349) ** 2

    mission = to_mars(duration=(300 * day, 400 * day), objective=worth)
    worst = mission.solve("indirect", warm_start=solved("Mars"))
    comparison = compare(worst)
    assert worst.duration == pytest.approx(349 * day, abs=1 * day)
    assert comparison.second_order == "saddle"
    assert not comparison.agrees
    assert "SADDLE" in comparison.verdict


def test_a_quickest_flight_is_confirmed_though_its_first_leg_has_thrust_to_spare():
    """Like Dawn's: on the way to Mars it burns only to be lighter afterwards."""
    engine = Thruster(thrust=0.09, isp=3100)
    solution = Mission(
        Departure(EARTH, date="2007-09-27", mass=1218, vinf=(0, 3.36 * km)),
        LowThrust(engine, 300 * day),
        Flyby(MARS, 500 * km),
        LowThrust(engine, (850 * day, 1000 * day)),
        Arrival(VESTA),
        objective="time",
    ).solve()
    assert np.linalg.norm(solution.primer(150 * day)) < 1e-3 * np.linalg.norm(
        solution.primer(900 * day)
    )
    assert compare(solution).agrees


def test_the_distant_flyby_is_well_clear_of_its_limit():
    assert solved("distant flyby").events[1].altitude > 10_000 * km


def test_an_indirect_solution_is_compared_by_collocation():
    comparison = compare(solved("Mars", "indirect"))
    assert comparison.agrees
    assert comparison.direct.method == "direct"
    assert comparison.direct.statistics.shooting_iterations == 0


@pytest.mark.parametrize(
    ("name", "published"), [("Mars", 603.935), ("Venus", 1290.570), ("Dionysus", 2718.33)]
)
def test_shooting_reaches_the_published_mass(name, published):
    assert solved(name, "indirect").final_mass == pytest.approx(published, abs=0.01)


@pytest.mark.parametrize("name", ["Mars", "Venus", "Jupiter", "shortest time"])
def test_continuation_reaches_the_optimum_with_no_collocation(name):
    solution = MISSIONS[name]().solve("indirect", continuation=True)
    assert solution.statistics.nlp_solves == 0
    assert_same_flight(solution, solved(name))


def test_continuation_makes_a_search_for_each_unit_of_effort(caplog):
    with caplog.at_level(logging.INFO, "thrustarc"):
        solution = MISSIONS["free date"]().solve("indirect", continuation=True, effort=2)
    assert sum("with a beam of" in each for each in caplog.messages) == 2
    assert solution.final_mass == pytest.approx(solved("free date").final_mass, abs=0.005)


def test_the_table_shows_both_masses_each_switch_each_arc_and_the_verdict():
    text = str(compare(solved("Mars")))
    assert text.count("603.940") == 2
    assert [text.count(word) for word in ("starts (day)", "ends (day)", "right")] == [3, 3, 5]
    assert text.endswith("meets the conditions for a local optimum.")


def collocated_on(solution, remeshed):
    """The best that collocation can do on other arcs or another mesh, passed off as a solution."""
    model, _, trajectory, record = rebuilt_problem(solution)
    path = remeshed(model.phases[0], trajectory.paths[0], trajectory.parameters)
    found = collocate(model, replace(trajectory, paths=(path,)))
    return Solution(record(found), "direct", solution.verification, solution.statistics)


def failed(comparison):
    return {check.name for check in comparison.checks if not check.passed}


def test_a_converged_flight_that_lacks_a_coast_fails_and_shooting_finds_the_coast():
    def without_first_coast(phase, path, parameters):
        arcs = arcs_of(path.mesh)
        return restructured(phase, path, parameters, [*arcs, (*arcs[1][:2], 1)])

    wrong = collocated_on(solved("Mars"), without_first_coast)
    comparison = compare(wrong)
    assert len(wrong.burns) == 2
    assert_same_flight(comparison.indirect, solved("Mars"))
    assert comparison.switch_gap == np.inf
    assert {"final mass", "switch times", "switching function's sign"} <= failed(comparison)
    assert [arc.regret > 1e-4 for arc in comparison.arcs] == [True, False, False]
    assert not comparison.agrees
    assert "WRONG" in str(comparison)
    assert "DISAGREE" in comparison.verdict and "flat" not in comparison.verdict


def test_two_flights_of_one_cost_are_put_down_to_a_flat_optimum_or_a_coarse_mesh():
    apart = replace(compare(solved("Mars")), position_gap=1e9)
    assert not apart.agrees and "so flat" in apart.verdict
    assert "too coarse" in apart.verdict and "smaller tolerance=" in apart.verdict


def test_the_right_arcs_on_a_coarse_mesh_fail():
    def coarse(phase, path, parameters):
        modes = path.mesh.modes
        return path.on(Mesh.even(modes, path.mesh.lengths, np.full(len(modes), 2)), 2)

    comparison = compare(collocated_on(solved("Mars"), coarse))
    assert len(comparison.direct.burns) == 3
    assert_same_flight(comparison.indirect, solved("Mars"))
    assert {"final mass", "position", "Hamiltonian's drift"} <= failed(comparison)
    assert not comparison.agrees


def test_when_shooting_fails_nothing_stands_in_for_it(monkeypatch):
    direct, newton = solved("Mars"), _indirect.newton

    def stalled(*arguments, **options):
        return newton(*arguments, **options)._replace(reason="stalled")

    monkeypatch.setattr(_indirect, "newton", stalled)
    with pytest.raises(SolveError, match="shooting") as failure:
        compare(direct)
    assert failure.value.last_iterate is not None
    with pytest.raises(SolveError, match="shooting"):
        benchmarks.earth_mars(revolutions=0).solve("indirect")


def test_a_comparison_stops_at_its_time_limit():
    with pytest.raises(OutOfTime, match="limit of 1e-09 s"):
        compare(solved("Mars"), time_limit=1e-9)
    assert compare(solved("Mars"), time_limit=day).agrees


@pytest.mark.parametrize("limit", [0, -1, np.nan, np.inf, True, "60"])
def test_a_time_limit_must_be_a_positive_time(limit):
    with pytest.raises(InputError, match="time_limit"):
        compare(solved("Mars"), time_limit=limit)


def test_a_mission_must_be_solved_before_it_is_compared():
    with pytest.raises(InputError, match=r"mission\.solve\(\)"):
        compare(benchmarks.earth_mars())


def test_continuation_belongs_to_the_indirect_method():
    with pytest.raises(InputError, match="method='indirect'"):
        benchmarks.earth_mars().solve(continuation=True)
