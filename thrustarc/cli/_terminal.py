"""Writing to streams that may be pipes, and showing that work goes on."""

import logging
import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TextIO

from thrustarc._shared.log import LOGGER, watched_by
from thrustarc.errors import InputError

_PATIENCE = 0.8
"""Seconds before a step is named: a little less than a sweep waits to draw its bar."""
_REFRESH = 0.2
"""Seconds between updates of a step's clock, often enough that it never skips a second."""


def say(text: str, stream: TextIO | None, end: str = "\n") -> None:
    """Print what the stream can encode. If its reader has gone, as `head` does, go on quietly."""
    if stream is None:
        return
    encoding = stream.encoding or "utf-8"
    try:
        stream.write(text.encode(encoding, "backslashreplace").decode(encoding) + end)
        stream.flush()
    except OSError as error:
        # Python flushes the stream again on its way out, and would complain then.
        with Path(os.devnull).open("w") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())
        if not isinstance(error, BrokenPipeError) and stream is not sys.stderr:
            raise InputError(f"the output cannot be written: {error.strerror}.") from None


@contextmanager
def stdout_to_stderr() -> Iterator[None]:
    """Keep stdout for the answer, whatever a user's code, a library or a subprocess prints."""
    with ExitStack() as stack:
        with suppress(OSError):  # Either stream may have been closed by the shell.
            stack.callback(os.close, saved := os.dup(1))
            stack.callback(os.dup2, saved, 1)
            os.dup2(2, 1)
        stack.callback(say, "", sys.stdout, end="")
        stack.enter_context(redirect_stdout(sys.stderr))
        yield


@contextmanager
def log_shown(wanted: bool) -> Iterator[None]:
    """Write the package's log to stderr during the block, if that is `wanted`."""
    handler, level = logging.StreamHandler(), LOGGER.level
    if wanted:
        LOGGER.addHandler(handler)
        LOGGER.setLevel(logging.INFO)
    try:
        yield
    finally:
        LOGGER.removeHandler(handler)
        LOGGER.setLevel(level)


@dataclass(frozen=True)
class Progress:
    """Names each slow step on stderr, unless it is `quiet`."""

    quiet: bool

    def note(self, text: str) -> None:
        """Print a remark that is no part of the answer."""
        say(f"thrustarc: {text}", None if self.quiet else sys.stderr)

    @contextmanager
    def step(self, name: str, bar: bool = False) -> Iterator[None]:
        """Name the step if it is slow.

        A terminal also shows the seconds so far, unless the step draws a `bar` of its own.
        """
        done, start, stream = threading.Event(), time.monotonic(), sys.stderr
        stages: list[str] = []

        def watch() -> None:
            if self.quiet or stream is None or done.wait(_PATIENCE):
                return
            if bar or not stream.isatty():
                say(f"{name}...", stream)
                return
            line = ""
            while not done.wait(_REFRESH):
                now = f"\r{': '.join([name, *stages[-1:]])}... {time.monotonic() - start:.0f} s"
                say(line := now.ljust(len(line)), stream, end="")
            say(f"\r{' ' * len(line)}\r", stream, end="")

        watcher = threading.Thread(target=watch, daemon=True)
        watcher.start()
        try:
            with watched_by(stages.append):
                yield
        finally:
            done.set()
            watcher.join()
