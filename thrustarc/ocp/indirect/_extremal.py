"""The flow of states and costates under the optimal control, and one step along it.

Every function here takes (states and costates, parameters, setting, constants). The setting is that
of `Lagrangian`, a relaxed mode's softness and reach, or a jump's bound.
"""

from collections.abc import Callable

import casadi as ca
import numpy as np

from thrustarc._shared.extrapolation import midpoint_step
from thrustarc._shared.symbolic import Vector, dense_function
from thrustarc.errors import SolveError
from thrustarc.ocp.indirect._blend import blended
from thrustarc.ocp.indirect._law import Law, lagrangian_of
from thrustarc.ocp.model import RELAXED, Hamiltonian, System, radau

JUMP = np.iinfo(np.int32).min
"""The mode of a jump in the costates, where the supply or the one constraint `held` is at a bound.

Hamilton's equations with that function less its bound as H give just that jump, over a "length"
that is the multiplier. And H = 0, as on every arc, then says that the function is at its bound.
"""
_NEWTON = {"abstol": 1e-15, "abstolStep": 1e-12, "max_iter": 25, "error_on_fail": False}
"""For the controls that have no closed form. Each search starts from the last one's answer."""
_INNER_ORDER = 6
"""From node to node, a step of this order is more exact than the usual one over the interval."""


class _Extremal:
    """Hamilton's equations under a law. The `unknowns` of its setting solve the `equations`."""

    def __init__(self, system: System, law: Law) -> None:
        h = system.derived(Hamiltonian)
        point = ca.vertcat(system.states, h.costates)
        self.unknowns = self.equations = ca.SX(0, 1)
        if law.mode == RELAXED:
            setting = ca.SX.sym("b", 2)
            self.value, self.controls = blended(h, *ca.vertsplit(setting))
        elif law.mode == JUMP:
            setting = ca.SX.sym("b")
            self.value = (system.bounded[law.held[0]] if law.held else system.supply) - setting
        else:
            lagrangian = lagrangian_of(system, law)
            self.value, self.controls = lagrangian.value, lagrangian.controls
            setting, last = lagrangian.setting, map(lagrangian.derivative, law.held, law.counts)
            self.unknowns = ca.vertcat(lagrangian.regular, lagrangian.multipliers)
            self.equations = ca.vertcat(lagrangian.stationarity, *last)
            if ca.sprank(ca.jacobian(self.equations, self.unknowns)) < self.unknowns.numel():
                raise SolveError("more constraints are at their bounds than the controls can hold.")
        self.inputs = [point, system.parameters, setting, system.constants]
        self.variables = ca.vertcat(point, system.parameters)
        self.gradient = ca.gradient(ca.cse(self.value), self.variables)

    def slopes(self, expression: Vector, symmetric: bool = False) -> Vector:
        """The Jacobian by the variables. The unknowns follow by the implicit function theorem."""
        direct = ca.jacobian(expression, self.variables, {"symmetric": symmetric})
        if not self.unknowns.numel():
            return direct
        inverse = ca.inv(ca.jacobian(self.equations, self.unknowns))
        moved = -inverse @ ca.jacobian(self.equations, self.variables)
        return direct + ca.jacobian(expression, self.unknowns) @ moved


def solved_setting(system: System, law: Law) -> ca.Function:
    """The setting with its unknowns solved for, from the values that it has."""
    extremal = system.derived(_Extremal, law)
    keys = [each.element_hash() for each in ca.vertsplit(extremal.inputs[2])]
    given = ca.Function("f", extremal.inputs, []).mx_in()
    setting = ca.MX(given[2])
    if count := extremal.unknowns.numel():
        places = [keys.index(each.element_hash()) for each in ca.vertsplit(extremal.unknowns)]
        trial = ca.SX.sym("z", count)
        misses = ca.densify(ca.substitute(extremal.equations, extremal.unknowns, trial))
        equations = ca.Function("g", [trial, *extremal.inputs], [misses], {"cse": True})
        root = ca.rootfinder("root", "fast_newton", equations, _NEWTON)
        setting[places] = root(setting[places], *given)
    return ca.Function("solved", given, [setting])


def best_controls(system: System, law: Law) -> ca.Function:
    """The optimal controls, in the columns of a path."""
    extremal = system.derived(_Extremal, law)
    return dense_function(extremal.inputs, [extremal.controls])


def least_hamiltonian(system: System, law: Law) -> ca.Function:
    """H, and then its gradient by the point and the parameters."""
    extremal = system.derived(_Extremal, law)
    return dense_function(extremal.inputs, [ca.vertcat(extremal.value, extremal.gradient)])


def junction_condition(system: System, law: Law, which: int, count: int) -> ca.Function:
    """As `least_hamiltonian`, for a time derivative, or for a mixed constraint's multiplier."""
    extremal, lagrangian = system.derived(_Extremal, law), lagrangian_of(system, law)
    if which in law.mixed:
        value = lagrangian.regular[law.mixed.index(which) - len(law.mixed)]
    else:
        value = lagrangian.derivative(which, count)
    slopes = extremal.slopes(value)
    return dense_function(extremal.inputs, [ca.vertcat(value, slopes.T)])


def step(system: System, law: Law) -> ca.Function:
    """With a width as one more input: the next point, and the integral of dH/dparameters."""
    flow = _Flow(system, law)
    end = midpoint_step(flow.change(flow.field(flow.slope), flow.width), flow.start)
    return ca.Function("step", flow.given, [end])


def inner_points(system: System, law: Law, degree: int) -> ca.Function:
    """With a width as one more input: the points at the Radau nodes within an interval."""
    flow = _Flow(system, law)
    field, points = flow.field(flow.slope[: flow.size]), [flow.given[0]]
    for part in np.diff(radau(degree).nodes[:-1], prepend=0):
        change = flow.change(field, part * flow.width)
        points.append(midpoint_step(change, points[-1], _INNER_ORDER))
    return ca.Function("inner", flow.given, [ca.vertcat(*points[1:])])


def sloped_step(system: System, law: Law) -> ca.Function:
    """As `step`, and then its derivatives by each of point, parameters and width in turn."""
    flow, extremal = _Flow(system, law), system.derived(_Extremal, law)
    size, used, width = flow.size, system.parameters.numel(), flow.symbols[-1]
    slopes = width * flow.turned(extremal.slopes(ca.densify(extremal.gradient), symmetric=True))
    jacobian = ca.horzcat(slopes[:, :size], ca.SX(size + used, used))
    direct = ca.horzcat(ca.SX(size + used, size), slopes[:, size:], flow.turned(extremal.gradient))
    first = ca.diagcat(ca.DM.eye(size), ca.DM(used, used + 1))
    # Entries that are zero whatever the point need not be carried.
    pattern = first.sparsity() + direct.sparsity()
    for _ in range(size):
        pattern = pattern + ca.mtimes(jacobian.sparsity(), pattern)
    field = flow.field(flow.slope, jacobian, ca.project(direct, pattern))
    nonzeros = ca.Sparsity.dense(pattern.nnz())

    def carried(at: Vector, *others: Vector) -> Vector:
        # Outside the field, the product is one operation for the interpreter, and not thousands.
        now, changes = ca.vertsplit(at, [0, size + used, at.numel()])
        rates, by_point, forcing = field(now, *others)
        product = ca.mac(by_point, ca.sparsity_cast(changes, pattern), forcing)
        return ca.vertcat(rates, ca.sparsity_cast(product, nonzeros))

    start = ca.vertcat(flow.start, ca.DM(ca.project(first, pattern).nonzeros()))
    end = midpoint_step(flow.change(carried, flow.width), start)
    shape = ca.horzcat(ca.Sparsity.dense(size + used), pattern)
    return ca.Function("step", flow.given, [ca.densify(ca.sparsity_cast(end, shape))])


class _Flow:
    """The rates of a point and of the integral of dH/dparameters, times the width of a step.

    `slope` is in the `symbols`. A step is a graph of calls, whose inputs are `given`.
    """

    def __init__(self, system: System, law: Law) -> None:
        extremal = system.derived(_Extremal, law)
        self.symbols = [*extremal.inputs, ca.SX.sym("h")]
        self.size = 2 * system.state_size
        self.slope = ca.densify(self.symbols[-1] * self.turned(extremal.gradient))
        self.given = ca.Function("f", self.symbols, []).mx_in()
        self.width = self.given[-1]
        self.start = ca.vertcat(self.given[0], ca.DM.zeros(system.parameters.numel()))
        self._setting = self.given[2]
        self._solved = solved_setting(system, law) if extremal.unknowns.numel() else None

    def turned(self, gradient: Vector) -> Vector:
        """Hamilton's equations: the rates from H's gradient, or their slopes from its slopes."""
        cuts = [0, self.size // 2, self.size, gradient.size1()]
        by_state, by_costate, by_parameter = ca.vertsplit(gradient, cuts)
        return ca.vertcat(by_costate, -by_state, by_parameter)

    def field(self, slope: Vector, *others: Vector) -> ca.Function:
        """These outputs, as a function of as many variables as `slope` gives the rates of."""
        point, *rest = self.symbols
        now = ca.vertcat(point, ca.SX.sym("y", slope.numel() - self.size))
        return ca.Function("field", [now, *rest], [slope, *others], {"cse": True})

    def change(self, field: Callable[..., Vector], width: Vector) -> Callable[[Vector], Vector]:
        """The field as a function of its variables alone, with the setting solved for at each."""
        _, values, _, constants, _ = self.given

        def rates(at: Vector) -> Vector:
            if self._solved:
                self._setting = self._solved(at[: self.size], values, self._setting, constants)
            return field(at, values, self._setting, constants, width)

        return rates
