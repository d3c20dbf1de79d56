"""One phase of an optimal-control problem, as its author declares it."""

from typing import Any

import casadi as ca
import numpy as np

from thrustarc._shared.deadline import check_deadline
from thrustarc._shared.symbolic import Array, Scalar, Vector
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
from thrustarc.ocp._model import PhaseModel
from thrustarc.ocp._system import system_of

_INTERVALS = 16


class Phase:
    """States, controls and their equations over one span of time. Made by `Problem.phase`.

    `time` is the symbol for time in the equations; `start` and `end`, those for the two ends in
    boundary constraints.
    """

    def __init__(self, name: str, span: tuple[float, float], time_scale: float) -> None:
        self.name = name
        self.time, self.start, self.end = (ca.SX.sym(each) for each in ("t", "t0", "tf"))
        self._clock = declare("time", self.time, None, scale=time_scale)
        self._span = span
        self._states: dict[str, Declaration] = {}
        self._ends: dict[str, tuple[Vector, Vector]] = {}
        self._end_bounds: dict[str, tuple[Bounds, Bounds]] = {}
        self._end_guesses: list[Array] = []
        self._rates: dict[str, Vector] = {}
        self._controls: tuple[dict[str, Declaration], ...] = ({}, {}, {})
        self._limits: dict[str, Declaration] = {}
        self._cost: Scalar = 0.0
        self._pace: Scalar = time_scale
        self._step = (span[1] - span[0] or time_scale) / time_scale / _INTERVALS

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
        """Declare a state. `guess` is a value, or (first, last) for a straight line.

        `bounds` hold throughout. The scale comes from the guess and the ends unless it is given.
        """
        self._check_new(name)
        if guess is None:
            known = [middle(*read_bounds(name, b, size)) for b in (initial, final) if b is not None]
            known = known or [middle(*read_bounds(name, bounds, size))]
            guess = (known[0], known[-1])
        ends = guess if isinstance(guess, tuple) else (guess, guess)
        first, last = (read_bounds(name, each, size)[0] for each in ends)
        symbol = ca.SX.sym("x", size)
        self._states[name] = declare(name, symbol, bounds, first, scale, [last])
        self._ends[name] = ca.SX.sym("x0", size), ca.SX.sym("xf", size)
        self._end_bounds[name] = unitless((initial, final), name)
        self._end_guesses.append(np.array([first, last]))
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
        """Declare a control that varies smoothly."""
        self._check_new(name)
        self._controls[0][name] = declare(name, ca.SX.sym("u", size), bounds, guess, scale)
        return self._controls[0][name].expression

    def direction(self, name: str, size: int) -> Vector:
        """Declare the phase's unit-vector control. The equations must be linear in it."""
        return self._switched(1, "direction", name, size, None)

    def throttle(self, name: str, size: int = 1) -> Vector:
        """Declare the phase's on/off controls, at most one of which is on at a time.

        The equations must be linear in them. The solver finds the switches exactly.
        """
        return self._switched(2, "throttle", name, size, (0, 1))

    def _switched(self, group: int, kind: str, name: str, size: int, bounds: Bounds) -> Vector:
        self._check_new(name)
        if self._controls[group]:
            raise InputError(f"phase {self.name!r} has a {kind} already, and can have only one.")
        self._controls[group][name] = declare(name, ca.SX.sym("u", size), bounds, 0, 1)
        return self._controls[group][name].expression

    def _check_new(self, name: str) -> None:
        if name == "time" or any(name in each for each in (self._states, *self._controls)):
            raise InputError(f"phase {self.name!r} has something named {name!r} already.")

    def initial(self, name: str) -> Vector:
        """A state at the start, for boundary constraints and the objective."""
        return self._ends[self._known(name)][0]

    def final(self, name: str) -> Vector:
        """A state at the end, for boundary constraints and the objective."""
        return self._ends[self._known(name)][1]

    def _known(self, name: str) -> str:
        if name not in self._states:
            raise InputError(
                f"phase {self.name!r} has no state {name!r}. It has: {', '.join(self._states)}."
            )
        return name

    def rates(self, **rates: Vector) -> None:
        """Give the time derivative of each state, by name."""
        for name, rate in rates.items():
            rate = unitless(rate, f"the rate of {name}")
            column = ca.SX(ca.vertcat(*rate) if isinstance(rate, list | tuple) else rate)
            if column.numel() != len(self._states[self._known(name)].scale):
                raise InputError(f"phase {self.name!r}: the rate of {name!r} has the wrong size.")
            self._rates[name] = column

    def integrate(self, integrand: Scalar) -> None:
        """Add the time integral of `integrand` over this phase to the objective."""
        self._cost = self._cost + unitless(integrand, "the integrand")

    def constrain(
        self, name: str, expression: Vector, bounds: Bounds, *, scale: Any = None
    ) -> None:
        """Keep an expression of states, controls, time and parameters in bounds throughout."""
        self._limits[name] = declare(name, expression, bounds, 0, scale)

    def pace(self, time_per_step: Scalar, step: float) -> None:
        """Lay the mesh evenly in a variable s other than time: `time_per_step` is dt/ds.

        It must be positive and a function of the states. `step` is a first interval's width in s.
        """
        self._pace, self._step = unitless((time_per_step, step), "the pace")

    def _boundary_symbols(self) -> Vector:
        first, last = zip(*self._ends.values(), strict=True)
        return ca.vertcat(*first, self.start, *last, self.end)

    def _guessed_ends(self) -> Array:
        return np.column_stack([*self._end_guesses, self._span])

    def _model(
        self,
        parameters: dict[int, tuple[int, float]],
        constants: dict[int, float],
        objective_scale: float,
    ) -> PhaseModel:
        """`parameters` has the index and scale, and `constants` the value, by symbol hash."""
        check_deadline()
        if missing := [name for name in self._states if name not in self._rates]:
            raise InputError(f"phase {self.name!r}: give the rate of {', '.join(missing)}.")
        states = self._states | {"time": self._clock}
        rates = ca.vertcat(*(self._rates[name] for name in self._states))
        outputs = [rates, ca.SX(self._pace), ca.SX(self._cost), stacked(self._limits.values())]
        symbols = [(s, s.element_hash()) for s in ca.symvar(ca.vertcat(*outputs))]
        inputs = [stacked(group.values()) for group in (states, *self._controls)] + [
            ca.vertcat(ca.SX(0, 1), *(symbol for symbol, key in symbols if key in group))
            for group in (parameters, constants)
        ]
        physical = ca.Function("phase", inputs, outputs, {"allow_free": True})
        try:
            if physical.has_free():
                raise InputError("its equations use a symbol of another phase, or of an end.")
            system = system_of(physical)
        except InputError as error:
            raise InputError(f"phase {self.name!r}: {error}") from None

        used = [parameters[key] for _, key in symbols if key in parameters]
        scaled_states, limits = quantities(states), quantities(self._limits)
        controls = quantities(self._controls[0] | self._controls[1] | self._controls[2])
        numbers = [
            *scaled_states.scale,
            *controls.scale[: system.free_size],
            *(scale for _, scale in used),
            *limits.scale,
            objective_scale,
            *(constants[key] for _, key in symbols if key in constants),
        ]
        indices = np.array([index for index, _ in used], np.intp)
        return PhaseModel(
            self.name,
            system,
            np.array(numbers),
            indices,
            scaled_states,
            controls,
            limits,
            self._step,
        )
