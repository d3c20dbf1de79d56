"""What a hardened flight is asked for."""

from dataclasses import dataclass

from thrustarc._shared.spans import amount
from thrustarc.outage._inputs import SHORTEST_ALLOWANCE
from thrustarc.phases import check_seconds


@dataclass(frozen=True)
class Goal:
    """The tank (kg) or the margin (s) that is given. The other is optimised.

    No recovery may end under `final_mass` (kg). With `shortest_arc` (s), the engine is on or off.
    """

    tank: float | None = None
    margin: float | None = None
    final_mass: float | None = None
    shortest_arc: float | None = None
    tank_may_shrink: bool = False
    """Whether burning all of the tank could leave less than `final_mass`, however it is flown."""


def checked_goal(shortest_arc: float | None, final_mass: float | None) -> Goal:
    """The limits that every design takes."""
    if shortest_arc is not None:
        shortest_arc = amount(shortest_arc, "s", "shortest_arc", zero=False)
        check_seconds(shortest_arc, "shortest_arc", least=SHORTEST_ALLOWANCE)
    if final_mass is not None:
        final_mass = amount(final_mass, "kg", "final_mass", zero=False)
    return Goal(final_mass=final_mass, shortest_arc=shortest_arc)
