"""What studies of different papers share: their stores, and numbers and words for a report."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from thrustarc.parallel import SweepKeywords


def own_store(options: SweepKeywords, name: str) -> SweepKeywords:
    """A store holds one question, and a study asks several."""
    if store := options.get("store"):
        return options | {"store": Path(store).with_stem(f"{Path(store).stem}-{name}")}
    return options


def known(value: float) -> float | None:
    """A number for JSON, which has no NaN."""
    return float(value) if np.isfinite(value) else None


def joined(words: Iterable[str]) -> str:
    """Words as in a sentence: "a, b and c"."""
    *others, last = list(words) or ["none"]
    return f"{', '.join(others)} and {last}" if others else last
