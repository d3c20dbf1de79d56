"""The flights of the chemical-electric study, and where their mass goes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from thrustarc import Stage
from thrustarc.missions._climb import Array
from thrustarc.missions._transfer import Optimum, burns_of
from thrustarc.missions.chemical_electric import Model
from thrustarc.units import day, kW

MODEL = Model()


class Masses(NamedTuple):
    """The parts (kg) of the initial mass. The first three are propellant."""

    departure: float
    cruise: float
    capture: float
    tanks: float
    plant: float
    payload: float

    @classmethod
    def of(cls, flight: Optimum, specific_mass: float) -> "Masses":
        """Those of a flight whose power source weighs `specific_mass` (kg/kW)."""
        m, (first, last) = MODEL, burns_of(MODEL, flight)
        stage = Stage(exhaust_speed=m.exhaust_speed, tank_fraction=m.tank_fraction)
        cruising, payload = stage.mass_after(m.mass, first), flight.payload * m.mass
        arriving = payload / stage.mass_after(1.0, last)
        departure = (m.mass - cruising) / (1 + m.tank_fraction)
        capture = (arriving - payload) / (1 + m.tank_fraction)
        spent = flight.energy / (2 * flight.power) if flight.power else 0.0
        cruise = cruising - 1 / (1 / cruising + spent)
        tanks = m.tank_fraction * (departure + capture) + m.electric_tank_fraction * cruise
        plant = flight.power * (specific_mass / kW + m.thruster_specific_mass)
        return cls(*map(float, (departure, cruise, capture, tanks, plant, payload)))


@dataclass(frozen=True)
class Grid:
    """The best flights, with a row for each specific mass (kg/kW) and a column for each time."""

    days: Sequence[int]
    specific_masses: Sequence[int]
    chemical: list[Optimum]
    approximate: list[list[Optimum]]
    exact: list[list[Optimum]]
    published_chemical: Array
    published_combined: Array

    @classmethod
    def solved(
        cls, days: Sequence[int], specific_masses: Sequence[int], published: tuple[Array, Array]
    ) -> "Grid":
        chemical = [MODEL.chemical_only(each * day) for each in days]
        approximate, exact = (
            [[MODEL.optimum(t * day, a / kW, exactly) for t in days] for a in specific_masses]
            for exactly in (False, True)
        )
        return cls(days, specific_masses, chemical, approximate, exact, *published)

    @property
    def payloads(self) -> tuple[Array, Array, Array]:
        """Those of chemical stages alone, and with the approximate and the exact cruise."""
        chemical, approximate, exact = (
            np.array([[each.payload for each in row] for row in flights])
            for flights in ([self.chemical], self.approximate, self.exact)
        )
        return chemical[0], approximate, exact

    @property
    def errors(self) -> Array:
        """The exact payload against the approximate one (%)."""
        _, approximate, exact = self.payloads
        return 100 * (exact / approximate - 1)

    @property
    def middle(self) -> tuple[int, int]:
        """The row and column of the flight that is shown in detail."""
        return len(self.specific_masses) // 2, len(self.days) // 2

    @property
    def middle_name(self) -> str:
        row, column = self.middle
        return f"{self.days[column]} d and {self.specific_masses[row]} kg/kW"

    @property
    def middle_flights(self) -> dict[str, Optimum]:
        row, column = self.middle
        return {
            "chemical only": self.chemical[column],
            "approximate": self.approximate[row][column],
            "exact": self.exact[row][column],
        }

    @property
    def middle_masses(self) -> dict[str, Masses]:
        specific_mass = self.specific_masses[self.middle[0]]
        return {name: Masses.of(each, specific_mass) for name, each in self.middle_flights.items()}
