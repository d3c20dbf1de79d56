"""A mission as the user declares it, and as the later layers read it."""

from collections.abc import Callable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, fields
from itertools import pairwise
from typing import Any, NamedTuple, cast

import casadi as ca

from thrustarc._shared.source_digest import added_field
from thrustarc._shared.spans import Span, amount, ends
from thrustarc._shared.symbolic import Scalar, evaluated
from thrustarc._shared.tracing import traced
from thrustarc.ephemeris import Orbit
from thrustarc.errors import InputError
from thrustarc.phases._arcs import Arc, Stay, checked_forces, engine_of, listed
from thrustarc.phases._centres import (
    LeastAltitude,
    anchored,
    centre_of,
    least_altitude,
    shadow_about,
)
from thrustarc.phases._encounter import Encounter, Terminal
from thrustarc.phases._goals import NAMED_OBJECTIVES, Constraint, Objective, Requirement, Totals
from thrustarc.phases._high_thrust import HighThrust
from thrustarc.phases._impulses import Impulse
from thrustarc.phases._order import checked_phases, in_phase, shortest_arc
from thrustarc.phases._phase import BuiltInPhase, Phase, check_seconds, checked_duration
from thrustarc.phases._recording import OwnImpulse
from thrustarc.phases._spirals import Correction
from thrustarc.phases._terminals import Arrival, Departure
from thrustarc.phases._timeline import Timeline
from thrustarc.spacecraft import (
    J2,
    Budget,
    Engine,
    Force,
    IdealEngine,
    MassState,
    Surroundings,
    ThirdBody,
    Thruster,
    is_defined_by_modes,
)

_KEPT_ON_AN_ARC = 0.82
"""The part of its mass that a low-thrust arc usually keeps."""


class Leg(NamedTuple):
    """The flight from one encounter to the next, by the indices of its phases.

    A `ballistic` leg has no engine and no impulse, so its ends alone decide it.
    """

    first: int
    last: int
    arcs: dict[int, Arc]
    ballistic: bool


@dataclass(frozen=True, init=False)
class MissionDeclaration:
    """The arguments of `Mission`, checked. That class adds the solving."""

    phases: tuple[Phase, ...]
    name: str
    objective: Objective
    budget: Budget
    forces: tuple[Force, ...]
    constraints: tuple[Constraint | Requirement, ...]
    duration: Span | None = added_field(None)
    min_altitude: float | None = added_field(None)
    shadow: bool | None = added_field(None)

    def __init__(
        self,
        *phases: Phase,
        name: str = "",
        objective: Objective = "mass",
        budget: Budget | None = None,
        forces: Sequence[Force] = (),
        constraints: Sequence[Constraint | Requirement] = (),
        duration: Span | None = None,
        min_altitude: float | None = None,
        shadow: bool | None = None,
    ) -> None:
        named = isinstance(objective, str) and objective in NAMED_OBJECTIVES
        if not named and not callable(objective):
            raise InputError(
                f"objective={objective!r} is unknown. "
                "Use 'mass', 'payload', 'time', 'delta_v' or a function."
            )
        if not isinstance(name, str) or not isinstance(budget, Budget | None):
            raise InputError("name= takes text, and budget= a Budget.")
        if not isinstance(shadow, bool | None):
            raise InputError(f"shadow= takes True or False, not {shadow!r}.")
        checked, duration = checked_phases(phases), checked_duration(duration)
        for end in reversed(ends(duration or 0.0)):
            check_seconds(end, "duration", shortest_arc(checked))
        pairs = zip(phases, checked, strict=True)
        vars(self).update(
            phases=tuple(new if isinstance(old, BuiltInPhase) else old for old, new in pairs),
            name=name,
            objective=objective,
            budget=budget or Budget(),
            forces=checked_forces(forces),
            constraints=listed(constraints, Constraint | Requirement, "constraints"),
            duration=duration,
            min_altitude=None
            if min_altitude is None
            else amount(min_altitude, "m", "min_altitude"),
            shadow=shadow,
        )
        vars(self).update(_specification=Specification(self, checked))


MISSION_KEYWORDS = tuple(each.name for each in fields(MissionDeclaration) if each.name != "phases")
"""The keywords of `Mission`. Each is also the attribute that keeps its value."""


class Specification:
    """A mission with all that follows from its declaration. Phases go by their index.

    `declared` is the user's `Mission`. `engines` has each distinct engine, under the first phase
    that uses it. `largest_mass` is the most that the spacecraft may weigh at launch. Every leg
    goes round the `centre`, whose `shadow` may stop the engines.
    """

    def __init__(self, declared: MissionDeclaration, phases: tuple[BuiltInPhase, ...]) -> None:
        self.declared: Any = declared
        self.phases, self.objective, self.budget = phases, declared.objective, declared.budget
        self.constraints = [each for each in declared.constraints if isinstance(each, Constraint)]
        self.requirements = [each for each in declared.constraints if isinstance(each, Requirement)]
        self.timeline = Timeline.of(phases, declared.duration)
        self.largest_mass = cast(Departure, phases[0]).largest_mass
        self.encounters = {i: each for i, each in enumerate(phases) if isinstance(each, Encounter)}
        self.flybys = [i for i, each in self.encounters.items() if not isinstance(each, Terminal)]
        self.arcs = {i: each for i, each in enumerate(phases) if isinstance(each, Arc)}
        self.legs = [leg for pair in pairwise(self.encounters) if (leg := self._leg(*pair)).arcs]
        self.engines: dict[int, Engine] = {}
        self.spirals = {
            index: each.spiral
            for index, each in self.encounters.items()
            if isinstance(each, Terminal) and each.spiral
        }
        self.corrections: Mapping[int, Correction] = {}
        """What turns each spiral's averaged cost into its true one, once it has been flown."""
        used = [(index, engine_of(arc)) for index, arc in self.arcs.items()]
        for index, engine in [*used, *((i, each.engine) for i, each in self.spirals.items())]:
            if engine and engine not in self.engines.values():
                self.engines[index] = engine
        self.centre = centre_of(phases, self.timeline)
        places = [each.body for each in self.encounters.values()]
        self.constraints += least_altitude(self.centre, places, declared.min_altitude)
        engines, dated = [each for _, each in used if each], self.timeline.dated
        self.shadow = shadow_about(self.centre, engines, dated, declared.shadow)
        shaded = [self.about_spiral(index, None).shadow for index in self.spirals]
        if declared.shadow and not (self.shadow or any(shaded)):
            raise InputError("shadow=True is for a flight with an engine about a planet.")
        if self.objective == "time" and all(low == high for low, high in self.timeline.durations):
            raise InputError("objective='time' needs a duration or a date that is a range.")
        ideal = any(isinstance(engine, IdealEngine) for engine in self.engines.values())
        if self.objective == "delta_v" and ideal:
            raise InputError(
                "objective='delta_v' has no optimum with an IdealEngine: its thrust has no limit. "
                "Use a Thruster, or objective='mass'."
            )
        self._check_forces()
        if self._is_round:
            self.encounters = anchored(self.encounters)

    @property
    def goal(self) -> Callable[[Totals], Scalar]:
        """The function of the totals that the objective maximises."""
        return self.objective if callable(self.objective) else NAMED_OBJECTIVES[self.objective]

    def goals_use(self, total: str) -> bool:
        """Whether the objective or a requirement depends on this field of `Totals`."""
        symbols = {name: ca.SX.sym(name) for name in Totals.__annotations__}
        goals = [self.goal, *(each.function for each in self.requirements)]
        values = (ca.SX(traced("a goal", goal, Totals(**symbols))) for goal in goals)
        return any(ca.depends_on(value, symbols[total]) for value in values)

    def goals_use_speed(self, index: int) -> bool:
        """Whether the objective or a requirement depends on a phase's excess speed."""
        totals = {0: "departure_speed", max(self.encounters): "arrival_speed"}
        return index in totals and self.goals_use(totals[index])

    def integrates_delta_v(self) -> bool:
        """Whether a goal needs a low-thrust delta-v that the rocket equation does not give."""
        varying = any(not isinstance(engine, Thruster) for engine in self.engines.values())
        return varying and self.goals_use("delta_v")

    @property
    def has_own_turns(self) -> bool:
        """Whether it is about a planet or has an `Orbit` at an end, so that turns are searched."""
        places = (each.body for each in self.encounters.values())
        return not self.centre.is_sun or any(isinstance(each, Orbit) for each in places)

    @property
    def powered_arcs(self) -> list[int]:
        """The phases with a low-thrust engine."""
        return [index for index, arc in self.arcs.items() if engine_of(arc)]

    def next_arrival(self, index: int) -> int:
        """The first `Arrival` after a phase."""
        return next(
            k for k, each in self.encounters.items() if k > index and isinstance(each, Arrival)
        )

    def slipping_with(self, arrival: int) -> range:
        """The phases that start later if this arrival is late: up to its `Stay`, or to the end."""
        stays = (k for k, each in enumerate(self.phases) if k > arrival and isinstance(each, Stay))
        return range(
            max(k for k in self.arcs if k < arrival) + 1, next(stays, len(self.phases)) + 1
        )

    def owner(self, engine: Engine) -> int:
        """The engine's key in `engines`."""
        return next(index for index, each in self.engines.items() if each == engine)

    def forces_on(self, arc: Arc) -> tuple[Force, ...]:
        """The mission's forces, and then the arc's own."""
        forces = (*self.declared.forces, *arc.forces)
        return tuple(f for f in forces if not isinstance(f, J2) or f.body == self.centre.body)

    def constraints_on(self, arc: Arc) -> list[Constraint]:
        """The mission's path constraints, and then the arc's own."""
        return [*self.constraints, *arc.constraints]

    def window(self, index: int) -> tuple[float, float] | None:
        """The dates within which a phase lies, if the mission has dates."""
        windows = self.timeline.windows
        return (windows[index][0], windows[index + 1][1]) if self.timeline.dated else None

    def meeting(self, index: int) -> int:
        """The phase at whose start an encounter's leg meets the body: the next, after an escape."""
        return index + (index in self.spirals and self.spirals[index].outward)

    def corrected(self, corrections: Mapping[int, Correction]) -> "Specification":
        """A copy with these corrections to its spirals."""
        other = copy(self)
        other.corrections = corrections
        return other

    def masses_before_spirals(self) -> list[float]:
        """A rough mass with which each spiral starts."""
        mass, masses = self.largest_mass, []
        for index, phase in enumerate(self.phases):
            masses += [mass] * (index in self.spirals)
            kept = evaluated(phase.mass_after(MassState(mass), 0.0).mass)
            mass = max(kept, mass / 10) * (_KEPT_ON_AN_ARC if index in self.powered_arcs else 1)
        return masses

    def about_spiral(self, index: int, window: tuple[float, float] | None) -> Surroundings:
        """Where a spiral is flown, within these dates."""
        spiral, given = self.spirals[index], self.declared.shadow
        shadow = shadow_about(spiral.centre, [spiral.engine], self.timeline.dated, given)
        return Surroundings(spiral.centre, window, shadow)

    def forces_on_spiral(self, index: int) -> tuple[Force, ...]:
        """The `J2` of a spiral's body, if the mission has it."""
        body = self.spirals[index].centre.body
        return tuple(f for f in self.declared.forces if isinstance(f, J2) and f.body == body)

    def surroundings(self, index: int) -> Surroundings:
        """Where a phase is flown."""
        return Surroundings(self.centre, self.window(index), self.shadow)

    @property
    def _is_round(self) -> bool:
        """Whether nothing on the way tells one longitude from another."""
        arcs = self.arcs.values()
        forces = (force for arc in arcs for force in self.forces_on(arc))
        limits = (limit for arc in arcs for limit in self.constraints_on(arc))
        return (
            not self.shadow
            and all(isinstance(each, J2 | LeastAltitude) for each in (*forces, *limits))
            and not any(isinstance(each, OwnImpulse) for each in self.phases)
            and not any(map(is_defined_by_modes, self.engines.values()))
            and not any(callable(getattr(each, "power", 0)) for each in self.engines.values())
        )

    def _leg(self, first: int, last: int) -> Leg:
        arcs = {i: arc for i, arc in self.arcs.items() if first < i < last}
        kicked = any(isinstance(phase, Impulse | HighThrust) for phase in self.phases[first:last])
        return Leg(first, last, arcs, not (kicked or any(map(engine_of, arcs.values()))))

    def _check_forces(self) -> None:
        centres = [each.body for each in (self.centre, *(s.centre for s in self.spirals.values()))]
        for force in (*self.declared.forces, *(f for a in self.arcs.values() for f in a.forces)):
            if isinstance(force, J2) and force.body not in centres:
                raise InputError(
                    f"J2 of {force.body} acts on nothing: the flight is about {self.centre.name}."
                )
            if isinstance(force, ThirdBody) and force.body == self.centre.body:
                raise InputError(f"{self.centre.name} is the centre, and so no ThirdBody.")
        for leg in self.legs:
            visited = [self.encounters[index].body for index in (leg.first, leg.last)]
            for index, arc in leg.arcs.items():
                for force in self.forces_on(arc):
                    if isinstance(force, ThirdBody) and force.body in visited:
                        with in_phase(self.phases, index):
                            raise InputError(
                                f"its leg starts or ends at the centre of {force.body}, where that "
                                "body's gravity is infinite. Give the force to other legs only."
                            )


def specification_of(mission: object) -> Specification:
    """The specification that a `Mission` wraps. Anything else is refused."""
    if not isinstance(mission, MissionDeclaration):
        remedy = " Use solution.mission." if hasattr(mission, "mission") else ""
        raise InputError(f"expected a Mission, not {type(mission).__name__}.{remedy}")
    return cast(Specification, vars(mission)["_specification"])
