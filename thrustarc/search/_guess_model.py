"""Rough versions of a whole mission, each decoded from decisions between 0 and 1."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from thrustarc._shared.symbolic import Array, unit
from thrustarc.dynamics import LONGITUDE, POSITION, VELOCITY, time_per_radian
from thrustarc.ephemeris import Body
from thrustarc.formulation import LAUNCH_DATE, SharedParameters, fixed_longitudes
from thrustarc.phases import Manoeuvre, Specification, label
from thrustarc.search._least_energy import line
from thrustarc.search._leg_model import Course, LegModel
from thrustarc.search._mass_model import MassModel
from thrustarc.search._passages import Passage, passage, unknowns_of
from thrustarc.spacecraft import settings_of
from thrustarc.units import day, km

_COMFORTABLE = 0.7
"""Above this root-mean-square throttle a flight starts to pay for the limit on its thrust."""


@dataclass(frozen=True, eq=False)
class InitialGuess:
    """A first guess: parameters by name, and for each leg rows of elements, mass and time."""

    parameters: dict[str, Any]
    legs: list[Array]
    score: float = 0.0
    """Lower is better: about the logarithm of the mass ratio, with penalties."""
    rms_throttle: float = 0.0
    """The largest root-mean-square throttle of any leg."""
    burn: float = 0.0
    """The part of the score that low thrust burns."""


class Population(NamedTuple):
    """The scores of many candidates, and the means to tell them apart and to draw one."""

    scores: Array
    features: Array
    """Candidates that differ by less than 1 in every column lead to the same optimum."""
    guess: Callable[[int], InitialGuess]
    residuals: Callable[[], Array]
    """Residuals, smooth in the decisions, whose squares are small for a flight that can be
    flown.
    """


class GuessModel:
    """Decodes decisions for one mission."""

    def __init__(self, mission: Specification) -> None:
        self._mission = mission
        self.legs = [LegModel(mission, leg) for leg in mission.legs]
        self._masses = MassModel(mission)
        self._fixed: dict[int, Array] = {}

    def count_decisions(self) -> int:
        """How many decisions a candidate has."""
        middle = iter([np.full(1, 0.5)] * 10_000)
        self._decode(middle, 1)
        return 10_000 - len(list(middle))

    def population(self, decisions: Array, passes: int = 1) -> Population:
        """The candidates of these rows of decisions. More `passes` give truer scores and paths."""
        return self._decode(iter(decisions.T), len(decisions), passes)

    @np.errstate(all="ignore")
    def _decode(self, decisions: Iterator[Array], size: int, passes: int = 1) -> Population:
        mission = self._mission
        shared = self._frame(decisions, size)
        times, encounters = shared.times, mission.encounters
        states = {index: self._states(shared, index) for index in encounters}
        incoming, outgoing, turns = {}, {}, {}
        for model in self.legs:
            first, last, _, ballistic = model.leg
            if ballistic:
                arc = model.ballistic(
                    decisions, states[first], states[last], times[last] - times[first]
                )
                outgoing[first], incoming[last], turns[first] = arc
        passages = {
            i: passage(each, decisions, states[i], incoming.get(i), outgoing.get(i))
            for i, each in encounters.items()
        }

        sizes, starts = self._masses.sizes(decisions, size), {s.leg.first: s for s in self.legs}
        load, courses, masses = self._masses.at_launch(sizes, size), [], []
        for index in range(len(mission.phases)):
            excess = passages[index].outgoing if index in passages else 0.0
            load = self._masses.after_phase(index, load, excess)
            if index in starts:
                last = starts[index].leg.last
                between = (
                    _with_excess(states[index], passages[index].outgoing),
                    _with_excess(states[last], passages[last].incoming),
                )
                strengths = {i: size / load[:, 0] for i, size in sizes.items()}
                courses.append(
                    starts[index].course(
                        decisions, between, times, strengths, turns.get(index), passes
                    )
                )
                masses.append(load[:, 0])
                load = self._masses.after_burn(load, courses[-1].burn)

        throttles = np.array([course.load for course in courses])
        # Of flights that cost the same, as ballistic ones may, the gentlest is wanted.
        speeds = sum(np.linalg.norm(each.incoming, axis=1) for each in passages.values())
        scores = self._masses.cost(load) + 1e-5 * speeds / km
        if mission.objective == "time":
            scores = 0.1 * scores + times[-1] / sum(d[1] for d in mission.timeline.durations)
        scores += 4 * np.log(np.maximum(throttles / _COMFORTABLE, 1)).sum(0) ** 2
        scores += sum(course.doubt for course in courses)
        scores += sum(each.miss for each in passages.values()) / (2 * km)

        def guess(k: int) -> InitialGuess:
            legs = [
                _rows(course, k, mass[k], times[s.leg.first][k], times[s.leg.last][k])
                for s, course, mass in zip(self.legs, courses, masses, strict=True)
            ]
            parameters = self._parameters(shared, states, passages, sizes, k)
            burn = sum(course.burn[k] for course in courses)
            return InitialGuess(parameters, legs, scores[k], throttles[:, k].max(), burn)

        features = [(course.last - course.first)[:, LONGITUDE] / 2.5 for course in courses]
        spacing = np.maximum(90 * day, times[-1] / 10)
        features += [
            (shared.launch - mission.timeline.windows[0][0] + times[i]) / spacing
            for i in encounters
        ]
        features += [
            unit(passages[i].incoming + passages[i].outgoing) / 0.8 for i in mission.flybys
        ]

        def residuals() -> Array:
            misses = (each.miss / (0.3 * km) for each in passages.values())
            return np.column_stack([*(course.residuals for course in courses), *misses])

        scores = np.nan_to_num(scores, nan=np.inf, posinf=np.inf)
        return Population(scores, np.column_stack(features), guess, residuals)

    def _states(self, shared: SharedParameters, index: int) -> Array:
        """Where an encounter's body is for each candidate. On a fixed date it is looked up once."""
        body, times = self._mission.encounters[index].body, shared.times[index]
        first, last = self._mission.timeline.windows[index]
        if last > first or not isinstance(body, Body):
            return shared.states(body, times)
        if index not in self._fixed:
            self._fixed[index] = body.states(np.array([first]))
        return np.repeat(self._fixed[index], len(times), 0)

    def _frame(self, decisions: Iterator[Array], size: int) -> SharedParameters:
        def between(low: Array, high: Array, free: bool) -> Array:
            return low + (high - low) * next(decisions) if free else low

        timeline = self._mission.timeline
        first, last = timeline.windows[0]
        dates = [between(np.full(size, first), np.full(size, last), last > first)]
        for (shortest, longest), (first, last) in zip(
            timeline.durations, timeline.windows[1:], strict=True
        ):
            low, high = np.clip([dates[-1] + shortest, dates[-1] + longest], first, last)
            dates.append(between(low, high, longest > shortest and last > first))
        longitudes = {
            name: math.tau * next(decisions) if fixed is None else np.full(size, fixed)
            for name, fixed in fixed_longitudes(self._mission).items()
        }
        return SharedParameters(dates[0], [date - dates[0] for date in dates], {}, longitudes)

    def _parameters(
        self,
        shared: SharedParameters,
        states: dict[int, Array],
        passages: dict[int, Passage],
        sizes: dict[int, Array],
        k: int,
    ) -> dict[str, Any]:
        mission, phases = self._mission, self._mission.phases
        values = {
            LAUNCH_DATE: shared.launch[k] - mission.timeline.windows[0][0],
            "mass": mission.largest_mass,
        }
        values |= {f"{name}: longitude": each[k] for name, each in shared.longitudes.items()}
        for index, phase in enumerate(phases):
            own = {"duration": shared.times[index + 1][k] - shared.times[index][k]}
            if index in passages:
                incoming, outgoing, _ = passages[index]
                own |= unknowns_of(
                    mission.encounters[index], states[index][k], incoming[k], outgoing[k]
                )
            elif index in sizes:
                name, (allowed, _) = next(iter(settings_of(mission.engines[index]).items()))
                own[name] = sizes[index][k] * allowed[1] if isinstance(allowed, tuple) else None
            elif isinstance(phase, Manoeuvre):
                own |= {"delta_v": 100.0, "direction": np.zeros(3)}
            values |= {
                f"{label(phases, index)}: {name}": each
                for name, each in own.items()
                if each is not None
            }
        return values


def _with_excess(state: Array, excess: Array) -> Array:
    return np.hstack([state[:, POSITION], state[:, VELOCITY] + excess])


def _rows(course: Course, k: int, mass: float, start: float, end: float) -> Array:
    """Elements, mass and time along a course, with the time stretched to fit."""
    first, last = course.first[k : k + 1], course.last[k : k + 1]
    if course.estimate is None:
        elements = line(first, last, np.linspace(0, 1, 33 + int(8 * (last - first)[0, LONGITUDE])))[
            0
        ]
    else:
        elements = course.estimate.path[k]
    pace = time_per_radian.rows(elements)[:, 0]
    elapsed = np.r_[0.0, np.cumsum(pace[1:] + pace[:-1])]
    elapsed /= elapsed[-1]
    masses = mass * np.exp(-min(course.burn[k], 3.0) * elapsed)
    return np.column_stack([elements, masses, start + (end - start) * elapsed])
