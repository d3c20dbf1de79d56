"""The flow of states and costates under the optimal control.

Every function here takes (states and costates, parameters, setting, constants). The setting is that
of `Lagrangian`, a relaxed mode's softness and reach, or a jump's bound.
"""

import casadi as ca
import numpy as np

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


class Extremal:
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
    extremal = system.derived(Extremal, law)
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
    extremal = system.derived(Extremal, law)
    return dense_function(extremal.inputs, [extremal.controls])


def least_hamiltonian(system: System, law: Law) -> ca.Function:
    """H, and then its gradient by the point and the parameters."""
    extremal = system.derived(Extremal, law)
    return dense_function(extremal.inputs, [ca.vertcat(extremal.value, extremal.gradient)])


def junction_condition(system: System, law: Law, which: int, count: int) -> ca.Function:
    """As `least_hamiltonian`, for a time derivative, or for a mixed constraint's multiplier."""
    extremal, lagrangian = system.derived(Extremal, law), lagrangian_of(system, law)
    if which in law.mixed:
        value = lagrangian.regular[law.mixed.index(which) - len(law.mixed)]
    else:
        value = lagrangian.derivative(which, count)
    slopes = extremal.slopes(value)
    return dense_function(extremal.inputs, [ca.vertcat(value, slopes.T)])
