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
    """What happens at one instant of a flight. An attribute that does not apply is None.

    Attributes:
        kind: The name of the phase's class, such as `"Flyby"`. A `HighThrust` gives a `"Manoeuvre"`
            for each burn, and a `"Staging"` if it then loses mass.
        body: The name of the body that is met, or an empty text.
        time: The time (s) since the first departure. A stay or a spiral starts then.
        date: That time as an `Epoch`, if the mission has dates.
        mass_before: The mass (kg) before the event.
        mass: The mass (kg) after it.
        incoming: The excess velocity (m/s) on the way in, in the axes of the solution.
        outgoing: The excess velocity (m/s) on the way out.
        delta_v: What a stage or a spiral spends (m/s), with any losses.
        altitude: The height (m) of a flyby's periapsis above the mean radius.
        turn: The angle (rad) between the two excess velocities.
        declination: The angle (rad) of the excess velocity north of a planet's equator. It is that
            on the way in, except at a departure.
        duration: How long a spiral takes (s).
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
        """The excess speed (m/s) on the way in or, at a departure, on the way out."""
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
