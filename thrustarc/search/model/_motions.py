"""Where a mission's bodies are, quickly and for many dates at once."""

import math

import numpy as np

from thrustarc._shared.symbolic import Array
from thrustarc.dynamics import MU_SUN, POSITION, VELOCITY
from thrustarc.ephemeris import Body, CircularPlanet, Place, circular_state
from thrustarc.phases import Window

_PROBES = 60
"""The dates at which a body is looked at, to see how fast it goes round."""
_STEPS_PER_RADIAN = 25
"""With these, cubic interpolation is off by about a kilometre at 1 au."""
_MOST_STEPS = 50_000


class Motion:
    """A place's six-vector at any time on its own clock.

    A body's clock is the date. A circular planet's is the time since it had a longitude of zero.
    `pace` is the least time (s) in which the place goes round by a radian.
    """

    def __init__(self, place: Place, window: Window) -> None:
        self.place, self._first = place, window[0]
        if isinstance(place, Body):
            probes = place.states(np.linspace(*window, _PROBES if window[1] > window[0] else 1))
        else:
            probes = self(np.zeros(1))
        distances = np.linalg.norm(probes[:, POSITION], axis=1)
        speeds = np.maximum(np.linalg.norm(probes[:, VELOCITY], axis=1), circular_speed(distances))
        self.pace, self.distance = float((distances / speeds).min()), float(distances.mean())
        if isinstance(place, Body):
            count = math.ceil(_STEPS_PER_RADIAN * (window[1] - window[0]) / self.pace)
            dates = np.linspace(*window, min(count, _MOST_STEPS) + 1)
            self._step = dates[1] - dates[0] if count else 1.0
            self._cubics = _hermite(place.states(dates) if count else probes[[0, 0]], self._step)

    @property
    def moves(self) -> bool:
        """Whether the place changes with its clock, as a bare `State` does not."""
        return isinstance(self.place, Body | CircularPlanet)

    def __call__(self, clock: Array) -> Array:
        if isinstance(self.place, CircularPlanet):
            return np.stack(circular_state(self.place, 0.0, clock), axis=-1)
        if not isinstance(self.place, Body):
            return np.tile(self.place.vector, (*clock.shape, 1))
        steps = np.clip(np.nan_to_num((clock - self._first) / self._step), 0, len(self._cubics))
        index = np.minimum(steps.astype(np.intp), len(self._cubics) - 1)
        part, cubics = (steps - index)[..., None], self._cubics[index]
        a, b, c, d = np.moveaxis(cubics, -2, 0)
        return np.asarray(a + part * (b + part * (c + part * d)))


def circular_speed(distance: Array | float) -> Array:
    """The speed (m/s) of a circular orbit about the Sun."""
    return np.asarray(np.sqrt(MU_SUN / distance))


def _hermite(states: Array, step: float) -> Array:
    """The cubics between neighbouring states, lowest power first. The Sun's pull gives slopes."""
    position = states[:, POSITION]
    pull = -MU_SUN * position / np.linalg.norm(position, axis=1, keepdims=True) ** 3
    slopes, rise = step * np.hstack([states[:, VELOCITY], pull]), np.diff(states, axis=0)
    before, after = slopes[:-1], slopes[1:]
    return np.stack(
        [states[:-1], before, 3 * rise - 2 * before - after, before + after - 2 * rise], 1
    )
