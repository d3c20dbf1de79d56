"""The excess velocities on both sides of each encounter, for many candidates at once."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from thrustarc._shared.symbolic import Array, unit
from thrustarc.dynamics import MU_SUN, POSITION, VELOCITY
from thrustarc.phases import (
    SLOWEST_FLYBY,
    USUAL_SPEED,
    Encounter,
    Flyby,
    OwnEncounter,
    SpeedRange,
    Terminal,
)
from thrustarc.search._own_encounter import fitted

_OVERLAP = 1.25
"""An angle's decision spans this many turns, so that no optimum lies at the end of its range."""
_FAR = 1.5
"""A body is met from an ordinary orbit if it is this many usual speeds from a circular one."""


class Passage(NamedTuple):
    """Guesses of the excess velocities, and by how much (m/s) they break the phase's rules."""

    incoming: Array
    outgoing: Array
    miss: Array


def passage(
    encounter: Encounter,
    decisions: Iterator[Array],
    state: Array,
    incoming: Array | None,
    outgoing: Array | None,
) -> Passage:
    """Choose the excess velocities that no ballistic leg has fixed, at each row of `state`."""
    speeds = encounter.speed_range
    if isinstance(encounter, Terminal):
        excess = outgoing if incoming is None else incoming
        excess = _drawn(speeds, decisions, state) if excess is None else excess
        return Passage(excess, excess, speeds.miss(excess))
    free = incoming is None, outgoing is None
    if incoming is None and outgoing is None:
        incoming = _drawn(replace(speeds, low=max(speeds.low, SLOWEST_FLYBY)), decisions, state)
    if outgoing is None:
        outgoing = _turned(encounter, decisions, state, incoming)
    if incoming is None:
        incoming = _turned(encounter, decisions, state, outgoing)
    if isinstance(encounter, Flyby):
        return Passage(incoming, outgoing, encounter.miss(incoming, outgoing))
    assert isinstance(encounter, OwnEncounter)
    fit = fitted(encounter, state, incoming, outgoing, free[0] and not free[1], free[1])
    return Passage(fit.incoming, fit.outgoing, fit.miss)


def unknowns_of(
    encounter: Encounter, state: Array, incoming: Array, outgoing: Array
) -> dict[str, Any]:
    """The values of an encounter's unknowns that give these excess velocities, by quantity."""
    if isinstance(encounter, Flyby):
        before, after = np.linalg.norm([incoming, outgoing], axis=1)
        headings = {"incoming": unit(incoming), "outgoing": unit(outgoing)}
        return headings | {"vinf": before, "change of vinf": after - before}
    if isinstance(encounter, OwnEncounter):
        values = fitted(encounter, state[None], incoming[None], outgoing[None]).values[0]
        names = (each.name for each in encounter.recording.unknowns)
        return dict(zip(names, values, strict=True)) | {"incoming": incoming, "outgoing": outgoing}
    speeds, speed = encounter.speed_range, float(np.linalg.norm(outgoing))
    if speeds.is_ball:
        radius = speeds.radius if speeds.high == math.inf else max(speeds.high, speed, 1.0)
        return {"direction": outgoing / radius, "vinf": radius}
    return {"direction": unit(outgoing + 1e-9), "vinf": speed}


def _drawn(speeds: SpeedRange, decisions: Iterator[Array], state: Array) -> Array:
    if speeds.high == 0:
        return np.zeros((len(state), 3))
    spread = min(speeds.high - speeds.low, USUAL_SPEED)
    speed = speeds.low + (spread * next(decisions)[:, None] if spread else 0.0)
    forward, normal = unit(state[:, VELOCITY]), _pole(state)
    azimuth, elevation = _angle(next(decisions)), np.pi * (next(decisions)[:, None] - 0.5)
    level = np.cos(azimuth) * forward + np.sin(azimuth) * np.cross(normal, forward)
    drawn = speed * (np.cos(elevation) * level + np.sin(elevation) * normal)
    if speeds.priced or speeds.high <= speeds.low + USUAL_SPEED:
        return np.asarray(drawn)
    # A comet is met on an ordinary orbit, far from its own velocity.
    radius = np.linalg.norm(state[:, POSITION], axis=1, keepdims=True)
    circular = np.sqrt(MU_SUN / radius) * unit(np.cross([0, 0, 1], state[:, POSITION]))
    offset = circular - state[:, VELOCITY]
    drawn += offset * (np.linalg.norm(offset, axis=1, keepdims=True) > _FAR * USUAL_SPEED)
    speed = np.linalg.norm(drawn, axis=1, keepdims=True)
    return np.asarray(unit(drawn) * np.clip(speed, speeds.low, speeds.high))


def _turned(encounter: Encounter, decisions: Iterator[Array], state: Array, excess: Any) -> Array:
    if isinstance(encounter, Flyby) and not encounter.turns:
        return np.asarray(excess)
    speed = np.linalg.norm(excess, axis=1, keepdims=True)
    sideways = unit(np.cross(_pole(state), excess))
    upwards = np.cross(excess / speed, sideways)
    widest = encounter.widest_turn(speed) if isinstance(encounter, Flyby) else np.pi
    turn, clock = widest * np.sqrt(next(decisions))[:, None], _angle(next(decisions))
    across = np.cos(clock) * sideways + np.sin(clock) * upwards
    return np.asarray(np.cos(turn) * excess + speed * np.sin(turn) * across)


def _angle(decision: Array) -> Array:
    return np.asarray(math.tau * _OVERLAP * (decision[:, None] - 0.5) + np.pi / 2)


def _pole(state: Array) -> Array:
    return unit(np.cross(state[:, POSITION], state[:, VELOCITY]))
