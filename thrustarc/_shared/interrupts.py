"""Ctrl-C, which CasADi and other compiled code swallow or turn into some other error."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_pending: list[BaseException] = []


@contextmanager
def held_interrupt(at_once: bool = False) -> Iterator[None]:
    """See that Ctrl-C within the block is raised as itself, at the latest when the block ends.

    With `at_once` it is also raised where it happens. Without, the block runs on undisturbed,
    and can ask `interrupted()` whether to stop.
    """
    handler = signal.getsignal(signal.SIGINT)
    if not _on_main_thread() or not callable(handler):
        yield
        return

    def noting(*arguments: Any) -> None:
        try:
            handler(*arguments)
        except BaseException as error:
            _pending.append(error)
            if at_once:
                raise

    signal.signal(signal.SIGINT, noting)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if _pending:
            error = _pending[0]
            _pending.clear()
            raise error from None


def interrupted() -> BaseException | None:
    """The Ctrl-C that is waiting to be raised in this thread, if there is one."""
    return _pending[0] if _pending and _on_main_thread() else None


def _on_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()
