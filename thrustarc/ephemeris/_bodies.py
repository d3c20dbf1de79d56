"""Planets and small bodies: a name, a size and an ephemeris."""

import os
import sys
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from thrustarc._shared.messages import concerning, is_ours, warn
from thrustarc._shared.quantities import finite, si_array
from thrustarc._shared.symbolic import Array
from thrustarc.dynamics import Date, Epoch, seconds_of, warn_of_julian_date
from thrustarc.ephemeris._body_data import ephemeris_from_data
from thrustarc.ephemeris._elements import conic_from_elements
from thrustarc.ephemeris._ephemeris import Ephemeris
from thrustarc.ephemeris._kernel import Kernel
from thrustarc.ephemeris._kernel_file import DE440_REMEDY
from thrustarc.ephemeris._planets import warn_of_density
from thrustarc.ephemeris._table import MAX_ERROR
from thrustarc.ephemeris._tabulation import (
    checked_states,
    checked_tolerance,
    coarse_caveats,
    tabulated,
)
from thrustarc.errors import InputError
from thrustarc.units import day, hour

_ROUNDING = 1e-3
"""Seconds by which a time may overstep the span and still count as its end."""
_UTC_OFFSET = 80
"""TDB is about 69 s ahead of UTC.

A date that misses the span by less than this (s) was probably meant as TDB.
"""
_JULIAN_SPREAD = hour
"""Julian dates mistaken for seconds lie this close together, if they span under ten years."""
_WINDOW_ROOM = day
"""A window reaches this far beyond its dates, so that an optimiser may overstep them a little."""


@dataclass(frozen=True)
class Body:
    """A planet, a moon or a small body, with its ephemeris.

    Take one from `thrustarc.bodies`, or make one with `from_elements`, `from_states` or
    `from_file`. Its states are heliocentric, in the ecliptic of J2000.

    Attributes:
        name: What summaries and plots call it.
        mu: Its gravitational parameter (m^3/s^2), or 0 if that is unknown.
        radius: Its mean radius (m), or 0 if that is unknown.
    """

    name: str
    ephemeris: Ephemeris = field(repr=False)
    mu: float = 0.0
    radius: float = 0.0
    caveats: tuple[str, ...] = field(default=(), repr=False, compare=False, kw_only=True)
    """The limits of its source, which every solution that uses the body repeats."""

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name.strip():
            raise InputError(f"A body's name must be some text, not {self.name!r}.")
        for key, unit in (("mu", "m3/s2"), ("radius", "m")):
            value = finite(getattr(self, key), unit, f"{self.name}: {key}")
            if value < 0:
                raise InputError(f"{self.name}: {key}={value:g} is negative. Give 0 if unknown.")
            object.__setattr__(self, key, value)

    @classmethod
    def from_elements(
        cls,
        name: str,
        *,
        epoch: Date,
        a: float,
        e: float,
        i: float,
        node: float,
        argument: float,
        mean_anomaly: float,
        mu: float = 0.0,
        radius: float = 0.0,
    ) -> "Body":
        """Make a body on a fixed conic about the Sun, from elements in the ecliptic of J2000.

        Args:
            name: The body's name.
            epoch: The date at which it has the `mean_anomaly`.
            a: The semi-major axis (m). On a hyperbola it may have either sign.
            e: The eccentricity.
            i: The inclination (rad).
            node: The longitude (rad) of the ascending node.
            argument: The argument (rad) of perihelion.
            mean_anomaly: The mean anomaly (rad).
            mu: The body's gravitational parameter (m^3/s^2), or 0 if that is unknown.
            radius: Its mean radius (m), or 0 if that is unknown.

        Returns:
            The body.

        Raises:
            InputError: The elements describe no orbit, or cannot be in metres and radians.
        """
        with concerning(name):
            conic = conic_from_elements(epoch, a, e, i, node, argument, mean_anomaly)
        body = cls(name, conic, mu, radius)
        warn_of_density(name, body.mu, body.radius)
        return body

    @classmethod
    def from_states(
        cls,
        name: str,
        dates: Iterable[Date],
        states: ArrayLike,
        *,
        mu: float = 0.0,
        radius: float = 0.0,
        tolerance: float = MAX_ERROR,
    ) -> "Body":
        """Make a body that passes through given states.

        Several states are interpolated, and a single one gives a conic.

        Args:
            name: The body's name.
            dates: The date of each state, in any order.
            states: A row of position (m) and velocity (m/s) for each date, heliocentric and in the
                ecliptic of J2000.
            mu: The body's gravitational parameter (m^3/s^2), or 0 if that is unknown.
            radius: Its mean radius (m), or 0 if that is unknown.
            tolerance: The largest estimated error (m) of interpolation. The body refuses a date at
                which the error is larger.

        Returns:
            The body.

        Raises:
            InputError: The dates and the states differ in number, or the states cannot be in SI.
        """
        with concerning(name):
            rows = checked_states(states)
            if len(seconds := seconds_of(dates)) != len(rows):
                raise InputError(f"there are {len(seconds)} dates for {len(rows)} states.")
            ephemeris = tabulated(seconds, rows, checked_tolerance(tolerance))
        body = cls(name, ephemeris, mu, radius, caveats=coarse_caveats(ephemeris))
        warn_of_density(name, body.mu, body.radius)
        return body

    @classmethod
    def from_file(
        cls,
        path: str | os.PathLike[str],
        name: str | int | None = None,
        *,
        mu: float | None = None,
        radius: float | None = None,
        planets: str | os.PathLike[str] | None = None,
        tolerance: float = MAX_ERROR,
        centre: str | None = None,
        frame: str | None = None,
    ) -> "Body":
        """Read a body from a file, whose format is told from its contents.

        Args:
            path: A file from JPL's Horizons or SBDB or from the Minor Planet Center, an SPK kernel,
                a CCSDS OEM, or a table of states in CSV or ECSV.
            name: The name, number or designation of the body. With None the file must hold one.
            mu: The gravitational parameter (m^3/s^2), in place of the file's.
            radius: The mean radius (m), in place of the file's.
            planets: An SPK kernel that gives the file's centre, if that is not the Sun. With None
                the built-in ephemeris does.
            tolerance: The largest estimated error (m) of interpolation in a table. The body refuses
                a date at which the error is larger.
            centre: The centre of a CSV or ECSV table that does not state one, such as `"Earth"`.
                With None it is the Sun.
            frame: The axes of such a table, such as `"ICRF"`. With None they are the ecliptic's.

        Returns:
            The body.

        Raises:
            InputError: The file cannot be read, is of no known format, or does not hold the body.
        """
        # Most runs read no file.
        from thrustarc.ephemeris.readers import Request, read_body

        entry = read_body(path, Request.of(name, planets, tolerance, centre, frame))
        mu, radius = entry.mu if mu is None else mu, entry.radius if radius is None else radius
        caveats = entry.caveats + coarse_caveats(entry.ephemeris)
        body = cls(entry.name, entry.ephemeris, mu, radius, caveats=caveats)
        if (body.mu, body.radius) != (entry.mu, entry.radius):
            warn_of_density(body.name, body.mu, body.radius)
        for text in entry.warnings:
            warn(f"{body.name}: {text}")
        return body

    @classmethod
    def from_data(cls, data: Any) -> "Body":
        """The body that `to_data` described."""
        with concerning("The saved body is damaged"):
            match data:
                case {"name": name, "ephemeris": ephemeris, "mu": mu, "radius": radius}:
                    caveats = data.get("caveats", [])
                    if not isinstance(caveats, list):
                        raise InputError("its caveats must be a list of texts.")
                    texts = tuple(map(str, caveats))
                    return cls(name, ephemeris_from_data(ephemeris), mu, radius, caveats=texts)
            raise InputError("it needs a name, an ephemeris, a mu and a radius.")

    def to_data(self, start: Date | float, end: Date | float) -> dict[str, Any]:
        """JSON data that rebuild the body, from `start` to `end` at least, without its file."""
        low, high = self.window(start, end)
        with concerning(self.name):
            ephemeris = self.ephemeris.to_data(low, high)
        data = {"name": self.name, "mu": self.mu, "radius": self.radius, "ephemeris": ephemeris}
        return data | ({"caveats": list(self.caveats)} if self.caveats else {})

    @property
    def span(self) -> tuple[float, float]:
        """The first and last time covered, in TDB seconds since J2000; infinite for a conic."""
        return self.ephemeris.span

    def state(self, date: Date) -> Array:
        """Find the body at a date.

        Args:
            date: The date, in any form that `Epoch.of` takes.

        Returns:
            Its position (m) and velocity (m/s), as six numbers.

        Raises:
            InputError: The ephemeris does not cover the date.
        """
        return self.states(Epoch.of(date).seconds)

    def states(self, seconds: ArrayLike) -> Array:
        """Find the body at many times.

        Args:
            seconds: An array of times, in TDB seconds since J2000.

        Returns:
            Its position (m) and velocity (m/s), as six numbers for each time.

        Raises:
            InputError: The ephemeris does not cover one of the times.
        """
        times = self._covered(si_array(seconds, "s", f"{self.name}: the times"))
        if times.size and np.ptp(times) < _JULIAN_SPREAD and not is_ours(sys._getframe(1)):
            warn_of_julian_date(float(times.flat[0]))
        with concerning(self.name):
            return self.ephemeris.states(times.ravel()).reshape(*times.shape, 6)

    def window(self, start: Date | float, end: Date | float) -> tuple[float, float]:
        """The times from a day before `start` to a day after `end`, as far as they are covered.

        Here a number is a time in TDB seconds since J2000, as in the result.
        """
        first, last = self._covered(np.array([_seconds(start), _seconds(end)])).tolist()
        if first > last:
            raise InputError(f"{self.name}: {Epoch(first)} is after {Epoch(last)}. Swap them.")
        low, high = self.span
        return max(first - _WINDOW_ROOM, low), min(last + _WINDOW_ROOM, high)

    def __str__(self) -> str:
        return self.name

    def _covered(self, seconds: Array) -> Array:
        if not np.isfinite(seconds).all():
            raise InputError(f"{self.name}: a time is NaN or infinite.")
        low, high = self.span
        inside = np.clip(seconds, low, high)
        if (outside := seconds[abs(seconds - inside) > _ROUNDING]).size:
            remedy = "Change the date, or load a longer one with Body.from_file."
            if isinstance(self.ephemeris, Kernel) and self.ephemeris.lacks_de440:
                remedy += f" {DE440_REMEDY}"
            if abs(seconds - inside).max() < _UTC_OFFSET:
                remedy = "A date is UTC unless it ends in ' TDB': add that."
            raise InputError(
                f"{self.name}: the ephemeris covers {Epoch(low)} to {Epoch(high)}, not "
                f"{Epoch(outside[0])}. {remedy}"
            )
        return inside


def _seconds(time: Date | float) -> float:
    return float(time) if isinstance(time, int | float) else Epoch.of(time).seconds
