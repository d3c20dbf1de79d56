"""A written problem, and the way between its scaled trajectories and flights in SI."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import casadi as ca
import numpy as np

from thrustarc._shared.symbolic import Array, Batch
from thrustarc.ocp._model import Quantities
from thrustarc.ocp._path import Trajectory
from thrustarc.phases._draft import Draft, Piece
from thrustarc.phases._frame import Frame
from thrustarc.phases._itinerary import Itinerary
from thrustarc.phases._limits import Allowed
from thrustarc.phases._phase import Load
from thrustarc.phases._segment import Segment


@dataclass(frozen=True, eq=False)
class Flight:
    """All that is known of a flight, as plain numbers in SI.

    `loads` has the load before and after each phase. The last two map the labels of the problem's
    parameters to their values, and those of its constraints to the objective's slope by each.
    """

    frame: Frame
    segments: tuple[Segment, ...]
    loads: Mapping[int, tuple[Load, Load]]
    parameters: Mapping[str, float]
    multipliers: Mapping[str, float]


class Formulation:
    """The model of a draft's problem. If that holds further flights, give all its `pieces`."""

    def __init__(
        self,
        mission: Itinerary,
        draft: Draft,
        allowed: Mapping[str, Allowed] | None = None,
        pieces: Sequence[Piece] = (),
    ) -> None:
        self.mission, self.draft, self.allowed = mission, draft, allowed or {}
        self.model, self._pieces = draft.problem._model(), pieces or draft.pieces

    @cached_property
    def _notes(self) -> tuple[Any, Batch]:
        frame, pieces = self.draft.frame, self._pieces
        spans = [[piece.start, piece.stretch.end, piece.stretch.level] for piece in pieces]
        headings = [p.stretch.heading for p in self.draft.pieces]
        columns: list[Any] = [[] if each is None else ca.vertsplit(each) for each in headings]
        tree = [frame.launch, frame.times, frame.engines, frame.longitudes, self.draft.loads]
        tree += [columns, spans]
        leaves: list[Any] = []
        _mapped(tree, leaves.append)
        return tree, self.draft.problem._reader(ca.vertcat(*leaves))

    def _read(self, ends: Array) -> Any:
        tree, reader = self._notes
        constants = self.model.boundary_constants
        values = iter(
            reader(ends * constants[: len(ends)], self.draft.problem._numbers)[0][0].tolist()
        )
        return _mapped(tree, lambda _: next(values))

    def spans(self, parameters: Array) -> list[list[float]]:
        """The start, end and level of each piece, given the scaled parameters."""
        states = np.ones(sum(2 * len(phase.states) for phase in self.model.phases))
        return list(self._read(np.concatenate([states, parameters]))[-1])

    def flight(self, trajectory: Trajectory) -> Flight:
        """A trajectory in SI."""
        model, worth = self.model, self.model.objective_scale
        *frame, loads, headings, spans = self._read(trajectory.ends)
        segments = []
        for piece, heading, span, phase, path in zip(
            self.draft.pieces, headings, spans, model.phases, trajectory.paths, strict=False
        ):
            segment = Segment.of(piece.index, span, phase, path, trajectory.parameters, worth)
            segments.append(segment.pointing(heading) if heading and segment.level else segment)
        return Flight(
            Frame(*frame),
            tuple(segments),
            {index: (Load(*before), Load(*after)) for index, (before, after) in loads.items()},
            _labelled(model.parameters, trajectory.parameters * model.parameters.scale),
            _labelled(model.constraints, -worth * trajectory.multipliers / model.constraints.scale),
        )

    def trajectory(self, flight: Flight) -> Trajectory:
        """The inverse of `flight`."""
        model, worth = self.model, self.model.objective_scale
        parameters, constraints = model.parameters, model.constraints
        guesses = zip(parameters.labels, parameters.guess * parameters.scale, strict=True)
        values = np.array([flight.parameters.get(*each) for each in guesses]) / parameters.scale
        slopes = np.array([flight.multipliers.get(name, 0.0) for name in constraints.labels])
        segments = flight.segments[-len(model.phases) :]
        return Trajectory(
            tuple(s.scaled(phase, worth) for s, phase in zip(segments, model.phases, strict=True)),
            np.clip(values, parameters.low, parameters.high),
            -slopes * constraints.scale / worth,
        )


def _labelled(declared: Quantities, values: Array) -> dict[str, float]:
    return dict(zip(declared.labels, values.tolist(), strict=True))


def _mapped(tree: Any, function: Any) -> Any:
    """Nested lists and mappings, with `function` applied to each leaf in order."""
    if isinstance(tree, Mapping):
        return {key: _mapped(each, function) for key, each in tree.items()}
    if isinstance(tree, list | tuple):
        return [_mapped(each, function) for each in tree]
    return function(tree)
