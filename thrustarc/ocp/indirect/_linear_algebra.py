"""The matrices of a Newton step: dense while they are small, and sparse beyond."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from thrustarc._shared.symbolic import Array, Indices

Matrix: TypeAlias = Any
"""A NumPy array, or a SciPy array in compressed rows."""
Entries: TypeAlias = tuple[Indices, Indices, Any]
"""Rows, columns and values, which broadcast together."""

_MOST_DENSE = 250
"""Up to this many unknowns, dense arithmetic is quicker than loading SciPy's sparse solver."""
_SINGULAR = 1e11
"""A matrix counts as singular if its inverse has a larger entry, since few digits are left."""
_RANK_TOLERANCE = 1e-13
"""Singular values below this fraction of the largest are rounding error, and count as zero."""
_DAMPING = 1e-10
"""A sparse matrix takes no step along directions whose singular values are below this."""


def is_large(unknowns: int) -> bool:
    """Whether a system of so many unknowns is kept sparse."""
    return unknowns > _MOST_DENSE


def matrix_of(blocks: Iterable[Entries], shape: tuple[int, int], sparse: bool) -> Matrix:
    """The sum of some blocks of entries. No block may name an entry twice."""
    if not sparse:
        matrix = np.zeros(shape)
        for rows, columns, values in blocks:
            matrix[rows, columns] += values
        return matrix
    from scipy.sparse import csr_array

    flat = [[each.ravel() for each in np.broadcast_arrays(*block)] for block in blocks]
    rows, columns, values = map(np.concatenate, zip(*flat, strict=True))
    kept = values != 0
    return csr_array((values[kept], (rows[kept], columns[kept])), shape=shape)


def stacked(matrices: Sequence[Matrix]) -> Matrix:
    """Matrices of one kind, one below the other."""
    if isinstance(matrices[0], np.ndarray):
        return np.concatenate(matrices)
    from scipy.sparse import vstack

    return vstack(matrices, format="csr")


def solver_of(matrix: Matrix) -> Callable[[Array], Array]:
    """What solves a system with this matrix. For a singular one it takes the least change.

    Multipliers need not be unique, as when no thrust is needed. A boundary arc at an end of a phase
    may repeat that end's conditions, so the matrix may not even be square.
    """
    dense = isinstance(matrix, np.ndarray)
    if not np.isfinite(matrix if dense else matrix.data).all():
        return lambda _: np.full(matrix.shape[1], np.nan)
    return partial(np.matmul, _inverse(matrix)) if dense else _sparse_solver(matrix)


def _inverse(matrix: Array) -> Array:
    try:
        inverse = np.linalg.inv(matrix)
        if np.abs(inverse).max() < _SINGULAR:
            return np.asarray(inverse, float)
    except np.linalg.LinAlgError:
        pass
    return np.asarray(np.linalg.pinv(matrix, _RANK_TOLERANCE), float)


def _sparse_solver(matrix: Matrix) -> Callable[[Array], Array]:
    """Damped least squares, in a form that does not square the condition number.

    SuperLU is never given the matrix itself, since it prints errors if that is singular.
    """
    from scipy.sparse import bmat, identity
    from scipy.sparse.linalg import splu

    rows, columns = matrix.shape
    blocks = [[_DAMPING * identity(rows), matrix], [matrix.T, -_DAMPING * identity(columns)]]
    damped = splu(bmat(blocks, format="csc"))
    return lambda right: damped.solve(np.r_[right, np.zeros(columns)])[rows:]
