"""What happens at each instant of a flight, read off the paths on both sides of it."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from thrustarc._shared.symbolic import Array, angle_between, evaluated
from thrustarc.dynamics import Epoch, periapsis_of_powered_turn, periapsis_of_turn, periapsis_speed
from thrustarc.ephemeris import declination_of, pole_of, size_of
from thrustarc.phases import BuiltInPhase, Encounter, Flyby, Impulse, Terminal

_NO_DIRECTION = 0.1
"""An excess velocity of fewer m/s is the solver's error on a rendezvous, and points nowhere."""


@dataclass(frozen=True, eq=False)
class Event:
    """What happens at one instant, `time` seconds after departure. SI, ecliptic axes.

    `mass` is what is left afterwards. `incoming` and `outgoing` are excess velocities; a field that
    does not apply is None. `declination` (rad) is that of the excess velocity against a planet's
    equator. It, `excess_speed` and `c3` are those on the way in, except at a departure.

    A spiral starts at `time` and takes a `duration`. Its masses are those at its two ends.
    """

    kind: str
    body: str
    time: float
    date: Epoch | None
    mass_before: float
    mass: float
    incoming: Array | None = None
    outgoing: Array | None = None
    delta_v: float | None = None
    altitude: float | None = None
    turn: float | None = None
    declination: float | None = None
    duration: float | None = None

    @property
    def excess_speed(self) -> float | None:
        """The length of the excess velocity."""
        excess = self.outgoing if self.incoming is None else self.incoming
        return None if excess is None else float(excess @ excess) ** 0.5

    @property
    def c3(self) -> float | None:
        """The square of the excess speed (m^2/s^2)."""
        return None if self.excess_speed is None else self.excess_speed**2


def completed(event: Event, phase: BuiltInPhase, before: Any, after: Any) -> Event:
    """The event with all that follows from the velocities before and after its phase.

    At a body they are relative to it. A side on which the spacecraft is not in flight has None.
    """
    if isinstance(phase, Impulse):
        return replace(event, delta_v=phase.delta_v_for(float(np.linalg.norm(after - before))))
    if not isinstance(phase, Encounter):
        return event
    event = replace(event, incoming=before, outgoing=after)
    pole = pole_of(phase.body)
    if pole is not None and (event.excess_speed or 0.0) > _NO_DIRECTION:
        excess = after if before is None else before
        event = replace(event, declination=float(declination_of(excess, pole)))
    if isinstance(phase, Terminal):
        if not phase.stage:
            return event
        return replace(event, delta_v=evaluated(phase.delta_v_for(event.excess_speed)))
    event = replace(event, turn=float(angle_between(before, after)))
    if isinstance(phase, Flyby) and phase.turns:
        mu, radius = size_of(phase.body)
        speeds, turn = np.linalg.norm([before, after], axis=1), event.turn or 0.0
        if not phase.stage:
            return replace(event, altitude=float(periapsis_of_turn(speeds[0], turn, mu)) - radius)
        periapsis = periapsis_of_powered_turn(speeds[0], speeds[1], turn, mu)
        burn = float(np.ptp(periapsis_speed(speeds, periapsis, mu)))
        return replace(event, altitude=periapsis - radius, delta_v=phase.delta_v_for(burn))
    return event
