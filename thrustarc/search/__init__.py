"""First guesses: the search among rough flights.

A `Search` builds flights leg by leg in a beam (`_beam`), from Lambert arcs and random tries
(`_trials`), and prices them with the cheap models of `model`. The best are polished and perturbed
(`_hops`), and become `InitialGuess`es for the solver (`_guess`, `_starts`).

A leg of many turns has a `TurnSearch`, which starts from its averaged optimum (`_averaged`).
"""

from thrustarc.search._guess import InitialGuess
from thrustarc.search._search import Beginning, Search
from thrustarc.search._starts import (
    between,
    guess_from,
    holding_turns,
    rebased,
    rows_of,
    trajectory_along,
)
from thrustarc.search._turns import TurnSearch, counts_turns

__all__ = [
    "Beginning",
    "InitialGuess",
    "Search",
    "TurnSearch",
    "between",
    "counts_turns",
    "guess_from",
    "holding_turns",
    "rebased",
    "rows_of",
    "trajectory_along",
]
