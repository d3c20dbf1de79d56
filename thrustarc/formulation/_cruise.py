"""The equations of flight about the Sun, written into one phase of the problem."""

import math
import statistics

import casadi as ca

from thrustarc import ocp
from thrustarc._shared.symbolic import Scalar, Vector, evaluated
from thrustarc._shared.tracing import traced
from thrustarc.dynamics import distance, element_rates, time_per_radian, to_cartesian, to_local
from thrustarc.errors import InputError
from thrustarc.formulation._parameters import Allowed, Key, Parameters
from thrustarc.formulation._shared_parameters import SharedParameters
from thrustarc.phases import FREE_HEADING, Constraint, PlannedArc, Window, engine_of
from thrustarc.spacecraft import Drive, Point, circling, drive_of, total_force, working_thrusters
from thrustarc.units import au

ELEMENT_SCALE = [au, 1, 1, 1, 1, 1]
"""The scales of the equinoctial elements. Only the semilatus rectum has a dimension."""
LIGHTEST = 1e-3
"""The least mass, as a fraction of that at launch. At zero the acceleration is singular."""
_NARROWEST = 1e-3 * au
"""The least semilatus rectum. At zero the elements are singular."""
_STEP = math.tau / 15
"""The angle about the Sun that an interval of a first mesh spans: enough to locate the burns."""
_FAINTEST = 1e-9
"""Added in quadrature (m/s^2) to an ideal engine's acceleration, whose size then has no corner."""
_ACCELERATION = 3e-4
"""The scale (m/s^2) of an ideal engine's thrust: a twentieth of the Sun's pull at 1 au."""
_MISSING_UNIT = 1e-8
"""A bound below this fraction of its function's value at 1 au must lack a unit."""


def point_at(
    elements: Vector, mass: Scalar, time: Scalar, launch: Scalar, dates: Window | None
) -> Point:
    """The spacecraft with these elements, at a `time` since a `launch`, within these `dates`."""
    position, velocity = ca.vertsplit(to_cartesian(elements), 3)
    return Point(position, velocity, distance(elements), mass, time, launch + time, dates)


def write_cruise(
    phase: ocp.Phase,
    parameters: Parameters,
    shared: SharedParameters,
    index: int,
    planned: PlannedArc,
    dates: Window | None,
) -> tuple[Scalar, int]:
    """Declare the states, controls, equations and path constraints of a subphase of arc `index`.

    It returns the size of the engine's acceleration, and the number of its throttles.
    """
    mission = parameters.mission
    arc, scale = mission.arcs[index], mission.largest_mass
    lowest, typical = [_NARROWEST] + [-math.inf] * 5, [au, 0, 0, 0, 0, 0]
    elements = phase.state("elements", 6, bounds=(lowest, None), guess=typical, scale=ELEMENT_SCALE)
    mass = phase.state("mass", bounds=(LIGHTEST * scale, None), guess=scale, scale=scale)
    # The mesh is laid evenly in angle about the Sun.
    phase.pace(time_per_radian(elements), _STEP)
    point, drive = point_at(elements, mass, phase.time, shared.launch, dates), Drive()
    if (engine := engine_of(arc)) and planned.powered:
        working, level = working_thrusters(engine, planned.level)
        values, planned = (
            {**shared.engines[mission.owner(engine)], **working},
            planned._replace(level=level),
        )
        values |= {"generous": parameters.elastic}
        drive = traced("the engine", drive_of, engine, point, values)
    acceleration, size, flow = _thrust(phase, mass, drive, planned)
    if forces := mission.forces_on(arc):
        acceleration += to_local(elements, traced("a force", total_force, forces, point))
    phase.rates(elements=element_rates(elements, acceleration), mass=-flow)
    if index in parameters.tie_breaks:
        phase.integrate(parameters.tie_breaks[index] * point.distance / au)
    constraints = mission.constraints_on(arc)
    for constraint in constraints:
        value = ca.SX(traced(f"the constraint {constraint.name!r}", constraint.function, point))
        if value.numel() != 1 or sum(each.name == constraint.name for each in constraints) > 1:
            raise InputError(
                f"the constraint {constraint.name!r} must give one value, under its own name."
            )
        usual = _scale_of(constraint, circling(au, scale, dates))
        _keep(phase, parameters, index, constraint, value, usual)
    return size, len(drive.modes) + len(drive.stand_ins)


def _thrust(
    phase: ocp.Phase, mass: Scalar, drive: Drive, planned: PlannedArc
) -> tuple[Vector, Scalar, Scalar]:
    """Declare the engine's controls. Give its local acceleration, its size, and the mass flow."""
    if drive.jet_power is not None:
        acceleration = phase.control("acceleration", 3, scale=_ACCELERATION)
        flow = mass**2 * ca.sumsqr(acceleration) / (2 * planned.level * drive.jet_power)
        return acceleration, ca.sqrt(ca.sumsqr(acceleration) + _FAINTEST**2), flow
    if not drive.modes:
        return ca.SX(3, 1), 0.0, 0.0
    direction, modes, opened = planned.heading, [drive.modes[planned.mode - 1]], [1.0]
    if direction is not None and drive.at_hand is not None:
        supply, ranges, _ = _rationing(drive)
        phase.constrain("power at hand", supply, ranges[planned.mode - 1], scale=1)
    if direction is FREE_HEADING:
        direction = phase.direction("direction", 3)
    elif direction is None:
        direction, modes = phase.direction("direction", 3), [*drive.modes, *drive.stand_ins]
        opened = ca.vertsplit(phase.throttle("throttle", len(modes)))
        if drive.stand_ins:
            ocp.ration(phase, _rationing(drive))
    thrusts = [planned.level * each * full for each, (full, _) in zip(opened, modes, strict=True)]
    flow = sum(thrust / speed for thrust, (_, speed) in zip(thrusts, modes, strict=True))
    return sum(thrusts) / mass * direction, sum(thrusts) / mass, flow


def _rationing(drive: Drive) -> ocp.Rationing:
    """The power at hand and its ranges, in units of a power in the middle of those."""
    if drive.at_hand is None:
        return ocp.Rationing(None, drive.ranges, len(drive.stand_ins))
    unit = statistics.median(low for low, high in drive.ranges if low < high)
    ranges = [(low / unit, high / unit) for low, high in drive.ranges]
    return ocp.Rationing(drive.at_hand / unit, ranges, len(drive.stand_ins))


def _scale_of(constraint: Constraint, typical: Point) -> float:
    usual = abs(evaluated(traced("the constraint", constraint.function, typical)))
    if 0 < constraint.size < _MISSING_UNIT * usual:
        raise InputError(
            f"the constraint {constraint.name!r} is about {usual:.3g} at 1 au, but its bound is "
            f"{constraint.size:g}. Bounds are in SI: a distance may lack a factor of au."
        )
    return constraint.size or usual or 1.0


def _keep(
    phase: ocp.Phase,
    parameters: Parameters,
    index: int,
    constraint: Constraint,
    value: Scalar,
    scale: float,
) -> None:
    """Keep the value within its bounds, which a feasibility problem turns into parameters."""
    if not parameters.elastic:
        phase.constrain(constraint.name, value, (constraint.low, constraint.high), scale=scale)
        return
    for side, bound, sign in ("low", constraint.low, 1), ("high", constraint.high, -1):
        if math.isfinite(bound):
            name = f"{constraint.name}, {side}"
            parameters.keys[full := f"{phase.name}: {name}"] = Key(index, name)
            widest = (-math.inf, bound) if sign > 0 else (bound, math.inf)
            limit = parameters.limited(full, Allowed(bound, bound, "", scale), widest)
            phase.constrain(name, sign * (value - limit), (0, None), scale=scale)
