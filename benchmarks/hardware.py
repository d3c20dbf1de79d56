"""Real hardware: EMTG's cases on its own bounds, Dawn, Psyche, and what a table costs in time.

python benchmarks/hardware.py [NAME ...] [--out FOLDER] [-v]

The thrusters, the array's fit and the launchers are those of NASA's EMTG 9.02, as are the
answers, which are only compared with.
"""

import argparse
import logging
import os
import time
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np

from thrustarc import (
    Arrival,
    Body,
    Departure,
    Flyby,
    HighThrust,
    Launcher,
    LowThrust,
    Mission,
    ParkingOrbit,
    PolynomialThruster,
    SolarArray,
    SolarPower,
    Stage,
    Stay,
    ThrottleTable,
    Thruster,
    compare,
    wait_for_compiler,
)
from thrustarc.bodies import EARTH, MARS, VENUS, VESTA
from thrustarc.output import plot_controls, plot_trajectory
from thrustarc.units import au, day, deg, km, kW

ARRAY_FIT = 1.32077, -0.10848, -0.11665, 0.10843, -0.01279
NSTAR = {
    "thrust": [
        1e-3 * each / kW**k
        for k, each in enumerate([26.337459, -51.694393, 90.486509, -36.720293, 5.145602])
    ],
    "flow": [
        1e-6 * each / kW**k for k, each in enumerate([2.506, -5.3568, 6.2539, -2.5372, 0.36985])
    ],
    "limits": (525, 2600),
}
PPS5000 = [
    (2500, 0.150, 1595),
    (3000, 0.185, 1650),
    (4000, 0.240, 1700),
    (4500, 0.265, 1730),
    (5000, 0.285, 1760),
    (2500, 0.135, 1700),
    (3000, 0.165, 1750),
    (4500, 0.235, 1830),
    (2500, 0.130, 1730),
    (3000, 0.160, 1800),
]
ATLAS_V_401 = [
    3034.669922054189,
    -64.48021028098837,
    0.3574690697626631,
    -0.001436080419863095,
    2.5304020641252383e-05,
    -1.549419386562148e-07,
]
BENNU = Body.from_elements(
    "Bennu",
    epoch="2019-01-01 TDB",
    a=1.12591210 * au,
    e=0.20373264,
    i=6.034260 * deg,
    node=2.018188 * deg,
    argument=66.304206 * deg,
    mean_anomaly=351.939192 * deg,
)
PSYCHE = Body.from_elements(
    "Psyche",
    epoch="JD 2461200.5 TDB",
    a=2.925720466 * au,
    e=0.134932474,
    i=3.098749 * deg,
    node=149.975386 * deg,
    argument=230.032678 * deg,
    mean_anomaly=79.769395 * deg,
)
CERES = Body.from_elements(
    "Ceres",
    epoch="JD 2458849.5 TDB",
    a=2.769289292143484 * au,
    e=0.07687465013145245,
    i=10.59127767086216 * deg,
    node=80.3011901917491 * deg,
    argument=73.80896808746482 * deg,
    mean_anomaly=130.3159688200986 * deg,
)


def mars_intercept():
    engine = PolynomialThruster(**NSTAR, power=SolarArray(5 * kW, ARRAY_FIT))
    return Mission(
        Departure(
            EARTH,
            date=("MJD 53701 TDB", "MJD 54701 TDB"),
            launcher=Launcher.from_polynomial(ATLAS_V_401, c3=(0, 60 * km**2)),
            vinf=(0, 5 * km),
        ),
        LowThrust(engine, (50 * day, 1000 * day)),
        Arrival(MARS, vinf=(0, 10 * km)),
    )


def lowsiris_rex():
    engine = PolynomialThruster(
        **NSTAR, power=SolarArray(15 * kW, margin=0.15), count=2, duty_cycle=0.9
    )
    return Mission(
        Departure(
            EARTH,
            date=("2016-01-01 TDB", "2017-01-01 TDB"),
            launcher=Launcher.from_polynomial([3000, -65, 0.35], c3=(0, 30 * km**2)),
            vinf=(0, 5.4102 * km),
        ),
        LowThrust(engine, coasts=[(0, 60 * day)]),
        Arrival(BENNU),
        Stay((730.5 * day, 1461 * day)),
        Departure(BENNU),
        LowThrust(engine, final_coast=90 * day),
        Arrival(EARTH, vinf=(0, 6 * km)),
        duration=(0, 2256.75 * day),
    )


def earth_venus_mars():
    stage = Stage(isp=320)
    return Mission(
        Departure(EARTH, date=("2026-01-01 TDB", "2026-01-31 TDB"), mass=1000, vinf=(0, 6.97 * km)),
        HighThrust(stage, coasts=[(0, 15 * day)], final_coast=30 * day),
        Flyby(VENUS, 300 * km),
        HighThrust(stage, coasts=[(0, 15 * day)], final_coast=15 * day),
        Arrival(MARS, vinf=None, stage=stage, orbit=ParkingOrbit(6000 * km - MARS.radius, 0.7)),
        duration=(0, 395.25 * day),
        objective="delta_v",
    )


def dawn(engine=None):
    engine = engine or PolynomialThruster(
        **NSTAR, power=SolarArray(10.3 * kW, (1.204, -0.204, 0, 0, 0), bus=600), duty_cycle=0.95
    )
    return Mission(
        Departure(EARTH, date="2007-09-27", mass=1218, vinf=(0, 11.4**0.5 * km)),
        LowThrust(engine),
        Flyby(MARS, 500 * km, date=("2009-02-01", "2009-03-01")),
        LowThrust(engine),
        Arrival(VESTA, date="2011-07-16"),
        Stay(),
        Departure(VESTA, date=("2012-07-01", "2012-09-05")),
        LowThrust(engine),
        Arrival(CERES, date=("2015-03-01", "2015-03-31")),
    )


def psyche(engine=None):
    engine = engine or ThrottleTable(PPS5000, power=SolarArray(32 * kW, bus=800), duty_cycle=0.85)
    return Mission(
        Departure(EARTH, date="2023-10-13", mass=2747, vinf=(0, 34**0.5 * km)),
        LowThrust(engine),
        Flyby(MARS, 500 * km, date="2026-05-15"),
        LowThrust(engine),
        Arrival(PSYCHE, date=("2029-08-01", "2029-09-01")),
    )


def forty_levels():
    """A gridded ion thruster of 0.6 to 7 kW, from its beam's current (A) and voltage (V)."""
    levels = []
    for current in 1.0, 1.2, 1.6, 2.0, 2.35, 2.7, 3.1, 3.52:
        voltages = (275, 400, 679, 936, 1179) if current < 1.3 else (1021, 1179, 1396, 1567, 1800)
        for voltage in voltages:
            thrust, flow = 1.576e-3 * current * voltage**0.5, (1.547 * current + 0.33) * 1e-6
            power = (current * (voltage + 60) + 230) / 0.94
            levels.append((power, thrust, thrust / flow / 9.80665))
    return levels


def to_vesta(engine):
    return Mission(
        Departure(EARTH, date=("2029-01-01", "2031-01-01"), mass=1500, vinf=(0, 2 * km)),
        LowThrust(engine, (900 * day, 1500 * day)),
        Arrival(VESTA),
    )


def plain(table):
    """A thruster of the table's strongest level, whose thrust falls smoothly with the power."""
    power, thrust, isp = max(table.levels, key=lambda level: level[1])
    jet = thrust * isp * 9.80665 / 2
    source = SolarPower(jet / power * table.power.power, cap=jet * table.count)
    return Thruster(power=source, isp=isp, duty_cycle=table.duty_cycle)


EMTG = {
    "mars-intercept": (mars_intercept, 2708.4),
    "lowsiris-rex": (lowsiris_rex, 2176.4),
    "earth-venus-mars": (earth_venus_mars, 8.4274),
}
FLOWN = {"dawn": dawn, "psyche": psyche}
TABLES = {
    "psyche-table": (psyche, psyche().phases[1].engine),
    "forty-levels": (to_vesta, ThrottleTable(forty_levels(), SolarArray(12 * kW, bus=300))),
    "forty-levels-twice": (
        to_vesta,
        ThrottleTable(forty_levels(), SolarArray(18 * kW, bus=300), 2),
    ),
}


def timed(mission):
    began = time.monotonic()
    return mission.solve(), time.monotonic() - began


def run(name, out):
    if name in TABLES:
        make, table = TABLES[name]
        missions = make(table), make(plain(table))
        for each in missions:
            each.solve()
        wait_for_compiler()
        own, other = np.min([[timed(each)[1] for each in missions] for _ in range(3)], axis=0)
        print(f"{name:20}{own:.2f} s, {own / other:.1f} times a plain thruster's {other:.2f} s")
        solution = missions[0].solve()
    elif name in EMTG:
        make, theirs = EMTG[name]
        solution, seconds = timed(make())
        value = solution.delta_v / km if make is earth_venus_mars else solution.final_mass
        print(
            f"{name:20}{value:.6g}, {value / theirs - 1:+.3%} on EMTG's {theirs}, {seconds:.1f} s"
        )
    else:
        solution, seconds = timed(FLOWN[name]())
        arrivals = [each.mass for each in solution.events if each.kind == "Arrival"]
        burnt = -np.diff([solution.initial_mass, *arrivals])
        print(
            f"{name:20}{' + '.join(f'{each:.1f}' for each in burnt)} kg of xenon, {seconds:.1f} s"
        )
    print(f"{'':20}{compare(solution).verdict}", flush=True)
    if out:
        plot_controls(solution).savefig(out / f"{name}.png", dpi=100)
        plot_trajectory(solution).savefig(out / f"{name}-trajectory.png", dpi=100)


def main():
    parser, names = argparse.ArgumentParser(description=__doc__), [*EMTG, *FLOWN, *TABLES]
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(names))
    parser.add_argument("--out", type=Path, help="where to draw the plots")
    parser.add_argument("-v", "--verbose", action="store_true")
    arguments = parser.parse_args()
    if arguments.verbose:
        logging.basicConfig(level=logging.INFO, format="  %(message)s")
    for name in arguments.names or names:
        run(name, arguments.out)


if __name__ == "__main__":
    main()
