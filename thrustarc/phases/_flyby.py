"""The gravity assist, with or without a burn at periapsis."""

import math
from dataclasses import KW_ONLY, dataclass, replace
from typing import Self

import casadi as ca
import numpy as np

from thrustarc._shared.source_digest import added_field
from thrustarc._shared.spans import Span, amount
from thrustarc._shared.symbolic import Array, Scalar, Vector, angle_between
from thrustarc.dynamics import (
    Date,
    cos_max_turn,
    max_turn_angle,
    periapsis_speed,
    powered_turn_angle,
)
from thrustarc.ephemeris import Place, size_of
from thrustarc.errors import InputError
from thrustarc.phases._builder import FullBuilder
from thrustarc.phases._encounter import Encounter
from thrustarc.phases._speed_range import ANY_BURN
from thrustarc.spacecraft import MassState, Stage, after_burn, check_altitude
from thrustarc.units import km

SLOWEST_FLYBY = 10.0
"""A slower flyby (m/s) has no direction to speak of."""
_WEAKEST = 100.0
"""A body whose mu over the lowest radius is less than this (m^2/s^2) turns nothing."""
_TYPICAL_SPEED = 5 * km
_TURN_SCALE = 5.0
"""The turn limit is about this many times as steep as the other scaled constraints."""
_DEEPEST = 0.01
"""To tell how far a mission is from feasible, the periapsis may sink to this part of its least."""
_FARTHEST_POWERED = 1e-5
"""A powered flyby's `closeness` is its least periapsis over its own. At this it barely turns."""


@dataclass(frozen=True)
class Flyby(Encounter):
    """A gravity assist: an instant at a body, which turns the excess velocity.

    The excess speed is kept unless a stage burns. A body whose `mu` is unknown turns nothing.

    Args:
        body: The `Body`, or a `State` or `CircularPlanet` in its place.
        min_altitude: The least height (m) above the body's mean radius.
        date: The date, or a range of dates. With None it follows from the other phases.
        vinf: The excess speed (m/s) on the way in, or a range. None allows any speed.
        stage: A `Stage` that may burn along the path at periapsis.

    Raises:
        InputError: A value makes no sense, or the body has too little mass for a burn at periapsis.
            The `Mission` raises it.
    """

    body: Place
    min_altitude: float = 0.0
    date: Date | tuple[Date, Date] | None = None
    _: KW_ONLY
    vinf: Span | None = None
    stage: Stage | None = added_field(None)

    def checked(self) -> Self:
        altitude = amount(self.min_altitude, "m", "min_altitude")
        checked = replace(self, min_altitude=altitude, **self._checked_fields())
        mu, radius = size_of(self.body)
        check_altitude(altitude, radius, "min_altitude")
        if mu and not radius + altitude:
            raise InputError(f"the radius of {self.body} is unknown. Give a min_altitude.")
        if checked.speed_range.high < SLOWEST_FLYBY:
            raise InputError(
                f"vinf must allow {SLOWEST_FLYBY:g} m/s. To stop, use Arrival and Stay."
            )
        if not isinstance(self.stage, Stage | None):
            raise InputError(f"stage= takes a Stage, not {self.stage!r}.")
        if self.stage and not checked.turns:
            raise InputError(
                f"{self.body} has too little mass for a burn at periapsis. "
                "Leave out stage=, and burn in a HighThrust leg beside it."
            )
        return checked

    @property
    def lowest_periapsis(self) -> float:
        """The least distance (m) from the body's centre."""
        return size_of(self.body)[1] + self.min_altitude

    @property
    def turns(self) -> bool:
        """Whether the body is massive enough to turn the excess velocity."""
        return size_of(self.body)[0] > _WEAKEST * self.lowest_periapsis

    def mass_after(self, before: MassState, speed: Scalar) -> MassState:
        return after_burn(before, self.stage, speed) if self.stage else before

    def delta_v_for(self, speed: Scalar) -> Scalar:
        return speed + self.stage.losses if self.stage else 0.0

    def formulate(self, builder: FullBuilder) -> None:  # type: ignore[override]
        speeds = max(self.speed_range.low, SLOWEST_FLYBY), self.speed_range.high
        any_speed = SLOWEST_FLYBY, math.inf
        speed = builder.unknown("vinf", speeds, scale=_TYPICAL_SPEED, widest=any_speed)
        incoming = builder.direction("incoming")
        outgoing = builder.direction("outgoing") if self.turns else incoming
        # This is 1 - cos of the turn, which unlike the angle is smooth where that is zero.
        turn = ca.sumsqr(outgoing - incoming) / 2
        if self.stage:
            after = self._formulate_burn(builder, speed, turn)
        else:
            if self.turns:
                widest = 1 - cos_max_turn(speed, self._floor(builder), size_of(self.body)[0])
                builder.require("turn limit", turn / widest, (None, 1), scale=_TURN_SCALE)
            after = speed + builder.speed_slack()
        builder.arrive(speed * incoming)
        builder.depart(after * outgoing)

    def _floor(self, builder: FullBuilder) -> Scalar:
        """The least periapsis, as a parameter that has a sensitivity and may be eased."""
        radius, lowest = size_of(self.body)[1], self.lowest_periapsis
        widest = _DEEPEST * lowest - radius, self.min_altitude
        return radius + builder.unknown(
            "min_altitude", self.min_altitude, scale=lowest, widest=widest
        )

    def _formulate_burn(self, builder: FullBuilder, before: Scalar, turn: Vector) -> Scalar:
        """Join two hyperbolas at a common periapsis, and return the excess speed of the second."""
        mu, floor = size_of(self.body)[0], self._floor(builder)
        periapsis = floor / builder.unknown("closeness", (_FARTHEST_POWERED, 1.0), scale=1)
        after = builder.unknown("vinf after", (SLOWEST_FLYBY, math.inf), scale=_TYPICAL_SPEED)
        change, burn = builder.velocity(ANY_BURN, size=1)
        gain = periapsis_speed(after, periapsis, mu) - periapsis_speed(before, periapsis, mu)
        builder.require("burn", gain - change, 0, scale=_TYPICAL_SPEED)
        widest = 1 - cos_max_turn(before, floor, mu)
        given = 1 - ca.cos(powered_turn_angle(before, after, periapsis, mu))
        builder.require("turn", (turn - given) / widest, 0, scale=_TURN_SCALE)
        builder.set_mass_state(self.mass_after(builder.mass_state, burn), burn)
        return after

    def widest_turn(self, speed: Array) -> Array:
        """The largest angle (rad) by which it can turn each excess speed."""
        mu = size_of(self.body)[0]
        return max_turn_angle(speed, self.lowest_periapsis, mu) if self.turns else 0 * speed

    def miss(self, incoming: Array, outgoing: Array) -> Array:
        """About the impulse (m/s) that it lacks to join each pair of excess velocities."""
        before, after = np.linalg.norm(incoming, axis=-1), np.linalg.norm(outgoing, axis=-1)
        widest = (self.widest_turn(before) + self.widest_turn(after if self.stage else before)) / 2
        beyond = np.maximum(angle_between(incoming, outgoing) - widest, 0)
        unpaid = 0.0 if self.stage else np.abs(after - before)
        return np.asarray(unpaid + before * beyond + self.speed_range.miss(incoming))
