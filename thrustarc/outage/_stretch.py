"""The part of a flight that is to be hardened, and what that flight does there so far."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from thrustarc._shared.symbolic import Array, Scalar, unit
from thrustarc.dynamics import POSITION
from thrustarc.phases import PlannedArc
from thrustarc.solution import DIRECTION, Record, power_use
from thrustarc.solver import INSTANT

Burns = list[tuple[float, float]]
"""The start and the end (s) of each burn."""
SAME_TIME = 10 * INSTANT
"""Times closer together than this (s) are one, so that no subphase is of almost no length."""
SHUT = 0.03
"""A level of thrust below this counts as none."""
_SMALL_MARGIN = 0.03
"""A margin under this fraction of the time spent burning is set by each arc's last burn alone."""
_STEERING_SAMPLES = 24
"""The times in each burn that show its steering well enough for a guess."""


class Thrusting(NamedTuple):
    """How an engine runs: its `mode`, its `level`, and its `heading` in local axes."""

    mode: int
    level: float
    heading: Array


class Stretch(NamedTuple):
    """The part of a flight that is to be hardened: all of it, or the rest `since` a time (s).

    The rest keeps the flight's dates, but none of the mission's planned coasts.
    """

    record: Record
    since: float | None = None

    @property
    def arcs(self) -> list[int]:
        """The powered arcs that it covers."""
        times, since = self.record.flight.shared.times, self.since or 0.0
        return [i for i in self.record.mission.powered_arcs if times[i + 1] > since + SAME_TIME]

    @property
    def burning_arcs(self) -> list[int]:
        """Those in which it burns."""
        return [index for index in self.arcs if self.burns(index)]

    @property
    def shortest(self) -> float:
        """The least time (s) that it spends in an arc in which it burns."""
        times = self.record.flight.shared.times
        return float(min(times[index + 1] - self.start(index) for index in self.burning_arcs))

    @property
    def whole_shortest(self) -> float:
        """The same, counting each arc from its start."""
        times = self.record.flight.shared.times
        return float(min(times[index + 1] - times[index] for index in self.burning_arcs))

    def is_gentle(self, coast: float) -> bool:
        """Whether a design with this final coast (s) needs only to taper the end of each arc.

        That is so if the margin is short beside the time for which the engines burn.
        """
        burning = sum(end - start for index in self.arcs for start, end in self.burns(index))
        return coast < _SMALL_MARGIN * burning

    def start(self, index: int) -> float:
        """When it enters an arc."""
        return float(max(self.record.flight.shared.times[index], self.since or 0.0))

    def burns(self, index: int) -> Burns:
        """The start and the end of each burn in an arc, whatever its levels and modes."""
        first, burns = self.start(index), Burns()
        for segment in (each for each in self.record.flight.segments if each.index == index):
            for start, end, mode in segment.arcs:
                if mode and segment.level > SHUT and end > first + SAME_TIME:
                    joins = burns and start < burns[-1][1] + SAME_TIME
                    burns.append((burns.pop()[0] if joins else max(start, first), end))
        return burns

    def plans(self, index: int, times: Sequence[Scalar]) -> list[PlannedArc]:
        """The burns and coasts that an arc must keep to, when the phases start at `times`."""
        if self.since is not None:
            return [PlannedArc(times[index + 1])]
        mission = self.record.mission
        longest = mission.timeline.durations[index][1]
        return mission.arcs[index].plan(times[index], times[index + 1], longest)

    def windows(self, index: int, times: Sequence[Scalar]) -> list[tuple[Scalar, Scalar]]:
        """The start and the end of each span of an arc in which the engine may run."""
        plans = self.plans(index, times)
        starts = [times[index], *(each.end for each in plans)]
        return [(a, each.end) for a, each in zip(starts, plans, strict=False) if each.powered]

    def thrusting(self, index: int, time: float) -> Thrusting:
        """How the engine runs in an arc, at the nearest time at which it does."""
        own = (segment for segment in self.record.flight.segments if segment.index == index)
        burning = [(s, np.clip(time, a, b), mode) for s in own for a, b, mode in s.arcs if mode]
        segment, nearest, mode = min(burning, key=lambda each: abs(each[1] - time))
        (controls,) = segment.path.at_times(np.array([nearest])).controls
        return Thrusting(mode, segment.level, unit(controls[DIRECTION]))

    def steering(self, index: int) -> Array:
        """Rows of a time, the level of thrust and its local heading, through an arc.

        A coast has the heading of the nearest burn.
        """
        rows = []
        for segment in (each for each in self.record.flight.segments if each.index == index):
            for start, end, mode in segment.arcs:
                times = np.linspace(start, end, _STEERING_SAMPLES)
                directions = segment.path.at_times(times).controls[:, DIRECTION]
                headings = unit(directions) if mode else np.full((len(times), 3), np.nan)
                rows.append(np.c_[times, np.full(len(times), segment.level * bool(mode)), headings])
        times, levels, *axes = np.vstack(rows).T
        known = ~np.isnan(axes[0])
        filled = [np.interp(times, times[known], each[known]) for each in axes if known.any()]
        return np.column_stack([times, levels, *(filled or np.zeros((3, len(times))))])

    def mode_changes(self, index: int) -> list[float]:
        """When the engine starts in another mode than it last ran in."""
        own = (segment for segment in self.record.flight.segments if segment.index == index)
        burning = [(start, mode) for s in own for start, _, mode in s.arcs if mode]
        return [start for (_, last), (start, mode) in pairwise(burning) if mode != last]

    def is_rationed(self, index: int) -> bool:
        """Whether an arc's engine has fixed levels, each of which needs its own power."""
        return bool(self.record.propulsion(index).drive.stand_ins)

    def has_power(self, index: int, mode: int, span: tuple[float, float]) -> bool:
        """Whether a mode of such an engine has the power that it needs at both ends of a span."""
        low, high = self.record.propulsion(index).drive.ranges[mode - 1]
        use = power_use(self.record, np.array(span))
        return not use or bool(((use.at_hand >= low) & (use.at_hand <= high)).all())

    def time_per_radian(self, index: int, time: float) -> float:
        """The time (s) in which a circular orbit at the spacecraft's distance turns by a radian."""
        own = [segment for segment in self.record.flight.segments if segment.index == index]
        segment = next((each for each in own if time < each.end), own[-1])
        distance = np.linalg.norm(self.record.state_in(segment, time)[POSITION])
        return float(np.sqrt(distance**3 / self.record.mission.centre.mu))
