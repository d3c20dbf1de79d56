"""A verified flight, as users see it."""

import reprlib
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from thrustarc._shared.quantities import si_array
from thrustarc._shared.symbolic import Array
from thrustarc._shared.tables import html_summary, text_table
from thrustarc.errors import InputError
from thrustarc.phases import label, user_code_digest
from thrustarc.solution._bounds import Bound, active_bounds
from thrustarc.solution._eclipses import eclipses
from thrustarc.solution._events import Event
from thrustarc.solution._record import Outage, Record
from thrustarc.solution._segment import Segment
from thrustarc.solution._summary import (
    SPIRALLING,
    Summary,
    aim_of,
    burn_list,
    event_table,
    objective_value,
    route_title,
    verdict,
)
from thrustarc.solution._verification import Verification
from thrustarc.units import day

SPIRAL = "spiral"
"""The method of a spiral's own flight, which is steered by a law and so is no optimum."""
_ROUNDING = 1e-6
"""A time this many seconds before a segment's start belongs to it."""


@dataclass(frozen=True)
class Statistics:
    """What a solve took. `seconds` is CPU time, and `intervals` the size of the last mesh."""

    seconds: float = 0.0
    intervals: int = 0
    nlp_solves: int = 0
    nlp_iterations: int = 0
    shooting_iterations: int = 0
    refinements: int = 0

    def __str__(self) -> str:
        return (
            f"{self.seconds:.2f} s, {self.intervals} intervals, {self.nlp_iterations} IPOPT and "
            f"{self.shooting_iterations} shooting iterations"
        )


class Solution:
    """A locally optimal flight that has been flown again and found to hold.

    Times are seconds since the first departure. Vectors are relative to the `centre`: in the
    ecliptic of J2000 about the Sun, and in the axes of its equator about a planet. Printing a
    solution gives its summary.

    Attributes:
        method: `"direct"`, `"indirect"`, `"hardened"` for a flight that is shaped for outages, or
            `"spiral"` for one of the `spirals`.
        caveats: The text of each warning about the flight.
        verification: The result of flying it again. Each of its `legs` has the miss in `position`
            (m), `velocity` (m/s) and `mass` (kg), and `tolerance` (m) is the limit.
        statistics: What the solve took: CPU `seconds`, the `intervals` of the last mesh, and the
            counts `nlp_solves`, `nlp_iterations`, `shooting_iterations` and `refinements`.
    """

    def __init__(
        self,
        record: Record,
        method: str,
        verification: Verification,
        statistics: Statistics,
        caveats: Sequence[str] = (),
    ) -> None:
        self._record, self.method, self.caveats = record, method, list(caveats)
        self._code = user_code_digest(record.mission.declared)
        self.verification, self.statistics = verification, statistics
        # These run the user's functions, which may have changed by the time that they are shown.
        self._totals, self._objective = record.totals, objective_value(record)
        self._bounds: list[Bound] | None = None

    @property
    def mission(self) -> Any:
        """The `Mission` that was solved."""
        return self._record.mission.declared

    @property
    def centre(self) -> Any:
        """The body that the flight goes round."""
        return self._record.mission.centre.body

    @property
    def initial_mass(self) -> float:
        """The mass (kg) before any burn of the first departure's stage."""
        return float(self._totals.initial_mass)

    @property
    def final_mass(self) -> float:
        """The mass (kg) after the last phase."""
        return float(self._totals.final_mass)

    @property
    def propellant(self) -> float:
        """What the low-thrust engines burn (kg). Each stage's burn is among the `events`."""
        return float(self._totals.propellant)

    @property
    def delta_v(self) -> float:
        """The sum (m/s) of all stages' burns and of the low-thrust delta-v."""
        return float(self._totals.delta_v)

    @property
    def payload(self) -> float:
        """The final mass (kg) less what is on board of the `Budget` and of carried stages."""
        return float(self._totals.payload)

    @property
    def power(self) -> float:
        """The engines' power (W) at 1 au: electric for real thrusters, and otherwise the jet's."""
        return float(self._totals.power)

    @property
    def duration(self) -> float:
        """The time (s) from the first departure to the end of the last arrival."""
        return float(self._record.flight.shared.times[-1])

    @property
    def events(self) -> list[Event]:
        """An `Event` for each phase that is no arc, and each burn of a `HighThrust`, in order."""
        return self._record.all_events

    @property
    def spirals(self) -> list["Solution"]:
        """Each spiral as a flight of its own about its body, whose times count from its start."""
        record, tolerance = self._record, self.verification.tolerance
        return [
            Solution(
                own,
                SPIRAL,
                Verification((), tolerance, (), (record.spirals[i].miss,)),
                Statistics(),
            )
            for i, own in record.spiral_records.items()
        ]

    @property
    def engines(self) -> list[dict[str, float]]:
        """Each engine's numbers in SI, such as `"thrust"` and `"isp"`, as given or as chosen."""
        return [dict(values) for values in self._record.flight.shared.engines.values()]

    @property
    def outages(self) -> list[Outage]:
        """The outages that it recovers from, each with a `start`, `duration` (s) and `level`."""
        return list(self._record.outages)

    @property
    def lateness(self) -> float:
        """By how much (s) recovering from outages has put off the arrival."""
        return self._record.lateness

    @property
    def burns(self) -> list[tuple[float, float]]:
        """The start and the end (s) of each low-thrust burn, apart from those of the `spirals`."""
        burns: list[tuple[float, float]] = []
        previous = None
        for segment in self._record.flight.segments:
            for start, end, mode in segment.arcs:
                if mode and previous == segment.index:
                    start = burns.pop()[0]
                burns += [(start, end)] if mode else []
                previous = segment.index if mode else None
        return burns

    @property
    def eclipses(self) -> list[tuple[float, float]]:
        """The entry and the exit (s) of each pass through the centre's shadow, if it counts."""
        return list(self._eclipses)

    @cached_property
    def _eclipses(self) -> list[tuple[float, float]]:
        return eclipses(self._record)

    @property
    def angles(self) -> dict[str, float]:
        """The angle (rad) that each arc sweeps about the centre, by the name of its phase."""
        angles: dict[str, float] = {}
        for segment in self._record.flight.segments:
            name = label(self._record.mission.phases, segment.index)
            angles[name] = angles.get(name, 0.0) + segment.angle
        return angles

    def state(self, time: ArrayLike) -> Array:
        """Read the position, the velocity and the mass.

        At an event they are those just after it, but at the last arrival those just before. In a
        spiral the position and the velocity are its body's: `spirals` has the path about that.

        Args:
            time: A time (s) since departure, or an array of any shape.

        Returns:
            Seven numbers for each time: three in m, three in m/s and one in kg.

        Raises:
            InputError: A time lies outside the flight.
        """
        return self._sample(time, self._record.state_in, self._record.state_at_rest)

    def thrust(self, time: ArrayLike) -> Array:
        """Read the thrust.

        Args:
            time: A time (s) since departure, or an array of any shape.

        Returns:
            The thrust vector (N) at each time.

        Raises:
            InputError: A time lies outside the flight.
        """
        flying, resting = self._record.thrust_in, self._record.thrust_at_rest
        return self._sample(time, lambda s, t: flying(s, t)[0], lambda t: resting(t)[0])

    def exhaust_speed(self, time: ArrayLike) -> Array:
        """Read the exhaust speed that the engine uses.

        Args:
            time: A time (s) since departure, or an array of any shape.

        Returns:
            The speed (m/s) at each time. It is infinite while the engine is off.

        Raises:
            InputError: A time lies outside the flight.
        """
        flying, resting = self._record.thrust_in, self._record.thrust_at_rest
        return self._sample(time, lambda s, t: flying(s, t)[1], lambda t: resting(t)[1])

    def switching(self, time: ArrayLike) -> Array:
        """Read the switching function, which says whether burning pays.

        Args:
            time: A time (s) since departure, or an array of any shape.

        Returns:
            Its value at each time, scaled into [-1, 1]. It is positive in burns, and NaN where no
            engine can be switched.

        Raises:
            InputError: A time lies outside the flight.
        """
        return self._sample(time, Segment.switching_at, lambda t: t + np.nan)

    def primer(self, time: ArrayLike) -> Array:
        """Read the primer vector, which is the costate of the velocity.

        Args:
            time: A time (s) since departure, or an array of any shape.

        Returns:
            The objective's slope by each component of the velocity, as in kg per m/s, at each time.
            It is NaN during a stay or a spiral.

        Raises:
            InputError: A time lies outside the flight.
        """
        flying = partial(Segment.primer_at, mu=self._record.mission.centre.mu)
        return self._sample(time, flying, lambda t: np.full((len(t), 3), np.nan))

    def _sample(
        self,
        time: Any,
        flying: Callable[[Segment, Array], Array],
        resting: Callable[[Array], Array],
    ) -> Array:
        try:
            asked = si_array(time, "s", "time")
        except ValueError:
            raise InputError(
                f"times are seconds since departure, not {reprlib.repr(time)}."
            ) from None
        times = np.clip(asked.ravel(), 0, self.duration)
        if (outside := asked.ravel()[~(np.abs(times - asked.ravel()) <= 1)]).size:
            raise InputError(
                f"{outside[0]:g} s is outside the flight, which lasts {self.duration:g} s "
                f"({self.duration / day:g} d). Times are seconds since departure."
            )
        values, captured = (
            resting(times),
            max(self._record.mission.encounters) in self._record.spirals,
        )
        for segment in (segments := self._record.flight.segments):
            ongoing = (times < segment.end) | (segment is segments[-1] and not captured)
            if (inside := (times >= segment.start - _ROUNDING) & ongoing).any():
                values[inside] = flying(segment, times[inside])
        return np.asarray(values.reshape(asked.shape + values.shape[1:]))[()]

    def _repr_html_(self) -> str:
        summary = summary_of(self)
        figures = [*summary.figures, *verdict(self.verification, self.caveats)]
        heading = f"{title(self)}: {self._kind}"
        return html_summary(heading, (["", ""], figures), *self._tables(summary))

    def __str__(self) -> str:
        summary = summary_of(self)
        figures = [
            *summary.figures,
            *[("burns (days)", burn_list(self.burns))] * bool(self.engines),
            *verdict(self.verification, self.caveats),
            *[("solver", str(self.statistics))] * (self.method != SPIRAL),
        ]
        lines = [f"{title(self)}: {self._kind}"]
        lines += [f"  {name:<12} {text}" for name, text in figures]
        tables = (text_table(*each) for each in self._tables(summary))
        return "\n\n".join(["\n".join(lines), *tables])

    @property
    def _kind(self) -> str:
        return "steered by a law" if self.method == SPIRAL else f"a local optimum ({self.method})"

    def _tables(self, summary: Summary) -> list[tuple[list[str], list[list[str]]]]:
        return [event_table(self.events), *[summary.bound_table] * bool(summary.bounds)]

    def __repr__(self) -> str:
        return f"<Solution: {self.final_mass:.3f} kg after {self.duration / day:.2f} d>"


def record_of(solution: object) -> Record:
    """The record that a `Solution` wraps. Anything else, such as a mission, is refused."""
    if not isinstance(solution, Solution):
        remedy = "Use mission.solve() for one, and give that as the first argument."
        raise InputError(f"expected a Solution, not {type(solution).__name__}. {remedy}")
    return solution._record


def current_record(solution: Solution) -> Record:
    """As `record_of`, for a use that runs the mission's functions again."""
    record = record_of(solution)
    if solution.method == SPIRAL:
        raise InputError(
            "a spiral's own flight can be shown and exported, but is not solved by itself. "
            "Use the solution of the whole mission."
        )
    if user_code_digest(solution.mission) != solution._code:
        raise InputError(
            "a function of yours, or a value that it reads, has changed since the solve, so the "
            "flight is no longer that of its mission. Solve again."
        )
    return record


def summary_of(solution: Solution) -> Summary:
    """What every summary and report says of a solution.

    The bounds take the problem to be written again, so they are found only when first shown.
    """
    record, totals = record_of(solution), solution._totals
    if solution.method == SPIRAL:
        return Summary(record, totals, SPIRALLING, None, [])
    if (hardened := solution.method == "hardened") or record.outages:
        value = None if hardened else totals.propellant
        return Summary(record, totals, aim_of(record, hardened), value, [])
    if solution._bounds is None:
        with suppress(InputError):
            solution._bounds = active_bounds(current_record(solution))
    return Summary(record, totals, aim_of(record), solution._objective, solution._bounds)


def title(solution: Solution) -> str:
    """The mission's name, or else its route."""
    return route_title(record_of(solution))
