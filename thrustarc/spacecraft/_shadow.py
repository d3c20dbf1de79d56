"""A planet's shadow, in which an engine that runs on sunlight gives no thrust.

The shadow is a cylinder of the planet's radius. Its edge lies in the middle of the penumbra.
"""

import math
from collections.abc import Mapping

import casadi as ca
import numpy as np

from thrustarc._shared.symbolic import Scalar, Vector, batch
from thrustarc.dynamics import POSITION
from thrustarc.ephemeris import THE_SUN
from thrustarc.errors import InputError
from thrustarc.spacecraft._electric import ElectricEngine
from thrustarc.spacecraft._engines import Drive, Engine, MultiMode, drive_of, settings_of
from thrustarc.spacecraft._point import Point, Surroundings
from thrustarc.spacecraft._power import SolarPower
from thrustarc.spacecraft._solar_array import SolarArray, electric_power

_BLUR = 0.25
"""A stand-in passes from light to shade over about this angle (rad) on each side of the edge.

The nodes of a relaxed solve are 0.2 rad apart, and could not follow a sharper step.
"""
_GRAZING = 0.06
"""An eclipse grows as the root of its depth. That corner is rounded over this part of the most."""
_UNDERGROUND = 1e-4
"""Keeps the root real at a trial point beneath the surface."""
_FAINT = 60.0
"""Keeps an exponential from underflowing, where the orbit is far from any eclipse."""
_DATES = 200
"""The dates at which the power is looked at, to find the least and the most of it."""
_NEVER = math.inf, -math.inf


def runs_on_sunlight(engine: Engine) -> bool:
    """Whether an engine's power is a `SolarPower` or a `SolarArray`."""
    if isinstance(engine, MultiMode):
        return any(map(runs_on_sunlight, engine.engines))
    if isinstance(wrapped := getattr(engine, "engine", None), Engine):
        return runs_on_sunlight(wrapped)
    return isinstance(getattr(engine, "power", None), SolarPower | SolarArray)


def sunlight(position: Vector, sun: Vector, radius: float) -> Scalar:
    """Positive in the light and negative in the shadow. Near the edge it is the angle from that.

    It compares the way towards the Sun with the length of the tangent to the planet.
    """
    place = position / radius
    tangent = ca.sqrt(ca.fmax(ca.sumsqr(place) - 1, _UNDERGROUND))
    return (ca.dot(place, sun) / ca.norm_2(sun) + tangent) * ca.norm_2(place)


def drive_among(
    surroundings: Surroundings, engine: Engine, point: Point, values: Mapping[str, Scalar]
) -> Drive:
    """What an engine offers at a point. Where there is shadow, the light decides if it may run."""
    drive, radius = drive_of(engine, point, values), surroundings.centre.body.radius
    if not surroundings.shadow:
        return drive
    light, ranges = (
        sunlight(point.position, point.position_of(THE_SUN), radius),
        drive.ranges or [(-math.inf, math.inf)] * len(drive.modes),
    )
    least, most = (0.0, 0.0) if drive.at_hand is None else _power_range(surroundings, engine)
    lit = [(0.0, math.inf) if low <= least and most <= high else _NEVER for low, high in ranges]
    if set(lit) == {_NEVER} and "thrusters" not in values:
        raise InputError(
            f"the power at hand runs from {least:.6g} to {most:.6g} W, and no mode of the engine "
            "can run on all of that, as it must with shadow. Give it more power, or a constant one."
        )
    share = _blurred_light(point, radius)
    stand_ins = [(share * thrust, speed) for thrust, speed in drive.stand_ins or drive.modes]
    return Drive(drive.modes, None, light, lit, stand_ins)


def _blurred_light(point: Point, radius: float) -> Scalar:
    """A smooth part of the full thrust, with which a turn loses as much as in its true eclipse."""
    away, normal = -point.position_of(THE_SUN), ca.cross(point.position, point.velocity)
    away, normal = away / ca.norm_2(away), normal / ca.norm_2(normal)
    angle = ca.atan2(ca.dot(ca.cross(away, point.position), normal), ca.dot(away, point.position))
    # The cosines of the shadow's half-width at this distance, and of the Sun's angle to the orbit.
    edge = ca.sqrt(ca.fmax(1 - radius**2 / ca.sumsqr(point.position), _UNDERGROUND))
    tilt = ca.sqrt(1 + _UNDERGROUND**2 - ca.dot(away, normal) ** 2)
    rounding = _GRAZING * (1 - edge)
    depth = ca.fmax((tilt - edge) / rounding, -_FAINT)
    depth = rounding * ca.log1p(ca.exp(depth))
    half = 2 * ca.asin(ca.sqrt(depth / (edge + depth) / 2))
    return 1 - (ca.tanh((angle + half) / _BLUR) - ca.tanh((angle - half) / _BLUR)) / 2


def _power_range(surroundings: Surroundings, engine: Engine) -> tuple[float, float]:
    """The least and the most electric power (W) in sunlight, over the dates.

    Only one function can decide which modes may run. With shadow that is the light, so a mode must
    have its power on all dates.
    """
    assert isinstance(engine, ElectricEngine) and surroundings.window
    values = {name: each.value for name, each in settings_of(engine).items()}
    if not isinstance(engine.power, SolarArray) or isinstance(values["power"], tuple):
        raise InputError(
            "with shadow, real thrusters need a constant power or a SolarArray of one size. "
            "Sweep the size, or give the Mission shadow=False."
        )
    dates, symbol = np.linspace(*surroundings.window, _DATES), ca.SX.sym("x", 2)
    sun = surroundings.centre.states_of(THE_SUN, dates)[:, POSITION]
    point = Point(None, None, symbol[0], 1.0, symbol[1])
    rows = np.column_stack([np.linalg.norm(sun, axis=1), dates - dates[0]])
    (powers,) = batch([symbol], [electric_power(engine.power, point, values)])(rows)
    return float(powers.min()), float(powers.max())
