"""First guesses: cheap models of each leg, and the search among them.

It gives the solver a few `InitialGuess`es that differ in their dates, revolutions and flybys.
"""

from thrustarc.search._guess_model import InitialGuess
from thrustarc.search._search import has_flyby, is_random, search
from thrustarc.search._starts import between, guess_from, rebased, rows_of, trajectory_along

__all__ = [
    "InitialGuess",
    "between",
    "guess_from",
    "has_flyby",
    "is_random",
    "rebased",
    "rows_of",
    "search",
    "trajectory_along",
]
