"""A user's functions always get symbols, so they may look values up in tables."""

import casadi as ca
import numpy as np
import pytest

from thrustarc import (
    Arrival,
    Budget,
    Constraint,
    Departure,
    Engine,
    IdealEngine,
    LowThrust,
    Mission,
    ParkingOrbit,
    Requirement,
    Stage,
    Thruster,
    compare,
    load,
    save,
    sensitivities,
)
from thrustarc.bodies import EARTH, MARS
from thrustarc.units import au, day, km

KNOTS = np.linspace(0.5, 2.5, 9)
TABLES = {
    "linear": lambda values: ca.interpolant("table", "linear", [KNOTS], values),
    "spline": lambda values: ca.interpolant("table", "bspline", [KNOTS], values),
    "pw_lin": lambda values: lambda x: ca.pw_lin(x, ca.DM(KNOTS), ca.DM(values)),
}


def line(x):
    return 1.5 - 0.3 * x


def mars_trip(engine=None, departure=None, **options):
    departure = Departure(EARTH, date="2026-10-01", mass=1000, **departure or {})
    cruise = LowThrust(engine or Thruster(thrust=0.4, isp=3000), 400 * day)
    return Mission(departure, cruise, Arrival(MARS), **options)


def own_engine(f):
    class Tabled(Engine):
        def modes(self, point):
            return [(0.4 * f(point.distance / au), 25 * km * f(point.distance / au))]

    return Tabled()


def own_orbit(f):
    class Tabled(ParkingOrbit):
        def delta_v(self, excess_speed, mu, radius):
            return excess_speed / f(excess_speed / km) / 9

    return {"vinf": (0.6 * km, 2 * km), "stage": Stage(isp=400), "orbit": Tabled(200 * km)}


USES = {
    "engine": lambda f: mars_trip(own_engine(f)),
    "power": lambda f: mars_trip(Thruster(power=lambda p: 6000 * f(p.distance / au), isp=3000)),
    "ideal": lambda f: mars_trip(IdealEngine(power=lambda p: 6000 * f(p.distance / au))),
    "force": lambda f: mars_trip(forces=[lambda p: [0, 0, 1e-6 * f(p.distance / au)]]),
    "constraint": lambda f: mars_trip(
        constraints=[Constraint("c", lambda p: f(p.distance / au), low=0.1)]
    ),
    "goals": lambda f: mars_trip(
        objective=lambda t: -f(t.payload / 1000),
        constraints=[Requirement("r", lambda t: f(t.final_mass / 1000), low=0.1)],
        budget=Budget(plant=lambda power: 10 * f(power / 5000)),
    ),
    "orbit": lambda f: mars_trip(departure=own_orbit(f)),
}


@pytest.mark.parametrize("use", USES)
@pytest.mark.parametrize("table", TABLES)
def test_a_table_of_a_line_flies_as_the_line_does_by_both_methods(use, table):
    mission = USES[use](TABLES[table](line(KNOTS)))
    comparison = compare(mission.solve())
    assert comparison.agrees
    assert comparison.direct.payload == pytest.approx(USES[use](line).solve().payload, abs=1e-4)
    assert sensitivities(comparison.indirect)["mass"] != 0


@pytest.mark.parametrize("table", TABLES)
@pytest.mark.parametrize("method", ["direct", "indirect"])
def test_a_table_with_corners_follows_the_curve_that_it_samples(table, method):
    def curve(x):
        return 1.4 / x**0.5

    solution = USES["power"](TABLES[table](curve(KNOTS))).solve(method)
    assert solution.final_mass == pytest.approx(USES["power"](curve).solve().final_mass, abs=0.3)


def test_a_piecewise_linear_table_is_saved(tmp_path):
    solution = USES["power"](TABLES["pw_lin"](line(KNOTS))).solve()
    save(solution, tmp_path / "flight.json")
    assert load(tmp_path / "flight.json").power == solution.power
