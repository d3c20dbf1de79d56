"""The outages of the Earth-Earth-Jupiter study, against an independent recomputation of it."""

import pytest
from pytest import approx

from thrustarc import Infeasible, outage
from thrustarc.missions import jupiter
from thrustarc.units import day


@pytest.fixture(scope="module")
def fifteen_days():
    return jupiter.nominal(final_coast=15 * day).solve()


def test_an_early_recovery_burns_what_an_independent_transcription_converges_to(fifteen_days):
    """That gives 439.25, 439.08, 439.04 and 439.03 kg on 80 to 640 Cartesian steps."""
    found = outage.recover(fifteen_days, 180 * day, 5 * day)
    assert found.propellant == approx(439.03, abs=0.01)


@pytest.mark.parametrize(("start", "duration", "xenon"), [(500, 5, 469.2), (600, 2, 478.0)])
def test_a_recovery_burns_the_recomputed_xenon(fifteen_days, start, duration, xenon):
    found = outage.recover(fifteen_days, start * day, duration * day)
    assert found.propellant == approx(xenon, abs=0.2)


def test_no_amount_of_xenon_recovers_five_days_from_day_600(fifteen_days):
    with pytest.raises(Infeasible) as caught:
        outage.recover(fifteen_days, 600 * day, 5 * day)
    assert caught.value.evidence["duration"] / day == approx(2.7, abs=0.1)


def test_the_margin_shrinks_from_two_months_to_three_days(fifteen_days):
    found = outage.margins(fifteen_days, jupiter.TANK, [50 * day, 500 * day, 600 * day], workers=1)
    assert found.durations[0] / day == approx(65, abs=1)
    assert found.durations[1:] / day == approx([18.6, 2.7], abs=0.1)


def test_the_chosen_design_survives_two_and_three_quarter_days():
    found = outage.margins(jupiter.chosen_design().solve(), jupiter.TANK, workers=1)
    assert "unsolved" not in found.limits
    assert found.worst / day == approx(2.76, abs=0.1)
    assert found.worst_time / day == approx(620, abs=5)


def test_twenty_days_of_final_coast_are_over_the_tank():
    found = outage.margins(jupiter.nominal(final_coast=20 * day).solve(), jupiter.TANK, workers=1)
    assert found.over_tank and found.worst == 0 and set(found.limits) == {"tank"}
    assert "over the tank of 490 kg" in str(found)


def test_an_outage_on_the_ballistic_leg_costs_nothing(fifteen_days):
    assert outage.recover(fifteen_days, 700 * day, 90 * day).propellant == fifteen_days.propellant


def test_a_scan_gives_what_single_recoveries_do_where_they_coast_through_the_outage(fifteen_days):
    start, durations = 190 * day, [day, 5 * day, 30 * day]
    (row,) = outage.scan(fifteen_days, [start], durations, workers=1).propellant
    singles = [outage.recover(fifteen_days, start, each).propellant for each in durations]
    assert row == pytest.approx(singles, abs=1e-3)
    assert row[0] == row[1] < row[2] - 0.01
