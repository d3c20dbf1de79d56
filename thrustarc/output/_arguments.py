"""Checks of what the functions that write files are given."""

from typing import Any

from thrustarc._shared.messages import concerning
from thrustarc.dynamics._dates import Date, Epoch
from thrustarc.errors import InputError
from thrustarc.phases._solution import Solution


def check_solution(solution: Any) -> None:
    """Refuse anything else, such as a mission or swapped arguments."""
    if not isinstance(solution, Solution):
        raise InputError(
            f"The first argument must be a Solution, not {type(solution).__name__}. "
            "Pass what mission.solve() returns, and then the path."
        )


def departure_date(solution: Solution, epoch: Date | None) -> Epoch | None:
    """The mission's own date of departure, or else the one that the user lends it."""
    own = solution.events[0].date
    if epoch is None:
        return own
    if own is not None:
        raise InputError(f"The mission has dates, and departs on {own}. Leave out epoch=.")
    with concerning("epoch"):
        return Epoch.of(epoch)
