"""Singular arcs, on which a throttle is partly open and its switching function stays at zero."""

import numpy as np

from thrustarc._shared.symbolic import Array, Indices
from thrustarc.ocp.model._model import PhaseModel
from thrustarc.ocp.model._path import SINGULAR, Path, Samples
from thrustarc.ocp.model._pontryagin import switching
from thrustarc.ocp.model._system import System

_SATURATED = 1e-3
"""A throttle this near a bound may be held by it."""


def openings(system: System, samples: Samples) -> Array:
    """How far each sample of a singular arc is from its lower mode (0) to its upper one (1)."""
    upper = system.opened(system.between(samples.modes)[1])
    return np.asarray(np.vecdot(upper, samples.controls[:, system.opening]))


def throttles_at(system: System, modes: Indices, opening: Array) -> Array:
    """The throttles of these modes, where each singular one is open by its entry of `opening`."""
    lower, upper = map(system.opened, system.between(modes))
    return np.asarray(lower + opening[:, None] * (upper - lower))


def singular_regrets(system: System, samples: Samples, advantages: Array) -> tuple[Array, Indices]:
    """On singular arcs: how strongly another mode is asked for, and which.

    That is a third mode that does better, or the one at which the throttle saturates. Shooting lets
    the throttle pass its bound there, and collocation leaves the switching function off zero.
    """
    each, (lower, upper) = np.arange(len(advantages)), system.between(samples.modes)
    opening, gain = openings(system, samples), advantages[each, upper] - advantages[each, lower]
    beyond, nearer = np.abs(opening - 0.5) - 0.5, np.where(opening > 0.5, upper, lower)
    pressed = np.maximum(beyond, np.sign(opening - 0.5) * gain * (beyond > -_SATURATED))
    third = advantages.max(1) - np.maximum(advantages[each, upper], advantages[each, lower])
    regret = np.maximum(third, pressed)
    best = np.where(third > pressed, advantages.argmax(1), nearer)
    return regret, np.where(regret > 0, best, samples.modes)


def singular_errors(phase: PhaseModel, path: Path, parameters: Array) -> Array:
    """The most by which the switching function leaves zero in each interval of a singular arc."""
    nodes = path.nodes
    advantages = switching(phase, nodes, parameters).advantages
    each, (lower, upper) = np.arange(len(advantages)), phase.system.between(nodes.modes)
    inside = np.abs(openings(phase.system, nodes) - 0.5) < 0.5 - _SATURATED
    gaps = np.abs(advantages[each, upper] - advantages[each, lower])
    return np.asarray((gaps * inside * (nodes.modes <= SINGULAR)).reshape(-1, path.degree).max(1))
