"""A problem that is fully written, and the way to read its solutions in SI."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import casadi as ca
import numpy as np

from thrustarc._shared.symbolic import Array
from thrustarc.formulation._builder import ProblemBuilder, Subphase
from thrustarc.formulation._shared_parameters import SharedParameters
from thrustarc.ocp import boundary_reader, build_model, declarations_of
from thrustarc.spacecraft import MassState


class SubphaseSpan(NamedTuple):
    """When a subphase starts and ends (s), and the most of the engine that it may use."""

    start: float
    end: float
    level: float


class Reading(NamedTuple):
    """The numbers that a trajectory gives to the builder's expressions."""

    shared: SharedParameters
    masses: dict[int, tuple[MassState, MassState]]
    headings: list[list[float]]
    """The fixed direction of each subphase's thrust; empty where it is steered."""
    spans: list[SubphaseSpan]


class Formulation:
    """The `model` of a builder's problem. If that holds further flights, give all `subphases`."""

    def __init__(self, builder: ProblemBuilder, subphases: Sequence[Subphase] = ()) -> None:
        self.builder, self.mission = builder, builder.mission
        self.keys, self.allowed = builder.parameters.keys, builder.parameters.allowed
        self._declared = declarations_of(builder.problem)
        self.model, self._subphases = build_model(self._declared), subphases or builder.subphases
        if self.mission.has_own_turns and self.mission.powered_arcs:
            self.model = replace(self.model, many_turns=True)

    def read(self, ends: Array) -> Reading:
        """The reading for a trajectory's scaled `ends`."""
        tree, reader = self._reader
        values = iter(reader(ends * self.model.boundary_constants[: len(ends)]).tolist())
        shared, masses, headings, spans = _mapped(tree, lambda _: next(values))
        masses = {
            i: (MassState(*before), MassState(*after)) for i, (before, after) in masses.items()
        }
        return Reading(
            SharedParameters(*shared), masses, headings, [SubphaseSpan(*s) for s in spans]
        )

    def spans(self, parameters: Array) -> list[SubphaseSpan]:
        """The span of each subphase, which depends on the scaled parameters alone."""
        states = np.ones(sum(2 * len(phase.states) for phase in self.model.phases))
        return self.read(np.concatenate([states, parameters])).spans

    @cached_property
    def _reader(self) -> tuple[Any, Callable[[Array], Array]]:
        """The expressions of a reading as nested lists, and a function that gives them in a row."""
        builder, shared = self.builder, self.builder.shared
        spans = [[each.start, each.planned.end, each.planned.level] for each in self._subphases]
        headings = [each.planned.heading for each in builder.subphases]
        columns: list[Any] = [ca.vertsplit(h) if isinstance(h, ca.SX) else [] for h in headings]
        parts = [shared.launch, shared.times, shared.engines, shared.longitudes]
        tree = [parts, builder.masses, columns, spans]
        leaves: list[Any] = []
        _mapped(tree, leaves.append)
        return tree, boundary_reader(self._declared, ca.vertcat(*leaves))


def _mapped(tree: Any, function: Any) -> Any:
    """Nested lists and mappings, with `function` applied to each leaf in order."""
    if isinstance(tree, Mapping):
        return {key: _mapped(each, function) for key, each in tree.items()}
    if isinstance(tree, list | tuple):
        return [_mapped(each, function) for each in tree]
    return function(tree)
