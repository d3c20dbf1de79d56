"""What the Mars studies share: circular planets, two burns and the transporting trajectory.

Vectors in the planets' plane are complex numbers, with the real axis through the departure.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, cast

import numpy as np

from thrustarc import (
    Arrival,
    CircularPlanet,
    Coast,
    Departure,
    Infeasible,
    InputError,
    Mission,
    ParkingOrbit,
    Solution,
    Stage,
    bodies,
    lambert,
)
from thrustarc._shared.quantities import in_unit
from thrustarc._shared.spans import amount
from thrustarc.dynamics import propagate
from thrustarc.missions._climb import Array, climb
from thrustarc.units import au, day, deg, km

EARTH = CircularPlanet("Earth", au, mu=bodies.EARTH.mu, radius=bodies.EARTH.radius)
MARS = CircularPlanet("Mars", 1.523679 * au, mu=bodies.MARS.mu, radius=bodies.MARS.radius)
ANGLES = np.arange(1, 360, 2) * deg
"""Transfer angles to start a search from."""


@dataclass(frozen=True)
class Optimum:
    """The best flight of a model.

    Attributes:
        payload: The payload, as a fraction of the initial mass.
        angle: The angle (rad) that the transfer sweeps about the Sun.
        departure_speed: The excess speed (m/s) at the departure.
        arrival_speed: The excess speed (m/s) at the arrival.
        power: The jet power (W).
        energy: The cost J (m^2/s^3), which is the integral of the squared thrust acceleration.
        solution: The verified flight if the cruise is exact, and otherwise None.
        leaving: The excess velocity (m/s) at the departure, as a complex number. The real axis
            runs from the Sun through the departure.
        arriving: The same at the arrival.
    """

    payload: float
    angle: float
    departure_speed: float
    arrival_speed: float
    power: float = 0.0
    energy: float = 0.0
    solution: Solution | None = field(default=None, repr=False, compare=False)
    leaving: complex = field(default=0j, repr=False, compare=False)
    arriving: complex = field(default=0j, repr=False, compare=False)

    @classmethod
    def at(cls, figures: Iterable[Any]) -> "Optimum":
        """An optimum from plain figures.

        Args:
            figures: The leading attributes, in their order and in SI.

        Returns:
            The optimum, with no solution.
        """
        units = zip(figures, ("", "rad", "m/s", "m/s", "W", "m2/s3"), strict=False)
        numbers: list[Any] = [float(in_unit(each, unit, "each figure")) for each, unit in units]
        return cls(*numbers)

    @classmethod
    def of(cls, solution: Solution) -> "Optimum":
        """The figures of a solved transfer.

        Args:
            solution: A flight between two circular planets.

        Returns:
            The optimum, which keeps the solution.
        """
        departure, arrival = solution.events[0], solution.events[-1]
        lightening = 1 / (departure.mass - solution.propellant) - 1 / departure.mass
        outward = complex(*solution.state(0.0)[:2])
        leaving, arriving = (
            0j if each is None else complex(*each[:2]) * abs(outward) / outward
            for each in (departure.outgoing, arrival.incoming)
        )
        return cls(
            payload=solution.payload / solution.initial_mass,
            angle=sum(solution.angles.values()),
            departure_speed=departure.excess_speed or 0.0,
            arrival_speed=arrival.excess_speed or 0.0,
            power=solution.power,
            energy=2 * solution.power * lightening,
            solution=solution,
            leaving=leaving,
            arriving=arriving,
        )


class Arc(NamedTuple):
    """Lambert arcs of one duration, with the excess velocities at their ends."""

    duration: float
    angle: Array
    leaving: Array
    arriving: Array

    @property
    def reach(self) -> Array:
        """The offsets that leave no excess velocity, in the form that `transported` takes."""
        return np.stack([self.leaving, self.arriving], -1).view(np.float64) / -km

    def transported(self, offsets: Array) -> tuple[Array, Array, Array]:
        """The excess velocities and the least J (m^2/s^3) of a flight beside the arc.

        The last axis of `offsets` holds its velocity relative to the arc at both ends, in km/s.
        The offset is taken to feel no gravity, so it is a cubic in time.
        """
        start, end = (km * (offsets[..., i] + 1j * offsets[..., i + 1]) for i in (0, 2))
        energy = 4 / self.duration * (abs(start) ** 2 + (start * end.conj()).real + abs(end) ** 2)
        return self.leaving + start, self.arriving + end, energy


@dataclass(frozen=True, kw_only=True)
class Transfer:
    """From one parking orbit to another in a given time, by under one revolution."""

    mass: float
    exhaust_speed: float
    tank_fraction: float
    departure_altitude: float
    arrival_altitude: float
    origin: CircularPlanet = EARTH
    target: CircularPlanet = MARS

    def __post_init__(self) -> None:
        for planet in self.origin, self.target:
            if not isinstance(planet, CircularPlanet) or planet.longitude is not None:
                raise InputError("origin= and target= take a CircularPlanet with no longitude.")
        self._check(mass="kg", exhaust_speed="m/s", zero=False)
        self._check(tank_fraction="", departure_altitude="m", arrival_altitude="m")
        self.ballistic_mission(day)

    def ballistic_mission(self, duration: float) -> Mission:
        """The flight with no electric engine.

        Args:
            duration: The flight time (s), or a range of it.

        Returns:
            The mission, not yet solved. Its objective is the payload.
        """
        departure, arrival = self._terminals()
        return Mission(departure, Coast(duration, revolutions=0), arrival, objective="payload")

    def _check(self, zero: bool = True, **units: str) -> None:
        vars(self).update({n: amount(getattr(self, n), u, n, zero=zero) for n, u in units.items()})

    def _seconds(self, duration: float) -> float:
        """The duration, checked as a mission checks it."""
        amount(duration, "s", "duration", zero=False)
        return cast(float, cast(Coast, self.ballistic_mission(duration).phases[1]).duration)

    @property
    def _stage(self) -> Stage:
        return Stage(exhaust_speed=self.exhaust_speed, tank_fraction=self.tank_fraction)

    def _terminals(self) -> tuple[Departure, Arrival]:
        start, end = ParkingOrbit(self.departure_altitude), ParkingOrbit(self.arrival_altitude)
        return (
            Departure(self.origin, mass=self.mass, vinf=None, stage=self._stage, orbit=start),
            Arrival(self.target, vinf=None, stage=self._stage, orbit=end),
        )

    def _burns(self, leaving: Array, arriving: Array) -> tuple[Array, Array]:
        """What these excess velocities cost at both ends."""
        origin, target = self.origin, self.target
        return (
            ParkingOrbit(self.departure_altitude).delta_v(abs(leaving), origin.mu, origin.radius),
            ParkingOrbit(self.arrival_altitude).delta_v(abs(arriving), target.mu, target.radius),
        )

    def _arc(self, duration: float, angle: Array) -> Arc:
        outward = np.exp(1j * angle)
        end = self.target.distance * np.stack([outward.real, outward.imag, 0 * angle], -1)
        first, last = lambert([self.origin.distance, 0, 0], end, duration)
        leaving = first[..., 0] + 1j * (first[..., 1] - self.origin.speed)
        arriving = last[..., 0] + 1j * (last[..., 1] - self.target.speed * outward)
        return Arc(duration, angle % math.tau, leaving, arriving)

    def _best_arc(self, duration: float, worth: Callable[[Array, Array], Array]) -> Arc:
        """The arc whose two burns are worth the most."""

        def merit(angles: Array) -> Array:
            arc = self._arc(duration, angles[..., 0])
            return worth(*self._burns(arc.leaving, arc.arriving))

        start = ANGLES[np.nanargmax(merit(ANGLES[:, None]))]
        return self._arc(duration, climb(merit, np.array([[start]]))[0][0, 0])


def optimum_of(figures: Sequence[Any]) -> Optimum:
    """From the payload, the angle, both excess velocities, and the power and J if there are any."""
    payload, angle, leaving, arriving, *cruise = figures
    optimum = Optimum.at([payload, angle, abs(leaving), abs(arriving), *cruise])
    return replace(optimum, leaving=complex(leaving), arriving=complex(arriving))


def burns_of(model: Transfer, flight: Optimum) -> tuple[float, float]:
    """The flight's burns (m/s) at departure and at capture."""
    first, last = model._burns(np.array(flight.leaving), np.array(flight.arriving))
    return float(first), float(last)


class Cruise(NamedTuple):
    """An approximate flight beside its Lambert `arc`, at some `times` (s)."""

    arc: Arc
    times: Array
    transporting: Array
    """Positions (m) on the arc."""
    offset: Array
    """The spacecraft's positions (m) relative to those."""
    acceleration: Array
    """That of the thrust (m/s^2)."""


def cruise_of(model: Transfer, duration: float, flight: Optimum, count: int = 121) -> Cruise:
    """The path of an approximate flight, at `count` evenly spaced times."""
    arc, s = model._arc(duration, np.array(flight.angle)), np.linspace(0, 1, count)
    velocity = arc.leaving + 1j * model.origin.speed
    first = np.array([model.origin.distance, 0, 0, velocity.real, velocity.imag, 0])
    x, y = propagate(first, s * duration)[:, :2].T
    start, end = flight.leaving - arc.leaving, flight.arriving - arc.arriving
    # The cubic that is zero at both ends, and has these two velocities there.
    offset = duration * s * (1 - s) * ((1 - s) * start - s * end)
    acceleration = ((6 * s - 4) * start + (6 * s - 2) * end) / duration
    return Cruise(arc, s * duration, x + 1j * y, offset, acceleration)


def delivering(optimum: Optimum, duration: float, remedy: str) -> Optimum:
    """The optimum, unless it has no payload."""
    if not optimum.payload > 0:
        raise Infeasible(
            f"no payload arrives in {duration / day:g} d: propellant, tanks and power plant would "
            f"outweigh the spacecraft. {remedy}"
        )
    return optimum


def switch(value: Any, name: str) -> bool:
    """True or False, and nothing that merely counts as one."""
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be True or False, not {value!r}.")
    return bool(value)
