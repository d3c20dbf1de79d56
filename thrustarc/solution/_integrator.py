"""Integration of Newton's law in Cartesian coordinates across one interval, under a given thrust.

Lengths and times are in the centre's scales, and masses in a unit of the caller's choice.
"""

from collections.abc import Callable
from functools import cache

import casadi as ca
import numpy as np

from thrustarc._shared.cache import CachedBatch
from thrustarc._shared.symbolic import Array, Batch, Scalar, Vector
from thrustarc.dynamics import MASS, POSITION, VELOCITY

TERMS = 14
"""The thrust and the mass flow are passed as Chebyshev series of this many terms.

That is twice the degree of the collocation, since they are not themselves polynomials.
"""
FRACTIONS = (1 + np.cos(np.pi * (np.arange(TERMS) + 0.5) / TERMS)) / 2
"""The Chebyshev points: the fractions of an interval at which thrust and flow are sampled."""
_FIT = np.linalg.inv(np.cos(np.outer(np.arccos(2 * FRACTIONS - 1), np.arange(TERMS))))
"""The matrix that turns those samples into the coefficients of the series."""
_SERIES = 4
"""An interval has a series for each of the thrust's three components, and one for the flow."""
_STATE_SPLITS = [POSITION.start, VELOCITY.start, MASS, MASS + 1]
"""Where the integrated state divides into position, velocity and mass."""
_MAX_STEPS = 10**6
"""The limit on steps is generous, because a coast of many revolutions is a single interval."""

Force = Callable[[Vector, Scalar], Vector]
"""Gives an acceleration beyond the centre's and the engine's, from the state and the time."""


def interval_rows(edges: Array, samples: Array) -> Array:
    """A row for each interval: its start, its width, and the series of thrust and mass flow.

    `samples` holds the thrust and the flow at the `FRACTIONS` of each interval.
    """
    series = _FIT @ samples.reshape(len(edges) - 1, TERMS, _SERIES)
    return np.column_stack([edges[:-1], np.diff(edges), series.reshape(len(series), -1)])


def stepper(error: float, force: Force | None = None) -> Batch:
    """A function from a state and one of `interval_rows` to the state at the interval's end.

    `error` is the tolerance of each step. It is rounded down to a half power of ten, so that
    missions can share a cached function.
    """
    digits = int(np.ceil(-2 * np.log10(error))) / 2
    return Batch(_step(digits, force)) if force else _plain(digits)


@cache
def _plain(digits: float) -> Batch:
    return CachedBatch(f"{__name__} {digits}", lambda: _step(digits, None))


def _step(digits: float, force: Force | None) -> ca.Function:
    state, fraction = ca.SX.sym("x", _STATE_SPLITS[-1]), ca.SX.sym("s")
    row = ca.SX.sym("u", 2 + _SERIES * TERMS)
    position, velocity, mass = ca.vertsplit(state, _STATE_SPLITS)
    start, width, series = row[0], row[1], ca.reshape(row[2:], _SERIES, TERMS)
    basis = [1.0, 2 * fraction - 1]
    twice = 2 * basis[1]
    while len(basis) < TERMS:
        basis.append(twice * basis[-1] - basis[-2])
    thrust, flow = ca.vertsplit(series @ ca.vertcat(*basis), [0, 3, 4])
    acceleration = -position / ca.norm_2(position) ** 3 + thrust / mass
    acceleration += force(state, start + width * fraction) if force else 0
    equations = {
        "t": fraction,
        "x": state,
        "p": row,
        "ode": width * ca.vertcat(velocity, acceleration, -flow),
    }
    options = {"abstol": 10**-digits, "reltol": 10**-digits, "max_num_steps": _MAX_STEPS}
    integrator = ca.integrator(
        "fly", "erk", equations, 0, 1, options | {"show_eval_warnings": False}
    )
    first, held = ca.MX.sym("x", state.numel()), ca.MX.sym("u", row.numel())
    return ca.Function("step", [first, held], [integrator(x0=first, p=held)["xf"]])
