"""The flow of states and costates under the optimal control, and one step along it."""

from functools import cached_property
from math import prod

import casadi as ca

from thrustarc._symbolic import Batch, Scalar, Vector, batch
from thrustarc.errors import SolveError
from thrustarc.ocp._path import OFF, RELAXED
from thrustarc.ocp._pontryagin import Hamiltonian, length
from thrustarc.ocp._system import System

_SUBSTEPS = (2, 4, 6, 8)
"""Midpoint rules that extrapolate to order 8 (Gragg, Bulirsch and Stoer)."""


class Extremal:
    """Hamilton's equations in one mode.

    Every function takes (states and costates, parameters, blend, constants). The blend, a
    softness and a reach, acts only in the relaxed mode: see `_blended`.
    """

    def __init__(self, system: System, mode: int) -> None:
        h = system.derived(Hamiltonian)
        self._point, blend = ca.vertcat(system.states, h.costates), ca.SX.sym("b", 2)
        self._inputs = [self._point, system.parameters, blend, system.constants]
        if mode == RELAXED:
            self._value, self._controls = _blended(h, *ca.vertsplit(blend))
        else:
            steered = h.steered(mode)
            free = h.best_free(steered)
            self._value = ca.substitute(steered, system.free, free)
            direction = ca.substitute(-h.levers[mode] / length(h.levers[mode]), system.free, free)
            throttles = [float(k + 1 == mode) for k in range(system.modes)]
            self._controls = ca.vertcat(free, direction, *throttles)
        self._gradient = ca.gradient(self._value, ca.vertcat(self._point, system.parameters))

    @cached_property
    def controls(self) -> Batch:
        """The optimal controls, in the columns of a path."""
        return batch(self._inputs, [self._controls])

    @cached_property
    def hamiltonian(self) -> Batch:
        """H, and its gradient by the point and the parameters."""
        return batch(self._inputs, [self._value, self._gradient])

    @cached_property
    def step(self) -> Batch:
        """With a width as one more input: the next point, and the integral of dH/dparameters."""
        return self._integrator(differentiated=False)

    @cached_property
    def linearised_step(self) -> Batch:
        """`step`, followed by its derivative by each of point, parameters and width in turn."""
        return self._integrator(differentiated=True)

    def _integrator(self, differentiated: bool) -> Batch:
        point, parameters, *_ = self._inputs
        width, size = ca.SX.sym("h"), point.numel()
        by_state, by_costate, by_parameter = ca.vertsplit(
            self._gradient, [0, size // 2, size, self._gradient.numel()]
        )
        rates = width * ca.vertcat(by_costate, -by_state, by_parameter)
        outputs = [ca.densify(rates)]
        if differentiated:
            direct = ca.jacobian(rates, ca.vertcat(parameters, width))
            outputs = [
                ca.densify(ca.horzcat(rates, ca.SX(rates.numel(), size), direct)),
                ca.jacobian(rates, ca.vertcat(point, ca.SX.sym("q", parameters.numel()))),
            ]
        field = ca.Function("field", [*self._inputs, width], outputs, {"cse": True})

        inputs = field.mx_in()
        start = ca.vertcat(inputs[0], ca.DM.zeros(parameters.numel()))
        if differentiated:
            identity = ca.diagcat(
                ca.DM.eye(size), ca.DM(parameters.numel(), parameters.numel() + 1)
            )
            start = ca.densify(ca.horzcat(start, identity))

        def slope(now: Vector) -> Vector:
            values = field.call([now[:size, 0], *inputs[1:]])
            if not differentiated:
                return values[0]
            return values[0] + ca.horzcat(ca.DM.zeros(now.size1()), values[1] @ now[:, 1:])

        first, end = slope(start), 0
        for count in _SUBSTEPS:
            before, now = start, start + first / count
            for _ in range(count - 1):
                before, now = now, before + slope(now) * (2 / count)
            end += now * prod(count**2 / (count**2 - n**2) for n in _SUBSTEPS if n != count)
        return Batch(ca.Function("step", inputs, [ca.densify(end)]))


def _blended(h: Hamiltonian, softness: Scalar, reach: Scalar) -> tuple[Scalar, Vector]:
    """A smooth Hamiltonian, and its controls, that lead from least energy to bang-off-bang.

    The least of the modes' Hamiltonians is replaced by a soft minimum. While the lever is weak
    the push is proportional to it, as in the energy-optimal problem; it levels off at `reach`
    times the full throttle. With a reach of 1 and no softness the true problem remains.
    """
    system = h.system
    if any(ca.depends_on(lever, system.free) for lever in h.levers):
        raise SolveError("continuation needs a direction whose effect no plain control changes.")
    levels, unit = [h.least(level) for level in h.levels], softness * system.pace
    pulls = ca.SX.sym("g", system.modes + 1)
    prices = [(level - levels[OFF]) / unit for level in levels[1:]]
    if not system.modes:
        soft = pulls[OFF] + ca.log1p(ca.expm1(-2 * pulls[OFF]) / 2)
    else:
        gains = [pulls[k + 1] - price for k, price in enumerate(prices)]
        # (1 - exp(-x))^2 exp(x) / 2 is cosh(x) - 1, which has no corner where the lever vanishes.
        shapes = [ca.expm1(-pull) ** 2 / 2 for pull in ca.vertsplit(pulls)[1:]]
        shapes = shapes if system.direction_size else [1.0] * system.modes
        top = ca.mmax(ca.vertcat(0, *gains))
        terms = (shape * ca.exp(gain - top) for shape, gain in zip(shapes, gains, strict=True))
        soft = top + ca.log(ca.exp(-top) + sum(terms))
    pushes = reach * ca.gradient(soft, pulls)
    lever = sum(h.levers[1:]) if system.modes else h.levers[OFF]
    controls = ca.vertcat(h.best_free(h.levels[OFF]), -lever / length(lever), pushes[1:, 0])
    actual = ca.vertcat(*(length(lever) for lever in h.levers)) / (unit * reach)
    value, controls = ca.substitute(
        [levels[OFF] - unit * reach**2 * soft, controls], [pulls], [actual]
    )
    return value, controls
