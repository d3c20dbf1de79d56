"""The choice among many modes, of which only some are available at each place."""

import numpy as np
from numpy.typing import NDArray

from thrustarc._shared.symbolic import Array, Indices
from thrustarc.ocp.model._model import PhaseModel
from thrustarc.ocp.model._path import OFF, Path
from thrustarc.ocp.model._pontryagin import switching
from thrustarc.ocp.model._supply import AT_LIMIT, available, shallow_dips

_BRIEF = 1e-3
"""A mode beside another has vanished if it lasts less than this part of a step.

The two differ so little that an interior-point method never closes the arc completely.
"""


def brief_levels(phase: PhaseModel, modes: Indices, lengths: Array) -> NDArray[np.bool_]:
    """Which arcs are all but vanished parts of a longer burn."""
    brief = (modes > OFF) & (lengths < _BRIEF * phase.step)
    beside = np.r_[False, (modes > OFF) & ~brief, False]
    return np.asarray(brief & (beside[:-2] | beside[2:]) & bool(phase.system.stand_ins))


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
    advantages = np.where(allowed, switching(phase, samples, parameters).advantages, -np.inf)
    # A stand-in's impulse is needed, whatever the rough costates make of it.
    advantages[wanted >= phase.system.relaxed_modes[0], OFF] = np.finfo(float).min
    kept = (wanted <= OFF) | allowed[np.arange(len(wanted)), np.maximum(wanted, OFF)]
    modes = np.where(kept, wanted, advantages.argmax(1))
    for span in shallow_dips(phase, path, parameters):
        before, after = np.searchsorted(cuts, span + _BRIEF * phase.step * np.array([-1, 1])) - 1
        if before >= 0 and after < len(modes) and modes[before] == modes[after] != OFF:
            modes[before:after] = modes[before]
    return modes
