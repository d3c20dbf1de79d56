"""The flight that survives the longest outage, or a given one on the least propellant.

A fork is a time at which a recovery branches off the nominal flight in the scenario tree.
"""

from dataclasses import replace

import numpy as np

from thrustarc._shared.messages import collected_warnings
from thrustarc._shared.spans import amount
from thrustarc.errors import Infeasible, InputError, OutOfTime, SolveError
from thrustarc.ocp.model import Trajectory
from thrustarc.outage._inputs import SHORTEST_ALLOWANCE, checked_tank
from thrustarc.outage._margins import Margins, margins
from thrustarc.outage._scan import scan
from thrustarc.outage._scenario_tree import COAST_PER_MARGIN, Goal, ScenarioTree, last_burning
from thrustarc.phases import check_seconds, specification_of
from thrustarc.solution import (
    DEFAULT_TOLERANCE,
    Record,
    Solution,
    Statistics,
    caveats_of,
    record_of,
    verify,
)
from thrustarc.solver import Mission, measuring, mesh_tolerance
from thrustarc.spacecraft import IdealEngine
from thrustarc.units import day

_LEADS = (0.3, 0.7, 1.2, 1.8, 2.5, 3.3, 4.2, 5.2, 6.4, 7.8, 9.4, 11.2, 13.4, 16, 21)
"""The first forks lie this many final coasts before the final coast.

They are closest together near it, where the least time is left for a recovery.
"""
_COAST = 1.2
"""The final coast as a multiple of the margin. It must hold the burn that an outage displaces."""
_ROUNDS = 6
"""The most scenario trees that are solved. Each has more forks than the last, and costs more."""
_CLOSE = 0.01
"""A time needs a fork if its margin falls short of the forks' common margin by this fraction."""
_NOTICED = 1e-3
"""The fraction of the final mass whose loss is worth a warning."""
_SPARE = 0.002
"""A tank is sized for a margin longer by this fraction, so that it passes the check."""
_FINER_MESH = 10
"""A tree's mesh tolerance is this many times tighter than usual, since it must verify at once."""
_AT_FORK = 60
"""A margin that is checked within this time (s) of a fork is the fork's own."""
_OVERCORRECTION = 1.5
"""A target margin is raised by this multiple of the shortfall, so that one more round is enough."""
_LONGEST_COAST = 0.9
"""A final coast may take this fraction of the shortest powered arc, to leave time for a burn."""
_FIRST_COASTS_PER_ARC = 100
"""The first final coast tried is the shortest powered arc over this: a short one costs little."""
_COAST_TRIALS = 8
"""The most final coasts that are tried, which is enough to double the first up to `_LONG_COAST`."""
_LONG_COAST = 0.3
"""A coast over this fraction of the shortest powered arc is not doubled, to leave time to burn."""
_AT_BOUND = 0.99
"""A margin above this fraction of its bound is limited by the coast, and not by the tank."""
_NEAR_ENOUGH = 0.75
"""The trials end once the margin calls for at least this fraction of the coast that was tried."""
_HEADROOM = 1.1
"""A shorter trial exceeds the coast called for by this factor, since it will allow more margin."""
_SHRINKAGE = 3
"""A trial that fails is shortened by this factor, and no trial is shortened by more."""
_SPREAD = 5
"""A hardened last burn is expected to spread by its own length and this many final coasts."""
_WITHIN_BURN = (0.1, 0.5, 0.9)
"""A last burn too early to reach the final coast has forks at these fractions: ends and middle."""
_CLEAR_OF_START = 4
"""No first fork is nearer to its arc's start than the final coast over this, to avoid a sliver."""
_CLEAR_OF_FORK = 50
"""No fork is added nearer to another than the final coast over this, since it would add nothing."""


def harden(mission: Mission, propellant: float) -> Solution:
    """The flight whose worst margin against an outage is largest, with `propellant` (kg) at launch.

    It is a local optimum. Before its final coast it may burn at part of the full thrust.
    """
    with measuring() as stamped:
        return stamped(design(mission, Goal(tank=checked_tank(propellant))).solution)


def least_tank(mission: Mission, margin: float) -> Margins:
    """The margins of the flight that survives any outage of `margin` (s) on the least propellant.

    Their `solution` is that flight, and their `propellant` the tank (kg) that it needs.
    """
    check_seconds(
        margin := amount(margin, "s", "margin", zero=False), "margin", least=SHORTEST_ALLOWANCE
    )
    with measuring() as stamped:
        found = design(mission, Goal(margin=margin))
        stamped(found.solution)
    return found


def design(mission: Mission, goal: Goal) -> Margins:
    """Add forks wherever a dense check finds the margin short, until it finds none."""
    nominal = unhardened(mission, goal)
    record = Record(specification_of(mission), record_of(nominal).flight)
    coast = _final_coast(record, goal)
    forks = _first_forks(record, coast)
    aim = replace(goal, margin=goal.margin and (1 + 2 * _CLOSE) * goal.margin)
    found: list[Margins] = []
    for _ in range(_ROUNDS):
        try:
            tree = ScenarioTree(record, forks, coast, aim)
            tolerance = mesh_tolerance(DEFAULT_TOLERANCE) / _FINER_MESH
            flown, trajectory = tree.exact(tree.relaxed(), tolerance)
            solution = _verified(flown, trajectory)
        except OutOfTime:
            raise
        except SolveError as error:
            if found:
                break
            # IPOPT's verdict on a coarse tree is no evidence that no such flight exists.
            raise SolveError(
                "no hardened flight was found, though one may exist: the solver did not reach a "
                "flight that verifies. Try a larger tank or a shorter margin.",
                error.last_iterate,
            ) from None
        tank = goal.tank or _tank_needed(solution, forks, goal, tree.value(trajectory, "tank"))
        found.append(check := margins(solution, tank, workers=1, progress=False))
        # The branches' meshes are coarse, so the checked margin is used where it is less.
        at_forks = np.abs(np.subtract.outer(check.times, forks)).min(1, initial=np.inf) < _AT_FORK
        common = np.fmin.reduce(check.durations[at_forks], initial=tree.value(trajectory, "margin"))
        if check.worst >= (goal.margin or (1 - _CLOSE) * common):
            break
        weak = _weak_spots(check, common, forks, coast)
        if aim.margin and goal.margin:
            short = 0.0 if weak else goal.margin - check.worst
            aim = replace(
                aim, margin=aim.margin + _OVERCORRECTION * short + _CLOSE * goal.margin / 2
            )
        elif not weak:
            break
        record, forks = flown, forks + weak
    best = max(found, key=lambda each: each.worst)
    if goal.margin and best.worst < goal.margin:
        raise SolveError(
            f"the best design found has a margin of only {best.worst / day:.3f} d. "
            "Ask for less, or give the mission more thrust or time."
        )
    best.solution.caveats += _mass_given_up(nominal, best.solution)
    return best


def _mass_given_up(nominal: Solution, hardened: Solution) -> list[str]:
    """A caveat, if the margin costs more than the propellant that the engine burns for it."""
    lost = nominal.final_mass - hardened.final_mass
    if lost - max(hardened.propellant - nominal.propellant, 0) < _NOTICED * nominal.final_mass:
        return []
    return [
        f"Hardening gives up {lost:.0f} kg of the spacecraft: it delivers "
        f"{hardened.final_mass:.0f} kg in place of {nominal.final_mass:.0f} kg, since a lighter "
        "craft recovers more easily. To keep the mass, fix the launch's vinf and mass, or add a "
        "Requirement on the final mass."
    ]


def unhardened(mission: Mission, goal: Goal) -> Solution:
    """The least-propellant flight, from which hardening starts."""
    engines = specification_of(mission).engines.values()
    if not engines or any(isinstance(each, IdealEngine) for each in engines):
        raise InputError("hardening needs LowThrust phases whose engines have a limit on thrust.")
    with collected_warnings():  # The hardened flight has its own.
        nominal = mission.replace(objective="mass").solve()
    if goal.tank and nominal.propellant > goal.tank:
        raise Infeasible(
            f"the flight needs {nominal.propellant:.3f} kg with no outage, "
            f"which is over the tank of {goal.tank:g} kg. Give a larger propellant=.",
            evidence={"propellant": nominal.propellant},
        )
    return nominal


def _final_coast(record: Record, goal: Goal) -> float:
    """A coast a little longer than the margin that it turns out to allow."""
    times = record.flight.shared.times
    shortest: float = min(times[index + 1] - times[index] for index in record.mission.powered_arcs)
    if goal.margin:
        if _COAST * goal.margin > _LONGEST_COAST * shortest:
            raise InputError(
                f"a margin of {goal.margin / day:g} d takes up a whole LowThrust phase."
            )
        return _COAST * goal.margin
    coast, good = shortest / _FIRST_COASTS_PER_ARC, 0.0
    for _ in range(_COAST_TRIALS):
        tree = ScenarioTree(record, _first_forks(record, coast, every=2), coast, goal)
        try:
            wanted = _COAST * tree.value(tree.relaxed(), "margin")
        except SolveError as error:
            if isinstance(error, OutOfTime):
                raise
            if good:
                return good
            coast /= _SHRINKAGE
            continue
        good, capped = coast, wanted > _AT_BOUND * _COAST / COAST_PER_MARGIN * coast
        if (_NEAR_ENOUGH * coast < wanted and not capped) or (
            capped and coast > _LONG_COAST * shortest
        ):
            return coast if capped else wanted
        coast = 2 * coast if capped else max(_HEADROOM * wanted, coast / _SHRINKAGE)
    if not good:
        raise SolveError(
            "no flight was found that ends in a coast within the tank. "
            "Give a larger propellant=, or more thrust or time."
        )
    return good


def _first_forks(record: Record, coast: float, every: int = 1) -> list[float]:
    """Forks over the span that the last burn of each powered arc may come to cover."""
    # No design can prepare for an outage at launch, so that one often sets the margin.
    _, _, mode_at_launch = record.flight.segments[0].arcs[0]
    forks = [0.0] if mode_at_launch else []
    for index in record.mission.powered_arcs:
        arcs = (arc for s in record.flight.segments if s.index == index for arc in s.arcs)
        if not (burns := [(start, end) for start, end, mode in arcs if mode]):
            continue
        (start, end), first = burns[-1], record.flight.shared.times[index]
        stop, spread = last_burning(record, index, coast), end - start + _SPREAD * coast
        leads = [stop - coast * lead for lead in _LEADS[::every]]
        if end + spread > stop:
            earliest = max(first + coast / _CLEAR_OF_START, start - spread)
            forks += [time for time in leads if time > earliest]
        else:
            forks += [start + part * (end - start) for part in _WITHIN_BURN]
    return forks


def _tank_needed(solution: Solution, forks: list[float], goal: Goal, promised: float) -> float:
    """The most that an exact recovery from a fork burns (kg).

    The tree's coarse branches promise a little less, which is used where a recovery is unsolved.
    """
    assert goal.margin
    burnt = scan(solution, forks, (1 + _SPARE) * goal.margin, workers=1, progress=False).propellant
    return float(np.nan_to_num(burnt, nan=promised).max(initial=solution.propellant))


def _verified(record: Record, trajectory: Trajectory) -> Solution:
    verification = verify(record, DEFAULT_TOLERANCE)
    if verification.faults:
        raise SolveError(f"the hardened flight fails its verification: {verification}.", trajectory)
    return Solution(record, "hardened", verification, Statistics(), caveats_of(record))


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
