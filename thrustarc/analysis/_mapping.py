"""A user's mission, solved over a grid of one or two of its parameters."""

from __future__ import annotations

import inspect
import math
import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from thrustarc._shared.fingerprints import Fingerprint
from thrustarc._shared.messages import collected_warnings
from thrustarc.analysis._axis import Axis
from thrustarc.analysis._map import QUANTITIES, Sweep
from thrustarc.dynamics import Epoch
from thrustarc.errors import Infeasible, InputError, OutOfTime, SolveError
from thrustarc.parallel import Outcome, SweepOptions, check_case_count, open_store, run_cases
from thrustarc.phases import identify, specification_of
from thrustarc.solution import Solution, record_of
from thrustarc.solver import Mission, same_kinds

if TYPE_CHECKING:
    from distributed import Client

_CHAIN = 5
"""The cells in a chain, which one worker solves in order.

They are few, so that even a sweep of one axis spreads over the workers.
"""


def sweep(
    make_mission: Callable[..., Mission],
    /,
    *,
    workers: int | None = None,
    client: Client | str | None = None,
    store: str | os.PathLike[str] | None = None,
    budget: float | None = 120.0,
    progress: bool | None = None,
    **axes: Any,
) -> Sweep:
    """Solve a mission for every combination of the values of one or two parameters.

    Each cell searches for its own best flight. A cell that fails is recorded, and raises nothing.

    Args:
        make_mission: A function that takes the parameters as keywords, and returns a `Mission`.
        workers: The number of local processes, where 1 is the calling process. None uses every core
            once the work lasts over a second.
        client: A Dask client or a scheduler's address, in place of `workers`.
        store: A file that keeps each finished case, from which a later run resumes.
        budget: The wall time (s) allowed for each case. None sets no limit.
        progress: Whether to draw a bar. None draws one after a second, on a terminal or in a
            notebook.
        **axes: A list of numbers or of dates for each parameter. Dates reach the function as
            `Epoch`s.

    Returns:
        The results, cell by cell.

    Raises:
        InputError: The axes do not fit the function, there are over 1,000,000 cells, or the store
            belongs to another mission.
    """
    options = SweepOptions(
        workers=workers, client=client, store=store, budget=budget, progress=progress
    )
    grid = _Grid(make_mission, _checked_axes(make_mission, axes))
    cells = list(product(*map(_plain, grid.axes)))
    name, question = grid.first_mission(cells).name, identify(["map", *grid.kinds])
    cases = [[cell, ""] for cell in cells]
    if store is not None:
        # Each case holds its mission's digest, so that the store never answers for another mission.
        stored = grid.stored_digests(Path(store).expanduser(), question)
        cases = [[cell, stored.get(cell) or grid.fingerprint(cell).digest] for cell in cells]
    width = len(grid.axes[-1])
    rows = [cases[start : start + width] for start in range(0, len(cases), width)]
    chains = [row[start : start + _CHAIN] for row in rows for start in range(0, width, _CHAIN)]
    outcomes = run_cases(grid.solve, chains, fingerprint=question, options=options)
    return _gathered(name, grid.axes, [outcome for chain in outcomes for outcome in chain])


@dataclass(frozen=True)
class _Grid:
    """Makes and solves the mission of each cell. A cell is a plain number for each axis."""

    make_mission: Callable[..., Mission]
    axes: tuple[Axis, ...]

    @property
    def kinds(self) -> list[tuple[str, bool]]:
        return [(axis.name, axis.dated) for axis in self.axes]

    def mission(self, cell: Sequence[float]) -> Mission:
        pairs = zip(self.kinds, cell, strict=True)
        mission = self.make_mission(**{n: Epoch(v) if dated else v for (n, dated), v in pairs})
        if not isinstance(mission, Mission):
            raise InputError(f"the function must return a Mission, not {type(mission).__name__}.")
        return mission

    def first_mission(self, cells: Sequence[Sequence[float]]) -> Mission:
        """The mission of the first cell that has one.

        If no cell has one, the user's function is at fault, and its first error is raised.
        """
        first: Exception | None = None
        for cell in cells:
            try:
                return self.mission(cell)
            except Exception as error:
                first = first or error
        raise first or AssertionError

    def fingerprint(self, cell: Sequence[float]) -> Fingerprint:
        try:
            with collected_warnings():  # The solve repeats them.
                mission = self.mission(cell)
        except Exception as error:
            return Fingerprint(type(error).__name__)
        return identify(mission)

    def stored_digests(self, path: Path, question: Fingerprint) -> dict[tuple[float, ...], str]:
        """The digest under which each cell is stored, checked against the cell's mission."""
        with open_store(path, question) as store:
            stored = {tuple(cell): digest for cell, digest in store.answered()}
        for cell, digest in stored.items():
            self.fingerprint(cell).check(digest, path)
        return stored

    def solve(self, case: Any, neighbour: Solution | None) -> tuple[dict[str, float], Solution]:
        """Solve a cell from cold, and from its neighbour's solution only if that fails.

        A warm start would keep the neighbour's number of revolutions, which may not be the best.
        """
        cell, _digest = case
        mission = self.mission(cell)
        try:
            solution = mission.solve()
        except (Infeasible, OutOfTime):
            raise
        except SolveError:
            if neighbour is None or not same_kinds(
                record_of(neighbour).mission, specification_of(mission)
            ):
                raise
            solution = mission.solve(warm_start=neighbour)
        return _measured(solution), solution


def _checked_axes(make_mission: Any, axes: dict[str, Any]) -> tuple[Axis, ...]:
    if not callable(make_mission):
        raise InputError(
            f"sweep takes a function that returns a Mission, not a {type(make_mission).__name__}."
        )
    if len(axes) not in (1, 2):
        raise InputError(
            f"sweep takes one or two parameters, not {len(axes)}, as in "
            "sweep(make_mission, launch=[...], duration=[...])."
        )
    try:
        inspect.signature(make_mission).bind(**axes)
    except TypeError as error:
        raise InputError(f"the function does not fit {' and '.join(axes)}: {error}.") from None
    checked = tuple(Axis.of(name, values) for name, values in axes.items())
    check_case_count(math.prod(map(len, checked)))
    return checked


def _plain(axis: Axis) -> Sequence[float]:
    return axis.numbers.tolist() if axis.dated else axis.values


def _measured(solution: Solution) -> dict[str, float]:
    speeds = [event.excess_speed for event in solution.events if event.excess_speed is not None]
    return {
        "final_mass": solution.final_mass,
        "payload": solution.payload,
        "propellant": solution.propellant,
        "departure_speed": speeds[0],
        "arrival_speed": speeds[-1],
        "duration": solution.duration,
        "angle": sum(solution.angles.values()),
    }


def _gathered(name: str, axes: tuple[Axis, ...], outcomes: list[Outcome]) -> Sweep:
    shape = tuple(map(len, axes))
    arrays = {
        key: np.reshape([each.value[key] if each.value else np.nan for each in outcomes], shape)
        for key in QUANTITIES
    }
    status = np.reshape([each.status for each in outcomes], shape)
    messages = np.array([each.message for each in outcomes], object).reshape(shape)
    return Sweep(name, axes, status, messages, sum(each.seconds for each in outcomes), **arrays)
