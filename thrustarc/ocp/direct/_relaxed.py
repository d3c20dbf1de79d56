"""The coarse, smoothed solve from which both methods start."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from thrustarc._shared.deadline import going_on
from thrustarc._shared.symbolic import Indices, unit
from thrustarc.errors import OutOfTime, SolveError
from thrustarc.ocp.direct._collocation import Collocation
from thrustarc.ocp.direct._damped import damped
from thrustarc.ocp.direct._nodes import least_throttle
from thrustarc.ocp.direct._options import CAUTIOUS, POLISHED, RELAXED_COLD, RELAXED_WARM, Options
from thrustarc.ocp.model import RELAXED, Model, Piece, Trajectory, rounded

SMOOTHING = 0.01
"""The width, in throttle, over which the corner of the thrust's norm at zero is rounded off.

Newton's method needs the derivatives there, and this little leaves the burns where they are.
"""
_HALVINGS = 6
"""The most times that `converged` halves the intervals. Each doubles the size of the problem."""
_LEAST_SMOOTHING = 1e-3
"""It halves the smoothing too, but no further than this, so that the corner stays rounded."""
_LEAST_THROTTLE = 1e-2
"""The smoothing and the start shrink with the expected throttle, but only down to this one."""
_START_THROTTLE = 0.3
"""Throttles start this fraction of the expected one inside their bounds, clear of the barrier."""
_SLACK_PUSH = 0.1
"""The same for IPOPT's slack variables."""
_TRUSTED, _MOST_BOXES, _AT_THE_WALL = 0.15, 5, 0.95
"""The first trust region's scaled radius, how many are tried, and where one's wall begins."""
_CLOSE_SLACK_PUSH = 1e-3
"""A close guess has its active constraints right, so they are not pushed far off."""
_UNFELT = 1e-4
"""A direction that changes no scaled constraint by this much belongs to an impulse of no size."""
_ON_SPHERE = 0.99
"""A direction this long is on the unit sphere, as nearly as a loose solve can tell."""
_NUDGE = 1e-9
"""Added to a direction before it is normalised, so that a zero vector gets one too."""
_LEAK_OF_PEAK = 0.1
"""A throttle above this fraction of the peak always counts as open, so weak burns are kept."""
_LEAST_LEAK = 1e-6
"""A throttle under this is always shut. An interior-point method never returns exactly zero."""


def relaxed_solve(
    model: Model,
    guess: Trajectory,
    throttle: float = 1.0,
    cautious: bool = False,
    close: bool = False,
) -> Trajectory:
    """The optimum on the guess's mesh, with throttles relaxed and smoothed.

    `throttle` is about the most that will be used: starting far above it would wreck the guess.
    A `cautious` solve takes more steps, and is for a guess that is far from any flight.
    A `close` guess is nearly feasible already, and its parameters are kept to a trust region.
    Direction parameters are first let into the unit ball, which is convex and so has no wrong
    side to get stuck on. Nearly always they end on its surface by themselves.
    """
    size = float(np.clip(throttle, _LEAST_THROTTLE, 1))
    smoothing = size * SMOOTHING
    options = RELAXED_COLD | {"slack_bound_push": _SLACK_PUSH * size}
    guess = _inside_bounds(model, guess, _START_THROTTLE * size)
    options |= CAUTIOUS if cautious else {}
    if close:
        options |= {"slack_bound_push": _CLOSE_SLACK_PUSH}
        first = _trusting(in_balls(model), guess, smoothing, options)
    else:
        first = Collocation(in_balls(model), guess, smoothing).solve(options)
    return _onto_spheres(model, first, options)


def damped_relaxed_solve(model: Model, guess: Trajectory) -> Trajectory:
    """The relaxed optimum that damped steps from the guess lead to."""
    balls = in_balls(model)
    near = damped(balls, _inside_bounds(model, guess, _START_THROTTLE), SMOOTHING)
    return _onto_spheres(model, relaxed_again(balls, near, SMOOTHING), RELAXED_COLD)


def _onto_spheres(model: Model, first: Trajectory, options: Options) -> Trajectory:
    """An optimum in the unit balls, solved again if putting it on their surfaces changes it."""
    found = on_spheres(model, first)
    if np.abs(found.parameters - first.parameters).max(initial=0.0) > 1 - _ON_SPHERE:
        changes = np.abs(model.boundary_values(found) - model.boundary_values(first))
        if changes[_others(model)].max() > _UNFELT:
            return Collocation(model, found, first.smoothing).solve(options)
    return found


def in_balls(model: Model) -> Model:
    """The model with its direction parameters let into the unit ball."""
    balls = dict.fromkeys(model.spheres.values(), (-np.inf, 1.0))
    return replace(model, constraints=model.constraints.bounded(balls))


def on_spheres(model: Model, trajectory: Trajectory) -> Trajectory:
    """The trajectory with its direction parameters at unit length."""
    parameters = trajectory.parameters.copy()
    for part in (model.parameters.slices[name] for name in model.spheres):
        parameters[part] = unit(parameters[part] + _NUDGE)
    return replace(trajectory, parameters=parameters)


def _others(model: Model) -> Indices:
    """Which of the boundary function's outputs are not the length of a direction."""
    lengths = [1 + model.constraints.slices[name].start for name in model.spheres.values()]
    return np.delete(np.arange(1 + len(model.constraints)), lengths)


def _trusting(model: Model, start: Trajectory, smoothing: float, options: Options) -> Trajectory:
    """The optimum in a box about the parameters, which moves and grows while it is in the way.

    IPOPT has no trust region of its own. Where the cost is nearly flat it takes huge steps, which
    lose a good guess for another optimum or for none.
    """
    declared, radius = model.parameters, _TRUSTED
    for attempt in range(_MOST_BOXES):
        centre = np.clip(start.parameters, declared.low, declared.high)
        low, high = (
            np.maximum(declared.low, centre - radius),
            np.minimum(declared.high, centre + radius),
        )
        boxed = replace(model, parameters=replace(declared, low=low, high=high))
        try:
            start = Collocation(boxed, start, smoothing).solve(RELAXED_WARM if attempt else options)
        except SolveError as error:
            if not attempt or isinstance(error, OutOfTime):
                raise
            break
        if np.abs(start.parameters - centre).max(initial=0.0) < _AT_THE_WALL * radius:
            break
        radius *= 2
    return start


def relaxed_solve_or_retry(model: Model, guess: Trajectory) -> Trajectory:
    """The usual relaxed solve, or a cautious one if that fails."""
    with going_on():
        return relaxed_solve(model, guess)
    return relaxed_solve(model, guess, cautious=True)


def _inside_bounds(model: Model, guess: Trajectory, least: float) -> Trajectory:
    """The guess with its throttles at least `least` inside their bounds.

    IPOPT's `bound_push` would do the same, but would also move the dates that have wide ranges.
    """
    paths = []
    for phase, path in zip(model.phases, guess.paths, strict=True):
        controls, opening = path.controls.copy(), phase.system.relaxed_opening
        controls[:, opening] = np.clip(controls[:, opening], least, 1 - least)
        paths.append(replace(path, controls=controls))
    return replace(guess, paths=tuple(paths))


def relaxed_again(model: Model, start: Trajectory, smoothing: float) -> Trajectory:
    """A relaxed optimum again, from one nearby."""
    return Collocation(model, start, smoothing).solve(RELAXED_WARM)


def polish(model: Model, start: Trajectory, smoothing: float) -> Trajectory:
    """As `relaxed_again`, but as tightly as an exact solve, for a partly exact trajectory."""
    return Collocation(model, start, smoothing).solve(POLISHED)


def converged(model: Model, relaxed: Trajectory, tolerance: float) -> Trajectory:
    """A relaxed optimum, refined until its cost changes by less than the relative `tolerance`."""
    for _ in range(_HALVINGS):
        cost, smoothing = relaxed.cost, max(relaxed.smoothing / 2, _LEAST_SMOOTHING)
        relaxed = polish(model, finer(relaxed), smoothing)
        if abs(relaxed.cost - cost) < tolerance * abs(cost):
            return relaxed
    raise SolveError("the relaxed optimum did not settle as its mesh was refined.", relaxed)


def finer(start: Trajectory) -> Trajectory:
    """The same trajectory with every interval cut in two."""
    paths = (p.on(p.mesh.split(np.full(len(p.mesh.arc), 2)), p.degree) for p in start.paths)
    return replace(start, paths=tuple(paths))


def peak_throttles(model: Model, trajectory: Trajectory) -> list[float]:
    """The widest that a throttle opens in each phase."""
    return [
        float(path.controls[:, phase.system.relaxed_opening].max(initial=0.0))
        for phase, path in zip(model.phases, trajectory.paths, strict=True)
    ]


def subsidy(model: Model, relaxed: Trajectory) -> float:
    """The part of the thrust that needs no throttle, because the cone's corner is rounded off."""
    thrust = paid = 0.0
    for phase, path in zip(model.phases, relaxed.paths, strict=True):
        if phase.system.direction_size:
            throttles = path.controls[:, phase.system.relaxed_opening]
            thrust += path.weights @ throttles.sum(1)
            paid += path.weights @ least_throttle(phase.system, throttles, relaxed.smoothing).sum(1)
    return 1 - paid / thrust if thrust > _LEAST_LEAK else 0.0


def switched(
    model: Model,
    relaxed: Trajectory,
    leak: float | None = None,
    singular: Sequence[Sequence[Piece]] = (),
) -> Trajectory:
    """On/off arcs in place of relaxed ones, on the meshes that an exact solve starts with.

    Throttles under `leak` count as shut. By default it is what the smoothing could have caused.
    `singular` may give each phase its singular arcs.
    """
    if leak is None:
        smoothing, peak = relaxed.smoothing or SMOOTHING, max(peak_throttles(model, relaxed))
        leak = max(min(smoothing**0.5, _LEAK_OF_PEAK * peak), _LEAST_LEAK)
    paths = (
        rounded(phase, path, relaxed.parameters, leak, *singular[k : k + 1])
        if RELAXED in path.mesh.modes or (len(path.mesh.modes) == 1 and not phase.system.modes)
        else path
        for k, (phase, path) in enumerate(zip(model.phases, relaxed.paths, strict=True))
    )
    return replace(relaxed, paths=tuple(paths))
