"""How many random transfers about a planet solve with no guess, and pass `compare`.

    python benchmarks/orbit_changes.py [count] [first seed]

Each joins two random orbits in 3 to 25 turns, for the least time or the most mass. Some have J2,
a solar engine with its shadow, or free elements.
"""

import math
import sys
import time

import numpy as np

from thrustarc import (
    J2,
    Arrival,
    Departure,
    LowThrust,
    Mission,
    Orbit,
    SolarPower,
    SolveError,
    Thruster,
    compare,
)
from thrustarc.bodies import EARTH, MARS, MOON, VENUS
from thrustarc.units import au, day, deg

MASS, ISP = 1000.0, 2500.0
TIME_LIMIT = 120.0


def random_orbit(random, body, fixed):
    """An orbit, and its semi-major axis, eccentricity and inclination."""
    near = body.radius * random.uniform(1.1, 5)
    e = random.choice([0.0, random.uniform(0.05, 0.65)])
    i = random.choice([0.0, random.uniform(0, 25) * deg])
    names = ["node"] * bool(i) + ["argument"] * bool(e) + ["anomaly"]
    angles = {name: random.uniform(0, math.tau) for name in names if random.random() < fixed}
    return Orbit(body, a=near / (1 - e), e=e, i=i, **angles), near / (1 - e), e, i


def random_transfer(seed):
    """A mission whose engine has time for it, and a line that describes it."""
    random = np.random.default_rng(seed)
    body = [EARTH, EARTH, MARS, MOON, VENUS][random.integers(5)]
    (first, a0, e0, i0), (last, a1, e1, i1) = (random_orbit(random, body, p) for p in (0.7, 0.25))
    v0, v1 = (math.sqrt(body.mu / a) for a in (a0, a1))
    # Edelbaum's delta-v, with as much again as both eccentricities and planes could cost.
    turn = math.pi / 2 * (i0 + i1)
    delta_v = math.sqrt(v0**2 + v1**2 - 2 * v0 * v1 * math.cos(turn))
    delta_v = math.hypot(delta_v, 0.75 * math.sqrt(v0 * v1) * (e0 + e1))
    duration = random.uniform(3, 25) * math.tau * math.sqrt((a0 * a1) ** 1.5 / body.mu)
    quickest, solar, bulge = random.random(3) < [0.5, 0.3, 0.4]
    thrust = MASS * delta_v / duration * (1 if quickest else 1.7)
    engine, date = Thruster(thrust=thrust, isp=ISP), f"2031-{random.integers(1, 13):02}-01"
    if solar:
        distance = np.linalg.norm(body.state(date)[:3]) / au
        engine = Thruster(power=SolarPower(thrust * ISP * 9.80665 / 2 * distance**2), isp=ISP)
    mission = Mission(
        Departure(first, mass=MASS, date=date),
        LowThrust(engine, (duration / 10, 2 * duration) if quickest else duration),
        Arrival(last),
        objective="time" if quickest else "mass",
        forces=[J2(body)] * bool(bulge),
    )
    words = [body.name, mission.objective, *["shadow"] * bool(solar), *["J2"] * bool(bulge)]
    return mission, f"{' '.join(words)}, e {e0:.2f} to {e1:.2f}"


def main(count=20, first=0):
    solved = agreed = 0
    for seed in range(first, first + count):
        mission, words = random_transfer(seed)
        began = time.perf_counter()
        try:
            solution = mission.solve(time_limit=TIME_LIMIT)
            seconds, solved = time.perf_counter() - began, solved + 1
            turns = sum(solution.angles.values()) / math.tau
            outcome = f"{solution.duration / day:.2f} d, {turns:.1f} turns, {seconds:.0f} s. "
            comparison = compare(solution)
            agreed += comparison.agrees
            outcome += "They agree." if comparison.agrees else comparison.verdict
        except SolveError as error:
            outcome = f"{type(error).__name__} after {time.perf_counter() - began:.0f} s: {error}"
        print(f"{seed:3} {words}: {outcome}", flush=True)
    print(f"{solved} of {count} solved, and `compare` agrees on {agreed}.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
