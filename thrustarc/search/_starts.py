"""Trajectories to start a solve from: out of a guess, or out of an earlier flight."""

from dataclasses import replace

import numpy as np

from thrustarc._shared.symbolic import Array
from thrustarc.dynamics import LONGITUDE, MASS, TIME
from thrustarc.formulation import LAUNCH_DATE, Formulation
from thrustarc.ocp.model import Trajectory, guess_through, parameter_values
from thrustarc.phases import Specification
from thrustarc.search._guess_model import InitialGuess
from thrustarc.solution import Flight


def trajectory_along(formulation: Formulation, guess: InitialGuess) -> Trajectory:
    """A coarse trajectory along a guess, whose legs are stretched to the mission's times."""
    model, subphases = formulation.model, formulation.builder.subphases
    known = guess.parameters
    spans, samples = formulation.spans(parameter_values(model, known)), []
    for leg, rows in zip(formulation.mission.legs, guess.legs, strict=True):
        own = [
            span
            for subphase, span in zip(subphases, spans, strict=True)
            if subphase.index in leg.arcs
        ]
        rows = rows.copy()
        rows[:, TIME] = np.interp(rows[:, TIME], rows[[0, -1], -1], [own[0][0], own[-1][1]])
        samples += [between(rows, start, end) for start, end, _ in own]
    return guess_through(model, samples, known)


def between(rows: Array, start: float, end: float) -> Array:
    """The rows from one time to another. Time is the last column."""
    times = rows[:, TIME]
    wanted = np.r_[start, times[(times > start) & (times < end)], max(end, start + 1)]
    return np.column_stack([*(np.interp(wanted, times, column) for column in rows.T[:-1]), wanted])


def rows_of(flight: Flight, indices: range) -> Array:
    """Elements, mass and time through some phases of a flight, with no jump in longitude."""
    parts = [
        s.path.states[s.path.states[:, TIME] <= s.end]
        for s in flight.segments
        if s.index in indices
    ]
    rows = np.vstack(parts)
    rows[:, LONGITUDE] = np.unwrap(rows[:, LONGITUDE])
    return rows


def guess_from(flight: Flight, flown: Specification, mission: Specification) -> InitialGuess:
    """A flight of the mission `flown` as a guess for another with the same kinds of phase."""
    legs = [rows_of(flight, range(leg.first, leg.last)) for leg in flown.legs]
    for rows in legs:
        rows[:, MASS] *= mission.largest_mass / flown.largest_mass
    return InitialGuess(dict(rebased(flight, flown, mission).parameters), legs)


def rebased(flight: Flight, flown: Specification, mission: Specification) -> Flight:
    """The flight with its launch date counted from the start of another mission's window."""
    delay = flight.shared.launch - mission.timeline.windows[0][0]
    return replace(flight, parameters={**flight.parameters, LAUNCH_DATE: delay})
