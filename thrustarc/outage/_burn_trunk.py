"""A nominal flight of given burns, whose switch times are optimised with their forks."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise

from thrustarc._shared.symbolic import Scalar
from thrustarc.ocp import Problem
from thrustarc.outage._stretch import SAME_TIME, SHUT, Burns, Stretch
from thrustarc.outage._trunk import COAST_PER_MARGIN, Cut, Trunk
from thrustarc.phases import FREE_HEADING, PlannedArc
from thrustarc.solution import Record

_LEAST_COAST = 1.02
"""After pulses, the final coast is at least this many margins, so every branch has time to burn."""
_GROWTH = 1.25
"""A burn may grow by this factor in a round, and by half a final coast, or it outruns its forks."""
_FIRST_REACH = 2.0
"""In a first round, no switch moves by more than this many final coasts."""
_BRIEFEST = 0.02
"""Unless a limit is given, no burn or coast shrinks under this many final coasts."""
_LEAST_LEVEL = 2 * SHUT
"""The least part thrust. With none at all, its heading would have no optimum."""


class BurnTrunk(Trunk):
    """The `burns` of each arc, with free starts and ends.

    With `shortest` (s), they are at full thrust and no burn or coast is shorter. No switch
    moves by more than `reach` (s). Through a coast the margin only falls, so a fork in one stands
    at the start of the next burn, and moves with it.
    """

    def __init__(
        self,
        stretch: Stretch,
        forks: Sequence[float],
        coast: float,
        burns: Mapping[int, Burns],
        shortest: float | None,
        reach: float | None = None,
    ) -> None:
        super().__init__(stretch, forks, coast)
        self._burns, self.shortest, self._reach = burns, shortest, reach or _FIRST_REACH * coast
        self._least = shortest or _BRIEFEST * coast

    def following(self, record: Record, forks: Sequence[float]) -> "BurnTrunk":
        """The trunk of the next round, from the flight that this one led to.

        Its switches may move less, or the weak spots would move away from the forks put on them.
        """
        stretch = self.stretch._replace(record=record)
        burns = {index: stretch.burns(index) for index in stretch.arcs}
        reach = min(self._reach, self.coast) / 2
        return BurnTrunk(stretch, forks, self.coast, burns, self.shortest, reach)

    def cuts(
        self, problem: Problem, index: int, times: Sequence[Scalar], margin: Scalar
    ) -> list[Cut]:
        stretch, flown, cuts = self.stretch, self.stretch.record.flight.shared.times, []
        windows = list(zip(*(stretch.windows(index, each) for each in (flown, times)), strict=True))
        entered = stretch.start(index)
        reached, previous = times[index] + (entered - flown[index]), entered - 2 * SAME_TIME

        def switch(name: str, guess: float) -> Scalar:
            self.labels.append(name)
            since = guess - flown[index]
            bounds = since - self._reach, since + self._reach
            return times[index] + problem.parameter(
                name, bounds=bounds, guess=since, scale=self.coast
            )

        def limit(name: str, time: Scalar, least: float, most: float = math.inf) -> None:
            problem.constrain(name, time, (least, most), scale=self.coast)

        for number, (first, last) in enumerate(self._burns[index], 1):
            name, start = f"phase {index + 1}, burn {number}", reached
            (opens, closes), window = next(each for each in windows if each[0][1] > first)
            if first > entered + SAME_TIME:
                start = switch(f"{name} start", first)
                limit(f"{name}: coast before", start - reached, self._least)
                cuts.append(Cut(PlannedArc(start, 0.0)))
            end = reached = switch(f"{name} end", last)
            longest = _GROWTH * (last - first) + max(self._least, self.coast) / 2
            briefest = self.shortest or min(self._least, last - first)
            limit(f"{name}: length", end - start, briefest, longest)
            if opens > flown[index]:
                limit(f"{name}: after a planned coast", start - window[0], 0.0)
            if closes < flown[index + 1]:
                limit(f"{name}: before a planned coast", window[1] - end, 0.0)
            edges = self._edges(index, (first, last), previous)
            for part, ((since, forked), (until, _)) in enumerate(pairwise(edges), 1):
                moved = start + (until - first) / (last - first) * (end - start)
                burning = self._part(problem, f"{name}, part {part}", index, (since, until), forked)
                cuts.append(Cut(burning._replace(end=moved), forked))
            previous = last - self._least / 2
        if cuts:
            coast = times[index + 1] - reached
            reserve = _LEAST_COAST if self.shortest else COAST_PER_MARGIN
            limit(f"phase {index + 1}: final coast", coast, self._least)
            limit(f"phase {index + 1}: reserve", coast - reserve * margin, 0.0)
        return [*cuts, Cut(PlannedArc(times[index + 1], 0.0))]

    def _edges(
        self, index: int, burn: tuple[float, float], previous: float
    ) -> list[tuple[float, bool]]:
        """The times that cut a burn into parts, and whether each is a fork.

        A fork after `previous` that is not well inside the burn goes to its start.
        """
        (first, last), clear = burn, self._least / 2
        edges = [(first, any(previous < time <= first + clear for time in self.forks))]
        changes = [] if self.stretch.is_rationed(index) else self.stretch.mode_changes(index)
        for time in sorted([*self.forks, *changes]):
            if edges[-1][0] + clear < time < last - clear:
                edges.append((time, False))
            if time in self.forks and abs(time - edges[-1][0]) <= clear:
                edges[-1] = edges[-1][0], True
        return [*edges, (last, False)]

    def _part(
        self, problem: Problem, name: str, index: int, span: tuple[float, float], forked: bool
    ) -> PlannedArc:
        """How the engine runs in one part of a burn."""
        stretch, (start, end) = self.stretch, span
        mode, guess, direction = stretch.thrusting(index, (start + end) / 2)
        steady, rationed = forked and self._is_short(index, start, end), stretch.is_rationed(index)
        if rationed:
            beside = (stretch.thrusting(index, time).mode for time in span if steady)
            modes = [each for each in (mode, *beside) if stretch.has_power(index, each, span)]
            changes = any(start < time < end for time in stretch.mode_changes(index))
            if not (forked and modes) or (changes and not steady):
                return PlannedArc(end)  # The level has to follow the power at hand.
            mode = modes[0]
        level, heading = 1.0, FREE_HEADING
        if forked and not self.shortest:
            self.labels.append(label := f"{name} level")
            level = problem.parameter(label, bounds=(_LEAST_LEVEL, 1), guess=guess, scale=1)
        if steady:
            self.headings.append(label := f"{name} heading")
            heading = self._heading(problem, label, direction)
        return PlannedArc(end, level, heading, mode)
