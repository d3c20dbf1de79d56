"""Each slope that the costates give, against differences of missions solved again."""

import casadi as ca
import pytest

from thrustarc import (
    Arrival,
    Coast,
    Departure,
    Epoch,
    Flyby,
    InputError,
    LowThrust,
    Mission,
    Requirement,
    Thruster,
    outage,
    sensitivities,
)
from thrustarc.bodies import EARTH, JUPITER, MARS
from thrustarc.missions import benchmarks
from thrustarc.units import day, km


def to_jupiter(delay=0, mass=0, vinf=0, thrust=0, cruise=0, altitude=0, coast=0):
    """The published mission, with something added to each of its numbers."""
    launch = Epoch.of("2018-05-18T13:07:12 TDB") + delay
    return Mission(
        Departure(EARTH, date=launch, mass=2116.75 + mass, vinf=445.11 + vinf),
        LowThrust(Thruster(thrust=0.4478 + thrust, isp=4526), duration=683.87 * day + cruise),
        Flyby(EARTH, min_altitude=400 * km + altitude),
        Coast(duration=835 * day + coast),
        Arrival(JUPITER, vinf=(0, 7 * km)),
    )


def to_mars(launch="2007-04-10", duration=348.795 * day, vinf=0, end=(), thrust=0.5, **options):
    return Mission(
        Departure(EARTH, date=launch, mass=1000, vinf=vinf),
        LowThrust(Thruster(thrust=thrust, isp=2000), duration),
        Arrival(MARS, *end),
        **options,
    )


def difference(mission, near, step, value=lambda solution: solution.final_mass):
    """The central difference of `mission(change)` about no change."""
    high, low = (value(mission(each).solve("indirect", warm_start=near)) for each in (step, -step))
    return (high - low) / (2 * step)


@pytest.fixture(scope="module")
def jupiter():
    direct = to_jupiter().solve()
    return direct, to_jupiter().solve("indirect", warm_start=direct)


@pytest.fixture(scope="module")
def mars():
    return to_mars().solve()


@pytest.mark.parametrize(
    ("name", "argument", "step"),
    [
        ("launch date", "delay", 0.002 * day),
        ("mass", "mass", 0.1),
        ("phase 1 (Departure): vinf", "vinf", 1),
        ("thrust", "thrust", 1e-4),
        ("phase 2 (LowThrust): duration", "cruise", 0.002 * day),
        ("min_altitude", "altitude", 1 * km),
        ("phase 4 (Coast): duration", "coast", 0.05 * day),
    ],
)
def test_a_slope_of_the_jupiter_mission_is_that_of_its_neighbours(jupiter, name, argument, step):
    expected = difference(lambda change: to_jupiter(**{argument: change}), jupiter[0], step)
    for solution in jupiter:
        assert sensitivities(solution)[name] == pytest.approx(expected, rel=1e-4)


def test_a_limit_that_is_not_reached_is_worth_nothing(jupiter):
    assert sensitivities(jupiter[0])["phase 5 (Arrival): vinf"] == pytest.approx(0, abs=1e-9)


def test_mass_and_thrust_raised_together_raise_the_final_mass_in_proportion(mars):
    slopes = sensitivities(mars)
    assert 1000 * slopes["mass"] + 0.5 * slopes["thrust"] == pytest.approx(mars.final_mass)


def braked(totals):
    return totals.final_mass * ca.exp(-totals.arrival_speed / (30 * km))


@pytest.mark.parametrize(
    ("name", "mission"),
    [
        ("phase 1 (Departure): vinf", lambda speed: to_mars(vinf=speed)),
        ("phase 3 (Arrival): vinf", lambda speed: to_mars(end=[speed])),
    ],
)
def test_the_first_excess_speed_of_a_rendezvous_is_worth_its_primer(mars, name, mission):
    def gain(speed):
        return mission(speed).solve(warm_start=mars).final_mass - mars.final_mass

    expected = (4 * gain(20) - gain(40)) / 40
    assert sensitivities(mars)[name] == pytest.approx(expected, rel=1e-3)


def test_an_objective_that_pays_for_arrival_speed_has_that_in_its_slope(mars):
    name = "phase 3 (Arrival): vinf"
    slope = sensitivities(to_mars(objective=braked).solve())[name]
    expected = sensitivities(mars)[name] - mars.final_mass / (30 * km)
    assert slope == pytest.approx(expected, rel=1e-5)


def test_a_range_has_the_slope_of_the_end_that_holds_it():
    def mission(change):
        return to_mars(end=[(0, 1 * km + change)])

    solution = mission(0).solve()
    slope = sensitivities(solution)["phase 3 (Arrival): vinf"]
    assert slope == pytest.approx(difference(mission, solution, 1), rel=1e-4)


def test_a_deadline_has_a_slope_when_the_launch_date_is_free():
    def mission(change):
        arrival = Epoch.of("2008-05-01") + change
        return to_mars(("2007-04-01", "2007-09-01"), None, end=[0, arrival])

    solution = mission(0).solve()
    slope = sensitivities(solution)["phase 3 (Arrival): date"]
    assert slope == pytest.approx(difference(mission, solution, 0.05 * day), rel=1e-4)


def test_the_shortest_time_has_slopes_in_time_by_thrust_and_by_a_requirement():
    def mission(tank=0.0, thrust=0.0):
        fits = Requirement("tank", lambda totals: totals.propellant, high=350 + tank)
        options = {"objective": "time", "constraints": [fits]}
        return to_mars(duration=(200 * day, 500 * day), thrust=0.5 + thrust, **options)

    def duration(solution):
        return solution.duration

    solution = mission().solve()
    slopes = sensitivities(solution)
    by_thrust = difference(lambda change: mission(thrust=change), solution, 1e-3, duration)
    assert slopes["tank"] == pytest.approx(difference(mission, solution, 0.1, duration), rel=1e-4)
    assert slopes["thrust"] == pytest.approx(by_thrust, rel=1e-4)
    assert slopes["phase 1 (Departure): vinf"] < 0
    assert "days per N" in str(slopes)


def test_the_table_is_in_a_designers_units(jupiter):
    slopes = sensitivities(jupiter[0])
    rows = {line.split("  ")[1]: line for line in str(slopes).splitlines()}
    for name, unit, size in [
        ("phase 2 (LowThrust): duration", "day", day),
        ("phase 2 (LowThrust): thrust", "N", 1),
        ("phase 1 (Departure): vinf", "m/s", 1),
        ("phase 3 (Flyby): min_altitude", "km", km),
    ]:
        figure, units = rows[name].removeprefix(f"  {name}").split(maxsplit=1)
        assert float(figure) == pytest.approx(slopes[name] * size, rel=1e-4)
        assert units == f"kg per {unit}"


def test_a_name_that_fits_several_slopes_is_answered_with_them(jupiter):
    with pytest.raises(KeyError, match=r"\(LowThrust\): duration; phase 4 \(Coast\): duration"):
        sensitivities(jupiter[0])["duration"]


def test_a_mission_without_dates_has_no_launch_date_to_move():
    assert "launch date" not in sensitivities(benchmarks.earth_mars().solve())


def test_a_recovered_flight_has_no_sensitivities(mars):
    with pytest.raises(InputError, match="before any outage"):
        sensitivities(outage.recover(mars, start=20 * day, duration=2 * day))
