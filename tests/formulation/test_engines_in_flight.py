from dataclasses import replace

import numpy as np
import pytest

from thrustarc import (
    IdealEngine,
    Launcher,
    SolarPower,
    Stay,
    Thruster,
    compare,
    ideal_cost,
)
from thrustarc.bodies import VESTA
from thrustarc.missions.sample_return import engine, mars, phobos, vesta, vesta_round_trip
from thrustarc.units import au, day, km, kW, year

ARRAYS = SolarPower(3.84 * kW)


def burning(solution):
    """Times within the burns, and the distance (au) and jet power there."""
    times = np.concatenate([np.linspace(*burn, 40)[1:-1] for burn in solution.burns])
    thrust = np.linalg.norm(solution.thrust(times), axis=1)
    distance = np.linalg.norm(solution.state(times)[:, :3], axis=1) / au
    return times, distance, thrust * solution.exhaust_speed(times) / 2


def test_flown_power_follows_the_exponent_and_the_degradation():
    arrays = SolarPower(4 * kW, exponent=1.7, degradation=0.05)
    times, distance, power = burning(phobos("A", engine(arrays, 16 * km)).solve())
    np.testing.assert_allclose(power, 4 * kW / distance**1.7 * 0.95 ** (times / year), rtol=1e-6)


def test_flown_power_is_capped_near_the_sun_only():
    arrays = SolarPower(5 * kW, cap=3 * kW)
    _, distance, power = burning(phobos("A", engine(arrays, 16 * km)).solve())
    assert (5 / distance**2).min() < 2.5 < 3.5 < (5 / distance**2).max()
    np.testing.assert_allclose(power, np.minimum(5 * kW / distance**2, 3 * kW), rtol=2e-3)


def test_solar_power_with_no_exponent_is_constant_power():
    flat = vesta("II", engine(SolarPower(14 * kW, exponent=0))).solve()
    assert ideal_cost(flat) == pytest.approx(1.0858, abs=1e-4)


@pytest.mark.parametrize("kind", [IdealEngine, lambda **given: Thruster(isp=1600, **given)])
def test_a_duty_cycle_flies_as_that_much_less_power(kind):
    resting = phobos("A", kind(power=SolarPower(5 * kW), duty_cycle=0.8)).solve()
    smaller = phobos("A", kind(power=SolarPower(4 * kW))).solve()
    assert resting.final_mass == pytest.approx(smaller.final_mass, abs=1e-3)
    assert resting.payload == pytest.approx(smaller.payload - 80, abs=1e-3)


def test_two_modes_are_both_used_and_fall_between_one_mode_and_the_ideal():
    one, two, ideal = (
        phobos("B", engine(ARRAYS, *speeds)).solve() for speeds in ([16e3], [16e3, 21e3], [])
    )
    assert one.final_mass + 10 < two.final_mass < ideal.final_mass - 5
    assert set(two.exhaust_speed(burning(two)[0]).round()) == {16e3, 21e3}


@pytest.mark.parametrize("power", [ARRAYS, 3 * kW], ids=["solar", "constant"])
@pytest.mark.parametrize("speeds", [[], [16e3], [16e3, 21e3]], ids=["ideal", "one mode", "two"])
def test_direct_and_indirect_agree(power, speeds):
    both = compare(phobos("B", engine(power, *speeds)).solve())
    assert abs(both.mass_gap) < 1e-3
    assert both.switch_gap < 60


def test_the_best_power_for_the_payload_is_the_closed_forms():
    solution = (
        phobos("A", engine(SolarPower((1 * kW, 10 * kW)))).replace(objective="payload").solve()
    )
    # Setting the payload's slope by the power to zero, with half = J M0 / 2.
    half = 0.6712 * 2238 / 2
    assert solution.power == pytest.approx((1.2 * 2238 * half / 0.08) ** 0.5 - half, rel=1e-3)


def test_a_stay_rides_with_the_body_and_changes_only_the_mass():
    trip = vesta_round_trip("IV", "VI")
    phases = (Stay(leave=300, take=20) if isinstance(p, Stay) else p for p in trip.phases)
    solution = trip.replace(*phases).solve()
    _, arrival, _, departure, _ = solution.events
    assert departure.mass == pytest.approx(arrival.mass - 280)
    midway = (arrival.time + departure.time) / 2
    there = VESTA.state(solution.events[0].date + midway)
    np.testing.assert_allclose(solution.state(midway)[:6], there, rtol=1e-9)
    assert not solution.thrust(midway).any()
    assert ideal_cost(solution) == pytest.approx(0.6747 + 0.4444, abs=2e-4)


def test_a_launcher_trades_mass_for_speed_at_the_best_rate():
    best = mars(duration=450 * day).solve()
    speed = best.events[0].excess_speed
    assert best.events[0].mass == pytest.approx(2402.6 - 31.61 * (speed / km) ** 2)
    for other in (speed - 100, speed + 100):
        assert mars(duration=450 * day, vinf=other).solve().final_mass < best.final_mass


def test_a_launch_stays_within_the_launchers_table():
    mission = mars(duration=450 * day)
    short = replace(mission.phases[0], launcher=Launcher(vinf=[500, 1500], masses=[2400, 2350]))
    launch = mission.replace(short, *mission.phases[1:]).solve().events[0]
    assert (launch.excess_speed, launch.mass) == pytest.approx((1500, 2350))
