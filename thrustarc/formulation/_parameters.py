"""A problem's parameters: what each stands for, and the limits that the user put on it."""

import math
from typing import NamedTuple

from thrustarc._shared.symbolic import Scalar
from thrustarc.ocp import Problem
from thrustarc.phases import Specification, label

LAUNCH_DATE = "launch date"
FLIGHT_TIME = "mission duration"
TURNS = "turns"
TIE_BREAK = "price of distance"


class Key(NamedTuple):
    """What a parameter or a constraint stands for: a quantity of one phase, or of the mission."""

    phase: int | None
    quantity: str

    def label(self, mission: Specification) -> str:
        """Its name in problems, in saved files and in messages."""
        if self.phase is None:
            return self.quantity
        return f"{label(mission.phases, self.phase)}: {self.quantity}"


class Allowed(NamedTuple):
    """The range that a user gave."""

    low: float
    high: float
    scale: float


class Parameters:
    """Declares the parameters of a mission's problem, and keeps the key behind each label.

    In a feasibility problem the limits are `elastic`: each may be passed, and `slack` sums by how
    many of its scales. `allowed` then has the range of each limit, by its label. An `averaged`
    problem leaves out where on its orbit the spacecraft is.
    """

    def __init__(
        self,
        problem: Problem,
        mission: Specification,
        elastic: bool = False,
        averaged: bool = False,
    ) -> None:
        self.problem, self.mission = problem, mission
        self.elastic, self.averaged = elastic, averaged
        self.keys: dict[str, Key] = {}
        self.allowed: dict[str, Allowed] = {}
        self.slack: Scalar = 0.0
        self.tie_breaks: dict[int, Scalar] = {}
        """For some arcs, a price on the distance from the centre. It is zero until it is needed."""

    def label(self, key: Key, prefix: str = "") -> str:
        """The key's label, which `prefix` keeps apart from that in another flight."""
        self.keys[name := prefix + key.label(self.mission)] = key
        return name

    def limited(self, name: str, allowed: Allowed, widest: tuple[float, float]) -> Scalar:
        """A parameter within what is allowed or, if the limits are elastic, within `widest`."""
        problem, (low, high, scale) = self.problem, allowed
        if not self.elastic:
            return problem.parameter(name, bounds=(low, high), scale=scale)
        self.allowed[name] = allowed
        guess = low if low > -math.inf else high
        value = problem.parameter(name, bounds=widest, guess=guess, scale=scale)
        slack = problem.parameter(f"{name}: slack", bounds=(0, math.inf), guess=scale, scale=scale)
        if low > widest[0]:
            problem.constrain(f"{name}: low", value + slack, (low, math.inf), scale=scale)
        if high < widest[1]:
            problem.constrain(f"{name}: high", value - slack, (-math.inf, high), scale=scale)
        self.slack += slack / scale
        return value
