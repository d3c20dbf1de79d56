"""Evidence that a mission cannot be flown: the least by which its limits must give way."""

from dataclasses import dataclass, replace

import numpy as np

from thrustarc.errors import Infeasible
from thrustarc.ocp._guess import transferred
from thrustarc.ocp._model import Model
from thrustarc.ocp._path import Trajectory
from thrustarc.ocp._seed import SMOOTHING, any_seed, finer, reseed, seed
from thrustarc.phases._formulation import formulate
from thrustarc.phases._itinerary import Itinerary
from thrustarc.phases._reading import Formulation
from thrustarc.phases._sketch import Sketch
from thrustarc.phases._starts import from_sketch
from thrustarc.units import day

_CLEAR = 2e-5
"""A limit that is passed by less than this part of its scale is kept."""


@dataclass(frozen=True, eq=False)
class Shortfall:
    """The flight along a sketch with the smallest engines and the least strain on other limits."""

    load: float
    """That of the sketch, or 0 if it came from a seed."""
    formulation: Formulation
    trajectory: Trajectory

    @classmethod
    def along(cls, mission: Itinerary, sketch: Sketch) -> "Shortfall":
        """Solve for it, finely enough to tell on which side of each limit it lies."""
        formulation = formulate(mission, oversize=max(1.2 * sketch.load, 1.0))
        guess = from_sketch(formulation, sketch)
        found = cls(sketch.load, formulation, any_seed(formulation.model, guess))
        for _ in range(2):
            found = found._sharper() if found.broken else found
        return found

    @classmethod
    def near(cls, mission: Itinerary, model: Model, seeded: Trajectory) -> "Shortfall":
        """From a seed of the mission's own `model`, whose coarse mesh may have flattered it."""
        formulation = formulate(mission, oversize=1.0)
        start = seed(formulation.model, transferred(model, seeded, formulation.model))
        return cls(0.0, formulation, start)._sharper()._sharper()

    def _sharper(self) -> "Shortfall":
        found = reseed(self.formulation.model, finer(self.trajectory), SMOOTHING / 10)
        return replace(self, trajectory=found)

    @property
    def broken(self) -> dict[str, float]:
        """The limits that had to give way, and the values that they took."""
        declared, broken = self.formulation.model.parameters, {}
        for name, (low, high, _, scale) in self.formulation.allowed.items():
            value = float((self.trajectory.parameters * declared.scale)[declared.slices[name]][0])
            if abs(value - np.clip(value, low, high)) > _CLEAR * scale:
                broken[name] = value
        return broken

    def verdict(self) -> Infeasible:
        """The error that says so."""
        mission, given, needed = self.formulation.mission, [], []
        for name, value in self.broken.items():
            low, high, unit, _ = self.formulation.allowed[name]
            where, _, what = name.rpartition(": ")
            word, limit = ("least", high) if value > high else ("most", low)
            unit = f" {unit}" if unit else ""
            place = f" in {where}" if where else ""
            given.append(f"{what} {limit:.6g}{unit}{place}")
            needed.append(f"{what} {value:.6g}{unit}{place}")
            remedy = f"The {word} {what} found to work is {value:.6g}{unit}."
        if len(needed) > 1:
            remedy = f"The nearest flight found to work has {' and '.join(needed)}."
        target = list(mission._encounters.values())[-1].body.name
        longest = sum(each[1] for each in mission._timeline.durations)
        opening = f"no flight reaches {'the final state' if target == 'state' else target}"
        message = f"{opening} in {longest / day:.6g} d with {' and '.join(given)}. {remedy}"
        return Infeasible(message, self.trajectory, self.broken)
