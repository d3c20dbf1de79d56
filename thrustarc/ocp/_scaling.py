"""Scales for the quantities whose size the author of a problem did not give."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import casadi as ca
import numpy as np

from thrustarc._shared.symbolic import Array, Batch, Vector
from thrustarc.ocp._declaration import Declaration, quantities, stacked
from thrustarc.ocp._declared import DeclaredPhase

Known = Sequence[tuple[Vector, Array]]
"""Symbols with their values."""
Group = dict[str, Declaration]

_NEAR_ENOUGH = 100.0
"""A scale of 1 is kept if it is right to within this factor, since the estimate is only rough."""
_SWAMPING = 1e3
"""A component at its scale should change no other state by this many times that one's scale."""
_FRACTIONS = np.array([0.0, 0.38, 1.0])
"""Where the guess is sampled: at its ends, and at a place that no symmetry singles out."""


def infer_scales(phase: DeclaredPhase, known: Known) -> None:
    """Choose a scale for each state or control of unknown size, and mend those of mixed vectors."""
    groups = phase.states, phase.controls
    if all(each.given for group in groups for each in group.values()):
        return
    if phase.rates.keys() != phase.states.keys():
        return
    effects, names = _Effects(phase, known), [(group, name) for group in groups for name in group]
    for _ in names:
        vague = [(group, name) for group, name in names if group[name].vague]
        if not (_size_by(effects.of, vague) or _size_by(effects.on, vague)):
            break
    for name, each in phase.states.items():
        if not each.given and len(each.scale) > 1:
            _separate(phase, name, effects)


class _Effects:
    """The rates and their slopes along the guess, at their largest, times the duration."""

    def __init__(self, phase: DeclaredPhase, known: Known) -> None:
        self._phase, self._all = phase, phase.states | phase.controls
        switched = stacked((phase.direction | phase.throttle).values())
        symbols = ca.vertcat(stacked(self._all.values()), phase.time, switched)
        rates = ca.vertcat(*(phase.rates[name] for name in phase.states))
        table = ca.horzcat(ca.jacobian(rates, stacked(self._all.values())), rates)
        states, controls = phase.guessed(_FRACTIONS)
        free = controls[:, : controls.shape[1] - switched.numel()]
        half = np.full((len(states), switched.numel()), 0.5)
        rows = np.hstack([states[:, :-1], free, states[:, -1:], half])
        values = [np.broadcast_to(_value(table, [(symbols, r), *known]), table.shape) for r in rows]
        largest = np.nan_to_num(np.abs(values), posinf=0.0).max(0) * np.diff(phase.span)
        self.slopes, self._moves = largest[:, :-1], largest[:, -1]
        self.slices = quantities(self._all).slices

    def _sizes(self, group: dict[str, Declaration]) -> Array:
        return np.concatenate([each.scale * (not each.vague) for each in group.values()])

    def of(self, name: str) -> float:
        """The size at which it changes some state of known size by about that size."""
        sizes = self._sizes(self._phase.states)
        effect = (self.slopes[sizes > 0, self.slices[name]].T / sizes[sizes > 0]).max(initial=0.0)
        return float(1 / effect) if effect else 0.0

    def on(self, name: str) -> float:
        """How far a state is moved by its rate, and by whatever has a known size."""
        sizes = self._sizes(self._phase.states | self._phase.controls)
        return float((self._moves + self.slopes @ sizes)[self.slices[name]].max(initial=0.0))


def _size_by(estimate: Callable[[str], float], vague: list[tuple[Group, str]]) -> bool:
    """Give a scale to the first of these for which there is an estimate, if there is one."""
    for group, name in vague:
        if 0 < (size := estimate(name)) < np.inf:
            scale = 1.0 if 1 / _NEAR_ENOUGH < size < _NEAR_ENOUGH else size
            group[name] = replace(group[name], scale=scale * group[name].scale, vague=False)
            return True
    return False


def _separate(phase: DeclaredPhase, name: str, effects: _Effects) -> None:
    """Give smaller scales to the components of a vector that are of another kind than its largest.

    One may be small by chance, as is a position's height above a plane. It is of another kind, as a
    speed is beside a length in SI, if at the common scale it would swamp the other states.
    """
    own, part = np.abs(phase.guesses[name]).max(0), effects.slices[name]
    slopes = effects.slopes.copy()
    np.fill_diagonal(slopes, 0)
    for _ in own:
        scales, each = quantities(phase.states).scale, phase.states[name]
        effect = (slopes[:, part] / scales[:, None]).max(0) * each.scale
        swamps = (effect > _SWAMPING) & (own < each.scale / _NEAR_ENOUGH)
        smaller = np.maximum(own, each.scale / np.maximum(effect, 1))
        phase.states[name] = replace(each, scale=np.where(swamps, smaller, each.scale))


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
