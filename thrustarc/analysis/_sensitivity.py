"""What the costates are worth: the objective's slope by each number of the mission."""

from collections.abc import Iterator, Mapping

import numpy as np

from thrustarc._tables import html_summary, text_table
from thrustarc.analysis._posed import posed
from thrustarc.errors import InputError
from thrustarc.ocp._result import Result
from thrustarc.phases._encounter import Terminal
from thrustarc.phases._goals import Requirement
from thrustarc.phases._order import label
from thrustarc.phases._solution import Solution
from thrustarc.phases._terminals import Departure
from thrustarc.units import day, km, kW

_UNITS = {
    "launch date": ("day", day),
    "date": ("day", day),
    "duration": ("day", day),
    "mass": ("kg", 1.0),
    "thrust": ("N", 1.0),
    "power": ("kW", kW),
    "size": ("unit", 1.0),
    "vinf": ("m/s", 1.0),
    "delta_v": ("m/s", 1.0),
    "min_altitude": ("km", km),
}


class Sensitivities(Mapping[str, float]):
    """Slopes in SI, by names such as "phase 2 (LowThrust): thrust", or "thrust" if unique."""

    def __init__(self, slopes: dict[str, float], objective: tuple[str, float]) -> None:
        self._slopes, self._objective = slopes, objective

    def __getitem__(self, name: str) -> float:
        matches = [name] if name in self._slopes else [k for k in self if k.endswith(f": {name}")]
        if len(matches) != 1:
            raise KeyError(f"{name!r} is not exactly one of: {'; '.join(matches or self)}")
        return self._slopes[matches[0]]

    def __iter__(self) -> Iterator[str]:
        return iter(self._slopes)

    def __len__(self) -> int:
        return len(self._slopes)

    def _table(self) -> tuple[list[str], list[list[str]]]:
        (gain, size), rows = self._objective, []
        for name, slope in self.items():
            unit, scale = _UNITS.get(name.rpartition(": ")[2], ("unit", 1.0))
            rows.append([name, f"{round(slope * scale / size, 9) + 0:+.5g}", f"{gain} per {unit}"])
        return ["raising", "changes the objective by", ""], rows

    def _repr_html_(self) -> str:
        return html_summary("", self._table())

    def __str__(self) -> str:
        return text_table(*self._table())


def sensitivities(solution: Solution) -> Sensitivities:
    """The optimal objective's slope by each date, duration, mass, engine size, speed and altitude.

    The other fixed durations are held, so the later dates move. For a range it is the slope by
    whichever end holds the optimum, and zero if neither does.
    """
    model, trajectory, _ = posed(solution)
    if solution.outages:
        raise InputError("sensitivities are those of a nominal flight, before any outage.")
    result, mission = Result(model, trajectory), solution.mission
    names = [name for name in model.parameters.slices if name.rpartition(": ")[2] in _UNITS]
    names += [name for name in model.constraints.slices if name.endswith("): date")]
    names += [each.name for each in mission.constraints if isinstance(each, Requirement)]
    slopes = {name: float(result.sensitivity(name)) for name in names}
    for index, phase in mission._encounters.items():
        if isinstance(phase, Terminal) and phase._excess.high == 0 and not phase._excess.priced:
            # A first m/s of excess is best spent along the primer.
            time = solution._record.events[index].time - (not isinstance(phase, Departure))
            worth = -np.sign(model.objective_scale) * np.linalg.norm(solution.primer(time))
            slopes[f"{label(mission.phases, index)}: vinf"] = float(worth)
    units = {"mass": ("kg", 1.0), "payload": ("kg", 1.0), "time": ("days", day)}
    objective = ("units", 1.0) if callable(mission.objective) else units[mission.objective]
    return Sensitivities(slopes, objective)
