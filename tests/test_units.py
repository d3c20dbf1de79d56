"""No public function or method drops a unit.

Each argument that takes numbers is given a quantity of a dimension that fits nothing, which must be
refused, and then its own value in other units, which must give the same result. A new public
function fails `test_every_numeric_argument_is_tried` until it has a call here.
"""

import contextlib
import datetime
import inspect
import re
from functools import cache
from importlib import import_module
from typing import NamedTuple

import astropy.units as u
import numpy as np
import pint
import pytest

from tests.release import cases, surface
from thrustarc import (
    Arrival,
    Budget,
    Builder,
    Constraint,
    Departure,
    InputError,
    Launcher,
    Mission,
    ParkingOrbit,
    Phase,
    Requirement,
    Stage,
    Stay,
    Tether,
    Thruster,
    lambert,
    ocp,
    outage,
)
from thrustarc.bodies import EARTH, MARS
from thrustarc.missions import bimodal, chemical_electric, tether
from thrustarc.units import au, day, km

PINT = pint.UnitRegistry()
NUMERIC = re.compile(r"\b(float|Span|ArrayLike|Any|Scalar|_Speed|dtype)\b")
RESULTS = (
    "Builder Comparison Design Designs EngineTrade Event Generated History IdealPayload "
    "Infeasible Margins "
    "Optimum OutOfTime Phase Point Report Result Risk Scan Solution SolveError Sweep Totals Trade"
)
"""The package makes these, not its users."""
NO_QUANTITIES = {"ThrottleTable.from_file", "Body.from_data", "Mission", "Mission.replace"}
"""These take data, functions and parts, or only pass their numbers on."""
OTHER_UNITS = {
    "m": ("km", "km"),
    "s": ("h", "hour"),
    "kg": ("t", "tonne"),
    "m/s": ("km/s", "km/s"),
    "m2/s2": ("km2/s2", "km**2/s**2"),
    "m2/s3": ("km2/s3", "km**2/s**3"),
    "m3/s2": ("km3/s2", "km**3/s**2"),
    "W": ("kW", "kW"),
    "kg/W": ("kg/kW", "kg/kW"),
    "N": ("mN", "mN"),
    "rad": ("deg", "degree"),
    "": ("%", "percent"),
}


class Q(NamedTuple):
    """A plain value in SI, and its unit. With no unit, every quantity must be refused."""

    value: object
    unit: str | None = None


@cache
def solution():
    return cases.to_mars().solve()


def problem():
    made = ocp.Problem()
    phase = made.phase("one", start=0, duration=1)
    phase.state("x", initial=0, final=1)
    phase.rates(x=(control := phase.control("u")))
    phase.integrate(control**2)
    return made, phase


@cache
def history():
    return problem()[0].solve()["one"]


def placed(phase):
    """A phase is checked when it is put into a mission."""
    start, arc, end = cases.to_mars().phases
    around = {
        Departure: [phase, arc, end],
        Arrival: [start, arc, phase],
        Stay: [start, arc, end, phase, Departure(MARS), arc, end],
    }
    return Mission(*around.get(type(phase), [start, arc, phase, arc, end])).phases


STAGE, TETHER = Stage(isp=300), Tether(8000 * km, 9000 * km, variant=3)
MU, RADIUS, SPEED = Q(EARTH.mu, "m3/s2"), Q(EARTH.radius, "m"), Q(3000.0, "m/s")
SIZE, DAYS, MASS = {"mu": MU, "radius": RADIUS}, Q(200 * day, "s"), Q(160.0, "kg")
PART, HEIGHT, POWER = Q(0.25, ""), Q(300 * km, "m"), Q(5e5, "W")
TIME, ANY, ANGLE, ISP = {"time": DAYS}, Q(1.0), Q(0.5, "rad"), Q(3000.0, "s")
DECLARED = {"bounds": Q((0.0, 2.0)), "guess": ANY, "scale": ANY}
WINDOW = {"start": Q(1e8), "end": Q(2e8)}
COASTS = {"coasts": Q([(50 * day, 60 * day)], "s"), "final_coast": Q(9 * day, "s")}
RADII = {"centre": Q(8000 * km, "m"), "upper": Q(9000 * km, "m")}
ROUTE = {"floor": Q(6800 * km, "m"), "parking_altitude": HEIGHT, "ascent_losses": SPEED}
TRANSFER = {"mass": Q(1e5, "kg"), "exhaust_speed": Q(9e3, "m/s"), "tank_fraction": PART}
TRANSFER |= {"departure_altitude": HEIGHT, "arrival_altitude": HEIGHT}
PLANT = {"plant_share": PART, "plant_a": Q(72.0, "kg"), "plant_b": PART, "plant_c": Q(1e3, "W")}
SPECIFIC, FIGURES = Q(0.005, "kg/W"), {"figures": Q([0.5] * 4)}
BIMODAL, CHEMICAL, TETHERED = bimodal.Model(), chemical_electric.Model(), tether.Model()
ELEMENTS = {"a": Q(2 * au, "m"), "e": PART, "i": ANGLE, "node": ANGLE, "argument": ANGLE}
FLIGHT = {"solution": solution, "propellant": MASS}
CURVE, SHARED = Q([3000.0, -65.0], "kg"), {"power": POWER, "duty_cycle": PART}
LIMITS = {"shortest_arc": Q(day), "final_mass": Q(500.0)}
BRIEF = Q([day], "s")

# Each call's arguments. `self` and `solution` may be functions that make them.
CALLS = {
    "Arrival": {"body": MARS, "vinf": Q((0.0, 500.0), "m/s")},
    "Body": {"name": "b", "ephemeris": MARS.ephemeris, **SIZE},
    "Body.from_elements": {"name": "b", "epoch": "2020-01-01", "mean_anomaly": ANGLE}
    | ELEMENTS
    | SIZE,
    "Body.from_file": {"path": "DE421", "name": "Mars", "tolerance": Q(2e4, "m"), **SIZE},
    "Body.from_states": {"name": "b", "dates": ["2020-01-01"], "tolerance": Q(2e4, "m"), **SIZE}
    | {"states": Q([[au, 0.0, 0.0, 0.0, 3e4, 0.0]], None)},
    "Body.states": {"self": MARS, "seconds": Q([1e8, 2e8], "s")},
    "Body.to_data": {"self": MARS, **WINDOW},
    "Body.window": {"self": MARS, **WINDOW},
    "Budget": {"tank_fraction": PART, "specific_mass": SPECIFIC, "plant": MASS, "bus": MASS},
    "CircularPlanet": {"name": "p", "distance": Q(au, "m"), "longitude": ANGLE, **SIZE},
    "Coast": {"duration": DAYS},
    "Departure": {"body": EARTH, "date": "2020-07-20", "mass": MASS, "vinf": SPEED}
    | {"declination": ANGLE},
    "Launcher (polynomial)": {"masses": (), "coefficients": CURVE, "declination": ANGLE},
    "Launcher.from_polynomial": {"coefficients": CURVE, "declination": ANGLE}
    | {"c3": Q((0.0, 4e7), "m2/s2")},
    "PolynomialThruster": {"thrust": Q([0.01, 3e-5]), "flow": Q([1e-6, 1e-9]), **SHARED}
    | {"limits": Q((500.0, 2500.0), "W")},
    "SolarArray": {
        "power": POWER,
        "coefficients": Q([1.0, 0.1, 0.0, 0.0, 0.0]),
        "bus": Q(500.0, "W"),
    }
    | {"margin": PART, "degradation": PART},
    "ThrottleTable": {"levels": Q([(3000.0, 0.16, 1800.0)]), **SHARED},
    "Epoch": {"seconds": DAYS},
    "Flyby": {"body": MARS, "min_altitude": HEIGHT, "vinf": SPEED},
    "HighThrust": {"stage": STAGE, "duration": DAYS, **COASTS},
    "IdealEngine": {"power": POWER, "duty_cycle": PART},
    "J2": {"body": EARTH, "coefficient": Q(0.002, ""), "radius": RADIUS},
    "Jettison": {"mass": MASS},
    "Launcher": {"masses": Q([9.0, 5.0], "kg"), "vinf": Q([0.0, 4e3], "m/s")},
    "Launcher (c3)": {"masses": [9, 5], "c3": Q([0.0, 4e7], "m2/s2")},
    "Launcher.mass": {"self": Launcher(masses=[9, 5], vinf=[0, 4e3]), "excess_speed": SPEED},
    "LowThrust": {"engine": cases.ENGINE, "duration": DAYS, **COASTS},
    "Manoeuvre": {"stage": STAGE, "delta_v": SPEED},
    "Mission.solve": {"self": cases.to_mars, "tolerance": HEIGHT, "time_limit": Q(900.0, "s")}
    | {"effort": Q(1.0, "")},
    "Orbit": {"centre": MARS, "anomaly": ANGLE} | ELEMENTS | {"a": Q(2e7, "m")},
    "Orbit (apsides)": {"centre": MARS, "periapsis": Q(5e6, "m"), "apoapsis": Q((6e6, 9e6), "m")},
    "ParkingOrbit": {"altitude": HEIGHT, "eccentricity": PART},
    "ParkingOrbit.delta_v": {"self": ParkingOrbit(2e5), "excess_speed": SPEED, **SIZE},
    "ParkingOrbit.least_speed": {"self": ParkingOrbit(2e5), **SIZE},
    "SolarPower": {"jet_power_at_1_au": POWER, "exponent": PART, "cap": POWER, "degradation": PART},
    **{
        f"Solution.{name}": {"self": solution, **TIME}
        for name in ("exhaust_speed", "primer", "state", "switching", "thrust")
    },
    "Stage": {"isp": ISP, "dry_mass": MASS, "tank_fraction": PART, "losses": SPEED},
    "Stage (speed)": {"exhaust_speed": SPEED},
    "Stage.mass_after": {"self": STAGE, "mass": MASS, "delta_v": SPEED},
    "State": {"position": Q([au, 0.0, 0.0], "m"), "velocity": Q([0.0, 3e4, 0.0], "m/s")},
    "Stay": {"duration": DAYS, "leave": MASS, "take": MASS},
    "Tether": RADII | ROUTE,
    "Tether.burns": {"self": TETHER, "excess_speed": SPEED, **SIZE},
    "Tether.delta_v": {"self": TETHER, "excess_speed": SPEED, **SIZE},
    "Tether.least_speed": {"self": TETHER, **SIZE},
    "Tether.limiting_radius": {"centre": RADII["centre"], "excess_speed": SPEED, "mu": MU},
    "Tether.match_radius": {"self": TETHER, **SIZE},
    "Thruster": {"thrust": Q(0.5, "N"), "isp": ISP, "duty_cycle": PART},
    "Thruster (power)": {"power": POWER, "isp": 3000},
    "compare": {"solution": solution, "time_limit": Q(900.0, "s")},
    "ideal_payload": {"budget": Budget(), "mass": MASS, "cost": Q(5.0, "m2/s3"), "power": POWER},
    "lambert": {
        "r1": Q([au, 0.0, 0.0], "m"),
        "r2": Q([0.0, au, 1e9], "m"),
        "duration": Q(900 * day, "s"),
        "revolutions": Q(1.0, ""),
        "high_branch": Q(1.0, ""),
        "mu": Q(1.3e20, "m3/s2"),
    },
    "porkchop": {
        "origin": EARTH,
        "target": MARS,
        "launch": ["2020-07-30"],
        "duration": Q([200 * day], "s"),
    },
    "missions.generated.generate_chain": {"seed": 1, "window": Q(400 * day, "s")},
    "sweep": {"make_mission": cases.built_in, "budget": Q(900.0, "s"), "duration": [300 * day]},
    **{
        f"ocp.History.{name}": {"self": history, "time": ANY} | extra
        for name, extra in {
            "state": {"name": "x"},
            "costate": {"name": "x"},
            "control": {"name": "u"},
            "switching": {},
        }.items()
    },
    **{
        f"ocp.Phase.{name}": {"self": lambda: problem()[1]} | arguments
        for name, arguments in {
            "constrain": {"name": "c", "expression": ANY, "bounds": ANY, "scale": ANY},
            "control": {"name": "w", **DECLARED},
            "direction": {"name": "d", "size": 1, "guess": ANY},
            "integrate": {"integrand": ANY},
            "pace": {"time_per_step": ANY, "step": ANY},
            "rates": {"x": ANY},
            "state": {"name": "y", "initial": ANY, "final": ANY, **DECLARED},
            "throttle": {"name": "t", "guess": ANY},
        }.items()
    },
    "ocp.Problem": {"time_scale": ANY},
    **{
        f"ocp.Problem.{name}": {"self": lambda: problem()[0]} | arguments
        for name, arguments in {
            "constant": {"value": ANY},
            "constrain": {"name": "c", "expression": ANY, "bounds": ANY, "scale": ANY},
            "direction": {"name": "d", "size": 1, "guess": ANY},
            "maximize": {"expression": ANY, "scale": ANY},
            "minimize": {"expression": ANY, "scale": ANY},
            "parameter": {"name": "p", **DECLARED},
            "phase": {"name": "two", "start": ANY, "duration": ANY, "guess": ANY},
            "solve": {"tolerance": Q(1e-6), "time_limit": Q(60.0, "s")},
        }.items()
    },
    "outage.Risk.interval": {
        "self": outage.Risk(None, 1, np.array(["arrived"]), np.ones(1)),
        "confidence": PART,
    },
    "outage.Weibull": {"shape": PART, "scale": DAYS},
    "outage.margins": FLIGHT | {"times": BRIEF, "level": PART, "slip": Q(0.0, "s")},
    "outage.recover": FLIGHT
    | {"start": BRIEF, "duration": BRIEF, "level": PART, "slip": Q(0.0, "s")}
    | {"time_limit": Q(900.0, "s")},
    "outage.risk": FLIGHT | {"samples": 1, "between": Q(None), "duration": Q(None)},
    "outage.scan": {"solution": solution, "starts": BRIEF, "durations": BRIEF, "level": PART}
    | {"slip": Q(0.0, "s")},
    # A quantity is only refused here: the right ones would take a long solve each.
    "outage.harden": {"mission": cases.to_mars(), "propellant": Q(160.0), **LIMITS},
    "outage.least_tank": {"mission": cases.to_mars(), "margin": Q(day), **LIMITS},
    "outage.trade": {"mission": cases.to_mars(), "propellants": Q([160.0]), **LIMITS},
    "outage.search_coasts": {
        "mission": cases.to_mars(),
        "propellant": Q(160.0),
        "final_coasts": Q([3 * day]),
        "coasts": Q([(50 * day, 60 * day)]),
    },
    "output.plot_scan": {
        "result": lambda: outage.scan(solution(), [day], [day]),
        "propellant": Q(160.0),
    },
    "output.report": {
        "result": lambda: outage.scan(solution(), [day], [day]),
        "propellant": Q(160.0),
    },
    "output.write_csv": {"solution": solution, "path": "f", "step": Q(day)},
    "output.write_oem": {"solution": solution, "path": "f", "tolerance": Q(100.0)},
    "output.write_spk": {"solution": solution, "path": "f", "tolerance": Q(100.0)},
    "missions.bimodal.Model": TRANSFER | PLANT | {"plant_f": SPECIFIC, "most_power": POWER},
    **{
        f"missions.bimodal.Model.{name}": {"self": BIMODAL, "duration": Q(200 * day)}
        for name in ("ballistic_mission", "efficiency", "peak", "trough")
    },
    "missions.bimodal.Model.break_even": {"self": BIMODAL, "between": Q((120 * day, 240 * day))},
    "missions.bimodal.Model.mission": {"self": BIMODAL, "duration": DAYS, "power": POWER},
    "missions.bimodal.Model.optimum": {"self": BIMODAL, "duration": DAYS, "power": POWER},
    "missions.bimodal.Model.payloads": {"self": BIMODAL, "duration": DAYS, "powers": Q([5e5], "W")},
    "missions.bimodal.Model.plant": {"self": BIMODAL, "power": POWER},
    "missions.bimodal.Optimum.at": FIGURES,
    "missions.bimodal.mission": {"duration": DAYS, "power": POWER},
    "missions.bimodal.payload": {"duration": DAYS, "power": POWER},
    "missions.chemical_electric.Model": TRANSFER
    | {"electric_tank_fraction": PART, "thruster_specific_mass": SPECIFIC},
    **{
        f"missions.chemical_electric.Model.{name}": {"self": CHEMICAL, "duration": DAYS} | extra
        for name, extra in {
            "ballistic_mission": {},
            "chemical_only": {},
            "mission": {"specific_mass": SPECIFIC},
            "optimum": {"specific_mass": SPECIFIC},
        }.items()
    },
    "missions.chemical_electric.Optimum.at": FIGURES,
    "missions.chemical_electric.mission": {"duration": DAYS, "specific_mass": SPECIFIC},
    "missions.chemical_electric.payload": {"duration": DAYS, "specific_mass": SPECIFIC},
    "missions.jupiter.nominal": COASTS,
    "missions.sample_return.engine": {"power": POWER, "*": Q([3e4], "m/s")},
    "missions.sample_return.mars": {"duration": DAYS, "vinf": SPEED},
    "missions.sample_return.phobos": {"vinf": SPEED},
    "missions.sample_return.phobos_round_trip": {"lander": MASS},
    "missions.sample_return.vesta_return": {"vinf": SPEED},
    "missions.tether.Model": {"excess_speed": SPEED, **ROUTE},
    **{
        f"missions.tether.Model.{name}": {"self": TETHERED, "variant": 3, **RADII}
        for name in ("burns", "gain", "tether")
    },
    "missions.tether.Model.limiting_radius": {"self": TETHERED, "centre": RADII["centre"]},
    "missions.tether.Model.match_radius": {"self": TETHERED, "centre": RADII["centre"]},
    "missions.tether.delta_v": {"variant": 3, **RADII},
}
ANY_DIMENSION = {"Constraint", "Requirement", "output.plot_sweep"}
"""Only the user knows the dimension of these numbers. They have tests of their own below."""
TRIED = [(n, k) for n, given in CALLS.items() for k, each in given.items() if isinstance(each, Q)]


def public_calls():
    for path, thing in surface.public_names().items():
        name = path.removeprefix("thrustarc.")
        if callable(thing) and name.rpartition(".")[2] not in RESULTS.split():
            yield name, thing
        if isinstance(thing, type):
            methods = [each for each, taken in surface.members(thing).items() if taken is not None]
            # A phase's methods are the package's own, and a builder is only a protocol.
            methods = [] if issubclass(thing, Phase) or thing is Builder else methods
            yield from ((f"{name}.{each}", getattr(thing, each)) for each in methods)


def call(name, **changed):
    function = dict(public_calls())[name.partition(" ")[0]]
    given = {k: each.value if isinstance(each, Q) else each for k, each in CALLS[name].items()}
    given = {key: each for key, each in (given | changed).items() if each is not None}
    for key in {"self", "solution", "result"} & given.keys():
        given[key] = given[key]() if inspect.isfunction(inspect.unwrap(given[key])) else given[key]
    if given.get("path") == "DE421":
        given["path"] = import_module("skyfield_data").__path__[0] + "/data/de421.bsp"
    first = [given.pop(key) for key in ("self", "make_mission", "result") if key in given]
    first += [given.pop("power"), *given.pop("*")] if "*" in given else []
    result = function(*first, **given)
    return placed(result) if isinstance(result, Phase) else result


def numbers(result):
    """The numbers in a result, as it prints them."""
    result = getattr(result, "final_mass", getattr(result, "propellant", result))
    result = getattr(result, "durations", result)
    return [float(each) for each in re.findall(r"-?\b\d+\.?\d*(?:e[-+]?\d+)?", repr(result))]


def each_number(value, convert):
    return type(value)(each_number(v, convert) for v in value) if np.ndim(value) else convert(value)


def test_every_numeric_argument_is_tried():
    tried, missing = {(name.partition(" ")[0], key) for name, key in TRIED}, []
    for name, function in public_calls():
        with contextlib.suppress(ValueError):  # A built-in, such as an error's, has no signature.
            for key, each in inspect.signature(function).parameters.items():
                numeric = (
                    NUMERIC.search(str(each.annotation).partition("Callable")[0])
                    and "VAR" not in each.kind.name
                )
                if (
                    numeric
                    and name not in NO_QUANTITIES | ANY_DIMENSION
                    and (name, key) not in tried
                ):
                    missing.append((name, key))
    assert missing == []


@pytest.mark.parametrize(("name", "key"), TRIED)
def test_a_quantity_of_the_wrong_dimension_is_refused(name, key, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    value = CALLS[name][key].value or 1.0
    for unit in u.cd, PINT.candela:
        with pytest.raises(InputError):
            call(name, **{key: each_number(value, lambda each, unit=unit: each * unit)})


@pytest.mark.parametrize(
    ("name", "key"), [(n, k) for n, k in TRIED if CALLS[n][k].unit is not None]
)
def test_a_quantity_in_other_units_gives_the_same_result(name, key):
    (value, unit), expected = CALLS[name][key], numbers(call(name))
    astropy_unit, pint_unit = OTHER_UNITS[unit]
    size = u.Unit(astropy_unit).to(unit)
    forms = [
        lambda each: each / size * u.Unit(astropy_unit),
        lambda each: PINT.Quantity(each / size, pint_unit),
    ]
    if unit == "s":
        forms += [lambda s: datetime.timedelta(seconds=s), lambda s: np.timedelta64(int(s), "s")]
    for form in forms:
        found = numbers(call(name, **{key: each_number(value, form)}))
        assert found == pytest.approx(expected, rel=1e-7, nan_ok=True)


def test_lambert_takes_whole_arrays_of_quantities_and_only_whole_revolutions():
    expected = lambert([au, 0, 0], [0, au, 0], [100 * day, 203 * day])
    days = np.array([100, 203], "timedelta64[D]")
    for duration in days, [100, 203] * u.day, PINT.Quantity(np.array([100, 203]), "day"):
        np.testing.assert_allclose(lambert([1, 0, 0] * u.au, [0, 1, 0] * u.au, duration), expected)
    with pytest.raises(InputError, match="revolutions must be whole"):
        lambert([au, 0, 0], [0, au, 0], 900 * day, revolutions=0.5)


@pytest.mark.parametrize("kind", [Constraint, Requirement])
def test_the_bounds_of_a_limit_are_reduced_to_si(kind):
    limit = kind("limit", abs, low=2 * u.km, high=PINT.Quantity(3, "km"))
    assert (limit.low, limit.high) == (2000, 3000)
    assert kind("limit", abs, high=np.timedelta64(2, "D")).high == 2 * day


@pytest.mark.parametrize("kilowatt", [u.kW, PINT.kW])
def test_a_quantity_that_a_users_function_returns_is_converted(kilowatt):
    given = cases.to_mars(Thruster(power=lambda point: 9 * kilowatt, isp=3000))
    assert given.solve().power == pytest.approx(9000)
    with pytest.raises(InputError, match="cannot be converted to m/s2"):
        cases.to_mars(forces=[lambda point: [0, 0, 1 * kilowatt]]).solve()
