"""The optimal control on one kind of arc, as equations in the states and costates.

Free controls make the Lagrangian stationary, and so do the multipliers of the mixed constraints
that are active. A state constraint's multiplier enters it linearly, just as a throttle does. So a
boundary arc is a singular arc whose switching function is the constraint, and both are treated
alike: the function is differentiated along the flow until the multiplier or the throttle appears.
That derivative fixes it, and the lower ones must vanish where the arc begins.
"""

from typing import NamedTuple

import casadi as ca

from thrustarc._shared.symbolic import Scalar, Vector, dense_function, is_linear
from thrustarc.errors import SolveError
from thrustarc.ocp.model import SINGULAR, Hamiltonian, Rates, System, length

SWITCHING = -1
"""Stands for a singular arc's switching function, among the indices of `System.bounded`."""
_FIRST_OF_SECOND_ORDER = 3
"""Only a state constraint of second order or more needs this derivative."""


class Law(NamedTuple):
    """A kind of arc: a mode that has its own functions, and the bounds that are reached on it."""

    mode: int
    mixed: tuple[int, ...] = ()
    """The bounds of controls and the mixed constraints, as indices of `System.bounded`."""
    held: tuple[int, ...] = ()
    """The state constraints, after `SWITCHING` if the arc is singular."""
    counts: tuple[int, ...] = ()
    """How often each of those is differentiated before a multiplier or the throttle appears."""


class Lagrangian:
    """H plus the active constraints, with the best direction put in.

    Its `setting` is the throttles (two sets on a singular arc), the bounds of `mixed` and `held`,
    and, unless the controls have a closed form, the free controls and the multipliers of those.
    The multiplier of `SWITCHING` is the throttle, and its bound is zero.
    """

    def __init__(self, system: System, mode: int, mixed: tuple[int, ...], held: tuple[int, ...]):
        self.system, self._h = system, system.derived(Hamiltonian)
        self.point = ca.vertcat(system.states, self._h.costates)
        bounds = ca.SX.sym("b", len(mixed) + len(held))
        own, self.multipliers = ca.SX.sym("m", len(mixed)), ca.SX.sym("n", len(held))
        self._functions = {k: system.bounded[k] - bounds[i] for i, k in enumerate(mixed + held)}
        adjoined = ca.dot(own, ca.vertcat(ca.SX(0, 1), *(self._functions[k] for k in mixed)))
        if not is_linear(adjoined, system.direction):
            raise SolveError("the indirect method needs constraints linear in the direction.")

        def steered(rates: Rates) -> tuple[Scalar, Vector]:
            level, primer = self._h.terms(Rates(rates.flow, rates.cost + adjoined))
            return level - length(primer), -primer / length(primer)

        given = throttles = system.throttles
        if mode == SINGULAR:
            upper = ca.SX.sym("s", system.modes)
            value, _ = steered(system.rates_at(given))
            opened, direction = steered(system.rates_at(upper))
            self._functions[SWITCHING] = opened - value
            throttles = given + self.multipliers[0] * (upper - given)
            given = ca.vertcat(given, upper)
        else:
            value, direction = steered(system.shared_rates(mode))
        closed = None if mixed or mode == SINGULAR else self._h.best_free(value)
        terms = (self.multipliers[i] * self._functions[k] for i, k in enumerate(held))
        self.value = value + sum(terms)
        self.controls = ca.vertcat(system.free, direction, throttles)
        self._reactions = self.multipliers[int(mode == SINGULAR) :, 0]
        self._coasting = system.rates_at(throttles, ca.SX.zeros(system.direction_size)).flow
        self.setting = ca.vertcat(given, bounds, system.free, own, self.multipliers)
        if closed is None:
            # A control that has no effect on this arc keeps its guess.
            acting = [each for each in ca.vertsplit(system.free) if ca.depends_on(self.value, each)]
            self.regular = ca.vertcat(ca.SX(0, 1), *acting, own)
        else:
            self.value, self.controls = ca.substitute(
                [self.value, self.controls], [system.free], [closed]
            )
            self.setting, self.regular = self.setting if held else given, ca.SX(0, 1)
        self.inputs = [self.point, system.parameters, self.setting, system.constants]
        self.stationarity = ca.gradient(self.value, self.regular)
        self._curvature = ca.jacobian(self.stationarity, self.regular)
        if ca.sprank(self._curvature) < self.regular.numel():
            raise SolveError(
                "the indirect method cannot find a plain control in which the equations are "
                "linear. Declare it as a throttle."
            )
        self._derivatives: dict[tuple[int, int], Scalar] = {}

    def derivative(self, which: int, count: int) -> Scalar:
        """A time derivative along the flow: of one of `System.bounded`, or of `SWITCHING`."""
        if not count:
            return self._functions.get(which, self.system.bounded[which])
        if (which, count) not in self._derivatives:
            lower = self.derivative(which, count - 1)
            if count == _FIRST_OF_SECOND_ORDER and which != SWITCHING:
                lower = self._along_flow(self._uncontrolled_rate(which))
            self._derivatives[which, count] = self._along_flow(lower)
        return self._derivatives[which, count]

    def _along_flow(self, expression: Scalar) -> Scalar:
        """The rate of an expression in which the multipliers' terms cancel, so they are dropped."""
        gradient = ca.gradient(self.value, self.point)
        by_states, by_costates = ca.vertsplit(gradient, self.system.state_size)
        flow = ca.vertcat(by_costates, -by_states) / self.system.pace
        bare = ca.substitute(expression, self._reactions, ca.SX.zeros(self._reactions.numel()))
        return ca.cse(self.change(bare, self.point, flow))

    def _uncontrolled_rate(self, limit: int) -> Scalar:
        """A second-order constraint's rate, without the controls' terms, which only cancel."""
        system = self.system
        flow = ca.substitute(self._coasting, system.free, ca.SX.zeros(system.free_size))
        return ca.jtimes(system.bounded[limit], system.states, flow) / system.pace

    def change(self, expression: Scalar, symbols: Vector, changes: Vector) -> Vector:
        """How an expression follows each column of `changes`, while the controls stay optimal."""
        direct = ca.jtimes(expression, symbols, changes)
        if not ca.depends_on(expression, self.regular):
            return direct
        moved = -ca.solve(self._curvature, ca.jtimes(self.stationarity, symbols, changes))
        return direct + ca.jtimes(expression, self.regular, moved)


def lagrangian_of(system: System, law: Law) -> Lagrangian:
    """The Lagrangian of a law, which its counts do not change."""
    return system.derived(Lagrangian, law.mode, law.mixed, law.held)


def appearance(system: System, law: Law, which: int, count: int) -> ca.Function:
    """A derivative's slopes by the multipliers of `held`, and by the states and costates.

    Terms may cancel in ways that the symbols do not show, so only numbers can tell the order.
    """
    lagrangian = lagrangian_of(system, law)
    derivative, multipliers = lagrangian.derivative(which, count), lagrangian.multipliers
    slopes = lagrangian.change(derivative, multipliers, ca.SX.eye(multipliers.numel()))
    return dense_function(lagrangian.inputs, [slopes, ca.gradient(derivative, lagrangian.point)])
