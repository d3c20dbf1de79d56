"""Rough versions of one leg, many at a time."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from thrustarc._shared.spans import ends
from thrustarc._shared.symbolic import Array, unit
from thrustarc.dynamics import LONGITUDE, MU_SUN, POSITION, VELOCITY, lambert, to_elements
from thrustarc.errors import InputError
from thrustarc.phases import (
    MAX_REVOLUTIONS,
    Impulse,
    Leg,
    Manoeuvre,
    Specification,
    engine_of,
    in_phase,
)
from thrustarc.search._least_energy import Estimate, least_energy, natural_sweep
from thrustarc.spacecraft import Engine, Propulsion, exhaust_speed_of, settings_of
from thrustarc.units import au

_DISTANCES = np.geomspace(0.05, 60, 48) * au
_STRONG = 1.0
"""The acceleration (m/s^2) by which a leg steered by impulses alone is sketched."""


class Course(NamedTuple):
    """Each candidate's first and last elements, and what the way between them asks."""

    first: Array
    last: Array
    estimate: Estimate | None
    burn: Array
    """The logarithm of the mass ratio."""
    load: Array
    """The root-mean-square throttle. No flight has more than 1."""

    @property
    def doubt(self) -> Array | float:
        """A penalty for a path so far from its timing that the linear estimate means nothing."""
        if self.estimate is None:
            return 0.0
        return np.asarray(0.2 * np.maximum(np.abs(np.log(self.estimate.stretch)) - 0.7, 0) ** 2)

    @property
    def residuals(self) -> Array:
        """The thrust in each cell, weighted so that a row is as long as the leg is hard."""
        if (estimate := self.estimate) is None:
            return np.empty((len(self.first), 0))
        weights = np.sqrt(estimate.durations / np.maximum(estimate.weights, 1e-300))
        rows = (estimate.accelerations * weights[..., None]).reshape(len(weights), -1)
        length = np.where(self.load > 0, self.load, np.sqrt(np.expm1(self.burn)))
        return np.asarray(unit(rows) * length[:, None])


class _Supply(NamedTuple):
    """An engine's thrust, or power if it is ideal, at `_DISTANCES`."""

    amounts: Array
    exhaust_speed: float
    ideal: bool
    owner: int


class LegModel:
    """Sketches a leg by Lambert's arc if it is ballistic, and by the surrogate if not."""

    def __init__(self, mission: Specification, leg: Leg) -> None:
        self._mission, self.leg = mission, leg
        self._supplies = {i: self._supply(i, e) for i, a in leg.arcs.items() if (e := engine_of(a))}
        self._longest = sum(mission.timeline.durations[i][1] for i in leg.arcs)
        counts = [arc.revolutions for arc in leg.arcs.values()]
        self._revolutions = counts[0] if len(counts) == 1 else None
        self._turns: float | None = None

    def _supply(self, index: int, engine: Engine) -> _Supply:
        mission, settings = self._mission, settings_of(engine)
        values = {name: ends(each.value)[1] for name, each in settings.items()}
        launch = mission.timeline.windows[0][0]
        propulsion = Propulsion(engine, values, launch, mission.window(index))
        states = np.zeros((len(_DISTANCES), 8))
        states[:, 0], states[:, 4] = _DISTANCES, np.sqrt(MU_SUN / _DISTANCES)
        states[:, 6:] = mission.largest_mass, mission.timeline.windows[index][0] - launch
        amounts, speeds = propulsion.offer(states)
        usual = int(np.searchsorted(_DISTANCES, 1.2 * au))
        speed = speeds[usual, amounts[usual].argmax()]
        return _Supply(
            np.maximum(np.nan_to_num(amounts).max(1), 0),
            speed,
            propulsion.ideal,
            mission.owner(engine),
        )

    def _most_turns(self, start: Array, end: Array) -> float:
        """A generous count of the turns that the leg has time for. It is set at the first call."""
        if self._turns is None:
            radii = np.linalg.norm([start[0, POSITION], end[0, POSITION]], axis=1)
            self._turns = self._longest / (math.tau * math.sqrt(radii.mean() ** 3 / MU_SUN))
            if self._turns > MAX_REVOLUTIONS:
                with in_phase(self._mission.phases, self.leg.last - 1):
                    raise InputError(
                        f"its leg lasts about {self._turns:.0f} revolutions, over the limit of "
                        f"{MAX_REVOLUTIONS}. Shorten it."
                    )
        return self._turns

    def ballistic(
        self, decisions: Iterator[Array], start: Array, end: Array, duration: Array
    ) -> tuple[Array, Array, Array]:
        """The excess velocities at both ends of a Lambert arc between two bodies, and its turns."""
        if self._revolutions is None:
            most = int(1.6 * self._most_turns(start, end))
            choice = (
                np.minimum(next(decisions) * (2 * most + 1), 2 * most) // 1
                if most
                else 0 * duration
            )
        else:
            choice = 2 * self._revolutions - (
                next(decisions) < 0.5 if self._revolutions else 0 * duration
            )
        turns, prograde = (
            (choice + 1) // 2,
            bool(np.cross(start[0, POSITION], start[0, VELOCITY])[2] >= 0),
        )
        # Back at the same point the arc has no chord, so it is given a short one along the orbit.
        reach = 1e-5 * np.linalg.norm(end[:, POSITION], axis=1, keepdims=True)
        same = np.linalg.norm((end - start)[:, POSITION], axis=1, keepdims=True) < reach / 10
        target = end[:, POSITION] + same * reach * unit(end[:, VELOCITY])
        first, last = lambert(
            start[:, POSITION], target, duration, turns, choice % 2, prograde=prograde
        )
        return first - start[:, VELOCITY], last - end[:, VELOCITY], turns

    def course(
        self,
        decisions: Iterator[Array],
        states: tuple[Array, Array],
        times: Sequence[Array],
        strengths: Mapping[int, Array],
        turns: Array | None,
        passes: int,
    ) -> Course:
        """The leg between two states of the spacecraft. A ballistic one comes with its `turns`.

        `strengths` has each engine's part of its largest size, over the mass.
        """
        first, last = to_elements.rows(states[0]), to_elements.rows(states[1])
        duration = times[self.leg.last] - times[self.leg.first]
        # A whole turn, less a rounding error, counts as whole.
        angle = (last[:, LONGITUDE] - first[:, LONGITUDE] + 1e-6) % math.tau - 1e-6
        if turns is not None:
            last[:, LONGITUDE] = first[:, LONGITUDE] + angle + math.tau * turns
            return Course(first, last, None, 0 * duration, 0 * duration)
        most = self._most_turns(*states)
        count: Array | int | None = self._revolutions
        if count is None:
            offset = (2 * next(decisions) - 1) ** 3 * (1.5 + most / 4)
            count = np.round((natural_sweep(first, last, duration) - angle) / math.tau + offset)
        last[:, LONGITUDE] = (
            first[:, LONGITUDE] + angle + math.tau * np.maximum(count, angle < 1e-3)
        )

        def weigh(edges: Array, distances: Array) -> Array:
            return self._authority(
                edges + times[self.leg.first][:, None], distances, times, strengths
            )

        estimate = least_energy(first, last, duration, weigh, 12 + 8 * math.ceil(most), passes)
        return Course(first, last, estimate, *self._price(estimate))

    def _authority(
        self, edges: Array, distances: Array, times: Sequence[Array], strengths: Mapping[int, Array]
    ) -> Array:
        """The acceleration, or the power per mass, that the engines offer in each cell."""
        if not self._supplies:
            return np.full(distances.shape, _STRONG)
        total = np.zeros(distances.shape)
        for index, supply in self._supplies.items():
            start, longest = times[index], self._mission.timeline.durations[index][1]
            amounts = np.interp(distances, _DISTANCES, supply.amounts)
            amounts *= strengths[supply.owner][:, None]
            for stretch in self.leg.arcs[index].plan(start, times[index + 1], longest):
                if stretch.powered:
                    inside = np.clip(edges, start[:, None], stretch.end[:, None])
                    total += amounts * np.diff(inside) / np.diff(edges)
                start = stretch.end
        return total

    def _price(self, estimate: Estimate) -> tuple[Array, Array]:
        sizes, weights = np.linalg.norm(estimate.accelerations, axis=2), estimate.weights
        energy = (sizes**2 / np.maximum(weights, 1e-300) * estimate.durations).sum(1)
        supplies, phases = (
            self._supplies.values(),
            self._mission.phases[self.leg.first : self.leg.last],
        )
        if any(supply.ideal for supply in supplies):
            return np.log1p(energy / 2), 0 * energy
        kicks = [
            exhaust_speed_of(phase.stage) if isinstance(phase, Manoeuvre) else 3000.0
            for phase in phases
            if isinstance(phase, Impulse)
        ]
        speed = max([supply.exhaust_speed for supply in supplies] or kicks)
        burn = np.maximum((sizes * estimate.durations).sum(1) / speed, 1e-12)
        lightening = -np.expm1(-burn) / burn
        load = lightening * np.sqrt(energy / (weights * estimate.durations).sum(1))
        return burn, np.minimum(load, 1.0) if kicks else load
