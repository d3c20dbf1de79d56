"""Accelerations beyond the Sun's gravity and the engine's thrust."""

from collections.abc import Iterable
from dataclasses import dataclass

import casadi as ca

from thrustarc._shared.quantities import in_unit
from thrustarc._shared.symbolic import Vector
from thrustarc.ephemeris import Body
from thrustarc.errors import InputError
from thrustarc.spacecraft._point import Force, Point


@dataclass(frozen=True)
class ThirdBody:
    """The gravity of a body that the leg does not visit."""

    body: Body

    def __post_init__(self) -> None:
        if not isinstance(self.body, Body) or not self.body.mu:
            raise InputError(f"ThirdBody needs a Body whose mu is known, not {self.body}.")

    def __call__(self, point: Point) -> Vector:
        # The Sun, which is the origin, falls towards the body too.
        there = point.position_of(self.body)
        towards = there - point.position
        return self.body.mu * (towards / ca.norm_2(towards) ** 3 - there / ca.norm_2(there) ** 3)


def total_force(forces: Iterable[Force], point: Point) -> Vector:
    """The sum of the accelerations."""
    total = ca.SX(3, 1)
    for force in forces:
        if (value := in_unit(force(point), "m/s2", "a force's acceleration")) is None:
            raise InputError("a force must return 3 components, not None.")
        column = ca.SX(ca.vertcat(*value) if isinstance(value, list | tuple) else value)
        if column.numel() != 3:
            raise InputError(f"a force must return 3 components, not {column.numel()}.")
        total += ca.vec(column)
    return total
