"""The hardened flight's margin against the size of its tank."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Unpack

import numpy as np

from thrustarc._shared.messages import warn
from thrustarc._shared.quantities import si_vector
from thrustarc._shared.symbolic import Array
from thrustarc._shared.tables import html_summary, text_table
from thrustarc.errors import InputError
from thrustarc.outage._goal import checked_goal
from thrustarc.outage._harden import design, unhardened
from thrustarc.outage._inputs import checked_tank, fingerprint
from thrustarc.parallel import SweepKeywords, SweepOptions, run_cases
from thrustarc.solver import Mission
from thrustarc.units import day

_BUDGET = 900.0
"""The default time (s) for each tank. Hardening solves several scenario trees, so it needs long."""


@dataclass(frozen=True, eq=False)
class Trade:
    """The margin of the hardened flight against the size of its tank. It prints as a table.

    Attributes:
        mission: The mission.
        propellants: The tanks (kg).
        margins: The margin (s) with each tank, or NaN if it is not solved.
        nominal: What each flight burns (kg) with no outage, or NaN if it is not solved.
        status: `"solved"`, `"infeasible"`, `"invalid"` or `"unsolved"`, for each tank.
    """

    mission: Mission
    propellants: Array
    margins: Array
    nominal: Array
    status: list[str]

    def _table(self) -> tuple[list[str], list[list[str]]]:
        rows = zip(self.propellants, self.margins, self.nominal, self.status, strict=True)
        return ["tank (kg)", "margin (d)", "nominal (kg)"], [
            [
                f"{tank:g}",
                *([f"{margin / day:.3f}", f"{burnt:.2f}"] if status == "solved" else [status, ""]),
            ]
            for tank, margin, burnt, status in rows
        ]

    def _repr_html_(self) -> str:
        return html_summary("", self._table())

    def __str__(self) -> str:
        return text_table(*self._table())


def trade(
    mission: Mission,
    propellants: Sequence[float],
    *,
    shortest_arc: float | None = None,
    final_mass: float | None = None,
    **options: Unpack[SweepKeywords],
) -> Trade:
    """Harden a mission for each of several tanks.

    Args:
        mission: The mission.
        propellants: The tanks (kg) at launch.
        shortest_arc: The least length (s) of a burn or a coast, as for `harden`.
        final_mass: The least final mass (kg), as for `harden`.
        **options: `workers`, `client`, `store`, `budget` and `progress`, as for `sweep`. The
            `budget` is 900 s for each tank by default.

    Returns:
        The margin with each tank. One that fails is recorded, and raises nothing.

    Raises:
        InputError: There is no tank, or the mission has no `LowThrust` phase or an `IdealEngine`.
        Infeasible: Even with no outage the flight is under `final_mass`.
        SolveError: No flight was found even with no outage.
    """
    tanks = np.array([checked_tank(each) for each in si_vector(propellants, "kg", "propellants")])
    if not len(tanks):
        raise InputError("propellants must list at least one tank, in kg.")
    unhardened(mission, goal := checked_goal(shortest_arc, final_mass))

    def task(tank: float, _: None) -> tuple[list[float], None]:
        found = design(mission, replace(goal, tank=tank))
        for text in found.solution.caveats:
            warn(text)
        return [found.worst, found.solution.propellant], None

    defaults: SweepKeywords = {"budget": _BUDGET}
    chains, settings = [[tank] for tank in tanks.tolist()], SweepOptions(**(defaults | options))
    limits = [goal.shortest_arc, goal.final_mass]
    question = fingerprint(mission, "trade", *(limits if any(limits) else []))
    chained = run_cases(task, chains, fingerprint=question, options=settings)
    worst, burnt = np.reshape([each.value or [np.nan] * 2 for (each,) in chained], (-1, 2)).T
    return Trade(mission, tanks, worst, burnt, [each.status for (each,) in chained])
