"""The way from a mission to its best solution: search, solve several guesses, and hop."""

import math
from collections.abc import Iterable

import numpy as np

from thrustarc._shared.log import logged
from thrustarc.errors import OutOfTime, SolveError
from thrustarc.ocp.model import Trajectory
from thrustarc.search import InitialGuess, Search, TurnSearch, counts_turns
from thrustarc.solution import Record, Solution
from thrustarc.solver._causes import check_fixed_masses
from thrustarc.solver._evidence import Evidence
from thrustarc.solver._local import SAME_COST, LocalSolver, is_hopeless
from thrustarc.solver._revolutions import naming_revolutions

_WIDENINGS = 3
"""Without a flight in hand, at least this many searches are made, each wider than the last."""
_WIDEST = 4
"""The last searches are this many times as wide as the first."""
_QUICK_LOOK, _NARROWEST_LOOK = 8, 60
"""A wide search is preceded by one this many times narrower, to have a flight early."""
_GUESSES, _GUESSES_PER_LEG, _QUICK_GUESSES = 4, 2, 2
"""The most guesses that are solved: for one leg, for each further one, and in the narrow search."""
_SURPRISE = 0.15
"""A guess may save this much more of its doubt than any before it has."""
_MOST_EXACT_SOLVES = 3
"""Of one search's relaxed optima, so many at most are made exact. Failures do not count."""
_MOST_EXAMINED = 3
"""Of one search's guesses, so many at most are given a feasibility problem."""
_MOST_HOPS = 3
"""Rounds of hops from the best flight, for as long as each finds a better one."""
_SAME_RELAXED_COST = 5e-6
"""Relaxed optima whose scaled costs are this close are one."""
_NEARLY_SAME_COST, _SAME_ENDS = 1e-4, 0.05
"""So are two whose costs and scaled events are this close. Their meshes make the difference."""
_Optimum = tuple[Trajectory, InitialGuess]


class Strategy:
    """One solve of a mission, which keeps the best flight that it has verified."""

    def __init__(self, solver: LocalSolver) -> None:
        self._solver, self._mission, self._evidence = solver, solver.mission, Evidence(solver)
        self._best: Solution | None = None
        self._best_cost = math.inf
        self._ceiling = math.inf
        """The least cost of any flight found, as the search counts it."""
        self._leader: InitialGuess | None = None
        self._arrival = math.nan
        """The date on which the flight arrives that the best guess, the leader, led to."""
        self._savings: list[float] = []
        """By how much each guess's true cost was under its estimate, as a part of its doubt."""
        self._solved: list[tuple[Trajectory, float]] = []
        """Each relaxed optimum that was solved exactly, with its exact scaled cost."""

    def best(self, effort: int, search: Search | None = None) -> Solution:
        """The best flight of `effort` searches. Each goes on from where the last one ended."""
        check_fixed_masses(self._mission)
        try:
            if counts_turns(self._mission) and self._over_turns(effort):
                search = None
            else:
                search = search or Search(self._mission)
            for number in range(max(effort, _WIDENINGS)):
                enough = number >= effort and (self._best or self._evidence.is_plain)
                if not search or (number and (enough or not search.is_random or self._is_content)):
                    break
                self._search(search, number)
        except OutOfTime:
            if not self._best:
                raise
            self._best.caveats.append(
                "The search was cut short by its time limit, so a better flight may exist."
            )
            return self._best
        if not self._best:
            raise naming_revolutions(self._evidence.error(search), self._mission)
        return self._solver.earliest(self._best)

    def among(self, guesses: list[InitialGuess], search: Search | None = None) -> Solution:
        """The best optimum that these guesses lead to. They may come from a `search`."""
        self._solve(guesses, search)
        if not self._best:
            raise self._evidence.error(None)
        return self._solver.earliest(self._best)

    def by_continuation(self, effort: int) -> Solution:
        """The best extremal that shooting alone reaches, from the guesses of `effort` searches."""
        check_fixed_masses(self._mission)
        solver, search, found = self._solver, Search(self._mission), []
        for number in range(effort if search.is_random else 1):
            for guess in self._found(search, _width(search, number), number, _GUESSES):
                if guess.least_cost < self._ceiling:
                    with solver.attempt():
                        found.append(solver.by_continuation(guess))
                        self._ceiling = min(self._ceiling, search.cost_of(solver.record(found[-1])))
        if found:
            with solver.attempt():
                return solver.earliest(solver.certified(min(found, key=lambda each: each.cost)))
        raise SolveError(
            "no flight was found by shooting alone, from the energy-optimal problem. Leave out "
            "continuation=True: that solve is surer, and tells whether the mission is infeasible.",
            solver.failure and solver.failure.last_iterate,
        )

    def _over_turns(self, effort: int) -> bool:
        """Solve the counts of turns around the averaged optimum's. Say whether that is enough."""
        solver, search, optima = self._solver, TurnSearch(self._mission, effort), list[_Optimum]()
        for number, guess in enumerate(search.guesses()):
            found = None
            if not is_hopeless(guess, self._mission):
                with solver.attempt():
                    found = solver.relaxed(guess)
            if not (found or optima) and number < _MOST_EXAMINED:
                found = self._evidence.examine(guess)
            if found:
                optima.append((found, guess))
                search.costs[guess] = found.cost
        self._finish(sorted(optima, key=lambda each: each[0].cost))
        if self._best and search.is_needed and search.has_rivals:
            rival = Search(self._mission)
            self._solve(self._found(rival, rival.width, 0, effort), rival)
        return search.is_needed

    def _search(self, search: Search, number: int) -> None:
        width, legs = _width(search, number), len(self._mission.legs)
        if not number and width // _QUICK_LOOK >= _NARROWEST_LOOK:
            self._solve(self._found(search, width // _QUICK_LOOK, number, _QUICK_GUESSES), search)
        if not self._is_content:
            # The search can only estimate the cost of low thrust, so more of its guesses are tried.
            estimated = legs > 1 and bool(self._mission.engines)
            count = _GUESSES * (1 + (legs > 1)) + _GUESSES_PER_LEG * (legs - 2) * estimated
            guesses = self._found(search, width, number, count)
            self._solve(guesses, search, _MOST_HOPS * (estimated and search.is_random))

    def _found(self, search: Search, width: int, seed: int, count: int) -> list[InitialGuess]:
        with logged("search for first guesses") as stage:
            search.run(width, seed)
            guesses = search.guesses(count)
            stage.outcome = f"{len(guesses)} found, with a beam of {width}"
        return guesses

    def _solve(self, guesses: list[InitialGuess], search: Search | None, hops: int = 0) -> None:
        """Solve each guess that may beat the best so far, hop from the best, and finish."""
        waiting = list(guesses)
        optima = self._relaxed(waiting, search)
        for _ in range(hops):
            if not search or not (leader := self._leader):
                break
            with logged("hops from the best flight") as stage:
                near = search.hops(leader, max(len(guesses) // 2, _GUESSES))
                stage.outcome = f"{len(near)} found"
            optima += self._relaxed(near, search)
            assert self._leader
            optima += self._relaxed(search.shifted(self._leader, self._arrival), search)
            if self._leader is leader:
                break
        self._finish(self._ranked(optima))
        if optima and not self._best:
            # They came to nothing, so the guesses that they put in the shade get their turn.
            self._ceiling, self._leader = math.inf, None
            self._solve(waiting, search)

    def _relaxed(self, waiting: list[InitialGuess], search: Search | None) -> list[_Optimum]:
        """The relaxed optima of the promising guesses, which are taken off the list."""
        solver, optima, examined = self._solver, list[_Optimum](), 0
        for guess in list(waiting):
            if self._is_content or not self._is_promising(guess):
                continue
            waiting.remove(guess)
            found = None
            if not is_hopeless(guess, self._mission):
                with solver.attempt():
                    found = solver.relaxed(guess)
            if not (found or optima or self._leader or self._best) and examined < _MOST_EXAMINED:
                found, examined = self._evidence.examine(guess), examined + 1
            if found and self._is_indifferent:
                self._finish([(found, guess)])
            elif found:
                optima.append((found, guess))
                self._note(guess, solver.record(found), search)
        return optima

    def _ranked(self, optima: list[_Optimum]) -> list[_Optimum]:
        """The cheapest first. Of equals, such as Hohmann's arc and its repeats, the shortest."""
        optima = sorted(optima, key=lambda each: round(each[0].cost, 8))
        equals = [each for each in optima if each[0].cost < optima[0][0].cost + _SAME_RELAXED_COST]
        if len(equals) < 2 or not self._mission.has_own_turns:
            return optima
        equals.sort(key=lambda each: self._solver.record(each[0]).flight.shared.times[-1])
        return equals + optima[len(equals) :]

    def _note(self, guess: InitialGuess, record: Record, search: Search | None) -> None:
        """Learn from a guess's true cost, as the search counts it."""
        cost, dates = search.cost_of(record) if search else math.inf, record.flight.shared
        if cost < self._ceiling * (1 - _SAME_RELAXED_COST):
            self._ceiling, self._leader, self._arrival = cost, guess, dates.launch + dates.times[-1]
        if guess.cost > guess.least_cost > -math.inf:
            self._savings.append((guess.cost - cost) / (guess.cost - guess.least_cost))

    def _is_promising(self, guess: InitialGuess) -> bool:
        """Whether a guess may be the best, by how far the estimates have been too high so far."""
        if self._ceiling == math.inf:
            return True
        share = max(self._savings) + _SURPRISE if len(self._savings) >= _GUESSES else 1.0
        doubt = np.clip(share, _SURPRISE, 1) * (guess.cost - guess.least_cost)
        return bool(guess.cost - doubt < self._ceiling)

    def _finish(self, optima: Iterable[_Optimum]) -> None:
        solver, count = self._solver, 0
        for relaxed, guess in optima:
            if count < _MOST_EXACT_SOLVES and self._may_be_best(relaxed):
                with solver.attempt():
                    exact, count = solver.exact(relaxed), count + 1
                    if exact.cost < self._best_cost - SAME_COST:
                        self._best, self._best_cost = solver.certified(exact), exact.cost
                    self._solved.append((relaxed, exact.cost))
                if not self._best:
                    self._evidence.doubt(guess, relaxed)

    def _may_be_best(self, relaxed: Trajectory) -> bool:
        """Whether an optimum is new, and within the coarse mesh's error of being the best."""
        if any(_are_one(relaxed, each) for each, _ in self._solved):
            return False
        errors = [exact - coarse.cost for coarse, exact in self._solved] or [0.0]
        return relaxed.cost + min(errors) - max(map(abs, errors)) / 2 < self._best_cost

    @property
    def _is_indifferent(self) -> bool:
        """Whether every flight is as good as any other, as when nothing at all is burnt."""
        burns = self._mission.engines or self._solver.formulation.builder.priced
        return not burns and self._mission.objective in ("mass", "payload", "delta_v")

    @property
    def _is_content(self) -> bool:
        return bool(self._best) and self._is_indifferent


def _width(search: Search, number: int) -> int:
    """The width of the beam in a solve's search of this number, counted from 0."""
    return search.width * min(number + 1, _WIDEST)


def _are_one(one: Trajectory, other: Trajectory) -> bool:
    """Whether two relaxed optima would lead to the same exact one."""
    gap, near = abs(one.cost - other.cost), np.abs(one.ends - other.ends).max() < _SAME_ENDS
    return bool(gap < (_NEARLY_SAME_COST if near else _SAME_RELAXED_COST))
