"""Many small maximisations at once, for models in closed form."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]

_STEP = 1e-4
_MOST_ITERATIONS = 200
_LENGTHS = np.r_[0.0, 0.5 ** np.arange(14)]
_LAST_GAIN = 1e-13


def climb(merit: Callable[[Array], Array], starts: Array) -> tuple[Array, Array]:
    """The local maximum above each row of `starts`, and its merit. Unknowns are of order one.

    `merit` maps an array of shape (start, point, unknown) to one of shape (start, point). The
    method is Newton's, on central differences, and no step ever loses merit.
    """
    x, (count, size) = starts, starts.shape
    axes = _STEP * np.eye(size)
    stencil = np.array([one * axes[:, None] + other * axes for one in (1, -1) for other in (1, -1)])
    rows = np.arange(count)
    for _ in range(_MOST_ITERATIONS):
        around = merit(x[:, None] + stencil.reshape(-1, size)).reshape(count, 4, size, size)
        both, first, second, neither = np.nan_to_num(around).swapaxes(0, 1)
        gradient = np.diagonal(both - neither, axis1=1, axis2=2) / (4 * _STEP)
        curvatures, directions = np.linalg.eigh((both - first - second + neither) / (4 * _STEP**2))
        # Taking every curvature as downward makes the step go uphill near a saddle too.
        along = np.einsum("kij,ki->kj", directions, gradient) / np.maximum(abs(curvatures), 1e-9)
        step = np.einsum("kij,kj->ki", directions, np.clip(along, -2, 2))
        trials = x[:, None] + _LENGTHS[:, None] * step[:, None]
        merits = np.fmax(merit(trials), -1e9)
        best = merits.argmax(1)
        x, reached = trials[rows, best], merits[rows, best]
        if (reached - merits[:, 0]).max() < _LAST_GAIN:
            break
    return x, reached
