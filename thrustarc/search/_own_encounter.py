"""The nearest way to pass through a user's encounter, for many candidates at once."""

from functools import lru_cache
from typing import NamedTuple

import casadi as ca
import numpy as np

from thrustarc._shared.symbolic import Array, Batch, batch
from thrustarc.dynamics import MASS, POSITION, VELOCITY
from thrustarc.phases import EXCESS_SCALE, OwnEncounter, Recording
from thrustarc.spacecraft import ProbePoint

_STEPS = 8
_DAMPING = 1e-3
"""Levenberg and Marquardt's, in scaled units: it keeps each step to the shortest that will do."""
_LONGEST_STEP = 0.5
_TYPICAL_MASS = 1000.0
"""A guess is made before the mass is known, and this stands in for it."""


class Fit(NamedTuple):
    """The excess velocities, the values of the unknowns, and what is still missed (m/s)."""

    incoming: Array
    outgoing: Array
    values: Array
    miss: Array


def fitted(
    encounter: OwnEncounter,
    states: Array,
    incoming: Array,
    outgoing: Array,
    free_incoming: bool = False,
    free_outgoing: bool = False,
) -> Fit:
    """Move the unknowns, and the velocities that are free, until the conditions are met.

    `states` has the body's position and velocity for each candidate.
    """
    recording = encounter.recording
    lows, highs, scales, guesses = np.reshape([each[1:] for each in recording.unknowns], (-1, 4)).T
    scale = np.r_[[EXCESS_SCALE] * 6, scales]
    low, high = np.r_[[-np.inf] * 6, lows], np.r_[[np.inf] * 6, highs]
    free = np.r_[[free_incoming] * 3, [free_outgoing] * 3, highs > lows].astype(bool)
    chosen = np.hstack([incoming, outgoing, np.tile(guesses, (len(states), 1))])
    for step in range(_STEPS + 1):
        misses, slopes = (np.nan_to_num(each) for each in _misses(recording)(states, chosen))
        if step == _STEPS or not misses.size:
            break
        slopes = slopes.reshape(len(chosen), len(scale), -1) * scale[:, None]
        uphill = (slopes @ misses[..., None])[..., 0]
        held = ((chosen <= low) & (uphill > 0)) | ((chosen >= high) & (uphill < 0)) | ~free
        slopes *= ~held[..., None]
        normal = slopes @ slopes.transpose(0, 2, 1) + _DAMPING * np.eye(len(scale))
        move = np.linalg.solve(normal, slopes @ misses[..., None])[..., 0]
        move /= np.maximum(np.abs(move).max(1, keepdims=True) / _LONGEST_STEP, 1)
        chosen = np.clip(chosen - move * scale, low, high)
    incoming, outgoing, values = np.hsplit(chosen, [3, MASS])
    return Fit(incoming, outgoing, values, EXCESS_SCALE * np.linalg.norm(misses, axis=1))


@lru_cache(maxsize=16)
def _misses(recording: Recording) -> Batch:
    """(a body's state, the choices) -> each condition's scaled excess, and their Jacobian."""
    state, chosen = ca.SX.sym("body", 6), ca.SX.sym("chosen", 6 + len(recording.unknowns))
    position, velocity = state[POSITION], state[VELOCITY] + chosen[:3]
    point = ProbePoint(position, velocity, ca.norm_2(position), _TYPICAL_MASS, 0.0)
    point.others.update(dict.fromkeys(recording.bodies, ca.SX(3, 1)))
    values = recording.effect(point, chosen[:6], chosen[6:, 0]).conditions
    low, high, scale = np.reshape([each[1:] for each in recording.conditions], (-1, 3)).T
    misses = (values - ca.fmin(ca.fmax(values, low), high)) / scale
    return batch([state, chosen], [misses, ca.jacobian(misses, chosen)])
