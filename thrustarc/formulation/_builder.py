"""One flight being written into an optimal-control problem, phase by phase."""

import math
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass

import casadi as ca

from thrustarc import ocp
from thrustarc._shared.deadline import check_deadline
from thrustarc._shared.spans import Span, ends
from thrustarc._shared.symbolic import Scalar, Vector
from thrustarc._shared.tracing import traced
from thrustarc.dynamics import (
    LONGITUDE,
    ORBIT,
    POSITION,
    SLOW_ELEMENTS,
    element_gap,
    to_cartesian,
    to_elements,
)
from thrustarc.ephemeris import Orbit
from thrustarc.formulation._averaging import write_averaged
from thrustarc.formulation._cruise import LIGHTEST, element_scale, point_at, write_cruise
from thrustarc.formulation._orbits import point_on
from thrustarc.formulation._parameters import TURNS, Allowed, Key, Parameters
from thrustarc.formulation._shared_parameters import SharedParameters
from thrustarc.formulation._totals import total_power, totals_of
from thrustarc.phases import (
    DECLINATION,
    EXCESS_SCALE,
    Bounds,
    Correction,
    DeclinationRange,
    PlannedArc,
    SpeedRange,
    Totals,
    Window,
    in_phase,
)
from thrustarc.spacecraft import POLE, MassState, Point, Surroundings, after_low_thrust, plant_mass
from thrustarc.units import deg, km

_ROUNDING = 1e-12
"""Added to a speed's square (m^2/s^2), so that its root has a slope at zero."""
_TURN_MARGIN = 1e-3
"""An arc of whole revolutions may fall short of them, or pass one more, by this part of a turn."""
_DECLINATION_SCALE = 10 * deg
"""This angle turns a usual launch velocity by about 1 km/s, which is the scale of its speed."""
_BLUNTNESS = 0.05**2
"""Rounds the tip of a cone of declinations, for a direction that a relaxed solve has shortened."""


@dataclass(frozen=True, eq=False)
class Subphase:
    """One phase of the problem: a part of the mission's arc `index`, from the time `start`."""

    index: int
    start: Scalar
    planned: PlannedArc
    phase: ocp.Phase
    mass_state: MassState
    """At its start."""
    modes: int
    """How many modes its engine has, with those that only stand in for others."""


class ProblemBuilder:
    """The builder that the phases speak to. It holds the flight so far, as expressions.

    `windows` has the dates within which each phase starts. `schedule` replaces the plans of some
    arcs, and `prefix` keeps the labels of several flights in one problem apart.
    """

    def __init__(
        self,
        parameters: Parameters,
        shared: SharedParameters,
        windows: Sequence[Window],
        schedule: Mapping[int, Sequence[PlannedArc]] | None = None,
        prefix: str = "",
    ) -> None:
        self.parameters, self.problem, self.shared = parameters, parameters.problem, shared
        self.mission, self._windows = parameters.mission, windows
        self._schedule, self._prefix, self._index = schedule or {}, prefix, 0
        self.time_scale, mu = self.mission.centre.time, self.mission.centre.mu
        self._to_cartesian, self._to_elements = to_cartesian.about(mu), to_elements.about(mu)
        self.time: Scalar = 0.0
        self.elements: Vector = None
        self.mass_state = MassState(0.0)
        self.subphases: list[Subphase] = []
        self.masses: dict[int, tuple[MassState, MassState]] = {}
        """The mass state before and after each phase."""
        self.speeds: dict[int, Scalar] = {}
        """The excess speed or the impulse of each phase that has one."""
        self.priced: dict[str, int] = {}
        """The labels of the speeds that are paid for in mass, with their phases."""
        self.times_spirals = False
        """Whether a spiral fills its phase's time. A recovery keeps the times of its flight."""
        self._spiralled: Scalar = 0.0
        self._integrates_delta_v = self.mission.integrates_delta_v()

    def follow(self, indices: range) -> None:
        """Write these phases of the mission."""
        for index in indices:
            self._index, self._before = index, self.mass_state
            with in_phase(self.mission.phases, index):
                self.mission.phases[index].formulate(self)
                self._count_revolutions()
            self.masses[index] = self._before, self.mass_state
            self.time = self.shared.times[index + 1]

    def named(self, quantity: str) -> str:
        """The label of a quantity of the current phase."""
        return self.parameters.label(Key(self._index, quantity), self._prefix)

    def totals(self) -> Totals:
        """The whole flight, once every phase is written."""
        speeds = [self.speeds.get(index, 0.0) for index in self.mission.encounters]
        burns = sum(self.mission.phases[i].delta_v_for(each) for i, each in self.speeds.items())
        burns += self._spiralled
        return totals_of(self.mission, self.shared, self.masses, speeds, burns, self._integrated)

    def count_turns(self) -> None:
        """Give each leg's turns a constraint without bounds, which a search can then narrow."""
        for leg in self.mission.legs:
            name = self.parameters.label(Key(leg.last, TURNS))
            self.problem.constrain(name, self._turns(leg.arcs), (None, None), scale=1)

    def _integrated(self, index: int) -> Scalar:
        """An arc's low-thrust delta-v. It is left at zero if no goal needs it."""
        own = (each.phase for each in self.subphases if each.index == index)
        return sum(phase.final("delta_v") for phase in own) if self._integrates_delta_v else 0.0

    # What follows is the protocol that phases speak to: see `Builder` and `FullBuilder`.

    @property
    def point(self) -> Point:
        mass, launch = self.mass_state.mass, self.shared.launch
        return point_at(self._surroundings, self.elements, mass, self.time, launch)

    def unknown(
        self,
        name: str,
        bounds: Span,
        *,
        unit: str = "",
        scale: float | None = None,
        widest: tuple[float, float] | None = None,
    ) -> Scalar:
        if widest is None:
            return self.problem.parameter(self.named(name), bounds=bounds, scale=scale)
        allowed = Allowed(*ends(bounds), scale or 1.0)
        return self.parameters.limited(self.named(name), allowed, widest)

    def direction(self, name: str) -> Vector:
        # A relaxed solve may shorten a `Problem.direction`, and so gain speed for nothing.
        vector = self.problem.parameter(self.named(name), 3, scale=1)
        self.require(f"{name} length", ca.sumsqr(vector), 1, scale=2)
        return vector

    def require(
        self, name: str, value: Vector, bounds: Bounds, *, scale: float | None = None
    ) -> None:
        self.problem.constrain(self.named(name), value, bounds, scale=scale)

    def arrive(self, excess: Vector = None) -> Vector:
        excess = self._any_excess("incoming") if excess is None else excess
        rows = SLOW_ELEMENTS if self.parameters.averaged else ORBIT
        self._match(self.named("position and velocity"), self._elements_at_body(excess), rows)
        return excess

    def depart(self, excess: Vector = None) -> Vector:
        excess = self._any_excess("outgoing") if excess is None else excess
        self.elements = self._elements_at_body(excess)
        return excess

    def kick(self, impulse: Vector) -> None:
        self.elements = self._kicked(self._to_cartesian(self.elements), impulse)
        self.speeds[self._index] = ca.sqrt(ca.sumsqr(impulse) + _ROUNDING)

    def set_mass(self, mass: Scalar) -> None:
        if not ca.is_equal(mass, self.mass_state.mass):
            self.mass_state = self.mass_state._replace(mass=mass)
            if self._index not in self.mission.arcs:
                self._require_mass()

    def launch_mass(self, bounds: Span) -> Scalar:
        name = self.parameters.label(Key(None, "mass"))
        return self.problem.parameter(name, bounds=bounds, scale=self.mission.largest_mass)

    def launch(self, mass: Scalar) -> None:
        power = total_power(self.mission, self.shared)
        plant = traced("the plant's mass", plant_mass, self.mission.budget, power)
        self._before = self.mass_state = MassState(mass, structure=plant)

    def set_mass_state(self, state: MassState, speed: Scalar = 0.0) -> None:
        before, self.mass_state, self.speeds[self._index] = self.mass_state, state, speed
        if state is not before:
            self._require_mass()

    def _require_mass(self) -> None:
        """Two negative factors would make a positive mass, and a false optimum."""
        scale = self.mission.largest_mass
        self.require("mass", self.mass_state.mass, (LIGHTEST * scale, None), scale=scale)

    @property
    def span(self) -> tuple[Scalar, Scalar]:
        return self.shared.times[self._index], self.shared.times[self._index + 1]

    def velocity(self, speeds: SpeedRange, size: int = 3, part: str = "") -> tuple[Vector, Scalar]:
        name, high = part + speeds.name, speeds.high
        if high == 0 and not self._eases_ballistic_leg:
            return ca.SX(3, 1), 0.0
        # A vector's length has a corner at zero, so a speed that matters is a parameter itself.
        if not speeds.is_ball or (high and self.mission.goals_use_speed(self._index)):
            if speeds.priced:
                self.priced[self.named(name)] = self._index
            bounds = speeds.low, high
            speed = self.unknown(name, bounds, scale=km, widest=(0, math.inf))
            return speed * self._heading(speeds, size, part), speed
        vector, radius = self.problem.parameter(self.named("direction"), 3, scale=1), speeds.radius
        if high < math.inf:
            radius = self.unknown(name, high, scale=km, widest=(high, math.inf))
            self.require(f"{name} limit", ca.sumsqr(vector), (None, 1), scale=2)
        return vector * radius, ca.sqrt(ca.sumsqr(vector * radius) + _ROUNDING)

    def _heading(self, speeds: SpeedRange, size: int, part: str) -> Vector:
        """The unit vector of a velocity whose speed is a parameter of its own."""
        name, cone = self.named(f"{part}direction"), speeds.declinations
        # A relaxed solve may shorten a `Problem.direction`. It would do so to escape a lower bound,
        # and nothing would stop it where the speed is free of charge.
        if speeds.low or (cone and not speeds.priced):
            direction = self.problem.parameter(name, size, scale=1)
            self.require(f"{part}direction has unit length", ca.sumsqr(direction), 1, scale=2)
        else:
            direction = self.problem.direction(name, size)
        if cone:
            self._hold_declination(direction, cone)
        return direction

    def _hold_declination(self, direction: Vector, cone: DeclinationRange) -> None:
        """The angle is a parameter, so that its bounds have a multiplier and can give way."""
        bounds, widest = (cone.low, cone.high), (-POLE, POLE)
        angle = self.unknown(DECLINATION, bounds, scale=_DECLINATION_SCALE, widest=widest)
        length = ca.sqrt((ca.sumsqr(direction) + _BLUNTNESS) / (1 + _BLUNTNESS))
        north = ca.dot(direction, ca.DM(cone.pole))
        self.require("direction has its declination", north - length * ca.sin(angle), 0, scale=1)

    def speed_slack(self) -> Scalar:
        if not self._eases_ballistic_leg:
            return 0.0
        return self.unknown("change of vinf", 0, scale=km, widest=(-math.inf, math.inf))

    def fly(self) -> None:
        index, arc = self._index, self.mission.arcs[self._index]
        longest = self.mission.timeline.durations[index][1]
        plan = arc.plan(self.time, self.shared.times[index + 1], longest)
        for planned in self._schedule.get(index, plan):
            self._fly(planned)

    def spiral(self) -> None:
        index, before, mission = self._index, self.mass_state, self.mission
        spiral, state = mission.spirals[index], self._located()
        time, radius = self.shared.times[mission.meeting(index)], ca.norm_2(state[POSITION])
        point = self._surroundings.point(state, radius, before.mass, time, self.shared.launch)
        factors = self.problem.constant(mission.corrections.get(index, Correction()))
        values = self.shared.engines[mission.owner(spiral.engine)]
        cost = spiral.cost(before.mass, point, values, Correction(*ca.vertsplit(factors)))
        self.mass_state = after_low_thrust(before, mission.budget, cost.propellant)
        self._spiralled += cost.delta_v
        if self.times_spirals:
            start, end = self.span
            self.require("spiral", end - start - cost.duration, 0, scale=self.time_scale)

    def coast_until(self, time: Scalar) -> None:
        self._fly(PlannedArc(time, 0.0))

    def _count_revolutions(self) -> None:
        """Hold the current phase to its count of revolutions, if it is an arc that has one."""
        arc = self.mission.arcs.get(self._index)
        if arc and arc.revolutions is not None and self._index not in self._schedule:
            bounds = arc.revolutions - _TURN_MARGIN, arc.revolutions + 1 + _TURN_MARGIN
            self.require("revolutions", self._turns([self._index]), bounds, scale=1)

    def _turns(self, arcs: Container[int]) -> Scalar:
        phases = [each.phase for each in self.subphases if each.index in arcs]
        return (
            sum((p.final("elements") - p.initial("elements"))[LONGITUDE] for p in phases) / math.tau
        )

    def _fly(self, planned: PlannedArc) -> None:
        """Add one phase to the problem, and join it to the flight so far."""
        problem, before, scale = self.problem, self.mass_state, self.mission.largest_mass
        check_deadline()
        number = 1 + sum(each.index == self._index for each in self.subphases)
        phase = problem.phase(name := self.named(f"part {number}"))
        write = write_averaged if self.parameters.averaged else write_cruise
        push, modes = write(
            phase, self.parameters, self.shared, self._index, planned, self._surroundings
        )
        if self._integrates_delta_v:
            phase.state("delta_v", initial=0.0, scale=EXCESS_SCALE)
            phase.rates(delta_v=push)
        self._match(f"{name}: elements", phase.initial("elements"))
        problem.constrain(f"{name}: mass", phase.initial("mass") - before.mass, 0, scale=scale)
        times = ca.vertcat(phase.start - self.time, phase.end - planned.end)
        problem.constrain(f"{name}: times", times, 0, scale=self.time_scale)
        self.subphases.append(Subphase(self._index, self.time, planned, phase, before, modes))
        burnt = phase.initial("mass") - phase.final("mass") if planned.powered else 0.0
        after = after_low_thrust(before, self.mission.budget, burnt)
        self.mass_state = after._replace(mass=phase.final("mass"))
        self.time, self.elements = planned.end, phase.final("elements")

    def _match(self, name: str, elements: Vector, rows: slice = ORBIT) -> None:
        """Require the spacecraft to have these elements, give or take whole turns."""
        gap, scale = element_gap(elements, self.elements), element_scale(self.mission.centre)
        self.problem.constrain(name, gap[rows], 0, scale=scale[rows])

    def _elements_at_body(self, excess: Vector) -> Vector:
        if isinstance(body := self.mission.encounters[self._index].body, Orbit):
            elements = self._point_on(body)
            if ca.SX(excess).is_zero():
                return elements
            return self._kicked(self._to_cartesian(elements), excess)
        return self._kicked(self._located(), excess)

    def _located(self) -> Vector:
        """The six-vector of the current phase's body, when its leg meets it."""
        mission, body = self.mission, self.mission.encounters[self._index].body
        assert not isinstance(body, Orbit)
        index = mission.meeting(self._index)
        return self.shared.locate(self.problem, mission.centre, body, index, self._windows[index])

    def _kicked(self, state: Vector, impulse: Vector) -> Vector:
        return self._to_elements(state + ca.vertcat(0, 0, 0, impulse))

    def _point_on(self, orbit: Orbit) -> Vector:
        elements, conditions = point_on(
            orbit,
            self.mission.centre.length,
            lambda name, bounds, scale: self.unknown(name, bounds, scale=scale),
        )
        for name, value, bounds, scale in conditions:
            self.require(name, value, bounds, scale=scale)
        return elements

    def _any_excess(self, side: str) -> Vector:
        return self.problem.parameter(self.named(side), 3, scale=EXCESS_SCALE)

    @property
    def _surroundings(self) -> Surroundings:
        window = self._windows[self._index][0], self._windows[self._index + 1][1]
        mission = self.mission
        return Surroundings(
            mission.centre, window if mission.timeline.dated else None, mission.shadow
        )

    @property
    def _eases_ballistic_leg(self) -> bool:
        """Whether a feasibility problem may ease this phase, for a leg that cannot be steered."""
        legs = (leg for leg in self.mission.legs if self._index in (leg.first, leg.last))
        return self.parameters.elastic and any(leg.ballistic for leg in legs)
