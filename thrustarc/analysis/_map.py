"""What a sweep found, cell by cell."""

from collections import Counter
from dataclasses import dataclass
from itertools import product
from typing import Any, get_args

import numpy as np
from numpy.typing import NDArray

from thrustarc._shared.symbolic import Array
from thrustarc.analysis._axis import Axis
from thrustarc.errors import InputError, SolveError
from thrustarc.parallel import Status

QUANTITIES = {
    "final_mass": "kg",
    "payload": "kg",
    "propellant": "kg",
    "departure_speed": "m/s",
    "arrival_speed": "m/s",
    "duration": "s",
    "angle": "rad",
}
"""The arrays of a `Sweep`, and their units."""

_GAINS = ("final_mass", "payload")
"""The quantities of which more is better. Of the others, less is."""
_SAME_MASS = 1e-6
"""Final masses within this fraction of each other differ only by the solver's error."""
_LEAST_SPREAD = 1e-3
"""A quantity that spreads over no more than this, in SI, is taken to be constant."""


@dataclass(frozen=True, eq=False, repr=False)
class Sweep:
    """Arrays in SI with a dimension for each of the `axes`; NaN where a cell is not solved.

    The speeds are excess speeds, and `angle` is what the arcs sweep about the Sun. `status` is
    "solved", "infeasible", "invalid" or "unsolved", and `messages` say why a cell has no answer,
    or give the warnings of one that has. `seconds` is the CPU time of all the cells.
    """

    name: str
    axes: tuple[Axis, ...]
    status: NDArray[np.str_]
    messages: NDArray[np.object_]
    seconds: float
    final_mass: Array
    payload: Array
    propellant: Array
    departure_speed: Array
    arrival_speed: Array
    duration: Array
    angle: Array

    @property
    def counts(self) -> dict[str, int]:
        """How many cells have each status."""
        return {status: int((self.status == status).sum()) for status in get_args(Status)}

    @property
    def figure_of_merit(self) -> str:
        """The quantity that tells the cells apart: the payload, the final mass, or else a speed."""
        masses = self.final_mass[self.status == "solved"]
        if masses.size and np.isnan(masses).all():  # A porkchop knows no spacecraft.
            return "departure_speed"
        if masses.size > 1 and np.ptp(masses) < _SAME_MASS * masses.max():
            return "payload" if _varies(self.payload) else _first_varying(self)
        return "payload" if _varies(self.payload - self.final_mass) else "final_mass"

    def cell(self, index: tuple[int, ...]) -> dict[str, Any]:
        """The parameters at an index, as keywords for the function that makes the mission."""
        return {axis.name: axis.values[k] for axis, k in zip(self.axes, index, strict=True)}

    def best(self, quantity: str | None = None) -> tuple[int, ...]:
        """The index of the largest final mass or payload, or of the least of another quantity."""
        merit = self._merit(quantity)
        if not np.isfinite(merit).any():
            raise SolveError(f"no cell is solved. The first says: {self.messages.flat[0]}")
        return tuple(map(int, np.unravel_index(merit.argmax(), merit.shape)))

    def optima(self, quantity: str | None = None) -> list[tuple[int, ...]]:
        """The indices of the cells that no neighbour beats, best first, with those on an edge."""
        merit = self._merit(quantity)
        padded, unbeaten = np.pad(merit, 1, constant_values=-np.inf), np.isfinite(merit)
        for shift in product(range(3), repeat=merit.ndim):
            window = tuple(slice(k, k + size) for k, size in zip(shift, merit.shape, strict=True))
            unbeaten &= merit >= padded[window]
        indices = [tuple(index) for index in np.argwhere(unbeaten).tolist()]
        return sorted(indices, key=lambda index: -merit[index])

    def values(self, quantity: str) -> Array:
        """One of the arrays, by its name."""
        if quantity not in QUANTITIES:
            raise InputError(f"a sweep has no {quantity!r}. Use one of {', '.join(QUANTITIES)}.")
        return np.asarray(getattr(self, quantity))

    def _merit(self, quantity: str | None) -> Array:
        quantity = quantity or self.figure_of_merit
        values = self.values(quantity)
        return np.where(np.isnan(values), -np.inf, values if quantity in _GAINS else -values)

    def __repr__(self) -> str:
        shape = " x ".join(f"{len(axis)} {axis.name}" for axis in self.axes)
        counts = ", ".join(f"{count} {status}" for status, count in self.counts.items() if count)
        return f"<Sweep of {shape}: {counts}>"

    def __str__(self) -> str:
        lines = [f"{self.name or 'Mission'}: {repr(self)[1:-1].replace('Sweep', 'sweep', 1)}"]
        if self.counts["solved"]:
            quantity, index = self.figure_of_merit, self.best()
            where = ", ".join(f"{name}={_shown(v)}" for name, v in self.cell(index).items())
            value = f"{self.values(quantity)[index]:.6g} {QUANTITIES[quantity]}"
            lines.append(f"  best {quantity.replace('_', ' ')}: {value} at {where}")
        warnings = Counter(filter(None, self.messages[self.status == "solved"]))
        for message, _ in warnings.most_common(1):
            lines += [f"  warning: {each}" for each in message.splitlines()]
        for status in ("invalid", "unsolved"):
            for message, _ in Counter(self.messages[self.status == status]).most_common(1):
                lines.append(f"  {status}: {message}")
        return "\n".join(lines)


def _varies(values: Array) -> bool:
    known = values[np.isfinite(values)]
    return bool(known.size and np.ptp(known) > _LEAST_SPREAD)


def _first_varying(result: Sweep) -> str:
    others = ("departure_speed", "arrival_speed", "duration")
    return next((name for name in others if _varies(result.values(name))), "final_mass")


def _shown(value: Any) -> str:
    return f"{value:.6g}" if isinstance(value, float) else str(value)
