"""Which phase may follow which."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from typing import Any

from thrustarc._shared.messages import concerning
from thrustarc._shared.spans import ends
from thrustarc.ephemeris import THE_SUN, Orbit
from thrustarc.errors import InputError
from thrustarc.phases._arcs import Arc, LowThrust, Stay
from thrustarc.phases._encounter import Encounter
from thrustarc.phases._flyby import Flyby
from thrustarc.phases._impulses import Impulse, Jettison
from thrustarc.phases._phase import SHORTEST, BuiltInPhase, Phase
from thrustarc.phases._recording import OwnEncounter, recorded_phase
from thrustarc.phases._terminals import Arrival, Departure
from thrustarc.spacecraft import Engine, settings_of

MAX_PHASES = 100
MAX_COASTS = 500
_SHORTEST_AT_PLANET = 400.0
"""A fifteenth of a low orbit (s), and more than a year in days."""
_ACCELERATIONS = 1e-12, 1e3
"""Thrust over mass (m/s^2) outside this range is no engine's."""

_NEXT: list[tuple[Any, Any, str]] = [
    (Arc, Arc | Impulse | Flyby | OwnEncounter | Arrival, "end the leg with an Arrival first"),
    (Departure | Flyby | OwnEncounter | Impulse, Arc, "put a LowThrust or a Coast between them"),
    (Arrival, Stay, "to go on, use a Flyby in place of the Arrival, or Stay and then Departure"),
    (Stay, Departure, "a Stay ends with a Departure"),
]


def label(phases: Sequence[object], index: int) -> str:
    """How messages name a phase."""
    phase = phases[index]
    kind = (phase if isinstance(phase, type) else type(phase)).__name__
    return f"phase {index + 1} ({phase.kind if isinstance(phase, BuiltInPhase) else kind})"


def in_phase(phases: Sequence[object], index: int) -> AbstractContextManager[None]:
    """Name the phase in any `InputError`."""
    return concerning(label(phases, index))


def checked_phases(phases: Sequence[Any]) -> tuple[BuiltInPhase, ...]:
    """The phases in SI, with a user's own recorded, if their values and their order make sense."""
    if not phases:
        raise InputError("a mission needs phases: a Departure, a LowThrust or Coast, an Arrival.")
    if len(phases) > MAX_PHASES:
        raise InputError(f"a mission has at most {MAX_PHASES} phases, not {len(phases)}.")
    checked: list[BuiltInPhase] = []
    for index, phase in enumerate(phases):
        with in_phase(phases, index):
            if not isinstance(phase, Phase):
                raise InputError(f"this is not a phase. {_remedy(phase)}")
            built_in = phase if isinstance(phase, BuiltInPhase) else recorded_phase(phase)
            checked.append(built_in.checked())
            _check_place(checked)
            checked[-1].check_times(shortest_arc(phases))
            _check_size(checked)
    if not isinstance(next(p for p in checked[::-1] if not isinstance(p, Jettison)), Arrival):
        with in_phase(phases, len(phases) - 1):
            raise InputError("a mission must end with an Arrival. Add one.")
    return tuple(checked)


def shortest_arc(phases: Sequence[object]) -> float:
    """The time (s) under which a duration must have been meant in days."""
    places = (each.body for each in phases if isinstance(each, Encounter))
    planetary = any(getattr(each, "centre", THE_SUN) != THE_SUN for each in places)
    return _SHORTEST_AT_PLANET if planetary else SHORTEST


def _remedy(item: object) -> str:
    """What was probably meant by something that stands among the phases."""
    if isinstance(item, list | tuple):
        return "Unpack the list: write Mission(*phases)."
    if isinstance(item, type):
        return f"Call it: write {item.__name__}(...)."
    if isinstance(item, Engine):
        return "Write LowThrust(engine, duration=...)."
    return "Write Mission(Departure(...), ...), and give options by keyword, such as name=."


def _check_size(phases: list[BuiltInPhase]) -> None:
    """Whether the last phase keeps the mission within what can be solved."""
    departure, phase = phases[0], phases[-1]
    if not (isinstance(departure, Departure) and isinstance(phase, LowThrust)):
        return
    if (count := sum(len(p.coasts) for p in phases if isinstance(p, LowThrust))) > MAX_COASTS:
        raise InputError(
            f"a mission has at most {MAX_COASTS} planned coasts, not {count}. "
            "For regular pauses give the engine a duty_cycle=."
        )
    if setting := settings_of(phase.engine).get("thrust"):
        thrust, mass = ends(setting.value)[1], departure.largest_mass
        if not _ACCELERATIONS[0] <= thrust / mass <= _ACCELERATIONS[1]:
            raise InputError(
                f"{thrust:g} N on {mass:g} kg gives {thrust / mass:.3g} m/s^2. "
                "Give the thrust in N and the mass in kg."
            )


def _check_place(phases: list[BuiltInPhase]) -> None:
    """Whether the last phase may follow the others."""
    *earlier, phase = phases
    if not earlier:
        if not isinstance(phase, Departure):
            raise InputError("a mission must start with a Departure. Put one first.")
        if phase.mass is None and phase.launcher is None:
            raise InputError("give the mass= in kg, or a launcher=.")
        return
    if isinstance(phase, Jettison):
        return
    previous = next(p for p in earlier[::-1] if not isinstance(p, Jettison))
    for kind, allowed, remedy in _NEXT:
        if isinstance(previous, kind) and not isinstance(phase, allowed):
            raise InputError(f"it cannot follow {previous.kind}: {remedy}.")
    if isinstance(previous, Arrival) and isinstance(previous.body, Orbit):
        raise InputError("an Orbit ends the flight. To wait on the way, use a Coast.")
    if getattr(phase, "engine", None) and Jettison() in earlier:
        raise InputError(
            "the electric stage is gone by then. Move the Jettison, or give it a mass."
        )
    if isinstance(previous, Arrival) and previous.speed_range.high > 0 and not previous.stage:
        raise InputError("the Arrival before it must stop: give it vinf=0 or a stage=.")
    if isinstance(phase, Departure):
        body = next(p.body for p in earlier[::-1] if isinstance(p, Encounter))
        if phase.body != body:
            raise InputError(f"the spacecraft is at {body.name}, and must depart from there.")
        if phase.mass is not None or phase.launcher:
            raise InputError("the mass carries on from the Stay. Leave out mass= and launcher=.")
        if phase.speed_range.high > 0 and not phase.stage:
            raise InputError("an excess speed after a Stay needs a stage= to pay for it.")
