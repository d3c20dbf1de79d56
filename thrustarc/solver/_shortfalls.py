"""The limits that a feasibility problem had to pass, in an analyst's words and units."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import casadi as ca
import numpy as np

from thrustarc._shared.symbolic import angle_between, evaluated
from thrustarc.formulation import Formulation, Key
from thrustarc.ocp.model import Trajectory
from thrustarc.phases import Constraint, Departure, Flyby, Specification, label
from thrustarc.solution import (
    DEGREES,
    KM,
    KM_S,
    KW,
    NEWTONS,
    Quantity,
    constraint_quantity,
    quantity_of,
    requirement_quantity,
)
from thrustarc.spacecraft import (
    ElectricEngine,
    Engine,
    circling,
    drive_of,
    installed_power,
    largest_settings,
    size_name,
)
from thrustarc.units import au, km

_SPEED_SLACK = "change of vinf"
"""The quantity by which a feasibility problem lets an unpowered flyby change the excess speed."""
_FLYBY_REMEDY = "Widen the dates or durations around the flyby, or add a burn on a leg beside it."
_ROUGH = 4
"""The significant digits of a figure that only explains, and that nobody will type in."""


class Shortfall(NamedTuple):
    """One limit that cannot be kept, as parts of sentences.

    `given` is the limit and `needed` what the nearest path has instead. `found` is a sentence with
    the nearest value that works, or is empty if no value of this limit would do.
    """

    given: str
    needed: str
    found: str
    remedy: str


def shortfalls(
    formulation: Formulation, trajectory: Trajectory, broken: Mapping[str, float]
) -> list[Shortfall]:
    """The words for each of the `broken` limits of a solved feasibility problem."""
    # A path constraint has a limit in each subphase, of which the one passed the furthest counts.
    passed: dict[Key, list[tuple[float, float]]] = {}
    for name, value in broken.items():
        limit = float(np.clip(value, *formulation.allowed[name][:2]))
        passed.setdefault(formulation.keys[name], []).append((limit, value))
    return [
        _shortfall(formulation, trajectory, key, *max(pairs, key=lambda p: abs(p[1] - p[0])))
        for key, pairs in passed.items()
    ]


def is_underground(formulation: Formulation, name: str, value: float) -> bool:
    """Whether the limit of this label is a flyby's altitude, and the value below the surface."""
    key = formulation.keys[name]
    return key.phase in formulation.mission.flybys and key.quantity == "min_altitude" and value < 0


def listed(items: Sequence[str]) -> str:
    """The items as "a, b and c"."""
    return " and ".join([", ".join(items[:-1]), items[-1]] if len(items) > 1 else items)


def _shortfall(
    formulation: Formulation, trajectory: Trajectory, key: Key, limit: float, value: float
) -> Shortfall:
    mission, index = formulation.mission, key.phase
    if index is None:
        (requirement,) = (each for each in mission.requirements if each.name == key.quantity)
        return _of_own_limit(requirement_quantity(requirement), "", limit, value)
    phase, where = mission.phases[index], f" in {label(mission.phases, index)}"
    if (engine := mission.engines.get(index)) and key.quantity == size_name(engine):
        return _of_engine(mission, index, engine, value)
    for constraint in _constraints_with(mission, key):
        return _of_own_limit(constraint_quantity(mission, index, constraint), where, limit, value)
    if isinstance(phase, Flyby) and key.quantity == _SPEED_SLACK:
        return Shortfall(
            f"no burn at {phase.body}{where}",
            f"the excess speed at {phase.body} to {'rise' if value > 0 else 'fall'} by "
            f"{KM_S.text(abs(value), _ROUGH)}, which a flyby alone leaves the same",
            "",
            _FLYBY_REMEDY,
        )
    if isinstance(phase, Flyby) and is_underground(formulation, key.label(mission), value):
        return _of_turn(formulation, trajectory, index, phase)
    return _of_range(mission, key, where, limit, value)


def _bounded(quantity: Quantity, limit: float, value: float) -> str:
    return f"{quantity.words} at {'most' if value > limit else 'least'} {quantity.text(limit)}"


def _found(words: str, text: str, limit: float, value: float) -> str:
    return f"The {'least' if value > limit else 'greatest'} {words} found to work is {text}."


def _of_range(
    mission: Specification, key: Key, where: str, limit: float, value: float
) -> Shortfall:
    """An excess speed, an impulse, an altitude or a declination."""
    quantity, phase = quantity_of(mission, key), mission.phases[key.phase or 0]
    text, remedy = quantity.text(value), f"Allow that with {key.quantity}="
    if isinstance(phase, Departure) and key.quantity == "vinf":
        text += f" (C3 {value**2 / km**2:.{_ROUGH}g} km^2/s^2)"
        if phase.launcher and not phase.launcher.speeds[0] <= value <= phase.launcher.speeds[1]:
            remedy = "That is outside the launcher's table, so choose another launcher"
    return Shortfall(
        _bounded(quantity, limit, value) + where,
        f"{quantity.words} {text}{where}",
        _found(quantity.words, text, limit, value),
        f"{remedy}, or change the dates.",
    )


def _constraints_with(mission: Specification, key: Key) -> Iterator[Constraint]:
    """The path constraint that has this key for one of its bounds, if there is one."""
    if arc := mission.arcs.get(key.phase or 0):
        for each in mission.constraints_on(arc):
            if key.quantity in (f"{each.name}, low", f"{each.name}, high"):
                yield each


def _of_own_limit(quantity: Quantity, where: str, limit: float, value: float) -> Shortfall:
    """A user's constraint or requirement."""
    text = quantity.text(value)
    return Shortfall(
        _bounded(quantity, limit, value) + where,
        f"{quantity.words} eased to {text}{where}",
        _found("limit", text, limit, value),
        f"{'Raise high=' if value > limit else 'Lower low='} for {quantity.words}.",
    )


def _of_engine(mission: Specification, index: int, engine: Engine, value: float) -> Shortfall:
    name, settings = size_name(engine), largest_settings(engine)
    quantity, where = quantity_of(mission, Key(index, name)), label(mission.phases, index)
    given, needed = quantity.text(settings[name]), quantity.text(value)
    if isinstance(engine, ElectricEngine):
        # Its stand-ins were generous, so this much is needed but may not be enough.
        more = f"at least {value / settings[name]:.3g} times the thrust"
        return Shortfall(
            f"the thrusters and the power of {where}",
            f"{more} in {where}",
            f"It would need {more}.",
            "Give it more power or more thrusters, lighten the spacecraft, or allow more time.",
        )
    if not quantity.unit.name:
        # A plain factor means little by itself, so it is said as what the engine gives at 1 au.
        window, factor = mission.window(index), value / settings[name]
        modes = drive_of(engine, circling(au, mission.largest_mass, window), settings).modes
        if modes and not callable(getattr(engine, "power", None)):
            most = ca.mmax(ca.vertcat(*(thrust for thrust, _ in modes)))
            quantity = Quantity("thrust", NEWTONS)
        else:
            most, quantity = installed_power(engine, settings, window), Quantity("power", KW)
        given, needed = (f"{quantity.text(evaluated(most) * k)} at 1 au" for k in (1, factor))
        needed += f" ({factor:.6g} times as much)"
    return Shortfall(
        f"{quantity.words} {given} in {where}",
        f"{quantity.words} {needed} in {where}",
        _found(quantity.words, needed, 0.0, math.inf),
        f"Raise the {quantity.words}, lighten the spacecraft, or allow more time.",
    )


def _of_turn(
    formulation: Formulation, trajectory: Trajectory, index: int, flyby: Flyby
) -> Shortfall:
    """A flyby that no altitude would serve. It is told by its angles."""
    mission, declared = formulation.mission, formulation.model.parameters
    incoming, outgoing, speed = (
        (trajectory.parameters * declared.scale)[declared.slices[Key(index, name).label(mission)]]
        for name in ("incoming", "outgoing", "vinf")
    )
    turn, most = float(angle_between(incoming, outgoing)), flyby.widest_turn(speed).item()
    return Shortfall(
        f"altitude at least {KM.text(flyby.min_altitude)} in {label(mission.phases, index)}",
        f"{flyby.body} to turn it by {DEGREES.text(turn, _ROUGH)}, which no pass above the surface "
        f"can (the limit allows {DEGREES.text(most, _ROUGH)} at {KM_S.text(speed.item(), _ROUGH)})",
        "",
        _FLYBY_REMEDY,
    )
