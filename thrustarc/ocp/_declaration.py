"""One declared quantity, and the scale that is chosen for it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import casadi as ca
import numpy as np

from thrustarc._shared.quantities import in_unit
from thrustarc._shared.symbolic import Array, Vector
from thrustarc.errors import InputError
from thrustarc.ocp.model import Quantities

Bounds: TypeAlias = Any
"""A value fixes a quantity, a tuple (low, high) bounds it, and None leaves it free.

Values may be arrays. In a tuple, None leaves that side open.
"""
GUESS_ROWS = 2049
"""A guess is sampled at this many fractions of its phase: enough for a hundred revolutions."""


@dataclass(frozen=True, eq=False)
class Declaration:
    """A symbol or an expression with its bounds, guess and scale, all in the user's units."""

    expression: Vector
    low: Array
    high: Array
    guess: Array
    scale: Array
    vague: bool = False
    """Whether no guess or bound gave its size, in which case the scale is 1."""
    given: bool = False
    """Whether the author gave the scale."""
    offset: float = 0.0
    """What the author's value exceeds this one by."""


def declare(
    name: str,
    expression: Vector,
    bounds: Bounds,
    guess: Any = None,
    scale: Any = None,
    typical: Sequence[Any] = (),
) -> Declaration:
    """Check a declaration, and fill in its guess and scale from what is known of it."""
    expression = ca.SX(unitless(expression, name))
    size = expression.numel()
    low, high = read_bounds(name, bounds, size)
    guess = middle(low, high) if guess is None else _numbers(name, guess, size)
    if scale is not None:
        return Declaration(expression, low, high, guess, _numbers(name, scale, size), given=True)
    known = np.abs([guess, *typical]).max()
    known = known or np.abs([*low[np.isfinite(low)], *high[np.isfinite(high)], 0.0]).max()
    return Declaration(expression, low, high, guess, np.full(size, known or 1.0), not known)


def read_bounds(name: str, bounds: Bounds, size: int) -> tuple[Array, Array]:
    """The lowest and highest values that `bounds` allows."""
    if bounds is None:
        bounds = (-np.inf, np.inf)
    pair = bounds if isinstance(bounds, tuple) else (bounds, bounds)
    if len(pair) != 2:
        raise InputError(f"{name}: a tuple means (low, high). Give a vector's values as a list.")
    low, high = (
        _numbers(name, side if each is None else each, size)
        for each, side in zip(pair, (-np.inf, np.inf), strict=True)
    )
    if (low > high).any():
        raise InputError(f"{name}: the range {bounds} is reversed. Write (low, high).")
    return low, high


def guessed_rows(name: str, guess: Any, size: int) -> Array:
    """A guess at even fractions of a phase, from a value, from (first, last) or from a function."""
    if callable(guess):
        values = [guess(fraction) for fraction in np.linspace(0, 1, GUESS_ROWS).tolist()]
    elif isinstance(guess, tuple) and len(guess) != 2:
        raise InputError(f"{name}: a tuple means (first, last). Give a vector's values as a list.")
    else:
        values = list(guess) if isinstance(guess, tuple) else [guess, guess]
    label = f"the guess of {name}" if callable(guess) else name
    rows = np.array([_numbers(label, each, size) for each in values])
    if not np.isfinite(rows).all():
        raise InputError(f"the guess of {name} is not finite.")
    return rows


def middle(low: Array, high: Array) -> Array:
    """The middle of a closed range, or else the point of the range nearest zero."""
    closed = np.isfinite(low) & np.isfinite(high)
    centre = (np.where(closed, low, 0) + np.where(closed, high, 0)) / 2
    return np.asarray(np.clip(centre, low, high))


def unitless(value: Any, name: str) -> Any:
    """The value as plain numbers. Units are refused, since a problem is in its author's own."""
    try:
        return in_unit(value, "", name)
    except InputError:
        raise InputError(
            f"{name}: {value} carries a unit. Give plain numbers, in the units of the equations."
        ) from None


def _numbers(name: str, value: Any, size: int) -> Array:
    numbers, value = np.empty(size), unitless(value, name)
    try:
        numbers[:] = np.ravel(value) if isinstance(value, ca.DM) else value
    except (TypeError, ValueError):
        raise InputError(f"{name}: expected {size} number(s), not {value!r}.") from None
    if np.isnan(numbers).any():
        raise InputError(f"{name}: {value!r} is not a number.")
    return numbers


def stacked(declarations: Iterable[Declaration]) -> Vector:
    """The expressions in one column."""
    return ca.vertcat(ca.SX(0, 1), *(each.expression for each in declarations))


def quantities(declarations: dict[str, Declaration]) -> Quantities:
    """The declarations as pieces of one scaled vector."""
    slices, start = {}, 0
    for name, each in declarations.items():
        slices[name] = slice(start, start := start + len(each.scale))
    scale, low, high, guess = (
        np.concatenate([np.empty(0), *(getattr(each, field) for each in declarations.values())])
        for field in ("scale", "low", "high", "guess")
    )
    offsets = {name: each.offset for name, each in declarations.items() if each.offset}
    return Quantities(slices, scale, low / scale, high / scale, guess / scale, offsets)
