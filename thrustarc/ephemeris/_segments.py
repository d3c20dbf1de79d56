"""An ephemeris of several tables, which is never interpolated from one into the next."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from thrustarc._shared.symbolic import Array
from thrustarc.dynamics import Epoch
from thrustarc.ephemeris._table import Table
from thrustarc.errors import InputError

SEAM = 2e-3
"""Segments whose ends lie this close (s) meet, since files round their dates to milliseconds."""


@dataclass(frozen=True)
class TableSegment:
    """A table, and the times between which it is to be used."""

    start: float
    end: float
    table: Table


@dataclass(frozen=True)
class Segmented:
    """Segments in order of time. The state may jump between two, where the later one counts."""

    segments: tuple[TableSegment, ...]

    @classmethod
    def of(cls, segments: Iterable[TableSegment]) -> "Segmented":
        ordered = sorted(dict.fromkeys(segments), key=lambda each: each.start)
        for each in ordered:
            if not each.table.span[0] <= each.start < each.end <= each.table.span[1]:
                raise InputError(f"The segment from {Epoch(each.start)} lacks rows for its span.")
        for earlier, later in pairwise(ordered):
            if later.start < earlier.end - SEAM:
                raise InputError(
                    f"Two segments both cover {Epoch(later.start)} to "
                    f"{Epoch(min(earlier.end, later.end))}. Remove one, or part them with "
                    "USEABLE_START_TIME and USEABLE_STOP_TIME."
                )
        return cls(tuple(ordered))

    @property
    def span(self) -> tuple[float, float]:
        return self.segments[0].start, self.segments[-1].end

    def states(self, seconds: Array) -> Array:
        which = np.searchsorted([each.start for each in self.segments[1:]], seconds, side="right")
        states = np.empty((len(seconds), 6))
        for index in np.unique(which):
            segment, chosen = self.segments[index], which == index
            if (latest := seconds[chosen].max()) > segment.end + SEAM:
                raise self._gap(latest)
            states[chosen] = segment.table.states(seconds[chosen])
        return states

    def roughness(self, start: float, end: float) -> tuple[float, float]:
        each = [s.table.roughness(s.start, s.end) for s in self.within(start, end)]
        position, velocity = np.max(each, axis=0)
        return position, velocity

    def to_data(self, start: float, end: float) -> dict[str, Any]:
        segments = [
            {"start": each.start, "end": each.end} | each.table.to_data(each.start, each.end)
            for each in self.within(start, end)
        ]
        return {"kind": "segments", "segments": segments}

    def within(self, start: float, end: float) -> list[TableSegment]:
        """The parts of the segments that lie between two times."""
        cut = [replace(s, start=max(s.start, start), end=min(s.end, end)) for s in self.segments]
        if found := [each for each in cut if each.start < each.end]:
            return found
        raise self._gap(start)

    def _gap(self, time: float) -> InputError:
        before = max(each.end for each in self.segments if each.start <= time)
        after = min(each.start for each in self.segments if each.start > time)
        return InputError(
            f"Its segments leave a gap from {Epoch(before)} to {Epoch(after)}. "
            "Keep the dates on one side of it."
        )
