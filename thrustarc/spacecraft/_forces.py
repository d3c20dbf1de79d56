"""Accelerations beyond the centre's pull and the engine's thrust."""

from collections.abc import Iterable
from dataclasses import dataclass

import casadi as ca

from thrustarc._shared.messages import concerning
from thrustarc._shared.quantities import finite, in_unit
from thrustarc._shared.spans import amount
from thrustarc._shared.symbolic import Vector
from thrustarc.ephemeris import Body, CircularPlanet, oblateness_of
from thrustarc.errors import InputError
from thrustarc.spacecraft._point import Force, Point


@dataclass(frozen=True)
class ThirdBody:
    """A force: the pull of a body, less its pull on the centre that the flight goes round.

    The mission must have dates, and no leg that feels the force may start or end at that body.

    Args:
        body: The `Body` that pulls.

    Raises:
        InputError: The body's `mu` is unknown.
    """

    body: Body

    def __post_init__(self) -> None:
        if not isinstance(self.body, Body) or not self.body.mu:
            raise InputError(f"ThirdBody needs a Body whose mu is known, not {self.body}.")

    def __call__(self, point: Point) -> Vector:
        # The centre, which is the origin, falls towards the body too.
        there = point.position_of(self.body)
        towards = there - point.position
        return self.body.mu * (towards / ca.norm_2(towards) ** 3 - there / ca.norm_2(there) ** 3)


@dataclass(frozen=True)
class J2:
    """A force: the pull of a body's equatorial bulge, on the legs and spirals that go round it.

    Args:
        body: The body.
        coefficient: Its J2. With None it is looked up, for the planets and the Moon.
        radius: The radius (m) to which the coefficient refers. With None it is looked up too, or is
            the body's own.

    Raises:
        InputError: The body's `mu` is unknown, or a value is neither given nor known.
    """

    body: Body | CircularPlanet
    coefficient: float | None = None
    radius: float | None = None

    def __post_init__(self) -> None:
        with concerning("J2"):
            if not isinstance(self.body, Body | CircularPlanet) or not self.body.mu:
                raise InputError(f"it takes a body whose mu is known, not {self.body!r}.")
            known = oblateness_of(self.body.name) or (None, self.body.radius or None)
            given = self.coefficient, self.radius
            coefficient, radius = (b if a is None else a for a, b in zip(given, known, strict=True))
            if coefficient is None or radius is None:
                raise InputError(f"that of {self.body} is unknown. Give coefficient= and radius=.")
            if abs(coefficient := finite(coefficient, "", "coefficient")) >= 1:
                raise InputError(
                    f"coefficient={coefficient:g} is too large. The Earth's is 0.00108."
                )
            radius = amount(radius, "m", "radius", zero=False)
            if radius < self.body.radius / 2:
                raise InputError(f"radius={radius:g} is in metres. Multiply by km.")
        vars(self).update(coefficient=coefficient, radius=radius)

    def __call__(self, point: Point) -> Vector:
        assert self.coefficient is not None and self.radius is not None
        position, squared = point.position, ca.sumsqr(point.position)
        size = 1.5 * self.coefficient * self.body.mu * self.radius**2 / squared**2.5
        return size * position * (5 * position[2] ** 2 / squared - ca.DM([1, 1, 3]))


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
