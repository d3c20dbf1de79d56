"""Impossible missions, solves that do not converge, and solves that are stopped."""

import pickle
import signal
import subprocess
import sys
import threading
import time

import casadi as ca
import numpy as np
import pytest

from thrustarc import (
    Arrival,
    Coast,
    Departure,
    Epoch,
    Infeasible,
    LowThrust,
    Mission,
    OutOfTime,
    SolveError,
    Thruster,
    lambert,
    ocp,
)
from thrustarc.bodies import EARTH, MARS
from thrustarc.missions.benchmarks import earth_mars
from thrustarc.units import day, km

LAUNCH = Epoch.of("2020-07-30")


def dash(thrust):
    return Mission(
        Departure(EARTH, date=LAUNCH, mass=1000),
        LowThrust(Thruster(thrust=thrust, isp=3000), 100 * day),
        Arrival(MARS),
    )


@pytest.fixture(scope="module")
def refusal():
    with pytest.raises(Infeasible) as caught:
        dash(1e-3).solve()
    return caught.value


def test_a_millinewton_cannot_take_a_tonne_to_mars_in_100_days(refusal):
    least = refusal.evidence["phase 2 (LowThrust): thrust"]
    assert str(refusal) == (
        "no flight reaches Mars in 100 d with thrust 0.001 N in phase 2 (LowThrust). "
        f"The least thrust found to work is {least:.6g} N. "
        "Raise the thrust, lighten the spacecraft, or allow more time."
    )


def test_the_thrust_given_as_evidence_divides_what_flies_from_what_does_not(refusal):
    (least,) = refusal.evidence.values()
    assert np.diff(dash(1.002 * least).solve().burns).sum() > 95 * day
    with pytest.raises(Infeasible):
        dash(0.998 * least).solve("indirect")


def test_the_evidence_can_be_sent_to_another_process(refusal):
    assert pickle.loads(pickle.dumps(refusal)).evidence == refusal.evidence


@pytest.mark.parametrize(("reach", "words"), [(None, "least excess speed"), (0, "nearest flight")])
def test_a_coast_that_cannot_be_flown_names_the_speeds_of_lamberts_arc(reach, words):
    earth, mars = EARTH.state(LAUNCH), MARS.state(LAUNCH + 203 * day)
    excesses = np.array(lambert(earth[:3], mars[:3], 203 * day)) - [earth[3:], mars[3:]]
    departure = Departure(EARTH, date=LAUNCH, mass=1000, vinf=(0, 2 * km))
    with pytest.raises(Infeasible, match=words) as caught:
        Mission(departure, Coast(203 * day), Arrival(MARS, vinf=reach)).solve()
    speeds = np.linalg.norm(excesses, axis=1)[: 1 if reach is None else 2]
    assert list(caught.value.evidence.values()) == pytest.approx(speeds, abs=0.1)


def test_a_solve_that_does_not_converge_claims_no_evidence_and_keeps_its_last_iterate():
    undefined = earth_mars(0).replace(objective=lambda totals: ca.sqrt(-totals.final_mass))
    with pytest.raises(SolveError) as caught:
        undefined.solve()
    assert not isinstance(caught.value, Infeasible)
    assert np.isfinite(caught.value.last_iterate.paths[0].states).all()


@pytest.mark.parametrize("method", ["direct", "indirect"])
def test_running_out_of_time_is_no_evidence_and_does_not_outlast_its_solve(method):
    with pytest.raises(SolveError, match=r"time limit of 0\.001 s ran out") as caught:
        earth_mars().solve(method, time_limit=1e-3)
    assert not isinstance(caught.value, Infeasible)
    assert earth_mars().solve(method).final_mass == pytest.approx(603.935, abs=0.01)


ENDLESS = """
import signal, sys
from thrustarc.missions.benchmarks import earth_mars, earth_venus

signal.signal(signal.SIGINT, signal.default_int_handler)
for _ in range(int(sys.argv[2])):
    try:
        print("solving", flush=True)
        while True:
            earth_venus().solve(sys.argv[1])
    except KeyboardInterrupt:
        pass
print(earth_mars().solve(sys.argv[1]).final_mass)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize("method", ["direct", "indirect"])
def test_one_ctrl_c_stops_a_solve_at_any_stage_and_the_next_solve_works(method):
    """A swallowed signal would leave the child solving for ever."""
    delays = np.linspace(0.05, 0.6, 6)
    command = [sys.executable, "-c", ENDLESS, method, str(len(delays))]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen(command, text=True, **pipes) as child:
        watchdog = threading.Timer(60, child.kill)
        watchdog.start()
        try:
            for delay in delays:
                assert child.stdout.readline() == "solving\n"
                time.sleep(delay)
                child.send_signal(signal.SIGINT)
            assert float(child.stdout.read()) == pytest.approx(603.935, abs=0.01)
        finally:
            watchdog.cancel()
            child.kill()


def test_the_time_limit_is_looked_at_while_many_coasts_are_written(monkeypatch):
    coasts = [(k * day, (k + 0.1) * day) for k in range(1, 300)]
    cruise = LowThrust(Thruster(thrust=0.4, isp=3000), 400 * day, coasts)
    mission = Mission(Departure(EARTH, date="2026-10-01", mass=1000), cruise, Arrival(MARS))
    written, add = [], ocp.Problem.phase
    monkeypatch.setattr(ocp.Problem, "phase", lambda *given: written.append(1) or add(*given))
    monkeypatch.setattr(time, "monotonic", lambda: float(len(written)))
    with pytest.raises(OutOfTime):
        mission.solve(time_limit=5)
    assert len(written) == 5
