"""From one start to one local optimum: the relaxed solve, the exact solve and the verification."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

from thrustarc._shared.deadline import going_on
from thrustarc._shared.log import logged
from thrustarc.errors import InputError, OutOfTime, SolveError
from thrustarc.formulation import formulate
from thrustarc.ocp import (
    Method,
    Undetermined,
    exact_solve,
    first_refined,
    made_accurate,
    refine,
    resolve,
)
from thrustarc.ocp.direct import (
    damped_relaxed_solve,
    in_balls,
    on_spheres,
    polish,
    relaxed_solve,
    subsidy,
    switched,
)
from thrustarc.ocp.indirect import continuation
from thrustarc.ocp.model import Model, Trajectory
from thrustarc.phases import OwnImpulse, Specification
from thrustarc.search import (
    InitialGuess,
    counts_turns,
    guess_from,
    holding_turns,
    rebased,
    trajectory_along,
)
from thrustarc.solution import (
    Record,
    Solution,
    flight_from,
    record_of,
    tolerance_about,
    trajectory_from,
)
from thrustarc.solver._burns import (
    holding_idle_burns,
    optional_burns,
    primer_peaks,
    with_burns_moved,
)
from thrustarc.solver._calibration import first_calibrated, recalibrated
from thrustarc.solver._certify import Unverified, certified, mesh_tolerance
from thrustarc.solver._earliest import cut_short, holding_arrivals
from thrustarc.solver._failures import explained
from thrustarc.solver._idle_terminals import aimed_anew
from thrustarc.solver._slack_legs import holding_tie_breaks, with_ties_broken
from thrustarc.spacecraft import IdealEngine

_PEAK_THROTTLE = 8
"""A burn's throttle may be this many times the leg's root mean square."""
_IDLE = 0.2, 3.0
"""A relaxed solve leaves an idle burn below the first speed (m/s), or at worst the second."""
_CLOSE_DEFECT = 30.0
"""A guess that lacks less than this (m/s) has a flight very near it."""
_HOPELESS_THROTTLE, _HOPELESS_DEFECT = 1.25, 150.0
"""A guess that needs this many times its thrust, or lacks so many m/s, is not solved as it is."""
_BRIEF_BURNS = 0.03
"""If the smoothing gives more than this part of the thrust, the burns need a finer mesh."""
_STRIDE = 2
"""Over many turns the exact mesh starts this much coarser, and is refined where it must be."""
_MOST_CALIBRATIONS = 5
_MOST_MOVES = 4
"""How often idle burns are moved to where the primer vector asks for them."""
SAME_COST = 1e-9
"""Exact optima whose scaled costs are this close are equally good."""


class LocalSolver:
    """Solves a mission from given starts. `failure` is the last that an `attempt` met."""

    def __init__(self, mission: Specification, method: Method, tolerance: float) -> None:
        self._method, self._tolerance = method, tolerance_about(mission.centre, tolerance)
        self.mission = mission = first_calibrated(mission)
        self.formulation = formulate(mission)
        self.model, self._error = (
            self.formulation.model,
            mesh_tolerance(mission.centre, self._tolerance),
        )
        self.failure: SolveError | None = None

    def relaxed(self, start: InitialGuess | Trajectory) -> Trajectory:
        """The optimum on a coarse mesh, with the throttle free to take any value."""
        model, throttle, close, far = self.model, 1.0, False, False
        averaged = isinstance(start, InitialGuess) and bool(start.averaged)
        if isinstance(start, InitialGuess):
            throttle, close = _PEAK_THROTTLE * start.rms_throttle or 1.0, self.is_close(start)
            far = start.defect > _HOPELESS_DEFECT and _can_make_up_anything(self.mission)
            model = holding_turns(self.formulation, start.turns)
            start = trajectory_along(self.formulation, start)
        with logged("relaxed solve") as stage:
            if averaged:
                # Over many turns, full steps from a guess would lose the phase.
                found = damped_relaxed_solve(model, start)
            else:
                found = relaxed_solve(model, start, throttle, cautious=far, close=close)
            if aimed := aimed_anew(self.model, self.mission, found):
                with going_on():
                    again = relaxed_solve(self.model, aimed, throttle, close=True)
                    found = again if again.cost < found.cost else found
            stage.outcome = f"objective {found.cost * self.model.objective_scale:.7g}"
        return found

    def is_close(self, guess: InitialGuess) -> bool:
        """Whether it is the search's optimum of a mission that its models describe exactly."""
        mission = self.mission
        bent = any(
            mission.forces_on(arc) or mission.constraints_on(arc) for arc in mission.arcs.values()
        )
        own = any(isinstance(phase, OwnImpulse) for phase in mission.phases)
        modelled = not (mission.engines or mission.requirements or bent or own)
        return modelled and guess.flight is not None and guess.defect < _CLOSE_DEFECT

    def exact(self, relaxed: Trajectory) -> Trajectory:
        """The optimum near a relaxed one, with exact switch times and each burn where it pays."""
        if counts_turns(self.mission) and subsidy(self.model, relaxed) > _BRIEF_BURNS:
            with logged("relaxed solve on a finer mesh"):
                relaxed = made_accurate(self.model, relaxed)
        if priced := with_ties_broken(self.formulation, relaxed):
            with going_on():
                found = self._exact(polish(self._priced(priced), priced, priced.smoothing))
                return self._unpriced(self._with_burns_moved(found))
        return self._with_burns_moved(self._exact(relaxed))

    def _priced(self, trajectory: Trajectory) -> Model:
        values = dict(zip(self.model.parameters.labels, trajectory.parameters, strict=True))
        return holding_tie_breaks(self.formulation, values)

    def _unpriced(self, found: Trajectory) -> Trajectory:
        """With the cost of the objective alone, by which flights are ranked."""
        return replace(found, cost=float(self.model.boundary_values(found)[0]))

    def _exact(self, relaxed: Trajectory) -> Trajectory:
        with logged(f"exact solve ({self._method})") as stage:
            found = self._holding_idle_burns(relaxed) if optional_burns(self.mission) else None
            model = self._priced(relaxed)
            if counts_turns(self.mission):
                model = replace(
                    model, phases=tuple(replace(p, step=_STRIDE * p.step) for p in model.phases)
                )
            found = found or exact_solve(model, relaxed, self._method, self._error)
            stage.outcome = f"objective {found.cost * self.model.objective_scale:.9g}"
        return found

    def _holding_idle_burns(self, relaxed: Trajectory) -> Trajectory | None:
        priced = self._priced(relaxed)
        with going_on():
            relaxed = on_spheres(priced, polish(in_balls(priced), relaxed, relaxed.smoothing))
        tried, patient = priced, bool(self.mission.engines)
        for below in _IDLE:
            model = holding_idle_burns(priced, self.mission, relaxed.parameters, below)
            if model.spheres != tried.spheres:  # Each burn that is held loses its direction.
                with going_on():
                    return exact_solve(model, relaxed, self._method, self._error, patient)
            tried = model
        return None

    def _with_burns_moved(self, found: Trajectory) -> Trajectory:
        for _ in range(_MOST_MOVES if optional_burns(self.mission) else 0):
            record, before = self.record(found), found
            if guess := with_burns_moved(record, primer_peaks(self.model, found, record)):
                with going_on():
                    moved = self._exact(self.relaxed(guess))
                    found = moved if moved.cost < found.cost - SAME_COST else found
            if found is before:
                break
        return found

    def _held(self, trajectory: Trajectory, cut: bool = False) -> Model:
        model = holding_idle_burns(self._priced(trajectory), self.mission, trajectory.parameters)
        return holding_arrivals(model, self.record(trajectory), trajectory) if cut else model

    def by_continuation(self, guess: InitialGuess) -> Trajectory:
        """The extremal that shooting alone reaches, from the energy-optimal problem."""
        with logged("continuation from the energy-optimal problem"):
            relaxed = continuation(self.model, trajectory_along(self.formulation, guess))
            starts = (switched(self.model, each) for each in relaxed)
            return first_refined(self.model, starts, "indirect", self._error)

    def warm(self, earlier: Solution) -> Solution | None:
        """The optimum near an earlier solution, if there is one."""
        flown, flight = record_of(earlier).mission, record_of(earlier).flight
        if not same_kinds(flown, self.mission):
            raise InputError("a warm start must have the same kinds of phase in the same order.")
        paths = [
            (s.index, s.path.states.shape[1], s.path.controls.shape[1]) for s in flight.segments
        ]
        subphases = zip(self.formulation.builder.subphases, self.model.phases, strict=True)
        if paths == [(s.index, len(phase.states), len(phase.controls)) for s, phase in subphases]:
            model = holding_tie_breaks(self.formulation, flight.parameters)
            start = trajectory_from(model, rebased(flight, self.mission))
            with self.attempt():
                with logged("exact solve from the warm start's arcs"):
                    found = refine(self._held(start), start, self._method, self._error)
                return self.earliest(self.certified(self._with_burns_moved(found)))
        with self.attempt():
            relaxed = self.relaxed(guess_from(flight, flown, self.mission))
            return self.earliest(self.certified(self.exact(relaxed)))
        return None

    def earliest(self, solution: Solution) -> Solution:
        """The flight that is as good, and that ends each rendezvous as soon as it is complete."""
        if (flown := record_of(solution).mission) is not self.mission:
            return LocalSolver(flown, self._method, self._tolerance).earliest(solution)
        # A flight is in hand, so it is returned even if the time runs out here.
        with suppress(SolveError):
            if found := cut_short(self.formulation, record_of(solution), self._method, self._error):
                return self.certified(found, cut=True)
        return solution

    def record(self, trajectory: Trajectory) -> Record:
        """A trajectory as a flight in SI, with no verdict on it."""
        return Record(self.mission, flight_from(self.formulation, trajectory))

    def certified(self, trajectory: Trajectory, cut: bool = False) -> Solution:
        """An exact trajectory as a verified solution. If it was `cut` short, it stays so.

        Its spirals are first corrected, until they cost what they do when flown.
        """
        solver, model = self, self._held(trajectory, cut)
        for _ in range(_MOST_CALIBRATIONS if self.mission.spirals else 0):
            if not (mission := recalibrated(solver.record(trajectory))):
                break
            solver = LocalSolver(mission, self._method, self._tolerance)
            model = replace(solver.model, parameters=model.parameters)
            trajectory = resolve(model, trajectory, self._method, self._error)
        return certified(model, trajectory, solver.record, self._method, self._tolerance)

    @contextmanager
    def attempt(self) -> Iterator[None]:
        """Go on after a failure. IPOPT's own "infeasible" is no evidence, so it counts as one."""
        try:
            yield
        except OutOfTime as error:
            error.last_iterate = error.last_iterate or (self.failure and self.failure.last_iterate)
            raise
        except SolveError as error:
            kind = type(error) if isinstance(error, Unverified | Undetermined) else SolveError
            self.failure = kind(str(error), error.last_iterate)

    def explained(self, error: SolveError) -> str:
        """What a failure means for the mission, and what to do about it."""
        keys = self.formulation.keys
        return explained(error, self.mission, self.model, keys, self._method)


def is_hopeless(guess: InitialGuess, mission: Specification) -> bool:
    """Whether a guess is too far from any flight to be solved as it is."""
    near = guess.rms_throttle <= _HOPELESS_THROTTLE and guess.defect <= _HOPELESS_DEFECT
    return not (near or _can_make_up_anything(mission))


def _can_make_up_anything(mission: Specification) -> bool:
    """Whether each leg has an ideal engine, which can give any velocity that a guess lacks."""
    ideal = {index for index, engine in mission.engines.items() if isinstance(engine, IdealEngine)}
    return all(ideal.intersection(leg.arcs) for leg in mission.legs)


def same_kinds(one: Specification, other: Specification) -> bool:
    """Whether two missions have the same kinds of phase in the same order."""
    return [type(each) for each in one.phases] == [type(each) for each in other.phases]
