"""What the sections of the Jupiter study share."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from thrustarc.missions.studies._claims import Claim
from thrustarc.output import Report

XENON_TOLERANCE = 0.5
"""A mass agrees with the paper's within this (kg), since the engine is fitted and not given."""


class Section(NamedTuple):
    """A part of the report, and the paper's claims that it decides."""

    report: Report
    claims: Sequence[Claim] = ()


def cell(value: float | None, form: str) -> str:
    """A number for a table, or nothing if it is not known."""
    return "" if value is None or np.isnan(value) else format(value, form)
