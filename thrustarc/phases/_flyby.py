"""The unpowered gravity assist."""

import math
from dataclasses import KW_ONLY, dataclass, replace
from typing import Self

import casadi as ca
import numpy as np

from thrustarc._shared.spans import Span, amount
from thrustarc._shared.symbolic import Array, angle_between
from thrustarc.dynamics import Date, cos_max_turn, max_turn_angle
from thrustarc.ephemeris import Place, size_of
from thrustarc.errors import InputError
from thrustarc.phases._builder import FullBuilder
from thrustarc.phases._encounter import Encounter
from thrustarc.spacecraft import check_altitude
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


@dataclass(frozen=True)
class Flyby(Encounter):
    """Pass a body no lower than `min_altitude` (m) above its mean radius.

    The excess speed is kept, and `vinf` may bound it. A body of unknown mu is passed straight.
    """

    body: Place
    min_altitude: float = 0.0
    date: Date | tuple[Date, Date] | None = None
    _: KW_ONLY
    vinf: Span | None = None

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
        return checked

    @property
    def turns(self) -> bool:
        """Whether the body is massive enough to turn the excess velocity."""
        mu, radius = size_of(self.body)
        return mu > _WEAKEST * (radius + self.min_altitude)

    def formulate(self, builder: FullBuilder) -> None:  # type: ignore[override]
        speeds = max(self.speed_range.low, SLOWEST_FLYBY), self.speed_range.high
        any_speed = SLOWEST_FLYBY, math.inf
        speed = builder.unknown("vinf", speeds, unit="m/s", scale=_TYPICAL_SPEED, widest=any_speed)
        incoming = builder.direction("incoming")
        outgoing = builder.direction("outgoing") if self.turns else incoming
        if self.turns:
            (mu, radius), lowest = size_of(self.body), self.min_altitude
            deepest = _DEEPEST * (radius + lowest) - radius
            altitude = builder.unknown(
                "min_altitude", lowest, unit="m", scale=radius + lowest, widest=(deepest, lowest)
            )
            # Both are 1 - cos of an angle, which unlike the angle is smooth where that is zero.
            widest = 1 - cos_max_turn(speed, radius + altitude, mu)
            turn = ca.sumsqr(outgoing - incoming) / 2
            builder.require("turn limit", turn / widest, (None, 1), scale=_TURN_SCALE)
        gain = builder.speed_slack()
        builder.arrive(speed * incoming)
        builder.depart((speed + gain) * outgoing)

    def widest_turn(self, speed: Array) -> Array:
        """The largest angle (rad) by which it can turn each excess speed."""
        mu, radius = size_of(self.body)
        return max_turn_angle(speed, radius + self.min_altitude, mu) if self.turns else 0 * speed

    def miss(self, incoming: Array, outgoing: Array) -> Array:
        """About the impulse (m/s) that it lacks to join each pair of excess velocities."""
        before, after = np.linalg.norm(incoming, axis=-1), np.linalg.norm(outgoing, axis=-1)
        beyond = np.maximum(angle_between(incoming, outgoing) - self.widest_turn(before), 0)
        return np.asarray(
            np.abs(after - before) + before * beyond + self.speed_range.miss(incoming)
        )
