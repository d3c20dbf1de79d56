"""A path constraint holds between the nodes, however briefly it binds."""

import casadi as ca
import numpy as np
import pytest

from thrustarc import (
    Arrival,
    Constraint,
    Departure,
    IdealEngine,
    LowThrust,
    Mission,
    ModelWarning,
    Stay,
    Thruster,
)
from thrustarc.bodies import EARTH, MARS
from thrustarc.phases._specification import specification_of
from thrustarc.solution._record import Record
from thrustarc.solution._solution import record_of
from thrustarc.solution._verification import verify
from thrustarc.units import au, day, km

RADIUS = 100_000 * km


def mars_trip(*constraints, engine=None):
    engine = engine or Thruster(thrust=0.4, isp=3000)
    launch = Departure(EARTH, date="2026-10-01", mass=1000)
    return Mission(launch, LowThrust(engine, 400 * day), Arrival(MARS), constraints=constraints)


@pytest.fixture(scope="module")
def free():
    return mars_trip().solve()


def beside(solution, time):
    state = solution.state(time)
    normal = np.cross(state[:3], state[3:6])
    return state[:3] + 20_000 * km * normal / np.linalg.norm(normal)


def closest(solution, spot, time):
    times = time + np.linspace(-5, 5, 200_001) * day
    return np.linalg.norm(solution.state(times)[:, :3] - spot, axis=1).min()


FORMS = {
    "distance": lambda d: Constraint("out", d, low=RADIUS),
    "zero bound": lambda d: Constraint("out", lambda p: d(p) - RADIUS, low=0),
    "squared": lambda d: Constraint("out", lambda p: d(p) ** 2 - RADIUS**2, low=0),
    "inverse": lambda d: Constraint("out", lambda p: RADIUS / d(p), high=1),
    "bump": lambda d: Constraint("out", lambda p: ca.exp(1 - (d(p) / RADIUS) ** 2), high=1),
    "wide range": lambda d: Constraint("out", d, low=RADIUS, high=10 * au),
}


def keep_out(spot, form="distance"):
    return FORMS[form](lambda point: ca.norm_2(point.position - spot))


@pytest.mark.parametrize(
    ("form", "time"),
    [*((form, 163.3 * day) for form in FORMS), ("distance", 91 * day), ("bump", 330 * day)],
)
def test_a_flight_touches_a_small_zone_on_its_way_and_stays_out(free, form, time):
    spot = beside(free, time)
    kept = mars_trip(keep_out(spot, form)).solve()
    assert closest(kept, spot, time) == pytest.approx(RADIUS, abs=20 * km)
    assert 0 < free.final_mass - kept.final_mass < 1


def test_an_ideal_engine_keeps_out_too():
    engine, time = IdealEngine(power=6000), 163.3 * day
    spot = beside(mars_trip(engine=engine).solve(), time)
    kept = mars_trip(keep_out(spot), engine=engine).solve()
    assert closest(kept, spot, time) == pytest.approx(RADIUS, abs=20 * km)


@pytest.mark.parametrize("form", FORMS)
def test_verification_finds_a_pass_that_lasts_two_hours(free, form):
    mission = mars_trip(keep_out(beside(free, 163.3 * day), form))
    (fault,) = verify(Record(specification_of(mission), record_of(free).flight), 150 * km).faults
    assert fault.startswith("'out' is passed by")
    assert fault.endswith("on day 163.30")


def test_a_brief_limit_in_time_is_found_by_verification(free):
    def brief(point):
        return ca.tanh((point.time - 100 * day) / 60) - ca.tanh((point.time - 100.02 * day) / 60)

    mission = mars_trip(Constraint("never", brief, high=1))
    assert "day 100.0" in str(
        verify(Record(specification_of(mission), record_of(free).flight), 150 * km)
    )


def test_the_indirect_method_does_not_pass_through_the_zone(free):
    centre = beside(free, 163.3 * day)
    solution = mars_trip(keep_out(centre)).solve("indirect")
    positions = solution.state(np.linspace(160 * day, 167 * day, 20001))[:, :3]
    assert np.linalg.norm(positions - centre, axis=1).min() == pytest.approx(RADIUS, rel=1e-4)


def test_a_constraint_that_a_stay_breaks_is_named():
    near = Constraint("near", lambda point: point.distance, high=1.655 * au)
    there = mars_trip(near)
    home = LowThrust(Thruster(thrust=0.4, isp=3000), 400 * day), Arrival(EARTH, vinf=None)
    with pytest.warns(ModelWarning, match="not kept during a Stay, where 'near' is passed"):
        solution = there.replace(*there.phases, Stay(600 * day), Departure(MARS), *home).solve()
    assert "not kept during a Stay" in str(solution)
