"""A bounded control that enters linearly is a throttle, whatever it was declared as.

Its optimum jumps between its bounds or is singular, and a polynomial can follow neither.
"""

from copy import copy
from dataclasses import replace

import casadi as ca
import numpy as np

from thrustarc._shared.symbolic import is_linear
from thrustarc.ocp._declaration import Declaration, stacked
from thrustarc.ocp._declared import DeclaredPhase


def with_throttle(phase: DeclaredPhase) -> DeclaredPhase:
    """The phase with its first such control as its throttle, if it has no throttle or direction."""
    if phase.throttle or phase.direction:
        return phase
    equations = ca.vertcat(*phase.rates.values(), ca.SX(phase.cost))
    others = ca.vertcat(stacked(phase.limits.values()), ca.SX(phase.pace))
    for name, each in phase.controls.items():
        symbol, span = each.expression, each.high - each.low
        if len(span) > 1 or not 0 < span[0] < np.inf or ca.depends_on(others, symbol):
            continue
        if ca.depends_on(equations, symbol) and is_linear(equations, symbol):
            value, changed = each.low[0] + span[0] * symbol, copy(phase)
            changed.rates = {n: ca.substitute(r, symbol, value) for n, r in phase.rates.items()}
            changed.cost = ca.substitute(ca.SX(phase.cost), symbol, value)
            changed.controls = {n: c for n, c in phase.controls.items() if n != name}
            changed.guesses = phase.guesses | {name: phase.guesses[name] - each.low}
            shifted = Declaration(symbol, 0 * span, span, each.guess - each.low, span)
            changed.throttle = {name: replace(shifted, offset=float(each.low[0]))}
            return changed
    return phase
