"""The nominal flight of a scenario tree, cut into subphases at the forks.

A fork is a time at which a recovery branches off that flight.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from thrustarc._shared.labels import component_labels
from thrustarc._shared.symbolic import Array, Scalar, Vector
from thrustarc.ocp import Problem
from thrustarc.outage._stretch import SAME_TIME, Stretch
from thrustarc.phases import PlannedArc

COAST_PER_MARGIN = 1.2
"""The usual final coast, in margins. It must hold the outage, and the burn that it displaces."""
_STEADY_COASTS, _STEADY_ANGLE = 3.0, 0.5
"""One heading is kept for at most this many final coasts, and radians about the centre."""
_LEVEL_GUESS = 0.8
"""The first guess of a steady thrust level: nearly full, but clear of its bound."""
_REACH = 3.0
"""A trunk allows this multiple of the margin that its forks were laid out for."""
LONGEST_COAST = 0.9
"""A final coast may take this fraction of a powered arc, to leave time for a burn."""


class Cut(NamedTuple):
    """A subphase, and whether a recovery branches off at its start."""

    planned: PlannedArc
    forked: bool = False


class Trunk(ABC):
    """A `stretch` of flight, with `forks` (s) that are laid out for a final `coast` (s).

    Left to itself between forks, the optimiser would hide a weak spot there, by burning late or
    backwards. So between close forks the thrust keeps one level and one heading.
    """

    def __init__(self, stretch: Stretch, forks: Sequence[float], coast: float) -> None:
        self.stretch, self.forks, self.coast = stretch, forks, coast
        self.levels: list[str] = []
        """The names of the thrust levels that may fall to zero. Each has a heading."""
        self.headings: list[str] = []
        """The names of the headings of a thrust that is never off."""
        self.labels: list[str] = []
        """Those of all its own parameters, whose values in an earlier flight mean nothing."""

    @property
    def most_margin(self) -> float:
        """The longest margin (s) that it can be given."""
        return min(_REACH * self.coast, LONGEST_COAST * self.stretch.shortest) / COAST_PER_MARGIN

    @abstractmethod
    def cuts(
        self, problem: Problem, index: int, times: Sequence[Scalar], margin: Scalar
    ) -> list[Cut]:
        """The subphases of a powered arc, when the phases start at `times`."""

    def _is_short(self, index: int, start: float, end: float) -> bool:
        turning = _STEADY_ANGLE * self.stretch.time_per_radian(index, start)
        return end - start <= min(_STEADY_COASTS * self.coast, turning)

    def _heading(self, problem: Problem, name: str, guess: Array) -> Vector:
        self.labels += component_labels(name, 3)
        return problem.direction(name, 3, guess=guess)


class ThrottledTrunk(Trunk):
    """A trunk in which the optimiser is free to choose where to burn.

    Each arc ends in a coast of `COAST_PER_MARGIN` margins, and all its other times move in
    proportion. So do the planned coasts, which makes it only a sketch of a mission that has any.
    """

    def cuts(
        self, problem: Problem, index: int, times: Sequence[Scalar], margin: Scalar
    ) -> list[Cut]:
        stretch, flown = self.stretch, self.stretch.record.flight.shared.times
        if not stretch.burns(index):
            return [Cut(PlannedArc(times[index + 1], 0.0))]
        first, stop = stretch.start(index), flown[index + 1] - self.coast
        entered = times[index] + (first - flown[index])
        pace = (times[index + 1] - COAST_PER_MARGIN * margin - entered) / (stop - first)
        planned, edges, cuts = stretch.plans(index, flown), [first], []
        for time in sorted([*self.forks, *(each.end for each in planned)]):
            if edges[-1] + SAME_TIME < time < stop - SAME_TIME:
                edges.append(time)
        for start, end in pairwise([*edges, stop]):
            powered = next(each for each in planned if each.end > (start + end) / 2).powered
            forked = powered and any(abs(fork - start) <= SAME_TIME for fork in self.forks)
            arc = PlannedArc(entered + pace * (end - first), float(powered))
            mode, _, direction = stretch.thrusting(index, start)
            usable = not stretch.is_rationed(index) or stretch.has_power(index, mode, (start, end))
            if forked and usable and self._is_short(index, start, end):
                self.levels.append(name := f"level {len(self.levels)}")
                self.labels.append(name)
                level = problem.parameter(name, bounds=(0, 1), guess=_LEVEL_GUESS, scale=1)
                heading = self._heading(problem, f"{name} heading", direction)
                arc = PlannedArc(arc.end, level, heading, mode)
            cuts.append(Cut(arc, forked))
        return [*cuts, Cut(PlannedArc(times[index + 1], 0.0))]
