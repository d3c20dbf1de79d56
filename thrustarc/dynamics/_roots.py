"""Many scalar equations solved at once."""

from collections.abc import Callable

import numpy as np

from thrustarc._shared.symbolic import Array

_MAX_ITERATIONS = 100
_LAST_STEP = 1e-10
"""Convergence is cubic, so after a step this small only rounding error is left."""


def rising_root(
    function: Callable[..., tuple[Array, Array, Array]],
    guess: Array,
    low: Array | float,
    high: Array | float,
    *parameters: Array,
) -> Array:
    """Where `function(x, *parameters)` rises through zero between `low` and `high`, or NaN.

    It returns its value and two derivatives. Halley's method does the work, and bisection takes
    over for any step that would leave the bracket. All arrays are flat; x is of order one.
    """
    roots = np.full(guess.shape, np.nan)
    unsolved = np.arange(guess.size)
    x = np.where((low <= guess) & (guess <= high), guess, (low + high) / 2)
    with np.errstate(all="ignore"):
        for _ in range(_MAX_ITERATIONS):
            value, slope, curvature = function(x, *parameters)
            low, high = np.where(value < 0, x, low), np.where(value > 0, x, high)
            newton = value / slope
            step = newton / np.clip(1 - newton * curvature / (2 * slope), 0.5, 2)
            small = _LAST_STEP * (1 + abs(x))
            last = abs(step) <= small
            x = x - step
            x = np.where(last | ((low < x) & (x < high)), x, (low + high) / 2)
            solved = last | (high - low <= 1e-5 * small)
            roots[unsolved[solved]] = x[solved]
            going = ~(solved | np.isnan(value))
            if not going.any():
                break
            if not going.all():
                unsolved, x, low, high = unsolved[going], x[going], low[going], high[going]
                parameters = tuple(each[going] for each in parameters)
    return roots
