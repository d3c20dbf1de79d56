"""Earth to Mars with one reactor that drives two thermal burns and an electric cruise.

From O. Kharytonov, O. Kutsenko and A. Kutsenko, "Analysis of the effectiveness of combining high-
and low-thrust engines in Earth-Mars flights", 2025, doi:10.17721/1812-5409.2025/2.22. The paper
omits the thermal exhaust speed and the tanks, so those two constants are assumed.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from thrustarc import Budget, IdealEngine, InputError, LowThrust, Mission, Stage
from thrustarc._shared.quantities import in_unit
from thrustarc._shared.spans import amount
from thrustarc.missions._climb import Array, climb
from thrustarc.missions._transfer import Arc, Optimum, Transfer, delivering, optimum_of, switch
from thrustarc.units import day, km, kW, tonne

__all__ = ["Model", "Optimum", "mission", "payload"]

_POWERS = np.geomspace(2e-3, 1, 48)
"""The parts of the most power at which the payload is searched for extrema."""
_REMEDY = "Allow more time, or change the power."


def payload(duration: float, power: float, exact: bool = False, **constants: Any) -> float:
    """The largest payload at one flight time and one power.

    Args:
        duration: The flight time (s).
        power: The jet power (W), which may be 0.
        exact: Whether the cruise is the two-body flight, rather than the paper's approximation.
        **constants: Fields of `Model`, to replace the study's.

    Returns:
        The payload, as a fraction of the initial mass.

    Raises:
        Infeasible: If no payload can arrive.
        SolveError: If the exact flight is not found.
    """
    return Model(**constants).optimum(duration, power, exact).payload


def mission(duration: float, power: float | tuple[float, float], **constants: Any) -> Mission:
    """The exact flight, with the transfer angle and both excess velocities free.

    Args:
        duration: The flight time (s), or a range of it.
        power: The jet power (W), or a range from which the optimiser chooses.
        **constants: Fields of `Model`, to replace the study's.

    Returns:
        The mission, not yet solved. Its objective is the payload.
    """
    return Model(**constants).mission(duration, power)


class _Landscape(NamedTuple):
    """The approximate payload's interior extrema, and the power at which it rises most steeply."""

    trough: Optimum | None
    peak: Optimum | None
    steepest: float


@dataclass(frozen=True, kw_only=True)
class Model(Transfer):
    """The study's constants, and its flights.

    At the jet power N the power plant weighs n N (A / (B N + C) + F).

    Args:
        mass: The initial mass (kg).
        exhaust_speed: That of the thermal burns (m/s).
        tank_fraction: The tanks' mass, as a fraction of all propellant. They stay on board.
        departure_altitude: The altitude (m) of the circular parking orbit at the origin.
        arrival_altitude: The altitude (m) of the one at the target.
        origin: The planet of departure, with no longitude. It is the Earth by default.
        target: The planet of arrival, with no longitude. It is Mars by default.
        plant_share: n, which is 0.77 with a shared reactor and 1 with a separate one.
        plant_a: A (kg).
        plant_b: B, which has no unit.
        plant_c: C (W).
        plant_f: F (kg/W).
        most_power: The jet power (W) up to which extrema are looked for.
    """

    mass: float = 160 * tonne
    exhaust_speed: float = 9 * km
    tank_fraction: float = 0.15
    departure_altitude: float = 400 * km
    arrival_altitude: float = 400 * km
    plant_share: float = 0.77
    plant_a: float = 72.0
    plant_b: float = 0.01
    plant_c: float = 1.05 * kW
    plant_f: float = 2.83 / kW
    most_power: float = 6000 * kW

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check(plant_share="", plant_a="kg", plant_b="", plant_f="kg/W")
        self._check(plant_c="W", most_power="W", zero=False)

    def plant(self, power: Any) -> Any:
        """The mass of the power plant.

        Args:
            power: The jet power (W), as a number, an array or a CasADi expression.

        Returns:
            The mass (kg), in the same form.
        """
        power = in_unit(power, "W", "power")
        specific_mass = self.plant_a / (self.plant_b * power + self.plant_c) + self.plant_f
        return self.plant_share * power * specific_mass

    def mission(self, duration: float, power: float | tuple[float, float]) -> Mission:
        """The exact flight, with the transfer angle and both excess velocities free.

        Args:
            duration: The flight time (s), or a range of it.
            power: The jet power (W), or a range from which the optimiser chooses.

        Returns:
            The mission, not yet solved. Its objective is the payload.
        """
        power = in_unit(power, "W", "power")
        if isinstance(power, int | float) and power == 0:
            return self.ballistic_mission(duration)
        departure, arrival = self._terminals()
        return Mission(
            departure,
            LowThrust(IdealEngine(power=power), duration, revolutions=0),
            arrival,
            name=f"{self.origin}-{self.target}, bimodal",
            objective="payload",
            budget=Budget(tank_fraction=self.tank_fraction, plant=self.plant),
        )

    def optimum(self, duration: float, power: float, exact: bool = False) -> Optimum:
        """The best flight at one power. With no power, no approximation enters.

        Args:
            duration: The flight time (s).
            power: The jet power (W), which may be 0.
            exact: Whether the cruise is the two-body flight, rather than the paper's approximation.

        Returns:
            The flight's payload, transfer angle and excess speeds.

        Raises:
            Infeasible: If no payload can arrive.
            SolveError: If the exact flight is not found.
        """
        duration, power = self._seconds(duration), amount(power, "W", "power")
        if switch(exact, "exact") and power:
            best = Optimum.of(self.mission(duration, power).solve())
        else:
            (best,) = self._transported(self._cheapest_arc(duration), [power])
        return delivering(best, duration, _REMEDY)

    def payloads(self, duration: float, powers: Sequence[float]) -> Array:
        """The approximate payload at many powers.

        Args:
            duration: The flight time (s).
            powers: The jet powers (W).

        Returns:
            A fraction of the initial mass for each power, or NaN where no payload arrives.
        """
        duration, powers = self._seconds(duration), [amount(each, "W", "power") for each in powers]
        flights = self._transported(self._cheapest_arc(duration), powers)
        return np.array([each.payload if each.payload > 0 else np.nan for each in flights])

    def trough(self, duration: float) -> Optimum | None:
        """The approximate payload's interior minimum over power.

        Args:
            duration: The flight time (s).

        Returns:
            The flight at that power, or None if there is no such minimum.
        """
        return _positive(self._landscape(self._seconds(duration)).trough)

    def peak(self, duration: float, exact: bool = False) -> Optimum | None:
        """The payload's interior maximum over power, which may lose to the flight with no power.

        Args:
            duration: The flight time (s).
            exact: Whether the cruise is the two-body flight, rather than the paper's approximation.

        Returns:
            The flight at that power, or None if there is no such maximum below `most_power`.
        """
        duration = self._seconds(duration)
        _, peak, steepest = self._landscape(duration)
        if not switch(exact, "exact"):
            return _positive(peak)
        # No power is a local optimum too, so the range must start on the rise to the peak.
        for least in steepest, steepest / 2:
            if (best := self._best_above(duration, least)).power > 1.001 * least:
                return _positive(best) if best.power < 0.999 * self.most_power else None
        return None

    def efficiency(self, duration: float, exact: bool = False) -> float | None:
        """What the `peak` gains over the flight with no power.

        Args:
            duration: The flight time (s).
            exact: Whether the cruise is the two-body flight, rather than the paper's approximation.

        Returns:
            The gain as a fraction, which may be negative, or None if there is no peak.
        """
        peak = self.peak(duration, exact)
        return peak.payload / self.optimum(duration, 0).payload - 1 if peak else None

    def break_even(
        self, exact: bool = False, between: tuple[float, float] = (120 * day, 240 * day)
    ) -> float | None:
        """The flight time beyond which electric propulsion does not pay.

        Args:
            exact: Whether the cruise is the two-body flight, rather than the paper's approximation.
            between: The shortest and the longest flight time (s) to consider.

        Returns:
            The flight time (s), or None if it does not lie between those two.
        """
        from scipy.optimize import brentq

        @cache
        def gain(duration: float) -> float:
            # Where there is no peak, the better end of the range carries the gain on.
            _, peak, steepest = self._landscape(duration)
            none, *ends = self._transported(
                self._cheapest_arc(duration), [0.0, steepest, self.most_power]
            )
            found = [self._best_above(duration, steepest)] if exact else [*ends, peak or ends[0]]
            return max(each.payload for each in found) - none.payload

        switch(exact, "exact")
        if not isinstance(between, tuple | list) or len(between) != 2:
            raise InputError(f"between= takes a pair of durations, not {between!r}.")
        low, high = map(self._seconds, between)
        return brentq(gain, low, high, xtol=0.01 * day) if gain(low) * gain(high) < 0 else None

    @property
    def _stage(self) -> Stage:
        return replace(super()._stage, carried=True)

    def _cheapest_arc(self, duration: float) -> Arc:
        """The paper's transporting arc, which stays the same at every power."""
        return self._best_arc(duration, lambda first, last: -np.log(first + last))

    def _best_above(self, duration: float, power: float) -> Optimum:
        return Optimum.of(self.mission(duration, (power, self.most_power)).solve())

    def _landscape(self, duration: float) -> _Landscape:
        arc, powers = self._cheapest_arc(duration), self.most_power * _POWERS

        def slopes(powers: Array) -> Array:
            """By the envelope theorem, the excess velocities may be held as the power changes."""
            offsets = self._offsets(arc, powers)
            more, less = (
                self._figures(arc, powers * factor, offsets)[0] for factor in (1 + 1e-5, 1 - 1e-5)
            )
            return np.asarray((more - less) / (2e-5 * powers))

        def extremum(crossings: Array) -> Optimum | None:
            if not crossings.any():
                return None
            cell = np.flatnonzero(crossings)[-1]
            finer = np.linspace(powers[cell], powers[cell + 1], 6)
            slope = slopes(finer)
            power = float(np.interp(0, slope * np.sign(slope[-1]), finer))
            return self._transported(arc, [power])[0]

        rising = (slope := slopes(powers)) > 0
        trough, peak = extremum(rising[1:] & ~rising[:-1]), extremum(rising[:-1] & ~rising[1:])
        return _Landscape(trough, peak, float(powers[slope.argmax()]))

    def _transported(self, arc: Arc, powers: Sequence[float]) -> list[Optimum]:
        """The best offsets from the arc, at each power."""
        watts = np.array(powers, float)
        figures = self._figures(arc, watts, self._offsets(arc, watts))
        return [optimum_of(row) for row in zip(*np.broadcast_arrays(*figures), strict=True)]

    def _offsets(self, arc: Arc, powers: Array) -> Array:
        """The better of two searches: from the arc itself, and from no excess speed at all."""
        starts = np.zeros((2, len(powers), 4))
        starts[1] = arc.reach
        found, merits = climb(
            lambda x: self._figures(arc, np.tile(powers, 2)[:, None], x)[0],
            starts.reshape(-1, 4),
        )
        best = found.reshape(starts.shape)[merits.reshape(2, -1).argmax(0), range(len(powers))]
        return np.where(powers[:, None] > 0, best, 0.0)

    def _figures(self, arc: Arc, power: Array, x: Array) -> tuple[Array, ...]:
        """What `optimum_of` takes, at the offsets x."""
        leaving, arriving, energy = arc.transported(x)
        departure, capture = self._burns(leaving, arriving)
        cruising = self._stage.mass_after(self.mass, departure)
        arrived = cruising / (1 + cruising * energy / (2 * np.maximum(power, 1e-30)))
        final = self._stage.mass_after(arrived, capture)
        delivered = final - self.plant(power) - self.tank_fraction * (self.mass - final)
        return delivered / self.mass, arc.angle, leaving, arriving, power, energy


def _positive(optimum: Optimum | None) -> Optimum | None:
    return optimum if optimum and optimum.payload > 0 else None
