"""A nominal flight and its recoveries from several outages, as one problem."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from thrustarc._shared.deadline import going_on
from thrustarc._shared.labels import component_labels
from thrustarc._shared.symbolic import Array, Scalar
from thrustarc.dynamics import TIME_UNIT, VELOCITY, to_cartesian
from thrustarc.errors import OutOfTime, SolveError
from thrustarc.formulation import (
    LAUNCH_DATE,
    Formulation,
    Key,
    Parameters,
    ProblemBuilder,
    Subphase,
    free_parameters,
    nominal_flight,
)
from thrustarc.ocp import Problem, improved
from thrustarc.ocp.direct import RELAXED_COLD, Collocation, polish, relaxed_solve
from thrustarc.ocp.model import (
    Model,
    Trajectory,
    guess_through,
    parameter_values,
    refinement,
    rounded,
)
from thrustarc.phases import PlannedArc
from thrustarc.search import between, rows_of
from thrustarc.solution import Record, flight_from
from thrustarc.solver import INSTANT, Layout, rejoining_phase, schedule, slowness, write_recovery
from thrustarc.units import day

_SMOOTHINGS = (0.01, 0.04)
"""Tried in turn. With a sharper cone, branches that limit nothing keep IPOPT from converging."""
_OPTIONS = RELAXED_COLD | {
    "obj_scaling_factor": 30.0,
    # Probing, which suits a single flight, takes several times the steps on a tree.
    "mu_oracle": "quality-function",
    "bound_push": 0.3,
    "bound_frac": 0.3,
    "slack_bound_push": 0.1,
}
"""IPOPT's options for a tree. Its guess has no throttles, so it starts well inside the bounds."""
_STEADY = 3.0
"""Between forks closer than this many final coasts, the thrust is held steady."""
_PROPELLANT_WEIGHT = 0.02
"""A small weight on propellant, which gives a unique optimum to the branches that limit nothing."""
_FEWEST = 6
"""The fewest intervals in a subphase with a throttle, so that a short one can burn and coast."""
_ROUNDS = 4
"""The most solves that refine the nominal flight's mesh and arcs. Each solves the whole tree."""
_SHUT = 5e-3
"""A steady thrust level below this is zero, which an interior-point method never quite reaches."""
COAST_PER_MARGIN = 1.02
"""The final coast is at least this multiple of the margin, so every branch has time to burn."""
_MARGIN_WEIGHT = 4
"""The margin's weight in the objective, per unit of `slowness`. It outweighs the propellant."""
_SAME_TIME = 10 * INSTANT
"""Cuts closer together than this (s) are one, so that no subphase is of almost no length."""
_LEVEL_GUESS = 0.8
"""The first guess of a steady thrust level: nearly full, but clear of its bound."""
_SPEED_SCALE = 1000
"""The scale (m/s) of a stage's reserve, since its burns are of the order of a km/s."""
_LEAK = 0.1
"""A relaxed throttle below this counts as shut. It is the square root of the first smoothing."""
_DATE_REACH = 20 * day
"""How far (s) a date or a duration may move from its guess in the relaxed solve."""


@dataclass(frozen=True)
class Goal:
    """The tank (kg) or the margin (s) that is given. The other is optimised."""

    tank: float | None = None
    margin: float | None = None


class _Cut(NamedTuple):
    """A subphase of the nominal flight, with the times (s) that it has in the starting flight."""

    start: float
    end: float
    powered: bool
    forked: bool


def last_burning(record: Record, index: int, coast: float) -> float:
    """When an arc's final coast starts: the given one, or the mission's own if that is longer."""
    planned: float = getattr(record.mission.arcs[index], "final_coast", 0.0)
    return float(record.flight.shared.times[index + 1] - max(coast, planned))


class ScenarioTree:
    """The flight of `record` cut at `forks` (s), with a recovery branching off at each.

    Each powered arc ends in a `coast` (s), without which an outage at its end could not be made
    up. Left to itself between forks, the optimiser would hide a weak spot there, by burning late
    or backwards; so between close forks it chooses one level and one heading for the thrust.
    """

    def __init__(self, record: Record, forks: Sequence[float], coast: float, goal: Goal) -> None:
        mission, self._record, self._coast = record.mission, record, coast
        problem = self._problem = Problem(time_scale=TIME_UNIT)
        self._parameters, scale = Parameters(problem, mission), mission.largest_mass
        shared = free_parameters(self._parameters)
        self._levels: list[str] = []
        cuts = {index: self._cuts(index, forks) for index in mission.powered_arcs}
        planned = {i: [self._planned_arc(i, shared.times, c) for c in cuts[i]] for i in cuts}
        nominal = self._nominal = nominal_flight(self._parameters, shared, planned)
        longest = (0, coast / COAST_PER_MARGIN) if goal.margin is None else goal.margin
        margin = problem.parameter("margin", bounds=longest, guess=coast / 2, scale=coast)
        tank = problem.parameter(
            "tank", bounds=goal.tank, guess=record.totals.propellant, scale=scale
        )

        builders = [nominal]
        for index, own in cuts.items():
            subphases = [subphase for subphase in nominal.subphases if subphase.index == index]
            for subphase, cut in zip(subphases, own, strict=True):
                if cut.forked:
                    builders.append(self._branch(subphase, margin, f"branch {len(builders)}: "))
        for number, builder in enumerate(builders):
            spare = tank - builder.mass_state.propellant
            problem.constrain(f"tank {number}", spare, (0, math.inf), scale=scale)
        burnt = sum(builder.mass_state.propellant for builder in builders)
        weight = _PROPELLANT_WEIGHT * burnt / len(builders) / scale
        gain = _MARGIN_WEIGHT * margin / slowness(record) if goal.margin is None else -tank / scale
        problem.maximize(gain - weight, scale=1)
        self._branches = len(builders) - 1
        self._subphases = [subphase for builder in builders for subphase in builder.subphases]
        self._formulation = Formulation(nominal, subphases=self._subphases)
        self._model = self._formulation.model

    def _cuts(self, index: int, forks: Sequence[float]) -> list[_Cut]:
        mission = self._record.mission
        first, last = self._record.flight.shared.times[index : index + 2]
        longest = mission.timeline.durations[index][1]
        stop = last_burning(self._record, index, self._coast)
        planned = mission.arcs[index].plan(first, last, longest)
        edges, cuts = [first], []
        for time in sorted([*forks, *(each.end for each in planned)]):
            if edges[-1] + _SAME_TIME < time < stop - _SAME_TIME:
                edges.append(time)
        for start, end in zip(edges, [*edges[1:], stop], strict=True):
            powered = next(each for each in planned if each.end > (start + end) / 2).powered
            forked = any(abs(fork - start) <= _SAME_TIME for fork in forks)
            cuts.append(_Cut(start, end, powered, powered and forked))
        return [*cuts, _Cut(stop, last, False, False)]

    def _moved(self, index: int, times: Sequence[Scalar], time: float) -> Scalar:
        """A time of the starting flight, as an expression of the new `times`.

        It keeps its relative place between the planned coasts.
        """
        mission, flown = self._record.mission, self._record.flight.shared.times
        arc, longest = mission.arcs[index], mission.timeline.durations[index][1]
        old, new = (
            [t[index], *(each.end for each in arc.plan(t[index], t[index + 1], longest))]
            for t in (flown, times)
        )
        k = min(bisect_left(old, time, lo=1), len(old) - 1)
        part = (time - old[k - 1]) / max(old[k] - old[k - 1], INSTANT)
        return new[k - 1] + part * (new[k] - new[k - 1])

    def _planned_arc(self, index: int, times: Sequence[Scalar], cut: _Cut) -> PlannedArc:
        end = self._moved(index, times, cut.end)
        if not cut.forked or cut.end - cut.start > _STEADY * self._coast:
            return PlannedArc(end, float(cut.powered))
        self._levels.append(f"level {len(self._levels)}")
        level = self._problem.parameter(
            self._levels[-1], bounds=(0, 1), guess=_LEVEL_GUESS, scale=1
        )
        heading = self._problem.direction(f"{self._levels[-1]} heading", 3)
        return PlannedArc(end, level, heading)

    def _branch(self, subphase: Subphase, margin: Scalar, prefix: str) -> ProblemBuilder:
        mission, nominal, problem = self._record.mission, self._nominal, self._problem
        layout = Layout(subphase.index, subphase.index, resumes=True, rejoin=True)
        planned = schedule(mission, layout, nominal.shared.times, subphase.start + margin)
        windows = mission.timeline.windows
        builder = ProblemBuilder(self._parameters, nominal.shared, windows, planned, prefix)
        builder.time = subphase.start
        builder.elements = subphase.phase.initial("elements")
        builder.mass_state = subphase.mass_state
        later = [p.phase for p in nominal.subphases if p.index > rejoining_phase(mission)]
        outgoing = to_cartesian(later[0].initial("elements"))[VELOCITY] if later else None
        write_recovery(builder, mission, layout, outgoing)
        for name, index in builder.priced.items():
            spare = nominal.speeds[index] - builder.speeds[index]
            problem.constrain(f"{name}: reserve", spare, (0, math.inf), scale=_SPEED_SCALE)
        return builder

    def relaxed(self) -> Trajectory:
        """The optimum with every throttle relaxed, on coarse meshes."""
        flight, model = self._record.flight, self._model
        prefixes = ["", *(f"branch {k + 1}: " for k in range(self._branches))]
        # The forks have moved since the last round, so its levels and its margin do not carry over.
        own = ["margin", *self._levels]
        own += [each for name in self._levels for each in component_labels(f"{name} heading", 3)]
        known = {
            prefix + name: value
            for prefix in prefixes
            for name, value in flight.parameters.items()
            if name not in own
        }
        rows = {
            index: rows_of(flight, range(index, index + 1)) for index in self._record.mission.arcs
        }
        spans = self._formulation.spans(parameter_values(model, known))
        samples = [
            between(rows[p.index], span.start, span.end)
            for p, span in zip(self._subphases, spans, strict=True)
        ]
        fewest = [_FEWEST if phase.system.modes else 1 for phase in model.phases]
        guess = guess_through(model, samples, known, fewest)
        # The heading of a shut engine has no optimum on the sphere, so all stay within the ball.
        balls = dict.fromkeys(model.spheres.values(), (-math.inf, 1.0))
        model = replace(model, constraints=model.constraints.bounded(balls), spheres={})
        model = _with_dates_near(model, self._formulation.keys, guess.parameters)
        usual = partial(Collocation(model, guess, _SMOOTHINGS[0]).solve, _OPTIONS)
        return _first_of([usual, partial(relaxed_solve, model, guess)])

    def value(self, trajectory: Trajectory, name: str) -> float:
        """The "margin" or the "tank"."""
        declared = self._model.parameters
        return float((trajectory.parameters * declared.scale)[declared.slices[name]][0])

    def exact(self, relaxed: Trajectory, tolerance: float) -> tuple[Record, Trajectory]:
        """The optimum again, with exact arcs in the nominal flight. The branches stay relaxed."""
        count, declared = len(self._nominal.subphases), self._model.parameters
        held: dict[str, tuple[Array | float, Array | float]] = {}
        freed = {}
        for name in self._levels:
            if relaxed.parameters[declared.slices[name]][0] < _SHUT:
                held[name] = held[f"{name} heading"] = (0.0, 0.0)
                freed[self._model.spheres[f"{name} heading"]] = (-math.inf, math.inf)
        model, phases = self._model.with_bounds(held), self._model.phases[:count]
        model = replace(model, constraints=model.constraints.bounded(freed))
        own = zip(phases, relaxed.paths, strict=False)
        paths = [rounded(phase, path, relaxed.parameters, _LEAK) for phase, path in own]
        branches = (path.on(path.mesh, path.degree + 1) for path in relaxed.paths[count:])
        found = replace(relaxed, paths=(*paths, *branches))
        for number in range(_ROUNDS):
            start = replace(found, paths=(*paths, *found.paths[count:]))
            try:
                found = _first_of(partial(polish, model, start, each) for each in _SMOOTHINGS)
            except SolveError as error:
                # The last round's flight may do: it is verified, and its margins are checked.
                if isinstance(error, OutOfTime) or not number:
                    raise
                break
            pairs = list(zip(phases, found.paths, strict=False))
            paths = [improved(phase, path, found, tolerance) for phase, path in pairs]
            # Smoothed branches can ask for an arc that then vanishes, again and again.
            fine = all(refinement(*each, found.parameters, tolerance).max() == 1 for each in pairs)
            if (fine and number) or paths == list(found.paths[:count]):
                break
        return Record(self._record.mission, flight_from(self._formulation, found)), found


def _with_dates_near(model: Model, keys: Mapping[str, Key], parameters: Array) -> Model:
    """The model with its dates and durations bounded near `parameters`.

    IPOPT starts well within each range, which in a wide one is far from the flight at hand.
    """
    declared = model.parameters
    times = {name for name, key in keys.items() if key.quantity in (LAUNCH_DATE, "duration")}
    dated = np.array([name in times for name in declared.labels])
    reach = np.where(dated, _DATE_REACH / declared.scale, np.inf)
    low, high = np.clip([parameters - reach, parameters + reach], declared.low, declared.high)
    return replace(model, parameters=replace(declared, low=low, high=high))


def _first_of(solves: Iterable[Callable[[], Trajectory]]) -> Trajectory:
    """The first solve that converges."""
    *first, last = solves
    for solve in first:
        with going_on():
            return solve()
    return last()
