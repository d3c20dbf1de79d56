"""Each slip of a user is refused with its cause, before any long solve."""

import math

import pytest

from thrustarc import Arrival, Coast, Departure, IdealEngine, InputError, LowThrust, Mission, outage
from thrustarc.bodies import EARTH, MARS
from thrustarc.units import day, km, kW

SLIPS = {
    r"Use mission\.solve": lambda s: outage.recover(s.mission, day, day),
    r"write 100 \* day": lambda s: outage.recover(s, 100, day),
    r"write 5 \* day": lambda s: outage.recover(s, day, 5),
    r"write 30 \* day": lambda s: outage.recover(s, day, day, slip=30),
    "after the arrival": lambda s: outage.recover(s, 400 * day, day),
    "start must have .* none negative": lambda s: outage.recover(s, -day, day),
    "duration": lambda s: outage.recover(s, day, math.nan),
    "2 starts and 1 durations": lambda s: outage.recover(s, [day, 9 * day], day),
    "Give outages in turn": lambda s: outage.recover(s, [day, 2 * day], [2 * day, day]),
    "fraction of thrust left": lambda s: outage.recover(s, day, day, level=50),
    "'direct' or 'indirect'": lambda s: outage.recover(s, day, day, method="shooting"),
    "time_limit=0 must be positive": lambda s: outage.recover(s, day, day, time_limit=0),
    "time_limit must be a number": lambda s: outage.recover(s, day, day, time_limit="60"),
    "propellant": lambda s: outage.margins(s, -1),
    "times must have at least one": lambda s: outage.margins(s, 450, []),
    r"durations=3 .* write 3 \* day": lambda s: outage.scan(s, [day], [1, 2, 3]),
    "positive whole number": lambda s: outage.risk(s, 450, samples=0),
    "takes? a Weibull": lambda s: outage.risk(s, 450, between=200 * day),
    r"write 200 \* day": lambda s: outage.risk(s, 450, between=lambda _: 200),
    r"write 2 \* day": lambda s: outage.risk(s, 450, duration=lambda _: 2),
    r"Weibull.*write 2.459 \* day": lambda s: outage.Weibull(1.144, 2.459),
    r"Use solution\.mission": lambda s: outage.harden(s, 450),
    r"margin=3 .* write 3 \* day": lambda s: outage.least_tank(s.mission, 3),
    "a whole LowThrust phase": lambda s: outage.least_tank(s.mission, 300 * day),
    "at least one tank": lambda s: outage.trade(s.mission, []),
    "final_coasts= takes a list": lambda s: outage.search_coasts(s.mission, 450, 10 * day),
    "coasts= takes a list of at": lambda s: outage.search_coasts(s.mission, 450, [day], []),
    r"write 10 \* day": lambda s: outage.search_coasts(s.mission, 450, [10], [None]),
    "reversed": lambda s: outage.search_coasts(s.mission, 450, [day], [(9 * day, 8 * day)]),
}


@pytest.mark.parametrize("message", SLIPS)
def test_a_slip_is_refused_with_its_cause(bare, message):
    with pytest.raises(InputError, match=message):
        SLIPS[message](bare)


def to_mars(arc):
    departure = Departure(EARTH, date="2005-08-12", mass=1000, vinf=(0, 6 * km))
    return Mission(departure, arc, Arrival(MARS, vinf=(0, 6 * km)))


def test_a_ballistic_flight_has_no_engine_to_lose():
    with pytest.raises(InputError, match="no engine to lose"):
        outage.margins(to_mars(Coast(210 * day)).solve(), 100)


def test_an_engine_with_no_limit_on_thrust_is_not_hardened():
    with pytest.raises(InputError, match="limit on thrust"):
        outage.harden(to_mars(LowThrust(IdealEngine(power=5 * kW), 300 * day)), 100)
