"""A flight together with its mission: states, thrust and events, before any verdict on it."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from thrustarc._shared.symbolic import Array, evaluated
from thrustarc.dynamics import MASS, ORBIT, VELOCITY, Epoch, to_cartesian
from thrustarc.ephemeris import Orbit
from thrustarc.formulation import Key, point_on, totals_of
from thrustarc.ocp.model import DEGREE
from thrustarc.phases import Arrival, Departure, HighThrust, Specification, Totals, engine_of
from thrustarc.solution._events import Event, completed
from thrustarc.solution._flight import Flight
from thrustarc.solution._segment import Segment
from thrustarc.spacecraft import Propulsion, Surroundings

VANISHED_BURN = 1e-3
"""A burn of fewer m/s is what an interior-point method leaves of one that is not needed."""
_SAME_MASS = 1e-7
"""Masses that differ by a smaller part differ only by the solver's tolerance."""


class Outage(NamedTuple):
    """From `start`, for `duration` (s), the engine has only `level` of its thrust or power."""

    start: float
    duration: float
    level: float = 0.0


@dataclass(frozen=True, eq=False)
class Record:
    """A flight of a mission, after any `outages`.

    `delays` says by how much (s) those have put off each arrival, by the index of its phase.
    """

    mission: Specification
    flight: Flight
    outages: tuple[Outage, ...] = ()
    delays: Mapping[int, float] = field(default_factory=dict)
    _propulsions: dict[int, Propulsion] = field(default_factory=dict, init=False, repr=False)

    def __reduce__(self) -> tuple[Any, ...]:
        return Record, (self.mission, self.flight, self.outages, self.delays)

    @property
    def lateness(self) -> float:
        """The most by which an arrival is late."""
        return max(self.delays.values(), default=0.0)

    def late(self, index: int) -> float:
        """By how much a phase starts later than the mission has it."""
        return sum(d for k, d in self.delays.items() if index in self.mission.slipping_with(k))

    def surroundings(self, index: int) -> Surroundings:
        """Where a phase is flown."""
        window = (planned := self.mission.surroundings(index)).window
        return replace(planned, window=window and (window[0], window[1] + self.late(index + 1)))

    def place_states(self, index: int, times: Any) -> Array:
        """The six-vector of an encounter's place at each time. On an `Orbit` it is the point met."""
        mission, place = self.mission, self.mission.encounters[index].body
        if not isinstance(place, Orbit):
            return self.flight.shared.states(mission.centre, place, times)

        def chosen(name: str, *_: Any) -> float:
            return self.flight.parameters.get(Key(index, name).label(mission), math.nan)

        elements = point_on(place, mission.centre.length, chosen)[0].full().ravel()
        state = to_cartesian.about(mission.centre.mu).rows(elements)
        return np.broadcast_to(state, (*np.shape(times), 6))

    def propulsion(self, index: int) -> Propulsion:
        """What drives an arc."""
        if index not in self._propulsions:
            engine, shared = engine_of(self.mission.arcs[index]), self.flight.shared
            values = shared.engines[self.mission.owner(engine)] if engine else {}
            surroundings = self.surroundings(index)
            self._propulsions[index] = Propulsion(engine, values, shared.launch, surroundings)
        return self._propulsions[index]

    def thrust_in(self, segment: Segment, times: Array) -> tuple[Array, Array]:
        """The thrust vector (N) and the exhaust speed (m/s) on a segment."""
        return segment.thrust(self.propulsion(segment.index), times)

    def state_in(self, segment: Segment, times: Any) -> Array:
        """Position, velocity and mass on a segment."""
        rows = segment.path.at_times(np.ravel(times)).states
        orbits = to_cartesian.about(self.mission.centre.mu).rows(rows[:, ORBIT])
        states = np.hstack([orbits, rows[:, [MASS]]])
        return states.reshape(*np.shape(times), 7)

    def state_at_rest(self, times: Array) -> Array:
        """Position, velocity and mass during stays."""
        shared, states = self.flight.shared, np.empty((len(times), 7))
        for index, encounter in self.mission.encounters.items():
            if index and isinstance(encounter, Departure):
                since = shared.times[max(i for i in self.mission.encounters if i < index)]
                there = (times >= since) & (times <= shared.times[index])
                states[there, ORBIT] = self.place_states(index, times[there])
                states[there, MASS] = self.flight.masses[index][0].mass
        return states

    @cached_property
    def events(self) -> dict[int, Event]:
        """What happens in each phase that is not an arc."""
        mission, shared, events = self.mission, self.flight.shared, {}
        for index, phase in enumerate(mission.phases):
            if index in mission.arcs:
                continue
            time, (before, after) = shared.times[index], self.flight.masses[index]
            place = mission.encounters[index].body if index in mission.encounters else None
            drift = self.place_states(index, time)[VELOCITY] if place else 0.0
            earlier = [s for s in self.flight.segments if s.index < index][-1:]
            later = [s for s in self.flight.segments if s.index > index][:1]
            sides = (
                [] if isinstance(phase, Departure) else earlier,
                [] if isinstance(phase, Arrival) else later,
            )
            velocities = [self.state_in(s[0], time)[VELOCITY] - drift if s else None for s in sides]
            name = place.name if place else ""
            event = Event(phase.kind, name, time, self._date(time), before.mass, after.mass)
            events[index] = completed(event, phase, *velocities)
        return events

    @cached_property
    def manoeuvres(self) -> dict[int, list[Event]]:
        """For each `HighThrust`: every burn, however small, and then the end of its stage."""
        return {
            index: list(self._manoeuvres(index, arc))
            for index, arc in self.mission.arcs.items()
            if isinstance(arc, HighThrust)
        }

    @property
    def all_events(self) -> list[Event]:
        """The `events`, and the `manoeuvres` at which something happens, in the order flown."""
        found = {index: [event] for index, event in self.events.items()}
        for index, (*burns, staging) in self.manoeuvres.items():
            found[index] = [each for each in burns if (each.delta_v or 0.0) >= VANISHED_BURN]
            if staging.mass < staging.mass_before * (1 - _SAME_MASS):
                found[index].append(staging)
        return [event for index in sorted(found) for event in found[index]]

    def _manoeuvres(self, index: int, arc: HighThrust) -> Iterator[Event]:
        segments = [each for each in self.flight.segments if each.index == index]
        for earlier, later in pairwise(segments):
            time = earlier.end
            before, after = self.state_in(earlier, time), self.state_in(later, time)
            delta_v = float(np.linalg.norm((after - before)[VELOCITY]))
            masses = float(before[MASS]), float(after[MASS])
            yield Event("Manoeuvre", "", time, self._date(time), *masses, delta_v=delta_v)
        time, left = segments[-1].end, self.flight.masses[index][1].mass
        masses = float(self.state_in(segments[-1], time)[MASS]), left
        yield Event(
            "Staging", "", time, self._date(time), *masses, delta_v=arc.stage.losses or None
        )

    def _date(self, time: float) -> Epoch | None:
        return Epoch(self.flight.shared.launch + time) if self.mission.timeline.dated else None

    def low_thrust_delta_v(self, index: int) -> float:
        """The integral of thrust over mass along an arc, by Gauss's rule on each interval."""
        nodes, weights = np.polynomial.legendre.leggauss(DEGREE)
        total = 0.0
        for segment in (each for each in self.flight.segments if each.index == index):
            half = np.diff(segment.edges)[:, None] / 2
            times = (segment.edges[:-1, None] + half * (1 + nodes)).ravel()
            thrust = np.linalg.norm(self.thrust_in(segment, times)[0], axis=1)
            total += thrust / self.state_in(segment, times)[:, MASS] @ (half * weights).ravel()
        return float(total)

    @cached_property
    def totals(self) -> Totals:
        """The flight as a whole."""
        speeds = [self.events[index].excess_speed for index in self.mission.encounters]
        burns, flight = sum(each.delta_v or 0.0 for each in self.all_events), self.flight
        totals = totals_of(
            self.mission, flight.shared, flight.masses, speeds, burns, self.low_thrust_delta_v
        )
        return replace(totals, power=evaluated(totals.power), delta_v=evaluated(totals.delta_v))
