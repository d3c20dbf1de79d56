"""A limit on a departure's declination, from the search to the saved file."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from thrustarc import (
    Arrival,
    CircularPlanet,
    Coast,
    Departure,
    Epoch,
    HighThrust,
    Launcher,
    LowThrust,
    Mission,
    Stage,
    Thruster,
    compare,
    lambert,
    sensitivities,
)
from thrustarc.bodies import EARTH, MARS, VESTA
from thrustarc.errors import Infeasible, InputError, ModelWarning
from thrustarc.output import load, save
from thrustarc.phases import identify, specification_of
from thrustarc.solution import record_of
from thrustarc.solution._event_rules import event_faults
from thrustarc.units import au, day, deg, km

CAPE, SKY = (-28.5 * deg, 28.5 * deg), (-90 * deg, 90 * deg)
ROCKET = Launcher.from_polynomial([3000, -65, 0.35], c3=(0, 50 * km**2), declination=CAPE)
WINDOW = "2033-02-01", "2033-06-30"
"""The cheapest launches of this window point 50 degrees south."""
DURATIONS = 140 * day, 230 * day
TILT = 23.4392911 * deg


def ballistic(declination=None, date=WINDOW, durations=DURATIONS):
    departure = Departure(EARTH, date=date, launcher=ROCKET, vinf=None, declination=declination)
    return Mission(departure, Coast(durations), Arrival(MARS, vinf=None))


def electric(declination, vinf=(0, 1 * km)):
    departure = Departure(EARTH, date="2026-10-01", mass=600, vinf=vinf, declination=declination)
    return Mission(departure, LowThrust(Thruster(thrust=0.25, isp=3000), 380 * day), Arrival(MARS))


@cache
def from_the_cape():
    return ballistic().solve()


def best_of_a_lambert_grid(low, high):
    starts = np.linspace(*(Epoch.of(each).seconds for each in WINDOW), 1500)[:, None]
    durations = np.linspace(*DURATIONS, 19)
    earth, mars = EARTH.states(starts), MARS.states(starts + durations)
    excess = lambert(earth[..., :3], mars[..., :3], durations)[0] - earth[..., 3:]
    c3 = (excess**2).sum(-1)
    north = np.arcsin(excess @ [0, math.sin(TILT), math.cos(TILT)] / c3**0.5)
    least = c3[(low <= north) & (north <= high)].min() / km**2
    return 3000 - 65 * least + 0.35 * least**2


def test_a_launchers_limit_is_met_at_the_best_point_of_a_lambert_grid():
    best = best_of_a_lambert_grid(*CAPE)
    assert from_the_cape().events[0].declination == pytest.approx(CAPE[0], abs=1e-7)
    assert best <= from_the_cape().final_mass <= 1.002 * best


def test_the_whole_sky_lifts_a_launchers_limit():
    lifted = ballistic(SKY).solve()
    assert lifted.final_mass == pytest.approx(best_of_a_lambert_grid(*SKY), rel=1e-3)
    assert lifted.final_mass > from_the_cape().final_mass + 10


def test_the_slope_by_the_limit_is_its_finite_difference():
    step = 0.01 * deg
    north, south = (
        ballistic(CAPE[0] + each).solve(warm_start=from_the_cape()) for each in (step, -step)
    )
    slope = (north.final_mass - south.final_mass) / (2 * step)
    assert sensitivities(from_the_cape())["declination"] == pytest.approx(slope, rel=1e-3)


def test_a_burn_on_the_way_makes_up_for_a_declination_out_of_reach():
    departure, _, arrival = ballistic(date="2033-04-17").phases
    solution = Mission(departure, HighThrust(Stage(isp=320), 200 * day), arrival).solve()
    assert solution.events[0].declination == pytest.approx(CAPE[0], abs=1e-7)
    assert solution.delta_v > 100


def test_an_impossible_limit_is_named():
    with pytest.raises(Infeasible, match="declination"):
        ballistic(date="2033-04-17", durations=200 * day).solve()


def test_both_methods_agree_on_low_thrust_within_a_limit():
    solution = electric((-5 * deg, 5 * deg)).solve()
    comparison = compare(solution)
    assert comparison.agrees
    assert comparison.indirect.events[0].declination == pytest.approx(5 * deg, abs=1e-7)


def test_a_speed_that_points_only_the_wrong_way_is_left_unused():
    south = -90 * deg, -70 * deg
    limited, at_rest = electric(south).solve(), electric(south, vinf=0).solve()
    assert limited.final_mass == pytest.approx(at_rest.final_mass, abs=1e-3)
    assert limited.events[0].declination is None
    assert sensitivities(at_rest)["phase 1 (Departure): vinf"] == 0


def test_verification_rejects_a_declination_beyond_the_limit():
    narrower = specification_of(ballistic((-28 * deg, 28 * deg)))
    record = replace(record_of(from_the_cape()), mission=narrower)
    assert list(event_faults(record, 0, 0.01)) == [
        "the declination is out of its range by 0.5 degrees"
    ]


def test_a_saved_flight_keeps_its_launcher_and_its_limit(tmp_path):
    solution = ballistic((-30 * deg, 0)).solve(warm_start=from_the_cape())
    save(solution, tmp_path / "flight.json")
    loaded = load(tmp_path / "flight.json")
    assert loaded.mission.phases[0] == solution.mission.phases[0]
    assert loaded.events[0].declination == pytest.approx(-30 * deg, abs=1e-7)


def test_a_store_tells_limits_apart():
    assert len({identify(ballistic(each))[0] for each in (None, SKY, 0.1, (0, 0.1))}) == 4


@pytest.mark.parametrize(
    ("body", "declination", "message"),
    [
        (EARTH, (-28.5, 28.5), r"for degrees write -28.5 \* deg"),
        (EARTH, (0.3, -0.3), "reversed"),
        (VESTA, CAPE, "the equator of Vesta is unknown"),
    ],
)
def test_a_senseless_limit_is_refused(body, declination, message):
    departure = Departure(body, date="2030-01-01", mass=9, vinf=None, declination=declination)
    with pytest.raises(InputError, match=message):
        Mission(departure, Coast(200 * day), Arrival(MARS, vinf=None))


def test_a_launchers_limit_that_cannot_be_kept_is_warned_of():
    rest = Coast(250 * day), Arrival(CircularPlanet("Mars", 1.5 * au), vinf=None)
    with pytest.warns(ModelWarning, match="range of declinations is not kept"):
        Mission(Departure(CircularPlanet("Earth", au), launcher=ROCKET, vinf=None), *rest)
