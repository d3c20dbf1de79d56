"""A short climb about the Earth with J2 and shadow, and Newton's law written out to check it."""

import math

import numpy as np
import pytest

from thrustarc import J2, Arrival, Departure, LowThrust, Mission, Orbit, SolarPower, Thruster
from thrustarc.bodies import EARTH
from thrustarc.units import deg, hour, km, kW

OBLIQUITY = 84381.448 / 3600 * deg


@pytest.fixture(scope="session")
def climb():
    start = Orbit(EARTH, a=9000 * km, e=0.1, i=5 * deg, node=0, argument=0, anomaly=0)
    return Mission(
        Departure(start, date="2030-03-20", mass=500),
        LowThrust(Thruster(power=SolarPower(150 * kW), isp=2000), (3 * hour, 30 * hour)),
        Arrival(Orbit(EARTH, a=12_000 * km, e=0, i=0)),
        objective="time",
        forces=[J2(EARTH)],
    ).solve()


@pytest.fixture(scope="session")
def to_equator():
    """Turns a vector from the ecliptic's axes to those of the Earth's equator."""
    c, s = math.cos(OBLIQUITY), math.sin(OBLIQUITY)
    return np.array([[1, 0, 0], [0, c, -s], [0, s, c]])
