"""Rough versions of a whole mission, and the descent that improves many of them at once."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from thrustarc._shared.symbolic import Array, Indices
from thrustarc.phases import Departure, Specification, engine_of
from thrustarc.search.model._blocks import in_blocks
from thrustarc.search.model._conic_leg import ConicLeg
from thrustarc.search.model._encounter_model import add_passage, add_speed
from thrustarc.search.model._layout import SPEED_SCALE, Layout, combined
from thrustarc.search.model._leg_model import LegModel
from thrustarc.search.model._mass_model import MassModel
from thrustarc.search.model._prices import Prices
from thrustarc.search.model._terms import Linearisation, Terms
from thrustarc.search.model._thrust_leg import ThrustLeg

_FIRST_DAMPING = 100.0
"""Levenberg and Marquardt's, in m/s for a step of one scale."""
_EASING, _STIFFENING = 0.3, 6.0
"""What multiplies the damping after a step that lowered the cost, and after one that did not."""
_LONGEST_STEP = 4.0
"""In scales. No linearisation holds further."""


class Pull(NamedTuple):
    """Springs that draw flights towards `targets`. Stiffnesses are in m/s for a scale squared."""

    targets: Array
    stiffnesses: Array


class FlightModel:
    """The cost of rough flights of a mission, leg by leg."""

    def __init__(self, mission: Specification, lead: float = 0.0) -> None:
        self.mission, self.layout = mission, Layout(mission, lead)
        self.legs: list[LegModel] = [
            (ThrustLeg if any(map(engine_of, leg.arcs.values())) else ConicLeg)(self.layout, number)
            for number, leg in enumerate(mission.legs)
        ]
        self.masses = MassModel(self.layout)
        self.prices = Prices(self.layout, self.masses, [each.exhaust_speed for each in self.legs])

    def cost(self, flights: Array) -> Array:
        """What each flight has run up in its legs so far; infinite if it is no flight."""
        total = flights[:, self.layout.cost].sum(1)
        return np.where(np.isfinite(total), total, math.inf)

    def free(self, legs: range) -> Indices:
        """The columns of the decisions that these legs own, and that are not fixed."""
        owned = np.concatenate([self.layout.owned[number] for number in legs])
        return np.asarray(owned[self.layout.low[owned] < self.layout.high[owned]])

    def descend(
        self,
        flights: Array,
        legs: range,
        smoothings: Sequence[float] | Array,
        pull: Pull | None = None,
        costed: range | None = None,
        strictness: float = 1.0,
    ) -> Array:
        """The flights after a Levenberg-Marquardt step on these legs for each smoothing (m/s).

        The notes of the legs in `costed`, by default the same ones, are brought up to date.
        """
        pull = pull or Pull(flights, np.zeros_like(flights))

        def block(rows: slice) -> Array:
            own = Pull(pull.targets[rows], pull.stiffnesses[rows])
            return self._descend(flights[rows], legs, costed or legs, smoothings, own, strictness)

        return in_blocks(block, len(flights), len(legs)) if len(flights) else flights

    @np.errstate(all="ignore")
    def _descend(
        self,
        flights: Array,
        legs: range,
        costed: range,
        smoothings: Sequence[float] | Array,
        pull: Pull,
        strictness: float,
    ) -> Array:
        layout, free = self.layout, self.free(legs)
        scale, low, high = layout.scale[free], layout.low[free], layout.high[free]
        basis = layout.picks(free).T * scale
        targets, stiffnesses = pull.targets[:, free], pull.stiffnesses[:, free]
        flights = np.clip(flights, layout.low, layout.high)
        present = self._linearised(flights, costed, basis, strictness)
        damping = np.full(len(flights), _FIRST_DAMPING)
        for smoothing in smoothings if len(free) else ():
            offsets = (targets - flights[:, free]) / scale
            step = present.step(smoothing, damping[:, None] + stiffnesses, stiffnesses * offsets)
            step /= np.maximum(np.abs(step).max(1, keepdims=True) / _LONGEST_STEP, 1)
            trials = flights.copy()
            trials[:, free] = np.clip(flights[:, free] + step * scale, low, high)
            tried = self._linearised(trials, costed, basis, strictness)
            strain = stiffnesses * (((targets - trials[:, free]) / scale) ** 2 - offsets**2) / 2
            better = tried.cost(smoothing) + strain.sum(1) < present.cost(smoothing)
            flights[better] = trials[better]
            present.take(tried, better)
            damping *= np.where(better, _EASING, _STIFFENING)
        return flights

    def _linearised(
        self, flights: Array, legs: range, basis: Array, strictness: float
    ) -> Linearisation:
        """The terms of these legs. It writes their notes into the flights."""
        layout, terms = self.layout, Terms(len(flights), basis, strictness)
        for number in legs:
            cost, defect, leg = terms.cost, terms.defect, self.mission.legs[number]
            if isinstance(self.mission.encounters[leg.first], Departure):
                add_speed(
                    terms, layout, self.prices, flights, leg.first, layout.outgoing[leg.first]
                )
            else:
                add_passage(terms, layout, self.prices, flights, leg.first)
            flights[:, layout.mass[number]] = self.masses.at_start(flights, number)
            self.legs[number].add(terms, self.prices, flights)
            add_speed(terms, layout, self.prices, flights, leg.last, layout.incoming[leg.last])
            self._add_times(terms, flights, number)
            flights[:, layout.cost[number]] = terms.cost - cost
            flights[:, layout.defect[number]] = terms.defect - defect
        return terms.linearisation()

    def _add_times(self, terms: Terms, flights: Array, number: int) -> None:
        """The limits on a leg's decisions and on its durations, and the cost of its time."""
        layout, legs, timeline = self.layout, self.mission.legs, self.mission.timeline
        leg, end = legs[number], len(self.mission.phases)
        own = self.free(range(number, number + 1))
        own = own[np.isfinite(layout.low[own])]
        rows = [layout.picks(own) / layout.scale[own, None]]
        ranges = [np.column_stack([layout.low[own], layout.high[own]]) / layout.scale[own, None]]
        spans = [(leg.first, leg.last, layout.duration_range(leg.first, leg.last))]
        if number and (arrival := legs[number - 1].last) != leg.first:
            spans.append((arrival, leg.first, layout.duration_range(arrival, leg.first)))
        if timeline.total_binds:
            least, most = layout.duration_range(leg.last, end)
            spans.append((0, leg.last, (timeline.total[0] - most, timeline.total[1] - least)))
        scale = layout.scale[layout.date[leg.last]]
        rows += [layout.elapsed(first, last)[None] / scale for first, last, _ in spans]
        ranges += [np.array([bounds for _, _, bounds in spans]) / scale]
        inputs, (low, high) = SPEED_SCALE * np.vstack(rows), SPEED_SCALE * np.vstack(ranges).T
        used = np.flatnonzero(inputs.any(0))
        terms.limit(flights[:, used] @ inputs[:, used].T, np.eye(len(inputs)), inputs, low, high)

        # Each leg pays for the time that it adds to the shortest flight that is still possible.
        for index, sign in [(leg.last, 1.0), *([(legs[number - 1].last, -1.0)] if number else [])]:
            row = layout.elapsed(0, index)
            cost, slope = self.prices.duration(
                combined(flights, row) + layout.duration_range(index, end)[0]
            )
            terms.smooth(sign * cost, sign * slope, row)
