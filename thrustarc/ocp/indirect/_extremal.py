"""The flow of states and costates under the optimal control, and one step along it."""

from math import prod

import casadi as ca

from thrustarc._shared.symbolic import Scalar, Vector, dense_function
from thrustarc.errors import SolveError
from thrustarc.ocp.model import OFF, RELAXED, Hamiltonian, System, length

JUMP = -2
"""The mode of a jump in the costates, where the supply holds a switch.

Hamilton's equations with the supply less its bound as H give just that jump, over a "length" that
is the multiplier. And H = 0, as on every arc, then says that the supply is at its bound.
"""
_SUBSTEPS = (2, 4, 6, 8)
"""Midpoint rules that extrapolate to order 8 (Gragg, Bulirsch and Stoer)."""


class _Extremal:
    """Hamilton's equations in the mode `OFF`, `ON`, `RELAXED` or `JUMP`.

    Every function here takes (states and costates, parameters, setting, constants). The setting is
    the throttles, a relaxed mode's softness and reach (see `_blended`), or a jump's bound.
    """

    def __init__(self, system: System, mode: int) -> None:
        h = system.derived(Hamiltonian)
        point, setting = ca.vertcat(system.states, h.costates), system.throttles
        if mode == RELAXED:
            setting = ca.SX.sym("b", 2)
            self.value, self.controls = _blended(h, *ca.vertsplit(setting))
        elif mode == JUMP:
            setting = ca.SX.sym("b")
            self.value = system.supply - setting
        else:
            level, primer = h.terms(system.shared_rates(mode))
            steered = level - length(primer)
            free = h.best_free(steered)
            self.value = ca.substitute(steered, system.free, free)
            direction = ca.substitute(-primer / length(primer), system.free, free)
            self.controls = ca.vertcat(free, direction, setting)
        self.inputs = [point, system.parameters, setting, system.constants]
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
    system, (bare, primers) = h.system, h.relaxed_terms()
    if any(ca.depends_on(primer, system.free) for primer in primers):
        raise SolveError("continuation needs a direction whose effect no plain control changes.")
    levels, unit = [h.least(level) for level in bare], softness * system.pace
    norms = ca.SX.sym("g", len(levels))
    prices = [(level - levels[OFF]) / unit for level in levels[1:]]
    if not system.modes:
        soft = norms[OFF] + ca.log1p(ca.expm1(-2 * norms[OFF]) / 2)
    else:
        gains = [norms[k + 1] - price for k, price in enumerate(prices)]
        # (1 - exp(-x))^2 exp(x) / 2 is cosh(x) - 1, which has no corner where the primer vanishes.
        shapes = [ca.expm1(-norm) ** 2 / 2 for norm in ca.vertsplit(norms)[1:]]
        shapes = shapes if system.direction_size else [1.0] * len(gains)
        top = ca.mmax(ca.vertcat(0, *gains))
        terms = (shape * ca.exp(gain - top) for shape, gain in zip(shapes, gains, strict=True))
        soft = top + ca.log(ca.exp(-top) + sum(terms))
    throttles = reach * ca.gradient(soft, norms)
    primer, unused = sum(primers[1:]) if system.modes else primers[OFF], system.modes - len(prices)
    controls = ca.vertcat(
        h.best_free(bare[OFF]), -primer / length(primer), ca.SX.zeros(unused), throttles[1:, 0]
    )
    actual = ca.vertcat(*(length(primer) for primer in primers)) / (unit * reach)
    value, controls = ca.substitute(
        [levels[OFF] - unit * reach**2 * soft, controls], [norms], [actual]
    )
    return value, controls
