"""The way from a mission to its solution: search, solve relaxed, solve exactly, verify."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from thrustarc._shared.deadline import going_on
from thrustarc._shared.log import logged
from thrustarc.dynamics import MASS
from thrustarc.errors import InputError, OutOfTime, SolveError
from thrustarc.formulation import formulate
from thrustarc.ocp import Method, exact_solve, first_refined, refine
from thrustarc.ocp.direct import relaxed_solve, switched
from thrustarc.ocp.indirect import ActiveConstraint, continuation
from thrustarc.ocp.model import Trajectory, transferred
from thrustarc.phases import Specification
from thrustarc.search import (
    InitialGuess,
    guess_from,
    has_flyby,
    is_random,
    rebased,
    search,
    trajectory_along,
)
from thrustarc.solution import Record, Solution, flight_from, record_of, trajectory_from
from thrustarc.solver._certify import certified, mesh_tolerance
from thrustarc.solver._feasibility import FeasibilityProblem

_SEARCHES = 3
_MOST_RELAXED_SOLVES = 4
_HOPELESS = 1.25
"""A guess that needs this many times the thrust on board is first checked for feasibility."""


class Strategy:
    """One solve of a mission. It remembers its failures, to report the most telling."""

    def __init__(self, mission: Specification, method: Method, tolerance: float) -> None:
        self._mission, self._method, self._tolerance = mission, method, tolerance
        self._formulation = formulate(mission)
        self._model, self._error = self._formulation.model, mesh_tolerance(tolerance)
        self._failure = SolveError("no first guess was found: no conic joins the bodies in time.")
        self._infeasible: list[FeasibilityProblem] = []
        self._flyable, self._rescues = False, 0

    def cold(self, guesses: list[InitialGuess] | None = None) -> Solution:
        """The best of the optima that the guesses lead to. By default they are searched for."""
        for waiting in self._searches() if guesses is None else [list(guesses)]:
            while waiting:
                for relaxed in self._relaxed_optima(waiting):
                    with self._attempt():
                        return self._certified(self._exact(relaxed))
                    self._doubt(relaxed)
        if self._infeasible and not self._flyable:
            verdict = min(self._infeasible, key=lambda each: each.trajectory.cost).verdict()
            raise verdict
        raise SolveError(
            f"no flight was found, though one may exist: {self._failure} Check the duration and "
            "the engine, or start from an easier mission with warm_start=.",
            self._failure.last_iterate,
        )

    def warm(self, earlier: Solution) -> Solution:
        """The optimum near an earlier solution, or else the best that a cold solve finds."""
        flown, flight = record_of(earlier).mission, record_of(earlier).flight
        if not same_kinds(flown, self._mission):
            raise InputError("a warm start must have the same kinds of phase in the same order.")
        shapes = [(s.index, s.path.controls.shape[1]) for s in flight.segments]
        subphases = zip(self._formulation.builder.subphases, self._model.phases, strict=True)
        if shapes == [(subphase.index, phase.system.control_size) for subphase, phase in subphases]:
            start = trajectory_from(self._formulation.model, rebased(flight, flown, self._mission))
            with self._attempt():
                with logged("exact solve from the warm start's arcs"):
                    found = refine(self._model, start, self._method, self._error)
                return self._certified(found)
        with self._attempt():
            start = trajectory_along(self._formulation, guess_from(flight, flown, self._mission))
            return self._certified(self._exact(self._relaxed(start)))
        return self.cold()

    def by_continuation(self) -> Solution:
        """The best extremal that shooting alone reaches, from the energy-optimal problem."""
        found: list[Trajectory] = []
        for guess in _promising(search(self._mission), found):
            with self._attempt(), logged("continuation from the energy-optimal problem"):
                relaxed = continuation(self._model, trajectory_along(self._formulation, guess))
                starts = (switched(self._model, each) for each in relaxed)
                found.append(first_refined(self._model, starts, "indirect", self._error))
        if not found:
            raise self._failure
        return self._certified(min(found, key=lambda each: each.cost))

    def _searches(self) -> Iterator[list[InitialGuess]]:
        """Ever wider searches, unless the mission is plainly impossible."""
        for attempt in range(_SEARCHES):
            with logged("search for first guesses") as stage:
                guesses = search(self._mission, seed=attempt, effort=2**attempt)
                stage.outcome = f"{len(guesses)} found"
            yield guesses
            throttles = [each.rms_throttle for each in self._infeasible]
            # Among flybys, a way that is very hard says little about the others.
            plain = min(throttles, default=0) > 2 * _HOPELESS and not has_flyby(self._mission)
            if plain or not is_random(self._mission):
                return
            self._rescues = 0

    def _doubt(self, relaxed: Trajectory) -> None:
        """Find out whether a relaxed optimum that led to no solution was just beyond the limits."""
        if not self._flyable:
            self._flyable = True
            with going_on():
                if (problem := FeasibilityProblem.near(self._mission, self._model, relaxed)).broken:
                    self._infeasible.append(problem)
                    self._flyable = False

    def _relaxed_optima(self, waiting: list[InitialGuess]) -> list[Trajectory]:
        """Coarse optima from the next few guesses, best first."""
        optima: list[Trajectory] = []
        for guess in _promising(waiting, optima):
            if guess.rms_throttle <= _HOPELESS:
                with self._attempt():
                    start = trajectory_along(self._formulation, guess)
                    optima.append(self._relaxed(start, 8 * guess.rms_throttle or 1.0))
                    if self._indifferent:
                        break
                    continue
            if not optima:
                with self._attempt():
                    optima += self._rescued(guess)
        return sorted(optima, key=lambda each: round(each.cost, 8))

    def _relaxed(self, start: Trajectory, throttle: float = 1.0) -> Trajectory:
        with logged("relaxed solve") as stage:
            found = relaxed_solve(self._model, start, throttle)
            stage.outcome = f"objective {found.cost * self._model.objective_scale:.7g}"
        return found

    def _exact(self, relaxed: Trajectory) -> Trajectory:
        with logged(f"exact solve ({self._method})") as stage:
            found = exact_solve(self._model, relaxed, self._method, self._error)
            stage.outcome = f"objective {found.cost * self._model.objective_scale:.9g}"
        return found

    @property
    def _indifferent(self) -> bool:
        """Whether every flight is as good as any other, as when nothing at all is burnt."""
        burns = self._mission.engines or self._formulation.builder.priced
        return not burns and self._mission.objective in ("mass", "payload")

    def _rescued(self, guess: InitialGuess) -> list[Trajectory]:
        """A relaxed optimum by way of the feasibility problem, if that keeps every limit."""
        known = [each.rms_throttle for each in self._infeasible]
        if self._rescues >= _MOST_RELAXED_SOLVES or any(
            guess.rms_throttle > 1.5 * max(s, 1) for s in known
        ):
            return []
        self._rescues += 1
        problem = FeasibilityProblem.along(self._mission, guess)
        if problem.broken:
            self._infeasible.append(problem)
            return []
        start = transferred(problem.formulation.model, problem.trajectory, self._model)
        try:
            return [self._relaxed(start)]
        except SolveError:
            self._doubt(start)
            raise

    def _certified(self, trajectory: Trajectory) -> Solution:
        def record(each: Trajectory) -> Record:
            return Record(self._mission, flight_from(self._formulation, each))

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


def same_kinds(one: Specification, other: Specification) -> bool:
    """Whether two missions have the same kinds of phase in the same order."""
    return [type(each) for each in one.phases] == [type(each) for each in other.phases]


def _promising(waiting: list[InitialGuess], found: list[Trajectory]) -> Iterator[InitialGuess]:
    """Takes guesses off the list until something is `found`, then any that might beat it."""
    limit, count = math.inf, 0
    while waiting and waiting[0].score <= limit and count < _MOST_RELAXED_SOLVES:
        known = len(found)
        yield (guess := waiting.pop(0))
        count += bool(found)
        if len(found) > known:
            burnt = sum(
                np.log(path.states[0, MASS] / path.states[-1, MASS]) for path in found[-1].paths
            )
            limit = min(limit, 1.2 * (abs(guess.score) + max(burnt - guess.burn, 0)) + 0.005)
