"""Whether a count of revolutions that the user gave is why no flight was found."""

import math
from contextlib import suppress
from dataclasses import replace

from thrustarc._shared.log import logged
from thrustarc.errors import SolveError
from thrustarc.phases import Specification, label, specification_of
from thrustarc.search import Search
from thrustarc.solution import DEFAULT_TOLERANCE, Solution
from thrustarc.solver._local import LocalSolver, is_hopeless
from thrustarc.solver._shortfalls import listed

_WIDEST_LOOK, _GUESSES = 60, 2
"""The mission has failed already, so it gets only a narrow search, and so many guesses solved."""


def naming_revolutions(error: SolveError, mission: Specification) -> SolveError:
    """The error, with a sentence on the counts of revolutions if the mission has any."""
    given = {i: arc.revolutions for i, arc in mission.arcs.items() if arc.revolutions is not None}
    if not given:
        return error
    names = {index: label(mission.phases, index) for index in given}
    angles = flown.angles if (flown := _uncounted_flight(mission)) else {}
    counts = {index: int(angles[names[index]] / math.tau) for index in given if angles}
    wrong = [index for index, count in counts.items() if count != given[index]]
    suspects = listed([f"revolutions={given[i]} in {names[i]}" for i in wrong or given])
    if wrong:
        better = listed([f"revolutions={counts[index]}" for index in wrong])
        advice = f"The cause is {suspects}: a flight with {better} works. Give that, or no count."
    else:
        advice = f"Leave out {suspects} to try every count."
    error.args = (f"{error} {advice}",)
    return error


def _uncounted_flight(mission: Specification) -> Solution | None:
    """A flight of the same mission with any counts, if one is quickly found."""
    phases = [
        replace(phase, revolutions=None) if index in mission.arcs else phase
        for index, phase in enumerate(mission.declared.phases)
    ]
    free = specification_of(mission.declared.replace(*phases))
    with suppress(SolveError), logged("solve with any count of revolutions") as stage:
        solver, search = LocalSolver(free, "direct", DEFAULT_TOLERANCE), Search(free)
        search.run(min(search.width, _WIDEST_LOOK), seed=0)
        for guess in search.guesses(_GUESSES):
            if not is_hopeless(guess, solver.mission):
                with solver.attempt():
                    return solver.certified(solver.exact(solver.relaxed(guess)))
        stage.outcome = "no flight"
    return None
