"""The check of a result: its controls are flown again, by an adaptive Runge-Kutta method."""

from dataclasses import replace

import casadi as ca
import numpy as np

from thrustarc._shared.deadline import check_deadline
from thrustarc._shared.symbolic import TINY, Array, Indices
from thrustarc.errors import SolveError
from thrustarc.ocp._refine import Method, refine
from thrustarc.ocp._result import flown_controls
from thrustarc.ocp.model import (
    DEGREE,
    Model,
    Path,
    PhaseModel,
    System,
    Trajectory,
    evaluate,
    excesses,
    pieces_needed,
    radau,
    steered,
)

_ALLOWED = 1e-9, 1e-6
"""The range of the scaled error that a phase may have in all, whatever the tolerance."""
_PER_TOLERANCE = 10
"""Within that range it is this many times the tolerance, which is that of one interval."""
_GROWTH = 10
"""Flown in one go, the states may drift by this many times more, since errors grow."""
_UNSTABLE = 1e4
"""Where errors grow by more than this, no open-loop flight can follow, and it starts afresh."""
_ROUNDING = 1e-13
"""An error this small is the integrator's own."""
_PROBES = np.linspace(0, 1, 17)[1:]
"""Where in each interval the bounds are checked."""
_INTEGRATOR = {
    "abstol": 1e-14,
    "reltol": 1e-13,
    "max_num_steps": 10**6,
    "error_on_fail": False,
    "show_eval_warnings": False,
}
_ROUNDS = 12
"""The most refinements. Each gains about a digit, even at a jump in a plain control."""
_ORDER = 4
"""The order at which a failing interval's error is taken to fall. Few are any smoother."""
_MOST_INTERVALS = 20_000


def verified(model: Model, found: Trajectory, method: Method, tolerance: float) -> Trajectory:
    """The trajectory, refined until it keeps its equations and its bounds when it is flown."""
    allowed = float(np.clip(_PER_TOLERANCE * tolerance, *_ALLOWED))
    for _ in range(_ROUNDS):
        pairs, parameters = list(zip(model.phases, found.paths, strict=True)), found.parameters
        pieces = [_pieces(*pair, parameters, allowed) for pair in pairs]
        if all(each.max() == 1 for each in pieces):
            return found
        if sum(each.sum() for each in pieces) > _MOST_INTERVALS:
            break
        paths = (
            steered(phase, path.on(path.mesh.split(each), path.degree), parameters)
            for (phase, path), each in zip(pairs, pieces, strict=True)
        )
        found = refine(model, replace(found, paths=tuple(paths)), method, tolerance)
    name = next(p.name for p, each in zip(model.phases, pieces, strict=True) if each.max() > 1)
    raise SolveError(
        f"phase {name!r} breaks its equations or its bounds between the nodes, on every mesh that "
        "was tried. If a plain control jumps or chatters, declare it as a throttle.",
        found,
    )


def _pieces(phase: PhaseModel, path: Path, parameters: Array, allowed: float) -> Indices:
    """Into how many pieces each interval must be cut. It is 1 throughout if the phase passes."""
    count, fly = len(path.mesh.arc), phase.system.function(_flight)
    edges, size = path.states[:: path.degree], phase.system.state_size
    rows = np.column_stack([path.mesh.widths, path.controls.reshape(count, -1)])
    shared = np.r_[parameters[phase.parameters], phase.controls.low, phase.controls.high]
    flown = fly(edges[:-1], rows, shared, phase.constants)[0].reshape(count, len(_PROBES), -1)
    costs = path.weights * evaluate(phase, path.nodes, parameters)[1][:, 0]
    reported = np.column_stack([edges[1:], costs.reshape(count, -1).sum(1)])
    # A state that outgrows its scale is judged by its size.
    sizes = np.maximum(np.abs(reported).max(0), 1)
    misses = np.nan_to_num(np.abs(flown[:, -1] - reported) / sizes, nan=np.inf).max(1)

    samples = flown_controls(phase, path.throughout(_PROBES))
    samples = samples._replace(states=flown[:, :, :size].reshape(-1, size))
    beyond = np.nan_to_num(excesses(phase, samples, parameters)).reshape(count, -1).max(1)
    pieces = pieces_needed(np.maximum(beyond, 0), allowed, order=2)
    if misses.sum() > allowed:
        return np.maximum(pieces, _worst(misses, allowed))

    state, first = edges[0], 0
    for k in range(count):
        check_deadline()
        state = fly(state, rows[k], shared, phase.constants)[0][0, -size - 1 : -1]
        drift = np.abs((state - edges[k + 1]) / sizes[:-1]).max()
        if not drift < _GROWTH * allowed:
            stretch, enough = slice(first, k + 1), _GROWTH * allowed / _UNSTABLE
            pieces[stretch] = np.maximum(pieces[stretch], _worst(misses[stretch], enough))
            state, first = edges[k + 1], k + 1
    return pieces


def _worst(misses: Array, allowed: float) -> Indices:
    """The pieces that would bring the sum of the misses down to what is allowed."""
    if misses.sum() <= allowed:
        return np.ones(len(misses), np.intp)
    ranked = np.sort(misses)
    least = ranked[np.argmax(np.cumsum(ranked) > allowed / 2)]
    return pieces_needed(misses, max(least / 2, _ROUNDING), _ORDER)


def _flight(system: System) -> ca.Function:
    """The states and the integral cost at the probes of an interval, from the state at its start.

    Its other inputs are the width and the controls at the nodes, then the parameters and the
    controls' bounds, and the constants.
    """
    fraction, width, cost = (ca.SX.sym(name) for name in "shj")
    nodes = ca.SX.sym("u", system.control_size, DEGREE)
    low, high = (ca.SX.sym(name, system.control_size) for name in "lh")
    controls = ca.fmin(ca.fmax(nodes @ radau(DEGREE).control.expression(fraction), low), high)
    if system.direction_size:
        direction = controls[system.steering]
        controls[system.steering] = direction / ca.sqrt(ca.sumsqr(direction) + TINY)
    given = [ca.vertcat(width, ca.vec(nodes)), ca.vertcat(system.parameters, low, high)]
    equations = {
        "t": fraction,
        "x": ca.vertcat(system.states, cost),
        "p": ca.vertcat(*given, system.constants),
        "ode": width * ca.substitute(system.all_rates, system.controls, controls),
    }
    integrator = ca.integrator("fly", "erk", equations, 0, _PROBES.tolist(), _INTEGRATOR)
    state, *others = ca.Function("f", [system.states, *given, system.constants], []).mx_in()
    flown = integrator(x0=ca.vertcat(state, 0), p=ca.vertcat(*others))["xf"]
    return ca.Function("flight", [state, *others], [flown])
