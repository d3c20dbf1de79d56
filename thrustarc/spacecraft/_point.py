"""What an engine, a force or a constraint may know of the spacecraft."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeAlias

import casadi as ca

from thrustarc._shared.symbolic import Scalar, Vector
from thrustarc.dynamics import MU_SUN, POSITION
from thrustarc.ephemeris import Body, track
from thrustarc.errors import InputError

_TOLERANCE = 20e3
"""Another body's position is fitted to within this (m), which is enough for its gravity."""
_TYPICAL_LONGITUDE = 1
"""A typical point lies at this longitude (rad), so that neither its x nor its y is zero."""


@dataclass(frozen=True, eq=False)
class Point:
    """The spacecraft at one instant, as CasADi expressions in SI.

    `distance` is from the Sun, and `time` counts from departure.
    """

    position: Vector
    velocity: Vector
    distance: Scalar
    mass: Scalar
    time: Scalar
    _date: Scalar = field(default=0.0, repr=False)
    _window: tuple[float, float] | None = field(default=None, repr=False)

    def position_of(self, body: Body) -> Vector:
        """Where another body is at this instant."""
        if self._window is None:
            raise InputError(f"the position of {body} needs a date. Give the departure one.")
        return track(body, *self._window, _TOLERANCE)(self._date)[POSITION]


def circling(distance: Scalar, mass: float, window: tuple[float, float] | None) -> Point:
    """A typical point: on a circular orbit at departure. It serves to size things.

    Its numbers are expressions too, so that a user's function never has to take anything else.
    """
    distance = ca.SX(distance)
    cos, sin = math.cos(_TYPICAL_LONGITUDE), math.sin(_TYPICAL_LONGITUDE)
    position = ca.vertcat(cos, sin, 0) * distance
    velocity = ca.vertcat(-sin, cos, 0) * (MU_SUN / distance) ** 0.5
    date = ca.SX(window[0] if window else 0.0)
    return Point(position, velocity, distance, ca.SX(mass), ca.SX(0.0), date, window)


Force: TypeAlias = Callable[[Point], Vector]
"""An acceleration beyond the Sun's and the engine's: m/s^2 in the ecliptic axes."""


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
