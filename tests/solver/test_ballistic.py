"""Missions with no low thrust, against Lambert's problem and vis-viva."""

import numpy as np
import pytest

from thrustarc import Arrival, Coast, Departure, Epoch, Mission, Stage, State, lambert
from thrustarc.bodies import EARTH, MARS
from thrustarc.units import au, day

MU, G0 = 1.32712440018e20, 9.80665
SPEED = np.sqrt(MU / au)
PERIOD = 2 * np.pi * au / SPEED
START = State([au, 0, 0], [0, SPEED, 0])
STAGE = Stage(isp=320)
LAUNCH = Epoch.of("2020-07-30")
METHODS = ["direct", "indirect"]


def lambert_excesses(date, duration, **branch):
    earth, mars = EARTH.state(date), MARS.state(date + duration)
    first, last = lambert(earth[:3], mars[:3], duration, **branch)
    return first - earth[3:], last - mars[3:]


@pytest.mark.parametrize("method", METHODS)
def test_a_coast_between_two_dates_is_lamberts_arc(method):
    solution = Mission(
        Departure(EARTH, date=LAUNCH, mass=1000, vinf=None),
        Coast(),
        Arrival(MARS, vinf=None, date=LAUNCH + 203 * day),
    ).solve(method)
    first, last = lambert_excesses(LAUNCH, 203 * day)
    assert solution.events[0].outgoing == pytest.approx(first, abs=0.01)
    assert solution.events[1].incoming == pytest.approx(last, abs=0.01)
    assert solution.burns == []
    assert solution.final_mass == pytest.approx(1000, abs=1e-6)


def test_of_two_arcs_with_a_whole_revolution_the_cheaper_is_flown():
    solution = Mission(
        Departure(EARTH, date=LAUNCH, mass=1000, vinf=None, stage=Stage(isp=900)),
        Coast(800 * day, revolutions=1),
        Arrival(MARS, vinf=None),
    ).solve()
    arcs = [lambert_excesses(LAUNCH, 800 * day, revolutions=1, high_branch=b)[0] for b in (0, 1)]
    assert solution.events[0].outgoing == pytest.approx(min(arcs, key=np.linalg.norm), abs=0.01)


def test_free_dates_find_the_bottom_of_the_porkchop_plot():
    solution = Mission(
        Departure(
            EARTH, date=(LAUNCH - 60 * day, LAUNCH + 60 * day), mass=1000, vinf=None, stage=STAGE
        ),
        Coast((150 * day, 250 * day)),
        Arrival(MARS, vinf=None),
    ).solve()
    dates, durations = np.meshgrid(
        LAUNCH.seconds + np.arange(-60, 61) * day, np.arange(150, 251) * day
    )
    earth, mars = EARTH.states(dates.ravel()), MARS.states((dates + durations).ravel())
    first, _ = lambert(earth[:, :3], mars[:, :3], durations.ravel())
    least = np.linalg.norm(first - earth[:, 3:], axis=1).min()
    assert least - 1 < solution.events[0].excess_speed <= least


def impulsive(duration, target):
    return Mission(
        Departure(START, mass=1000, vinf=None, stage=STAGE),
        Coast(duration),
        Arrival(target, vinf=None, stage=STAGE),
    )


@pytest.mark.parametrize("method", METHODS)
def test_a_coast_through_half_a_turn_is_hohmanns_transfer(method):
    outer = SPEED / np.sqrt(1.5)
    mission = impulsive(PERIOD / 2 * 1.25**1.5, State([-1.5 * au, 0, 0], [0, -outer, 0]))
    burns = SPEED * (np.sqrt(1.2) - 1) + outer * (1 - np.sqrt(0.8))
    assert mission.solve(method).final_mass == pytest.approx(1000 * np.exp(-burns / (320 * G0)))


@pytest.mark.parametrize("method", METHODS)
def test_a_coast_through_a_whole_turn_is_a_phasing_orbit(method):
    burns = 2 * SPEED * (np.sqrt(2 - 1.1 ** (-2 / 3)) - 1)
    solution = impulsive(1.1 * PERIOD, START).solve(method)
    assert solution.final_mass == pytest.approx(1000 * np.exp(-burns / (320 * G0)))


@pytest.mark.parametrize("method", METHODS)
def test_a_coast_with_no_excess_speed_stays_on_its_orbit(method):
    end = State([0, au, 0], [-SPEED, 0, 0])
    solution = Mission(Departure(START, mass=1000), Coast(PERIOD / 4), Arrival(end)).solve(method)
    assert solution.state(PERIOD / 8)[:3] / au == pytest.approx([0.5**0.5, 0.5**0.5, 0], abs=1e-7)
