"""A multi-phase optimal-control problem, as its author declares it."""

from dataclasses import replace
from typing import Any

import casadi as ca
import numpy as np

from thrustarc._shared.symbolic import Array, Batch, Scalar, Vector, batch
from thrustarc.errors import InputError
from thrustarc.ocp._declaration import (
    Bounds,
    Declaration,
    declare,
    middle,
    quantities,
    read_bounds,
    stacked,
    unitless,
)
from thrustarc.ocp._guess import guess_through, transferred
from thrustarc.ocp._model import Model, boundary_of
from thrustarc.ocp._phase import Phase
from thrustarc.ocp._result import Result
from thrustarc.ocp._scaling import infer_scales, size_of_integrals, steepness
from thrustarc.ocp._settle import Method
from thrustarc.ocp._solve import solve


class Problem:
    """Phases, parameters, the constraints that join them, and an objective.

    Wherever bounds are asked for, a value fixes and a tuple (low, high) frees. Scales are chosen
    from the guesses and bounds unless they are given.
    """

    def __init__(self, *, time_scale: float | None = None) -> None:
        self._time_scale: float | None = unitless(time_scale, "time_scale")
        self._phases: dict[str, Phase] = {}
        self._parameters: dict[str, Declaration] = {}
        self._constants: list[tuple[Vector, Array]] = []
        self._constraints: dict[str, Declaration] = {}
        self._unscaled: set[str] = set()
        self._spheres: dict[str, str] = {}
        self._objective: tuple[Scalar, float, float | None] = (0.0, 1.0, None)

    def phase(self, name: str, *, start: Bounds = None, duration: Bounds = None) -> Phase:
        """Add a phase. Its start and duration are free unless bounded here or by constraints."""
        if name in self._phases:
            raise InputError(f"there is a phase named {name!r} already.")
        before = [each._span[1] for each in self._phases.values()] or [0.0]
        begins = before[-1] if start is None else middle(*read_bounds("start", start, 1))[0]
        lasts = middle(*read_bounds("duration", duration, 1))[0]
        if lasts < 0:
            raise InputError(f"phase {name!r}: the duration cannot be negative.")
        self._time_scale = self._time_scale or lasts or 1.0
        span = (begins, begins + (lasts or self._time_scale))
        phase = self._phases[name] = Phase(name, span, self._time_scale)
        if start is not None:
            self.constrain(f"{name}: start", phase.start, start, scale=self._time_scale)
        if duration is not None:
            elapsed = phase.end - phase.start
            self.constrain(f"{name}: duration", elapsed, duration, scale=self._time_scale)
        return phase

    def parameter(
        self,
        name: str,
        size: int = 1,
        *,
        bounds: Bounds = None,
        guess: Any = None,
        scale: Any = None,
    ) -> Vector:
        """Declare an unknown that does not change with time. A fixed one gets a sensitivity."""
        if name in self._parameters:
            raise InputError(f"there is a parameter named {name!r} already.")
        self._parameters[name] = declare(name, ca.SX.sym("p", size), bounds, guess, scale)
        return self._parameters[name].expression

    def direction(self, name: str, size: int, *, guess: Any = 0.0) -> Vector:
        """Declare a parameter that is a unit vector."""
        symbol = self.parameter(name, size, guess=guess, scale=1)
        self._spheres[name] = f"{name} has unit length"
        self.constrain(self._spheres[name], ca.sumsqr(symbol), 1, scale=2)
        return symbol

    def constant(self, value: Any) -> Vector:
        """Numbers as a symbol. Problems that differ only in these share their derivatives."""
        values = np.atleast_1d(np.asarray(unitless(value, "the constant"), float))
        self._constants.append((ca.SX.sym("c", len(values)), values))
        return self._constants[-1][0]

    def constrain(
        self, name: str, expression: Vector, bounds: Bounds, *, scale: Any = None
    ) -> None:
        """Keep an expression of parameters and of the phases' ends within bounds."""
        if name in self._constraints:
            raise InputError(f"there is a constraint named {name!r} already.")
        self._constraints[name] = declare(name, expression, bounds, 0, scale)
        if scale is None:
            self._unscaled.add(name)

    def link(self, before: Phase, after: Phase) -> None:
        """Make `after` start when and where `before` ends, in every state that they share."""
        label = f"{before.name} to {after.name}"
        self.constrain(f"{label}: time", after.start - before.end, 0, scale=self._time_scale)
        for name in (name for name in before._states if name in after._states):
            gap = after.initial(name) - before.final(name)
            self.constrain(f"{label}: {name}", gap, 0)

    def minimize(self, expression: Scalar = 0.0, *, scale: float | None = None) -> None:
        """Minimise an expression of parameters and ends, plus whatever the phases integrate."""
        self._objective = unitless((expression, 1.0, scale), "the objective")

    def maximize(self, expression: Scalar = 0.0, *, scale: float | None = None) -> None:
        """Maximise an expression of parameters and ends, plus whatever the phases integrate."""
        self._objective = unitless((expression, -1.0, scale), "the objective")

    def solve(
        self,
        method: Method = "direct",
        *,
        tolerance: float = 1e-7,
        warm_start: Result | None = None,
    ) -> Result:
        """A local optimum, by collocation or by shooting on Pontryagin's conditions.

        `tolerance` bounds the error of each scaled state within each interval.
        """
        model, tolerance = self._model(), unitless(tolerance, "tolerance")
        if warm_start is not None:
            start = transferred(warm_start._model, warm_start._trajectory, model)
        else:
            lines = [phase._guessed_ends() for phase in self._phases.values()]
            start = guess_through(model, [np.linspace(a, b, 33) for a, b in lines], {})
        return Result(model, solve(model, start, method, tolerance))

    def _model(self) -> Model:
        if not self._phases or not all(phase._states for phase in self._phases.values()):
            raise InputError("a problem needs a phase, and every phase needs a state.")
        phases = list(self._phases.values())
        guesses = [(each.expression, each.guess) for each in self._parameters.values()]
        for phase in phases:
            infer_scales(phase, [*guesses, *self._constants])
        constraints = self._constraints | self._end_constraints()
        parameters = quantities(self._parameters)
        parameter_symbols = stacked(self._parameters.values())
        (ends, constant_symbols), constants = self._boundary_inputs(), self._numbers

        objective, sense, size = self._objective
        outputs = ca.densify(ca.vertcat(ca.SX(objective), stacked(constraints.values())))
        physical = ca.Function("ends", [ends, constant_symbols], [outputs], {"allow_free": True})
        if physical.has_free():
            raise InputError(
                "the objective or a boundary constraint uses a state or control along the way. "
                "Use phase.initial(name), phase.final(name) or phase.constrain."
            )
        state_scales = [quantities(p._states | {"time": p._clock}).scale for p in phases]
        end_scale = np.concatenate([*(np.tile(s, 2) for s in state_scales), parameters.scale])
        if size is None or self._unscaled:
            guess = [phase._guessed_ends().ravel() for phase in phases]
            point = np.concatenate([*guess, parameters.guess * parameters.scale])
            changes = steepness(physical, point, constants, end_scale)
            size = size or float(changes[0])
            size = size or size_of_integrals(phases, self._parameters, self._constants)
            for name, part in quantities(constraints).slices.items():
                if name in self._unscaled:
                    scale = changes[1:][part]
                    scale = np.where(scale > 0, scale, constraints[name].scale)
                    constraints[name] = replace(constraints[name], scale=scale)

        places = dict(zip(_keys(parameter_symbols), enumerate(parameters.scale), strict=True))
        values = dict(zip(_keys(constant_symbols), constants, strict=True))
        scaled = quantities(constraints)
        return Model(
            tuple(phase._model(places, values, sense * size) for phase in phases),
            parameters,
            scaled,
            boundary_of(physical),
            np.concatenate([end_scale, [sense * size], scaled.scale, constants]),
            sense * size,
            dict(self._spheres),
        )

    @property
    def _numbers(self) -> Array:
        return np.concatenate([np.empty(0), *(values for _, values in self._constants)])

    def _boundary_inputs(self) -> list[Vector]:
        ends = [phase._boundary_symbols() for phase in self._phases.values()]
        constants = ca.vertcat(ca.SX(0, 1), *(symbol for symbol, _ in self._constants))
        return [ca.vertcat(*ends, stacked(self._parameters.values())), constants]

    def _reader(self, expression: Vector) -> Batch:
        """(ends and parameters in the user's units, `_numbers`) -> a boundary expression."""
        return batch(self._boundary_inputs(), [expression])

    def _end_constraints(self) -> dict[str, Declaration]:
        return {
            f"{phase.name}: {end} {name}": declare(name, symbol, bounds, 0, state.scale)
            for phase in self._phases.values()
            for name, state in phase._states.items()
            for end, symbol, bounds in zip(
                ("initial", "final"), phase._ends[name], phase._end_bounds[name], strict=True
            )
            if bounds is not None
        }


def _keys(symbols: Vector) -> list[int]:
    return [symbol.element_hash() for symbol in ca.vertsplit(symbols)] if symbols.numel() else []
