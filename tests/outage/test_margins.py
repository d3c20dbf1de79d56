"""Margins, against recoveries on either side of them."""

import numpy as np
import pytest
from pytest import approx

from thrustarc import Arrival, Departure, Infeasible, LowThrust, Mission, Thruster, outage
from thrustarc.bodies import EARTH, MARS
from thrustarc.missions.generated import generate
from thrustarc.units import day


def survives(solution, start, duration, tank, level=0.0):
    try:
        outage.recover(solution, start, duration, propellant=tank, level=level, method="indirect")
    except Infeasible:
        return False
    return True


@pytest.mark.parametrize("level", [0, 0.5])
def test_a_margin_is_where_bisection_on_recoveries_ends(bare, level):
    low, high = 0.0, 16 * day
    for _ in range(8):
        middle = (low + high) / 2
        low, high = (
            (middle, high) if survives(bare, 10 * day, middle, 400, level) else (low, middle)
        )
    found = outage.margins(bare, 400, [10 * day], level=level, workers=1)
    assert low < found.worst < high
    assert found.limits == ["propellant"]


def test_the_margin_of_a_short_burn_before_a_long_coast_is_found():
    solution = generate(9107).mission.solve()
    [(start, end)], tank = solution.burns, 1.05 * solution.propellant
    found = outage.margins(solution, tank, [middle := (start + end) / 2], workers=1)
    assert found.limits == ["propellant"]
    assert outage.recover(solution, middle, found.worst).propellant == approx(tank, abs=0.01)


def test_a_margin_that_thrust_limits_ends_with_propellant_left_and_no_pause(planned):
    found = outage.margins(planned, 500, [300 * day], workers=1)
    assert found.limits == ["thrust"]
    barely = outage.recover(planned, 300 * day, 0.999 * found.worst)
    burning = sum(end - start for start, end in barely.burns if start > 300 * day)
    assert burning == approx(planned.duration - 300 * day - found.worst, rel=0.03)
    assert barely.propellant < 490
    assert not survives(planned, 300 * day, 1.01 * found.worst, 500)


def test_the_worst_margin_is_the_least_of_a_dense_grid(planned):
    found = outage.margins(planned, 450, workers=1)
    dense = outage.margins(planned, 450, np.arange(272, 333, 1.5) * day, workers=1)
    assert "unsolved" not in found.limits + dense.limits
    assert dense.worst - 0.005 * day < found.worst <= dense.worst + 60
    assert all(np.abs(found.times - start).min() < 1 for start, _ in planned.burns)


def test_a_flight_that_ends_at_full_thrust_has_no_margin_there(bare):
    found = outage.margins(bare, 900, [340 * day], workers=1)
    assert (found.worst, found.limits) == (0, ["thrust"])


def test_margins_come_in_the_order_asked_and_are_unlimited_after_the_last_burn(planned):
    found = outage.margins(planned, 500, [348 * day, 300 * day, 348 * day], workers=1)
    assert found.limits == ["none", "thrust", "none"]
    assert found.durations[0] == approx(0.795 * day)
    assert found.worst_time == 300 * day, "the time left to fly is no weakness"


def test_a_margin_in_the_first_of_two_legs_empties_the_tank(two_legs):
    found = outage.margins(two_legs, 201, [100 * day], workers=1)
    assert outage.recover(two_legs, 100 * day, found.worst).propellant == approx(201, abs=0.01)


def test_a_margin_that_runs_out_of_time_is_unknown(planned):
    found = outage.margins(planned, 450, [300 * day], workers=1, budget=1e-9)
    assert found.limits == ["unsolved"] and np.isnan(found.worst)
    assert "unsolved" in str(found)


def test_a_margin_is_found_in_the_last_hours_of_the_last_burn():
    """There the recovery is a push and a brake, with a sharp reversal between them."""
    engine = Thruster(thrust=0.4, isp=3000)
    solution = Mission(
        Departure(EARTH, date="2026-10-01", mass=1000),
        LowThrust(engine, 400 * day, final_coast=10 * day),
        Arrival(MARS),
    ).solve()
    start, end = solution.burns[-1]
    found = outage.margins(solution, 300, end - (end - start) * np.array([0.05, 0.01]), workers=1)
    assert found.limits == ["thrust", "thrust"]
    # In free space, a burn of a seconds that ends b seconds early can wait this long.
    a, b = (end - start) * np.array([0.05, 0.01]), solution.duration - end
    assert found.durations == approx(2 * a + b - 2 * np.sqrt(a**2 + a * b), rel=0.02)
