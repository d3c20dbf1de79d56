"""Scenario trees in turn, each with forks where a check of the last found its margin short."""

from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from dataclasses import replace

import numpy as np

from thrustarc._shared.log import logged
from thrustarc.errors import OutOfTime, SolveError
from thrustarc.outage._first_tree import first_trunks, trial_tree
from thrustarc.outage._goal import Goal
from thrustarc.outage._margins import CHECK_BUDGET, Margins, margins, margins_below, outlasts
from thrustarc.outage._scan import scan
from thrustarc.outage._scenario_tree import ScenarioTree
from thrustarc.outage._stretch import SAME_TIME, Stretch
from thrustarc.outage._trunk import Trunk
from thrustarc.solution import (
    Record,
    Solution,
    Statistics,
    caveats_of,
    record_of,
    tolerance_about,
    verify,
)
from thrustarc.solver import mesh_tolerance, recalibrated
from thrustarc.units import day

_ROUNDS = 6
"""The most scenario trees that are solved. Each has more forks than the last, and costs more."""
_CLOSE = 0.01
"""A time needs a fork if its margin falls short of the forks' common margin by this fraction."""
_NEARLY = 0.05
"""Once further forks gain nothing, a margin within this fraction of the common one will do."""
_FAR_SHORT = 0.7
"""A checked margin under this fraction of its tree's shows that the tree was no true model."""
_SUSPECT = 0.008
"""A sampled margin that falls short by this fraction may hide one that does so by `_CLOSE`."""
_SPARE = 0.002
"""A tank is sized for a margin longer by this fraction, so that it passes the check."""
_FINER_MESH = 10
"""A tree's mesh tolerance is this many times tighter than usual, since it must verify at once."""
_AT_FORK = 60
"""A margin that is checked within this time (s) of a fork is the fork's own."""
_SLACK = 1.2
"""A burn whose least margin is this many times the common one does not bind, so needs no fork."""
_OVERCORRECTION = 1.5
"""A target margin is raised by this multiple of the shortfall, so that one more round is enough."""
_CLEAR_OF_FORK = 50
"""No fork is added nearer to another than the final coast over this, since it would add nothing."""


def hardened(stretch: Stretch, goal: Goal, plain: Solution | None) -> Margins:
    """The hardened flight, with its margins where they are near the least.

    The `plain` flight is given in its place if that survives longer.
    """
    best, reason = _best_of_rounds(stretch, goal)
    tank = None if goal.shortest_arc else goal.tank
    caveats = [f"Hardening stopped early, since {reason}."] if reason else []
    if plain and tank and outlasts(plain, tank, best.worst):
        best = margins(plain, tank, workers=1, progress=False, budget=CHECK_BUDGET)
        caveats.append("No design beat the flight of least propellant, which is given instead.")
    if caveats:
        caveats.append(
            f"This flight's margin is {best.worst / day:.3f} d, and a larger one may exist."
        )
    if unsolved := best.limits.count("unsolved"):
        caveats.append(
            f"The margin may be less where its check is unsolved, at {unsolved} of its times."
        )
    best.solution.caveats += [" ".join(caveats)] * bool(caveats)
    return best


def _best_of_rounds(stretch: Stretch, goal: Goal) -> tuple[Margins, str]:
    """The best design, and why the rounds stopped if they did not settle."""
    with _explaining():
        trunk = next(trunks := first_trunks(trial_tree(stretch, goal), goal.shortest_arc))
    aim = replace(goal, margin=goal.margin and (1 + 2 * _CLOSE) * goal.margin)
    found: list[Margins] = []
    reason = ""
    for _ in range(_ROUNDS):
        try:
            with _explaining():
                solution, forks, margin, tank = _solved(trunk, aim)
        except SolveError as error:
            if isinstance(error, OutOfTime):
                raise
            if not found and (plainer := next(trunks, None)):
                trunk = plainer
                continue
            if not found:
                raise
            reason = "a round did not converge"
            break
        if not goal.tank:
            tank = _tank_needed(solution, forks, goal, tank)
        elif not goal.tank_may_shrink:
            tank = goal.tank
        with logged("check of the margins") as stage:
            found.append(check := margins_below(solution, tank, (1 - _SUSPECT) * margin))
            stage.outcome = f"{check.worst / day:.3f} d from day {check.worst_time / day:.2f}"
        # The branches' meshes are coarse, so the checked margin is used where it is less.
        at_forks = np.abs(np.subtract.outer(check.times, forks)).min(1, initial=np.inf) < _AT_FORK
        common = np.fmin.reduce(check.durations[at_forks], initial=margin)
        if goal.tank and check.worst >= (1 - _CLOSE) * trunk.most_margin:
            reason = "no design for a longer outage was found"
            break
        if check.worst >= (goal.margin or (1 - _CLOSE) * common):
            break
        gain = check.worst - max((each.worst for each in found[:-1]), default=0.0)
        if goal.tank and gain < _CLOSE * common and check.worst > (1 - _NEARLY) * common:
            break
        weak = _weak_spots(check, common, forks, trunk.coast)
        if aim.margin and goal.margin:
            short = 0.0 if weak else goal.margin - check.worst
            aim = replace(
                aim, margin=aim.margin + _OVERCORRECTION * short + _CLOSE * goal.margin / 2
            )
        elif not weak:
            break
        trunk = trunk.following(record_of(solution), _binding(check, forks, margin) + weak)
    else:
        reason = f"{_ROUNDS} rounds left weak spots"
    best = max(found, key=lambda each: each.worst)
    if best.worst < _FAR_SHORT * margin:
        reason = reason or "its designs promised far more than they survive"
    return best, reason


def _solved(trunk: Trunk, goal: Goal) -> tuple[Solution, list[float], float, float]:
    """A tree's verified flight, the times of its forks, its margin and its tank."""
    with logged(f"scenario tree of {len(trunk.forks)} forks") as stage:
        tree = ScenarioTree(trunk, goal)
        usual = tolerance_about(centre := trunk.stretch.record.mission.centre)
        tolerance = mesh_tolerance(centre, usual) / _FINER_MESH
        record, trajectory = tree.exact(relaxed := tree.relaxed(), tolerance)
        if mission := recalibrated(record):
            # Its spirals now start on other dates and with other masses.
            moved = copy(trunk)
            moved.stretch = trunk.stretch._replace(
                record=replace(trunk.stretch.record, mission=mission)
            )
            tree = ScenarioTree(moved, goal)
            record, trajectory = tree.exact(relaxed, tolerance)
        verification, margin = verify(record, usual), tree.value(trajectory, "margin")
        if verification.faults:
            raise SolveError(f"the flight fails its verification: {verification}.", trajectory)
        if goal.shortest_arc and _briefest(trunk.stretch, record) < goal.shortest_arc - SAME_TIME:
            raise SolveError("a throttle table has been given a burn or coast too brief.")
        stage.outcome = f"a margin of {margin / day:.3f} d at the forks"
    solution = Solution(record, "hardened", verification, Statistics(), caveats_of(record))
    return solution, tree.forks(trajectory), margin, tree.value(trajectory, "tank")


def _briefest(stretch: Stretch, record: Record) -> float:
    """The shortest burn of a stretch of flight, or coast between two."""
    flown = stretch._replace(record=record)
    return float(min(np.diff(np.ravel(flown.burns(i))).min() for i in flown.burning_arcs))


@contextmanager
def _explaining() -> Iterator[None]:
    """IPOPT's verdict on a coarse tree is no evidence that no such flight exists."""
    try:
        yield
    except OutOfTime:
        raise
    except SolveError as error:
        raise SolveError(
            "no hardened flight was found, though one may exist: the solver did not reach a "
            "flight that verifies. Try a larger tank or a shorter margin.",
            error.last_iterate,
        ) from None


def _tank_needed(solution: Solution, forks: list[float], goal: Goal, promised: float) -> float:
    """The most that an exact recovery from a fork burns (kg).

    The tree's coarse branches promise a little less, which is used where a recovery is unsolved.
    """
    assert goal.margin
    burnt = scan(solution, forks, (1 + _SPARE) * goal.margin, workers=1, progress=False).propellant
    return float(np.nan_to_num(burnt, nan=promised).max(initial=solution.propellant))


def _binding(check: Margins, forks: list[float], margin: float) -> list[float]:
    """The forks of those burns whose margin is anywhere near the common one."""
    tight = check.times[~(check.durations > _SLACK * margin)]
    burns = [(a, b) for a, b in check.solution.burns if ((tight >= a) & (tight <= b)).any()]
    return [t for t in forks if any(a - _AT_FORK <= t <= b for a, b in burns)]


def _weak_spots(check: Margins, common: float, forks: list[float], coast: float) -> list[float]:
    """The worst time between each two forks, if its margin is short and no fork is beside it."""
    spots, gap = [], np.searchsorted(sorted(forks), check.times)
    durations = np.nan_to_num(check.durations, nan=np.inf)
    for each in np.unique(gap):
        k = np.where(gap == each, durations, np.inf).argmin()
        nearest = np.abs(np.subtract(forks, check.times[k])).min(initial=np.inf)
        apart = nearest > coast / _CLEAR_OF_FORK
        if durations[k] < (1 - _CLOSE) * common and apart:
            spots.append(float(check.times[k]))
    return spots
