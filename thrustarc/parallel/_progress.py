"""The progress bar."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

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
