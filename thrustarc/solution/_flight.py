"""A flight as plain numbers in SI, and the way to and from the solver's scaled trajectories."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from thrustarc._shared.symbolic import Array
from thrustarc.formulation import Formulation, SharedParameters
from thrustarc.ocp.model import Model, Quantities, Trajectory, parameter_values
from thrustarc.solution._segment import Segment, switching_scale
from thrustarc.spacecraft import MassState


@dataclass(frozen=True, eq=False)
class Flight:
    """All that is known of a flight.

    `masses` has the mass state before and after each phase. `parameters` has the value of each of
    the problem's parameters, and `multipliers` the objective's slope by each constraint, by label.
    """

    shared: SharedParameters
    segments: tuple[Segment, ...]
    masses: Mapping[int, tuple[MassState, MassState]]
    parameters: Mapping[str, float]
    multipliers: Mapping[str, float]

    def noting(self, **limits: float) -> "Flight":
        """A copy whose parameters also hold the limits under which it was planned."""
        return replace(self, parameters={**self.parameters, **limits})


def flight_from(formulation: Formulation, trajectory: Trajectory) -> Flight:
    """A trajectory of the formulation's model, in SI."""
    model, worth = formulation.model, formulation.model.objective_scale
    shared, masses, headings, spans = formulation.read(trajectory.ends)
    subphases, parameters = formulation.builder.subphases, trajectory.parameters
    largest: dict[int, float] = {}
    for subphase, phase, path in zip(subphases, model.phases, trajectory.paths, strict=False):
        own = switching_scale(phase, path, parameters)
        largest[subphase.index] = max(largest.get(subphase.index, 0.0), own)
    segments = []
    for subphase, heading, span, phase, path in zip(
        subphases, headings, spans, model.phases, trajectory.paths, strict=False
    ):
        index = subphase.index
        segment = Segment.of(index, span, phase, path, parameters, worth, largest[index])
        if heading and segment.level:
            segment = segment.pointing(heading)
        if subphase.planned.heading is not None and segment.level and subphase.modes > 1:
            segment = segment.in_mode(subphase.planned.mode, subphase.modes)
        segments.append(segment)
    return Flight(
        shared,
        tuple(segments),
        masses,
        _labelled(model.parameters, trajectory.parameters * model.parameters.scale),
        _labelled(model.constraints, -worth * trajectory.multipliers / model.constraints.scale),
    )


def trajectory_from(model: Model, flight: Flight) -> Trajectory:
    """The inverse of `flight_from`. A parameter that the flight lacks takes its guess."""
    worth, constraints = model.objective_scale, model.constraints
    slopes = np.array([flight.multipliers.get(name, 0.0) for name in constraints.labels])
    segments = flight.segments[-len(model.phases) :]
    return Trajectory(
        tuple(s.scaled(phase, worth) for s, phase in zip(segments, model.phases, strict=True)),
        parameter_values(model, flight.parameters),
        -slopes * constraints.scale / worth,
    )


def _labelled(declared: Quantities, values: Array) -> dict[str, float]:
    return dict(zip(declared.labels, values.tolist(), strict=True))
