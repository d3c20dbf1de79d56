"""Stages, manoeuvres, jettisons and sizing in missions, against closed forms."""

import math
from dataclasses import replace

import numpy as np
import pytest

from thrustarc import (
    Arrival,
    Budget,
    CircularPlanet,
    Coast,
    Departure,
    IdealEngine,
    InputError,
    Jettison,
    LowThrust,
    Manoeuvre,
    Mission,
    ParkingOrbit,
    Stage,
    Tether,
    compare,
)
from thrustarc.units import au, day, km, kW

MU_SUN = 1.32712440018e20
EARTH = CircularPlanet("Earth", au, mu=398_600.4418 * km**3, radius=6371 * km)
MARS = CircularPlanet("Mars", 1.523679 * au, mu=42_828.37 * km**3, radius=3389.5 * km)
AXIS = (EARTH.distance + MARS.distance) / 2
HOHMANN_TIME = math.pi * math.sqrt(AXIS**3 / MU_SUN)
LEAVING, ARRIVING = (
    abs(math.sqrt(MU_SUN * (2 / r - 1 / AXIS)) - math.sqrt(MU_SUN / r))
    for r in (EARTH.distance, MARS.distance)
)
SPEED, MASS = 4.5 * km, 10_000.0
STAGE, LOW = Stage(exhaust_speed=SPEED), ParkingOrbit(200 * km)
ABOUT_HOHMANN = Coast((200 * day, 320 * day))


def ballistic(stage, start=None, end=None, coast=ABOUT_HOHMANN):
    return Mission(
        Departure(EARTH, mass=MASS, vinf=None, stage=stage, orbit=start),
        coast,
        Arrival(MARS, vinf=None, stage=stage, orbit=end),
        objective="payload",
    )


def electric(power, *, start=LOW, jettison=True):
    return Mission(
        Departure(EARTH, mass=MASS, vinf=None, stage=STAGE, orbit=start),
        LowThrust(IdealEngine(power=power), 150 * day),
        *[Jettison()] * jettison,
        Arrival(MARS, vinf=None, stage=STAGE, orbit=LOW),
        objective="payload",
        budget=Budget(specific_mass=5 / kW, tank_fraction=0.1, bus=50),
    )


def oberth(speed, planet):
    radius = planet.radius + 200 * km
    return math.sqrt(speed**2 + 2 * planet.mu / radius) - math.sqrt(planet.mu / radius)


@pytest.fixture(scope="module")
def sized():
    return electric((0, 500 * kW)).solve()


def test_two_free_burns_between_circular_planets_make_a_hohmann_transfer():
    solution = ballistic(STAGE).solve()
    assert solution.duration == pytest.approx(HOHMANN_TIME, abs=0.01 * day)
    assert sum(solution.angles.values()) == pytest.approx(math.pi, abs=1e-3)
    assert [each.delta_v for each in solution.events] == pytest.approx(
        [LEAVING, ARRIVING], abs=0.01
    )
    assert solution.final_mass == pytest.approx(MASS * math.exp(-(LEAVING + ARRIVING) / SPEED))


def test_a_burn_in_a_parking_orbit_gains_from_the_oberth_effect():
    departure, arrival = ballistic(STAGE, LOW, LOW).solve().events
    assert departure.delta_v == pytest.approx(oberth(LEAVING, EARTH), abs=0.01)
    assert arrival.delta_v == pytest.approx(oberth(ARRIVING, MARS), abs=0.01)
    assert arrival.delta_v < ARRIVING


def test_a_dropped_stage_is_gone_before_the_next_burn():
    stage = replace(STAGE, tank_fraction=0.1, dry_mass=100, losses=50)
    mass = MASS
    for burn in LEAVING, ARRIVING:
        mass -= 100 + 1.1 * mass * (1 - math.exp(-(burn + 50) / SPEED))
    solution = ballistic(stage).solve()
    assert (solution.payload, solution.final_mass) == pytest.approx((mass, mass))


def test_a_carried_stage_arrives_but_is_no_payload():
    solution = ballistic(replace(STAGE, tank_fraction=0.1, carried=True)).solve()
    mass = MASS * math.exp(-(LEAVING + ARRIVING) / SPEED)
    assert solution.final_mass == pytest.approx(mass)
    assert solution.payload == pytest.approx(mass - 0.1 * (MASS - mass))


@pytest.mark.parametrize("method", ["direct", "indirect"])
def test_two_manoeuvres_between_coasts_make_a_hohmann_transfer(method):
    wait, burn = Coast(20 * day), Manoeuvre(STAGE)
    phases = Departure(EARTH, mass=MASS), wait, burn, ABOUT_HOHMANN, burn, wait, Arrival(MARS)
    _, first, second, _ = Mission(*phases).solve(method).events
    assert (first.delta_v, second.delta_v) == pytest.approx((LEAVING, ARRIVING), abs=0.05)
    assert second.time - first.time == pytest.approx(HOHMANN_TIME, abs=0.05 * day)


def test_a_manoeuvre_that_cannot_help_is_not_made():
    departure, _, arrival = ballistic(STAGE).phases
    phases = departure, Coast(100 * day), Manoeuvre(STAGE), Coast((100 * day, 200 * day)), arrival
    solution = Mission(*phases).solve()
    assert solution.events[1].delta_v == pytest.approx(0, abs=0.05)
    assert solution.final_mass == pytest.approx(MASS * math.exp(-(LEAVING + ARRIVING) / SPEED))


def test_mass_dropped_on_the_way_needs_no_braking():
    departure, coast, arrival = ballistic(STAGE).phases
    solution = Mission(departure, coast, Jettison(1000), arrival).solve()
    expected = (MASS * math.exp(-LEAVING / SPEED) - 1000) * math.exp(-ARRIVING / SPEED)
    assert solution.final_mass == pytest.approx(expected, rel=1e-6)


def test_jettison_drops_the_plant_and_the_tanks(sized):
    event = sized.events[1]
    dropped = 5 / kW * sized.power + 0.1 * sized.propellant
    assert event.mass_before - event.mass == pytest.approx(dropped)
    assert sized.payload == pytest.approx(sized.final_mass - 50)


def test_keeping_the_electric_stage_costs_payload(sized):
    kept = electric((0, 500 * kW), jettison=False).solve()
    stage = 5 / kW * kept.power + 0.1 * kept.propellant
    assert kept.payload == pytest.approx(kept.final_mass - stage - 50)
    assert kept.payload < sized.payload


def test_the_best_power_obeys_the_sizing_law_of_an_ideal_engine(sized):
    times = np.linspace(1, sized.duration - 1, 2001)
    squares = (sized.thrust(times) ** 2).sum(1) / sized.state(times)[:, 6] ** 2
    phi = 5 / kW * np.trapezoid(squares, times) / 2
    plant = sized.events[0].mass * (math.sqrt(1.1 * phi) - phi)
    assert 5 / kW * sized.power == pytest.approx(plant, rel=1e-4)


@pytest.mark.parametrize("factor", [0.9, 1.1])
def test_any_other_power_delivers_less(sized, factor):
    assert electric(factor * sized.power).solve(warm_start=sized).payload < sized.payload


def test_both_methods_split_the_work_alike(sized):
    assert compare(sized).agrees
    shot = sized.mission.solve("indirect")
    assert shot.payload == pytest.approx(sized.payload, rel=1e-6)
    assert shot.power == pytest.approx(sized.power, rel=1e-4)
    speeds = [[each.events[i].excess_speed for i in (0, -1)] for each in (shot, sized)]
    assert speeds[0] == pytest.approx(speeds[1], abs=0.5)


def test_a_tether_cut_for_the_hohmann_speed_needs_only_the_climb():
    tether = Tether(10_000 * km, Tether.limiting_radius(10_000 * km, LEAVING, EARTH.mu))
    departure = ballistic(STAGE, tether).solve().events[0]
    assert departure.delta_v == pytest.approx(657.2, abs=0.2)


@pytest.mark.parametrize("variant", [1, 2, 3, 4])
def test_a_tether_serves_a_faster_departure_too(variant):
    tether = Tether(10_000 * km, 13_000 * km, variant=variant)
    departure = ballistic(STAGE, tether, coast=Coast(100 * day)).solve().events[0]
    assert departure.excess_speed > 2 * LEAVING
    expected = tether.delta_v(departure.excess_speed, EARTH.mu, EARTH.radius)
    assert departure.mass == pytest.approx(MASS * math.exp(-expected / SPEED))


def test_no_flight_leaves_a_tether_slower_than_its_tip_throws():
    tether = Tether(10_000 * km, Tether.limiting_radius(10_000 * km, 5 * km, EARTH.mu))
    solution = electric((0, 500 * kW), start=tether).solve()
    assert solution.events[0].excess_speed == pytest.approx(5 * km, abs=0.01)
    assert compare(solution).agrees
    departure, *rest = solution.mission.phases
    with pytest.raises(InputError, match="gives vinf=5000 m/s or more"):
        Mission(replace(departure, vinf=3 * km), *rest)


@pytest.mark.parametrize(
    ("build", "reason"),
    [
        (lambda: Stage(), "either isp= or exhaust_speed="),
        (lambda: Stage(exhaust_speed=4.5), "is in m/s"),
        (lambda: Budget(specific_mass=5), "5 / kW"),
        (lambda: CircularPlanet("Mars", 1.5), "in metres"),
        (lambda: ballistic(None, LOW), "needs a stage="),
        (lambda: ballistic(STAGE, ParkingOrbit(200)), "200 \\* km"),
        (lambda: ballistic(STAGE, Tether(10_000 * km, 10_300 * km)), "phase 1.*match radius"),
    ],
)
def test_a_part_that_makes_no_sense_is_refused(build, reason):
    with pytest.raises(InputError, match=reason):
        build()
