"""Scales for the quantities whose size the author of a problem did not give."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import casadi as ca
import numpy as np

from thrustarc._shared.symbolic import Array, Batch, Vector
from thrustarc.ocp._declaration import Declaration
from thrustarc.ocp._declared import DeclaredPhase

Known = Sequence[tuple[Vector, Array]]
"""Symbols with their values."""

_NEAR_ENOUGH = 100.0
"""A scale of 1 is kept if it is right to within this factor, since the estimate is only rough."""


def infer_scales(phase: DeclaredPhase, known: Known) -> None:
    """Choose a scale for each state or control of unknown size.

    At that scale it changes some state of known size by about its own scale over the phase.
    """
    groups = phase.states, phase.controls
    vague = [(group, name) for group in groups for name, each in group.items() if each.vague]
    if not vague:
        return
    switched = [each for group in (phase.direction, phase.throttle) for each in group.values()]
    point = [
        *((each.expression, each.guess) for group in groups for each in group.values()),
        *((each.expression, each.scale / 2) for each in switched),
        (phase.time, np.array(phase.span[:1])),
        *known,
    ]
    duration = phase.span[1] - phase.span[0]
    for group, name in vague * len(vague):
        sized = [each for each in phase.rates if not phase.states[each].vague]
        if not sized or not group[name].vague:
            continue
        rates = ca.vertcat(*(phase.rates[n] * duration / phase.states[n].scale for n in sized))
        effect = np.abs(_value(ca.jacobian(rates, group[name].expression), point)).max()
        if 0 < effect < np.inf:
            scale = 1.0 if 1 / _NEAR_ENOUGH < effect < _NEAR_ENOUGH else 1 / effect
            group[name] = replace(group[name], scale=scale * group[name].scale, vague=False)


def size_of_integrals(
    phases: Sequence[DeclaredPhase], parameters: Mapping[str, Declaration], constants: Known
) -> float:
    """A scale for the integral cost: its value if every symbol were equal to its scale."""
    total = 0.0
    for phase in phases:
        groups = (phase.states_and_time, *phase.control_groups, parameters)
        known = [(each.expression, each.scale) for group in groups for each in group.values()]
        cost = _value(ca.SX(phase.cost), [*known, *constants]).item()
        total += abs(cost) * (phase.span[1] - phase.span[0])
    return total if 0 < total < np.inf else 1.0


def steepness(physical: ca.Function, point: Array, constants: Array, scale: Array) -> Array:
    """How much each output changes when one input changes by its scale."""
    inputs = physical.sx_in()
    slopes = ca.densify(ca.jacobian(physical(*inputs), inputs[0]))
    jacobian = Batch(ca.Function("f", inputs, [slopes]))(point, constants)[0]
    changes = np.abs(jacobian.reshape(len(point), -1) * scale[:, None]).max(0)
    return np.asarray(np.nan_to_num(changes, posinf=0.0))


def _value(expression: Vector, known: Known) -> Array:
    """An expression's value, or zero if it has an unknown symbol, which is reported elsewhere."""
    symbols, values = zip(*known, strict=True)
    result = ca.substitute(expression, ca.vertcat(*symbols), np.concatenate(values))
    return np.array(ca.evalf(result)) if result.is_constant() else np.zeros(1)
