"""The bimodal engine's payloads, as recomputed independently of this package."""

import math

import pytest

from thrustarc import Infeasible, InputError, compare
from thrustarc.missions import bimodal
from thrustarc.missions.bimodal import Model, payload
from thrustarc.units import day, deg, km, kW

# The angle, the payloads at 0 and 3 MW, then kW and payload at the minimum and both maxima.
TABLE = {
    140: (98.80, 0.29981, 0.32880, (190, 0.28581), (4143, 0.33133), (4219, 0.32153)),
    160: (112.62, 0.35519, 0.37081, (194, 0.34121), (3143, 0.37086), (3204, 0.36153)),
    180: (126.52, 0.39735, 0.39871, (216, 0.38264), (2372, 0.39962), (2396, 0.39142)),
    190: (133.47, 0.41402, 0.40877, (233, 0.39873), (2059, 0.41086), (2057, 0.40354)),
    200: (140.42, 0.42802, 0.41679, (256, 0.41205), (1788, 0.42033), (1756, 0.41413)),
    220: (154.22, 0.44865, 0.42799, (314, 0.43123), (1362, 0.43455), (1254, 0.43147)),
    240: (167.74, 0.46030, 0.43429, (374, 0.44186), (1096, 0.44312), (896, 0.44457)),
}


@pytest.mark.parametrize("days", TABLE)
def test_the_payload_has_the_recomputed_minimum_and_maxima(days):
    (angle, ballistic, powered, *extrema), time, model = TABLE[days], days * day, Model()
    assert model.optimum(time, 0).angle / deg == pytest.approx(angle, abs=0.01)
    assert payload(time, 0) == pytest.approx(ballistic, abs=5e-5)
    assert payload(time, 3000 * kW) == pytest.approx(powered, abs=5e-5)
    found = model.trough(time), model.peak(time), model.peak(time, exact=True)
    for flight, (power, fraction) in zip(found, extrema, strict=True):
        assert flight.power == pytest.approx(power * kW, rel=0.02)
        assert flight.payload == pytest.approx(fraction, abs=5e-5)


def test_the_plant_weighs_what_the_reactors_law_says():
    masses = [Model().plant(power * kW) for power in (0, 1000, 3000, 6000)]
    assert masses == pytest.approx([0, 7196, 11894, 18523], abs=0.5)


def test_both_methods_give_the_exact_payload_at_a_fixed_power():
    assert payload(160 * day, 3204 * kW, exact=True) == pytest.approx(0.36153, abs=5e-5)
    assert compare(bimodal.mission(160 * day, 3204 * kW).solve()).agrees


def test_with_no_power_every_model_is_the_ballistic_flight():
    ballistic = bimodal.mission(175 * day, 0).solve()
    for power, exact in (0, False), (0, True), (1e-3, False):
        expected = ballistic.payload / ballistic.initial_mass
        assert payload(175 * day, power, exact) == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize(
    ("constants", "exact", "days"),
    [
        ({}, False, 184.0),
        ({}, True, 169.5),
        ({"exhaust_speed": 8.8 * km, "tank_fraction": 0}, False, 170.2),
        ({"plant_share": 1}, False, 151.1),
        ({"plant_share": 1}, True, 134.8),
    ],
)
def test_power_pays_up_to_the_recomputed_time(constants, exact, days):
    assert Model(**constants).break_even(exact) / day == pytest.approx(days, abs=0.3)


def test_the_efficiency_is_the_gain_of_the_maximum_even_if_negative():
    gains = [100 * Model().efficiency(days * day) for days in (140, 240)]
    assert gains == pytest.approx([10.51, -3.73], abs=0.05)


def test_an_end_of_the_power_range_is_no_maximum():
    assert Model(tank_fraction=0).peak(240 * day) is None
    assert Model(tank_fraction=0).efficiency(240 * day, exact=True) is None
    assert Model(most_power=2000 * kW).peak(140 * day, exact=True) is None
    assert Model().break_even(between=(200 * day, 240 * day)) is None


@pytest.mark.parametrize(
    ("days", "power", "exact"), [(20, 0, False), (160, 1e8, False), (160, 1e8, True)]
)
def test_a_negative_payload_is_no_answer(days, power, exact):
    with pytest.raises(Infeasible, match="no payload arrives"):
        payload(days * day, power, exact)


@pytest.mark.parametrize(
    ("arguments", "constants", "reason"),
    [
        ((160, 3e6), {}, "160 \\* day"),
        ((160 * day, -1), {}, "power=-1 must be zero or more"),
        ((160 * day, math.inf), {}, "power (must be|is NaN)"),
        ((160 * day, (0, 3e6)), {}, "power (must be|is NaN)"),
        ((160 * day, 3e6), {"plant_c": 0}, "plant_c=0 must be positive"),
        ((160 * day, 3e6), {"departure_altitude": 400}, "400 \\* km"),
    ],
)
def test_bad_input_is_refused(arguments, constants, reason):
    with pytest.raises(InputError, match=reason):
        payload(*arguments, **constants)
