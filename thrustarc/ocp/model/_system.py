"""A phase's equations in scaled form, shared by all phases that differ only in their numbers."""

from collections.abc import Callable, Hashable
from functools import lru_cache
from typing import Any, NamedTuple, TypeVar

import casadi as ca
import numpy as np

from thrustarc._shared.cache import CachedBatch, digest
from thrustarc._shared.symbolic import Array, Batch, Indices, Vector, is_linear
from thrustarc.errors import InputError
from thrustarc.ocp.model._path import OFF, SINGULAR, TIME

T = TypeVar("T")


class Rates(NamedTuple):
    """Derivatives by the phase's progress: of states and time, and of the integral cost."""

    flow: Vector
    cost: Vector


class System:
    """Symbols for one point of a phase, and the equations there.

    `constants` holds the scales, in the order of `scales` below, and then the declared constants.
    The last `stand_ins` of the modes are smooth substitutes for the others. A relaxed solve flies
    only those, if there are any, and an exact solve never does.
    """

    def __init__(self, physical: ca.Function, key: str, stand_ins: int) -> None:
        self.key, self.stand_ins = key, stand_ins
        sizes = [physical.numel_in(i) for i in range(physical.n_in())]
        self.states, self.free, self.direction, self.throttles, self.parameters, declared = (
            ca.SX.sym(name, size) for name, size in zip("xudspc", sizes, strict=True)
        )
        self.state_size, self.free_size, self.direction_size, self.modes = sizes[:4]
        self.limit_size = physical.numel_out(3)
        self.steering = slice(self.free_size, self.free_size + self.direction_size)
        self.opening = slice(self.steering.stop, self.steering.stop + self.modes)
        self.control_size = self.opening.stop
        self.relaxed_modes = range(self.modes + 1 - (stand_ins or self.modes), self.modes + 1)
        self.relaxed_opening = slice(self.control_size - len(self.relaxed_modes), self.control_size)
        self.controls = ca.vertcat(self.free, self.direction, self.throttles)

        scale_sizes = self.state_size, self.free_size, self.parameters.numel(), self.limit_size, 1
        scales = [ca.SX.sym("k", n) for n in scale_sizes]
        state_scale, free_scale, parameter_scale, limit_scale, cost_scale = scales
        self.constants = ca.vertcat(*scales, declared)
        controls = [self.free, self.direction, self.throttles]
        self.inputs = [self.states, *controls, self.parameters, self.constants]
        rates, pace, cost, limits, self.supply = physical(
            self.states * state_scale,
            self.free * free_scale,
            self.direction,
            self.throttles,
            self.parameters * parameter_scale,
            declared,
        )
        self.limits = limits / limit_scale
        self.bounded = ca.vertcat(self.states, self.free, self.limits)
        """All that may have bounds along the way."""
        self.pace = pace / state_scale[TIME]
        self.all_rates = ca.vertcat(
            ca.vertcat(rates, 1) * pace / state_scale, cost * pace / cost_scale
        )
        self._built: dict[Hashable, Any] = {}
        self._check_switched_controls()

    def _check_switched_controls(self) -> None:
        if not is_linear(self.all_rates, self.throttles):
            raise InputError("the rates and the cost must be linear in the throttles.")
        if not is_linear(self.all_rates, self.direction):
            raise InputError("the rates and the cost must be linear in the direction.")
        if not self.modes:
            return
        if ca.depends_on(self.rates(OFF).flow, self.direction):
            raise InputError("the direction must act only through a throttle: multiply it by one.")
        if ca.depends_on(self.limits, ca.vertcat(self.direction, self.throttles)):
            raise InputError(
                "a path constraint cannot involve a throttle or its direction, which are switched. "
                "Declare them as plain controls."
            )

    def rates(self, mode: int, direction: Vector = None) -> Rates:
        """The equations with throttle `mode` open, and with the direction put in if it is given."""
        return self.rates_at(ca.DM(self.opened(np.array([mode])).T), direction)

    def shared_rates(self, mode: int) -> Rates:
        """The equations when off, or else those that all exact modes share.

        Where there are several, `throttles` stays a symbol, whose values select the mode.
        """
        exact = self.modes - self.stand_ins
        if mode == OFF or exact == 1:
            return self.rates(mode)
        return self.rates_at(ca.vertcat(self.throttles[:exact], ca.SX.zeros(self.stand_ins)))

    def rates_at(self, throttles: Vector, direction: Vector = None) -> Rates:
        """The equations with these throttles, and with the direction put in if it is given."""
        old, new = [self.throttles], [ca.SX(ca.reshape(throttles, self.modes, 1))]
        if direction is not None:
            old, new = [*old, self.direction], [*new, ca.SX(direction)]
        (rates,) = ca.substitute([self.all_rates], old, new)
        return Rates(rates[:-1], rates[-1])

    def opened(self, modes: Indices) -> Array:
        """A row of throttles for each of these modes."""
        return np.asarray(modes[:, None] == np.arange(1, self.modes + 1), float)

    def singular(self, lower: int, upper: int) -> int:
        """The mode of a singular arc, whose throttles lie between those of two other modes."""
        return SINGULAR - int(lower * (self.modes + 1) + upper)

    def between(self, modes: Indices) -> tuple[Indices, Indices]:
        """The two modes that each singular mode lies between. For any other, both are itself."""
        lower, upper = np.divmod(SINGULAR - modes, self.modes + 1)
        return np.where(modes > SINGULAR, modes, lower), np.where(modes > SINGULAR, modes, upper)

    def derived(self, build: Callable[..., T], *arguments: Hashable) -> T:
        """`build(self, *arguments)`, made once."""
        key = (build, *arguments)
        if key not in self._built:
            self._built[key] = build(self, *arguments)
        built: T = self._built[key]
        return built

    def function(self, build: Callable[..., ca.Function], *arguments: Hashable) -> Batch:
        """As `derived`, for a function that is worth keeping compiled from one run to the next."""
        return self.derived(_cached, build, *arguments)


def _cached(system: System, build: Callable[..., ca.Function], *arguments: Hashable) -> Batch:
    name = f"{system.key} {build.__module__}.{build.__name__}{arguments}"
    return CachedBatch(name, lambda: build(system, *arguments))


def system_of(physical: ca.Function, stand_ins: int = 0) -> System:
    """The `System` of a phase's equations, which are given in the user's units.

    `physical` maps (states and time, free controls, direction, throttles, parameters, constants) to
    (rates, pace, cost, path constraints, supply). The supply may be empty.
    """
    return _system(physical.serialize(), stand_ins)


@lru_cache(maxsize=64)
def _system(text: str, stand_ins: int) -> System:
    return System(ca.Function.deserialize(text), digest(f"{text} {stand_ins}"), stand_ins)
