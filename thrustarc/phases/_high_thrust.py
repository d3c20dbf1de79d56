"""A coast with deep-space manoeuvres."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Self

import casadi as ca

from thrustarc._shared.quantities import is_whole
from thrustarc._shared.spans import Span
from thrustarc._shared.symbolic import Scalar
from thrustarc.errors import InputError
from thrustarc.phases._arcs import PropelledArc
from thrustarc.phases._builder import FullBuilder
from thrustarc.phases._goals import Constraint
from thrustarc.phases._speed_range import ANY_BURN
from thrustarc.spacecraft import Force, MassState, Stage, after_burn, exhaust_speed_of

MAX_BURNS = 10
WAIT = 1e-6, 1 - 1e-6
"""A burn waits for a part of the time that is left. No coast shrinks to nothing within these."""


@dataclass(frozen=True)
class HighThrust(PropelledArc):
    """A coast with deep-space burns, whose times and vectors the optimiser chooses.

    Args:
        stage: The `Stage` that burns. It pays its losses and is dropped once, at the arc's end.
        duration: How long the arc lasts (s), or a range. With None it follows from the dates on
            both sides, or from the mission's duration.
        burns: The most burns, from 1 to 10. One that is not needed vanishes.
        coasts: The `(start, end)` of each time (s) in which no burn may fall, counted from the
            start of the arc.
        final_coast: The time (s) at the end of the arc in which no burn may fall.
        revolutions: The number of whole turns about the centre, from 0 to 300. With None the best
            number is searched for.
        forces: Further accelerations on this arc alone, as for a `Mission`.
        constraints: The `Constraint`s to keep on this arc alone.

    Raises:
        InputError: A value makes no sense, such as a duration that was meant in days. The `Mission`
            raises it.
    """

    stage: Stage
    duration: Span | None = None
    burns: int = 1
    coasts: Sequence[tuple[float, float]] = ()
    final_coast: float = 0.0
    _: KW_ONLY
    revolutions: int | None = None
    forces: Sequence[Force] = ()
    constraints: Sequence[Constraint] = ()

    def checked(self) -> Self:
        if not isinstance(self.stage, Stage):
            raise InputError(f"{self.stage!r} is not a Stage, such as Stage(isp=320).")
        if not (is_whole(self.burns) and 1 <= self.burns <= MAX_BURNS):
            raise InputError(
                f"burns={self.burns!r} must be a whole number, 1 to {MAX_BURNS}. "
                "For none, use a Coast."
            )
        return replace(self, burns=int(self.burns), **self._checked_fields())

    def mass_after(self, before: MassState, speed: Scalar) -> MassState:
        return after_burn(before, self.stage, speed)

    def delta_v_for(self, speed: Scalar) -> Scalar:
        return speed + self.stage.losses

    def formulate(self, builder: FullBuilder) -> None:  # type: ignore[override]
        (start, end), before = builder.span, builder.mass_state
        time, spent = start, 0.0
        for part in self.burn_names:
            time += builder.unknown(f"{part} wait", WAIT, scale=1) * (end - self.final_coast - time)
            for number, (begins, stops) in enumerate(self.coasts, 1):
                # The product is negative only within the coast, and is smooth on both sides of it.
                clear = (time - start - begins) * (time - start - stops) / (stops - begins)
                clear = clear if begins else time - start - stops
                builder.require(
                    f"{part} clear of coast {number}", clear, (0, None), scale=builder.time_scale
                )
            builder.coast_until(time)
            impulse, speed = builder.velocity(ANY_BURN, part=f"{part} ")
            builder.kick(impulse)
            spent += speed
            builder.set_mass(before.mass * ca.exp(-spent / exhaust_speed_of(self.stage)))
        builder.coast_until(end)
        builder.set_mass_state(self.mass_after(before, spent), spent)

    @property
    def burn_names(self) -> list[str]:
        """What labels call each burn."""
        return [f"burn {number}" for number in range(1, self.burns + 1)]
