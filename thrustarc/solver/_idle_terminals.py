"""Departures and arrivals whose excess speed has fallen to zero, though some would pay.

At no speed the direction has no effect, so nothing turns it. If it points the wrong way, the
speed stays at zero as well, and the optimiser rests on a point that is no optimum.
"""

from dataclasses import replace

import numpy as np

from thrustarc._shared.symbolic import unit
from thrustarc.formulation import Key
from thrustarc.ocp.model import Model, Trajectory
from thrustarc.phases import Specification
from thrustarc.solver._burns import WORTHWHILE

_IDLE = 1.0
"""A relaxed solve leaves less than this (m/s) of a speed that is at zero."""
_RESTART = 100.0
"""The speed (m/s) that it is given in its new direction."""


def aimed_anew(model: Model, mission: Specification, found: Trajectory) -> Trajectory | None:
    """The trajectory with each such speed aimed where it gains the most; or None if none would."""
    declared, parameters = model.parameters, found.parameters.copy()
    for index in mission.encounters:
        size, heading = (Key(index, name).label(mission) for name in ("vinf", "direction"))
        if size not in declared.slices or heading not in model.spheres:
            continue
        speed, direction = declared.slices[size], declared.slices[heading]
        scale, most = declared.scale[speed].item(), declared.high[speed].item()
        if not parameters[speed].item() * scale < _IDLE < most * scale:
            continue
        # The Lagrangian's slope by the speed is a price, plus a vector's part along the direction.
        slopes = np.zeros((2, 3))
        for side, axis in np.ndindex(slopes.shape):
            tried = found.parameters.copy()
            tried[direction] = (-1) ** side * np.eye(3)[axis]
            slopes[side, axis] = model.boundary_gradient(replace(found, parameters=tried))[1][
                speed
            ][0]
        price, gain = slopes.mean(), (slopes[1] - slopes[0]) / 2
        if np.linalg.norm(gain) > WORTHWHILE * max(price, 0.0):
            parameters[direction], parameters[speed] = unit(gain), min(_RESTART / scale, most)
    changed = not np.array_equal(parameters, found.parameters)
    return replace(found, parameters=parameters) if changed else None
