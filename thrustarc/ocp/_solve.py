"""From a guess or a relaxed solution to an exact one, by ever more careful routes."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice

from thrustarc._shared.deadline import going_on
from thrustarc.errors import InputError, OutOfTime, SolveError
from thrustarc.ocp._refine import Method, Undetermined, refine
from thrustarc.ocp.direct import (
    finer,
    peak_throttle,
    relaxed_again,
    relaxed_solve,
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
_EARLY_STARTS = 2
"""Shooting tries this many sets of arcs before it pays for an exact direct solve as its start."""
_START_LOOSENESS = 100
"""That direct solve is only a start, so its tolerance is this many times the one asked for."""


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
        early, direct = islice(starts, _EARLY_STARTS), _collocated(model, relaxed, tolerance)
        return first_refined(model, chain(early, direct, starts), method, tolerance)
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
    smoothing = relaxed.smoothing
    if 0 < peak_throttle(model, relaxed) < smoothing / _IDLE:
        yield switched(model, relaxed, leak=1.0)
    # A throttle that stays within the rounded corner of the cone says little about the burns.
    while (
        0 < (peak := peak_throttle(model, relaxed)) < _CLEAR_PEAK * smoothing
        and smoothing > _SHARPEST
    ):
        smoothing = max(min(smoothing, peak) / _PEAK_SHARPENING, _SHARPEST)
        relaxed = relaxed_again(model, relaxed, smoothing)
    yield switched(model, relaxed)
    for level in range(_SHARPENINGS):
        smoothing /= _SHARPENING
        relaxed = relaxed_again(model, finer(relaxed) if level % 2 == 0 else relaxed, smoothing)
        yield switched(model, relaxed)
