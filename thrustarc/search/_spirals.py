"""A mission with spirals as the search sees it: each takes a known time, apart from the legs."""

from copy import copy
from dataclasses import replace
from typing import Any

from thrustarc._shared.spans import ends
from thrustarc._shared.symbolic import evaluated
from thrustarc.dynamics import Epoch
from thrustarc.ephemeris import CircularPlanet
from thrustarc.errors import Infeasible, InputError
from thrustarc.formulation import LAUNCH_DATE, Key
from thrustarc.phases import Specification, Stay, Timeline, label
from thrustarc.units import day


class WithoutSpirals:
    """`mission` is one whose flight starts at escape, and whose stays include the other spirals."""

    def __init__(self, mission: Specification) -> None:
        self._true, self.mission = mission, mission
        self.durations = {
            index: evaluated(spiral.estimate(mass, mission.corrections.get(index)).duration)
            for (index, spiral), mass in zip(
                mission.spirals.items(), mission.masses_before_spirals(), strict=True
            )
        }
        self.lead = self.durations.get(0, 0.0)
        """The time from the launch to the first leg."""
        self._stays = {index: _stay_beside(mission, index) for index in self.durations}
        self.outside = sum(each for i, each in self.durations.items() if self._stays[i] is None)
        """The time before the first leg and after the last."""
        if self.durations:
            self.mission = copy(mission)
            self.mission.timeline = self._timeline()

    def _timeline(self) -> Timeline:
        mission, total = self._true, self._true.declared.duration
        phases: list[Any] = list(mission.phases)
        for index, duration in self.durations.items():
            dates = phases[index].date_range
            if dates and mission.spirals[index].outward:
                phases[index] = replace(
                    phases[index], date=tuple(Epoch(d + duration) for d in dates)
                )
            phases[index] = replace(phases[index], engine=None, orbit=None)
            if (stay := self._stays[index]) is not None:
                longer = (each + duration for each in mission.timeline.durations[stay])
                if phases[stay].duration is not None:
                    longer = (each + duration for each in ends(phases[stay].duration))
                phases[stay] = replace(phases[stay], duration=tuple(longer))
        try:
            left = total and tuple(max(each - self.outside, 1.0) for each in ends(total))
            return Timeline.of(phases, left)
        except InputError as error:
            times = (
                f"{t / day:.0f} d in {label(mission.phases, i)}" for i, t in self.durations.items()
            )
            raise Infeasible(
                f"the spirals take about {' and '.join(times)}, which leaves too little time for "
                "the rest. Allow more time, or give their engine more thrust."
            ) from error

    def restored(self, parameters: dict[str, Any]) -> dict[str, Any]:
        """A guess's parameters, as those of the true mission."""
        mission, values = self._true, dict(parameters)
        if not self.durations:
            return values
        shift = self.mission.timeline.windows[0][0] - mission.timeline.windows[0][0]
        values[LAUNCH_DATE] += (shift - self.lead) * mission.timeline.dated
        for index, duration in self.durations.items():
            values[Key(index, "duration").label(mission)] = duration
            if (stay := self._stays[index]) is not None:
                values[Key(stay, "duration").label(mission)] -= duration
        for planet in {each.body for each in mission.encounters.values()}:
            if isinstance(planet, CircularPlanet):
                values[f"{planet.name}: longitude"] -= planet.speed / planet.distance * self.lead
        return values


def _stay_beside(mission: Specification, index: int) -> int | None:
    """The stay that a spiral leads into or out of, if there is one."""
    outward = mission.spirals[index].outward
    others = range(index, -1, -1) if outward else range(index, len(mission.phases))
    return next((each for each in others if isinstance(mission.phases[each], Stay)), None)
