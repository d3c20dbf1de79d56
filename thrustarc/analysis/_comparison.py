"""The direct and the indirect solution of one mission, side by side."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from thrustarc._shared.symbolic import Array
from thrustarc._shared.tables import html_summary, text_table
from thrustarc.dynamics import POSITION, TIME, TIME_UNIT
from thrustarc.ocp import Method, resolve
from thrustarc.ocp.indirect import check_unconstrained
from thrustarc.ocp.model import Trajectory, audit
from thrustarc.solution import Record, Solution, record_of, title
from thrustarc.solver import RebuiltProblem, certified, measuring, mesh_tolerance, rebuilt_problem
from thrustarc.units import day, deg, km

_SAMPLES = 2000
_SWITCH = 0.02 * day
_WRONG_SIGN = 1e-4
_NO_CHANGE = 1.0
"""A thrust that would add less than this (m/s) in the whole flight is none."""


class ArcCheck(NamedTuple):
    """A burn or coast of the direct solution. Mode 0 is off.

    `regret` is the most by which the switching function, within [-1, 1], has the wrong sign there.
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
    """The largest gaps between two solutions, in SI, and how each meets Pontryagin's conditions.

    The two are set side by side at equal dates. `switch_gap` is infinite if one has a burn or coast
    of some length that the other lacks. `costate_gap`, `hamiltonian_drift` and the `transversality`
    residuals are parts of the largest costate; the last two are the worse of the two solutions'.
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

    @property
    def checks(self) -> list[Check]:
        """What the verdict rests on."""
        return [
            Check("final mass", self.mass_gap, 1e-6 * self.direct.initial_mass, "kg"),
            Check("switch times", self.switch_gap / day, _SWITCH / day, "d"),
            Check("position", self.position_gap / km, 5000, "km"),
            Check("thrust direction", self.direction_gap / deg, 0.5, "deg"),
            Check("costates", self.costate_gap, 1e-3),
            Check("Hamiltonian's drift", self.hamiltonian_drift, 1e-4),
            Check("transversality", max(self.transversality.values()), 1e-5),
            Check("switching function's sign", max(arc.regret for arc in self.arcs), _WRONG_SIGN),
        ]

    @property
    def agrees(self) -> bool:
        """Whether every check passes."""
        return all(check.passed for check in self.checks)

    @property
    def verdict(self) -> str:
        """The conclusion, in a sentence."""
        if self.agrees:
            return "The two methods agree: the flight meets the conditions for a local optimum."
        failed = ", ".join(check.name for check in self.checks if not check.passed)
        return f"The two methods DISAGREE. Failed: {failed}."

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
                f"{c.value:.2g} {c.unit}".strip(),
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
        return {
            "Results": (["", "direct", "indirect"], results),
            "Checks": (["check", "largest gap", "limit", ""], checks),
            "Switching function": (["arc", "from day", "to day", "sign"], arcs),
            "Transversality": (["condition", "residual"], residuals),
        }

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
    """Solve the mission by the other method, from this solution, and set the two side by side.

    Raises `SolveError` if the other method fails, or cannot cover the mission.
    """
    problem = rebuilt_problem(solution)
    model, given = problem.model, problem.trajectory
    if solution.method == "direct":
        check_unconstrained(model, given, room=1e-6)
    other, found = _by_other_method(solution, problem)
    pair = [(solution, given), (other, found)]
    (direct, collocated), (indirect, shot) = pair if solution.method == "direct" else pair[::-1]
    audits = audit(model, collocated), audit(model, shot)
    # A coast beside a body costs nothing, so a free launch date need not be unique: dates are.
    delay = record_of(indirect).flight.shared.launch - record_of(direct).flight.shared.launch
    first, last = max(0.0, delay), min(direct.duration, indirect.duration + delay)
    times = np.linspace(first, max(first, last), _SAMPLES + 2)[1:-1]
    ours, theirs = np.minimum(times, direct.duration), np.clip(times - delay, 0, indirect.duration)
    apart = direct.state(ours) - indirect.state(theirs)
    faint = _NO_CHANGE * direct.initial_mass / direct.duration
    segments = record_of(direct).flight.segments[-len(model.phases) :]
    return Comparison(
        direct,
        indirect,
        mass_gap=abs(direct.final_mass - indirect.final_mass),
        switch_gap=_switch_gap(np.ravel(direct.burns), np.ravel(indirect.burns) + delay),
        position_gap=float(np.linalg.norm(apart[:, POSITION], axis=1).max()),
        direction_gap=_direction_gap(direct.thrust(ours), indirect.thrust(theirs), faint),
        costate_gap=_costate_gap(collocated, shot, delay / TIME_UNIT),
        hamiltonian_drift=max(each.drift for each in audits),
        transversality={
            name: max(a.residuals[name] for a in audits) for name in audits[0].residuals
        },
        arcs=[
            ArcCheck(*arc, float(regret))
            for segment, regrets in zip(segments, audits[0].regrets, strict=True)
            for arc, regret in zip(segment.arcs, regrets, strict=False)
        ],
    )


def _by_other_method(solution: Solution, problem: RebuiltProblem) -> tuple[Solution, Trajectory]:
    method: Method = "indirect" if solution.method == "direct" else "direct"
    tolerance, tried = solution.verification.tolerance, []

    def record(trajectory: Trajectory) -> Record:
        tried.append(trajectory)
        return problem.record(trajectory)

    with measuring() as stamped:
        found = resolve(problem.model, problem.trajectory, method, mesh_tolerance(tolerance))
        return stamped(certified(problem.model, found, record, method, tolerance)), tried[-1]


def _switch_gap(one: Array, other: Array) -> float:
    """A brief burn or coast that only one of them has counts with its length."""
    gap = 0.0
    while len(one) != len(other):
        one, other = sorted((one, other), key=len)
        briefest = int(np.diff(other).argmin())
        gap = max(gap, other[briefest + 1] - other[briefest])
        other = np.delete(other, [briefest, briefest + 1])
    return float(np.abs(one - other).max(initial=gap)) if gap < _SWITCH else np.inf


def _direction_gap(one: Array, other: Array, faint: float) -> float:
    """Where an ideal engine's thrust passes through zero it has no direction to compare."""
    sizes = np.minimum(np.linalg.norm(one, axis=1), np.linalg.norm(other, axis=1))
    angles = np.arctan2(np.linalg.norm(np.cross(one, other), axis=1), np.vecdot(one, other))
    return float(angles[sizes > max(0.02 * sizes.max(), faint)].max(initial=0))


def _costate_gap(one: Trajectory, other: Trajectory, delay: float) -> float:
    gap, largest = 0.0, 1e-6
    for path, twin in zip(one.paths, other.paths, strict=True):
        times = path.states[:, TIME] - delay
        shared = (times > twin.times[0] - 1e-6) & (times < twin.times[-1] + 1e-6)
        gap = np.abs(twin.at_times(times).costates - path.costates)[shared].max(initial=gap)
        largest = max(largest, np.abs(path.costates).max())
    return float(gap / largest)
