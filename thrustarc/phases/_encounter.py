"""What the phases that happen at a body have in common."""

import math
from dataclasses import replace
from functools import cached_property
from typing import Any, ClassVar

import casadi as ca

from thrustarc._shared.quantities import in_unit
from thrustarc._shared.spans import Span, ends, one_or_pair, span
from thrustarc._shared.symbolic import Scalar
from thrustarc.dynamics import Date, Epoch
from thrustarc.ephemeris import Orbit, Place, State, size_of
from thrustarc.errors import InputError
from thrustarc.phases._builder import FullBuilder
from thrustarc.phases._phase import BuiltInPhase
from thrustarc.phases._speed_range import SpeedRange
from thrustarc.phases._spirals import Spiral, parking_elements
from thrustarc.spacecraft import BurnSite, Engine, MassState, ParkingOrbit, Stage, after_burn
from thrustarc.units import km

_PLANET_MU = 1e12
"""A body with a larger mu (m^3/s^2) is a planet or a large moon."""
_SLOWEST_AT_PLANET = 20.0
"""At such a body, an excess speed of fewer m/s must have been meant in km/s."""
_FASTEST = 1000 * km


class Encounter(BuiltInPhase):
    """An instant at a body, which starts or ends a leg."""

    body: Place
    date: Date | tuple[Date, Date] | None
    vinf: Span | None

    @property
    def speed_range(self) -> SpeedRange:
        """The excess speeds that it allows."""
        return SpeedRange(*((0.0, math.inf) if self.vinf is None else ends(self.vinf)))

    @property
    def date_range(self) -> tuple[float, float] | None:
        if self.date is None:
            return None
        first, last = self.date if isinstance(self.date, tuple) else (self.date, self.date)
        return Epoch.of(first).seconds, Epoch.of(last).seconds

    def _checked_fields(self) -> dict[str, Any]:
        if not isinstance(self.body, Place):
            raise InputError(
                f"{self.body!r} is not a body. Use thrustarc.bodies, Body.from_file, a State or an "
                "Orbit."
            )
        if isinstance(self.body, Orbit) and not isinstance(self, Terminal):
            raise InputError("an Orbit has no body to pass. It serves a Departure or an Arrival.")
        vinf = None if self.vinf is None else span(self.vinf, "m/s", "vinf", endless=True)
        most = math.inf if vinf is None else ends(vinf)[1]
        for end in reversed(ends(vinf or 0.0)):
            if size_of(self.body)[0] > _PLANET_MU and 0 < end < _SLOWEST_AT_PLANET:
                raise InputError(f"vinf={end:g} is in m/s. For km/s write {end:g} * km.")
        if _FASTEST < most < math.inf:
            raise InputError(f"vinf={most:g} m/s is beyond any rocket. For no limit give None.")
        date = None if self.date is None else one_or_pair(self.date, Epoch.of, "date")
        return {"date": date, "vinf": vinf}


class Terminal(Encounter):
    """A departure or an arrival. A stage may burn there, from an orbit or into one.

    With an `engine` in place of the stage it is a spiral, and takes time.
    """

    stage: Stage | None
    orbit: BurnSite | Orbit | None
    engine: Engine | None
    _outward: ClassVar[bool]

    @cached_property
    def spiral(self) -> Spiral | None:
        """Its spiral, if it has an engine."""
        if self.engine is None:
            return None
        return Spiral.of(self.body, self.orbit, self.engine, self._outward)

    @property
    def _site(self) -> BurnSite | None:
        """Where its stage burns."""
        if not isinstance(self.orbit, Orbit):
            return self.orbit
        elements = parking_elements(self.body, self.orbit)
        return ParkingOrbit(elements.size("periapsis") - size_of(self.body)[1], elements.e)

    @property
    def speed_range(self) -> SpeedRange:
        plain = super().speed_range
        least = self._site.least_speed(*size_of(self.body)) if self._site else 0.0
        if least > plain.high:
            raise InputError(f"{self.orbit} gives vinf={least:.6g} m/s or more. Allow that much.")
        return replace(plain, low=max(plain.low, least), priced=self.stage is not None)

    def burn_for(self, speed: Scalar) -> Scalar:
        """The delta-v that the stage spends on an excess speed, without its losses."""
        if not self._site:
            return speed
        delta_v = self._site.delta_v(ca.SX(speed), *size_of(self.body))
        return in_unit(delta_v, "m/s", "the orbit's delta_v")

    def mass_after(self, before: MassState, speed: Scalar) -> MassState:
        if self.spiral:
            burnt = self.spiral.estimate(before.mass).propellant
            return before._replace(mass=before.mass - burnt, propellant=before.propellant + burnt)
        return after_burn(before, self.stage, self.burn_for(speed)) if self.stage else before

    def _spend(self, builder: FullBuilder, speed: Scalar) -> None:
        if self.spiral:
            builder.spiral()
        else:
            builder.set_mass_state(self.mass_after(builder.mass_state, speed), speed)

    def delta_v_for(self, speed: Scalar) -> Scalar:
        return self.burn_for(speed) + self.stage.losses if self.stage else 0.0

    def _checked_fields(self) -> dict[str, Any]:
        orbit = self.orbit
        if not (
            isinstance(self.stage, Stage | None) and isinstance(orbit, BurnSite | Orbit | None)
        ):
            raise InputError(
                "stage= takes a Stage, and orbit= a ParkingOrbit, an Orbit or a Tether."
            )
        if orbit and not self.stage and self.engine is None:
            raise InputError("orbit= needs a stage= to burn, or an engine= to spiral.")
        checked = super()._checked_fields()
        if isinstance(orbit, Orbit) and isinstance(self.body, State | Orbit):
            raise InputError("orbit= needs a body to go round. An Orbit can take the body's place.")
        if self.spiral and (self.stage or checked["vinf"] != 0):
            raise InputError("a spiral ends at escape, so leave out stage= and vinf=.")
        return checked
