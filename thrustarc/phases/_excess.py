"""A velocity in a free direction: an excess over a body's, or an impulse."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import casadi as ca
import numpy as np

from thrustarc._shared.symbolic import Array, Scalar, Vector
from thrustarc.dynamics._constants import MU_SUN
from thrustarc.ocp._nodes import unit
from thrustarc.units import km

if TYPE_CHECKING:
    from thrustarc.phases._draft import Draft

_USUAL = 12 * km
"""Where there is no upper limit, first guesses stay within this much of the lower one."""


@dataclass(frozen=True)
class Excess:
    """A speed from `low` to `high` times a direction. It is `priced` if the mass depends on it."""

    low: float
    high: float
    priced: bool = False
    name: str = "vinf"

    @property
    def _is_ball(self) -> bool:
        """Any vector up to a length will do, which is convex and has no singular point."""
        return self.low == 0 and not self.priced

    @property
    def _radius(self) -> float:
        return self.high if 0 < self.high < math.inf else _USUAL

    def declare(self, draft: Draft) -> tuple[Vector, Scalar]:
        """The velocity and the speed, as unknowns of the draft's problem."""
        problem, name = draft.problem, draft.named(self.name)
        heading = draft.named("direction")
        if self.high == 0 and not (draft.elastic and draft.beside_ballistic_leg):
            return ca.SX(3, 1), 0.0
        # The length of a vector in a ball has a corner at zero.
        if not self._is_ball or (self.high and draft.values_speed):
            speed = draft.limit(name, self.low, self.high, "m/s", km, priced=self.priced)
            return speed * problem.direction(heading, 3), speed
        vector = problem.parameter(heading, 3, scale=1)
        if self.high == math.inf:
            velocity = vector * self._radius
        else:
            velocity = vector * draft.limit(name, self.high, self.high, "m/s", km, floor=self.high)
            problem.constrain(name + " limit", ca.sumsqr(vector), (-math.inf, 1), scale=2)
        return velocity, ca.sqrt(ca.sumsqr(velocity) + 1e-12)

    def draw(self, genes: Iterator[Array], state: Array) -> Array:
        """Velocities for a first guess, at each row of a body's `state`."""
        if self.high == 0:
            return np.zeros((len(state), 3))
        spread = min(self.high - self.low, _USUAL)
        speed = self.low + (spread * next(genes)[:, None] if spread else 0.0)
        drawn = speed * any_direction(genes, state)
        if self.priced or self.high <= self.low + _USUAL:
            return np.asarray(drawn)
        # A comet is met on an ordinary orbit, far from its own velocity.
        radius = np.linalg.norm(state[:, :3], axis=1, keepdims=True)
        offset = np.sqrt(MU_SUN / radius) * unit(np.cross([0, 0, 1], state[:, :3])) - state[:, 3:]
        drawn += offset * (np.linalg.norm(offset, axis=1, keepdims=True) > 1.5 * _USUAL)
        speed = np.linalg.norm(drawn, axis=1, keepdims=True)
        return np.asarray(unit(drawn) * np.clip(speed, self.low, self.high))

    def miss(self, velocity: Array) -> Array:
        """By how much each row's speed is out of range."""
        speed = np.linalg.norm(velocity, axis=-1)
        return np.asarray(np.abs(speed - np.clip(speed, self.low, self.high)))

    def guess(self, velocity: Array) -> dict[str, Any]:
        """The unknowns that give this velocity."""
        speed = float(np.linalg.norm(velocity))
        if self._is_ball:
            radius = self._radius if self.high == math.inf else max(self.high, speed, 1.0)
            return {"direction": velocity / radius, self.name: radius}
        return {"direction": unit(velocity + 1e-9), self.name: speed}

    def faults(self, velocity: Array | None, slack: float) -> Iterator[str]:
        """The fault, if the speed is out of range."""
        if velocity is not None and not self.miss(velocity) <= slack:
            yield f"{self.name} is out of its range by {self.miss(velocity):.3g} m/s"


def any_direction(genes: Iterator[Array], state: Array) -> Array:
    """Unit vectors from two genes. The turn starts and ends across the motion, with an overlap."""
    forward, normal = unit(state[:, 3:]), unit(np.cross(state[:, :3], state[:, 3:]))
    azimuth, elevation = np.pi * (2.5 * next(genes) - 0.75), np.pi * (next(genes) - 0.5)
    level = np.cos(azimuth)[:, None] * forward + np.sin(azimuth)[:, None] * np.cross(
        normal, forward
    )
    return np.asarray(np.cos(elevation)[:, None] * level + np.sin(elevation)[:, None] * normal)
