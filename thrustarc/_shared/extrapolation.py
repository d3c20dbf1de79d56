"""One step along a differential equation, by Gragg, Bulirsch and Stoer's method."""

from collections.abc import Callable
from math import prod
from typing import Any

from thrustarc._shared.symbolic import Vector

ORDER = 8


def midpoint_step(change: Callable[[Vector], Vector], start: Vector) -> Vector:
    """The state after one step. `change` gives the rates times the step's width."""
    return guided_step(lambda state, _: (change(state), None), start, None, ORDER)[0]


def guided_step(
    change: Callable[[Vector, Any], tuple[Vector, Any]], start: Vector, guess: Any, order: int
) -> tuple[Vector, Any]:
    """The same, of any even order, for rates that need a root which is found from a `guess`.

    `change` also returns its root, which is the guess for the next state along the way.
    """
    (initial, first), end, counts = change(start, guess), 0, range(2, order + 1, 2)
    for count in counts:
        before, after, guess = start, start + initial / count, first
        for _ in range(count - 1):
            rates, guess = change(after, guess)
            before, after = after, before + rates * (2 / count)
        end += after * prod(count**2 / (count**2 - n**2) for n in counts if n != count)
    return end, guess
