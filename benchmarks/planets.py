"""Transfers and spirals about the Earth, each solved with no guess and confirmed by `compare`.

    python benchmarks/planets.py [PATTERN]

It prints a Markdown table. The best known values are only compared with.
"""

import math
import re
import sys
import time
from dataclasses import replace
from functools import partial

import numpy as np
from problems.tops_data import EQUINOCTIAL

from thrustarc import (
    J2,
    Arrival,
    Departure,
    LowThrust,
    Mission,
    Orbit,
    ParkingOrbit,
    SolveError,
    State,
    Thruster,
    compare,
)
from thrustarc.bodies import EARTH, MARS
from thrustarc.dynamics import to_cartesian
from thrustarc.units import day, deg, hour, km

G0 = 9.80665
TIME_LIMIT = 600.0


def tops(number, radius=EARTH.radius):
    """One of ESA's TOPS problems. Its source has a point for the Earth, which is `radius=0`."""
    given = EQUINOCTIAL[number]
    earth = replace(EARTH, mu=given.mu * km**3, radius=radius)
    ends = np.array([given.start, given.end]) * [km, 1, 1, 1, 1, 1]
    first, last = (
        State(row[:3], row[3:], centre=earth) for row in to_cartesian.about(earth.mu).rows(ends)
    )
    engine = Thruster(thrust=given.thrust * km, isp=given.exhaust * km / G0)
    turns = int(round((given.end[5] - given.start[5]) / math.tau, 6))
    return Mission(
        Departure(first, mass=given.mass),
        LowThrust(engine, given.duration[0], revolutions=turns),
        Arrival(last),
    )


def geostationary(thrust, date=None, **options):
    """The least time from a transfer orbit's apogee, after Caillau, Gergaud and Noailles."""
    a = 11_625 * km / (1 - 0.75**2)
    transfer = Orbit(EARTH, a, e=0.75, i=7 * deg, node=0, argument=0, anomaly=math.pi)
    return Mission(
        Departure(transfer, mass=1500, date=date),
        LowThrust(Thruster(thrust=thrust, isp=2000), (400 * hour / thrust, 1600 * hour / thrust)),
        Arrival(Orbit(EARTH, a=42_165 * km, e=0, i=0)),
        objective="time",
        **options,
    )


def escape():
    """A flight to Mars that begins by spiralling out from 2000 km above the Earth."""
    engine, window = Thruster(thrust=1, isp=3000), ("2030-01-01", "2031-06-01")
    return Mission(
        Departure(EARTH, date=window, mass=2000, orbit=ParkingOrbit(2000 * km), engine=engine),
        LowThrust(engine, (200 * day, 400 * day)),
        Arrival(MARS),
    )


def mass(solution):
    return f"{solution.final_mass:.3f} kg", solution


def hours(solution):
    return f"{solution.duration / hour:.3f} h", solution


def first_spiral(solution):
    spiral = solution.spirals[0]
    return f"{spiral.duration / day:.2f} d, {spiral.propellant:.2f} kg", spiral


def best(number):
    return f"{known:.3f} kg" if (known := EQUINOCTIAL[number].best) else "none"


REAL = {"date": "2030-03-01", "shadow": True, "forces": [J2(EARTH)]}
CASES = {
    "TOPS P5": (partial(tops, 5), mass, best(5)),
    "TOPS P7": (partial(tops, 7, radius=0), mass, best(7)),
    "TOPS P7, above the Earth": (partial(tops, 7), mass, "none"),
    "TOPS P8": (partial(tops, 8), mass, best(8)),
    "TOPS P6": (partial(tops, 6, radius=0), mass, best(6)),
    "TOPS P6, above the Earth": (partial(tops, 6), mass, "none"),
    "Geostationary, 10 N": (partial(geostationary, 10), hours, "84.630 h"),
    "Geostationary, 1 N": (partial(geostationary, 1), hours, "about 850 h"),
    "Geostationary, 0.5 N": (partial(geostationary, 0.5), hours, "none"),
    "Geostationary, 0.5 N, shadow and J2": (partial(geostationary, 0.5, **REAL), hours, "none"),
    "Escape": (escape, first_spiral, "131.88 d, 387.30 kg"),
}


def row(mission, result, known):
    began = time.perf_counter()
    solution = mission().solve(time_limit=TIME_LIMIT)
    seconds = time.perf_counter() - began
    text, flight = result(solution)
    turns = sum(flight.angles.values()) / math.tau
    failed = [check.name for check in compare(solution).checks if not check.passed]
    verdict = f"differs in {', '.join(failed)}" if failed else "agrees"
    return f"{text} | {known} | {turns:.1f} | {seconds:.0f} s | {verdict}"


def main(pattern=""):
    print("| Case | Result | Best known | Turns | Time | `compare` |\n|---|---|---|---|---|---|")
    for name in filter(re.compile(pattern).search, CASES):
        try:
            print(f"| {name} | {row(*CASES[name])} |", flush=True)
        except SolveError as error:
            print(f"| {name} | {type(error).__name__}: {error} | | | | |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
