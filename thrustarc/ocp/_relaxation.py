"""From an author's guess to a relaxed optimum that can be trusted."""

from dataclasses import replace

import numpy as np

from thrustarc._shared.deadline import going_on
from thrustarc.ocp._singular_arcs import unopposed
from thrustarc.ocp.direct import (
    damped_relaxed_solve,
    relaxed_again,
    relaxed_solve_or_retry,
    unwrapped,
)
from thrustarc.ocp.model import VANISHED, Model, Trajectory, interval_errors, pieces_needed

_COARSE = 3e-3
"""The error of an interval beyond which the optimiser may be gaining from it."""
_REFINEMENTS = 3
_FAR_OFF = 2
"""A step that differs by this factor from the relaxed mesh's is replaced by that."""
_SHAKE, _WAVES = 0.05, 4
"""A shaken state moves by about this much of its scale, in so many half waves."""


def relaxed_optimum(model: Model, guess: Trajectory) -> Trajectory:
    """The relaxed optimum nearest the guess if there is one, on a mesh that follows it."""
    found = None
    with going_on():
        found = damped_relaxed_solve(model, guess)
    found = unwrapped(model, found or relaxed_solve_or_retry(model, guess))
    with going_on():
        for _ in range(_REFINEMENTS):
            pairs = zip(model.phases, found.paths, strict=True)
            errors = [interval_errors(*pair, found.parameters) for pair in pairs]
            if max(each.max() for each in errors) <= _COARSE:
                break
            paths = (
                path.on(path.mesh.split(pieces_needed(each, _COARSE, path.degree + 1)), path.degree)
                for path, each in zip(found.paths, errors, strict=True)
            )
            finer = relaxed_again(model, replace(found, paths=tuple(paths)), found.smoothing)
            found = unwrapped(model, finer)
    return unopposed(model, found)


def with_steps_of(model: Model, relaxed: Trajectory) -> Model:
    """The model with the steps that have served, where the guess of a length was far off."""
    phases = []
    for phase, path in zip(model.phases, relaxed.paths, strict=True):
        used = float(path.mesh.widths.mean())
        far = used / phase.step > VANISHED and not 1 / _FAR_OFF < used / phase.step < _FAR_OFF
        phases.append(replace(phase, step=used) if far else phase)
    return replace(model, phases=tuple(phases))


def shaken(guess: Trajectory) -> Trajectory:
    """The guess moved a little, always in the same way, to break a symmetry that holds a saddle."""
    random, paths = np.random.default_rng(0), []
    for path in guess.paths:
        waves = np.sin(np.outer(np.linspace(0, np.pi, len(path.states)), np.arange(_WAVES) + 1))
        states = path.states.copy()
        states[:, :-1] += _SHAKE * waves @ random.normal(size=(_WAVES, states.shape[1] - 1)) / 2
        paths.append(replace(path, states=states))
    parameters = guess.parameters + _SHAKE * random.normal(size=len(guess.parameters))
    return replace(guess, paths=tuple(paths), parameters=parameters)
