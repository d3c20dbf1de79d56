"""The way from a mission to its solution: search, seed, solve exactly, verify."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from thrustarc._shared.deadline import going_on
from thrustarc.errors import InputError, OutOfTime, SolveError
from thrustarc.ocp._continuation import continuation
from thrustarc.ocp._guess import transferred
from thrustarc.ocp._indirect import ActiveConstraint
from thrustarc.ocp._path import Trajectory
from thrustarc.ocp._seed import seed, switched
from thrustarc.ocp._settle import Method, settle
from thrustarc.ocp._solve import finish, first_settled
from thrustarc.phases._certify import certified, mesh_tolerance
from thrustarc.phases._formulation import formulate
from thrustarc.phases._itinerary import Itinerary
from thrustarc.phases._record import Record
from thrustarc.phases._search import has_flyby, is_random, search
from thrustarc.phases._shortfall import Shortfall
from thrustarc.phases._sketch import Sketch
from thrustarc.phases._solution import Solution
from thrustarc.phases._starts import from_sketch, rebased, sketch_of

_SEARCHES = 3
_MOST_SEEDS = 4
_HOPELESS = 1.25
"""A sketch that needs this many times the thrust on board is first checked for feasibility."""


class Strategy:
    """One solve of a mission. It remembers its failures, to report the most telling."""

    def __init__(self, mission: Itinerary, method: Method, tolerance: float) -> None:
        self._mission, self._method, self._tolerance = mission, method, tolerance
        self._formulation = formulate(mission)
        self._model, self._error = self._formulation.model, mesh_tolerance(tolerance)
        self._failure = SolveError("no first guess was found: no conic joins the bodies in time.")
        self._shortfalls: list[Shortfall] = []
        self._flyable, self._rescues = False, 0

    def cold(self, sketches: list[Sketch] | None = None) -> Solution:
        """The best of the optima that the sketches lead to. By default they are searched for."""
        for waiting in self._searches() if sketches is None else [list(sketches)]:
            while waiting:
                for seeded in self._seeds(waiting):
                    with self._attempt():
                        found = finish(self._model, seeded, self._method, self._error)
                        return self._certified(found)
                    self._doubt(seeded)
        if self._shortfalls and not self._flyable:
            verdict = min(self._shortfalls, key=lambda each: each.trajectory.cost).verdict()
            raise verdict
        raise SolveError(
            f"no flight was found, though one may exist: {self._failure} Check the duration and "
            "the engine, or start from an easier mission with warm_start=.",
            self._failure.last_iterate,
        )

    def warm(self, earlier: Solution) -> Solution:
        """The optimum near an earlier solution, or else the best that a cold solve finds."""
        flown, flight = earlier._record.mission, earlier._record.flight
        if list(map(type, flown.phases)) != list(map(type, self._mission.phases)):
            raise InputError("a warm start must have the same kinds of phase in the same order.")
        shapes = [(s.index, s.path.controls.shape[1]) for s in flight.segments]
        pieces = zip(self._formulation.draft.pieces, self._model.phases, strict=True)
        if shapes == [(piece.index, phase.system.control_size) for piece, phase in pieces]:
            start = self._formulation.trajectory(rebased(flight, flown, self._mission))
            with self._attempt():
                return self._certified(settle(self._model, start, self._method, self._error))
        with self._attempt():
            guess = from_sketch(self._formulation, sketch_of(flight, flown, self._mission))
            return self._certified(
                finish(self._model, seed(self._model, guess), self._method, self._error)
            )
        return self.cold()

    def by_continuation(self) -> Solution:
        """The best extremal that shooting alone reaches, from the energy-optimal problem."""
        found: list[Trajectory] = []
        for sketch in _promising(search(self._mission), found):
            with self._attempt():
                relaxed = continuation(self._model, from_sketch(self._formulation, sketch))
                starts = (switched(self._model, each) for each in relaxed)
                found.append(first_settled(self._model, starts, "indirect", self._error))
        if not found:
            raise self._failure
        return self._certified(min(found, key=lambda each: each.cost))

    def _searches(self) -> Iterator[list[Sketch]]:
        """Ever wider searches, unless the mission is plainly impossible."""
        for attempt in range(_SEARCHES):
            yield search(self._mission, seed=attempt, effort=2**attempt)
            loads = [each.load for each in self._shortfalls]
            # Among flybys, a way that is very hard says little about the others.
            plain = min(loads, default=0) > 2 * _HOPELESS and not has_flyby(self._mission)
            if plain or not is_random(self._mission):
                return
            self._rescues = 0

    def _doubt(self, seeded: Trajectory) -> None:
        """Find out whether a seed that led to no solution was just beyond the limits."""
        if not self._flyable:
            self._flyable = True
            with going_on():
                if (shortfall := Shortfall.near(self._mission, self._model, seeded)).broken:
                    self._shortfalls.append(shortfall)
                    self._flyable = False

    def _seeds(self, waiting: list[Sketch]) -> list[Trajectory]:
        """Coarse optima from the next few sketches, best first."""
        seeds: list[Trajectory] = []
        for sketch in _promising(waiting, seeds):
            if sketch.load <= _HOPELESS:
                with self._attempt():
                    guess = from_sketch(self._formulation, sketch)
                    seeds.append(seed(self._model, guess, throttle=8 * sketch.load or 1.0))
                    if self._indifferent:
                        break
                    continue
            if not seeds:
                with self._attempt():
                    seeds += self._rescued(sketch)
        return sorted(seeds, key=lambda each: round(each.cost, 8))

    @property
    def _indifferent(self) -> bool:
        """Whether every flight is as good as any other, as when nothing at all is burnt."""
        burns = self._mission._engines or self._formulation.draft.priced
        return not burns and self._mission.objective in ("mass", "payload")

    def _rescued(self, sketch: Sketch) -> list[Trajectory]:
        """A seed by way of the flight that strains the limits least, if that keeps them."""
        known = [each.load for each in self._shortfalls]
        if self._rescues >= _MOST_SEEDS or any(sketch.load > 1.5 * max(s, 1) for s in known):
            return []
        self._rescues += 1
        shortfall = Shortfall.along(self._mission, sketch)
        if shortfall.broken:
            self._shortfalls.append(shortfall)
            return []
        start = transferred(shortfall.formulation.model, shortfall.trajectory, self._model)
        try:
            return [seed(self._model, start)]
        except SolveError:
            self._doubt(start)
            raise

    def _certified(self, trajectory: Trajectory) -> Solution:
        def record(each: Trajectory) -> Record:
            return Record(self._mission, self._formulation.flight(each))

        return certified(self._model, trajectory, record, self._method, self._tolerance)

    @contextmanager
    def _attempt(self) -> Iterator[None]:
        """Go on after a failure. IPOPT's own "infeasible" is no evidence, so it counts as one."""
        try:
            yield
        except OutOfTime as error:
            error.last_iterate = error.last_iterate or self._failure.last_iterate
            raise
        except ActiveConstraint as error:
            if any(len(phase.limits) for phase in self._model.phases):
                raise
            # Only the floors on mass and orbit are left to touch, and only a stray flight does.
            self._failure = SolveError("shooting did not converge.", error.last_iterate)
        except SolveError as error:
            self._failure = SolveError(str(error), error.last_iterate)


def _promising(waiting: list[Sketch], found: list[Trajectory]) -> Iterator[Sketch]:
    """Takes sketches off the list until something is `found`, then any that might beat it."""
    limit, count = math.inf, 0
    while waiting and waiting[0].score <= limit and count < _MOST_SEEDS:
        known = len(found)
        yield (sketch := waiting.pop(0))
        count += bool(found)
        if len(found) > known:
            burnt = sum(np.log(path.states[0, 6] / path.states[-1, 6]) for path in found[-1].paths)
            limit = min(limit, 1.2 * (abs(sketch.score) + max(burnt - sketch.burn, 0)) + 0.005)
