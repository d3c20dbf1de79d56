"""Returns to the same body after whole turns of both it and the spacecraft.

A body on a conic comes back to the very same point, so every plane through that point and the Sun
will do: the crank angle is free. A real planet comes back a little to one side, and a ballistic
orbit's plane must hold that shift. That leaves two crank angles, though a burn of 1 m/s frees it.
"""

import numpy as np

from thrustarc._shared.symbolic import Array, unit
from thrustarc.dynamics import POSITION, VELOCITY
from thrustarc.search.model._motions import Motion
from thrustarc.units import km

_NOTICEABLE = 5 * km
"""A smaller shift is within the error of the search's tables."""


def closest_return(motion: Motion, start: Array, clock: Array) -> tuple[Array, Array]:
    """When, near `clock`, a body passes its state `start` again, and the direction of its shift.

    The direction is zero if there is no shift to speak of.
    """
    speed = np.linalg.norm(start[:, VELOCITY], axis=1)
    forward = unit(start[:, VELOCITY])
    for _ in range(3):
        shift = (motion(clock) - start)[:, POSITION]
        ahead = np.vecdot(shift, forward)
        clock = clock - ahead / speed
    aside = shift - ahead[:, None] * forward
    return clock, unit(aside) * (np.linalg.norm(aside, axis=1, keepdims=True) > _NOTICEABLE)


def forbidden_direction(motions: tuple[Motion, Motion], first: Array, last: Array) -> Array:
    """The direction in which a resonant return between these times can have no excess velocity."""
    start = motions[0](first)
    _, aside = closest_return(motions[1], start, last)
    return np.asarray(np.cross(unit(start[:, VELOCITY]), aside))
