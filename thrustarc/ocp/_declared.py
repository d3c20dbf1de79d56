"""All that the author of a problem has declared, as plain data."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import casadi as ca
import numpy as np
from numpy.typing import NDArray

from thrustarc._shared.symbolic import Array, Scalar, Vector
from thrustarc.ocp._declaration import Bounds, Declaration, declare, read_bounds

_INTERVALS = 16
"""A first mesh has this many intervals, unless the phase sets its own pace."""


class Rationing(NamedTuple):
    """Modes that may be flown only while a `supply` is within their `ranges` (low, high).

    The supply is a function of the states, of order 1, or None if it is always zero. The throttle
    has `stand_ins` further modes at its end: smooth ones, which only the relaxed solve flies.
    """

    supply: Scalar = None
    ranges: Sequence[tuple[float, float]] = ()
    stand_ins: int = 0


class DeclaredPhase:
    """One phase. `span` is the guess of its start and end."""

    def __init__(self, name: str, span: tuple[float, float], time_scale: float) -> None:
        self.name, self.span = name, span
        self.time, self.start, self.end = (ca.SX.sym(each) for each in ("t", "t0", "tf"))
        self.clock = declare("time", self.time, None, scale=time_scale)
        self.states: dict[str, Declaration] = {}
        self.ends: dict[str, tuple[Vector, Vector]] = {}
        """The symbols of each state at the start and at the end."""
        self.end_bounds: dict[str, tuple[Bounds, Bounds]] = {}
        self.guesses: dict[str, Array] = {}
        """Rows at even fractions of the phase, for each state and control."""
        self.rates: dict[str, Vector] = {}
        self.controls: dict[str, Declaration] = {}
        self.direction: dict[str, Declaration] = {}
        self.throttle: dict[str, Declaration] = {}
        self.limits: dict[str, Declaration] = {}
        self.rationing = Rationing()
        self.cost: Scalar = 0.0
        self.pace: Scalar = time_scale
        self.step = (span[1] - span[0] or time_scale) / time_scale / _INTERVALS

    @property
    def states_and_time(self) -> dict[str, Declaration]:
        """The solvers take time as the last of the states."""
        return self.states | {"time": self.clock}

    @property
    def control_groups(self) -> tuple[dict[str, Declaration], ...]:
        """The plain controls, the direction and the throttle, in the order of a path's columns."""
        return self.controls, self.direction, self.throttle

    @property
    def guessed_ends(self) -> Array:
        """The guess of the states and the time: a row for the start, and one for the end."""
        return np.column_stack([*(self.guesses[name][[0, -1]] for name in self.states), self.span])

    @property
    def pinned(self) -> NDArray[np.bool_]:
        """Which states have a given value: a row for the start, and one for the end."""
        fixed = [
            [np.equal(*read_bounds(name, each, len(state.scale))) for each in self.end_bounds[name]]
            for name, state in self.states.items()
        ]
        return np.hstack([*fixed, [[False], [False]]])

    def guessed(self, fractions: Array) -> tuple[Array, Array]:
        """The guess at fractions of the phase: of the states and the time, and of the controls."""

        def columns(group: dict[str, Declaration]) -> list[Array]:
            tables = (self.guesses[name] for name in group)
            return [
                np.interp(fractions, np.linspace(0, 1, len(table)), column)
                for table in tables
                for column in table.T
            ]

        controls = columns(self.controls | self.direction | self.throttle)
        return (
            np.column_stack([*columns(self.states), np.interp(fractions, [0, 1], self.span)]),
            np.column_stack([np.empty((len(fractions), 0)), *controls]),
        )


@dataclass
class DeclaredProblem:
    """The phases and what joins them."""

    phases: dict[str, DeclaredPhase] = field(default_factory=dict)
    parameters: dict[str, Declaration] = field(default_factory=dict)
    constants: list[tuple[Vector, Array]] = field(default_factory=list)
    """Symbols, each with its values."""
    constraints: dict[str, Declaration] = field(default_factory=dict)
    unscaled: set[str] = field(default_factory=set)
    """The constraints whose scale is still to be found."""
    spheres: dict[str, str] = field(default_factory=dict)
    """The constraint that keeps each direction parameter to unit length."""
    objective: tuple[Scalar, float, float | None] = (0.0, 1.0, None)
    """The expression, 1 to minimise it or -1 to maximise it, and its scale if that was given."""

    @property
    def numbers(self) -> Array:
        """The values of all the constants, in one array."""
        return np.concatenate([np.empty(0), *(values for _, values in self.constants)])
