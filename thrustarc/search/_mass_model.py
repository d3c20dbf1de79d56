"""The mass along rough versions of a mission, many at a time."""

from collections.abc import Iterator

import casadi as ca
import numpy as np

from thrustarc._shared.spans import ends
from thrustarc._shared.symbolic import Array, batch, evaluated
from thrustarc.phases import Specification
from thrustarc.spacecraft import (
    MassState,
    installed_power,
    largest_settings,
    plant_mass,
    settings_of,
)

_SMALLEST = 1e-3
"""An engine of free size is tried down to this part of the largest."""


class MassModel:
    """Works on arrays with a row for each candidate, and a column for each field of `MassState`."""

    def __init__(self, mission: Specification) -> None:
        self._mission = mission
        load, speed = ca.SX.sym("m", 4), ca.SX.sym("v")
        before = MassState(*ca.vertsplit(load))
        self._weights = {
            index: batch([load, speed], [ca.vertcat(*after)])
            for index, phase in enumerate(mission.phases)
            if (after := phase.mass_after(before, speed)) is not before
        }
        self._plant = batch([speed], [plant_mass(mission.budget, speed)])
        self._powers = {}
        for index, engine in mission.engines.items():
            power = installed_power(engine, largest_settings(engine), mission.window(index))
            self._powers[index] = evaluated(power)

    def sizes(self, decisions: Iterator[Array], count: int) -> dict[int, Array]:
        """Each engine's size, as a part of the largest allowed."""
        sizes = {}
        for index, engine in self._mission.engines.items():
            low, high = ends(next(iter(settings_of(engine).values())).value)
            sizes[index] = (
                max(low / high, _SMALLEST) ** next(decisions) if low < high else np.ones(count)
            )
        return sizes

    def at_launch(self, sizes: dict[int, Array], count: int) -> Array:
        """The load before the departure."""
        power = sum((self._powers[index] * size for index, size in sizes.items()), np.zeros(count))
        load = np.zeros((count, 4))
        load[:, 0], load[:, 2] = self._mission.largest_mass, self._plant(power[:, None])[0][:, 0]
        return load

    def after_phase(self, index: int, load: Array, excess: Array | float) -> Array:
        """The load after a phase's own changes."""
        if index not in self._weights:
            return load
        speed = np.linalg.norm(excess, axis=1, keepdims=True) if np.ndim(excess) else np.zeros(1)
        (after,) = self._weights[index](load, speed)
        after[:, 0] = _positive(after[:, 0], load[:, 0])
        return after

    def after_burn(self, load: Array, burn: Array) -> Array:
        """The load after low thrust, given the logarithm of the mass ratio."""
        burnt = -load[:, :1] * np.expm1(-np.minimum(burn, 30))[:, None]
        return np.asarray(load + burnt * [-1, 1, self._mission.budget.tank_fraction, 0])

    def cost(self, load: Array) -> Array:
        """The logarithm of the launch mass over what the objective counts."""
        mass = load[:, 0]
        if self._mission.objective == "payload":
            mass = _positive(mass - load[:, 2] - load[:, 3], mass)
        return np.asarray(np.log(self._mission.largest_mass / mass))


def _positive(mass: Array, before: Array) -> Array:
    """Stay above zero, yet keep the slope that leads back to a flight that can be made."""
    least = 0.01 * before
    return np.where(
        mass > least, mass, least * np.exp(np.maximum(4 * (mass - least) / before, -100))
    )
