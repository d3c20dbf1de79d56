"""Errors that say where they arose, and warnings that point at the user's own line."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType

from thrustarc.errors import InputError, ModelWarning, OutOfTime, SolveError

_collected: ContextVar[list[str] | None] = ContextVar("collected", default=None)


@contextmanager
def concerning(subject: object) -> Iterator[None]:
    """Put `subject`, such as a body, file or line, before the message of any `InputError`."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{subject}: {error}") from error.__cause__


@contextmanager
def reworded(message: str, *kept: type[SolveError]) -> Iterator[None]:
    """Give a solver's failure the caller's own `message`, unless it is of a kind that is `kept`.

    IPOPT's verdict of infeasibility is no evidence, so that too becomes a plain `SolveError`.
    """
    try:
        yield
    except SolveError as error:
        if isinstance(error, (OutOfTime, *kept)):
            raise
        raise SolveError(message, error.last_iterate) from None


def warn(text: str) -> None:
    """Issue a `ModelWarning` at the line that called into the package, unless it is collected."""
    if (texts := _collected.get()) is not None:
        texts += [text] * (text not in texts)
        return
    frame, level = sys._getframe(), 1
    while frame.f_back and is_ours(frame):
        frame, level = frame.f_back, level + 1
    warnings.warn(text, ModelWarning, stacklevel=level)


def is_ours(frame: FrameType) -> bool:
    """Whether a frame of the stack runs the package's code rather than a user's."""
    return str(frame.f_globals.get("__name__")).partition(".")[0] in ("thrustarc", "contextlib")


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """Gather the texts of the block's warnings, each once, instead of issuing them."""
    texts: list[str] = []
    token = _collected.set(texts)
    try:
        yield texts
    finally:
        _collected.reset(token)
