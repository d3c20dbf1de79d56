"""When each phase can start, given all the dates and durations together."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias, cast

from thrustarc._shared.spans import Span, ends
from thrustarc.dynamics import Epoch
from thrustarc.ephemeris import Body
from thrustarc.errors import InputError
from thrustarc.phases._arcs import Arc, PropelledArc
from thrustarc.phases._encounter import Encounter, Terminal
from thrustarc.phases._order import in_phase, shortest_arc
from thrustarc.phases._phase import BuiltInPhase
from thrustarc.phases._terminals import Departure
from thrustarc.units import day

Window: TypeAlias = tuple[float, float]

_SAME = 1.0
"""Dates that agree to this many seconds agree: a duration in days ignores leap seconds."""
_LEAP_SECONDS = 30.0
"""UTC dates a whole number of days apart differ from that by their leap seconds."""
_ALWAYS = (-math.inf, math.inf)


@dataclass(frozen=True)
class Timeline:
    """`windows` has each phase's start, and then the end: TDB seconds since J2000 if `dated`.

    `total` is the mission's own limit on the sum of the `durations`.
    """

    windows: tuple[Window, ...]
    durations: tuple[Window, ...]
    dated: bool
    total: Window

    @classmethod
    def of(cls, phases: Sequence[BuiltInPhase], duration: Span | None = None) -> "Timeline":
        """The tightest windows and durations that the phases, and the whole's `duration`, imply."""
        dated, total = any(phase.date_range for phase in phases), ends(duration or (0.0, math.inf))
        durations = _sharing([_duration(phases, index) for index in range(len(phases))], total)
        windows = [_launch_window(phases, durations, total) if dated else (0.0, 0.0)]
        for index, (phase, (shortest, longest)) in enumerate(zip(phases, durations, strict=True)):
            with in_phase(phases, index):
                windows[-1] = _within(windows[-1], phase.date_range or _ALWAYS)
            windows.append((windows[-1][0] + shortest, windows[-1][1] + longest))
        windows[-1] = _overlap(windows[-1], (windows[0][0] + total[0], windows[0][1] + total[1]))
        for index in reversed(range(len(phases))):
            (first, last), (shortest, longest) = windows[index + 1], durations[index]
            start = windows[index] = _overlap(windows[index], (first - longest, last - shortest))
            durations[index] = _overlap(durations[index], (first - start[1], last - start[0]))
        timeline = cls(tuple(windows), tuple(_sharing(durations, total)), dated, total)
        timeline.check(phases)
        return timeline

    @property
    def longest(self) -> float:
        """A limit on the flight's duration."""
        return min(sum(longest for _, longest in self.durations), self.total[1])

    @property
    def total_binds(self) -> bool:
        """Whether the mission limits a duration that is not fixed already."""
        return self.total[1] < math.inf and any(low < high for low, high in self.durations)

    def check(self, phases: Sequence[BuiltInPhase]) -> None:
        """Refuse a phase that has no limit on its time, no time at all, or no ephemeris for it."""
        for index, (_, longest) in enumerate(self.durations):
            with in_phase(phases, index):
                if not longest < math.inf:
                    raise InputError("give it a duration=, or dates to the events on both sides.")
                if isinstance(phases[index], Arc) and longest < shortest_arc(phases) / 2:
                    raise InputError("the dates around it leave it no time. Move them apart.")
                if isinstance(arc := phases[index], PropelledArc) and not any(
                    each.powered for each in arc.burn_windows(0.0, longest, longest)
                ):
                    raise InputError(
                        "its coasts leave no time to thrust. Shorten them, or make it a Coast."
                    )
        for index, phase in enumerate(phases):
            if isinstance(phase, Encounter) and isinstance(phase.body, Body):
                with in_phase(phases, index):
                    if not self.dated:
                        raise InputError(f"the position of {phase.body} needs a date=.")
                    phase.body.window(self.windows[index][0], self.windows[index + 1][1])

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


def _sharing(durations: list[Window], total: Window) -> list[Window]:
    """Each duration, kept to what the others leave of the total."""
    lows, highs = zip(*durations, strict=True)
    if sum(lows) > total[1] + _LEAP_SECONDS or sum(highs) < total[0] - _LEAP_SECONDS:
        word, limit = ("least", sum(lows)) if sum(lows) > total[1] else ("most", sum(highs))
        raise InputError(
            f"the phases take at {word} {limit / day:g} d, which the mission's duration= does "
            "not allow. Change it, or their durations or dates."
        )
    shared = []
    for index, own in enumerate(durations):
        shortest, longest = (sum(each[:index] + each[index + 1 :]) for each in (lows, highs))
        shared.append(_overlap(own, (total[0] - longest, total[1] - shortest)))
    return shared


def _launch_window(
    phases: Sequence[BuiltInPhase], durations: list[Window], total: Window
) -> Window:
    """The launch dates from which every phase's date lies within the total duration."""
    first = -math.inf
    for index, phase in enumerate(phases):
        if phase.date_range:
            later = sum(shortest for shortest, _ in durations[index:])
            first = max(first, phase.date_range[0] + later - total[1])
    if (dates := phases[0].date_range) and first > dates[1] + _LEAP_SECONDS:
        raise InputError(
            f"the phases' dates lie further apart than the mission's duration= of "
            f"{total[1] / day:g} d. Change it, or the dates."
        )
    return first, math.inf


def _eased(tight: Window, given: Window | None) -> Window:
    low, high = given or _ALWAYS
    if tight[0] == tight[1]:
        return tight
    return max(low, tight[0] - day / 2), min(high, tight[1] + day / 2)


def _duration(phases: Sequence[BuiltInPhase], index: int) -> Window:
    phase = phases[index]
    if isinstance(phase, Terminal) and phase.spiral:
        heaviest = cast(Departure, phases[0]).largest_mass
        with in_phase(phases, index):
            return 0.0, phase.spiral.longest(
                heaviest + sum(getattr(p, "take", 0.0) for p in phases)
            )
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
    if dates[1] < first - _LEAP_SECONDS or dates[0] > last + _LEAP_SECONDS:
        when = f"no sooner than {Epoch(first)}" if dates[1] < first else f"by {Epoch(last)}"
        raise InputError(
            f"the phases before it end {when}, which its date does not allow. "
            "Change the date, or a duration or coast before it."
        )
    return _overlap(reachable, dates)


def _overlap(window: Window, other: Window) -> Window:
    low, high = (min(max(each, window[0]), window[1]) for each in other)
    return (low, low) if high - low < 1e-3 else (low, high)
