"""Flown routes, wide windows and tours, each solved from its windows alone.

python benchmarks/tours.py [NAME ...] [--effort N] [-v]

The best-known values are only compared with. The bounds of Cassini 2 and Messenger are those of
ESA's GTOP problems.
"""

import argparse
import logging
import os
import time
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

os.environ["OPENBLAS_NUM_THREADS"] = "1"

from thrustarc import (
    Arrival,
    Coast,
    Departure,
    Epoch,
    Flyby,
    HighThrust,
    LowThrust,
    Mission,
    ParkingOrbit,
    SolarPower,
    Solution,
    SolveError,
    Stage,
    State,
    Thruster,
)
from thrustarc.bodies import EARTH, JUPITER, MARS, MERCURY, NEPTUNE, SATURN, URANUS, VENUS, VESTA
from thrustarc.units import day, km, kW

STAGE = Stage(isp=320)


class Case(NamedTuple):
    """A mission, the figure that is to be least, its best-known value, and what is allowed."""

    mission: Mission
    figure: Callable[[Solution], float]
    unit: str
    best_known: float
    allowed_excess: float
    allowed_seconds: float


def flown(dates, flybys, arrival, leg, launch, slack=(60 * day, 0.3), **options):
    """A route whose launch, and the time of each leg, may stray from those that were flown."""
    epochs, (days, part) = [Epoch.of(each) for each in dates.split()], slack
    phases = [Departure(EARTH, date=(epochs[0] - days, epochs[0] + days), **launch)]
    ends = [*(Flyby(body, altitude * km) for body, altitude in flybys), arrival]
    for (start, end), encounter in zip(pairwise(epochs), ends, strict=True):
        time = end.seconds - start.seconds
        phases += [leg(((1 - part) * time, (1 + part) * time)), encounter]
    return Mission(*phases, **options)


def ballistic(dates, flybys, arrival, best_known, vinf=None):
    launch = {"mass": 1000, "vinf": vinf}
    mission = flown(dates, flybys, arrival, Coast, launch, objective=lambda t: -t.departure_speed)
    return Case(
        mission,
        lambda s: s.events[0].excess_speed / km,
        "km/s",
        best_known,
        0.002 * best_known,
        120,
    )


def bepicolombo(slack, best_known, seconds):
    engine = Thruster(power=SolarPower(3 * kW, cap=5.7 * kW), isp=4000, duty_cycle=0.9)
    mission = flown(
        "2018-10-20 2020-04-10 2020-10-15 2021-08-11 2021-10-01 2022-06-23 2023-06-20 2024-09-05 "
        "2024-12-02 2025-01-09 2025-12-05",
        [(body, 200) for body in [EARTH, VENUS, VENUS] + [MERCURY] * 6],
        Arrival(MERCURY, vinf=(0, 0.5 * km)),
        lambda duration: LowThrust(engine, duration),
        {"mass": 4100, "vinf": (0, 3.475 * km)},
        slack,
    )
    return Case(mission, lambda s: s.propellant, "kg", best_known, 0.01 * best_known, seconds)


def wide(best_known, *phases):
    return Case(Mission(*phases), lambda s: s.propellant, "kg", best_known, 0.1, 60)


def to_vesta(thrust, best_known):
    engine = Thruster(thrust=thrust, isp=3000)
    return wide(
        best_known,
        Departure(EARTH, date=("2026-01-01", "2033-01-01"), mass=1000, vinf=(0, 2 * km)),
        LowThrust(engine, (200 * day, 600 * day)),
        Flyby(MARS, 300 * km),
        LowThrust(engine, (500 * day, 900 * day)),
        Arrival(VESTA),
    )


def capture(radius, eccentricity):
    orbit = ParkingOrbit(radius * km - JUPITER.radius, eccentricity)
    return Arrival(JUPITER, vinf=None, stage=STAGE, orbit=orbit)


def tour(dates, speeds, counted, legs, flybys, arrival, best_known):
    vinf, stage = (speeds[0] * km, speeds[1] * km), STAGE if counted else None
    phases = [Departure(EARTH, date=tuple(dates.split()), mass=5000, vinf=vinf, stage=stage)]
    ends = [*(Flyby(body, altitude * km) for body, altitude in flybys), arrival]
    for (shortest, longest), encounter in zip(legs, ends, strict=True):
        phases += [HighThrust(STAGE, (shortest * day, longest * day)), encounter]
    mission = Mission(*phases, objective="delta_v")
    return Case(mission, lambda s: s.delta_v / km, "km/s", best_known, 0.005 * best_known, 100)


def state(*kilometres):
    return State([each * km for each in kilometres[:3]], [each * km for each in kilometres[3:]])


CASES = {
    "voyager": ballistic(
        "1977-08-20 1979-07-09 1981-08-26 1986-01-24 1989-08-25",
        [(JUPITER, 200_000), (SATURN, 80_000), (URANUS, 30_000)],
        Arrival(NEPTUNE, vinf=None),
        9.41396,
    ),
    "galileo": ballistic(
        "1989-10-18 1990-02-10 1990-12-08 1992-12-08 1995-12-07",
        [(VENUS, 300), (EARTH, 300), (EARTH, 300)],
        Arrival(JUPITER, vinf=(0, 6.5 * km)),
        3.72649,
    ),
    "parker": ballistic(
        "2018-08-12 2018-10-03 2019-12-26 2020-07-11 2021-02-20 2021-10-16 2023-08-21 2024-11-06",
        [(VENUS, 300)] * 6,
        Arrival(VENUS, vinf=(20 * km, 30 * km)),
        10.23691,
        vinf=(0, 13 * km),
    ),
    "bepicolombo-narrow": bepicolombo((5 * day, 0.02), 204.914, 120),
    "bepicolombo-wide": bepicolombo((60 * day, 0.3), 134.624, 600),
    "vesta": to_vesta(0.075, 178.6),
    "vesta-weak": to_vesta(0.066, float("nan")),
    "jupiter": wide(
        2500 - 2091.951,
        Departure(EARTH, date=("2029-01-01", "2033-01-01"), mass=2500, vinf=(0, 1.5 * km)),
        LowThrust(Thruster(thrust=0.4, isp=3500), (350 * day, 800 * day)),
        Flyby(EARTH, 300 * km),
        Coast((700 * day, 1200 * day)),
        Arrival(JUPITER, vinf=(0, 7 * km)),
    ),
    "turns": wide(
        2544 - 2244.86,
        Departure(state(90534613, 116386719, 0, -23.689252, 18.755155, 0), mass=2544),
        LowThrust(Thruster(thrust=0.782, isp=2509), 1160 * day),
        Arrival(state(147642888, -96872589, -196279, 15.443343, 23.517951, 0.007613)),
    ),
    "cassini-2": tour(
        "1997-04-06 2000-01-01",
        (3, 5),
        True,
        [(100, 400), (100, 500), (30, 300), (400, 1600), (800, 2200)],
        [(VENUS, 300), (VENUS, 300), (EARTH, 950), (JUPITER, 50_000)],
        Arrival(SATURN, vinf=None, stage=STAGE),
        8.3758,
    ),
    "messenger": tour(
        "2002-09-27 2010-12-14",
        (1, 5),
        True,
        [(200, 400), (30, 400), (30, 400), (30, 400)],
        [(EARTH, 640), (VENUS, 600), (VENUS, 600)],
        Arrival(MERCURY, vinf=None, stage=STAGE),
        8.6933,
    ),
    "juno": tour(
        "2011-01-01 2012-06-01",
        (0, 5.6),
        False,
        [(500, 900), (600, 1100)],
        [(EARTH, 500)],
        capture(76_000, 0.98),
        1.2019,
    ),
    "galileo-tour": tour(
        "1989-06-01 1990-06-01",
        (0, 4.2),
        False,
        [(60, 250), (200, 450), (500, 900), (800, 1300)],
        [(VENUS, 300), (EARTH, 300), (EARTH, 300)],
        capture(286_000, 0.97),
        0.7723,
    ),
    "clipper": tour(
        "2024-06-01 2025-06-01",
        (0, 6.5),
        False,
        [(80, 300), (400, 900), (800, 1400)],
        [(MARS, 400), (EARTH, 1000)],
        capture(790_000, 0.92),
        1.3069,
    ),
}


def run(name: str, effort: int) -> None:
    case, began, cpu = CASES[name], time.monotonic(), time.process_time()
    try:
        value = case.figure(case.mission.solve(effort=effort))
    except SolveError as error:
        print(f"{name:20}{type(error).__name__}: {error}")
        return
    seconds, cpu = time.monotonic() - began, time.process_time() - cpu
    missed = value > case.best_known + case.allowed_excess or seconds > case.allowed_seconds
    print(
        f"{name:20}{value:10.5f} {case.unit:5}{value / case.best_known - 1:+8.2%} on the best known"
        f"{seconds:7.1f} s ({cpu:.0f} s of CPU){'  MISSED' * missed}",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(CASES))
    parser.add_argument("--effort", type=int, default=1)
    parser.add_argument("-v", "--verbose", action="store_true")
    arguments = parser.parse_args()
    if arguments.verbose:
        logging.basicConfig(level=logging.INFO, format="  %(message)s")
    for name in arguments.names or CASES:
        run(name, arguments.effort)


if __name__ == "__main__":
    main()
