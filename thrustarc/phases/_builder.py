"""What a phase may ask of whoever writes it into a problem."""

import math
from typing import Protocol

from thrustarc._shared.spans import Span
from thrustarc._shared.symbolic import Scalar, Vector
from thrustarc.phases._speed_range import SpeedRange
from thrustarc.spacecraft import MassState, Point

Bounds = float | tuple[float | None, float | None]


class Builder(Protocol):
    """What a `Phase` of your own tells what happens to the spacecraft.

    It is handed to `Phase.formulate`. Every quantity is a number or a CasADi expression in SI.
    """

    @property
    def point(self) -> Point:
        """The spacecraft just before the phase, as a `Point`."""

    def unknown(
        self,
        name: str,
        bounds: Span,
        *,
        unit: str = "",
        scale: float | None = None,
        widest: tuple[float, float] | None = None,
    ) -> Scalar:
        """Declare a number for the optimiser to choose.

        Args:
            name: A name that no other unknown of the phase has.
            bounds: A finite range `(low, high)`, or a number that fixes it.
            unit: Its unit, as a note to the reader. It has no effect: every number is in SI.
            scale: Its typical size. With None that is the larger size of its two bounds.
            widest: How far the bounds may be eased, to tell how far an infeasible mission is from a
                flight. Only the built-in phases use this.

        Returns:
            The symbol that stands for the number.

        Raises:
            InputError: The name is taken, or the bounds are reversed or not finite.
        """

    def direction(self, name: str) -> Vector:
        """Declare a unit vector for the optimiser to choose.

        Args:
            name: A name that no other unknown of the phase has.

        Returns:
            Its three components, in the axes of the `point`.

        Raises:
            InputError: The name is taken.
        """

    def require(
        self, name: str, value: Vector, bounds: Bounds, *, scale: float | None = None
    ) -> None:
        """Keep each component of an expression within bounds.

        Args:
            name: A name that no other condition of the phase has.
            value: An expression of the `point`, the unknowns and the excess velocities.
            bounds: The number that it must equal, or `(low, high)`, where None leaves a side open.
            scale: Its typical size. With None that is estimated from its slopes.

        Raises:
            InputError: The name is taken, or the bounds are reversed or open on both sides.
        """

    def arrive(self, excess: Vector = None) -> Vector:
        """Reach the phase's body. A phase with a body calls this once.

        Args:
            excess: The excess velocity (m/s) on the way in. With None the optimiser chooses it.

        Returns:
            That velocity, as three symbols.

        Raises:
            InputError: The phase has no body.
        """

    def depart(self, excess: Vector = None) -> Vector:
        """Leave the phase's body. A phase with a body calls this once.

        Args:
            excess: The excess velocity (m/s) on the way out. With None the optimiser chooses it.

        Returns:
            That velocity, as three symbols.

        Raises:
            InputError: The phase has no body.
        """

    def kick(self, impulse: Vector) -> None:
        """Change the velocity, in a phase that has no body.

        Args:
            impulse: The vector (m/s) to add to the velocity.

        Raises:
            InputError: The phase has a body, or the impulse does not have three components.
        """

    def set_mass(self, mass: Scalar) -> None:
        """Set the mass with which the flight goes on. Without this call it is unchanged.

        Args:
            mass: The mass (kg) after the phase.

        Raises:
            InputError: The mass is not a single value.
        """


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
