"""A leg with low thrust, priced by the thrust of least energy that would fly it."""

import math
from functools import cache
from typing import Any, NamedTuple

import casadi as ca
import numpy as np

from thrustarc._shared.symbolic import TINY, Array, Vector, unit
from thrustarc.dynamics import LONGITUDE, SLOW_ELEMENTS, time_per_radian
from thrustarc.phases import HighThrust, Impulse, Manoeuvre, engine_of
from thrustarc.search.model._layout import Layout
from thrustarc.search.model._least_energy import Estimate, least_energy
from thrustarc.search.model._leg_model import LegModel, unwound
from thrustarc.search.model._prices import Prices
from thrustarc.search.model._sloped import Sloped, elements_beside
from thrustarc.search.model._terms import Terms
from thrustarc.spacecraft import Engine, Propulsion, largest_settings
from thrustarc.units import km

TRUE_PASSES = 4
"""Passes of the estimate for the flights that are ranked last. The search makes do with one."""
_DISTANCES = np.geomspace(0.05, 60, 142)
"""An engine's supply is tabulated at these distances from the centre, in its scale."""
_USUAL_DISTANCE = 1.2
_IDEAL_EXHAUST_SPEED = 30 * km
"""Turns an ideal engine's propellant into a delta-v, so that its cost is like any other's."""
_SAVING = 0.8
"""Burns at the best places take about this part of the least-energy thrust's RMS delta-v."""
_COMFORTABLE = 0.7
"""Above this RMS throttle a flight starts to pay for the limit on its thrust."""
_OVERLOAD = 12.0
"""The stiffness of that payment. At a throttle of 1.1 it equals all that the engine can give."""
_POSSIBLE = 1.1
"""An estimate of the RMS throttle up to this may belong to a leg that can be flown."""
_UNCERTAINTY = 0.25
"""The true cost may be lower than the estimate by this part."""
_TRUSTED_STRETCH, _DISTRUST = 0.7, 6 * km
"""Beyond this logarithm of its time's stretch, an estimate means little and pays that (m/s)."""
_CELLS_OF_A_CONIC = 14
"""This many cells take about as long to evaluate as a leg of conics."""
_SMALL_KICK = 50.0
"""The guess (m/s) for an impulse beside low thrust."""
_DURATION = 8
"""The place of the duration among the inputs."""


class _Supply(NamedTuple):
    """An engine's thrust, or its power if it is ideal, at `_DISTANCES`."""

    amounts: Array
    exhaust_speed: float
    ideal: bool


class ThrustLeg(LegModel):
    """A leg with an engine on some of its arcs. Engines have their largest size.

    What the engine cannot give is left to the leg's impulses, if it has any.
    """

    def __init__(self, layout: Layout, number: int) -> None:
        super().__init__(layout, number)
        arcs, phases = self.leg.arcs, layout.mission.phases
        self._distances, self._mu = _DISTANCES * layout.centre.length, layout.centre.mu
        self._supplies = {i: self._supply(i, e) for i, arc in arcs.items() if (e := engine_of(arc))}
        self.ideal = any(each.ideal for each in self._supplies.values())
        speeds = (each.exhaust_speed for each in self._supplies.values())
        self.exhaust_speed = _IDEAL_EXHAUST_SPEED if self.ideal else max(speeds)
        inside = range(self.leg.first, self.leg.last)
        self._kicks = [i for i in inside if isinstance(phases[i], Impulse | HighThrust)]
        self._cells = 10 + 6 * math.ceil(self.turns)
        self.work, self.passes = self._cells / _CELLS_OF_A_CONIC, 1

    def _supply(self, index: int, engine: Engine) -> _Supply:
        mission = self.layout.mission
        launch, start = (mission.timeline.windows[i][0] for i in (0, index))
        propulsion = Propulsion(
            engine, largest_settings(engine), launch, mission.surroundings(index)
        )
        zero, speed = 0 * self._distances, np.sqrt(mission.centre.mu / self._distances)
        circling = [self._distances, zero, zero, zero, speed, zero]
        states = np.column_stack([*circling, zero + mission.largest_mass, zero + start - launch])
        amounts, speeds = propulsion.smooth_offer(states)
        usual = int(np.searchsorted(_DISTANCES, _USUAL_DISTANCE))
        strongest = np.maximum(np.nan_to_num(amounts).max(1), 0)
        return _Supply(strongest, speeds[usual, amounts[usual].argmax()], propulsion.ideal)

    def price(self, prices: Prices) -> float:
        return prices.thrust[self.number]

    def add(self, terms: Terms, prices: Prices, flights: Array) -> None:
        layout, number, price = self.layout, self.number, self.price(prices)
        estimate, ends = self._estimate(flights)
        duration, before = self.duration(flights), terms.cost
        angles = ends[:, 1, LONGITUDE] - ends[:, 0, LONGITUDE]
        sweep = estimate.path[:, -1, LONGITUDE] - estimate.path[:, 0, LONGITUDE]
        self._add_sweep(terms, flights, sweep, angles)
        residual, slopes = (
            estimate.residual,
            estimate.whitening @ _gap_slopes(estimate, ends, self._mu),
        )
        if self.ideal:
            # More time spreads the same change over less thrust.
            slopes[..., _DURATION] -= residual / (2 * duration[:, None])
            terms.norm(residual, slopes, self.inputs, 0.0, price * self.exhaust_speed)
            flights[:, layout.burnt[number]] = np.log1p((residual**2).sum(1) / 2)
            doubt = _UNCERTAINTY * (terms.cost - before)
        else:
            capacity = (estimate.weights * estimate.durations).sum(1)
            root = np.sqrt(capacity)[:, None]
            doubt = self._add_thrust(
                terms, prices, flights, root * residual, root[..., None] * slopes, capacity
            )
        beyond = np.maximum(np.abs(np.log(estimate.stretch)) - _TRUSTED_STRETCH, 0)
        terms.smooth(price * _DISTRUST * beyond**2)
        flights[:, layout.doubt[number]] = doubt

    def _add_thrust(
        self,
        terms: Terms,
        prices: Prices,
        flights: Array,
        residual: Array,
        slopes: Array,
        capacity: Array,
    ) -> Array:
        """Add the cost of an on/off engine, and return by how much that may be too high.

        The `residual`'s length is the RMS delta-v, and `capacity` that of full thrust.
        """
        layout, price = self.layout, _SAVING * self.price(prices)
        delta_v = np.linalg.norm(residual, axis=1) + TINY
        burnt = delta_v / self.exhaust_speed
        capacity = capacity * np.minimum(
            burnt / -np.expm1(-burnt), 3
        )  # It grows as the mass falls.
        overload, stiffness = delta_v - _COMFORTABLE * capacity, _OVERLOAD / capacity
        if self._kicks:
            # The overload's price then rises only until it is that of an impulse.
            dearest = min(prices.burns[index] for index in self._kicks)
            stiffness = np.minimum(stiffness, 2 * dearest / np.maximum(overload, TINY))
        rates = (unit(residual)[:, None] @ slopes).copy()
        rates[:, 0, _DURATION] -= (
            (delta_v + _COMFORTABLE * capacity) / (2 * self.duration(flights)) * (overload > 0)
        )
        pressure = stiffness * np.maximum(overload, 0)
        terms.norm(residual, slopes, self.inputs, price, curvature=pressure / delta_v)
        terms.limit(overload[:, None], rates, self.inputs, -math.inf, 0, stiffness)
        throttle = np.minimum(delta_v / capacity, 1.0 if self._kicks else math.inf)
        flights[:, layout.throttle[self.number]] = throttle
        flights[:, layout.burnt[self.number]] = burnt * np.clip(throttle, _SAVING, 1)
        forgiven = np.clip(overload, 0, (_POSSIBLE - _COMFORTABLE) * capacity)
        return np.asarray(_UNCERTAINTY * price * delta_v + stiffness * forgiven**2 / 2)

    def _estimate(self, flights: Array) -> tuple[Estimate, Array]:
        """The estimate, and the slopes of the first and the last elements by the inputs."""
        layout, duration = self.layout, self.duration(flights)
        values, slopes = _end_elements(self._mu)(*self._arguments(flights))
        first = values[:, :6]
        last = unwound(first, values[:, 6:], flights[:, layout.sweep[self.number]])
        starts = layout.split(self.leg.first, self.leg.last, duration)
        mass = flights[:, [layout.mass[self.number]]]

        def authority(edges: Array, distances: Array) -> Array:
            return self._offered(edges, distances, starts) / mass

        estimate = least_energy(
            layout.centre, first, last, duration, authority, self._cells, self.passes
        )
        return estimate, slopes.reshape(len(flights), 2, 6, -1)

    def _offered(self, edges: Array, distances: Array, starts: list[Array]) -> Array:
        """The thrust, or the power, that the engines offer in each cell."""
        total = np.zeros(distances.shape)
        for index, supply in self._supplies.items():
            (start, end), amounts = (
                starts[index - self.leg.first :][:2],
                np.interp(distances, self._distances, supply.amounts),
            )
            longest = self.layout.mission.timeline.durations[index][1]
            for planned in self.leg.arcs[index].plan(start, end, longest):
                if planned.powered:
                    inside = np.clip(edges, start[:, None], planned.end[:, None])
                    total += amounts * np.diff(inside) / np.diff(edges)
                start = planned.end
        return total

    def path(self, flight: Array) -> tuple[Array, list[float], dict[int, dict[str, Any]]]:
        layout, duration = self.layout, self.duration(flight[None])
        elements = self._estimate(flight[None])[0].path[0]
        pace = time_per_radian.about(self._mu).rows(elements)[:, 0]
        elapsed = np.r_[0.0, np.cumsum(pace[1:] + pace[:-1])]
        elapsed /= elapsed[-1]
        burnt = min(flight[layout.burnt[self.number]], 3.0)  # A hopeless guess still has some mass.
        masses = flight[layout.mass[self.number]] * np.exp(-burnt * elapsed)
        values: dict[int, dict[str, Any]] = {}
        for index in self._kicks:
            phase = layout.mission.phases[index]
            parts = (
                [f"{name} " for name in phase.burn_names] if isinstance(phase, HighThrust) else [""]
            )
            if isinstance(phase, HighThrust | Manoeuvre):
                values[index] = {f"{part}delta_v": _SMALL_KICK for part in parts}
        starts = [each.item() for each in layout.split(self.leg.first, self.leg.last, duration)]
        return np.column_stack([elements, masses, duration * elapsed]), starts, values


def _gap_slopes(estimate: Estimate, ends: Array, mu: float) -> Array:
    """The slopes of the estimate's gap by the inputs, with its Gramian held as it is."""
    first, last = ends[:, 0], ends[:, 1]
    paces = time_per_radian.about(mu).rows(estimate.path[:, [0, -1]])
    slopes = last - first
    slopes[:, LONGITUDE] = paces[:, 0] * first[:, LONGITUDE] - paces[:, 1] * last[:, LONGITUDE]
    slopes[:, LONGITUDE] -= (estimate.drift[:, None] @ first[:, SLOW_ELEMENTS])[:, 0]
    slopes[:, LONGITUDE, _DURATION] += 1
    return np.asarray(slopes)


@cache
def _end_elements(mu: float) -> Sloped:
    def body(variables: Vector, states: Vector) -> Vector:
        first = elements_beside(states[:6], variables[0], variables[1:4], mu)
        return ca.vertcat(first, elements_beside(states[6:], variables[4], variables[5:8], mu))

    return Sloped(body, (_DURATION + 1, 12), f"end elements {mu}")
