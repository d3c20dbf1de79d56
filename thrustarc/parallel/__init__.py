"""Many cases of one task: in this process, in local workers, or on a Dask cluster.

`run_cases` is the one way in. It knows nothing of missions. Finished cases go into a store, from
which a later run resumes.
"""

from thrustarc.parallel._chain import Outcome, Status
from thrustarc.parallel._local import usable_cores
from thrustarc.parallel._options import SweepKeywords, SweepOptions
from thrustarc.parallel._progress import status_line
from thrustarc.parallel._run import check_case_count, run_cases
from thrustarc.parallel._store import open_store

__all__ = [
    "Outcome",
    "Status",
    "SweepKeywords",
    "SweepOptions",
    "check_case_count",
    "open_store",
    "run_cases",
    "status_line",
    "usable_cores",
]
