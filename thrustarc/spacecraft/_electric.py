"""What engines with real thrusters share: several of them, on the electric power at hand."""

import math
from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import casadi as ca
import numpy as np

from thrustarc._shared.quantities import whole_number
from thrustarc._shared.symbolic import TINY, Scalar, batch
from thrustarc.errors import InputError
from thrustarc.spacecraft._engines import Drive, Engine, checked_duty
from thrustarc.spacecraft._point import Point
from thrustarc.spacecraft._power import Setting
from thrustarc.spacecraft._solar_array import (
    ElectricPower,
    SolarArray,
    checked_electric_power,
    electric_power,
)

MOST_THRUSTERS = 16
_BLEND = 0.05
"""A stand-in passes from one mode to the next over about this part of the power on each side.

The nodes of a relaxed solve are about that far apart, and could not follow a sharper step.
"""
_CLOSE, _WIDTH_PER_SPREAD = 1.25, 1.6
"""Steps within this ratio of power are merged. So wide, the merged ones make a smooth slope."""
_GENEROUS = 1.5
"""A generous stand-in takes each step this many widths early, and has 95% of it at its power.

A flight can ride just above a step, so evidence that none exists must not rest on the mean thrust.
"""
_GRID = 400
"""The powers at which the modes are compared, to choose those that a stand-in passes through."""
_THRIFTIER = 1.01
"""A second stand-in is added if its exhaust speed is somewhere this many times the first's."""
_WHOLE = 1e-3
"""A number of thrusters this near a whole one is whole, so that 0.6667 of three is two."""
_ROUNDING = 1e-9
"""A constant power may be short of a mode's by this part, from a conversion of units."""


class Operation(NamedTuple):
    """A mode: so many thrusters at one `level`, while the power at hand (W) is in a range.

    The level counts from 1 in a table. A thruster with no table has None.
    """

    thrusters: int
    level: int | None
    least_power: float
    most_power: float = math.inf

    def __str__(self) -> str:
        count = f"{self.thrusters} thruster{'s' * (self.thrusters > 1)}"
        if self.level:
            return f"{count} at level {self.level}"
        return f"{count} at {'full' if self.most_power == math.inf else 'part'} power"


class ElectricEngine(Engine):
    """`count` alike thrusters, of which those that run share the power evenly."""

    power: ElectricPower
    count: int
    duty_cycle: float

    @abstractmethod
    def _possible(self) -> list[Operation]:
        """The modes that are worth flying, whatever the source of power."""

    @abstractmethod
    def _performance(self, operation: Operation, power: Scalar) -> tuple[Scalar, Scalar, Scalar]:
        """A mode's thrust (N), its mass flow (kg/s) and the power that it uses (W)."""

    def _check_shared(self) -> None:
        count = whole_number("count", self.count, 1, MOST_THRUSTERS)
        power = checked_electric_power(self.power)
        vars(self).update(count=count, power=power, duty_cycle=checked_duty(self.duty_cycle))
        if not self._operations:
            least = min(each.least_power for each in self._possible())
            raise InputError(f"power={power:g} W runs no thruster. One needs at least {least:g} W.")

    @cached_property
    def _operations(self) -> list[Operation]:
        if not isinstance(power := self.power, float):
            return self._possible()
        return [
            each
            for each in self._possible()
            if each.least_power * (1 - _ROUNDING) <= power < each.most_power * (1 - _ROUNDING)
        ]

    def _settings(self) -> dict[str, Setting]:
        settings = {"size": Setting(1.0)}
        if isinstance(self.power, SolarArray):
            settings["power"] = Setting(self.power.power, "W")
        return settings | {"duty cycle": Setting(self.duty_cycle)}

    def _drive(self, point: Point, values: Mapping[str, Scalar]) -> Drive:
        power, share = (
            electric_power(self.power, point, values),
            values["size"] * values["duty cycle"],
        )
        working, varies = values.get("thrusters", self.count), not isinstance(self.power, float)
        full = [self._performance(each, power)[:2] for each in self._operations]
        ranges = [
            (math.inf, -math.inf)
            if each.thrusters > working
            else (each.least_power, each.most_power)
            if varies
            else (-math.inf, math.inf)
            for each in self._operations
        ]
        stand_ins, lead = [], _GENEROUS * values.get("generous", 0)
        for (least, first), *steps in self._ladders(working):
            thrust, flow = below = full[first]
            for limit, width, mode in _merged(steps, full, first):
                weight, above = _step(power, limit, width, lead), full[mode]
                thrust = thrust + weight * (above[0] - below[0])
                flow, below = flow + weight * (above[1] - below[1]), above
            running = _step(power, least, _BLEND, lead) if varies else 1
            stand_ins.append((share * running * thrust, thrust / flow))
        modes = [(share * thrust, thrust / flow) for thrust, flow in full]
        return Drive(modes, None, power if varies else None, ranges, stand_ins)

    def _ladders(self, working: int) -> list[list[tuple[float, int]]]:
        """The strongest mode, and the one of highest exhaust speed, as the power rises.

        Each is a list of (power from which it holds, index of the mode). How many there are does
        not depend on the thrusters that work, so that every outage has the same controls.
        """
        powers, thrusts, speeds = self._survey
        strongest, thriftiest = thrusts.argmax(1), np.log(speeds)
        needed = (speeds.max(1) > _THRIFTIER * speeds[np.arange(len(powers)), strongest]).any()
        thrusts = np.where([each.thrusters <= working for each in self._operations], thrusts, 0)
        thriftiest = np.where(thrusts > 0, thriftiest, -np.inf)
        tied = thriftiest >= thriftiest.max(1, keepdims=True) - _ROUNDING
        choices = [thrusts.argmax(1), (thrusts * tied).argmax(1)][: 1 + needed]
        return [
            [(powers[k], int(chosen[k])) for k in np.flatnonzero(np.diff(chosen, prepend=-1))]
            for chosen in choices
        ]

    @cached_property
    def _survey(self) -> tuple[Any, Any, Any]:
        """Powers, and each mode's thrust and exhaust speed there: 0 and 1 where it cannot run."""
        low, high = np.array([each[2:] for each in self._operations], float).T
        powers = np.union1d(low, np.geomspace(low.min(), low.max(), _GRID))
        symbol = ca.SX.sym("power")
        rows = (self._performance(each, symbol)[:2] for each in self._operations)
        if isinstance(self.power, float):
            powers, low = np.array([self.power]), 0 * low
        outputs = [ca.vertcat(*column) for column in zip(*rows, strict=True)]
        thrusts, flows = batch([symbol], outputs)(powers[:, None])
        runs = (powers[:, None] >= low) & (powers[:, None] < high)
        return powers, np.where(runs, thrusts, 0), np.where(runs, thrusts / flows, 1)


def _merged(
    steps: list[tuple[float, int]], modes: list[tuple[Scalar, Scalar]], first: int
) -> Iterator[tuple[float, float, int]]:
    """A ladder's steps as (power, width, mode). Close steps of a table become one wide step."""
    limits = np.array([limit for limit, _ in steps])
    thrusts = [modes[k][0] for k in (first, *(mode for _, mode in steps))]
    constant, start = all(isinstance(each, float) for each in thrusts), 0
    while start < len(steps):
        stop = int(np.searchsorted(limits, _CLOSE * limits[start])) if constant else start + 1
        rises = np.abs(np.diff(thrusts[start : stop + 1])) + TINY if constant else None
        middle = np.average(limits[start:stop], weights=rises)
        spread = np.average((limits[start:stop] / middle - 1) ** 2, weights=rises) ** 0.5
        yield float(middle), math.hypot(_BLEND, _WIDTH_PER_SPREAD * spread), steps[stop - 1][1]
        start = stop


def _step(power: Scalar, limit: float, width: float, lead: float) -> Scalar:
    return (1 + ca.tanh((power / limit - 1) / width + lead)) / 2


def operations_of(engine: ElectricEngine) -> Sequence[Operation]:
    """What each mode is, from mode 1 on."""
    return engine._operations


def power_used(engine: ElectricEngine, operation: Operation, at_hand: Scalar) -> Scalar:
    """The electric power (W) that a mode draws while it fires."""
    return engine._performance(operation, at_hand)[2]


def working_thrusters(engine: Engine | None, level: Scalar) -> tuple[dict[str, int], Scalar]:
    """With the part `level` of an engine left: settings to add, and the factor on its thrust.

    Of several thrusters, that part of their number is left, and those may use all of the power.
    What is not a whole number of them acts as a duty cycle.
    """
    if not (isinstance(engine, ElectricEngine) and isinstance(level, float) and 0 < level < 1):
        return {}, level
    left = level * engine.count
    working = max(math.ceil(left - _WHOLE), 1)
    return {"thrusters": working}, 1.0 if abs(left - working) < _WHOLE else left / working
