"""Departure and arrival."""

from __future__ import annotations

import math
from dataclasses import KW_ONLY, dataclass, replace
from typing import TYPE_CHECKING, Self

import numpy as np

from thrustarc._shared.spans import Span, ends, span
from thrustarc._shared.symbolic import Scalar
from thrustarc.dynamics._dates import Date
from thrustarc.dynamics._launchers import Launcher
from thrustarc.dynamics._stages import Orbit, Stage
from thrustarc.dynamics._state import State
from thrustarc.errors import InputError
from thrustarc.phases._encounter import Terminal
from thrustarc.phases._excess import Excess
from thrustarc.phases._phase import Load, Place
from thrustarc.units import deg, km

if TYPE_CHECKING:
    from thrustarc.phases._draft import Draft

_MASSES = 1e-3, 1e12
_FASTEST_LAUNCH = 100 * km
_STEEPEST = 178 * deg
"""Equinoctial elements are singular at an inclination of 180 degrees."""


@dataclass(frozen=True)
class Departure(Terminal):
    """Leave a body with the excess speed `vinf` (m/s), in the best direction.

    The first departure takes a `mass` (kg) or a `launcher`. With a `stage`, the mass is that before
    its burn, which starts from `orbit` or else from rest beside a body without gravity.
    """

    body: Place
    _: KW_ONLY
    date: Date | tuple[Date, Date] | None = None
    mass: Span | None = None
    vinf: Span | None = 0.0
    launcher: Launcher | None = None
    stage: Stage | None = None
    orbit: Orbit | None = None

    def _checked(self) -> Self:
        if not isinstance(self.launcher, Launcher | None):
            raise InputError("launcher= takes a Launcher. For the rocket equation give a stage=.")
        if self.launcher and (self.mass is not None or self.stage):
            raise InputError("a launcher gives the mass, so leave out mass= and stage=.")
        mass = None if self.mass is None else span(self.mass, "kg", "mass", zero=False)
        if mass and not _MASSES[0] <= ends(mass)[1] <= _MASSES[1]:
            raise InputError(f"mass={ends(mass)[1]:g} is no spacecraft's. Give it in kg.")
        checked = replace(self, mass=mass, **self._checked_fields())
        if (speed := checked._excess.low) > _FASTEST_LAUNCH:
            raise InputError(
                f"vinf={speed:g} is {speed / km:g} km/s. It is in m/s: leave out a factor of km."
            )
        _check_plane(checked)
        return checked

    @property
    def _excess(self) -> Excess:
        excess = super()._excess
        if not self.launcher:
            return excess
        low, high = self.launcher.speeds
        if excess.high < low or excess.low > high:
            raise InputError(f"the launcher's table covers vinf from {low:.6g} to {high:.6g} m/s.")
        return Excess(max(low, excess.low), min(high, excess.high), priced=True)

    @property
    def _largest_mass(self) -> float:
        return max(self.launcher.masses) if self.launcher else ends(self.mass or 0.0)[1]

    def _weigh(self, load: Load, speed: Scalar) -> Load:
        if self.launcher:
            return load._replace(mass=self.launcher._curve(speed))
        return super()._weigh(load, speed)

    def _formulate(self, draft: Draft) -> None:
        excess, speed = self._excess.declare(draft)
        if self.mass is not None:
            mass = draft.problem.parameter("mass", bounds=self.mass, scale=self._largest_mass)
            draft.board(mass)
        elif self.launcher:
            draft.board(self.launcher._curve(speed))
        draft.weigh(self._weigh(draft.load, speed), speed)
        draft.leave(self.body, excess)


@dataclass(frozen=True)
class Arrival(Terminal):
    """Reach a body with the excess speed `vinf` (m/s): 0 is a rendezvous, and None an intercept.

    A `stage` then cancels that speed, or with an `orbit` brakes into it.
    """

    body: Place
    vinf: Span | None = 0.0
    date: Date | tuple[Date, Date] | None = None
    _: KW_ONLY
    stage: Stage | None = None
    orbit: Orbit | None = None

    def _checked(self) -> Self:
        checked = replace(self, **self._checked_fields())
        _check_plane(checked)
        return checked

    def _formulate(self, draft: Draft) -> None:
        excess, speed = self._excess.declare(draft)
        draft.reach(self.body, excess)
        draft.weigh(self._weigh(draft.load, speed), speed)


def _check_plane(terminal: Terminal) -> None:
    """Refuse to share an orbit that the equations of motion cannot describe."""
    if terminal._excess.high == 0 and isinstance(state := terminal.body, State):
        pole = np.cross(state.position, state.velocity)
        if (inclination := math.atan2(math.hypot(*pole[:2]), pole[2])) > _STEEPEST:
            raise InputError(
                f"its orbit is retrograde, inclined by {inclination / deg:.4g} degrees, and "
                f"{_STEEPEST / deg:g} is the most. Check the velocity's sign, or turn every State "
                "over by negating its y and z."
            )
