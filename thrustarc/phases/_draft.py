"""One flight being written into an optimal-control problem, phase by phase."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import casadi as ca

from thrustarc import ocp
from thrustarc._shared.deadline import check_deadline
from thrustarc._shared.symbolic import Scalar, Vector, evaluated
from thrustarc.dynamics._engines import Drive
from thrustarc.dynamics._forces import total_force
from thrustarc.dynamics._motion import TIME_UNIT, element_gap, to_cartesian, to_elements, to_local
from thrustarc.dynamics._point import Point, circling
from thrustarc.errors import InputError
from thrustarc.phases._arcs import Arc, Stretch
from thrustarc.phases._cruise import (
    ELEMENT_SCALE,
    LIGHTEST,
    declare_rates,
    declare_states,
    installed_power,
)
from thrustarc.phases._frame import Frame
from thrustarc.phases._goals import Constraint, Requirement, Totals
from thrustarc.phases._itinerary import Itinerary
from thrustarc.phases._limits import Allowed, Limits
from thrustarc.phases._order import in_phase, label
from thrustarc.phases._phase import Load, Place
from thrustarc.phases._timeline import Window
from thrustarc.phases._tracing import traced
from thrustarc.units import au


@dataclass(frozen=True, eq=False)
class Piece:
    """One phase of the problem: a stretch of the mission's phase `index`, from the time `start`."""

    index: int
    start: Scalar
    stretch: Stretch
    phase: ocp.Phase
    load: Load
    """At its start."""


class Draft:
    """The spacecraft's `time`, `elements` and `load` so far, as expressions.

    `schedule` replaces the planned stretches of some arcs, and `prefix` keeps the names of several
    flights apart.
    """

    def __init__(
        self,
        problem: ocp.Problem,
        mission: Itinerary,
        frame: Frame,
        limits: Limits,
        windows: Sequence[Window],
        schedule: Mapping[int, Sequence[Stretch]] | None = None,
        prefix: str = "",
    ) -> None:
        self.problem, self.frame, self.elastic = problem, frame, limits.elastic
        self._mission, self._limits, self._windows = mission, limits, windows
        self._schedule, self._prefix, self._index = schedule or {}, prefix, 0
        self.time: Scalar = 0.0
        self.elements: Vector = None
        self.load = Load(0.0)
        self.pieces: list[Piece] = []
        self.loads: dict[int, tuple[Load, Load]] = {}
        """Before and after each phase."""
        self.speeds: dict[int, Scalar] = {}
        self.priced: dict[str, int] = {}
        """The parameters that are speeds paid for in mass, with their phases."""

    def follow(self, indices: range) -> None:
        """Write these phases of the mission."""
        for index in indices:
            self._index, self._before = index, self.load
            with in_phase(self._mission.phases, index):
                self._mission.phases[index]._formulate(self)
            self.loads[index] = self._before, self.load
            self.time = self.frame.times[index + 1]

    def named(self, what: str) -> str:
        """A name for something of the current phase."""
        return f"{self._prefix}{label(self._mission.phases, self._index)}: {what}"

    @property
    def beside_ballistic_leg(self) -> bool:
        """Whether the current phase starts or ends a leg that cannot be steered."""
        return any(leg.ballistic and self._index in leg[:2] for leg in self._mission._legs)

    @property
    def values_speed(self) -> bool:
        """Whether the objective or a requirement depends on the current phase's excess speed."""
        mission = self._mission
        goals = [each.function for each in mission.constraints if isinstance(each, Requirement)]
        goals += [mission.objective] if callable(mission.objective) else []
        name = {0: "departure_speed", max(mission._encounters): "arrival_speed"}.get(self._index)
        if not goals or not name:
            return False
        symbols = {field: ca.SX.sym(field) for field in Totals.__annotations__}
        values = (ca.SX(traced("a goal", goal, Totals(**symbols))) for goal in goals)
        return any(ca.depends_on(value, symbols[name]) for value in values)

    def limit(
        self,
        name: str,
        low: float,
        high: float,
        unit: str,
        scale: float,
        floor: float = 0.0,
        ceiling: float = math.inf,
        priced: bool = False,
    ) -> Scalar:
        """A parameter within a range that the user gave: see `Limits.declare`."""
        if priced:
            self.priced[name] = self._index
        return self._limits.declare(name, Allowed(low, high, unit, scale), floor, ceiling)

    def board(self, mass: Scalar) -> None:
        """Start with this mass, of which the power plant is a part."""
        plant = traced("the plant's mass", self._mission.budget._plant_mass, self._power)
        self._before = self.load = Load(mass, structure=plant)

    def weigh(self, load: Load, speed: Scalar = 0.0) -> None:
        """Change the load at an event."""
        if load is not self.load:
            # Two negative factors would make a positive mass, and a false optimum.
            scale = self._mission._largest_mass
            bounds = (LIGHTEST * scale, math.inf)
            self.problem.constrain(self.named("mass"), load.mass, bounds, scale=scale)
        self.load, self.speeds[self._index] = load, speed

    def leave(self, place: Place, excess: Vector) -> None:
        """Go on from a place with an excess velocity."""
        self.elements = self._at(place, excess)

    def reach(self, place: Place, excess: Vector) -> None:
        """Require the spacecraft to be at a place with an excess velocity."""
        self.match(self.named("position and velocity"), self._at(place, excess))

    def kick(self, impulse: Vector) -> None:
        """Change the velocity."""
        self.elements = to_elements(to_cartesian(self.elements) + ca.vertcat(0, 0, 0, impulse))

    def match(self, name: str, elements: Vector) -> None:
        """Require the spacecraft to have these elements, give or take whole turns."""
        self.problem.constrain(name, element_gap(elements, self.elements), 0, scale=ELEMENT_SCALE)

    def _at(self, place: Place, excess: Vector) -> Vector:
        state = self.frame.locate(self.problem, place, self._index, self._windows[self._index])
        return to_elements(state + ca.vertcat(0, 0, 0, excess))

    def fly(self, arc: Arc) -> None:
        """Write an arc, as one phase of the problem for each of its stretches."""
        index, first = self._index, len(self.pieces)
        longest = self._mission._timeline.durations[index][1]
        planned = arc._stretches(self.time, self.frame.times[index + 1], longest)
        for number, stretch in enumerate(self._schedule.get(index, planned), 1):
            check_deadline()
            self._fly(arc, stretch, self.named(f"part {number}"))
        if arc.revolutions is not None and index not in self._schedule:
            ends = [piece.phase for piece in self.pieces[first:]]
            swept = sum(p.final("elements")[5] - p.initial("elements")[5] for p in ends)
            bounds = (arc.revolutions - 1e-3, arc.revolutions + 1.001)
            self.problem.constrain(self.named("revolutions"), swept / math.tau, bounds, scale=1)

    def _fly(self, arc: Arc, stretch: Stretch, name: str) -> None:
        problem, mission, scale = self.problem, self._mission, self._mission._largest_mass
        phase = problem.phase(name)
        window = self._windows[self._index][0], self._windows[self._index + 1][1]
        dates = window if mission._timeline.dated else None
        elements, point = declare_states(phase, scale, self.frame.launch, dates)
        drive, other = Drive(), ca.SX(3, 1)
        if arc._engine and stretch.powered:
            values = self.frame.engines[mission._owner(arc._engine)]
            drive = traced("the engine", arc._engine._drive, point, values)
        if forces := mission._forces(arc):
            other = to_local(elements, traced("a force", total_force, forces, point))
        declare_rates(phase, elements, point, drive, stretch, other)
        for constraint in mission._constraints(arc):
            self._keep(phase, constraint, point)

        self.match(f"{name}: elements", phase.initial("elements"))
        burnt = phase.initial("mass") - phase.final("mass") if stretch.powered else 0.0
        problem.constrain(f"{name}: mass", phase.initial("mass") - self.load.mass, 0, scale=scale)
        times = ca.vertcat(phase.start - self.time, phase.end - stretch.end)
        problem.constrain(f"{name}: times", times, 0, scale=TIME_UNIT)
        self.pieces.append(Piece(self._index, self.time, stretch, phase, self.load))
        self.load = self.load._replace(
            mass=phase.final("mass"),
            propellant=self.load.propellant + burnt,
            structure=self.load.structure + mission.budget.tank_fraction * burnt,
        )
        self.time, self.elements = stretch.end, phase.final("elements")

    def _keep(self, phase: ocp.Phase, constraint: Constraint, point: Point) -> None:
        name = constraint.name
        value = ca.SX(traced(f"the constraint {name!r}", constraint.function, point))
        if value.numel() != 1 or name in phase._limits:
            raise InputError(f"the constraint {name!r} must give one value, under its own name.")
        typical = circling(au, self._mission._largest_mass, point._window)
        usual = abs(evaluated(traced(f"the constraint {name!r}", constraint.function, typical)))
        if 0 < constraint._size < 1e-8 * usual:
            raise InputError(
                f"the constraint {name!r} is about {usual:.3g} at 1 au, but its bound is "
                f"{constraint._size:g}. Bounds are in SI: a distance may lack a factor of au."
            )
        scale = constraint._size or usual or 1.0
        if not self.elastic:
            phase.constrain(name, value, (constraint.low, constraint.high), scale=scale)
            return
        for side, bound, sign in ("low", constraint.low, 1), ("high", constraint.high, -1):
            if math.isfinite(bound):
                reach = (-math.inf, bound) if sign > 0 else (bound, math.inf)
                limit = self.limit(f"{phase.name}: {name}, {side}", bound, bound, "", scale, *reach)
                phase.constrain(
                    f"{name}, {side}", sign * (value - limit), (0, math.inf), scale=scale
                )

    @property
    def _power(self) -> Scalar:
        mission, total = self._mission, 0.0
        for index, engine in mission._engines.items():
            values, point = self.frame.engines[index], circling(au, 1.0, mission._window(index))
            total += installed_power(values, traced("the engine", engine._drive, point, values))
        return total

    def totals(self) -> Totals:
        """The whole flight, once every phase is written."""
        load, speeds = self.load, [self.speeds.get(i, 0.0) for i in self._mission._encounters]
        return Totals(
            initial_mass=self.loads[0][0].mass,
            final_mass=load.mass,
            payload=load.mass - load.structure - load.carried - self._mission.budget.bus,
            propellant=load.propellant,
            power=self._power,
            duration=self.time,
            departure_speed=speeds[0],
            arrival_speed=speeds[-1],
        )
