"""Checks on what users ask about outages."""

from collections.abc import Iterable, Sized
from typing import Any

import numpy as np

from thrustarc._shared.fingerprints import Fingerprint
from thrustarc._shared.quantities import si_vector
from thrustarc._shared.spans import amount
from thrustarc._shared.symbolic import Array
from thrustarc.dynamics import POSITION
from thrustarc.errors import InputError
from thrustarc.phases import Specification, check_seconds, identify, label
from thrustarc.solution import Outage, Record, Solution, current_record
from thrustarc.solver import INSTANT
from thrustarc.spacecraft import IdealEngine
from thrustarc.units import day

MASS_ROUNDING = 1e-6
"""A flight may exceed its tank by this much (kg), since one that empties it does so to rounding."""
SHORTEST_OUTAGE = 60.0
"""An outage shorter than this (s) must have been meant in days, and is refused."""
SHORTEST_ALLOWANCE = 600.0
"""The same for a margin or a slip, which may well be meant as hundreds of days."""
_EARLIEST_START = 3600.0
"""The same for the latest start of an outage, which may be meant as thousands of days."""
_FINGERPRINT_SAMPLES = 7
"""The positions that identify a flight. Stored sweeps depend on this number, so it must stay."""


def powered_record(solution: Solution) -> Record:
    """A solution's record, if its mission has an engine to lose."""
    record = current_record(solution)
    if not record.mission.powered_arcs:
        raise InputError("the mission has no LowThrust phase, so no engine to lose.")
    return record


def last_outage_end(outages: Iterable[Outage]) -> float:
    """When the last of these outages ends (s), or zero if there are none."""
    return max((each.start + each.duration for each in outages), default=0.0)


def checked_starts(record: Record, values: Any, name: str) -> Array:
    """Times within the flight, and after any outage that it has had already."""
    times, end = _times(values, name), record.flight.shared.times[-1]
    if times.max() > end + INSTANT:
        raise InputError(
            f"{name}: day {times.max() / day:g} is after the arrival, on day {end / day:g}."
        )
    check_seconds(times.max(), name, least=min(_EARLIEST_START, end / day))
    for index, spiral in record.spirals.items():
        first, last = spiral.span
        if (inside := times[(times > first - INSTANT) & (times < last - INSTANT)]).size:
            raise InputError(
                f"{name}: day {inside[0] / day:g} is in the spiral of "
                f"{label(record.mission.phases, index)}, where an outage only puts off its end. "
                f"Choose a time outside days {first / day:.2f} to {last / day:.2f}."
            )
    over = last_outage_end(record.outages)
    if times.min() < over - INSTANT:
        raise InputError(
            f"{name}: day {times.min() / day:g} is before day {over / day:g}, when the flight's "
            "last outage ends. Give outages in turn."
        )
    return times


def checked_durations(values: Any, name: str) -> Array:
    """Lengths of outages."""
    durations = _times(values, name)
    check_seconds(durations.max(), name, least=SHORTEST_OUTAGE)
    return durations


def _times(values: Any, name: str) -> Array:
    times = si_vector(
        values if isinstance(values, Sized) and getattr(values, "ndim", None) != 0 else [values],
        "s",
        name,
    )
    if not len(times) or not np.isfinite(times).all() or times.min() < 0:
        raise InputError(f"{name} must have at least one time, and none negative or infinite.")
    return times


def checked_level(level: Any) -> float:
    """The part of the thrust that is left in an outage."""
    if (part := amount(level, "", "level")) >= 1:
        raise InputError(
            f"level={part:g} is the fraction of thrust left: 0 for none, 0.5 for half."
        )
    return part


def checked_slip(slip: Any) -> float:
    """By how much an arrival may be late."""
    check_seconds(seconds := amount(slip, "s", "slip"), "slip", least=SHORTEST_ALLOWANCE)
    return seconds


def checked_keep_margin(record: Record, value: Any) -> bool:
    """Whether new plans are to be hardened."""
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"keep_margin={value!r} must be True or False.")
    if value:
        check_can_harden(record.mission)
    return bool(value)


def check_can_harden(mission: Specification) -> None:
    """An engine that can give any thrust survives any outage that leaves it time."""
    engines = mission.engines.values()
    if not mission.powered_arcs or any(isinstance(each, IdealEngine) for each in engines):
        raise InputError("hardening needs LowThrust phases whose engines have a limit on thrust.")


def checked_tank(propellant: Any) -> float:
    """The propellant on board."""
    return amount(propellant, "kg", "propellant", zero=False)


def fingerprint(subject: object, *question: object) -> Fingerprint:
    """What identifies a sweep in its store.

    A solution's numbers are rounded, so that two solves of one mission give the same fingerprint.
    """
    if isinstance(subject, Solution):
        times = np.linspace(0, subject.duration, _FINGERPRINT_SAMPLES)
        positions = subject.state(times)[:, POSITION]
        x, _, _ = positions.T
        sizes = [f"{each:.4e}" for each in np.linalg.norm(positions, axis=1) + x / 2]
        subject = subject.mission, subject.outages, sizes, f"{subject.final_mass:.5e}"
    return identify([subject, question])
