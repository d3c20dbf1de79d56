"""A mission as checked data."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, cast

from thrustarc.dynamics._budget import Budget
from thrustarc.dynamics._engines import Engine
from thrustarc.dynamics._forces import ThirdBody
from thrustarc.dynamics._point import Force
from thrustarc.errors import InputError
from thrustarc.phases._arcs import Arc, checked_forces, listed
from thrustarc.phases._encounter import Encounter
from thrustarc.phases._goals import Constraint, Objective, Requirement
from thrustarc.phases._impulses import Manoeuvre
from thrustarc.phases._order import checked_phases, in_phase
from thrustarc.phases._phase import Phase
from thrustarc.phases._terminals import Departure
from thrustarc.phases._timeline import Timeline


class Leg(NamedTuple):
    """The flight from one encounter to the next, by the indices of its phases."""

    first: int
    last: int
    arcs: dict[int, Arc]
    ballistic: bool


@dataclass(frozen=True, init=False)
class Itinerary:
    """See `Mission`."""

    phases: tuple[Phase, ...]
    name: str
    objective: Objective
    budget: Budget
    forces: tuple[Force, ...]
    constraints: tuple[Constraint | Requirement, ...]

    def __init__(
        self,
        *phases: Phase,
        name: str = "",
        objective: Objective = "mass",
        budget: Budget | None = None,
        forces: Sequence[Force] = (),
        constraints: Sequence[Constraint | Requirement] = (),
    ) -> None:
        named = isinstance(objective, str) and objective in ("mass", "payload", "time")
        if not named and not callable(objective):
            raise InputError(
                f"objective={objective!r} is unknown. Use 'mass', 'payload', 'time' or a function."
            )
        if not isinstance(name, str) or not isinstance(budget, Budget | None):
            raise InputError("name= takes text, and budget= a Budget.")
        vars(self).update(
            phases=checked_phases(phases),
            name=name,
            objective=objective,
            budget=budget or Budget(),
            forces=checked_forces(forces),
            constraints=listed(constraints, Constraint | Requirement, "constraints"),
        )
        if objective == "time" and all(low == high for low, high in self._timeline.durations):
            raise InputError("objective='time' needs a duration or a date that is a range.")
        self._check_forces()

    @cached_property
    def _timeline(self) -> Timeline:
        return Timeline.of(self.phases)

    @cached_property
    def _encounters(self) -> dict[int, Encounter]:
        return {i: phase for i, phase in enumerate(self.phases) if isinstance(phase, Encounter)}

    @cached_property
    def _arcs(self) -> dict[int, Arc]:
        return {i: phase for i, phase in enumerate(self.phases) if isinstance(phase, Arc)}

    @cached_property
    def _legs(self) -> list[Leg]:
        legs = []
        for first, last in pairwise(self._encounters):
            if arcs := {i: arc for i, arc in self._arcs.items() if first < i < last}:
                kicked = any(isinstance(phase, Manoeuvre) for phase in self.phases[first:last])
                powered = any(arc._engine for arc in arcs.values())
                legs.append(Leg(first, last, arcs, not (kicked or powered)))
        return legs

    @cached_property
    def _engines(self) -> dict[int, Engine]:
        """Each distinct engine, by the first phase that uses it."""
        engines: dict[int, Engine] = {}
        for index, arc in self._arcs.items():
            if arc._engine and arc._engine not in engines.values():
                engines[index] = arc._engine
        return engines

    def _owner(self, engine: Engine) -> int:
        """The engine's key in `_engines`."""
        return next(index for index, each in self._engines.items() if each == engine)

    @property
    def _largest_mass(self) -> float:
        return cast(Departure, self.phases[0])._largest_mass

    def _forces(self, arc: Arc) -> tuple[Force, ...]:
        return (*self.forces, *arc.forces)

    def _constraints(self, arc: Arc) -> list[Constraint]:
        return [c for c in (*self.constraints, *arc.constraints) if isinstance(c, Constraint)]

    def _window(self, index: int) -> tuple[float, float] | None:
        """The dates within which a phase lies, if the mission has dates."""
        windows = self._timeline.windows
        return (windows[index][0], windows[index + 1][1]) if self._timeline.dated else None

    def _check_forces(self) -> None:
        _ = self._timeline
        for leg in self._legs:
            visited = [self._encounters[index].body for index in (leg.first, leg.last)]
            for index, arc in leg.arcs.items():
                for force in self._forces(arc):
                    if isinstance(force, ThirdBody) and force.body in visited:
                        with in_phase(self.phases, index):
                            raise InputError(
                                f"its leg starts or ends at the centre of {force.body}, where that "
                                "body's gravity is infinite. Give the force to other legs only."
                            )
