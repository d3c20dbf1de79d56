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
from thrustarc.solution._spirals import FlownSpiral
from thrustarc.spacecraft import Propulsion, Surroundings

VANISHED_BURN = 1e-3
"""A burn of fewer m/s is what an interior-point method leaves of one that is not needed."""
_ROUNDING = 1e-3
"""A time this many seconds outside a spiral belongs to it."""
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
        """An encounter's six-vector at each time. On an `Orbit` it is the point that is met."""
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

    @cached_property
    def spirals(self) -> dict[int, FlownSpiral]:
        """The spiral of each phase that has one."""
        shared, masses = self.flight.shared, self.flight.masses
        return {
            index: FlownSpiral(self.mission, index, shared, masses[index][0].mass)
            for index in self.mission.spirals
        }

    @cached_property
    def spiral_records(self) -> dict[int, "Record"]:
        """Each spiral as a flight of its own about its body."""
        return {index: Record(*each.as_flight()) for index, each in self.spirals.items()}

    def _in_spirals(self, times: Array) -> Iterator[tuple[int, Any, Array]]:
        """Each spiral's phase, which of the times fall in it, and those on its own clock."""
        for index, spiral in self.spirals.items():
            start, end = spiral.span
            if (inside := (times >= start - _ROUNDING) & (times <= end + _ROUNDING)).any():
                own, parts = self.spiral_records[index], (times[inside] - start) / (end - start)
                yield index, inside, np.clip(parts, 0, 1) * own.flight.shared.times[-1]

    def thrust_at_rest(self, times: Array) -> tuple[Array, Array]:
        """As `thrust_in`, beside a body: a spiral's thrust is in the axes of the mission."""
        thrust, speeds = np.zeros((len(times), 3)), np.full(len(times), np.inf)
        for index, inside, own_times in self._in_spirals(times):
            own = self.spiral_records[index]
            vectors, speeds[inside] = own.thrust_in(own.flight.segments[0], own_times)
            thrust[inside] = vectors @ own.mission.centre.axes @ self.mission.centre.axes.T
        return thrust, speeds

    def state_at_rest(self, times: Array) -> Array:
        """Position, velocity and mass during stays and spirals, which are those of the body."""
        shared, states = self.flight.shared, np.empty((len(times), 7))
        for index, phase in self.mission.encounters.items():
            (before, after), start, end = (
                self.flight.masses[index],
                *shared.times[index : index + 2],
            )
            if isinstance(phase, Departure) and (index or index in self.spirals):
                earlier = (shared.times[i + 1] for i in self.mission.encounters if i < index)
                start, mass = max(earlier, default=0.0), before.mass
            elif index in self.spirals:
                mass = after.mass
            else:
                continue
            there = (times >= start) & (times <= end)
            states[there, ORBIT], states[there, MASS] = self.place_states(index, times[there]), mass
        for index, inside, own_times in self._in_spirals(times):
            own = self.spiral_records[index]
            first, last = (each.mass for each in self.flight.masses[index])
            flown = own.state_in(own.flight.segments[0], own_times)[:, MASS]
            ends = own.totals.final_mass, own.totals.initial_mass
            states[inside, MASS] = np.interp(flown, ends, [last, first])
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
            met = shared.times[mission.meeting(index)]
            drift = self.place_states(index, met)[VELOCITY] if place else 0.0
            earlier = [s for s in self.flight.segments if s.index < index][-1:]
            later = [s for s in self.flight.segments if s.index > index][:1]
            sides = (
                [] if isinstance(phase, Departure) else earlier,
                [] if isinstance(phase, Arrival) else later,
            )
            velocities = [self.state_in(s[0], met)[VELOCITY] - drift if s else None for s in sides]
            name = place.name if place else ""
            event = Event(phase.kind, name, time, self._date(time), before.mass, after.mass)
            events[index] = completed(event, phase, *velocities)
            if spiral := self.spirals.get(index):
                delta_v, _, duration = spiral.plan
                events[index] = replace(events[index], delta_v=delta_v, duration=duration)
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
