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
    checked_slip,
    checked_starts,
    fingerprint,
    last_outage_end,
    powered_record,
)
from thrustarc.outage._planner import Plan, Planner
from thrustarc.parallel import SweepKeywords, SweepOptions, check_case_count, run_cases
from thrustarc.solution import Outage, Record, Solution
from thrustarc.units import day

_CELLS = 100
"""About this many cells are solved in a row, each from a neighbour. Only the first starts cold."""
_STATUS = {"solved": "recovered", "infeasible": "unrecoverable"}
_STARTS_PER_BURN = 20
"""The default rows of a scan, which show how the cost changes along each burn."""
_DURATIONS = np.arange(1, 11) * day / 2
"""The default columns of a scan, from half a day to 5 days, which span a usual safe-mode event."""


@dataclass(frozen=True, eq=False)
class Scan:
    """What recovery costs, over a grid of outages. It prints as a table.

    Attributes:
        solution: The flight with no outage.
        starts: The start (s) of the outages in each row.
        durations: The length (s) of the outages in each column.
        propellant: All that is burnt since launch (kg) in each cell, or NaN if it is not recovered.
        status: For each cell, `"recovered"`, `"unrecoverable"` with any amount of propellant, or
            `"unsolved"`.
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
    """The sweep's task: the least propellant for one cell.

    Its warm start holds the row's start time, the row's first plan and its latest. A cell starts
    from the one before it, and a new row from the first cell of the last.
    """

    planner: Planner
    record: Record
    level: float

    def __call__(self, cell: list[float], warm: Any) -> tuple[float, Any]:
        start, duration = cell
        last_start, first, latest = warm or (None, None, None)
        near: Plan | None = latest if last_start == start else first
        outage = Outage(start, duration, self.level)
        if near and self.planner.sits_out(near, self.record, outage):
            return near.value, warm
        plan = self.planner.least(self.record, outage, near)
        if plan is None:
            return float(self.record.totals.propellant), warm
        return plan.value, (start, first if last_start == start else plan, plan)


def scan(
    solution: Solution,
    starts: Any = None,
    durations: Any = None,
    *,
    level: float = 0.0,
    slip: float = 0.0,
    **options: Unpack[SweepKeywords],
) -> Scan:
    """Find the least propellant that recovers an outage of each duration from each start.

    Args:
        solution: The flight.
        starts: The starts (s since departure). With None there are 20 in each burn.
        durations: The lengths (s). With None there are ten, from half a day to 5 days.
        level: The fraction of the thrust that is left during an outage, from 0 to under 1.
        slip: By how much (s) the next arrival may be late.
        **options: `workers`, `client`, `store`, `budget` and `progress`, as for `sweep`.

    Returns:
        The grid. A cell that fails is recorded, and raises nothing.

    Raises:
        InputError: The mission has no `LowThrust` phase, or a start lies after the arrival, in a
            spiral or before the end of an earlier outage.
    """
    record, settings = powered_record(solution), SweepOptions(**options)
    if starts is None:
        since = last_outage_end(solution.outages)
        spread = (np.linspace(a, b, _STARTS_PER_BURN, endpoint=False) for a, b in solution.burns)
        starts = [round(time) + 1.0 for burn in spread for time in burn if time >= since] or [since]
    starts = checked_starts(record, starts, "starts")
    lengths = checked_durations(_DURATIONS if durations is None else durations, "durations")
    check_case_count(len(starts) * len(lengths))
    rows, row = np.unique(starts, return_inverse=True)
    columns, column = np.unique(lengths, return_inverse=True)
    blocks = np.array_split(rows, min(len(rows), -(-len(rows) * len(columns) // _CELLS)))
    chains = [[[a, b] for a in block.tolist() for b in columns.tolist()] for block in blocks]
    task = _Least(Planner(record, slip := checked_slip(slip)), record, checked_level(level))
    question = fingerprint(solution, "scan", task.level, *([slip] if slip else []))
    chained = run_cases(task, chains, fingerprint=question, options=settings)
    outcomes = [outcome for chain in chained for outcome in chain]
    values = np.array([o.value if o.status == "solved" else np.nan for o in outcomes])
    status = np.array([_STATUS.get(o.status, "unsolved") for o in outcomes])
    cells = row[:, None] * len(columns) + column
    return Scan(solution, starts, lengths, values[cells], status[cells])
