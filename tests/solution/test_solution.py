"""What a solution tells, and that it is true."""

import pickle
import subprocess
import sys
from datetime import timedelta

import numpy as np
import pytest

from thrustarc import Arrival, Departure, Epoch, InputError, LowThrust, Mission, Thruster
from thrustarc.bodies import EARTH, MARS
from thrustarc.units import day, km

LAUNCH = Epoch.of("2020-06-01 TDB")


@pytest.fixture(scope="module", params=["direct", "indirect"])
def solution(request):
    return Mission(
        Departure(EARTH, date=LAUNCH, mass=1000, vinf=500),
        LowThrust(Thruster(thrust=0.5, isp=3000), 350 * day),
        Arrival(MARS),
    ).solve(request.param)


def test_the_thrust_flies_the_spacecraft_through_its_states_to_mars(solution, fly):
    state, start = solution.state(0), 0
    assert state[:3] == pytest.approx(EARTH.state(LAUNCH)[:3], abs=1 * km)
    for end in np.array([7.3, 100.1, 161.7, 301.9, 350]) * day:
        state, start = fly(solution, state, start, end, isp=3000), end
        position, velocity, mass = map(
            np.linalg.norm, np.split(state - solution.state(end), [3, 6])
        )
        assert position < 150 * km
        assert velocity < 0.05
        assert mass < 1e-3
    miss = state[:6] - MARS.state(LAUNCH + 350 * day)
    assert np.linalg.norm(miss[:3]) < 150 * km
    assert np.linalg.norm(miss[3:]) < 0.05


def test_the_engine_is_full_on_in_burns_and_off_between_them(solution):
    times = np.linspace(1, solution.duration - 1, 2000)
    burning = np.any([(times > start) & (times < end) for start, end in solution.burns], axis=0)
    assert np.linalg.norm(solution.thrust(times), axis=1) == pytest.approx(0.5 * burning, abs=1e-12)
    assert np.array_equal(solution.switching(times) > 0, burning)


def test_the_propellant_is_the_mass_flow_times_the_time_of_the_burns(solution):
    burnt = 0.5 / (3000 * 9.80665) * np.diff(solution.burns).sum()
    assert solution.propellant == pytest.approx(burnt, abs=1e-4)
    assert solution.final_mass == pytest.approx(1000 - burnt, abs=1e-4)


@pytest.mark.parametrize("shape", [(), (0,), (1,), (5,), (2, 3)])
def test_times_of_any_shape_and_order_give_the_values_of_each_time(solution, shape):
    times = np.random.default_rng(0).uniform(0, solution.duration, shape)
    for sample, size in [(solution.state, 7), (solution.thrust, 3)]:
        assert sample(times).shape == (*shape, size)
        for index in np.ndindex(shape):
            assert sample(times)[index] == pytest.approx(sample(times[index]), rel=1e-12)


def test_a_time_may_carry_its_unit(solution):
    assert np.array_equal(solution.state([timedelta(days=3)]), solution.state([3 * day]))


@pytest.mark.parametrize(
    "time",
    [
        -day,
        351 * day,
        [0, np.nan],
        np.inf,
        None,
        "12",
        True,
        np.datetime64("1970-01-02"),
        [[1], []],
    ],
    ids=repr,
)
def test_what_is_no_time_of_the_flight_is_refused(solution, time):
    with pytest.raises(InputError, match="seconds since departure"):
        solution.state(time)


def test_the_events_hold_the_dates_masses_and_excess_speeds(solution):
    first, last = solution.events
    assert [(e.kind, e.body) for e in (first, last)] == [
        ("Departure", "Earth"),
        ("Arrival", "Mars"),
    ]
    assert (first.time, last.time, last.date - LAUNCH) == pytest.approx((0, 350 * day, 350 * day))
    assert (first.mass, last.mass) == pytest.approx((1000, solution.final_mass))
    assert (first.excess_speed, last.excess_speed) == pytest.approx((500, 0), abs=1e-3)


def test_the_summary_has_the_route_the_figures_and_the_events(solution):
    text = " ".join(str(solution).split())
    assert text.startswith(f"Earth - Mars: a local optimum ({solution.method})")
    assert f"final mass {solution.final_mass:.3f} kg" in text
    assert "duration 350.000 d" in text
    assert "when flown again" in text
    assert "Departure Earth 2020-06-01 00:00 0.00 1000.000 0.50000" in text
    assert "Arrival Mars 2021-05-17 00:00 350.00" in text


def test_a_solution_can_be_sent_to_another_process(solution):
    assert np.array_equal(pickle.loads(pickle.dumps(solution)).thrust(day), solution.thrust(day))


def test_solving_prints_nothing_and_leaves_no_file_even_when_it_fails(tmp_path):
    """In a new process, since IPOPT shows its banner only once."""
    script = """
from contextlib import suppress
from thrustarc import LowThrust, SolveError, Thruster
from thrustarc.missions.benchmarks import earth_mars
mission = earth_mars()
mission.solve(), mission.solve("indirect")
start, _, end = mission.phases
with suppress(SolveError):
    mission.replace(start, LowThrust(Thruster(thrust=1e-3, isp=3000), 1e7), end).solve()
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, b"", b"")
    assert list(tmp_path.iterdir()) == []
