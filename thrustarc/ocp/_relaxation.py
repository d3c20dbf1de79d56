"""From an author's guess to a relaxed optimum that can be trusted."""

from dataclasses import replace

import numpy as np

from thrustarc._shared.deadline import going_on
from thrustarc._shared.symbolic import Array
from thrustarc.ocp._singular_arcs import unopposed
from thrustarc.ocp.direct import (
    damped_relaxed_solve,
    polish,
    relaxed_solve_or_retry,
    subsidy,
    unwrapped,
)
from thrustarc.ocp.model import (
    VANISHED,
    Model,
    Path,
    PhaseModel,
    Trajectory,
    evaluate,
    interval_errors,
    pieces_needed,
)

_COARSE = 1e-2
"""The optimiser may gain from an interval's error beyond this, times all that the throttle does."""
_LEAST_EFFECT = 1e-3
_DEGREE, _REFINEMENTS = 4, 3
"""A path that is too coarse first gets this degree, and is solved again at most so often."""
_MOST_SUBSIDY, _SHARPENING = 0.3, 8
"""While more of the thrust than this comes free from the smoothing, that is cut by this factor."""
_FAR_OFF = 2
"""A step that differs by this factor from the relaxed mesh's is replaced by that."""
_SHAKE, _WAVES = 0.05, 4
"""A shaken state moves by about this much of its scale, in so many half waves."""


def relaxed_optimum(model: Model, guess: Trajectory) -> Trajectory:
    """The relaxed optimum nearest the guess if there is one, on a mesh that follows it."""
    return unopposed(model, made_accurate(model, unwrapped(model, _first_optimum(model, guess))))


def made_accurate(model: Model, found: Trajectory) -> Trajectory:
    """A relaxed optimum, solved again on finer meshes for as long as their errors could mislead."""
    with going_on():
        for _ in range(_REFINEMENTS):
            finer = model.with_each_path(_accurate, found)
            blunt = subsidy(model, found) > _MOST_SUBSIDY
            if finer.paths == found.paths and not blunt:
                break
            smoothing = found.smoothing / _SHARPENING**blunt
            found = unwrapped(model, polish(model, finer, smoothing))
    return found


def _first_optimum(model: Model, guess: Trajectory) -> Trajectory:
    with going_on():
        return damped_relaxed_solve(model, guess)
    # Where the controls are weak, the error of a coarse mesh alone can make a problem infeasible.
    paths = tuple(path.on(path.mesh, _DEGREE) for path in guess.paths)
    with going_on():
        return damped_relaxed_solve(model, replace(guess, paths=paths))
    return relaxed_solve_or_retry(model, guess)


def _accurate(phase: PhaseModel, path: Path, parameters: Array) -> Path:
    """The path with a higher degree or on a finer mesh, if its errors could mislead the burns."""
    allowed, nodes = _COARSE, path.nodes
    if phase.system.modes:
        flown, coasted = (evaluate(phase, nodes, parameters, each)[0] for each in (None, 0.0))
        effect = (path.weights @ np.abs(flown - coasted)).max()
        allowed *= float(np.clip(effect, _LEAST_EFFECT, 1))
    errors = interval_errors(phase, path, parameters)
    if errors.max() <= allowed:
        return path
    if path.degree < _DEGREE and phase.system.direction_size:
        return path.on(path.mesh, _DEGREE)
    return path.on(path.mesh.split(pieces_needed(errors, allowed, path.degree + 1)), path.degree)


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
