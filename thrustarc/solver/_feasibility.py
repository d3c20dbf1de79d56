"""Evidence that a mission cannot be flown: the least by which its limits must give way."""

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from thrustarc._shared.deadline import going_on
from thrustarc._shared.log import logged
from thrustarc.errors import Infeasible, SolveError
from thrustarc.formulation import Formulation, Key, formulate_feasibility
from thrustarc.ocp.direct import (
    SMOOTHING,
    finer,
    relaxed_again,
    relaxed_solve,
    relaxed_solve_or_retry,
)
from thrustarc.ocp.model import Model, Trajectory, transferred
from thrustarc.phases import Specification, label
from thrustarc.search import InitialGuess, trajectory_along
from thrustarc.solver._causes import emptied_phase, no_flight
from thrustarc.solver._shortfalls import Shortfall, is_underground, listed, shortfalls
from thrustarc.spacecraft import Engine, size_name

_CLEAR = 2e-5
"""A limit that is passed by less than this part of its scale is kept."""
_HEADROOM = 1.2
"""The engine is first guessed this much larger than the guess's mean thrust asks for."""
_REFINEMENTS = 2
"""A coarse mesh can put a flight on the wrong side of a limit, so it is halved this often."""


@dataclass(frozen=True, eq=False)
class FeasibilityProblem:
    """A solved feasibility problem: the least thrust that makes the mission possible from a start.

    Other limits, such as a flyby's altitude, may give way too, but at a high price.
    """

    formulation: Formulation
    trajectory: Trajectory

    @classmethod
    def along(
        cls, mission: Specification, guess: InitialGuess, close: bool = False
    ) -> "FeasibilityProblem":
        """Solve it from an initial guess, which may be `close` to a flight."""
        with logged("feasibility problem") as stage:
            formulation = formulate_feasibility(mission, max(_HEADROOM * guess.rms_throttle, 1.0))
            start = trajectory_along(formulation, guess)
            nearby = _feasible_nearby(formulation, start) if close else None
            found = nearby or relaxed_solve_or_retry(formulation.model, start)
            for _ in range(_REFINEMENTS):
                if _broken(formulation, found):
                    found = _sharper(formulation.model, found)
            stage.outcome = _outcome(formulation, found)
        return cls(formulation, found)

    @classmethod
    def near(
        cls, mission: Specification, model: Model, relaxed: Trajectory
    ) -> "FeasibilityProblem":
        """Solve it from a relaxed optimum of the mission's own `model`."""
        with logged("feasibility problem") as stage:
            formulation = formulate_feasibility(mission, oversize=1.0)
            found = relaxed_solve(formulation.model, transferred(model, relaxed, formulation.model))
            for _ in range(_REFINEMENTS):
                found = _sharper(formulation.model, found)
            stage.outcome = _outcome(formulation, found)
        return cls(formulation, found)

    @property
    def final_mass(self) -> float:
        """What its flight ends with (kg)."""
        masses = self.formulation.read(self.trajectory.ends).masses
        return float(masses[max(masses)][1].mass)

    @property
    def broken(self) -> dict[str, float]:
        """The labels of the limits that had to give way, with the values that they took."""
        return _broken(self.formulation, self.trajectory)

    @property
    def needs(self) -> str:
        """What the nearest path needs, and then the remedies."""
        missing = shortfalls(self.formulation, self.trajectory, self.broken)
        return f"{listed([each.needed for each in missing])}. {_remedies(missing)}"

    def verdict(self, guess: InitialGuess) -> Infeasible:
        """The error that says so. `guess` is the start that led here."""
        mission, broken = self.formulation.mission, self.broken
        missing = shortfalls(self.formulation, self.trajectory, broken)
        sentences = [f"{no_flight(mission)} with {listed([each.given for each in missing])}."]
        needs = listed([each.needed for each in missing])
        if not all(each.found for each in missing):
            sentences.append(f"The nearest path would need {needs}.")
        elif len(missing) > 1:
            sentences.append(f"The nearest flight found to work has {needs}.")
        else:
            sentences.append(missing[0].found)
        if (index := emptied_phase(self.formulation, self.trajectory)) is not None:
            sentences.append(
                f"Even then, next to no mass is left after {label(mission.phases, index)}."
            )
        sentences += [_remedies(missing), *self._without_larger_engines(guess)]
        evidence = {
            name: math.nan if is_underground(self.formulation, name, value) else value
            for name, value in broken.items()
        }
        return Infeasible(" ".join(sentences), self.trajectory, evidence)

    def _without_larger_engines(self, guess: InitialGuess) -> list[str]:
        """What would do instead of more thrust, if a requirement is what calls for that.

        A larger engine is the cheaper way out, even where it takes a hundred times the thrust to
        save a little propellant.
        """
        mission, sizes = self.formulation.mission, _engine_sizes(self.formulation)
        if not mission.requirements or self.broken.keys() - sizes:
            return []
        formulation = formulate_feasibility(mission, oversize=1.0)
        held = formulation.model.with_bounds({n: (formulation.allowed[n].high,) * 2 for n in sizes})
        with suppress(SolveError), logged("feasibility problem with the engines as given") as stage:
            found = _sharper(held, relaxed_solve(held, trajectory_along(formulation, guess)))
            stage.outcome = _outcome(formulation, found)
            missing = shortfalls(formulation, found, _broken(formulation, found))
            if missing and all(each.found for each in missing):
                needs = listed([each.needed for each in missing])
                return [f"Or keep the engine as it is, with {needs}."]
        return []


def _remedies(missing: list[Shortfall]) -> str:
    return " ".join(dict.fromkeys(each.remedy for each in missing))


def _feasible_nearby(formulation: Formulation, start: Trajectory) -> Trajectory | None:
    """A flight within the limits, sought in a trust region since full steps can pass over it."""
    with going_on():
        found = relaxed_solve(formulation.model, start, close=True)
        if not _broken(formulation, found):
            return found
    return None


def _sharper(model: Model, found: Trajectory) -> Trajectory:
    return relaxed_again(model, finer(found), SMOOTHING / 10)


def _engine_sizes(formulation: Formulation) -> dict[str, Engine]:
    """Each engine by the label of its size."""
    mission = formulation.mission
    return {Key(i, size_name(each)).label(mission): each for i, each in mission.engines.items()}


def _broken(formulation: Formulation, found: Trajectory) -> dict[str, float]:
    declared, broken = formulation.model.parameters, {}
    for name, (low, high, scale) in formulation.allowed.items():
        value = (found.parameters * declared.scale)[declared.slices[name]].item()
        if abs(value - np.clip(value, low, high)) > _CLEAR * scale:
            broken[name] = value
    return broken


def _outcome(formulation: Formulation, found: Trajectory) -> str:
    missing = shortfalls(formulation, found, _broken(formulation, found))
    return f"needs {listed([m.needed for m in missing])}" if missing else "every limit can be kept"
