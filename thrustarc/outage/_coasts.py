"""Designing for outages by planning coasts, which a recovery can then burn in."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Unpack

import numpy as np

from thrustarc._shared.deadline import going_on
from thrustarc._shared.spans import amount
from thrustarc._shared.tables import html_summary, text_table
from thrustarc.errors import Infeasible, InputError, SolveError
from thrustarc.outage._inputs import checked_tank, fingerprint
from thrustarc.outage._margins import margins
from thrustarc.parallel import SweepKeywords, SweepOptions, check_case_count, run_cases
from thrustarc.phases import LowThrust, specification_of
from thrustarc.solution import Solution, record_of
from thrustarc.solver import Mission
from thrustarc.units import day

Coasts = Sequence[tuple[float, float]]
_FINAL_COASTS = (0.4, 0.6, 0.75, 0.9)
"""The final coasts to try, as fractions of the one that leaves no propellant for a recovery."""
_EXTRA_GAPS = (0.6, 1.0)
"""Extra coasts end this many final coasts before the final one, where the margin is least."""
_EXTRA_LENGTHS = (0.1, 0.2)
"""They last these fractions of the final coast. They are short, since each costs propellant."""
_BRACKET = 2000
"""The longest final coast is sought from the phase's length over this number up to half of it."""
_BISECTIONS = 6
"""These narrow that bracket to about 11%, which is finer than the steps of `_FINAL_COASTS`."""
_SHORTEST_TRIAL, _SHORTEST_RESULT = day / 24, day / 12
"""The shortest coasts (s) that are tried and returned.

They keep every final coast long enough not to be refused as a number of days.
"""


class Design(NamedTuple):
    """One choice of planned coasts, and the margin that it gives. What is unknown is NaN.

    Attributes:
        mission: The mission with these coasts.
        final_coast: The final coast (s).
        coasts: The start and the end (s) of each extra coast, from the start of the phase.
        propellant: What the flight burns (kg) with no outage.
        margin: The longest outage (s) that it survives at any time.
        worst_time: When its worst outage starts (s).
        status: `"solved"`, `"over the tank"`, `"infeasible"` or `"unsolved"`.
    """

    mission: Mission
    final_coast: float
    coasts: Coasts
    propellant: float
    margin: float
    worst_time: float
    status: str


@dataclass(frozen=True, eq=False)
class Designs:
    """Every choice of coasts that was tried. It prints as a table.

    Attributes:
        propellant: The tank (kg).
        designs: Each `Design`.
    """

    propellant: float
    designs: list[Design]

    @property
    def best(self) -> Design:
        """The solved design with the largest margin.

        Raises:
            Infeasible: Every design is infeasible or over the tank.
            SolveError: No design is solved, and some are unsolved.
        """
        solved = [each for each in self.designs if each.status == "solved"]
        if not solved:
            kind = SolveError if any(e.status == "unsolved" for e in self.designs) else Infeasible
            raise kind(f"no design was found that fits the tank of {self.propellant:g} kg.")
        return max(solved, key=lambda each: each.margin)

    def _table(self) -> tuple[list[str], list[list[str]]]:
        best = max((each.margin for each in self.designs if each.status == "solved"), default=None)
        rows = []
        for _, final, coasts, burnt, margin, worst, status in self.designs:
            extra = ", ".join(f"{start / day:.6g}-{end / day:.6g}" for start, end in coasts)
            found = (
                [f"{margin / day:.3f}", f"{worst / day:.1f}"]
                if status == "solved"
                else [status, ""]
            )
            mark = "best" if status == "solved" and margin == best else ""
            rows.append(
                [f"{final / day:.4g}", extra, f"{burnt:.3f}".replace("nan", ""), *found, mark]
            )
        headings = ["final coast (d)", "extra coasts (days)", "propellant (kg)", "margin (d)"]
        return [*headings, "worst day", ""], rows

    def _repr_html_(self) -> str:
        return html_summary("", self._table())

    def __str__(self) -> str:
        return text_table(*self._table())


def search_coasts(
    mission: Mission,
    propellant: float,
    final_coasts: Sequence[float] | None = None,
    coasts: Sequence[Any] | None = None,
    **options: Unpack[SweepKeywords],
) -> Designs:
    """Find the margin against outages of each final coast with each extra coast.

    They replace the planned coasts of the last `LowThrust` phase.

    Args:
        mission: The mission.
        propellant: The tank (kg) at launch.
        final_coasts: The final coasts (s) to try. With None, four are spread over what the tank
            affords.
        coasts: The extra coasts to try. Each is a `(start, end)` in s from the start of the phase,
            a list of those, or None for no extra coast. By default a few short ones are tried, a
            little before the final coast.
        **options: `workers`, `client`, `store`, `budget` and `progress`, as for `sweep`.

    Returns:
        Every design that was tried.

    Raises:
        InputError: The mission has no `LowThrust` phase, or a coast does not fit it.
        SolveError: No flight was found even without the coasts.
    """
    if not isinstance(mission, Mission) or not specification_of(mission).powered_arcs:
        raise InputError("expected a Mission with a LowThrust phase.")
    tank, settings = checked_tank(propellant), SweepOptions(**options)
    index = specification_of(mission).powered_arcs[-1]

    def with_coasts(final: Any, extra: Any) -> Mission:
        phases: list[Any] = list(mission.phases)
        phases[index] = replace(phases[index], final_coast=final, coasts=extra)
        return mission.replace(*phases)

    finals = None if final_coasts is None else _listed(final_coasts, "final_coasts")
    extras = None if coasts is None else [_pairs(each) for each in _listed(coasts, "coasts")]
    nominal = with_coasts(0.0, ()).solve()
    times = record_of(nominal).flight.shared.times
    length = times[index + 1] - times[index]
    if finals is None:
        longest = _longest_coast(with_coasts, nominal, tank, length)
        finals = [part * longest for part in _FINAL_COASTS]
    check_case_count(len(finals) * len(extras or ()))
    missions = [
        with_coasts(final, extra)
        for final in finals
        for extra in extras or _extra_coasts(amount(final, "s", "final_coasts"), length)
    ]
    arcs = [arc for each in missions if isinstance(arc := each.phases[index], LowThrust)]

    def task(case: list[Any], _: None) -> tuple[list[Any], None]:
        solution = with_coasts(*case).solve(warm_start=nominal)
        found = margins(solution, tank, workers=1, progress=False)
        if found.over_tank or "unsolved" in found.limits:
            status = "over the tank" if found.over_tank else "unsolved"
            return [solution.propellant, np.nan, np.nan, status], None
        return [solution.propellant, found.worst, found.worst_time, "solved"], None

    chains = [[[arc.final_coast, arc.coasts]] for arc in arcs]
    question = fingerprint(with_coasts(0.0, ()), "coasts", tank)
    outcomes = run_cases(task, chains, fingerprint=question, options=settings)
    designs = []
    for each, arc, (outcome,) in zip(missions, arcs, outcomes, strict=True):
        failed = "infeasible" if outcome.status == "infeasible" else "unsolved"
        found = outcome.value or [np.nan, np.nan, np.nan, failed]
        designs.append(Design(each, arc.final_coast, arc.coasts, *found))
    return Designs(tank, designs)


def _listed(values: Any, name: str) -> list[Any]:
    if isinstance(values, str) or not np.iterable(values) or not (items := list(values)):
        raise InputError(f"{name}= takes a list of at least one choice, not {values!r}.")
    return items


def _pairs(choice: Any) -> Any:
    """None, a (start, end) or a list of those, as a list of those."""
    if choice is None:
        return ()
    return [choice] if np.iterable(choice) and not all(map(np.iterable, choice)) else choice


def _longest_coast(with_coasts: Any, nominal: Solution, tank: float, length: float) -> float:
    """The final coast that uses the whole tank, by bisection on its logarithm."""
    low, high = length / _BRACKET, length / 2
    for _ in range(_BISECTIONS):
        middle, fits = (low * high) ** 0.5, False
        with going_on():
            trial = with_coasts(max(middle, _SHORTEST_TRIAL), ())
            fits = trial.solve(warm_start=nominal).propellant <= tank
        low, high = (middle, high) if fits else (low, middle)
    return float(max((low * high) ** 0.5, _SHORTEST_RESULT))


def _extra_coasts(final: float, length: float) -> list[Coasts]:
    """The default choices: no extra coast, or one short coast a little before the final one."""
    ends = [length - (1 + gap) * final for gap in _EXTRA_GAPS]
    spans = [(end - part * final, end) for end in ends for part in _EXTRA_LENGTHS]
    return [(), *([(start, end)] for start, end in spans if day < start < end)]
