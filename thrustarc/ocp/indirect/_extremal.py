"""The flow of states and costates under the optimal control, and one step along it.

Every function here takes (states and costates, parameters, setting, constants). The setting is that
of `Lagrangian`, a relaxed mode's softness and reach, or a jump's bound.
"""

from typing import Any

import casadi as ca
import numpy as np

from thrustarc._shared.extrapolation import SUBSTEPS, weight_of
from thrustarc._shared.symbolic import Vector, dense_function
from thrustarc.errors import SolveError
from thrustarc.ocp.indirect._blend import blended
from thrustarc.ocp.indirect._law import Law, lagrangian_of
from thrustarc.ocp.model import RELAXED, Hamiltonian, System

JUMP = np.iinfo(np.int32).min
"""The mode of a jump in the costates, where the supply or the one constraint `held` is at a bound.

Hamilton's equations with that function less its bound as H give just that jump, over a "length"
that is the multiplier. And H = 0, as on every arc, then says that the function is at its bound.
"""
_NEWTON = {"abstol": 1e-15, "abstolStep": 1e-12, "max_iter": 25, "error_on_fail": False}
"""For the controls that have no closed form. Each search starts from the last one's answer."""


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

    def slopes(self, expression: Vector, symbols: Vector) -> Vector:
        """The Jacobian, with the unknowns following by the implicit function theorem."""
        direct = ca.jacobian(expression, symbols)
        if not self.unknowns.numel():
            return direct
        inverse = ca.inv(ca.jacobian(self.equations, self.unknowns))
        moved = -inverse @ ca.jacobian(self.equations, symbols)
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
    slopes = extremal.slopes(value, extremal.variables)
    return dense_function(extremal.inputs, [ca.vertcat(value, slopes.T)])


def step(system: System, law: Law, differentiated: bool) -> ca.Function:
    """With a width as one more input: the next point, and the integral of dH/dparameters.

    If `differentiated`, their derivatives follow, by each of point, parameters and width in turn.
    """
    extremal = system.derived(_Extremal, law)
    point, parameters, *_ = extremal.inputs
    width, size, used = ca.SX.sym("h"), point.numel(), parameters.numel()
    by_state, by_costate, by_parameter = ca.vertsplit(
        extremal.gradient, [0, size // 2, size, size + used]
    )
    slope = width * ca.vertcat(by_costate, -by_state, by_parameter)
    now, start = ca.vertcat(point, ca.SX.sym("y", used)), ca.vertcat(point, ca.SX(used, 1))
    if differentiated:
        by_others = extremal.slopes(slope, ca.vertcat(parameters, width))
        direct = ca.horzcat(ca.SX(size + used, size), by_others)
        start = ca.horzcat(start, ca.diagcat(ca.SX.eye(size), ca.SX(used, used + 1)))
        # Entries that are zero whatever the point need not be carried.
        jacobian, pattern = extremal.slopes(slope, now), start[:, 1:].sparsity() + direct.sparsity()
        for _ in range(size):
            pattern = pattern + ca.mtimes(jacobian.sparsity(), pattern)
        changes = ca.SX.sym("d", pattern)
        now, slope = ca.horzcat(now, changes), ca.horzcat(slope, jacobian @ changes + direct)
    shape = now.sparsity()
    inputs = [*extremal.inputs, width]
    outputs = [ca.project(slope, shape).nz[:]]
    field = ca.Function("field", [now.nz[:], *inputs[1:]], outputs, {"cse": True})
    first = ca.Function("first", inputs, [ca.project(start, shape).nz[:]])
    solved = solved_setting(system, law) if extremal.unknowns.numel() else None

    given = first.mx_in()
    _, values, start_setting, constants, span = given

    def rates(at: Any, setting: Any) -> tuple[Any, Any]:
        setting = solved(at[:size], values, setting, constants) if solved else setting
        return field(at, values, setting, constants, span), setting

    origin, end = first(*given), 0
    initial, start_setting = rates(origin, start_setting)
    for count in SUBSTEPS:
        before, after, setting = origin, origin + initial / count, start_setting
        for _ in range(count - 1):
            change, setting = rates(after, setting)
            before, after = after, before + change * (2 / count)
        end += after * weight_of(count)
    return ca.Function("step", given, [ca.densify(ca.sparsity_cast(end, shape))])
