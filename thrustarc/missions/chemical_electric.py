"""Earth to Mars with chemical stages at both ends and an electric cruise between them.

From Ya. V. Tkachenko, "Optimization of flights of spacecraft with electric rocket engines". The
paper omits the chemical exhaust speed, which is identified from its chemical-only table.
"""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from thrustarc import Budget, IdealEngine, Infeasible, InputError, Jettison, LowThrust, Mission
from thrustarc._shared.spans import amount
from thrustarc.missions._climb import Array, climb
from thrustarc.missions._transfer import ANGLES, Optimum, Transfer, delivering, optimum_of, switch
from thrustarc.units import km, kW, tonne

__all__ = ["Model", "Optimum", "mission", "payload"]

_SHARES = np.array([0.1, 0.5, 0.9])
"""The parts of the Lambert arc's excess velocities that searches first leave to the engine."""
_REMEDY = "Allow more time."


def payload(duration: float, specific_mass: float, exact: bool = False, **constants: Any) -> float:
    """The largest payload at one flight time, with the best power.

    Where electric propulsion does not pay, the answer is that of chemical stages alone.

    Args:
        duration: The flight time (s).
        specific_mass: The power source's mass for each unit of jet power (kg/W), as in `5 /
            kW`.
        exact: Whether the cruise is the two-body flight, rather than the paper's approximation.
        **constants: Fields of `Model`, to replace the study's.

    Returns:
        The payload, as a fraction of the initial mass.

    Raises:
        Infeasible: If no payload can arrive.
        SolveError: If the exact flight is not found.
    """
    return Model(**constants).optimum(duration, specific_mass, exact).payload


def mission(duration: float, specific_mass: float, **constants: Any) -> Mission:
    """The exact flight, with the power, the transfer angle and both excess velocities free.

    Args:
        duration: The flight time (s), or a range of it.
        specific_mass: The power source's mass for each unit of jet power (kg/W), as in `5 /
            kW`.
        **constants: Fields of `Model`, to replace the study's.

    Returns:
        The mission, not yet solved. Its objective is the payload.
    """
    return Model(**constants).mission(duration, specific_mass)


@dataclass(frozen=True, kw_only=True)
class Model(Transfer):
    """The study's constants, and its flights.

    Each tank is dropped when it is empty, and the electric stage is dropped before the capture.

    Args:
        mass: The initial mass (kg). No fraction depends on it.
        exhaust_speed: That of the chemical stages (m/s).
        tank_fraction: A chemical tank's mass, as a fraction of its propellant.
        departure_altitude: The altitude (m) of the circular parking orbit at the origin.
        arrival_altitude: The altitude (m) of the one at the target.
        origin: The planet of departure, with no longitude. It is the Earth by default.
        target: The planet of arrival, with no longitude. It is Mars by default.
        electric_tank_fraction: The same fraction for the electric stage's tank.
        thruster_specific_mass: The thrusters' mass for each unit of jet power (kg/W).
    """

    mass: float = 100 * tonne
    exhaust_speed: float = 4.5 * km
    tank_fraction: float = 0.15
    departure_altitude: float = 200 * km
    arrival_altitude: float = 200 * km
    electric_tank_fraction: float = 0.15
    thruster_specific_mass: float = 1.5 / kW

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check(electric_tank_fraction="", thruster_specific_mass="kg/W")

    def mission(self, duration: float, specific_mass: float) -> Mission:
        """The exact flight, with the power, the transfer angle and both excess velocities free.

        Args:
            duration: The flight time (s), or a range of it.
            specific_mass: The power source's mass for each unit of jet power (kg/W), as in `5 /
                kW`.

        Returns:
            The mission, not yet solved. Its objective is the payload.
        """
        budget, (departure, arrival) = self._budget(specific_mass), self._terminals()
        # The best plant, sqrt((1 + k) phi) - phi of the cruising mass, is never more than this.
        most = (1 + budget.tank_fraction) / 4 * self.mass / budget.specific_mass
        return Mission(
            departure,
            LowThrust(IdealEngine(power=(0, most)), duration, revolutions=0),
            Jettison(),
            arrival,
            name=f"{self.origin}-{self.target}, chemical and electric",
            objective="payload",
            budget=budget,
        )

    def chemical_only(self, duration: float) -> Optimum:
        """The best flight with no electric stage, which no approximation enters.

        Args:
            duration: The flight time (s).

        Returns:
            The flight's payload, transfer angle and excess speeds.

        Raises:
            Infeasible: If no payload can arrive.
        """
        duration = self._seconds(duration)
        return delivering(self._chemical_only(duration), duration, _REMEDY)

    def optimum(self, duration: float, specific_mass: float, exact: bool = False) -> Optimum:
        """The best flight, with the best power.

        Args:
            duration: The flight time (s).
            specific_mass: The power source's mass for each unit of jet power (kg/W), as in `5 /
                kW`.
            exact: Whether the cruise is the two-body flight, rather than the paper's approximation.

        Returns:
            The flight's figures. Its `power` is 0 if the electric stage is better left at home.

        Raises:
            Infeasible: If no payload can arrive.
            SolveError: If the exact flight is not found.
        """
        duration, budget = self._seconds(duration), self._budget(specific_mass)
        chemical = self._chemical_only(duration)
        if not switch(exact, "exact"):
            combined = self._transported(duration, budget)
        else:
            try:
                combined = Optimum.of(self.mission(duration, specific_mass).solve())
            except Infeasible:
                combined = chemical
        best = combined if combined.payload > chemical.payload + 1e-12 else chemical
        return delivering(best, duration, _REMEDY)

    def _budget(self, specific_mass: float) -> Budget:
        parts = amount(specific_mass, "kg/W", "specific_mass"), self.thruster_specific_mass
        if not (total := sum(Budget(specific_mass=each).specific_mass for each in parts)):
            raise InputError("power that weighs nothing has no best size. Give a specific_mass.")
        return Budget(tank_fraction=self.electric_tank_fraction, specific_mass=total)

    def _chemical_only(self, duration: float) -> Optimum:
        def kept(*burns: Array) -> Array:
            return _product(*(self._stage.mass_after(1.0, burn) for burn in burns))

        _, angle, leaving, arriving = self._best_arc(duration, kept)
        figures = kept(*self._burns(leaving, arriving)), angle, leaving, arriving
        return optimum_of(figures)

    def _transported(self, duration: float, budget: Budget) -> Optimum:
        """The best angle and offsets from its Lambert arc, from several starts."""
        figures = partial(self._figures, duration, budget)
        offsets = _SHARES[:, None, None] * self._arc(duration, ANGLES).reach
        grid = np.dstack([np.tile(ANGLES, (len(_SHARES), 1)), offsets])
        starts = grid[range(len(grid)), np.nanargmax(figures(grid)[0], 1)]
        found, merits = climb(lambda x: figures(x)[0], starts)
        return optimum_of(figures(found[merits.argmax()]))

    def _figures(self, duration: float, budget: Budget, x: Array) -> tuple[Array, ...]:
        """What `optimum_of` takes, at the best power, where x is an angle and its offsets."""
        arc, tanked = self._arc(duration, x[..., 0]), 1 + budget.tank_fraction
        leaving, arriving, energy = arc.transported(x[..., 1:])
        first, last = (self._stage.mass_after(1.0, each) for each in self._burns(leaving, arriving))
        # Past this the plant's mass would be negative, and the cruise would seem to gain mass.
        phi = np.minimum(budget.specific_mass * energy / 2, tanked)
        plant = np.sqrt(tanked * phi) - phi
        fraction = _product(first, 1 - 2 * plant - phi, last)
        power = self.mass * first * plant / budget.specific_mass
        return fraction, arc.angle, leaving, arriving, power, energy


def _product(*factors: Array) -> Array:
    """The mass that some steps leave; or if any fails, by how much, so that two cannot cancel."""
    deficit = np.minimum(factors, 0).sum(0)
    return np.asarray(np.where(deficit < 0, deficit, np.prod(factors, 0)))
