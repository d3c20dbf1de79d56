"""Departure and arrival."""

import math
from dataclasses import KW_ONLY, dataclass, replace
from typing import ClassVar, Self

import casadi as ca
import numpy as np

from thrustarc._shared.messages import warn
from thrustarc._shared.source_digest import added_field
from thrustarc._shared.spans import Span, ends, span
from thrustarc._shared.symbolic import Scalar
from thrustarc.dynamics import Date
from thrustarc.ephemeris import STEEPEST, Orbit, Place, State, pole_of
from thrustarc.errors import InputError
from thrustarc.phases._builder import FullBuilder
from thrustarc.phases._declination_range import DeclinationRange
from thrustarc.phases._encounter import Terminal
from thrustarc.phases._speed_range import SpeedRange
from thrustarc.spacecraft import (
    POLE,
    BurnSite,
    Engine,
    Launcher,
    MassState,
    Stage,
    checked_declination,
    heaviest_launch,
)
from thrustarc.units import deg, km

_MASSES = 1e-3, 1e12
"""A mass (kg) outside this range is no spacecraft's."""
_FASTEST_LAUNCH = 100 * km
"""A faster launch is a speed in m/s that was multiplied by km once too often."""


@dataclass(frozen=True)
class Departure(Terminal):
    """The start of a flight, or its restart after a `Stay`.

    The spacecraft leaves the body in the best direction. Its excess speed costs nothing unless a
    launcher or a stage pays for it.

    Args:
        body: The `Body`, or a `State`, `Orbit` or `CircularPlanet` in its place.
        date: The date, or a range of dates. With None it follows from the other phases. A spiral
            leaves its orbit on this date.
        mass: The mass (kg) before any burn, or a range. The first departure needs this or a
            `launcher`, and a later one takes neither.
        vinf: The excess speed (m/s), or a range. None allows any speed.
        launcher: A `Launcher`, which gives the mass at each excess speed. It replaces `mass` and
            `stage`.
        stage: A `Stage` that burns for the excess speed.
        orbit: The `ParkingOrbit`, `Orbit` or `Tether` from which the stage or the engine starts.
            With None a stage pays the whole excess speed, as if the body had no gravity.
        declination: The angle (rad) of the excess velocity north of the planet's equator, or a
            range. With None the launcher's range holds, if it has one.
        engine: A low-thrust engine that spirals from `orbit` out to escape. It cannot go with a
            stage, a launcher, a declination or an excess speed.

    Raises:
        InputError: A value makes no sense, or two cannot go together. The `Mission` raises it.
    """

    body: Place
    _: KW_ONLY
    date: Date | tuple[Date, Date] | None = None
    mass: Span | None = None
    vinf: Span | None = 0.0
    launcher: Launcher | None = None
    stage: Stage | None = None
    orbit: BurnSite | Orbit | None = None
    declination: Span | None = added_field(None)
    engine: Engine | None = added_field(None)
    _outward: ClassVar[bool] = True

    def checked(self) -> Self:
        if not isinstance(self.launcher, Launcher | None):
            raise InputError("launcher= takes a Launcher. For the rocket equation give a stage=.")
        if self.launcher and (self.mass is not None or self.stage):
            raise InputError("a launcher gives the mass, so leave out mass= and stage=.")
        if self.engine is not None and (self.launcher or self.declination is not None):
            raise InputError(
                "a spiral starts from an orbit, so give mass=, and no launcher= or declination=."
            )
        mass = None if self.mass is None else span(self.mass, "kg", "mass", zero=False)
        if mass and not _MASSES[0] <= ends(mass)[1] <= _MASSES[1]:
            raise InputError(f"mass={ends(mass)[1]:g} is no spacecraft's. Give it in kg.")
        declination = checked_declination(self.declination)
        checked = replace(self, mass=mass, declination=declination, **self._checked_fields())
        checked._check_equator()
        if (speed := checked.speed_range.low) > _FASTEST_LAUNCH:
            raise InputError(
                f"vinf={speed:g} is {speed / km:g} km/s. It is in m/s: leave out a factor of km."
            )
        _check_plane(checked)
        return checked

    def _check_equator(self) -> None:
        if self._declinations is None or pole_of(self.body) is not None:
            return
        cause = f"the equator of {self.body.name} is unknown, as it is no planet with an ephemeris"
        if self.declination is not None:
            raise InputError(f"{cause}. Leave out declination=, or use one of thrustarc.bodies.")
        warn(
            f"The launcher's range of declinations is not kept, since {cause}. "
            "To lift it, give the Departure declination=(-90 * deg, 90 * deg)."
        )

    @property
    def _declinations(self) -> tuple[float, float] | None:
        """Its own range or else its launcher's, unless that is the whole sky."""
        launchers = self.launcher.declination if self.launcher else None
        given = launchers if self.declination is None else self.declination
        return None if given is None or given == (-POLE, POLE) else ends(given)

    @property
    def speed_range(self) -> SpeedRange:
        excess = super().speed_range
        if (angles := self._declinations) and (pole := pole_of(self.body)) is not None:
            excess = replace(excess, declinations=DeclinationRange(*angles, pole))
        if not self.launcher:
            return excess
        low, high = self.launcher.speeds
        if excess.high < low or excess.low > high:
            raise InputError(f"the launcher covers vinf from {low:.6g} to {high:.6g} m/s.")
        return replace(excess, low=max(low, excess.low), high=min(high, excess.high), priced=True)

    @property
    def largest_mass(self) -> float:
        """The most that the spacecraft may weigh before the departure."""
        return heaviest_launch(self.launcher) if self.launcher else ends(self.mass or 0.0)[1]

    def mass_after(self, before: MassState, speed: Scalar) -> MassState:
        if self.launcher:
            return before._replace(mass=self.launcher.mass(ca.SX(speed)))
        return super().mass_after(before, speed)

    def formulate(self, builder: FullBuilder) -> None:  # type: ignore[override]
        excess, speed = builder.velocity(self.speed_range)
        if self.mass is not None:
            builder.launch(builder.launch_mass(self.mass))
        elif self.launcher:
            builder.launch(self.launcher.mass(ca.SX(speed)))
        self._spend(builder, speed)
        builder.depart(excess)


@dataclass(frozen=True)
class Arrival(Terminal):
    """The end of a flight, or a stop before a `Stay`.

    Args:
        body: The `Body`, or a `State`, `Orbit` or `CircularPlanet` in its place.
        vinf: The excess speed (m/s), or a range. Zero is a rendezvous, and None allows any speed.
        date: The date, or a range of dates. With None it follows from the other phases. A spiral
            starts at the body on this date.
        stage: A `Stage` that cancels the excess speed, or brakes into `orbit`.
        orbit: The `ParkingOrbit`, `Orbit` or `Tether` at which the stage or the engine ends.
        engine: A low-thrust engine that spirals down to `orbit`. It cannot go with a stage or an
            excess speed.

    Raises:
        InputError: A value makes no sense, or two cannot go together. The `Mission` raises it.
    """

    body: Place
    vinf: Span | None = 0.0
    date: Date | tuple[Date, Date] | None = None
    _: KW_ONLY
    stage: Stage | None = None
    orbit: BurnSite | Orbit | None = None
    engine: Engine | None = added_field(None)
    _outward: ClassVar[bool] = False

    def checked(self) -> Self:
        checked = replace(self, **self._checked_fields())
        _check_plane(checked)
        return checked

    def formulate(self, builder: FullBuilder) -> None:  # type: ignore[override]
        excess, speed = builder.velocity(self.speed_range)
        builder.arrive(excess)
        self._spend(builder, speed)


def _check_plane(terminal: Terminal) -> None:
    """Refuse to share an orbit that the equations of motion cannot describe."""
    if terminal.speed_range.high == 0 and isinstance(state := terminal.body, State):
        pole = np.cross(state.position, state.velocity)
        if (inclination := math.atan2(math.hypot(*pole[:2]), pole[2])) > STEEPEST:
            raise InputError(
                f"its orbit is retrograde, inclined by {inclination / deg:.4g} degrees, and "
                f"{STEEPEST / deg:g} is the most. Check the velocity's sign, or turn every State "
                "over by negating its y and z."
            )
