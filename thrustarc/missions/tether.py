"""Departure to Mars from a tether in orbit about the Earth, by four routes.

From N. V. Birev, "Employing a tether system for a Mars mission", Politekhnicheskiy molodezhnyy
zhurnal, 2016, no. 3. The paper omits the parking orbit and the losses of ascent, so they are
assumed. `thrustarc.Tether` holds the physics and describes the variants.
"""

import math
from dataclasses import dataclass
from typing import Any

from thrustarc import Body, CircularPlanet, InputError, ParkingOrbit, Tether
from thrustarc._shared.spans import amount
from thrustarc.missions._transfer import EARTH, MARS
from thrustarc.units import km

__all__ = ["HOHMANN", "Model", "delta_v"]

HOHMANN = EARTH.speed * (math.sqrt(2 * MARS.distance / (EARTH.distance + MARS.distance)) - 1)
"""The excess speed (m/s) of the Hohmann transfer to Mars."""


def delta_v(variant: int, centre: float, upper: float | None = None, **constants: Any) -> float:
    """The sum of the burns (m/s) by a tether whose `centre` and `upper` tip are at these radii (m).

    With no `upper`, the tether has its limiting length. Keywords replace the constants of `Model`.
    Raises `InputError`, with the reason, if the route does not exist.
    """
    return sum(Model(**constants).burns(variant, centre, upper).values())


@dataclass(frozen=True, kw_only=True)
class Model:
    """The study's constants, in SI. See `Tether` for the last three."""

    excess_speed: float = HOHMANN
    planet: CircularPlanet | Body = EARTH
    floor: float = Tether.floor
    parking_altitude: float = Tether.parking_altitude
    ascent_losses: float = Tether.ascent_losses

    def __post_init__(self) -> None:
        if not isinstance(self.planet, CircularPlanet | Body):
            raise InputError(f"planet= takes a Body or a CircularPlanet, not {self.planet!r}.")
        units = {
            "excess_speed": "m/s",
            "floor": "m",
            "parking_altitude": "m",
            "ascent_losses": "m/s",
        }
        vars(self).update({k: amount(getattr(self, k), unit, k) for k, unit in units.items()})
        if 0 < (speed := self.excess_speed) < 0.02 * km:
            raise InputError(f"excess_speed={speed:g} is in m/s. For km/s write {speed:g} * km.")

    def limiting_radius(self, centre: float) -> float:
        """The upper tip from which no burn is needed."""
        return Tether.limiting_radius(centre, self.excess_speed, self.planet.mu)

    def match_radius(self, centre: float) -> float:
        """Where variant 2 docks."""
        return self.tether(2, centre).match_radius(self.planet.mu, self.planet.radius)

    def tether(self, variant: int, centre: float, upper: float | None = None) -> Tether:
        """The tether, for the `orbit` of any `Departure`."""
        return Tether(
            centre,
            self.limiting_radius(centre) if upper is None else upper,
            variant=variant,
            floor=self.floor,
            parking_altitude=self.parking_altitude,
            ascent_losses=self.ascent_losses,
        )

    def burns(self, variant: int, centre: float, upper: float | None = None) -> dict[str, float]:
        """The burns (m/s) to "ascend" to the tether, to "dock" with it and to "leave" its tip."""
        tether = self.tether(variant, centre, upper)
        return tether.burns(float(self.excess_speed), self.planet.mu, self.planet.radius)

    def direct(self, from_ground: bool = False) -> float:
        """The burn (m/s) with no tether: from the parking orbit, or from the ground."""
        mu, radius = self.planet.mu, self.planet.radius
        if from_ground:
            return math.sqrt(2 * mu / radius + self.excess_speed**2) + self.ascent_losses
        return float(ParkingOrbit(self.parking_altitude).delta_v(self.excess_speed, mu, radius))

    def gain(self, variant: int, centre: float, upper: float | None = None) -> float:
        """The fraction that the tether saves of the `direct` burn from the same start."""
        return 1 - sum(self.burns(variant, centre, upper).values()) / self.direct(variant == 4)
