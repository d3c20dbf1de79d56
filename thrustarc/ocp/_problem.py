"""A multi-phase optimal-control problem, as its author declares it."""

from dataclasses import replace
from typing import Any

import casadi as ca
import numpy as np

from thrustarc._shared.deadline import time_limit as limited
from thrustarc._shared.spans import amount
from thrustarc._shared.symbolic import Scalar, Vector
from thrustarc.errors import InputError
from thrustarc.ocp._assembly import build_model
from thrustarc.ocp._declaration import (
    Bounds,
    declare,
    guessed_rows,
    middle,
    read_bounds,
    unitless,
)
from thrustarc.ocp._declared import DeclaredPhase, DeclaredProblem
from thrustarc.ocp._first_guess import first_guess
from thrustarc.ocp._linear_controls import with_throttle
from thrustarc.ocp._optimum import optimum
from thrustarc.ocp._phase import Phase
from thrustarc.ocp._refine import Method
from thrustarc.ocp._result import Result, solved_model
from thrustarc.ocp.model import transferred


class Problem:
    """Phases, parameters, the constraints that join them, and an objective.

    Wherever bounds are asked for, a value fixes the quantity and a tuple (low, high) lets it vary.
    Scales are chosen from the guesses and bounds unless they are given.
    """

    def __init__(self, *, time_scale: float | None = None) -> None:
        self._time_scale: float | None = unitless(time_scale, "time_scale")
        self._declared = DeclaredProblem()

    def phase(
        self,
        name: str,
        *,
        start: Bounds = None,
        duration: Bounds = None,
        guess: float | None = None,
    ) -> Phase:
        """Add a phase. Its start and duration are free unless bounded here or by constraints.

        `guess` is that of the duration. By default it is the middle of the range.
        """
        if name in self._declared.phases:
            raise InputError(f"there is a phase named {name!r} already.")
        before = [each.span[1] for each in self._declared.phases.values()] or [0.0]
        begins = before[-1] if start is None else middle(*read_bounds("start", start, 1))[0]
        allowed = read_bounds("duration", duration, 1)
        lasts = middle(*allowed)[0]
        if guess is not None:
            lasts = np.clip(guessed_rows("the duration", guess, 1)[0], *allowed)[0]
        if lasts < 0:
            raise InputError(f"phase {name!r}: the duration cannot be negative.")
        self._time_scale = self._time_scale or lasts or 1.0
        span = (begins, begins + (lasts or self._time_scale))
        self._declared.phases[name] = DeclaredPhase(name, span, self._time_scale)
        phase = Phase(self._declared.phases[name])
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
        if name in self._declared.parameters:
            raise InputError(f"there is a parameter named {name!r} already.")
        self._declared.parameters[name] = declare(name, ca.SX.sym("p", size), bounds, guess, scale)
        return self._declared.parameters[name].expression

    def direction(self, name: str, size: int, *, guess: Any = 0.0) -> Vector:
        """Declare a parameter that is a unit vector."""
        symbol = self.parameter(name, size, guess=guess, scale=1)
        self._declared.spheres[name] = f"{name} has unit length"
        self.constrain(self._declared.spheres[name], ca.sumsqr(symbol), 1, scale=2)
        return symbol

    def constant(self, value: Any) -> Vector:
        """A symbol for fixed numbers. Problems that differ only in these share derivatives."""
        values = np.atleast_1d(np.asarray(unitless(value, "the constant"), float))
        self._declared.constants.append((ca.SX.sym("c", len(values)), values))
        return self._declared.constants[-1][0]

    def constrain(
        self, name: str, expression: Vector, bounds: Bounds, *, scale: Any = None
    ) -> None:
        """Keep an expression of parameters and of the phases' ends within bounds."""
        if name in self._declared.constraints:
            raise InputError(f"there is a constraint named {name!r} already.")
        self._declared.constraints[name] = declare(name, expression, bounds, 0, scale)
        if scale is None:
            self._declared.unscaled.add(name)

    def link(self, before: Phase, after: Phase) -> None:
        """Make `after` start when and where `before` ends, in every state that they share."""
        label = f"{before.name} to {after.name}"
        self.constrain(f"{label}: time", after.start - before.end, 0, scale=self._time_scale)
        earlier, later = (self._declared.phases[each.name].states for each in (before, after))
        for name in (name for name in earlier if name in later):
            gap = after.initial(name) - before.final(name)
            self.constrain(f"{label}: {name}", gap, 0)

    def minimize(self, expression: Scalar = 0.0, *, scale: float | None = None) -> None:
        """Minimise an expression of parameters and ends, plus whatever the phases integrate."""
        self._declared.objective = unitless((expression, 1.0, scale), "the objective")

    def maximize(self, expression: Scalar = 0.0, *, scale: float | None = None) -> None:
        """Maximise an expression of parameters and ends, plus whatever the phases integrate."""
        self._declared.objective = unitless((expression, -1.0, scale), "the objective")

    def solve(
        self,
        method: Method = "direct",
        *,
        tolerance: float = 1e-7,
        warm_start: Result | None = None,
        time_limit: float | None = None,
    ) -> Result:
        """A local optimum, by collocation or by shooting on Pontryagin's conditions.

        `tolerance` bounds the error of each scaled state within each interval. After `time_limit`
        seconds it raises `OutOfTime`.
        """
        tolerance = unitless(tolerance, "tolerance")
        seconds = None if time_limit is None else amount(time_limit, "s", "time_limit", zero=False)
        with limited(seconds):
            phases = {name: with_throttle(each) for name, each in self._declared.phases.items()}
            declared = replace(self._declared, phases=phases)
            model = build_model(declared)
            if warm_start is None:
                start = first_guess(declared, model)
            else:
                start = transferred(*solved_model(warm_start), model)
            return optimum(model, start, method, tolerance)


def declarations_of(problem: Problem) -> DeclaredProblem:
    """What has been declared to a problem, for a caller that runs the solvers itself."""
    return problem._declared
