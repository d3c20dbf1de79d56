"""The propellant that recovery takes, over a grid of outages."""

from dataclasses import dataclass
from typing import Any, Unpack

import numpy as np
from numpy.typing import NDArray

from thrustarc._shared.symbolic import Array
from thrustarc._shared.tables import html_summary, text_table
from thrustarc.outage._inputs import (
    checked_durations,
    checked_level,
    checked_starts,
    fingerprint,
    powered_record,
)
from thrustarc.outage._planner import Plan, Planner
from thrustarc.parallel import SweepKeywords, SweepOptions, check_case_count, run_cases
from thrustarc.solution import Outage, Record, Solution
from thrustarc.units import day

_CELLS = 100
"""About this many cells make one chain."""
_STATUS = {"solved": "recovered", "infeasible": "unrecoverable"}


@dataclass(frozen=True, eq=False)
class Scan:
    """`propellant[start, duration]` is all that is burnt since launch (kg), or NaN.

    `status` says why: each cell is "recovered", "unrecoverable" with any amount, or "unsolved".
    """

    solution: Solution
    starts: Array
    durations: Array
    propellant: Array
    status: NDArray[np.str_]

    def _headline(self) -> str:
        names = ("recovered", "unrecoverable", "unsolved")
        counts = ", ".join(f"{(self.status == name).sum()} {name}" for name in names)
        return f"{self.status.size} outages: {counts}."

    def _table(self) -> tuple[list[str], list[list[str]]]:
        marks = {"unrecoverable": "-", "unsolved": "?"}
        rows = [
            [f"{start / day:.1f}", *(marks.get(s, f"{v:.2f}") for v, s in zip(*row, strict=True))]
            for start, *row in zip(self.starts, self.propellant, self.status, strict=True)
        ]
        return ["kg from day", *(f"{each / day:.3g} d" for each in self.durations)], rows

    def _repr_html_(self) -> str:
        return html_summary(self._headline(), self._table())

    def __str__(self) -> str:
        return f"{self._headline()}\n{text_table(*self._table())}"


@dataclass(frozen=True)
class _Least:
    """The sweep's task. It passes on the first plan of the row, and the latest."""

    planner: Planner
    record: Record
    level: float

    def __call__(self, cell: list[float], warm: Any) -> tuple[float, Any]:
        start, first, latest = warm or (None, None, None)
        near: Plan | None = latest if start == cell[0] else first
        plan = self.planner.least(self.record, Outage(cell[0], cell[1], self.level), near)
        if plan is None:
            return float(self.record.totals.propellant), warm
        return plan.value, (cell[0], first if start == cell[0] else plan, plan)


def scan(
    solution: Solution,
    starts: Any = None,
    durations: Any = None,
    *,
    level: float = 0.0,
    **options: Unpack[SweepKeywords],
) -> Scan:
    """The least propellant that recovers an outage of each duration from each start (s).

    By default there are 20 starts in each burn, and durations from half a day to 5 days. `level` is
    the part of the thrust that is left in an outage. `options` are those of any sweep.
    """
    record, settings = powered_record(solution), SweepOptions(**options)
    if starts is None:
        since = max((each.start + each.duration for each in solution.outages), default=0.0)
        spread = (np.linspace(a, b, 20, endpoint=False) for a, b in solution.burns)
        starts = [round(time) + 1.0 for burn in spread for time in burn if time >= since] or [since]
    starts = checked_starts(record, starts, "starts")
    lengths = checked_durations(
        np.arange(1, 11) * day / 2 if durations is None else durations, "durations"
    )
    check_case_count(len(starts) * len(lengths))
    (rows, row), (columns, column) = (
        np.unique(each, return_inverse=True) for each in (starts, lengths)
    )
    blocks = np.array_split(rows, min(len(rows), -(-len(rows) * len(columns) // _CELLS)))
    chains = [[[a, b] for a in block.tolist() for b in columns.tolist()] for block in blocks]
    task = _Least(Planner(record), record, checked_level(level))
    question = fingerprint(solution, "scan", task.level)
    outcomes = [
        o for each in run_cases(task, chains, fingerprint=question, options=settings) for o in each
    ]
    values = np.array([o.value if o.status == "solved" else np.nan for o in outcomes])
    status = np.array([_STATUS.get(o.status, "unsolved") for o in outcomes])
    cells = row[:, None] * len(columns) + column
    return Scan(solution, starts, lengths, values[cells], status[cells])
