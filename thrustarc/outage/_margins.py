"""The longest outage that a flight survives, against the time at which it starts."""

import math
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, Unpack

import numpy as np

from thrustarc._shared.deadline import check_deadline, going_on, time_limit
from thrustarc._shared.symbolic import Array
from thrustarc._shared.tables import html_summary, text_table
from thrustarc.errors import SolveError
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
_AMPLE = 1.25
"""A design's check does not look for a margin that is this many times the one designed for."""
_AMPLE_SAMPLES = 12
"""Where the margin is that ample, it spreads only this many times over the burns."""
CHECK_BUDGET = 20.0
"""It gives up on a time after this long (s), which is hundreds of times what one usually takes."""
_NEAR_END = 0.05
"""It looks this fraction of a margin before the end of each burn, where one may fall steeply."""
_ROUGHLY, _SURELY_LEAST = 0.2, 1.002
"""It locates a minimum to this fraction of a margin, and only one that ties for the least."""
_DECIMALS, _MILLISECOND = 3, 1e-3
"""Times are rounded to milliseconds, which merges duplicates.

They are then delayed by one, so that the start of a burn still falls within it.
"""


@dataclass(frozen=True, eq=False)
class Margins:
    """The longest outage that a flight survives, against the time at which it starts.

    Attributes:
        solution: The flight.
        propellant: The tank (kg) at launch.
        times: The starts (s) of the outages.
        durations: The longest outage (s) from each start, or NaN if it is unsolved.
        limits: What ends each margin. It is `"propellant"` if the recovery empties the tank,
            `"thrust"` if it cannot arrive though some is left, `"none"` if the flight needs no more
            thrust, `"tank"` if it is over the tank with no outage, or `"unsolved"`.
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
        limited = np.array([each not in ("none", "unsolved") for each in self.limits])
        known = np.where(np.isnan(self.durations), np.inf, self.durations)
        return int(np.where(limited | ~limited.any(), known, np.inf).argmin())

    @property
    def worst(self) -> float:
        """The flight's margin (s): the least of the durations that were solved."""
        return float(self.durations[self._weakest])

    @property
    def worst_time(self) -> float:
        """When the worst outage starts (s)."""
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


@dataclass(frozen=True)
class _UpTo(_Longest):
    """The same, but where an outage of `ample` (s) is survived it looks no further.

    One such recovery takes a fraction of the time that a long margin does.
    """

    ample: float

    def __call__(self, time: float, near: Plan | None) -> tuple[list[Any], Plan | None]:
        if not (near and near.layout.longest and near.value < self.ample):
            with going_on():
                plan = self.planner.nearby(self.record, Outage(time, self.ample), near)
                if plan is None or plan.value <= self.tank:
                    return [self.ample, "none"], plan
        return super().__call__(time, near)


def margins(
    solution: Solution,
    propellant: float,
    times: Any = None,
    *,
    level: float = 0.0,
    slip: float = 0.0,
    **options: Unpack[SweepKeywords],
) -> Margins:
    """Find the longest outage that a flight can recover from, at each of many times.

    Args:
        solution: The flight.
        propellant: The tank (kg) at launch.
        times: The starts (s) of the outages. With None every burn is sampled, and more finely
            around the least margins.
        level: The fraction of the thrust that is left during an outage, from 0 to under 1.
        slip: By how much (s) the next arrival may be late.
        **options: `workers`, `client`, `store`, `budget` and `progress`, as for `sweep`.

    Returns:
        The margin at each time. One that is not found is recorded, and raises nothing.

    Raises:
        InputError: The mission has no `LowThrust` phase, or a time lies after the arrival, in a
            spiral or before the end of an earlier outage.
    """
    record, tank = powered_record(solution), checked_tank(propellant)
    settings, level, slip = SweepOptions(**options), checked_level(level), checked_slip(slip)
    asked = _spread(solution) if times is None else checked_starts(record, times, "times")
    if solution.propellant > tank + MASS_ROUNDING:
        return Margins(solution, tank, asked, np.zeros(len(asked)), ["tank"] * len(asked))
    task = _Longest(Planner(record, slip), record, tank, level)
    ordered = np.unique(asked)
    chains = [each.tolist() for each in np.array_split(ordered, -(-len(ordered) // _CHAIN))]
    question = fingerprint(solution, "margins", tank, task.level, *([slip] if slip else []))
    outcomes = run_cases(task, chains, fingerprint=question, options=settings)
    found = {
        time: outcome.value if outcome.status == "solved" else [np.nan, "unsolved"]
        for chain, results in zip(chains, outcomes, strict=True)
        for time, outcome in zip(chain, results, strict=True)
    }
    samples = _Samples(task, found, settings.budget)
    if times is None:
        finest = _FINEST * sum(end - start for start, end in solution.burns)
        samples.refine(solution, finest, np.inf, _COULD_BE_LEAST)
    return samples.margins(solution, None if times is None else asked)


def margins_below(solution: Solution, tank: float, expected: float) -> Margins:
    """A quick check of a design, which is exact only where its margin is under `expected` (s)."""
    record = record_of(solution)
    samples = _Samples(
        _UpTo(Planner(record), record, tank, 0.0, _AMPLE * expected), {}, CHECK_BUDGET
    )
    since = last_outage_end(solution.outages)
    arcs = [arc for segment in record.flight.segments for arc in segment.arcs]
    pieces = [
        (max(start, since), end) for start, end, mode in arcs if mode and end > since + INSTANT
    ]
    total = sum(end - start for start, end in pieces)
    for (start, end), (following, _) in pairwise([*pieces, (np.inf, np.inf)]):
        count = max(2, math.ceil((end - start) / max(expected / 2, total / _SAMPLES)))
        resume = -np.inf
        for time in np.linspace(start + _MILLISECOND, end, count, endpoint=False).tolist():
            # Within one arc the margin changes smoothly, so an ample one takes long to fade.
            if time >= resume and samples.solve(time) >= _AMPLE * expected:
                resume = time + total / _AMPLE_SAMPLES
        if following > end + INSTANT:
            samples.solve(end - _NEAR_END * min(end - start, expected))
    samples.refine(solution, _ROUGHLY * expected, expected, _SURELY_LEAST)
    return samples.margins(solution)


def outlasts(solution: Solution, tank: float, duration: float) -> bool:
    """Whether a flight's margin is longer than this (s), as far as a quick check can tell."""
    record = record_of(solution)
    samples = _Samples(_UpTo(Planner(record), record, tank, 0.0, duration), {}, CHECK_BUDGET)
    since = last_outage_end(solution.outages)
    # Most flights are weakest as a burn begins or ends, so a few times usually settle it.
    for start, end in reversed(solution.burns):
        for time in start + _MILLISECOND, end - _NEAR_END * min(end - start, duration):
            if time > since and samples.solve(time) < duration:
                return False
    return margins_below(solution, tank, duration).worst > duration


@dataclass
class _Samples:
    """The margins `found` so far, by time. Each new one starts from the nearest plan at hand."""

    task: _Longest
    found: dict[float, list[Any]]
    budget: float | None
    plans: dict[float, Plan] = field(default_factory=dict)

    def solve(self, time: float) -> float:
        """Add the margin at a time, and give it."""
        nearest = min(self.plans, key=lambda each: abs(each - time), default=time)
        self.found[time] = [np.nan, "unsolved"]
        with suppress(SolveError), time_limit(self.budget):
            self.found[time], plan = self.task(time, self.plans.get(nearest))
            self.plans |= {time: plan} if plan else {}
        check_deadline()
        return float(self.found[time][0])

    def margins(self, solution: Solution, times: Array | None = None) -> Margins:
        """The margins at these times, or at all."""
        times = np.array(sorted(self.found)) if times is None else times
        durations, limits = zip(*(self.found[time] for time in times.tolist()), strict=True)
        return Margins(solution, self.task.tank, times, np.array(durations), list(limits))

    def refine(self, solution: Solution, finest: float, under: float, factor: float) -> None:
        """Halve the gaps beside each minimum within a `factor` of the least, down to `finest` (s).

        Only minima `under` a duration are looked at.
        """
        for burn in solution.burns:
            while wanted := _beside_minima(self.found, burn, finest, under, factor):
                for time in wanted:
                    self.solve(time)


def _spread(solution: Solution) -> Array:
    """Times through each burn, closer together at its end, where the time left runs out."""
    since = last_outage_end(solution.outages)
    burns = [(max(start, since), end) for start, end in solution.burns if end > since]
    total, times = sum(end - start for start, end in burns), [since] * (not burns)
    for start, end in burns:
        count = max(_FEWEST_SAMPLES, round(_SAMPLES * (end - start) / total))
        times += list(start + (end - start) * np.sin(np.pi / 2 * np.arange(count) / count))
    # Where the throttle or the steering steps, the margin has a corner, and often a dip after it.
    segments, shaped = record_of(solution).flight.segments, solution.method == "hardened"
    steady = [s for s in segments if shaped and all(mode for _, _, mode in s.arcs)]
    steps = [time for s in steady if s.start >= since for time in (s.start, (s.start + s.end) / 2)]
    return np.unique(np.round([*times, *steps], _DECIMALS) + _MILLISECOND)


def _beside_minima(
    found: dict[float, list[Any]],
    burn: tuple[float, float],
    finest: float,
    under: float,
    factor: float,
) -> list[float]:
    start, end = burn
    least = min((duration for duration, _ in found.values() if duration >= 0), default=0.0)
    times = sorted(time for time in found if start <= time < end)
    values = np.array([np.inf, *(found[time][0] for time in times), np.inf])
    lowest = (values[1:-1] <= np.fmin(values[:-2], values[2:])) & (values[1:-1] > 0)
    edges, wanted = [times[0], *times, end] if times else [], []
    for k in np.flatnonzero(lowest & (values[1:-1] < min(factor * least, under))):
        gaps = (edges[k], edges[k + 1]), (edges[k + 1], edges[k + 2])
        wanted += [(a + b) / 2 for a, b in gaps if b - a > finest]
    return wanted
