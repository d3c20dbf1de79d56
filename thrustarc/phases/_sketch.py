"""Rough versions of a whole mission, each decoded from genes between 0 and 1."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from thrustarc._shared.symbolic import Array
from thrustarc.dynamics._bodies import Body
from thrustarc.dynamics._motion import time_per_radian
from thrustarc.ocp._nodes import unit
from thrustarc.phases._encounter import Passage
from thrustarc.phases._flyby import Flyby
from thrustarc.phases._formulation import LAUNCH, fixed_longitudes
from thrustarc.phases._frame import Frame
from thrustarc.phases._impulses import Manoeuvre
from thrustarc.phases._itinerary import Itinerary
from thrustarc.phases._leg_sketch import Course, LegSketcher
from thrustarc.phases._mass_sketch import MassSketcher
from thrustarc.phases._order import label
from thrustarc.phases._surrogate import line
from thrustarc.units import day, km

_COMFORTABLE = 0.7
"""Above this root-mean-square throttle a flight starts to pay for the limit on its thrust."""


@dataclass(frozen=True, eq=False)
class Sketch:
    """A first guess: parameters by name, and for each leg rows of elements, mass and time."""

    parameters: dict[str, Any]
    legs: list[Array]
    score: float = 0.0
    """Lower is better: about the logarithm of the mass ratio, with penalties."""
    load: float = 0.0
    """The largest root-mean-square throttle of any leg."""
    burn: float = 0.0
    """The part of the score that low thrust burns."""


class Brood(NamedTuple):
    """The scores of many candidates, and the means to tell them apart and to draw one."""

    scores: Array
    features: Array
    """Candidates that differ by less than 1 in every column lead to the same optimum."""
    sketch: Callable[[int], Sketch]
    strains: Callable[[], Array]
    """Residuals, smooth in the genes, whose squares are small for a flight that can be flown."""


class Sketcher:
    """Decodes genes for one mission."""

    def __init__(self, mission: Itinerary) -> None:
        self._mission = mission
        self._legs = [LegSketcher(mission, leg) for leg in mission._legs]
        self._masses = MassSketcher(mission)
        self._fixed: dict[int, Array] = {}

    def count_genes(self) -> int:
        """How many genes a candidate has."""
        middle = iter([np.full(1, 0.5)] * 10_000)
        self._decode(middle, 1)
        return 10_000 - len(list(middle))

    def brood(self, genes: Array, passes: int = 1) -> Brood:
        """The candidates of these rows of genes. More `passes` give truer scores and paths."""
        return self._decode(iter(genes.T), len(genes), passes)

    @np.errstate(all="ignore")
    def _decode(self, genes: Iterator[Array], size: int, passes: int = 1) -> Brood:
        mission = self._mission
        frame = self._frame(genes, size)
        times, encounters = frame.times, mission._encounters
        states = {index: self._states(frame, index) for index in encounters}
        incoming, outgoing, turns = {}, {}, {}
        for sketcher in self._legs:
            first, last, _, ballistic = sketcher.leg
            if ballistic:
                arc = sketcher.ballistic(
                    genes, states[first], states[last], times[last] - times[first]
                )
                outgoing[first], incoming[last], turns[first] = arc
        passages = {
            i: each._sketch(genes, states[i], incoming.get(i), outgoing.get(i))
            for i, each in encounters.items()
        }

        sizes, starts = self._masses.sizes(genes, size), {s.leg.first: s for s in self._legs}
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
                    starts[index].course(genes, between, times, strengths, turns.get(index), passes)
                )
                masses.append(load[:, 0])
                load = self._masses.after_burn(load, courses[-1].burn)

        loads = np.array([course.load for course in courses])
        # Of flights that cost the same, as ballistic ones may, the gentlest is wanted.
        speeds = sum(np.linalg.norm(passage.incoming, axis=1) for passage in passages.values())
        scores = self._masses.cost(load) + 1e-5 * speeds / km
        if mission.objective == "time":
            scores = 0.1 * scores + times[-1] / sum(d[1] for d in mission._timeline.durations)
        scores += 4 * np.log(np.maximum(loads / _COMFORTABLE, 1)).sum(0) ** 2
        scores += sum(course.doubt for course in courses)
        scores += sum(passage.miss for passage in passages.values()) / (2 * km)

        def sketch(k: int) -> Sketch:
            legs = [
                _rows(course, k, mass[k], times[s.leg.first][k], times[s.leg.last][k])
                for s, course, mass in zip(self._legs, courses, masses, strict=True)
            ]
            parameters = self._parameters(frame, passages, sizes, k)
            burn = sum(course.burn[k] for course in courses)
            return Sketch(parameters, legs, scores[k], loads[:, k].max(), burn)

        features = [(course.last - course.first)[:, 5] / 2.5 for course in courses]
        spacing = np.maximum(90 * day, times[-1] / 10)
        features += [
            (frame.launch - mission._timeline.windows[0][0] + times[i]) / spacing
            for i in encounters
        ]
        flybys = (passages[i] for i, each in encounters.items() if isinstance(each, Flyby))
        features += [unit(passage.incoming + passage.outgoing) / 0.8 for passage in flybys]

        def strains() -> Array:
            misses = (passage.miss / (0.3 * km) for passage in passages.values())
            return np.column_stack([*(course.strains for course in courses), *misses])

        scores = np.nan_to_num(scores, nan=np.inf, posinf=np.inf)
        return Brood(scores, np.column_stack(features), sketch, strains)

    def _states(self, frame: Frame, index: int) -> Array:
        """Where an encounter's body is for each candidate. On a fixed date it is looked up once."""
        body, times = self._mission._encounters[index].body, frame.times[index]
        first, last = self._mission._timeline.windows[index]
        if last > first or not isinstance(body, Body):
            return frame.states(body, times)
        if index not in self._fixed:
            self._fixed[index] = body.states(np.array([first]))
        return np.repeat(self._fixed[index], len(times), 0)

    def _frame(self, genes: Iterator[Array], size: int) -> Frame:
        def between(low: Array, high: Array, free: bool) -> Array:
            return low + (high - low) * next(genes) if free else low

        timeline = self._mission._timeline
        first, last = timeline.windows[0]
        dates = [between(np.full(size, first), np.full(size, last), last > first)]
        for (shortest, longest), (first, last) in zip(
            timeline.durations, timeline.windows[1:], strict=True
        ):
            low, high = np.clip([dates[-1] + shortest, dates[-1] + longest], first, last)
            dates.append(between(low, high, longest > shortest and last > first))
        longitudes = {
            name: math.tau * next(genes) if fixed is None else np.full(size, fixed)
            for name, fixed in fixed_longitudes(self._mission).items()
        }
        return Frame(dates[0], [date - dates[0] for date in dates], {}, longitudes)

    def _parameters(
        self, frame: Frame, passages: dict[int, Passage], sizes: dict[int, Array], k: int
    ) -> dict[str, Any]:
        mission, phases = self._mission, self._mission.phases
        values = {
            LAUNCH: frame.launch[k] - mission._timeline.windows[0][0],
            "mass": mission._largest_mass,
        }
        values |= {f"{name}: longitude": each[k] for name, each in frame.longitudes.items()}
        for index, phase in enumerate(phases):
            own = {"duration": frame.times[index + 1][k] - frame.times[index][k]}
            if index in passages:
                incoming, outgoing, _ = passages[index]
                own |= mission._encounters[index]._guess(incoming[k], outgoing[k])
            elif index in sizes:
                name, (allowed, _) = next(iter(mission._engines[index]._settings().items()))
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
    return np.hstack([state[:, :3], state[:, 3:] + excess])


def _rows(course: Course, k: int, mass: float, start: float, end: float) -> Array:
    """Elements, mass and time along a course, with the time stretched to fit."""
    first, last = course.first[k : k + 1], course.last[k : k + 1]
    if course.estimate is None:
        elements = line(first, last, np.linspace(0, 1, 33 + int(8 * (last - first)[0, 5])))[0]
    else:
        elements = course.estimate.path[k]
    pace = time_per_radian.rows(elements)[:, 0]
    elapsed = np.r_[0.0, np.cumsum(pace[1:] + pace[:-1])]
    elapsed /= elapsed[-1]
    masses = mass * np.exp(-min(course.burn[k], 3.0) * elapsed)
    return np.column_stack([elements, masses, start + (end - start) * elapsed])
