"""A flight's low-thrust burns as a table, one row for each."""

from typing import Any

import numpy as np

from thrustarc._shared.symbolic import unit
from thrustarc._shared.text import PathLike
from thrustarc.dynamics import MASS, Date, Epoch
from thrustarc.output._arguments import departure_date
from thrustarc.output._atomic import write_atomically
from thrustarc.output.export._csv import csv_lines
from thrustarc.solution import Solution, record_of

_SAMPLES = 201
"""The times in a burn at which its least and its largest thrust are sought."""
_INSIDE = 1e-3
"""A burn is read this long (s) after its start and before its end, where the engine is on."""


def write_schedule(solution: Solution, path: PathLike, *, epoch: Date | None = None) -> None:
    """Write a flight's low-thrust burns as a table in CSV, with a row for each.

    A row has the burn's start and end, its least and most thrust, its propellant, and the direction
    of the thrust at both ends, as unit vectors in the solution's axes.

    Args:
        solution: The flight.
        path: The file to write. An old one is replaced only once the new one is whole.
        epoch: The date of departure, for a mission without dates. With None such a mission has no
            columns of dates.

    Raises:
        InputError: A mission with dates is given an `epoch`, or the file cannot be written.
    """
    record_of(solution)
    departure = departure_date(solution, epoch)
    headings = [
        *("burn", "start (s)", "end (s)"),
        *(("start (TDB)", "end (TDB)") if departure else ()),
        *("duration (s)", "least thrust (N)", "most thrust (N)", "propellant (kg)"),
        *(f"{end} direction {axis}" for end in ("start", "end") for axis in "xyz"),
    ]
    rows = (_row(solution, burn, departure) for burn in solution.burns)
    numbered = ([number, *row] for number, row in enumerate(rows, 1))
    write_atomically(path, [csv_lines([headings, *numbered])])


def _row(solution: Solution, burn: tuple[float, float], departure: Epoch | None) -> list[Any]:
    start, end = burn
    times = np.linspace(start + _INSIDE, end - _INSIDE, _SAMPLES)
    thrusts, (before, after) = solution.thrust(times), solution.state(times[[0, -1]])[:, MASS]
    sizes, directions = np.linalg.norm(thrusts, axis=1), unit(thrusts[[0, -1]]).ravel()
    dates = [Epoch(departure.seconds + time).iso("TDB", 3) for time in burn] if departure else []
    numbers = [end - start, sizes.min(), sizes.max(), before - after, *directions]
    return [start, end, *dates, *map(float, numbers)]
