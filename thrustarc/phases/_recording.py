"""A user's phase, taken down once as expressions.

The formulation, the search, the verification and the saved file all work from that recording, so
the phase needs to say what it does only once.
"""

import math
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

import casadi as ca
import numpy as np

from thrustarc._shared.labels import component_labels
from thrustarc._shared.quantities import finite, in_base_units, in_unit, si
from thrustarc._shared.spans import Span, amount, ends, one_or_pair
from thrustarc._shared.symbolic import Scalar, Vector
from thrustarc._shared.tracing import traced
from thrustarc.dynamics import Date
from thrustarc.ephemeris import Body, Place
from thrustarc.errors import InputError
from thrustarc.phases._builder import Bounds, Builder, ends_of
from thrustarc.phases._encounter import Encounter
from thrustarc.phases._impulses import Impulse
from thrustarc.phases._phase import Phase
from thrustarc.spacecraft import Point, ProbePoint, circling, point_column
from thrustarc.units import au, km

EXCESS_SCALE = 5 * km
"""The typical size of an excess velocity."""
_TYPICAL_EXCESSES = np.array([3.0, 4.0, 0.5, 4.0, 3.0, 0.4]) * km
_TYPICAL_MASS = 1000.0
"""A condition with no scale of its own is sized at these excess velocities and this mass."""
_ANY_DIRECTION = 0.6, 0.64, 0.48


class Unknown(NamedTuple):
    """A number for the optimiser to choose."""

    name: str
    low: float
    high: float
    scale: float
    guess: float


class Condition(NamedTuple):
    """Bounds on one of a recording's outputs."""

    name: str
    low: float
    high: float
    scale: float


class Effect(NamedTuple):
    """What a phase does: the mass after it, its impulse, and the value of each condition."""

    mass: Scalar
    impulse: Vector
    conditions: Vector


@dataclass(frozen=True, eq=False)
class Recording:
    """A phase of the class `kind`, as one function from a column of inputs to an `Effect`.

    The inputs are the point's nine numbers, the incoming and outgoing excess velocities, the
    `unknowns`, and the positions of the `bodies`.
    """

    kind: str
    unknowns: tuple[Unknown, ...]
    conditions: tuple[Condition, ...]
    function: ca.Function = field(repr=False)
    bodies: tuple[Body, ...] = field(repr=False)

    def effect(self, point: Point, excesses: Vector, values: Vector) -> Effect:
        """The effect at a point, given both excess velocities and the unknowns' values."""
        others = map(point.position_of, self.bodies)
        outputs = self.function(ca.vertcat(point_column(point), excesses, values, *others))
        return Effect(*ca.vertsplit(outputs, [0, 1, 4, outputs.numel()]))

    def replay(self, builder: Builder, excesses: Vector, point: Point) -> Effect:
        """Declare the unknowns and the conditions to a builder, and set the mass."""
        values = [
            builder.unknown(each.name, (each.low, each.high), scale=each.scale)
            for each in self.unknowns
        ]
        effect = self.effect(point, excesses, ca.vertcat(*values))
        for number, (name, low, high, scale) in enumerate(self.conditions):
            builder.require(name, effect.conditions[number], (low, high), scale=scale)
        builder.set_mass(effect.mass)
        return effect


@dataclass(frozen=True)
class OwnEncounter(Encounter):
    """A user's phase at a body, which it reaches and leaves at once."""

    recording: Recording
    body: Place
    date: Date | tuple[Date, Date] | None = None
    vinf = None

    def checked(self) -> Self:
        return replace(self, date=self._checked_fields()["date"])

    @property
    def kind(self) -> str:
        return self.recording.kind

    def formulate(self, builder: Builder) -> None:
        point = builder.point
        self.recording.replay(builder, ca.vertcat(builder.arrive(), builder.depart()), point)


@dataclass(frozen=True)
class OwnImpulse(Impulse):
    """A user's phase away from any body."""

    recording: Recording

    def checked(self) -> Self:
        return self

    @property
    def kind(self) -> str:
        return self.recording.kind

    def formulate(self, builder: Builder) -> None:
        builder.kick(self.recording.replay(builder, ca.SX(6, 1), builder.point).impulse)


def recorded_phase(phase: Phase) -> OwnEncounter | OwnImpulse:
    """The built-in phase that does what a user's phase says."""
    body = getattr(phase, "body", None)
    recorder = _Recorder(at_body=body is not None)

    def outputs() -> Vector:
        phase.formulate(recorder)
        return recorder.outputs()

    recording = recorder.recording(type(phase).__name__, traced("formulate", outputs))
    if body is None:
        if getattr(phase, "date", None) is not None:
            raise InputError("only a phase with a body can have a date. Fix the arc before it.")
        return OwnImpulse(recording)
    return OwnEncounter(recording, body, getattr(phase, "date", None))


class _Recorder:
    """A `Builder` that writes no problem, and only takes down what it is told."""

    def __init__(self, at_body: bool) -> None:
        self.point = ProbePoint.of_symbols()
        self._at_body, self._excesses = at_body, ca.SX.sym("excess", 6)
        self._passed: list[str] = []
        self._unknowns: list[tuple[Unknown, Scalar]] = []
        self._conditions: list[tuple[Condition, Scalar]] = []
        self._mass, self._impulse = self.point.mass, ca.SX(3, 1)

    def unknown(
        self,
        name: str,
        bounds: Span,
        *,
        unit: str = "",
        scale: float | None = None,
        widest: Any = None,
    ) -> Scalar:
        low, high = ends(
            one_or_pair(bounds, lambda each: finite(in_base_units(each), "", name), name)
        )
        size = _checked_scale(scale, name) or max(abs(low), abs(high)) or 1.0
        return self._added(Unknown(name, low, high, size, (low + high) / 2))

    def direction(self, name: str) -> Vector:
        parts = [
            Unknown(f"{name} {a}", -2.0, 2.0, 1.0, g)
            for a, g in zip("xyz", _ANY_DIRECTION, strict=True)
        ]
        vector = ca.vertcat(*map(self._added, parts))
        self.require(f"{name} length", ca.sumsqr(vector), 1, scale=2)
        return vector

    def require(
        self, name: str, value: Vector, bounds: Bounds, *, scale: float | None = None
    ) -> None:
        low, high = (si(in_base_units(each), "", name) for each in ends_of(bounds))
        if low > high or math.isinf(min(abs(low), abs(high))):
            raise InputError(f"{name}: give a number, or a pair (low, high) with low <= high.")
        column = ca.vec(ca.SX(in_base_units(value)))
        for number, label in enumerate(component_labels(name, column.numel())):
            self._check_new(label, self._conditions)
            condition = Condition(label, low, high, _checked_scale(scale, name))
            self._conditions.append((condition, column[number]))

    def arrive(self, excess: Vector = None) -> Vector:
        return self._passing("incoming", self._excesses[:3], excess)

    def depart(self, excess: Vector = None) -> Vector:
        return self._passing("outgoing", self._excesses[3:], excess)

    def kick(self, impulse: Vector) -> None:
        if self._at_body:
            raise InputError("a phase at a body changes the velocity by `depart`, not by `kick`.")
        self._impulse = self._impulse + _three(impulse, "the impulse")

    def set_mass(self, mass: Scalar) -> None:
        self._mass = ca.SX(in_unit(mass, "kg", "the mass"))
        if self._mass.numel() != 1:
            raise InputError(f"the mass must be one value, not {self._mass.numel()}.")

    def outputs(self) -> Vector:
        """The column of an `Effect`, once the phase has had its say."""
        if self._at_body and sorted(self._passed) != ["incoming", "outgoing"]:
            raise InputError("a phase at a body must call `arrive` and `depart`, once each.")
        return ca.densify(ca.vertcat(self._mass, self._impulse, *(v for _, v in self._conditions)))

    def recording(self, kind: str, outputs: Vector) -> Recording:
        """All that was said, with a scale for each condition that lacked one."""
        unknowns, others = tuple(each for each, _ in self._unknowns), self.point.others
        chosen = ca.vertcat(self._excesses, *(symbol for _, symbol in self._unknowns))
        inputs = ca.vertcat(point_column(self.point), chosen, *others.values())
        function = ca.Function("phase", [inputs], [outputs], {"allow_free": True})
        if function.has_free():
            raise InputError("it uses symbols that the builder did not give it.")
        typical = ca.evalf(point_column(circling(au, _TYPICAL_MASS, None))).full().ravel()
        elsewhere = np.full(3 * len(others), au)
        values = np.r_[typical, _TYPICAL_EXCESSES, [each.guess for each in unknowns], elsewhere]
        scales = np.r_[np.abs(typical), [EXCESS_SCALE] * 6, [e.scale for e in unknowns], elsewhere]
        slopes = ca.Function("slopes", [inputs], [ca.jacobian(outputs[4:, 0], inputs)])(values)
        sizes = np.nan_to_num(np.abs(slopes.full() * scales).max(1, initial=0), posinf=0)
        conditions = tuple(
            each._replace(scale=each.scale or float(size) or 1.0)
            for (each, _), size in zip(self._conditions, sizes, strict=True)
        )
        return Recording(kind, unknowns, conditions, function, tuple(others))

    def _added(self, unknown: Unknown) -> Scalar:
        self._check_new(unknown.name, self._unknowns)
        self._unknowns.append((unknown, ca.SX.sym("unknown")))
        return self._unknowns[-1][1]

    def _passing(self, side: str, symbol: Vector, excess: Vector) -> Vector:
        if not self._at_body:
            raise InputError("only a phase with a `body` can arrive or depart.")
        self._passed.append(side)
        if excess is not None:
            self.require(
                side, symbol - _three(excess, f"the {side} velocity"), 0, scale=EXCESS_SCALE
            )
        return symbol

    @staticmethod
    def _check_new(name: str, taken: list[tuple[Any, Scalar]]) -> None:
        reserved = ("incoming", "outgoing", "duration", "date", "mass", "position and velocity")
        if not isinstance(name, str) or name in reserved or any(e.name == name for e, _ in taken):
            raise InputError(f"the name {name!r} is taken, or is not text. Choose another.")


def _checked_scale(scale: float | None, name: str) -> float:
    return 0.0 if scale is None else amount(in_base_units(scale), "", f"{name}: scale", zero=False)


def _three(value: Vector, name: str) -> Vector:
    value = in_unit(value, "m/s", name)
    column = ca.vec(ca.SX(ca.vertcat(*value) if isinstance(value, list | tuple) else value))
    if column.numel() != 3:
        raise InputError(f"{name} must have 3 components, not {column.numel()}.")
    return column
