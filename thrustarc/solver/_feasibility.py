"""Evidence that a mission cannot be flown: the least by which its limits must give way."""

from dataclasses import dataclass

import numpy as np

from thrustarc._shared.log import logged
from thrustarc.ephemeris import State
from thrustarc.errors import Infeasible
from thrustarc.formulation import Formulation, formulate_feasibility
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
from thrustarc.units import day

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
    def along(cls, mission: Specification, guess: InitialGuess) -> "FeasibilityProblem":
        """Solve it from an initial guess."""
        with logged("feasibility problem") as stage:
            formulation = formulate_feasibility(mission, max(_HEADROOM * guess.rms_throttle, 1.0))
            found = relaxed_solve_or_retry(formulation.model, trajectory_along(formulation, guess))
            for _ in range(_REFINEMENTS):
                found = _sharper(formulation, found) if _broken(formulation, found) else found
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
                found = _sharper(formulation, found)
            stage.outcome = _outcome(formulation, found)
        return cls(formulation, found)

    @property
    def broken(self) -> dict[str, float]:
        """The labels of the limits that had to give way, with the values that they took."""
        return _broken(self.formulation, self.trajectory)

    @property
    def needs(self) -> str:
        """The limits that had to give way, at the values that they took, in words."""
        return " and ".join(self._worded(name, value) for name, value in self.broken.items())

    def _worded(self, name: str, value: float, placed: bool = True) -> str:
        (phase, what), unit = self.formulation.keys[name], self.formulation.allowed[name].unit
        text = f"{value:.6g} {unit}".strip()
        if not placed:
            return f"{what} found to work is {text}"
        return f"{what} {text}" + (
            "" if phase is None else f" in {label(self.formulation.mission.phases, phase)}"
        )

    def verdict(self) -> Infeasible:
        """The error that says so."""
        mission, given = self.formulation.mission, []
        for name, value in self.broken.items():
            low, high, _, _ = self.formulation.allowed[name]
            word, limit = ("least", high) if value > high else ("most", low)
            given.append(self._worded(name, limit))
            remedy = f"The {word} {self._worded(name, value, placed=False)}."
        if len(given) > 1:
            remedy = f"The nearest flight found to work has {self.needs}."
        target = mission.encounters[max(mission.encounters)].body
        opening = f"no flight reaches {'the final state' if isinstance(target, State) else target}"
        days = mission.timeline.longest / day
        message = f"{opening} in {days:.6g} d with {' and '.join(given)}. {remedy}"
        return Infeasible(message, self.trajectory, self.broken)


def _sharper(formulation: Formulation, found: Trajectory) -> Trajectory:
    return relaxed_again(formulation.model, finer(found), SMOOTHING / 10)


def _broken(formulation: Formulation, found: Trajectory) -> dict[str, float]:
    declared, broken = formulation.model.parameters, {}
    for name, (low, high, _, scale) in formulation.allowed.items():
        value = (found.parameters * declared.scale)[declared.slices[name]].item()
        if abs(value - np.clip(value, low, high)) > _CLEAR * scale:
            broken[name] = value
    return broken


def _outcome(formulation: Formulation, found: Trajectory) -> str:
    needs = (f"{name} = {value:.6g}" for name, value in _broken(formulation, found).items())
    return "needs " + text if (text := ", ".join(needs)) else "every limit can be kept"
