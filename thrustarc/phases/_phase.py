"""What every phase of a mission provides."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple, Self, TypeAlias

from thrustarc._shared.spans import Span, ends, span
from thrustarc._shared.symbolic import Array, Scalar
from thrustarc.dynamics._bodies import Body
from thrustarc.dynamics._circular import CircularPlanet
from thrustarc.dynamics._dates import Epoch
from thrustarc.dynamics._state import State
from thrustarc.errors import InputError
from thrustarc.units import day, hour, year

if TYPE_CHECKING:
    from thrustarc.phases._draft import Draft

Place: TypeAlias = Body | State | CircularPlanet


class Load(NamedTuple):
    """The mass on board, and what it takes to tell the payload from it."""

    mass: Scalar
    propellant: Scalar = 0.0
    """Low-thrust propellant burnt so far."""
    structure: Scalar = 0.0
    """The electric stage's plant and tanks."""
    carried: Scalar = 0.0
    """Empty high-thrust stages."""


@dataclass(frozen=True, eq=False)
class Event:
    """What happens at one instant, `time` seconds after departure. SI, ecliptic axes.

    `mass` is what is left afterwards. `incoming` and `outgoing` are excess velocities; a field that
    does not apply is None.
    """

    kind: str
    body: str
    time: float
    date: Epoch | None
    mass_before: float
    mass: float
    incoming: Array | None = None
    outgoing: Array | None = None
    delta_v: float | None = None
    altitude: float | None = None
    turn: float | None = None

    @property
    def excess_speed(self) -> float | None:
        """The length of the excess velocity."""
        excess = self.outgoing if self.incoming is None else self.incoming
        return None if excess is None else float(excess @ excess) ** 0.5


class Phase(ABC):
    """One item of a mission: a frozen dataclass of the user's values."""

    @abstractmethod
    def _checked(self) -> Self:
        """The same with every value in SI, or `InputError`."""

    @abstractmethod
    def _formulate(self, draft: Draft) -> None:
        """Write the phase into the problem, and take the draft on to its end."""

    @property
    def _durations(self) -> tuple[float, float] | None:
        """How long it may last; None if only dates say."""
        return 0.0, 0.0

    @property
    def _dates(self) -> tuple[float, float] | None:
        """When it may start, in TDB seconds since J2000."""
        return None

    def _weigh(self, load: Load, speed: Scalar) -> Load:
        """The load after the phase's own changes of mass, if `speed` is its excess or impulse."""
        return load

    def _describe(self, event: Event, before: Array | None, after: Array | None) -> Event | None:
        """Complete the event from the velocities on both sides, relative to the body if any."""
        return event

    def _faults(self, event: Event, slack: float) -> Iterator[str]:
        """Each rule that the event breaks. Speeds may be off by `slack` (m/s)."""
        yield from ()


def checked_duration(value: Any, name: str = "duration") -> Span | None:
    """Seconds, a range of them, or None."""
    if value is None:
        return None
    duration = span(value, "s", name, zero=False)
    for end in reversed(ends(duration)):
        check_seconds(end, name)
    return duration


def check_seconds(seconds: float, name: str, least: float = 2 * hour) -> None:
    """Refuse a time that must have been meant in days."""
    if 0 < seconds < least:
        reading = f"{seconds / 60:.0f} minutes" if seconds >= 90 else f"{seconds:g} seconds"
        raise InputError(
            f"{name}={seconds:g} is {reading}. Durations are in seconds: write {seconds:g} * day."
        )
    if seconds > 300 * year:
        raise InputError(
            f"{name}={seconds:g} s is {seconds / day:,.0f} days, over the limit of 300 years."
        )
