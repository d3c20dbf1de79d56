"""The search over the number of turns, on one leg of low thrust.

The averaged optimum tells how the orbit changes, and in about how many turns. The true problem has
an optimum of its own in every turn, so the counts on each side are offered until they get worse.
"""

import math
from collections.abc import Iterator

import numpy as np

from thrustarc.ephemeris import Orbit
from thrustarc.phases import HighThrust, Specification
from thrustarc.search._averaged import averaged_flight
from thrustarc.search._guess import InitialGuess
from thrustarc.search.model import check_turns

_FEW_TURNS = 12
"""With fewer, the mean says less: counts are tried further out, and a free end every half turn."""
_HARDLY_ANY, _SOME = 3, 20
"""With fewer turns the leg-by-leg search's guesses are as good, and may still add to the choice."""
_DEARER = 0.04
"""A count is not solved if its averaged cost, scaled, is this much above the least."""
_GAIN = 1e-5
"""A count is better only if its scaled cost is lower by this much."""
_SHIFTS = (math.pi, math.pi / 2, -math.pi / 2)
"""A free start is also tried this much further on, if the turns are few."""


def counts_turns(mission: Specification) -> bool:
    """Whether it is one leg of low thrust alone, about a planet or with an `Orbit` at an end."""
    if len(mission.legs) > 1 or not mission.powered_arcs:
        return False
    (leg,) = mission.legs
    inside = mission.phases[leg.first + 1 : leg.last]
    steady = len(inside) == len(leg.arcs) and not any(isinstance(p, HighThrust) for p in inside)
    return steady and mission.has_own_turns


class TurnSearch:
    """Offers guesses, and learns from `costs`: the scaled cost that each led to, if any."""

    def __init__(self, mission: Specification, effort: int = 1) -> None:
        self._mission, self._effort, self._flight = mission, effort, averaged_flight(mission)
        self._turns = self._flight.turns if self._flight else 0.0
        self.costs: dict[InitialGuess, float] = {}
        check_turns(mission, mission.legs[0], self._turns)

    @property
    def is_needed(self) -> bool:
        """Whether the turns are so many that the leg-by-leg search cannot stand in for it."""
        return self._turns >= _HARDLY_ANY

    @property
    def has_rivals(self) -> bool:
        """Whether other guesses may lead to better optima, with the burns in other turns."""
        return self._turns < _SOME * self._effort and self._mission.objective != "time"

    def guesses(self) -> Iterator[InitialGuess]:
        """Guesses that are worth solving. Note each one's cost before taking the next."""
        if not (flight := self._flight):
            return
        (leg,), few = self._mission.legs, flight.turns < _FEW_TURNS
        step = 0.5 if few and self._is_free(leg.last) else 1.0
        counts = [arc.revolutions for arc in leg.arcs.values()]
        middle = flight.turns
        if len(counts) == 1 and counts[0] is not None:
            middle = min(max(middle, counts[0] + step / 4), counts[0] + 1 - step / 4)
        least, best = math.inf, middle
        for side in 0, 1, -1:
            turns, misses = middle + side * step, 0
            while misses < self._effort + few:
                guess, cost = flight.guess(turns, step / 2), math.inf
                if guess and self._is_new(guess):
                    if not side or guess.cost < flight.trajectory.cost + _DEARER:
                        yield guess
                    cost = self.costs.setdefault(guess, math.inf)
                misses, best = (0, turns) if cost < least - _GAIN else (misses + 1, best)
                least, turns = min(least, cost), turns + side * step
                if not side:
                    break
        if few and self._is_free(leg.first):
            yield from filter(None, (flight.guess(best, 0.5, shift) for shift in _SHIFTS))

    def _is_new(self, guess: InitialGuess) -> bool:
        return all(not np.allclose(guess.turns or 0, each.turns or 0) for each in self.costs)

    def _is_free(self, index: int) -> bool:
        """Whether an encounter may happen at other longitudes than one."""
        place = self._mission.encounters[index].body
        return isinstance(place, Orbit) and not isinstance(place.anomaly, float)
