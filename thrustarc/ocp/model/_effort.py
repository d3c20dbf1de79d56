"""A tally of the work that the solvers do."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_TALLIES: ContextVar[tuple[Counter[str], ...]] = ContextVar("tallies", default=())


@contextmanager
def tally() -> Iterator[Counter[str]]:
    """Count the work done inside the block."""
    counter: Counter[str] = Counter()
    token = _TALLIES.set((*_TALLIES.get(), counter))
    try:
        yield counter
    finally:
        _TALLIES.reset(token)


def count(**work: int) -> None:
    """Add to every tally that is open."""
    for counter in _TALLIES.get():
        counter.update(work)
