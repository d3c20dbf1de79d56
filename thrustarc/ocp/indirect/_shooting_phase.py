"""One phase of a multiple-shooting problem: its gaps, their derivatives, and its path."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from thrustarc._shared.symbolic import Array, Indices, unit
from thrustarc.ocp.indirect._extremal import (
    JUMP,
    best_controls,
    junction_condition,
    least_hamiltonian,
    solved_setting,
)
from thrustarc.ocp.indirect._law import Law
from thrustarc.ocp.indirect._layout import Layout
from thrustarc.ocp.indirect._phase_slopes import PhaseSlopes
from thrustarc.ocp.indirect._steps import inner_points, sloped_step, step
from thrustarc.ocp.model import RELAXED, SINGULAR, Mesh, Path, PhaseModel, radau

_INSIDE = 1e-9
"""A guess for an end of an interval is read this far inside it, clear of any jump."""
_ALIGNMENTS, _LONGEST_MOVE = 5, 0.5
"""The Newton steps that align a start with a boundary arc, and the longest, beside the costates."""


class Gaps(NamedTuple):
    """What a phase contributes to the residual."""

    defects: Array
    """Where each interval's step ends, less the point at which the next starts."""
    jumps: Array
    """H at the start and its jump at each switch, then the other junctions' conditions."""
    integrals: Array
    """The integral of dH/dparameters."""
    slopes: PhaseSlopes | None
    """The derivatives of all three, if they were asked for."""


class _Kind(NamedTuple):
    """The intervals and the arcs that share a law."""

    law: Law
    intervals: Indices
    arcs: Indices
    settings: Array
    """For the start of each interval, and then for the end of each."""
    ends: Indices
    """The rows of those for the start of each arc, and then for the end of each."""
    implicit: bool
    """Whether the settings hold unknowns, which are solved for at each use."""


class ShootingPhase:
    """Points (states and costates) at the edges of a mesh, each stepped to the next.

    The mesh is that of the starting `path`, as `Layout` cuts it. `start` has the points on it.
    """

    def __init__(self, phase: PhaseModel, path: Path, parameters: Array, blend: Array) -> None:
        self.model, self.size = phase, 2 * phase.system.state_size
        layout = self._layout = Layout(phase, path, parameters)
        path, mesh = layout.path, layout.mesh
        self.mesh, self._flown = mesh, mesh.modes[mesh.arc] != JUMP
        self._kinds = {law: self._kind(law, blend) for law in dict.fromkeys(layout.laws)}
        self.start = np.hstack([path.states, path.costates])[:: path.degree]
        if layout.jumps:
            edges = layout.jump_edges
            self.start = np.insert(self.start, edges + 1, self.start[edges], axis=0)
            jumps = self._jumps(self.start, mesh.lengths, parameters[phase.parameters])
            self.start[1:][~self._flown, self.size // 2 :] += jumps
        for kind in self._kinds.values():
            if kind.law.counts and kind.law.mode != SINGULAR:
                self._align(kind, parameters[phase.parameters])
        others = [mesh.firsts[each.arc + each.at_end] for each in layout.conditions]
        self.junctions = np.r_[mesh.firsts[:-1][layout.continuous], np.array(others, np.intp)]

    def _kind(self, law: Law, blend: Array) -> _Kind:
        layout, mesh = self._layout, self.mesh
        own = np.array([each == law for each in layout.laws])
        intervals, arcs = np.flatnonzero(own[mesh.arc]), np.flatnonzero(own)
        implicit = law.mode not in (JUMP, RELAXED) and layout.arc_laws.is_implicit(law)
        if implicit:
            flown, numbers = layout.path.mesh, (np.cumsum(self._flown) - 1)[intervals]
            places = flown.edges[numbers] + np.outer([_INSIDE, 1 - _INSIDE], flown.widths[numbers])
            settings = layout.arc_laws.settings(law, places.ravel())
        elif law.mode == RELAXED:
            settings = np.tile(blend, (2 * len(intervals), 1))
        elif law.mode == JUMP:
            settings = np.tile([[each.bound] for each in layout.jumps if each.law == law], (2, 1))
        else:
            settings = np.tile(self.model.system.opened(mesh.modes[mesh.arc[intervals]]), (2, 1))
        firsts, lasts = np.searchsorted(intervals, [mesh.firsts[arcs], mesh.firsts[arcs + 1] - 1])
        ends = np.concatenate([firsts, len(intervals) + lasts])
        return _Kind(law, intervals, arcs, settings, ends, implicit)

    def _align(self, kind: _Kind, values: Array) -> None:
        """Give the start of a boundary arc the costates whose controls keep it on its bounds.

        Collocation's are rough along the gradient of the constraint, and if that is of second order
        along that of its rate. So they are moved along those until the higher derivatives vanish.
        """
        law, at, half = kind.law, kind.intervals, self.size // 2
        function, constants = self.model.system.function, self.model.constants
        counts = dict(zip(law.held, law.counts, strict=True))
        orders = [(limit, order) for limit, count in counts.items() for order in range(count)]
        lower = np.array([2 * order < counts[limit] for limit, order in orders])
        longest = _LONGEST_MOVE * np.linalg.norm(self.start[at, half:], axis=1, keepdims=True)
        for _ in range(_ALIGNMENTS):
            settings = self._settings(kind, self.start, values)[: len(at)]
            inputs = self.start[at], values, settings, constants
            rows = [function(junction_condition, law, *each)(*inputs)[0] for each in orders]
            table = np.nan_to_num(np.stack(rows, axis=1))
            along = table[:, lower, 1 : 1 + half].transpose(0, 2, 1)
            slopes = table[:, ~lower, 1 + half : 1 + self.size] @ along
            moves = (along @ np.linalg.pinv(slopes) @ table[:, ~lower, :1])[:, :, 0]
            sizes = np.linalg.norm(moves, axis=1, keepdims=True)
            self.start[at, half:] -= unit(moves) * np.minimum(sizes, longest)

    def _settings(self, kind: _Kind, points: Array, values: Array) -> Array:
        if not kind.implicit:
            return kind.settings
        both = points[np.concatenate([kind.intervals, kind.intervals + 1])]
        solved = self.model.system.function(solved_setting, kind.law)
        return solved(both, values, kind.settings, self.model.constants)[0]

    def gaps(self, points: Array, lengths: Array, parameters: Array, linearise: bool) -> Gaps:
        """The residuals, and with `linearise` their derivatives."""
        mesh, size, used = self.mesh, self.size, len(self.model.parameters)
        function, layout = self.model.system.function, self._layout
        values, constants = parameters[self.model.parameters], self.model.constants
        widths = (lengths[mesh.arc] * mesh.shares)[:, None]
        steps = np.empty((len(widths), size + used + 2 if linearise else 1, size + used))
        jumps, at_ends = np.zeros((len(lengths) + 1, 1 + size + used)), {}
        for kind in self._kinds.values():
            law, intervals, arcs = kind[:3]
            settings = self._settings(kind, points, values)
            if linearise and kind.implicit:
                kind.settings[:] = np.where(np.isfinite(settings), settings, kind.settings)
            (ends,) = function(sloped_step if linearise else step, law)(
                points[intervals], values, settings[: len(intervals)], constants, widths[intervals]
            )
            steps[intervals] = ends.reshape(len(intervals), -1, size + used)
            edges, at_ends[law] = mesh.firsts[np.concatenate([arcs, arcs + 1])], settings[kind.ends]
            (both,) = function(least_hamiltonian, law)(
                points[edges], values, at_ends[law], constants
            )
            jumps[arcs] += both[: len(arcs)]
            jumps[arcs + 1] -= both[len(arcs) :]
        rows = [jumps[:-1][layout.continuous]]
        for arc, at_end, which, order, value in layout.conditions:
            law = layout.laws[arc]
            arcs = self._kinds[law].arcs
            setting = at_ends[law][np.searchsorted(arcs, arc) + at_end * len(arcs)]
            rows += function(junction_condition, law, which, order)(
                points[mesh.firsts[arc + at_end]], values, setting, constants
            )
            rows[-1][0, 0] -= value
        jumps, slopes = np.concatenate(rows), None
        if linearise:
            by_interval = steps[:, 1:].transpose(0, 2, 1)
            slopes = PhaseSlopes(mesh, size, by_interval, jumps[:, 1:], self.junctions)
        defects, integrals = steps[:, 0, :size] - points[1:], steps[:, 0, size:].sum(0)
        return Gaps(defects, jumps[:, 0], integrals, slopes)

    def steps_in(self, offsets: Array) -> Array:
        """What an offset of H on each arc adds to the conditions at the junctions."""
        steps = np.diff(offsets, axis=0, prepend=0)[self._layout.continuous]
        return np.concatenate([steps, np.zeros((len(self._layout.conditions), *steps.shape[1:]))])

    def _jumps(self, points: Array, lengths: Array, values: Array) -> Array:
        """What the costates gain at each jump: minus its multiplier times the gradient."""
        gains = np.zeros((len(self._flown), self.size // 2))
        for law, at, arcs, settings, *_ in self._kinds.values():
            if law.mode == JUMP:
                (found,) = self.model.system.function(least_hamiltonian, law)(
                    points[at], values, settings[: len(at)], self.model.constants
                )
                gains[at] = -lengths[arcs, None] * found[:, 1 : 1 + self.size // 2]
        return np.asarray(gains[~self._flown])

    def path(self, points: Array, lengths: Array, parameters: Array, degree: int) -> Path:
        """The history at Radau nodes, which are stepped to from the edge before them."""
        size, layout, flown = self.size, self._layout, self._flown
        function, fractions = self.model.system.function, radau(degree).nodes
        values, constants = parameters[self.model.parameters], self.model.constants
        widths = np.maximum(lengths, 0)[self.mesh.arc] * self.mesh.shares
        nodes = np.repeat(points[1:, None], degree, axis=1)
        controls = np.empty((*nodes.shape[:2], self.model.system.control_size))
        for kind in (each for each in self._kinds.values() if each.law.mode != JUMP):
            law, at = kind[:2]
            first, last = np.split(self._settings(kind, points, values), 2)
            (inside,) = function(inner_points, law, degree)(
                points[at], values, first, constants, widths[at, None]
            )
            nodes[at, :-1] = inside.reshape(len(at), -1, size)
            rows = nodes[at].reshape(-1, size)
            settings = np.concatenate(first[:, None] + fractions[:, None] * (last - first)[:, None])
            if kind.implicit:
                (settings,) = function(solved_setting, law)(rows, values, settings, constants)
            (chosen,) = function(best_controls, law)(rows, values, settings, constants)
            controls[at] = chosen.reshape(controls[at].shape)
        mesh: Mesh = replace(
            layout.path.mesh, lengths=np.maximum(lengths[self.mesh.modes != JUMP], 0)
        )
        contacts, jumps = layout.contacts_on(mesh), None
        if layout.rationed or contacts:
            mesh, jumps = mesh.joined(), np.zeros((len(mesh.edges), size // 2))
            np.add.at(jumps, layout.jump_edges, self._jumps(points, lengths, values))
        states, costates = np.hsplit(np.vstack([points[:1], nodes[flown].reshape(-1, size)]), 2)
        controls = controls[flown].reshape(len(states) - 1, -1)
        return Path(mesh, states, controls, costates, jumps, contacts)
