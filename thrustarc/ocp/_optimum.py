"""`Problem.solve`: from a guess or a warm start to a verified local optimum."""

from collections.abc import Iterator
from contextlib import suppress

from thrustarc._shared.deadline import going_on
from thrustarc._shared.messages import warn
from thrustarc.errors import SolveError
from thrustarc.ocp._refine import Method, refine
from thrustarc.ocp._relaxation import relaxed_optimum, shaken, with_steps_of
from thrustarc.ocp._result import Result
from thrustarc.ocp._singular_arcs import singular_start
from thrustarc.ocp._solve import check_method, exact_solve, first_refined
from thrustarc.ocp._verification import verified
from thrustarc.ocp.model import Model, Trajectory, relaxed_guess

_ROUGH = 1e-5
"""The tolerance of a solve that only places the junctions of singular arcs."""
_BETTER = 1e-9
"""A scaled cost that is lower by less belongs to the same extremal."""


def optimum(model: Model, start: Trajectory, method: Method, tolerance: float) -> Result:
    """A local optimum. A saddle is left if that can be done, and otherwise comes with a warning."""
    check_method(method)
    found = _extremal(model, start, method, tolerance)
    result, saddle = Result(model, found), False
    # A result is in hand, so it is returned even if the time runs out here.
    with suppress(SolveError):
        if saddle := result.second_order == "saddle":
            other = _extremal(model, shaken(relaxed_guess(model, found)), method, tolerance)
            if other.cost < found.cost - _BETTER:
                return Result(model, other)
    if saddle:
        warn(
            "the result is a saddle, not an optimum: a better one lies close by, or the "
            "objective has no limit. Solve from another guess."
        )
    return result


def _extremal(model: Model, start: Trajectory, method: Method, tolerance: float) -> Trajectory:
    """Unlike the engines of a mission, a problem's throttles may have singular arcs."""
    if start.multipliers.any():
        with going_on():
            return verified(model, refine(model, start, method, tolerance), method, tolerance)
        start = relaxed_guess(model, start)
    relaxed = relaxed_optimum(model, start)
    model = with_steps_of(model, relaxed)
    if singular := singular_start(model, relaxed):
        with going_on():
            starts = _singular_starts(model, singular, method)
            found = first_refined(model, starts, method, tolerance)
            return verified(model, found, method, tolerance)
    return verified(model, exact_solve(model, relaxed, method, tolerance), method, tolerance)


def _singular_starts(model: Model, start: Trajectory, method: Method) -> Iterator[Trajectory]:
    """The start, and the other method's solution from it.

    The cost is flat about a singular arc's junctions, so collocation finds them only from close by.
    Shooting has an equation for each, and so it goes first for both methods.
    """
    if method == "indirect":
        yield start
    with going_on():
        yield refine(model, start, "direct" if method == "indirect" else "indirect", _ROUGH)
    if method == "direct":
        yield start
