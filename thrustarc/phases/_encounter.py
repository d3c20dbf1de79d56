"""What the phases that happen at a body have in common."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import casadi as ca
import numpy as np

from thrustarc._shared.quantities import in_unit
from thrustarc._shared.spans import Span, ends, one_or_pair, span
from thrustarc._shared.symbolic import Array, Scalar, evaluated
from thrustarc.dynamics._dates import Date, Epoch
from thrustarc.dynamics._stages import Orbit, Stage
from thrustarc.errors import InputError
from thrustarc.phases._excess import Excess
from thrustarc.phases._phase import Event, Load, Phase, Place
from thrustarc.units import km

_PLANET_MU = 1e12


class Passage(NamedTuple):
    """First guesses of the excess velocities, and by how much (m/s) they break the rules."""

    incoming: Array
    outgoing: Array
    miss: Array


class Encounter(Phase):
    """An instant at a body, which starts or ends a leg."""

    body: Place
    date: Date | tuple[Date, Date] | None
    vinf: Span | None

    @abstractmethod
    def _sketch(
        self, genes: Iterator[Array], state: Array, incoming: Array | None, outgoing: Array | None
    ) -> Passage:
        """Choose the excess velocities that no ballistic leg has fixed, for rows of `state`."""

    @abstractmethod
    def _guess(self, incoming: Array, outgoing: Array) -> dict[str, Any]:
        """The phase's unknowns for these excess velocities."""

    @property
    def _excess(self) -> Excess:
        return Excess(*((0.0, math.inf) if self.vinf is None else ends(self.vinf)))

    @property
    def _size(self) -> tuple[float, float]:
        """The body's mu and radius."""
        return getattr(self.body, "mu", 0.0), getattr(self.body, "radius", 0.0)

    @property
    def _dates(self) -> tuple[float, float] | None:
        if self.date is None:
            return None
        first, last = self.date if isinstance(self.date, tuple) else (self.date, self.date)
        return Epoch.of(first).seconds, Epoch.of(last).seconds

    def _checked_fields(self) -> dict[str, Any]:
        if not isinstance(self.body, Place):
            raise InputError(
                f"{self.body!r} is not a body. Use thrustarc.bodies, Body.from_file or a State."
            )
        vinf = None if self.vinf is None else span(self.vinf, "m/s", "vinf", endless=True)
        most = math.inf if vinf is None else ends(vinf)[1]
        for end in reversed(ends(vinf or 0.0)):
            if self._size[0] > _PLANET_MU and 0 < end < 20:
                raise InputError(f"vinf={end:g} is in m/s. For km/s write {end:g} * km.")
        if 1000 * km < most < math.inf:
            raise InputError(f"vinf={most:g} m/s is beyond any rocket. For no limit give None.")
        date = None if self.date is None else one_or_pair(self.date, Epoch.of, "date")
        return {"date": date, "vinf": vinf}


class Terminal(Encounter):
    """An encounter at which a stage may burn, from or into an orbit."""

    stage: Stage | None
    orbit: Orbit | None

    @property
    def _excess(self) -> Excess:
        plain = super()._excess
        least = self.orbit.least_speed(*self._size) if self.orbit else 0.0
        if least > plain.high:
            raise InputError(f"{self.orbit} gives vinf={least:.6g} m/s or more. Allow that much.")
        return replace(plain, low=max(plain.low, least), priced=self.stage is not None)

    def _checked_fields(self) -> dict[str, Any]:
        if not isinstance(self.stage, Stage | None) or not isinstance(self.orbit, Orbit | None):
            raise InputError("stage= takes a Stage, and orbit= a ParkingOrbit or a Tether.")
        if self.orbit and not self.stage:
            raise InputError("orbit= needs a stage= to burn.")
        return super()._checked_fields()

    def _delta_v(self, speed: Scalar) -> Scalar:
        if not self.orbit:
            return speed
        return in_unit(self.orbit.delta_v(ca.SX(speed), *self._size), "m/s", "the orbit's delta_v")

    def _weigh(self, load: Load, speed: Scalar) -> Load:
        return burnt(load, self.stage, self._delta_v(speed)) if self.stage else load

    def _describe(self, event: Event, before: Array | None, after: Array | None) -> Event:
        event = replace(event, incoming=before, outgoing=after)
        if not self.stage:
            return event
        return replace(
            event, delta_v=evaluated(self._delta_v(event.excess_speed)) + self.stage.losses
        )

    def _faults(self, event: Event, slack: float) -> Iterator[str]:
        yield from self._excess.faults(event.incoming, slack)
        yield from self._excess.faults(event.outgoing, slack)
        yield from weight_faults(self, event, event.excess_speed)

    def _sketch(
        self, genes: Iterator[Array], state: Array, incoming: Array | None, outgoing: Array | None
    ) -> Passage:
        excess = outgoing if incoming is None else incoming
        excess = self._excess.draw(genes, state) if excess is None else excess
        return Passage(excess, excess, self._excess.miss(excess))

    def _guess(self, incoming: Array, outgoing: Array) -> dict[str, Any]:
        return self._excess.guess(outgoing)


def burnt(load: Load, stage: Stage, delta_v: Scalar) -> Load:
    """The load after a stage's burn."""
    mass, empty = stage._burn(load.mass, delta_v)
    return load._replace(mass=mass, carried=load.carried + empty)


def weight_faults(phase: Phase, event: Event, speed: float | None) -> Iterator[str]:
    """The fault, if the event's change of mass is not what its speed costs."""
    expected = evaluated(phase._weigh(Load(event.mass_before), speed).mass)
    if not np.isclose(event.mass, expected, rtol=1e-6):
        yield f"the mass is {event.mass:.3f} kg where the burn leaves {expected:.3f} kg"
