"""A solved problem, in the user's units."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from thrustarc._shared.symbolic import Array, unit
from thrustarc.errors import InputError
from thrustarc.ocp._declaration import unitless
from thrustarc.ocp.direct import Curvature, curvature_of
from thrustarc.ocp.model import (
    OFF,
    TIME,
    Model,
    Path,
    PhaseModel,
    Quantities,
    Samples,
    Trajectory,
    bound_slopes,
    openings,
    parameter_slopes,
    switching,
    throttles_at,
)


class History:
    """One phase of a `Result`, in the problem's own units."""

    def __init__(self, phase: PhaseModel, path: Path, parameters: Array, worth: float) -> None:
        self._phase, self._path, self._parameters = phase, path, parameters
        self._objective_scale = worth

    @cached_property
    def mesh(self) -> Array:
        """The times at which the polynomial pieces meet, from the start to the end."""
        return np.asarray(self._path.times * self._phase.states.scale[TIME])

    @property
    def arcs(self) -> list[tuple[float, float, int]]:
        """The start, the end and the mode of each arc.

        Mode 0 is off, and in mode k throttle k is fully open. Mode -1 is a singular arc.
        """
        switches = self.mesh[self._path.mesh.firsts].tolist()
        modes = np.maximum(self._path.mesh.modes, -1).tolist()
        return list(zip(switches, switches[1:], modes, strict=False))

    def state(self, name: str, time: ArrayLike) -> Array:
        """Read a state.

        Args:
            name: The state's name.
            time: A time within the phase, or an array of them.

        Returns:
            Its value at each time. A vector's components are along the last axis.

        Raises:
            InputError: The phase has no such state.
        """
        states = self._phase.states
        return _named(name, states, self._at(time).states * states.scale, time)

    def control(self, name: str, time: ArrayLike) -> Array:
        """Read a control, a direction or a throttle.

        Args:
            name: The control's name.
            time: A time within the phase, or an array of them.

        Returns:
            Its value at each time. A vector's components are along the last axis.

        Raises:
            InputError: The phase has no such control.
        """
        declared, samples = self._phase.controls, flown_controls(self._phase, self._at(time))
        return _named(name, declared, samples.controls * declared.scale, time)

    def costate(self, name: str, time: ArrayLike) -> Array:
        """Read the costate of a state.

        Args:
            name: The state's name.
            time: A time within the phase, or an array of them.

        Returns:
            How much the optimal objective would rise per unit added to the state at each time.

        Raises:
            InputError: The phase has no such state.
        """
        states = self._phase.states
        costates = self._at(time).costates * self._objective_scale / states.scale
        return _named(name, states, costates, time)

    def switching(self, time: ArrayLike) -> Array:
        """Read the switching function of the best throttle.

        Args:
            time: A time within the phase, or an array of them.

        Returns:
            Its value at each time, within [-1, 1]. It is positive where a throttle is open, and NaN
            if the phase has none.
        """
        advantages = switching(self._phase, self._at(time), self._parameters, self._path).advantages
        best = advantages[:, 1:].max(1) if self._phase.system.modes else np.nan * advantages[:, OFF]
        return np.asarray(best.reshape(np.shape(time)))

    def _at(self, time: ArrayLike) -> Samples:
        times = np.ravel(unitless(time, "time")).astype(float)
        return self._path.at_times(times / self._phase.states.scale[TIME])


def flown_controls(phase: PhaseModel, samples: Samples) -> Samples:
    """The samples with their controls as they are reported: in bounds, and of unit length."""
    system = phase.system
    controls = np.clip(samples.controls, phase.controls.low, phase.controls.high)
    controls[:, system.steering] = unit(controls[:, system.steering])
    samples = samples._replace(controls=controls)
    controls[:, system.opening] = throttles_at(system, samples.modes, openings(system, samples))
    return samples


class Result(Mapping[str, History]):
    """A local optimum of a `Problem`. It maps each phase's name to its `History`."""

    def __init__(self, model: Model, trajectory: Trajectory) -> None:
        self._model, self._trajectory = model, trajectory
        self._histories = {
            phase.name: History(phase, path, trajectory.parameters, model.objective_scale)
            for phase, path in zip(model.phases, trajectory.paths, strict=True)
        }

    def __getitem__(self, name: str) -> History:
        return self._histories[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._histories)

    def __len__(self) -> int:
        return len(self._histories)

    @property
    def objective(self) -> float:
        """The value that was minimised or maximised."""
        return self._trajectory.cost * self._model.objective_scale

    @cached_property
    def second_order(self) -> Curvature:
        """What the test of the objective's curvature shows.

        It is `"minimum"` for a strict local optimum, even of an objective that is maximised, and
        otherwise `"saddle"` or `"undecided"`.
        """
        return curvature_of(self._model, self._trajectory)

    def parameter(self, name: str) -> Any:
        """Read a parameter.

        Args:
            name: The parameter's name.

        Returns:
            Its value: a float, or an array for a vector.

        Raises:
            InputError: The problem has no such parameter.
        """
        declared = self._model.parameters
        return _named(name, declared, (self._trajectory.parameters * declared.scale)[None], 0)[()]

    def sensitivity(self, name: str) -> Any:
        """Find what the bound that holds a parameter or a constraint is worth.

        Args:
            name: The name of the parameter or the constraint. A phase's own are named like
                `"descent: duration"` and `"descent: final height"`, and what it keeps in bounds
                along the way like `"descent: speed"`.

        Returns:
            The objective's rise per unit rise in that bound: a float, or an array for a vector.

        Raises:
            InputError: Nothing has that name. The message lists the names.
        """
        slopes = self._end_slopes
        if name not in slopes and name not in (slopes := slopes | self._path_slopes):
            raise InputError(f"nothing is named {name!r}. There are: {', '.join(slopes)}.")
        return np.squeeze(slopes[name] * self._model.objective_scale)[()]

    @cached_property
    def _end_slopes(self) -> dict[str, Array]:
        model, trajectory = self._model, self._trajectory
        of_parameters = _unscaled(model.parameters, parameter_slopes(model, trajectory))
        return _unscaled(model.constraints, -trajectory.multipliers) | of_parameters

    @cached_property
    def _path_slopes(self) -> dict[str, Array]:
        slopes: dict[str, Array] = {}
        for phase, path in zip(self._model.phases, self._trajectory.paths, strict=True):
            found = bound_slopes(phase, path, self._trajectory.parameters).sum(0)
            parts = np.split(found, np.cumsum([len(phase.states), phase.system.free_size]))
            for declared, part in zip(
                (phase.states, phase.controls, phase.limits), parts, strict=True
            ):
                slopes |= {f"{phase.name}: {n}": s for n, s in _unscaled(declared, part).items()}
        return slopes


def _unscaled(declared: Quantities, slopes: Array) -> dict[str, Array]:
    """The slopes by name, for as many of the quantities as there are slopes."""
    parts = declared.slices.items()
    return {name: slopes[at] / declared.scale[at] for name, at in parts if at.stop <= len(slopes)}


def solved_model(result: Result) -> tuple[Model, Trajectory]:
    """The scaled problem and the solution that a result wraps."""
    return result._model, result._trajectory


def _named(name: str, declared: Quantities, rows: Array, time: ArrayLike) -> Array:
    if name not in declared.slices:
        raise InputError(f"nothing is named {name!r}. There are: {', '.join(declared.slices)}.")
    columns = rows[:, declared.slices[name]] + declared.offsets.get(name, 0.0)
    return columns.reshape(np.shape(time) + (() if columns.shape[1] == 1 else columns.shape[1:]))
