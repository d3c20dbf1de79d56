"""The log of a solve: one line for each stage that is tried. It is silent unless asked for."""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

LOGGER = logging.getLogger("thrustarc")
LOGGER.addHandler(logging.NullHandler())


@dataclass
class Stage:
    """A stage that is under way. Its `outcome` is what the log will say, if it succeeds."""

    outcome: str = "done"


_watcher: ContextVar[Callable[[str], None] | None] = ContextVar("watcher", default=None)


@contextmanager
def watched_by(watcher: Callable[[str], None]) -> Iterator[None]:
    """Tell `watcher` what goes on during the block, unless an enclosing one is told already."""
    token = _watcher.set(_watcher.get() or watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


def show_progress(text: str) -> None:
    """Say what is being done now, to whoever is watching."""
    if watcher := _watcher.get():
        watcher(text)


@contextmanager
def logged(name: str) -> Iterator[Stage]:
    """Log the block's name, its outcome or its failure, and its time, at level INFO."""
    stage, began = Stage(), time.monotonic()
    show_progress(name)
    try:
        yield stage
    except Exception as error:
        stage.outcome = f"failed: {str(error).rstrip('.')}"
        raise
    except BaseException:
        stage.outcome = "interrupted"
        raise
    finally:
        LOGGER.info("%s: %s (%.2f s)", name, stage.outcome, time.monotonic() - began)
