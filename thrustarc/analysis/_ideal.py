"""What follows from an ideal flight, whose path depends on neither its mass nor its power."""

from dataclasses import dataclass
from itertools import pairwise

import casadi as ca

from thrustarc._shared.messages import concerning
from thrustarc._shared.spans import amount
from thrustarc.errors import InputError
from thrustarc.phases import LowThrust
from thrustarc.solution import Solution
from thrustarc.spacecraft import Budget, IdealEngine, plant_mass


@dataclass(frozen=True)
class IdealPayload:
    """What an ideal engine delivers, and how that changes.

    Attributes:
        final_mass: The final mass (kg).
        payload: The final mass (kg) less the budget.
        by_mass: The payload's slope by the launch mass, in kg per kg.
        by_cost: Its slope by the cost J, in kg per m^2/s^3.
        by_power: Its slope by the jet power, in kg per W.
    """

    final_mass: float
    payload: float
    by_mass: float
    by_cost: float
    by_power: float


def ideal_cost(solution: Solution) -> float:
    """Find the cost J of an ideal engine's flight: the integral of the acceleration squared.

    Where the engine has less than `solution.power`, the integrand is weighted by the ratio. On
    solar power that makes it `J*`, with the weight (r / 1 au)^2.

    Args:
        solution: A flight with the same `IdealEngine` in every `LowThrust`.

    Returns:
        The cost (m^2/s^3).

    Raises:
        InputError: The flight has any other engine.
    """
    check_ideal(solution)
    # The inverse of the mass grows by J / (2 P), and between events nothing else changes it.
    gains = (1 / end.mass_before - 1 / start.mass for start, end in pairwise(solution.events))
    return 2 * solution.power * sum(gains)


def ideal_payload(budget: Budget, *, mass: float, cost: float, power: float) -> IdealPayload:
    """Find an ideal engine's payload for any mass and power, with no solve.

    It holds if the engine alone changes the mass on the way.

    Args:
        budget: The `Budget` of what is not payload.
        mass: The launch mass (kg).
        cost: The flight's cost (m^2/s^3), from `ideal_cost`.
        power: The jet power (W) at 1 au.

    Returns:
        The final mass, the payload and the payload's slopes.

    Raises:
        InputError: The mass is not positive, the cost is negative, or the power is under 20 W.
    """
    with concerning("ideal_payload"):
        if not isinstance(budget, Budget):
            raise InputError(f"it takes a Budget, not a {type(budget).__name__}.")
        numbers = [
            amount(mass, "kg", "mass", zero=False),
            amount(cost, "m2/s3", "cost"),
            IdealEngine(power=amount(power, "W", "power")).power,
        ]
    symbols = ca.SX.sym("x", 3)
    launched, spent, supplied = ca.vertsplit(symbols)
    final = launched / (1 + spent * launched / (2 * supplied))
    structure = budget.tank_fraction * (launched - final) + plant_mass(budget, supplied)
    payload = final - structure - budget.bus
    outputs = ca.vertcat(final, payload, ca.gradient(payload, symbols))
    return IdealPayload(*ca.Function("payload", [symbols], [outputs])(numbers).elements())


def check_ideal(solution: Solution) -> None:
    """Refuse anything but the flight of one ideal engine."""
    if not isinstance(solution, Solution):
        raise InputError(f"this takes a Solution, not a {type(solution).__name__}. Solve it first.")
    engines = [phase.engine for phase in solution.mission.phases if isinstance(phase, LowThrust)]
    if len(solution.engines) != 1 or not isinstance(engines[0], IdealEngine):
        raise InputError("this needs a flight on one IdealEngine, the same in every LowThrust.")
