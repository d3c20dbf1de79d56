"""What a user may ask of a flight: an objective, and limits of their own."""

import math
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Generic, Literal, TypeAlias, TypeVar

import casadi as ca

from thrustarc._shared.quantities import in_base_units
from thrustarc._shared.symbolic import Scalar, evaluated
from thrustarc.errors import InputError
from thrustarc.spacecraft import Point

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Totals:
    """The flight as a whole, which is handed to an objective or a `Requirement` of your own.

    Each attribute is a CasADi expression.

    Attributes:
        initial_mass: The mass (kg) before any burn of the first departure's stage.
        final_mass: The mass (kg) after the last phase.
        payload: The final mass (kg) less what is on board of the `Budget` and of carried stages.
        propellant: What the low-thrust engines burn (kg).
        power: Their power (W) at 1 au: electric for real thrusters, and otherwise that of the jet.
        duration: The time (s) of the whole flight.
        departure_speed: The excess speed (m/s) of the first departure.
        arrival_speed: The excess speed (m/s) of the last arrival.
        delta_v: The sum (m/s) of all stages' burns and of the low-thrust delta-v.
    """

    initial_mass: Scalar
    final_mass: Scalar
    payload: Scalar
    propellant: Scalar
    power: Scalar
    duration: Scalar
    departure_speed: Scalar
    arrival_speed: Scalar
    delta_v: Scalar = 0.0


def value_of(function: Callable[[Totals], Scalar], totals: Totals) -> float:
    """A user's function of a solved flight's totals. It is given them as expressions."""
    constants = Totals(**{name: ca.SX(each) for name, each in vars(totals).items()})
    return evaluated(in_base_units(function(constants)))


Objective: TypeAlias = Literal["mass", "payload", "time", "delta_v"] | Callable[[Totals], Scalar]
"""The largest final mass or payload, the least time or delta-v, or a function's largest value."""

NAMED_OBJECTIVES: dict[str, Callable[[Totals], Scalar]] = {
    "mass": lambda totals: totals.final_mass,
    "payload": lambda totals: totals.payload,
    "time": lambda totals: -totals.duration,
    "delta_v": lambda totals: -totals.delta_v,
}
"""What each of them maximises."""


@dataclass(frozen=True)
class Limit(Generic[T]):
    """Bounds on a function's value."""

    name: str
    function: Callable[[T], Scalar]
    _: KW_ONLY
    low: float = -math.inf
    high: float = math.inf

    def __post_init__(self) -> None:
        kind = type(self).__name__
        if not isinstance(self.name, str) or not callable(self.function):
            raise InputError(f"{kind} takes a name and then a function.")
        try:
            low, high = (float(in_base_units(each)) for each in (self.low, self.high))
            vars(self).update(low=low, high=high)
        except (TypeError, ValueError):
            raise InputError(f"{kind} {self.name!r}: low and high must be numbers in SI.") from None
        if not self.low <= self.high or not math.isfinite(min(abs(self.low), abs(self.high))):
            raise InputError(f"{kind} {self.name!r}: give low=, high= or both, with low <= high.")

    @property
    def size(self) -> float:
        """The larger finite bound."""
        return max(abs(bound) for bound in (self.low, self.high) if math.isfinite(bound))


class Constraint(Limit[Point]):
    """A limit that the flight keeps all along the way, except during a `Stay`.

    Give it in the `constraints` of a `Mission`, or of one arc.

    Args:
        name: What summaries, errors and `sensitivities` call it.
        function: A smooth function from a `Point` to one CasADi expression.
        low: The least value that the function may have, in SI.
        high: The greatest value that it may have, in SI.

    Raises:
        InputError: Neither bound is given, or `low` is above `high`.
    """


class Requirement(Limit[Totals]):
    """A limit on the flight as a whole. Give it in the `constraints` of a `Mission`.

    Args:
        name: What summaries, errors and `sensitivities` call it.
        function: A smooth function from the `Totals` to one CasADi expression.
        low: The least value that the function may have, in SI.
        high: The greatest value that it may have, in SI.

    Raises:
        InputError: Neither bound is given, or `low` is above `high`.
    """
