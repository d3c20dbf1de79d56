"""A leg of conics, with or without burns between them.

The first conic is followed through the burns, in equinoctial elements. The defect is what then
still differs from the last conic, and from the leg's duration. Unlike Lambert's problem, this has
no branches and no singularity at a half or a whole turn, and it needs no iteration.
"""

import math
from functools import cache
from itertools import pairwise
from typing import Any

import casadi as ca
import numpy as np

from thrustarc._shared.symbolic import Array, Vector, batch, unit
from thrustarc.dynamics import (
    LONGITUDE,
    POSITION,
    SLOW_ELEMENTS,
    coast_time,
    to_cartesian,
    to_elements,
)
from thrustarc.phases import WAIT, HighThrust, Manoeuvre
from thrustarc.search.model._layout import SPEED_SCALE, Layout, burn_phases, combined
from thrustarc.search.model._leg_model import LegModel
from thrustarc.search.model._prices import Prices
from thrustarc.search.model._resonance import forbidden_direction
from thrustarc.search.model._sloped import Sloped, elements_beside
from thrustarc.search.model._terms import PENALTY, Terms
from thrustarc.spacecraft import exhaust_speed_of

_GAP, _SWEEP, _TIMES = slice(0, 6), 6, slice(7, None)
"""The outputs of the leg's function: the defect, the angle swept, and the time of each burn."""
_DURATION, _BURNS = 8, 9
"""The places of the duration and of the first burn among the inputs."""
_RESONANT = 0.01
"""A return to within this part of the distance from the centre is a resonant one."""
_MOMENT = 1 / 24
"""The step (days) of a finite difference in the date."""
_ROWS_PER_RADIAN = 100
_LEAST_BURN = 1.0
"""A guess gives each burn at least this speed (m/s), to start inside its bound."""


class ConicLeg(LegModel):
    """A ballistic leg, or one that is steered by impulses alone."""

    def __init__(self, layout: Layout, number: int) -> None:
        super().__init__(layout, number)
        self._phases = burn_phases(layout.mission, self.leg)
        self._per_second = SPEED_SCALE / layout.scale[layout.date[self.leg.last]]

    def price(self, prices: Prices) -> float:
        return min((prices.burns[index] for index in self._phases), default=PENALTY)

    def add(self, terms: Terms, prices: Prices, flights: Array) -> None:
        layout, (variables, states) = self.layout, self._arguments(flights)
        constants = np.column_stack([states, flights[:, layout.sweep[self.number]]])
        values, slopes = _function(len(self._phases), layout.centre.mu)(variables, constants)
        terms.norm(values[:, _GAP], slopes[:, _GAP], self.inputs)
        self._add_sweep(terms, flights, values[:, _SWEEP], slopes[:, _SWEEP])
        if self.leg.ballistic and self.returns:
            self._add_crank(terms, flights, states)
        flights[:, layout.speed[self._phases]] = 0.0
        times, rates = values[:, _TIMES], slopes[:, _TIMES]
        for k, (index, (_, *impulse)) in enumerate(
            zip(self._phases, layout.burns[self.number], strict=True)
        ):
            vector, inputs = flights[:, impulse], layout.picks(impulse)
            speed, phase = np.linalg.norm(vector, axis=1), layout.mission.phases[index]
            flights[:, layout.speed[index]] += speed
            terms.norm(vector, np.eye(3), inputs, prices.burns[index])
            if isinstance(phase, Manoeuvre) and phase.delta_v != (0, math.inf):
                sizes = phase.speed_range
                terms.limit(speed[:, None], unit(vector)[:, None], inputs, sizes.low, sizes.high)
            rows = self._timing(index, times[:, k], rates[:, k], variables[:, _DURATION])
            if k:
                rows.append(
                    (times[:, k] - times[:, k - 1], rates[:, k] - rates[:, k - 1], 0, math.inf)
                )
            time, rate, low, high = (
                self._per_second * np.array(each) for each in zip(*rows, strict=True)
            )
            terms.limit(time.T, np.moveaxis(rate, 0, 1), self.inputs, low, high)

    def _add_crank(self, terms: Terms, flights: Array, states: Array) -> None:
        """Hold a resonant return to its plane, which the defect alone barely feels."""
        start, end = states[:, :6][:, POSITION], states[:, 6:][:, POSITION]
        near = np.linalg.norm(end - start, axis=1) < _RESONANT * self.motions[0].distance
        first, last = (combined(flights[near], clock) for clock in self._clocks)
        excess = flights[:, self.layout.outgoing[self.leg.first]]
        (now, later), moment = np.zeros((2, len(flights), 3)), _MOMENT * self.layout.day
        now[near] = forbidden_direction(self.motions, first, last)
        later[near] = forbidden_direction(self.motions, first + moment, last + moment)
        rates = np.column_stack([np.vecdot(later - now, excess) / moment, now])
        terms.norm(np.vecdot(now, excess)[:, None], rates[:, None], self.inputs[:4])

    def _timing(
        self, index: int, time: Array, rate: Array, duration: Array
    ) -> list[tuple[Any, ...]]:
        """The limits on a burn's time: each a value, its slopes, and its range."""
        phase, between = self.layout.mission.phases[index], self.layout.duration_range
        first, last = self.leg.first, self.leg.last
        earliest, quiet = between(first, index)[0], getattr(phase, "final_coast", 0.0)
        left, to_end = duration - time, np.eye(len(self.inputs))[_DURATION] - rate
        rows = [
            (time, rate, earliest, between(first, index + 1)[1]),
            (left, to_end, between(index + 1, last)[0] + quiet, between(index, last)[1]),
        ]
        for begins, stops in phase.coasts if isinstance(phase, HighThrust) else ():
            # The time by which the burn is clear of the coast, on its nearer side.
            offset = time - earliest - (begins + stops) / 2
            side = np.where((offset < 0) & (begins > 0), -1.0, 1.0)
            rows.append((side * offset, side[:, None] * rate, (stops - begins) / 2, math.inf))
        return rows

    def path(self, flight: Array) -> tuple[Array, list[float], dict[int, dict[str, Any]]]:
        layout, (variables, states) = self.layout, self._arguments(flight[None])
        constants = np.r_[states[0], flight[layout.sweep[self.number]]]
        conics = _conics(len(self._phases), layout.centre.mu)(variables, constants)[0].reshape(
            -1, 2, 6
        )
        pieces, elapsed = [], 0.0
        for (first, last), mass in zip(conics, self._masses(flight), strict=True):
            sweep = max(last[LONGITUDE] - first[LONGITUDE], 1e-9)
            parts = np.linspace(0, 1, 3 + int(_ROWS_PER_RADIAN * sweep))[:, None]
            elements = first + parts * (last - first)
            steps = coast_time.about(layout.centre.mu).rows(
                elements[:-1], sweep * np.diff(parts, axis=0)
            )
            times = elapsed + np.r_[0, np.cumsum(np.nan_to_num(steps))]
            pieces.append(np.column_stack([elements, np.full(len(times), mass), times]))
            elapsed = times[-1]
        duration = variables[0, _DURATION]
        for piece in pieces:
            piece[:, -1] *= duration / (elapsed or 1.0)
        burn_times = [float(piece[-1, -1]) for piece in pieces[:-1]]
        starts = self._starts(burn_times, duration)
        return np.vstack(pieces), starts, self._burn_values(flight, burn_times, starts)

    def _masses(self, flight: Array) -> list[float]:
        """The mass on each conic, by the rocket equation alone."""
        masses = [flight[self.layout.mass[self.number]]]
        for index, (_, *impulse) in zip(self._phases, self.layout.burns[self.number], strict=True):
            stage = getattr(self.layout.mission.phases[index], "stage", None)
            ratio = np.linalg.norm(flight[impulse]) / exhaust_speed_of(stage) if stage else 0.0
            masses.append(masses[-1] * math.exp(-ratio))
        return masses

    def _starts(self, burn_times: list[float], duration: float) -> list[float]:
        """The start of each phase. Those of impulses are known, and the arcs share the rest."""
        phases, starts = self.layout.mission.phases, [0.0]
        pairs = zip(self._phases, burn_times, strict=True)
        known = [(i, time) for i, time in pairs if not isinstance(phases[i], HighThrust)]
        for (first, begins), (last, ends) in pairwise(
            [(self.leg.first, 0.0), *known, (self.leg.last, duration)]
        ):
            later = self.layout.split(first, last, np.array([ends - begins]))[1:]
            starts += [begins + each.item() for each in later]
        return starts

    def _burn_values(
        self, flight: Array, burn_times: list[float], starts: list[float]
    ) -> dict[int, dict[str, Any]]:
        values: dict[int, dict[str, Any]] = {index: {} for index in self._phases}
        impulses = flight[self.layout.burns[self.number][:, 1:]]
        for k, (index, time, impulse) in enumerate(
            zip(self._phases, burn_times, impulses, strict=True)
        ):
            phase, part = self.layout.mission.phases[index], ""
            if isinstance(phase, HighThrust):
                number = k - self._phases.index(index)
                start, end = starts[index - self.leg.first :][:2]
                since, part = burn_times[k - 1] if number else start, f"{phase.burn_names[number]} "
                wait = (time - since) / max(end - phase.final_coast - since, 1.0)
                values[index][f"{part}wait"] = np.clip(wait, *WAIT)
            values[index][f"{part}delta_v"] = max(float(np.linalg.norm(impulse)), _LEAST_BURN)
            values[index][f"{part}direction"] = unit(impulse + 1e-9)
        return values


def _flown(variables: Vector, constants: Vector, mu: float) -> list[tuple[Vector, Vector]]:
    """The elements at both ends of each conic. Those of the last differ by the defect."""
    start, end, wanted = ca.vertsplit(constants, [0, 6, 12, 13])
    first = elements_beside(start, variables[0], variables[1:4], mu)
    last = elements_beside(end, variables[4], variables[5:8], mu)
    sweep = _nearest(last[LONGITUDE] - first[LONGITUDE], wanted)
    conics, present = [], first
    for k in range(_BURNS, variables.numel(), 4):
        reached = ca.vertcat(present[SLOW_ELEMENTS], first[LONGITUDE] + variables[k] * sweep)
        conics.append((present, reached))
        impulse = ca.vertcat(0, 0, 0, variables[k + 1 : k + 4])
        kicked = to_elements.about(mu)(to_cartesian.about(mu)(reached) + impulse)
        present = ca.vertcat(kicked[SLOW_ELEMENTS], _nearest(kicked[LONGITUDE], reached[LONGITUDE]))
    return [*conics, (present, ca.vertcat(last[SLOW_ELEMENTS], first[LONGITUDE] + sweep))]


def _nearest(angle: Vector, other: Vector) -> Vector:
    """An angle, with the whole turns that bring it nearest to another."""
    return angle + math.tau * ca.floor((other - angle) / math.tau + 0.5)


@cache
def _function(burns: int, mu: float) -> Sloped:
    def body(variables: Vector, constants: Vector) -> Vector:
        *conics, (present, last) = _flown(variables, constants, mu)
        times, lasts = [0.0], coast_time.about(mu)
        for begins, ends in conics:
            times.append(times[-1] + lasts(begins, ends[LONGITUDE] - begins[LONGITUDE]))
        half = (last[LONGITUDE] - present[LONGITUDE]) / 2
        flown = times[-1] + lasts(present, half) - lasts(last, -half)
        # Each part of the defect counts as the velocity that would mend it on a circular orbit.
        radii = [ca.norm_2(constants[k : k + 6][POSITION]) for k in (0, 6)]
        speed, slower = (ca.sqrt(mu / r) for r in (ca.sqrt(radii[0] * radii[1]), ca.fmax(*radii)))
        gap = [
            speed / 2 * ca.log(last[0] / present[0]),
            speed / 2 * (last - present)[1:3],
            2 * speed * (last - present)[3:5],
            slower / 3 * ca.log(flown / variables[_DURATION]),
        ]
        sweep = last[LONGITUDE] - (conics[0][0] if conics else present)[LONGITUDE]
        return ca.vertcat(*gap, sweep, *times[1:])

    return Sloped(body, (_BURNS + 4 * burns, 13), f"conic leg {burns} {mu}")


@cache
def _conics(burns: int, mu: float) -> Any:
    variables, constants = ca.SX.sym("x", _BURNS + 4 * burns), ca.SX.sym("c", 13)
    ends = [each for conic in _flown(variables, constants, mu) for each in conic]
    return batch([variables, constants], [ca.vertcat(*ends)])
