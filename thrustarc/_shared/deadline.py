"""A cooperative time limit: the caller sets it, and solvers look at it every iteration."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from thrustarc._shared.interrupts import held_interrupt, interrupted
from thrustarc.errors import OutOfTime, SolveError

# When time runs out, on the monotonic clock, and the limit that said so.
_deadline: ContextVar[tuple[float, float]] = ContextVar("deadline", default=(math.inf, math.inf))


@contextmanager
def time_limit(seconds: float | None) -> Iterator[None]:
    """Allow the block `seconds` of wall time, or less if an enclosing limit ends sooner."""
    limit = math.inf if seconds is None else seconds
    token = _deadline.set(min(_deadline.get(), (time.monotonic() + limit, limit)))
    try:
        with held_interrupt(at_once=True):
            yield
    finally:
        _deadline.reset(token)


@contextmanager
def going_on() -> Iterator[None]:
    """Leave the block at a `SolveError`, to try something else, unless the time has run out."""
    try:
        yield
    except OutOfTime:
        raise
    except SolveError:
        pass


def expired() -> bool:
    """Whether the time limit has passed."""
    end, _ = _deadline.get()
    return time.monotonic() >= end


def check_deadline() -> None:
    """Raise `OutOfTime` if the time limit has passed."""
    if error := interrupted():
        raise error
    if expired():
        _, limit = _deadline.get()
        raise OutOfTime(f"the time limit of {limit:g} s ran out. Allow more time.")
