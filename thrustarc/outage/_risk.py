"""The chance of finishing a flight through random outages."""

import math
from dataclasses import dataclass
from numbers import Integral
from statistics import NormalDist
from typing import Any, Unpack

import numpy as np
from numpy.typing import NDArray

from thrustarc._shared.messages import concerning
from thrustarc._shared.quantities import si
from thrustarc._shared.spans import amount
from thrustarc._shared.symbolic import Array
from thrustarc._shared.tables import html_summary
from thrustarc.errors import Infeasible, InputError
from thrustarc.outage._inputs import (
    MASS_ROUNDING,
    SHORTEST_OUTAGE,
    checked_keep_margin,
    checked_tank,
    fingerprint,
    last_outage_end,
    powered_record,
)
from thrustarc.outage._planner import Planner
from thrustarc.outage._reserve import with_rough_reserve
from thrustarc.parallel import SweepKeywords, SweepOptions, check_case_count, run_cases
from thrustarc.phases import check_seconds
from thrustarc.solution import Outage, Record, Solution
from thrustarc.units import day, hour, year

_CHAIN = 10
"""Flights in one job. They share the problems that are built, yet spread over the workers."""
_MOST_OUTAGES = 10_000
"""More outages than this in one flight mean that the time between them is not in seconds."""
_STATUS = {"solved": "arrived", "infeasible": "lost"}
_ENOUGH_TO_JUDGE = 10
"""With more outages than this, gaps that are all short show a mistaken unit rather than chance."""


@dataclass(frozen=True)
class Weibull:
    """A Weibull distribution of times, for `risk`.

    Args:
        shape: The shape parameter. A shape of 1 is the exponential distribution.
        scale: The scale parameter (s).

    Raises:
        InputError: A value is not positive, or the scale is under a minute, and so looks like days.
    """

    shape: float
    scale: float

    def __post_init__(self) -> None:
        with concerning("Weibull"):
            shape = amount(self.shape, "", "shape", zero=False)
            vars(self).update(shape=shape, scale=amount(self.scale, "s", "scale", zero=False))
            check_seconds(min(self.scale, year), "scale", least=SHORTEST_OUTAGE)

    def __call__(self, random: np.random.Generator) -> float:
        return self.scale * random.weibull(self.shape)


# Safe-mode events, as quoted from Imken et al., "Modeling Spacecraft Safe Mode Events" (2018).
_BETWEEN, _DURATION = Weibull(0.86737, 0.62394 * year), Weibull(1.144, 2.459 * day)


@dataclass(frozen=True, eq=False)
class Risk:
    """The fate of many flights through random outages.

    Attributes:
        solution: The flight as it was planned.
        tank: The propellant (kg) at launch.
        status: For each flight, `"arrived"`, `"lost"` for want of thrust or propellant, or
            `"unsolved"`.
        propellant: What each flight burnt (kg), or NaN if it did not arrive.
        keep_margin: Whether each new plan was hardened again.
    """

    solution: Solution
    tank: float
    status: NDArray[np.str_]
    propellant: Array
    keep_margin: bool = False

    @property
    def success_rate(self) -> float:
        """The fraction of the solved flights that arrived, or NaN if none was solved."""
        solved = (self.status != "unsolved").sum()
        return float((self.status == "arrived").sum() / solved) if solved else math.nan

    def interval(self, confidence: float = 0.95) -> tuple[float, float]:
        """Find Wilson's confidence interval for the chance of arriving.

        It is wide enough for the unsolved flights to go either way.

        Args:
            confidence: The level of confidence.

        Returns:
            The least and the greatest chance, from 0 to 1.

        Raises:
            InputError: The level is not between 0 and 1.
        """
        if not 0 < (confidence := si(confidence, "", "confidence")) < 1:
            raise InputError(f"confidence={confidence!r} must lie between 0 and 1, such as 0.95.")
        z, count = NormalDist().inv_cdf((1 + confidence) / 2), len(self.status)

        def bound(successes: int, side: int) -> float:
            spread = z * math.sqrt(successes * (count - successes) / count + z**2 / 4)
            return min(max((successes + z**2 / 2 + side * spread) / (count + z**2), 0.0), 1.0)

        arrived, lost = (int((self.status == each).sum()) for each in ("arrived", "lost"))
        return bound(arrived, -1), bound(count - lost, 1)

    @property
    def percentiles(self) -> dict[int, float]:
        """The propellant (kg) that 5, 50, 95 and 99 in 100 of the arrived flights stay within."""
        burnt = self.propellant[self.status == "arrived"]
        return {each: float(np.percentile(burnt, each)) for each in (5, 50, 95, 99) if len(burnt)}

    def _repr_html_(self) -> str:
        return html_summary(str(self))

    def __str__(self) -> str:
        (low, high), unsolved = self.interval(), (self.status == "unsolved").sum()
        burnt = ", ".join(f"{part}%: {mass:.2f} kg" for part, mass in self.percentiles.items())
        return (
            f"With {self.tank:g} kg, {self.success_rate:.1%} of {len(self.status)} flights arrive "
            f"(95% interval: {low:.1%} to {high:.1%}; {unsolved} unsolved).\n"
            f"Propellant percentiles of those: {burnt or 'none'}."
        )


@dataclass(frozen=True)
class _Flight:
    """The sweep's task: the propellant of one flight through given outages."""

    planner: Planner
    record: Record
    tank: float
    keep_margin: bool

    def __call__(self, case: list[Any], _: None) -> tuple[float, None]:
        record, (_, outages) = self.record, case
        stops = record.flight.shared.times[record.mission.powered_arcs[-1] + 1]
        last_outage = max((start for start, _ in outages if start < stops), default=0.0)
        for start, duration in outages:
            arcs = (arc for segment in record.flight.segments for arc in segment.arcs)
            # An outage that takes nothing from a burn leaves the plan, and its reserve, as it is.
            if any(
                mode and first < start + duration and last > start for first, last, mode in arcs
            ):
                outage = Outage(start, duration)
                if plan := self.planner.least(record, outage):
                    recovery = self.planner.recovery(plan.layout)
                    record = recovery.record(record, outage, plan.trajectory)
                    # The plan that follows the last outage cannot change whether it arrives.
                    if self.keep_margin and plan.value < self.tank and start < last_outage:
                        record = with_rough_reserve(record, self.tank)
            _before, at_the_end = record.flight.masses[len(record.mission.phases) - 1]
            if at_the_end.propellant > self.tank:
                break
        if record.totals.propellant > self.tank + MASS_ROUNDING:
            raise Infeasible("the tank runs dry.")
        return float(record.totals.propellant), None


def risk(
    solution: Solution,
    propellant: float,
    *,
    samples: int = 200,
    seed: int = 0,
    between: Any = _BETWEEN,
    duration: Any = _DURATION,
    keep_margin: bool = False,
    **options: Unpack[SweepKeywords],
) -> Risk:
    """Estimate the chance of arriving, by flying through random outages and replanning after each.

    The default statistics are those of spacecraft safe modes, quoted second-hand from Imken et al.,
    "Modeling Spacecraft Safe Mode Events" (2018).

    Args:
        solution: The flight.
        propellant: The tank (kg) at launch.
        samples: The number of flights.
        seed: A whole number from 0. The same seed gives the same outages.
        between: The time (s) from the end of one outage to the start of the next. It is a
            `Weibull`, or any function from a NumPy generator to seconds.
        duration: The length (s) of an outage, in the same form.
        keep_margin: Whether each new plan keeps as much margin as the rest of the tank affords.
            Otherwise it is that of least propellant, which keeps no reserve.
        **options: `workers`, `client`, `store`, `budget` and `progress`, as for `sweep`.

    Returns:
        The fate of each flight, and the rate of success.

    Raises:
        InputError: The mission has no `LowThrust` phase, or the times that are drawn look like
            days.
    """
    record, tank = powered_record(solution), checked_tank(propellant)
    settings, keep_margin = SweepOptions(**options), checked_keep_margin(record, keep_margin)
    if not (
        isinstance(samples, Integral) and samples > 0 and isinstance(seed, Integral) and seed >= 0
    ):
        raise InputError("samples must be a positive whole number, and seed a whole number from 0.")
    if not (callable(between) and callable(duration)):
        raise InputError("between= and duration= each take a Weibull or a function of a generator.")
    check_case_count(samples)
    cases = [[k, _outages(solution, [seed, k], between, duration)] for k in range(samples)]
    longest = max((length for _, each in cases for _, length in each), default=0)
    check_seconds(longest, "duration", least=SHORTEST_OUTAGE)
    chains = [cases[k : k + _CHAIN] for k in range(0, samples, _CHAIN)]
    task = _Flight(Planner(record, rejoin=False), record, tank, keep_margin)
    question = fingerprint(solution, "risk", tank, *["keep margin"] * keep_margin)
    chained = run_cases(task, chains, fingerprint=question, options=settings)
    outcomes = [outcome for chain in chained for outcome in chain]
    status = np.array([_STATUS.get(each.status, "unsolved") for each in outcomes])
    burnt = np.array([each.value if each.status == "solved" else np.nan for each in outcomes])
    return Risk(solution, tank, status, burnt, keep_margin)


def _outages(solution: Solution, seed: list[int], between: Any, duration: Any) -> list[list[float]]:
    """The start and duration of each outage of one flight, after any that it has had already."""
    random, outages, longest = np.random.default_rng(seed), [], 0.0
    time = last_outage_end(solution.outages)
    while (time := time + (gap := amount(between(random), "s", "between"))) < solution.duration:
        length = amount(duration(random), "s", "duration")
        outages.append([time, length])
        time, longest = time + length, max(longest, gap)
        if len(outages) > _MOST_OUTAGES:
            raise InputError(
                f"between= gives over {_MOST_OUTAGES} outages a flight. It is in seconds."
            )
    if len(outages) > _ENOUGH_TO_JUDGE:
        check_seconds(longest, "between", least=hour)
    return outages
