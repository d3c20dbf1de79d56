"""Random missions that are known to be feasible, for testing the solver on what it has not seen.

A flight is made first, by steering at full thrust towards a random orbit. Bodies are then put
where it starts, turns and ends, and the mission gets from 1.02 to 10 times that thrust.
"""

import math
from functools import cache
from typing import Any, NamedTuple

import casadi as ca
import numpy as np
from numpy.typing import NDArray

from thrustarc import (
    Arrival,
    Body,
    Coast,
    Departure,
    Engine,
    Epoch,
    Flyby,
    HighThrust,
    IdealEngine,
    LowThrust,
    Mission,
    MultiMode,
    SolarPower,
    Stage,
    Thruster,
)
from thrustarc._shared.spans import amount
from thrustarc.bodies import EARTH
from thrustarc.units import au, day, deg, km, year

__all__ = ["Generated", "generate", "generate_chain"]

_Vector = NDArray[np.float64]
# The flight is made in units of 1 au, the circular speed there, and the launch mass.
_SPEED = 29_784.691831696804
_TIME = au / _SPEED
_MASS = 2000.0
_ALTITUDE = 300 * km
_STEPS = 40
_ENGINES = ("constant", "solar", "two modes", "ideal", "solar ideal")
_STYLES = {
    "ballistic": ["coast"],
    "low-thrust": ["thrust", "thrust", "thrust", "coast"],
    "impulsive": ["burn"],
    "mixed": ["coast", "thrust", "burn"],
}
"""The kinds of leg from which each style of chain is drawn."""
_ION_SPEED, _CHEMICAL_SPEED = 30 * km, 3.2 * km
_STAGE = Stage(exhaust_speed=_CHEMICAL_SPEED)


class Generated(NamedTuple):
    """A random mission that is known to be feasible.

    Attributes:
        mission: The mission.
        description: What it is, in words.
        known_mass: The final mass (kg) of the flight that it was made from.
    """

    mission: Mission
    description: str
    known_mass: float


class _Leg(NamedTuple):
    start: _Vector
    end: _Vector
    duration: float
    powered: bool


def generate(seed: int) -> Generated:
    """Make a random low-thrust mission of up to 10 revolutions, with 0 to 2 flybys.

    Its orbits have semi-major axes from 0.5 to 5 au, eccentricities up to 0.6 and inclinations up
    to 30 degrees.

    Args:
        seed: A whole number from 0. The same seed gives the same mission.

    Returns:
        The mission, with the final mass of one flight that is known to work.
    """
    random = np.random.default_rng(seed)
    flybys, kind = int(random.choice(3, p=[0.6, 0.25, 0.15])), str(random.choice(_ENGINES))
    revolutions = 0.25 + 9.75 * random.random() ** 1.5
    speed = random.uniform(20, 45) * km
    while True:
        turns = np.maximum(revolutions * random.dirichlet([3] * (flybys + 1)), 0.25)
        if flight := _flight(random, turns, "solar" in kind, speed):
            break
    legs, excesses, thrust = flight
    spare = math.exp(random.uniform(math.log(1.02), math.log(10)))
    engine, free = _engine(kind, spare * thrust, speed), bool(random.random() < 0.35)

    def dates(epoch: Epoch, duration: float) -> Any:
        reach = min(40 * day, 0.2 * duration) * random.uniform(0.2, 1, 2)
        return (epoch - reach[0], epoch + reach[1]) if free else epoch

    epoch, shortest = Epoch.of("2030-01-01"), min(leg.duration for leg in legs)
    vinf: Any = [0.0, (0.0, 1 * km), 1.5 * km][random.integers(3)]
    excess = _any_direction(random) * (vinf if isinstance(vinf, float) else 0.5 * km)
    home = _body("home", epoch, legs[0].start, excess)
    phases: list[Any] = [Departure(home, date=dates(epoch, shortest), mass=_MASS, vinf=vinf)]
    for number, leg in enumerate(legs):
        epoch += leg.duration
        phases.append(LowThrust(engine) if leg.powered else Coast())
        if number < flybys:
            planet = _body(f"planet {number + 1}", epoch, leg.end, excesses[number])
            phases.append(Flyby(planet, _ALTITUDE, dates(epoch, shortest)))
    limit: Any = [0.0, 0.0, (0.0, 2 * km), None][random.integers(4) if legs[-1].powered else 2]
    target = _body("target", epoch, legs[-1].end, _any_direction(random) * (limit != 0) * km)
    phases.append(Arrival(target, limit, dates(epoch, shortest)))
    description = (
        f"{kind} engine x{spare:.2f}, {sum(turns):.1f} revolutions, {flybys} flybys, "
        f"{'free' if free else 'fixed'} dates"
    )
    return Generated(
        Mission(*phases, name=f"generated {seed}"), description, legs[-1].end[6] * _MASS
    )


def generate_chain(seed: int, window: float = 3 * year) -> Generated:
    """Make a random mission of 1 to 6 flybys, with ballistic, low-thrust or one-burn legs.

    Each leg's duration is free within a range of 40%.

    Args:
        seed: A whole number from 0. The same seed gives the same mission.
        window: The length (s) of the launch window. With one seed, a wider window holds a narrower.

    Returns:
        The mission, with the final mass of one flight that is known to work.

    Raises:
        InputError: The window is negative.
    """
    window, random = amount(window, "s", "window"), np.random.default_rng([seed, 1])
    style, flybys = str(random.choice(list(_STYLES))), int(random.integers(1, 7))
    kinds = [str(each) for each in random.choice(_STYLES[style], flybys + 1)]
    while not (flight := _chain(random, kinds)):
        pass
    launch, legs, excesses, thrust = flight
    spare = math.exp(random.uniform(math.log(1.1), math.log(4)))
    engine = Thruster(thrust=spare * thrust, isp=_ION_SPEED / 9.80665)
    epoch, early = Epoch.of("2030-01-01"), random.random()
    speed, dates = (
        float(np.linalg.norm(launch)),
        (epoch - early * window, epoch + (1 - early) * window),
    )
    home, mass = (
        _body("home", epoch, legs[0].start, launch),
        _MASS * math.exp(speed / _CHEMICAL_SPEED),
    )
    phases: list[Any] = [
        Departure(home, date=dates, mass=mass, vinf=(0, 1.3 * speed), stage=_STAGE)
    ]
    for number, (kind, leg, excess) in enumerate(zip(kinds, legs, excesses, strict=True)):
        epoch, early = epoch + leg.duration, random.random()
        duration = (1 - 0.4 * early) * leg.duration, (1.4 - 0.4 * early) * leg.duration
        arcs = {
            "coast": Coast(duration),
            "thrust": LowThrust(engine, duration),
            "burn": HighThrust(_STAGE, duration),
        }
        body = _body(
            f"planet {number + 1}" if number < flybys else "target", epoch, leg.end, excess
        )
        end = Arrival(body, (0, 1.1 * float(np.linalg.norm(excess))))
        phases += [arcs[kind], Flyby(body, _ALTITUDE) if number < flybys else end]
    description = f"{style} chain of {flybys} flybys, engine x{spare:.2f}"
    return Generated(
        Mission(*phases, name=f"generated chain {seed}"), description, legs[-1].end[6] * _MASS
    )


def _chain(
    random: np.random.Generator, kinds: list[str]
) -> tuple[_Vector, list[_Leg], list[_Vector], float] | None:
    """The launch excess, the legs, their last excesses and the thrust (N); or None."""
    radius, coasting = random.uniform(0.7, 1.8), np.eye(10)[0] + np.eye(10)[9]
    # Home is not quite on a circle, which would have no perihelion to count its anomaly from.
    state = np.r_[radius, 0, 0, 0.02 / math.sqrt(radius), 1 / math.sqrt(radius), 0, 1]
    launch = _any_direction(random) * random.uniform(1, 4) * km
    state[3:6] += launch / _SPEED
    thrust, legs, excesses = random.uniform(0.003, 0.012) / radius**2, [], []
    for kind in kinds:
        aim = np.r_[random.choice([-1, 1]) * random.uniform(0.3, 1), random.normal(0, 0.4, 6)]
        steering = np.r_[aim, thrust, 0, _ION_SPEED / _SPEED] if kind == "thrust" else coasting
        turns, part = random.uniform(0.3, 1.5), random.uniform(0.1, 0.9)
        first = _fly(state, part * turns, steering)
        middle, burn = first[:7, -1].copy(), random.uniform(0.05, 0.6) * km * (kind == "burn")
        middle[3:6] += _any_direction(random) * burn / _SPEED
        middle[6] *= math.exp(-burn / _CHEMICAL_SPEED)
        second = _fly(middle, (1 - part) * turns, steering)
        if not _within_bounds(np.hstack([first, second])):
            return None
        legs.append(
            _Leg(state, second[:7, -1], (first[7, -1] + second[7, -1]) * _TIME, kind == "thrust")
        )
        excesses.append(_any_direction(random) * random.uniform(2, 8) * km)
        state = second[:7, -1].copy()
        state[3:6] += (_turned(random, excesses[-1]) - excesses[-1]) / _SPEED
    return launch, legs, excesses, thrust * _MASS * _SPEED / _TIME


def _engine(kind: str, thrust: float, speed: float) -> Engine:
    power, isp = thrust * speed / 2, speed / 9.80665
    source = SolarPower(power) if "solar" in kind else power
    if "ideal" in kind:
        return IdealEngine(power=source)
    if kind == "two modes":
        return MultiMode(Thruster(power=power, isp=isp), Thruster(power=power, isp=1.5 * isp))
    return (
        Thruster(thrust=thrust, isp=isp) if kind == "constant" else Thruster(power=source, isp=isp)
    )


def _flight(
    random: np.random.Generator, turns: _Vector, solar: bool, speed: float
) -> tuple[list[_Leg], list[_Vector], float] | None:
    """The legs, the incoming excess at each flyby and the thrust (N); None if out of bounds."""
    radius = math.exp(random.uniform(math.log(0.5), math.log(5)))
    tilt, shape = 30 * deg * random.random() ** 2, 0.6 * random.random() ** 2
    state = np.r_[radius * (1 - shape), 0, 0, 0, math.cos(tilt), math.sin(tilt), 1]
    state[3:6] *= math.sqrt((1 + shape) / state[0])
    still = np.zeros(10)
    state = _fly(state, random.random(), still + np.eye(10)[0] + np.eye(10)[9])[:7, -1]
    change = random.uniform(0.05, 0.45) * min(1, 0.3 + turns.sum()) / math.sqrt(radius)
    thrust = change / (turns.sum() * math.tau * radius**1.5) * (radius**2 if solar else 1)
    legs, excesses = [], []
    for number, count in enumerate(turns):
        powered = not number or bool(random.random() < 0.7)
        aim = np.r_[random.choice([-1, 1]) * random.uniform(0.3, 1), random.normal(0, 0.4, 6)]
        rows = _fly(state, count, np.r_[aim, thrust * powered, solar, speed / _SPEED])
        if not _within_bounds(rows):
            return None
        legs.append(_Leg(state, rows[:7, -1], rows[7, -1] * _TIME, powered))
        excesses.append(
            _any_direction(random)
            * random.uniform(0.08, 0.25)
            * np.linalg.norm(rows[3:6, -1])
            * _SPEED
        )
        state = rows[:7, -1].copy()
        state[3:6] += (_turned(random, excesses[-1]) - excesses[-1]) / _SPEED
    newtons = thrust * _MASS * _SPEED / _TIME
    fits = sum(leg.duration for leg in legs) < 40 * year and newtons * speed > 100
    return (legs, excesses, newtons) if fits else None


def _fly(state: _Vector, turns: float, steering: _Vector) -> _Vector:
    """Columns of position, velocity, mass and time along some turns."""
    try:
        return np.array(_integrator()(x0=np.r_[state, 0], p=np.r_[turns, steering])["xf"])
    except RuntimeError:
        return np.full((8, 1), np.nan)


@cache
def _integrator() -> ca.Function:
    """Thrust raises a fixed blend of the orbit's size, eccentricity vector and normal."""
    x, p = ca.SX.sym("x", 8), ca.SX.sym("p", 11)
    position, velocity, mass, _ = ca.vertsplit(x, [0, 3, 6, 7, 8])
    turns, aim, thrust, solar, speed = ca.vertsplit(p, [0, 1, 8, 9, 10, 11])
    radius, momentum = ca.norm_2(position), ca.cross(position, velocity)
    eccentricity = ca.cross(velocity, momentum) - position / radius
    orbit = ca.vertcat(
        ca.log(ca.sumsqr(momentum)) / 2, eccentricity, momentum / ca.norm_2(momentum)
    )
    lever, force = ca.gradient(ca.dot(aim, orbit), velocity), thrust / radius ** (2 * solar)
    pull = -position / radius**3 + force / mass * lever / ca.norm_2(lever)
    rates = ca.vertcat(velocity, pull, -force / speed, 1) * radius**2 / ca.norm_2(momentum)
    dae, options = (
        {"x": x, "p": p, "ode": math.tau * turns * rates},
        {"abstol": 1e-12, "reltol": 1e-12, "show_eval_warnings": False},
    )
    return ca.integrator("fly", "erk", dae, 0, np.linspace(0, 1, _STEPS), options)


def _within_bounds(rows: _Vector) -> bool:
    position, velocity = rows[:3].T, rows[3:6].T
    momentum = np.cross(position, velocity)
    axis = 1 / (2 / np.linalg.norm(position, axis=1) - (velocity**2).sum(1))
    shape = 1 - (momentum**2).sum(1) / axis
    upright = momentum[:, 2] / np.linalg.norm(momentum, axis=1) >= math.cos(30 * deg)
    return bool(((axis >= 0.5) & (axis <= 5) & (shape <= 0.36) & upright & (rows[6] > 0.3)).all())


def _any_direction(random: np.random.Generator) -> _Vector:
    vector = random.normal(size=3) * [1, 1, 0.4]
    return vector / np.linalg.norm(vector)


def _turned(random: np.random.Generator, excess: _Vector) -> _Vector:
    eccentricity = 1 + (EARTH.radius + _ALTITUDE) * (excess @ excess) / EARTH.mu
    turn = random.uniform(0.2, 0.98) * 2 * math.asin(1 / eccentricity)
    across = np.cross(excess, _any_direction(random))
    across *= np.linalg.norm(excess) / np.linalg.norm(across)
    return math.cos(turn) * excess + math.sin(turn) * across


def _body(name: str, epoch: Epoch, state: _Vector, excess: _Vector) -> Body:
    """A planet like the Earth that the flight passes with this excess velocity (m/s)."""
    position, velocity = state[:3], state[3:6] - excess / _SPEED
    radius, momentum = np.linalg.norm(position), np.cross(position, velocity)
    normal = momentum / np.linalg.norm(momentum)
    node = math.atan2(normal[0], -normal[1])
    line = np.array([math.cos(node), math.sin(node), 0])
    apse = np.cross(velocity, momentum) - position / radius
    axis, e = 1 / (2 / radius - velocity @ velocity), float(np.linalg.norm(apse))
    sine, cosine = position @ velocity / math.sqrt(abs(axis)), 1 - radius / axis
    mean = math.atan2(sine, cosine) - sine if e < 1 else sine - math.asinh(sine / e)
    return Body.from_elements(
        name,
        epoch=epoch,
        a=axis * au,
        e=e,
        i=math.acos(normal[2]),
        node=node,
        argument=math.atan2(np.cross(line, apse) @ normal, line @ apse),
        mean_anomaly=float(mean),
        mu=EARTH.mu,
        radius=EARTH.radius,
    )
