"""The two problems that a mission poses: its own optimum, and how far it is from feasible."""

import math
from collections.abc import Callable, Mapping, Sequence

import casadi as ca

from thrustarc._shared.symbolic import Scalar
from thrustarc._shared.tracing import traced
from thrustarc.errors import InputError
from thrustarc.formulation._builder import ProblemBuilder
from thrustarc.formulation._formulation import Formulation
from thrustarc.formulation._parameters import FLIGHT_TIME, TIE_BREAK, Allowed, Key, Parameters
from thrustarc.formulation._shared_parameters import SharedParameters, free_parameters
from thrustarc.ocp import Problem
from thrustarc.phases import Bounds, PlannedArc, Specification, Totals
from thrustarc.spacecraft import size_name
from thrustarc.units import km

_DELTA_V_SCALE = 10 * km
"""With this, the costates are about as large as for the final mass."""
_SLACK_WEIGHT = 10.0
"""Passing a limit by its scale costs as much as an engine that is e^10 times as large."""
_MASS_WEIGHT = 1e-3
"""A little weight on the final mass keeps a feasibility problem well posed."""


def formulate(mission: Specification, averaged: bool = False) -> Formulation:
    """The problem of the mission's best flight, by the true equations or by their mean."""
    problem = Problem(time_scale=mission.centre.time)
    parameters = Parameters(problem, mission, averaged=averaged)
    for index in mission.powered_arcs[:-1] if mission.objective == "time" else ():
        name = parameters.label(Key(index, TIE_BREAK))
        parameters.tie_breaks[index] = problem.parameter(name, bounds=0.0, scale=1)
    builder = nominal_flight(parameters, free_parameters(parameters))
    totals = builder.totals()
    if mission.objective == "time":
        problem.minimize(totals.duration, scale=mission.timeline.longest)
    elif mission.objective == "delta_v":
        problem.minimize(totals.delta_v, scale=_DELTA_V_SCALE)
    elif callable(mission.objective):
        problem.maximize(_one_value("the objective", mission.objective, totals))
    else:
        problem.maximize(mission.goal(totals), scale=mission.largest_mass)
    return Formulation(builder)


def formulate_feasibility(
    mission: Specification, oversize: float, averaged: bool = False
) -> Formulation:
    """The problem of the smallest engines, and the least slack in other limits, that can fly.

    `oversize` is a guess of how many times larger than the given ones the engines must be.
    """
    problem = Problem(time_scale=mission.centre.time)
    parameters = Parameters(problem, mission, elastic=True, averaged=averaged)
    shared = free_parameters(parameters, oversize)
    builder = nominal_flight(parameters, shared)
    growth = sum(ca.log(shared.engines[i][size_name(each)]) for i, each in mission.engines.items())
    kept = builder.totals().final_mass / mission.largest_mass
    problem.minimize(growth + _SLACK_WEIGHT * parameters.slack - _MASS_WEIGHT * kept, scale=1)
    return Formulation(builder)


def nominal_flight(
    parameters: Parameters,
    shared: SharedParameters,
    schedule: Mapping[int, Sequence[PlannedArc]] | None = None,
) -> ProblemBuilder:
    """Write the whole flight and its requirements, but no objective."""
    mission, problem = parameters.mission, parameters.problem
    builder = ProblemBuilder(parameters, shared, mission.timeline.windows, schedule)
    builder.times_spirals = True
    builder.follow(range(len(mission.phases)))
    if mission.has_own_turns:
        builder.count_turns()
    if mission.timeline.total_binds:
        name = parameters.label(Key(None, FLIGHT_TIME))
        problem.constrain(name, shared.times[-1], mission.timeline.total, scale=mission.centre.time)
    for each in mission.requirements:
        value = _one_value(f"the requirement {each.name!r}", each.function, builder.totals())
        bounds: Bounds = each.low, each.high
        if parameters.elastic:
            name = parameters.label(Key(None, each.name))
            allowed = Allowed(each.low, each.high, each.size or 1.0)
            value, bounds = value - parameters.limited(name, allowed, (-math.inf, math.inf)), 0
        problem.constrain(each.name, value, bounds, scale=each.size or None)
    return builder


def _one_value(what: str, function: Callable[[Totals], Scalar], totals: Totals) -> Scalar:
    value = ca.SX(traced(what, function, totals))
    if value.numel() != 1:
        raise InputError(f"{what} must give one value, not {value.numel()}.")
    return value
