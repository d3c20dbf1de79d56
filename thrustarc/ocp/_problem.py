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
    """An optimal-control problem: phases, parameters, constraints and an objective.

    Any consistent units will do, given as plain numbers. Wherever bounds are asked for, a value
    fixes the quantity and a tuple `(low, high)` lets it vary. None leaves it free, as it does one
    side of a tuple. Write a vector as a list.

    Args:
        time_scale: The typical size of a time. With None it is the guess of the first phase's
            duration, or 1 if that is zero.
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
        """Add a phase.

        Args:
            name: Its name.
            start: Its first time, or bounds on that. None leaves it free.
            duration: Its length of time, or bounds on that. None leaves it free.
            guess: A guess of the duration. With None it is the middle of the range.

        Returns:
            The phase, on which to declare states, controls and equations.

        Raises:
            InputError: The name is taken, or the duration is negative.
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
        """Declare an unknown that does not change with time.

        Args:
            name: Its name.
            size: The number of its components.
            bounds: Its value or its bounds. None leaves it free. A fixed one has a sensitivity.
            guess: A value. With None it is the middle of the bounds, or else their point nearest
                zero.
            scale: Its typical size. With None that comes from the guess and the bounds.

        Returns:
            Its symbol, for any expression of the problem.

        Raises:
            InputError: The name is taken, or a bound or the guess is reversed or of the wrong size.
        """
        if name in self._declared.parameters:
            raise InputError(f"there is a parameter named {name!r} already.")
        self._declared.parameters[name] = declare(name, ca.SX.sym("p", size), bounds, guess, scale)
        return self._declared.parameters[name].expression

    def direction(self, name: str, size: int, *, guess: Any = 0.0) -> Vector:
        """Declare a parameter that is a unit vector.

        Args:
            name: Its name.
            size: The number of its components.
            guess: A vector.

        Returns:
            Its symbol, for any expression of the problem.

        Raises:
            InputError: The name is taken.
        """
        symbol = self.parameter(name, size, guess=guess, scale=1)
        self._declared.spheres[name] = f"{name} has unit length"
        self.constrain(self._declared.spheres[name], ca.sumsqr(symbol), 1, scale=2)
        return symbol

    def constant(self, value: Any) -> Vector:
        """Turn fixed numbers into a symbol. Problems that differ only in these share derivatives.

        Args:
            value: A number, or a list of numbers.

        Returns:
            Their symbol, for any expression of the problem.
        """
        values = np.atleast_1d(np.asarray(unitless(value, "the constant"), float))
        self._declared.constants.append((ca.SX.sym("c", len(values)), values))
        return self._declared.constants[-1][0]

    def constrain(
        self, name: str, expression: Vector, bounds: Bounds, *, scale: Any = None
    ) -> None:
        """Keep an expression of the parameters and of the phases' ends within bounds.

        Args:
            name: The constraint's name.
            expression: An expression of parameters, and of a phase's `initial`, `final`, `start`
                and `end`.
            bounds: The value that it must have, or `(low, high)`.
            scale: Its typical size. With None the solver chooses that.

        Raises:
            InputError: The name is taken, or the bounds are reversed or of the wrong size.
        """
        if name in self._declared.constraints:
            raise InputError(f"there is a constraint named {name!r} already.")
        self._declared.constraints[name] = declare(name, expression, bounds, 0, scale)
        if scale is None:
            self._declared.unscaled.add(name)

    def link(self, before: Phase, after: Phase) -> None:
        """Make one phase start when and where another ends.

        This joins each state that both have declared by then under the same name. For a jump, use
        `constrain`.

        Args:
            before: The phase that ends.
            after: The phase that starts.

        Raises:
            InputError: The two are linked already.
        """
        label = f"{before.name} to {after.name}"
        self.constrain(f"{label}: time", after.start - before.end, 0, scale=self._time_scale)
        earlier, later = (self._declared.phases[each.name].states for each in (before, after))
        for name in (name for name in earlier if name in later):
            gap = after.initial(name) - before.final(name)
            self.constrain(f"{label}: {name}", gap, 0)

    def minimize(self, expression: Scalar = 0.0, *, scale: float | None = None) -> None:
        """Set the objective to be minimised: an expression, plus what the phases integrate.

        Args:
            expression: An expression of the parameters and of the phases' ends.
            scale: The objective's typical size. With None the solver chooses that.
        """
        self._declared.objective = unitless((expression, 1.0, scale), "the objective")

    def maximize(self, expression: Scalar = 0.0, *, scale: float | None = None) -> None:
        """Set the objective to be maximised: an expression, plus what the phases integrate.

        Args:
            expression: An expression of the parameters and of the phases' ends.
            scale: The objective's typical size. With None the solver chooses that.
        """
        self._declared.objective = unitless((expression, -1.0, scale), "the objective")

    def solve(
        self,
        method: Method = "direct",
        *,
        tolerance: float = 1e-7,
        warm_start: Result | None = None,
        time_limit: float | None = None,
    ) -> Result:
        """Find a local optimum from the guesses, and verify it.

        Args:
            method: `"direct"` is collocation, and `"indirect"` shoots on Pontryagin's conditions.
            tolerance: The largest error of each scaled state within each interval of the mesh.
            warm_start: The result of a similar problem, to start from in place of the guesses.
            time_limit: The wall time (s) after which to give up. None sets no limit.

        Returns:
            The optimum. A saddle that cannot be left is returned with a `ModelWarning`.

        Raises:
            InputError: The problem is incomplete, or is not of a form that can be solved.
            Infeasible: IPOPT found no way to meet the constraints from this guess.
            OutOfTime: The time ran out.
            SolveError: No verified optimum was found.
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
