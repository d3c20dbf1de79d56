"""The unpowered gravity assist."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass, replace
from typing import TYPE_CHECKING, Any, Self

import casadi as ca
import numpy as np

from thrustarc._shared.spans import Span, amount
from thrustarc._shared.symbolic import Array
from thrustarc.dynamics._dates import Date
from thrustarc.dynamics._flyby import cos_max_turn, max_turn_angle, periapsis_of_turn
from thrustarc.dynamics._stages import check_altitude
from thrustarc.errors import InputError
from thrustarc.ocp._nodes import unit
from thrustarc.phases._encounter import Encounter, Passage
from thrustarc.phases._phase import Event, Place
from thrustarc.units import km

if TYPE_CHECKING:
    from thrustarc.phases._draft import Draft

_SLOWEST = 10.0
"""A slower flyby (m/s) has no direction to speak of."""
_WEAKEST = 100.0
"""A body whose mu over the lowest radius is less than this (m^2/s^2) turns nothing."""


@dataclass(frozen=True)
class Flyby(Encounter):
    """Pass a body no lower than `min_altitude` (m) above its mean radius.

    The excess speed is kept, and `vinf` may bound it. A body of unknown mu is passed straight.
    """

    body: Place
    min_altitude: float = 0.0
    date: Date | tuple[Date, Date] | None = None
    _: KW_ONLY
    vinf: Span | None = None

    def _checked(self) -> Self:
        altitude = amount(self.min_altitude, "m", "min_altitude")
        checked = replace(self, min_altitude=altitude, **self._checked_fields())
        mu, radius = self._size
        check_altitude(altitude, radius, "min_altitude")
        if mu and not radius + altitude:
            raise InputError(f"the radius of {self.body} is unknown. Give a min_altitude.")
        if checked._excess.high < _SLOWEST:
            raise InputError(f"vinf must allow {_SLOWEST:g} m/s. To stop, use Arrival and Stay.")
        return checked

    @property
    def _turns(self) -> bool:
        mu, radius = self._size
        return mu > _WEAKEST * (radius + self.min_altitude)

    def _formulate(self, draft: Draft) -> None:
        problem, (mu, radius), excess = draft.problem, self._size, self._excess
        low = max(excess.low, _SLOWEST)
        speed = draft.limit(draft.named("vinf"), low, excess.high, "m/s", 5 * km, floor=_SLOWEST)
        # Declared as directions, a first solve could shorten one and so gain speed for nothing.
        headings = []
        for side in ("incoming", "outgoing")[: 1 + self._turns]:
            headings.append(problem.parameter(draft.named(side), 3, scale=1))
            problem.constrain(draft.named(f"{side} length"), ca.sumsqr(headings[-1]), 1, scale=2)
        if self._turns:
            lowest, name = self.min_altitude, draft.named("min_altitude")
            size = radius + lowest
            altitude = draft.limit(name, lowest, lowest, "m", size, 0.01 * size - radius, lowest)
            widest = 1 - cos_max_turn(speed, radius + altitude, mu)
            turn = ca.sumsqr(headings[1] - headings[0]) / 2
            problem.constrain(draft.named("turn limit"), turn / widest, (-math.inf, 1), scale=5)
        gain = 0.0
        if draft.elastic and draft.beside_ballistic_leg:
            gain = draft.limit(draft.named("change of vinf"), 0, 0, "m/s", km, floor=-math.inf)
        draft.reach(self.body, speed * headings[0])
        draft.leave(self.body, (speed + gain) * headings[-1])

    def _widest_turn(self, speed: Array) -> Array:
        mu, radius = self._size
        return max_turn_angle(speed, radius + self.min_altitude, mu) if self._turns else 0 * speed

    def _sketch(
        self, genes: Iterator[Array], state: Array, incoming: Array | None, outgoing: Array | None
    ) -> Passage:
        if incoming is None and outgoing is None:
            incoming = replace(self._excess, low=max(self._excess.low, _SLOWEST)).draw(genes, state)
        if outgoing is None:
            outgoing = self._turned(genes, state, incoming)
        if incoming is None:
            incoming = self._turned(genes, state, outgoing)
        before, after = np.linalg.norm(incoming, axis=1), np.linalg.norm(outgoing, axis=1)
        beyond = np.maximum(_angle(incoming, outgoing) - self._widest_turn(before), 0)
        miss = np.abs(after - before) + before * beyond + self._excess.miss(incoming)
        return Passage(incoming, outgoing, miss)

    def _turned(self, genes: Iterator[Array], state: Array, excess: Any) -> Array:
        if not self._turns:
            return np.asarray(excess)
        speed = np.linalg.norm(excess, axis=1, keepdims=True)
        sideways = unit(np.cross(np.cross(state[:, :3], state[:, 3:]), excess))
        upwards = np.cross(excess / speed, sideways)
        turn = self._widest_turn(speed) * np.sqrt(next(genes))[:, None]
        clock = np.pi * (2.5 * next(genes) - 0.75)[:, None]
        across = np.cos(clock) * sideways + np.sin(clock) * upwards
        return np.asarray(np.cos(turn) * excess + speed * np.sin(turn) * across)

    def _guess(self, incoming: Array, outgoing: Array) -> dict[str, Any]:
        speeds = np.linalg.norm([incoming, outgoing], axis=1)
        headings = {"incoming": unit(incoming), "outgoing": unit(outgoing)}
        return headings | {"vinf": speeds[0], "change of vinf": speeds[1] - speeds[0]}

    def _describe(self, event: Event, before: Any, after: Any) -> Event:
        event = replace(event, incoming=before, outgoing=after, turn=float(_angle(before, after)))
        if not self._turns:
            return event
        mu, radius = self._size
        periapsis = periapsis_of_turn(event.excess_speed, event.turn, mu)
        return replace(event, altitude=float(periapsis) - radius)

    def _faults(self, event: Event, slack: float) -> Iterator[str]:
        incoming, outgoing = np.array([event.incoming]), np.array([event.outgoing])
        if not (miss := self._sketch(iter(()), incoming, incoming, outgoing).miss[0]) <= slack:
            yield f"the flyby would need an impulse of {miss:.3g} m/s"


def _angle(one: Array, other: Array) -> Array:
    sine, cosine = np.linalg.norm(np.cross(one, other), axis=-1), np.vecdot(one, other)
    return np.asarray(np.arctan2(sine, cosine))
