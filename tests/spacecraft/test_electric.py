"""Throttle tables and polynomial thrusters on a solar array."""

import csv
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from numpy.polynomial.polynomial import polyval

from thrustarc import (
    Arrival,
    Departure,
    Infeasible,
    InputError,
    LowThrust,
    Mission,
    MultiMode,
    PolynomialThruster,
    SolarArray,
    SolarPower,
    ThrottleTable,
    Thruster,
    compare,
    least_power,
    load,
    outage,
    save,
    sensitivities,
    sweep,
)
from thrustarc._shared.symbolic import evaluated
from thrustarc.bodies import EARTH, MARS
from thrustarc.output import plot_controls, write_csv
from thrustarc.solution import Record, record_of, verify
from thrustarc.spacecraft import circling, electric_power, operations_of
from thrustarc.units import au, day, km, kW, year

G0 = 9.80665
LEVELS = [
    (2500, 0.150, 1595),
    (3000, 0.185, 1650),
    (4000, 0.24, 1700),
    (5000, 0.285, 1760),
    (3000, 0.16, 1800),
]
THRUST, FLOW = [0.01, 5.5e-5], [1.5e-6, 1.5e-9]


def table(power=7 * kW, count=2):
    return ThrottleTable(LEVELS, SolarArray(power, bus=300), count, duty_cycle=0.9)


def to_mars(engine, mass=1000, duration=420 * day):
    return Mission(
        Departure(EARTH, date="2026-10-01", mass=mass, vinf=(0, 1 * km)),
        LowThrust(engine, duration),
        Arrival(MARS),
    )


@cache
def flown():
    return to_mars(table()).solve()


def sampled(solution, power=7 * kW):
    times = np.linspace(0, solution.duration, 3001)[1:-1]
    distances = np.linalg.norm(solution.state(times)[:, :3], axis=1) / au
    thrusts = np.linalg.norm(solution.thrust(times), axis=1)
    return times, power / distances**2 - 300, thrusts, solution.exhaust_speed(times)


def power_needed(thrust, speed, count=2):
    """That of the one number of thrusters and level that gives this thrust."""
    (power,) = {
        n * power
        for n in range(1, count + 1)
        for power, full, isp in LEVELS
        if (thrust, speed) == pytest.approx((0.9 * n * full, isp * G0), rel=1e-9)
    }
    return power


def test_an_array_fades_with_distance_and_age_and_serves_the_bus_first():
    array = SolarArray(
        10 * kW, (1.3, -0.1, -0.1, 0.11, -0.01), bus=500, margin=0.1, degradation=0.02
    )
    point = circling(2 * au, 1000, None)
    object.__setattr__(point, "time", 3 * year)
    expected = (2500 * (1.3 - 0.05 - 0.025) / (1 + 0.22 - 0.04) * 0.98**3 - 500) * 0.9
    assert evaluated(electric_power(array, point, {"power": 10 * kW})) == pytest.approx(expected)


def test_an_array_keeps_fading_where_its_fit_has_a_pole():
    array = SolarArray(10 * kW, (1.32077, -0.10848, -0.11665, 0.10843, -0.01279))
    powers = [
        evaluated(electric_power(array, circling(r * au, 1, None), {"power": 10 * kW}))
        for r in np.linspace(1, 30, 59)
    ]
    assert min(powers) > 0
    assert max(powers[8:]) < 500


def test_a_level_that_is_never_the_best_is_dropped():
    weaker, between = (3000, 0.15, 1600), (5000, 0.17, 1750)
    engine = ThrottleTable([*LEVELS, weaker, between], SolarArray(9 * kW))
    assert sorted(each.level for each in operations_of(engine)) == [1, 2, 3, 4, 5]


def test_a_flight_uses_only_the_levels_whose_power_is_at_hand():
    _, at_hand, thrusts, speeds = sampled(flown())
    on = thrusts > 0
    needed = [power_needed(*each) for each in zip(thrusts[on], speeds[on], strict=True)]
    assert len(set(needed)) >= 3
    assert (needed <= at_hand[on] * (1 + 1e-6)).all()


def test_a_level_ends_exactly_when_its_power_does():
    solution, gaps = flown(), []
    for _, end, mode in record_of(solution).flight.segments[0].arcs:
        if mode:
            at_hand = 7 * kW * (au / np.linalg.norm(solution.state(end)[:3])) ** 2 - 300
            thrust = np.linalg.norm(solution.thrust(end - 1))
            gaps.append(at_hand - power_needed(thrust, solution.exhaust_speed(end - 1)))
    assert np.sum(np.abs(gaps) < 0.01) >= 2


def test_both_methods_agree_across_the_jumps_of_the_costates():
    assert compare(flown()).agrees
    for options in {}, {"continuation": True}:
        shot = to_mars(table()).solve("indirect", **options)
        assert shot.final_mass == pytest.approx(flown().final_mass, abs=1e-4)


def test_the_slope_by_the_array_is_that_between_two_solves():
    less, more = (to_mars(table(7 * kW + d)).solve(warm_start=flown()).final_mass for d in (-5, 5))
    assert sensitivities(flown())["power"] == pytest.approx((more - less) / 10, rel=1e-3)


def test_verification_refuses_a_level_that_lacks_its_power():
    record = record_of(flown())
    engines = {1: record.flight.shared.engines[1] | {"power": 6990.0}}
    flight = replace(record.flight, shared=replace(record.flight.shared, engines=engines))
    faults = verify(Record(record.mission, flight), 150 * km).faults
    assert any("W at hand" in each for each in faults)


def test_one_level_with_power_to_spare_is_a_plain_thruster():
    plain = to_mars(Thruster(thrust=0.4, isp=3000)).solve()
    for power in 8 * kW, SolarArray(40 * kW):
        own = to_mars(ThrottleTable([(8 * kW, 0.4, 3000)], power)).solve()
        assert own.final_mass == pytest.approx(plain.final_mass, abs=1e-4)


def test_below_the_least_power_there_is_no_thrust():
    engine = ThrottleTable([(4 * kW, 0.45, 1700)], SolarArray(9 * kW, bus=300))
    solution = to_mars(engine, 800, (250 * day, 500 * day)).solve()
    _, at_hand, thrusts, _ = sampled(solution, 9 * kW)
    assert (at_hand < 4 * kW).any()
    assert not thrusts[at_hand < 4 * kW - 0.01].any()
    assert compare(solution).agrees


def test_polynomial_thrusters_share_the_power_evenly_within_their_limits():
    engine = PolynomialThruster(THRUST, FLOW, (1000, 3000), SolarArray(7 * kW, bus=300), count=2)
    solution = to_mars(engine).solve()
    _, at_hand, thrusts, speeds = sampled(solution)
    each = np.minimum(at_hand[:, None] / [1, 2], 3000)
    possible = [1, 2] * polyval(each, THRUST)
    running = np.abs(possible - thrusts[:, None]).argmin(1)
    chosen = np.arange(len(thrusts))[thrusts > 0], running[thrusts > 0]
    assert thrusts[thrusts > 0] == pytest.approx(possible[chosen], rel=1e-6)
    assert speeds[thrusts > 0] == pytest.approx(
        (polyval(each, THRUST) / polyval(each, FLOW))[chosen]
    )
    assert each[chosen].min() < each[chosen].max() == 3000
    assert compare(solution).agrees


def test_with_one_of_two_thrusters_failed_the_other_may_use_all_the_power():
    start = flown().burns[0][0] + 5 * day
    recovered = outage.recover(flown(), start, 20 * day, level=0.5)
    times, _, thrusts, speeds = sampled(recovered)
    during = (times > start) & (times < start + 20 * day)
    assert {
        power_needed(*each, count=1) for each in zip(thrusts[during], speeds[during], strict=True)
    } == {5000}
    assert (
        flown().propellant
        < recovered.propellant
        < outage.recover(flown(), start, 20 * day).propellant
    )
    assert compare(recovered).agrees


def test_a_margin_is_the_longest_outage_that_can_be_recovered():
    start, tank = flown().burns[0][0] + 5 * day, flown().propellant + 3
    (margin,) = outage.margins(flown(), tank, [start], workers=1).durations
    assert outage.recover(flown(), start, margin).propellant == pytest.approx(tank, abs=1e-3)


def test_the_least_array_flies_and_a_smaller_one_does_not():
    least = least_power(to_mars(table(), duration=380 * day))
    assert to_mars(table(1.05 * least), duration=380 * day).solve().propellant > 0
    with pytest.raises(Infeasible):
        to_mars(table(0.9 * least), duration=380 * day).solve()


def test_a_saved_flight_comes_back_with_its_levels_and_its_costates(tmp_path):
    save(flown(), tmp_path / "flight.json")
    loaded, times = load(tmp_path / "flight.json"), sampled(flown())[0]
    assert loaded.mission.phases[1].engine == table()
    np.testing.assert_array_equal(loaded.thrust(times), flown().thrust(times))
    np.testing.assert_array_equal(loaded.primer(times), flown().primer(times))
    assert compare(loaded).agrees


def test_a_sweep_over_the_array_gains_with_each_kilowatt():
    masses = sweep(
        lambda power: to_mars(table(power)), power=[7 * kW, 8 * kW], workers=1
    ).final_mass
    assert masses[0] == pytest.approx(flown().final_mass)
    assert (np.diff(masses) > 0).all()


def test_the_power_and_the_level_are_plotted_and_exported(tmp_path):
    labels = [axes.get_ylabel() for axes in plot_controls(flown()).axes]
    assert {"electric power\n(kW)", "throttle level", "thrusters\nrunning"} <= set(labels)
    write_csv(flown(), tmp_path / "flight.csv", 10 * day)
    for row in csv.DictReader((tmp_path / "flight.csv").read_text().splitlines()):
        count, level = float(row["thrusters"]), int(float(row["level"]))
        assert float(row["power used (W)"]) == count * LEVELS[level - 1][0]
        assert float(row["thrust (N)"]) == pytest.approx(0.9 * count * LEVELS[level - 1][1])


def test_a_table_is_read_from_a_file(tmp_path):
    (tmp_path / "hall.csv").write_text("power (kW),thrust (mN),isp (s)\n3,160,1800\n5,285,1760\n")
    engine = ThrottleTable.from_file(tmp_path / "hall.csv", power=9 * kW, count=2)
    np.testing.assert_allclose(engine.levels, [LEVELS[4], LEVELS[3]])


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: ThrottleTable([(2.5, 0.15, 1595)], 5 * kW), "not kW or mN"),
        (lambda: ThrottleTable([(2500, 150, 1595)], 5 * kW), "not kW or mN"),
        (lambda: ThrottleTable([(2500, 0.15)], 5 * kW), "rows of"),
        (lambda: ThrottleTable([], 5 * kW), "rows of"),
        (lambda: ThrottleTable(LEVELS, 2 * kW), "at least 2500 W"),
        (lambda: ThrottleTable(LEVELS, SolarPower(5 * kW)), "use SolarArray"),
        (lambda: ThrottleTable(LEVELS, (3 * kW, 5 * kW)), "cannot be a range"),
        (lambda: ThrottleTable(LEVELS, 5 * kW, count=1.5), "whole number"),
        (lambda: PolynomialThruster([26.3, 30], [2.5, 1], (525, 2600), 5 * kW), "in SI"),
        (lambda: PolynomialThruster(THRUST, FLOW, (0.5, 2.6), 5 * kW), "kilowatts"),
        (lambda: PolynomialThruster("12", FLOW, (525, 2600), 5 * kW), "thrust"),
        (lambda: SolarArray(5 * kW, (1, 0, 0)), "five numbers"),
        (lambda: SolarArray(5 * kW, margin=15), "fraction"),
        (lambda: SolarArray(5 * kW, bus=0.6), "kilowatts"),
        (lambda: Thruster(power=SolarArray(5 * kW), isp=3000), "jet power"),
        (lambda: MultiMode(table(), table()), "one ThrottleTable"),
    ],
)
def test_a_slip_in_the_hardware_is_named(make, message):
    with pytest.raises(InputError, match=message):
        make()


def test_too_few_thrusters_are_told_how_much_thrust_they_lack():
    with pytest.raises(Infeasible, match=r"at least \d\.\d+ times the thrust.*more power"):
        to_mars(table(count=1), mass=2000).solve()
