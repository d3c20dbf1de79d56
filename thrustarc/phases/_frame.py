"""What all flights in one problem share: dates, the engines' numbers, and where bodies are."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import casadi as ca
import numpy as np

from thrustarc._shared.symbolic import Array, Scalar, Vector
from thrustarc.dynamics._bodies import Body
from thrustarc.dynamics._circular import CircularPlanet
from thrustarc.dynamics._constants import MU_SUN
from thrustarc.dynamics._state import State
from thrustarc.dynamics._track import track
from thrustarc.ocp import Problem
from thrustarc.phases._phase import Place
from thrustarc.phases._timeline import Window


@dataclass(frozen=True, eq=False)
class Frame:
    """Numbers, or expressions of a problem's parameters.

    `launch` is in TDB seconds since J2000. `times` has each phase's start and then the end, from
    launch. `engines` has each engine's settings by the first phase that uses it, and `longitudes`
    that of each circular planet at launch, by name.
    """

    launch: Scalar
    times: Sequence[Scalar]
    engines: Mapping[int, Mapping[str, Scalar]]
    longitudes: Mapping[str, Scalar]

    def states(self, place: Place, times: Any) -> Array:
        """A place's six-vector at each time since launch. The frame must hold numbers."""
        times = np.asarray(times, float)
        if isinstance(place, Body):
            return place.states(self.launch + times)
        if isinstance(place, State):
            return np.broadcast_to(place.vector, (*times.shape, 6))
        rate = np.sqrt(MU_SUN / place.distance**3)
        angle = self.longitudes[place.name] + rate * times
        cos, sin, zero = np.cos(angle), np.sin(angle), np.zeros_like(angle)
        columns = [cos, sin, zero, -rate * sin, rate * cos, zero]
        return np.asarray(place.distance * np.stack(columns, axis=-1))

    def locate(self, problem: Problem, place: Place, index: int, window: Window) -> Vector:
        """A place's six-vector at the start of a phase, whose date lies within `window`."""
        if isinstance(place, State):
            return problem.constant(place.vector)
        if isinstance(place, CircularPlanet):
            return place._state(self.longitudes[place.name], self.times[index])
        date, (first, last) = self.launch + self.times[index], window
        if last > first:
            return track(place, first, last)(date)
        # A fixed date still has a price, which takes the body's rate of change to find.
        low, high = max(first - 600, place.span[0]), min(first + 600, place.span[1])
        state, before, after = place.states([first, low, high])
        known = problem.constant([*state, *(after - before) / (high - low), first])
        state, rate, fixed = ca.vertsplit(known, [0, 6, 12, 13])
        return state + rate * (date - fixed)
