"""A launcher's performance, from a table of mass against excess speed or C3, or a polynomial."""

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import casadi as ca
import numpy as np

from thrustarc._shared.messages import concerning
from thrustarc._shared.quantities import si, si_vector
from thrustarc._shared.source_digest import added_field
from thrustarc._shared.spans import Span
from thrustarc._shared.symbolic import Array, Scalar
from thrustarc.errors import InputError
from thrustarc.spacecraft._declination import checked_declination
from thrustarc.spacecraft._launch_polynomial import (
    C3_UNIT,
    check_coefficients,
    covered,
    extremes,
    warn_of_rise,
)
from thrustarc.spacecraft.readers import read_launcher
from thrustarc.units import km

_OVERSTEP = 1e-6
"""A speed may leave the table by this fraction of the highest, as an optimiser oversteps bounds."""
_LEAST_REACH = 0.05
"""A table that ends below this many km/s, or km^2/s^2, was probably not converted to SI."""
_MOST_SPEED = 100 * km
"""No rocket reaches this excess speed (m/s), so a table that does has the wrong units."""


@dataclass(frozen=True, kw_only=True)
class Launcher:
    """The mass that a launcher sends off at each excess speed, from a table.

    Give either `vinf` or `c3`. Between rows the mass is a monotone cubic in that column, and it is
    never extrapolated.

    Args:
        masses: The mass (kg) of each row. There must be at least two.
        vinf: The excess speed (m/s) of each row.
        c3: The launch energy (m^2/s^2) of each row, which is the square of the excess speed.
        coefficients: Leave this out. `from_polynomial` sets it, in place of a table.
        declination: The range of angles (rad) from the equator that the launcher can reach. None
            allows any.

    Raises:
        InputError: The columns differ in length, the mass rises with the speed, or the units cannot
            be SI.
    """

    masses: Sequence[float]
    vinf: Sequence[float] | None = None
    c3: Sequence[float] | None = None
    coefficients: Sequence[float] | None = added_field(None)
    declination: Span | None = added_field(None)

    def __post_init__(self) -> None:
        with concerning("Launcher"):
            object.__setattr__(self, "declination", checked_declination(self.declination))
        if self.coefficients is None:
            self._take_table()
        else:
            self._take_polynomial()

    def _take_polynomial(self) -> None:
        if self.vinf is not None or len(si_vector(self.masses, "kg", "Launcher: masses")):
            raise InputError(
                "Launcher: coefficients replace a table. Use Launcher.from_polynomial."
            )
        coefficients = si_vector(self.coefficients, "kg", "Launcher: coefficients").tolist()
        check_coefficients(coefficients)
        vars(self).update(coefficients=tuple(coefficients), masses=())
        if self.c3 is not None:
            c3 = si_vector(self.c3, "m2/s2", "Launcher: c3")
            if len(c3) != 2 or not -math.inf < c3[0] <= c3[1] < math.inf:
                raise InputError("Launcher: a polynomial's c3 is a finite range (low, high).")
            vars(self).update(c3=tuple(c3.tolist()))
        _check_reach(self._knots[-1], "c3")
        warn_of_rise(extremes(coefficients, *self._knots))

    def _take_table(self) -> None:
        if (self.vinf is None) == (self.c3 is None):
            raise InputError("Launcher: give either vinf= or c3=, with a value for each mass.")
        column, unit = ("vinf", "m/s") if self.c3 is None else ("c3", "m2/s2")
        knots = si_vector(getattr(self, column), unit, f"Launcher: {column}")
        masses = si_vector(self.masses, "kg", "Launcher: masses")
        if len(knots) != len(masses) or len(knots) < 2:
            raise InputError(
                f"Launcher: there are {len(masses)} masses and {len(knots)} values of {column}. "
                "Give as many of each, and at least two."
            )
        order = np.argsort(knots)
        _check_table(knots[order], masses[order], column)
        object.__setattr__(self, column, tuple(knots[order].tolist()))
        object.__setattr__(self, "masses", tuple(masses[order].tolist()))

    @classmethod
    def from_polynomial(
        cls,
        coefficients: Sequence[float],
        c3: tuple[float, float] | None = None,
        declination: Span | None = None,
    ) -> "Launcher":
        """Make a launcher whose mass is a polynomial in C3.

        Args:
            coefficients: From the constant term up, as they are published: for a mass in kg and C3
                in km^2/s^2.
            c3: The range (m^2/s^2) in which it holds. With None it holds from zero for as long as
                it falls. Either way it ends where 0.2% of the mass is left.
            declination: The range of angles (rad) from the equator that the launcher can reach.
                None allows any.

        Returns:
            The launcher.

        Raises:
            InputError: The coefficients or the range describe no launcher.
        """
        return cls(masses=(), c3=c3, coefficients=coefficients, declination=declination)

    @classmethod
    def from_csv(cls, path: str | os.PathLike[str], column: str | None = None) -> "Launcher":
        """Read a launcher from a table of C3 or excess speed, and of mass.

        Args:
            path: The file. Its headings give their units, as in `C3 (km^2/s^2), Mass (kg)`.
            column: The heading of the column of mass. With None there must be only one.

        Returns:
            The launcher.

        Raises:
            InputError: The file cannot be read, or its columns or units are unclear.
        """
        return cls._read(path, column, None, "column")

    @classmethod
    def from_file(
        cls,
        path: str | os.PathLike[str],
        name: str | None = None,
        *,
        units: Sequence[str] | None = None,
    ) -> "Launcher":
        """Read a launcher from a table in CSV, or from an EMTG library of vehicles.

        Args:
            path: The file. Its format is told from its contents.
            name: The vehicle, or the heading of the column of mass. With None there must be only
                one.
            units: The unit of each column, as in `("km^2/s^2", "kg")`, for a table whose header
                gives none. An empty text skips a column.

        Returns:
            The launcher.

        Raises:
            InputError: The file cannot be read, its units are unclear, or the name is not in it.
        """
        return cls._read(path, name, units, "name")

    @classmethod
    def _read(
        cls,
        path: str | os.PathLike[str],
        name: str | None,
        units: Sequence[str] | None,
        keyword: str,
    ) -> "Launcher":
        fields = read_launcher(path, name, units, keyword)
        with concerning(path):
            return cls(**fields)

    @property
    def speeds(self) -> tuple[float, float]:
        """The least and greatest excess speed (m/s) that the table or the polynomial covers."""
        low, high = float(self._knots[0]), float(self._knots[-1])
        return (low, high) if self.vinf is not None else (math.sqrt(max(low, 0)), math.sqrt(high))

    def mass(self, excess_speed: Scalar) -> Scalar:
        """Look up the mass that is launched.

        Args:
            excess_speed: The speed (m/s), as a number or a CasADi expression. An expression is not
                checked, so keep it within `speeds`.

        Returns:
            The mass (kg).

        Raises:
            InputError: The number lies outside `speeds`.
        """
        if isinstance(excess_speed, ca.SX | ca.MX):
            return self._curve(excess_speed)
        speed = si(excess_speed, "m/s", "The launcher's excess speed")
        low, high = self.speeds
        slack = _OVERSTEP * high
        if not low - slack <= speed <= high + slack:
            raise InputError(
                f"The launcher covers excess speeds of {low:.6g} to {high:.6g} m/s, "
                f"not {speed:.6g} m/s. Stay within them, or extend its table or its c3=."
            )
        return float(self._curve(speed))

    @cached_property
    def _knots(self) -> Array:
        if self.coefficients is not None:
            return np.array(covered(self.coefficients, self.c3))
        return np.array(self.vinf if self.c3 is None else self.c3)

    def _curve(self, speed: Scalar) -> Scalar:
        if self.coefficients is None:
            return self._interpolated(speed)
        return ca.polyval(ca.DM(self.coefficients[::-1]), speed**2 / C3_UNIT) + 0 * speed

    def _interpolated(self, speed: Scalar) -> Scalar:
        """The first mass plus the change over the part of each interval that lies below `speed`."""
        widths, changes = np.diff(self._knots), np.diff(self.masses)
        slopes = _monotone_slopes(widths, changes / widths)
        first, last = slopes[:-1] * widths, slopes[1:] * widths
        # The table's two ends are not clipped, because CasADi halves a derivative at a clip.
        floor, ceiling = np.zeros_like(widths), np.ones_like(widths)
        floor[0], ceiling[-1] = -np.inf, np.inf
        x = speed if self.c3 is None else speed**2
        part = ca.fmin(ca.fmax((x - ca.DM(self._knots[:-1])) / widths, floor), ceiling)
        cubic = part * (first + last - 2 * changes) + (3 * changes - 2 * first - last)
        return self.masses[0] + ca.dot(part, part * cubic + first)


def heaviest_launch(launcher: Launcher) -> float:
    """The largest mass (kg) that it sends off."""
    if launcher.coefficients is None:
        return max(launcher.masses)
    return max(extremes(launcher.coefficients, *np.square(launcher.speeds)))


def _monotone_slopes(widths: Array, secants: Array) -> Array:
    """Slopes at the knots that keep a falling table falling (Fritsch and Butland, 1984)."""
    if len(secants) == 1:
        return np.repeat(secants, 2)
    before, after = secants[:-1], secants[1:]
    weight = (widths[:-1] + 2 * widths[1:]) / (3 * (widths[:-1] + widths[1:]))
    mean = weight * after + (1 - weight) * before
    inner = before * after / np.where(mean == 0, 1, mean)
    outer, next_in = [0, -1], [1, -2]
    share = widths[outer] / (widths[outer] + widths[next_in])
    first, last = np.minimum(secants[outer] + share * (secants[outer] - secants[next_in]), 0)
    return np.array([first, *inner, last])


def _check_table(knots: Array, masses: Array, column: str) -> None:
    if not np.isfinite([knots, masses]).all() or masses.min() < 0 or masses.max() == 0:
        raise InputError(f"Launcher: masses must be positive, and they and {column} finite.")
    if column == "vinf" and knots[0] < 0:
        raise InputError(f"Launcher: vinf={knots[0]:g} is negative. Only c3 can be.")
    _check_reach(knots[-1], column)
    unit = "m/s" if column == "vinf" else "m^2/s^2"
    if (repeated := knots[1:][np.diff(knots) == 0]).size:
        raise InputError(f"Launcher: {column}={repeated[0]:g} comes twice. Keep one of its rows.")
    if (rises := np.flatnonzero(np.diff(masses) > 0)).size:
        row = rises[0]
        raise InputError(
            f"Launcher: the mass rises from {masses[row]:g} to {masses[row + 1]:g} kg as {column} "
            f"rises to {knots[row + 1]:g} {unit}. A faster launch carries less: check that row."
        )


def _check_reach(highest: float, column: str) -> None:
    unit, scale, remedy = ("m/s", km, "km") if column == "vinf" else ("m^2/s^2", km**2, "km**2")
    if highest < _LEAST_REACH * scale:
        raise InputError(
            f"Launcher: {column} reaches only {highest:g} {unit}. "
            f"If it is in k{unit}, multiply by {remedy}."
        )
    if highest > (_MOST_SPEED if column == "vinf" else _MOST_SPEED**2):
        raise InputError(f"Launcher: {column}={highest:g} {unit} is beyond any rocket's reach.")
