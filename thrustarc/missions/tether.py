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
    """The delta-v of a departure to Mars by way of a tether.

    Args:
        variant: The route to the tether, from 1 to 4, as `Tether` describes them.
        centre: The radius (m) of the orbit of the tether's centre.
        upper: The radius (m) of the upper tip. By default the tether has its limiting length.
        **constants: Fields of `Model`, to replace the study's.

    Returns:
        The sum of the burns (m/s).

    Raises:
        InputError: If the route does not exist, or the tether is beyond its limiting length.
    """
    return sum(Model(**constants).burns(variant, centre, upper).values())


@dataclass(frozen=True, kw_only=True)
class Model:
    """The study's constants, and its routes.

    Args:
        excess_speed: The speed (m/s) with which the craft leaves the planet's gravity.
        planet: The planet that the tether orbits. It is the Earth by default.
        floor: The least radius (m) of the lower tip.
        parking_altitude: The altitude (m) of the circular orbit where variants 1 to 3 start.
        ascent_losses: What variant 4 loses to gravity and drag (m/s).
    """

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
        """The upper tip from which the craft leaves with no burn.

        Args:
            centre: The radius (m) of the orbit of the tether's centre.

        Returns:
            The tip's radius (m).
        """
        return Tether.limiting_radius(centre, self.excess_speed, self.planet.mu)

    def match_radius(self, centre: float) -> float:
        """Where variant 2 docks, since the tether there moves as fast as the arriving craft.

        Args:
            centre: The radius (m) of the orbit of the tether's centre.

        Returns:
            The radius (m).
        """
        return self.tether(2, centre).match_radius(self.planet.mu, self.planet.radius)

    def tether(self, variant: int, centre: float, upper: float | None = None) -> Tether:
        """The tether with these constants.

        Args:
            variant: The route to the tether, from 1 to 4, as `Tether` describes them.
            centre: The radius (m) of the orbit of the tether's centre.
            upper: The radius (m) of the upper tip. By default the tether has its limiting length.

        Returns:
            A tether, to be the `orbit` of any `Departure` or `Arrival`.
        """
        return Tether(
            centre,
            self.limiting_radius(centre) if upper is None else upper,
            variant=variant,
            floor=self.floor,
            parking_altitude=self.parking_altitude,
            ascent_losses=self.ascent_losses,
        )

    def burns(self, variant: int, centre: float, upper: float | None = None) -> dict[str, float]:
        """The burns of one route.

        Args:
            variant: The route to the tether, from 1 to 4, as `Tether` describes them.
            centre: The radius (m) of the orbit of the tether's centre.
            upper: The radius (m) of the upper tip. By default the tether has its limiting length.

        Returns:
            The burns (m/s) to "ascend" to the tether, to "dock" with it and to "leave" its tip.

        Raises:
            InputError: If the route does not exist, or the tether is beyond its limiting length.
        """
        tether = self.tether(variant, centre, upper)
        return tether.burns(float(self.excess_speed), self.planet.mu, self.planet.radius)

    def direct(self, from_ground: bool = False) -> float:
        """The delta-v with no tether.

        Args:
            from_ground: Whether to start from the ground, rather than from the parking orbit.

        Returns:
            The burn (m/s).
        """
        mu, radius = self.planet.mu, self.planet.radius
        if from_ground:
            return math.sqrt(2 * mu / radius + self.excess_speed**2) + self.ascent_losses
        return float(ParkingOrbit(self.parking_altitude).delta_v(self.excess_speed, mu, radius))

    def gain(self, variant: int, centre: float, upper: float | None = None) -> float:
        """What the tether saves of the `direct` burn from the same start.

        Args:
            variant: The route to the tether, from 1 to 4, as `Tether` describes them.
            centre: The radius (m) of the orbit of the tether's centre.
            upper: The radius (m) of the upper tip. By default the tether has its limiting length.

        Returns:
            The saving as a fraction, which is negative if the tether costs more.

        Raises:
            InputError: If the route does not exist, or the tether is beyond its limiting length.
        """
        return 1 - sum(self.burns(variant, centre, upper).values()) / self.direct(variant == 4)
