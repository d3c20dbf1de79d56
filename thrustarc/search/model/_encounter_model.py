"""What each encounter of a rough flight costs, and what it cannot do."""

import math
from functools import cache, lru_cache

import casadi as ca
import numpy as np

from thrustarc._shared.symbolic import Array, Indices, Vector, angle_between, unit
from thrustarc.dynamics import (
    POSITION,
    VELOCITY,
    max_turn_angle,
    periapsis_of_turn,
    periapsis_speed,
    powered_turn_angle,
)
from thrustarc.ephemeris import size_of
from thrustarc.phases import (
    EXCESS_SCALE,
    SLOWEST_FLYBY,
    DeclinationRange,
    Encounter,
    Flyby,
    OwnEncounter,
    Recording,
)
from thrustarc.search.model._layout import Layout
from thrustarc.search.model._prices import Prices
from thrustarc.search.model._sloped import Sloped, length
from thrustarc.search.model._terms import Terms
from thrustarc.spacecraft import POLE, ProbePoint

_TYPICAL_MASS = 1000.0
"""A user's phase is tried with this mass, since the search does not follow what it does to it."""


def add_speed(
    terms: Terms, layout: Layout, prices: Prices, flights: Array, index: int, columns: Indices
) -> None:
    """Add the limits on the excess speed in these columns, and at a terminal its cost."""
    encounter, inputs = layout.mission.encounters[index], layout.picks(columns)
    speeds, excess = encounter.speed_range, flights[:, columns]
    speed = np.linalg.norm(excess, axis=1)
    low = speeds.low if index in prices.terminals else max(speeds.low, SLOWEST_FLYBY)
    if speeds.high and (low or speeds.high < math.inf):
        terms.limit(speed[:, None], unit(excess)[:, None], inputs, low or -math.inf, speeds.high)
    if speeds.high and speeds.declinations:
        _add_declination(terms, speeds.declinations, excess, inputs)
    if index in prices.terminals:
        flights[:, layout.speed[index]] = allowed = np.clip(speed, speeds.low, speeds.high)
        cost, slope = prices.terminals[index](allowed)
        if speeds.high > speeds.low:
            price = np.maximum(slope, 0)
            terms.norm(excess, np.eye(3), inputs, price)
            terms.smooth(cost - price * allowed)


def _add_declination(terms: Terms, cone: DeclinationRange, excess: Array, inputs: Array) -> None:
    """Each end of the range is a cone. The defect is the velocity's distance beyond it."""
    for limit, side in (cone.low, -1), (cone.high, 1):
        if side * limit < POLE:
            normal = side * (math.cos(limit) * cone.pole - math.sin(limit) * cone.outward(excess))
            terms.limit(np.vecdot(excess, normal)[:, None], normal[:, None], inputs, -math.inf, 0)


def add_passage(terms: Terms, layout: Layout, prices: Prices, flights: Array, index: int) -> None:
    """Add what it takes to join the two excess velocities of a flyby, or of a user's encounter."""
    encounter = layout.mission.encounters[index]
    columns = np.r_[layout.incoming[index], layout.outgoing[index], layout.unknowns.get(index, [])]
    inputs, chosen = layout.picks(columns), flights[:, columns.astype(np.intp)]
    if isinstance(encounter, OwnEncounter):
        if conditions := encounter.recording.conditions:
            values, slopes = _conditions(encounter.recording)(chosen, layout.states(flights, index))
            low, high = np.array([(c.low / c.scale, c.high / c.scale) for c in conditions]).T
            terms.limit(values, slopes, inputs, EXCESS_SCALE * low, EXCESS_SCALE * high)
        return
    assert isinstance(encounter, Flyby)
    if not encounter.turns:
        terms.norm(chosen[:, 3:] - chosen[:, :3], np.hstack([-np.eye(3), np.eye(3)]), inputs)
        return
    planet = np.array([size_of(encounter.body)[0], encounter.lowest_periapsis])
    values, slopes = _flyby(bool(encounter.stage))(chosen, planet)
    terms.limit(values[:, :1], slopes[:, :1], inputs, -math.inf, 0)
    terms.norm(
        values[:, 1:], slopes[:, 1:], inputs, prices.burns[index] if encounter.stage else None
    )
    flights[:, layout.speed[index]] = np.abs(values[:, 1]) if encounter.stage else 0.0


@cache
def _flyby(powered: bool) -> Sloped:
    """Both excess velocities -> the turn beyond the widest, and the burn or the change of speed."""

    def body(excesses: Vector, planet: Vector) -> Vector:
        (incoming, outgoing), (mu, lowest) = ca.vertsplit(excesses, 3), ca.vertsplit(planet)
        before, after = length(incoming), length(outgoing)
        turn = ca.atan2(length(ca.cross(incoming, outgoing)), ca.dot(incoming, outgoing))
        beyond = (turn - powered_turn_angle(before, after, lowest, mu)) * (before + after) / 2
        if not powered:
            return ca.vertcat(beyond, after - before)
        periapsis = ca.fmax(periapsis_of_turn(ca.sqrt(before * after), turn, mu), lowest)
        burn = periapsis_speed(after, periapsis, mu) - periapsis_speed(before, periapsis, mu)
        return ca.vertcat(beyond, burn)

    return Sloped(body, (6, 2), f"flyby {powered}")


@lru_cache(maxsize=16)
def _conditions(recording: Recording) -> Sloped:
    """Both excess velocities and the unknowns -> each condition, scaled as a speed."""

    def body(chosen: Vector, state: Vector) -> Vector:
        position, velocity = state[POSITION], state[VELOCITY] + chosen[:3]
        point = ProbePoint(position, velocity, ca.norm_2(position), _TYPICAL_MASS, 0.0)
        point.others.update(dict.fromkeys(recording.bodies, ca.SX(3, 1)))
        values = recording.effect(point, chosen[:6], chosen[6:, 0]).conditions
        return values * EXCESS_SCALE / ca.DM([each.scale for each in recording.conditions])

    return Sloped(body, (6 + len(recording.unknowns), 6))


def nearest_outgoing(encounter: Encounter, incoming: Array, wanted: Array) -> Array:
    """The outgoing excess velocity nearest to the one wanted that a flyby gives with no burn."""
    speed, widest = np.linalg.norm(incoming, axis=1, keepdims=True), np.full((1, 1), math.pi)
    if isinstance(encounter, Flyby):
        mu = size_of(encounter.body)[0]
        widest = (
            max_turn_angle(speed, encounter.lowest_periapsis, mu) if encounter.turns else 0 * speed
        )
    turn = np.minimum(angle_between(incoming, wanted)[:, None], widest)
    across = unit(np.cross(np.cross(incoming, wanted), incoming))
    return np.asarray(np.cos(turn) * incoming + np.sin(turn) * speed * across)
