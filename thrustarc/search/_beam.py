"""One step of the beam search: from partial flights to partial flights with one more leg."""

import math

import numpy as np

from thrustarc._shared.symbolic import Array, Indices, angle_between, unit
from thrustarc.dynamics import VELOCITY
from thrustarc.phases import Departure, Flyby
from thrustarc.search._trials import TrialMaker, Trials, has_free_longitude, joined
from thrustarc.search.model import (
    SPEED_SCALE,
    FlightModel,
    Pull,
    ThrustLeg,
    nearest_outgoing,
)
from thrustarc.units import km

_BIN_SPEED, _BIN_DATE = 0.3 * km, 0.3
"""Flights that end this close in velocity, and in date (in its scales), have the same future."""
_BIN_COST = 1.0
"""Whole flights that end together, and whose costs are this close (m/s), are one."""
_STRATUM_DATE, _STRATUM_PUMP = 1.7, 0.1
"""A stratum's size in date (in its scales) and in pump angle (rad). Its speeds are a bin's."""
_RANKS = 3.0
"""The whole spread of costs weighs as much as this many doublings of the rank in a stratum."""
_USUAL_SPREAD = 6 * km
"""Until a whole flight is known, costs this far (m/s) above the least are thought worth keeping."""
_SAMPLES = 12
"""Lambert arcs that are sampled for each trial that is kept."""
_FIRST_STEPS = (300.0, 300.0, 200.0, 100.0, 100.0, 50.0)
_PULLED_STEPS = (200.0, 100.0, 100.0, 50.0)
_BALLISTIC_STEPS = (100.0, 50.0, 20.0)
"""The smoothing (m/s) of each step of descent on a new leg, a pulled one, and a ballistic one."""
_GENERATIONS = 2
_PULL_DISTANCES = 0.4, 4.0
"""The least and the most by which a child is drawn from its parent's end, in scales."""
_PULL_FORCE = 1.2
"""A pull can overcome about this many times the price of steering the leg."""


class Beam:
    """Keeps about `width` partial flights. It drops those that already cost more than `ceiling`."""

    def __init__(
        self, model: FlightModel, width: int, random: np.random.Generator, ceiling: float = math.inf
    ) -> None:
        self._model, self._layout, self._random = model, model.layout, random
        self._width, self._ceiling = width, ceiling

    @np.errstate(all="ignore")
    def extended(self, flights: Array, number: int) -> Array:
        """The flights that are kept after the leg `number`, the most promising first."""
        model, leg, own = self._model, self._model.legs[number], range(number, number + 1)
        children, final = self._tried(flights, number), number == len(model.legs) - 1
        if leg.leg.ballistic:
            # A ballistic launch is exact as it is, and a descent would only bunch them.
            exact = isinstance(model.mission.encounters[leg.leg.first], Departure)
            return self._kept(
                model.descend(children, own, () if exact else _BALLISTIC_STEPS), number
            )
        children = self._kept(model.descend(children, own, _FIRST_STEPS), number)
        for _ in range(0 if final or not len(children) else _GENERATIONS):
            parents = children[self._favouring_first(len(children), self._width)]
            pulled = model.descend(parents, own, _PULLED_STEPS, self._pull(parents, number))
            children = self._kept(np.vstack([children, pulled]), number)
        return children

    def _favouring_first(self, count: int, wanted: int) -> Indices:
        return (count * self._random.random(wanted) ** 1.5).astype(np.intp)

    def _tried(self, flights: Array, number: int) -> Array:
        """The flights with the new leg's most promising trials."""
        model, wanted = self._model.legs[number], 2 * self._width
        leaves = isinstance(self._model.mission.encounters[model.leg.first], Departure)
        scattered = leaves or has_free_longitude(model)
        flights = self._scattered(flights, number, _SAMPLES * wanted) if scattered else flights
        maker = TrialMaker(model, flights, self._random)
        parts = [maker.sampled(_SAMPLES * wanted)] if scattered else [maker.scanned(wanted)]
        if not (scattered or model.leg.ballistic):
            parts.append(maker.sampled(2 * wanted))
        if model.returns:
            parts.append(maker.resonant(2 * wanted))
        trials = joined(parts)
        blind = 0 if model.leg.ballistic else wanted // (2 if isinstance(model, ThrustLeg) else 8)
        given = self._given(flights, trials, number)
        costs = self._model.cost(flights)[trials.parents] + self._rough_cost(
            flights, trials, given, number
        )
        chosen = self._stratified(
            costs, trials.dates, given.incoming, trials.sweeps, number, wanted - blind
        )
        children = self._children(flights, given.only(chosen), number, trials.only(chosen))
        if not blind:
            return children
        trials = maker.blind(blind)
        return np.vstack([children, self._children(flights, trials, number, trials)])

    def _scattered(self, flights: Array, number: int, count: int) -> Array:
        """Copies of the flights, with random dates of departure and random free longitudes."""
        layout, legs = self._layout, self._model.mission.legs
        flights, first = flights[np.arange(count) % len(flights)], legs[number].first
        if not number:
            flights[:, layout.date[0]] = self._random.uniform(
                *self._model.mission.timeline.windows[0], count
            )
        elif (arrival := legs[number - 1].last) != first:
            window = layout.next_dates(flights[:, layout.date[arrival]], arrival, first)
            flights[:, layout.date[first]] = self._random.uniform(*window)
        for index in first, legs[number].last:
            column = layout.own_clock(index)
            if column in self._model.free(range(number, number + 1)):
                allowed = layout.low[column], layout.high[column]
                whole = 0, layout.motions[index].period
                low, high = allowed if np.isfinite(allowed).all() else whole
                flights[:, column] = self._random.uniform(low, high, count)
        return flights

    def _given(self, flights: Array, trials: Trials, number: int) -> Trials:
        """The trials, with the excess velocities that the two encounters can really give."""
        mission = self._model.mission
        leg = mission.legs[number]
        first, last = mission.encounters[leg.first], mission.encounters[leg.last]
        if isinstance(first, Departure):
            outgoing = first.speed_range.nearest(trials.outgoing)
        else:
            incoming = flights[:, self._layout.incoming[leg.first]][trials.parents]
            if not isinstance(first, Flyby) or first.stage:
                incoming = unit(incoming) * np.linalg.norm(trials.outgoing, axis=1, keepdims=True)
            outgoing = nearest_outgoing(first, incoming, trials.outgoing)
        return trials._replace(
            outgoing=outgoing, incoming=last.speed_range.nearest(trials.incoming)
        )

    def _rough_cost(self, flights: Array, asked: Trials, given: Trials, number: int) -> Array:
        """What each trial would cost, if the leg's steering made up for what is not given."""
        prices, model = self._model.prices, self._model.legs[number]
        sides = [
            (model.leg.first, asked.outgoing, given.outgoing),
            (model.leg.last, asked.incoming, given.incoming),
        ]
        cost = np.zeros(len(asked.dates))
        for index, wanted, had in sides:
            cost += model.price(prices) * np.linalg.norm(wanted - had, axis=1)
            if index in prices.terminals:
                cost += prices.terminals[index](np.linalg.norm(had, axis=1))[0]
        if model.leg.first not in prices.terminals:
            # A flyby that can change the speed does so for about half the price, at its periapsis.
            incoming = flights[:, self._layout.incoming[model.leg.first]][given.parents]
            before, after = np.linalg.norm([incoming, given.outgoing], axis=2)
            cost += np.abs(after - before) * prices.burns[model.leg.first] / 2
        return cost

    def _children(self, flights: Array, given: Trials, number: int, asked: Trials) -> Array:
        layout, leg = self._layout, self._model.mission.legs[number]
        children, burns = flights[given.parents], layout.burns[number]
        children[:, layout.date[leg.last]], children[:, layout.sweep[number]] = (
            given.dates,
            given.sweeps,
        )
        children[:, layout.outgoing[leg.first]] = given.outgoing
        children[:, layout.incoming[leg.last]] = given.incoming
        if len(burns):
            places = self._random.random((len(children), len(burns)))
            # In some, the first and the last burn supply what the encounters do not.
            direct = np.flatnonzero(
                self._random.random(len(children)) < (0.5 if len(burns) > 1 else 0.2)
            )
            lacks = asked.outgoing - given.outgoing, given.incoming - asked.incoming
            early = np.linalg.norm(lacks[0], axis=1) >= np.linalg.norm(lacks[1], axis=1)
            for burn, place, lack, needed in zip(
                (0, -1), (0.0, 1.0), lacks, (early, ~early), strict=True
            ):
                rows = direct if len(burns) > 1 else direct[needed[direct]]
                places[rows, burn], children[rows[:, None], burns[burn, 1:]] = place, lack[rows]
            children[:, burns[:, 0]] = np.sort(places, axis=1)
        return children

    def _pull(self, flights: Array, number: int) -> Pull:
        """Springs towards random dates and velocities at the leg's end.

        The cheapest way to an encounter is seldom the best way on from it. A child goes far where
        that is cheap, as when a small burn gains much excess speed, and stays put where it is not.
        """
        layout, model, count = self._layout, self._model.legs[number], len(flights)
        columns = np.r_[layout.date[model.leg.last], layout.incoming[model.leg.last]]
        least, most = map(math.log, _PULL_DISTANCES)
        distances = np.exp(self._random.uniform(least, most, (count, 1)))
        moves = self._random.normal(size=(count, len(columns)))
        along = self._random.random(count) < 0.5
        moves[along, 1:] = 1.5 * moves[along, 1:2] * unit(flights[along][:, columns[1:]])
        targets, stiffnesses = flights.copy(), np.zeros_like(flights)
        targets[:, columns] += moves * distances * layout.scale[columns]
        stiffnesses[:, columns] = (
            _PULL_FORCE * model.price(self._model.prices) * SPEED_SCALE / distances
        )
        stiffnesses[:, columns[0]] *= self._random.random(count) < 0.5
        return Pull(targets, stiffnesses)

    def _kept(self, flights: Array, number: int) -> Array:
        layout, last = self._layout, self._model.mission.legs[number].last
        ends = (
            flights[:, layout.date[last]],
            flights[:, layout.incoming[last]],
            flights[:, layout.sweep[number]],
        )
        if number == len(self._model.legs) - 1 and number:
            return flights[
                np.argsort(self._model.cost(flights), kind="stable")[
                    : np.isfinite(self._model.cost(flights)).sum()
                ]
            ]
        return flights[
            self._stratified(self._model.cost(flights), *ends, number, self._width, True)
        ]

    def _stratified(
        self,
        costs: Array,
        dates: Array,
        incoming: Array,
        sweeps: Array,
        number: int,
        count: int,
        capped: bool = False,
    ) -> Indices:
        """Up to `count` of the flights: cheap ones, and ones that end unlike any cheaper one.

        Keeping only the cheapest would lose those that pay early for what later legs need.
        """
        layout, model = self._layout, self._model.legs[number]
        order = np.argsort(costs, kind="stable")[: np.isfinite(costs).sum()]
        if capped and len(order):
            order = order[costs[order] <= max(self._ceiling, costs[order[0]] + 1 * km)]
        if not len(order):
            return order
        dates, incoming = dates[order], incoming[order]
        steps = dates / layout.scale[layout.date[model.leg.last]]
        strata = [steps / _STRATUM_DATE, np.linalg.norm(incoming, axis=1) / _BIN_SPEED]
        bins = [steps / _BIN_DATE, *incoming.T / _BIN_SPEED]
        if number == len(self._model.legs) - 1:
            # At the end nothing depends on the velocity, and the way there tells flights apart.
            strata, bins = [strata[0], sweeps[order] / 2], [bins[0], costs[order] / _BIN_COST]
        elif self._model.legs[number + 1].leg.ballistic:
            velocity = model.motions[1](dates)[:, VELOCITY]
            strata.append(angle_between(incoming, velocity) / _STRATUM_PUMP)
        unlike = _ranks(bins) < (1 if capped else 3)
        order, ranks = order[unlike], _ranks([each[unlike] for each in strata])
        spread = _USUAL_SPREAD * min(model.price(self._model.prices), 1)
        if self._ceiling < math.inf:
            spread = max(self._ceiling - costs[order[0]], spread / 10)
        priorities = costs[order] + spread / _RANKS * np.log2(1 + ranks)
        return np.asarray(order[np.argsort(priorities, kind="stable")[:count]])


def _ranks(coordinates: list[Array]) -> Indices:
    """For each point, how many earlier ones lie in the same unit cell."""
    keys = np.zeros(len(coordinates[0]), np.int64)
    for each in coordinates:
        keys = keys * 1_000_003 + np.floor(each).astype(np.int64)  # An overflow only hashes.
    order = np.argsort(keys, kind="stable")
    places = np.arange(len(keys))
    firsts = np.maximum.accumulate(np.where(np.r_[True, np.diff(keys[order]) != 0], places, 0))
    ranks = np.empty(len(keys), np.intp)
    ranks[order] = places - firsts
    return ranks
