"""Trajectories to start a solve from: out of a sketch, or out of an earlier flight."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from thrustarc._shared.symbolic import Array
from thrustarc.ocp._guess import guess_through, parameter_values
from thrustarc.ocp._path import Trajectory
from thrustarc.phases._itinerary import Itinerary
from thrustarc.phases._reading import Flight, Formulation
from thrustarc.phases._sketch import Sketch


def from_sketch(formulation: Formulation, sketch: Sketch) -> Trajectory:
    """A coarse trajectory along a sketch, whose legs are stretched to the mission's times."""
    model, pieces = formulation.model, formulation.draft.pieces
    declared = model.parameters.slices
    known = {name: value for name, value in sketch.parameters.items() if name in declared}
    spans, samples = formulation.spans(parameter_values(model, known)), []
    for leg, rows in zip(formulation.mission._legs, sketch.legs, strict=True):
        own = [span for piece, span in zip(pieces, spans, strict=True) if piece.index in leg.arcs]
        rows = rows.copy()
        rows[:, -1] = np.interp(rows[:, -1], rows[[0, -1], -1], [own[0][0], own[-1][1]])
        samples += [between(rows, start, end) for start, end, _ in own]
    return guess_through(model, samples, known)


def between(rows: Array, start: float, end: float) -> Array:
    """The rows from one time to another. Time is the last column."""
    times = rows[:, -1]
    wanted = np.r_[start, times[(times > start) & (times < end)], max(end, start + 1)]
    return np.column_stack([*(np.interp(wanted, times, column) for column in rows.T[:-1]), wanted])


def rows_of(flight: Flight, indices: range) -> Array:
    """Elements, mass and time through some phases of a flight, with no jump in longitude."""
    parts = [
        s.path.states[s.path.states[:, -1] <= s.end] for s in flight.segments if s.index in indices
    ]
    rows = np.vstack(parts)
    rows[:, 5] = np.unwrap(rows[:, 5])
    return rows


def sketch_of(flight: Flight, flown: Itinerary, mission: Itinerary) -> Sketch:
    """A flight of the mission `flown` as a sketch for another with the same kinds of phase."""
    legs = [rows_of(flight, range(leg.first, leg.last)) for leg in flown._legs]
    for rows in legs:
        rows[:, 6] *= mission._largest_mass / flown._largest_mass
    return Sketch(values_of(rebased(flight, flown, mission).parameters), legs)


def values_of(labelled: Mapping[str, float]) -> dict[str, Array]:
    """Parameters by name, from their components by label."""
    lists: dict[str, list[float]] = {}
    for name, value in labelled.items():
        lists.setdefault(name.rsplit("[", 1)[0] if name[-1] == "]" else name, []).append(value)
    return {name: np.array(values) for name, values in lists.items()}


def rebased(flight: Flight, flown: Itinerary, mission: Itinerary) -> Flight:
    """The flight with its launch date counted from the start of another mission's window."""
    delay = flight.frame.launch - mission._timeline.windows[0][0]
    return replace(flight, parameters={**flight.parameters, "launch date": delay})
