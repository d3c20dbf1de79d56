"""One phase of an optimal-control problem, as its author declares it."""

from typing import Any

import casadi as ca

from thrustarc._shared.symbolic import Scalar, Vector
from thrustarc.errors import InputError
from thrustarc.ocp._declaration import (
    Bounds,
    Declaration,
    declare,
    guessed_rows,
    middle,
    read_bounds,
    unitless,
)
from thrustarc.ocp._declared import DeclaredPhase, Rationing


class Phase:
    """States, controls and their equations over one span of time. Made by `Problem.phase`.

    `time` is the symbol for time in the equations; `start` and `end`, those for the two ends in
    boundary constraints.
    """

    def __init__(self, declared: DeclaredPhase) -> None:
        self._declared, self.name = declared, declared.name
        self.time, self.start, self.end = declared.time, declared.start, declared.end

    def state(
        self,
        name: str,
        size: int = 1,
        *,
        initial: Bounds = None,
        final: Bounds = None,
        bounds: Bounds = None,
        guess: Any = None,
        scale: Any = None,
    ) -> Vector:
        """Declare a state.

        `guess` is a value, (first, last) for a straight line, or a function of the fraction of the
        phase. `bounds` hold throughout. The scale comes from the guess unless it is given.
        """
        self._check_new(name)
        if guess is None:
            known = [middle(*read_bounds(name, b, size)) for b in (initial, final) if b is not None]
            known = known or [middle(*read_bounds(name, bounds, size))]
            guess = (known[0], known[-1])
        rows, symbol = guessed_rows(name, guess, size), ca.SX.sym("x", size)
        self._declared.states[name] = declare(name, symbol, bounds, rows[0], scale, list(rows))
        self._declared.ends[name] = ca.SX.sym("x0", size), ca.SX.sym("xf", size)
        self._declared.end_bounds[name] = unitless((initial, final), name)
        self._declared.guesses[name] = rows
        return symbol

    def control(
        self,
        name: str,
        size: int = 1,
        *,
        bounds: Bounds = None,
        guess: Any = None,
        scale: Any = None,
    ) -> Vector:
        """Declare a control that varies smoothly. `guess` is a value or a function."""
        if guess is None:
            guess = middle(*read_bounds(name, bounds, size))
        elif isinstance(guess, tuple):
            guess = list(guess)
        return self._control(self._declared.controls, name, size, bounds, guess, scale)

    def direction(self, name: str, size: int, *, guess: Any = 0.0) -> Vector:
        """Declare the phase's unit-vector control. The equations must be linear in it."""
        self._check_only(self._declared.direction, "direction", name)
        return self._control(self._declared.direction, name, size, None, guess, 1)

    def throttle(self, name: str, size: int = 1, *, guess: Any = 0.0) -> Vector:
        """Declare the phase's controls between 0 and 1, at most one of which is open at a time.

        The equations must be linear in them. The solver finds the switches and any singular arcs.
        """
        self._check_only(self._declared.throttle, "throttle", name)
        return self._control(self._declared.throttle, name, size, (0, 1), guess, 1)

    def _control(
        self,
        group: dict[str, Declaration],
        name: str,
        size: int,
        bounds: Bounds,
        guess: Any,
        scale: Any,
    ) -> Vector:
        self._check_new(name)
        rows = guessed_rows(name, guess, size)
        group[name] = declare(name, ca.SX.sym("u", size), bounds, rows[0], scale, list(rows))
        self._declared.guesses[name] = rows
        return group[name].expression

    def _check_only(self, group: dict[str, Declaration], kind: str, name: str) -> None:
        self._check_new(name)
        if group:
            raise InputError(f"phase {self.name!r} has a {kind} already, and can have only one.")

    def _check_new(self, name: str) -> None:
        if name == "time" or any(
            name in each for each in (self._declared.states, *self._declared.control_groups)
        ):
            raise InputError(f"phase {self.name!r} has something named {name!r} already.")

    def initial(self, name: str) -> Vector:
        """A state at the start, for boundary constraints and the objective."""
        return self._declared.ends[self._known(name)][0]

    def final(self, name: str) -> Vector:
        """A state at the end, for boundary constraints and the objective."""
        return self._declared.ends[self._known(name)][1]

    def _known(self, name: str) -> str:
        if name not in self._declared.states:
            known = ", ".join(self._declared.states)
            raise InputError(f"phase {self.name!r} has no state {name!r}. It has: {known}.")
        return name

    def rates(self, **rates: Vector) -> None:
        """Give the time derivative of each state, by name."""
        for name, rate in rates.items():
            rate = unitless(rate, f"the rate of {name}")
            column = ca.SX(ca.vertcat(*rate) if isinstance(rate, list | tuple) else rate)
            if column.numel() != len(self._declared.states[self._known(name)].scale):
                raise InputError(f"phase {self.name!r}: the rate of {name!r} has the wrong size.")
            self._declared.rates[name] = column

    def integrate(self, integrand: Scalar) -> None:
        """Add the time integral of `integrand` over this phase to the objective."""
        self._declared.cost = self._declared.cost + unitless(integrand, "the integrand")

    def constrain(
        self, name: str, expression: Vector, bounds: Bounds, *, scale: Any = None
    ) -> None:
        """Keep an expression of states, controls, time and parameters in bounds throughout."""
        self._declared.limits[name] = declare(name, expression, bounds, 0, scale)

    def pace(self, time_per_step: Scalar, step: float) -> None:
        """Lay the mesh evenly in a variable s other than time: `time_per_step` is dt/ds.

        It must be positive and a function of the states. `step` is a first interval's width in s.
        """
        self._declared.pace, self._declared.step = unitless((time_per_step, step), "the pace")


def ration(phase: Phase, rationing: Rationing) -> None:
    """Allow each mode of the phase's throttle only within its range of a supply."""
    phase._declared.rationing = rationing
