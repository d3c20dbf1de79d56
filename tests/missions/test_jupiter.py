"""Earth-Earth-Jupiter against its paper, and against a separate implementation of its model."""

from functools import cache

import numpy as np
import pytest

from thrustarc.missions import jupiter
from thrustarc.missions.studies.jupiter import _paper as paper
from thrustarc.units import day, deg, km

XENON = {
    (0, None): 435.39,
    (10, None): 460.45,
    (15, None): 474.69,
    (20, None): 490.11,
    (25, None): 507.43,
    (15, (570, 575)): 481.04,
    (15, (600, 605)): 484.42,
    (15, (650, 653)): 483.45,
    (15, (650, 655)): 489.61,
    (15, (655, 657)): 480.58,
    (15, (655, 657.5)): 482.08,
    (15, (655, 658)): 483.59,
    (15, (660, 661)): 477.65,
    (15, (660, 662)): 480.66,
    (15, (660, 665)): 490.01,
}
"""The separate implementation's, by final and extra coast. It has none for days 660-663."""


@cache
def flown(final_coast, coast):
    coasts = [(coast[0] * day, coast[1] * day)] if coast else []
    return jupiter.nominal(final_coast * day, coasts).solve()


def test_the_nominal_flight_meets_both_planets_as_published():
    solution = flown(0, None)
    _, flyby, arrival = solution.events
    assert flyby.excess_speed / km == pytest.approx(9.2889, abs=5e-5)
    assert flyby.outgoing / km == pytest.approx([-0.37497, -8.70441, -3.22135], abs=1e-5)
    assert flyby.turn / deg == pytest.approx(47.85, abs=0.005)
    assert flyby.altitude == pytest.approx(400 * km, abs=1)
    assert list(solution.angles.values())[-1] / deg == pytest.approx(164.75, abs=0.005)
    assert arrival.excess_speed / km == pytest.approx(6.2411, abs=5e-5)


def test_the_nominal_flight_coasts_first_and_ends_its_third_burn_at_the_flyby():
    switches = np.ravel(flown(0, None).burns) / day
    assert switches == pytest.approx([53, 180, 212, 347, 446, 683.87], abs=1)


@pytest.mark.parametrize("row", paper.DESIGNS, ids=lambda row: f"{row.final_coast} {row.coast}")
def test_each_design_burns_the_published_xenon(row):
    xenon = flown(row.final_coast, row.coast).propellant
    assert xenon == pytest.approx(row.xenon, abs=0.5)
    if reference := XENON.get((row.final_coast, row.coast)):
        assert xenon == pytest.approx(reference, abs=0.1)


def test_the_chosen_design_switches_on_the_published_days():
    solution = flown(15, (655, 658))
    assert jupiter.chosen_design().phases == solution.mission.phases
    assert np.ravel(solution.burns) / day == pytest.approx(paper.SWITCH_DAYS, abs=1)


def test_the_coast_near_day_200_vanishes_as_the_planned_one_grows():
    first, second, *_ = np.array(flown(15, (655, 657.5)).burns) / day
    assert 194 < first[1] < second[0] < 202
    assert flown(15, (655, 658)).burns[0][1] > 300 * day


def test_a_free_launch_takes_the_earliest_date_and_gains_mass():
    launch, flyby, _ = jupiter.free_launch().solve().events
    assert flyby.time / day == pytest.approx(723.87, abs=0.005)
    assert launch.excess_speed == pytest.approx(518, abs=0.5)
    assert flyby.mass == pytest.approx(1683.2, abs=0.1)
    assert flyby.mass > flown(0, None).final_mass
