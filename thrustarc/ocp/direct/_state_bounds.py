"""The bounds of the states at the nodes, less those that only repeat another.

A tank that is emptied before a final coast is at its bound at every node of that coast. The barrier
would have no room there, and the multipliers could take any share of the costate.
"""

import numpy as np

from thrustarc._shared.symbolic import Array
from thrustarc.ocp.model import OFF, Path, PhaseModel, constant_when_off


def state_bounds(phase: PhaseModel, path: Path) -> tuple[Array, Array]:
    """The lowest and the highest value of each state at each node."""
    still = (path.nodes.modes == OFF)[:, None] & phase.system.derived(constant_when_off)
    to_end = np.logical_and.accumulate(np.vstack([still[1:], phase.pinned[1]])[::-1])[::-1]
    implied = still | to_end
    # The start has no bounds of its own, so the first node stands for it.
    implied[0] = to_end[0] | (still[0] & phase.pinned[0])
    return np.where(implied, -np.inf, phase.states.low), np.where(
        implied, np.inf, phase.states.high
    )
