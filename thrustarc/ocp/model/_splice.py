"""Warm starts made from other solutions, by splicing their parts or by extrapolating from two."""

import math
import operator
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import takewhile

import numpy as np

from thrustarc._shared.symbolic import Array
from thrustarc.ocp.model._model import PhaseModel
from thrustarc.ocp.model._path import OFF, Mesh, Path, Trajectory
from thrustarc.ocp.model._radau import radau
from thrustarc.ocp.model._structure import DEGREE, steered

_SLIVER = 0.2
"""If a cut leaves less than this fraction of an interval, the rest is joined to its neighbour."""
_AT_SWITCH = 1e-9
"""A switch is kept however short an interval it leaves, unless it is within this of the cut."""
_LEAST_WIDTH = 1e-12
"""The width given to a part of no length, so that its share of its arc is defined."""


def spliced(
    phase: PhaseModel, parts: Sequence[tuple[Path, float, float]], parameters: Array
) -> Path:
    """The parts (path, first time, last time) end to end, with their arcs and their meshes.

    They need the phase's states. Where they lack its controls, the costates choose those.
    """
    widths, modes, samples = [], [], []
    for path, first, last in parts:
        mesh, (start, end) = path.mesh, path.progress(np.array([first, last]))
        margins = np.where(np.diff(mesh.arc) == 0, _SLIVER * mesh.widths[1:], _AT_SWITCH)
        inner = mesh.edges[1:-1]
        cuts = np.concatenate(
            [[start], inner[(inner > start + margins) & (inner < end - margins)], [end]]
        )
        widths.append(np.maximum(np.diff(cuts), _LEAST_WIDTH))
        nodes = (cuts[:-1, None] + widths[-1][:, None] * radau(DEGREE).nodes).ravel()
        samples.append(path.at_progress(np.concatenate([[start], nodes])))
        modes.append(samples[-1].modes[1 + DEGREE // 2 :: DEGREE])
    width, mode = np.concatenate(widths), np.concatenate(modes)
    mode = mode if phase.system.modes else np.full_like(mode, OFF)
    begins = np.concatenate([[True], mode[1:] != mode[:-1]])
    arc = np.cumsum(begins) - 1
    lengths = np.bincount(arc, width)
    states = np.vstack([samples[0].states[:1], *(each.states[1:] for each in samples)])
    costates = np.vstack([samples[0].costates[:1], *(each.costates[1:] for each in samples)])
    size = phase.system.control_size
    controls = [
        each.controls[1:]
        if each.controls.shape[1] == size
        else np.zeros((len(each.modes) - 1, size))
        for each in samples
    ]
    mesh = Mesh(mode[begins], np.asarray(lengths, float), arc, width / lengths[arc])
    return steered(phase, Path(mesh, states, np.vstack(controls), costates), parameters)


def extrapolated(known: Mapping[float, Trajectory], place: float) -> Trajectory:
    """The trajectory at a `place`, on the polynomial through those known at others, in order.

    It goes back only as far as they have the last one's mesh. If an arc would shrink to nothing, it
    is the last one itself.
    """
    places = list(known)[::-1]
    last = known[places[0]]
    places = list(takewhile(lambda each: _same_meshes(known[each], last), places))
    weights = [math.prod((place - b) / (a - b) for b in places if b != a) for a in places]
    trajectories = [known[each] for each in places]

    def blended(values: Iterable[Array]) -> Array:
        return np.asarray(sum(map(operator.mul, weights, values)))

    paths = []
    for own in zip(*(each.paths for each in trajectories), strict=True):
        mesh = replace(own[0].mesh, lengths=blended(each.mesh.lengths for each in own))
        if len(places) == 1 or mesh.lengths.min() <= 0:
            return last
        states, costates = blended(e.states for e in own), blended(e.costates for e in own)
        contacts = None if own[0].contacts else own[0].contacts
        paths.append(Path(mesh, states, own[0].controls, costates, own[0].jumps, contacts))
    parameters = blended(each.parameters for each in trajectories)
    multipliers = blended(each.multipliers for each in trajectories)
    return Trajectory(tuple(paths), parameters, multipliers, linearisation=last.linearisation)


def _same_meshes(one: Trajectory, other: Trajectory) -> bool:
    return all(
        np.array_equal(a.mesh.modes, b.mesh.modes) and np.array_equal(a.mesh.shares, b.mesh.shares)
        for a, b in zip(one.paths, other.paths, strict=True)
    )
