"""The flow of states and costates under the optimal control, and one step along it."""

from math import prod

import casadi as ca

from thrustarc._shared.symbolic import Scalar, Vector, dense_function
from thrustarc.errors import SolveError
from thrustarc.ocp.model import OFF, RELAXED, Hamiltonian, System, length

_SUBSTEPS = (2, 4, 6, 8)
"""Midpoint rules that extrapolate to order 8 (Gragg, Bulirsch and Stoer)."""


class _Extremal:
    """Hamilton's equations in one mode.

    Every function here takes (states and costates, parameters, blend, constants). The blend, a
    softness and a reach, acts only in the relaxed mode: see `_blended`.
    """

    def __init__(self, system: System, mode: int) -> None:
        h = system.derived(Hamiltonian)
        point, blend = ca.vertcat(system.states, h.costates), ca.SX.sym("b", 2)
        self.inputs = [point, system.parameters, blend, system.constants]
        if mode == RELAXED:
            self.value, self.controls = _blended(h, *ca.vertsplit(blend))
        else:
            steered = h.steered(mode)
            free = h.best_free(steered)
            self.value = ca.substitute(steered, system.free, free)
            direction = ca.substitute(-h.primers[mode] / length(h.primers[mode]), system.free, free)
            throttles = [float(k + 1 == mode) for k in range(system.modes)]
            self.controls = ca.vertcat(free, direction, *throttles)
        self.gradient = ca.gradient(ca.cse(self.value), ca.vertcat(point, system.parameters))


def best_controls(system: System, mode: int) -> ca.Function:
    """The optimal controls, in the columns of a path."""
    extremal = system.derived(_Extremal, mode)
    return dense_function(extremal.inputs, [extremal.controls])


def least_hamiltonian(system: System, mode: int) -> ca.Function:
    """H, and then its gradient by the point and the parameters."""
    extremal = system.derived(_Extremal, mode)
    return dense_function(extremal.inputs, [ca.vertcat(extremal.value, extremal.gradient)])


def step(system: System, mode: int, differentiated: bool) -> ca.Function:
    """With a width as one more input: the next point, and the integral of dH/dparameters.

    If `differentiated`, their derivatives follow, by each of point, parameters and width in turn.
    """
    extremal = system.derived(_Extremal, mode)
    point, parameters, *_ = extremal.inputs
    width, size, used = ca.SX.sym("h"), point.numel(), parameters.numel()
    by_state, by_costate, by_parameter = ca.vertsplit(
        extremal.gradient, [0, size // 2, size, size + used]
    )
    rates = width * ca.vertcat(by_costate, -by_state, by_parameter)
    now, start = ca.SX.sym("y", size + used), ca.vertcat(point, ca.SX(used, 1))
    slope = ca.substitute(rates, point, now[:size])
    if differentiated:
        direct = ca.horzcat(
            ca.SX(size + used, size), ca.jacobian(slope, ca.vertcat(parameters, width))
        )
        start = ca.horzcat(start, ca.diagcat(ca.SX.eye(size), ca.SX(used, used + 1)))
        # Entries that are zero whatever the point need not be carried.
        jacobian, pattern = ca.jacobian(slope, now), start[:, 1:].sparsity() + direct.sparsity()
        for _ in range(size):
            pattern = pattern + ca.mtimes(jacobian.sparsity(), pattern)
        changes = ca.SX.sym("d", pattern)
        now, slope = ca.horzcat(now, changes), ca.horzcat(slope, jacobian @ changes + direct)
    shape = now.sparsity()
    inputs = [*extremal.inputs, width]
    outputs = [ca.project(slope, shape).nz[:]]
    field = ca.Function("field", [now.nz[:], *inputs[1:]], outputs, {"cse": True})
    first = ca.Function("first", inputs, [ca.project(start, shape).nz[:]])

    given = first.mx_in()
    origin, end = first(*given), 0
    initial = field(origin, *given[1:])
    for count in _SUBSTEPS:
        before, after = origin, origin + initial / count
        for _ in range(count - 1):
            before, after = after, before + field(after, *given[1:]) * (2 / count)
        end += after * prod(count**2 / (count**2 - n**2) for n in _SUBSTEPS if n != count)
    return ca.Function("step", given, [ca.densify(ca.sparsity_cast(end, shape))])


def _blended(h: Hamiltonian, softness: Scalar, reach: Scalar) -> tuple[Scalar, Vector]:
    """A smooth Hamiltonian, and its controls, that lead from least energy to bang-off-bang.

    The least of the modes' Hamiltonians is replaced by a soft minimum. While the primer is weak
    the thrust is proportional to it, as in the energy-optimal problem; it levels off at `reach`
    times the full throttle. With a reach of 1 and no softness the true problem remains.
    """
    system = h.system
    if any(ca.depends_on(primer, system.free) for primer in h.primers):
        raise SolveError("continuation needs a direction whose effect no plain control changes.")
    levels, unit = [h.least(level) for level in h.levels], softness * system.pace
    norms = ca.SX.sym("g", system.modes + 1)
    prices = [(level - levels[OFF]) / unit for level in levels[1:]]
    if not system.modes:
        soft = norms[OFF] + ca.log1p(ca.expm1(-2 * norms[OFF]) / 2)
    else:
        gains = [norms[k + 1] - price for k, price in enumerate(prices)]
        # (1 - exp(-x))^2 exp(x) / 2 is cosh(x) - 1, which has no corner where the primer vanishes.
        shapes = [ca.expm1(-norm) ** 2 / 2 for norm in ca.vertsplit(norms)[1:]]
        shapes = shapes if system.direction_size else [1.0] * system.modes
        top = ca.mmax(ca.vertcat(0, *gains))
        terms = (shape * ca.exp(gain - top) for shape, gain in zip(shapes, gains, strict=True))
        soft = top + ca.log(ca.exp(-top) + sum(terms))
    throttles = reach * ca.gradient(soft, norms)
    primer = sum(h.primers[1:]) if system.modes else h.primers[OFF]
    controls = ca.vertcat(h.best_free(h.levels[OFF]), -primer / length(primer), throttles[1:, 0])
    actual = ca.vertcat(*(length(primer) for primer in h.primers)) / (unit * reach)
    value, controls = ca.substitute(
        [levels[OFF] - unit * reach**2 * soft, controls], [norms], [actual]
    )
    return value, controls
