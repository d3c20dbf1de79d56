"""An outage just before a rendezvous that a stay follows."""

from functools import cache

import pytest
from pytest import approx

from thrustarc import (
    Arrival,
    Departure,
    Infeasible,
    LowThrust,
    Mission,
    Stay,
    Thruster,
    compare,
    load,
    outage,
    save,
)
from thrustarc.bodies import EARTH, MARS
from thrustarc.solution import record_of
from thrustarc.solver._outage_layout import most_delay
from thrustarc.units import day, km

ENGINE = Thruster(thrust=0.4, isp=3000)


@cache
def round_trip():
    return Mission(
        Departure(EARTH, date="2026-10-01", mass=1000),
        LowThrust(ENGINE, 370 * day),
        Arrival(MARS),
        Stay(330 * day),
        Departure(MARS),
        LowThrust(ENGINE, 340 * day),
        Arrival(EARTH, vinf=(0, 8 * km)),
    ).solve()


def test_a_late_arrival_shortens_the_stay_and_keeps_the_later_dates(tmp_path):
    with pytest.raises(Infeasible):
        outage.recover(round_trip(), 360 * day, 8 * day)
    late = outage.recover(round_trip(), 360 * day, 8 * day, slip=40 * day)
    _, arrival, _, departure, home = (each.time / day for each in late.events)
    assert 8 < arrival - 370 == approx(late.lateness / day)
    assert (departure, home) == approx((700, 1040))
    assert compare(late).agrees
    save(late, tmp_path / "late.json")
    assert load(tmp_path / "late.json").lateness == late.lateness

    both = outage.recover(late, 710 * day, 5 * day, slip=3 * day)
    assert both.events[1].time == late.events[1].time
    assert both.duration <= 1043 * day + 1


def test_an_arrival_is_no_later_than_the_end_of_its_stay():
    record = record_of(round_trip())
    assert [most_delay(record, each, 400 * day) / day for each in (2, 6)] == approx([330, 400])


def test_a_slip_gives_a_margin_where_there_was_none():
    tank, times = round_trip().propellant + 10, [360 * day]
    assert outage.margins(round_trip(), tank, times, workers=1).worst < 60
    margin = outage.margins(round_trip(), tank, times, slip=40 * day, workers=1).worst
    grid = outage.scan(round_trip(), times, [0.9 * margin], slip=40 * day, workers=1)
    assert margin > 8 * day
    assert grid.propellant.item() < tank
