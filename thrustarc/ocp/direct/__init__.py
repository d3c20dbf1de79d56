"""The direct method: Radau collocation, solved by IPOPT.

A relaxed solve lets throttles take any value, and shows where the burns are. An exact solve has
on/off arcs with free switch times.
"""

from thrustarc.ocp.direct._angles import unwrapped
from thrustarc.ocp.direct._collocation import Collocation
from thrustarc.ocp.direct._curvature import Curvature, curvature_of
from thrustarc.ocp.direct._exact import collocate
from thrustarc.ocp.direct._options import RELAXED_COLD
from thrustarc.ocp.direct._relaxed import (
    SMOOTHING,
    converged,
    damped_relaxed_solve,
    finer,
    in_balls,
    on_spheres,
    peak_throttles,
    polish,
    relaxed_again,
    relaxed_solve,
    relaxed_solve_or_retry,
    subsidy,
    switched,
)

__all__ = [
    "RELAXED_COLD",
    "SMOOTHING",
    "Collocation",
    "Curvature",
    "collocate",
    "converged",
    "curvature_of",
    "damped_relaxed_solve",
    "finer",
    "in_balls",
    "on_spheres",
    "peak_throttles",
    "polish",
    "relaxed_again",
    "relaxed_solve",
    "relaxed_solve_or_retry",
    "subsidy",
    "switched",
    "unwrapped",
]
