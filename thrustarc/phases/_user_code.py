"""A user's functions, engines and orbits, as expressions of symbols."""

from typing import Any, NamedTuple

import casadi as ca

from thrustarc._shared.symbolic import Vector
from thrustarc._shared.tracing import traced
from thrustarc.ephemeris import Body
from thrustarc.phases._goals import Constraint, Totals
from thrustarc.spacecraft import Point, ProbePoint, drive_of, point_column, total_force

TOTALS = (
    "initial_mass",
    "final_mass",
    "payload",
    "propellant",
    "power",
    "duration",
    "departure_speed",
    "arrival_speed",
    "delta_v",
)
"""The inputs of an objective or a requirement, in the order that saved files give them."""
_ROLES = {"engines": "engine", "forces": "force"} | {
    name: name for name in ("engine", "power", "objective", "plant", "orbit")
}


class Trace(NamedTuple):
    """What some code computes. The positions of its `bodies` are the last of the inputs."""

    inputs: Vector
    outputs: Vector
    bodies: list[Body]


def role_in(owner: type, name: str) -> str | None:
    """What a user's own code is in this field of a part, if the field may hold any."""
    if name == "function":
        return "constraint" if issubclass(owner, Constraint) else "requirement"
    return _ROLES.get(name)


def trace(code: Any, role: str, size: tuple[float, float] | None) -> Trace:
    """Call the code on symbols. An orbit needs the `size` (mu, radius) of its body."""
    bodies: list[Body] = []
    if size:
        inputs = ca.SX.sym("speed")
        value = traced("delta_v", code.delta_v, inputs, *size)
    elif role == "plant":
        inputs = ca.SX.sym("power")
        value = traced("it", code, inputs)
    elif role in ("objective", "requirement"):
        inputs = ca.SX.sym("totals", len(TOTALS))
        value = traced("it", code, Totals(**dict(zip(TOTALS, ca.vertsplit(inputs), strict=True))))
    else:
        point = ProbePoint.of_symbols()
        value = traced("it", _column, code, role, point)
        inputs, bodies = ca.vertcat(point_column(point), *point.others.values()), list(point.others)
    return Trace(inputs, ca.SX(value), bodies)


def _column(code: Any, role: str, point: Point) -> Vector:
    if role == "engine":
        modes = drive_of(code, point, {"size": 1.0}).modes
        return ca.vertcat(*(each for mode in modes for each in mode))
    return total_force([code], point) if role == "force" else code(point)
