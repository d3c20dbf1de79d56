"""Solve, refine the mesh, add or drop arcs, and solve again, until nothing is left to change."""

from dataclasses import replace
from typing import Literal, TypeAlias

import numpy as np

from thrustarc._shared.symbolic import Array, Indices
from thrustarc.errors import SolveError
from thrustarc.ocp.direct import collocate
from thrustarc.ocp.indirect import check_unconstrained, shoot
from thrustarc.ocp.model import (
    Model,
    Path,
    PhaseModel,
    Trajectory,
    arcs_of,
    count,
    has_vanished_arc,
    missing_arcs,
    overshoots,
    refinement,
    regrets,
    restructured,
    steered,
)

Method: TypeAlias = Literal["direct", "indirect"]

_ROUNDS = 20
_MOST_NODES = 200_000


def refine(model: Model, start: Trajectory, method: Method, tolerance: float) -> Trajectory:
    """An optimum whose error estimate is met and whose switching function agrees everywhere."""
    offered: list[Trajectory] = []
    for _ in range(_ROUNDS):
        if method == "direct":
            found = collocate(model, start)
        else:
            found = shoot(model, start, float(np.clip(3e3 * tolerance**2, 1e-11, 3e-9)))
            check_unconstrained(model, found, room=-1e-6)
        pairs, parameters = list(zip(model.phases, found.paths, strict=True)), found.parameters
        pieces = [refinement(*pair, parameters, tolerance) for pair in pairs]
        paths = tuple(_changed(*pair, parameters, n) for pair, n in zip(pairs, pieces, strict=True))
        done = paths == found.paths
        if not done and all(each.max() == 1 for each in pieces):
            repeated = any(_same(found, each) for each in offered)
            # Collocation has just placed these very switches as well as it can.
            nudged = method == "direct" and _same(found, replace(found, paths=paths))
            done = (repeated or nudged) and all(_tolerable(*pair, parameters) for pair in pairs)
            if repeated and not done:
                break
            offered.append(found)
        if done:
            if np.abs(model.violations(found)).max(initial=0.0) > 1e-8:
                raise SolveError("no arcs were found that meet the constraints.", found)
            return found
        if sum(len(path.states) for path in paths) > _MOST_NODES:
            break
        count(refinements=1)
        start = replace(found, paths=paths)
    raise SolveError("the mesh and the switching structure did not settle.", found)


def improved(phase: PhaseModel, path: Path, trajectory: Trajectory, tolerance: float) -> Path:
    """A better mesh or structure, or the very same path if it needs neither."""
    parameters = trajectory.parameters
    return _changed(phase, path, parameters, refinement(phase, path, parameters, tolerance))


def _changed(phase: PhaseModel, path: Path, parameters: Array, pieces: Indices) -> Path:
    missing = missing_arcs(phase, path, parameters, part=0.2)
    if pieces.max() > 1:
        path = steered(phase, path.on(path.mesh.split(pieces), path.degree), parameters)
    if missing or has_vanished_arc(phase, path.mesh):
        path = restructured(phase, path, parameters, arcs_of(path.mesh) + missing)
    return path


def _same(one: Trajectory, other: Trajectory) -> bool:
    pairs = zip(one.paths, other.paths, strict=True)
    alike = all(np.array_equal(a.mesh.modes, b.mesh.modes) for a, b in pairs)
    return alike and abs(one.cost - other.cost) < 1e-7


def _tolerable(phase: PhaseModel, path: Path, parameters: Array) -> bool:
    """Whether arcs that were offered and refused were asked for by the costates' own error.

    That is larger beside a burn of seconds, and where a path constraint makes the costates jump.
    """
    if not phase.system.modes:
        return True
    constrained = overshoots(phase, path, parameters)[0].max() > -1e-6
    return bool(regrets(phase, path, parameters)[0].max() < (2e-3 if constrained else 1e-4))
