"""The longest outage that a flight survives, against the time at which it starts."""

from dataclasses import dataclass
from typing import Any, Unpack

import numpy as np

from thrustarc._shared.deadline import going_on
from thrustarc._shared.symbolic import Array
from thrustarc._shared.tables import html_summary, text_table
from thrustarc.outage._inputs import (
    MASS_ROUNDING,
    checked_level,
    checked_slip,
    checked_starts,
    checked_tank,
    fingerprint,
    last_outage_end,
    powered_record,
)
from thrustarc.outage._planner import Plan, Planner
from thrustarc.parallel import SweepKeywords, SweepOptions, run_cases
from thrustarc.solution import Outage, Record, Solution, record_of
from thrustarc.solver import INSTANT
from thrustarc.units import day

_CHAIN = 40
"""The most times that are solved in a row, each from the last. Only the first starts cold."""
_SAMPLES = 48
"""About this many times are spread over the burns before refining."""
_FINEST = 1e-3
"""The minimum is located to this fraction of the time spent burning."""
_FEWEST_SAMPLES = 3
"""Even the shortest burn gets this many times, which is enough to show a minimum within it."""
_GUESSES_PER_FLIGHT = 300
"""A margin is first guessed as the flight's duration over this: about a day for each year."""
_COULD_BE_LEAST = 1.1
"""A minimum within this factor of the least is refined too, since it may turn out to be lower."""
_DECIMALS, _MILLISECOND = 3, 1e-3
"""Times are rounded to milliseconds, which merges duplicates.

They are then delayed by one, so that the start of a burn still falls within it.
"""


@dataclass(frozen=True, eq=False)
class Margins:
    """For each of `times`: the longest outage (s) that the tank of `propellant` (kg) survives.

    `limits` says what ends each: "propellant"; "thrust", if the recovery has some left; "none", if
    the flight needs no more thrust; "tank", if the flight exceeds it without any outage; or
    "unsolved", where the duration is NaN.
    """

    solution: Solution
    propellant: float
    times: Array
    durations: Array
    limits: list[str]

    @property
    def over_tank(self) -> bool:
        """Whether the flight needs more than the tank holds even with no outage."""
        return self.solution.propellant > self.propellant + MASS_ROUNDING

    @property
    def _weakest(self) -> int:
        limited = np.array([each != "none" for each in self.limits])
        known = np.where(np.isnan(self.durations), np.inf, self.durations)
        return int(np.where(limited | ~limited.any(), known, np.inf).argmin())

    @property
    def worst(self) -> float:
        """The least of the durations that were solved: the flight's margin."""
        return float(self.durations[self._weakest])

    @property
    def worst_time(self) -> float:
        """When the worst outage starts."""
        return float(self.times[self._weakest])

    def _headline(self) -> str:
        if self.over_tank:
            return (
                f"No margin: the flight needs {self.solution.propellant:.3f} kg with no outage, "
                f"which is over the tank of {self.propellant:g} kg."
            )
        unsolved = self.limits.count("unsolved")
        return (
            f"With {self.propellant:g} kg the worst margin is {self.worst / day:.3f} d, from day "
            f"{self.worst_time / day:.2f} (limit: {self.limits[self._weakest]})."
        ) + (f" {unsolved} times are unsolved, and may be worse." if unsolved else "")

    def _table(self) -> tuple[list[str], list[list[str]]]:
        rows = []
        for number, (start, end) in enumerate(self.solution.burns, 1):
            during = (self.times >= start - INSTANT) & (self.times <= end)
            inside = during & ~np.isnan(self.durations)
            if inside.any():
                k = int(np.where(inside, self.durations, np.inf).argmin())
                days = (f"{each / day:.2f}" for each in (start, end, self.times[k]))
                rows.append([str(number), *days, f"{self.durations[k] / day:.3f}", self.limits[k]])
        return ["burn", "from day", "to day", "worst day", "margin (d)", "limit"], rows

    def _repr_html_(self) -> str:
        return html_summary(self._headline(), *([] if self.over_tank else [self._table()]))

    def __str__(self) -> str:
        return self._headline() + ("" if self.over_tank else "\n" + text_table(*self._table()))


@dataclass(frozen=True)
class _Longest:
    """The sweep's task: the longest outage from one time, and what limits it."""

    planner: Planner
    record: Record
    tank: float
    level: float

    def __call__(self, time: float, near: Plan | None) -> tuple[list[Any], Plan | None]:
        arrival = self.record.flight.shared.times[-1]
        guess = Outage(time, arrival / _GUESSES_PER_FLIGHT, self.level)
        duration, limit, plan, _ = self.planner.longest(self.record, guess, self.tank, near)
        return [duration, limit], plan or near


def margins(
    solution: Solution,
    propellant: float,
    times: Any = None,
    *,
    level: float = 0.0,
    slip: float = 0.0,
    **options: Unpack[SweepKeywords],
) -> Margins:
    """The longest outage that can be recovered from each time, with `propellant` (kg) at launch.

    With no `times`, every burn is sampled from its start, and more finely around the least margins.
    `level` is the part of the thrust that is left in an outage, and `slip` (s) how late the next
    arrival may be. `options` are those of any sweep.
    """
    record, tank = powered_record(solution), checked_tank(propellant)
    settings = SweepOptions(**options)
    asked = _spread(solution) if times is None else checked_starts(record, times, "times")
    if solution.propellant > tank + MASS_ROUNDING:
        return Margins(solution, tank, asked, np.zeros(len(asked)), ["tank"] * len(asked))
    task = _Longest(Planner(record, slip := checked_slip(slip)), record, tank, checked_level(level))
    ordered = np.unique(asked)
    chains = [each.tolist() for each in np.array_split(ordered, -(-len(ordered) // _CHAIN))]
    question = fingerprint(solution, "margins", tank, task.level, *([slip] if slip else []))
    outcomes = run_cases(task, chains, fingerprint=question, options=settings)
    found = {
        time: outcome.value if outcome.status == "solved" else [np.nan, "unsolved"]
        for chain, results in zip(chains, outcomes, strict=True)
        for time, outcome in zip(chain, results, strict=True)
    }
    if times is None:
        _refine(task, found, solution)
        asked = np.array(sorted(found))
    durations, limits = zip(*(found[time] for time in asked.tolist()), strict=True)
    return Margins(solution, tank, asked, np.array(durations), list(limits))


def _spread(solution: Solution) -> Array:
    """Times through each burn, closer together at its end, where the time left runs out."""
    since = last_outage_end(solution.outages)
    burns = [(max(start, since), end) for start, end in solution.burns if end > since]
    total, times = sum(end - start for start, end in burns), [since] * (not burns)
    for start, end in burns:
        count = max(_FEWEST_SAMPLES, round(_SAMPLES * (end - start) / total))
        times += list(start + (end - start) * np.sin(np.pi / 2 * np.arange(count) / count))
    # Where the throttle or the steering steps, the margin has a corner, and often a dip after it.
    steady = [s for s in record_of(solution).flight.segments if s.level and not s.switched]
    steps = [time for s in steady if s.start >= since for time in (s.start, (s.start + s.end) / 2)]
    return np.unique(np.round([*times, *steps], _DECIMALS) + _MILLISECOND)


def _refine(task: _Longest, found: dict[float, list[Any]], solution: Solution) -> None:
    """Halve the gaps beside each minimum that is, or could turn out to be, the least."""
    finest = _FINEST * sum(end - start for start, end in solution.burns)
    for start, end in solution.burns:
        near = None
        while wanted := _beside_minima(found, start, end, finest):
            for time in wanted:
                found[time] = [np.nan, "unsolved"]
                with going_on():
                    found[time], near = task(time, near)


def _beside_minima(
    found: dict[float, list[Any]], start: float, end: float, finest: float
) -> list[float]:
    least = min((duration for duration, _ in found.values() if duration >= 0), default=0.0)
    times = sorted(time for time in found if start <= time < end)
    values = np.array([np.inf, *(found[time][0] for time in times), np.inf])
    lowest = (values[1:-1] <= np.fmin(values[:-2], values[2:])) & (values[1:-1] > 0)
    edges, wanted = [times[0], *times, end] if times else [], []
    for k in np.flatnonzero(lowest & (values[1:-1] < _COULD_BE_LEAST * least)):
        gaps = (edges[k], edges[k + 1]), (edges[k + 1], edges[k + 2])
        wanted += [(a + b) / 2 for a, b in gaps if b - a > finest]
    return wanted
