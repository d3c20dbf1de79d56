"""First guesses: the search among rough flights.

A `Search` builds flights leg by leg in a beam (`_beam`), from Lambert arcs and random tries
(`_trials`), and prices them with the cheap models of `model`. The best are polished and perturbed
(`_hops`), and become `InitialGuess`es for the solver (`_guess`, `_starts`).
"""

from thrustarc.search._guess import InitialGuess
from thrustarc.search._search import Beginning, Search
from thrustarc.search._starts import between, guess_from, rebased, rows_of, trajectory_along

__all__ = [
    "Beginning",
    "InitialGuess",
    "Search",
    "between",
    "guess_from",
    "rebased",
    "rows_of",
    "trajectory_along",
]
