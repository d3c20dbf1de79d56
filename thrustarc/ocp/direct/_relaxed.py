"""The coarse, smoothed solve from which both methods start."""

from dataclasses import replace

import numpy as np

from thrustarc._shared.deadline import going_on
from thrustarc._shared.symbolic import unit
from thrustarc.errors import SolveError
from thrustarc.ocp.direct._collocation import Collocation
from thrustarc.ocp.direct._options import CAUTIOUS, POLISHED, RELAXED_COLD, RELAXED_WARM
from thrustarc.ocp.model import RELAXED, Model, Trajectory, rounded

SMOOTHING = 0.01
_HALVINGS = 6


def relaxed_solve(
    model: Model, guess: Trajectory, throttle: float = 1.0, cautious: bool = False
) -> Trajectory:
    """The optimum on the guess's mesh, with throttles relaxed and smoothed.

    `throttle` is about the most that will be used: a far stronger push would wreck the guess.
    A `cautious` solve takes more steps, and is for a guess on which the usual one has failed.
    Direction parameters are first let into the unit ball, which is convex and so has no wrong
    side to get stuck on. Nearly always they end on its surface by themselves.
    """
    size = float(np.clip(throttle, 1e-2, 1))
    smoothing, options = size * SMOOTHING, RELAXED_COLD | {"slack_bound_push": 0.1 * size}
    guess = _inside_bounds(model, guess, 0.3 * size)
    options |= CAUTIOUS if cautious else {}
    balls = model.constraints.bounded(dict.fromkeys(model.spheres.values(), (-np.inf, 1.0)))
    first = Collocation(replace(model, constraints=balls), guess, smoothing).solve(options)
    parameters, inside = first.parameters.copy(), False
    for part in (model.parameters.slices[name] for name in model.spheres):
        inside |= bool(np.linalg.norm(parameters[part]) < 0.99)
        parameters[part] = unit(parameters[part] + 1e-9)
    first = replace(first, parameters=parameters)
    return Collocation(model, first, smoothing).solve(options) if inside else first


def relaxed_solve_or_retry(model: Model, guess: Trajectory) -> Trajectory:
    """The usual seed, or failing that a cautious one."""
    with going_on():
        return relaxed_solve(model, guess)
    return relaxed_solve(model, guess, cautious=True)


def _inside_bounds(model: Model, guess: Trajectory, least: float) -> Trajectory:
    """Throttles well inside their bounds. IPOPT's own push would move wide-ranging dates too."""
    paths = []
    for phase, path in zip(model.phases, guess.paths, strict=True):
        controls, opening = path.controls.copy(), phase.system.opening
        controls[:, opening] = np.clip(controls[:, opening], least, 1 - least)
        paths.append(replace(path, controls=controls))
    return replace(guess, paths=tuple(paths))


def relaxed_again(model: Model, start: Trajectory, smoothing: float) -> Trajectory:
    """A relaxed optimum again, from one nearby."""
    return Collocation(model, start, smoothing).solve(RELAXED_WARM)


def polish(model: Model, start: Trajectory, smoothing: float) -> Trajectory:
    """As `relaxed_again`, but as tightly as an exact solve, for a trajectory that is partly
    exact.
    """
    return Collocation(model, start, smoothing).solve(POLISHED)


def converged(model: Model, relaxed: Trajectory, tolerance: float) -> Trajectory:
    """A relaxed optimum, made finer and sharper until its cost changes by less than this part."""
    for _ in range(_HALVINGS):
        cost, relaxed = (
            relaxed.cost,
            polish(model, finer(relaxed), max(relaxed.smoothing / 2, 1e-3)),
        )
        if abs(relaxed.cost - cost) < tolerance * abs(cost):
            return relaxed
    raise SolveError("the relaxed optimum did not settle as its mesh was refined.", relaxed)


def finer(start: Trajectory) -> Trajectory:
    """The same trajectory with every interval cut in two."""
    paths = (p.on(p.mesh.split(np.full(len(p.mesh.arc), 2)), p.degree) for p in start.paths)
    return replace(start, paths=tuple(paths))


def peak_throttle(model: Model, trajectory: Trajectory) -> float:
    """The widest that any throttle opens."""
    return max(
        float(path.controls[:, phase.system.opening].max(initial=0.0))
        for phase, path in zip(model.phases, trajectory.paths, strict=True)
    )


def switched(model: Model, relaxed: Trajectory, leak: float | None = None) -> Trajectory:
    """On/off arcs in place of relaxed ones, on the meshes that an exact solve starts with.

    Throttles under `leak` count as shut. By default it is what the smoothing could have caused.
    """
    if leak is None:
        smoothing = relaxed.smoothing or SMOOTHING
        leak = max(min(smoothing**0.5, 0.1 * peak_throttle(model, relaxed)), 1e-6)
    paths = (
        rounded(phase, path, relaxed.parameters, leak)
        if RELAXED in path.mesh.modes or (len(path.mesh.modes) == 1 and not phase.system.modes)
        else path
        for phase, path in zip(model.phases, relaxed.paths, strict=True)
    )
    return replace(relaxed, paths=tuple(paths))
