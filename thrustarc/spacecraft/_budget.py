"""The mass budget: the parts of the final mass that are not payload."""

from collections.abc import Callable
from dataclasses import dataclass

import casadi as ca

from thrustarc._shared.messages import concerning
from thrustarc._shared.quantities import in_unit
from thrustarc._shared.spans import amount
from thrustarc._shared.symbolic import Scalar
from thrustarc.errors import InputError
from thrustarc.spacecraft._mass_state import MassState


@dataclass(frozen=True, kw_only=True)
class Budget:
    """The parts of the final mass that are not payload: the electric stage and the bus.

    Args:
        tank_fraction: The mass of the tanks, as a fraction of the low-thrust propellant.
        specific_mass: The mass of the power plant for each watt at 1 au (kg/W). The power is
            electric for real thrusters, and otherwise that of the jet.
        plant: A further mass (kg) of the plant, or a smooth function from that power (W) to one.
            The function is called with a CasADi expression.
        bus: A fixed mass (kg), which is never dropped.

    Raises:
        InputError: A value is negative, or `specific_mass` is 1 or more, and so was meant in kg/kW.
    """

    tank_fraction: float = 0.0
    specific_mass: float = 0.0
    plant: float | Callable[[Scalar], Scalar] = 0.0
    bus: float = 0.0

    def __post_init__(self) -> None:
        units = {"tank_fraction": "", "specific_mass": "kg/W", "bus": "kg"}
        units |= {} if callable(self.plant) else {"plant": "kg"}
        with concerning("Budget"):
            vars(self).update({k: amount(getattr(self, k), unit, k) for k, unit in units.items()})
            if (specific := self.specific_mass) >= 1:
                raise InputError(f"specific_mass is in kg/W. For kg/kW write {specific:g} / kW.")


def plant_mass(budget: Budget, power: Scalar) -> Scalar:
    """What the power plant weighs (kg) for the installed power (W) at 1 au."""
    plant = budget.plant(ca.SX(power)) if callable(budget.plant) else budget.plant
    return budget.specific_mass * power + in_unit(plant, "kg", "the plant's mass")


def after_low_thrust(before: MassState, budget: Budget, propellant: Scalar) -> MassState:
    """The mass state after an engine has burnt so much more (kg), with the tanks to hold it."""
    return before._replace(
        mass=before.mass - propellant,
        propellant=before.propellant + propellant,
        structure=before.structure + budget.tank_fraction * propellant,
    )


def payload_of(state: MassState, budget: Budget) -> Scalar:
    """The mass (kg) that is neither the electric stage, an empty stage nor the bus."""
    return state.mass - state.structure - state.carried - budget.bus
