"""From a guess or a seed to an exact solution, by ever more careful routes."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice

from thrustarc._shared.deadline import going_on
from thrustarc.errors import InputError, OutOfTime, SolveError
from thrustarc.ocp._refine import Method, refine
from thrustarc.ocp.direct import (
    finer,
    peak_throttle,
    relaxed_again,
    relaxed_solve,
    relaxed_solve_or_retry,
    switched,
)
from thrustarc.ocp.indirect import ActiveConstraint, check_unconstrained
from thrustarc.ocp.model import Model, Trajectory, relaxed_guess

_SHARPENINGS = 4
_SHARPEST = 1e-4


def solve(model: Model, start: Trajectory, method: Method, tolerance: float) -> Trajectory:
    """A local optimum from a guess, or from the exact solution of a similar problem."""
    check_method(method)
    if start.multipliers.any():
        return resolve(model, start, method, tolerance)
    return exact_solve(model, relaxed_solve_or_retry(model, start), method, tolerance)


def resolve(model: Model, start: Trajectory, method: Method, tolerance: float) -> Trajectory:
    """The optimum near an exact trajectory: on its arcs if they will do, and else on new ones."""
    try:
        return refine(model, start, method, tolerance)
    except (OutOfTime, ActiveConstraint):
        raise
    except SolveError:
        return exact_solve(
            model, relaxed_solve(model, relaxed_guess(model, start)), method, tolerance
        )


def check_method(method: str) -> None:
    """Refuse an unknown method."""
    if method not in ("direct", "indirect"):
        raise InputError(f"method={method!r} is unknown. Use 'direct' or 'indirect'.")


def exact_solve(
    model: Model, relaxed: Trajectory, method: Method, tolerance: float, patient: bool = True
) -> Trajectory:
    """The exact solution near a seed. If not `patient`, the seed is not made any finer."""
    starts = islice(_structures(model, relaxed), None if patient else 1)
    try:
        if method == "indirect" and patient:
            early = chain(islice(starts, 2), _collocated(model, relaxed, tolerance), starts)
            return first_refined(model, early, method, tolerance)
        return first_refined(model, starts, method, tolerance)
    except OutOfTime:
        raise
    except SolveError:
        if method == "indirect":
            check_unconstrained(model, relaxed, room=1e-4)
        raise


def first_refined(
    model: Model, starts: Iterable[Trajectory], method: Method, tolerance: float
) -> Trajectory:
    """The solution from the first start that leads to one."""
    failure = SolveError("there was nothing to start from.")
    for start in starts:
        try:
            return refine(model, start, method, tolerance)
        except (OutOfTime, ActiveConstraint):
            raise
        except SolveError as error:
            failure = SolveError(str(error), error.last_iterate)
    raise failure


def _collocated(model: Model, relaxed: Trajectory, tolerance: float) -> Iterator[Trajectory]:
    """A closer start for shooting, whose reach is short where the optimum is flat."""
    with going_on():
        yield exact_solve(model, relaxed, "direct", 100 * tolerance)


def _structures(model: Model, relaxed: Trajectory) -> Iterator[Trajectory]:
    """Arcs read off the seed, and then off ever finer and sharper ones."""
    smoothing = relaxed.smoothing
    if 0 < peak_throttle(model, relaxed) < smoothing / 10:
        yield switched(model, relaxed, leak=1.0)
    # A throttle that stays within the rounded corner of the cone says little about the burns.
    while 0 < (peak := peak_throttle(model, relaxed)) < 20 * smoothing and smoothing > _SHARPEST:
        smoothing = max(min(smoothing, peak) / 8, _SHARPEST)
        relaxed = relaxed_again(model, relaxed, smoothing)
    yield switched(model, relaxed)
    for level in range(_SHARPENINGS):
        smoothing /= 4
        relaxed = relaxed_again(model, finer(relaxed) if level % 2 == 0 else relaxed, smoothing)
        yield switched(model, relaxed)
