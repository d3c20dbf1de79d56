"""Input that makes no sense is refused before any solve, with the phase and the remedy."""

import re
from dataclasses import replace
from math import inf, nan

import numpy as np
import pytest

from thrustarc import (
    Arrival,
    Coast,
    Departure,
    Flyby,
    InputError,
    LowThrust,
    Mission,
    State,
    Stay,
    Thruster,
)
from thrustarc.bodies import EARTH, MARS, VENUS
from thrustarc.missions.benchmarks import earth_mars
from thrustarc.units import au, day, hour, km, year

ENGINE = Thruster(thrust=0.5, isp=3000)
PHASES = LEAVE, THRUST, PASS, COAST, REACH = (
    Departure(EARTH, date="2020-06-01", mass=1000),
    LowThrust(ENGINE, 350 * day),
    Flyby(VENUS, min_altitude=300 * km),
    Coast(100 * day),
    Arrival(MARS),
)


def refusal(phase, **changes):
    """The message when one phase is changed, after the name of that phase."""
    with pytest.raises(InputError) as caught:
        Mission(*(replace(each, **changes) if each is phase else each for each in PHASES))
    where, _, message = str(caught.value).partition(": ")
    assert where == f"phase {PHASES.index(phase) + 1} ({type(phase).__name__})"
    return message


@pytest.mark.parametrize(
    ("phases", "where", "remedy"),
    [
        ([], "", "a mission needs phases"),
        ([THRUST, REACH], "phase 1 (LowThrust)", "must start with a Departure"),
        ([LEAVE, THRUST], "phase 2 (LowThrust)", "must end with an Arrival"),
        ([LEAVE, THRUST, PASS], "phase 3 (Flyby)", "must end with an Arrival"),
        ([LEAVE, REACH], "phase 2 (Arrival)", "put a LowThrust or a Coast between"),
        (
            [LEAVE, THRUST, PASS, PASS, COAST, REACH],
            "phase 4 (Flyby)",
            "put a LowThrust or a Coast",
        ),
        ([LEAVE, THRUST, LEAVE, THRUST, REACH], "phase 3 (Departure)", "with an Arrival first"),
        ([LEAVE, THRUST, REACH, THRUST, REACH], "phase 4 (LowThrust)", "use a Flyby"),
        ([LEAVE, THRUST, REACH, Stay(day), THRUST], "phase 5 (LowThrust)", "ends with a Departure"),
        ([LEAVE, THRUST, REACH, Stay(day), LEAVE], "phase 5 (Departure)", "is at Mars"),
        ([[LEAVE, THRUST, REACH]], "phase 1 (list)", "Mission(*phases)"),
        ([LEAVE, Coast, REACH], "phase 2 (Coast)", "write Coast(...)"),
        ([LEAVE, ENGINE, REACH], "phase 2 (Thruster)", "LowThrust(engine"),
        ([LEAVE, THRUST, REACH, "To Mars"], "phase 4 (str)", "name="),
        ([LEAVE, *[COAST] * 99, REACH], "", "at most 100 phases"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_phases_in_a_senseless_order_are_refused(phases, where, remedy):
    with pytest.raises(InputError, match=f"^{re.escape(where)}.*{re.escape(remedy)}"):
        Mission(*phases)


@pytest.mark.parametrize(
    ("phase", "name"),
    [
        (LEAVE, "mass"),
        (LEAVE, "vinf"),
        (THRUST, "duration"),
        (THRUST, "final_coast"),
        (THRUST, "revolutions"),
        (THRUST, "coasts"),
        (PASS, "min_altitude"),
        (PASS, "vinf"),
        (COAST, "duration"),
        (REACH, "vinf"),
    ],
    ids=lambda value: value if isinstance(value, str) else type(value).__name__,
)
def test_what_is_no_amount_and_no_range_of_amounts_is_refused_by_name(phase, name):
    scalars = [-1, nan, inf, True, np.True_, "12", 1j, 10**400, object()]
    ranges = [(9e5, 8e5), (-1, 9e5), (nan, 9e5), (None, 9e5), (1, 2, 3), np.array([9e5])]
    for value in scalars + ranges:
        assert name in refusal(phase, **{name: value}), value


@pytest.mark.parametrize(
    ("phase", "name", "value", "remedy"),
    [
        # Left out, or of the wrong kind.
        (LEAVE, "mass", None, "give the mass= in kg"),
        (LEAVE, "date", None, "needs a date="),
        (LEAVE, "body", "Earth", "thrustarc.bodies"),
        (THRUST, "engine", 0.5, "Thruster(thrust=, isp=)"),
        (THRUST, "duration", None, "give it a duration=, or dates"),
        (THRUST, "revolutions", 2.5, "whole number"),
        (PASS, "min_altitude", None, "a number in m"),
        (PASS, "vinf", 0, "use Arrival and Stay"),
        (LEAVE, "mass", 0, "must be positive"),
        (COAST, "duration", 0, "must be positive"),
        (COAST, "duration", (200 * day, 100 * day), "Write (low, high)"),
        # Dates.
        (LEAVE, "date", 2459001.5, "'JD 2458256.5'"),
        (LEAVE, "date", "06/01/2020", "Write year-month-day"),
        (LEAVE, "date", "2020-02-30", "not in the calendar"),
        (LEAVE, "date", ("2020-09-01", "2020-06-01"), "Write (low, high)"),
        (LEAVE, "date", "1850-01-01", "covers 1899-07-29"),
        (LEAVE, "date", ("2020-06-01", "2060-01-01"), "to 2053-10-09"),
        (PASS, "date", "2019-01-01", "no sooner than 2021-05-17"),
        (REACH, "date", "2022-01-01", "by 2021-08-25"),
        # Slips of units.
        (THRUST, "duration", 350, "write 350 * day"),
        (THRUST, "duration", (100, 400), "write 400 * day"),
        (THRUST, "duration", (100, 400 * day), "write 100 * day"),
        (THRUST, "duration", 350 * year, "limit of 300 years"),
        (THRUST, "final_coast", 15, "write 15 * day"),
        (THRUST, "coasts", [(10, 20)], "write 20 * day"),
        (THRUST, "coasts", [(10, 20 * day)], "write 10 * day"),
        (PASS, "min_altitude", 400, "write 400 * km"),
        (PASS, "min_altitude", 400 * km**3, "metres"),
        (LEAVE, "vinf", 3, "write 3 * km"),
        (LEAVE, "vinf", 445 * km, "leave out a factor of km"),
        (REACH, "vinf", (0, 7), "write 7 * km"),
        (REACH, "vinf", (2, 7 * km), "write 2 * km"),
        (LEAVE, "mass", 1e300, "Give it in kg"),
        (THRUST, "engine", Thruster(thrust=1e-300, isp=3000), "thrust in N and the mass in kg"),
        # Planned coasts.
        (THRUST, "coasts", (10 * day, 20 * day), "a list of pairs"),
        (THRUST, "coasts", [(20 * day, 10 * day)], "Write (start, end)"),
        (THRUST, "coasts", [(-day, day)], "zero or more"),
        (THRUST, "coasts", [(300 * day, 400 * day)], "count from the phase's start"),
        (THRUST, "final_coast", 400 * day, "must fit within it"),
        (THRUST, "coasts", [(0, 200 * day), (100 * day, 350 * day)], "make it a Coast"),
        # Limits.
        (THRUST, "revolutions", 301, "0 to 300"),
        (
            THRUST,
            "coasts",
            [(k * 3 * hour, (k * 3 + 1) * hour) for k in range(1, 502)],
            "duty_cycle",
        ),
        (REACH, "body", State([au, 0, 0], [0, -30 * km, 0]), "Check the velocity's sign"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_mistake_in_a_phase_is_answered_with_its_remedy(phase, name, value, remedy):
    assert remedy in refusal(phase, **{name: value})


def test_an_arrival_beyond_the_ephemeris_is_refused_though_only_the_launch_is_dated():
    with pytest.raises(InputError, match=r"^phase 3 \(Arrival\): Mars: .* to 2053-10-09"):
        Mission(replace(LEAVE, date="2053-06-01"), THRUST, REACH)


def test_two_events_on_one_date_leave_no_time_to_fly():
    with pytest.raises(InputError, match=r"^phase 2 \(Coast\): .* Move them apart"):
        Mission(LEAVE, Coast(), Arrival(MARS, date="2020-06-01"))


@pytest.mark.parametrize(
    ("position", "velocity", "remedy"),
    [
        ([1, 0, 0], [0, 30 * km, 0], "multiply by km or au"),
        ([1.5e8, 0, 0], [0, 30, 0], "multiply by km or au"),
        ([au, 0, 0], [0, 30, 0], "Use m and m/s"),
        ([au, 0, 0], [30 * km, 0, 0], "sideways part"),
        ([au, 0], [0, 30 * km], "three finite numbers"),
        ([au, 0, inf], [0, 30 * km, 0], "three finite numbers"),
    ],
)
def test_a_state_that_is_on_no_orbit_is_refused(position, velocity, remedy):
    with pytest.raises(InputError, match=f"^State: .*{remedy}"):
        State(position, velocity)


@pytest.mark.parametrize(
    ("objective", "remedy"),
    [("fuel", "Use 'mass'"), (np.zeros(2), "Use 'mass'"), ("time", "a date that is a range")],
)
def test_an_objective_that_cannot_be_pursued_is_refused(objective, remedy):
    with pytest.raises(InputError, match=remedy):
        Mission(*PHASES, objective=objective)


@pytest.mark.parametrize(
    ("name", "value", "remedy"),
    [
        ("method", "shooting", "Use 'direct' or 'indirect'"),
        ("method", np.zeros(2), "Use 'direct' or 'indirect'"),
        ("warm_start", "mars.json", "takes a Solution"),
        ("continuation", True, "needs method='indirect'"),
        ("continuation", "no", "True or False"),
        ("tolerance", 1, "is in metres"),
        ("tolerance", nan, "is NaN"),
        ("time_limit", 0, "must be positive"),
    ],
)
def test_a_bad_setting_of_a_solve_is_refused_by_name(name, value, remedy):
    with pytest.raises(InputError, match=f"^{name}.*{remedy}"):
        Mission(*PHASES).solve(**{name: value})


def test_a_warm_start_needs_the_same_kinds_of_phase():
    with pytest.raises(InputError, match="same kinds of phase in the same order"):
        Mission(*PHASES).solve(warm_start=earth_mars().solve())
