"""The equations of flight about a centre, written into one phase of the problem."""

import math
import statistics

import casadi as ca

from thrustarc import ocp
from thrustarc._shared.symbolic import Scalar, Vector, evaluated
from thrustarc._shared.tracing import traced
from thrustarc.dynamics import distance, element_rates, time_per_radian, to_cartesian, to_local
from thrustarc.ephemeris import Centre
from thrustarc.errors import InputError
from thrustarc.formulation._orbits import NARROWEST
from thrustarc.formulation._parameters import Allowed, Key, Parameters
from thrustarc.formulation._shared_parameters import SharedParameters
from thrustarc.phases import FREE_HEADING, Constraint, PlannedArc, Specification, engine_of
from thrustarc.spacecraft import (
    Drive,
    Point,
    Surroundings,
    drive_among,
    total_force,
    working_thrusters,
)
from thrustarc.units import km

LIGHTEST = 1e-3
"""The least mass, as a fraction of that at launch. At zero the acceleration is singular."""
_STEP = math.tau / 15
"""The angle that an interval of a first mesh spans: enough to locate the burns."""
_FAINTEST = 1e-9
"""Added in quadrature (m/s^2) to an ideal engine's acceleration, whose size then has no corner."""
_ACCELERATION, _PLANETARY_ACCELERATION = 3e-4, 1e-3
"""A twentieth of the Sun's pull at 1 au (m/s^2), and what raises an orbit in a month."""
_MISSING_UNIT = 1e-8
"""A bound below this fraction of its function's usual value must lack a unit."""


def element_scale(centre: Centre) -> list[float]:
    """The scales of the equinoctial elements. Only the semilatus rectum has a dimension."""
    return [centre.length, 1, 1, 1, 1, 1]


def point_at(
    surroundings: Surroundings, elements: Vector, mass: Scalar, time: Scalar, launch: Scalar
) -> Point:
    """The spacecraft with these elements, at a `time` since a `launch`."""
    state = to_cartesian.about(surroundings.centre.mu)(elements)
    return surroundings.point(state, distance(elements), mass, time, launch)


def declare_states(phase: ocp.Phase, mission: Specification) -> tuple[Vector, Scalar]:
    """Declare the elements and the mass."""
    length, scale = mission.centre.length, mission.largest_mass
    lowest, typical = [NARROWEST * length] + [-math.inf] * 5, [length, 0, 0, 0, 0, 0]
    elements = phase.state(
        "elements", 6, bounds=(lowest, None), guess=typical, scale=element_scale(mission.centre)
    )
    return elements, phase.state("mass", bounds=(LIGHTEST * scale, None), guess=scale, scale=scale)


def drive_at(
    point: Point,
    parameters: Parameters,
    shared: SharedParameters,
    index: int,
    planned: PlannedArc,
    surroundings: Surroundings,
) -> tuple[Drive, PlannedArc]:
    """What the engine offers, and the plan with the factor that is left to put on its thrust."""
    mission = parameters.mission
    if not ((engine := engine_of(mission.arcs[index])) and planned.powered):
        return Drive(), planned
    working, level = working_thrusters(engine, planned.level)
    values = {**shared.engines[mission.owner(engine)], **working, "generous": parameters.elastic}
    drive = traced("the engine", drive_among, surroundings, engine, point, values)
    return drive, planned._replace(level=level)


def acceleration_scale(centre: Centre) -> float:
    """The scale (m/s^2) of an ideal engine's thrust."""
    return _ACCELERATION if centre.is_sun else _PLANETARY_ACCELERATION


def write_cruise(
    phase: ocp.Phase,
    parameters: Parameters,
    shared: SharedParameters,
    index: int,
    planned: PlannedArc,
    surroundings: Surroundings,
) -> tuple[Scalar, int]:
    """Declare the states, controls, equations and path constraints of a subphase of arc `index`.

    It returns the size of the engine's acceleration, and the number of its throttles.
    """
    mission = parameters.mission
    arc, scale = mission.arcs[index], mission.largest_mass
    centre, (elements, mass) = mission.centre, declare_states(phase, mission)
    # The mesh is laid evenly in angle about the centre.
    phase.pace(time_per_radian.about(centre.mu)(elements), _STEP)
    point = point_at(surroundings, elements, mass, phase.time, shared.launch)
    drive, planned = drive_at(point, parameters, shared, index, planned, surroundings)
    acceleration, size, flow = _thrust(phase, mass, drive, planned, centre)
    if forces := mission.forces_on(arc):
        acceleration += to_local(elements, traced("a force", total_force, forces, point))
    phase.rates(elements=element_rates.about(centre.mu)(elements, acceleration), mass=-flow)
    if index in parameters.tie_breaks:
        phase.integrate(parameters.tie_breaks[index] * distance(elements) / centre.length)
    constraints = mission.constraints_on(arc)
    for constraint in constraints:
        value = ca.SX(traced(f"the constraint {constraint.name!r}", constraint.function, point))
        if value.numel() != 1 or sum(each.name == constraint.name for each in constraints) > 1:
            raise InputError(
                f"the constraint {constraint.name!r} must give one value, under its own name."
            )
        usual = _scale_of(constraint, surroundings, scale)
        _keep(phase, parameters, index, constraint, value, usual)
    return size, len(drive.modes) + len(drive.stand_ins)


def _thrust(
    phase: ocp.Phase, mass: Scalar, drive: Drive, planned: PlannedArc, centre: Centre
) -> tuple[Vector, Scalar, Scalar]:
    """Declare the engine's controls. Give its local acceleration, its size, and the mass flow."""
    if drive.jet_power is not None:
        acceleration = phase.control("acceleration", 3, scale=acceleration_scale(centre))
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
    unit = statistics.median([low for low, high in drive.ranges if low < high] or [0]) or 1.0
    ranges = [(low / unit, high / unit) for low, high in drive.ranges]
    return ocp.Rationing(drive.at_hand / unit, ranges, len(drive.stand_ins))


def _scale_of(constraint: Constraint, surroundings: Surroundings, mass: float) -> float:
    centre = surroundings.centre
    typical = surroundings.circling(centre.length, mass)
    where = "at 1 au" if centre.is_sun else f"{centre.length / km:.0f} km from {centre.name}"
    usual = abs(evaluated(traced("the constraint", constraint.function, typical)))
    if 0 < constraint.size < _MISSING_UNIT * usual:
        raise InputError(
            f"the constraint {constraint.name!r} is about {usual:.3g} {where}, but its bound is "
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
            limit = parameters.limited(full, Allowed(bound, bound, scale), widest)
            phase.constrain(name, sign * (value - limit), (0, None), scale=scale)
