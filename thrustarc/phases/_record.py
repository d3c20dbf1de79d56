"""A flight together with its mission: states, thrust and events, before any verdict on it."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from thrustarc._shared.symbolic import Array, evaluated
from thrustarc.dynamics._dates import Epoch
from thrustarc.dynamics._motion import to_cartesian
from thrustarc.dynamics._point import circling
from thrustarc.phases._cruise import installed_power
from thrustarc.phases._goals import Totals
from thrustarc.phases._itinerary import Itinerary
from thrustarc.phases._phase import Event
from thrustarc.phases._propulsion import Propulsion
from thrustarc.phases._reading import Flight
from thrustarc.phases._segment import Segment
from thrustarc.phases._terminals import Arrival, Departure
from thrustarc.units import au


class Outage(NamedTuple):
    """From `start`, for `duration` (s), the engine has only `level` of its thrust or power."""

    start: float
    duration: float
    level: float = 0.0


@dataclass(frozen=True, eq=False)
class Record:
    """A flight of a mission, after any `outages`, and with its arrival put off by `lateness`."""

    mission: Itinerary
    flight: Flight
    outages: tuple[Outage, ...] = ()
    lateness: float = 0.0
    _propulsions: dict[int, Propulsion] = field(default_factory=dict, init=False, repr=False)

    def __reduce__(self) -> tuple[Any, ...]:
        return Record, (self.mission, self.flight, self.outages, self.lateness)

    def late(self, index: int) -> float:
        """By how much a phase starts later than the mission has it."""
        return self.lateness if index > max(self.mission._arcs) else 0.0

    def window(self, index: int) -> tuple[float, float] | None:
        """The dates within which a phase lies, if the mission has dates."""
        window = self.mission._window(index)
        return window and (window[0], window[1] + self.late(index + 1))

    def propulsion(self, index: int) -> Propulsion:
        """What drives an arc."""
        if index not in self._propulsions:
            engine, frame = self.mission._arcs[index]._engine, self.flight.frame
            values = frame.engines[self.mission._owner(engine)] if engine else {}
            self._propulsions[index] = Propulsion(engine, values, frame.launch, self.window(index))
        return self._propulsions[index]

    def state_in(self, segment: Segment, times: Any) -> Array:
        """Position, velocity and mass on a segment."""
        rows = segment.path.at_times(np.ravel(times)).states
        states = np.hstack([to_cartesian.rows(rows[:, :6]), rows[:, 6:7]])
        return states.reshape(*np.shape(times), 7)

    def state_at_rest(self, times: Array) -> Array:
        """Position, velocity and mass during stays."""
        frame, states = self.flight.frame, np.empty((len(times), 7))
        for index, encounter in self.mission._encounters.items():
            if index and isinstance(encounter, Departure):
                since = frame.times[max(i for i in self.mission._encounters if i < index)]
                there = (times >= since) & (times <= frame.times[index])
                states[there, :6] = frame.states(encounter.body, times[there])
                states[there, 6] = self.flight.loads[index][0].mass
        return states

    @cached_property
    def events(self) -> dict[int, Event]:
        """What happens in each phase that is not an arc."""
        mission, frame, events = self.mission, self.flight.frame, {}
        for index, phase in enumerate(mission.phases):
            if index in mission._arcs:
                continue
            time, (before, after) = frame.times[index], self.flight.loads[index]
            date = Epoch(frame.launch + time) if mission._timeline.dated else None
            place = mission._encounters[index].body if index in mission._encounters else None
            drift = frame.states(place, time)[3:] if place else 0.0
            earlier = [s for s in self.flight.segments if s.index < index][-1:]
            later = [s for s in self.flight.segments if s.index > index][:1]
            sides = (
                [] if isinstance(phase, Departure) else earlier,
                [] if isinstance(phase, Arrival) else later,
            )
            velocities = [self.state_in(s[0], time)[3:6] - drift if s else None for s in sides]
            kind, name = type(phase).__name__, place.name if place else ""
            event = phase._describe(
                Event(kind, name, time, date, before.mass, after.mass), *velocities
            )
            if event:
                events[index] = event
        return events

    @cached_property
    def totals(self) -> Totals:
        """The flight as a whole."""
        mission, loads, frame = self.mission, self.flight.loads, self.flight.frame
        load, power = loads[len(mission.phases) - 1][1], 0.0
        for index, engine in mission._engines.items():
            drive = engine._drive(circling(au, 1.0, mission._window(index)), frame.engines[index])
            power += evaluated(installed_power(frame.engines[index], drive))
        speeds = [self.events[index].excess_speed for index in mission._encounters]
        return Totals(
            initial_mass=loads[0][0].mass,
            final_mass=load.mass,
            payload=load.mass - load.structure - load.carried - mission.budget.bus,
            propellant=load.propellant,
            power=power,
            duration=frame.times[-1],
            departure_speed=speeds[0],
            arrival_speed=speeds[-1],
        )
