"""Solve a mission with so many `coasts` or so many `legs`, and print the figures."""

from dataclasses import replace
from typing import Any

import numpy as np
from _stopwatch import answer, question, timed

import thrustarc
from thrustarc import Arrival, Body, Departure, Epoch, Flyby, LowThrust, Mission, Thruster
from thrustarc.bodies import EARTH
from thrustarc.missions import benchmarks
from thrustarc.units import au, day, deg, km

LEG, START = 280 * day, Epoch.of("2030-01-01")


def with_coasts(count: int) -> Mission:
    """The classic flight to Mars, with its engine held off for 5% of the time, in equal parts."""
    departure, cruise, arrival = benchmarks.earth_mars().phases
    period = cruise.duration / count
    coasts = [(start, start + 0.05 * period) for start in (np.arange(count) + 0.5) * period]
    return Mission(departure, replace(cruise, coasts=coasts), arrival)


def planet(number: int) -> Body:
    """Planets like the Earth, each about three quarters of a turn on from the last at its date."""
    return Body.from_elements(
        f"planet {number}",
        epoch=START + number * LEG,
        a=(1.0, 1.12)[number % 2] * au,
        e=0.04,
        i=2 * deg,
        node=70 * number % 360 * deg,
        argument=40 * number % 360 * deg,
        mean_anomaly=150 * number % 360 * deg,
        mu=EARTH.mu,
        radius=EARTH.radius,
    )


def with_legs(count: int) -> Mission:
    """A chain of flybys on low thrust, in which every date is free by 20 days either way."""
    cruise = LowThrust(Thruster(thrust=0.4, isp=3000))
    dates = [(START + n * LEG - 20 * day, START + n * LEG + 20 * day) for n in range(count + 1)]
    phases: list[Any] = [Departure(planet(0), date=dates[0], mass=1000, vinf=(0, 1 * km)), cruise]
    for number in range(1, count):
        phases += [Flyby(planet(number), 300 * km, date=dates[number]), cruise]
    return Mission(*phases, Arrival(planet(count), date=dates[count]))


def mission_of(case: dict[str, Any]) -> Mission:
    return with_coasts(case["coasts"]) if "coasts" in case else with_legs(case["legs"])


if __name__ == "__main__":
    case = question()
    figures = timed(lambda: mission_of(case).solve(case["method"]).final_mass)
    thrustarc.wait_for_compiler()
    answer(figures)
