"""The choice among many modes, of which only some are available at each place."""

import numpy as np
from numpy.typing import NDArray

from thrustarc._shared.symbolic import TINY, Array, Indices
from thrustarc.ocp.model._model import PhaseModel
from thrustarc.ocp.model._path import OFF, Path
from thrustarc.ocp.model._pontryagin import switching
from thrustarc.ocp.model._supply import (
    AT_LIMIT,
    available,
    is_rationed,
    jump_multipliers,
    shallow_dips,
)

_BRIEF = 1e-3
"""A mode beside another has vanished if it lasts less than this part of a step.

The two differ so little that an interior-point method never closes the arc completely.
"""
_TIE = 1e-6
"""Breaks the tie between one thruster and several at the same level."""
_NEW_END, _CLEARLY = 0.05, 1.001
"""A new arc at an end is this part of a step, and must gain this many times what it loses."""


def brief_levels(phase: PhaseModel, modes: Indices, lengths: Array) -> NDArray[np.bool_]:
    """Which arcs are all but vanished parts of a longer burn."""
    brief = (modes > OFF) & (lengths < _BRIEF * phase.step)
    beside = np.r_[False, (modes > OFF) & ~brief, False]
    return np.asarray(brief & (beside[:-2] | beside[2:]) & bool(phase.system.stand_ins))


def end_arcs(phase: PhaseModel, path: Path, parameters: Array) -> list[tuple[float, float, int]]:
    """New arcs (start, end, mode) at the ends of a phase, where holding a mode costs too much.

    An end that is held at a mode's bound could pass it, by flying another mode for a while. That
    gains the multiplier times the supply's rate, and loses the gap between the Hamiltonians.
    """
    if path.jumps is None or not (is_rationed(phase) and path.jumps[[0, -1]].any()):
        return []
    multipliers, supply = jump_multipliers(phase, path, parameters)
    total, pieces = float(path.mesh.edges[-1]), list[tuple[float, float, int]]()
    samples = path.at_progress(np.array([0, total]))
    values = switching(phase, samples, parameters).hamiltonian
    others = np.where(available(phase, samples.states, parameters, 10 * AT_LIMIT), values, np.inf)
    length = min(_NEW_END * phase.step, total / 4)
    for end, span in (0, (0.0, length)), (-1, (total - length, total)):
        loss = others[end].min() - values[end, samples.modes[end]]
        if abs(multipliers[end] * supply.rates[end]) > max(loss, 0) * _CLEARLY + AT_LIMIT:
            pieces.append((*span, int(others[end].argmin())))
    return pieces


def flyable(
    phase: PhaseModel, path: Path, parameters: Array, cuts: Array, wanted: Indices
) -> Indices:
    """The mode to fly between each two cuts: that `wanted`, or else the best that is available."""
    firsts = np.flatnonzero(np.r_[True, wanted[1:] != wanted[:-1], True])
    modes = wanted[firsts[:-1]]
    for k in np.flatnonzero(brief_levels(phase, modes, np.diff(cuts[firsts]))):
        modes[k] = modes[k - 1] if k and modes[k - 1] > OFF else modes[k + 1]
    wanted, samples = (
        np.repeat(modes, np.diff(firsts)),
        path.at_progress((cuts[1:] + cuts[:-1]) / 2),
    )
    allowed = available(phase, samples.states, parameters, -AT_LIMIT)
    found = switching(phase, samples, parameters)
    advantages = np.where(allowed, found.advantages, -np.inf)
    # A stand-in's impulse is needed, whatever the rough costates make of it. Where no mode seems
    # to pay, the one is taken that loses least for its impulse, and of equal ones the strongest.
    needed = (wanted >= phase.system.relaxed_modes[0]) & (advantages.argmax(1) == OFF)
    strengths = found.strengths[1:] + TINY
    advantages[needed, 1:] /= strengths ** (1 + _TIE)
    advantages[needed, OFF] = np.finfo(float).min
    kept = (wanted <= OFF) | allowed[np.arange(len(wanted)), np.maximum(wanted, OFF)]
    modes = np.where(kept, wanted, advantages.argmax(1))
    for span in shallow_dips(phase, path, parameters):
        before, after = np.searchsorted(cuts, span + _BRIEF * phase.step * np.array([-1, 1])) - 1
        if before >= 0 and after < len(modes) and modes[before] == modes[after] != OFF:
            modes[before:after] = modes[before]
    return modes
