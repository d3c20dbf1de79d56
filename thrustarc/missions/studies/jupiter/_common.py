"""What the sections of the Jupiter study share."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from thrustarc.missions.studies._claims import Claim
from thrustarc.output import Report
from thrustarc.parallel import SweepKeywords

XENON_TOLERANCE = 0.5
"""A mass agrees with the paper's within this (kg), since the engine is fitted and not given."""


class Section(NamedTuple):
    """A part of the report, and the paper's claims that it decides."""

    report: Report
    claims: Sequence[Claim] = ()


def own_store(options: SweepKeywords, name: str) -> SweepKeywords:
    """A store holds one question, and the study asks several."""
    if store := options.get("store"):
        return options | {"store": Path(store).with_stem(f"{Path(store).stem}-{name}")}
    return options


def known(value: float) -> float | None:
    """A number for JSON, which has no NaN."""
    return float(value) if np.isfinite(value) else None


def cell(value: float | None, form: str) -> str:
    """A number for a table, or nothing if it is not known."""
    return "" if value is None or np.isnan(value) else format(value, form)


def listed(words: Iterable[str]) -> str:
    """Words as in a sentence: "a, b and c"."""
    *others, last = list(words) or ["none"]
    return f"{', '.join(others)} and {last}" if others else last
