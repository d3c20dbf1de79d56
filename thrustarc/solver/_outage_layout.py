"""Where an outage falls in a mission, and which subphases are left to fly after it."""

from collections.abc import Sequence
from typing import NamedTuple

from thrustarc._shared.symbolic import Scalar, Vector
from thrustarc.dynamics import VELOCITY, to_cartesian
from thrustarc.formulation import ProblemBuilder
from thrustarc.phases import PlannedArc, Specification, engine_of
from thrustarc.solution import Outage, Record

INSTANT = 1.0
"""Times closer than this (s) are the same time. It is above their rounding, and below any burn."""


class Layout(NamedTuple):
    """All that decides the form of a recovery's equations.

    The outage starts in the arc `first` and ends in the arc `last`. If `resumes`, the engine comes
    back within that arc; otherwise it is out to the arc's end. With `rejoin` the problem stops
    where the flight can no longer be steered, and must be back on its nominal course there.
    """

    first: int
    last: int
    resumes: bool
    level: float = 0.0
    slip: float = 0.0
    rejoin: bool = False
    longest: bool = False
    """Whether the outage's duration is maximised, rather than the propellant minimised."""


def placed(record: Record, outage: Outage, slip: float = 0.0) -> tuple[Layout, Outage] | None:
    """The layout for an outage, and the part of it from the first instant that an engine could run.

    None if no engine could run after its start.
    """
    times, end = list(record.flight.shared.times), outage.start + outage.duration
    for arrival in {record.mission.next_arrival(index) for index in record.mission.arcs}:
        room = most_delay(record, arrival, slip) - record.delays.get(arrival, 0.0)
        times[record.mission.slipping_with(arrival)[0]] += max(room, 0.0)
    arcs = [i for i in record.mission.powered_arcs if times[i + 1] > outage.start + INSTANT]
    if not arcs:
        return None
    start = max(outage.start, times[arcs[0]])
    last = max([arcs[0], *(i for i in arcs if times[i] < end)])
    layout = Layout(arcs[0], last, end < times[last + 1] - INSTANT, outage.level, slip)
    return layout, Outage(start, max(end - start, 0.0), outage.level)


def most_delay(record: Record, arrival: int, slip: float) -> float:
    """How late an arrival may be: by the slip, but by no more than the whole stay that follows."""
    times, stay = record.flight.shared.times, record.mission.slipping_with(arrival)[-1]
    if stay == len(record.mission.phases):
        return slip
    return min(slip, float(times[stay + 1] - times[stay]) + record.delays.get(arrival, 0.0))


def write_recovery(
    builder: ProblemBuilder, mission: Specification, layout: Layout, outgoing: Vector
) -> None:
    """Write the flight from the start of an outage into `builder`.

    `outgoing` is the nominal velocity after the flyby at which the recovery rejoins, if it does.
    """
    last = rejoining_phase(mission) if layout.rejoin else len(mission.phases) - 1
    builder.follow(range(layout.first, last + 1))
    if layout.rejoin and last in mission.flybys:
        gap = to_cartesian.about(mission.centre.mu)(builder.elements)[VELOCITY] - outgoing
        builder.problem.constrain(
            builder.named("outgoing velocity"), gap, 0, scale=mission.centre.speed
        )


def rejoining_phase(mission: Specification) -> int:
    """The encounter that ends the last leg that can be steered."""
    return max(leg.last for leg in mission.legs if not leg.ballistic)


def schedule(
    mission: Specification, layout: Layout, times: Sequence[Scalar], end: Scalar
) -> dict[int, list[PlannedArc]]:
    """The subphases of each arc when an outage lasts until `end`. No planned coast is kept."""
    planned = {}
    for index, arc in mission.arcs.items():
        down = index < layout.last or (index == layout.last and not layout.resumes)
        level = (layout.level if down else 1.0) if engine_of(arc) else 0.0
        planned[index] = [PlannedArc(times[index + 1], level)]
    if layout.resumes:
        planned[layout.last].insert(0, PlannedArc(end, layout.level))
    return planned
