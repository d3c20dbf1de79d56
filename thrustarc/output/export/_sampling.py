"""A flight as tables of states, close enough for another program to interpolate."""

import unicodedata
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from thrustarc._shared.spans import amount
from thrustarc._shared.symbolic import Array
from thrustarc.dynamics import ORBIT, POSITION, VELOCITY, Date
from thrustarc.ephemeris import BUNDLED, SUN, Body, Centre, Kernel
from thrustarc.errors import InputError
from thrustarc.output._arguments import departure_date
from thrustarc.phases import Stay
from thrustarc.solution import Record, Segment, Solution, record_of

DEGREE = 7
"""The degree of the Lagrange polynomials.

It is odd, so that an interval has as many rows on each side of it.
"""
DEFAULT_TOLERANCE = 100.0
"""The interpolation error (m) allowed by default, far below that of a flight's verification."""
_MAX_ROWS = 100_000
"""A block that cannot be split is given up at this many rows."""
_ROWS_PER_INTERVAL = 50
"""A block that needs more rows than this for each mesh interval is split at a mesh point."""
_DIGITS = 6
"""Dates are whole microseconds, and each state is that at its date as written."""
_SHORTEST = 2e-5
"""An arc shorter than this (s) has no room for rows a microsecond apart, and joins the next."""
_SPEED_PER_METRE = 1e-5
"""The error allowed in velocity (m/s) for each metre allowed in position."""
_AT_PLANET = 1e-3
"""The same about a planet, where a low orbit turns by this angle (rad) in a second."""
_MARGIN = 0.5
"""The rows aim at this fraction of the tolerance, since the error may peak between the probes."""
_PROBES = np.array([0.25, 0.5, 0.75])
"""The fractions of each interval at which the error is measured."""
_END_ROOM = 1
"""A block is not split within this time (s) of either end, which would leave a sliver."""
_GROWTH = 1.25, 4
"""The least and greatest factor by which one refinement multiplies the rows.

The first ensures progress, and the second limits the effect of a poor estimate.
"""


class Block(NamedTuple):
    """A burn, coast or stay: dates in TDB seconds since J2000, and six-vectors in SI.

    Those are relative to its `centre`, and in the axes of the ecliptic.
    """

    title: str
    dates: Array
    states: Array
    centre: Centre


class _Arc(NamedTuple):
    """A burn, coast or stay, within which the velocity and the acceleration do not jump."""

    end: float
    title: str
    states: Callable[[Array], Array]
    edges: Array
    """Where the solution's polynomials meet."""
    centre: Centre


def blocks(solution: Solution, epoch: Date | None, tolerance: float) -> list[Block]:
    """The flight, cut wherever its velocity or acceleration jumps. Neighbours share a date."""
    record = record_of(solution)
    if (tolerance := amount(tolerance, "m", "tolerance")) < 1:
        raise InputError(f"tolerance={tolerance:g} is in metres, and 1 is the least.")
    if (departure := departure_date(solution, epoch)) is None:
        raise InputError(
            "The mission has no dates, and this format needs them. "
            "Give the date of departure, as in epoch='2030-01-01'."
        )
    found: list[Block] = []
    start, origin = _start(record, 0), departure.seconds
    for arc in sorted(_arcs(record), key=lambda each: each.end):
        if arc.end - start > _SHORTEST:
            found += _cut(arc, origin, start, tolerance)
            start = arc.end
    return found


def printable(text: str, length: int) -> str:
    """Text as one line of ASCII, which is all that OEM and SPK allow."""
    letters = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    line = " ".join("".join(letters).split())
    return "".join(c if " " <= c <= "~" else "?" for c in line)[:length].rstrip()


def naif_code(centre: Centre) -> int | None:
    """NAIF's number for a centre, if it is a kernel's body or has the name of a planet."""
    body = centre.body
    if isinstance(body, Body) and isinstance(body.ephemeris, Kernel):
        return body.ephemeris.target
    return SUN if centre.is_sun else BUNDLED[body.name].code if body.name in BUNDLED else None


def _arcs(record: Record) -> Iterator[_Arc]:
    mission = record.mission
    for segment in record.flight.segments:
        yield from _flown(record, segment, f"Phase {segment.index + 1}: ")
    for index, own in record.spiral_records.items():
        title = f"Phase {index + 1}: spiral about {own.mission.centre.body.name}, "
        yield from _flown(own, own.flight.segments[0], title, _start(record, index))
    for index, phase in enumerate(mission.phases):
        if isinstance(phase, Stay):
            arrival = max(i for i in mission.encounters if i < index)
            title = f"Phase {index + 1}: stay at {mission.encounters[arrival].body.name}"
            end = _start(record, min(i for i in mission.encounters if i > index))
            yield _Arc(
                end, title, partial(record.place_states, arrival), np.empty(0), mission.centre
            )


def _flown(record: Record, segment: Segment, title: str, since: float = 0.0) -> Iterator[_Arc]:
    def states(times: Array) -> Array:
        return record.state_in(segment, times - since)

    edges = segment.edges + since
    for _, end, mode in segment.arcs:
        name = title + ("burn" if mode else "coast")
        yield _Arc(since + end, name, states, edges, record.mission.centre)


def _start(record: Record, index: int) -> float:
    """When an encounter starts. A flown spiral is moved so that it joins its leg exactly."""
    meeting, flown = (
        record.flight.shared.times[record.mission.meeting(index)],
        record.spirals.get(index),
    )
    return float(meeting - (flown.steps.duration if flown and flown.spiral.outward else 0.0))


def _cut(arc: _Arc, origin: float, start: float, tolerance: float) -> list[Block]:
    """One block, or several if the corners between the polynomials would take too many rows."""
    edges = arc.edges[(arc.edges > start + _END_ROOM) & (arc.edges < arc.end - _END_ROOM)]
    most = _ROWS_PER_INTERVAL * (len(edges) + 1) if len(edges) else _MAX_ROWS
    if block := _sampled(arc, origin, start, tolerance, most):
        return [block]
    if not len(edges):
        raise InputError(f"No table follows the flight to {tolerance:g} m. Raise tolerance=.")
    middle = edges[len(edges) // 2]
    before = _cut(arc._replace(end=middle), origin, start, tolerance)
    return before + _cut(arc, origin, middle, tolerance)


def _sampled(arc: _Arc, origin: float, start: float, tolerance: float, most: int) -> Block | None:
    """A block whose rows are evenly spaced in angle about its centre, and meet the tolerance.

    The result is None if that would take more than `most` rows.
    """
    end, title, states_at, _, centre = arc
    allowed = _MARGIN * tolerance * np.array([1, _SPEED_PER_METRE if centre.is_sun else _AT_PLANET])
    times = np.linspace(start, end, DEGREE + 1)
    while len(times) <= most:
        dates = np.round(origin + times, _DIGITS)
        times = dates - origin
        states = states_at(times)[:, ORBIT]
        probes = times[:-1, None] + np.diff(times)[:, None] * _PROBES
        misses = _between(times, states, probes) - states_at(probes)[..., ORBIT]
        worst = (np.linalg.norm(misses.reshape(-1, 2, 3), axis=2) / allowed).max()
        if worst <= 1:
            return Block(title, dates, centre.to_ecliptic(states), centre)
        speeds = np.linalg.norm(states[:, VELOCITY], axis=1)
        rate = speeds / np.linalg.norm(states[:, POSITION], axis=1)
        angles = np.r_[0, np.cumsum(np.diff(times) * (rate[1:] + rate[:-1]))]
        count = int(len(times) * np.clip(worst ** (1 / (DEGREE + 1)), *_GROWTH))
        times = np.interp(np.linspace(0, angles[-1], count), angles, np.r_[start, times[1:-1], end])
    return None


def _between(times: Array, states: Array, probes: Array) -> Array:
    """Lagrange's interpolation through the nearest rows, at a row of `probes` for each interval."""
    first = np.clip(np.arange(len(times) - 1) - DEGREE // 2, 0, len(times) - DEGREE - 1)
    rows = first[:, None] + np.arange(DEGREE + 1)
    nodes = times[rows][:, None]
    weights = np.ones((*probes.shape, DEGREE + 1))
    for k in range(DEGREE + 1):
        others, node = np.arange(DEGREE + 1) != k, nodes[..., k : k + 1]
        weights[..., others] *= (probes[..., None] - node) / (nodes[..., others] - node)
    return np.asarray(weights @ states[rows])
