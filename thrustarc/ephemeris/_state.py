"""A fixed position and velocity, which stands in for a body where no date matters."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from thrustarc._shared.messages import concerning
from thrustarc._shared.quantities import si_vector
from thrustarc._shared.source_digest import added_field
from thrustarc._shared.symbolic import Array
from thrustarc.ephemeris._bodies import Body
from thrustarc.ephemeris._centre import THE_SUN, checked_centre, name_of
from thrustarc.ephemeris._circular import CircularPlanet
from thrustarc.ephemeris._plausibility import check_motion
from thrustarc.errors import InputError


@dataclass(frozen=True, init=False)
class State:
    """A fixed position and velocity, which stands in for a body and needs no date.

    About the Sun the axes are the ecliptic's of J2000, and about a planet those of its equator.

    Args:
        position: Three components (m).
        velocity: Three components (m/s).
        centre: The body to which both are relative, and which the flight goes round.

    Raises:
        InputError: The values cannot be in m and m/s, or the velocity lies along the position.
    """

    position: tuple[float, float, float]
    velocity: tuple[float, float, float]
    centre: Body | CircularPlanet = added_field(THE_SUN)
    name: ClassVar[str] = "state"

    def __init__(
        self,
        position: Sequence[float] | Array,
        velocity: Sequence[float] | Array,
        centre: Body | CircularPlanet = THE_SUN,
    ) -> None:
        r, v = _three(position, "m", "position"), _three(velocity, "m/s", "velocity")
        with concerning("State"):
            planet = checked_centre(centre) != THE_SUN
            check_motion(r, v, (name_of(centre), centre.mu, centre.radius) if planet else None)
        object.__setattr__(self, "position", tuple(r.tolist()))
        object.__setattr__(self, "velocity", tuple(v.tolist()))
        object.__setattr__(self, "centre", centre)

    @property
    def vector(self) -> Array:
        """Position and velocity as one six-vector."""
        return np.array([*self.position, *self.velocity])


def _three(value: object, unit: str, name: str) -> Array:
    vector = si_vector(value, unit, f"State: {name}")
    if vector.shape != (3,) or not np.isfinite(vector).all():
        raise InputError(f"State: {name} must be three finite numbers, not {vector.tolist()}.")
    return vector
