"""Each instant of a flight, checked in physical units against what its phase allows."""

from collections.abc import Iterator

import casadi as ca
import numpy as np

from thrustarc._shared.symbolic import Array, batch, evaluated
from thrustarc.dynamics import ORBIT, VELOCITY
from thrustarc.formulation import Key
from thrustarc.phases import (
    BuiltInPhase,
    Condition,
    Flyby,
    HighThrust,
    Jettison,
    Manoeuvre,
    OwnEncounter,
    OwnImpulse,
    Recording,
    SpeedRange,
    Stay,
    Terminal,
    Unknown,
)
from thrustarc.solution._events import Event
from thrustarc.solution._record import Record
from thrustarc.spacecraft import MassState, Propulsion, exhaust_speed_of
from thrustarc.units import deg

_PART = 1e-6
"""The part of its size by which a mass, an unknown or a condition may be off."""
_SPIRAL_ERROR = 5e-3
"""The part by which a spiral may differ from its plan. A correction usually leaves 1e-4."""
_MOMENT = 2.0
"""The seconds by which a burn may stray into a planned coast."""


def event_faults(record: Record, index: int, slack: float) -> Iterator[str]:
    """Each rule that the phase `index` breaks, in words. Speeds may be off by `slack` (m/s)."""
    phase, event = record.mission.phases[index], record.events[index]
    match phase:
        case Terminal():
            for excess in event.incoming, event.outgoing:
                yield from _speed_faults(phase.speed_range, excess, slack)
            if spiral := record.spirals.get(index):
                yield from _mass_faults(event, event.mass_before - spiral.plan.propellant)
                yield from _spiral_faults(record, index)
            else:
                yield from _mass_faults(event, _mass_after(phase, event, event.excess_speed))
        case Flyby():
            miss = phase.miss(np.array(event.incoming), np.array(event.outgoing))
            if not miss <= slack:
                yield f"the flyby would need an impulse of {miss:.3g} m/s"
            burn = (event.delta_v or 0.0) - phase.delta_v_for(0.0)
            yield from _mass_faults(event, _mass_after(phase, event, burn))
        case Manoeuvre():
            speed = (event.delta_v or 0.0) - phase.stage.losses
            yield from _speed_faults(phase.speed_range, np.array([speed]), slack)
            yield from _mass_faults(event, _mass_after(phase, event, speed))
        case OwnEncounter() | OwnImpulse():
            yield from _recording_faults(record, index, phase.recording, slack)
        case Stay() | Jettison():
            pass  # The rules for any phase cover their times and masses.
        case _:
            raise NotImplementedError(f"there is no rule by which to verify a {phase.kind}.")


def manoeuvre_faults(record: Record, index: int, arc: HighThrust) -> Iterator[str]:
    """Each rule that the burns of a `HighThrust` break, in words."""
    (*burns, staging), times = record.manoeuvres[index], record.flight.shared.times
    start, end = times[index], times[index + 1]
    quiet = [(start + a, start + b) for a, b in arc.coasts] + [(end - arc.final_coast, np.inf)]
    if len(burns) > arc.burns:
        yield f"it has {len(burns)} burns"
    first, spent = record.flight.masses[index][0], 0.0
    for burn in burns:
        spent += burn.delta_v or 0.0
        yield from _mass_faults(burn, first.mass * np.exp(-spent / exhaust_speed_of(arc.stage)))
        if any(begins + _MOMENT < burn.time < stops - _MOMENT for begins, stops in quiet):
            yield "it burns in a planned coast"
    yield from _mass_faults(staging, evaluated(arc.mass_after(first, spent).mass))


def _spiral_faults(record: Record, index: int) -> Iterator[str]:
    spiral, (start, end) = record.spirals[index], record.flight.shared.times[index : index + 2]
    if not record.outages and not abs(end - start - spiral.plan.duration) < _MOMENT:
        yield "its spiral does not take the time that it is given"
    if not spiral.error <= _SPIRAL_ERROR:
        yield f"its spiral differs by {spiral.error:.2%} when flown by the full equations"


def _speed_faults(speeds: SpeedRange, velocity: Array | None, slack: float) -> Iterator[str]:
    if velocity is None:
        return
    if not speeds.miss(velocity) <= slack:
        yield f"{speeds.name} is out of its range by {speeds.miss(velocity):.3g} m/s"
    angle = abs(speeds.declinations.beyond(velocity)) if speeds.declinations else 0.0
    if angle * np.linalg.norm(velocity) > slack:
        yield f"the declination is out of its range by {angle / deg:.3g} degrees"


def _mass_after(phase: BuiltInPhase, event: Event, speed: float | None) -> float:
    return evaluated(phase.mass_after(MassState(event.mass_before), speed).mass)


def _mass_faults(event: Event, expected: float) -> Iterator[str]:
    if not np.isclose(event.mass, expected, rtol=_PART):
        yield f"the mass is {event.mass:.3f} kg where the burn leaves {expected:.3f} kg"


def _recording_faults(
    record: Record, index: int, recording: Recording, slack: float
) -> Iterator[str]:
    """A user's phase is run again, on the velocities that the paths on both sides really have."""
    flight, event = record.flight, record.events[index]
    before = record.state_in([s for s in flight.segments if s.index < index][-1], event.time)
    after = record.state_in(next(s for s in flight.segments if s.index > index), event.time)
    labels = (Key(index, each.name).label(record.mission) for each in recording.unknowns)
    values = [flight.parameters.get(each, np.nan) for each in labels]
    at_body = event.incoming is not None
    excesses = np.r_[event.incoming, event.outgoing] if at_body else np.zeros(6)
    craft = Propulsion(None, {}, flight.shared.launch, record.surroundings(index))
    effect = batch([craft.state], list(recording.effect(craft.point, excesses, ca.DM(values))))
    mass, impulse, conditions = (
        e[0] for e in effect(np.r_[before[ORBIT], event.mass_before, event.time])
    )
    yield from _mass_faults(event, mass.item())
    miss = np.linalg.norm((after - before)[VELOCITY] - impulse)
    if not (at_body or miss <= slack):
        yield f"its impulse is off by {miss:.3g} m/s"
    limits: list[Unknown | Condition] = [*recording.unknowns, *recording.conditions]
    for limit, value in zip(limits, [*values, *conditions], strict=True):
        if not limit.low - _PART * limit.scale <= value <= limit.high + _PART * limit.scale:
            yield f"{limit.name!r} is {value:.6g}, which is out of its range"
