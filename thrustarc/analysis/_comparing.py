"""Solving a mission again by the other method, and measuring the gaps between the two flights."""

import numpy as np
from numpy.typing import NDArray

from thrustarc._shared.deadline import going_on
from thrustarc._shared.deadline import time_limit as limited
from thrustarc._shared.runs import runs
from thrustarc._shared.spans import amount
from thrustarc._shared.symbolic import Array, angle_between
from thrustarc.analysis._comparison import ArcCheck, Comparison, switch_limit
from thrustarc.dynamics import POSITION, TIME
from thrustarc.ephemeris import Centre
from thrustarc.ocp import Method, refine, resolve
from thrustarc.ocp.direct import curvature_of, finer
from thrustarc.ocp.model import Model, Trajectory, audit, smeared
from thrustarc.solution import Record, Solution, record_of
from thrustarc.solver import (
    RebuiltProblem,
    certified,
    comparing,
    measuring,
    mesh_tolerance,
    primer_gap,
    primer_peaks,
    rebuilt_problem,
)

_SAMPLES = 2000
"""The flights are compared at this many evenly spaced dates, far more than they have burns."""
_NO_CHANGE = 1.0
"""A thrust that would add less than this speed (m/s) over the whole flight counts as zero."""
_WEAK_THRUST = 0.02
"""Below this fraction of the largest thrust, a small error turns the direction a long way."""
_LEAST_COSTATE = 1e-6
"""A floor on the scale of the costates, which may all be zero."""
_SAME_TIME = 1e-6
"""Scaled times that differ by less than this are equal but for the solvers' tolerances."""


def compare(solution: Solution, *, time_limit: float | None = None) -> Comparison:
    """Solve a mission by the other method, starting from its solution, and compare the two.

    Args:
        solution: The flight, as found by either method.
        time_limit: The wall time (s) after which to give up. None sets no limit.

    Returns:
        Both solutions, their gaps and a verdict. A disagreement raises nothing.

    Raises:
        InputError: The flight is hardened or is a spiral's own, a function of yours has changed
            since the solve, or the time limit is not a positive time.
        OutOfTime: The time ran out before the comparison was complete.
        SolveError: The other method fails.
    """
    seconds = None if time_limit is None else amount(time_limit, "s", "time_limit", zero=False)
    with limited(seconds):
        return _compared(solution)


def _compared(solution: Solution) -> Comparison:
    problem = rebuilt_problem(solution)
    model, given = problem.model, problem.trajectory
    other, found = _by_other_method(solution, problem)
    pair = [(solution, given), (other, found)]
    (direct, collocated), (indirect, shot) = pair if solution.method == "direct" else pair[::-1]
    centre = record_of(direct).mission.centre
    audits = audit(model, collocated), audit(model, shot)
    delay = launch_delay(direct, indirect)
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


def launch_delay(direct: Solution, indirect: Solution) -> float:
    """How much later (s) the indirect flight leaves.

    A coast beside a body costs nothing, so a free launch date need not be unique. The flights are
    therefore compared at equal dates, and not at equal times since launch.
    """
    return float(record_of(indirect).flight.shared.launch - record_of(direct).flight.shared.launch)


def _by_other_method(solution: Solution, problem: RebuiltProblem) -> tuple[Solution, Trajectory]:
    method: Method = "indirect" if solution.method == "direct" else "direct"
    tolerance, tried = solution.verification.tolerance, []

    def record(trajectory: Trajectory) -> Record:
        tried.append(trajectory)
        return problem.record(trajectory)

    with measuring() as stamped, comparing(method):
        error = mesh_tolerance(record_of(solution).mission.centre, tolerance)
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
    return float(np.abs(one - other).max(initial=gap)) if gap < switch_limit(centre) else np.inf


def _direction_gap(one: Array, other: Array, faint: float) -> float:
    """The largest angle between two histories of thrust, where both are strong.

    Where an ideal engine's thrust passes through zero it has no direction to compare.
    """
    sizes = np.minimum(np.linalg.norm(one, axis=1), np.linalg.norm(other, axis=1))
    angles = angle_between(one, other)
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
