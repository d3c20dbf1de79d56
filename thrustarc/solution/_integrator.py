"""Newton's law in Cartesian coordinates, flown across one interval under a given thrust.

Lengths are in au, times in `TIME_UNIT`, and masses in a unit of the caller's choice.
"""

from collections.abc import Callable
from functools import cache

import casadi as ca
import numpy as np

from thrustarc._shared.cache import CachedBatch
from thrustarc._shared.symbolic import Array, Batch, Scalar, Vector

TERMS = 14
"""The thrust and the mass flow are handed over as Chebyshev series this long."""
FRACTIONS = (1 + np.cos(np.pi * (np.arange(TERMS) + 0.5) / TERMS)) / 2
"""Where in an interval they are sampled."""
_FIT = np.linalg.inv(np.cos(np.outer(np.arccos(2 * FRACTIONS - 1), np.arange(TERMS))))

Force = Callable[[Vector, Scalar], Vector]
"""(position, velocity and mass; time) -> an acceleration beyond the Sun's and the engine's."""


def interval_rows(edges: Array, samples: Array) -> Array:
    """What a stepper takes for each interval, from thrust and flow at its `FRACTIONS`."""
    series = _FIT @ samples.reshape(len(edges) - 1, TERMS, 4)
    return np.column_stack([edges[:-1], np.diff(edges), series.reshape(len(series), -1)])


def stepper(error: float, force: Force | None = None) -> Batch:
    """(state, one of `interval_rows`) -> the state at the interval's end. `error` is per step."""
    digits = int(np.ceil(-2 * np.log10(error))) / 2
    return Batch(_step(digits, force)) if force else _plain(digits)


@cache
def _plain(digits: float) -> Batch:
    return CachedBatch(f"{__name__} {digits}", lambda: _step(digits, None))


def _step(digits: float, force: Force | None) -> ca.Function:
    state, fraction, row = ca.SX.sym("x", 7), ca.SX.sym("s"), ca.SX.sym("u", 2 + 4 * TERMS)
    position, velocity, mass = ca.vertsplit(state, [0, 3, 6, 7])
    start, width, series = row[0], row[1], ca.reshape(row[2:], 4, TERMS)
    basis = [1.0, 2 * fraction - 1]
    twice = 2 * basis[1]
    while len(basis) < TERMS:
        basis.append(twice * basis[-1] - basis[-2])
    thrust, flow = ca.vertsplit(series @ ca.vertcat(*basis), [0, 3, 4])
    pull = -position / ca.norm_2(position) ** 3 + thrust / mass
    pull += force(state, start + width * fraction) if force else 0
    equations = {
        "t": fraction,
        "x": state,
        "p": row,
        "ode": width * ca.vertcat(velocity, pull, -flow),
    }
    options = {"abstol": 10**-digits, "reltol": 10**-digits, "max_num_steps": 10**6}
    integrator = ca.integrator("fly", "erk", equations, 0, 1, options)
    first, held = ca.MX.sym("x", 7), ca.MX.sym("u", row.numel())
    return ca.Function("step", [first, held], [integrator(x0=first, p=held)["xf"]])
