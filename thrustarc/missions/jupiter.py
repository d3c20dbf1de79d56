"""Earth-Earth-Jupiter on three RIT-22 engines, from a Russian paper on engine outages.

The paper omits the engine: its thrust and specific impulse are identified from the published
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
"""The xenon on board (kg), within which a flight must recover from an outage."""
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
    """The flight with the published dates and launch, and with any planned coasts.

    A spacecraft of 2116.75 kg leaves the Earth on 2018-05-18 at 445.11 m/s. Its engine, of
    0.4478 N and 4526 s, brings it back for a flyby 683.87 d later. It then coasts to Jupiter.

    Args:
        final_coast: How long (s) the engine is held off before the flyby.
        coasts: The (start, end) of each other span in which it is held off, in s since launch.

    Returns:
        The mission, not yet solved. Its objective is the largest final mass.

    Raises:
        InputError: A coast is negative, overlaps another, or does not fit before the flyby.
    """
    departure = Departure(EARTH, date=_LAUNCH, mass=2116.75, vinf=445.11)
    cruise = LowThrust(_ENGINE, coasts=coasts, final_coast=final_coast)
    return _from(departure, cruise, "Earth-Earth-Jupiter")


def chosen_design() -> Mission:
    """The design that the paper chooses for its margin against outages.

    Returns:
        The `nominal` mission with its engine held off on days 655 to 658 and for the last 15 d
        before the flyby, not yet solved.
    """
    mission = nominal(final_coast=15 * day, coasts=[(655 * day, 658 * day)])
    return mission.replace(name="Earth-Earth-Jupiter, chosen design")


def free_launch() -> Mission:
    """The flight with a free launch date and speed, and with no planned coast.

    The paper gives one point of its launcher's curve. The Fregat stage assumed here passes within
    2 kg of it: it starts with 8250 kg in a 200 km orbit, has 333.2 s, and drops 950 kg.

    Returns:
        The mission, not yet solved. Its launch may move by 40 d either way from the published
        date, and its excess speed may be up to 3 km/s. The flyby keeps its date.
    """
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
