"""A flight's states and thrust as a table."""

import csv
import io
import math
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any

import numpy as np

from thrustarc._shared.spans import LeftOut, amount
from thrustarc._shared.symbolic import Array
from thrustarc._shared.text import PathLike
from thrustarc.dynamics import Date, Epoch
from thrustarc.errors import InputError
from thrustarc.output._arguments import departure_date
from thrustarc.output._atomic import write_atomically
from thrustarc.phases import engine_of
from thrustarc.solution import Solution, power_use, record_of
from thrustarc.spacecraft import ElectricEngine, operations_of
from thrustarc.units import day

MAX_ROWS = 1_000_000
"""The limit on rows is about as many as a spreadsheet holds."""
_USUAL_STEP: float = LeftOut(day)
_ROWS_PER_TURN = 60
"""About a planet, the default step gives about this many rows in an average turn."""
_CHUNK = 10_000
"""Rows are computed and written this many at a time, which bounds the memory used."""
_SAME = 1e-3
"""Times (s) that differ by less share a row."""
_NUMBERS = [
    *(f"{axis} (m)" for axis in "xyz"),
    *(f"v{axis} (m/s)" for axis in "xyz"),
    "mass (kg)",
    *(f"thrust {axis} (N)" for axis in "xyz"),
    "thrust (N)",
]
_POWERS = ["power at hand (W)", "power used (W)", "thrusters", "level"]


def write_csv(
    solution: Solution, path: PathLike, step: float = _USUAL_STEP, *, epoch: Date | None = None
) -> None:
    """Write a flight's state and thrust as a table in CSV, in SI and in the solution's axes.

    There is a row at each step, and one at each event, engine switch and outage. Real thrusters add
    columns for their power and level, and a flight about a planet one that names its centre.

    Args:
        solution: The flight.
        path: The file to write. An old one is replaced only once the new one is whole.
        step: The time (s) between rows. The default is a day about the Sun, and about a planet a
            sixtieth of a turn.
        epoch: The date of departure, for a mission without dates. With None such a mission has no
            column of dates.

    Raises:
        InputError: The step gives over a million rows, a mission with dates is given an `epoch`,
            or the file cannot be written.
    """
    if not record_of(solution).mission.centre.is_sun and isinstance(step, LeftOut):
        turns = max(sum(solution.angles.values()) / math.tau, 1.0)
        rows = min(_ROWS_PER_TURN * turns, MAX_ROWS / 2)
        step = float(f"{solution.duration / rows:.1g}")
    step, departure = amount(step, "s", "step", zero=False), departure_date(solution, epoch)
    if solution.duration / step > MAX_ROWS:
        raise InputError(
            f"step={step:g} s gives {solution.duration / step:,.0f} rows, over the limit of "
            f"{MAX_ROWS:,}. Steps are in seconds: for days write {step:g} * day."
        )
    notes = _notes(solution)
    marked, regular = np.array(list(notes)), np.arange(0, solution.duration, step)
    taken = np.searchsorted(marked, regular + _SAME) > np.searchsorted(marked, regular - _SAME)
    times = np.union1d(marked, regular[~taken])
    headings = ["time (s)", *(["date (TDB)"] if departure else []), *_NUMBERS]
    headings += [*(_POWERS if power_use(record_of(solution), times[:1]) else []), "event"]
    headings += ["centre and axes"] * len(_frame(solution))
    # Excel needs a byte order mark to read letters beyond ASCII. Some programs take the mark as
    # part of the first heading, so it is written only where it is needed.
    mark = (
        b""
        if all(map(str.isascii, [*notes.values(), *_frame(solution)]))
        else "\N{BYTE ORDER MARK}".encode()
    )
    chunks = np.split(times, range(_CHUNK, len(times), _CHUNK))
    lines = (csv_lines(_rows(solution, each, departure, notes)) for each in chunks)
    write_atomically(path, chain([mark, csv_lines([headings])], lines))


def _frame(solution: Solution) -> list[str]:
    """The cell that names the centre, unless that is the Sun."""
    centre = record_of(solution).mission.centre
    return [] if centre.is_sun else [f"about {_as_text(centre.name)} in {centre.axes_name}"]


def _notes(solution: Solution) -> dict[float, str]:
    """The events and engine switches in words, by rising time.

    Each note starts with a word of this package's, so a spreadsheet never reads it as a formula.
    """
    marks = [(each.time, f"{each.kind} {_as_text(each.body)}".strip()) for each in solution.events]
    for start, duration, _ in solution.outages:
        marks += [(start, "outage starts"), (start + duration, "outage ends")]
    for spiral in record_of(solution).spirals.values():
        marks.append((spiral.span[1], "spiral ends"))
    marks += _switches(solution)
    notes: dict[float, str] = {}
    for time, text in sorted(marks, key=lambda mark: round(mark[0] / _SAME)):
        last = next(reversed(notes), -np.inf)
        if time - last < _SAME:
            # The shared row takes the later time, so that it shows the state after both.
            time, text = max(time, last), f"{notes.pop(last)}, {text}"
        if time <= solution.duration + _SAME:
            notes[time] = text
    return notes


def _switches(solution: Solution) -> Iterator[tuple[float, str]]:
    record, running, reached = record_of(solution), None, 0.0
    for segment in record.flight.segments:
        if running and segment.start > reached + _SAME:
            # A stay lies between, and its first instant still belongs to the burn.
            yield math.nextafter(reached, math.inf), "engine off"
            running = None
        several = len(record.propulsion(segment.index).drive.modes) > 1
        engine, reached = engine_of(record.mission.arcs[segment.index]), segment.end
        for start, _, mode in segment.arcs:
            if (now := (engine, mode) if mode else None) != running:
                on = f"engine on in mode {mode}" if several else "engine on"
                if isinstance(engine, ElectricEngine):
                    on = f"engine on with {operations_of(engine)[mode - 1]}"
                yield start, on if mode else "engine off"
            running = now


def _as_text(name: str) -> str:
    """The name, escaped so that no formula starts in it even if cells are split at semicolons."""
    line = "".join(c if c.isprintable() else " " for c in name)
    return re.sub(r"""([;,][\s"]*)([-=+@])""", r"\1'\2", line)


def _rows(
    solution: Solution, times: Array, departure: Epoch | None, notes: dict[float, str]
) -> Iterator[list[Any]]:
    thrust, frame = solution.thrust(times), _frame(solution)
    values = np.column_stack([solution.state(times), thrust, np.linalg.norm(thrust, axis=1)]) + 0.0
    if use := power_use(record_of(solution), times):
        values = np.column_stack([values, *use])
    for time, numbers in zip(times.tolist(), values.tolist(), strict=True):
        row = ["" if math.isnan(each) else each for each in numbers]
        date = [Epoch(departure.seconds + time).iso("TDB", 6)] if departure else []
        yield [time, *date, *row, notes.get(time, ""), *frame]


def csv_lines(rows: Iterable[list[Any]]) -> bytes:
    """The rows as lines of CSV, in UTF-8."""
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode()
