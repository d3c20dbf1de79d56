"""A tether that hangs upright in orbit, as a place to depart from.

The model is that of N. V. Birev, "Employing a tether system for a Mars mission", Politekhnicheskiy
molodezhnyy zhurnal, 2016, no. 3.
"""

import math
from dataclasses import KW_ONLY, dataclass
from numbers import Real

import numpy as np

from thrustarc._shared.messages import concerning
from thrustarc._shared.quantities import in_unit, is_whole
from thrustarc._shared.spans import amount
from thrustarc._shared.symbolic import Scalar
from thrustarc.errors import InputError
from thrustarc.spacecraft._stages import BurnSite, body_size, check_altitude
from thrustarc.units import km

_ROUNDING = 50.0
"""A limit on the length that was rounded to 0.1 km may be passed by this much (m)."""
_SPEED_ROUNDING = 1e-12
"""The least excess speed's square is lowered by this fraction of the circular speed's square.

Rounding errors must not rule out the very speed that a limiting tether was sized for.
"""
_LARGEST_RADIUS = 1e12
"""A radius (m) of several au is no orbit about a planet, and so is a mistake of units."""


@dataclass(frozen=True)
class Tether(BurnSite):
    """An upright tether in a circular orbit, which a stage uses in place of a parking orbit.

    The craft docks, climbs without propellant and burns at the upper tip. The tether's mass,
    strength and recoil are left out, and so is the planet's spin.

    Args:
        centre: The radius (m) of the orbit with which it turns, from the planet's centre.
        upper: The radius (m) of its upper tip.
        variant: The way to the tether. From a parking orbit, 1 docks at the lower tip, 2 at the
            match radius, where that takes no burn, and 3 at the centre. Variant 4 goes from the
            ground to the lower tip.
        floor: The least radius (m) of the lower tip. Down to there, both arms are equally long.
        parking_altitude: The height (m) of the parking orbit.
        ascent_losses: What variant 4 loses to gravity and drag (m/s).

    Raises:
        InputError: The variant is unknown, or `floor`, `centre` and `upper` are out of order.
    """

    centre: float
    upper: float
    _: KW_ONLY
    variant: int = 2
    floor: float = 6800 * km
    parking_altitude: float = 200 * km
    ascent_losses: float = 1.5 * km

    def __post_init__(self) -> None:
        with concerning("Tether"):
            variant = self.variant
            if not (is_whole(variant) and 0 < variant < 5):
                raise InputError(
                    f"variant={variant!r} is unknown. From a parking orbit, 1 docks at the lower "
                    "tip, 2 at the match radius and 3 at the centre; 4 starts from the ground."
                )
            vars(self).update(
                {name: _radius(getattr(self, name), name) for name in ("centre", "upper", "floor")},
                variant=int(variant),
                parking_altitude=amount(self.parking_altitude, "m", "parking_altitude"),
                ascent_losses=amount(self.ascent_losses, "m/s", "ascent_losses"),
            )
            if self.centre < self.floor:
                raise InputError(
                    f"the centre at {_km(self.centre)} is below the floor of {_km(self.floor)}. "
                    "Radii count from the planet's centre, in metres: raise centre or lower floor."
                )
            if self.upper < self.centre:
                raise InputError(
                    f"the upper tip at {_km(self.upper)} is below the centre at "
                    f"{_km(self.centre)}. Give the tip's radius in metres, not the arm's length."
                )

    @property
    def lower(self) -> float:
        """The radius (m) of the lower tip."""
        return max(2 * self.centre - self.upper, self.floor)

    @staticmethod
    def limiting_radius(centre: float, excess_speed: float, mu: float) -> float:
        """Find the upper tip that throws a craft at an excess speed with no burn.

        Args:
            centre: The radius (m) of the tether's orbit.
            excess_speed: The excess speed (m/s).
            mu: The planet's gravitational parameter (m^3/s^2).

        Returns:
            The radius (m) of that tip.

        Raises:
            InputError: A value is negative, or `centre` or `mu` is zero.
        """
        with concerning("Tether"):
            centre, speed = _radius(centre, "centre"), amount(excess_speed, "m/s", "excess_speed")
            ratio = speed**2 * centre / amount(mu, "m3/s2", "mu", zero=False)
        return centre * _positive_root(1, 0, -ratio, -2)

    def match_radius(self, mu: float, radius: float) -> float:
        """Find where the tether moves as fast as a craft at the top of its climb to it.

        Args:
            mu: The planet's gravitational parameter (m^3/s^2).
            radius: The planet's radius (m).

        Returns:
            That distance (m) from the planet's centre, for a climb from the parking orbit.
        """
        ratio = (body_size(mu, radius)[1] + self.parking_altitude) / self.centre
        return self.centre * _positive_root(1, ratio, 0, 0, -2 * ratio)

    def burns(self, excess_speed: Scalar, mu: float, radius: float) -> dict[str, Scalar]:
        """List the burns of a departure by the tether.

        Args:
            excess_speed: The excess speed (m/s) to leave with.
            mu: The planet's gravitational parameter (m^3/s^2).
            radius: The planet's radius (m).

        Returns:
            The burns (m/s) to `"ascend"` to the tether, to `"dock"` with it and to `"leave"` its
            tip.

        Raises:
            InputError: The variant's route does not exist, or the tip is too fast for that speed.
        """
        with concerning("Tether"):
            excess_speed = in_unit(excess_speed, "m/s", "excess_speed")
            mu, radius = body_size(mu, radius)
            self._check_route(mu, radius)
            rate = self._rate(mu)
            leave = (excess_speed**2 + 2 * mu / self.upper) ** 0.5 - rate * self.upper
            if isinstance(excess_speed, Real):
                self._check_length(float(excess_speed), mu)
                leave = max(leave, 0.0)
        if self.variant == 4:
            launch = math.sqrt((rate * self.lower) ** 2 + 2 * mu * (1 / radius - 1 / self.lower))
            return {"ascend": launch + self.ascent_losses, "dock": 0.0, "leave": leave}
        start = radius + self.parking_altitude
        end = (self.lower, self.match_radius(mu, radius), self.centre)[self.variant - 1]
        momentum = math.sqrt(2 * mu * start * end / (start + end))
        return {
            "ascend": momentum / start - math.sqrt(mu / start),
            "dock": 0.0 if self.variant == 2 else abs(rate * end - momentum / end),
            "leave": leave,
        }

    def delta_v(self, excess_speed: Scalar, mu: float, radius: float) -> Scalar:
        """The sum of the `burns`."""
        return sum(self.burns(excess_speed, mu, radius).values())

    def least_speed(self, mu: float, radius: float) -> float:
        """Find the excess speed of a craft that lets go of the upper tip with no burn.

        Args:
            mu: The planet's gravitational parameter (m^3/s^2).
            radius: The planet's radius (m).

        Returns:
            That speed (m/s), or 0 if the craft does not escape.

        Raises:
            InputError: The variant's route does not exist.
        """
        with concerning("Tether"):
            mu, radius = body_size(mu, radius)
            self._check_route(mu, radius)
        squared = (self._rate(mu) * self.upper) ** 2 - 2 * mu / self.upper
        return math.sqrt(max(squared - _SPEED_ROUNDING * mu / self.upper, 0.0))

    def _rate(self, mu: float) -> float:
        return math.sqrt(mu / self.centre**3)

    def _check_length(self, excess_speed: float, mu: float) -> None:
        limit = self.limiting_radius(self.centre, excess_speed, mu)
        if self.upper > limit + _ROUNDING:
            raise InputError(
                f"the upper tip at {_km(self.upper)} is beyond the limiting radius of "
                f"{_km(limit)}, so it moves too fast for an excess speed of {excess_speed:.6g} m/s."
                " Shorten the tether."
            )

    def _check_route(self, mu: float, radius: float) -> None:
        if not (mu > 0 and radius > 0):
            raise InputError("it needs a body whose mu and radius are known.")
        check_altitude(self.parking_altitude, radius, "parking_altitude")
        lower = self.lower
        start = radius if self.variant == 4 else radius + self.parking_altitude
        if lower < start:
            raise InputError(
                f"the lower tip at {_km(lower)} is below the "
                f"{'ground' if self.variant == 4 else 'parking orbit'} at {_km(start)}. "
                "Raise floor."
            )
        if self.variant == 2 and (match := self.match_radius(mu, radius)) < lower - _ROUNDING:
            remedy = (
                f"Raise upper to {_km(2 * self.centre - match)} or more"
                if match >= self.floor
                else "It is below the floor too: raise centre"
            )
            raise InputError(
                f"variant 2 docks at the match radius of {_km(match)}, which is below the lower "
                f"tip at {_km(lower)}. {remedy}, or take another variant."
            )
        if self.variant == 4 and lower**3 * (radius + lower) > 2 * radius * self.centre**3:
            remedy = "Raise upper" if lower > self.floor else "It is at the floor: raise centre"
            raise InputError(
                f"variant 4 has no arc from the ground, since the lower tip at {_km(lower)} moves "
                f"so fast that an orbit which matches it clears the planet. {remedy}, or take "
                "another variant."
            )


def _radius(value: float, name: str) -> float:
    if (radius := amount(value, "m", name, zero=False)) > _LARGEST_RADIUS:
        raise InputError(f"{name}={radius:g} is too large for an orbit about a planet. It is in m.")
    return radius


def _positive_root(*coefficients: float) -> float:
    """The positive root of a polynomial whose other roots all have smaller real parts."""
    return float(np.roots(coefficients).real.max())


def _km(radius: float) -> str:
    return f"{radius / km:.1f} km"
