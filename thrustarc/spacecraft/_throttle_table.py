"""Thrusters that run only at the levels of a table."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

from thrustarc._shared.messages import concerning
from thrustarc._shared.spans import amount, ends
from thrustarc._shared.symbolic import Scalar
from thrustarc.dynamics import STANDARD_GRAVITY
from thrustarc.errors import InputError
from thrustarc.spacecraft._electric import ElectricEngine, Operation
from thrustarc.spacecraft._engines import checked_isp
from thrustarc.spacecraft._solar_array import ElectricPower
from thrustarc.spacecraft.readers import read_throttle_table

MOST_LEVELS = 500
_MOST_MODES = 600
"""Each mode that is kept adds a column to the controls, so more would make a solve crawl."""
_FLAT = 1e-9
"""A level must beat the line between two others by this part of its thrust, to be of any use."""


@dataclass(frozen=True)
class ThrottleTable(ElectricEngine):
    """Real thrusters that run only at the levels of a table.

    The optimiser chooses how many run, and one level for all of them that the power can feed.

    Args:
        levels: The input power (W), the thrust (N) and the specific impulse (s) of one thruster at
            each level. There may be 500.
        power: The electric power (W): a number, a `SolarArray`, or a smooth function of a `Point`.
        count: The number of thrusters, from 1 to 16.
        duty_cycle: The fraction of a burn's time in which they really fire.

    Raises:
        InputError: A level's jet has more power than its input, a constant power is too small to
            run any level, or levels and thrusters make over 600 useful combinations.
    """

    levels: Sequence[tuple[float, float, float]]
    power: ElectricPower
    count: int = 1
    duty_cycle: float = 1.0

    def __post_init__(self) -> None:
        with concerning("ThrottleTable"):
            vars(self).update(levels=_checked_levels(self.levels))
            self._check_shared()
            if len(self._operations) > _MOST_MODES:
                raise InputError(
                    f"its levels and thrusters make {len(self._operations)} useful modes, over the "
                    f"limit of {_MOST_MODES}. Leave out some levels, or use a PolynomialThruster."
                )

    @classmethod
    def from_file(
        cls,
        path: str | os.PathLike[str],
        power: ElectricPower,
        count: int = 1,
        duty_cycle: float = 1.0,
    ) -> Self:
        """Read the levels from a file.

        Args:
            path: An EMTG throttle table, or a CSV file whose headings give their units.
            power: The electric power (W), as for `ThrottleTable`.
            count: The number of thrusters, from 1 to 16.
            duty_cycle: The fraction of a burn's time in which they really fire.

        Returns:
            The engine.

        Raises:
            InputError: The file cannot be read, or its columns or units are unclear.
        """
        return cls(read_throttle_table(path), power, count, duty_cycle)

    def _possible(self) -> list[Operation]:
        """Those that are best for some price of propellant, at the least power that runs them.

        Each is compared with as many thrusters or fewer, since it is needed if the others fail.
        """
        kept: list[Operation] = []
        for count in range(1, self.count + 1):
            own = [Operation(count, k, count * each[0]) for k, each in enumerate(self.levels, 1)]
            hull, best = [], set[Operation]()
            ordered = sorted([*kept, *own], key=lambda each: each.least_power)
            for each, following in zip(ordered, [*ordered[1:], None], strict=True):
                hull.append(each)
                if not following or following.least_power > each.least_power:
                    best.update(hull := self._hull(hull))
            kept += [each for each in sorted(own, key=lambda each: each[2:]) if each in best]
        return kept

    def _hull(self, operations: list[Operation]) -> list[Operation]:
        """Those that give more thrust than any mix of the others, and off, with the same flow."""
        points = {each: self._performance(each, 0.0)[1::-1] for each in operations}
        hull: list[Operation] = []
        for each in sorted(operations, key=lambda each: (points[each][0], -points[each][1])):
            flow, thrust = points[each]
            if hull and thrust <= points[hull[-1]][1]:
                continue
            while hull:
                (x0, y0), (x1, y1) = points[hull[-2]] if len(hull) > 1 else (0, 0), points[hull[-1]]
                if y1 > (y0 + (thrust - y0) * (x1 - x0) / (flow - x0)) * (1 + _FLAT):
                    break
                hull.pop()
            hull.append(each)
        return hull

    def _performance(self, operation: Operation, power: Scalar) -> tuple[Scalar, Scalar, Scalar]:
        _, thrust, isp = self.levels[(operation.level or 0) - 1]
        thrust *= operation.thrusters
        return thrust, thrust / (isp * STANDARD_GRAVITY), operation.least_power


def _checked_levels(levels: Any) -> tuple[tuple[float, float, float], ...]:
    try:
        rows = [(power, thrust, isp) for power, thrust, isp in levels]
    except (TypeError, ValueError):
        rows = []
    if not 0 < len(rows) <= MOST_LEVELS:
        raise InputError(
            f"levels= takes 1 to {MOST_LEVELS} rows of (input power in W, thrust in N, isp in s)."
        )
    checked = []
    for number, (power, thrust, isp) in enumerate(rows, 1):
        with concerning(f"level {number}"):
            power, thrust = (
                amount(power, "W", "power", zero=False),
                amount(thrust, "N", "thrust", zero=False),
            )
            isp = ends(checked_isp(amount(isp, "s", "isp")))[0]
            check_efficiency(power, thrust, isp * STANDARD_GRAVITY)
            checked.append((power, thrust, isp))
    return tuple(checked)


def check_efficiency(power: float, thrust: float, exhaust_speed: float) -> None:
    """Refuse a jet that carries more power than the thruster takes, which is a slip of units."""
    if (jet := thrust * exhaust_speed / 2) > power:
        raise InputError(
            f"{thrust:g} N at {exhaust_speed / STANDARD_GRAVITY:.0f} s is a jet of {jet:.4g} W, "
            f"from an input of {power:g} W. Give the power in W and the thrust in N, not kW or mN."
        )
