"""The equations of one stretch of flight, written into a phase of the problem."""

import math
from collections.abc import Mapping

import casadi as ca

from thrustarc import ocp
from thrustarc._shared.symbolic import Scalar, Vector
from thrustarc.dynamics._engines import Drive
from thrustarc.dynamics._motion import distance, element_rates, time_per_radian, to_cartesian
from thrustarc.dynamics._point import Point
from thrustarc.phases._arcs import Stretch
from thrustarc.units import au

ELEMENT_SCALE = [au, 1, 1, 1, 1, 1]
LIGHTEST = 1e-3
"""The part of the launch mass below which no flight may go."""
_STEP = math.tau / 15
_ACCELERATION = 3e-4
"""The scale (m/s^2) of an ideal engine's thrust: a twentieth of the Sun's pull at 1 au."""


def declare_states(
    phase: ocp.Phase, mass_scale: float, launch: Scalar, window: tuple[float, float] | None
) -> tuple[Vector, Point]:
    """The phase's elements, and its point. The mesh is laid evenly in angle about the Sun."""
    lowest = [1e-3 * au] + [-math.inf] * 5
    typical = [au, 0, 0, 0, 0, 0]
    elements = phase.state(
        "elements", 6, bounds=(lowest, math.inf), guess=typical, scale=ELEMENT_SCALE
    )
    mass = phase.state(
        "mass", bounds=(LIGHTEST * mass_scale, math.inf), guess=mass_scale, scale=mass_scale
    )
    phase.pace(time_per_radian(elements), _STEP)
    position, velocity = ca.vertsplit(to_cartesian(elements), 3)
    time = phase.time
    return elements, Point(
        position, velocity, distance(elements), mass, time, launch + time, window
    )


def declare_rates(
    phase: ocp.Phase, elements: Vector, point: Point, drive: Drive, stretch: Stretch, other: Vector
) -> None:
    """Add the engine's controls, and the equations under them and `other` local accelerations."""
    acceleration, flow = ca.SX(3, 1), 0.0
    if drive.jet_power is not None:
        acceleration = phase.control("acceleration", 3, scale=_ACCELERATION)
        flow = point.mass**2 * ca.sumsqr(acceleration) / (2 * stretch.level * drive.jet_power)
    elif drive.modes:
        direction, modes, opened = stretch.heading, drive.modes[:1], [1.0]
        if direction is None:
            direction, modes = phase.direction("direction", 3), drive.modes
            opened = ca.vertsplit(phase.throttle("throttle", len(modes)))
        thrusts = [stretch.level * each * mode[0] for each, mode in zip(opened, modes, strict=True)]
        acceleration = sum(thrusts) / point.mass * direction
        flow = sum(thrust / mode[1] for thrust, mode in zip(thrusts, modes, strict=True))
    phase.rates(elements=element_rates(elements, acceleration + other), mass=-flow)


def installed_power(values: Mapping[str, Scalar], drive_at_1_au: Drive) -> Scalar:
    """An engine's jet power at 1 au."""
    if "power" in values:
        return values["power"]
    if drive_at_1_au.jet_power is not None:
        return drive_at_1_au.jet_power
    return ca.mmax(ca.vertcat(*(thrust * speed / 2 for thrust, speed in drive_at_1_au.modes)))
