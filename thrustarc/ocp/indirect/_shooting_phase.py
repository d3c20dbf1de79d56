"""One phase of a multiple-shooting problem: its gaps, and how a change carries through it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from thrustarc._shared.symbolic import Array
from thrustarc.ocp.indirect._extremal import best_controls, least_hamiltonian, step
from thrustarc.ocp.model import Mesh, Path, PhaseModel, radau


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


class ShootingPhase:
    """Points (states and costates) at the edges of a mesh, each stepped to the next."""

    def __init__(self, phase: PhaseModel, mesh: Mesh, blend: Array) -> None:
        self.model, self.mesh, self._blend = phase, mesh, blend
        self.size = 2 * phase.system.state_size
        of_interval = mesh.modes[mesh.arc]
        self._modes = [
            (mode, np.flatnonzero(of_interval == mode), np.flatnonzero(mesh.modes == mode))
            for mode in sorted(set(mesh.modes.tolist()))
        ]
        """Each mode, with its intervals and its arcs."""

    def gaps(self, points: Array, lengths: Array, parameters: Array, linearise: bool) -> Gaps:
        """The residuals. With `linearise`, their derivatives are kept for `respond`."""
        mesh, size, used = self.mesh, self.size, len(self.model.parameters)
        function = self.model.system.function
        shared = parameters[self.model.parameters], self._blend, self.model.constants
        widths = (lengths[mesh.arc] * mesh.shares)[:, None]
        steps = np.empty((len(widths), size + used + 2 if linearise else 1, size + used))
        jumps = np.zeros((len(lengths) + 1, 1 + size + used))
        for mode, intervals, arcs in self._modes:
            (ends,) = function(step, mode, linearise)(points[intervals], *shared, widths[intervals])
            steps[intervals] = ends.reshape(len(intervals), -1, size + used)
            edges = mesh.firsts[np.concatenate([arcs, arcs + 1])]
            (both,) = function(least_hamiltonian, mode)(points[edges], *shared)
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
        shared = parameters[self.model.parameters], self._blend, self.model.constants
        nodes = np.repeat(points[1:, None], degree, axis=1)
        controls = np.empty((*nodes.shape[:2], self.model.system.control_size))
        for mode, at, _ in self._modes:
            widths = np.outer(mesh.widths[at], radau(degree).nodes[:-1]).reshape(-1, 1)
            (inside,) = function(step, mode, False)(
                np.repeat(points[at], degree - 1, 0), *shared, widths
            )
            nodes[at, :-1] = inside[:, :size].reshape(len(at), -1, size)
            (chosen,) = function(best_controls, mode)(nodes[at].reshape(-1, size), *shared)
            controls[at] = chosen.reshape(controls[at].shape)
        states, costates = np.hsplit(np.vstack([points[:1], nodes.reshape(-1, size)]), 2)
        return Path(mesh, states, controls.reshape(len(states) - 1, -1), costates)
