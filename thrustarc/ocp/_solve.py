"""From a guess or a relaxed solution to an exact one, by ever more careful routes."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice

from thrustarc._shared.deadline import going_on
from thrustarc.errors import InputError, OutOfTime, SolveError
from thrustarc.ocp._refine import Method, Undetermined, refine
from thrustarc.ocp.direct import (
    finer,
    peak_throttles,
    relaxed_again,
    relaxed_solve,
    subsidy,
    switched,
)
from thrustarc.ocp.model import Model, Trajectory, relaxed_guess

_SHARPENINGS = 4
"""How often the relaxed solve is repeated with less smoothing, if its arcs lead to no solution."""
_SHARPEST = 1e-4
"""The least smoothing used to bring out a weak throttle. With none, the cone has no derivative."""
_SHARPENING = 4
"""Each repeat divides the smoothing by this, which halves the throttle that smoothing can cause."""
_CLEAR_PEAK = 20
"""A throttle shows where the burns are once its peak is this many times the smoothing."""
_PEAK_SHARPENING = 8
"""Until then, each solve divides the smoothing (or the peak, if that is less) by this."""
_IDLE = 10
"""If the smoothing is this many times the peak throttle, the flight may need no burn at all."""
_HIDING_SUBSIDY = 0.05
"""If the smoothing gives this part of all the thrust, it may stand in for a phase's only burn."""
_START_LOOSENESS = 100
"""A direct solve that only starts shooting has this many times the tolerance asked for."""


def resolve(model: Model, start: Trajectory, method: Method, tolerance: float) -> Trajectory:
    """The optimum near an exact trajectory: on its arcs if they will do, and else on new ones."""
    with going_on():
        return refine(model, start, method, tolerance)
    return exact_solve(model, relaxed_solve(model, relaxed_guess(model, start)), method, tolerance)


def check_method(method: str) -> None:
    """Refuse an unknown method."""
    if method not in ("direct", "indirect"):
        raise InputError(f"method={method!r} is unknown. Use 'direct' or 'indirect'.")


def exact_solve(
    model: Model, relaxed: Trajectory, method: Method, tolerance: float, patient: bool = True
) -> Trajectory:
    """The exact solution near a relaxed one.

    If `patient`, a failure is followed by finer and sharper relaxed solves.
    """
    starts = islice(_structures(model, relaxed), None if patient else 1)
    if method == "indirect" and patient:
        first, direct = islice(starts, 1), _collocated(model, relaxed, tolerance)
        return first_refined(model, chain(first, direct, starts), method, tolerance)
    return first_refined(model, starts, method, tolerance)


def first_refined(
    model: Model, starts: Iterable[Trajectory], method: Method, tolerance: float
) -> Trajectory:
    """The solution from the first start that leads to one."""
    failure = SolveError("there was nothing to start from.")
    for start in starts:
        try:
            return refine(model, start, method, tolerance)
        except (OutOfTime, Undetermined):
            raise
        except SolveError as error:
            failure = SolveError(str(error), error.last_iterate)
    raise failure


def _collocated(model: Model, relaxed: Trajectory, tolerance: float) -> Iterator[Trajectory]:
    """The direct solution as a start for shooting, which needs a close one at a flat optimum."""
    with going_on():
        yield exact_solve(model, relaxed, "direct", _START_LOOSENESS * tolerance)


def _structures(model: Model, relaxed: Trajectory) -> Iterator[Trajectory]:
    """Starts with on/off arcs: from the relaxed solution, then from finer and sharper ones."""
    if 0 < max(peak_throttles(model, relaxed)) < relaxed.smoothing / _IDLE:
        yield switched(model, relaxed, leak=1.0)
    yield switched(model, relaxed := _with_clear_burns(model, relaxed))
    with going_on():
        for level in range(_SHARPENINGS):
            start = finer(relaxed) if level % 2 == 0 else relaxed
            relaxed = relaxed_again(model, start, relaxed.smoothing / _SHARPENING)
            yield switched(model, relaxed)


def _with_clear_burns(model: Model, relaxed: Trajectory) -> Trajectory:
    """The relaxed solution, with less smoothing if that may hide its burns.

    A throttle that stays within the rounded corner of the cone says little about them.
    """
    with going_on():
        while (smoothing := relaxed.smoothing) > _SHARPEST:
            peaks = peak_throttles(model, relaxed)
            faint = [0 < each < _CLEAR_PEAK * smoothing for each in peaks]
            hidden = any(faint) and subsidy(model, relaxed) > _HIDING_SUBSIDY
            if not (hidden or faint[peaks.index(max(peaks))]):
                break
            smoothing = max(min(smoothing, max(peaks)) / _PEAK_SHARPENING, _SHARPEST)
            relaxed = relaxed_again(model, relaxed, smoothing)
    return relaxed
