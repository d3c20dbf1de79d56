"""First tries at one more leg, from each of many partial flights.

Most are Lambert arcs that the encounter can nearly turn onto. Resonant returns, at which Lambert's
problem is singular, are built directly. A leg that can be steered also gets blind tries.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from thrustarc._shared.symbolic import Array, Indices, unit
from thrustarc.dynamics import LONGITUDE, POSITION, VELOCITY, lambert, to_elements
from thrustarc.phases import USUAL_SPEED, Departure
from thrustarc.search.model import (
    LegModel,
    closest_return,
    combined,
    in_blocks,
    natural_sweep,
    nearest_outgoing,
)
from thrustarc.units import km

_MOST_REVOLUTIONS = 12
"""Lambert arcs of more turns are not tried on a leg that can be steered."""
_SMALLEST_ORBIT = 0.53
"""No useful arc has a semi-major axis under this part of its further end's distance."""
_ARCS_PER_TRIAL = 60
"""The scan solves at most this many Lambert arcs for each trial that is wanted."""
_BLIND_SPEED = 3 * km
"""The spread of a blind try's arrival velocity about that of a circular orbit."""
_FLATNESS = np.array([1, 1, 0.3])
"""Random velocities are drawn this much nearer to the ecliptic than to its pole."""
_NEAR_RESONANCE = 0.3
"""A resonance is tried if the cosine of its pump angle is out of range by less than this."""


class Trials(NamedTuple):
    """Each one's parent, when it arrives, the excess velocities that it asks for, and its angle."""

    parents: Indices
    dates: Array
    outgoing: Array
    incoming: Array
    sweeps: Array

    def only(self, rows: Any) -> "Trials":
        """Those that an index or a mask selects."""
        return Trials._make(each[rows] for each in self)


def joined(parts: list[Trials]) -> Trials:
    """Several sets of trials as one."""
    return Trials(*map(np.concatenate, zip(*parts, strict=True)))


class TrialMaker:
    """Makes the trials of one leg. The `flights` have their date and place at its start."""

    def __init__(self, model: LegModel, flights: Array, random: np.random.Generator) -> None:
        layout, leg = model.layout, model.leg
        self._model, self._flights, self._random = model, flights, random
        self._mu, self._timed = layout.centre.mu, leg.last not in layout.clock_on_orbit
        self._first, self._last = (layout.mission.encounters[i] for i in (leg.first, leg.last))
        self._starts, self._states = (
            flights[:, layout.date[leg.first]],
            layout.states(flights, leg.first),
        )
        self._earliest, self._latest = layout.next_dates(self._starts, leg.first, leg.last)
        self._incoming = (
            None if isinstance(self._first, Departure) else flights[:, layout.incoming[leg.first]]
        )
        self._offsets = (
            combined(flights, layout.clock(leg.last))
            - self._timed * flights[:, layout.date[leg.last]]
        )
        """What turns a date into the time on the target's clock."""
        smallest = _SMALLEST_ORBIT * max(each.distance for each in model.motions)
        self._least_period = math.tau * math.sqrt(smallest**3 / self._mu)

    def _targets(self, parents: Indices, dates: Array) -> Array:
        return self._model.motions[1](self._timed * dates + self._offsets[parents])

    def _revolutions(self) -> range:
        if self._model.revolutions is not None:
            return range(self._model.revolutions, self._model.revolutions + 1)
        most = int((self._latest - self._starts).max() / self._least_period)
        return range(1 + (most if self._model.leg.ballistic else min(most, _MOST_REVOLUTIONS)))

    def _arcs(self, parents: Indices, dates: Array, turns: Array, high: Array) -> Trials:
        """Lambert's arcs. Their velocities are NaN where there is none."""

        def block(rows: slice) -> Array:
            start, end = self._states[parents[rows]], self._targets(parents[rows], dates[rows])
            # Back at the same point the arc has no chord, so it gets a short one along the orbit.
            reach = 1e-5 * np.linalg.norm(end[:, POSITION], axis=1, keepdims=True)
            same = np.linalg.norm((end - start)[:, POSITION], axis=1, keepdims=True) < reach / 10
            origin, target = (
                start[:, POSITION],
                end[:, POSITION] + same * reach * unit(end[:, VELOCITY]),
            )
            duration = dates[rows] - self._starts[parents[rows]]
            first, last = lambert(
                origin, target, duration, turns[rows], high[rows], prograde=prograde, mu=self._mu
            )
            sine = np.vecdot(np.cross(origin, target), unit(np.cross(origin, first)))
            sweep = np.arctan2(sine, np.vecdot(origin, target)) % math.tau + math.tau * turns[rows]
            return np.column_stack([first - start[:, VELOCITY], last - end[:, VELOCITY], sweep])

        prograde = bool(np.cross(self._states[0, POSITION], self._states[0, VELOCITY])[2] >= 0)
        arcs = in_blocks(block, len(parents), weight=1 / 16)
        return Trials(parents, dates, arcs[:, :3], arcs[:, 3:6], arcs[:, 6])

    def sampled(self, count: int) -> Trials:
        """Lambert arcs of random parents, durations and branches."""
        parents, dates = self._random_dates(count)
        counts = self._revolutions()
        most = np.clip((dates - self._starts[parents]) // self._least_period, counts[0], counts[-1])
        turns = self._random.integers(counts[0], most.astype(int) + 1).astype(float)
        return self._arcs(parents, dates, turns, self._random.integers(2, size=count).astype(float))

    def _random_dates(self, count: int) -> tuple[Indices, Array]:
        parents = np.arange(count) % len(self._flights)
        return parents, self._random.uniform(self._earliest[parents], self._latest[parents])

    def scanned(self, count: int) -> Trials:
        """For each parent, the Lambert arcs whose excess speed comes nearest to its own.

        Parents of nearly the same date share one scan. A scan runs through each branch in turn, so
        that neighbouring arcs are alike, also at the fold where two branches meet.
        """
        assert self._incoming is not None
        layout, leg, counts = self._model.layout, self._model.leg, self._revolutions()
        scales = layout.scale[[layout.date[leg.first], layout.date[leg.last]]]
        widest = (self._latest - self._earliest).max()
        spacing, step = (
            scales.min() / 4,
            min(scales[1] / 2, (self._latest - self._starts).min() / 12),
        )
        while True:
            keys = np.column_stack([self._starts, self._offsets]) // spacing
            _, leaders, groups = np.unique(keys, axis=0, return_index=True, return_inverse=True)
            steps = 1 + math.ceil(widest / step)
            if len(leaders) * steps * len(counts) <= _ARCS_PER_TRIAL * count or steps <= 8:
                break
            spacing, step = 1.3 * spacing, 1.3 * step
        fractions, turns, high = _scan_order(np.linspace(0, 1, steps), counts)
        dates = (
            self._earliest[leaders, None]
            + (self._latest - self._earliest)[leaders, None] * fractions
        )
        tiled = (np.tile(each, len(leaders)) for each in (turns, high))
        arcs = self._arcs(np.repeat(leaders, len(fractions)), dates.ravel(), *tiled)
        table = np.column_stack(
            [arcs.dates - self._starts[arcs.parents], arcs.outgoing, arcs.incoming, arcs.sweeps]
        )
        speeds, found = np.linalg.norm(self._incoming, axis=1), []
        order = np.argsort(groups.ravel(), kind="stable")
        members = np.split(order, np.cumsum(np.bincount(groups.ravel()))[:-1])
        for rows, own in zip(table.reshape(len(leaders), len(fractions), -1), members, strict=True):
            exists = np.isfinite(rows).all(1)
            which, matched = _matches(rows[exists], turns[exists], speeds[own])
            found.append(np.column_stack([own[which], matched]))
        parents, table = np.vstack(found)[:, 0].astype(np.intp), np.vstack(found)[:, 1:]
        dates = np.clip(
            self._starts[parents] + table[:, 0], self._earliest[parents], self._latest[parents]
        )
        return Trials(parents, dates, table[:, 1:4], table[:, 4:7], table[:, 7])

    def resonant(self, count: int) -> Trials:
        """Returns to the same body after whole turns of both."""
        parents = np.arange(count) % len(self._flights)
        position, velocity = self._states[parents, POSITION], self._states[parents, VELOCITY]
        radius, speed = np.linalg.norm(position, axis=1), np.linalg.norm(velocity, axis=1)
        axis = 1 / (2 / radius - speed**2 / self._mu)
        period, start = math.tau * np.sqrt(axis**3 / self._mu), self._starts[parents]
        fewest = np.ceil((self._earliest[parents] - start) / period - 0.02).clip(1)
        most = np.floor((self._latest[parents] - start) / period + 0.02)
        years = fewest + np.floor(self._random.random(count) * (most + 1 - fewest)).clip(0)
        excess = self._blind_outgoing(parents)
        length = np.linalg.norm(excess, axis=1)
        # The counts of turns that the excess speed can give, from along the velocity to against it.
        slowest, fastest = (
            years * (axis * np.maximum(2 / radius - (speed + s) ** 2 / self._mu, 0)) ** 1.5
            for s in (length, -np.minimum(length, speed))
        )
        turns = np.round(slowest + (fastest - slowest) * self._random.random(len(parents))).clip(1)
        wanted = self._mu * (2 / radius - (turns / years) ** (2 / 3) / axis)
        pump = (wanted - speed**2 - length**2) / (2 * speed * length)
        offsets, forward = self._offsets[parents], unit(velocity)
        clock, aside = closest_return(
            self._model.motions[1], self._states[parents], start + offsets + years * period
        )
        dates, free = (
            clock - offsets,
            (np.linalg.norm(aside, axis=1) == 0) | (not self._model.leg.ballistic),
        )
        crank = np.where(free[:, None], excess, aside * self._random.choice([-1, 1], (count, 1)))
        crank = unit(crank - np.vecdot(crank, forward)[:, None] * forward)
        cosine = np.clip(pump, -1, 1)[:, None]
        excess = length[:, None] * (cosine * forward + np.sqrt(1 - cosine**2) * crank)
        near = (
            np.abs(dates - np.clip(dates, self._earliest[parents], self._latest[parents]))
            < period / 40
        )
        trials = Trials(parents, dates, excess, excess, math.tau * turns)
        return trials.only(near & (np.abs(pump) < 1 + _NEAR_RESONANCE))

    def blind(self, count: int) -> Trials:
        """Random turns, dates and arrival velocities, and about the natural revolutions."""
        parents, dates = self._random_dates(count)
        start, end = self._states[parents].copy(), self._targets(parents, dates)
        outgoing, radius = self._blind_outgoing(parents), np.linalg.norm(end[:, POSITION], axis=1)
        # A comet is met on an ordinary orbit, far from its own velocity.
        circling = np.sqrt(self._mu / radius)[:, None] * unit(np.cross([0, 0, 1], end[:, POSITION]))
        spread = _BLIND_SPEED * _FLATNESS * self._random.normal(size=(count, 3))
        incoming = self._last.speed_range.nearest(circling - end[:, VELOCITY] + spread)
        start[:, VELOCITY] += outgoing
        end[:, VELOCITY] += incoming
        first, last = to_elements.about(self._mu).rows(np.array([start, end]))
        # A whole turn, less a rounding error, counts as whole.
        angle = (last[:, LONGITUDE] - first[:, LONGITUDE] + 1e-6) % math.tau - 1e-6
        turns = self._model.revolutions
        if turns is None:
            durations = dates - self._starts[parents]
            natural = (
                natural_sweep(self._model.layout.centre, first, last, durations) - angle
            ) / math.tau
            # Most tries take the nearest count. They reach further the more turns there are.
            offsets = self._random.permutation(np.linspace(-1, 1, count)) ** 3
            turns = np.round(natural + offsets * (1.5 + self._model.turns / 4))
        return Trials(
            parents, dates, outgoing, incoming, angle + math.tau * np.maximum(turns, angle < 1e-3)
        )

    def _blind_outgoing(self, parents: Indices) -> Array:
        directions = unit(_FLATNESS * self._random.normal(size=(len(parents), 3)))
        if self._incoming is None:
            speeds = self._first.speed_range
            if speeds.declinations:
                directions = speeds.declinations.nearest_direction(directions)
            top = min(speeds.high, speeds.low + USUAL_SPEED)
            return np.asarray(directions * self._random.uniform(speeds.low, top, (len(parents), 1)))
        incoming = self._incoming[parents]
        share = np.sqrt(self._random.random((len(parents), 1)))
        turned = nearest_outgoing(self._first, incoming, directions)
        return nearest_outgoing(self._first, incoming, incoming + share * (turned - incoming))


def has_free_longitude(model: LegModel) -> bool:
    """Whether the leg is the first to reach a place whose longitude is to be chosen."""
    layout, column = model.layout, model.layout.own_clock(model.leg.last)
    return column in layout.owned[model.number] and bool(layout.low[column] < layout.high[column])


def _scan_order(fractions: Array, counts: range) -> tuple[Array, Array, Array]:
    """The fraction of the range of dates, the whole turns and the branch of each arc of a scan."""
    parts = []
    for turns in counts:
        parts += (
            [(fractions[::-1], turns, 0), (fractions, turns, 1)] if turns else [(fractions, 0, 0)]
        )
    columns = zip(*(np.broadcast_arrays(*part) for part in parts), strict=True)
    first, second, third = (np.concatenate(each).astype(float) for each in columns)
    return first, second, third


def _matches(rows: Array, turns: Array, speeds: Array) -> tuple[Indices, Array]:
    """The speeds that are met along a scan, or come closest, and the rows interpolated there."""
    gaps = np.linalg.norm(rows[:, 1:4], axis=1) - speeds[:, None]
    joins = (turns[1:] == turns[:-1]) & (np.abs(np.diff(rows[:, -1])) < math.pi)
    crossed = (gaps[:, 1:] * gaps[:, :-1] < 0) & joins
    which, before = np.nonzero(crossed)
    part = (gaps[which, before] / (gaps[which, before] - gaps[which, before + 1]))[:, None]
    between = rows[before] + part * (rows[before + 1] - rows[before])
    sizes, closest = np.abs(gaps), np.ones(gaps.shape, bool)
    closest[:, 1:] &= ~joins | ((sizes[:, 1:] < sizes[:, :-1]) & ~crossed)
    closest[:, :-1] &= ~joins | ((sizes[:, :-1] <= sizes[:, 1:]) & ~crossed)
    others, at = np.nonzero(closest)
    return np.r_[which, others], np.vstack([between, rows[at]])
