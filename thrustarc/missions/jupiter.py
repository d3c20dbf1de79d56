"""Earth-Earth-Jupiter on three RIT-22 engines, from a Russian study of engine outages.

The study omits the engine: its thrust and specific impulse are identified from the published
schedule and masses, and so is the hour of the flyby.
"""

from collections.abc import Sequence

from thrustarc import (
    Arrival,
    Coast,
    Departure,
    Epoch,
    Flyby,
    LowThrust,
    Mission,
    ParkingOrbit,
    Stage,
    Thruster,
)
from thrustarc.bodies import EARTH, JUPITER
from thrustarc.units import day, km

__all__ = ["TANK", "chosen_design", "free_launch", "nominal"]

TANK = 490.0
"""The xenon on board (kg)."""
_ENGINE = Thruster(thrust=0.4478, isp=4526)
_LAUNCH = "2018-05-18T13:07:12 TDB"
_FLYBY = "2020-04-01T10:00 TDB"


def _from(departure: Departure, cruise: LowThrust, name: str) -> Mission:
    return Mission(
        departure,
        cruise,
        Flyby(EARTH, min_altitude=400 * km, date=_FLYBY),
        Coast(duration=835 * day),
        Arrival(JUPITER, vinf=(0, 7 * km)),
        name=name,
    )


def nominal(final_coast: float = 0.0, coasts: Sequence[tuple[float, float]] = ()) -> Mission:
    """The published dates and launch, with any planned coasts (s since launch)."""
    departure = Departure(EARTH, date=_LAUNCH, mass=2116.75, vinf=445.11)
    cruise = LowThrust(_ENGINE, coasts=coasts, final_coast=final_coast)
    return _from(departure, cruise, "Earth-Earth-Jupiter")


def chosen_design() -> Mission:
    """The study's choice of planned coasts."""
    mission = nominal(final_coast=15 * day, coasts=[(655 * day, 658 * day)])
    return mission.replace(name="Earth-Earth-Jupiter, chosen design")


def free_launch() -> Mission:
    """The launch free by 40 days either way, on an assumed Fregat through the published point."""
    date = Epoch.of(_LAUNCH)
    departure = Departure(
        EARTH,
        date=(date - 40 * day, date + 40 * day),
        mass=8250,
        vinf=(0, 3 * km),
        stage=Stage(isp=333.2, dry_mass=950),
        orbit=ParkingOrbit(200 * km),
    )
    return _from(departure, LowThrust(_ENGINE), "Earth-Earth-Jupiter, free launch")
