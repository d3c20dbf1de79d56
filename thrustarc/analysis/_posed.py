"""The problem that a solution solves, written again."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from thrustarc.analysis._layout import INSTANT, placed
from thrustarc.analysis._recovery import Recovery
from thrustarc.errors import InputError
from thrustarc.ocp._model import Model
from thrustarc.ocp._path import Trajectory
from thrustarc.phases._formulation import formulate
from thrustarc.phases._record import Record
from thrustarc.phases._solution import Solution, check_unchanged


class Posed(NamedTuple):
    """A model, a solution's trajectory in it, and the way from any other to a whole flight."""

    model: Model
    trajectory: Trajectory
    record: Callable[[Trajectory], Record]


def check_solution(solution: object) -> None:
    """Refuse anything else, such as a mission that is still to be solved."""
    if not isinstance(solution, Solution):
        raise InputError(
            f"expected a Solution, not {type(solution).__name__}. Use mission.solve()."
        )
    check_unchanged(solution)


def posed(solution: Solution) -> Posed:
    """After outages it is the problem of the last recovery."""
    check_solution(solution)
    if solution.method == "hardened":
        raise InputError(
            "a hardened flight is optimal only together with its recoveries, so it has no "
            "conditions of its own. Use solution.mission.solve()."
        )
    return _posed(solution._record)


def _posed(record: Record) -> Posed:
    mission, flight = record.mission, record.flight
    if not record.outages:
        formulation = formulate(mission)
        trajectory = formulation.trajectory(flight)
        return Posed(
            formulation.model, trajectory, lambda t: Record(mission, formulation.flight(t))
        )
    outage, before = record.outages[-1], replace(record, outages=record.outages[:-1])
    layout, felt = placed(record, outage, flight.parameters.get("slip", 0.0)) or (None, outage)
    # An outage after the last burn changed nothing.
    if layout is None or not abs(flight.parameters.get("start", np.inf) - felt.start) < INSTANT:
        return _posed(before)
    recovery = Recovery(record, layout)
    model, trajectory = recovery.posed(record, felt), recovery.formulation.trajectory(flight)
    parameters = np.clip(trajectory.parameters, model.parameters.low, model.parameters.high)
    trajectory = replace(trajectory, parameters=parameters)
    return Posed(model, trajectory, lambda each: recovery.record(before, outage, each))
