"""Many cases of one task, in this process, in local processes or on a Dask cluster."""

from thrustarc.analysis._sweep.chain import Outcome, Status, Task
from thrustarc.analysis._sweep.options import SweepKeywords, SweepOptions
from thrustarc.analysis._sweep.run import MAX_CASES, check_case_count, run_cases

__all__ = [
    "MAX_CASES",
    "Outcome",
    "Status",
    "SweepKeywords",
    "SweepOptions",
    "Task",
    "check_case_count",
    "run_cases",
]
