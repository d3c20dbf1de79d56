"""From a converged trajectory to a Solution: only what verifies gets through."""

import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from thrustarc._shared.deadline import time_limit
from thrustarc._shared.log import logged
from thrustarc._shared.messages import warn
from thrustarc.errors import SolveError
from thrustarc.ocp import Method, refine
from thrustarc.ocp.model import Model, Trajectory, tally
from thrustarc.solution import (
    DEFAULT_TOLERANCE,
    Record,
    Solution,
    Statistics,
    caveats_of,
    record_of,
    verify,
)

_FINEST = 2e-12


def mesh_tolerance(tolerance: float) -> float:
    """The error per interval that usually lets a leg end within `tolerance` (m)."""
    return float(1e-7 * min(tolerance / DEFAULT_TOLERANCE, 1.0) ** 0.5)


def certified(
    model: Model,
    trajectory: Trajectory,
    record: Callable[[Trajectory], Record],
    method: Method,
    tolerance: float,
) -> Solution:
    """The trajectory as a Solution, refined further if it does not verify as it is."""
    error = mesh_tolerance(tolerance)
    while True:
        flown = record(trajectory)
        with logged("verification") as stage:
            stage.outcome = str(verification := verify(flown, tolerance))
        if not verification.faults:
            return Solution(flown, method, verification, Statistics(), caveats_of(flown))
        if (error := error / 30) < _FINEST:
            raise SolveError(f"the trajectory fails its verification: {verification}.", trajectory)
        trajectory = refine(model, trajectory, method, error)


@contextmanager
def measuring() -> Iterator[Callable[[Solution], Solution]]:
    """Gives the function that stamps a solution with the work so far, and issues its caveats."""
    began = time.process_time()

    def stamped(solution: Solution, work: Counter[str]) -> Solution:
        intervals = sum(len(s.edges) - 1 for s in record_of(solution).flight.segments)
        solution.statistics = Statistics(time.process_time() - began, intervals, **work)
        for text in solution.caveats:
            warn(text)
        return solution

    with tally() as work, time_limit(None):
        yield lambda solution: stamped(solution, work)
