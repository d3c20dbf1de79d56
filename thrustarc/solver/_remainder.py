"""What is left of a flight from some time on: what it must keep, and how it joins the past."""

from dataclasses import replace

import numpy as np

from thrustarc._shared.symbolic import Array
from thrustarc.dynamics import MASS, ORBIT
from thrustarc.formulation import Formulation, SharedParameters
from thrustarc.ocp import Problem
from thrustarc.ocp.model import Model
from thrustarc.phases import Window
from thrustarc.solution import Flight, Record
from thrustarc.spacecraft import MassState, after_low_thrust


def held(problem: Problem, record: Record) -> tuple[SharedParameters, list[Window]]:
    """The flight's dates and engines as constants, and the window of each phase's start."""
    flown = record.flight.shared
    times = [problem.constant(time) for time in flown.times]
    windows = [(flown.launch + time,) * 2 for time in flown.times]
    engines = {
        index: {name: problem.constant(value) for name, value in values.items()}
        for index, values in flown.engines.items()
    }
    shared = SharedParameters(problem.constant(flown.launch), times, engines, flown.longitudes)
    return shared, windows


def with_stages_as_loaded(formulation: Formulation, record: Record) -> Model:
    """The model in which a stage has only the propellant that the flight gives it."""
    declared, flown = formulation.model.parameters, record.flight.parameters
    lows = {
        name: (declared.low * declared.scale)[declared.slices[name]][0]
        for name in formulation.builder.priced
    }
    caps = {name: (low, max(low, flown[name])) for name, low in lows.items()}
    return formulation.model.with_bounds(caps)


def state_at(record: Record, time: float, index: int) -> tuple[Array, MassState]:
    """The elements and the mass state at a time within the arc `index`."""
    segments = [s for s in record.flight.segments if s.index == index]
    segment = next((s for s in segments if time < s.end), segments[-1])
    (state,) = segment.path.at_times(np.array([time])).states
    before, _ = record.flight.masses[index]
    after = after_low_thrust(before, record.mission.budget, before.mass - state[MASS])
    return state[ORBIT], after._replace(mass=state[MASS])


def continued(old: Flight, new: Flight) -> Flight:
    """The whole flight: as `old` until `new` starts, and then as `new`."""
    start, first = new.segments[0].start, new.segments[0].index
    kept = [
        replace(segment, end=min(segment.end, start))
        for segment in old.segments
        if segment.start < start and segment.index <= first
    ]
    (at_start, _), (_, at_end) = old.masses[first], new.masses[first]
    masses = {**old.masses, **new.masses, first: (at_start, at_end)}
    parameters = {**old.parameters, **new.parameters}
    return Flight(new.shared, (*kept, *new.segments), masses, parameters, new.multipliers)
