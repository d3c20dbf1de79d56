"""Calling a user's function on symbols."""

from collections.abc import Callable
from typing import Any, TypeVar

import casadi as ca
import numpy as np

from thrustarc._shared.quantities import in_base_units
from thrustarc.errors import InputError

T = TypeVar("T")

_ADVICE = "Its arguments are CasADi symbols: use casadi's functions, and no `math`, `if` or `max`."
_MOST_INSTRUCTIONS = 2000
"""A longer expression is not searched for NaN, since that takes a call for each instruction."""


def traced(what: str, function: Callable[..., T], *arguments: Any) -> T:
    """`function(*arguments)`, or an `InputError` if it cannot work on symbols."""
    try:
        result: T = in_base_units(function(*arguments))
        columns = [ca.vec(ca.SX(each)) for each in _leaves(result)]
    except InputError:
        raise
    except Exception as error:
        reason = str(error).strip().splitlines()[-1:] or [type(error).__name__]
        raise InputError(f"{what} failed: {reason[0].rstrip('.')}. {_ADVICE}") from error
    # `math.sqrt` of a symbol raises nothing, and gives NaN.
    expression = ca.vertcat(*columns)
    graph = ca.Function("f", ca.symvar(expression), [expression])
    steps = (k for k in range(graph.n_instructions()) if graph.instruction_id(k) == ca.OP_CONST)
    constants = (graph.instruction_constant(k) for k in steps)
    if graph.n_instructions() < _MOST_INSTRUCTIONS and any(map(np.isnan, constants)):
        raise InputError(f"{what} gives NaN. {_ADVICE}")
    return result


def _leaves(value: Any) -> list[Any]:
    if isinstance(value, list | tuple):
        return [leaf for each in value if each is not None for leaf in _leaves(each)]
    return [value]
