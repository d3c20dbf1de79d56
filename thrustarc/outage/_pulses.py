"""Part thrust as pulses of full thrust."""

import math
from itertools import pairwise

import numpy as np

from thrustarc.outage._stretch import SAME_TIME, SHUT, Burns, Stretch

_STEPS_PER_ARC = 50
"""A part thrust is followed in steps of the shortest arc over this."""
_FULL = 1 - SHUT
"""A level above this is flown as full thrust."""


def pulses_of(stretch: Stretch, index: int, shortest: float) -> Burns:
    """Burns of the same impulse as an arc's, none of them or their gaps under `shortest` (s)."""
    own = [each for each in stretch.record.flight.segments if each.index == index]
    levels = [(a, b, s.level * bool(mode)) for s in own for a, b, mode in s.arcs]
    first = stretch.start(index) + SAME_TIME
    return _modulated([each for each in levels if each[1] > first], shortest)


def _modulated(levels: list[tuple[float, float, float]], shortest: float) -> Burns:
    """A sigma-delta modulator: it switches when the impulse that is owed changes its sign."""
    first, last, burning = levels[0][0], levels[-1][1], levels[0][2] > SHUT
    switches, since, owed = [first] * burning, first, 0.0
    for start, end, level in levels:
        steps = 1 + math.ceil((end - start) / shortest * _STEPS_PER_ARC)
        for time, later in pairwise(np.linspace(start, end, steps).tolist()):
            # It looks half of the next arc ahead, so that the impulse owed swings about zero.
            ahead = owed + (level - (not burning)) * shortest / 2
            wanted = level > _FULL or (level > SHUT and ahead > 0)
            if wanted != burning and time - since >= shortest and last - time >= 2 * shortest:
                switches.append(since := time)
                burning = wanted
            owed += (level - burning) * (later - time) * (SHUT < level < _FULL)
    switches += [last - shortest] * burning
    return list(zip(switches[::2], switches[1::2], strict=True))
