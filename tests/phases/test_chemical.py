"""What chemical tours need: deep-space burns, powered flybys, elliptical orbits and delta-v."""

import math

import numpy as np
import pytest

from thrustarc import (
    Arrival,
    CircularPlanet,
    Coast,
    Departure,
    Flyby,
    HighThrust,
    IdealEngine,
    InputError,
    LowThrust,
    Mission,
    MultiMode,
    ParkingOrbit,
    Requirement,
    Stage,
    Thruster,
    compare,
    lambert,
    load,
    outage,
    save,
    sensitivities,
)
from thrustarc.bodies import EARTH, JUPITER, MARS, VENUS
from thrustarc.dynamics import MU_SUN
from thrustarc.output import plot_controls, plot_trajectory, report, write_csv, write_oem
from thrustarc.units import au, day, km, kW

STAGE = Stage(exhaust_speed=3 * km)
INNER, OUTER = CircularPlanet("Inner", au), CircularPlanet("Outer", 1.5 * au)
HOHMANN = math.sqrt(MU_SUN / au) * (math.sqrt(1.2) - 1 + math.sqrt(1 / 1.5) - math.sqrt(0.8 / 1.5))


def between_circles(leg, **options):
    return Mission(Departure(INNER, mass=1000), leg, Arrival(OUTER), objective="delta_v", **options)


def to_mars(leg, **options):
    """Its two ends lie nearly opposite, where the direct arc is steeply inclined."""
    launch = Departure(EARTH, date="2026-11-13", mass=1000, vinf=None, stage=STAGE)
    arrival = Arrival(MARS, vinf=None, date="2027-08-15", stage=STAGE)
    return Mission(launch, leg, arrival, **{"objective": "delta_v"} | options)


def burns_of(solution):
    return [event for event in solution.events if event.kind == "Manoeuvre"]


@pytest.fixture(scope="module")
def broken_plane():
    return to_mars(HighThrust(STAGE)).solve()


@pytest.fixture(scope="module")
def powered():
    return Mission(
        Departure(EARTH, date="2028-03-20", mass=1000, vinf=None),
        Coast(170 * day),
        Flyby(VENUS, 300 * km, stage=STAGE),
        Coast(200 * day),
        Arrival(MARS, vinf=None),
    ).solve()


@pytest.mark.parametrize("burns", [2, 3])
def test_the_best_burns_between_circles_are_hohmanns_two(burns):
    solution = between_circles(HighThrust(STAGE, (200 * day, 400 * day), burns)).solve()
    assert solution.delta_v == pytest.approx(HOHMANN, abs=0.01)
    assert solution.final_mass == pytest.approx(1000 * math.exp(-HOHMANN / 3000), abs=1e-3)
    assert sum(event.delta_v for event in burns_of(solution)) == pytest.approx(solution.delta_v)


def test_the_primer_says_where_a_burn_would_pay_and_one_there_does(broken_plane):
    direct = to_mars(Coast()).solve()
    comparison = compare(direct)
    (peak,) = comparison.primer_peaks
    assert comparison.agrees and peak.length > 1.1
    assert "One more burn would pay" in comparison.verdict
    (burn,) = burns_of(broken_plane)
    assert broken_plane.delta_v < direct.delta_v - 100
    assert burn.time == pytest.approx(peak.time, abs=60 * day)


def test_at_an_optimal_burn_the_primer_is_its_unit_vector(broken_plane):
    comparison = compare(broken_plane)
    assert comparison.agrees and comparison.primer_gap < 1e-4
    assert comparison.primer_peaks[0].length == pytest.approx(1, abs=1e-3)
    assert "no further burn would pay" in str(comparison)


def test_a_burn_that_is_not_needed_vanishes(broken_plane):
    solution = to_mars(HighThrust(STAGE, burns=2)).solve()
    assert len(burns_of(solution)) == 1
    assert solution.delta_v == pytest.approx(broken_plane.delta_v, abs=1e-3)
    assert compare(solution).agrees


def test_no_burn_falls_in_a_planned_coast(broken_plane):
    best = burns_of(broken_plane)[0].time
    coast = best - 10 * day, best + 25 * day
    (burn,) = burns_of(to_mars(HighThrust(STAGE, coasts=[coast])).solve())
    assert burn.time == pytest.approx(coast[0], abs=2)
    quiet = broken_plane.duration - best + 20 * day
    (burn,) = burns_of(to_mars(HighThrust(STAGE, final_coast=quiet)).solve())
    assert burn.time == pytest.approx(best - 20 * day, abs=60)


def test_a_stage_pays_its_losses_and_is_dropped_once():
    stage = Stage(exhaust_speed=3 * km, dry_mass=20, tank_fraction=0.05, losses=30)
    solution = between_circles(HighThrust(stage, 300 * day, burns=2)).solve()
    assert solution.delta_v == pytest.approx(HOHMANN + 30, abs=0.01)
    assert solution.final_mass == pytest.approx(stage.mass_after(1000, HOHMANN), abs=1e-3)
    assert [event.kind for event in solution.events][-2:] == ["Staging", "Arrival"]


def test_a_powered_flyby_joins_two_hyperbolas_at_one_periapsis(powered):
    launch, flyby, arrival = powered.events
    ends = [body.state(e.date) for body, e in ((EARTH, launch), (VENUS, flyby), (MARS, arrival))]
    incoming = lambert(ends[0][:3], ends[1][:3], 170 * day)[1] - ends[1][3:]
    outgoing = lambert(ends[1][:3], ends[2][:3], 200 * day)[0] - ends[1][3:]
    speeds, periapsis = np.linalg.norm([incoming, outgoing], axis=1), VENUS.radius + flyby.altitude
    turn = math.acos(incoming @ outgoing / speeds.prod())
    assert np.arcsin(1 / (1 + periapsis * speeds**2 / VENUS.mu)).sum() == pytest.approx(turn)
    burn = np.ptp(np.sqrt(speeds**2 + 2 * VENUS.mu / periapsis))
    assert flyby.delta_v == pytest.approx(burn, abs=1e-3) and burn > 10
    assert powered.final_mass == pytest.approx(1000 * math.exp(-burn / 3000), abs=1e-3)
    assert compare(powered).agrees


@pytest.mark.parametrize("name", ["broken_plane", "powered"])
def test_a_chemical_flight_is_saved_drawn_and_exported(name, request, tmp_path):
    solution = request.getfixturevalue(name)
    save(solution, tmp_path / "flight.json")
    loaded = load(tmp_path / "flight.json")
    assert (loaded.mission, str(loaded)) == (solution.mission, str(solution))
    again = loaded.mission.solve(warm_start=loaded)
    assert again.delta_v == pytest.approx(solution.delta_v, abs=1e-3)
    write_csv(solution, tmp_path / "flight.csv")
    write_oem(solution, tmp_path / "flight.oem")
    kind = solution.events[1].kind
    assert kind in (tmp_path / "flight.csv").read_text()
    assert (tmp_path / "flight.oem").read_text().count("META_START") == 2
    assert kind in str(list(plot_trajectory(solution).legends[0].get_texts()))
    assert plot_controls(solution).axes
    assert report(solution).data["delta_v"] == solution.delta_v


def test_capture_into_an_ellipse_follows_the_vis_viva_equation():
    periapsis, speed = 286_000 * km, 5.6 * km
    orbit = ParkingOrbit(periapsis - JUPITER.radius, eccentricity=0.97)
    in_orbit = math.sqrt(JUPITER.mu * (2 / periapsis - 0.03 / periapsis))
    expected = math.sqrt(speed**2 + 2 * JUPITER.mu / periapsis) - in_orbit
    assert orbit.delta_v(speed, JUPITER.mu, JUPITER.radius) == pytest.approx(expected)


def cruise(engine, duration=350 * day, /, **options):
    launch = Departure(EARTH, date="2007-04-10", mass=1000)
    return Mission(launch, LowThrust(engine, duration), Arrival(MARS), **options)


def test_with_one_exhaust_speed_the_least_delta_v_is_the_most_mass():
    mission = cruise(Thruster(thrust=0.5, isp=2000))
    heaviest, gentlest = mission.solve(), mission.replace(objective="delta_v").solve()
    assert gentlest.final_mass == pytest.approx(heaviest.final_mass, abs=1e-4)
    assert gentlest.delta_v == pytest.approx(2000 * 9.80665 * math.log(1000 / gentlest.final_mass))
    assert sensitivities(gentlest)["thrust"] < 0


def test_with_several_modes_the_delta_v_is_integrated(tmp_path):
    engine = MultiMode(Thruster(thrust=0.6, isp=2000), Thruster(thrust=0.4, isp=3000))
    heaviest, gentlest = (cruise(engine, objective=each).solve() for each in ("mass", "delta_v"))
    assert gentlest.delta_v < heaviest.delta_v - 50 and compare(gentlest).agrees
    times = np.linspace(0, heaviest.duration, 200_001)
    push = np.linalg.norm(heaviest.thrust(times), axis=1) / heaviest.state(times)[:, 6]
    assert heaviest.delta_v == pytest.approx(np.trapezoid(push, times), rel=1e-4)
    limit = (gentlest.delta_v + heaviest.delta_v) / 2
    held = cruise(engine, constraints=[Requirement("dv", lambda t: t.delta_v, high=limit)]).solve()
    assert held.delta_v == pytest.approx(limit, abs=0.01)
    save(held, tmp_path / "flight.json")
    assert load(tmp_path / "flight.json").delta_v == held.delta_v
    assert outage.recover(held, held.burns[0][0], day).propellant > 0


def test_the_missions_duration_limits_every_phase():
    engine = Thruster(thrust=0.5, isp=2000)
    limited = cruise(engine, None, duration=(0, 350 * day)).solve()
    assert limited.duration == pytest.approx(350 * day, abs=1)
    assert limited.final_mass == pytest.approx(cruise(engine).solve().final_mass, abs=1e-3)
    assert sensitivities(limited)["mission duration"] > 0
    legs = HighThrust(STAGE), Coast((20 * day, 400 * day))
    launch = Departure(EARTH, date="2026-11-01", mass=1000, vinf=(0, 3 * km))
    fixed = Mission(launch, *legs, Arrival(MARS, None), duration=250 * day)
    assert fixed.replace(name="copy").solve().duration == pytest.approx(250 * day, abs=1)


MISTAKES = {
    "not a Stage": lambda: to_mars(HighThrust(Thruster(thrust=1, isp=300))),
    "burns=0 must be a whole number": lambda: to_mars(HighThrust(STAGE, burns=0)),
    "leave no time to thrust": lambda: to_mars(HighThrust(STAGE, 275 * day, final_coast=275 * day)),
    "must be under 1": lambda: ParkingOrbit(300 * km, 1.0),
    "take at least 350 d": lambda: cruise(Thruster(thrust=1, isp=2000), duration=(0, 300 * day)),
    "write 7 \\* day": lambda: cruise(Thruster(thrust=1, isp=2000), duration=7),
    "no optimum with an IdealEngine": lambda: cruise(IdealEngine(power=kW), objective="delta_v"),
    "too little mass": lambda: Flyby(INNER, stage=STAGE).checked(),
}


@pytest.mark.parametrize("words", MISTAKES)
def test_a_mistake_is_refused_with_its_cause(words):
    with pytest.raises(InputError, match=words):
        MISTAKES[words]()
