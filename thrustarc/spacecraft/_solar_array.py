"""Solar arrays, and the other sources of electric power."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import casadi as ca
import numpy as np

from thrustarc._shared.messages import concerning
from thrustarc._shared.quantities import in_unit
from thrustarc._shared.spans import Span, amount
from thrustarc._shared.symbolic import Scalar
from thrustarc.errors import InputError
from thrustarc.spacecraft._point import Point
from thrustarc.spacecraft._power import SolarPower, checked_watts
from thrustarc.units import au, year

_COEFFICIENTS = 5
_LEAST_DENOMINATOR = 0.5
"""A fit is followed only until its denominator falls to this, since it has a pole further out."""
_USUAL_EFFICIENCY = 0.5, 2.0
"""A fit that gives less or more than this at 1 au does not describe an array."""


@dataclass(frozen=True)
class SolarArray:
    """Electric power from solar arrays, for a `ThrottleTable` or a `PolynomialThruster`.

    At r au from the Sun and t years after launch, the thrusters have
    `(power / r^2 * fit * (1 - degradation)^t - bus) * (1 - margin)`.

    Args:
        power: The power (W) at 1 au and at launch, or a range for the optimiser to choose from.
        coefficients: The numbers g0 to g4 of EMTG's fit, which is
            `(g0 + g1/r + g2/r^2) / (1 + g3 r + g4 r^2)`. With None the fit is 1.
        bus: The power (W) that the rest of the spacecraft takes first.
        margin: The fraction of what is left that is held back.
        degradation: The fraction that is lost each year from launch, compounded.

    Raises:
        InputError: A power looks like kilowatts, a fraction is 1 or more, or the fit is far from 1
            at 1 au.
    """

    power: Span
    coefficients: Sequence[float] | None = None
    bus: float = 0.0
    margin: float = 0.0
    degradation: float = 0.0

    def __post_init__(self) -> None:
        with concerning("SolarArray"):
            checked: dict[str, Any] = {"power": checked_watts(self.power, "power")}
            checked["bus"] = amount(self.bus, "W", "bus")
            if 0 < checked["bus"] < 2:
                raise InputError(
                    f"bus={self.bus} is in watts. For kilowatts write {self.bus} * kW."
                )
            for name in "margin", "degradation":
                checked[name] = amount(getattr(self, name), "", name)
                if checked[name] >= 1:
                    raise InputError(f"{name}={checked[name]:g} is a fraction: write 0.05 for 5%.")
            if self.coefficients is not None:
                checked["coefficients"] = _checked_fit(self.coefficients)
        vars(self).update(checked)


ElectricPower: TypeAlias = float | SolarArray | Callable[[Point], Scalar]
"""Watts, solar arrays, or any function of the point."""


def checked_numbers(values: Any, name: str) -> tuple[float, ...]:
    """A list of finite plain numbers, of either sign."""
    try:
        numbers = np.array([in_unit(each, "", name) for each in values], float)
    except (TypeError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        numbers = np.empty(0)
    if (
        isinstance(values, str)
        or numbers.ndim != 1
        or not (numbers.size and np.isfinite(numbers).all())
    ):
        raise InputError(f"{name}= takes a list of numbers, not {values!r}.")
    return tuple(numbers.tolist())


def _checked_fit(values: Any) -> tuple[float, ...]:
    fit = checked_numbers(values, "coefficients")
    if len(fit) != _COEFFICIENTS:
        raise InputError(f"coefficients= takes five numbers, g0 to g4, not {len(fit)}.")
    above, below = sum(fit[:3]), 1 + sum(fit[3:])
    low, high = _USUAL_EFFICIENCY
    if not (below > _LEAST_DENOMINATOR and low <= above / below <= high):
        raise InputError(
            "at 1 au, (g0 + g1 + g2) / (1 + g3 + g4) must be about 1. Check the order of the "
            "coefficients."
        )
    return fit


def checked_electric_power(power: Any) -> ElectricPower:
    """The source, with a plain number checked and converted to SI."""
    if isinstance(power, SolarPower):
        raise InputError(
            "SolarPower is jet power. This engine takes electric power: use SolarArray."
        )
    if isinstance(power, SolarArray) or callable(power):
        return power  # type: ignore[no-any-return]
    if isinstance(watts := checked_watts(power, "power"), tuple):
        raise InputError("a constant power cannot be a range here. Sweep it, or use a SolarArray.")
    return watts


def electric_power(source: ElectricPower, point: Point, values: Mapping[str, Scalar]) -> Scalar:
    """The power at hand for the thrusters. It is negative where the bus needs more than all."""
    if not isinstance(source, SolarArray):
        return in_unit(source(point), "W", "the power") if callable(source) else source
    r = point.distance / au
    power = values["power"] / r**2
    if source.coefficients:
        g0, g1, g2, g3, g4 = source.coefficients
        roots = np.roots([g4, g3, 1 - _LEAST_DENOMINATOR])
        if beyond := [each.real for each in roots if not each.imag and each.real > 1]:
            r = ca.fmin(r, min(beyond))
        power *= (g0 + g1 / r + g2 / r**2) / (1 + g3 * r + g4 * r**2)
    if source.degradation:
        power *= (1 - source.degradation) ** (point.time / year)
    return (power - source.bus) * (1 - source.margin)
