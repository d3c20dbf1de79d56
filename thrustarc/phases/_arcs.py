"""The phases that take time."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, NamedTuple, Self

from thrustarc._shared.quantities import is_whole
from thrustarc._shared.spans import Span, amount, ends, span
from thrustarc._shared.symbolic import Scalar, Vector
from thrustarc.errors import InputError
from thrustarc.phases._builder import FullBuilder
from thrustarc.phases._goals import Constraint
from thrustarc.phases._phase import BuiltInPhase, check_seconds, checked_duration
from thrustarc.spacecraft import J2, Engine, Force, MassState, ThirdBody
from thrustarc.units import day, hour

MAX_REVOLUTIONS = 300
FREE_HEADING = object()
_TOUCHING = 1e-3
"""Times (s) that differ by less are the same."""


class PlannedArc(NamedTuple):
    """A part of an arc, up to the time `end`, with the engine at `level` of its size at most.

    With a `heading`, a local unit vector, the engine stays on and points that way throughout. With
    `FREE_HEADING` it stays on and is steered. Either way it runs in one `mode`, counted from 1.
    """

    end: Scalar
    level: Scalar = 1.0
    heading: Vector = None
    mode: int = 1

    @property
    def powered(self) -> bool:
        """Whether the engine may run."""
        return not isinstance(self.level, float) or self.level > 0


class Arc(BuiltInPhase):
    """Flight about the mission's centre."""

    duration: Span | None
    revolutions: int | None
    forces: Sequence[Force]
    constraints: Sequence[Constraint]

    @property
    def duration_range(self) -> tuple[float, float] | None:
        return None if self.duration is None else ends(self.duration)

    @property
    def planned_duration(self) -> float:
        """The least duration that holds all of its planned coasts."""
        return 0.0

    def plan(self, start: Scalar, end: Scalar, longest: float) -> list[PlannedArc]:
        """Its parts between the times `start` and `end`, which are at most `longest` apart."""
        return [PlannedArc(end, 0.0)]

    def formulate(self, builder: FullBuilder) -> None:  # type: ignore[override]
        builder.fly()

    def check_times(self, shortest: float) -> None:
        for end in reversed(ends(self.duration or 0.0)):
            check_seconds(end, "duration", shortest)

    def _checked_fields(self) -> dict[str, Any]:
        count = self.revolutions
        if count is not None and not (is_whole(count) and 0 <= count <= MAX_REVOLUTIONS):
            raise InputError(
                f"revolutions={count!r} must be a whole number, 0 to {MAX_REVOLUTIONS}."
            )
        return {
            "duration": checked_duration(self.duration),
            "revolutions": None if count is None else int(count),
            "forces": checked_forces(self.forces),
            "constraints": listed(self.constraints, Constraint, "constraints"),
        }


class PropelledArc(Arc):
    """An arc that may burn, except in its planned coasts."""

    coasts: Sequence[tuple[float, float]]
    final_coast: float

    @property
    def planned_duration(self) -> float:
        return max(self.coasts[-1][1] if self.coasts else 0.0, self.final_coast)

    def burn_windows(self, start: Scalar, end: Scalar, longest: float) -> list[PlannedArc]:
        """Its parts, of which those that may burn are `powered`. The arguments are `plan`'s."""
        parts, reached, last = [], 0.0, longest - self.final_coast - _TOUCHING
        for begins, stops in self.coasts:
            if begins >= last:
                break
            if begins > reached:
                parts.append(PlannedArc(start + begins))
            if stops >= last:
                return [*parts, PlannedArc(end, 0.0)]
            parts.append(PlannedArc(start + stops, 0.0))
            reached = stops
        if last > 0:
            parts.append(PlannedArc(end - self.final_coast))
        return [*parts, PlannedArc(end, 0.0)] if self.final_coast else parts

    def check_times(self, shortest: float) -> None:
        check_seconds(self.final_coast, "final_coast", shortest / 8)
        for start, end in self.coasts:
            check_seconds(end, "coasts: end", shortest)
            check_seconds(start, "coasts: start", shortest / 8)
        super().check_times(shortest)

    def _checked_fields(self) -> dict[str, Any]:
        final_coast = amount(self.final_coast, "s", "final_coast")
        check_seconds(final_coast, "final_coast", least=0)
        own = {"coasts": _merged(self.coasts), "final_coast": final_coast}
        return own | super()._checked_fields()


@dataclass(frozen=True)
class LowThrust(PropelledArc):
    """An arc on which the optimiser burns, steers and coasts as is best.

    Args:
        engine: The low-thrust engine, such as a `Thruster`.
        duration: How long the arc lasts (s), or a range. With None it follows from the dates on
            both sides, or from the mission's duration.
        coasts: The `(start, end)` of each time (s) in which the engine is held off, counted from
            the start of the arc. Coasts that overlap are joined.
        final_coast: The time (s) at the end of the arc in which the engine is held off.
        revolutions: The number of whole turns about the centre, from 0 to 300. With None the best
            number is searched for.
        forces: Further accelerations on this arc alone, as for a `Mission`.
        constraints: The `Constraint`s to keep on this arc alone.

    Raises:
        InputError: A value makes no sense, such as a duration that was meant in days. The `Mission`
            raises it.
    """

    engine: Engine
    duration: Span | None = None
    coasts: Sequence[tuple[float, float]] = ()
    final_coast: float = 0.0
    revolutions: int | None = None
    _: KW_ONLY
    forces: Sequence[Force] = ()
    constraints: Sequence[Constraint] = ()

    def checked(self) -> Self:
        if not isinstance(self.engine, Engine):
            raise InputError(f"{self.engine!r} is not an engine, such as Thruster(thrust=, isp=).")
        return replace(self, **self._checked_fields())

    def plan(self, start: Scalar, end: Scalar, longest: float) -> list[PlannedArc]:
        return self.burn_windows(start, end, longest)


@dataclass(frozen=True)
class Coast(Arc):
    """An arc with no thrust.

    Args:
        duration: How long the arc lasts (s), or a range. With None it follows from the dates on
            both sides, or from the mission's duration.
        revolutions: The number of whole turns about the centre, from 0 to 300. With None the best
            number is searched for.
        forces: Further accelerations on this arc alone, as for a `Mission`.
        constraints: The `Constraint`s to keep on this arc alone.

    Raises:
        InputError: A value makes no sense, such as a duration that was meant in days. The `Mission`
            raises it.
    """

    duration: Span | None = None
    revolutions: int | None = None
    _: KW_ONLY
    forces: Sequence[Force] = ()
    constraints: Sequence[Constraint] = ()

    def checked(self) -> Self:
        return replace(self, **self._checked_fields())


@dataclass(frozen=True)
class Stay(BuiltInPhase):
    """A wait at a body, between an `Arrival` and a `Departure`.

    Args:
        duration: How long it lasts (s), or a range. With None it follows from the dates on both
            sides, or from the mission's duration.
        leave: The mass (kg) that is left at the body.
        take: The mass (kg) that is taken on board.

    Raises:
        InputError: A value is negative, or the arrival before it does not stop at the body. The
            `Mission` raises it.
    """

    duration: Span | None = None
    _: KW_ONLY
    leave: float = 0.0
    take: float = 0.0

    def checked(self) -> Self:
        duration = None if self.duration is None else span(self.duration, "s", "duration")
        check_seconds(ends(duration or 0.0)[1], "duration", hour / 2)
        leave, take = amount(self.leave, "kg", "leave"), amount(self.take, "kg", "take")
        return replace(self, duration=duration, leave=leave, take=take)

    @property
    def duration_range(self) -> tuple[float, float] | None:
        return None if self.duration is None else ends(self.duration)

    def mass_after(self, before: MassState, speed: Scalar) -> MassState:
        return before._replace(mass=before.mass - self.leave + self.take)

    def formulate(self, builder: FullBuilder) -> None:  # type: ignore[override]
        builder.set_mass_state(self.mass_after(builder.mass_state, 0.0))


def engine_of(arc: Arc) -> Engine | None:
    """The low-thrust engine that an arc may run, if it has one."""
    return arc.engine if isinstance(arc, LowThrust) else None


def listed(items: Any, kind: Any, name: str) -> tuple[Any, ...]:
    """A list whose items are all of one kind, as a tuple."""
    if not isinstance(items, list | tuple) or not all(isinstance(item, kind) for item in items):
        names = " or ".join(each.__name__ for each in getattr(kind, "__args__", [kind]))
        raise InputError(f"{name}= takes a list of {names}, not {items!r}.")
    return tuple(items)


def checked_forces(forces: Any) -> tuple[Force, ...]:
    """A list of forces, as a tuple."""
    if not isinstance(forces, list | tuple) or not all(map(callable, forces)):
        raise InputError(f"forces= takes a list of functions such as ThirdBody, not {forces!r}.")
    if any(each is J2 or each is ThirdBody for each in forces):
        raise InputError("forces= needs the body of each, as in J2(EARTH) or ThirdBody(MOON).")
    return tuple(forces)


def _merged(coasts: Any) -> tuple[tuple[float, float], ...]:
    try:
        pairs = [(start, end) for start, end in coasts]
    except (TypeError, ValueError):
        raise InputError(f"coasts= takes a list of pairs (start, end), not {coasts!r}.") from None
    merged: list[tuple[float, float]] = []
    for start, end in sorted(
        (amount(a, "s", "coasts"), amount(b, "s", "coasts")) for a, b in pairs
    ):
        check_seconds(end, "coasts: end", least=0)
        if start > end:
            raise InputError(
                f"the coast from day {start / day:g} to day {end / day:g} is reversed. "
                "Write (start, end)."
            )
        if merged and start <= merged[-1][1] + _TOUCHING:
            merged[-1] = merged[-1][0], max(end, merged[-1][1])
        elif end > start:
            merged.append((start, end))
    return tuple(merged)
