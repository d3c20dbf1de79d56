"""What a body needs of its ephemeris, and the simplest ones: the origin and a fixed conic."""

import math
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from thrustarc._shared.symbolic import Array
from thrustarc.dynamics import propagate


class Ephemeris(Protocol):
    """A source of heliocentric ecliptic states. Times are TDB seconds since J2000.

    It is immutable and compares by value, so that what is fitted to it can be cached.
    """

    @property
    def span(self) -> tuple[float, float]:
        """The first and last time covered."""

    def states(self, seconds: Array) -> Array:
        """A six-vector for each of a flat array of times within the span."""

    def roughness(self, start: float, end: float) -> tuple[float, float]:
        """How far (m, m/s) it may stray from a smooth path. A closer fit would follow noise."""

    def to_data(self, start: float, end: float) -> dict[str, Any]:
        """JSON data that give the states from `start` to `end` with no user's file at hand."""


@dataclass(frozen=True)
class Origin:
    """The Sun's own ephemeris."""

    @property
    def span(self) -> tuple[float, float]:
        return -math.inf, math.inf

    def states(self, seconds: Array) -> Array:
        return np.zeros((len(seconds), 6))

    def roughness(self, start: float, end: float) -> tuple[float, float]:
        return 0.0, 0.0

    def to_data(self, start: float, end: float) -> dict[str, Any]:
        return {"kind": "Sun"}


@dataclass(frozen=True)
class Conic:
    """Two-body motion about the Sun, through `state` at `epoch`."""

    epoch: float
    state: tuple[float, ...]

    @property
    def span(self) -> tuple[float, float]:
        return -math.inf, math.inf

    def states(self, seconds: Array) -> Array:
        return propagate(self.state, seconds - self.epoch)

    def roughness(self, start: float, end: float) -> tuple[float, float]:
        return 0.0, 0.0

    def to_data(self, start: float, end: float) -> dict[str, Any]:
        return {"kind": "conic", "epoch": self.epoch, "state": list(self.state)}
