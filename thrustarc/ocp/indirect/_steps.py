"""Steps along an extremal. Each function takes the inputs of `Extremal`, and then a width."""

from collections.abc import Callable

import casadi as ca
import numpy as np

from thrustarc._shared.extrapolation import ORDER, guided_step
from thrustarc._shared.symbolic import Vector
from thrustarc.ocp.indirect._extremal import Extremal, solved_setting
from thrustarc.ocp.indirect._law import Law
from thrustarc.ocp.model import System, radau

_INNER_ORDER = 6
"""From node to node, a step of this order is more exact than the usual one over the interval."""


def step(system: System, law: Law) -> ca.Function:
    """The next point, and the integral of dH/dparameters."""
    flow = _Flow(system, law)
    end, _ = guided_step(flow.change(flow.field(flow.slope)), flow.start, flow.setting, ORDER)
    return ca.Function("step", flow.given, [end])


def inner_points(system: System, law: Law, degree: int) -> ca.Function:
    """The points at the Radau nodes within an interval."""
    flow = _Flow(system, law)
    field, points, setting = flow.field(flow.slope[: flow.size]), [flow.given[0]], flow.setting
    for part in np.diff(radau(degree).nodes[:-1], prepend=0):
        point, setting = guided_step(flow.change(field, part), points[-1], setting, _INNER_ORDER)
        points.append(point)
    return ca.Function("inner", flow.given, [ca.vertcat(*points[1:])])


def sloped_step(system: System, law: Law) -> ca.Function:
    """As `step`, and then its derivatives by each of point, parameters and width in turn."""
    flow, extremal = _Flow(system, law), system.derived(Extremal, law)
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
    end, _ = guided_step(flow.change(carried), start, flow.setting, ORDER)
    shape = ca.horzcat(ca.Sparsity.dense(size + used), pattern)
    return ca.Function("step", flow.given, [ca.densify(ca.sparsity_cast(end, shape))])


class _Flow:
    """The rates of a point and of the integral of dH/dparameters, times the width of a step.

    `slope` is in the `symbols`. A step is a graph of calls, whose inputs are `given`.
    """

    def __init__(self, system: System, law: Law) -> None:
        extremal = system.derived(Extremal, law)
        self.symbols = [*extremal.inputs, ca.SX.sym("h")]
        self.size = 2 * system.state_size
        self.slope = ca.densify(self.symbols[-1] * self.turned(extremal.gradient))
        self.given = ca.Function("f", self.symbols, []).mx_in()
        self.start = ca.vertcat(self.given[0], ca.DM.zeros(system.parameters.numel()))
        self.setting = self.given[2]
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

    def change(self, field: Callable[..., Vector], part: float = 1.0) -> Callable[..., Vector]:
        """The field over a part of the width, with the setting solved for at each point."""
        _, values, _, constants, width = self.given
        width = part * width

        def rates(at: Vector, setting: Vector) -> tuple[Vector, Vector]:
            if self._solved:
                setting = self._solved(at[: self.size], values, setting, constants)
            return field(at, values, setting, constants, width), setting

        return rates
