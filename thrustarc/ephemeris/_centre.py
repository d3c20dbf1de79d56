"""The body that a flight goes round, with the axes and the scales that follow from it."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import casadi as ca
import numpy as np

from thrustarc._shared.symbolic import Array, Scalar, Vector
from thrustarc.dynamics import MU_SUN, POSITION, VELOCITY, to_ecliptic
from thrustarc.ephemeris._bodies import Body
from thrustarc.ephemeris._circular import CircularPlanet
from thrustarc.ephemeris._ephemeris import Origin
from thrustarc.ephemeris._poles import pole_of
from thrustarc.ephemeris._track import track
from thrustarc.errors import InputError
from thrustarc.units import au, km

THE_SUN = Body("Sun", Origin(), MU_SUN, 695_700 * km)
"""With the IAU's nominal radius."""
_PARALLEL = 1e-9
"""A pole within this angle (rad) of the Earth's has no node of its own."""
_TOLERANCE = 20 * km
"""Another body's position is fitted to within this, which is enough for its gravity or light."""


@dataclass(frozen=True)
class Centre:
    """A central `body`. `length` (m) is the size of the orbits flown, by which all is scaled.

    About the Sun the axes are the ecliptic's. About a planet z is its north pole, and x the node
    at which its equator rises through the Earth's. For the Earth that gives the axes of J2000.
    """

    body: Body | CircularPlanet = THE_SUN
    length: float = au

    @property
    def is_sun(self) -> bool:
        """Whether the flight is heliocentric."""
        return self.body == THE_SUN

    @property
    def name(self) -> str:
        """What messages call it."""
        return name_of(self.body)

    @property
    def mu(self) -> float:
        """Its gravitational parameter (m^3/s^2)."""
        return self.body.mu

    @property
    def time(self) -> float:
        """The time (s) in which a circular orbit of its `length` turns by a radian."""
        return math.sqrt(self.length**3 / self.mu)

    @property
    def speed(self) -> float:
        """The speed (m/s) on that orbit."""
        return self.length / self.time

    @property
    def has_equator(self) -> bool:
        """Whether its pole is known. If not, the axes are the ecliptic's."""
        return pole_of(self.body) is not None

    @property
    def axes_name(self) -> str:
        """Its axes, in words."""
        return f"the axes of {'its equator' if self.has_equator else 'the ecliptic'}"

    @cached_property
    def axes(self) -> Array:
        """Its three axes as rows, in those of the ecliptic."""
        if (pole := pole_of(self.body)) is None:
            return np.eye(3)
        equinox, north = np.split(to_ecliptic(np.array([1.0, 0, 0, 0, 0, 1])), 2)
        node = np.cross(north, pole)
        x = node / size if (size := np.linalg.norm(node)) > _PARALLEL else equinox
        return np.array([x, np.cross(pole, x), pole])

    def to_ecliptic(self, states: Array) -> Array:
        """Rows of its own six-vectors in the ecliptic's axes. They stay relative to it."""
        return np.asarray(states @ np.kron(np.eye(2), self.axes))

    def states_of(self, body: Body, seconds: Any) -> Array:
        """Another body's six-vector at each time, relative to it and in its axes."""
        if self.is_sun:
            return body.states(seconds)
        relative = body.states(seconds) - self._own().states(seconds)
        return np.asarray(relative @ np.kron(np.eye(2), self.axes).T)

    def state_of(self, body: Body, date: Scalar, window: tuple[float, float]) -> Vector:
        """The same as an expression, for an encounter within a `window` of dates."""
        state = track(body, *window).compact(date)
        if self.is_sun:
            return state
        relative = state - track(self._own(), *window).compact(date)
        return ca.DM(np.kron(np.eye(2), self.axes)) @ relative

    def position_of(self, body: Body, date: Scalar, window: tuple[float, float]) -> Vector:
        """The body's position alone, as closely as a force or a shadow needs it."""
        own, other = (
            ca.SX(3, 1) if each == THE_SUN else track(each, *window, _TOLERANCE)(date)[POSITION]
            for each in (self._own(), body)
        )
        return other if self.is_sun else ca.DM(self.axes) @ (other - own)

    @cached_property
    def solar_distance(self) -> float:
        """Its usual distance from the Sun: the semi-major axis, or that of a moon's planet."""
        if isinstance(self.body, CircularPlanet):
            return self.body.distance
        state = self.body.states(np.clip(0.0, *self.body.span))
        distance = float(np.linalg.norm(state[POSITION]))
        inverse = 2 / distance - state[VELOCITY] @ state[VELOCITY] / MU_SUN
        # A moon's own speed would distort the conic.
        return float(1 / inverse) if self.has_equator and self.body.name != "Moon" else distance

    def sphere_of_influence(self) -> float:
        """The distance (m) beyond which the Sun rules the motion."""
        return sphere_of_influence(self.mu, MU_SUN, self.solar_distance)

    def _own(self) -> Body:
        if not isinstance(self.body, Body):
            raise InputError(
                f"{self.name} is a CircularPlanet, which has no place among other bodies. "
                "Use one of thrustarc.bodies."
            )
        return self.body


HELIOCENTRIC = Centre()


def sphere_of_influence(mu: float, primary_mu: float, distance: float) -> float:
    """Its radius (m) by Laplace's rule, for a body at a distance from its primary."""
    return float(distance * (mu / primary_mu) ** 0.4)


def name_of(body: Body | CircularPlanet) -> str:
    """A central body's name within a sentence."""
    return f"the {body.name}" if body.name in ("Sun", "Earth", "Moon") else body.name


def checked_centre(body: Any) -> Body | CircularPlanet:
    """A body that can be flown round."""
    if not isinstance(body, Body | CircularPlanet):
        raise InputError(f"the centre must be a body, such as bodies.EARTH, not {body!r}.")
    if not body.mu:
        raise InputError(f"nothing can orbit {body.name}, since its mu is unknown. Give it mu=.")
    return body
