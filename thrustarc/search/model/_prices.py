"""Any objective, as a sum of costs that a flight runs up leg by leg.

The objective is evaluated with one quantity varied at a time. That is exact for the delta-v, for
the time, and for the logarithm of the final mass without dry masses. Costs are in m/s of the
dearest thing that the mission pays for.
"""

from typing import NamedTuple

import casadi as ca
import numpy as np

from thrustarc._shared.symbolic import Array, batch
from thrustarc._shared.tracing import traced
from thrustarc.phases import USUAL_SPEED, Impulse, Terminal, Totals
from thrustarc.search.model._layout import Layout
from thrustarc.search.model._mass_model import MassModel
from thrustarc.search.model._terms import PENALTY
from thrustarc.units import km

_POINTS = 41
_FASTEST = 3 * USUAL_SPEED
"""Tables of speeds end this far above their least."""
_TYPICAL = 1 * km
"""Prices are taken over this much delta-v."""
_WHOLE_FLIGHT = 5 * km
"""The cost of the longest flight, when time is the dearest thing. A requirement's size too."""
_LEAST_PRICE = 0.02
"""What the objective does not mind still has this price, so that burns stay small."""
_GENTLENESS = 1e-3
"""The least price of an excess speed. Of flights that cost the same, the gentlest is wanted."""


class Curve(NamedTuple):
    """A cost as a piecewise-linear function of one quantity, which goes on straight at its ends."""

    points: Array
    costs: Array

    def __call__(self, values: Array) -> tuple[Array, Array]:
        """The cost and its slope."""
        piece = np.clip(np.searchsorted(self.points, values) - 1, 0, len(self.points) - 2)
        slopes = (np.diff(self.costs) / np.diff(self.points))[piece]
        return self.costs[piece] + slopes * (values - self.points[piece]), slopes


class Prices:
    """`burns` has the price of each phase's impulses, and `thrust` that of each leg's low thrust.

    `terminals` has the cost of each departure's and arrival's excess speed, and `duration` that of
    the whole flight's time. `exhaust_speeds` is that of each leg's engine, or zero.
    """

    def __init__(self, layout: Layout, masses: MassModel, exhaust_speeds: list[float]) -> None:
        self._layout, self._masses, self._exhaust_speeds = layout, masses, exhaust_speeds
        mission, symbols = layout.mission, ca.SX.sym("totals", len(Totals.__annotations__))
        goals = [mission.goal, *(each.function for each in mission.requirements)]
        totals = Totals(*ca.vertsplit(symbols))
        self._goals = batch([symbols], [ca.vertcat(*(traced("a goal", g, totals) for g in goals))])
        terminals = {
            i: e.speed_range for i, e in mission.encounters.items() if isinstance(e, Terminal)
        }
        last = layout.date[max(mission.encounters)]
        self._nominal = layout.blank.copy()
        self._nominal[layout.speed[list(terminals)]] = [each.low for each in terminals.values()]
        self._nominal[last] = self._nominal[layout.date[0]] + mission.timeline.longest

        grids = {
            layout.speed[i]: np.linspace(
                r.low, min(max(r.high, r.low + 1), r.low + _FASTEST), _POINTS
            )
            for i, r in terminals.items()
        }
        shortest, longest = (
            layout.duration_range(0, len(mission.phases))[0],
            mission.timeline.longest,
        )
        times = np.linspace(min(max(shortest, longest / _POINTS), longest - 1), longest, _POINTS)
        grids[last] = self._nominal[layout.date[0]] + times
        others = [index for index in range(len(mission.phases)) if index not in terminals]
        grids |= {layout.speed[index]: np.array([0, _TYPICAL]) for index in others}
        for column, speed in zip(layout.burnt, exhaust_speeds, strict=True):
            grids[column] = np.array([0, _TYPICAL / (speed or np.inf)])
        costs = self._varied(grids)

        slopes = {column: (each[1] - each[0]) / _TYPICAL for column, each in costs.items()}
        for index, speeds in terminals.items():
            column = layout.speed[index]
            span = min(speeds.high - speeds.low, _WHOLE_FLIGHT)
            slopes[column] = np.interp(speeds.low + span, grids[column], costs[column]) / (
                span or 1
            )
        slopes[last] = (
            np.ptp(costs[last]) / np.ptp(times) * longest / _WHOLE_FLIGHT * (longest > shortest)
        )
        self._unit = max(map(abs, slopes.values())) or 1.0
        # A burn at the very end of a leg must not look cheaper than the same one at its terminal.
        self.burns = {
            i: max(slopes[layout.speed[i]] / self._unit, _LEAST_PRICE) + 2 * _GENTLENESS
            for i in others
        }
        self.burns |= {
            i: 1.0
            for i in others
            if isinstance(mission.phases[i], Impulse) and not slopes[layout.speed[i]]
        }
        self.thrust = [max(slopes[column] / self._unit, _LEAST_PRICE) for column in layout.burnt]
        self.duration = Curve(times, (costs[last] - costs[last].min()) / self._unit)
        self.terminals = {}
        for index in terminals:
            points, own = grids[layout.speed[index]], costs[layout.speed[index]]
            own = (own - own.min()) / self._unit + _GENTLENESS * (points - points[0])
            self.terminals[index] = Curve(points, own)

    def _varied(self, grids: dict[int, Array]) -> dict[int, Array]:
        """What is lost as each column alone runs through its grid."""
        blocks = [np.tile(self._nominal, (len(grid), 1)) for grid in grids.values()]
        for block, (column, grid) in zip(blocks, grids.items(), strict=True):
            block[:, column] = grid
        totals = self._masses.totals(np.vstack(blocks), self._exhaust_speeds)
        by_mass = self._layout.mission.objective in ("mass", "payload")
        worth = np.log(totals.final_mass) if by_mass else self._evaluated(totals)[:, 0]
        parts = np.split(worth, np.cumsum([len(each) for each in blocks])[:-1])
        return {
            column: np.nan_to_num(part[0] - part, posinf=0, neginf=0)
            for column, part in zip(grids, parts, strict=True)
        }

    def _evaluated(self, totals: Totals) -> Array:
        """A row for each flight: the objective, and then each requirement."""
        return self._goals(np.column_stack(np.broadcast_arrays(*vars(totals).values())))[0]

    def objective(self, flights: Array, size: Array | float) -> Array:
        """What the mission maximises, with the engines at a part `size` of their largest."""
        return self._evaluated(self._masses.totals(flights, self._exhaust_speeds, size))[:, 0]

    def unmet(self, flights: Array) -> Array:
        """A penalty on each flight for the requirements that it seems to break."""
        if not (rules := self._layout.mission.requirements) or not len(flights):
            return np.zeros(len(flights))
        values = self._evaluated(self._masses.totals(flights, self._exhaust_speeds))[:, 1:]
        low, high, size = np.array([(each.low, each.high, each.size) for each in rules]).T
        beyond = np.abs(values - np.clip(values, low, high))
        parts = np.nan_to_num(
            beyond / np.maximum(np.maximum(size, np.abs(values)), 1e-300), nan=1.0
        )
        return np.asarray(PENALTY * _WHOLE_FLIGHT * parts.sum(1))
