"""Flying a solution again, with nothing of the solver but the thrust that it reports."""

from dataclasses import dataclass
from itertools import pairwise

import casadi as ca
import numpy as np

from thrustarc._shared.spans import LeftOut
from thrustarc._shared.symbolic import Array
from thrustarc.dynamics import MASS, POSITION, TIME_UNIT, VELOCITY
from thrustarc.ephemeris import Centre
from thrustarc.phases import HighThrust, Leg, label
from thrustarc.solution._integrator import FRACTIONS, Force, interval_rows, stepper
from thrustarc.solution._overshoots import broken_constraints
from thrustarc.solution._record import Record
from thrustarc.solution._rules import broken_rules
from thrustarc.solution._segment import Segment
from thrustarc.solution._spirals import SpiralMiss
from thrustarc.spacecraft import total_force
from thrustarc.units import day, km

DEFAULT_TOLERANCE: float = LeftOut(150 * km)
"""About the Sun. About any other centre, leaving it out gives `_PART_OF_ORBIT`."""
_PART_OF_ORBIT = 2e-5
"""This is 500 m on the way to the geostationary orbit."""
_SPEED_PER_METRE = 0.05 / DEFAULT_TOLERANCE
"""The miss in velocity (m/s) that is allowed for each metre in position, about the Sun."""


def tolerance_about(centre: Centre, given: float = DEFAULT_TOLERANCE) -> float:
    """How closely (m) a leg must end: as given, or by default as suits the size of its orbits."""
    if isinstance(given, LeftOut) and not centre.is_sun:
        return float(f"{_PART_OF_ORBIT * centre.length:.1g}")
    return float(given)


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
    `spirals` has by how much each spiral, flown by the full equations, differs from its plan.
    """

    legs: tuple[Miss, ...]
    tolerance: float
    faults: tuple[str, ...]
    spirals: tuple[SpiralMiss, ...] = ()

    def __str__(self) -> str:
        found = []
        if self.legs:
            position = max(leg.position for leg in self.legs) / km
            velocity = max(leg.velocity for leg in self.legs)
            found.append(
                f"each leg ends within {position:.2g} km and {velocity:.2g} m/s when flown again"
            )
        if self.spirals:
            time, mass = np.abs(self.spirals).max(axis=0)
            found.append(
                f"each spiral is within {time / day:.2g} d and {mass:.2g} kg of its plan when "
                "flown by the full equations"
            )
        return "; ".join(self.faults or found)


def verify(record: Record, tolerance: float) -> Verification:
    """Fly each leg from its body, and recheck each rule in physical units."""
    mission, slack = (
        record.mission,
        tolerance * _SPEED_PER_METRE * TIME_UNIT / record.mission.centre.time,
    )
    misses, faults = [], []
    for leg in mission.legs:
        misses.append(miss := _fly(record, leg, tolerance))
        if not (
            miss.position <= tolerance
            and miss.velocity <= slack * _quickness(record, leg)
            and miss.mass <= 1e-6 * mission.largest_mass
        ):
            faults.append(
                f"the leg to {label(mission.phases, leg.last)} ends {miss.position / km:.3g} km, "
                f"{miss.velocity:.3g} m/s and {miss.mass:.2g} kg off when flown again"
            )
    faults += [*broken_rules(record, max(slack, 1e-3)), *broken_constraints(record)]
    spirals = tuple(each.miss for each in record.spirals.values())
    return Verification(tuple(misses), tolerance, tuple(faults), spirals)


def _quickness(record: Record, leg: Leg) -> float:
    """A miss along a tight orbit comes with this many times the usual miss in velocity."""
    centre, time = record.mission.centre, record.flight.shared.times[leg.last]
    radius = np.linalg.norm(record.place_states(leg.last, time)[POSITION])
    return 1.0 if centre.is_sun else max(1.0, float(centre.length / radius) ** 1.5)


def _fly(record: Record, leg: Leg, tolerance: float) -> Miss:
    times, centre = record.flight.shared.times, record.mission.centre
    segments = [s for s in record.flight.segments if s.index in leg.arcs]
    state = record.state_in(segments[0], segments[0].start)
    state[POSITION] = record.place_states(leg.first, segments[0].start)[POSITION]
    scale = np.r_[[centre.length] * 3, [centre.speed] * 3, record.mission.largest_mass]
    # A step's error grows on the way, the more so the more turns are left.
    turns = sum(s.path.mesh.edges[-1] for s in segments) / (2 * np.pi)
    tolerance = min(tolerance, tolerance_about(centre))
    error = max(2e-5 * tolerance / centre.length / (1 + turns) ** 1.5, 2e-14)
    steppers = {index: stepper(error, _force(record, index, scale)) for index in leg.arcs}
    for segment, following in pairwise([*segments, None]):
        assert segment is not None
        scaled = state / scale
        try:
            for row in _rows(record, segment, scale[MASS]):
                scaled = steppers[segment.index](scaled, row)[0][0]
        except RuntimeError:
            return Miss(np.inf, np.inf, np.inf)
        state = scaled * scale
        if following:
            # The rules check each jump in velocity and mass. Anywhere else, one shows as a miss.
            jump = record.state_in(following, segment.end) - record.state_in(segment, segment.end)
            event_between = following.index > segment.index + 1
            staged = isinstance(leg.arcs[segment.index], HighThrust)
            if event_between or (staged and following.index == segment.index):
                state[VELOCITY] += jump[VELOCITY]
            if event_between or staged:
                state[MASS] += jump[MASS]
    expected = record.state_in(segments[-1], segments[-1].end)
    expected[POSITION] = record.place_states(leg.last, times[leg.last])[POSITION]
    return Miss(*(float(np.linalg.norm(gap)) for gap in np.split(state - expected, [3, MASS])))


def _rows(record: Record, segment: Segment, mass: float) -> Array:
    """The reported thrust of each interval, and the mass flow that the engine takes for it."""
    # With no thrust to hand over, one integration spans the whole segment.
    edges = segment.edges if segment.level else segment.edges[[0, -1]]
    times = edges[:-1, None] + np.diff(edges)[:, None] * FRACTIONS
    thrust, speed = record.thrust_in(segment, times.ravel())
    flow = np.nan_to_num(np.linalg.norm(thrust, axis=1) / speed)
    centre = record.mission.centre
    samples = np.column_stack([thrust / centre.speed, flow]) * centre.time / mass
    return interval_rows(edges / centre.time, samples)


def _force(record: Record, index: int, scale: Array) -> Force | None:
    if not (forces := record.mission.forces_on(record.mission.arcs[index])):
        return None
    propulsion, centre = record.propulsion(index), record.mission.centre
    pull = total_force(forces, propulsion.point) * centre.time / centre.speed
    return lambda state, time: ca.substitute(
        ca.SX(pull), propulsion.state, ca.vertcat(state * scale, time * centre.time)
    )
