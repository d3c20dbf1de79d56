"""A flight together with its mission: states, thrust and events, before any verdict on it."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from thrustarc._shared.symbolic import Array, evaluated
from thrustarc.dynamics import MASS, ORBIT, VELOCITY, Epoch, to_cartesian
from thrustarc.formulation import totals_of
from thrustarc.phases import Arrival, Departure, Specification, Totals, engine_of
from thrustarc.solution._events import Event, completed
from thrustarc.solution._flight import Flight
from thrustarc.solution._segment import Segment
from thrustarc.spacecraft import Propulsion


class Outage(NamedTuple):
    """From `start`, for `duration` (s), the engine has only `level` of its thrust or power."""

    start: float
    duration: float
    level: float = 0.0


@dataclass(frozen=True, eq=False)
class Record:
    """A flight of a mission, after any `outages`, and with its arrival put off by `lateness`."""

    mission: Specification
    flight: Flight
    outages: tuple[Outage, ...] = ()
    lateness: float = 0.0
    _propulsions: dict[int, Propulsion] = field(default_factory=dict, init=False, repr=False)

    def __reduce__(self) -> tuple[Any, ...]:
        return Record, (self.mission, self.flight, self.outages, self.lateness)

    def late(self, index: int) -> float:
        """By how much a phase starts later than the mission has it."""
        return self.lateness if index > max(self.mission.arcs) else 0.0

    def window(self, index: int) -> tuple[float, float] | None:
        """The dates within which a phase lies, if the mission has dates."""
        window = self.mission.window(index)
        return window and (window[0], window[1] + self.late(index + 1))

    def propulsion(self, index: int) -> Propulsion:
        """What drives an arc."""
        if index not in self._propulsions:
            engine, shared = engine_of(self.mission.arcs[index]), self.flight.shared
            values = shared.engines[self.mission.owner(engine)] if engine else {}
            self._propulsions[index] = Propulsion(engine, values, shared.launch, self.window(index))
        return self._propulsions[index]

    def thrust_in(self, segment: Segment, times: Array) -> tuple[Array, Array]:
        """The thrust vector (N) and the exhaust speed (m/s) on a segment."""
        return segment.thrust(self.propulsion(segment.index), times)

    def state_in(self, segment: Segment, times: Any) -> Array:
        """Position, velocity and mass on a segment."""
        rows = segment.path.at_times(np.ravel(times)).states
        states = np.hstack([to_cartesian.rows(rows[:, ORBIT]), rows[:, [MASS]]])
        return states.reshape(*np.shape(times), 7)

    def state_at_rest(self, times: Array) -> Array:
        """Position, velocity and mass during stays."""
        shared, states = self.flight.shared, np.empty((len(times), 7))
        for index, encounter in self.mission.encounters.items():
            if index and isinstance(encounter, Departure):
                since = shared.times[max(i for i in self.mission.encounters if i < index)]
                there = (times >= since) & (times <= shared.times[index])
                states[there, ORBIT] = shared.states(encounter.body, times[there])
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
            date = Epoch(shared.launch + time) if mission.timeline.dated else None
            place = mission.encounters[index].body if index in mission.encounters else None
            drift = shared.states(place, time)[VELOCITY] if place else 0.0
            earlier = [s for s in self.flight.segments if s.index < index][-1:]
            later = [s for s in self.flight.segments if s.index > index][:1]
            sides = (
                [] if isinstance(phase, Departure) else earlier,
                [] if isinstance(phase, Arrival) else later,
            )
            velocities = [self.state_in(s[0], time)[VELOCITY] - drift if s else None for s in sides]
            event = Event(
                phase.kind, place.name if place else "", time, date, before.mass, after.mass
            )
            events[index] = completed(event, phase, *velocities)
        return events

    @cached_property
    def totals(self) -> Totals:
        """The flight as a whole."""
        speeds = [self.events[index].excess_speed for index in self.mission.encounters]
        totals = totals_of(self.mission, self.flight.shared, self.flight.masses, speeds)
        return replace(totals, power=evaluated(totals.power))
