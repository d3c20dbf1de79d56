"""High-thrust stages, and the orbits that they leave or enter."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import casadi as ca
import numpy as np

from thrustarc._shared.messages import concerning
from thrustarc._shared.quantities import in_unit
from thrustarc._shared.source_digest import added_field
from thrustarc._shared.spans import amount
from thrustarc._shared.symbolic import Scalar
from thrustarc.dynamics import STANDARD_GRAVITY, periapsis_speed
from thrustarc.errors import InputError
from thrustarc.spacecraft._engines import checked_isp
from thrustarc.spacecraft._mass_state import MassState
from thrustarc.units import au, km


@dataclass(frozen=True, kw_only=True)
class Stage:
    """A chemical or nuclear stage, whose burns take no time.

    Give it either a specific impulse or an exhaust speed.

    Args:
        isp: The specific impulse (s), from 50 to 100,000.
        exhaust_speed: The exhaust speed (m/s).
        dry_mass: The mass (kg) of the empty stage, without its tanks.
        tank_fraction: The mass of its tanks, as a fraction of the propellant that it burns.
        carried: Whether the empty stage stays on board, where it is not payload. Otherwise it is
            dropped after the burn.
        losses: The speed (m/s) that is added to the burn, as for gravity.

    Raises:
        InputError: Both or neither of `isp` and `exhaust_speed` are given, or a value is out of
            range.
    """

    isp: float | None = None
    exhaust_speed: float | None = None
    dry_mass: float = 0.0
    tank_fraction: float = 0.0
    carried: bool = False
    losses: float = 0.0

    def __post_init__(self) -> None:
        units = {"dry_mass": "kg", "tank_fraction": "", "losses": "m/s"}
        with concerning("Stage"):
            if (self.isp is None) == (self.exhaust_speed is None):
                raise InputError("give either isp= or exhaust_speed=.")
            units |= {"exhaust_speed": "m/s"} if self.isp is None else {"isp": "s"}
            vars(self).update({k: amount(getattr(self, k), unit, k) for k, unit in units.items()})
            if self.isp is not None:
                checked_isp(self.isp)
            elif (speed := exhaust_speed_of(self)) < 0.1 * km:
                raise InputError(f"exhaust_speed={speed:g} is in m/s. Multiply km/s by km.")

    def mass_after(self, mass: Scalar, delta_v: Scalar) -> Scalar:
        """Apply the rocket equation, and drop the empty stage unless it is carried.

        Args:
            mass: The mass (kg) before the burn.
            delta_v: The change of velocity (m/s), without the losses.

        Returns:
            The mass (kg) that is left. It is negative if the stage cannot make the burn.
        """
        before = MassState(in_unit(mass, "kg", "mass"))
        return after_burn(before, self, in_unit(delta_v, "m/s", "delta_v")).mass


def exhaust_speed_of(stage: Stage) -> float:
    """A stage's exhaust speed (m/s), whichever way it was given."""
    return stage.exhaust_speed or STANDARD_GRAVITY * (stage.isp or 0.0)


def after_burn(before: MassState, stage: Stage, delta_v: Scalar) -> MassState:
    """The rocket equation, after which the empty stage is dropped or carried on."""
    expm1 = np.expm1 if isinstance(delta_v, np.ndarray) else ca.expm1
    propellant = -before.mass * expm1(-(delta_v + stage.losses) / exhaust_speed_of(stage))
    empty = stage.dry_mass + stage.tank_fraction * propellant
    if stage.carried:
        return before._replace(mass=before.mass - propellant, carried=before.carried + empty)
    return before._replace(mass=before.mass - propellant - empty)


class BurnSite(ABC):
    """Where at a body a stage starts from or ends in. `mu` and `radius` are the body's."""

    @abstractmethod
    def delta_v(self, excess_speed: Scalar, mu: float, radius: float) -> Scalar:
        """The burns (m/s) between here and a hyperbola of that excess speed."""

    def least_speed(self, mu: float, radius: float) -> float:
        """The least excess speed that it can give. Raises `InputError` if it cannot exist there."""
        return 0.0


@dataclass(frozen=True)
class ParkingOrbit(BurnSite):
    """An orbit about a body, which a `Departure` leaves or an `Arrival` enters.

    A stage burns at its periapsis. Its plane is taken to suit the hyperbola.

    Args:
        altitude: The height (m) of the periapsis above the body's mean radius.
        eccentricity: The eccentricity, from 0 to under 1.

    Raises:
        InputError: A value is out of range. The `Mission` raises it too, if the body's `mu` is
            unknown or the altitude looks like kilometres.
    """

    altitude: float
    eccentricity: float = added_field(0.0)

    def __post_init__(self) -> None:
        with concerning("ParkingOrbit"):
            altitude = amount(self.altitude, "m", "altitude")
            if (eccentricity := amount(self.eccentricity, "", "eccentricity")) >= 1:
                raise InputError(f"eccentricity={eccentricity:g} must be under 1, to be an orbit.")
            vars(self).update(altitude=altitude, eccentricity=eccentricity)

    def delta_v(self, excess_speed: Scalar, mu: float, radius: float) -> Scalar:
        """One burn at the periapsis, where it gains the most energy (the Oberth effect)."""
        excess_speed = in_unit(excess_speed, "m/s", "excess_speed")
        mu, radius = body_size(mu, radius)
        circular_squared = mu / (radius + self.altitude)
        in_orbit = ((1 + self.eccentricity) * circular_squared) ** 0.5
        return periapsis_speed(excess_speed, radius + self.altitude, mu) - in_orbit

    def least_speed(self, mu: float, radius: float) -> float:
        mu, radius = body_size(mu, radius)
        if not (mu and radius + self.altitude):
            raise InputError("a parking orbit needs a body whose mu and radius are known.")
        check_altitude(self.altitude, radius, "altitude")
        return 0.0


def body_size(mu: float, radius: float) -> tuple[float, float]:
    """A body's gravitational parameter and radius, in SI."""
    return in_unit(mu, "m3/s2", "mu"), in_unit(radius, "m", "radius")


def check_altitude(altitude: float, radius: float, name: str) -> None:
    """Refuse a height above a planet that must have been meant in kilometres."""
    if radius > 1000 * km and 0 < altitude < 10 * km:
        raise InputError(
            f"{name}={altitude:g} is in metres. For kilometres write {altitude:g} * km."
        )
    if altitude > au:
        raise InputError(f"{name}={altitude:g} is beyond any sphere of influence. It is in metres.")
