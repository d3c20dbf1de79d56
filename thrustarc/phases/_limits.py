"""A mission's limits as parameters, which can be made to give way when they cannot all be kept."""

import math
from typing import NamedTuple

from thrustarc._shared.symbolic import Scalar
from thrustarc.ocp import Problem


class Allowed(NamedTuple):
    """The range that a user gave."""

    low: float
    high: float
    unit: str
    scale: float


class Limits:
    """If `elastic`, each limit may be passed, and `strain` sums by how many of its scales."""

    def __init__(self, problem: Problem, elastic: bool) -> None:
        self._problem, self.elastic = problem, elastic
        self.allowed: dict[str, Allowed] = {}
        self.strain: Scalar = 0.0

    def declare(
        self, name: str, allowed: Allowed, floor: float = 0.0, ceiling: float = math.inf
    ) -> Scalar:
        """A parameter within what is allowed, or at worst between `floor` and `ceiling`."""
        problem, (low, high, _, scale) = self._problem, allowed
        if not self.elastic:
            return problem.parameter(name, bounds=(low, high), scale=scale)
        self.allowed[name] = allowed
        guess = low if low > -math.inf else high
        value = problem.parameter(name, bounds=(floor, ceiling), guess=guess, scale=scale)
        slack = problem.parameter(f"{name}: slack", bounds=(0, math.inf), guess=scale, scale=scale)
        if low > floor:
            problem.constrain(f"{name}: low", value + slack, (low, math.inf), scale=scale)
        if high < ceiling:
            problem.constrain(f"{name}: high", value - slack, (-math.inf, high), scale=scale)
        self.strain += slack / scale
        return value
