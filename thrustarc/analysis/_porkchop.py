"""Ballistic transfers over a grid of launch dates and durations, from Lambert's solver alone."""

import math
import time
from collections.abc import Iterable
from typing import Any

import numpy as np

from thrustarc._shared.messages import concerning
from thrustarc._shared.spans import amount, ends, one_or_pair
from thrustarc._shared.symbolic import Array, angle_between
from thrustarc.analysis._axis import Axis
from thrustarc.analysis._map import QUANTITIES, Sweep
from thrustarc.dynamics import POSITION, VELOCITY, Date, Epoch, lambert
from thrustarc.ephemeris import Body
from thrustarc.errors import InputError
from thrustarc.parallel import check_case_count
from thrustarc.phases import check_seconds

STEPS = 100
"""A range is sampled at this many values."""


def porkchop(origin: Body, target: Body, *, launch: Date | Iterable[Date], duration: Any) -> Sweep:
    """Map the excess speeds of the ballistic arcs between two bodies, by Lambert's solver alone.

    Each arc is prograde, and sweeps less than one revolution about the Sun.

    Args:
        origin: The `Body` that is left.
        target: The `Body` that is reached.
        launch: A list of dates, or a tuple `(first, last)` that is sampled at 100 dates.
        duration: A list of flight times (s), or a tuple `(low, high)` that is sampled at 100.

    Returns:
        A map over the axes `launch` and `duration`, whose masses are NaN.

    Raises:
        InputError: An ephemeris does not cover the dates, or the durations look like days.
    """
    for body in origin, target:
        if not isinstance(body, Body):
            raise InputError(f"{body!r} is not a body. Use thrustarc.bodies or Body.from_file.")
    began, axes = time.process_time(), (_dates(launch), _durations(duration))
    check_case_count(len(axes[0]) * len(axes[1]))
    dates, durations = np.broadcast_arrays(axes[0].numbers[:, None], axes[1].numbers)
    start, end = _states(origin, dates), _states(target, dates + durations)
    first, last = lambert(start[..., POSITION], end[..., POSITION], durations)
    angle = angle_between(start[..., POSITION], end[..., POSITION])
    long_way = np.cross(start[..., POSITION], end[..., POSITION])[..., 2] < 0
    solved = np.isfinite(first + last).all(-1)
    known = {
        "departure_speed": np.linalg.norm(first - start[..., VELOCITY], axis=-1),
        "arrival_speed": np.linalg.norm(last - end[..., VELOCITY], axis=-1),
        "duration": durations,
        "angle": np.where(long_way, math.tau - angle, angle),
    }
    arrays = {name: np.where(solved, known.get(name, np.nan), np.nan) for name in QUANTITIES}
    status = np.where(solved, "solved", "unsolved")
    messages = np.where(solved, "", "the two positions lie on one ray from the Sun.").astype(object)
    name = f"{origin.name} - {target.name}"
    return Sweep(name, axes, status, messages, time.process_time() - began, **arrays)


def _is_range(value: Any) -> bool:
    return isinstance(value, tuple) and len(value) == 2


def _dates(launch: Any) -> Axis:
    if _is_range(launch):
        first, last = ends(one_or_pair(launch, Epoch.of, "launch"))
        launch = list(map(Epoch, np.unique(np.linspace(first.seconds, last.seconds, STEPS))))
    elif isinstance(launch, str | Epoch):
        launch = [launch]
    if not (axis := Axis.of("launch", launch)).dated:
        raise InputError("launch= takes dates, such as ('2026-09-01', '2027-01-01').")
    return axis


def _durations(duration: Any) -> Axis:
    def checked(value: Any) -> float:
        check_seconds(seconds := amount(value, "s", "duration", zero=False), "duration")
        return seconds

    if _is_range(duration) or not (isinstance(duration, list | tuple | range) or np.ndim(duration)):
        duration = np.unique(np.linspace(*ends(one_or_pair(duration, checked, "duration")), STEPS))
    return Axis.of("duration", [checked(each) for each in duration])


def _states(body: Body, dates: Array) -> Array:
    with concerning("porkchop"):
        distinct, places = np.unique(dates, return_inverse=True)
        return np.asarray(body.states(distinct)[places.reshape(dates.shape)])
