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
    """A map of results. Each array has a dimension for each axis, and NaN where it has no answer.

    Attributes:
        name: The name of the mission.
        axes: The `name` and the `values` of each parameter, in the order given.
        status: `"solved"`, `"infeasible"`, `"invalid"` or `"unsolved"`, for each cell.
        messages: Why each cell has no answer, or the warnings of one that has.
        seconds: The CPU time (s) of all the cells.
        final_mass: The final mass (kg).
        payload: The payload (kg).
        propellant: What the low-thrust engines burn (kg).
        departure_speed: The first excess speed (m/s).
        arrival_speed: The last excess speed (m/s).
        duration: The time (s) of the whole flight.
        angle: The angle (rad) that the arcs sweep about the centre.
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
        """The name of the array by which cells are ranked unless another is asked for.

        It is the payload if the budget varies, and otherwise the final mass. If neither varies, it
        is the first of the departure speed, the arrival speed and the duration that does.
        """
        masses = self.final_mass[self.status == "solved"]
        if masses.size and np.isnan(masses).all():  # A porkchop knows no spacecraft.
            return "departure_speed"
        if masses.size > 1 and np.ptp(masses) < _SAME_MASS * masses.max():
            return "payload" if _varies(self.payload) else _first_varying(self)
        return "payload" if _varies(self.payload - self.final_mass) else "final_mass"

    def cell(self, index: tuple[int, ...]) -> dict[str, Any]:
        """Look up the parameters of a cell.

        Args:
            index: The cell's place along each axis.

        Returns:
            The parameters, as keywords for the function that makes the mission.
        """
        return {axis.name: axis.values[k] for axis, k in zip(self.axes, index, strict=True)}

    def best(self, quantity: str | None = None) -> tuple[int, ...]:
        """Find the cell with the largest final mass or payload, or the least of another quantity.

        Args:
            quantity: The name of an array. With None it is the `figure_of_merit`.

        Returns:
            The cell's index.

        Raises:
            InputError: There is no such array.
            SolveError: No cell is solved.
        """
        merit = self._merit(quantity)
        if not np.isfinite(merit).any():
            raise SolveError(f"no cell is solved. The first says: {self.messages.flat[0]}")
        return tuple(map(int, np.unravel_index(merit.argmax(), merit.shape)))

    def optima(self, quantity: str | None = None) -> list[tuple[int, ...]]:
        """Find the cells that no neighbour beats, including those on an edge.

        Args:
            quantity: The name of an array. With None it is the `figure_of_merit`.

        Returns:
            Their indices, best first.

        Raises:
            InputError: There is no such array.
        """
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
