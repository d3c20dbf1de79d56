"""The switching structure: read off a relaxed throttle, corrected by the switching function."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from thrustarc._shared.symbolic import Array, Indices
from thrustarc.ocp.model._levels import brief_levels, end_arcs, flyable
from thrustarc.ocp.model._model import PhaseModel
from thrustarc.ocp.model._multipliers import smeared
from thrustarc.ocp.model._path import OFF, RELAXED, SINGULAR, Mesh, Path
from thrustarc.ocp.model._path_constraints import barred
from thrustarc.ocp.model._pontryagin import switching, usable
from thrustarc.ocp.model._singular import openings, singular_regrets, throttles_at
from thrustarc.ocp.model._supply import AT_LIMIT, available, crossings

DEGREE = 7
"""Nodes in an interval of an exact solution. Its arcs are smooth, so a high degree pays."""
DISAGREEMENT = 2e-6
"""The switching function may have the wrong sign by this much: costates are no more exact."""
VANISHED = 1e-6
"""An arc shorter than this fraction of the phase's step has vanished."""
_SLIVER = 3e-3
"""A coast between two burns has vanished if it is shorter than this fraction of a step.

An interior-point method never closes such a coast completely.
"""
PROBES = np.linspace(0, 1, 13)
"""Where in each interval the switching function is checked: about twice for each node."""
_FULL_THROTTLE = 0.93
"""A relaxed throttle above this is fully open. The barrier keeps it short of its bound."""
_SPARE_INTERVAL = 0.3
"""A new arc that spans whole old intervals and less than this of another gets no extra one."""
_LEAST_WIDTH = 1e-14
"""Added to each interval, so that edges increase strictly and can be interpolated."""
_CLEAR_REGRET, _LEAST_SHARE = 1e-3, 0.05
"""A new arc that gains less is shortened in proportion, down to this share of its usual length.

Where the switching function is that flat, a long one leads the solver far astray.
"""
_NEAR_JUNCTION = 0.25
"""This part of a singular arc is near each of its junctions."""
_NO_MODE = np.iinfo(np.int32).min
"""Marks a span that no piece covers. It differs from every mode."""

Piece: TypeAlias = tuple[float, float, int]
"""The start, the end and the mode of an arc."""


def rounded(
    phase: PhaseModel, path: Path, parameters: Array, leak: float, singular: Sequence[Piece] = ()
) -> Path:
    """On/off arcs with the same impulse as a relaxed path, around any `singular` ones.

    Each hump of the switching function becomes one burn. A throttle under `leak` is taken for an
    effect of smoothing, and counts as shut.
    """
    total = path.mesh.edges[-1]
    pieces = [(0.0, total, OFF)]
    if phase.system.modes and RELAXED in path.mesh.modes:
        at_nodes = switching(phase, path.nodes, parameters)
        modes = np.array(phase.system.relaxed_modes)
        order = modes[np.argsort(at_nodes.strengths[modes])] - 1
        throttles = np.clip(path.controls[:, phase.system.opening][:, order], 0, 1)
        nodes = path.mesh.places(path.fractions)
        for start, end, _ in singular:
            throttles[(nodes > start) & (nodes <= end)] = 0
        # Stronger modes burn nearer the peaks, inside the burns of the weaker ones.
        for rank, index in enumerate(order):
            level = np.minimum(throttles[:, rank:].sum(1), 1)
            rivals = at_nodes.advantages[:, [OFF, *(order[:rank] + 1)]].max(1)
            switching_function = at_nodes.advantages[:, order[rank:] + 1].max(1) - rivals
            burns = _burns(level, switching_function, path.weights, leak)
            pieces += [(*burn, index + 1) for burn in burns]
    adapted = bool(np.ptp(path.mesh.shares) > VANISHED * path.mesh.shares.max())
    return restructured(phase, path, parameters, [*pieces, *singular], keep_mesh=adapted)


def _burns(
    level: Array, switching_function: Array, cells: Array, leak: float
) -> list[tuple[float, float]]:
    """The start and end of a full-throttle burn for each hump of the switching function.

    Each burn keeps the impulse that the throttle `level` gives on either side of the hump's peak.
    The humps are a better guide than the throttle, which may chatter from node to node. `cells` has
    the nodes' quadrature weights.
    """
    level = np.where(level < leak, 0.0, np.where(level > _FULL_THROTTLE, 1.0, level))
    edges, impulse = np.r_[0, np.cumsum(cells)], np.r_[0, np.cumsum(level * cells)]
    inner = switching_function[1:-1]
    lowest = (inner < switching_function[:-2]) & (inner <= switching_function[2:])
    valleys = np.flatnonzero(lowest) + 1
    counts, burns = np.arange(len(edges)), []
    for left, right in pairwise([0.0, *(valleys + 0.5), len(level)]):
        first, stop = int(left), int(np.ceil(right))
        if not level[first:stop].any():
            continue
        peak = first + int(switching_function[first:stop].argmax())
        centre = {0: 0, len(level) - 1: len(level)}.get(peak, peak + 0.5)
        before, at, after = np.interp([left, centre, right], counts, impulse)
        place = np.interp(centre, counts, edges)
        burns.append((float(place - (at - before)), float(place + (after - at))))
    return burns


def restructured(
    phase: PhaseModel,
    path: Path,
    parameters: Array,
    pieces: list[Piece],
    keep_mesh: bool = True,
) -> Path:
    """The path with new arcs: each piece (start, end, mode) is laid over those before it.

    Where a piece's mode is a stand-in, or lacks its supply, the best one that has it is flown.
    """
    total, ends = path.mesh.edges[-1], [end for piece in pieces for end in piece[:2]]
    if phase.system.stand_ins:
        ends += [*crossings(phase, path, parameters), *path.mesh.places(PROBES)]
    cuts = np.sort(np.clip([0, total, *ends], 0, total))
    modes = np.full(len(cuts) - 1, _NO_MODE)
    for start, end, mode in pieces:
        modes[(cuts[1:] > start) & (cuts[:-1] < end)] = mode
    if phase.system.stand_ins:
        modes = flyable(phase, path, parameters, cuts, modes)
    real = (np.diff(cuts) > VANISHED * phase.step) & (modes != _NO_MODE)
    if not real.any():
        mode = OFF if phase.system.stand_ins else pieces[0][2]
        mesh = Mesh.even(np.array([mode]), np.array([total]), np.array([1]))
    else:
        switches, modes = _joined(cuts[:-1][real], modes[real], total)
        real = ~_slivers(phase, modes, np.diff(switches))
        switches, modes = _joined(switches[:-1][real], modes[real], total)
        mesh = _mesh(phase, modes, switches, path.mesh if keep_mesh else None)
    return steered(phase, path.on(mesh, DEGREE), parameters)


def _joined(starts: Array, modes: Indices, total: float) -> tuple[Array, Indices]:
    """The switches and modes, once neighbouring arcs of the same mode are merged."""
    new = np.r_[True, modes[1:] != modes[:-1]]
    return np.r_[0, starts[new][1:], total], modes[new]


def _slivers(phase: PhaseModel, modes: Indices, lengths: Array) -> NDArray[np.bool_]:
    slivers = (modes == OFF) & (lengths < _SLIVER * min(phase.step, lengths.sum()))
    slivers[[0, -1]] = False
    return np.asarray(slivers)


def _mesh(phase: PhaseModel, modes: Indices, switches: Array, old: Mesh | None) -> Mesh:
    """Arcs between the switches, as finely cut as the old mesh was in each place."""
    lengths = np.diff(switches)
    if old is None:
        return Mesh.even(modes, lengths, phase.intervals(lengths))
    # The interval of an arc that has all but vanished must not live on within its neighbour.
    faded = old.lengths[old.arc] < _SLIVER * min(phase.step, lengths.sum())
    tally = np.r_[0, np.cumsum(np.where(faded, VANISHED, 1.0))]
    spans = np.interp(switches, old.edges + _LEAST_WIDTH * np.arange(len(tally)), tally)
    counts = np.maximum(np.ceil(np.diff(spans) - _SPARE_INTERVAL), 1).astype(np.intp)
    shares = []
    for (first, last), count in zip(pairwise(spans), counts, strict=True):
        edges = np.interp(np.linspace(first, last, count + 1), tally, old.edges)
        widths = np.diff(edges) + _LEAST_WIDTH
        shares.append(widths / widths.sum())
    return Mesh(modes, lengths, np.repeat(np.arange(len(modes)), counts), np.concatenate(shares))


def steered(phase: PhaseModel, path: Path, parameters: Array) -> Path:
    """The path with the throttles of its modes, and with the directions its costates ask for."""
    system, nodes = phase.system, path.nodes
    if system.control_size == system.free_size:
        return path
    controls, modes = path.controls.copy(), system.between(nodes.modes)[1]
    best = switching(phase, nodes, parameters).directions[np.arange(len(modes)), modes]
    if system.direction_size:
        best[(modes != OFF) & ~best.any(1), 0] = 1.0
    controls[:, system.steering] = best
    controls[:, system.opening] = throttles_at(system, nodes.modes, openings(system, nodes))
    return replace(path, controls=controls)


def arcs_of(mesh: Mesh) -> list[Piece]:
    """A mesh's arcs as pieces (start, end, mode)."""
    switches = mesh.edges[mesh.firsts].tolist()
    return list(zip(switches, switches[1:], mesh.modes.tolist(), strict=False))


def regrets(phase: PhaseModel, path: Path, parameters: Array) -> tuple[Array, Indices, Indices]:
    """At each probe: by how much the best mode beats the one flown, the best, and the one flown."""
    samples = path.throughout(PROBES)
    advantages = usable(phase, samples, parameters, 10 * AT_LIMIT)
    advantages[barred(phase, samples, parameters)] = -np.inf
    modes = phase.system.between(samples.modes)[1]
    regret = advantages.max(1) - advantages[np.arange(len(advantages)), modes]
    best, singular = advantages.argmax(1), samples.modes <= SINGULAR
    if singular.any():
        on_arcs = singular_regrets(phase.system, samples, advantages)
        regret[singular], best[singular] = (each[singular] for each in on_arcs)
    unclear = np.repeat(smeared(phase, path, parameters), len(PROBES))
    return regret * ~unclear, np.where(unclear, samples.modes, best), samples.modes


def missing_arcs(phase: PhaseModel, path: Path, parameters: Array, part: float) -> list[Piece]:
    """New arcs (start, end, mode) wherever the switching function asks for another mode.

    Each covers the fraction `part` of such a span, around the place where it asks most strongly.
    """
    if not phase.system.modes or path.mesh.edges[-1] < VANISHED * phase.step:
        return []
    regret, best, flown = regrets(phase, path, parameters)
    places = path.mesh.places(PROBES)
    # Among many levels one stand-in is asked for, and the levels are chosen when it is laid.
    asked = np.where((best == OFF) | (not phase.system.stand_ins), best, phase.system.modes)
    # Neighbouring probes share a code if they agree on both the mode asked for and the one flown.
    codes = np.where(best != flown, flown * (phase.system.modes + 1) + asked, _NO_MODE)
    changes = np.r_[0, np.flatnonzero(np.diff(codes)) + 1, len(codes)]
    pieces = end_arcs(phase, path, parameters)
    for first, stop in pairwise(changes.tolist()):
        if regret[first:stop].max() <= DISAGREEMENT:
            continue
        peak = first + int(regret[first:stop].argmax())
        before, after = max(first - 1, 0), min(stop, len(places) - 1)
        centre, ends = places[peak], []
        share = part * np.clip(regret[peak] / _CLEAR_REGRET, _LEAST_SHARE, 1)
        # An arc that the barrier alone keeps open is replaced whole.
        if path.mesh.lengths[path.mesh.arc[peak // len(PROBES)]] < _SLIVER * phase.step:
            share = 1.0 if places[stop - 1] - places[first] < _SLIVER * phase.step else share
        for inner, outer in (first, before), (stop - 1, after):
            ends.append(centre + share * ((places[inner] + places[outer]) / 2 - centre))
            reaches = flown[outer] == flown[inner] and (
                flown[inner] != OFF or abs(inner - peak) < 2
            )
            if phase.system.stand_ins and reaches:
                # A level that is still the best where its supply ends must reach to there.
                states = path.at_progress(places[[outer]]).states
                if not available(phase, states, parameters, 0.0)[0, best[inner]]:
                    limits = np.r_[crossings(phase, path, parameters), places[outer]]
                    gaps = (limits - places[inner]) * (outer - inner)
                    ends[-1] = limits[np.where(gaps >= 0, gaps, np.inf).argmin()]
        piece = ends[0], ends[1], int(asked[peak])
        if flown[peak] <= SINGULAR:
            piece = _saturated(path.mesh, places[first], places[stop - 1], piece[2])
        pieces.append(piece)
    return pieces


def _saturated(mesh: Mesh, start: float, end: float, mode: int) -> Piece:
    """The arc for a span where a singular throttle saturates. Near a junction it moves that."""
    switches = mesh.edges[mesh.firsts]
    arc = min(int(np.searchsorted(switches, (start + end) / 2, "right")), len(mesh.modes)) - 1
    reach, beside = mesh.lengths[arc] * _NEAR_JUNCTION, np.r_[_NO_MODE, mesh.modes, _NO_MODE]
    if beside[arc] == mode and start - switches[arc] < reach:
        start = switches[arc]
    if beside[arc + 2] == mode and switches[arc + 1] - end < reach:
        end = switches[arc + 1]
    return start, end, mode


def has_vanished_arc(phase: PhaseModel, mesh: Mesh) -> bool:
    """Whether one of several arcs has shrunk to nothing."""
    vanished = (mesh.lengths <= VANISHED * phase.step) | _slivers(phase, mesh.modes, mesh.lengths)
    vanished |= brief_levels(phase, mesh.modes, mesh.lengths)
    return len(mesh.modes) > 1 and bool(vanished.any())
