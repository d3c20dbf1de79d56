"""Tkachenko's tables, and payloads recomputed independently of this package."""

import math

import numpy as np
import pytest
from scipy.optimize import differential_evolution

from thrustarc import CircularPlanet, Infeasible, InputError, lambert
from thrustarc.missions import chemical_electric
from thrustarc.missions.chemical_electric import Model, payload
from thrustarc.missions.studies.chemical_electric._study import (
    DAYS,
    PUBLISHED_CHEMICAL,
    PUBLISHED_COMBINED,
)
from thrustarc.units import au, day, deg, km, kW

CHEMICAL = [0.00904, 0.02066, 0.03552, 0.05247, 0.07049, 0.08878, 0.10671]
COMBINED = {
    1: [0.10261, 0.12620, 0.14628, 0.16330, 0.17772, 0.18996, 0.20037],
    2: [0.08369, 0.10803, 0.12941, 0.14789, 0.16377, 0.17739, 0.18906],
    5: [0.05344, 0.07658, 0.09869, 0.11890, 0.13693, 0.15282, 0.16672],
    10: [0.03403, 0.05364, 0.07424, 0.09440, 0.11330, 0.13058, 0.14612],
    20: [0.02152, 0.03705, 0.05484, 0.07354, 0.09213, 0.10991, 0.12649],
}
EXACT = {
    1: [0.09807, 0.15718, 0.19391],
    5: [0.05022, 0.11266, 0.15932],
    20: [0.02040, 0.06984, 0.12092],
}


def test_chemical_stages_alone_give_the_papers_table_2():
    payloads = [Model().chemical_only(days * day).payload for days in DAYS]
    assert payloads == pytest.approx(CHEMICAL, abs=2e-5)
    assert payloads == pytest.approx(PUBLISHED_CHEMICAL, abs=2e-4)


def test_the_approximation_gives_the_papers_table_1_and_beats_four_cells():
    payloads = np.array([[payload(t * day, a / kW) for t in DAYS] for a in COMBINED])
    assert payloads == pytest.approx(np.array(list(COMBINED.values())), abs=2e-5)
    gaps = payloads - PUBLISHED_COMBINED
    assert np.argwhere(gaps > 3e-4).tolist() == [[3, 0], [4, 0], [4, 1], [4, 2]]
    assert gaps.min() > -3e-4


@pytest.mark.parametrize("alpha", EXACT)
def test_the_exact_cruise_gives_the_recomputed_payloads(alpha):
    payloads = [payload(days * day, alpha / kW, exact=True) for days in (90, 120, 150)]
    assert payloads == pytest.approx(EXACT[alpha], abs=2e-5)


@pytest.mark.parametrize(
    ("exact", "angle", "speeds", "energy"),
    [(False, 86.90, (3100, 1906), 18.93), (True, 86.95, (3337, 2057), 19.78)],
)
def test_the_work_is_split_as_at_the_check_point(exact, angle, speeds, energy):
    best = Model().optimum(120 * day, 5 / kW, exact)
    assert (best.angle / deg, best.energy) == pytest.approx((angle, energy), abs=0.01)
    assert (best.departure_speed, best.arrival_speed) == pytest.approx(speeds, abs=1)


def test_shooting_alone_confirms_the_exact_payload():
    solution = chemical_electric.mission(120 * day, 5 / kW).solve("indirect")
    assert solution.payload / solution.initial_mass == pytest.approx(0.11266, abs=2e-5)


@pytest.mark.parametrize("exact", [False, True])
def test_a_plant_too_heavy_to_pay_is_left_at_home(exact):
    best = Model().optimum(150 * day, 300 / kW, exact)
    assert (best.payload, best.power) == pytest.approx((CHEMICAL[-1], 0), abs=2e-5)


def test_the_payload_falls_steadily_to_that_of_chemical_stages():
    payloads = [payload(135 * day, alpha / kW) for alpha in np.geomspace(0.1, 900, 15)]
    assert (np.diff(payloads) <= 0).all()
    assert payloads[-1] == Model().chemical_only(135 * day).payload


@pytest.mark.parametrize(("days", "alpha"), [(65, 3), (320, 12)])
def test_a_global_search_of_the_papers_formulas_finds_no_more(days, alpha):
    time, mars = days * day, 1.523679 * au

    def kept(excess, mu, radius):
        burn = np.sqrt((excess**2).sum(0) + 2 * mu / radius) - math.sqrt(mu / radius)
        return np.maximum(1 - 1.15 * (1 - np.exp(-burn / 4500)), 0)

    def loss(x):
        cos, sin, e, m = np.cos(x[0]), np.sin(x[0]), x[1:3], x[3:]
        first, last = lambert([au, 0, 0], mars * np.array([cos, sin, 0 * cos]).T, time)
        a = e - first.T[:2] + [[0], [math.sqrt(1.32712440018e20 / au)]]
        b = m - last.T[:2] + math.sqrt(1.32712440018e20 / mars) * np.array([-sin, cos])
        phi = (alpha + 1.5) / kW * 2 / time * (a * a + a * b + b * b).sum(0)
        cruise = np.where(phi < 1.15, 1 - 2 * np.sqrt(1.15 * phi) + phi, -phi)
        stages = kept(e, 398_600.4418e9, 6571e3) * kept(m, 42_828.37e9, 3589.5e3)
        return -np.where(cruise > 0, stages * cruise, cruise)

    bounds = [(0.1, 6.2), *[(-9 * km, 9 * km)] * 4]
    options = {"vectorized": True, "updating": "deferred", "polish": False}
    found = differential_evolution(loss, bounds, tol=1e-7, seed=1, **options)
    assert payload(time, alpha / kW) == pytest.approx(-found.fun, abs=1e-7)


@pytest.mark.parametrize("days", [3, 10, 30])
def test_failed_burns_do_not_multiply_into_a_payload(days):
    with pytest.raises(Infeasible, match=f"no payload arrives in {days} d"):
        payload(days * day, 20 / kW)


def test_every_constant_can_be_replaced():
    usual = payload(120 * day, 5 / kW)
    assert payload(120 * day, 4 / kW, thruster_specific_mass=2.5 / kW) == pytest.approx(usual)
    assert payload(120 * day, 5 / kW, mass=500) == pytest.approx(usual)
    assert payload(120 * day, 5 / kW, exhaust_speed=3.2 * km) < usual
    assert payload(120 * day, 5 / kW, electric_tank_fraction=0) > usual
    venus = CircularPlanet("Venus", 0.7233 * au, mu=324_859 * km**3, radius=6052 * km)
    near, true = (payload(100 * day, 5 / kW, exact, target=venus) for exact in (False, True))
    assert near == pytest.approx(true, rel=0.1)


@pytest.mark.parametrize(
    ("arguments", "constants", "reason"),
    [
        ((120, 0.005), {}, "120 \\* day"),
        ((-day, 0.005), {}, "duration=-86400 must be positive"),
        ((math.nan, 0.005), {}, "duration (must be|is NaN)"),
        (((90 * day, 120 * day), 0.005), {}, "duration (must be|is NaN)"),
        ((120 * day, 5), {}, "5 / kW"),
        ((120 * day, -0.001), {}, "specific_mass=-0.001 must be zero or more"),
        ((120 * day, 0), {"thruster_specific_mass": 0}, "weighs nothing"),
        ((120 * day, 0.005, "no"), {}, "exact must be True or False"),
        ((120 * day, 0.005), {"exhaust_speed": 4.5}, "is in m/s"),
        ((120 * day, 0.005), {"target": "Mars"}, "CircularPlanet"),
    ],
)
def test_bad_input_is_refused(arguments, constants, reason):
    with pytest.raises(InputError, match=reason):
        payload(*arguments, **constants)
