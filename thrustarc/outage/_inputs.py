"""Checks on what users ask about outages."""

from collections.abc import Sized
from typing import Any

import numpy as np

from thrustarc._shared.fingerprints import Fingerprint
from thrustarc._shared.quantities import si_vector
from thrustarc._shared.spans import amount
from thrustarc._shared.symbolic import Array
from thrustarc.dynamics import POSITION
from thrustarc.errors import InputError
from thrustarc.phases import check_seconds, identify
from thrustarc.solution import Record, Solution, current_record
from thrustarc.units import day


def powered_record(solution: Solution) -> Record:
    """The flight, which must have an engine to lose."""
    record = current_record(solution)
    if not record.mission.powered_arcs:
        raise InputError("the mission has no LowThrust phase, so no engine to lose.")
    return record


def checked_starts(record: Record, values: Any, name: str) -> Array:
    """Times within the flight, and after any outage that it has had already."""
    times, end = _times(values, name), record.flight.shared.times[-1]
    if times.max() > end + 1:
        raise InputError(
            f"{name}: day {times.max() / day:g} is after the arrival, on day {end / day:g}."
        )
    check_seconds(times.max(), name, least=min(3600, end / day))
    over = max((each.start + each.duration for each in record.outages), default=0.0)
    if times.min() < over - 1:
        raise InputError(
            f"{name}: day {times.min() / day:g} is before day {over / day:g}, when the flight's "
            "last outage ends. Give outages in turn."
        )
    return times


def checked_durations(values: Any, name: str) -> Array:
    """Lengths of outages."""
    durations = _times(values, name)
    check_seconds(durations.max(), name, least=60)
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


def checked_tank(propellant: Any) -> float:
    """The propellant on board."""
    return amount(propellant, "kg", "propellant", zero=False)


def fingerprint(subject: object, *question: object) -> Fingerprint:
    """Tells sweeps apart. Two solves of one mission give the same, to their rounding errors."""
    if isinstance(subject, Solution):
        states = subject.state(np.linspace(0, subject.duration, 7))
        sizes = [
            f"{each:.4e}" for each in np.linalg.norm(states[:, POSITION], axis=1) + states[:, 0] / 2
        ]
        subject = subject.mission, subject.outages, sizes, f"{subject.final_mass:.5e}"
    return identify([subject, question])
