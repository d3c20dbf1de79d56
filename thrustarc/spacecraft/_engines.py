"""Low-thrust engines."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import casadi as ca

from thrustarc._shared.messages import concerning
from thrustarc._shared.quantities import in_unit
from thrustarc._shared.spans import Span, amount, ends, span
from thrustarc._shared.symbolic import Scalar
from thrustarc._shared.tracing import traced
from thrustarc.dynamics import STANDARD_GRAVITY
from thrustarc.errors import InputError
from thrustarc.spacecraft._point import Point, circling
from thrustarc.spacecraft._power import Power, Setting, checked_power, jet_power, power_settings
from thrustarc.units import au

_LEAST_ISP, _MOST_ISP = 50, 1e5
"""A specific impulse (s) outside this range is taken for a mistake of units."""


class Drive(NamedTuple):
    """What an engine offers at a point: on/off modes, or else power to use at any thrust."""

    modes: Sequence[tuple[Scalar, Scalar]] = ()
    jet_power: Scalar = None
    at_hand: Scalar = None
    """The electric power (W), if it decides which modes may run."""
    ranges: Sequence[tuple[float, float]] = ()
    """The least and the most of that power for each mode."""
    stand_ins: Sequence[tuple[Scalar, Scalar]] = ()
    """Smooth modes that follow the best of the true ones, for a search and a relaxed solve."""


class Engine:
    """The base of every low-thrust engine. For one of your own, subclass it and define `modes`.

    The engine is off, or on in one of its modes. The optimiser chooses which, and when.
    """

    def modes(self, point: Point) -> Sequence[tuple[Scalar, Scalar]]:
        """List the ways in which the engine can run.

        Args:
            point: The spacecraft at one instant, as CasADi expressions.

        Returns:
            The thrust (N) and the exhaust speed (m/s) of each mode, as numbers or smooth
            expressions of the point.

        Raises:
            InputError: A subclass does not define this method.
        """
        if is_defined_by_modes(self):
            raise InputError(f"{type(self).__name__} must define modes(self, point).")
        return self._drive(point, largest_settings(self)).modes

    def _settings(self) -> dict[str, Setting]:
        """The engine's numbers. The first is its size, to which thrust or power is proportional."""
        return {"size": Setting(1.0)}

    def _drive(self, point: Point, values: Mapping[str, Scalar]) -> Drive:
        modes = self.modes(point)
        if not (isinstance(modes, list | tuple) and modes and all(map(_is_pair, modes))):
            raise InputError(
                f"{type(self).__name__}.modes must return a list of (thrust, exhaust speed)."
            )
        modes = [(in_unit(a, "N", "thrust"), in_unit(b, "m/s", "exhaust speed")) for a, b in modes]
        return Drive([(values["size"] * thrust, speed) for thrust, speed in modes])


# A user's subclass of Engine may define any public attribute. So the package's own hooks are
# private, and other modules reach them through the functions here.


def settings_of(engine: Engine) -> dict[str, Setting]:
    """An engine's numbers. The first is its size, to which its thrust or power is proportional."""
    return engine._settings()


def largest_settings(engine: Engine) -> dict[str, float]:
    """Each of an engine's numbers at the top of its range."""
    return {name: ends(each.value)[1] for name, each in settings_of(engine).items()}


def drive_of(engine: Engine, point: Point, values: Mapping[str, Scalar]) -> Drive:
    """What an engine offers at a point, with `values` for its settings."""
    return engine._drive(point, values)


def is_defined_by_modes(engine: Engine) -> bool:
    """Whether it is a user's own engine, which its `modes` method describes in full."""
    return type(engine)._drive is Engine._drive


def installed_power(
    engine: Engine, values: Mapping[str, Scalar], window: tuple[float, float] | None
) -> Scalar:
    """An engine's power at 1 au: electric if it is given that, and else that of its jet.

    `window` holds the mission's dates, if it has any.
    """
    if "power" in values:
        return values["power"]
    drive = traced("the engine", drive_of, engine, circling(au, 1.0, window), values)
    if drive.stand_ins:
        return vars(engine)["power"] if drive.at_hand is None else drive.at_hand
    if drive.jet_power is not None:
        return drive.jet_power
    return ca.mmax(ca.vertcat(*(thrust * speed / 2 for thrust, speed in drive.modes)))


def _is_pair(value: Any) -> bool:
    return isinstance(value, list | tuple) and len(value) == 2


@dataclass(frozen=True, kw_only=True)
class Thruster(Engine):
    """An engine of constant specific impulse, which is either off or at full thrust.

    Give it either a thrust or a power. The optimiser chooses any value that is a range.

    Args:
        thrust: The thrust (N), or a range.
        power: The jet power (W), which is the electric power times the efficiency. It is a number,
            a range, a `SolarPower`, or a smooth function of a `Point`.
        isp: The specific impulse (s), from 50 to 100,000, or a range.
        duty_cycle: The fraction of a burn's time in which the engine really fires.

    Raises:
        InputError: Both or neither of `thrust` and `power` are given, or a value is out of range. A
            power under 20 W is taken for a slip of units.
    """

    thrust: Span | None = None
    power: Power | None = None
    isp: Span
    duty_cycle: float = 1.0

    def __post_init__(self) -> None:
        with concerning("Thruster"):
            if (self.thrust is None) == (self.power is None):
                raise InputError("give either thrust= or power=.")
            checked: dict[str, Any] = {
                "isp": checked_isp(self.isp),
                "duty_cycle": checked_duty(self.duty_cycle),
            }
            if self.power is None:
                checked["thrust"] = span(self.thrust, "N", "thrust", zero=False)
            else:
                checked["power"] = checked_power(self.power)
        vars(self).update(checked)

    def _settings(self) -> dict[str, Setting]:
        if self.power:
            size = power_settings(self.power)
        else:
            size = {"thrust": Setting(self.thrust or 0, "N")}
        return size | {"isp": Setting(self.isp, "s"), "duty cycle": Setting(self.duty_cycle)}

    def _drive(self, point: Point, values: Mapping[str, Scalar]) -> Drive:
        speed = values["isp"] * STANDARD_GRAVITY
        if self.power:
            thrust = 2 * jet_power(self.power, point, values) / speed
        else:
            thrust = values["thrust"]
        return Drive([(thrust * values["duty cycle"], speed)])


@dataclass(frozen=True, kw_only=True)
class IdealEngine(Engine):
    """An engine that turns all of its power into any thrust, by varying its exhaust speed.

    No thruster of the same power does better.

    Args:
        power: The jet power (W). It is a number, a range for the optimiser to choose from, a
            `SolarPower`, or a smooth function of a `Point`.
        duty_cycle: The fraction of the time in which the engine really fires.

    Raises:
        InputError: The power is under 20 W, or the duty cycle is not above 0 and at most 1.
    """

    power: Power
    duty_cycle: float = 1.0

    def __post_init__(self) -> None:
        with concerning("IdealEngine"):
            vars(self).update(
                power=checked_power(self.power), duty_cycle=checked_duty(self.duty_cycle)
            )

    def _settings(self) -> dict[str, Setting]:
        return power_settings(self.power) | {"duty cycle": Setting(self.duty_cycle)}

    def _drive(self, point: Point, values: Mapping[str, Scalar]) -> Drive:
        return Drive(jet_power=jet_power(self.power, point, values) * values["duty cycle"])


@dataclass(frozen=True, init=False)
class MultiMode(Engine):
    """Several on/off engines, of which the optimiser runs one at a time.

    They share one size: if the first one's power or thrust changes, the others' follow.

    Args:
        *engines: `Thruster`s, or engines of your own.

    Raises:
        InputError: There is none, or one is an `IdealEngine`, a `ThrottleTable` or a
            `PolynomialThruster`.
    """

    engines: tuple[Engine, ...]

    def __init__(self, *engines: Engine) -> None:
        if not engines or any(
            not isinstance(e, Engine) or isinstance(e, IdealEngine) for e in engines
        ):
            raise InputError("MultiMode takes on/off engines, such as two Thrusters.")
        if not all(
            type(e)._drive in (Engine._drive, Thruster._drive, MultiMode._drive) for e in engines
        ):
            raise InputError(
                "MultiMode cannot share electric power between engines. List all their levels in "
                "one ThrottleTable."
            )
        object.__setattr__(self, "engines", engines)

    def _settings(self) -> dict[str, Setting]:
        name, size = next(iter(settings_of(self.engines[0]).items()))
        settings = {name: size}
        for number, engine in enumerate(self.engines, 1):
            (name, own), *others = settings_of(engine).items()
            share = Setting(ends(own.value)[1] / ends(size.value)[1])
            settings |= {f"{key} of mode {number}": each for key, each in [(name, share), *others]}
        return settings

    def _drive(self, point: Point, values: Mapping[str, Scalar]) -> Drive:
        modes: list[tuple[Scalar, Scalar]] = []
        for number, engine in enumerate(self.engines, 1):
            own = {name: values[f"{name} of mode {number}"] for name in settings_of(engine)}
            own[size_name(engine)] = own[size_name(engine)] * values[size_name(self)]
            modes += drive_of(engine, point, own).modes
        return Drive(modes)


def size_name(engine: Engine) -> str:
    """Which setting is the engine's size: "thrust", "power", or "size" for a plain factor."""
    return next(iter(settings_of(engine)))


def checked_isp(value: Any) -> Span:
    """A specific impulse, or a range of them, in seconds."""
    isp = span(value, "s", "isp", zero=False)
    low, high = ends(isp)
    if not (low >= _LEAST_ISP and high <= _MOST_ISP):
        raise InputError(
            f"isp={isp} is outside 50 to 100,000 s. It is the exhaust speed in m/s over 9.80665."
        )
    return isp


def checked_duty(value: Any) -> float:
    """A duty cycle."""
    if (duty := amount(value, "", "duty_cycle", zero=False)) > 1:
        raise InputError(f"duty_cycle={duty:g} is a fraction: write 0.9 for 90%.")
    return duty
