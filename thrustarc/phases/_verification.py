"""Flying a solution again, with nothing of the solver but the thrust that it reports."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import TYPE_CHECKING

import casadi as ca
import numpy as np

from thrustarc._symbolic import Array, Batch
from thrustarc.dynamics._forces import total_force
from thrustarc.dynamics._motion import TIME_UNIT, solar_gravity
from thrustarc.phases._itinerary import Leg
from thrustarc.phases._order import label
from thrustarc.phases._rules import broken_rules
from thrustarc.phases._segment import Segment
from thrustarc.units import au, km

if TYPE_CHECKING:
    from thrustarc.phases._record import Record

DEFAULT_TOLERANCE = 150 * km
_SPEED_PER_METRE = 0.05 / DEFAULT_TOLERANCE
_TERMS = 14
"""The thrust between two edges of the mesh is handed over as a Chebyshev series this long."""
_NODES = np.cos(np.pi * (np.arange(_TERMS) + 0.5) / _TERMS)
_FIT = np.linalg.inv(np.cos(np.outer(np.arccos(_NODES), np.arange(_TERMS))))


@dataclass(frozen=True)
class Miss:
    """How far from the solution a leg ends when it is flown again: m, m/s and kg."""

    position: float
    velocity: float
    mass: float


@dataclass(frozen=True)
class Verification:
    """Each leg flown again by a Runge-Kutta integrator in Cartesian coordinates.

    `faults` lists each miss beyond the `tolerance` (m), and each broken rule of the mission.
    """

    legs: tuple[Miss, ...]
    tolerance: float
    faults: tuple[str, ...]

    def __str__(self) -> str:
        position = max(leg.position for leg in self.legs) / km
        velocity = max(leg.velocity for leg in self.legs)
        found = f"each leg ends within {position:.2g} km and {velocity:.2g} m/s when flown again"
        return "; ".join(self.faults) or found


def verify(record: Record, tolerance: float) -> Verification:
    """Fly each leg from its body, and recheck each rule in physical units."""
    mission, slack = record.mission, tolerance * _SPEED_PER_METRE
    misses, faults = [], []
    for leg in mission._legs:
        misses.append(miss := _fly(record, leg, tolerance))
        if not (
            miss.position <= tolerance
            and miss.velocity <= slack
            and miss.mass <= 1e-6 * mission._largest_mass
        ):
            faults.append(
                f"the leg to {label(mission.phases, leg.last)} ends {miss.position / km:.3g} km, "
                f"{miss.velocity:.3g} m/s and {miss.mass:.2g} kg off when flown again"
            )
    faults += broken_rules(record, max(slack, 1e-3))
    return Verification(tuple(misses), tolerance, tuple(faults))


def _fly(record: Record, leg: Leg, tolerance: float) -> Miss:
    frame, encounters = record.flight.frame, record.mission._encounters
    segments = [s for s in record.flight.segments if s.index in leg.arcs]
    state = record.state_in(segments[0], segments[0].start)
    state[:3] = frame.states(encounters[leg.first].body, frame.times[leg.first])[:3]
    scale = np.r_[[au] * 3, [au / TIME_UNIT] * 3, record.mission._largest_mass]
    # A step's error grows on the way, the more so the more turns are left.
    turns = sum(s.path.mesh.edges[-1] for s in segments) / (2 * np.pi)
    error = max(2e-5 * min(tolerance, DEFAULT_TOLERANCE) / au / (1 + turns) ** 1.5, 2e-14)
    steppers = {index: _stepper(record, index, scale, error) for index in leg.arcs}
    for segment, following in pairwise([*segments, None]):
        assert segment is not None
        scaled = state / scale
        try:
            for controls in _controls(record, segment):
                scaled = steppers[segment.index](scaled, controls)[0][0]
        except RuntimeError:
            return Miss(np.inf, np.inf, np.inf)
        state = scaled * scale
        if following and following.index > segment.index + 1:
            jump = record.state_in(following, segment.end) - record.state_in(segment, segment.end)
            state[3:] += jump[3:]
    expected = record.state_in(segments[-1], segments[-1].end)
    expected[:3] = frame.states(encounters[leg.last].body, frame.times[leg.last])[:3]
    return Miss(*(float(np.linalg.norm(gap)) for gap in np.split(state - expected, [3, 6])))


def _controls(record: Record, segment: Segment) -> Array:
    """For each interval: its start and width, the engine's level and mode, and the thrust."""
    edges = segment.edges
    # With no thrust to hand over, one integration spans the whole segment.
    edges = edges if segment.level else edges[[0, -1]]
    widths = np.diff(edges)
    times = edges[:-1, None] + widths[:, None] * (1 + _NODES) / 2
    thrust = record.propulsion(segment.index).flown(segment, times.ravel())[0]
    series = (_FIT @ thrust.reshape(len(widths), _TERMS, 3)).reshape(len(widths), -1)
    modes = segment.path.at_times(times[:, 0]).modes if segment.switched else 1
    heads = np.broadcast_arrays(edges[:-1], widths, segment.level or 1.0, modes)
    return np.column_stack([*heads, series])


def _stepper(record: Record, index: int, scale: Array, error: float) -> Batch:
    """(scaled state, a row of `_controls`) -> the scaled state at the interval's end."""
    propulsion = record.propulsion(index)
    point, drive = propulsion.point, propulsion.drive
    state, fraction, controls = ca.SX.sym("x", 7), ca.SX.sym("s"), ca.SX.sym("u", 4 + 3 * _TERMS)
    start, width, level, mode, series = ca.vertsplit(controls, [0, 1, 2, 3, 4, controls.numel()])
    thrust = _series()(series, fraction)
    if propulsion.ideal:
        flow = ca.sumsqr(thrust) / (2 * level * drive.jet_power)
    else:
        flow = ca.norm_2(thrust) * sum((mode == k) / c for k, (_, c) in enumerate(drive.modes, 1))
    others = total_force(record.mission._forces(record.mission._arcs[index]), point)
    pull = solar_gravity(point.position) + thrust / point.mass + others
    rates = ca.vertcat(point.velocity, pull, -flow) * width / scale
    rates = ca.substitute(
        rates, propulsion.state, ca.vertcat(state * scale, start + width * fraction)
    )
    options = {"abstol": error, "reltol": error, "max_num_steps": 10**6}
    integrator = ca.integrator(
        "fly", "erk", {"t": fraction, "x": state, "p": controls, "ode": rates}, 0, 1, options
    )
    first, held = ca.MX.sym("x", 7), ca.MX.sym("u", controls.numel())
    return Batch(ca.Function("step", [first, held], [integrator(x0=first, p=held)["xf"]]))


@cache
def _series() -> ca.Function:
    series, fraction = ca.SX.sym("c", 3 * _TERMS), ca.SX.sym("s")
    basis = [1.0, 2 * fraction - 1]
    twice = 2 * basis[1]
    while len(basis) < _TERMS:
        basis.append(twice * basis[-1] - basis[-2])
    return ca.Function(
        "series", [series, fraction], [ca.reshape(series, 3, -1) @ ca.vertcat(*basis)]
    )
