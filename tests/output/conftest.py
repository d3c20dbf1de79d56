"""Flights that between them have every kind of event, solved once."""

from pathlib import Path

import pytest

from thrustarc import (
    Arrival,
    Budget,
    CircularPlanet,
    Coast,
    Departure,
    Jettison,
    LowThrust,
    Manoeuvre,
    Mission,
    ParkingOrbit,
    Stage,
    Stay,
    Thruster,
    outage,
)
from thrustarc.missions import benchmarks, jupiter
from thrustarc.units import au, day, km


@pytest.fixture(scope="session")
def flyby():
    """With dates, three burns and a flyby."""
    return jupiter.nominal().solve()


@pytest.fixture(scope="session")
def recovered(flyby):
    return outage.recover(flyby, start=100 * day, duration=10 * day)


@pytest.fixture(scope="session")
def rendezvous():
    """Between two states, with no dates."""
    return benchmarks.earth_mars().solve()


@pytest.fixture(scope="session")
def round_trip():
    """Low thrust out, a stay, and a coast home with an impulse on the way."""
    home = CircularPlanet("Home", au, mu=398_600 * km**3, radius=6371 * km)
    away = CircularPlanet("Away", 1.1 * au)
    stage = Stage(isp=320, tank_fraction=0.1)
    return Mission(
        Departure(home, mass=5000, vinf=(0, 2 * km), stage=stage, orbit=ParkingOrbit(200 * km)),
        LowThrust(Thruster(thrust=0.3, isp=3000), 200 * day),
        Arrival(away),
        Jettison(),
        Stay(30 * day, take=5),
        Departure(away, vinf=(0, 5 * km), stage=stage),
        Coast(100 * day),
        Manoeuvre(stage, delta_v=(100, 2 * km)),
        Coast(100 * day),
        Arrival(home, vinf=None),
        budget=Budget(tank_fraction=0.1, plant=50),
    ).solve()


@pytest.fixture(params=["flyby", "recovered", "rendezvous", "round_trip"])
def solution(request):
    return request.getfixturevalue(request.param)


@pytest.fixture(scope="session")
def version_1():
    """Never write this file again: it stands for those that users have."""
    return Path(__file__).with_name("version_1.json")
