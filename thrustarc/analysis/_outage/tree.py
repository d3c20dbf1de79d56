"""A nominal flight and its recoveries from several outages, as one problem."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from thrustarc._shared.deadline import going_on
from thrustarc._shared.symbolic import Array, Scalar
from thrustarc.analysis._layout import (
    INSTANT,
    Layout,
    powered_arcs,
    rejoining_phase,
    schedule,
    write_recovery,
)
from thrustarc.analysis._recovery import slowness
from thrustarc.dynamics._motion import TIME_UNIT, to_cartesian
from thrustarc.errors import OutOfTime, SolveError
from thrustarc.ocp import Problem
from thrustarc.ocp._collocation import Collocation
from thrustarc.ocp._guess import guess_through, parameter_values
from thrustarc.ocp._model import Model
from thrustarc.ocp._path import Trajectory
from thrustarc.ocp._refinement import refinement
from thrustarc.ocp._seed import polish, seed
from thrustarc.ocp._settle import improved
from thrustarc.ocp._structure import rounded
from thrustarc.phases._arcs import Stretch
from thrustarc.phases._draft import Draft, Piece
from thrustarc.phases._formulation import LAUNCH, free_frame, nominal_draft
from thrustarc.phases._limits import Limits
from thrustarc.phases._reading import Formulation
from thrustarc.phases._record import Record
from thrustarc.phases._starts import between, rows_of, values_of
from thrustarc.units import day

_SMOOTHINGS = (0.01, 0.04)
"""Tried in turn. With a sharper cone, branches that limit nothing keep IPOPT from converging."""
_COLD = {
    "tol": 1e-4,
    "constr_viol_tol": 1e-6,
    "compl_inf_tol": 1e-2,
    "obj_scaling_factor": 30.0,
    "mu_strategy": "adaptive",
    # Probing, which suits a single flight, takes several times the steps on a tree.
    "mu_oracle": "quality-function",
    "bound_mult_init_method": "mu-based",
    "bound_push": 0.3,
    "bound_frac": 0.3,
    "slack_bound_push": 0.1,
    "max_iter": 150,
    "acceptable_tol": 1e-2,
    "acceptable_constr_viol_tol": 1e-5,
    "acceptable_iter": 6,
}
_STEADY = 3.0
"""Between forks closer than this many final coasts, the thrust is held steady."""
_THRIFT = 0.02
"""The weight of propellant in the objective, which settles the flights that limit nothing."""
_FEWEST = 6
_ROUNDS = 4
_SHUT = 5e-3


@dataclass(frozen=True)
class Goal:
    """The tank (kg) or the margin (s) that is given. The other is optimised."""

    tank: float | None = None
    margin: float | None = None


class _Cut(NamedTuple):
    """A stretch of the nominal flight, by the times (s) that it had in the flight to start from."""

    start: float
    end: float
    powered: bool
    forked: bool


def last_burning(record: Record, index: int, coast: float) -> float:
    """When an arc's final coast starts: the given one, or the mission's own if that is longer."""
    planned: float = getattr(record.mission._arcs[index], "final_coast", 0.0)
    return float(record.flight.frame.times[index + 1] - max(coast, planned))


class Tree:
    """The flight of `record` cut at `forks` (s), with a recovery branching off at each.

    Each powered arc ends in a `coast` (s), without which an outage at its end could not be made
    up. Left to itself between forks, the optimiser would hide a weak spot there, by burning late
    or backwards; so between close forks it chooses one level and one heading for the thrust.
    """

    def __init__(self, record: Record, forks: Sequence[float], coast: float, goal: Goal) -> None:
        mission, self._record, self._coast = record.mission, record, coast
        problem = self._problem = Problem(time_scale=TIME_UNIT)
        self._limits, scale = Limits(problem, False), mission._largest_mass
        frame, _ = free_frame(problem, mission, self._limits)
        self._levels: list[str] = []
        cuts = {index: self._cuts(index, forks) for index in powered_arcs(mission)}
        stretches = {i: [self._stretch(i, frame.times, c) for c in cuts[i]] for i in cuts}
        nominal = self._nominal = nominal_draft(problem, mission, frame, self._limits, stretches)
        longest = (0, coast / 1.02) if goal.margin is None else goal.margin
        margin = problem.parameter("margin", bounds=longest, guess=coast / 2, scale=coast)
        tank = problem.parameter(
            "tank", bounds=goal.tank, guess=record.totals.propellant, scale=scale
        )

        drafts = [nominal]
        for index, own in cuts.items():
            pieces = [piece for piece in nominal.pieces if piece.index == index]
            for piece, cut in zip(pieces, own, strict=True):
                if cut.forked:
                    drafts.append(self._branch(piece, margin, f"branch {len(drafts)}: "))
        for number, draft in enumerate(drafts):
            spare = tank - draft.load.propellant
            problem.constrain(f"tank {number}", spare, (0, math.inf), scale=scale)
        thrift = _THRIFT * sum(draft.load.propellant for draft in drafts) / len(drafts) / scale
        gain = 4 * margin / slowness(record) if goal.margin is None else -tank / scale
        problem.maximize(gain - thrift, scale=1)
        self._branches = len(drafts) - 1
        self._pieces = [piece for draft in drafts for piece in draft.pieces]
        self._formulation = Formulation(mission, nominal, pieces=self._pieces)
        self._model = self._formulation.model

    def _cuts(self, index: int, forks: Sequence[float]) -> list[_Cut]:
        mission = self._record.mission
        first, last = self._record.flight.frame.times[index : index + 2]
        longest = mission._timeline.durations[index][1]
        stop = last_burning(self._record, index, self._coast)
        planned = mission._arcs[index]._stretches(first, last, longest)
        edges, cuts = [first], []
        for time in sorted([*forks, *(each.end for each in planned)]):
            if edges[-1] + 10 * INSTANT < time < stop - 10 * INSTANT:
                edges.append(time)
        for start, end in zip(edges, [*edges[1:], stop], strict=True):
            powered = next(each for each in planned if each.end > (start + end) / 2).powered
            forked = any(abs(fork - start) <= 10 * INSTANT for fork in forks)
            cuts.append(_Cut(start, end, powered, powered and forked))
        return [*cuts, _Cut(stop, last, False, False)]

    def _moved(self, index: int, times: Sequence[Scalar], time: float) -> Scalar:
        """A time of the flight to start from, keeping its place between the planned coasts."""
        mission, flown = self._record.mission, self._record.flight.frame.times
        arc, longest = mission._arcs[index], mission._timeline.durations[index][1]
        old, new = (
            [t[index], *(each.end for each in arc._stretches(t[index], t[index + 1], longest))]
            for t in (flown, times)
        )
        k = min(bisect_left(old, time, lo=1), len(old) - 1)
        part = (time - old[k - 1]) / max(old[k] - old[k - 1], INSTANT)
        return new[k - 1] + part * (new[k] - new[k - 1])

    def _stretch(self, index: int, times: Sequence[Scalar], cut: _Cut) -> Stretch:
        end = self._moved(index, times, cut.end)
        if not cut.forked or cut.end - cut.start > _STEADY * self._coast:
            return Stretch(end, float(cut.powered))
        self._levels.append(f"level {len(self._levels)}")
        level = self._problem.parameter(self._levels[-1], bounds=(0, 1), guess=0.8, scale=1)
        heading = self._problem.direction(f"{self._levels[-1]} heading", 3)
        return Stretch(end, level, heading)

    def _branch(self, piece: Piece, margin: Scalar, prefix: str) -> Draft:
        mission, nominal, problem = self._record.mission, self._nominal, self._problem
        layout = Layout(piece.index, piece.index, resumes=True, rejoin=True)
        stretches = schedule(mission, layout, nominal.frame.times, piece.start + margin)
        windows = mission._timeline.windows
        draft = Draft(problem, mission, nominal.frame, self._limits, windows, stretches, prefix)
        draft.time, draft.elements, draft.load = (
            piece.start,
            piece.phase.initial("elements"),
            piece.load,
        )
        later = [p.phase for p in nominal.pieces if p.index > rejoining_phase(mission)]
        outgoing = to_cartesian(later[0].initial("elements"))[3:] if later else None
        write_recovery(draft, mission, layout, outgoing)
        for name, index in draft.priced.items():
            spare = nominal.speeds[index] - draft.speeds[index]
            problem.constrain(f"{name}: reserve", spare, (0, math.inf), scale=1000)
        return draft

    def relaxed(self) -> Trajectory:
        """The optimum with every throttle relaxed, on coarse meshes."""
        flight, model = self._record.flight, self._model
        flown = values_of(flight.parameters)
        prefixes = ["", *(f"branch {k + 1}: " for k in range(self._branches))]
        known = {prefix + name: value for prefix in prefixes for name, value in flown.items()}
        known = {
            n: v
            for n, v in known.items()
            if n in model.parameters.slices and not n.startswith("level")
        }
        known.pop("margin", None)
        rows = {
            index: rows_of(flight, range(index, index + 1)) for index in self._record.mission._arcs
        }
        spans = self._formulation.spans(parameter_values(model, known))
        samples = [
            between(rows[p.index], *span[:2]) for p, span in zip(self._pieces, spans, strict=True)
        ]
        fewest = [_FEWEST if phase.system.modes else 1 for phase in model.phases]
        guess = guess_through(model, samples, known, fewest)
        # The heading of a shut engine has no optimum on the sphere, so all stay within the ball.
        balls = dict.fromkeys(model.spheres.values(), (-math.inf, 1.0))
        model = replace(model, constraints=model.constraints.bounded(balls), spheres={})
        model = _with_dates_near(model, guess.parameters)
        usual = partial(Collocation(model, guess, _SMOOTHINGS[0]).solve, _COLD)
        return _first_of([usual, partial(seed, model, guess)])

    def value(self, trajectory: Trajectory, name: str) -> float:
        """The "margin" or the "tank"."""
        declared = self._model.parameters
        return float((trajectory.parameters * declared.scale)[declared.slices[name]][0])

    def exact(self, relaxed: Trajectory, tolerance: float) -> tuple[Record, Trajectory]:
        """The optimum again, with exact arcs in the nominal flight. The branches stay relaxed."""
        count, declared = len(self._nominal.pieces), self._model.parameters
        held: dict[str, tuple[Array | float, Array | float]] = {}
        freed = {}
        for name in self._levels:
            if relaxed.parameters[declared.slices[name]][0] < _SHUT:
                held[name] = held[f"{name} heading"] = (0.0, 0.0)
                freed[self._model.spheres[f"{name} heading"]] = (-math.inf, math.inf)
        model, phases = self._model.with_bounds(held), self._model.phases[:count]
        model = replace(model, constraints=model.constraints.bounded(freed))
        own = zip(phases, relaxed.paths, strict=False)
        paths = [rounded(phase, path, relaxed.parameters, 0.1) for phase, path in own]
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
        return Record(self._record.mission, self._formulation.flight(found)), found


def _with_dates_near(model: Model, parameters: Array) -> Model:
    """IPOPT starts well within each range, which in a wide one is far from the flight at hand."""
    declared = model.parameters
    dated = np.array([name.endswith((LAUNCH, ": duration")) for name in declared.labels])
    reach = np.where(dated, 20 * day / declared.scale, np.inf)
    low, high = np.clip([parameters - reach, parameters + reach], declared.low, declared.high)
    return replace(model, parameters=replace(declared, low=low, high=high))


def _first_of(solves: Iterable[Callable[[], Trajectory]]) -> Trajectory:
    """The first solve that converges."""
    *first, last = solves
    for solve in first:
        with going_on():
            return solve()
    return last()
