"""The point at which a flight leaves or joins an `Orbit`, as parameters of the problem.

An element that is given is a parameter within its range, so that it has a sensitivity. The size
and the direction of the eccentricity are singular on a circle, and so are those of the inclination
in the equator. Wherever the direction is free, the vector's components are the parameters instead.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import casadi as ca
import numpy as np

from thrustarc._shared.symbolic import Scalar, Vector
from thrustarc.ephemeris import SIZES, Elements, Orbit, OrbitRanges, semilatus_ratio

_Range = tuple[float, float]
_FREE = -math.inf, math.inf
NARROWEST = 1e-3
"""The least semilatus rectum, as a part of its scale. At zero the elements are singular."""
SEMILATUS = "semilatus rectum"


class Condition(NamedTuple):
    """What the parameters must keep to, beyond their own ranges."""

    name: str
    value: Scalar
    bounds: _Range
    scale: float


Declare = Callable[[str, _Range, float], Scalar]
"""Gives the parameter of a name, a range and a scale."""


def point_on(orbit: Orbit, length: float, declare: Declare) -> tuple[Vector, list[Condition]]:
    """The equinoctial elements of a point on the orbit. `length` is the scale of its sizes."""
    ranges, conditions = OrbitRanges(orbit), list[Condition]()

    def angle(name: str) -> Scalar:
        return declare(name, ranges.range_of(name), 1.0)

    def disc(name: str, parts: str, radius: float) -> list[Scalar]:
        vector = [declare(each, _FREE, 1.0) for each in parts]
        if radius < math.inf:
            squared = (vector[0] ** 2 + vector[1] ** 2) / (2 * radius) + radius / 2
            conditions.append(Condition(name, squared, (-math.inf, radius), 1.0))
        return vector

    if _has_plain_plane(orbit):
        h, k = disc("i", "hk", math.tan(ranges.range_of("i")[1] / 2) if orbit.i else math.inf)
        node = 0.0
    else:
        node, tilt = angle("node"), ca.tan(angle("i") / 2)
        h, k = tilt * ca.cos(node), tilt * ca.sin(node)
    if _has_plain_shape(orbit):
        f, g = disc("e", "fg", ranges.eccentricities[1])
        e, squared, longitude = None, f**2 + g**2, declare("longitude", _FREE, 1.0)
    else:
        e, towards = declare("e", ranges.eccentricities, 1.0), node + angle("argument")
        f, g, squared = e * ca.cos(towards), e * ca.sin(towards), e**2
        longitude = towards + angle("anomaly")

    def ratio(name: str) -> Scalar:
        return 1 - squared if name == "a" else semilatus_ratio(name, e)

    (low, high), size = ranges.eccentricities, _leading_size(orbit)
    if size == SEMILATUS:
        p = declare(size, (NARROWEST * length, math.inf), length)
    elif low == high:
        # The sizes then stand in fixed ratios, and separate limits would repeat one another.
        least, most = np.divide(ranges.semilatus_range(low), semilatus_ratio(size, low)).tolist()
        given = ranges.range_of(size)
        p = declare(size, given if given[0] == given[1] else (least, most), length) * ratio(size)
    else:
        p = declare(size, ranges.range_of(size), length) * ratio(size)
        for name in (name for name in SIZES if name != size and getattr(orbit, name) is not None):
            conditions.append(Condition(name, p / ratio(name), ranges.range_of(name), length))
    return ca.vertcat(p, f, g, h, k, longitude), conditions


def parameters_at(orbit: Orbit, elements: Elements) -> dict[str, float]:
    """The values with which `point_on` gives the point of the orbit nearest to these elements."""
    near = OrbitRanges(orbit).nearest(elements)
    values = dict(zip([SEMILATUS, *"fghk", "longitude"], near.equinoctial.tolist(), strict=True))
    values |= near._asdict() | {name: near.size(name) for name in SIZES}
    if _has_plain_plane(orbit):
        values["argument"] += near.node
    return values


def _leading_size(orbit: Orbit) -> str:
    """The size that is a parameter: one that is fixed, or else any that is given."""
    given = [name for name in SIZES if getattr(orbit, name) is not None]
    return min(given, key=lambda name: isinstance(getattr(orbit, name), tuple), default=SEMILATUS)


def _has_plain_plane(orbit: Orbit) -> bool:
    """Whether it may lie in the equator or not, and no angle that is given counts from the node."""
    low, high = OrbitRanges(orbit).range_of("i")
    from_node = orbit.argument is not None or (
        OrbitRanges(orbit).eccentricities[1] == 0 and orbit.anomaly is not None
    )
    return low == 0 < high and orbit.node is None and not from_node


def _has_plain_shape(orbit: Orbit) -> bool:
    """Whether it may be a circle or not, and nothing that is given needs the periapsis."""
    low, high = OrbitRanges(orbit).eccentricities
    needed = (orbit.argument, orbit.anomaly, orbit.periapsis, orbit.apoapsis)
    return low == 0 < high and all(each is None for each in needed)
