"""A summary leads with the objective, counts all propellant, and prices the bounds that hold."""

import math
import pickle
from dataclasses import replace
from pathlib import Path

import casadi as ca
import pytest

from thrustarc import (
    Arrival,
    Coast,
    Constraint,
    Departure,
    Epoch,
    LowThrust,
    Mission,
    Requirement,
    Stage,
    Thruster,
    load,
)
from thrustarc.bodies import EARTH, MARS
from thrustarc.missions import benchmarks, jupiter
from thrustarc.output import report, strict
from thrustarc.units import au, day, deg, km

LAUNCH = Epoch.of("2020-07-20")
RELEASED = Path(__file__).parent.parent / "release" / "64c3567"


def to_mars(date=LAUNCH, mass=1000, vinf=(0, 2 * km), thrust=0.5, days=300, launch=(), **options):
    departure = Departure(EARTH, date=date, mass=mass, vinf=vinf, **dict(launch))
    duration = tuple(each * day for each in days) if isinstance(days, tuple) else days * day
    leg = LowThrust(Thruster(thrust=thrust, isp=3000), duration)
    return Mission(departure, leg, Arrival(MARS), **options)


def words(solution):
    return " ".join(str(solution).split())


def past_the_earth(altitude):
    mission = jupiter.chosen_design()
    start, leg, flyby, *rest = mission.phases
    return mission.replace(start, leg, replace(flyby, min_altitude=altitude), *rest)


def no_nearer_than(distance):
    cool = Constraint("cool", lambda point: point.distance, low=distance)
    return benchmarks.earth_mars(revolutions=0).replace(constraints=[cool])


def clear_of_a_point(distance):
    centre = to_mars().solve().state(150 * day)[:3] + 2e4 * km
    out = Constraint("out", lambda point: ca.norm_2(point.position - centre), low=distance)
    return to_mars(constraints=[out])


def quickest(tank):
    tank = Requirement("tank", lambda totals: totals.propellant, high=tank)
    return to_mars(days=(150, 300), objective="time", constraints=[tank])


BOUNDS = {
    "phase 1 (Departure): excess speed at most 2 km/s": (lambda x: to_mars(vinf=(0, x)), 2 * km, 5),
    "phase 1 (Departure): date not after 2020-06-20": (
        lambda x: to_mars(date=(LAUNCH - 40 * day, Epoch(x))),
        (LAUNCH - 30 * day).seconds,
        0.1 * day,
    ),
    "phase 1 (Departure): mass at most 1000 kg": (lambda x: to_mars(mass=(500, x)), 1000, 1),
    "phase 1 (Departure): declination at most 1 deg": (
        lambda x: to_mars(launch={"declination": (-deg, x)}),
        deg,
        0.05 * deg,
    ),
    "phase 2 (LowThrust): thrust at most 0.5 N": (lambda x: to_mars(thrust=(0.1, x)), 0.5, 0.002),
    "phase 2 (LowThrust): duration at most 260 d": (
        lambda x: to_mars(days=(200, x / day), objective="delta_v"),
        260 * day,
        0.2 * day,
    ),
    "mission: duration at most 260 d": (
        lambda x: to_mars(days=(200, 300), duration=(0, x)),
        260 * day,
        0.2 * day,
    ),
    "mission: the requirement 'tank' at most 180 kg": (quickest, 180, 0.5),
    "phase 2 (LowThrust): the constraint 'out' at least 100000 km": (clear_of_a_point, 1e8, -5e6),
    "phase 3 (Flyby): altitude at least 400 km": (past_the_earth, 400 * km, -10 * km),
    "phase 2 (LowThrust): the constraint 'cool' at least 0.95 au": (
        no_nearer_than,
        0.95 * au,
        -0.002 * au,
    ),
}


@pytest.mark.parametrize("row", BOUNDS)
def test_the_gain_of_a_bound_is_what_relaxing_it_gains(row):
    mission, limit, step = BOUNDS[row]
    solution = mission(limit).solve()
    assert row in words(solution)
    (bound,) = (each for each in strict(solution)["bounds"] if row.startswith(each["name"]))
    eased, tightened = (
        strict(mission(limit + each).solve(warm_start=solution))["objective"]["value"]
        for each in (step, -step)
    )
    assert (eased > tightened) == (solution.mission.objective == "mass")
    assert bound["gain"] == pytest.approx(abs((eased - tightened) / (2 * step)), rel=0.02)


def test_a_range_with_the_optimum_inside_and_a_slack_constraint_are_not_listed():
    cool = Constraint("cool", lambda point: point.distance, low=0.5 * au)
    solution = to_mars(vinf=(0, 20 * km), constraints=[cool]).solve()
    assert strict(solution)["bounds"] == [] and "relaxing" not in str(solution)


def test_a_chemical_flight_leads_with_its_objective_and_counts_its_stages_propellant():
    stage = Stage(exhaust_speed=3000, dry_mass=20, losses=50)
    departure = Departure(EARTH, date=LAUNCH, mass=1000, vinf=None, stage=stage)
    arrival = Arrival(MARS, vinf=None, stage=stage)
    solution = Mission(departure, Coast(200 * day), arrival, objective="delta_v").solve()
    burnt, launch = 1000 - 2 * 20 - solution.final_mass, solution.events[0]
    first = -1000 * math.expm1(-(launch.excess_speed + 50) / 3000)
    assert f"the least delta-v: {solution.delta_v / km:.5f} km/s" in str(solution).splitlines()[1]
    assert solution.propellant == 0
    assert strict(solution)["total_propellant"] == pytest.approx(burnt)
    for shown in str(solution), solution._repr_html_(), str(report(solution)):
        assert f"{burnt:.3f} kg in all" in shown and f"{first:.3f} kg in phase 1" in shown
        assert f"C3 {(launch.excess_speed / km) ** 2:.4f} km^2/s^2" in shown
        assert f"declination {launch.declination / deg:.2f} deg" in shown


def test_a_summary_outlasts_a_change_in_the_users_function():
    price = {"kg": 0.01}
    mission = to_mars(objective=lambda totals: totals.final_mass - price["kg"] * totals.delta_v)
    solution = mission.solve()
    value = solution.final_mass - 0.01 * solution.delta_v
    price.clear()
    assert f"own function: {value:.8g}" in str(solution)
    assert "a function of yours has changed" in solution._repr_html_()
    assert strict(solution)["bounds"] is None


def test_a_users_names_stay_text_in_html():
    tank = Requirement("<b>tank</b>", lambda totals: totals.propellant, high=180)
    solution = quickest(180).replace(constraints=[tank]).solve()
    for page in solution._repr_html_(), report(solution).parts[3]._repr_html_():
        assert "&lt;b&gt;tank" in page and "<b>tank" not in page


@pytest.mark.parametrize(
    ("name", "lead"),
    [
        ("hardened", "surviving an engine outage"),
        ("late", "the least propellant after an outage: 107.162 kg"),
        ("quickest", "the shortest time: 180.622 d"),
    ],
)
def test_a_released_file_leads_with_what_it_was_optimised_for(name, lead):
    solution = load(RELEASED / f"{name}.json.gz")
    assert str(solution).splitlines()[1].endswith(lead)
    assert str(pickle.loads(pickle.dumps(solution))) == str(solution)
