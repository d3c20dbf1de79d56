"""An orbit whose elements may each be fixed, bounded or free."""

import math
from dataclasses import KW_ONLY, dataclass
from functools import cached_property, wraps
from typing import Any, ClassVar, NamedTuple, TypeVar

import numpy as np

from thrustarc._shared.messages import concerning, warn
from thrustarc._shared.quantities import finite
from thrustarc._shared.spans import Span, ends, one_or_pair, span
from thrustarc._shared.symbolic import Array
from thrustarc.dynamics import to_elements
from thrustarc.ephemeris._bodies import Body
from thrustarc.ephemeris._centre import THE_SUN, Centre, checked_centre, name_of
from thrustarc.ephemeris._circular import CircularPlanet
from thrustarc.ephemeris._plausibility import NEAREST, warn_of_kilometres
from thrustarc.errors import InputError
from thrustarc.units import deg, km

SIZES = ("a", "periapsis", "apoapsis")
ANGLES = ("node", "argument", "anomaly")
STEEPEST = 178 * deg
"""Equinoctial elements are singular at an inclination of 180 degrees."""
_AGREEMENT = 1e-9
"""Eccentricities that two pairs of elements imply are the same if they are this close."""
_LONGEST_ELLIPSE = 1 - 1e-6
_GRID = 200
"""The eccentricities among which the nearest shape is sought."""
_Range = tuple[float, float]
_Class = TypeVar("_Class", bound=type)


class Elements(NamedTuple):
    """The classical elements of any conic: its semilatus rectum (m), and angles in radians."""

    p: float
    e: float
    i: float
    node: float
    argument: float
    anomaly: float

    @classmethod
    def of(cls, equinoctial: Array) -> "Elements":
        """From modified equinoctial elements. An angle that is undefined is zero."""
        p, f, g, h, k, longitude = equinoctial.tolist()
        e, node = math.hypot(f, g), math.atan2(k, h)
        periapsis = math.atan2(g, f) if e else node
        inclination = 2 * math.atan(math.hypot(h, k))
        return cls(p, e, inclination, node, periapsis - node, longitude - periapsis)

    @classmethod
    def of_state(cls, state: Array, mu: float) -> "Elements":
        """From a position and a velocity."""
        return cls.of(to_elements.about(mu).rows(state))

    @property
    def equinoctial(self) -> Array:
        """The modified equinoctial elements."""
        towards, tilt = self.node + self.argument, math.tan(self.i / 2)
        shape = self.e * math.cos(towards), self.e * math.sin(towards)
        plane = tilt * math.cos(self.node), tilt * math.sin(self.node)
        return np.array([self.p, *shape, *plane, towards + self.anomaly])

    def size(self, name: str) -> float:
        """One of the `SIZES`. It is infinite where an open conic has none."""
        ratio = semilatus_ratio(name, self.e)
        return self.p / ratio if ratio > 0 else math.inf


def semilatus_ratio(size: str, e: Any) -> Any:
    """The semilatus rectum over one of the `SIZES`."""
    return 1 - e**2 if size == "a" else 1 + e if size == "periapsis" else 1 - e


def _refusing_altitudes(cls: _Class) -> _Class:
    """Have a constructor explain that it takes no altitude, and keep its signature as it is."""
    initialise = vars(cls)["__init__"]

    @wraps(initialise)
    def checked(*arguments: Any, **keywords: Any) -> None:
        if name := next((each for each in keywords if "altitude" in each), None):
            raise InputError(
                f"Orbit: it takes no {name}=. Give periapsis= and apoapsis=, which count from the "
                "centre, as in periapsis=EARTH.radius + 400 * km."
            )
        initialise(*arguments, **keywords)

    cls.__init__ = checked  # type: ignore[misc]
    return cls


@_refusing_altitudes
@dataclass(frozen=True)
class Orbit:
    """An orbit that stands in for a body in a `Departure` or an `Arrival`, or is its `orbit`.

    A number fixes an element, a range `(low, high)` bounds it, and None leaves it to the optimiser.
    The angles refer to a planet's equator, or to the ecliptic if the centre is the Sun or its pole
    is unknown. Any two of `a`, `e`, `periapsis` and `apoapsis` decide the others.

    Args:
        centre: The body that it goes round.
        a: The semi-major axis (m).
        e: The eccentricity.
        i: The inclination (rad), which is at most 178 degrees.
        node: The longitude (rad) of the ascending node. With `i=0` it is 0 unless it is given.
        argument: The argument (rad) of periapsis. With `e=0` it is 0 unless it is given.
        anomaly: The true anomaly (rad).
        periapsis: The least distance (m) from the centre, which is not an altitude.
        apoapsis: The greatest distance (m) from the centre.

    Raises:
        InputError: The centre's `mu` is unknown, the elements contradict each other, or the
            periapsis lies below the surface.
    """

    centre: Body | CircularPlanet
    a: Span | None = None
    e: Span | None = None
    i: Span | None = None
    node: Span | None = None
    argument: Span | None = None
    anomaly: Span | None = None
    _: KW_ONLY
    periapsis: Span | None = None
    apoapsis: Span | None = None
    name: ClassVar[str] = "orbit"

    def __post_init__(self) -> None:
        with concerning("Orbit"):
            checked_centre(self.centre)
            for name in *SIZES, "e", "i", *ANGLES:
                if (value := getattr(self, name)) is not None:
                    vars(self)[name] = _checked(value, name)
            self._check_sizes()
            self._check_plane()

    def __str__(self) -> str:
        return f"the orbit about {name_of(self.centre)}"

    def _check_sizes(self) -> None:
        low, high = OrbitRanges(self).eccentricities
        if low > high:
            given = [name for name in ("e", *SIZES) if getattr(self, name) is not None]
            raise InputError(
                f"no orbit has these values of {', '.join(given)}. Any two of a, e, periapsis and "
                "apoapsis decide the others, and only an ellipse has an a or an apoapsis."
            )
        for name in (name for name in SIZES if getattr(self, name) is not None):
            if (most := OrbitRanges(self).range_of(name)[1]) < NEAREST and self.centre == THE_SUN:
                raise InputError(f"{name}={most:g} is in metres. Multiply by au or km.")
            if self.centre == THE_SUN and name != "periapsis":
                warn_of_kilometres(most, f"Orbit: {name}")
        highest = float(OrbitRanges(self).semilatus_range(low)[1]) / (1 + low)
        if highest < (radius := self.centre.radius):
            raise InputError(
                f"its periapsis is {highest / km:.6g} km from the centre of "
                f"{name_of(self.centre)}, whose radius is {radius / km:.6g} km. Sizes are in "
                "metres and count from the centre: multiply by km, and add the radius to an "
                "altitude."
            )
        if self.centre != THE_SUN:
            least = float(OrbitRanges(self).semilatus_range(low)[0]) / (1 + high)
            if least > (sphere := Centre(self.centre).sphere_of_influence()):
                warn(
                    f"Orbit: it stays over {least / km:,.0f} km from {name_of(self.centre)}, whose "
                    f"sphere of influence is {sphere / km:,.0f} km. Sizes are in metres."
                )

    def _check_plane(self) -> None:
        low, high = OrbitRanges(self).range_of("i")
        if high > math.pi:
            raise InputError(f"i={high:g} is in radians. For degrees write {high:g} * deg.")
        if low > STEEPEST:
            raise InputError(
                f"it is retrograde, inclined by {low / deg:.4g} degrees, and {STEEPEST / deg:g} is "
                "the most."
            )
        if low == high >= 1 and low == round(low, 1):
            warn(
                f"Orbit: i={low:g} is in radians, and so is {low / deg:.0f} degrees. For degrees "
                f"write {low:g} * deg."
            )
        for name in ANGLES:
            widest = max(map(abs, ends(getattr(self, name) or 0.0)))
            if widest > 2 * math.tau:
                warn(f"Orbit: {name}={widest:g} is in radians. For degrees write {widest:g} * deg.")


@dataclass(frozen=True)
class OrbitRanges:
    """What an orbit's elements allow, taken together."""

    orbit: Orbit

    def range_of(self, name: str) -> _Range:
        """What is allowed of an element. That of an angle is infinite if it is free."""
        if (given := getattr(self.orbit, name)) is not None:
            return ends(given)
        if (name == "node" and self.orbit.i == 0) or (
            name == "argument" and self.eccentricities[1] == 0
        ):
            return 0.0, 0.0
        return (-math.inf if name in ANGLES else 0.0), STEEPEST if name == "i" else math.inf

    @cached_property
    def eccentricities(self) -> _Range:
        """The least and the most eccentricity that all of the elements together allow."""
        (a, most_a), (near, most_near), (far, most_far) = map(self.range_of, SIZES)
        low, high = self.range_of("e")
        if self.orbit.a is not None or self.orbit.apoapsis is not None:
            high = min(high, _LONGEST_ELLIPSE)
        with np.errstate(all="ignore"):
            lows = _implied(np.array([a, most_a]), most_near, far, least=True)
            highs = _implied(np.array([most_a, a]), near, most_far, least=False)
        low, high = float(np.nanmax([low, *lows])), float(np.nanmin([high, *highs]))
        if abs(high - low) < _AGREEMENT:
            low = high = (
                self.orbit.e if isinstance(self.orbit.e, float) else low * (low > _AGREEMENT)
            )
        return low, high

    def semilatus_range(self, e: Any) -> tuple[Any, Any]:
        """The least and the most semilatus rectum, for each eccentricity."""
        low, high = 0.0 * e, math.inf + e
        for name in SIZES:
            if getattr(self.orbit, name) is not None:
                least, most = (each * semilatus_ratio(name, e) for each in self.range_of(name))
                low, high = np.maximum(low, least), np.minimum(high, most)
        return np.minimum(low, high), high

    def nearest(self, other: Elements) -> Elements:
        """Its elements that differ the least from those of another orbit."""
        low, high = self.eccentricities
        grid = np.linspace(low, min(high, max(low + 1, other.e)), _GRID)
        e = np.r_[np.clip(other.e, low, high), grid]
        # A burn at one apsis moves only the other, so the apsides measure what a change costs.
        apsides = np.array([1 + other.e, 1 - other.e]) / other.p
        p = np.clip(other.p * (1 + e) / (1 + other.e), *self.semilatus_range(e))
        p = np.r_[p, np.clip(other.p * (1 - e) / max(1 - other.e, 1e-3), *self.semilatus_range(e))]
        e, p = np.tile(e, 2), np.maximum(p, 1e-3 * other.p)
        gaps = np.abs(np.column_stack([1 + e, 1 - e]) / p[:, None] - apsides).sum(1)
        best = int(np.argmin(np.round(gaps * other.p, 9)))
        node = _nearest_angle(other.node, self.range_of("node"))
        argument = _nearest_angle(other.node + other.argument - node, self.range_of("argument"))
        longitude = other.node + other.argument + other.anomaly
        anomaly = _nearest_angle(longitude - node - argument, self.range_of("anomaly"))
        inclination = float(np.clip(other.i, *self.range_of("i")))
        return Elements(float(p[best]), float(e[best]), inclination, node, argument, anomaly)

    @property
    def typical_size(self) -> float | None:
        """A distance (m) that it is sure to reach, if any of its sizes is given."""
        given = [each for name in SIZES for each in self.range_of(name) if 0 < each < math.inf]
        return math.sqrt(min(given) * max(given)) if given else None


def _checked(value: Any, name: str) -> Span:
    if name in ANGLES:
        return one_or_pair(value, lambda each: finite(each, "rad", name), name)
    unit = "m" if name in SIZES else "rad" if name == "i" else ""
    return span(value, unit, name, zero=name not in SIZES, endless=name != "i")


def _implied(a: Array, periapsis: float, apoapsis: float, least: bool) -> list[float]:
    """The bounds on the eccentricity that each pair of sizes gives. NaN stands for none."""
    ratio = np.float64(periapsis) / apoapsis
    bounds = [1 - periapsis / a[0], apoapsis / a[1] - 1, (1 - ratio) / (1 + ratio)]
    # Without an a or an apoapsis, nothing keeps the conic closed.
    return [math.nan if not least and each == 1 else float(each) for each in bounds]


def _nearest_angle(angle: float, allowed: _Range) -> float:
    if math.isinf(allowed[0]):
        return angle
    middle = (allowed[0] + allowed[1]) / 2
    return float(np.clip(middle + math.remainder(angle - middle, math.tau), *allowed))
