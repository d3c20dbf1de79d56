"""Kepler, Lambert and flyby geometry, against SPICE and closed forms."""

import math

import casadi as ca
import numpy as np
import pytest
import spiceypy as spice

from thrustarc.dynamics._constants import MU_SUN
from thrustarc.dynamics._flyby import cos_max_turn, max_turn_angle, periapsis_of_turn
from thrustarc.dynamics._kepler import propagate, state_from_elements
from thrustarc.dynamics._lambert import lambert
from thrustarc.units import au, day, year

CIRCULAR = math.sqrt(MU_SUN / au)


def assert_close(found, expected, tolerance):
    """Each three-vector is within `tolerance` of its own length."""
    found, expected = np.reshape(found, (-1, 3)), np.reshape(expected, (-1, 3))
    assert np.max(np.linalg.norm(found - expected, axis=1) / np.linalg.norm(expected, axis=1)) < (
        tolerance
    )


@pytest.mark.parametrize("e", [0, 0.3, 0.97, 1 - 1e-9, 1, 1 + 1e-9, 1.2, 30])
def test_propagation_agrees_with_spice_on_every_conic(e):
    rng = np.random.default_rng(1)
    periapsis = spice.conics([0.7 * au, e, 0.4, 1.0, 2.0, 0, 0, MU_SUN], 0)
    start = spice.prop2b(MU_SUN, periapsis, -40 * day)
    times = rng.choice([-1, 1], 60) * 10 ** rng.uniform(0, 9, 60)
    assert_close(propagate(start, times), [spice.prop2b(MU_SUN, start, t) for t in times], 1e-9)


def test_a_thousand_periods_return_to_the_start():
    start = [au, 0, 0, 0, math.sqrt(1.5) * CIRCULAR, 0]
    period = math.tau * math.sqrt((2 * au) ** 3 / MU_SUN)
    assert_close(propagate(start, [0, 1000 * period]), [start, start], 1e-9)


@pytest.mark.parametrize(("a", "e"), [(2.5 * au, 0.2), (-1.3 * au, 1.8)])
def test_elements_give_the_state_that_spice_gives(a, e):
    expected = spice.conics([a * (1 - e), e, 2.6, 4.0, 5.0, 1.7, 0, MU_SUN], 0)
    assert_close(state_from_elements(a, e, 2.6, 4.0, 5.0, 1.7), expected, 1e-12)


@pytest.mark.parametrize("prograde", [True, False])
@pytest.mark.parametrize(("turns", "high"), [(0, False), (1, False), (1, True), (3, True)])
def test_a_lambert_arc_flown_by_spice_meets_its_target(turns, high, prograde):
    rng = np.random.default_rng(2)
    r1, r2 = rng.normal(size=(2, 100, 3)) * au
    durations = rng.uniform(0.1, 3 + 6 * turns, 100) * year
    v1, v2 = lambert(r1, r2, durations, turns, high, prograde=prograde)
    solved = np.flatnonzero(np.isfinite(v1[:, 0]))
    assert len(solved) > (50 if turns else 99)
    for i in solved:
        start = [*r1[i], *v1[i]]
        assert_close(spice.prop2b(MU_SUN, start, durations[i]), [r2[i], v2[i]], 1e-7)
        assert (np.cross(r1[i], v1[i])[2] > 0) == prograde
        period = spice.oscltx(start, 0, MU_SUN)[10] or math.inf
        assert durations[i] // period == turns


def test_the_high_branch_is_the_larger_orbit():
    speeds = np.linalg.norm(lambert([au, 0, 0], [0, au, 0], 3 * year, 1, [False, True])[0], axis=1)
    assert speeds[0] < speeds[1]


def test_opposite_points_are_joined_by_the_hohmann_ellipse():
    duration = math.pi * math.sqrt((1.25 * au) ** 3 / MU_SUN)
    v1, _ = lambert([au, 0, 0], [-1.5 * au, 0, 0], duration)
    assert_close(v1, [0, CIRCULAR * math.sqrt(1.2), 0], 1e-9)


def test_eulers_time_gives_the_parabola():
    chord = math.sqrt(5) * au
    duration = ((3 * au + chord) ** 1.5 - (3 * au - chord) ** 1.5) / (6 * math.sqrt(MU_SUN))
    v1, _ = lambert([au, 0, 0], [0, 2 * au, 0], duration)
    assert np.linalg.norm(v1) == pytest.approx(math.sqrt(2) * CIRCULAR, rel=1e-10)


@pytest.mark.parametrize(
    ("target", "duration", "turns"),
    [([0, au, 0], 100 * day, 1), ([0, au, 0], -day, 0), ([2 * au, 0, 0], year, 0)],
)
def test_an_arc_that_does_not_exist_is_nan(target, duration, turns):
    assert np.isnan(lambert([au, 0, 0], target, duration, turns)).all()


def test_the_turn_of_a_flyby_is_the_angle_between_its_asymptotes():
    mu, periapsis, speed = 3.986e14, 6.8e6, 9000.0
    closest = [periapsis, 0, 0, 0, math.sqrt(speed**2 + 2 * mu / periapsis), 0]
    turn = spice.vsep(*(spice.prop2b(mu, closest, t)[3:] for t in (-1e9, 1e9)))
    assert max_turn_angle(speed, periapsis, mu) == pytest.approx(turn, rel=1e-8)
    assert float(max_turn_angle(ca.DM(speed), periapsis, mu)) == pytest.approx(turn, rel=1e-8)
    assert cos_max_turn(speed, periapsis, mu) == pytest.approx(math.cos(turn), rel=1e-8)
    assert periapsis_of_turn(speed, turn, mu) == pytest.approx(periapsis, rel=1e-8)
