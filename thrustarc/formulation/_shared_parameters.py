"""What all flights in one problem share: dates, the engines' numbers, and where bodies are."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

import casadi as ca
import numpy as np

from thrustarc._shared.spans import ends
from thrustarc._shared.symbolic import Array, Scalar, Vector
from thrustarc.ephemeris import Body, Centre, CircularPlanet, State, circular_state
from thrustarc.errors import InputError
from thrustarc.formulation._parameters import LAUNCH_DATE, Allowed, Key, Parameters
from thrustarc.ocp import Problem
from thrustarc.phases import Specification, Window
from thrustarc.spacecraft import settings_of, size_name

_MOMENT = 1.2e-4
"""A body's rate of change is taken over this much scaled time on each side of a date.

That is ten minutes about the Sun: short beside any orbit, yet long enough to lose few digits.
"""
_SMALLEST_ENGINE = 1e-4
"""An engine of free size keeps this fraction of its largest, since zero thrust has no direction."""
_SMALLEST_FEASIBLE = 0.8
"""A feasibility problem stops shrinking an engine at this fraction, which shows that it will do."""


@dataclass(frozen=True, eq=False)
class SharedParameters:
    """Numbers, or expressions of a problem's parameters.

    `launch` is in TDB seconds since J2000. `times` has each phase's start and then the end, from
    launch. `engines` has each engine's settings by the first phase that uses it, and `longitudes`
    that of each circular planet at launch, by name.
    """

    launch: Scalar
    times: Sequence[Scalar]
    engines: Mapping[int, Mapping[str, Scalar]]
    longitudes: Mapping[str, Scalar]

    def states(self, centre: Centre, place: Body | State | CircularPlanet, times: Any) -> Array:
        """A place's six-vector at each time since launch. The parameters must be numbers."""
        times = np.asarray(times, float)
        if isinstance(place, Body):
            return centre.states_of(place, self.launch + times)
        if isinstance(place, State):
            return np.broadcast_to(place.vector, (*times.shape, 6))
        return np.stack(circular_state(place, self.longitudes[place.name], times), axis=-1)

    def locate(
        self,
        problem: Problem,
        centre: Centre,
        place: Body | State | CircularPlanet,
        index: int,
        window: Window,
    ) -> Vector:
        """A place's six-vector at the start of a phase, whose date lies within `window`."""
        if isinstance(place, State):
            return problem.constant(place.vector)
        if isinstance(place, CircularPlanet):
            return ca.vertcat(
                *circular_state(place, self.longitudes[place.name], self.times[index])
            )
        date, (first, last) = self.launch + self.times[index], window
        if last > first:
            return centre.state_of(place, date, window)
        # The sensitivity to a fixed date needs the body's rate of change, so the state is linear.
        moment = _MOMENT * centre.time
        low, high = max(first - moment, place.span[0]), min(first + moment, place.span[1])
        state, before, after = centre.states_of(place, [first, low, high])
        known = problem.constant([*state, *(after - before) / (high - low), first])
        state, rate, fixed = ca.vertsplit(known, [0, 6, 12, 13])
        return state + rate * (date - fixed)


def free_parameters(parameters: Parameters, oversize: float | None = None) -> SharedParameters:
    """Declare the dates, the engines' settings and the planets' longitudes within their ranges.

    With `oversize`, the engines may be of any size, and are guessed that many times too large.
    """
    problem, mission = parameters.problem, parameters.mission
    earliest = mission.timeline.windows[0][0]
    (first, last), lengths, dates = mission.timeline.unknowns(mission.phases)

    def time(key: Key, bounds: Window) -> Scalar:
        return problem.parameter(parameters.label(key), bounds=bounds, scale=mission.centre.time)

    delay = time(Key(None, LAUNCH_DATE), (first - earliest, last - earliest))
    durations = [
        time(Key(i, "duration"), each) if max(each) else 0.0 for i, each in enumerate(lengths)
    ]
    times = [0.0, *accumulate(durations)]
    for index, (first, last) in dates.items():
        name, bounds = parameters.label(Key(index, "date")), (first - earliest, last - earliest)
        problem.constrain(name, delay + times[index], bounds, scale=mission.centre.time)
    engines = {index: _free_settings(parameters, index, oversize) for index in mission.engines}
    longitudes = {
        name: problem.parameter(f"{name}: longitude", bounds=fixed, scale=1)
        for name, fixed in fixed_longitudes(mission).items()
    }
    return SharedParameters(problem.constant(earliest) + delay, times, engines, longitudes)


def _free_settings(parameters: Parameters, index: int, oversize: float | None) -> dict[str, Scalar]:
    """An engine's settings. Its size is a parameter even if fixed, so that it has a sensitivity."""
    problem, engine, values = parameters.problem, parameters.mission.engines[index], {}
    for name, (value, _) in settings_of(engine).items():
        (low, high), is_size = ends(value), name == size_name(engine)
        full = parameters.label(Key(index, name))
        if is_size and oversize is not None:
            parameters.allowed[full] = Allowed(0.0, high, high)
            bounds, size = (_SMALLEST_FEASIBLE * high, math.inf), oversize * high
            values[name] = problem.parameter(full, bounds=bounds, guess=size, scale=size)
        elif is_size or name == "power" or low < high:
            bounds = (max(low, _SMALLEST_ENGINE * high), high)
            values[name] = problem.parameter(full, bounds=bounds, scale=high)
        else:
            values[name] = problem.constant(value)
    return values


def fixed_longitudes(mission: Specification) -> dict[str, float | None]:
    """Each circular planet's longitude at launch, or None if it is free."""
    places = [encounter.body for encounter in mission.encounters.values()]
    planets = [place for place in places if isinstance(place, CircularPlanet)]
    longitudes = {planet.name: planet.longitude for planet in planets}
    if len(longitudes) < len(set(planets)):
        raise InputError("two different circular planets have the same name. Rename one.")
    # With nothing to tell one direction from another, one planet must set the origin.
    if len(planets) == len(places) and all(each is None for each in longitudes.values()):
        longitudes[planets[0].name] = 0.0
    return longitudes
