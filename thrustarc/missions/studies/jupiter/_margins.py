"""The Jupiter paper's designs, each solved, with its margin in each burn."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from thrustarc import Solution, outage
from thrustarc._shared.symbolic import Array
from thrustarc.missions.jupiter import TANK, nominal
from thrustarc.missions.studies._common import known, own_store
from thrustarc.missions.studies.jupiter import _paper as paper
from thrustarc.parallel import SweepKeywords
from thrustarc.units import day

NO_MARGIN = 0.005
"""A margin of fewer days prints as zero, and has no worst day to speak of."""
_CLOSER_STARTS = 7
"""So many more starts are tried around a burn's weakest, which locates it four times as well."""
_CLOSER_UNDER = 2 * paper.LONGEST_TRIED
"""A longer margin (days) is not located closely, since the paper has no figure to set beside it."""
_UNLIMITED_STARTS = 24
"""The starts in the last burn at which a design is tried with no limit on its xenon."""


class Weakest(NamedTuple):
    """The least margin (days) in a burn, and the day on which that outage starts."""

    margin: float
    start: float


@dataclass(frozen=True)
class Design:
    """One of the paper's rows as computed: its `margins` on the tank, and those of its `burns`.

    A design of Table 3 that exceeds the tank has its burns' margins on a tank that just holds it.
    One that exceeds it by the paper's own figures has an `unlimited` margin (days) instead.
    """

    row: paper.Row
    margins: outage.Margins
    burns: list[Weakest]
    unsolved: int
    unlimited: float | None = None

    @property
    def solution(self) -> Solution:
        """The flight with no outage."""
        return self.margins.solution

    @property
    def margin(self) -> float:
        """The least margin (days) on the tank."""
        return self.margins.worst / day

    @property
    def name(self) -> str:
        """The days of its extra coast, or else the length of its final one."""
        coast = self.row.coast
        return f"{coast[0]:g}-{coast[1]:g}" if coast else f"{self.row.final_coast:g} d alone"


def paper_burns(solution: Solution) -> list[tuple[float, float]]:
    """The three burns (s) as the paper counts them: the first spans any coast near day 200."""
    *early, second, third = solution.burns
    return [(early[0][0], early[-1][1]), second, third]


def during(times: Array, burn: tuple[float, float]) -> Any:
    """Which of the times fall in a burn."""
    return (times >= burn[0]) & (times <= burn[1])


def margin_data(margins: outage.Margins) -> dict[str, Any]:
    """A flight's xenon and least margin, for JSON."""
    return {
        "xenon": margins.solution.propellant,
        "over_tank": margins.over_tank,
        "margin_days": known(margins.worst / day),
        "worst_day": None if margins.over_tank else margins.worst_time / day,
        "unsolved_starts": margins.limits.count("unsolved"),
    }


def caveats(margins: outage.Margins) -> list[str]:
    """A warning, if the margin from some start is not known."""
    unsolved = margins.limits.count("unsolved")
    text = f"Unsolved starts, which may have less margin: {unsolved} of {len(margins.times)}."
    return [text] if unsolved else []


def solve_design(row: paper.Row, options: SweepKeywords) -> Design:
    """Optimise the flight around a row's coasts, and measure its margins."""
    coasts = [(row.coast[0] * day, row.coast[1] * day)] if row.coast else []
    solution = nominal(row.final_coast * day, coasts).solve()
    name, runs = f"design-{paper.DESIGNS.index(row)}", []

    def measure(tank: float, times: Array | None = None, store: str = name) -> outage.Margins:
        runs.append(outage.margins(solution, tank, times, **own_store(options, store)))
        return runs[-1]

    on_tank, burns, unlimited = measure(TANK), [], None
    if row.xenon > TANK:
        starts = np.linspace(*solution.burns[-1], _UNLIMITED_STARTS + 2)[1:-1]
        unlimited = measure(2 * TANK, starts, f"{name}-unlimited").worst / day
    if row.burns:
        found = measure(solution.propellant, None, f"{name}-own") if on_tank.over_tank else on_tank
        for number, burn in enumerate(paper_burns(solution), 1):
            weakest = _weakest([found], burn)
            # `outage.margins` locates only the flight's least margin closely.
            if found.worst / day < weakest.margin < _CLOSER_UNDER:
                starts = _around(weakest.start * day, found.times, burn)
                closer = measure(found.propellant, starts, f"{name}-burn-{number}")
                weakest = _weakest([found, closer], burn)
            burns.append(weakest)
    unsolved = sum(each.limits.count("unsolved") for each in runs)
    return Design(row, on_tank, burns, unsolved, unlimited)


def _weakest(runs: list[outage.Margins], burn: tuple[float, float]) -> Weakest:
    solved = [
        Weakest(float(duration / day), float(time / day))
        for each in runs
        for time, duration in zip(each.times, each.durations, strict=True)
        if during(time, burn) and np.isfinite(duration)
    ]
    return min(solved, default=Weakest(np.nan, np.nan))


def _around(time: float, tried: Array, burn: tuple[float, float]) -> Array:
    """Starts between the two that were tried on either side of one, within its burn."""
    others = tried[~np.isclose(tried, time)]
    low, high = max([burn[0], *others[others < time]]), min([burn[1], *others[others > time]])
    return np.linspace(low, high, _CLOSER_STARTS + 2)[1:-1].round()
