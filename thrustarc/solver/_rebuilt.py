"""The problem that a solution solves, written again."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from thrustarc.errors import InputError
from thrustarc.formulation import Key, formulate
from thrustarc.ocp.model import Model, Trajectory
from thrustarc.solution import Record, Solution, current_record, flight_from, trajectory_from
from thrustarc.solver._burns import holding_idle_burns
from thrustarc.solver._earliest import holding_arrivals
from thrustarc.solver._outage_layout import INSTANT, placed
from thrustarc.solver._recovery import Recovery
from thrustarc.solver._slack_legs import holding_tie_breaks


class RebuiltProblem(NamedTuple):
    """A model, and a solution's trajectory in it. `record` turns any trajectory into a flight."""

    model: Model
    keys: Mapping[str, Key]
    trajectory: Trajectory
    record: Callable[[Trajectory], Record]


def rebuilt_problem(solution: Solution) -> RebuiltProblem:
    """The problem that a solution solves. After outages, it is that of the last recovery."""
    record = current_record(solution)
    if solution.method == "hardened":
        raise InputError(
            "a hardened flight is optimal only together with its recoveries, so it has no "
            "conditions of its own. Use solution.mission.solve()."
        )
    return _rebuilt(record)


def _rebuilt(record: Record) -> RebuiltProblem:
    mission, flight = record.mission, record.flight
    if not record.outages:
        formulation = formulate(mission)
        model = holding_tie_breaks(formulation, flight.parameters)
        trajectory = trajectory_from(model, flight)
        model = holding_arrivals(model, record, trajectory)
        return RebuiltProblem(
            holding_idle_burns(model, mission, trajectory.parameters),
            formulation.keys,
            trajectory,
            lambda t: Record(mission, flight_from(formulation, t)),
        )
    outage, before = record.outages[-1], replace(record, outages=record.outages[:-1])
    layout, felt = placed(record, outage, flight.parameters.get("slip", 0.0)) or (None, outage)
    # An outage after the last burn changed nothing.
    if layout is None or not abs(flight.parameters.get("start", np.inf) - felt.start) < INSTANT:
        return _rebuilt(before)
    recovery = Recovery(record, layout)
    model = recovery.model_for(record, felt)
    trajectory = trajectory_from(recovery.formulation.model, flight)
    parameters = np.clip(trajectory.parameters, model.parameters.low, model.parameters.high)
    trajectory = replace(trajectory, parameters=parameters)
    return RebuiltProblem(
        model,
        recovery.formulation.keys,
        trajectory,
        lambda each: recovery.record(before, outage, each),
    )
