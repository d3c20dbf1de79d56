"""One step of order 8 along a differential equation, by Gragg, Bulirsch and Stoer's method."""

from collections.abc import Callable
from math import prod

from thrustarc._shared.symbolic import Vector

SUBSTEPS = (2, 4, 6, 8)
"""The midpoint rules that are extrapolated."""


def weight_of(count: int) -> float:
    """The weight of the rule of so many substeps."""
    return prod(count**2 / (count**2 - n**2) for n in SUBSTEPS if n != count)


def midpoint_step(change: Callable[[Vector], Vector], start: Vector) -> Vector:
    """The state after one step. `change` gives the rates times the step's width."""
    initial, end = change(start), 0
    for count in SUBSTEPS:
        before, after = start, start + initial / count
        for _ in range(count - 1):
            before, after = after, before + change(after) * (2 / count)
        end += after * weight_of(count)
    return end
