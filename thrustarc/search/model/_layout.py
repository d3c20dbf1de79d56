"""The decision vector of a rough flight: which column holds what.

A population of flights is an array with a row for each. Beside the decisions, a row carries notes:
results of the leg models that later legs or the ranking need.
"""

import math
from typing import Any

import numpy as np

from thrustarc._shared.symbolic import Array, Indices
from thrustarc.dynamics import TIME_UNIT
from thrustarc.ephemeris import CircularPlanet, Orbit
from thrustarc.formulation import fixed_longitudes
from thrustarc.phases import (
    Arrival,
    Departure,
    HighThrust,
    Impulse,
    Leg,
    OwnEncounter,
    Specification,
    engine_of,
)
from thrustarc.search.model._motions import Motion
from thrustarc.units import day, km

SPEED_SCALE = 1 * km
"""A step of one scale in any decision is meant to matter about as much as this in a velocity."""
_DATE_ANGLE = 0.15
"""A date's scale is the time in which its body goes round by this angle (rad)."""
_LONGEST_DATE_SCALE = 40
"""In days. An outer planet barely moves, but the time of flight to it still matters."""
_PLACE_SCALE = 0.04
"""The scale of a burn's place, as a part of its leg."""
_UNKNOWN_SCALE = 0.2
"""The scale of a user's unknown, as a part of its typical size."""


class Layout:
    """The columns of a mission's decisions and notes. Encounters and phases go by their index.

    Each leg owns the decisions that are made when it is added to a flight, in `owned`. The first
    starts a time `lead` after the launch, for which the planets' longitudes are given.
    """

    def __init__(self, mission: Specification, lead: float = 0.0) -> None:
        self._lead = lead
        self.mission, self._columns = mission, list[tuple[float, float, float, float]]()
        self.centre, self.day = mission.centre, day * mission.centre.time / TIME_UNIT
        """The centre, and the time (s) that matters about it as much as a day about the Sun."""
        self.motions = {index: Motion(mission, index) for index in mission.encounters}
        self.date: dict[int, int] = {}
        self.incoming: dict[int, Indices] = {}
        self.outgoing: dict[int, Indices] = {}
        self.unknowns: dict[int, Indices] = {}
        self.clock_at_launch: dict[str, int] = {}
        """A circular planet's longitude, as the time that it takes to get there from zero."""
        self.clock_on_orbit: dict[int, int] = {}
        """Where an `Orbit` is left or joined, as the time on its clock."""
        self.burns: list[Indices] = []
        """For each leg, a row for each burn: its place as a part of the sweep, and its impulse."""
        self.owned: list[Indices] = []
        for leg in mission.legs:
            start = len(self._columns)
            self._add_leg(leg)
            self.owned.append(np.arange(start, len(self._columns)))
        legs = len(mission.legs)
        self.sweep, self.mass, self.burnt, self.throttle = (self._add(legs) for _ in range(4))
        """Each leg's angle and first mass, and its low thrust's log mass ratio and RMS throttle."""
        self.cost, self.defect, self.doubt = (self._add(legs) for _ in range(3))
        """Each leg's cost, the part that is a penalty, and by how much it may be too high (m/s)."""
        self.speed = self._add(len(mission.phases))
        """Each phase's excess speed or impulse, as `mass_after` takes it."""
        self.low, self.high, self.scale, self.blank = np.array(self._columns).T
        self.size = len(self._columns)

    def _add(
        self,
        count: int,
        bounds: tuple[float, float] = (-math.inf, math.inf),
        scale: float = SPEED_SCALE,
        start: float = 0.0,
    ) -> Indices:
        self._columns += [(*bounds, scale, min(max(start, bounds[0]), bounds[1]))] * count
        return np.arange(len(self._columns) - count, len(self._columns))

    def _add_leg(self, leg: Leg) -> None:
        first, last = (self.mission.encounters[index] for index in (leg.first, leg.last))
        if isinstance(first, Departure):
            self._add_date(leg.first)
        self.outgoing[leg.first] = self._add_excess(isinstance(first, Departure), leg.first)
        if isinstance(first, OwnEncounter):
            own = first.recording.unknowns
            added = [self._add(1, (u.low, u.high), _UNKNOWN_SCALE * u.scale, u.guess) for u in own]
            self.unknowns[leg.first] = np.array(added, np.intp).ravel()
        burns = [
            [*self._add(1, (0.0, 1.0), _PLACE_SCALE, 0.5), *self._add(3)]
            for _ in burn_phases(self.mission, leg)
        ]
        self.burns.append(np.array(burns, np.intp).reshape(-1, 4))
        self._add_date(leg.last)
        self.incoming[leg.last] = self._add_excess(isinstance(last, Arrival), leg.last)

    def _add_excess(self, terminal: bool, index: int) -> Indices:
        at_rest = terminal and self.mission.encounters[index].speed_range.high == 0
        return self._add(3, (0.0, 0.0) if at_rest else (-math.inf, math.inf))

    def _add_date(self, index: int) -> None:
        motion, timeline = self.motions[index], self.mission.timeline
        scale = min(
            _DATE_ANGLE * motion.pace,
            _LONGEST_DATE_SCALE * self.day,
            _DATE_ANGLE * timeline.longest,
        )
        self.date[index] = self._add(1, timeline.windows[index], scale)[0]
        planet = motion.place
        if isinstance(planet, Orbit):
            self.clock_on_orbit[index] = self._add(1, motion.clock_range, scale)[0]
        if isinstance(planet, CircularPlanet) and planet.name not in self.clock_at_launch:
            fixed = fixed_longitudes(self.mission)[planet.name]
            bounds = (
                (-math.inf, math.inf) if fixed is None else (fixed * motion.pace + self._lead,) * 2
            )
            self.clock_at_launch[planet.name] = self._add(1, bounds, _DATE_ANGLE * motion.pace)[0]

    def picks(self, *columns: Any) -> Array:
        """The matrix whose rows pick these columns out of a flight's row."""
        wanted = np.concatenate([np.ravel(each) for each in columns]).astype(np.intp)
        matrix = np.zeros((len(wanted), self.size))
        matrix[np.arange(len(wanted)), wanted] = 1
        return matrix

    def elapsed(self, first: int, last: int) -> Array:
        """The row that gives the time from one encounter to another."""
        return np.ravel(self.picks(self.date[last]) - self.picks(self.date[first]))

    def clock(self, index: int) -> Array:
        """The row that gives the time on the clock of an encounter's place."""
        place = self.motions[index].place
        if isinstance(place, CircularPlanet):
            return np.asarray(
                self.elapsed(0, index) + self.picks(self.clock_at_launch[place.name])[0]
            )
        return np.asarray(self.picks(self.clock_on_orbit.get(index, self.date[index]))[0])

    def own_clock(self, index: int) -> int | None:
        """The column that says where a circular planet or an `Orbit` is met, if any."""
        place = self.motions[index].place
        if isinstance(place, CircularPlanet):
            return self.clock_at_launch[place.name]
        return self.clock_on_orbit.get(index)

    def states(self, flights: Array, index: int) -> Array:
        """Where an encounter's place is in each flight."""
        return self.motions[index](combined(flights, self.clock(index)))

    def duration_range(self, first: int, last: int) -> tuple[float, float]:
        """The least and the most time from the start of one phase to that of another."""
        durations = self.mission.timeline.durations[first:last]
        return sum(each[0] for each in durations), sum(each[1] for each in durations)

    def next_dates(self, dates: Array, first: int, last: int) -> tuple[Array, Array]:
        """The earliest and latest start of the phase `last`, given that of `first`."""
        window = self.mission.timeline.windows[last]
        low, high = (np.clip(dates + each, *window) for each in self.duration_range(first, last))
        return low, high

    def split(self, first: int, last: int, duration: Array) -> list[Array]:
        """The start of each phase from `first` to `last`, counted from the first.

        Phases with an engine take what time they can, and the others share the rest.
        """
        ranges, arcs = self.mission.timeline.durations[first:last], self.mission.powered_arcs
        powered = [index in arcs for index in range(first, last)]
        lengths = [np.full_like(duration, low) for low, _ in ranges]
        for wanted in True, False:
            rooms = [
                (high - low) * (each == wanted)
                for (low, high), each in zip(ranges, powered, strict=True)
            ]
            share = np.clip((duration - sum(lengths)) / (sum(rooms) or 1.0), 0, 1)
            lengths = [length + share * room for length, room in zip(lengths, rooms, strict=True)]
        stretch = duration / np.maximum(sum(lengths), 1.0)
        return [0 * duration, *(np.cumsum(lengths, 0) * stretch)]


def combined(flights: Array, row: Array) -> Array:
    """A row of `Layout` applied to each flight. Columns that it does not use may hold NaN."""
    used = np.flatnonzero(row)
    return np.asarray(flights[:, used] @ row[used])


def burn_phases(mission: Specification, leg: Leg) -> list[int]:
    """The phase of each burn that the search places. Beside low thrust it places none."""
    if any(map(engine_of, leg.arcs.values())):
        return []
    phases = list(enumerate(mission.phases))[leg.first : leg.last]
    counts = {
        i: each.burns if isinstance(each, HighThrust) else isinstance(each, Impulse)
        for i, each in phases
    }
    return [index for index, count in counts.items() for _ in range(count)]
