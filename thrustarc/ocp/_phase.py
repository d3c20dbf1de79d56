"""One phase of an optimal-control problem, as its author declares it."""

from typing import Any

import casadi as ca

from thrustarc._shared.messages import warn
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
    """States, controls and their equations over one span of time. `Problem.phase` makes it.

    Each state and control needs a name of its own, and none may be called `"time"`.

    Attributes:
        name: The phase's name.
        time: The symbol for the time, in the phase's equations.
        start: The symbol for its first time, in the problem's constraints and objective.
        end: The same for its last time.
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

        Args:
            name: Its name.
            size: The number of its components.
            initial: Its value or its bounds at the start. None leaves it free.
            final: The same at the end.
            bounds: The bounds that it keeps throughout.
            guess: A value, `(first, last)` for a straight line, or a function of the fraction of
                the phase. With None it runs straight between its given ends.
            scale: Its typical size. With None that comes from the guess and the bounds.

        Returns:
            Its symbol, for the phase's equations.

        Raises:
            InputError: The name is taken, or a bound or the guess is reversed or of the wrong size.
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
        """Declare a control that varies smoothly.

        If the phase has no throttle or direction, one bounded control that enters linearly is
        solved as a throttle.

        Args:
            name: Its name.
            size: The number of its components.
            bounds: The bounds that it keeps throughout. None leaves it free.
            guess: A value, or a function of the fraction of the phase. With None it is the middle
                of the bounds, or else their point nearest zero.
            scale: Its typical size. With None that comes from the guess and the bounds.

        Returns:
            Its symbol, for the phase's equations.

        Raises:
            InputError: The name is taken, or a bound or the guess is reversed or of the wrong size.
        """
        if guess is None:
            guess = middle(*read_bounds(name, bounds, size))
        elif isinstance(guess, tuple):
            guess = list(guess)
        return self._control(self._declared.controls, name, size, bounds, guess, scale)

    def direction(self, name: str, size: int, *, guess: Any = 0.0) -> Vector:
        """Declare a control that is a unit vector. The equations must be linear in it.

        If the phase has a throttle, the direction must be multiplied by one.

        Args:
            name: Its name.
            size: The number of its components.
            guess: A vector, or a function of the fraction of the phase.

        Returns:
            Its symbol, for the phase's equations.

        Raises:
            InputError: The name is taken, or the phase has a direction already.
        """
        self._check_only(self._declared.direction, "direction", name)
        return self._control(self._declared.direction, name, size, None, guess, 1)

    def throttle(self, name: str, size: int = 1, *, guess: Any = 0.0) -> Vector:
        """Declare controls from 0 to 1, whose sum is at most 1.

        The equations must be linear in them. The solver finds their exact switch times, and any
        singular arcs.

        Args:
            name: Their name.
            size: How many there are, which is the number of ways to be on.
            guess: A value, or a function of the fraction of the phase.

        Returns:
            Their symbol, for the phase's equations.

        Raises:
            InputError: The name is taken, or the phase has a throttle already.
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
        """Refer to a state at the start of the phase.

        Args:
            name: The state's name.

        Returns:
            A symbol for the problem's constraints and objective.

        Raises:
            InputError: The phase has no such state.
        """
        return self._declared.ends[self._known(name)][0]

    def final(self, name: str) -> Vector:
        """Refer to a state at the end of the phase.

        Args:
            name: The state's name.

        Returns:
            A symbol for the problem's constraints and objective.

        Raises:
            InputError: The phase has no such state.
        """
        return self._declared.ends[self._known(name)][1]

    def _known(self, name: str) -> str:
        if name not in self._declared.states:
            known = ", ".join(self._declared.states)
            raise InputError(f"phase {self.name!r} has no state {name!r}. It has: {known}.")
        return name

    def rates(self, **rates: Vector) -> None:
        """Give the equations of motion.

        Args:
            **rates: The time derivative of each state, under that state's name.

        Raises:
            InputError: The phase has no such state, or a rate has the wrong size.
        """
        for name, rate in rates.items():
            rate = unitless(rate, f"the rate of {name}")
            column = ca.SX(ca.vertcat(*rate) if isinstance(rate, list | tuple) else rate)
            if column.numel() != len(self._declared.states[self._known(name)].scale):
                raise InputError(f"phase {self.name!r}: the rate of {name!r} has the wrong size.")
            self._declared.rates[name] = column

    def integrate(self, integrand: Scalar) -> None:
        """Add an integral over the phase's time to the objective.

        Args:
            integrand: An expression of the states, controls, time and parameters.
        """
        self._declared.cost = self._declared.cost + unitless(integrand, "the integrand")

    def constrain(
        self, name: str, expression: Vector, bounds: Bounds, *, scale: Any = None
    ) -> None:
        """Keep an expression within bounds throughout the phase.

        Args:
            name: The constraint's name. It replaces any of the same name, with a warning.
            expression: An expression of the states, controls, time and parameters. It cannot
                involve a throttle.
            bounds: The value that it must have, or `(low, high)`.
            scale: Its typical size. With None the solver chooses that.

        Raises:
            InputError: The bounds are reversed or of the wrong size.
        """
        if name in self._declared.limits:
            warn(f"the constraint {name!r} replaces the one of that name. Rename it to keep both.")
        self._declared.limits[name] = declare(name, expression, bounds, 0, scale)

    def pace(self, time_per_step: Scalar, step: float) -> None:
        """Lay the mesh evenly in a variable s other than time, such as an angle.

        Args:
            time_per_step: The derivative dt/ds, as a positive expression of the states.
            step: The width in s of an interval of the first mesh.
        """
        self._declared.pace, self._declared.step = unitless((time_per_step, step), "the pace")


def ration(phase: Phase, rationing: Rationing) -> None:
    """Allow each mode of the phase's throttle only within its range of a supply."""
    phase._declared.rationing = rationing
