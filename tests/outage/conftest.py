"""Small missions, each solved once."""

from dataclasses import replace

import pytest

from thrustarc import Arrival, Departure, Flyby, LowThrust, Mission, Thruster
from thrustarc.bodies import EARTH, MARS, VESTA
from thrustarc.missions.benchmarks import earth_mars
from thrustarc.units import day, km


@pytest.fixture(scope="session")
def bare():
    """Earth-Mars, burning on days 0-47, 68-143 and from 290 to its arrival on day 348.8."""
    return earth_mars(revolutions=0).solve()


@pytest.fixture(scope="session")
def planned(bare):
    """The same with a final coast of 15 d: 428.4 kg, burnt on days 0-132 and 271-333.8."""
    departure, cruise, arrival = bare.mission.phases
    return bare.mission.replace(departure, replace(cruise, final_coast=15 * day), arrival).solve()


@pytest.fixture(scope="session")
def to_mars():
    """From the Earth to Mars itself, burning on days 0-92 and 317-381 of 400."""
    cruise = LowThrust(Thruster(thrust=0.4, isp=3000), duration=400 * day)
    return Mission(Departure(EARTH, date="2026-10-01", mass=1000), cruise, Arrival(MARS)).solve()


@pytest.fixture(scope="session")
def two_legs():
    """It burns on days 94-181, passes Mars on day 509, and burns thrice more from day 887."""
    engine = Thruster(thrust=0.2, isp=3000)
    return Mission(
        Departure(EARTH, date="2007-09-27", mass=1200, vinf=3.3 * km),
        LowThrust(engine, final_coast=10 * day),
        Flyby(MARS, min_altitude=500 * km, date="2009-02-17"),
        LowThrust(engine, final_coast=20 * day),
        Arrival(VESTA, date="2011-07-16"),
    ).solve()
