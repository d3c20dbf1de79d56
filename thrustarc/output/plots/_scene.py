"""What every view of a flight shows: its path, its legs, the bodies' orbits and its events."""

import math
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from thrustarc._shared.symbolic import Array
from thrustarc.dynamics import POSITION
from thrustarc.ephemeris import Orbit, State
from thrustarc.output.plots import _drawing as look
from thrustarc.output.plots._curves import orbit, plot_times, within
from thrustarc.phases import Arrival, Departure, Encounter, HighThrust, Impulse, Jettison, Stay
from thrustarc.solution import SPIRAL, Event, Solution, record_of
from thrustarc.units import au, day, km

_MARKERS = {
    Departure: "o",
    Arrival: "s",
    Encounter: "D",
    Impulse: "^",
    HighThrust: "^",
    Jettison: "v",
}
"""A phase gets the marker of the first of these classes that it belongs to."""
_LEG_COLOURS = (
    *(look.ORANGE, look.BLUE, look.GREEN, look.PURPLE, look.YELLOW, look.SKY),
    *("#882255", "#999933", "#332288", "#44aa99"),  # From Paul Tol's muted scheme, for long tours.
)
_FAR_ORBIT = 6
"""An orbit that goes this many times as far out as the flight would shrink the flight to a dot."""
_BRIEF_FLIGHT = 30 * day
"""The events of a shorter flight are given with their time of day."""
_MOST_ARROWS, _ARROW_TURNS = 60, 12
"""The most arrows in a view, and the most turns on which they can still be told apart."""
_NAME = 24
"""The most characters of a body's name in a label."""


class Stretch(NamedTuple):
    """A part of the flight that has a colour of its own, between two times (s)."""

    name: str
    span: tuple[float, float]
    colour: str


class Conic(NamedTuple):
    """A body's orbit. It is `whole` if it is closed, and small enough to be shown in full."""

    name: str
    points: Array
    whole: bool


class Scene:
    """A flight sampled for drawing. Lengths are in `unit`: au, or 1000 km about a planet."""

    def __init__(self, solution: Solution) -> None:
        self.solution, self.record = solution, record_of(solution)
        self.centre = self.record.mission.centre
        self.unit, self.size = ("au", au) if self.centre.is_sun else ("1000 km", 1000 * km)
        self.times = plot_times(solution)
        self.path = self.at(self.times)
        self.burning = within(self.times, solution.burns) == 1
        self.turns = sum(solution.angles.values()) / math.tau

    def at(self, times: Array | float) -> Array:
        """The spacecraft's position at each time."""
        return self.solution.state(times)[..., POSITION] / self.size

    def arrows(self, length: float, columns: list[int]) -> tuple[Array, Array]:
        """The tails and the vectors of arrows of thrust, evenly spaced along the burns.

        They are seen in these `columns` of the positions, and the largest thrust has this `length`.
        """
        steps = np.linalg.norm(np.diff(self.path[:, columns], axis=0), axis=1)
        under_thrust = np.r_[0, np.cumsum(steps * (self.burning[1:] & self.burning[:-1]))]
        whole = under_thrust[-1]
        count = int(np.clip(whole / (1.5 * length), 1, _MOST_ARROWS))
        times = np.interp((np.arange(count) + 0.5) * whole / count, under_thrust, self.times)
        thrust = self.solution.thrust(times)
        largest = np.linalg.norm(thrust, axis=1).max()
        if not (whole and largest) or self.turns > _ARROW_TURNS:
            return np.empty((0, len(columns))), np.empty((0, len(columns)))
        return self.at(times)[:, columns], thrust[:, columns] / largest * length

    @cached_property
    def legs(self) -> list[Stretch]:
        """Each flight from one encounter to the next."""
        mission, times, legs = self.record.mission, self.record.flight.shared.times, []
        for number, (first, last, *_) in enumerate(mission.legs):
            ends = [body_name(self.record.events[index]) for index in (first, last)]
            name = f"leg {number + 1}" + f": {' to '.join(ends)}" * all(ends)
            colour = _LEG_COLOURS[number % len(_LEG_COLOURS)]
            legs.append(Stretch(name, (times[first + 1], times[last]), colour))
        return legs

    @cached_property
    def rests(self) -> list[Stretch]:
        """The stays and the spirals, in which the spacecraft moves with a body."""
        phases, spans = self.record.mission.phases, pairwise(self.record.flight.shared.times)
        stays = [
            Stretch("stay", span, look.INK)
            for phase, span in zip(phases, spans, strict=True)
            if isinstance(phase, Stay) and span[1] > span[0]
        ]
        return stays + [
            Stretch("spiral", s.span, look.SPIRAL) for s in self.record.spirals.values()
        ]

    @cached_property
    def orbits(self) -> list[Conic]:
        """The osculating orbit of each body at its first visit."""
        record, found = self.record, {}
        farthest = _FAR_ORBIT * np.linalg.norm(self.path, axis=1).max()
        for index, encounter in record.mission.encounters.items():
            if encounter.body not in found and self.solution.method != SPIRAL:
                event = record.events[index]
                points = orbit(record.place_states(index, event.time), self.centre.mu) / self.size
                whole = bool(np.linalg.norm(points, axis=1).max() < farthest)
                name = f"orbit of {body_name(event) or event.kind.lower()}"
                found[encounter.body] = Conic(name, points, whole)
        return list(found.values())

    @cached_property
    def contents(self) -> Array:
        """Points that a view of the whole must hold: the path, the orbits and the central body."""
        radius = 0.0 if self.centre.is_sun else self.centre.body.radius / self.size
        orbits = (each.points for each in self.orbits if each.whole)
        return np.vstack([self.path, *orbits, np.full(3, radius), np.full(3, -radius)])

    @cached_property
    def events(self) -> list[tuple[Event, str]]:
        """The events that have a place on the path, each with matplotlib's name of its marker."""
        record, shown = self.record, []
        for index, phase in enumerate(record.mission.phases):
            marker = next((m for kind, m in _MARKERS.items() if isinstance(phase, kind)), None)
            own = [record.events[index]] if index in record.events else []
            events = own or record.manoeuvres.get(index, [])
            shown += [(each, marker) for each in events if marker and each in self.solution.events]
        return shown

    def caption(self, event: Event) -> str:
        """What happens and when: on which date, or else on which day of the flight."""
        brief = self.solution.duration < _BRIEF_FLIGHT
        when = f"day {event.time / day:.{2 if brief else 0}f}"
        if event.date:
            when = event.date.iso("TDB")[: 16 if brief else 10].replace("T", " ")
        return f"{look.one_line(event.kind, _NAME)} {body_name(event)}".strip() + f", {when}"


def body_name(event: Event) -> str:
    """The name of an event's body on one short line. A bare state or orbit has none."""
    return "" if event.body in (State.name, Orbit.name) else look.one_line(event.body, _NAME)
