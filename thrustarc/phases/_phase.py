"""The base of every phase, and the checks on durations that all phases share."""

from abc import ABC, abstractmethod
from typing import Any, Self

from thrustarc._shared.spans import Span, ends, span
from thrustarc._shared.symbolic import Scalar
from thrustarc.errors import InputError
from thrustarc.phases._builder import Builder, FullBuilder
from thrustarc.spacecraft import MassState
from thrustarc.units import day, hour, year

SHORTEST = 2 * hour
"""No arc about the Sun is shorter."""
_LONGEST = 300 * year


class Phase(ABC):
    """The base of every phase. Subclass it for an instant of your own, between two arcs.

    If the subclass has an attribute `body`, the instant is at that body. It may then have a `date`
    too, which is a date or a range of dates.
    """

    @abstractmethod
    def formulate(self, builder: Builder) -> None:
        """Say what happens to the spacecraft, and what the optimiser may choose.

        It runs once, when the `Mission` is made, and what it says is recorded.

        Args:
            builder: The `Builder` to say it to.
        """


class BuiltInPhase(Phase):
    """A phase as the package handles it: a frozen dataclass of the user's values."""

    @abstractmethod
    def checked(self) -> Self:
        """The same with every value in SI. Raises `InputError` if one makes no sense."""

    @abstractmethod
    def formulate(self, builder: FullBuilder) -> None:  # type: ignore[override]
        """Say what happens to the spacecraft, and what the optimiser may choose."""

    @property
    def kind(self) -> str:
        """What events and messages call it."""
        return type(self).__name__

    @property
    def duration_range(self) -> tuple[float, float] | None:
        """How long it may last; None if only the dates around it say."""
        return 0.0, 0.0

    @property
    def date_range(self) -> tuple[float, float] | None:
        """When it may start, in TDB seconds since J2000; None if it has no date of its own."""
        return None

    def check_times(self, shortest: float) -> None:
        """Refuse times that must have been meant in days, where no arc is under `shortest`."""

    def mass_after(self, before: MassState, speed: Scalar) -> MassState:
        """The mass state after the phase, if `speed` is its excess speed or its impulse."""
        return before

    def delta_v_for(self, speed: Scalar) -> Scalar:
        """What its stage spends, with its losses, if `speed` is as for `mass_after`."""
        return 0.0


def checked_duration(value: Any) -> Span | None:
    """Seconds, a range of them, or None."""
    if value is None:
        return None
    duration = span(value, "s", "duration", zero=False)
    for end in reversed(ends(duration)):
        check_seconds(end, "duration", least=0)
    return duration


def check_seconds(seconds: float, name: str, least: float = SHORTEST) -> None:
    """Refuse a time that must have been meant in days."""
    if 0 < seconds < least:
        reading = f"{seconds / 60:.0f} minutes" if seconds >= 90 else f"{seconds:g} seconds"
        raise InputError(
            f"{name}={seconds:g} is {reading}. Durations are in seconds: write {seconds:g} * day."
        )
    if seconds > _LONGEST:
        raise InputError(
            f"{name}={seconds:g} s is {seconds / day:,.0f} days, over the limit of "
            f"{_LONGEST / year:g} years."
        )
