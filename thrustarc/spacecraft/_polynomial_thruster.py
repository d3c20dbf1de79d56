"""Thrusters whose thrust and mass flow are polynomials in their input power."""

from collections.abc import Sequence
from dataclasses import dataclass

import casadi as ca
import numpy as np
from numpy.polynomial.polynomial import polyval

from thrustarc._shared.messages import concerning
from thrustarc._shared.spans import ends
from thrustarc._shared.symbolic import Scalar
from thrustarc.dynamics import STANDARD_GRAVITY
from thrustarc.errors import InputError
from thrustarc.spacecraft._electric import ElectricEngine, Operation
from thrustarc.spacecraft._engines import checked_isp
from thrustarc.spacecraft._power import checked_watts
from thrustarc.spacecraft._solar_array import ElectricPower, checked_numbers
from thrustarc.spacecraft._throttle_table import check_efficiency

_BEYOND = 0.2
"""A solver's trial points follow a polynomial this part beyond its limits, and no further."""
_CHECKED_POWERS = 50
_UNITS = (
    "The coefficients are in SI, from the power's zeroth order up: for mN and kW, the k-th is "
    "multiplied by 1e-3 / 1000**k."
)


@dataclass(frozen=True)
class PolynomialThruster(ElectricEngine):
    """Real thrusters, whose thrust and mass flow are polynomials in their input power.

    The optimiser chooses how many run, and those share evenly all the power that they can use.

    Args:
        thrust: The coefficients of one thruster's thrust (N), from the zeroth order of its power
            (W) upwards.
        flow: The same for its mass flow (kg/s).
        limits: The least and the most input power (W) of one thruster.
        power: The electric power (W): a number, a `SolarArray`, or a smooth function of a `Point`.
        count: The number of thrusters, from 1 to 16.
        duty_cycle: The fraction of a burn's time in which they really fire.

    Raises:
        InputError: The polynomials describe no thruster, as when they are for kW and mN, or a
            constant power is too small to run one.
    """

    thrust: Sequence[float]
    flow: Sequence[float]
    limits: tuple[float, float]
    power: ElectricPower
    count: int = 1
    duty_cycle: float = 1.0

    def __post_init__(self) -> None:
        with concerning("PolynomialThruster"):
            if not isinstance(self.limits, list | tuple):
                raise InputError("limits= takes a thruster's (least, most) input power in watts.")
            limits = ends(checked_watts(tuple(self.limits), "limits"))
            thrust, flow = (checked_numbers(getattr(self, n), n) for n in ("thrust", "flow"))
            vars(self).update(thrust=thrust, flow=flow, limits=limits)
            self._check_performance()
            self._check_shared()

    def _check_performance(self) -> None:
        for power in np.linspace(*self.limits, _CHECKED_POWERS)[::-1]:
            thrust, flow = polyval(power, self.thrust), polyval(power, self.flow)
            try:
                if min(thrust, flow) <= 0:
                    raise InputError
                checked_isp(thrust / flow / STANDARD_GRAVITY)
                check_efficiency(power, thrust, thrust / flow)
            except InputError:
                raise InputError(
                    f"at {power:g} W the polynomials give {thrust:.4g} N and {flow:.4g} kg/s, "
                    f"which no thruster does. {_UNITS}"
                ) from None

    def _possible(self) -> list[Operation]:
        low, high = self.limits
        counts = range(1, self.count + 1)
        throttled = [Operation(n, None, n * low, n * high) for n in counts if low < high]
        return throttled + [Operation(n, None, n * high) for n in counts]

    def _performance(self, operation: Operation, power: Scalar) -> tuple[Scalar, Scalar, Scalar]:
        count, (low, high) = operation.thrusters, self.limits
        each = high
        if operation.most_power < np.inf:
            each = ca.fmin(ca.fmax(power / count, (1 - _BEYOND) * low), (1 + _BEYOND) * high)
        thrust, flow = (_horner(terms, each) for terms in (self.thrust, self.flow))
        return count * thrust, count * flow, count * each


def _horner(coefficients: Sequence[float], power: Scalar) -> Scalar:
    value: Scalar = 0.0
    for each in reversed(coefficients):
        value = value * power + each
    return value
