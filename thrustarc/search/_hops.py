"""Whole flights: polishing them, telling them apart, and hopping from the best to others."""

import math
from typing import Any

import numpy as np

from thrustarc._shared.symbolic import Array, Indices, unit
from thrustarc.ephemeris import declination_of
from thrustarc.phases import Flyby
from thrustarc.search.model import PENALTY, FlightModel, combined

_ROUGH = np.geomspace(200, 30, 10)
_FINE = np.geomspace(30, 1, 20)
"""The smoothing (m/s) of each step of a first polish, and of a second for the better flights."""
_STRICT, _STRICTNESS = np.geomspace(100, 3, 14), 12.0
"""The same for flights that still have a defect, and what multiplies its penalty."""
SMALL_DEFECT = 8.0
"""A polish leaves defects of up to this (m/s) in a flight that can be flown."""
_DISTRUST = 2.0
"""In the ranking, a larger defect is charged this many further times."""
_WINDOW = 12
"""A longer chain is polished this many legs at a time, which keeps the work linear in the legs."""
_UNLIKE_SWEEP, _UNLIKE_DATE, _UNLIKE_HEADING, _UNLIKE_PLACE = 2.5, 3.0, 0.8, 0.25
"""Flights are unlike if they differ by this much in a leg's angle (rad), in a date (in its scales),
in the heading of a flyby, or in the place of a burn. Those that are alike lead to one optimum."""
_UNLIKE_DECLINATION = 0.15
"""A limit on declination makes an optimum of its own, which may be only days from another."""
_NOTABLE_BURN = 50.0
"""The place of a smaller burn (m/s) says less about a flight."""
_HOP_DATE, _HOP_SPEED = 2.5, 0.7
"""The spread of a hop in dates and in velocities, in their scales."""


def polished(model: FlightModel, flights: Array, count: int) -> Array:
    """Up to `count` unlike flights, each moved as a whole to its cheapest, the best first."""
    stride = (
        1 if len(model.legs) > 1 else 3
    )  # One leg has been through the beam's descent as a whole.
    flights = _descended(model, distinct(model, flights, 2 * count), _ROUGH[::stride])
    flights = _descended(model, distinct(model, flights, count), _FINE[::stride])
    # The penalty is exact only if it outweighs what a defect can gain, which may be far more.
    lacking = flights[:, model.layout.defect].sum(1) > PENALTY * SMALL_DEFECT
    flights[lacking] = _descended(model, flights[lacking], _STRICT[::stride], _STRICTNESS)
    return distinct(model, flights, count)


def _descended(
    model: FlightModel, flights: Array, smoothings: Array, strictness: float = 1.0
) -> Array:
    legs = len(model.legs)
    for first in range(0, max(legs - _WINDOW // 2, 1), _WINDOW // 2):
        last = min(first + _WINDOW, legs)
        costed = range(first, min(last + 1, legs))
        flights = model.descend(flights, range(first, last), smoothings, None, costed, strictness)
    return flights


def ranking(model: FlightModel, flights: Array) -> Array:
    """The cost of whole flights, with strict penalties for defects and for broken requirements."""
    beyond = np.maximum(flights[:, model.layout.defect].sum(1) - PENALTY * SMALL_DEFECT, 0)
    costs = model.cost(flights) + _DISTRUST * beyond
    costs = costs + model.prices.unmet(flights)
    return np.where(np.isfinite(costs), costs, math.inf)


@np.errstate(all="ignore")
def distinct(model: FlightModel, flights: Array, count: int, known: Array | None = None) -> Array:
    """The best flight, the best unlike it, and so on. None is like one that is `known`."""
    if not len(flights):
        return flights
    known = flights[:0] if known is None else known
    costs, marks = ranking(model, flights), _features(model, np.vstack([flights, known]))
    left = np.argsort(costs, kind="stable")[: np.isfinite(costs).sum()]
    for mark in marks[len(flights) :]:
        left = left[np.abs(marks[left] - mark).max(1) > 1]
    chosen: list[int] = []
    while len(left) and len(chosen) < count:
        chosen.append(left[0])
        left = left[np.abs(marks[left] - marks[left[0]]).max(1) > 1]
    return flights[np.array(chosen, np.intp)]


def _features(model: FlightModel, flights: Array) -> Array:
    layout, mission = model.layout, model.mission
    columns = [flights[:, layout.sweep] / _UNLIKE_SWEEP]
    # The more time a flight takes, the more a date can differ within one optimum.
    spacing = combined(flights, layout.elapsed(0, max(mission.encounters))).mean() / (
        10 * len(model.legs)
    )
    for column in layout.date.values():
        columns.append(flights[:, column] / max(_UNLIKE_DATE * layout.scale[column], spacing))
    for index in mission.flybys:
        heading = unit(flights[:, layout.incoming[index]] + flights[:, layout.outgoing[index]])
        columns.append(heading / _UNLIKE_HEADING)
    for index, excess in layout.outgoing.items():
        if cone := mission.encounters[index].speed_range.declinations:
            columns.append(declination_of(flights[:, excess], cone.pole) / _UNLIKE_DECLINATION)
    for place, *impulse in np.vstack(layout.burns):
        notable = np.minimum(np.linalg.norm(flights[:, impulse], axis=1) / _NOTABLE_BURN, 1)
        columns.append((flights[:, place] + _UNLIKE_PLACE / 2) * notable / _UNLIKE_PLACE)
    return np.column_stack(columns)


@np.errstate(all="ignore")
def hopped(model: FlightModel, flights: Array, count: int, random: np.random.Generator) -> Array:
    """Copies of the flights, favouring the first, each thrown out of its optimum near one leg.

    A hop moves dates and velocities, passes a body on its other side, adds or drops a revolution,
    or puts the burns elsewhere.
    """
    layout, legs, count = model.layout, model.mission.legs, count if len(flights) else 0
    flights = flights[(len(flights) * random.random(count) ** 2).astype(np.intp)]
    centres, reaches = random.uniform(-0.5, len(legs) - 0.5, count), random.uniform(0.5, 2, count)
    shift = _HOP_DATE * random.normal(size=count)
    for number, leg in enumerate(legs):
        near = np.abs(centres - number) <= reaches

        def chosen(chance: float, near: Any = near) -> Indices:
            return np.flatnonzero(near & (random.random(count) < chance))[:, None]

        for column in [
            layout.date[leg.last],
            *([layout.date[leg.first]] if leg.first not in layout.incoming else []),
        ]:
            rows = chosen(0.6)
            flights[rows, column] += (shift[rows] + random.normal(size=rows.shape)) * layout.scale[
                column
            ]
        for columns in layout.outgoing[leg.first], layout.incoming[leg.last]:
            rows = chosen(0.4)
            flights[rows, columns] += (
                _HOP_SPEED * random.normal(size=(len(rows), 3)) * layout.scale[columns]
            )
        rows = chosen(0.2)
        flights[rows, [layout.outgoing[leg.first][2], layout.incoming[leg.last][2]]] *= -1
        if isinstance(model.mission.encounters[leg.first], Flyby):
            rows = chosen(0.1)
            incoming, outgoing = (
                flights[rows, each[leg.first]] for each in (layout.incoming, layout.outgoing)
            )
            along = np.vecdot(outgoing, unit(incoming))[:, None] * unit(incoming)
            flights[rows, layout.outgoing[leg.first]] = 2 * along - outgoing
        rows = chosen(0.1)
        sweeps = flights[rows, layout.sweep[number]] + math.tau * random.choice([-1, 1], rows.shape)
        flights[rows, layout.sweep[number]] = np.abs(sweeps)
        if len(burns := layout.burns[number]):
            small = np.linalg.norm(flights[:, burns[:, 1:]], axis=2) < _NOTABLE_BURN
            moved = (small | near[:, None]) & (random.random(small.shape) < 0.6)
            places = np.where(moved, random.random(small.shape), flights[:, burns[:, 0]])
            flights[:, burns[:, 0]], order = places, np.argsort(places, axis=1)
            flights[:, burns] = np.take_along_axis(flights[:, burns], order[..., None], axis=1)
    return _descended(model, flights, _ROUGH[:6])
