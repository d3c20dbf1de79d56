"""One step along a differential equation, by Gragg, Bulirsch and Stoer's method."""

from collections.abc import Callable
from math import prod

from thrustarc._shared.symbolic import Vector

ORDER = 8


def midpoint_step(change: Callable[[Vector], Vector], start: Vector, order: int = ORDER) -> Vector:
    """The state after one step of an even order. `change` gives the rates times its width."""
    initial, end, counts = change(start), 0, range(2, order + 1, 2)
    for count in counts:
        before, after = start, start + initial / count
        for _ in range(count - 1):
            before, after = after, before + change(after) * (2 / count)
        end += after * prod(count**2 / (count**2 - n**2) for n in counts if n != count)
    return end
