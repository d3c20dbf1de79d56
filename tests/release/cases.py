"""The missions and sweeps behind the files in this folder. They use released names only.

A store identifies a user's function partly by its bytecode, so leave these functions as they are.
"""

import math

import casadi as ca
import numpy as np

import thrustarc
from thrustarc import (
    Arrival,
    Body,
    Budget,
    CircularPlanet,
    Coast,
    Constraint,
    Departure,
    Engine,
    Epoch,
    Flyby,
    IdealEngine,
    Jettison,
    Launcher,
    LowThrust,
    Manoeuvre,
    Mission,
    MultiMode,
    ParkingOrbit,
    Requirement,
    SolarPower,
    Stage,
    Stay,
    Tether,
    ThirdBody,
    Thruster,
    outage,
)
from thrustarc.bodies import EARTH, JUPITER, MARS, VESTA
from thrustarc.missions import benchmarks, jupiter
from thrustarc.units import au, day, km, kW

LAUNCH = Epoch.of("2020-07-20")
ENGINE = Thruster(thrust=0.5, isp=3000)
HOME = CircularPlanet("Home", au, mu=EARTH.mu, radius=EARTH.radius)


class Geared(Engine):
    def modes(self, point):
        return [(0.6 * ca.tanh(1.5 * au / point.distance), 29_000), (0.2, 40_000 + point.mass)]


class Spiral(ParkingOrbit):
    def delta_v(self, excess_speed, mu, radius):
        return math.sqrt(mu / (30 * radius)) + ca.hypot(excess_speed, 100)


def drag(point):
    towards = point.position_of(JUPITER) - point.position
    return JUPITER.mu * towards / ca.norm_2(towards) ** 3 - 1e-12 * point.velocity


def to_mars(engine=ENGINE, duration=300 * day, target=MARS, **options):
    departure = Departure(EARTH, date=LAUNCH, mass=1000, vinf=(0, 3 * km))
    return Mission(departure, LowThrust(engine, duration), Arrival(target), **options)


def _round_trip():
    away, stage = CircularPlanet("Away", 1.1 * au), Stage(isp=320, tank_fraction=0.1)
    return Mission(
        Departure(HOME, mass=5000, vinf=(0, 2 * km), stage=stage, orbit=ParkingOrbit(200 * km)),
        LowThrust(Thruster(thrust=0.3, isp=3000), 200 * day),
        Arrival(away),
        Jettison(),
        Stay(30 * day, take=5),
        Departure(away, vinf=(0, 5 * km), stage=stage),
        Coast(100 * day),
        Manoeuvre(stage, delta_v=(100, 2 * km)),
        Coast(100 * day),
        Arrival(HOME, vinf=None),
        budget=Budget(tank_fraction=0.1, plant=50),
    )


def _own_code():
    stage = Stage(isp=450)
    return Mission(
        Departure(EARTH, date=LAUNCH, mass=2000, vinf=(0, 3 * km), stage=stage, orbit=Spiral(2e5)),
        LowThrust(Geared(), 300 * day, forces=[drag]),
        Arrival(MARS),
        objective=lambda totals: totals.payload - 0.01 * totals.departure_speed,
        budget=Budget(plant=lambda power: 0.5 * power**0.6),
        constraints=[
            Constraint("cool", lambda point: point.distance / au, low=0.8),
            Requirement("tank", lambda totals: totals.propellant, high=500),
        ],
    )


def _launched():
    launcher = Launcher(c3=[0, 10 * km**2, 30 * km**2], masses=[1500, 1200, 700])
    arrays = SolarPower(9 * kW, cap=8 * kW, degradation=0.02)
    return Mission(
        Departure(EARTH, date=(LAUNCH - 9 * day, LAUNCH + 9 * day), vinf=None, launcher=launcher),
        LowThrust(IdealEngine(power=arrays), 200 * day, forces=[ThirdBody(JUPITER)]),
        Jettison(20),
        LowThrust(IdealEngine(power=arrays), 100 * day),
        Arrival(MARS, vinf=(0, km), stage=Stage(exhaust_speed=3 * km, carried=True, losses=9)),
        objective="payload",
        budget=Budget(specific_mass=0.02, bus=100),
    )


def _tethered():
    tether, stage = Tether(8000 * km, 9000 * km, variant=3), Stage(isp=320, dry_mass=50)
    return Mission(
        Departure(HOME, mass=5000, vinf=(0, 5 * km), stage=stage, orbit=tether),
        Coast((200 * day, 300 * day), revolutions=0),
        Arrival(CircularPlanet("Mars", 1.5 * au), vinf=None),
    )


def _tabulated():
    times = LAUNCH.seconds + np.arange(-20, 621, 20) * day
    rows = np.column_stack([times, VESTA.states(times)]).tolist()
    data = {"name": "Vesta", "mu": 0, "radius": 0, "ephemeris": {"kind": "table", "rows": rows}}
    return Mission(
        Departure(EARTH, date=LAUNCH, mass=1000, vinf=None),
        Coast(300 * day),
        Flyby(Body.from_data(data)),
        LowThrust(Thruster(thrust=2, isp=3000), 600 * day),
        Arrival(VESTA, vinf=None),
    )


def _late():
    nominal = to_mars().solve()
    return outage.recover(nominal, start=nominal.burns[-1][0], duration=10 * day, slip=60 * day)


def _two_modes():
    weaker = Thruster(power=(2 * kW, 6 * kW), isp=(4000, 5000), duty_cycle=0.9)
    return to_mars(MultiMode(Thruster(power=6 * kW, isp=2000), weaker))


SOLUTIONS = {
    "flyby": lambda: jupiter.chosen_design().solve(),
    "states": lambda: benchmarks.earth_mars().solve("indirect"),
    "round_trip": lambda: _round_trip().solve(),
    "own_code": lambda: _own_code().solve(),
    "own_power": lambda: own_power(300 * day).solve(),
    "launcher": lambda: _launched().solve(),
    "tether": lambda: _tethered().solve(),
    "table": lambda: _tabulated().solve(),
    "two_modes": lambda: _two_modes().solve(),
    "quickest": lambda: to_mars(duration=(150 * day, 300 * day), objective="time").solve(),
    "weakened": lambda: outage.recover(
        to_mars().solve(), [day, 250 * day], [5 * day] * 2, level=0.5
    ),
    "late": _late,
    "hardened": lambda: outage.harden(to_mars(), 160),
}


def built_in(duration):
    return to_mars(Thruster(power=SolarPower(9 * kW), isp=3000), duration)


def own_power(duration):
    return to_mars(Thruster(power=lambda point: 9 * kW * au / point.distance, isp=3000), duration)


class Settings:
    POWER = 9 * kW


def hidden_power(duration):
    """The release knew a class or a module by its name alone, and missed a change of `POWER`."""
    engine = Thruster(power=lambda point: Settings.POWER * au / point.distance, isp=3000)
    return to_mars(engine, duration)


def _map(make):
    durations = np.array([290, 300, 310, 320]) * day
    return lambda **options: thrustarc.sweep(make, duration=durations, **options).final_mass


def _nominal():
    return to_mars().solve()


_STARTS = np.array([1, 5, 280, 285]) * day

SWEEPS = {
    "map": _map(built_in),
    "map_own_power": _map(own_power),
    "map_hidden_power": _map(hidden_power),
    "scan": lambda **o: outage.scan(_nominal(), _STARTS[:2], [day, 2 * day], **o).propellant,
    "margins": lambda **o: outage.margins(_nominal(), 160, _STARTS, **o).durations,
    "risk": lambda **o: outage.risk(_nominal(), 160, samples=4, **o).propellant,
    "coasts": lambda **o: [
        each.margin
        for each in outage.search_coasts(to_mars(), 160, [3 * day, 6 * day], [None], **o).designs
    ],
    "optima": lambda **o: thrustarc.find_optima(to_mars(), starts=3, **o)[0].final_mass,
    "trade": lambda **o: outage.trade(to_mars(), [1, 2], **o).margins,
}
"""Each takes a sweep's options, and gives the numbers that it found."""


def observed(solution):
    """What a user can read from a solution, as plain numbers and text."""
    times = np.linspace(0, solution.duration, 7)[1:-1]
    totals = "initial_mass final_mass payload propellant power duration lateness burns outages"
    fields = "time mass_before mass excess_speed delta_v altitude turn"
    histories = "state thrust exhaust_speed switching primer"
    numbers = {name: getattr(solution, name) for name in totals.split()}
    numbers |= {name: getattr(solution, name)(times) for name in histories.split()}
    numbers |= {name: [getattr(e, name) for e in solution.events] for name in fields.split()}
    numbers |= solution.angles
    for number, engine in enumerate(solution.engines):
        numbers |= {f"engine {number}: {name}": value for name, value in engine.items()}
    return {
        "method": solution.method,
        "events": [f"{each.kind} {each.body} {each.date}" for each in solution.events],
        "numbers": {name: np.array(each, float).ravel().tolist() for name, each in numbers.items()},
    }


def results():
    """An instance of each result whose class has no public name, or sets its own attributes."""
    nominal, problem = _nominal(), thrustarc.ocp.Problem()
    comparison = thrustarc.compare(nominal)
    ideal = to_mars(IdealEngine(power=9 * kW)).solve()
    phase = problem.phase("one", start=0, duration=1)
    phase.state("x", initial=0, final=1)
    phase.rates(x=(control := phase.control("u")))
    phase.integrate(control**2)
    problem.minimize()
    return {
        "solution": nominal,
        "verification": nominal.verification,
        "miss": nominal.verification.legs[0],
        "statistics": nominal.statistics,
        "outage": outage.recover(nominal, day, day).outages[0],
        "check": comparison.checks[0],
        "arc check": comparison.arcs[0],
        "sensitivities": thrustarc.sensitivities(nominal),
        "axis": thrustarc.sweep(built_in, duration=[300 * day]).axes[0],
        "candidate": thrustarc.trade_engines(ideal, {"ion": ENGINE}).candidates["ion"],
        "phase": phase,
        "history": problem.solve()["one"],
        "infeasible": thrustarc.Infeasible("no flight"),
    }
