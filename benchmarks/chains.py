"""Two properties of the search, on generated chains of flybys.

A mission that is feasible by construction is never called infeasible, and a wider launch window
never gives a worse flight.

python benchmarks/chains.py [COUNT] [--first SEED] [--workers N]
"""

import argparse
import multiprocessing
import os
import time
from collections import Counter

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np

from thrustarc import Infeasible, SolveError
from thrustarc.missions.generated import generate_chain
from thrustarc.units import day, year

WINDOWS = {"narrow": 60 * day, "wide": 3 * year}
BUDGET = 180.0
"""Seconds allowed for one solve."""
SAME_MASS = 0.1
"""A flight that is lighter by less (kg) is as good."""


def attempt(seed: int) -> tuple[list[str], list[float], str]:
    outcomes, masses, seconds = [], [], []
    for name, window in WINDOWS.items():
        mission, description, known_mass = generate_chain(seed, window)
        began, mass = time.process_time(), np.nan
        try:
            mass = mission.solve(time_limit=BUDGET).final_mass
            outcome = "poorer than its source" if mass < known_mass - SAME_MASS else "solved"
        except SolveError as error:
            outcome = "WRONGLY INFEASIBLE" if isinstance(error, Infeasible) else "not solved"
        outcomes.append(f"{name}: {outcome}")
        masses.append(mass)
        seconds.append(time.process_time() - began)
    worse = np.isfinite(masses[0]) and not masses[1] >= masses[0] - SAME_MASS
    outcomes.append("widening: WORSE" if worse else "widening: no worse")
    found = ", ".join(f"{m:.2f} kg in {s:.0f} s" for m, s in zip(masses, seconds, strict=True))
    return outcomes, seconds, f"{seed} {description}: {found}; made from {known_mass:.2f} kg"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", type=int, nargs="?", default=40)
    parser.add_argument("--first", type=int, default=1000)
    parser.add_argument("--workers", type=int)
    arguments, counts, times = parser.parse_args(), Counter(), []
    seeds = range(arguments.first, arguments.first + arguments.count)
    with multiprocessing.get_context("spawn").Pool(arguments.workers) as pool:
        for outcomes, seconds, note in pool.imap(attempt, seeds):
            counts.update(outcomes)
            times.append(seconds)
            print(
                note,
                *(each for each in outcomes if not each.endswith((": solved", "no worse"))),
                flush=True,
            )
    for outcome, count in sorted(counts.items()):
        print(f"{count:5d}  {count / len(times):6.1%}  {outcome}")
    for name, column in zip(WINDOWS, np.transpose(times), strict=True):
        print(
            f"CPU per {name} solve: median {np.median(column):.0f} s, slowest {column.max():.0f} s"
        )


if __name__ == "__main__":
    main()
