"""What an engine, a force or a constraint may know of the spacecraft."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeAlias

import casadi as ca

from thrustarc._shared.symbolic import Scalar, Vector
from thrustarc.ephemeris import HELIOCENTRIC, THE_SUN, Body, Centre
from thrustarc.errors import InputError

_TYPICAL_LONGITUDE = 1
"""A typical point lies at this longitude (rad), so that neither its x nor its y is zero."""


@dataclass(frozen=True, eq=False)
class Point:
    """The spacecraft at one instant, which is handed to your own engine, force or constraint.

    Each attribute is a CasADi expression. The vectors are relative to the body that the flight goes
    round, and in that body's axes.

    Attributes:
        position: The position (m).
        velocity: The velocity (m/s).
        distance: The distance (m) from the Sun, whichever body the flight goes round.
        mass: The mass (kg).
        time: The time (s) since the first departure.
    """

    position: Vector
    velocity: Vector
    distance: Scalar
    mass: Scalar
    time: Scalar
    _date: Scalar = field(default=0.0, repr=False)
    _window: tuple[float, float] | None = field(default=None, repr=False)
    _centre: Centre = field(default=HELIOCENTRIC, repr=False)

    def position_of(self, body: Body) -> Vector:
        """Find where another body is at this instant.

        Args:
            body: The `Body`.

        Returns:
            Its position (m), from the same centre and in the same axes as `position`.

        Raises:
            InputError: The mission has no dates.
        """
        if self._window is None:
            raise InputError(f"the position of {body} needs a date. Give the departure one.")
        return self._centre.position_of(body, self._date, self._window)


@dataclass(frozen=True)
class Surroundings:
    """Where a phase is flown: about a `centre`, and within a `window` of dates if there are any.

    With `shadow`, the centre's shadow stops the engine.
    """

    centre: Centre = HELIOCENTRIC
    window: tuple[float, float] | None = None
    shadow: bool = False

    def point(
        self, state: Vector, radius: Scalar, mass: Scalar, time: Scalar, launch: Scalar
    ) -> Point:
        """The spacecraft with a six-vector, a `radius` from the centre, at a `time` in flight."""
        (position, velocity), centre, date = ca.vertsplit(state, 3), self.centre, launch + time
        if centre.is_sun:
            distance = radius
        elif self.window and isinstance(centre.body, Body):
            distance = ca.norm_2(position - centre.position_of(THE_SUN, date, self.window))
        else:
            distance = ca.SX(centre.solar_distance)
        return Point(position, velocity, distance, mass, time, date, self.window, centre)

    def circling(self, radius: Scalar, mass: float) -> Point:
        """A typical point: on a circular orbit at departure. It serves to size things.

        Its numbers are expressions too, so that a user's function need not take anything else.
        """
        radius = ca.SX(radius)
        cos, sin = math.cos(_TYPICAL_LONGITUDE), math.sin(_TYPICAL_LONGITUDE)
        velocity = ca.vertcat(-sin, cos, 0) * (self.centre.mu / radius) ** 0.5
        state = ca.vertcat(ca.vertcat(cos, sin, 0) * radius, velocity)
        launch = ca.SX(self.window[0] if self.window else 0.0)
        return self.point(state, radius, ca.SX(mass), ca.SX(0.0), launch)


def circling(distance: Scalar, mass: float, window: tuple[float, float] | None) -> Point:
    """A typical point at a distance from the Sun."""
    return Surroundings(window=window).circling(distance, mass)


Force: TypeAlias = Callable[[Point], Vector]
"""An acceleration beyond the centre's and the engine's: m/s^2 in the axes of the point."""


POINT_SIZE = 9
"""The length of a `point_column`."""


def point_column(point: Point) -> Vector:
    """A point's position, velocity, distance, mass and time, in the order that files keep."""
    return ca.vertcat(point.position, point.velocity, point.distance, point.mass, point.time)


@dataclass(frozen=True, eq=False)
class ProbePoint(Point):
    """A point of bare symbols, on which a user's code is traced to find what it computes.

    Other bodies' positions are symbols too, since a fitted track would hold for some dates only.
    """

    others: dict[Body, Vector] = field(default_factory=dict)

    @classmethod
    def of_symbols(cls) -> "ProbePoint":
        """A point with a fresh symbol for each of its numbers."""
        return cls(*(ca.SX.sym("point", size) for size in (3, 3, 1, 1, 1, 1)))

    def position_of(self, body: Body) -> Vector:
        return self.others.setdefault(body, ca.SX.sym("body", 3))
