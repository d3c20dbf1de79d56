"""Controls that are angles.

Each node finds an angle only to within whole turns, and no polynomial can follow such jumps.
"""

from dataclasses import replace

import numpy as np

from thrustarc._shared.symbolic import Array
from thrustarc.ocp.model import Model, Path, PhaseModel, Trajectory, evaluate

_RTOL, _ATOL = 1e-10, 1e-12
"""A control is an angle if whole turns change the rates by no more than this rounding error."""


def unwrapped(model: Model, found: Trajectory) -> Trajectory:
    """The trajectory with its angle controls made continuous."""
    return model.with_each_path(_unwrapped, found)


def _unwrapped(phase: PhaseModel, path: Path, parameters: Array) -> Path:
    bounds = phase.controls
    for k in range(phase.system.free_size):
        values = np.unwrap(path.controls[:, k], period=2 * np.pi / bounds.scale[k])
        inside = bounds.low[k] <= values.min() and values.max() <= bounds.high[k]
        if inside and not np.allclose(values, path.controls[:, k]):
            turned = replace(path, controls=path.controls.copy())
            turned.controls[:, k] = values
            old, new = (np.hstack(evaluate(phase, p.nodes, parameters)) for p in (path, turned))
            path = turned if np.allclose(old, new, rtol=_RTOL, atol=_ATOL) else path
    return path
