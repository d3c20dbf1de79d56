"""What the models of a leg have in common."""

import math
from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from thrustarc._shared.symbolic import Array
from thrustarc.dynamics import LONGITUDE
from thrustarc.errors import InputError
from thrustarc.phases import MAX_REVOLUTIONS, Leg, Specification, in_phase
from thrustarc.search.model._layout import SPEED_SCALE, Layout, combined
from thrustarc.search.model._prices import Prices
from thrustarc.search.model._terms import Terms

_RADIAN = 10 * SPEED_SCALE
"""What a radian of sweep beyond its range counts as (m/s)."""


class LegModel(ABC):
    """A cheap model of the mission's leg `number`, for many flights at once.

    Its `inputs` are the clock and the excess velocity at each end, the duration, and any burns.
    """

    work = 1.0
    """The time that it takes to evaluate, in that of a leg of conics."""
    exhaust_speed = 0.0
    """That of its low-thrust engine."""

    def __init__(self, layout: Layout, number: int) -> None:
        self.layout, self.number, self.leg = layout, number, layout.mission.legs[number]
        first, last = self.leg.first, self.leg.last
        self.motions = layout.motions[first], layout.motions[last]
        self.returns = (
            self.motions[0].place == self.motions[1].place and first not in layout.clock_on_orbit
        )
        """Whether it comes back to the body that it left."""
        self._clocks = layout.clock(first), layout.clock(last)
        self._elapsed = layout.elapsed(first, last)
        self.inputs = np.vstack(
            [
                self._clocks[0] * self.motions[0].moves,
                layout.picks(layout.outgoing[first]),
                self._clocks[1] * self.motions[1].moves,
                layout.picks(layout.incoming[last]),
                self._elapsed,
                layout.picks(layout.burns[number]),
            ]
        )
        counts = [arc.revolutions for arc in self.leg.arcs.values()]
        self.revolutions = counts[0] if len(counts) == 1 else None
        radius = (self.motions[0].distance + self.motions[1].distance) / 2
        self.turns = layout.duration_range(first, last)[1] / (
            math.tau * math.sqrt(radius**3 / layout.centre.mu)
        )
        """The turns that it has time for, at its mean distance from the centre."""
        check_turns(layout.mission, self.leg, self.turns)

    @abstractmethod
    def add(self, terms: Terms, prices: Prices, flights: Array) -> None:
        """Add the leg's terms, and write its notes into the flights."""

    @abstractmethod
    def price(self, prices: Prices) -> float:
        """The price of the cheapest way to steer it, or of a defect if there is none."""

    @abstractmethod
    def path(self, flight: Array) -> tuple[Array, list[float], dict[int, dict[str, Any]]]:
        """One flight's leg: rows of elements, mass and time, and for each phase its start and
        the values of its parameters by quantity. Times count from the leg's start."""

    def duration(self, flights: Array) -> Array:
        """How long the leg takes in each flight."""
        return combined(flights, self._elapsed)

    def _arguments(self, flights: Array) -> tuple[Array, Array]:
        """The values of the `inputs`, with each clock at zero, and the states of both places."""
        layout, zero = self.layout, np.zeros(len(flights))
        variables = [
            zero,
            flights[:, layout.outgoing[self.leg.first]],
            zero,
            flights[:, layout.incoming[self.leg.last]],
            self.duration(flights),
            flights[:, layout.burns[self.number].ravel()],
        ]
        pairs = zip(self.motions, self._clocks, strict=True)
        states = [motion(combined(flights, clock)) for motion, clock in pairs]
        return np.column_stack(variables), np.hstack(states)

    def _add_sweep(self, terms: Terms, flights: Array, sweep: Array, slopes: Array) -> None:
        """Note the angle that the leg sweeps, and keep it to its count of revolutions."""
        flights[:, self.layout.sweep[self.number]] = sweep
        count = self.revolutions
        turns = (0, math.inf) if count is None else (count, count + 1)
        low, high = (_RADIAN * math.tau * each for each in turns)
        terms.limit(_RADIAN * sweep[:, None], _RADIAN * slopes[:, None], self.inputs, low, high)


def check_turns(mission: Specification, leg: Leg, turns: float) -> None:
    """Refuse a leg with more turns than can be solved."""
    if turns > MAX_REVOLUTIONS:
        with in_phase(mission.phases, leg.last - 1):
            raise InputError(
                f"its leg lasts about {turns:.0f} revolutions, over the limit of "
                f"{MAX_REVOLUTIONS}. Shorten it."
            )


def unwound(first: Array, last: Array, sweep: Array) -> Array:
    """The elements `last`, with the whole turns that make the leg's angle nearest `sweep`."""
    angle, wound = last[:, LONGITUDE] - first[:, LONGITUDE], last.copy()
    wound[:, LONGITUDE] += math.tau * np.round((sweep - angle) / math.tau)
    return wound
