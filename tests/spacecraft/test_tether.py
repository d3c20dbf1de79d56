"""A tether's geometry and burns, against the laws that they must obey."""

import math

import casadi as ca
import pytest

from thrustarc import InputError, ParkingOrbit, Tether
from thrustarc.units import km

MU, RADIUS = EARTH = 398_600.4418 * km**3, 6371 * km
PARKING = RADIUS + 200 * km
CENTRE = 10_000 * km
RATE = math.sqrt(MU / CENTRE**3)


def vis_viva(radius, other_apsis):
    return math.sqrt(MU * (2 / radius - 2 / (radius + other_apsis)))


@pytest.mark.parametrize("speed", [0, 3 * km, 9 * km, 40 * km])
def test_the_limiting_tip_has_the_energy_of_the_departure_hyperbola(speed):
    tip = Tether.limiting_radius(CENTRE, speed, MU)
    assert (RATE * tip) ** 2 - 2 * MU / tip == pytest.approx(speed**2, abs=1e-3)
    tether = Tether(CENTRE, tip)
    assert tether.burns(speed, *EARTH)["leave"] == pytest.approx(0, abs=1e-8)
    assert speed - 1e-4 <= tether.least_speed(*EARTH) <= speed


def test_at_the_match_radius_the_craft_and_the_tether_move_alike():
    match = Tether(CENTRE, 12_000 * km).match_radius(*EARTH)
    assert vis_viva(match, PARKING) == pytest.approx(RATE * match)


def test_the_route_to_the_centre_is_a_hohmann_transfer():
    burns = Tether(CENTRE, 12_000 * km, variant=3).burns(3 * km, *EARTH)
    assert burns["ascend"] == pytest.approx(vis_viva(PARKING, CENTRE) - vis_viva(PARKING, PARKING))
    assert burns["dock"] == pytest.approx(vis_viva(CENTRE, CENTRE) - vis_viva(CENTRE, PARKING))


def test_a_tether_of_no_length_is_a_parking_orbit():
    tether = Tether(6800 * km, 6800 * km, variant=3, parking_altitude=429 * km)
    direct = ParkingOrbit(429 * km).delta_v(5 * km, *EARTH)
    assert tether.delta_v(5 * km, *EARTH) == pytest.approx(direct)


def test_variants_1_and_2_tie_when_the_lower_tip_is_at_the_match_radius():
    upper = 2 * CENTRE - Tether(CENTRE, CENTRE).match_radius(*EARTH)
    one, two = (Tether(CENTRE, upper, variant=n).delta_v(3 * km, *EARTH) for n in (1, 2))
    assert one == pytest.approx(two)


def test_the_lower_arm_mirrors_the_upper_down_to_the_floor():
    assert Tether(CENTRE, 12_000 * km).lower == 8000 * km
    assert Tether(CENTRE, 14_000 * km).lower == 6800 * km


@pytest.mark.parametrize("variant", [1, 2, 3, 4])
def test_a_symbolic_speed_costs_what_a_number_does(variant):
    tether, speed = Tether(CENTRE, 12_000 * km, variant=variant), ca.SX.sym("v")
    cost = ca.Function("cost", [speed], [tether.delta_v(speed, *EARTH)])
    assert float(cost(7 * km)) == pytest.approx(tether.delta_v(7 * km, *EARTH))


@pytest.mark.parametrize(
    ("centre", "upper", "options", "reason"),
    [
        (10_000, 10_300, {"variant": 2}, "match radius of 9375.6 km.*upper to 10624.4 km"),
        (6820, 8000, {"variant": 2}, "below the floor too"),
        (10_000, 10_300, {"variant": 4}, "no arc from the ground.*Raise upper"),
        (6860, 8000, {"variant": 4}, "no arc from the ground.*raise centre"),
        (10_000, 14_000, {}, "beyond the limiting radius"),
        (6700, 8000, {}, "below the floor"),
        (10, 12, {}, "in metres"),
        (10_000, 3000, {}, "not the arm's length"),
        (7000, 8000, {"parking_altitude": 500 * km}, "below the parking orbit"),
        (7000, 8000, {"variant": 4, "floor": 6000 * km}, "below the ground"),
        (7000, 8000, {"parking_altitude": 200}, "200 \\* km"),
        (7000, 8000, {"variant": 5}, "variant=5 is unknown"),
        (7000, 8000, {"variant": True}, "variant=True is unknown"),
        (7000, math.nan, {}, "upper is NaN"),
    ],
)
def test_a_route_that_does_not_exist_is_refused_with_the_reason(centre, upper, options, reason):
    with pytest.raises(InputError, match=reason):
        Tether(centre * km, upper * km, **options).delta_v(3 * km, *EARTH)
