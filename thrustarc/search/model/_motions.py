"""Where a mission's bodies are, quickly and for many dates at once."""

import math

import numpy as np

from thrustarc._shared.symbolic import Array
from thrustarc.dynamics import POSITION, VELOCITY, coast_time, propagate, to_cartesian
from thrustarc.ephemeris import (
    Body,
    CircularPlanet,
    Elements,
    Orbit,
    OrbitRanges,
    State,
    circular_state,
)
from thrustarc.phases import Specification

_PROBES = 60
"""The dates at which a body is looked at, to see how fast it goes round."""
_STEPS_PER_RADIAN = 25
"""With these, cubic interpolation is off by about a kilometre at 1 au."""
_MOST_STEPS = 50_000


class Motion:
    """A place's six-vector at any time on its own clock.

    A body's clock is the date. A circular planet's is the time since it had a longitude of zero.
    An `Orbit` is taken with the elements nearest to those at the leg's other end, and its clock is
    the time since the anomaly that is nearest.
    `pace` is the least time (s) in which the place goes round by a radian.
    """

    def __init__(self, mission: Specification, index: int) -> None:
        place, centre = mission.encounters[index].body, mission.centre
        window, self._mu = mission.timeline.windows[index], centre.mu
        self.place, self._first = place, window[0]
        if isinstance(place, Orbit):
            self._elements = elements_near(mission, index)
        if isinstance(place, Body):
            dates = np.linspace(*window, _PROBES if window[1] > window[0] else 1)
            probes = centre.states_of(place, dates)
        elif isinstance(place, Orbit):
            rows = np.array([self._elements._replace(anomaly=a).equinoctial for a in (0, 1.5)])
            probes = to_cartesian.about(centre.mu).rows(rows)
        else:
            probes = self(np.zeros(1))
        distances = np.linalg.norm(probes[:, POSITION], axis=1)
        speeds = np.maximum(
            np.linalg.norm(probes[:, VELOCITY], axis=1), np.sqrt(centre.mu / distances)
        )
        self.pace, self.distance = float((distances / speeds).min()), float(distances.mean())
        if isinstance(place, Body):
            count = math.ceil(_STEPS_PER_RADIAN * (window[1] - window[0]) / self.pace)
            dates = np.linspace(*window, min(count, _MOST_STEPS) + 1)
            self._step = dates[1] - dates[0] if count else 1.0
            states = centre.states_of(place, dates) if count else probes[[0, 0]]
            self._cubics = _hermite(states, self._step, centre.mu)

    @property
    def moves(self) -> bool:
        """Whether the place changes with its clock, as a bare `State` does not."""
        return not isinstance(self.place, State)

    @property
    def clock_range(self) -> tuple[float, float]:
        """The times on an `Orbit`'s clock that its anomaly allows."""
        assert isinstance(self.place, Orbit)
        if math.isinf((angles := OrbitRanges(self.place).range_of("anomaly"))[0]):
            return angles
        start, sweeps = self._elements.equinoctial, np.subtract(angles, self._elements.anomaly)
        times = coast_time.about(self._mu).rows(np.array([start, start]), sweeps[:, None]).ravel()
        low, high = np.where(np.isnan(times), [-math.inf, math.inf], times)
        return float(low), float(high)

    @property
    def period(self) -> float:
        """The time on its clock after which a circular planet or an `Orbit` repeats itself."""
        size = self._elements.size("a") if isinstance(self.place, Orbit) else math.inf
        return math.tau * (math.sqrt(size**3 / self._mu) if size < math.inf else self.pace)

    def __call__(self, clock: Array) -> Array:
        if isinstance(self.place, CircularPlanet):
            return np.stack(circular_state(self.place, 0.0, clock), axis=-1)
        if isinstance(self.place, Orbit):
            start = to_cartesian.about(self._mu).rows(self._elements.equinoctial)
            return propagate(start, np.nan_to_num(clock), self._mu)
        if isinstance(self.place, State):
            return np.tile(self.place.vector, (*clock.shape, 1))
        steps = np.clip(np.nan_to_num((clock - self._first) / self._step), 0, len(self._cubics))
        index = np.minimum(steps.astype(np.intp), len(self._cubics) - 1)
        part, cubics = (steps - index)[..., None], self._cubics[index]
        a, b, c, d = np.moveaxis(cubics, -2, 0)
        return np.asarray(a + part * (b + part * (c + part * d)))


def elements_near(mission: Specification, index: int) -> Elements:
    """The elements of a place. An `Orbit`'s are those nearest to its leg's other end."""
    leg = next(each for each in mission.legs if index in (each.first, each.last))
    centre, elements = mission.centre, Elements(mission.centre.length, 0, 0, 0, 0, 0)
    # If both ends are orbits, each takes from the other what it leaves open.
    for each in [index, leg.first + leg.last - index] * 2 + [index]:
        place = mission.encounters[each].body
        if isinstance(place, Orbit):
            elements = OrbitRanges(place).nearest(elements)
        elif isinstance(place, Body):
            date = np.mean(mission.timeline.windows[each])
            elements = Elements.of_state(centre.states_of(place, date), centre.mu)
        elif isinstance(place, State):
            elements = Elements.of_state(place.vector, centre.mu)
        else:
            elements = Elements(place.distance, 0, 0, 0, 0, place.longitude or 0.0)
    return elements


def _hermite(states: Array, step: float, mu: float) -> Array:
    """The cubics between neighbouring states, lowest power first. Gravity gives the slopes."""
    position = states[:, POSITION]
    pull = -mu * position / np.linalg.norm(position, axis=1, keepdims=True) ** 3
    slopes, rise = step * np.hstack([states[:, VELOCITY], pull]), np.diff(states, axis=0)
    before, after = slopes[:-1], slopes[1:]
    return np.stack(
        [states[:-1], before, 3 * rise - 2 * before - after, before + after - 2 * rise], 1
    )
