"""Checks of what the functions that write files are given."""

from thrustarc._shared.messages import concerning
from thrustarc.dynamics import Date, Epoch
from thrustarc.errors import InputError
from thrustarc.solution import Solution


def departure_date(solution: Solution, epoch: Date | None) -> Epoch | None:
    """The mission's own date of departure, or `epoch` for a mission without dates."""
    own = solution.events[0].date
    if epoch is None:
        return own
    if own is not None:
        raise InputError(f"The mission has dates, and departs on {own}. Leave out epoch=.")
    with concerning("epoch"):
        return Epoch.of(epoch)
