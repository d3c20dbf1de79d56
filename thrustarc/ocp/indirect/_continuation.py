"""A start that uses no collocation: shooting from least energy to nearly bang-off-bang."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import casadi as ca
import numpy as np

from thrustarc._shared.symbolic import Array, dense_function
from thrustarc.errors import SolveError
from thrustarc.ocp.indirect._newton import newton
from thrustarc.ocp.indirect._shooting import Shooting
from thrustarc.ocp.model import OFF, Hamiltonian, Model, Path, PhaseModel, System, Trajectory

_DEGREE = 5
"""Nodes in an interval of the continuation's paths. They are only starts, so fewer will do."""
_SOFTNESSES = (0.05, 0.01, 0.002)
"""The smoothings at which an extremal is offered as a start. If one fails, a sharper follows."""
_FIRST_REACH = 30.0
"""The first problem's thrust limit, in full throttles. It is high enough to be rarely active."""
_FIRST_ANCHOR = 10.0
"""The weight that first holds the parameters near their guess. It is large beside a scaled cost."""
_RELEASE_POWER = 4
"""That weight falls by this power law, since the parameters move most when it is small."""
_TOLERANCE = 1e-6
"""The residual at which a step has converged. It is loose, since each solution is only a start."""
_COLD_ITERATIONS, _WARM_ITERATIONS = 40, 8
"""Newton iterations from zero costates, and from the last step, where failing early costs less."""
_FIRST_STEP, _LEAST_STEP = 0.25, 1e-3
"""The first step along a family of problems, and the one at which the continuation has stalled."""
_GROWTH, _SHRINKAGE = 1.5, 3
"""A step grows by less after a success than it shrinks after a failure, which costs more."""
_STEEP = 0.35
"""An interval is halved if its throttle changes by this fraction of the peak.

One step of the integrator cannot follow so quick a change, nor a turn by twice as many radians. The
thrust of a quickest flight swings round like that, without a coast.
"""
_LEAST_PEAK = 1e-9
"""A lower peak is rounding error, and no reason to halve an interval."""


def continuation(model: Model, guess: Trajectory) -> Iterator[Trajectory]:
    """Relaxed extremals from zero costates, each closer to bang-off-bang than the last.

    The first problem is energy-optimal with all but unlimited thrust, and with its parameters
    held near the guess. The thrust limit is then brought in and the parameters are let go; last,
    the throttle is sharpened.
    """
    model = replace(model, parameters=replace(model.parameters, guess=guess.parameters))
    units = [_unit(*each, guess.parameters) for each in zip(model.phases, guess.paths, strict=True)]

    def solved(
        start: Trajectory, softness: float, reach: float, anchor: float
    ) -> Trajectory | None:
        blends = [np.array([softness * unit, reach]) for unit in units]
        problem = Shooting(model, start, blends, anchor)
        limit = _COLD_ITERATIONS if start is guess else _WARM_ITERATIONS
        stop = newton(problem, tolerance=_TOLERANCE, limit=limit)
        if stop.reason != "converged":
            return None
        return _refined(model, problem.trajectory(stop.unknowns, _DEGREE))

    def released(start: Trajectory, x: float) -> Trajectory | None:
        return solved(start, 1.0, _FIRST_REACH, _FIRST_ANCHOR * (1 - x) ** _RELEASE_POWER)

    def limited(start: Trajectory, x: float) -> Trajectory | None:
        return solved(start, 1.0, 1 / (x + (1 - x) / _FIRST_REACH), 0.0)

    found = solved(guess, 1.0, _FIRST_REACH, _FIRST_ANCHOR)
    if found is None:
        raise SolveError("shooting did not converge on the energy-optimal problem.", guess)
    found = _walk(found, released)
    found = _walk(found, limited)
    for high, low in zip((1.0, *_SOFTNESSES), _SOFTNESSES, strict=False):

        def sharpened(
            start: Trajectory, x: float, a: float = high, b: float = low
        ) -> Trajectory | None:
            return solved(start, a * (b / a) ** x, 1.0, 0.0)

        found = _walk(found, sharpened)
        yield found


def _walk(start: Trajectory, solve: Callable[[Trajectory, float], Trajectory | None]) -> Trajectory:
    """Follow a family of problems from 0 to 1, with steps as long as will converge."""
    done, step = 0.0, _FIRST_STEP
    while done < 1:
        target = min(1.0, done + step)
        if (found := solve(start, target)) is not None:
            start, done, step = found, target, _GROWTH * step
        elif (step := (target - done) / _SHRINKAGE) < _LEAST_STEP:
            raise SolveError("the continuation from the energy-optimal problem stalled.", start)
    return start


def _refined(model: Model, trajectory: Trajectory) -> Trajectory:
    """Cut the intervals across which the thrust changes or turns too quickly for one step."""
    paths = []
    for phase, path in zip(model.phases, trajectory.paths, strict=True):
        throttles = path.controls[:, phase.system.opening].sum(1, keepdims=True)
        thrusts = np.hstack([throttles, throttles * path.controls[:, phase.system.steering] / 2])
        changes = np.ptp(thrusts.reshape(len(path.mesh.arc), path.degree, -1), axis=1).max(1)
        steep = changes > _STEEP * max(throttles.max(), _LEAST_PEAK)
        pieces = np.where(steep, 2, 1)
        paths.append(path.on(path.mesh.split(pieces), path.degree))
    return replace(trajectory, paths=tuple(paths))


def _unit(phase: PhaseModel, path: Path, parameters: Array) -> float:
    """The unit of softness: what opening a throttle adds to H when the costates are of order 1."""
    prices, primers = phase.system.function(_sizes)(
        path.states, parameters[phase.parameters], phase.constants
    )
    return float(prices.mean() or primers.mean() or 1.0)


def _sizes(system: System) -> ca.Function:
    h = system.derived(Hamiltonian)
    still = ca.SX.zeros(system.state_size + system.free_size)
    levels, primers = h.relaxed_terms()
    price = levels[-1] - levels[OFF]
    sizes = [
        ca.norm_2(ca.gradient(price, h.costates)) + ca.fabs(price),
        ca.norm_fro(ca.jacobian(primers[-1], h.costates)),
    ]
    sizes = ca.substitute(
        [each / system.pace for each in sizes], [ca.vertcat(h.costates, system.free)], [still]
    )
    return dense_function([system.states, system.parameters, system.constants], sizes)
