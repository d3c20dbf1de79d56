"""A cooperative time limit: the caller sets it, and solvers look at it every iteration."""

import math
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from thrustarc.errors import OutOfTime, SolveError

__all__ = ["check_deadline", "expired", "going_on", "time_limit"]

# When time runs out, on the monotonic clock, and the limit that said so.
_deadline: ContextVar[tuple[float, float]] = ContextVar("deadline", default=(math.inf, math.inf))
_interrupts: list[BaseException] = []


@contextmanager
def _interruptible() -> Iterator[None]:
    """Remember Ctrl-C and raise it again: CasADi's wrappers and integrators may swallow it."""
    handler = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(handler):
        yield
        return

    def noting(*arguments: Any) -> None:
        try:
            handler(*arguments)
        except BaseException as error:
            _interrupts.append(error)
            raise

    signal.signal(signal.SIGINT, noting)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if _interrupts:
            error = _interrupts[0]
            _interrupts.clear()
            raise error from None


@contextmanager
def time_limit(seconds: float | None) -> Iterator[None]:
    """Allow the block `seconds` of wall time, or less if an enclosing limit ends sooner."""
    limit = math.inf if seconds is None else seconds
    token = _deadline.set(min(_deadline.get(), (time.monotonic() + limit, limit)))
    try:
        with _interruptible():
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
    if _interrupts and threading.current_thread() is threading.main_thread():
        raise _interrupts[0]
    if expired():
        _, limit = _deadline.get()
        raise OutOfTime(f"the time limit of {limit:g} s ran out. Allow more time.")
