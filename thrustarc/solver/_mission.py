"""The mission, as users write and solve it."""

import math
from typing import Any, Literal

from thrustarc._shared.deadline import time_limit as limited
from thrustarc._shared.spans import amount
from thrustarc.errors import InputError
from thrustarc.ocp import check_method
from thrustarc.parallel import status_line
from thrustarc.phases import MissionDeclaration, Phase, specification_of
from thrustarc.solution import DEFAULT_TOLERANCE, Solution, tolerance_about
from thrustarc.solver._certify import measuring
from thrustarc.solver._local import LocalSolver
from thrustarc.solver._strategy import Strategy

LEAST_TOLERANCE = 200.0
"""Metres, about the Sun. Over years, rounding alone can move a leg's end by nearly this much."""


class Mission(MissionDeclaration):
    """Phases in the order flown, from a `Departure` to an `Arrival`.

    Args:
        name: A title for summaries and plots.
        objective: "mass", "payload", "time", "delta_v", or a function of `Totals` to maximise.
        budget: What of the final mass is not payload.
        forces: Further accelerations, on every arc.
        constraints: `Constraint`s to keep on every arc, and `Requirement`s on the whole.
        duration: The time (s) of the whole flight, or a range. It limits every phase too.
        min_altitude: The least height (m) above a planet that is flown round. By default it is a
            fiftieth of the radius, or half the altitude of an end if that is less.
        shadow: Whether that planet's shadow stops the engines. By default it stops solar ones.
    """

    def solve(
        self,
        method: Literal["direct", "indirect"] = "direct",
        *,
        warm_start: Solution | None = None,
        continuation: bool = False,
        tolerance: float = DEFAULT_TOLERANCE,
        time_limit: float | None = None,
        effort: float = 1,
    ) -> Solution:
        """A verified local optimum. No guess is needed.

        Args:
            method: Collocation, or shooting on Pontryagin's conditions from a coarse collocation.
            warm_start: The solution of a similar mission, to start from.
            continuation: Start the indirect method from the energy-optimal problem instead.
            tolerance: How closely (m) each leg must end when it is flown again. About a planet the
                default is not 150 km, but 2e-5 of the orbits' size.
            time_limit: Seconds after which to stop, with the best flight so far if there is one.
            effort: How many searches to make. More never give a worse flight.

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
        centre = specification_of(self).centre
        if tolerance is not DEFAULT_TOLERANCE:
            tolerance = amount(tolerance, "m", "tolerance")
        if tolerance < (least := LEAST_TOLERANCE * tolerance_about(centre) / DEFAULT_TOLERANCE):
            raise InputError(
                f"tolerance={tolerance:g} is in metres, and {least:.3g} is the least. Try 1 * km."
            )
        searches = math.ceil(amount(effort, "", "effort", zero=False))
        seconds = None if time_limit is None else amount(time_limit, "s", "time_limit", zero=False)
        with limited(seconds), measuring() as stamped, status_line():
            solver = LocalSolver(specification_of(self), method, tolerance)
            if continuation:
                return stamped(Strategy(solver).by_continuation())
            nearby = warm_start and solver.warm(warm_start)
            return stamped(nearby or Strategy(solver).best(searches))

    def replace(self, *phases: Phase, **options: Any) -> "Mission":
        """This mission with other phases, if any are given, or with other options."""
        names = (
            "name",
            "objective",
            "budget",
            "forces",
            "constraints",
            "duration",
            "min_altitude",
            "shadow",
        )
        return Mission(*(phases or self.phases), **{n: getattr(self, n) for n in names} | options)
