"""From a problem as it was declared to the scaled model that the solvers take."""

from collections.abc import Callable
from dataclasses import replace

import casadi as ca
import numpy as np

from thrustarc._shared.deadline import check_deadline
from thrustarc._shared.messages import concerning
from thrustarc._shared.symbolic import Array, Vector, batch
from thrustarc.errors import InputError
from thrustarc.ocp._declaration import Declaration, declare, quantities, stacked
from thrustarc.ocp._declared import DeclaredPhase, DeclaredProblem
from thrustarc.ocp._scaling import infer_scales, size_of_integrals, steepness
from thrustarc.ocp.model import Model, PhaseModel, boundary_of, system_of


def build_model(declared: DeclaredProblem) -> Model:
    """Check a problem, choose any missing scales, and reduce it to functions and numbers."""
    phases = list(declared.phases.values())
    if not phases or not all(phase.states for phase in phases):
        raise InputError("a problem needs a phase, and every phase needs a state.")
    guesses = [(each.expression, each.guess) for each in declared.parameters.values()]
    for phase in phases:
        infer_scales(phase, [*guesses, *declared.constants])
    constraints = declared.constraints | _end_constraints(phases)
    parameters = quantities(declared.parameters)
    ends, constant_symbols = _boundary_inputs(declared)
    constants = declared.numbers
    objective, sense, size = declared.objective
    outputs = ca.densify(ca.vertcat(ca.SX(objective), stacked(constraints.values())))
    physical = ca.Function("ends", [ends, constant_symbols], [outputs], {"allow_free": True})
    if physical.has_free():
        raise InputError(
            "the objective or a boundary constraint uses a state or control along the way. "
            "Use phase.initial(name), phase.final(name) or phase.constrain."
        )
    state_scales = [quantities(phase.states_and_time).scale for phase in phases]
    end_scale = np.concatenate([*(np.tile(each, 2) for each in state_scales), parameters.scale])
    if size is None or declared.unscaled:
        guess = [phase.guessed_ends.ravel() for phase in phases]
        point = np.concatenate([*guess, parameters.guess * parameters.scale])
        of_objective, *of_constraints = steepness(physical, point, constants, end_scale)
        size = size or float(of_objective)
        size = size or size_of_integrals(phases, declared.parameters, declared.constants)
        for name, part in quantities(constraints).slices.items():
            if name in declared.unscaled:
                scale = np.array(of_constraints[part])
                scale = np.where(scale > 0, scale, constraints[name].scale)
                constraints[name] = replace(constraints[name], scale=scale)
    keys = _keys(stacked(declared.parameters.values()))
    places = dict(zip(keys, enumerate(parameters.scale), strict=True))
    values = dict(zip(_keys(constant_symbols), constants, strict=True))
    scaled = quantities(constraints)
    return Model(
        tuple(_phase_model(phase, places, values, sense * size) for phase in phases),
        parameters,
        scaled,
        boundary_of(physical),
        np.concatenate([end_scale, [sense * size], scaled.scale, constants]),
        sense * size,
        dict(declared.spheres),
    )


def boundary_reader(declared: DeclaredProblem, expression: Vector) -> Callable[[Array], Array]:
    """A column of boundary expressions, as a function of the unscaled ends and parameters."""
    function, numbers = batch(_boundary_inputs(declared), [expression]), declared.numbers
    return lambda ends: function(ends, numbers)[0][0]


def _phase_model(
    phase: DeclaredPhase,
    parameters: dict[int, tuple[int, float]],
    constants: dict[int, float],
    objective_scale: float,
) -> PhaseModel:
    """The scaled model of one phase.

    Both mappings are keyed by a symbol's hash. `parameters` gives each parameter's index and scale,
    and `constants` gives each constant's value.
    """
    check_deadline()
    if missing := [name for name in phase.states if name not in phase.rates]:
        raise InputError(f"phase {phase.name!r}: give the rate of {', '.join(missing)}.")
    rates = ca.vertcat(*(phase.rates[name] for name in phase.states))
    outputs = [rates, ca.SX(phase.pace), ca.SX(phase.cost), stacked(phase.limits.values())]
    supply, ranges, stand_ins = phase.rationing
    outputs.append(ca.SX(0, 1) if supply is None else ca.SX(supply))
    symbols = [(s, s.element_hash()) for s in ca.symvar(ca.vertcat(*outputs))]
    inputs = [
        stacked(group.values()) for group in (phase.states_and_time, *phase.control_groups)
    ] + [
        ca.vertcat(ca.SX(0, 1), *(symbol for symbol, key in symbols if key in group))
        for group in (parameters, constants)
    ]
    physical = ca.Function("phase", inputs, outputs, {"allow_free": True})
    with concerning(f"phase {phase.name!r}"):
        if physical.has_free():
            raise InputError("its equations use a symbol of another phase, or of an end.")
        system = system_of(physical, stand_ins)
    used = [parameters[key] for _, key in symbols if key in parameters]
    states, limits = quantities(phase.states_and_time), quantities(phase.limits)
    controls = quantities(phase.controls | phase.direction | phase.throttle)
    numbers = [
        *states.scale,
        *controls.scale[: system.free_size],
        *(scale for _, scale in used),
        *limits.scale,
        objective_scale,
        *(constants[key] for _, key in symbols if key in constants),
    ]
    indices = np.array([index for index, _ in used], np.intp)
    always, never = (-np.inf, np.inf), (np.inf, -np.inf)
    ranges = [always, *(ranges or [always] * system.modes), *[never] * stand_ins]
    declared = states, controls, limits, phase.step, np.array(ranges), phase.pinned
    return PhaseModel(phase.name, system, np.array(numbers), indices, *declared)


def _boundary_inputs(declared: DeclaredProblem) -> list[Vector]:
    """The symbols of each phase's ends and of the parameters, and those of the constants."""
    ends = []
    for phase in declared.phases.values():
        first, last = zip(*phase.ends.values(), strict=True)
        ends += [*first, phase.start, *last, phase.end]
    constants = ca.vertcat(ca.SX(0, 1), *(symbol for symbol, _ in declared.constants))
    return [ca.vertcat(*ends, stacked(declared.parameters.values())), constants]


def _end_constraints(phases: list[DeclaredPhase]) -> dict[str, Declaration]:
    return {
        f"{phase.name}: {end} {name}": declare(name, symbol, bounds, 0, state.scale)
        for phase in phases
        for name, state in phase.states.items()
        for end, symbol, bounds in zip(
            ("initial", "final"), phase.ends[name], phase.end_bounds[name], strict=True
        )
        if bounds is not None
    }


def _keys(symbols: Vector) -> list[int]:
    return [symbol.element_hash() for symbol in ca.vertsplit(symbols)] if symbols.numel() else []
