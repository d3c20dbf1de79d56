"""What a phase may ask of whoever writes it into a problem."""

import math
from typing import Protocol

from thrustarc._shared.spans import Span
from thrustarc._shared.symbolic import Scalar, Vector
from thrustarc.phases._speed_range import SpeedRange
from thrustarc.spacecraft import MassState, Point

Bounds = float | tuple[float | None, float | None]


class Builder(Protocol):
    """Takes down one phase of a flight. Every quantity is a number or a CasADi expression in SI."""

    @property
    def point(self) -> Point:
        """The spacecraft just before the phase."""

    def unknown(
        self,
        name: str,
        bounds: Span,
        *,
        unit: str = "",
        scale: float | None = None,
        widest: tuple[float, float] | None = None,
    ) -> Scalar:
        """A number for the optimiser to choose within `bounds`.

        If no flight exists, the bounds may be eased as far as `widest`, to tell how far they are
        from one. The `unit` is for that message. The `scale` is the number's typical size.
        """

    def direction(self, name: str) -> Vector:
        """A unit vector for the optimiser to choose, in the axes of the centre."""

    def require(
        self, name: str, value: Vector, bounds: Bounds, *, scale: float | None = None
    ) -> None:
        """Keep each component of `value` at a number, or within a pair that None leaves open."""

    def arrive(self, excess: Vector = None) -> Vector:
        """Reach the phase's body with this excess velocity, or with any. Returns the velocity."""

    def depart(self, excess: Vector = None) -> Vector:
        """Leave the phase's body with this excess velocity, or with any. Returns the velocity."""

    def kick(self, impulse: Vector) -> None:
        """Add to the velocity, away from any body."""

    def set_mass(self, mass: Scalar) -> None:
        """Go on with this mass."""


class FullBuilder(Builder, Protocol):
    """What the built-in phases may ask besides. It is not public, and may change."""

    @property
    def mass_state(self) -> MassState:
        """The mass so far, and its parts."""

    def launch(self, mass: Scalar) -> None:
        """Start the flight with this mass."""

    def launch_mass(self, bounds: Span) -> Scalar:
        """The mass at launch, for the optimiser to choose within `bounds`."""

    def set_mass_state(self, state: MassState, speed: Scalar = 0.0) -> None:
        """Go on with this mass state, after an excess speed or an impulse of `speed`."""

    @property
    def time_scale(self) -> float:
        """The scale (s) of a time."""

    @property
    def span(self) -> tuple[Scalar, Scalar]:
        """The times since launch at which the phase starts and ends."""

    def velocity(self, speeds: SpeedRange, size: int = 3, part: str = "") -> tuple[Vector, Scalar]:
        """A velocity within `speeds` for the optimiser to choose, and its speed.

        It has `size` components. `part` tells several velocities of one phase apart.
        """

    def speed_slack(self) -> Scalar:
        """The change of excess speed that a flyby needs for a ballistic leg to be flown.

        It is zero, unless the problem is to tell how far the mission is from being feasible.
        """

    def fly(self) -> None:
        """Fly the phase, which is an arc, by its plan."""

    def spiral(self) -> None:
        """Spend the time and the propellant of the phase's spiral."""

    def coast_until(self, time: Scalar) -> None:
        """Fly a part of the phase, which is an arc, with no thrust."""


def ends_of(bounds: Bounds) -> tuple[float, float]:
    """The least and the greatest value that `bounds` allow."""
    low, high = bounds if isinstance(bounds, tuple) else (bounds, bounds)
    return -math.inf if low is None else low, math.inf if high is None else high
