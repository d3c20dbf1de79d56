"""The classic benchmarks.

Mars and Dionysus are from Tafazzol and Taheri, arXiv:2409.01490, and Venus from ESA's TOPS set.
Their throttles are slightly smoothed, which costs up to 0.008 kg.
"""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from thrustarc import Arrival, CircularPlanet, Departure, LowThrust, Mission, Thruster
from thrustarc.bodies import EARTH_MOON
from thrustarc.missions.benchmarks import earth_dionysus, earth_mars, earth_venus
from thrustarc.missions.sample_return import mars
from thrustarc.units import au, day, km

MU, G0 = 1.32712440018e20, 9.80665
METHODS = ["direct", "indirect"]


@cache
def solved(mission, method):
    return mission().solve(method)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("mission", "mass", "turns", "burns", "iterations"),
    [
        (earth_mars, 603.935, 0, 3, 50),
        (earth_venus, 1290.570, 3, 6, 80),
        (earth_dionysus, 2718.33, 5, 6, 160),
    ],
)
def test_the_published_optimum_is_found_with_no_hint(
    mission, mass, turns, burns, iterations, method
):
    solution = solved(mission, method)
    assert solution.method == method
    assert mass <= solution.final_mass <= mass + 0.01
    assert solution.angles["phase 2 (LowThrust)"] // (2 * np.pi) == turns
    assert len(solution.burns) == burns
    assert solution.statistics.nlp_iterations <= iterations
    assert solution.statistics.shooting_iterations <= 20


@pytest.mark.parametrize(("turns", "mass"), [(2, 1036.325), (4, 1259.688), (5, 1006.549)])
def test_venus_has_a_local_optimum_for_each_count_of_revolutions(turns, mass):
    solution = earth_venus(turns).solve()
    assert solution.final_mass == pytest.approx(mass, abs=0.01)
    assert solution.angles["phase 2 (LowThrust)"] // (2 * np.pi) == turns


@pytest.mark.parametrize("factor", [1000, 0.001])
def test_the_path_depends_on_thrust_over_mass_alone(factor):
    plain = solved(earth_mars, "direct")
    departure, cruise, arrival = plain.mission.phases
    scaled = Mission(
        replace(departure, mass=1000 * factor),
        replace(cruise, engine=Thruster(thrust=0.5 * factor, isp=2000)),
        arrival,
    ).solve()
    times = np.linspace(0, plain.duration, 50)
    assert scaled.final_mass == pytest.approx(factor * plain.final_mass, rel=1e-9)
    assert scaled.state(times)[:, :3] == pytest.approx(plain.state(times)[:, :3], abs=1 * km)
    assert np.array(scaled.burns) == pytest.approx(np.array(plain.burns), abs=1)


@pytest.mark.parametrize("method", METHODS)
def test_a_flight_asked_to_end_within_a_kilometre_does(method, fly):
    solution = earth_mars().solve(method, tolerance=1 * km)
    start, _, end = solution.mission.phases
    last = fly(solution, [*start.body.vector, 1000], 0, solution.duration, isp=2000)
    assert np.linalg.norm(last[:3] - end.body.position) < 1 * km
    assert solution.verification.tolerance == 1 * km
    assert solution.verification.legs[0].position < 1 * km


@pytest.mark.parametrize("method", METHODS)
def test_the_quickest_way_to_the_orbit_of_bryson_and_ho_takes_their_time(method):
    """Their largest orbit in a given time is also the one that takes that time at the least."""
    speed = np.sqrt(MU / au)
    unit = au / speed
    engine = Thruster(thrust=0.1405 * 1000 * speed / unit, isp=0.1405 / 0.0749 * speed / G0)
    solution = Mission(
        Departure(CircularPlanet("Inner", au), mass=1000),
        LowThrust(engine, duration=(2 * unit, 7 * unit)),
        Arrival(CircularPlanet("Outer", 1.5252777 * au)),
        objective="time",
    ).solve(method)
    assert solution.duration / unit == pytest.approx(3.32, abs=1e-5)
    assert solution.final_mass == pytest.approx(1000 * (1 - 0.0749 * 3.32), abs=1e-3)
    assert solution.burns == [pytest.approx((0, solution.duration))]


@pytest.mark.parametrize(
    ("launch", "mass"), [("2004-10-16", 727.678), ("2004-12-30", 960.919), ("2005-08-27", 955.653)]
)
def test_an_ideal_engine_flies_far_outside_the_launch_window(launch, mass):
    """The masses are those of release 64c3567, whose guesses came from another search."""
    mission = mars(f"{launch} TDB", 350 * day, vinf=1 * km, origin=EARTH_MOON)
    assert mission.solve().final_mass == pytest.approx(mass, abs=0.01)
