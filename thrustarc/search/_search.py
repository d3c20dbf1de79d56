"""The search as a whole: a beam through the legs, a polish of whole flights, and hops."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from thrustarc._shared.log import show_progress
from thrustarc._shared.symbolic import Array
from thrustarc.ephemeris import declination_of
from thrustarc.formulation import Key
from thrustarc.phases import DECLINATION, Specification
from thrustarc.search._beam import Beam
from thrustarc.search._guess import InitialGuess, parameters_and_legs
from thrustarc.search._hops import distinct, hopped, polished, ranking
from thrustarc.search._spirals import WithoutSpirals
from thrustarc.search.model import PENALTY, TRUE_PASSES, FlightModel, ThrustLeg
from thrustarc.solution import Record
from thrustarc.units import km

_WIDTH_PER_DATE = 10
"""Flights in the beam for each flyby, and for each scale of the widest window of dates."""
_FINEST_DATE = 9
"""A fast planet's dates count no finer than this many days."""
_NARROWEST, _WIDEST = 12, 3000
_MOST_WORK = 26_000
"""A limit on the width times the work of all the legs, which keeps a search to about a minute."""
_LEADERS = 4, 120
"""The fewest and the most of the best flights that a round of hops starts from."""
_MOST_KEPT = 240
"""The most whole flights that are kept from one step to the next."""
_HOP_ROUNDS = 2
_HOPS = 16
"""Hops from a solved flight, for each guess that is wanted of them."""
_SHIFTS = np.array([-14, -7, 7, 14])
"""The best flight is tried with its arrival this many scales later: a radian or two."""
_LEAST_SHIFT = 3
"""If the window leaves less room than this, the guess itself leads to whatever lies there."""
_AGREEMENT = 0.03
"""Two searches have found the same best flight if its costs differ by less than this part."""
_SLACK = 1.15, 0.5 * km
"""A partial flight is dropped once it costs this multiple of the best whole one, plus this."""
_UNFINISHED = 0.005, 15.0
"""A polish may stop short of the optimum by this part of the cost, plus this (m/s)."""
_FORGIVEN = 100.0
"""So much of the penalty for defects (m/s) may be only a polish that did not finish."""
_TIME_DOUBT = 0.3
"""At full thrust a flight can be quicker than its estimate by this part."""


class Beginning(NamedTuple):
    """Partial flights, in a form that fits any mission with the same first legs."""

    decisions: Array
    sweeps: Array


class Search:
    """Finds first guesses for a mission. It keeps the best flights from one call to the next."""

    def __init__(self, mission: Specification) -> None:
        self._spirals = WithoutSpirals(mission)
        self._model = model = FlightModel(self._spirals.mission, self._spirals.lead)
        self._elite = self._offered = np.empty((0, model.layout.size))
        self._least_costs: list[float] = []
        self.dead_leg: int | None = None
        """The number of the leg beyond which the last beam found no way at all."""

    @property
    def is_random(self) -> bool:
        """Whether another search could find other guesses. Revolutions alone are simply scanned."""
        model = self._model
        return len(model.free(range(len(model.legs)))) > 0

    @property
    def is_saturated(self) -> bool:
        """Whether each of the last two beams, by itself, found the best that is known."""
        known = ranking(self._model, self._elite).min(initial=math.inf)
        return (
            len(self._least_costs) > 1 and max(self._least_costs[-2:]) <= (1 + _AGREEMENT) * known
        )

    @property
    def width(self) -> int:
        """A beam's width that is enough for the mission's windows and the length of its chain."""
        model, layout = self._model, self._model.layout
        dates = list(layout.date.values())
        scales = np.maximum(layout.scale[dates], _FINEST_DATE * layout.day)
        windows = (layout.high[dates] - layout.low[dates]) / scales
        if len(model.legs) == 1:
            count = (
                _NARROWEST + windows.sum() / 2 + 2 * model.legs[0].turns + 20 * len(layout.burns[0])
            )
        else:
            count = _WIDTH_PER_DATE * math.sqrt(len(model.legs) - 1) * (6 + windows.max())
        return int(min(count, _WIDEST, _MOST_WORK / sum(leg.work for leg in model.legs)))

    def begun(self, width: int, seed: int, earlier: Beginning | None = None) -> Beginning:
        """The beam through all legs but the last, which routes that start alike can share."""
        legs, layout = len(self._model.legs) - 1, self._model.layout
        flights = self._through(width, seed, legs, earlier)
        columns = np.concatenate([np.empty(0, np.intp), *layout.owned[:legs]])
        return Beginning(flights[:, columns], flights[:, layout.sweep[:legs]])

    def _through(self, width: int, seed: int, legs: int, earlier: Beginning | None) -> Array:
        """The beam after its first `legs` legs. It is empty if it died."""
        model, layout, done = self._model, self._model.layout, 0
        flights, self.dead_leg = layout.blank[None], None
        if earlier and (done := earlier.sweeps.shape[1]):
            flights = np.tile(layout.blank, (len(earlier.sweeps), 1))
            flights[:, np.concatenate(layout.owned[:done])] = earlier.decisions
            flights[:, layout.sweep[:done]] = earlier.sweeps
            flights = model.descend(flights, range(done), ())
            flights = flights[np.isfinite(model.cost(flights))]
        ceiling = _SLACK[0] * ranking(model, self._elite).min(initial=math.inf) + _SLACK[1]
        for number in range(done, legs):
            if len(flights):
                show_progress(f"searching leg {number + 1} of {len(model.legs)}")
                beam = Beam(model, width, np.random.default_rng([seed, width, number]), ceiling)
                flights = beam.extended(flights, number)
                self.dead_leg = None if len(flights) else number
        return np.asarray(flights)

    def run(
        self, width: int, seed: int, earlier: Beginning | None = None, hops: int = _HOP_ROUNDS
    ) -> None:
        """Search with a beam of this width, and then polish and hop."""
        model, random = self._model, np.random.default_rng([seed, width])
        flights = self._through(width, seed, len(model.legs), earlier)
        show_progress("polishing the best flights")
        if not len(flights):
            self._least_costs.append(math.inf)
            return
        count = int(np.clip(width // 12 + 3, *_LEADERS))
        self._admit(flights := polished(model, flights, 2 * count))
        self._least_costs.append(ranking(model, flights).min(initial=math.inf))
        for _ in range(hops if len(model.legs) > 1 or len(model.layout.burns[0]) else 0):
            self._admit(
                polished(model, hopped(model, self._elite[:count], 2 * count, random), count // 2)
            )

    def hops(self, guess: InitialGuess, count: int) -> list[InitialGuess]:
        """Up to `count` new guesses near one of this search's own."""
        assert guess.flight is not None
        model, random = self._model, np.random.default_rng(len(self._offered))
        flights = polished(
            model, hopped(model, guess.flight[None], _HOPS * count, random), 4 * count
        )
        self._admit(flights)
        return self._offer(flights, count)

    @np.errstate(all="ignore")
    def shifted(self, guess: InitialGuess, date: float) -> list[InitialGuess]:
        """One of this search's own guesses, arriving before and after the `date` that it led to.

        A last leg on low thrust has optima a part of a turn apart, which its estimate cannot tell
        from one. Any other gets no such guesses.
        """
        assert guess.flight is not None
        model, layout = self._model, self._model.layout
        if not isinstance(model.legs[-1], ThrustLeg):
            return []
        column = layout.date[model.mission.legs[-1].last]
        scale, date = layout.scale[column], date - self._spirals.outside + self._spirals.lead
        dates = np.unique(np.clip(date + _SHIFTS * scale, layout.low[column], layout.high[column]))
        if not len(dates := dates[np.abs(dates - date) > _LEAST_SHIFT * scale]):
            return []
        moved = np.tile(guess.flight, (len(dates), 1))
        moved[:, column] = dates
        moved = model.descend(moved, range(len(model.legs)), ())
        found = (self._guess(each) for each in moved[np.isfinite(model.cost(moved))])
        return [replace(each, least_cost=-math.inf, defect=guess.defect) for each in found]

    def _admit(self, flights: Array) -> None:
        self._elite = distinct(self._model, np.vstack([self._elite, flights]), _MOST_KEPT)

    def guesses(self, count: int) -> list[InitialGuess]:
        """Up to `count` of the best flights that are unlike any given before, best first."""
        return self._offer(self._elite, count)

    @np.errstate(all="ignore")
    def _offer(self, flights: Array, count: int) -> list[InitialGuess]:
        model, thrusting = (
            self._model,
            [each for each in self._model.legs if isinstance(each, ThrustLeg)],
        )
        flights = distinct(model, flights, 3 * count, self._offered)
        try:
            for leg in thrusting:
                leg.passes = TRUE_PASSES
            flights = distinct(model, model.descend(flights, range(len(model.legs)), ()), count)
            self._offered = np.vstack([self._offered, flights])
            return [self._guess(each) for each in flights]
        finally:
            for leg in thrusting:
                leg.passes = 1

    def _guess(self, flight: Array) -> InitialGuess:
        model, layout = self._model, self._model.layout
        cost, defects = float(ranking(model, flight[None])[0]), flight[layout.defect]
        doubt = (
            flight[layout.doubt].sum() + min(defects.sum(), _FORGIVEN) + _UNFINISHED[0] * abs(cost)
        )
        doubt += _UNFINISHED[1] * bool(len(np.vstack(layout.burns)))
        doubt += model.prices.unmet(flight[None])[0]
        if model.mission.engines:
            duration = flight @ layout.elapsed(0, max(model.mission.encounters))
            doubt += (
                _TIME_DOUBT * duration * max(model.prices.duration(np.array([duration]))[1][0], 0)
            )
        hardest = int((defects + flight[layout.throttle] ** 2 * km).argmax())
        values, legs, throttle = parameters_and_legs(model, flight)
        for index, columns in layout.outgoing.items():
            if cone := model.mission.encounters[index].speed_range.declinations:
                name = Key(index, DECLINATION).label(model.mission)
                values[name] = declination_of(flight[columns], cone.pole)
        own = self._spirals.restored(values), legs, throttle
        return InitialGuess(*own, cost, cost - doubt, defects.sum() / PENALTY, hardest, flight)

    def cost_of(self, record: Record) -> float:
        """A solved flight's cost, as the search counts it."""
        model, prices = self._model, self._model.prices
        cost = prices.duration(np.array([record.flight.shared.times[-1] - self._spirals.outside]))[
            0
        ][0]
        for index, phase in enumerate(model.mission.phases):
            if index in prices.terminals:
                cost += prices.terminals[index](np.array([record.events[index].excess_speed]))[0][0]
                continue
            events = (
                [record.events[index]]
                if index in record.events
                else record.manoeuvres.get(index, [])
            )
            if spent := sum(each.delta_v or 0.0 for each in events):
                cost += prices.burns[index] * (spent - phase.delta_v_for(0.0))
        for leg, price in zip(model.legs, prices.thrust, strict=True):
            masses = (
                record.flight.masses[i] for i in leg.leg.arcs if i in model.mission.powered_arcs
            )
            cost += price * leg.exhaust_speed * sum(math.log(a.mass / b.mass) for a, b in masses)
        return float(cost)
