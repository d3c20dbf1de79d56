"""The derivatives of one phase of a shooting problem, and how a change carries through it."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from thrustarc._shared.symbolic import Array, Indices
from thrustarc.ocp.model import Mesh


class Response(NamedTuple):
    """Changes in a phase once its defects are closed. Each has a last axis over the causes."""

    points: Array
    jumps: Array
    integrals: Array


@dataclass(frozen=True, eq=False)
class PhaseSlopes:
    """The derivatives of a phase's steps and of its conditions, at one point."""

    mesh: Mesh
    size: int
    """The number of states and costates."""
    steps: Array
    """For each interval: its end and its integrals, by its start, the parameters and its width."""
    conditions: Array
    """For each condition at a junction: its slopes by the point there, and by the parameters."""
    junctions: Indices
    """The edge of the mesh at which each of those conditions holds."""

    @cached_property
    def derivatives(self) -> Response:
        """The response to the first point, to each arc's length, and to each parameter used."""
        mesh, size = self.mesh, self.size
        direct = np.zeros((*self.steps.shape[:2], self.steps.shape[2] - 1 + len(mesh.modes)))
        by_width = self.steps[:, :, -1] * mesh.shares[:, None]
        direct[np.arange(len(mesh.arc)), :, size + mesh.arc] = by_width
        direct[:, :, size + len(mesh.modes) :] = self.steps[:, :, size:-1]
        response = self._carry(np.eye(size, direct.shape[2]), direct[:, :size])
        response.jumps[:, size + len(mesh.modes) :] += self.conditions[:, size:]
        return response._replace(integrals=response.integrals + direct[:, size:].sum(0))

    def respond(self, defects: Array) -> Response:
        """The response to closing the defects, with everything else held."""
        response = self._carry(np.zeros((self.size, 1)), defects[:, :, None])
        return Response(*(each[..., 0] for each in response))

    @cached_property
    def _transitions(self) -> Array:
        return np.ascontiguousarray(self.steps[:, : self.size, : self.size])

    def _carry(self, first: Array, forcing: Array) -> Response:
        size, points = self.size, np.concatenate([first[None], forcing])
        for transition, before, after in zip(self._transitions, points, points[1:], strict=False):
            after += transition @ before
        jumps = (self.conditions[:, None, :size] @ points[self.junctions])[:, 0]
        return Response(points, jumps, (self.steps[:, size:, :size] @ points[:-1]).sum(0))
