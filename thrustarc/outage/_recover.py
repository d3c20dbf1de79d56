"""The best flight after an outage."""

from dataclasses import replace
from typing import Any, Literal

import numpy as np

from thrustarc._shared.deadline import time_limit as limited
from thrustarc._shared.spans import amount
from thrustarc.errors import Infeasible, InputError
from thrustarc.ocp import check_method, resolve
from thrustarc.outage._inputs import (
    MASS_ROUNDING,
    checked_durations,
    checked_keep_margin,
    checked_level,
    checked_slip,
    checked_starts,
    checked_tank,
    powered_record,
)
from thrustarc.outage._planner import Planner
from thrustarc.outage._reserve import with_reserve
from thrustarc.solution import Outage, Solution, caveats_of, record_of
from thrustarc.solver import Recovery, certified, measuring, mesh_tolerance, recalibrated


def recover(
    solution: Solution,
    start: Any,
    duration: Any,
    *,
    level: float = 0.0,
    slip: float = 0.0,
    propellant: float | None = None,
    method: Literal["direct", "indirect"] = "direct",
    keep_margin: bool = False,
    time_limit: float | None = None,
) -> Solution:
    """Find the flight of least propellant after an engine outage that was not foreseen.

    The recovery may burn in the planned coasts, and keeps the dates of all events.

    Args:
        solution: The flight, which is followed until the outage.
        start: When the outage starts (s since departure). A list gives outages in turn, which must
            not overlap.
        duration: How long it lasts (s), or a list with a length for each start.
        level: The fraction of the thrust that is left during the outage, from 0 to under 1. It is
            of the power for an `IdealEngine`, and of the thrusters if there are several.
        slip: By how much (s) the next arrival may be late, which shortens any stay that follows.
            The result's `lateness` says how much was used.
        propellant: The tank (kg) at launch. None sets no limit.
        method: `"direct"` is collocation, and `"indirect"` is shooting.
        keep_margin: Whether each new plan is hardened against a further outage, with what is left
            of the tank. It needs `propellant`.
        time_limit: The wall time (s) after which to give up, for all the outages together. None
            sets no limit.

    Returns:
        The whole flight from launch, verified.

    Raises:
        InputError: The mission has no `LowThrust` phase, the time limit is not a positive time, or
            a start lies after the arrival, in a spiral or before the end of an earlier outage.
        Infeasible: The outage is too long, or the tank too small. Its `evidence` has the longest
            `"duration"` (s) that can be recovered, or the `"propellant"` (kg) that is needed.
        OutOfTime: The time ran out before the recovery was complete.
        SolveError: No recovery was found, though one may exist.
    """
    record = powered_record(solution)
    check_method(method)
    starts = checked_starts(record, start, "start")
    durations = checked_durations(duration, "duration")
    if len(starts) != len(durations):
        raise InputError(f"there are {len(starts)} starts and {len(durations)} durations.")
    level, slip = checked_level(level), checked_slip(slip)
    tank = np.inf if propellant is None else checked_tank(propellant)
    if checked_keep_margin(record, keep_margin) and propellant is None:
        raise InputError("keep_margin=True needs propellant=, the tank (kg) that pays for it.")
    seconds = None if time_limit is None else amount(time_limit, "s", "time_limit", zero=False)
    with limited(seconds), measuring() as stamped:
        for each in np.argsort(starts):
            if solution.outages:
                checked_starts(record_of(solution), starts[[each]], "start")
            outage = Outage(float(starts[each]), float(durations[each]), level)
            solution = _after(solution, outage, slip, method)
            if keep_margin and solution.propellant < tank:
                solution = with_reserve(solution, tank)
        if solution.propellant > tank + MASS_ROUNDING:
            raise Infeasible(
                f"the recovery needs {solution.propellant:.3f} kg, and the tank holds "
                f"{tank:g} kg. Give a larger propellant=, or let the arrival be late with slip=.",
                evidence={"propellant": solution.propellant},
            )
        return stamped(solution)


def _after(
    solution: Solution, outage: Outage, slip: float, method: Literal["direct", "indirect"]
) -> Solution:
    record, tolerance = record_of(solution), solution.verification.tolerance
    error = mesh_tolerance(record.mission.centre, tolerance)
    planner = Planner(record, slip, rejoin=False, tolerance=error)
    if (plan := planner.least(record, outage, method=method)) is None:
        unharmed = replace(record, outages=(*record.outages, outage))
        caveats = dict.fromkeys([*solution.caveats, *caveats_of(unharmed)])
        return Solution(
            unharmed, solution.method, solution.verification, solution.statistics, list(caveats)
        )
    # Where shooting fails the planner collocates, and the solution must not claim otherwise.
    recovery = planner.recovery(plan.layout)
    method = method if plan.trajectory.is_shot else "direct"
    # A later spiral now starts with another mass, and maybe in another season of eclipses.
    if mission := recalibrated(recovery.record(record, outage, plan.trajectory)):
        record = replace(record, mission=mission)
        recovery = Recovery(record, plan.layout)
        model = recovery.model_for(record, plan.outage)
        plan = plan._replace(trajectory=resolve(model, plan.trajectory, method, error))
    model = recovery.model_for(record, plan.outage)
    return certified(
        model,
        plan.trajectory,
        lambda each: recovery.record(record, outage, each),
        method,
        tolerance,
    )
