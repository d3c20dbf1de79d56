"""The masses and totals of rough flights, from the notes of their legs."""

import casadi as ca
import numpy as np

from thrustarc._shared.symbolic import Array, batch, evaluated
from thrustarc.phases import Totals
from thrustarc.search.model._layout import Layout, combined
from thrustarc.spacecraft import (
    MassState,
    after_low_thrust,
    installed_power,
    largest_settings,
    payload_of,
    plant_mass,
)

_LEAST_LEFT = 0.01
"""A burn that leaves less than this part of the mass is one that its stage cannot make."""
_MOST_BURNT = 30.0
"""A limit on the logarithm of a mass ratio, which keeps a hopeless flight's mass above zero."""


class MassModel:
    """Follows the `MassState` of many flights through the phases. Each field is an array."""

    def __init__(self, layout: Layout) -> None:
        self._layout, mission = layout, layout.mission
        state, speed = ca.SX.sym("m", len(MassState._fields)), ca.SX.sym("v")
        before = MassState(*ca.vertsplit(state))
        self._changes = {
            index: batch([state, speed], [ca.vertcat(*after), phase.delta_v_for(speed)])
            for index, phase in enumerate(mission.phases)
            if (after := phase.mass_after(before, speed)) is not before
        }
        self._plant = batch([speed], [plant_mass(mission.budget, speed)])
        self._legs = {leg.first: number for number, leg in enumerate(mission.legs)}
        self.power = sum(
            evaluated(installed_power(engine, largest_settings(engine), mission.window(index)))
            for index, engine in mission.engines.items()
        )

    def at_start(self, flights: Array, number: int) -> Array:
        """The mass with which a leg starts. The leg before it must have its notes."""
        layout, legs = self._layout, self._layout.mission.legs
        mass, first = np.full(len(flights), layout.mission.largest_mass), 0
        if number:
            burnt = np.minimum(flights[:, layout.burnt[number - 1]], _MOST_BURNT)
            mass, first = (
                flights[:, layout.mass[number - 1]] * np.exp(-burnt),
                legs[number - 1].first + 1,
            )
        state = MassState(mass)
        for index in range(first, legs[number].first + 1):
            state = self._after(index, state, flights)[0]
        return np.asarray(state.mass)

    def totals(
        self, flights: Array, exhaust_speeds: list[float], size: Array | float = 1.0
    ) -> Totals:
        """The whole of each flight, with the engines at a part `size` of their largest."""
        layout, mission, ones = self._layout, self._layout.mission, np.ones(len(flights))
        power, delta_v = self.power * size * ones, 0 * ones
        state = MassState(
            mission.largest_mass * ones, structure=self._plant(power[:, None])[0][:, 0]
        )
        for index in range(len(mission.phases)):
            state, spent = self._after(index, state, flights)
            delta_v = delta_v + spent
            if (number := self._legs.get(index)) is not None:
                burnt = np.minimum(flights[:, layout.burnt[number]], _MOST_BURNT)
                state = after_low_thrust(state, mission.budget, -state.mass * np.expm1(-burnt))
                delta_v = delta_v + exhaust_speeds[number] * burnt
        last = max(mission.encounters)
        return Totals(
            initial_mass=mission.largest_mass * ones,
            final_mass=state.mass,
            payload=payload_of(state, mission.budget),
            propellant=state.propellant,
            power=power,
            duration=combined(flights, layout.elapsed(0, last)),
            departure_speed=flights[:, layout.speed[0]],
            arrival_speed=flights[:, layout.speed[last]],
            delta_v=delta_v,
        )

    def _after(
        self, index: int, state: MassState, flights: Array
    ) -> tuple[MassState, Array | float]:
        """The mass state after a phase, and the delta-v of its stage."""
        if index not in self._changes:
            return state, 0.0
        columns = np.column_stack(np.broadcast_arrays(*state))
        after, delta_v = self._changes[index](columns, flights[:, [self._layout.speed[index]]])
        changed = MassState(*after.T)
        return changed._replace(mass=_positive(changed.mass, state.mass)), delta_v[:, 0]


def _positive(mass: Array, before: Array) -> Array:
    """Stay above zero, yet keep the slope that leads back to a flight that can be made."""
    least = _LEAST_LEFT * before
    return np.where(
        mass > least, mass, least * np.exp(np.clip(4 * (mass - least) / before, -100, 0))
    )
