"""Instants between arcs: a high-thrust burn, and dropping mass."""

import math
from dataclasses import dataclass, replace
from typing import Self

from thrustarc._shared.spans import Span, amount, ends, span
from thrustarc._shared.symbolic import Scalar
from thrustarc.errors import InputError
from thrustarc.phases._builder import FullBuilder
from thrustarc.phases._phase import BuiltInPhase
from thrustarc.phases._speed_range import SpeedRange
from thrustarc.spacecraft import MassState, Stage, after_burn


class Impulse(BuiltInPhase):
    """An instant between two arcs of one leg, at which the velocity may jump."""

    def delta_v_for(self, speed: Scalar) -> Scalar:
        return speed


@dataclass(frozen=True)
class Manoeuvre(Impulse):
    """One burn between two arcs, in the best direction.

    Its time is free if the durations of those arcs are ranges.

    Args:
        stage: The `Stage` that burns.
        delta_v: The change of velocity (m/s), without the stage's losses, or a range.

    Raises:
        InputError: A value makes no sense, or it does not stand between two arcs. The `Mission`
            raises it.
    """

    stage: Stage
    delta_v: Span = (0.0, math.inf)

    def checked(self) -> Self:
        if not isinstance(self.stage, Stage):
            raise InputError(f"a manoeuvre needs a Stage, not {self.stage!r}.")
        return replace(self, delta_v=span(self.delta_v, "m/s", "delta_v", endless=True))

    @property
    def speed_range(self) -> SpeedRange:
        """The sizes that the impulse may have."""
        return SpeedRange(*ends(self.delta_v), priced=True, name="delta_v")

    def mass_after(self, before: MassState, speed: Scalar) -> MassState:
        return after_burn(before, self.stage, speed)

    def delta_v_for(self, speed: Scalar) -> Scalar:
        return speed + self.stage.losses

    def formulate(self, builder: FullBuilder) -> None:  # type: ignore[override]
        impulse, speed = builder.velocity(self.speed_range)
        builder.kick(impulse)
        builder.set_mass_state(self.mass_after(builder.mass_state, speed), speed)


@dataclass(frozen=True)
class Jettison(BuiltInPhase):
    """An instant at which mass is dropped, anywhere after the first departure.

    Args:
        mass: The mass (kg). None drops the electric stage, which is the plant and the tanks of the
            `Budget`.

    Raises:
        InputError: The mass is negative, or an engine is used after the electric stage is gone. The
            `Mission` raises it.
    """

    mass: float | None = None

    def checked(self) -> Self:
        return self if self.mass is None else replace(self, mass=amount(self.mass, "kg", "mass"))

    def mass_after(self, before: MassState, speed: Scalar) -> MassState:
        if self.mass is None:
            return before._replace(mass=before.mass - before.structure, structure=0.0)
        return before._replace(mass=before.mass - self.mass)

    def formulate(self, builder: FullBuilder) -> None:  # type: ignore[override]
        builder.set_mass_state(self.mass_after(builder.mass_state, 0.0))
