"""Many starts on one mission, and the distinct optima that they lead to."""

from dataclasses import dataclass
from typing import Any, Unpack

import numpy as np

from thrustarc._shared.deadline import going_on
from thrustarc._shared.quantities import whole_number
from thrustarc.errors import Infeasible, InputError, SolveError
from thrustarc.parallel import Outcome, SweepKeywords, SweepOptions, run_cases
from thrustarc.phases import identify, specification_of, value_of
from thrustarc.search import InitialGuess, Search, guess_from
from thrustarc.solution import DEFAULT_TOLERANCE, Solution, record_of
from thrustarc.solver import LocalSolver, Mission, Strategy, measuring

MOST_STARTS = 1000
"""Each start is a whole solve, so a larger number is taken for a mistake."""
_WIDTH_PER_START = 12
"""Many flights of the search's beam end in one optimum, so it must be wider than the starts."""
_SAME_VALUE = 1e-5
"""Two optima are the same only if their objectives agree to within this fraction."""
_SAME_DATES = 0.05
"""Their dates must also agree to within this fraction of the flight.

The limit is loose because the objective is flat near an optimum.
"""
_ROW_STRIDE = 3
"""Every third row of a flight serves as an initial guess, and keeps a stored case small."""


def find_optima(
    mission: Mission, starts: int = 24, seed: int = 0, **options: Unpack[SweepKeywords]
) -> list[Solution]:
    """Solve a mission from many guesses, which differ in their dates, revolutions and flybys.

    Args:
        mission: The mission.
        starts: The most guesses, from 1 to 1000. One more start is `mission.solve()` itself.
        seed: A whole number from 0. The same seed gives the same guesses.
        **options: `workers`, `client`, `store`, `budget` and `progress`, as for `sweep`.

    Returns:
        The distinct local optima, each verified, best first.

    Raises:
        InputError: An argument makes no sense.
        Infeasible: No start led to a solution, and there is evidence that none exists.
        SolveError: No start led to a solution.
    """
    specification = specification_of(mission)
    whole_number("starts", starts, 1, MOST_STARTS)
    whole_number("seed", seed, 0, 2**63)
    settings, question = SweepOptions(**options), identify(["optima", mission, starts, seed])
    search = Search(specification)
    search.run(max(search.width, _WIDTH_PER_START * starts), seed)
    guesses = search.guesses(starts)
    chains = [[number] for number in range(len(guesses) + 1)]
    results = run_cases(_Start(mission, guesses), chains, fingerprint=question, options=settings)
    outcomes = [outcome for (outcome,) in results]

    # Workers hand back plain numbers, from which each distinct optimum is solved and verified.
    solutions = []
    for found in _distinct([each.value for each in outcomes if each.status == "solved"]):
        parameters = {name: np.array(value) for name, value in found["parameters"].items()}
        guess = InitialGuess(parameters, list(map(np.array, found["legs"])))
        with going_on():
            solutions.append(_solved_from(mission, guess))
    if not solutions:
        raise _failure(outcomes)
    optima = _distinct([_signature(each) | {"solution": each} for each in solutions])
    return [each["solution"] for each in optima]


@dataclass(frozen=True)
class _Start:
    """The sweep's task. Start 0 is the mission's own solve."""

    mission: Mission
    guesses: list[InitialGuess]

    def __call__(self, number: int, _: None) -> tuple[dict[str, Any], None]:
        mission = self.mission
        solution = _solved_from(mission, self.guesses[number - 1]) if number else mission.solve()
        record = record_of(solution)
        flown = guess_from(record.flight, record.mission, record.mission)
        legs = [np.vstack([rows[:-1:_ROW_STRIDE], rows[-1]]) for rows in flown.legs]
        return _signature(solution) | {"parameters": flown.parameters, "legs": legs}, None


def _solved_from(mission: Mission, guess: InitialGuess) -> Solution:
    with measuring() as stamped:
        solver = LocalSolver(specification_of(mission), "direct", DEFAULT_TOLERANCE)
        return stamped(Strategy(solver).among([guess]))


def _signature(solution: Solution) -> dict[str, Any]:
    """The objective, the dates and the swept angle, which tell one optimum from another."""
    totals, shared = record_of(solution).totals, record_of(solution).flight.shared
    return {
        "value": value_of(specification_of(solution.mission).goal, totals),
        "dates": [shared.launch + time for time in shared.times],
        "angle": sum(solution.angles.values()),
    }


def _distinct(found: list[dict[str, Any]]) -> list[dict[str, Any]]:
    def same(one: dict[str, Any], other: dict[str, Any]) -> bool:
        apart = np.abs(np.subtract(one["dates"], other["dates"])).max() / np.ptp(one["dates"])
        gap = abs(one["value"] - other["value"])
        alike = apart < _SAME_DATES and abs(one["angle"] - other["angle"]) < np.pi
        return bool(alike and gap <= _SAME_VALUE * abs(one["value"]))

    kept: list[dict[str, Any]] = []
    # Rounding keeps equal optima, as ballistic ones may be, in the order of their guesses.
    for each in sorted(found, key=lambda each: -float(f"{each['value']:.8e}")):
        kept += [] if any(same(each, other) for other in kept) else [each]
    return kept


def _failure(outcomes: list[Outcome]) -> Exception:
    own = outcomes[0]
    if own.status == "invalid":
        return InputError(own.message)
    if own.status == "infeasible" and all(each.status != "solved" for each in outcomes):
        return Infeasible(own.message)
    return SolveError(f"none of {len(outcomes)} starts led to a solution. {own.message}")
