"""Solve, refine the mesh, add or drop arcs, and solve again, until nothing is left to change."""

import math
from dataclasses import replace
from typing import Literal, TypeAlias

import numpy as np

from thrustarc._shared.symbolic import Array, Indices
from thrustarc.errors import OutOfTime, SolveError
from thrustarc.ocp.direct import collocate
from thrustarc.ocp.indirect import shoot
from thrustarc.ocp.model import (
    Model,
    Path,
    PhaseModel,
    Trajectory,
    arcs_of,
    count,
    has_shallow_dip,
    has_vanished_arc,
    is_indifferent,
    lacks_supply,
    missing_arcs,
    overshoots,
    refinement,
    regrets,
    restructured,
    steered,
    steering_refinement,
)

Method: TypeAlias = Literal["direct", "indirect"]

FINEST_TOLERANCE = 2e-12
"""No mesh tolerance below this is tried, since rounding errors would outweigh the gain."""
_FEW_TURNS = 10
_ROUNDS = 20
"""The most solves in one refinement, which ends a cycle of adding and dropping the same arcs."""
_MOST_NODES = 200_000
"""A mesh that outgrows this is given up, before it exhausts the time and the memory."""
_SHOOTING_FACTOR = 3e3
"""Shooting's residual tolerance, as a multiple of the square of the mesh's tolerance.

The error at an interval's end is of about twice the order of the error within it.
"""
_SHOOTING_TOLERANCES = (1e-11, 3e-9)
"""The range of that tolerance: above the rounding error, and below `_FEASIBLE`."""
_FEASIBLE = 1e-8
"""The largest violation of a scaled boundary constraint that a solution may have."""
_ACTIVE = 1e-6
"""A scaled path constraint within this distance of its bound, on either side, is at the bound."""
_NEW_ARC = 0.2
"""A new arc covers this fraction of the span in which the switching function asks for it.

A short arc disturbs the trajectory little, and the next solve is free to lengthen it.
"""
_SAME_COST = 1e-7
"""Two solutions with the same modes are the same if their scaled costs differ by less."""
_NO_GAIN = 1e-9
"""A scaled cost that falls by less has not changed, as far as the solvers can tell."""
_NEARLY_SINGULAR = 3e-3
"""Where the switching function is wrong by less, an arc that cannot be added is done without."""
_COSTATE_ERROR = 1e-4
"""A switching function of the wrong sign by less than this is put down to error in the costates."""
_CONSTRAINED_COSTATE_ERROR = 2e-3
"""The same where a path constraint is active, since polynomials fit jumping costates poorly."""


class Undetermined(SolveError):
    """Any control will do in some phase, so its history is noise that no mesh can follow."""


def refine(model: Model, start: Trajectory, method: Method, tolerance: float) -> Trajectory:
    """An optimum whose error estimate is met and whose switching function agrees everywhere."""
    seen: list[Trajectory] = []
    tolerance = _over_the_turns(model, start, tolerance)
    adding, previous = True, None
    for number in range(_ROUNDS):
        if method == "direct":
            try:
                found = collocate(model, start)
            except SolveError as error:
                if isinstance(error, OutOfTime) or not (
                    adding and _nearly_singular(model, previous)
                ):
                    raise
                # On such an arc, ever more switches gain ever less, and never converge.
                assert previous is not None
                adding, found = False, previous
        else:
            found = shoot(model, start, _shooting_tolerance(tolerance))
        pairs, parameters = list(zip(model.phases, found.paths, strict=True)), found.parameters
        pieces = [_pieces(model, *pair, parameters, tolerance) for pair in pairs]
        for (phase, path), each in zip(pairs, pieces, strict=True):
            if number and each.max() > 1 and is_indifferent(phase, path, parameters):
                raise Undetermined(
                    f"the cost does not depend on the controls of {phase.name}.", found
                )
        if (
            previous
            and previous in seen
            and model.many_turns
            and _split_in_vain(model, previous, found)
        ):
            return previous
        adding = adding or not _nearly_singular(model, found)
        paths = tuple(
            _changed(*pair, parameters, n, adding) for pair, n in zip(pairs, pieces, strict=True)
        )
        done = paths == found.paths
        if not done and all(each.max() == 1 for each in pieces):
            repeated = any(_same(found, each) for each in seen)
            # If the change keeps every mode, it only moves switches that collocation has optimised.
            nudged = method == "direct" and _same(found, replace(found, paths=paths))
            done = (repeated or nudged) and all(_tolerable(*pair, parameters) for pair in pairs)
            if repeated and not done:
                break
            seen.append(found)
        if done:
            if not _is_feasible(model, found):
                raise SolveError("no arcs were found that meet the constraints.", found)
            return found
        if sum(len(path.states) for path in paths) > _MOST_NODES:
            break
        count(refinements=1)
        start = replace(found, paths=paths)
        previous = found
    raise SolveError("the mesh and the switching structure did not settle.", found)


def improved(phase: PhaseModel, path: Path, trajectory: Trajectory, tolerance: float) -> Path:
    """A better mesh or structure, or the very same path if it needs neither."""
    parameters = trajectory.parameters
    return _changed(phase, path, parameters, refinement(phase, path, parameters, tolerance))


def _pieces(
    model: Model, phase: PhaseModel, path: Path, parameters: Array, tolerance: float
) -> Indices:
    """How to cut each interval. Over many turns the thrust is too weak to show its own errors."""
    pieces = refinement(phase, path, parameters, tolerance)
    if model.many_turns:
        pieces = np.maximum(pieces, steering_refinement(phase, path, tolerance))
    return pieces


def _over_the_turns(model: Model, start: Trajectory, tolerance: float) -> float:
    """The error per interval that many turns allow.

    An error in the size of the orbit shifts the phase more with every turn that follows.
    """
    turns = model.many_turns and sum(path.mesh.edges[-1] for path in start.paths) / math.tau
    tighter = tolerance / max(1.0, turns / _FEW_TURNS) ** 1.5
    return float(max(tighter, min(tolerance, FINEST_TOLERANCE)))


def _shooting_tolerance(tolerance: float) -> float:
    return float(np.clip(_SHOOTING_FACTOR * tolerance**2, *_SHOOTING_TOLERANCES))


def _changed(
    phase: PhaseModel, path: Path, parameters: Array, pieces: Indices, adding: bool = True
) -> Path:
    missing = missing_arcs(phase, path, parameters, part=_NEW_ARC) if adding else []
    misplaced = lacks_supply(phase, path, parameters) or has_shallow_dip(phase, path, parameters)
    if pieces.max() > 1:
        path = steered(phase, path.on(path.mesh.split(pieces), path.degree), parameters)
    if missing or has_vanished_arc(phase, path.mesh) or misplaced:
        path = restructured(phase, path, parameters, arcs_of(path.mesh) + missing)
    return path


def _nearly_singular(model: Model, found: Trajectory | None) -> bool:
    """Whether a solution meets its constraints, and its switching function is all but right."""
    if found is None or not _is_feasible(model, found):
        return False
    pairs = zip(model.phases, found.paths, strict=True)
    return all(_regret(*pair, found.parameters) < _NEARLY_SINGULAR for pair in pairs)


def _split_in_vain(model: Model, previous: Trajectory, found: Trajectory) -> bool:
    """Whether more arcs gained nothing over a solution that was right but for its costates' error.

    Between near circles the switching function is flat, and such arcs would stay as slivers.
    """
    after, before = (sum(len(p.mesh.modes) for p in each.paths) for each in (found, previous))
    if after <= before or found.cost < previous.cost - _NO_GAIN:
        return False
    return _is_feasible(model, previous) and all(
        not has_vanished_arc(phase, path.mesh) and _tolerable(phase, path, previous.parameters)
        for phase, path in zip(model.phases, previous.paths, strict=True)
    )


def _is_feasible(model: Model, found: Trajectory) -> bool:
    return bool(np.abs(model.violations(found)).max(initial=0.0) <= _FEASIBLE)


def _regret(phase: PhaseModel, path: Path, parameters: Array) -> float:
    """The most by which the switching function has the wrong sign."""
    return float(regrets(phase, path, parameters)[0].max()) if phase.system.modes else 0.0


def _same(one: Trajectory, other: Trajectory) -> bool:
    pairs = zip(one.paths, other.paths, strict=True)
    alike = all(np.array_equal(a.mesh.modes, b.mesh.modes) for a, b in pairs)
    return alike and abs(one.cost - other.cost) < _SAME_COST


def _tolerable(phase: PhaseModel, path: Path, parameters: Array) -> bool:
    """Whether error in the costates explains where the switching function has the wrong sign.

    That error is larger beside a burn of seconds, and where a path constraint makes the costates
    jump.
    """
    if not phase.system.modes:
        return True
    if lacks_supply(phase, path, parameters):
        return False
    constrained = overshoots(phase, path, parameters)[0].max() > -_ACTIVE
    allowed = _CONSTRAINED_COSTATE_ERROR if constrained else _COSTATE_ERROR
    return _regret(phase, path, parameters) < allowed
