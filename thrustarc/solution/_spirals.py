"""The spirals of a flight: each one flown in full, beside what the flight has planned for it."""

from functools import cached_property
from typing import Any, NamedTuple

import casadi as ca
import numpy as np

from thrustarc._shared.symbolic import evaluated
from thrustarc.dynamics import ORBIT, POSITION, VELOCITY, Epoch, to_cartesian
from thrustarc.ephemeris import Body, State
from thrustarc.formulation import SharedParameters
from thrustarc.phases import (
    Arrival,
    Correction,
    Cost,
    Departure,
    LowThrust,
    Specification,
    specification_of,
)
from thrustarc.solution._flight import Flight
from thrustarc.solution._segment import Segment
from thrustarc.solution._spiral_flight import SpiralFlier, Steps
from thrustarc.spacecraft import MassState, Propulsion, Surroundings

_ROOM = 1.5
"""A spiral may outlast its first plan, which knows no shadow, by so many times that."""


class SpiralMiss(NamedTuple):
    """By how much a spiral that is flown in full exceeds its plan, in s and in kg."""

    duration: float
    propellant: float


class FlownSpiral:
    """The spiral of the phase `index`, which starts with a `mass` on the dates of `shared`."""

    def __init__(
        self, mission: Specification, index: int, shared: SharedParameters, mass: float
    ) -> None:
        self._mission, self._index, self._shared, self._mass = mission, index, shared, mass
        self.spiral = mission.spirals[index]
        self._values = shared.engines[mission.owner(self.spiral.engine)]

    @cached_property
    def plan(self) -> Cost:
        """What the mission's problem takes it to cost."""
        return self._cost(self._mass, self._mission.corrections.get(self._index, Correction()))

    @property
    def span(self) -> tuple[float, float]:
        """When it starts and ends. After an outage it may leave some of its phase's time unused."""
        meeting = self._shared.times[self._mission.meeting(self._index)]
        if self.spiral.outward:
            return meeting - self.plan.duration, meeting
        return meeting, meeting + self.plan.duration

    @cached_property
    def steps(self) -> Steps:
        """The flight by the full equations. It agrees with the plan at the end that is in orbit."""
        outward, launch = self.spiral.outward, self._shared.launch
        mass = self._mass - self.plan.propellant * (not outward)
        return self._flier.best(mass, self.span[not outward], launch, self._values)

    @property
    def miss(self) -> SpiralMiss:
        """How the two differ."""
        propellant = float(np.ptp(self.steps.masses)) - self.plan.propellant
        return SpiralMiss(self.steps.duration - self.plan.duration, propellant)

    @property
    def error(self) -> float:
        """The larger miss, as a part of the plan's figure."""
        return float(np.abs(np.divide(self.miss, [self.plan.duration, self.plan.propellant])).max())

    @property
    def correction(self) -> Correction:
        """The factors with which the plan would be what was flown."""
        first, last = self.steps.masses
        plain = self._cost(first, Correction())
        delta_v = float(np.log(last / first) / np.log1p(-plain.propellant / first))
        return Correction(
            delta_v, self.steps.duration / self._cost(first, Correction(delta_v)).duration
        )

    @property
    def surroundings(self) -> Surroundings:
        """Where it is flown."""
        return self._mission.about_spiral(self._index, self._window)

    def as_flight(self) -> tuple[Specification, Flight]:
        """The flown spiral as a flight of its own about the body, with a mission that it flies."""
        steps, centre, launch = self.steps, self.spiral.centre, self._shared.launch
        count = len(
            Propulsion(self.spiral.engine, self._values, launch, self.surroundings).drive.modes
        )
        path, (first, last) = self._flier.path(steps, launch, self._values, count), steps.masses
        ends = to_cartesian.about(centre.mu).rows(path.states[[0, -1], ORBIT])
        start, end = (State(each[POSITION], each[VELOCITY], centre.body) for each in ends)
        began = launch + float(steps.states[:, -1].min())
        date = Epoch(began) if self._window else None
        declared: Any = self._mission.declared.replace(
            Departure(start, date=date, mass=first),
            LowThrust(self.spiral.engine, steps.duration),
            Arrival(end),
            name=f"{'Escape from' if self.spiral.outward else 'Capture by'} {centre.name}",
            objective="mass",
            budget=None,
            forces=self._mission.forces_on_spiral(self._index),
            constraints=(),
            duration=None,
            shadow=self.surroundings.shadow,
        )
        times = [0.0, 0.0, steps.duration, steps.duration]
        shared = SharedParameters(began if date else 0.0, times, {1: self._values}, {})
        full, empty = MassState(first), MassState(last, first - last)
        masses = {0: (full, full), 1: (full, empty), 2: (empty, empty)}
        segment = Segment(1, 0.0, steps.duration, 1.0, path, np.full(len(path.states), np.nan))
        return specification_of(declared), Flight(shared, (segment,), masses, {}, {})

    @property
    def _window(self) -> tuple[float, float] | None:
        """Dates that are sure to hold it, if the mission has any."""
        if not self._mission.timeline.dated:
            return None
        (start, end), body = np.add(self.span, self._shared.launch), self.spiral.centre.body
        room = np.array([0, _ROOM] if self.spiral.outward else [-_ROOM, 0]) * (end - start)
        known = body.span if isinstance(body, Body) else (-np.inf, np.inf)
        first, last = np.clip(np.add(room, [start, end]), *known).tolist()
        return first, last

    @cached_property
    def _flier(self) -> SpiralFlier:
        return SpiralFlier(self._mission, self._index, self._window)

    def _cost(self, mass: float, correction: Correction) -> Cost:
        mission, shared = self._mission, self._shared
        time = shared.times[mission.meeting(self._index)]
        state = shared.states(mission.centre, self.spiral.centre.body, time)
        about = mission.surroundings(self._index)
        radius = np.linalg.norm(state[POSITION])
        point = about.point(*map(ca.SX, (state, radius, mass, time, shared.launch)))
        return Cost(*map(evaluated, self.spiral.cost(mass, point, self._values, correction)))
