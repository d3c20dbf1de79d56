"""Work on many rows, shared among threads in a way that cannot change the result."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import numpy as np

from thrustarc._shared.deadline import check_deadline
from thrustarc._shared.symbolic import Array
from thrustarc.parallel import usable_cores

_ROWS = 512
"""A block this long fits the processor's cache, and outweighs Python's cost for each call."""
_FEWEST_ROWS = 64


def in_blocks(work: Callable[[slice], Array], count: int, weight: float = 1) -> Array:
    """`work` on each block of `count` rows, stacked. A row is `weight` times the usual work.

    The blocks are the same on any number of cores. NumPy and CasADi release the interpreter's lock.
    """
    size = max(int(_ROWS / weight), _FEWEST_ROWS)
    edges = np.linspace(0, count, -(-count // size) + 1).astype(int).tolist()
    blocks = [slice(*each) for each in pairwise(edges)]
    threads, results = min(usable_cores(), len(blocks)), []
    pool = ThreadPoolExecutor(threads) if threads > 1 else None
    try:
        check_deadline()
        for result in pool.map(work, blocks) if pool else map(work, blocks):
            results.append(result)
            check_deadline()
    finally:
        if pool:
            pool.shutdown(cancel_futures=True)
    return np.concatenate(results)
