"""Warm starts made from other solutions, by splicing their parts or by extrapolating from two."""

from collections.abc import Sequence
from dataclasses import replace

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


def extrapolated(first: Trajectory, second: Trajectory, steps: float) -> Trajectory | None:
    """The trajectory that lies `steps` times their difference beyond the second.

    It is None if the two meshes differ, or if an arc would shrink to nothing.
    """

    def beyond(one: Array, other: Array) -> Array:
        return other + steps * (other - one)

    paths = []
    for a, b in zip(first.paths, second.paths, strict=True):
        fields = ("modes", "shares")
        if not all(np.array_equal(getattr(a.mesh, f), getattr(b.mesh, f)) for f in fields):
            return None
        mesh = replace(b.mesh, lengths=beyond(a.mesh.lengths, b.mesh.lengths))
        if mesh.lengths.min() <= 0:
            return None
        states, costates = beyond(a.states, b.states), beyond(a.costates, b.costates)
        paths.append(Path(mesh, states, b.controls, costates, b.jumps))
    return Trajectory(
        tuple(paths),
        beyond(first.parameters, second.parameters),
        beyond(first.multipliers, second.multipliers),
    )
