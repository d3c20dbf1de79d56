"""A failure names the phase, the quantity, its unit and the remedy, and no internal symbol."""

import math
import re

import casadi as ca
import numpy as np
import pytest

from thrustarc import (
    Arrival,
    Coast,
    Constraint,
    Departure,
    Engine,
    Epoch,
    Flyby,
    Infeasible,
    Jettison,
    Launcher,
    LowThrust,
    Mission,
    Requirement,
    SolveError,
    Stage,
    Thruster,
    lambert,
)
from thrustarc.bodies import EARTH, MARS
from thrustarc.formulation import formulate_feasibility
from thrustarc.ocp.direct import _collocation, _ipopt
from thrustarc.phases import specification_of
from thrustarc.search import Search, trajectory_along
from thrustarc.solver._feasibility import FeasibilityProblem
from thrustarc.units import au, day, deg, km

INTERNAL = r"part \d|, (high|low)|\bsize\b|change of vinf|\w\[\d|slack|IPOPT|\de\+\d\d"
LAUNCH = Epoch.of("2020-07-30")
ENGINE = Thruster(thrust=0.4, isp=3000)


def refusal(mission, kind=Infeasible):
    with pytest.raises(SolveError) as caught:
        mission.solve()
    assert isinstance(caught.value, Infeasible) == (kind is Infeasible)
    assert not re.search(INTERNAL, str(caught.value))
    return caught.value


def cruise(engine=ENGINE, **options):
    departure = Departure(EARTH, date="2026-10-01", mass=1000)
    return Mission(departure, LowThrust(engine, 400 * day), Arrival(MARS), **options)


def coast(leg, **launch):
    departure = Departure(EARTH, date=LAUNCH, **{"mass": 1000, "vinf": None} | launch)
    return Mission(departure, leg, Arrival(MARS, vinf=None))


def lamberts_excess():
    earth, mars = EARTH.state(LAUNCH), MARS.state(LAUNCH + 203 * day)
    return np.linalg.norm(lambert(earth[:3], mars[:3], 203 * day)[0] - earth[3:])


def test_a_users_engine_is_told_its_thrust_in_newtons():
    class Weak(Engine):
        def modes(self, point):
            return [(0.15 * au / point.distance, 29_000)]

    error = refusal(cruise(Weak()))
    factor = error.evidence["phase 2 (LowThrust): size"]
    assert "thrust 0.15 N at 1 au in phase 2 (LowThrust)" in str(error)
    assert f"work is {0.15 * factor:.6g} N at 1 au ({factor:.6g} times as much)" in str(error)


def test_a_constraint_on_the_distance_is_told_in_au():
    error = refusal(cruise(constraints=[Constraint("r", lambda p: p.distance, high=1.2 * au)]))
    needed = error.evidence["phase 2 (LowThrust): part 1: r, high"]
    arrival = np.linalg.norm(MARS.state(Epoch.of("2026-10-01") + 400 * day)[:3])
    assert arrival <= needed < 1.05 * arrival
    assert "the constraint 'r' at most 1.2 au in phase 2 (LowThrust)" in str(error)
    assert f"{needed / au:.6g} au. Raise high=" in str(error)


def test_a_requirement_that_calls_for_more_thrust_is_named_with_what_would_do():
    tank = Requirement("tank", lambda totals: totals.propellant, high=175)
    needed = re.search(r"'tank' eased to ([\d.]+) kg", str(refusal(cruise(constraints=[tank]))))
    assert float(needed[1]) == pytest.approx(cruise().solve().propellant, abs=0.5)


def test_a_launcher_that_falls_short_is_told_the_c3():
    launcher = Launcher(c3=[0, 10 * km**2], masses=[1500, 1200])
    text = str(refusal(coast(Coast(203 * day), mass=None, launcher=launcher)))
    assert f"km/s (C3 {(lamberts_excess() / km) ** 2:.4g} km^2/s^2)" in text
    assert "choose another launcher" in text


def test_a_declination_is_told_in_degrees():
    needed = coast(Coast(203 * day)).solve().events[0].declination
    text = str(refusal(coast(Coast(203 * day), declination=(-5 * deg, 5 * deg))))
    assert "declination at most 5 deg in phase 1 (Departure)" in text
    assert float(re.search(r"is ([\d.]+) deg", text)[1]) == pytest.approx(needed / deg, abs=0.01)


@pytest.mark.parametrize(("days", "given", "right"), [(100, 1, 0), (800, 0, 1)])
def test_a_wrong_count_of_revolutions_is_named_as_the_cause(days, given, right):
    fastest = (0, 6 * km) if right else None
    text = str(refusal(coast(Coast(days * day, revolutions=given), vinf=fastest)))
    assert f"The cause is revolutions={given} in phase 2 (Coast)" in text
    assert f"a flight with revolutions={right} works" in text


def test_a_stage_that_runs_out_is_told_what_the_rocket_equation_asks():
    text = str(refusal(coast(Coast(203 * day), stage=Stage(exhaust_speed=3000, dry_mass=500))))
    needed = 500 - 1000 * math.expm1(-lamberts_excess() / 3000)
    assert "the mass runs out in phase 1 (Departure)" in text
    assert float(re.search(r"come to ([\d.]+) kg", text)[1]) == pytest.approx(needed, abs=0.5)


def test_dropping_more_than_is_launched_is_infeasible():
    start, leg, end = cruise().phases
    text = str(refusal(Mission(start, leg, Jettison(1200), leg, end)))
    assert "phase 3 (Jettison). It starts with at most 1000 kg, and it drops 1200 kg" in text


def test_a_flyby_is_never_found_to_work_below_the_surface():
    """The verdict is given a path along the search's guess, with its flyby sunk and boosted."""
    start, leg, _ = coast(Coast(203 * day)).phases
    mission = Mission(start, leg, Flyby(MARS, 300 * km), Coast(200 * day), Arrival(EARTH, None))
    (search := Search(specification_of(mission))).run(12, seed=0)
    (guess,), altitude = search.guesses(1), "phase 3 (Flyby): min_altitude"
    guess.parameters.update({altitude: -1797 * km, "phase 3 (Flyby): change of vinf": 2 * km})
    formulation = formulate_feasibility(specification_of(mission), 1.0)
    error = FeasibilityProblem(formulation, trajectory_along(formulation, guess)).verdict(guess)
    assert math.isnan(error.evidence[altitude])
    assert not re.search(f"found to work|1797|{INTERNAL}", str(error))
    assert "deg, which no pass above the surface can" in str(error)
    assert "the excess speed at Mars to rise by 2 km/s" in str(error)


def test_a_force_that_is_undefined_is_named_with_its_place():
    def force(point):
        return 1e-14 * ca.sqrt(1.2 - point.distance / au) * point.velocity

    text = str(refusal(cruise(forces=[force]), SolveError))
    assert float(re.search(r"NaN in phase 2 \(LowThrust\).* ([\d.]+) au", text)[1]) > 1.2


def test_a_solve_whose_multipliers_diverge_is_stopped_and_gets_no_verdict(monkeypatch, caplog):
    monkeypatch.setattr(_ipopt, "_DIVERGED", 1e-9)
    with caplog.at_level("INFO", "thrustarc"):
        assert type(refusal(cruise(), SolveError)) is SolveError
    assert "did not converge (diverging multipliers)" in caplog.text


def test_a_solve_that_does_not_converge_gives_advice_and_no_verdict(monkeypatch):
    minimise = _collocation.minimise

    def stopped(program, functions, start, options):
        return minimise(program, functions, start, options | {"max_iter": 1})

    monkeypatch.setattr(_collocation, "minimise", stopped)
    text = str(refusal(cruise(), SolveError))
    assert re.search(r"collocation did not converge.* Try method='indirect'.*warm_start=", text)
