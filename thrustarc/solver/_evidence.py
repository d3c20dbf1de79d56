"""Telling a mission that cannot be flown from one for which no flight was found."""

import math
from bisect import insort
from itertools import takewhile

from thrustarc._shared.deadline import going_on
from thrustarc.errors import Infeasible, SolveError
from thrustarc.ocp import Undetermined
from thrustarc.ocp.model import Trajectory, transferred
from thrustarc.phases import label
from thrustarc.search import InitialGuess, Search, trajectory_along
from thrustarc.solver._causes import is_lamberts, no_conic, no_flight, running_out
from thrustarc.solver._feasibility import FeasibilityProblem
from thrustarc.solver._local import LocalSolver

_HARDER = 1.5
"""A guess that needs this many times the thrust of one that fell short is not worth examining."""
_PLAINLY_SHORT = 2.5
"""A single leg that needs this many times the thrust on board needs no wider search."""
_USEFUL = 0.5
"""A flight that keeps less than this part of another's mass is no remedy, whatever its engine."""
_AS_PROMISING = 1.05
"""A guess that told nothing leaves the evidence in doubt, unless it costs this many times more."""


class Evidence:
    """The feasibility problems of one solve, and the error that they justify."""

    def __init__(self, solver: LocalSolver) -> None:
        self._solver = solver
        self._short: list[tuple[InitialGuess, FeasibilityProblem]] = []
        self._flyable, self._unanswered = False, math.inf
        """Whether some flight kept every limit, and the least cost of a guess that told nothing."""
        self._near_miss = False
        """Whether a flight kept every limit on a coarse mesh, and just broke one on a finer."""
        self._guesses: list[InitialGuess] = []
        """Those that were examined: any averaged ones and then the rest, each the best first."""

    def examine(self, guess: InitialGuess) -> Trajectory | None:
        """Solve a guess's feasibility problem. Give a relaxed optimum if it keeps every limit."""
        solver = self._solver
        insort(self._guesses, guess, key=lambda each: (not each.averaged, each.cost))
        if any(guess.rms_throttle > _HARDER * max(each.rms_throttle, 1) for each, _ in self._short):
            return None
        failure = solver.failure
        with solver.attempt():
            problem = FeasibilityProblem.along(solver.mission, guess, solver.is_close(guess))
            if problem.broken:
                self._short.append((guess, problem))
                return None
            start = transferred(problem.formulation.model, problem.trajectory, solver.model)
            with solver.attempt():
                return solver.relaxed(start)
            self.doubt(guess, start)
            return None
        # Where the mission's own problem stopped says more than where this one did.
        solver.failure = failure or solver.failure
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
                    self._flyable, self._near_miss = False, True

    @property
    def is_plain(self) -> bool:
        """Whether the mission is plainly impossible. Among flybys, one hard way says little."""
        least = min((guess.rms_throttle for guess, _ in self._short), default=0.0)
        return least > _PLAINLY_SHORT and not self._solver.mission.flybys

    def error(self, search: Search | None) -> SolveError:
        """`Infeasible` if the evidence holds over all that was searched, else a `SolveError`."""
        solver, mission, failure = self._solver, self._solver.mission, self._solver.failure
        last_iterate = failure and failure.last_iterate
        if self._short and not self._flyable:
            heaviest = max(problem.final_mass for _, problem in self._short)
            useful = (each for each in self._short if not each[1].final_mass < _USEFUL * heaviest)
            guess, problem = min(useful, key=lambda each: each[1].trajectory.cost)
            settled = not search or not mission.flybys or search.is_saturated
            # Among flybys, a near miss may hide a true flight that the search took for the same.
            in_doubt = self._near_miss or self._unanswered <= _AS_PROMISING * guess.cost
            if settled and not (mission.flybys and in_doubt):
                return problem.verdict(guess)
            cause = f"the nearest path would need {problem.needs}"
        elif search and search.dead_leg is not None and not self._guesses:
            if verdict := no_conic(mission, search.dead_leg):
                return verdict
            cause = "the search found no path at all."
        elif (emptied := self._running_out()) and not self._flyable:
            if search and is_lamberts(mission) and len(emptied) == len(self._guesses):
                return Infeasible(f"{no_flight(mission)}: {emptied[0]}", last_iterate)
            cause = f"on the best candidate {emptied[0]}"
        else:
            cause = solver.explained(failure) if failure else "the search found no path at all."
        sentences = [f"no flight was found, though one may exist: {cause}"]
        number = search.dead_leg if search else None
        if number is None and self._guesses and len(mission.legs) > 1:
            number = self._guesses[0].hardest_leg
        if number is not None and not isinstance(failure, Undetermined):
            last = mission.legs[number].last
            sentences.append(
                f"The hardest part is the leg to {mission.encounters[last].body.name} in "
                f"{label(mission.phases, last)}. Give that leg a wider range of durations, or more "
                "thrust or burns, or try a larger effort=."
            )
        return SolveError(" ".join(sentences), last_iterate)

    def _running_out(self) -> list[str]:
        """How the mass runs out on each guess, from the best on, until one keeps some."""
        formulation = self._solver.formulation
        starts = (trajectory_along(formulation, each) for each in self._guesses)
        return list(takewhile(bool, (running_out(formulation, each) for each in starts)))
