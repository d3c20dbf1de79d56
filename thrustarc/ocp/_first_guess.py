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
_MOST_INTERVALS = 2000
"""A finer first mesh would cost more than refining a coarse solution."""


def first_guess(declared: DeclaredProblem, model: Model) -> Trajectory:
    """The guesses of the states and the controls, on the mesh of a first relaxed solve."""
    phases, fractions = list(declared.phases.values()), np.linspace(0, 1, GUESS_ROWS)
    tables = [phase.guessed(fractions)[0] for phase in phases]
    even = guess_through(model, tables, {})
    # The progress of a finely cut path tells where each fraction of the phase lies.
    fine = guess_through(model, tables, {}, [GUESS_ROWS] * len(phases))
    meshes = [
        _mesh(phase, _with_controls(each, phase, path), coarse.mesh, even.parameters)
        for each, phase, path, coarse in zip(
            phases, model.phases, fine.paths, even.paths, strict=True
        )
    ]
    paths = (
        _with_controls(each, phase, path.on(mesh, path.degree))
        for each, phase, path, mesh in zip(phases, model.phases, fine.paths, meshes, strict=True)
    )
    return replace(even, paths=tuple(paths))


def _with_controls(declared: DeclaredPhase, phase: PhaseModel, path: Path) -> Path:
    times = path.states[1:, TIME] * phase.states.scale[TIME]
    controls = declared.guessed(np.interp(times, declared.span, [0, 1]))[1]
    return replace(path, controls=controls / phase.controls.scale)


def _mesh(phase: PhaseModel, fine: Path, even: Mesh, parameters: Array) -> Mesh:
    """The even mesh, or a finer one where the equations oscillate or turn quickly on the guess."""
    system, widths = phase.system, fine.mesh.widths
    if not widths.min() > 0:
        return even
    by_states, by_controls = (
        np.nan_to_num(each, posinf=0, neginf=0)
        for each in system.function(_linearised)(
            fine.states[:: fine.degree],
            fine.controls[np.r_[0, fine.degree - 1 : len(fine.controls) : fine.degree]],
            parameters[phase.parameters],
            phase.constants,
        )
    )
    matrices = by_states[1:].reshape(-1, system.state_size, system.state_size)
    frequencies = np.abs(np.linalg.eigvals(matrices).imag).max(1)
    sizes = np.linalg.norm(by_controls, axis=1)
    turns = np.linalg.norm(np.diff(by_controls, axis=0), axis=1) / (sizes[1:] + sizes.mean() + TINY)
    needed = np.maximum(frequencies * widths, 2 * turns) / _TURN
    least = len(even.arc) / len(widths)
    if needed.max() <= least:
        return even
    needed = np.maximum(needed, least)
    tally = np.r_[0, np.cumsum(np.minimum(needed, _DENSEST * np.median(needed)))]
    count = min(round(tally[-1]), _MOST_INTERVALS)
    shares = np.diff(np.interp(np.linspace(0, tally[-1], count + 1), tally, fine.mesh.edges))
    return replace(even, arc=np.zeros(count, np.intp), shares=shares / shares.sum())


def _linearised(system: System) -> ca.Function:
    """The rates' slopes by the states, and by the controls with every throttle open."""
    flow = system.all_rates[:-1]
    opened = ca.substitute(flow, system.throttles, ca.SX.ones(system.modes))
    steering = ca.jacobian(opened, ca.vertcat(system.free, system.direction))
    inputs = [system.states, system.controls, system.parameters, system.constants]
    return dense_function(inputs, [ca.jacobian(flow, system.states), steering])
