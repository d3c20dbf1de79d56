"""The author's guess as a trajectory, on a mesh that can follow the equations along it."""

from dataclasses import replace

import casadi as ca
import numpy as np

from thrustarc._shared.symbolic import TINY, Array, dense_function
from thrustarc.ocp._declaration import GUESS_ROWS
from thrustarc.ocp._declared import DeclaredPhase, DeclaredProblem
from thrustarc.ocp.model import (
    TIME,
    Mesh,
    Model,
    Path,
    PhaseModel,
    System,
    Trajectory,
    guess_through,
)

_TURN = 0.4
"""The most (rad) by which the equations may turn in an interval: 15 intervals to a revolution."""
_DENSEST = 30
"""Intervals are at most this many times denser than is usual along the guess.

A guess may run through a singularity of the equations, which the solution will not.
"""
_FEW_SAMPLES = 131
"""A guess is sampled so often at first, and fully only if the equations turn between samples."""
_MOST_INTERVALS = 2000
"""A finer first mesh would cost more than refining a coarse solution."""


def first_guess(declared: DeclaredProblem, model: Model) -> Trajectory:
    """The guesses of the states and the controls, on the mesh of a first relaxed solve."""
    phases = list(declared.phases.values())
    tables = [each.guessed(np.linspace(0, 1, GUESS_ROWS))[0] for each in phases]
    even = guess_through(model, tables, {})
    for count in _FEW_SAMPLES, GUESS_ROWS:
        fine = guess_through(model, tables, {}, [count] * len(phases)).paths
        fine = tuple(map(_with_controls, phases, model.phases, fine))
        needs = [_needs(*pair, even.parameters) for pair in zip(model.phases, fine, strict=True)]
        if max(each.max() for each in needs) < 1:
            break
    paths = (
        path.on(_mesh(coarse.mesh, path.mesh, needed), path.degree)
        for path, coarse, needed in zip(fine, even.paths, needs, strict=True)
    )
    return replace(even, paths=tuple(map(_with_controls, phases, model.phases, paths)))


def _with_controls(declared: DeclaredPhase, phase: PhaseModel, path: Path) -> Path:
    times = path.states[1:, TIME] * phase.states.scale[TIME]
    controls = declared.guessed(np.interp(times, declared.span, [0, 1]))[1]
    return replace(path, controls=controls / phase.controls.scale)


def _needs(phase: PhaseModel, fine: Path, parameters: Array) -> Array:
    """How many intervals each of a fine path's needs, as the equations oscillate or turn on it."""
    system, edges = phase.system, fine.edges
    by_states, by_controls = (
        np.nan_to_num(each, posinf=0, neginf=0)
        for each in system.function(_linearised)(
            edges.states, edges.controls, parameters[phase.parameters], phase.constants
        )
    )
    matrices = by_states[1:].reshape(-1, system.state_size, system.state_size)
    frequencies = np.abs(np.linalg.eigvals(matrices).imag).max(1)
    sizes = np.linalg.norm(by_controls, axis=1)
    changes = np.linalg.norm(np.diff(by_controls, axis=0), axis=1)
    turns = 2 * changes / (sizes[1:] + sizes.mean() + TINY)
    return np.asarray(np.maximum(frequencies * fine.mesh.widths, turns) / _TURN)


def _mesh(even: Mesh, fine: Mesh, needed: Array) -> Mesh:
    """The even mesh, or one that is finer where more is needed."""
    least = len(even.arc) / len(needed)
    if needed.max() <= least or not fine.widths.min() > 0:
        return even
    needed = np.maximum(needed, least)
    tally = np.r_[0, np.cumsum(np.minimum(needed, _DENSEST * np.median(needed)))]
    count = min(round(tally[-1]), _MOST_INTERVALS)
    shares = np.diff(np.interp(np.linspace(0, tally[-1], count + 1), tally, fine.edges))
    return replace(even, arc=np.zeros(count, np.intp), shares=shares / shares.sum())


def _linearised(system: System) -> ca.Function:
    """The rates' slopes by the states, and by the controls with every throttle open."""
    flow = system.all_rates[:-1]
    opened = ca.substitute(flow, system.throttles, ca.SX.ones(system.modes))
    steering = ca.jacobian(opened, ca.vertcat(system.free, system.direction))
    inputs = [system.states, system.controls, system.parameters, system.constants]
    return dense_function(inputs, [ca.jacobian(flow, system.states), steering])
