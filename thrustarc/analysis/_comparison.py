"""The direct and the indirect solution of one mission, side by side."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thrustarc._shared.deadline import going_on
from thrustarc._shared.runs import runs
from thrustarc._shared.symbolic import Array
from thrustarc._shared.tables import html_summary, text_table
from thrustarc.dynamics import POSITION, TIME, TIME_UNIT
from thrustarc.ephemeris import Centre
from thrustarc.ocp import Method, refine, resolve
from thrustarc.ocp.direct import Curvature, curvature_of, finer
from thrustarc.ocp.model import Model, Trajectory, audit, smeared
from thrustarc.phases import label
from thrustarc.solution import Record, Solution, objective_value, record_of, title
from thrustarc.solver import (
    WORTHWHILE,
    PrimerPeak,
    RebuiltProblem,
    certified,
    comparing,
    measuring,
    mesh_tolerance,
    over_the_turns,
    primer_gap,
    primer_peaks,
    rebuilt_problem,
)
from thrustarc.units import au, day, deg, km

_SAMPLES = 2000
"""The flights are compared at this many evenly spaced dates, far more than they have burns."""

# The limits of the checks. They leave room for the numerical errors of two different methods.
# Those on time and position hold about the Sun, and shrink with the scales of another centre.
_SWITCH_GAP = 0.02 * day
"""The most by which the times of an engine switch may differ: about half an hour."""
_MASS_GAP = 1e-6
"""The most by which the final masses may differ, as a fraction of the initial mass."""
_POSITION_GAP = 5000 * km
"""The most by which the positions may differ: about a planet's radius."""
_DIRECTION_GAP_DEG = 0.5
"""The most by which the thrust directions may differ. Its cosine is within 4e-5 of 1."""
_COSTATE_GAP = 1e-3
"""The most by which the costates may differ, as a fraction of the largest costate."""
_HAMILTONIAN_DRIFT = 1e-4
"""The most by which the Hamiltonian may stray from zero, on the same scale."""
_TRANSVERSALITY = 1e-5
"""The largest residual allowed in a transversality condition, on the same scale."""
_WRONG_SIGN = 1e-4
"""The most by which the switching function, scaled to [-1, 1], may have the wrong sign."""

_PRIMER_GAP = 1e-3
"""At an optimal burn the primer is the burn's unit vector, to within the costates' error."""
_NO_CHANGE = 1.0
"""A thrust that would add less than this speed (m/s) over the whole flight counts as zero."""
_WEAK_THRUST = 0.02
"""Below this fraction of the largest thrust, a small error turns the direction a long way."""
_LEAST_COSTATE = 1e-6
"""A floor on the scale of the costates, which may all be zero."""
_SAME_TIME = 1e-6
"""Scaled times that differ by less than this are equal but for the solvers' tolerances."""
_AGREED = {
    "minimum": "the second-order test shows a strict local minimum of the cost, and",
    "undecided": "the second-order test cannot tell, since the cost is nearly flat, but",
}
_BETWEEN_FLIGHTS = {"switch times", "position", "thrust direction", "costates"}
"""The checks that two flights of the same cost can fail, on a flat optimum or a coarse mesh."""
_FLAT_OR_COARSE = (
    "Each flight meets the conditions for an optimum, and their objectives agree to a millionth. "
    "Either the optimum is so flat that the methods end on different points of it, or the mesh "
    "is too coarse. Solve again with a smaller tolerance=, which closes the gaps of a coarse mesh."
)
_SADDLE = "The second-order test shows a SADDLE, so a better flight lies close by."


class ArcCheck(NamedTuple):
    """A burn or coast of the direct solution. Mode 0 is off.

    `regret` is the most by which the switching function, scaled to [-1, 1], has the wrong sign on
    that arc.
    """

    start: float
    end: float
    mode: int
    regret: float


class Check(NamedTuple):
    """One figure of a comparison, and the most that it may be, both in `unit`."""

    name: str
    value: float
    limit: float
    unit: str = ""

    @property
    def passed(self) -> bool:
        """Whether the figure is within its limit."""
        return self.value <= self.limit


@dataclass(frozen=True, eq=False)
class Comparison:
    """The direct and the indirect solution of one mission, and the largest gaps between them.

    The two are compared at equal dates. Printing a comparison gives its tables.

    Attributes:
        direct: The solution by collocation.
        indirect: The solution by shooting.
        mass_gap: The gap (kg) between the final masses.
        switch_gap: The gap (s) between the times of an engine switch. It is infinite if only one
            solution has a burn or a coast that is more than brief.
        position_gap: The gap (m) between the positions.
        direction_gap: The angle (rad) between the thrust directions.
        costate_gap: The gap between the costates, as a fraction of the largest costate.
        hamiltonian_drift: The Hamiltonian's drift in the worse solution, on the same scale.
        transversality: The residual of each condition at the phases' ends, by its name, in the
            worse solution and on the same scale.
        arcs: Each burn and coast of the direct solution. It has a `start` and an `end` (s), a
            `mode` that is 0 for a coast, and a `regret`, which is the most by which the switching
            function has the wrong sign.
        primer_peaks: Where Lawden's primer vector is longest on each arc without low thrust. Each
            has a `phase` counted from 0, a `time` (s), a `length` and a `direction`. One more burn
            would pay where the length is over 1.
        primer_gap: The most by which the primer differs from the direction of a `HighThrust`'s
            burn, or None if there is no such burn.
        second_order: `"minimum"` for a strict local optimum, `"saddle"` or `"undecided"`.
    """

    direct: Solution
    indirect: Solution
    mass_gap: float
    switch_gap: float
    position_gap: float
    direction_gap: float
    costate_gap: float
    hamiltonian_drift: float
    transversality: dict[str, float]
    arcs: list[ArcCheck]
    primer_peaks: list[PrimerPeak] = field(default_factory=list)
    """On each arc without low thrust, where Lawden's primer vector is longest."""
    primer_gap: float | None = None
    """The most by which the primer differs from a `HighThrust` burn's direction, if any."""
    second_order: Curvature = "undecided"
    """Whether the extremal is a strict local "minimum" of the cost or a "saddle", if it shows."""

    @property
    def checks(self) -> list[Check]:
        """The verdict's figures: each has a `name`, `value`, `limit`, `unit` and `passed`."""
        centre = record_of(self.direct).mission.centre
        switch, position = _switch_limit(centre), _POSITION_GAP * centre.length / au
        return [
            Check("final mass", self.mass_gap, _MASS_GAP * self.direct.initial_mass, "kg"),
            Check("switch times", self.switch_gap / day, switch / day, "d"),
            Check("position", self.position_gap / km, position / km, "km"),
            Check("thrust direction", self.direction_gap / deg, _DIRECTION_GAP_DEG, "deg"),
            Check("costates", self.costate_gap, _COSTATE_GAP),
            Check("Hamiltonian's drift", self.hamiltonian_drift, _HAMILTONIAN_DRIFT),
            Check("transversality", max(self.transversality.values()), _TRANSVERSALITY),
            Check("switching function's sign", max(arc.regret for arc in self.arcs), _WRONG_SIGN),
            *(
                []
                if self.primer_gap is None
                else [Check("primer vector at burns", self.primer_gap, _PRIMER_GAP)]
            ),
        ]

    @property
    def agrees(self) -> bool:
        """Whether every check passes, and the extremal is no saddle."""
        return all(check.passed for check in self.checks) and self.second_order != "saddle"

    @property
    def verdict(self) -> str:
        """The conclusion, in a sentence."""
        if self.agrees:
            agreed = (
                f"The two methods agree: {_AGREED[self.second_order]} the flight meets the "
                "conditions for a local optimum."
            )
            return " ".join([agreed, *self._advice()])
        failed = [check.name for check in self.checks if not check.passed]
        sentences = [f"The two methods DISAGREE. Failed: {', '.join(failed)}."] if failed else []
        if self.second_order == "saddle":
            sentences.append(_SADDLE)
        elif _BETWEEN_FLIGHTS.issuperset(failed) and self._are_equally_good():
            sentences.append(_FLAT_OR_COARSE)
        return " ".join(sentences)

    def _are_equally_good(self) -> bool:
        one, other = (objective_value(record_of(each)) for each in (self.direct, self.indirect))
        return math.isclose(one, other, rel_tol=_MASS_GAP)

    def _advice(self) -> list[str]:
        if not (peak := max(self.primer_peaks, key=lambda each: each.length, default=None)):
            return []
        if peak.length < WORTHWHILE:
            return ["By Lawden's primer vector, no further burn would pay."]
        return [
            f"One more burn would pay on day {peak.time / day:.0f}, in {self._phase(peak)}, where "
            f"Lawden's primer vector has the length {peak.length:.3f}."
        ]

    def _phase(self, peak: PrimerPeak) -> str:
        return label(record_of(self.direct).mission.phases, peak.phase)

    def _tables(self) -> dict[str, tuple[list[str], list[list[str]]]]:
        both = self.direct, self.indirect
        results = [["final mass (kg)", *(f"{each.final_mass:.5f}" for each in both)]]
        switches = [[f"{time / day:.5f}" for time in np.ravel(each.burns)] for each in both]
        for k in range(max(map(len, switches))):
            name = f"burn {k // 2 + 1} {'ends' if k % 2 else 'starts'} (day)"
            results.append([name, *(each[k] if k < len(each) else "" for each in switches)])
        checks = [
            [
                c.name,
                "other burns" if c.value == math.inf else f"{c.value:.2g} {c.unit}".strip(),
                f"{c.limit:.4g} {c.unit}".strip(),
                _word(c.passed),
            ]
            for c in self.checks
        ]
        arcs = [
            [
                f"burn, mode {mode}" if mode > 1 else ("coast", "burn")[mode],
                f"{start / day:.3f}",
                f"{end / day:.3f}",
                "right" if regret <= _WRONG_SIGN else f"WRONG by {regret:.2g}",
            ]
            for start, end, mode, regret in self.arcs
        ]
        residuals = [[name, f"{value:.1e}"] for name, value in self.transversality.items()]
        peaks = [
            [
                self._phase(p),
                f"{p.time / day:.1f}",
                f"{p.length:.4f}",
                "no gain" if p.length < WORTHWHILE else "would pay",
            ]
            for p in self.primer_peaks
        ]
        return {
            "Results": (["", "direct", "indirect"], results),
            "Checks": (["check", "largest gap", "limit", ""], checks),
            "Switching function": (["arc", "from day", "to day", "sign"], arcs),
            "Transversality": (["condition", "residual"], residuals),
        } | (
            {"Primer vector": (["arc", "longest on day", "length", "one more burn"], peaks)}
            if peaks
            else {}
        )

    def _repr_html_(self) -> str:
        return html_summary(f"{title(self.direct)}. {self.verdict}", *self._tables().values())

    def __str__(self) -> str:
        tables = [text_table(*table) for table in self._tables().values()]
        return "\n\n".join(
            [f"{title(self.direct)}: direct against indirect", *tables, self.verdict]
        )


def _word(passed: bool) -> str:
    return "ok" if passed else "FAILED"


def compare(solution: Solution) -> Comparison:
    """Solve a mission by the other method, starting from its solution, and compare the two.

    Args:
        solution: The flight, as found by either method.

    Returns:
        Both solutions, their gaps and a verdict. A disagreement raises nothing.

    Raises:
        InputError: The flight is hardened or is a spiral's own, or a function of yours has changed
            since the solve.
        SolveError: The other method fails.
    """
    problem = rebuilt_problem(solution)
    model, given = problem.model, problem.trajectory
    other, found = _by_other_method(solution, problem)
    pair = [(solution, given), (other, found)]
    (direct, collocated), (indirect, shot) = pair if solution.method == "direct" else pair[::-1]
    centre = record_of(direct).mission.centre
    audits = audit(model, collocated), audit(model, shot)
    # A coast beside a body costs nothing, so a free launch date need not be unique. The flights
    # are therefore compared at equal dates, and not at equal times since launch.
    delay = record_of(indirect).flight.shared.launch - record_of(direct).flight.shared.launch
    first, last = max(0.0, delay), min(direct.duration, indirect.duration + delay)
    times = np.linspace(first, max(first, last), _SAMPLES + 2)[1:-1]
    ours, theirs = np.minimum(times, direct.duration), np.clip(times - delay, 0, indirect.duration)
    apart = direct.state(ours) - indirect.state(theirs)
    faint = _NO_CHANGE * direct.initial_mass / direct.duration
    clear = ~_constrained(model, collocated, ours / centre.time)
    segments = record_of(direct).flight.segments[-len(model.phases) :]
    return Comparison(
        direct,
        indirect,
        mass_gap=abs(direct.final_mass - indirect.final_mass),
        switch_gap=_switch_gap(np.ravel(direct.burns), np.ravel(indirect.burns) + delay, centre),
        position_gap=float(np.linalg.norm(apart[:, POSITION], axis=1).max()),
        direction_gap=_direction_gap(
            direct.thrust(ours)[clear], indirect.thrust(theirs)[clear], faint
        ),
        costate_gap=_costate_gap(model, collocated, shot, delay / centre.time),
        hamiltonian_drift=max(each.drift for each in audits),
        transversality={
            name: max(a.residuals[name] for a in audits) for name in audits[0].residuals
        },
        arcs=[
            ArcCheck(*arc, float(regret))
            for segment, regrets in zip(segments, audits[0].regrets, strict=True)
            for arc, regret in zip(segment.arcs, regrets, strict=False)
        ],
        primer_peaks=primer_peaks(model, collocated, record_of(direct)),
        primer_gap=primer_gap(model, collocated, record_of(direct)),
        second_order=curvature_of(model, shot),
    )


def _by_other_method(solution: Solution, problem: RebuiltProblem) -> tuple[Solution, Trajectory]:
    method: Method = "indirect" if solution.method == "direct" else "direct"
    tolerance, tried = solution.verification.tolerance, []

    def record(trajectory: Trajectory) -> Record:
        tried.append(trajectory)
        return problem.record(trajectory)

    with measuring() as stamped, comparing(method):
        error = mesh_tolerance(record_of(solution).mission.centre, tolerance)
        error = over_the_turns(error, problem.model, problem.trajectory)
        found = resolve(problem.model, problem.trajectory, method, error)
        if problem.model.many_turns and method == "indirect":
            # A step of shooting is of lower order than an interval of collocation.
            with going_on():
                found = refine(problem.model, finer(found), method, error)
        return stamped(certified(problem.model, found, record, method, tolerance)), tried[-1]


def _constrained(model: Model, collocated: Trajectory, times: Array) -> NDArray[np.bool_]:
    """At which scaled times a state constraint acts, so that polynomials blur corners and jumps."""
    inside = np.zeros(len(times), bool)
    for phase, path in zip(model.phases, collocated.paths, strict=True):
        for first, stop in runs(smeared(phase, path, collocated.parameters)):
            inside |= (times >= path.times[first]) & (times <= path.times[stop])
    return inside


def _switch_limit(centre: Centre) -> float:
    return _SWITCH_GAP * centre.time / TIME_UNIT


def _switch_gap(one: Array, other: Array, centre: Centre) -> float:
    """The largest gap between the matching times of two lists of engine switches.

    A brief burn or coast that only one list has counts as a gap of its own length.
    """
    gap = 0.0
    while len(one) != len(other):
        one, other = sorted((one, other), key=len)
        briefest = int(np.diff(other).argmin())
        gap = max(gap, other[briefest + 1] - other[briefest])
        other = np.delete(other, [briefest, briefest + 1])
    return float(np.abs(one - other).max(initial=gap)) if gap < _switch_limit(centre) else np.inf


def _direction_gap(one: Array, other: Array, faint: float) -> float:
    """The largest angle between two histories of thrust, where both are strong.

    Where an ideal engine's thrust passes through zero it has no direction to compare.
    """
    sizes = np.minimum(np.linalg.norm(one, axis=1), np.linalg.norm(other, axis=1))
    angles = np.arctan2(np.linalg.norm(np.cross(one, other), axis=1), np.vecdot(one, other))
    return float(angles[sizes > max(_WEAK_THRUST * sizes.max(initial=0), faint)].max(initial=0))


def _costate_gap(model: Model, one: Trajectory, other: Trajectory, delay: float) -> float:
    """The largest gap between the costates at equal dates, as a fraction of the largest."""
    gap, largest = 0.0, _LEAST_COSTATE
    for phase, path, twin in zip(model.phases, one.paths, other.paths, strict=True):
        times = path.states[:, TIME] - delay
        overlap = (times > twin.times[0] - _SAME_TIME) & (times < twin.times[-1] + _SAME_TIME)
        blurred = np.repeat(smeared(phase, path, one.parameters), path.degree)
        overlap &= ~np.r_[blurred[0], blurred]
        if path.jumps is not None:
            # At a jump the two may be read on its different sides.
            overlap[:: path.degree] = False
        gap = np.abs(twin.at_times(times).costates - path.costates)[overlap].max(initial=gap)
        largest = max(largest, np.abs(path.costates).max())
    return float(gap / largest)
