"""Recoveries solved quickly: by shooting from a neighbour, or else by collocation."""

import math
from typing import Any, NamedTuple

import numpy as np

from thrustarc._shared.deadline import going_on
from thrustarc._shared.messages import reworded
from thrustarc.errors import Infeasible, OutOfTime, SolveError
from thrustarc.ocp import Method, exact_solve, refine
from thrustarc.ocp.direct import converged, damped_relaxed_solve, relaxed_solve
from thrustarc.ocp.model import OFF, Model, Trajectory, extrapolated
from thrustarc.solution import Outage, Record
from thrustarc.solver import INSTANT, PROPELLANT_WEIGHT, Layout, Recovery, Source, placed
from thrustarc.units import day

PLAN_TOLERANCE = 1e-6
"""The error allowed in each interval. It is looser than a flight's, since only a number is kept."""
_HALVINGS = 3
"""How often a failed step from a neighbour is halved, before a relaxed solve is tried instead."""
_REMEMBERED = 3
"""A plan keeps so many before it, so that the next is guessed on a cubic."""
_CONVERGED = 1e-3
"""A margin from relaxed throttles is refined until it changes by less than this fraction."""
_LONGEST_GUESS = 0.7
"""A guessed outage takes at most this fraction of the rest of its arc, to leave time to burn."""
_CAUTIOUS_SHORTENING = 5
"""A cautious solve starts from an outage this many times shorter, which is nearer to feasible."""
_TO_THE_END = 60
"""An outage that ends within this time (s) of the end of its arc may go on into the next."""
_EMPTY = 1e-6
"""A tank is empty below this fraction of the spacecraft's mass, which is the solve's error."""
_WEIGHT_CUT = 6
"""Each step divides the weight of propellant by this, so that two reach `_LEAST_WEIGHT`."""
_LEAST_WEIGHT = 1e-3
"""A weight below this is cut no further, since some is needed to keep the problem well posed."""
_MOST_DOUBT = 0.01
"""The weight of propellant is taken to shorten a margin by this fraction at most."""


class Plan(NamedTuple):
    """A solved recovery. `value` is all propellant since launch, or the longest outage.

    `before` has the plans for other durations that it was continued from, the latest last.
    """

    layout: Layout
    outage: Outage
    trajectory: Trajectory
    value: float
    before: tuple["Plan", ...] = ()


class Margin(NamedTuple):
    """The longest outage from some time, what limits it, and its plan if it needed one.

    The small weight on propellant can understate a margin that thrust limits, since the recovery
    still coasts to save some. The true margin may be longer by `doubt` (s).
    """

    duration: float
    limit: str
    plan: Plan | None = None
    doubt: float = 0.0


class _KnownMargin(NamedTuple):
    """The margin that was last found, with the flight and the start that it is for."""

    record: Record
    start: Outage
    margin: Margin


class Planner:
    """Solves outages of one flight, or of flights that recover from outages of it."""

    def __init__(
        self,
        record: Record,
        slip: float = 0.0,
        rejoin: bool = True,
        tolerance: float = PLAN_TOLERANCE,
    ) -> None:
        self._arguments = record, slip, rejoin, tolerance
        self._record, self._slip, self._tolerance = record, slip, tolerance
        self._rejoin = rejoin and not slip
        self._recoveries: dict[Layout, Recovery] = {}
        self._known: _KnownMargin | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return Planner, self._arguments

    def recovery(self, layout: Layout) -> Recovery:
        """The problem of a layout, built once."""
        if layout not in self._recoveries:
            self._recoveries[layout] = Recovery(self._record, layout)
        return self._recoveries[layout]

    def least(
        self, record: Record, outage: Outage, near: Plan | None = None, method: Method = "indirect"
    ) -> Plan | None:
        """The least-propellant recovery; None if no burn is left to disturb.

        Raises `Infeasible` if the outage is longer than any that can be recovered.
        """
        where = placed(record, outage, self._slip)
        if where is None or not _burns_after(record, outage.start):
            return None
        layout, felt = where
        layout, start = layout._replace(rejoin=self._rejoin), outage._replace(duration=0.0)
        last = self._known
        known = last.margin if last and (last.record, last.start) == (record, start) else None
        if known is None or outage.duration <= known.duration:
            with going_on():
                return self._from_neighbour(
                    record, layout, felt, math.inf, near, method, halvings=0
                )
        with going_on():
            if known is None:
                known = self.longest(record, outage, math.inf, last.margin.plan if last else None)
                self._known = _KnownMargin(record, start, known)
        if known and outage.duration > (longest := known.duration) + known.doubt + INSTANT:
            raise Infeasible(
                f"no amount of propellant recovers an outage of {outage.duration / day:.4g} d from "
                f"day {outage.start / day:.6g}. The longest that works is "
                f"{round(longest) / day:.4g} d. Let the arrival be late with slip=, or plan a "
                "final_coast= as a reserve.",
                evidence={"duration": longest},
            )
        with reworded(
            f"no recovery from an outage of {outage.duration / day:.4g} d from day "
            f"{outage.start / day:.6g} was found, though one may exist: the solver did not "
            "converge. Try the other method=, a slightly shorter outage, or some slip=."
        ):
            return self._from_neighbour_or_cold(record, layout, felt, math.inf, near, method)

    def sits_out(self, plan: Plan, record: Record, outage: Outage) -> bool:
        """Whether the plan for a shorter outage coasts through the rest of this one.

        It is then the best plan for this one too, which only takes away what it does not use.
        """
        layout, felt = placed(record, outage, self._slip) or (None, outage)
        if not (layout and layout._replace(rejoin=self._rejoin) == plan.layout):
            return False
        if felt.start != plan.outage.start or felt.duration < plan.outage.duration:
            return False
        recovery, since = self.recovery(plan.layout), felt.start + plan.outage.duration
        return recovery.next_thrust(plan.trajectory, since) >= felt.start + felt.duration

    def nearby(self, record: Record, outage: Outage, near: Plan | None) -> Plan | None:
        """As `least`, but it gives up after one try: from the neighbour, if there is one."""
        if (where := placed(record, outage, self._slip)) is None:
            return None
        layout, felt = where[0]._replace(rejoin=self._rejoin), where[1]
        if _suits(near, layout):
            return self._from_neighbour(record, layout, felt, math.inf, near, "indirect", 0)
        return self._from_coarse_solve(record, layout, felt, math.inf, "indirect")

    def longest(self, record: Record, outage: Outage, tank: float, near: Plan | None) -> Margin:
        """The longest outage from the start of `outage`, whose duration is only a guess."""
        times, start = record.flight.shared.times, outage.start
        where = placed(record, outage._replace(duration=0.0), self._slip)
        if where is None or not _burns_after(record, start):
            return Margin(times[-1] - start, "none")
        if not self._slip and _flat_out(record, start):
            return Margin(0.0, "thrust")
        layout, felt = where
        layout = layout._replace(rejoin=self._rejoin, longest=True, resumes=True)
        arcs = [index for index in record.mission.powered_arcs if index >= layout.first]
        unfound = (
            f"the longest outage from day {start / day:.6g} was not found: the solver did not "
            "converge. Try a start a little before or after it."
        )
        for last in arcs:
            layout, left = layout._replace(last=last), times[last + 1] - felt.start
            guess = near.value if near and near.layout == layout else outage.duration
            felt = felt._replace(duration=min(guess, _LONGEST_GUESS * left))
            try:
                with reworded(unfound, Infeasible):
                    plan = self._from_neighbour_or_cold(
                        record, layout, felt, tank, near, "indirect"
                    )
            except Infeasible:
                if last == arcs[0]:
                    raise SolveError(unfound) from None
                break
            margin = self._margin(record, plan, tank, felt.start - start)
            if plan.value < left + self.recovery(layout).slip_after(last) - _TO_THE_END:
                return margin
        if plan.layout != layout:
            return margin
        return Margin(times[-1] - start, "none")

    def _margin(self, record: Record, plan: Plan, tank: float, wait: float) -> Margin:
        """A plan's margin. If propellant is left, its weight is cut as far as will converge."""
        recovery, weight = self.recovery(plan.layout), PROPELLANT_WEIGHT
        found, empty = plan.trajectory, _EMPTY * record.mission.largest_mass
        with going_on():
            while (
                recovery.spare_propellant(found) > empty
                and weight > _LEAST_WEIGHT
                and not found.relaxed
            ):
                lower = weight / _WEIGHT_CUT
                bounds = {"weight": (lower, lower)}
                model = recovery.model_for(record, plan.outage, tank).with_bounds(bounds)
                found, weight = refine(model, found, "indirect", self._tolerance), lower
        duration = wait + recovery.value(found)
        if recovery.spare_propellant(found) <= empty:
            return Margin(duration, "propellant", plan)
        arcs = (
            (np.diff(path.times[path.mesh.firsts]), path.mesh.modes)
            for phase, path in zip(recovery.formulation.model.phases, found.paths, strict=True)
            if phase.system.modes
        )
        idle = (
            sum(lengths[modes == OFF].sum() for lengths, modes in arcs)
            * self._record.mission.centre.time
        )
        return Margin(duration, "thrust", plan, min(weight * idle, _MOST_DOUBT * duration))

    def _from_neighbour_or_cold(
        self,
        record: Record,
        layout: Layout,
        outage: Outage,
        tank: float,
        near: Plan | None,
        method: Method,
    ) -> Plan:
        if _suits(near, layout):
            with going_on():
                return self._from_neighbour(record, layout, outage, tank, near, method)
        return self._from_relaxed_solve(record, layout, outage, tank, method)

    def _from_neighbour(
        self,
        record: Record,
        layout: Layout,
        outage: Outage,
        tank: float,
        near: Plan | None,
        method: Method,
        halvings: int = _HALVINGS,
    ) -> Plan:
        """From the arcs of a neighbour, or of the flight itself, in smaller steps if need be."""
        recovery = self.recovery(layout)
        if near is None or not _suits(near, layout):
            return self._from_source(record, layout, outage, tank, recovery.source(record), method)
        try:
            if near.outage.start == outage.start and not layout.longest:
                return self._continued(record, near, outage, method)
            source = recovery.source_of(near.trajectory)
            return self._from_source(record, layout, outage, tank, source, method)
        except SolveError as error:
            if not halvings or isinstance(error, OutOfTime):
                raise
        between = Outage(*((a + b) / 2 for a, b in zip(near.outage, outage, strict=True)))
        half = self._from_neighbour(record, layout, between, tank, near, method, halvings - 1)
        outage = outage._replace(duration=half.value) if layout.longest else outage
        return self._from_neighbour(record, layout, outage, tank, half, method, halvings - 1)

    def _continued(self, record: Record, near: Plan, outage: Outage, method: Method) -> Plan:
        """From a plan with the same start, on its mesh, extrapolating from the plans before it."""
        recovery, earlier = self.recovery(near.layout), (*near.before, near._replace(before=()))
        start = extrapolated({e.outage.duration: e.trajectory for e in earlier}, outage.duration)
        found = refine(recovery.model_for(record, outage), start, method, self._tolerance)
        return Plan(near.layout, outage, found, recovery.value(found), earlier[-_REMEMBERED:])

    def _from_source(
        self,
        record: Record,
        layout: Layout,
        outage: Outage,
        tank: float,
        source: Source,
        method: Method,
    ) -> Plan:
        recovery = self.recovery(layout)
        model = recovery.model_for(record, outage, tank)
        found = refine(model, recovery.warm_start(model, outage, source), method, self._tolerance)
        return Plan(layout, outage, found, recovery.value(found))

    def _from_coarse_solve(
        self, record: Record, layout: Layout, outage: Outage, tank: float, method: Method
    ) -> Plan:
        recovery = self.recovery(layout)
        model = recovery.model_for(record, outage, tank)
        guess = recovery.guess(model, outage, record)
        if model.many_turns:
            relaxed = damped_relaxed_solve(model, guess)
        else:
            # With no trust region, a free outage leaps across a long coast and never comes back.
            relaxed = relaxed_solve(model, guess, close=layout.longest)
        found = self._exact(model, relaxed, method)
        return Plan(layout, outage, found, recovery.value(found))

    def _from_relaxed_solve(
        self, record: Record, layout: Layout, outage: Outage, tank: float, method: Method
    ) -> Plan:
        """From a coarse collocation, and failing that from a cautious one."""
        with going_on():
            return self._from_coarse_solve(record, layout, outage, tank, method)
        recovery = self.recovery(layout)
        model = recovery.model_for(record, outage, tank)
        shorter = outage._replace(duration=outage.duration / _CAUTIOUS_SHORTENING)
        brief = shorter if layout.longest else outage
        try:
            relaxed = relaxed_solve(model, recovery.guess(model, brief, record), cautious=True)
        except Infeasible as error:
            # IPOPT's verdict is no evidence against a given outage. Only a shorter margin is.
            raise error if layout.longest else SolveError(str(error), error.last_iterate) from None
        with going_on():
            found = self._exact(model, relaxed, method)
            return Plan(layout, outage, found, recovery.value(found))
        if layout.longest:
            # In a flight's last days the thrust may reverse more sharply than any arc can follow.
            found = converged(model, relaxed, _CONVERGED)
        else:
            found = exact_solve(model, relaxed, "direct", self._tolerance)
        return Plan(layout, outage, found, recovery.value(found))

    def _exact(self, model: Model, relaxed: Trajectory, method: Method) -> Trajectory:
        if method == "indirect":
            with going_on():
                return exact_solve(model, relaxed, method, self._tolerance, patient=False)
        return exact_solve(model, relaxed, "direct", self._tolerance, patient=False)


def _suits(near: Plan | None, layout: Layout) -> bool:
    """Whether a neighbour has arcs that a problem of this layout can start from."""
    return near is not None and near.layout == layout and not near.trajectory.relaxed


def _burns_after(record: Record, time: float) -> bool:
    return any(
        mode and end > time + INSTANT for s in record.flight.segments for _, end, mode in s.arcs
    )


def _flat_out(record: Record, time: float) -> bool:
    """Whether the flight burns at full thrust from then until it has no engine left to use.

    An optimal flight is then on the edge of what it can reach, and has no margin at all.
    """
    last = record.mission.powered_arcs[-1]
    ahead = [s for s in record.flight.segments if s.end > time and s.index <= last]
    single = len(record.propulsion(last).drive.modes) == 1
    return single and all(
        mode and s.level == 1 and s.index == last
        for s in ahead
        for _, end, mode in s.arcs
        if end > time
    )
