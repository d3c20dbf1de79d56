"""Legs of a quickest flight that have thrust to spare.

Such a leg burns only to lighten the spacecraft for a later one. Its primer vector vanishes, so any
steering that reaches its end is optimal, and neither method has one flight to find. A faint price
on the distance from the centre breaks the tie. It lengthens the flight only by its square.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from thrustarc.dynamics import MASS, ORBIT
from thrustarc.formulation import TIE_BREAK, Formulation, Key
from thrustarc.ocp.model import Model, Trajectory

_PRICE = 3e-4
"""A second spent further out by the centre's `length` costs this many seconds of flight."""
_SLACK = 1e-2
"""A leg has slack if the costates of its orbit are below this fraction of that of its mass."""


def with_ties_broken(formulation: Formulation, relaxed: Trajectory) -> Trajectory | None:
    """The trajectory with a price on each arc that has slack, or None if none has."""
    builder, parameters = formulation.builder, relaxed.parameters.copy()
    for subphase, path in zip(builder.subphases, relaxed.paths, strict=True):
        name, sizes = Key(subphase.index, TIE_BREAK).label(builder.mission), np.abs(path.costates)
        slack = subphase.planned.powered and sizes[:, ORBIT].max() < _SLACK * sizes[:, MASS].max()
        if slack and name in formulation.keys:
            parameters[formulation.model.parameters.slices[name]] = _PRICE
    changed = (parameters != relaxed.parameters).any()
    return replace(relaxed, parameters=parameters) if changed else None


def holding_tie_breaks(formulation: Formulation, values: Mapping[str, float]) -> Model:
    """The model with the prices that these values of its parameters have, by label."""
    keys, model = formulation.keys, formulation.model
    names = (name for name, key in keys.items() if key.quantity == TIE_BREAK and values.get(name))
    prices = {name: (values[name], values[name]) for name in names}
    return model.with_bounds(prices) if prices else model
