"""Sources of jet power."""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any, NamedTuple, TypeAlias

import casadi as ca

from thrustarc._shared.messages import concerning
from thrustarc._shared.quantities import in_unit
from thrustarc._shared.spans import Span, amount, ends, span
from thrustarc._shared.symbolic import Scalar
from thrustarc.errors import InputError
from thrustarc.spacecraft._point import Point
from thrustarc.units import au, year

_ROUNDING = 2e-3
"""The corner at the cap is rounded over this fraction of it, to keep the equations smooth."""
_LEAST_POWER = 20
"""A smaller power (W), of a jet or electric, was probably given in kilowatts."""


class Setting(NamedTuple):
    """One of an engine's numbers, which the optimiser chooses if it is a range."""

    value: Span
    unit: str = ""

    @property
    def is_isp(self) -> bool:
        """Whether it is a specific impulse, which is the only setting in seconds."""
        return self.unit == "s"


@dataclass(frozen=True)
class SolarPower:
    """Jet power that falls with the distance from the Sun, for a `Thruster` or an `IdealEngine`.

    Args:
        jet_power_at_1_au: The jet power (W) at 1 au and at launch, or a range for the optimiser to
            choose from.
        exponent: The power of the distance by which it falls.
        cap: The most jet power (W) that the engine can use. None sets no limit.
        degradation: The fraction that is lost each year from launch, compounded.

    Raises:
        InputError: A power is under 20 W, a value is negative, or the degradation is 1 or more.
    """

    jet_power_at_1_au: Span
    _: KW_ONLY
    exponent: float = 2.0
    cap: float | None = None
    degradation: float = 0.0

    def __post_init__(self) -> None:
        with concerning("SolarPower"):
            checked = {
                "jet_power_at_1_au": checked_watts(self.jet_power_at_1_au, "power"),
                "exponent": amount(self.exponent, "", "exponent"),
                "cap": None
                if self.cap is None
                else checked_watts(amount(self.cap, "W", "cap"), "cap"),
                "degradation": amount(self.degradation, "", "degradation"),
            }
            if self.degradation >= 1:
                raise InputError("degradation is the fraction lost each year: 0.02 for 2%.")
        vars(self).update(checked)


Power: TypeAlias = Span | SolarPower | Callable[[Point], Scalar]
"""Watts, a range of them, solar arrays, or any function of the point."""


def checked_power(power: Any) -> Power:
    """The power source, with any plain number or range checked and converted to SI."""
    if hasattr(power, "bus"):
        raise InputError(
            "a SolarArray gives electric power, which a ThrottleTable or a PolynomialThruster "
            "takes. This engine takes jet power: use SolarPower."
        )
    return (
        power if isinstance(power, SolarPower) or callable(power) else checked_watts(power, "power")
    )


def checked_watts(value: Any, name: str) -> Span:
    """A power or a range of them, in watts."""
    power = span(value, "W", name, zero=False)
    if (most := ends(power)[1]) < _LEAST_POWER:
        raise InputError(f"{name}={most:g} is in watts. For kilowatts write {most:g} * kW.")
    return power


def power_settings(power: Power) -> dict[str, Setting]:
    """The source's numbers. The first is its size."""
    if isinstance(power, SolarPower):
        return {"power": Setting(power.jet_power_at_1_au, "W")}
    return {"size": Setting(1.0)} if callable(power) else {"power": Setting(power, "W")}


def jet_power(power: Power, point: Point, values: Mapping[str, Scalar]) -> Scalar:
    """The power at a point, with `values` for the source's settings."""
    if not isinstance(power, SolarPower):
        if callable(power):
            return values["size"] * in_unit(power(point), "W", "the power")
        return values["power"]
    supply = values["power"] * (au / point.distance) ** power.exponent
    if power.degradation:
        supply *= (1 - power.degradation) ** (point.time / year)
    if power.cap is None:
        return supply
    rounded = ca.sqrt((supply - power.cap) ** 2 + (_ROUNDING * power.cap) ** 2)
    return 2 * supply * power.cap / (supply + power.cap + rounded)
