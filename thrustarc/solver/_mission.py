"""The mission, as users write and solve it."""

import math
from typing import Any, Literal

from thrustarc._shared.deadline import time_limit as limited
from thrustarc._shared.spans import amount
from thrustarc.errors import InputError
from thrustarc.ocp import check_method
from thrustarc.parallel import status_line
from thrustarc.phases import MISSION_KEYWORDS, MissionDeclaration, Phase, specification_of
from thrustarc.solution import DEFAULT_TOLERANCE, Solution, tolerance_about
from thrustarc.solver._certify import measuring
from thrustarc.solver._local import LocalSolver
from thrustarc.solver._strategy import Strategy

LEAST_TOLERANCE = 200.0
"""Metres, about the Sun. Over years, rounding alone can move a leg's end by nearly this much."""


class Mission(MissionDeclaration):
    """Phases in the order flown, from a `Departure` to an `Arrival`.

    A mission cannot be changed. Each argument is kept as an attribute of the same name.

    Args:
        *phases: The phases, at most 100.
        name: A title for summaries and plots. Without one they show the route.
        objective: The largest final `"mass"` or `"payload"`, the least `"time"` or `"delta_v"`, or
            a function of the `Totals` to maximise.
        budget: The `Budget` of what is not payload. With None it is empty.
        forces: Further accelerations on every arc. Each is a `ThirdBody`, a `J2`, or a function
            from a `Point` to a vector (m/s^2).
        constraints: The `Constraint`s to keep on every arc, and the `Requirement`s on the whole.
        duration: The time (s) of the whole flight, or a range. None sets no limit of its own.
        min_altitude: The least height (m) above a planet that is flown round. With None it is a
            fiftieth of the radius, or half the altitude of an end if that is less.
        shadow: Whether that planet's shadow stops the engines. With None it stops those that run on
            sunlight, if the mission has dates.

    Raises:
        InputError: A value, the order of the phases or their dates make no sense. The message names
            the phase and the remedy.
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
        """Find the optimal flight, and verify it. No guess is needed.

        Args:
            method: `"direct"` is collocation. `"indirect"` shoots on Pontryagin's conditions, from
                a coarse collocation.
            warm_start: The solution of a mission with the same kinds of phase in the same order.
                The solve starts from it, and searches afresh only if that fails.
            continuation: Whether the indirect method starts from the energy-optimal problem, with
                no collocation. It cannot go with a warm start.
            tolerance: How closely (m) each leg must end when it is flown again. About the Sun it is
                at least 200 m. About a planet the default is 2e-5 of the size of the orbits.
            time_limit: The wall time (s) after which the best flight so far is returned, with a
                warning. None sets no limit.
            effort: How many searches to make. More never give a worse flight.

        Returns:
            A verified flight, which is a local optimum.

        Raises:
            InputError: An argument makes no sense, or a function of yours cannot be used.
            Infeasible: There is evidence that no flight exists.
            OutOfTime: The time ran out before any flight was verified.
            SolveError: No flight was found, though one may exist.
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
                return stamped(Strategy(solver).by_continuation(searches))
            nearby = warm_start and solver.warm(warm_start)
            return stamped(nearby or Strategy(solver).best(searches))

    def replace(self, *phases: Phase, **options: Any) -> "Mission":
        """Make another mission like this one.

        Args:
            *phases: All the phases of the new mission. With none, it keeps those of this one.
            **options: Any keywords of `Mission`. Those that are left out keep their values.

        Returns:
            The new mission.

        Raises:
            InputError: The new mission makes no sense.
        """
        kept = {name: getattr(self, name) for name in MISSION_KEYWORDS}
        return Mission(*(phases or self.phases), **kept | options)
