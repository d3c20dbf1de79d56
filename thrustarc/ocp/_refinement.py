"""Error estimates for a collocated path, and the mesh that they call for."""

import casadi as ca
import numpy as np

from thrustarc._symbolic import Array, Indices, dense_function
from thrustarc.ocp._model import PhaseModel
from thrustarc.ocp._nodes import unit
from thrustarc.ocp._path import Path, Samples
from thrustarc.ocp._radau import radau
from thrustarc.ocp._system import System

_MOST_PIECES = 6
_PROBES = np.linspace(0, 1, 25)


def evaluate(phase: PhaseModel, samples: Samples, parameters: Array) -> list[Array]:
    """The flow, the cost's rate and the path constraints under the samples' own controls."""
    system, controls = phase.system, samples.controls
    return system.function(_equations)(
        samples.states,
        controls[:, : system.free_size],
        unit(controls[:, system.steering]),
        controls[:, system.opening],
        parameters[phase.parameters],
        phase.constants,
    )


def _equations(system: System) -> ca.Function:
    rates = system.all_rates
    controls = [system.free, system.direction, system.throttles]
    return dense_function(
        [system.states, *controls, system.parameters, system.constants],
        [rates[:-1], rates[-1], system.limits],
    )


def interval_errors(phase: PhaseModel, path: Path, parameters: Array) -> Array:
    """The largest gap in each interval between the states and the integral of their rates.

    The rates are taken between the nodes, where nothing has forced the two to agree.
    """
    finer = radau(path.degree + 2)
    samples = path.throughout(finer.nodes)
    shape = (len(path.mesh.arc), len(finer.nodes), -1)
    flow = evaluate(phase, samples, parameters)[0].reshape(shape)
    reached = finer.integration @ flow * path.mesh.widths[:, None, None]
    moved = samples.states.reshape(shape) - path.states[: -1 : path.degree, None]
    return np.asarray(np.nan_to_num(np.abs(reached - moved), nan=np.inf).max((1, 2)))


def overshoots(phase: PhaseModel, path: Path, parameters: Array) -> tuple[Array, list[str]]:
    """How far each interval goes past each bound and path constraint, and the names of those.

    A negative entry is the room that is left.
    """
    samples = path.throughout(_PROBES)
    columns = [samples.states, samples.controls[:, : phase.system.free_size]]
    columns += evaluate(phase, samples, parameters)[2:] if phase.system.limit_size else []
    beyond, names = [], []
    for values, bounds in zip(columns, (phase.states, phase.controls, phase.limits), strict=False):
        part = slice(values.shape[1])
        beyond.append(np.maximum(bounds.low[part] - values, values - bounds.high[part]))
        names += bounds.labels[part]
    return np.hstack(beyond).reshape(len(path.mesh.arc), len(_PROBES), -1).max(1), names


def pieces_needed(errors: Array, tolerance: float, order: int) -> Indices:
    """Into how many pieces to cut intervals whose error falls at the given order."""
    pieces = np.ceil((np.minimum(errors, 1e9) / (0.5 * tolerance)) ** (1 / order))
    return np.where(errors > tolerance, np.clip(pieces, 2, _MOST_PIECES), 1).astype(np.intp)


def refinement(phase: PhaseModel, path: Path, parameters: Array, tolerance: float) -> Indices:
    """Into how many pieces each interval must be cut to meet the tolerance."""
    pieces = pieces_needed(interval_errors(phase, path, parameters), tolerance, path.degree)
    beyond = overshoots(phase, path, parameters)[0]
    size = phase.system.state_size
    # A control's polynomial may ring past its bound near a corner; the result clips it.
    beyond[:, size : size + phase.system.free_size] = 0
    return np.maximum(pieces, pieces_needed(np.maximum(beyond.max(1), 0), tolerance, 2))
