"""Scaled piecewise-polynomial histories, which both solvers start from and return."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np

from thrustarc._shared.symbolic import TINY, Array, Indices
from thrustarc.ocp.model._radau import radau

TIME = -1
"""The column of a row of states that holds the time."""
OFF = 0
"""The mode with every throttle shut. In mode k, throttle k alone is fully open."""
ON = 1
"""The first of the modes with a throttle open. They share their functions, under this number."""
RELAXED = -1
"""The mode in which throttles take any value, and directions any length up to 1."""
SINGULAR = -2
"""The first of the modes in which a throttle is partly open. See `System.singular`."""
_NEAR_EDGE = 3
"""A cut replaces an edge that is this many times nearer than the edge's intervals are wide.

Keeping both would leave a very short interval.
"""
_SAME_EDGE = 1e-5
"""Edges of two meshes are the same if they are within this fraction of the whole length."""
_NEWTON_STEPS = 12
"""The most steps in finding where a time falls. Time is nearly linear within an interval."""
_NEWTON_TOLERANCE = 1e-7
"""A step this small is the last, since the error that it leaves is about its square."""
_LEAST_SLOPE = 1e-12
"""Keeps those steps, and slopes, finite in an interval of no length."""


class Samples(NamedTuple):
    """A path at some places, one row each. Time is the last of the states."""

    states: Array
    controls: Array
    costates: Array
    modes: Indices

    def rows(self, at: Indices) -> "Samples":
        """Some of the samples."""
        return Samples(self.states[at], self.controls[at], self.costates[at], self.modes[at])


class Contact(NamedTuple):
    """A boundary arc, along which a bound is reached, or a touch point if it has no length.

    `limit` indexes `System.bounded`. `side` is 1 at the upper bound, -1 at the lower, and 0 if
    those are equal. `start` and `end` are values of the phase's progress.
    """

    limit: int
    side: int
    start: float
    end: float


@dataclass(frozen=True, eq=False)
class Mesh:
    """Arcs, each in one mode and cut into intervals that stretch with it.

    Lengths are in the phase's own measure of progress, which is time unless it sets a pace.
    """

    modes: Indices
    lengths: Array
    arc: Indices
    """The arc of each interval."""
    shares: Array
    """The part of its arc that each interval takes."""

    @classmethod
    def even(cls, modes: Indices, lengths: Array, counts: Indices) -> "Mesh":
        """Arcs cut evenly, each into its count of intervals."""
        arc = np.repeat(np.arange(len(modes)), counts)
        return cls(np.asarray(modes), np.asarray(lengths, float), arc, 1.0 / counts[arc])

    @cached_property
    def widths(self) -> Array:
        """The length of each interval."""
        return self.lengths[self.arc] * self.shares

    @cached_property
    def edges(self) -> Array:
        """The progress at which each interval starts, and that at which the last ends."""
        return np.concatenate([[0.0], np.cumsum(self.widths)])

    @cached_property
    def firsts(self) -> Indices:
        """The first interval of each arc, and then the count of intervals."""
        return np.searchsorted(self.arc, np.arange(len(self.modes) + 1))

    def split(self, pieces: Indices) -> "Mesh":
        """Each interval cut evenly into its number of pieces."""
        return replace(
            self, arc=np.repeat(self.arc, pieces), shares=np.repeat(self.shares / pieces, pieces)
        )

    def cut(self, place: float) -> "Mesh":
        """The mesh with the arc at `place` split in two there. An edge close by is moved to it."""
        inner = np.ones(len(self.edges), bool)
        inner[self.firsts] = False
        around = np.minimum(np.r_[0, self.widths], np.r_[self.widths, 0])
        edges = self.edges[~(inner & (np.abs(self.edges - place) < around / _NEAR_EDGE))]
        edges, starts = np.sort(np.r_[edges, place]), self.edges[self.firsts]
        cut = int(np.searchsorted(starts, place))
        starts = np.insert(starts, cut, place)
        modes = np.insert(self.modes, cut, self.modes[cut - 1])
        arc = np.searchsorted(starts, (edges[1:] + edges[:-1]) / 2) - 1
        return Mesh(modes, np.diff(starts), arc, np.diff(edges) / np.diff(starts)[arc])

    def joined(self) -> "Mesh":
        """The same intervals, with neighbouring arcs of the same mode merged."""
        begins = np.r_[True, self.modes[1:] != self.modes[:-1]]
        arc, widths = (np.cumsum(begins) - 1)[self.arc], self.widths + TINY
        lengths = np.bincount(arc, widths)
        return Mesh(self.modes[begins], np.asarray(lengths, float), arc, widths / lengths[arc])

    def places(self, within: Array) -> Array:
        """The progress at the same points of [0, 1] in every interval, in order."""
        return (self.edges[:-1, None] + self.widths[:, None] * within).ravel()


@dataclass(frozen=True, eq=False)
class Path:
    """One phase's history, given at its start and at the Radau nodes of its mesh.

    Controls have no row for the start. Their columns are the free controls, the direction and
    the throttles.
    """

    mesh: Mesh
    states: Array
    controls: Array
    costates: Array
    jumps: Array | None = None
    """What the costates gain at each edge of the mesh. Their own rows are those just before it."""
    contacts: tuple[Contact, ...] | None = None
    """Where bounds are reached, if shooting has found that. Collocation does not need to know."""

    @property
    def end_costates(self) -> Array:
        """The costates at the start and at the end, outside any jumps there."""
        ends = self.costates[[0, -1]]
        return ends if self.jumps is None else ends + [[0], [1]] * self.jumps[-1]

    @property
    def costate_rates(self) -> Array:
        """The costates' derivatives by the progress, at the nodes."""
        intervals = np.arange(len(self.mesh.arc))
        rows = self._costate_rows(intervals, intervals[:, None] * self.degree + self._window)
        slopes = radau(self.degree).differentiation @ rows
        return np.concatenate(slopes / np.maximum(self.mesh.widths, _LEAST_SLOPE)[:, None, None])

    @property
    def _window(self) -> Indices:
        return np.arange(self.degree + 1)

    def _costate_rows(self, intervals: Indices, rows: Indices) -> Array:
        values = self.costates[rows]
        if self.jumps is not None:
            values[:, 0] += self.jumps[intervals]
        return values

    @property
    def degree(self) -> int:
        """The number of nodes in an interval."""
        return len(self.controls) // len(self.mesh.arc)

    @property
    def fractions(self) -> Array:
        """Where the nodes lie within an interval."""
        return radau(self.degree).nodes

    @property
    def times(self) -> Array:
        """The time at each edge of the mesh."""
        return self.states[:: self.degree, TIME]

    @property
    def weights(self) -> Array:
        """The quadrature weight of each node, in progress."""
        return np.outer(self.mesh.widths, radau(self.degree).weights).ravel()

    @property
    def nodes(self) -> Samples:
        """The history at the nodes."""
        modes = np.repeat(self.mesh.modes[self.mesh.arc], self.degree)
        return Samples(self.states[1:], self.controls, self.costates[1:], modes)

    @property
    def edges(self) -> Samples:
        """The history at the edges of the mesh: at the start, and at the end of each interval."""
        nodes, rows = self.nodes, slice(None, None, self.degree)
        ends = np.r_[0, self.degree - 1 : len(self.controls) : self.degree]
        controls = self.controls[ends]
        controls[0] = radau(self.degree).control.values(np.zeros(1)) @ self.controls[: self.degree]
        return Samples(self.states[rows], controls, self.costates[rows], nodes.modes[ends])

    def within(self, intervals: Indices, fractions: Array) -> Samples:
        """The history at a fraction of each given interval."""
        scheme = radau(self.degree)
        rows = intervals[:, None] * self.degree + self._window
        weights = scheme.state.values(fractions)[:, None]
        return Samples(
            (weights @ self.states[rows])[:, 0],
            (scheme.control.values(fractions)[:, None] @ self.controls[rows[:, :-1]])[:, 0],
            (weights @ self._costate_rows(intervals, rows))[:, 0],
            self.mesh.modes[self.mesh.arc[intervals]],
        )

    def throughout(self, fractions: Array) -> Samples:
        """The history at the same fractions of every interval, in order."""
        scheme, count = radau(self.degree), len(self.mesh.arc)
        rows = np.arange(count)[:, None] * self.degree + self._window
        size = count * len(fractions)
        weights, of_controls = scheme.sampling(tuple(fractions.tolist()))
        controls = of_controls @ self.controls[rows[:, :-1]]
        return Samples(
            (weights @ self.states[rows]).reshape(size, -1),
            controls.reshape(size, self.controls.shape[1]),
            (weights @ self._costate_rows(np.arange(count), rows)).reshape(size, -1),
            np.repeat(self.mesh.modes[self.mesh.arc], len(fractions)),
        )

    def at_progress(self, progress: Array) -> Samples:
        """The history at given values of the independent variable."""
        return self.within(*self.locate(progress))

    def locate(self, progress: Array) -> tuple[Indices, Array]:
        """The interval that holds each value of the progress, and the fraction of it."""
        return _locate(self.mesh.edges, progress, "left")

    def at_times(self, times: Array) -> Samples:
        """The history at given times. A switch belongs to the arc that it starts."""
        return self.within(*self._locate_times(times))

    def progress(self, times: Array) -> Array:
        """The independent variable at given times."""
        intervals, fractions = self._locate_times(times)
        return self.mesh.edges[intervals] + fractions * self.mesh.widths[intervals]

    def _locate_times(self, times: Array) -> tuple[Indices, Array]:
        intervals, fractions = _locate(self.times, times, "right")
        basis = radau(self.degree).state
        clock = self.states[intervals[:, None] * self.degree + self._window, TIME]
        for _ in range(_NEWTON_STEPS):
            late = (basis.values(fractions) * clock).sum(1) - times
            step = late / np.maximum((basis.slopes(fractions) * clock).sum(1), _LEAST_SLOPE)
            previous, fractions = fractions, np.clip(fractions - step, 0, 1)
            if np.abs(fractions - previous).max(initial=0) < _NEWTON_TOLERANCE:
                break
        return intervals, fractions

    def on(self, mesh: Mesh, degree: int) -> "Path":
        """This history on another mesh. The costates keep their jumps where it keeps the edges."""
        samples, jumps = self.at_progress(np.r_[0.0, mesh.places(radau(degree).nodes)]), None
        if self.jumps is not None:
            old = np.flatnonzero(self.jumps.any(1))
            gaps = np.abs(mesh.edges[:, None] - self.mesh.edges[old])
            kept = gaps.min(0) < _SAME_EDGE * mesh.edges[-1]
            old, new = old[kept], gaps.argmin(0)[kept]
            jumps = np.zeros((len(mesh.edges), self.jumps.shape[1]))
            np.add.at(jumps, new, self.jumps[old])
            samples.costates[new[::-1] * degree] = self.costates[old[::-1] * self.degree]
        controls = samples.controls[1:]
        return Path(mesh, samples.states, controls, samples.costates, jumps, self.contacts)


def _locate(edges: Array, places: Array, side: Literal["left", "right"]) -> tuple[Indices, Array]:
    found = np.searchsorted(edges, places, side)
    intervals = np.clip(found - 1, 0, len(edges) - 2)
    widths = np.maximum(edges[intervals + 1] - edges[intervals], TINY)
    return intervals, np.clip(places - edges[intervals], 0, widths) / widths


@dataclass(frozen=True, eq=False)
class Trajectory:
    """A path for each phase, with the parameters and the boundary constraints' multipliers."""

    paths: tuple[Path, ...]
    parameters: Array
    multipliers: Array
    cost: float = np.nan
    """The scaled objective, with the sign that makes it a minimum."""
    smoothing: float = 0.0
    """By how much the corner of relaxed throttles was rounded off."""
    linearisation: Any = None
    """The derivatives with which shooting found it, which shooting from nearby can use again."""

    @property
    def relaxed(self) -> bool:
        """Whether some arc's controls are still relaxed."""
        return any(RELAXED in path.mesh.modes for path in self.paths)

    @property
    def is_shot(self) -> bool:
        """Whether shooting found it, which alone says where the bounds are reached."""
        return all(path.contacts is not None for path in self.paths)

    @property
    def ends(self) -> Array:
        """The boundary function's argument: each phase's first and last states, and parameters."""
        return np.concatenate([*(p.states[[0, -1]].ravel() for p in self.paths), self.parameters])
