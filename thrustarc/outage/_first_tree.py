"""The start of a design: which burns the flight has, what margin to expect, and where to fork."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from thrustarc.errors import InputError, OutOfTime, SolveError
from thrustarc.ocp.model import Trajectory
from thrustarc.outage._burn_trunk import BurnTrunk
from thrustarc.outage._goal import Goal
from thrustarc.outage._pulses import pulses_of
from thrustarc.outage._scenario_tree import ScenarioTree
from thrustarc.outage._stretch import SAME_TIME, Burns, Stretch
from thrustarc.outage._trunk import COAST_PER_MARGIN, LONGEST_COAST, ThrottledTrunk, Trunk
from thrustarc.units import day

_LEADS = (0.15, 0.32, 0.52, 0.75, 1.05, 1.4, 1.85, 2.5, 3.3, 4.2, 5.2, 6.4, 7.8, 9.4, 11.4, 14, 18)
"""Forks lie this many final coasts before the final coast, if the engine burns until then.

They are closest together near it, where the least time is left for a recovery.
"""
_LAST_LEADS = (0.15, 0.45, 0.8, 1.3, 2.0, 3.0)
"""The same before the end of an arc's last burn, if the design is not gentle or that is early."""
_WITHIN_BURN = (0.35, 0.7)
"""A burn that may set the margin has a fork at its start, and if it is long at these fractions."""
_LAST_BURNS = 3
"""At first only this many burns of an arc have forks. Earlier ones leave more ways to recover."""
_FIRST_COASTS_PER_ARC = 100
"""The first final coast tried is the shortest powered arc over this: a short one costs little."""
_TRIALS = 8
"""The most trees that are tried, each laid out for the margin that the last one allowed."""
_NEAR_ENOUGH = 1.6
"""The trials end once the coast that the margin calls for is within this factor of that tried."""
_STILL_GROWING = 1.15
"""Given burns can spread only so far in one trial, so a change by this factor calls for another."""
_SHRINKAGE = 4
"""A trial that fails is shortened by this factor, and no trial is shortened by more."""
_SPREAD = 3
"""A burn that ends within this many final coasts of the final coast may come to reach it."""
_PULSE = 0.2
"""Unless a limit is given, the pulses of an engine of fixed levels last this many final coasts."""
_COARSER = 2.5
"""If a tree of pulses cannot be solved, they are made this many times longer."""
_CLEAR = 4
"""A coast, or a gap between an arc's start and a fork, is at least the final coast over this."""


class Trial(NamedTuple):
    """A solved tree of few forks, and the final coast (s) that it calls for."""

    tree: ScenarioTree
    relaxed: Trajectory
    coast: float

    @property
    def is_sketch(self) -> bool:
        """Whether it has an engine of fixed levels, which must fly its part thrust as pulses."""
        stretch = self.tree.trunk.stretch
        return any(map(stretch.is_rationed, stretch.arcs))

    def flown(self) -> Stretch:
        """Its nominal flight."""
        record = self.tree.record(self.tree.switched(self.relaxed))
        return self.tree.trunk.stretch._replace(record=record)


def trial_tree(stretch: Stretch, goal: Goal) -> Trial:
    """A tree of few forks, which are laid out for about the margin that it turns out to allow."""
    longest = LONGEST_COAST * stretch.shortest
    if goal.margin and COAST_PER_MARGIN * goal.margin > longest:
        raise InputError(f"a margin of {goal.margin / day:g} d takes up a whole LowThrust phase.")
    if margin := goal.margin or stretch.record.flight.parameters.get("margin"):
        coast = min(COAST_PER_MARGIN * margin, longest)
    else:
        coast = min(stretch.whole_shortest / _FIRST_COASTS_PER_ARC, longest)
    good, gentle = None, True
    for _ in range(_TRIALS):
        if gentle := gentle and stretch.is_gentle(coast):
            trunk: Trunk = ThrottledTrunk(stretch, _forks(stretch, coast, every=2), coast)
        else:
            spread = good and isinstance(good.tree.trunk, BurnTrunk)
            trunk = _of_burns(good.flown() if good and spread else stretch, coast, None, every=2)
        tree = ScenarioTree(trunk, goal)
        try:
            relaxed = tree.relaxed()
        except SolveError as error:
            if isinstance(error, OutOfTime):
                raise
            if gentle:
                gentle = False  # Given burns are a surer start, though they may lead less far.
                continue
            if goal.margin and not good:
                raise
            if good:
                return good._replace(coast=good.tree.trunk.coast)
            coast /= _SHRINKAGE
            continue
        under = _NEAR_ENOUGH if gentle or good else _STILL_GROWING
        good = Trial(tree, relaxed, COAST_PER_MARGIN * tree.value(relaxed, "margin"))
        if coast / under < good.coast < coast * (_NEAR_ENOUGH if gentle else _STILL_GROWING):
            break
        coast = max(good.coast, coast / _SHRINKAGE)
    if not good:
        raise SolveError("no flight was found that ends in a coast within the tank.")
    return good


def first_trunks(trial: Trial, shortest: float | None) -> Iterator[BurnTrunk]:
    """A trial's burns with all their forks, and then plainer trunks that are easier to solve.

    They are pulses if no arc may be under `shortest` (s), or if the trial is only a sketch.
    """
    if not shortest and trial.is_sketch:
        shortest = _PULSE * trial.coast
    yield _of_burns(trial.flown(), trial.coast, shortest)
    if shortest:
        yield _of_burns(trial.flown(), trial.coast, _COARSER * shortest)
    elif isinstance(trial.tree.trunk, BurnTrunk):
        yield trial.tree.trunk


def _of_burns(stretch: Stretch, coast: float, shortest: float | None, every: int = 1) -> BurnTrunk:
    forks, burns = _forks(stretch, coast, every), {}
    for index in stretch.arcs:
        own = _joined(stretch.burns(index), coast / _CLEAR)
        if shortest:
            own = pulses_of(stretch, index, shortest)
            late = stretch.record.flight.shared.times[index + 1] - _LEADS[-1] * coast
            brief = [(a, b) for a, b in own if b - a < coast]
            forks = [time for time in forks if not any(a <= time < b for a, b in brief)]
            forks += [start for start, _ in own if start > late]
        windows = stretch.windows(index, stretch.record.flight.shared.times)
        inside = ((max(a, opens), min(b, closes)) for a, b in own for opens, closes in windows)
        burns[index] = [(a, b) for a, b in inside if b - a > max((shortest or 0) / 2, SAME_TIME)]
    return BurnTrunk(stretch, forks, coast, burns, shortest)


def _joined(burns: Burns, least: float) -> Burns:
    """The burns, with no coast between them that is shorter than `least` (s)."""
    gaps = [(end, start) for (_, end), (start, _) in pairwise(burns) if start - end >= least]
    times = [burns[0][0], *(time for gap in gaps for time in gap), burns[-1][1]] if burns else []
    return list(zip(times[::2], times[1::2], strict=True))


def _forks(stretch: Stretch, coast: float, every: int = 1) -> list[float]:
    """Forks in the burns that may set the margin, of which `every` so many are taken."""
    burns = {index: _joined(stretch.burns(index), coast / _CLEAR) for index in stretch.burning_arcs}
    # No design can prepare for an outage at its very start, so that one often sets the margin.
    begins, soonest = stretch.start(stretch.arcs[0]), min(own[0][0] for own in burns.values())
    forks = [begins] if stretch.since is not None or soonest < begins + SAME_TIME else []
    gentle = stretch.is_gentle(coast)
    for index, own in burns.items():
        stop = stretch.record.flight.shared.times[index + 1] - coast
        if gentle and own[-1][1] + _SPREAD * coast > stop:
            late = next(start for start, end in own if end > stop - _LEADS[-1] * coast)
            earliest = max(stretch.start(index) + coast / _CLEAR, min(late, stop) - _SPREAD * coast)
            leads = (stop - coast * lead for lead in _LEADS[every - 1 :: every])
            forks += [time for time in leads if time > earliest]
            continue
        *earlier, (start, end) = own[-1 if gentle else -_LAST_BURNS :]
        step = min(coast, (end - start) / _LAST_LEADS[-2])
        leads = (end - step * lead for lead in _LAST_LEADS[::every])
        last = [time for time in leads if time > start + step / _CLEAR]
        forks += last
        for first, until in [*earlier, (start, min(last))]:
            parts = _WITHIN_BURN[every - 1 :: every] if until - first > coast else ()
            forks += [first, *(first + part * (until - first) for part in parts)]
    return forks
