"""Trajectories to start a solve from: out of a guess, or out of an earlier flight."""

from dataclasses import replace

import numpy as np

from thrustarc._shared.symbolic import Array
from thrustarc.dynamics import LONGITUDE, MASS, ORBIT, TIME
from thrustarc.formulation import LAUNCH_DATE, TURNS, Formulation, Key, steered_like
from thrustarc.ocp.model import Model, Trajectory, guess_through, parameter_values
from thrustarc.phases import Specification
from thrustarc.search._guess import InitialGuess
from thrustarc.solution import Flight

_INSIDE = 5.0
"""Rows are read this many seconds within their ends, to be on the right side of an impulse."""


def trajectory_along(formulation: Formulation, guess: InitialGuess, fewest: int = 0) -> Trajectory:
    """A coarse trajectory along a guess, whose legs are stretched to the mission's times.

    Each subphase has at least `fewest` intervals.
    """
    model, subphases = formulation.model, formulation.builder.subphases
    known = guess.parameters
    spans, samples = formulation.spans(parameter_values(model, known)), []
    for leg, rows in zip(formulation.mission.legs, guess.legs, strict=True):
        own = [
            span
            for subphase, span in zip(subphases, spans, strict=True)
            if subphase.index in leg.arcs
        ]
        times = np.interp(rows[:, TIME], rows[[0, -1], TIME], [own[0].start, own[-1].end])
        # A state that integrates the delta-v follows from the others, so zero will do for it.
        integrals = np.zeros((len(rows), len(model.phases[0].states) - MASS - 2))
        rows = np.column_stack([rows[:, ORBIT], rows[:, MASS], integrals, times])
        samples += [between(rows, start, end) for start, end, _ in own]
    start = guess_through(model, samples, known, [fewest] * len(samples))
    if not guess.averaged:
        return start
    return replace(start, paths=tuple(map(steered_like, guess.averaged, model.phases, start.paths)))


def holding_turns(formulation: Formulation, turns: tuple[float, float] | None) -> Model:
    """The model in which the only leg makes a number of turns within this range, if any."""
    model, mission = formulation.model, formulation.mission
    if turns is None:
        return model
    name = Key(mission.legs[0].last, TURNS).label(mission)
    return replace(model, constraints=model.constraints.bounded({name: turns}))


def between(rows: Array, start: float, end: float) -> Array:
    """The rows from one time to another. Time is the last column."""
    times = rows[:, TIME]
    end = max(end, start + 1)
    inside = min(_INSIDE, (end - start) / 4)
    wanted = np.r_[start, times[(times > start + inside) & (times < end - inside)], end]
    read = np.clip(wanted, start + inside, end - inside)
    return np.column_stack([*(np.interp(read, times, column) for column in rows.T[:TIME]), wanted])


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
    return InitialGuess(dict(rebased(flight, mission).parameters), legs)


def rebased(flight: Flight, mission: Specification) -> Flight:
    """The flight with its launch date counted from the start of another mission's window."""
    delay = flight.shared.launch - mission.timeline.windows[0][0]
    return replace(flight, parameters={**flight.parameters, LAUNCH_DATE: delay})
