"""A starting trajectory: through given states, or from the solution of a similar problem."""

from collections.abc import Mapping, Sequence
from typing import Any

import casadi as ca
import numpy as np

from thrustarc._shared.deadline import check_deadline
from thrustarc._shared.labels import component_labels
from thrustarc._shared.symbolic import Array, dense_function
from thrustarc.errors import InputError
from thrustarc.ocp.model._model import Model, PhaseModel, Quantities
from thrustarc.ocp.model._path import OFF, RELAXED, TIME, Mesh, Path, Trajectory
from thrustarc.ocp.model._radau import radau
from thrustarc.ocp.model._system import System

_RELAXED_DEGREE = 2
"""Nodes in an interval of a relaxed solve. A high degree gains nothing where a throttle jumps."""
_UNCONTROLLED_DEGREE = 4
"""A phase with no control cannot make up for its mesh's error, which would mislead the others."""
_FEWEST_INTERVALS = 4
"""The fewest intervals in a phase with controls, so that even a short one can vary them."""


def guess_through(
    model: Model,
    samples: Sequence[Array],
    parameters: Mapping[str, Any],
    fewest: Sequence[int] = (),
) -> Trajectory:
    """A coarse trajectory through each phase's rows of states and time, in the user's units.

    `fewest` may give each phase a least number of intervals.
    """
    values = parameter_values(model, parameters)
    paths = tuple(
        _path_through(phase, rows / phase.states.scale, values, *fewest[k : k + 1])
        for k, (phase, rows) in enumerate(zip(model.phases, samples, strict=True))
    )
    return Trajectory(paths, values, np.zeros(len(model.constraints)))


def relaxed_guess(model: Model, exact: Trajectory) -> Trajectory:
    """A coarse trajectory through the states of another."""
    parameters = np.clip(exact.parameters, model.parameters.low, model.parameters.high)
    pairs = zip(model.phases, exact.paths, strict=True)
    paths = tuple(_path_through(phase, path.states, parameters) for phase, path in pairs)
    return Trajectory(paths, parameters, np.zeros(len(model.constraints)))


def parameter_values(model: Model, parameters: Mapping[str, Any]) -> Array:
    """The model's parameters, scaled and brought within their bounds.

    Values are given by name, or by the label of a component. The others take their guesses, and
    a name that the model lacks is ignored.
    """
    declared, given = model.parameters, dict[str, float]()
    for name, value in parameters.items():
        given.update(zip(component_labels(name, np.size(value)), np.ravel(value), strict=True))
    guesses = zip(declared.labels, declared.guess * declared.scale, strict=True)
    values = np.array([given.get(*each) for each in guesses]) / declared.scale
    return np.asarray(np.clip(values, model.parameters.low, model.parameters.high))


def _path_through(phase: PhaseModel, rows: Array, parameters: Array, fewest: int = 0) -> Path:
    check_deadline()
    system = phase.system
    pace = system.function(_pace)(rows, parameters[phase.parameters], phase.constants)[0][:, 0]
    steps = np.diff(rows[:, TIME]) * 2 / (pace[1:] + pace[:-1])
    progress = np.r_[0.0, np.cumsum(np.nan_to_num(steps))]
    mode = RELAXED if system.modes or system.direction_size else OFF
    length = progress[-1:]
    counts = np.maximum(
        phase.intervals(length), fewest or (_FEWEST_INTERVALS if system.control_size else 1)
    )
    mesh = Mesh.even(np.array([mode]), length, counts)
    degree = _RELAXED_DEGREE if system.control_size else _UNCONTROLLED_DEGREE
    places = np.r_[0.0, mesh.places(radau(degree).nodes)]
    states = np.column_stack([np.interp(places, progress, column) for column in rows.T])
    controls = np.tile(phase.controls.guess, (len(places) - 1, 1))
    return Path(mesh, states, controls, np.zeros_like(states))


def _pace(system: System) -> ca.Function:
    return dense_function([system.states, system.parameters, system.constants], [system.pace])


def transferred(old: Model, solved: Trajectory, new: Model) -> Trajectory:
    """A solution of `old` as a start for `new`, which must have like phases in the same order.

    Scaled values carry over, so a problem that only differs in size starts at its solution.
    """
    shapes = [[(p.states.labels, p.controls.labels) for p in m.phases] for m in (old, new)]
    if shapes[0] != shapes[1]:
        raise InputError("a warm start must have the same phases, states and controls.")
    parameters = carried(old.parameters, solved.parameters, new.parameters, new.parameters.guess)
    none = np.zeros(len(new.constraints))
    return Trajectory(
        solved.paths,
        np.clip(parameters, new.parameters.low, new.parameters.high),
        carried(old.constraints, solved.multipliers, new.constraints, none),
    )


def carried(old: Quantities, values: Array, new: Quantities, defaults: Array) -> Array:
    """`defaults`, with `values` wherever the label is the same."""
    known = dict(zip(old.labels, values, strict=True))
    return np.array([known.get(*each) for each in zip(new.labels, defaults, strict=True)], float)
