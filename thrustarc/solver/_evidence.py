"""Telling a mission that cannot be flown from one for which no flight was found."""

import math

from thrustarc._shared.deadline import going_on
from thrustarc.errors import SolveError
from thrustarc.ocp.model import Trajectory, transferred
from thrustarc.phases import label
from thrustarc.search import InitialGuess, Search
from thrustarc.solver._feasibility import FeasibilityProblem
from thrustarc.solver._local import LocalSolver

_HARDER = 1.5
"""A guess that needs this many times the thrust of one that fell short is not worth examining."""
_PLAINLY_SHORT = 2.5
"""A single leg that needs this many times the thrust on board needs no wider search."""
_AS_PROMISING = 1.05
"""A guess that told nothing leaves the evidence in doubt, unless it costs this many times more."""


class Evidence:
    """The feasibility problems of one solve, and the error that they justify."""

    def __init__(self, solver: LocalSolver) -> None:
        self._solver = solver
        self._short: list[tuple[InitialGuess, FeasibilityProblem]] = []
        self._flyable, self._unanswered = False, math.inf
        """Whether some flight kept every limit, and the least cost of a guess that told nothing."""
        self._best_guess: InitialGuess | None = None

    def examine(self, guess: InitialGuess) -> Trajectory | None:
        """Solve a guess's feasibility problem. Give a relaxed optimum if it keeps every limit."""
        solver = self._solver
        if not self._best_guess or guess.cost < self._best_guess.cost:
            self._best_guess = guess
        if any(guess.rms_throttle > _HARDER * max(each.rms_throttle, 1) for each, _ in self._short):
            return None
        with solver.attempt():
            problem = FeasibilityProblem.along(solver.mission, guess)
            if problem.broken:
                self._short.append((guess, problem))
                return None
            start = transferred(problem.formulation.model, problem.trajectory, solver.model)
            with solver.attempt():
                return solver.relaxed(start)
            self.doubt(guess, start)
            return None
        self._unanswered = min(self._unanswered, guess.cost)
        return None

    def doubt(self, guess: InitialGuess, relaxed: Trajectory) -> None:
        """Find out whether a relaxed optimum that led to no solution was just beyond the limits."""
        if not self._flyable:
            self._flyable, solver = True, self._solver
            with going_on():
                problem = FeasibilityProblem.near(solver.mission, solver.model, relaxed)
                if problem.broken:
                    self._short.append((guess, problem))
                    self._flyable = False

    @property
    def is_plain(self) -> bool:
        """Whether the mission is plainly impossible. Among flybys, one hard way says little."""
        least = min((guess.rms_throttle for guess, _ in self._short), default=0.0)
        return least > _PLAINLY_SHORT and not self._solver.mission.flybys

    def error(self, search: Search | None) -> SolveError:
        """`Infeasible` if the evidence holds over all that was searched, else a `SolveError`."""
        mission, failure = self._solver.mission, self._solver.failure
        cause = str(failure) if failure else ""
        if self._short and not self._flyable:
            guess, problem = min(self._short, key=lambda each: each[1].trajectory.cost)
            verdict = problem.verdict()
            settled = not search or not mission.flybys or search.is_saturated
            if settled and (not mission.flybys or self._unanswered > _AS_PROMISING * guess.cost):
                return verdict
            cause = f"the nearest one needs {problem.needs}."
        number = search.dead_leg if search else None
        if number is None and self._best_guess and len(mission.legs) > 1:
            number = self._best_guess.hardest_leg
        if number is not None:
            last = mission.legs[number].last
            cause = (
                f"the candidates died on the leg to {mission.encounters[last].body.name} in "
                f"{label(mission.phases, last)}{': ' + cause if cause else '.'} Give that leg "
                "a wider range of durations, or more thrust or burns, or try a larger effort=."
            )
        return SolveError(
            f"no flight was found, though one may exist: {cause} Check the duration and "
            "the engine, or start from an easier mission with warm_start=.",
            failure and failure.last_iterate,
        )
