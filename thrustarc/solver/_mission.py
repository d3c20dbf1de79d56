"""The mission, as users write and solve it."""

from typing import Any, Literal

from thrustarc._shared.deadline import time_limit as limited
from thrustarc._shared.spans import amount
from thrustarc.errors import InputError
from thrustarc.ocp import check_method
from thrustarc.phases import MissionDeclaration, Phase, specification_of
from thrustarc.solution import DEFAULT_TOLERANCE, Solution
from thrustarc.solver._certify import measuring
from thrustarc.solver._strategy import Strategy


class Mission(MissionDeclaration):
    """Phases in the order flown, from a `Departure` to an `Arrival`.

    Args:
        name: A title for summaries and plots.
        objective: "mass", "payload", "time", or a function of `Totals` to maximise.
        budget: What of the final mass is not payload.
        forces: Further accelerations, on every arc.
        constraints: `Constraint`s to keep on every arc, and `Requirement`s on the whole.
    """

    def solve(
        self,
        method: Literal["direct", "indirect"] = "direct",
        *,
        warm_start: Solution | None = None,
        continuation: bool = False,
        tolerance: float = DEFAULT_TOLERANCE,
        time_limit: float | None = None,
    ) -> Solution:
        """A verified local optimum. No guess is needed.

        Args:
            method: Collocation, or shooting on Pontryagin's conditions from a coarse collocation.
            warm_start: The solution of a similar mission, to start from.
            continuation: Start the indirect method from the energy-optimal problem instead.
            tolerance: How closely (m) each leg must end when it is flown again.
            time_limit: Seconds after which to give up.

        Raises:
            Infeasible: There is evidence that no flight exists.
            SolveError: None was found, though one may exist.
        """
        check_method(method if isinstance(method, str) else repr(method))
        if not isinstance(continuation, bool):
            raise InputError(f"continuation= takes True or False, not {continuation!r}.")
        if not isinstance(warm_start, Solution | None):
            raise InputError(f"warm_start= takes a Solution, not {type(warm_start).__name__}.")
        if continuation and (method != "indirect" or warm_start):
            raise InputError("continuation=True needs method='indirect', and no warm start.")
        if (tolerance := amount(tolerance, "m", "tolerance")) < 200:
            raise InputError(
                f"tolerance={tolerance:g} is in metres, and 200 is the least. Try 1 * km."
            )
        seconds = None if time_limit is None else amount(time_limit, "s", "time_limit", zero=False)
        with limited(seconds), measuring() as stamped:
            strategy = Strategy(specification_of(self), method, tolerance)
            if continuation:
                return stamped(strategy.by_continuation())
            return stamped(strategy.warm(warm_start) if warm_start else strategy.cold())

    def replace(self, *phases: Phase, **options: Any) -> "Mission":
        """This mission with other phases, if any are given, or with other options."""
        names = ("name", "objective", "budget", "forces", "constraints")
        return Mission(*(phases or self.phases), **{n: getattr(self, n) for n in names} | options)
