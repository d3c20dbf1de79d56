"""Runs of true flags."""

import numpy as np
from numpy.typing import NDArray


def runs(flags: NDArray[np.bool_]) -> list[tuple[int, int]]:
    """The first index of each run, and the one after its last."""
    changes = np.flatnonzero(np.diff(np.r_[False, flags, False])).tolist()
    return list(zip(changes[::2], changes[1::2], strict=True))
