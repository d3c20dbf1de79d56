"""The peaks of functions of one variable, however narrow they are."""

from collections.abc import Callable
from typing import NamedTuple

import casadi as ca
import numpy as np

from thrustarc._shared.symbolic import Array, Indices, Vector

Measure = Callable[[Array], Array]
"""Takes places, and gives a row of values for each."""

_SECTIONS = np.linspace(0, 1, 9)
"""Where each half of a peak's bracket is sampled, all in one call to save overhead."""
_ROUNDS = 8
"""Each narrows a peak's bracket eightfold. In all, a day becomes five milliseconds."""
_SATURATING = (ca.OP_EXP, ca.OP_EXPM1, ca.OP_TANH, ca.OP_ERF, ca.OP_COSH, ca.OP_SIGN)
_CHOOSING = (ca.OP_FMIN, ca.OP_FMAX, ca.OP_LT, ca.OP_LE)


class Peaks(NamedTuple):
    """Local maxima: the column of the measure that has each, its place and its value."""

    columns: Indices
    places: Array
    values: Array


def local_maxima(measure: Measure, places: Array, triggers: Measure | None = None) -> Peaks:
    """Each column's maxima at and between the `places`, the first and the last included.

    A function such as a distance rises towards a peak from far away, so the samples show where
    to look. A narrow bump on a flat function does not: it is found through its `triggers`.
    """
    places = np.unique(places)
    if triggers:

        def signed(where: Array) -> Array:
            values = triggers(where)
            return np.hstack([values, -values, -np.abs(values)])

        places = np.union1d(places, local_maxima(signed, places).places)
        places = np.union1d(places, (places[1:] + places[:-1]) / 2)
    values = np.pad(measure(places), [(1, 1), (0, 0)], constant_values=-np.inf)
    rows, columns = np.nonzero((values[1:-1] > values[:-2]) & (values[1:-1] >= values[2:]))
    heights, each = values[rows + 1, columns], np.arange(len(rows))
    brackets = places[np.clip(rows[:, None] + [-1, 0, 1], 0, len(places) - 1)]
    for _ in range(_ROUNDS if len(rows) else 0):
        halves = brackets[:, :2, None] + np.diff(brackets)[:, :, None] * _SECTIONS
        grid = np.hstack([halves[:, 0], halves[:, 1, 1:]])
        found = measure(grid.ravel()).reshape(*grid.shape, -1)[each, :, columns]
        best = found.argmax(1)
        around = np.clip(best[:, None] + [-1, 0, 1], 0, grid.shape[1] - 1)
        heights, brackets = found[each, best], grid[each[:, None], around]
    return Peaks(columns, brackets[:, 1], heights)


def triggers_of(expression: Vector) -> Vector:
    """The inner terms that can switch an otherwise flat expression on or off, in a column.

    They are the arguments of functions that level off, such as exp and tanh, and the gaps that
    min, max and comparisons test. A bump lies at an extremum of one, or between two of its zeros.
    """
    symbols = ca.vertcat(ca.SX(0, 1), *ca.symvar(expression))
    steps, terms = ca.Function("f", [symbols], [expression]).instructions_sx(), []
    for step in (steps[k] for k in range(steps.numel())):
        if step.is_call():
            terms += [step.dep(k) for k in range(step.n_dep())]
        elif step.op() in _SATURATING:
            terms.append(step.dep(0))
        elif step.op() in _CHOOSING:
            terms.append(step.dep(0) - step.dep(1))
    return ca.vertcat(ca.SX(0, 1), *terms)
