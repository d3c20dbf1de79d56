"""When each phase can start, given all the dates and durations together."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from thrustarc.dynamics import Epoch
from thrustarc.ephemeris import Body
from thrustarc.errors import InputError
from thrustarc.phases._arcs import Arc, LowThrust
from thrustarc.phases._encounter import Encounter
from thrustarc.phases._order import in_phase
from thrustarc.phases._phase import BuiltInPhase
from thrustarc.units import day, hour

Window: TypeAlias = tuple[float, float]

_SAME = 1.0
"""Dates that agree to this many seconds agree: a duration in days ignores leap seconds."""
_ALWAYS = (-math.inf, math.inf)


@dataclass(frozen=True)
class Timeline:
    """`windows` has each phase's start, and then the end: TDB seconds since J2000 if `dated`."""

    windows: tuple[Window, ...]
    durations: tuple[Window, ...]
    dated: bool

    @classmethod
    def of(cls, phases: Sequence[BuiltInPhase]) -> "Timeline":
        """The tightest windows and durations that the phases imply."""
        dated = any(phase.date_range for phase in phases)
        durations = [_duration(phases, index) for index in range(len(phases))]
        windows = [_ALWAYS if dated else (0.0, 0.0)]
        for index, (phase, (shortest, longest)) in enumerate(zip(phases, durations, strict=True)):
            with in_phase(phases, index):
                windows[-1] = _within(windows[-1], phase.date_range or _ALWAYS)
            windows.append((windows[-1][0] + shortest, windows[-1][1] + longest))
        for index in reversed(range(len(phases))):
            (first, last), (shortest, longest) = windows[index + 1], durations[index]
            start = windows[index] = _overlap(windows[index], (first - longest, last - shortest))
            durations[index] = _overlap(durations[index], (first - start[1], last - start[0]))
        timeline = cls(tuple(windows), tuple(durations), dated)
        timeline.check(phases)
        return timeline

    @property
    def longest(self) -> float:
        """The sum of the phases' longest durations."""
        return sum(longest for _, longest in self.durations)

    def check(self, phases: Sequence[BuiltInPhase]) -> None:
        """Refuse a phase that has no limit on its time, no time at all, or no ephemeris for it."""
        for index, (_, longest) in enumerate(self.durations):
            with in_phase(phases, index):
                if not longest < math.inf:
                    raise InputError("give it a duration=, or dates to the events on both sides.")
                if isinstance(phases[index], Arc) and longest < hour:
                    raise InputError("the dates around it leave it no time. Move them apart.")
                if isinstance(arc := phases[index], LowThrust) and not any(
                    each.powered for each in arc.plan(0.0, longest, longest)
                ):
                    raise InputError(
                        "its coasts leave no time to thrust. Shorten them, or make it a Coast."
                    )
        for index, phase in enumerate(phases):
            if isinstance(phase, Encounter) and isinstance(phase.body, Body):
                with in_phase(phases, index):
                    if not self.dated:
                        raise InputError(f"the position of {phase.body} needs a date=.")
                    phase.body.window(*self.windows[index])

    def unknowns(
        self, phases: Sequence[BuiltInPhase]
    ) -> tuple[Window, list[Window], dict[int, Window]]:
        """Bounds on the launch date, on each duration, and on the dates that these do not imply.

        A bound that only follows from others is eased, so that two never hold the same optimum.
        """
        launch = _eased(self.windows[0], phases[0].date_range)
        durations = [_eased(each, _duration(phases, i)) for i, each in enumerate(self.durations)]
        (low, high), dates = launch, {}
        for index, phase in enumerate(phases):
            if (
                phase.date_range
                and (phase.date_range[0] > low + _SAME or phase.date_range[1] < high - _SAME)
                and low < high
            ):
                low, high = dates[index] = _eased(self.windows[index], phase.date_range)
            low, high = low + durations[index][0], high + durations[index][1]
        return launch, durations, dates


def _eased(tight: Window, given: Window | None) -> Window:
    low, high = given or _ALWAYS
    if tight[0] == tight[1]:
        return tight
    return max(low, tight[0] - day / 2), min(high, tight[1] + day / 2)


def _duration(phases: Sequence[BuiltInPhase], index: int) -> Window:
    phase = phases[index]
    low, high = phase.duration_range or (0.0, math.inf)
    planned = phase.planned_duration if isinstance(phase, Arc) else 0.0
    if planned > high + _SAME:
        with in_phase(phases, index):
            raise InputError(
                f"its coasts take until day {planned / day:g}, but it lasts {high / day:g} d. "
                "They count from the phase's start, and must fit within it."
            )
    return min(max(low, planned), high), high


def _within(reachable: Window, dates: Window) -> Window:
    first, last = reachable
    # UTC dates a whole number of days apart differ from that by their leap seconds.
    if dates[1] < first - 30 * _SAME or dates[0] > last + 30 * _SAME:
        when = f"no sooner than {Epoch(first)}" if dates[1] < first else f"by {Epoch(last)}"
        raise InputError(
            f"the phases before it end {when}, which its date does not allow. "
            "Change the date, or a duration or coast before it."
        )
    return _overlap(reachable, dates)


def _overlap(window: Window, other: Window) -> Window:
    low, high = (min(max(each, window[0]), window[1]) for each in other)
    return (low, low) if high - low < 1e-3 else (low, high)
