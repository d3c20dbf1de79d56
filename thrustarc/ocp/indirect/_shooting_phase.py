"""One phase of a multiple-shooting problem: its gaps, and how a change carries through it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from thrustarc._shared.symbolic import Array, Indices
from thrustarc.ocp.indirect._extremal import JUMP, best_controls, least_hamiltonian, step
from thrustarc.ocp.model import (
    ON,
    RELAXED,
    Mesh,
    Path,
    PhaseModel,
    forced_switches,
    is_rationed,
    radau,
    supply_at,
)


class Gaps(NamedTuple):
    """What a phase contributes to the residual, or a change in that."""

    defects: Array
    """Where each interval's step ends, less the point at which the next starts."""
    jumps: Array
    """H at the start, and its jump at each switch. All are zero on an extremal."""
    integrals: Array
    """The integral of dH/dparameters."""


class Response(NamedTuple):
    """Changes in a phase once its defects are closed. Each has a last axis over the causes."""

    points: Array
    jumps: Array
    integrals: Array


class _Kind(NamedTuple):
    """The intervals and the arcs that share their functions, and the settings that those take."""

    mode: int
    intervals: Indices
    arcs: Indices
    of_intervals: Array
    of_ends: Array
    """For the start of each arc, and then for the end of each."""


class ShootingPhase:
    """Points (states and costates) at the edges of a mesh, each stepped to the next.

    The mesh is that of the starting `path`, with one more arc for each jump of the costates.
    `start` has the points on it.
    """

    def __init__(self, phase: PhaseModel, path: Path, parameters: Array, blend: Array) -> None:
        self.model, self.size, bounds = phase, 2 * phase.system.state_size, np.empty((0, 1))
        self._rationed = is_rationed(phase) and RELAXED not in path.mesh.modes
        if self._rationed:
            self.mesh, self.start, bounds = _with_jumps(phase, path, parameters)
        else:
            self.mesh = path.mesh
            self.start = np.hstack([path.states, path.costates])[:: path.degree]
        mesh, self._kinds = self.mesh, []
        kinds = np.minimum(mesh.modes, ON)
        for kind in sorted(set(kinds.tolist())):
            intervals, arcs = np.flatnonzero(kinds[mesh.arc] == kind), np.flatnonzero(kinds == kind)
            given = {JUMP: bounds, RELAXED: np.tile(blend, (len(arcs), 1))}
            settings = given.get(kind, phase.system.opened(mesh.modes[arcs]))
            of_intervals = settings[np.searchsorted(arcs, mesh.arc[intervals])]
            self._kinds.append(
                _Kind(kind, intervals, arcs, of_intervals, np.vstack([settings] * 2))
            )

    def gaps(self, points: Array, lengths: Array, parameters: Array, linearise: bool) -> Gaps:
        """The residuals. With `linearise`, their derivatives are kept for `respond`."""
        mesh, size, used = self.mesh, self.size, len(self.model.parameters)
        function = self.model.system.function
        values, constants = parameters[self.model.parameters], self.model.constants
        widths = (lengths[mesh.arc] * mesh.shares)[:, None]
        steps = np.empty((len(widths), size + used + 2 if linearise else 1, size + used))
        jumps = np.zeros((len(lengths) + 1, 1 + size + used))
        for mode, intervals, arcs, of_intervals, of_ends in self._kinds:
            (ends,) = function(step, mode, linearise)(
                points[intervals], values, of_intervals, constants, widths[intervals]
            )
            steps[intervals] = ends.reshape(len(intervals), -1, size + used)
            edges = mesh.firsts[np.concatenate([arcs, arcs + 1])]
            (both,) = function(least_hamiltonian, mode)(points[edges], values, of_ends, constants)
            jumps[arcs] += both[: len(arcs)]
            jumps[arcs + 1] -= both[len(arcs) :]
        if linearise:
            self._slopes, self._jump_slopes = steps[:, 1:].transpose(0, 2, 1), jumps[:-1, 1:]
        return Gaps(steps[:, 0, :size] - points[1:], jumps[:-1, 0], steps[:, 0, size:].sum(0))

    def derivatives(self) -> Response:
        """The response to the first point, to each arc's length, and to each parameter used."""
        mesh, size = self.mesh, self.size
        direct = np.zeros((*self._slopes.shape[:2], self._slopes.shape[2] - 1 + len(mesh.modes)))
        by_width = self._slopes[:, :, -1] * mesh.shares[:, None]
        direct[np.arange(len(mesh.arc)), :, size + mesh.arc] = by_width
        direct[:, :, size + len(mesh.modes) :] = self._slopes[:, :, size:-1]
        response = self._carry(np.eye(size, direct.shape[2]), direct[:, :size])
        response.jumps[:, size + len(mesh.modes) :] += self._jump_slopes[:, size:]
        return response._replace(integrals=response.integrals + direct[:, size:].sum(0))

    def respond(self, defects: Array) -> Response:
        """The response to closing the defects, with everything else held."""
        response = self._carry(np.zeros((self.size, 1)), defects[:, :, None])
        return Response(*(each[..., 0] for each in response))

    def _carry(self, first: Array, forcing: Array) -> Response:
        size = self.size
        points = np.concatenate([first[None], forcing])
        transitions = np.ascontiguousarray(self._slopes[:, :size, :size])
        for transition, before, after in zip(transitions, points, points[1:], strict=False):
            after += transition @ before
        jumps = (self._jump_slopes[:, None, :size] @ points[self.mesh.firsts[:-1]])[:, 0]
        return Response(points, jumps, (self._slopes[:, size:, :size] @ points[:-1]).sum(0))

    def path(self, points: Array, lengths: Array, parameters: Array, degree: int) -> Path:
        """The history at Radau nodes, each reached by a step from the edge before it."""
        mesh, size = replace(self.mesh, lengths=np.maximum(lengths, 0)), self.size
        function = self.model.system.function
        values, constants = parameters[self.model.parameters], self.model.constants
        nodes = np.repeat(points[1:, None], degree, axis=1)
        controls = np.empty((*nodes.shape[:2], self.model.system.control_size))
        for mode, at, _, settings, _ in (each for each in self._kinds if each.mode != JUMP):
            widths = np.outer(mesh.widths[at], radau(degree).nodes[:-1]).reshape(-1, 1)
            starts, inner = (np.repeat(each, degree - 1, 0) for each in (points[at], settings))
            (inside,) = function(step, mode, False)(starts, values, inner, constants, widths)
            nodes[at, :-1] = inside[:, :size].reshape(len(at), -1, size)
            (chosen,) = function(best_controls, mode)(
                nodes[at].reshape(-1, size), values, np.repeat(settings, degree, 0), constants
            )
            controls[at] = chosen.reshape(controls[at].shape)
        flown, jumps = mesh.modes[mesh.arc] != JUMP, None
        if self._rationed:
            jumps, arcs = np.zeros((flown.sum() + 1, size // 2)), mesh.modes != JUMP
            slopes = supply_at(self.model, points[:-1, : size // 2], parameters).by_states[~flown]
            jumps[np.cumsum(flown)[~flown]] = -lengths[~arcs, None] * slopes
            numbers = (np.cumsum(arcs) - 1)[mesh.arc[flown]]
            mesh = Mesh(mesh.modes[arcs], mesh.lengths[arcs], numbers, mesh.shares[flown]).joined()
        states, costates = np.hsplit(np.vstack([points[:1], nodes[flown].reshape(-1, size)]), 2)
        return Path(mesh, states, controls[flown].reshape(len(states) - 1, -1), costates, jumps)


def _with_jumps(phase: PhaseModel, path: Path, parameters: Array) -> tuple[Mesh, Array, Array]:
    """The mesh with an arc for each jump, the points at its edges, and each jump's bound."""
    path, bounds, multipliers = forced_switches(phase, path, parameters)
    mesh, edges = path.mesh, np.flatnonzero(np.isfinite(bounds))
    points = np.hstack([path.states, path.costates])[:: path.degree]
    size, arcs = phase.system.state_size, np.searchsorted(mesh.firsts, edges)
    slopes = supply_at(phase, points[:, :size], parameters).by_states
    after = (points - np.hstack([0 * slopes, multipliers[:, None] * slopes]))[edges]
    counts = np.insert(np.diff(mesh.firsts), arcs, 1)
    longer = Mesh(
        np.insert(mesh.modes, arcs, JUMP),
        np.insert(mesh.lengths, arcs, multipliers[edges]),
        np.repeat(np.arange(len(counts)), counts),
        np.insert(mesh.shares, edges, 1.0),
    )
    return longer, np.insert(points, edges + 1, after, axis=0), bounds[edges, None]
