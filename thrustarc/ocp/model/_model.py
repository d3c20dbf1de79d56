"""A problem reduced to functions and numbers, all scaled, as the solvers take it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import casadi as ca
import numpy as np
from numpy.typing import NDArray

from thrustarc._shared.cache import digest
from thrustarc._shared.labels import component_labels
from thrustarc._shared.symbolic import Array, Indices, dense_function, unit
from thrustarc.ocp.model._element import Element
from thrustarc.ocp.model._path import Path, Samples, Trajectory
from thrustarc.ocp.model._system import System

_MOST_INTERVALS = 10_000
"""The most intervals in an arc of a first mesh, so that a wild guess cannot exhaust the memory."""
_ROUNDING = 1e-6
"""An arc that exceeds a whole number of steps by this little needs no further interval."""
_MOST_CACHED_INSTRUCTIONS = 3000
"""A larger boundary function is unlikely to recur, as is one that calls a table or an ephemeris."""


@dataclass(frozen=True, eq=False)
class Quantities:
    """Named pieces of one vector. Bounds and guesses are already divided by the scales."""

    slices: Mapping[str, slice]
    scale: Array
    low: Array
    high: Array
    guess: Array
    offsets: Mapping[str, float]
    """What is added to a piece that does not start from its author's zero, once it is unscaled."""

    def __len__(self) -> int:
        return len(self.scale)

    @cached_property
    def labels(self) -> list[str]:
        """A name for each entry."""
        sizes = ((name, part.stop - part.start) for name, part in self.slices.items())
        return [each for name, size in sizes for each in component_labels(name, size)]

    def bounded(self, bounds: Mapping[str, tuple[Array | float, Array | float]]) -> "Quantities":
        """The same, with some bounds replaced. These are in the user's units."""
        low, high = self.low.copy(), self.high.copy()
        for name, (least, most) in bounds.items():
            part = self.slices[name]
            low[part], high[part] = least / self.scale[part], most / self.scale[part]
        return replace(self, low=low, high=high)


@dataclass(frozen=True, eq=False)
class PhaseModel:
    """One phase: its equations and the numbers that go into them."""

    name: str
    system: System
    constants: Array
    parameters: Indices
    """Which of the problem's parameters the system takes."""
    states: Quantities
    controls: Quantities
    limits: Quantities
    """The path constraints."""
    step: float
    """A width for the intervals of a first mesh."""
    ranges: Array
    """The least and the most supply at which each mode may be flown, with off first."""
    pinned: NDArray[np.bool_]
    """Which states have a given value: a row for the start, and one for the end."""

    @cached_property
    def bounds(self) -> Array:
        """The lowest and the highest value of each of `System.bounded`, in two rows."""
        free = self.system.free_size
        parts = [np.array([q.low, q.high]) for q in (self.states, self.controls, self.limits)]
        return np.hstack([parts[0], parts[1][:, :free], parts[2]])

    def intervals(self, lengths: Array) -> Indices:
        """How many intervals arcs of these lengths need at first."""
        counts = np.ceil(lengths / self.step - _ROUNDING)
        return np.clip(counts, 1, _MOST_INTERVALS).astype(np.intp)


@dataclass(frozen=True, eq=False)
class Model:
    """The phases, and the boundary function that joins them.

    The boundary function takes `Trajectory.ends`, and gives the cost and then the constraints.
    """

    phases: tuple[PhaseModel, ...]
    parameters: Quantities
    constraints: Quantities
    boundary: Element
    boundary_constants: Array
    objective_scale: float
    """The objective in the user's units per unit of cost: negative for a maximum."""
    spheres: Mapping[str, str]
    """The constraint that keeps each direction parameter to unit length."""
    many_turns: bool = False
    """Whether its phases may go round many times, which calls for more guarded steps."""

    def with_bounds(self, bounds: Mapping[str, tuple[Array | float, Array | float]]) -> "Model":
        """The same problem with other bounds on some parameters. Nothing is built again."""
        return replace(self, parameters=self.parameters.bounded(bounds))

    def with_each_path(
        self, change: Callable[[PhaseModel, Path, Array], Path], trajectory: Trajectory
    ) -> Trajectory:
        """The trajectory with `change(phase, path, parameters)` in place of each path."""
        pairs = zip(self.phases, trajectory.paths, strict=True)
        paths = tuple(change(*pair, trajectory.parameters) for pair in pairs)
        return replace(trajectory, paths=paths)

    def boundary_values(self, trajectory: Trajectory) -> Array:
        """The cost at the ends, and the constraints."""
        return np.asarray(self.boundary.values(trajectory.ends, self.boundary_constants)[0][0])

    def violations(self, trajectory: Trajectory) -> Array:
        """By how much each boundary constraint is above or below its bounds."""
        values = self.boundary_values(trajectory)[1:]
        return values - np.clip(values, self.constraints.low, self.constraints.high)

    def boundary_gradient(self, trajectory: Trajectory) -> tuple[list[Array], Array]:
        """The gradient of the boundary Lagrangian by each phase's ends, and by the parameters."""
        jacobian, weights = self.boundary.jacobian, np.r_[1.0, trajectory.multipliers]
        slopes = jacobian.evaluate(trajectory.ends, self.boundary_constants)[0][0]
        terms = slopes * weights[jacobian.rows]
        gradient = np.asarray(np.bincount(jacobian.columns, terms, jacobian.shape[1]), float)
        *ends, parameters = np.split(gradient, np.cumsum([2 * len(p.states) for p in self.phases]))
        return [each.reshape(2, -1) for each in ends], parameters


def boundary_of(physical: ca.Function) -> Element:
    """The scaled form of (ends, constants) -> (cost, constraints).

    Its constants are the scales of the ends, those of the outputs, and the declared constants.
    """
    return _scaled_boundary(physical.serialize())


@lru_cache(maxsize=32)
def _scaled_boundary(text: str) -> Element:
    physical = ca.Function.deserialize(text)
    ends, end_scale = (ca.SX.sym(name, physical.numel_in(0)) for name in "zk")
    declared = ca.SX.sym("c", physical.numel_in(1))
    output_scale = ca.SX.sym("k", physical.numel_out(0))
    outputs = physical(ends * end_scale, declared) / output_scale
    recurs = physical.n_instructions() < _MOST_CACHED_INSTRUCTIONS and not physical.find_functions()
    key = digest(text) if recurs else ""
    return Element(ends, ca.vertcat(end_scale, output_scale, declared), outputs, key)


def at_samples(
    build: Callable[[System], ca.Function], phase: PhaseModel, samples: Samples, parameters: Array
) -> list[Array]:
    """A function of the system's `inputs`, under the samples' own controls."""
    system, controls = phase.system, samples.controls
    return system.function(build)(
        samples.states,
        controls[:, : system.free_size],
        unit(controls[:, system.steering]),
        controls[:, system.opening],
        parameters[phase.parameters],
        phase.constants,
    )


def evaluate(
    phase: PhaseModel, samples: Samples, parameters: Array, throttles: Array | float | None = None
) -> list[Array]:
    """The rates of the states and of the cost, under the samples' controls or other `throttles`."""
    if throttles is not None:
        samples = samples._replace(controls=samples.controls.copy())
        samples.controls[:, phase.system.opening] = throttles
    return at_samples(_equations, phase, samples, parameters)


def _equations(system: System) -> ca.Function:
    return dense_function(system.inputs, [system.all_rates[:-1], system.all_rates[-1]])
