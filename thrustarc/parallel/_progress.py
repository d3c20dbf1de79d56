"""The progress bar of a sweep, and the status line of a single solve."""

import logging
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext

from thrustarc._shared.log import LOGGER, watched_by
from thrustarc.parallel._chain import inside_case

DELAY = 1.0
"""Unless a bar was asked for, it appears only after this long (s), so quick sweeps stay silent."""


@contextmanager
def progress_bar(wanted: bool | None, done: int, total: int) -> Iterator[Callable[[], object]]:
    """A function to call for each finished case."""
    if not (_watched() if wanted is None else wanted):
        yield lambda: None
        return
    from tqdm import tqdm

    with tqdm(initial=done, total=total, unit="case", delay=0 if wanted else DELAY) as bar:
        yield bar.update


def _watched() -> bool:
    terminal = sys.stderr is not None and sys.stderr.isatty()
    return (terminal or "ipykernel" in sys.modules) and not inside_case.get()


@contextmanager
def status_line() -> Iterator[None]:
    """On a terminal, keep one line that says what a long solve is doing, and then clear it."""
    began, shown = time.monotonic(), 0

    def show(text: str) -> None:
        nonlocal shown
        if (seconds := time.monotonic() - began) > DELAY:
            line = f"{text}... {seconds:.0f} s"
            print(f"\r{line:{shown}}", end="", file=sys.stderr, flush=True)
            shown = max(shown, len(line))

    terminal = sys.stderr is not None and sys.stderr.isatty()
    wanted = terminal and not (inside_case.get() or LOGGER.isEnabledFor(logging.INFO))
    try:
        with watched_by(show) if wanted else nullcontext():
            yield
    finally:
        if shown:
            print(f"\r{'':{shown}}\r", end="", file=sys.stderr, flush=True)
