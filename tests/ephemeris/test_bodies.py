"""Built-in bodies, bodies from elements, tables, saved data and the tracks fitted to them."""

import json
import math
import pickle

import casadi as ca
import erfa
import numpy as np
import pytest
from astropy import units

from thrustarc import ModelWarning, bodies
from thrustarc.bodies import EARTH, MARS, VESTA
from thrustarc.dynamics._constants import MU_SUN
from thrustarc.ephemeris._bodies import Body
from thrustarc.ephemeris._table import Table
from thrustarc.ephemeris._track import track
from thrustarc.errors import InputError
from thrustarc.units import au, day, deg, km

ELEMENTS = {
    "epoch": "2000-01-01T12:00 TDB",
    "a": 2 * au,
    "e": 0.5,
    "i": 90 * deg,
    "node": 90 * deg,
    "argument": 0,
    "mean_anomaly": 0,
}


def in_ecliptic(pv):
    rotation = erfa.rx(math.radians(84_381.448 / 3600), np.eye(3))
    return rotation @ pv["p"] * au, rotation @ pv["v"] * au / day


def misses(found, expected):
    """The largest error in position and in velocity."""
    return np.linalg.norm((found - expected).reshape(-1, 2, 3), axis=2).max(axis=0)


def tabulated(body, days):
    return Body("Table", Table.of(days * day, body.states(days * day)))


def test_the_earth_is_where_erfas_theory_puts_it():
    position, velocity = in_ecliptic(erfa.epv00(2_458_256.5, 0)[0])
    state = EARTH.state("JD 2458256.5 TDB")
    assert np.linalg.norm(state[:3] - position) < 15 * km
    assert np.linalg.norm(state[3:] - velocity) < 0.01


@pytest.mark.parametrize(
    ("number", "name"),
    list(enumerate(["MERCURY", "VENUS", "EARTH_MOON", "MARS", "JUPITER", "SATURN", "URANUS"], 1)),
)
def test_a_planet_is_where_erfas_theory_puts_it(number, name):
    position, _ = in_ecliptic(erfa.plan94(2_462_000.5, 0, number))
    found = getattr(bodies, name).state("JD 2462000.5 TDB")[:3]
    assert np.linalg.norm(found - position) < 1e-3 * np.linalg.norm(position)


def test_a_date_out_of_range_is_answered_with_the_range():
    with pytest.raises(InputError, match=r"Mars.* covers 1899-07-29.* to 2053-10-09.* not 2060"):
        MARS.state("2060-01-01")


def test_a_body_from_elements_starts_at_its_perihelion():
    state = Body.from_elements("Polar", **ELEMENTS).state(ELEMENTS["epoch"])
    assert state == pytest.approx([0, au, 0, 0, 0, math.sqrt(1.5 * MU_SUN / au)], abs=1e-3)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"a": 2.0}, r"Write 2 \* au"),
        ({"a": -2 * au}, "negative"),
        ({"i": 10.6}, "deg"),
        ({"i": -1}, "Change its sign"),
        ({"mean_anomaly": 130}, "deg"),
        ({"e": 1}, "e=1"),
        ({"e": math.nan}, "NaN"),
        ({"radius": -1}, "negative"),
    ],
)
def test_a_slip_in_the_elements_is_refused(change, message):
    with pytest.raises(InputError, match=f"^Polar: .*{message}"):
        Body.from_elements("Polar", **{**ELEMENTS, **change})


@pytest.mark.filterwarnings("error::thrustarc.ModelWarning")
@pytest.mark.parametrize(
    ("given", "same"),
    [
        ({"mean_anomaly": 365 * deg}, {"mean_anomaly": 5 * deg}),
        ({"node": -370 * deg}, {"node": 350 * deg}),
        ({"argument": 1085 * units.deg}, {"argument": 5 * deg}),
        ({"i": -1.5e-5 * deg}, {"i": 1.5e-5 * deg, "node": 270 * deg, "argument": 180 * deg}),
    ],
)
def test_an_angle_outside_its_usual_range_gives_the_same_orbit(given, same):
    found, expected = (Body.from_elements("X", **ELEMENTS | each) for each in (given, same))
    assert found.states(1e7) == pytest.approx(expected.states(1e7), abs=0.01)


def test_an_angle_that_may_be_in_degrees_gets_a_warning():
    with pytest.warns(ModelWarning, match=r"9 \* deg"):
        Body.from_elements("X", **ELEMENTS | {"node": 9})


@pytest.mark.parametrize(("body", "step", "error"), [(EARTH, 1, 1), (MARS, 10, 30)])
def test_a_table_follows_the_body_between_its_rows(body, step, error):
    times = np.random.default_rng(3).uniform(0, 300 * day, 200)
    table = tabulated(body, np.arange(0, 301.0, step))
    assert misses(table.states(times), body.states(times))[0] < error


def test_two_rows_follow_a_steady_thrust_but_not_half_an_orbit():
    def pushed(times):
        gain = np.outer(times, [0, 0, 3e-4])
        return VESTA.states(times) + np.hstack([gain * times[:, None] / 2, gain])

    ends, middle = np.array([0, day]), np.array([day / 2])
    assert misses(Table.of(ends, pushed(ends)).states(middle), pushed(middle))[0] < 10
    with pytest.raises(InputError, match="too sparse"):
        tabulated(EARTH, np.array([0, 180.0])).states(day)


def test_a_table_refuses_to_answer_in_a_gap_but_answers_elsewhere():
    table = tabulated(EARTH, np.r_[0:20.0, 200:220.0])
    assert misses(table.states(5.5 * day), EARTH.states(5.5 * day))[0] < 1
    with pytest.raises(InputError, match=r"too sparse.* 181 d"):
        table.states(100 * day)


@pytest.mark.parametrize("body", [MARS, VESTA, tabulated(MARS, np.arange(0, 400.0, 5))], ids=str)
def test_a_body_survives_json_and_pickling(body):
    times = np.linspace(100 * day, 200 * day, 37)
    data = json.loads(json.dumps(body.to_data(times[0], times[-1])))
    for copy in (Body.from_data(data), pickle.loads(pickle.dumps(body))):
        assert (copy.name, copy.mu, copy.radius) == (body.name, body.mu, body.radius)
        assert np.array_equal(copy.states(times), body.states(times))


@pytest.mark.parametrize(
    "ephemeris",
    [
        None,
        {"kind": "DE421", "name": "Vulcan"},
        {"kind": "conic", "epoch": 0, "state": [0] * 6},
        {"kind": "table", "rows": []},
        {"kind": "table", "rows": [[1, 2], "x"]},
    ],
)
def test_damaged_data_are_refused(ephemeris):
    with pytest.raises(InputError, match="damaged"):
        Body.from_data({"name": "X", "mu": 0, "radius": 0, "ephemeris": ephemeris})


@pytest.mark.parametrize("body", [EARTH, VESTA], ids=str)
def test_a_track_keeps_its_tolerance_and_its_slope_is_the_velocity(body):
    times = np.random.default_rng(4).uniform(0, 400 * day, 100)
    t = ca.SX.sym("t")
    state = track(body, 0.0, 400 * day)(t)
    function = ca.Function("f", [t], [state, ca.jacobian(state[:3], t)])
    states, slopes = (np.array(each).T for each in function(times[None]))
    assert (misses(states, body.states(times)) < [10, 1e-5]).all()
    assert abs(slopes - body.states(times)[:, 3:]).max() < 0.01
