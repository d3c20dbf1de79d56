"""From a converged trajectory to a Solution: only what verifies gets through."""

import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from thrustarc._shared.deadline import time_limit
from thrustarc._shared.log import logged
from thrustarc._shared.messages import warn
from thrustarc.ephemeris import Centre
from thrustarc.errors import SolveError
from thrustarc.ocp import FINEST_TOLERANCE, Method, refine
from thrustarc.ocp.model import Model, Trajectory, tally
from thrustarc.solution import (
    Record,
    Solution,
    Statistics,
    caveats_of,
    record_of,
    tolerance_about,
    verify,
)

_DEFAULT_MESH_TOLERANCE = 1e-7
"""The scaled error per interval with which a leg usually ends within the default tolerance."""
_TIGHTENING = 30
"""A failed verification divides the mesh tolerance by this, which allows up to three retries."""


class Unverified(SolveError):
    """The solver converged, but on no mesh does the flight hold when it is flown again."""


def mesh_tolerance(centre: Centre, tolerance: float) -> float:
    """The error per interval that usually lets a leg end within `tolerance` (m)."""
    return float(_DEFAULT_MESH_TOLERANCE * min(tolerance / tolerance_about(centre), 1.0) ** 0.5)


def certified(
    model: Model,
    trajectory: Trajectory,
    record: Callable[[Trajectory], Record],
    method: Method,
    tolerance: float,
) -> Solution:
    """The trajectory as a Solution, refined further if it does not verify as it is."""
    flown = record(trajectory)
    error = mesh_tolerance(flown.mission.centre, tolerance)
    while True:
        with logged("verification") as stage:
            stage.outcome = str(verification := verify(flown, tolerance))
        if not verification.faults:
            return Solution(flown, method, verification, Statistics(), caveats_of(flown))
        if (error := error / _TIGHTENING) < FINEST_TOLERANCE:
            raise Unverified(
                f"the flight fails its verification: {verification}. Allow a larger tolerance=, "
                "or try the other method.",
                trajectory,
            )
        trajectory = refine(model, trajectory, method, error)
        flown = record(trajectory)


@contextmanager
def measuring() -> Iterator[Callable[[Solution], Solution]]:
    """Measure the work done in the block.

    It yields a function that gives a solution the statistics so far, and issues its caveats as
    warnings.
    """
    began = time.process_time()

    def stamped(solution: Solution, work: Counter[str]) -> Solution:
        intervals = sum(len(s.edges) - 1 for s in record_of(solution).flight.segments)
        solution.statistics = Statistics(time.process_time() - began, intervals, **work)
        for text in solution.caveats:
            warn(text)
        return solution

    with tally() as work, time_limit(None):
        yield lambda solution: stamped(solution, work)
