"""Solve generated missions with no hints, and check each against the indirect method.

Every twentieth is a chain of up to six flybys, with a launch window of three years.

python benchmarks/convergence.py [COUNT] [--first SEED] [--workers N]
"""

import argparse
import multiprocessing
import os
import time
from collections import Counter
from typing import NamedTuple

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np

from thrustarc import Infeasible, SolveError, compare
from thrustarc.missions.generated import generate, generate_chain

BUDGET = 120.0
"""Seconds allowed for one solve."""
CHAIN_EVERY = 20


class Trial(NamedTuple):
    seed: int
    outcome: str
    cpu: float
    note: str


def attempt(seed: int) -> Trial:
    mission, description, known_mass = (generate if seed % CHAIN_EVERY else generate_chain)(seed)
    began = time.process_time()
    try:
        solution = mission.solve(time_limit=BUDGET)
    except SolveError as error:
        # Every one of these missions can be flown.
        outcome = "wrongly called infeasible" if isinstance(error, Infeasible) else "not solved"
        return Trial(seed, outcome, time.process_time() - began, f"{description}: {error}")
    cpu, outcome, note = time.process_time() - began, "verified, and the methods agree", ""
    if (deficit := known_mass - solution.final_mass) > 0.01:
        outcome, note = "a poorer local optimum", f"{deficit:.1f} kg under the flight it came from"
    try:
        if not (comparison := compare(solution)).agrees:
            outcome, note = "the methods disagree", comparison.verdict
    except SolveError as error:
        outcome, note = "no indirect solution", str(error)
    return Trial(seed, outcome, cpu, note and f"{description}: {note}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", type=int, nargs="?", default=1000)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--workers", type=int)
    arguments, trials = parser.parse_args(), []
    seeds = range(arguments.first, arguments.first + arguments.count)
    with multiprocessing.get_context("spawn").Pool(arguments.workers) as pool:
        for trial in pool.imap(attempt, seeds):
            trials.append(trial)
            if trial.note:
                print(f"{trial.seed} ({trial.cpu:.1f} s) {trial.outcome}. {trial.note}", flush=True)
    for outcome, count in Counter(trial.outcome for trial in trials).most_common():
        print(f"{count:5d}  {count / len(trials):6.1%}  {outcome}")
    median, most, slowest = np.percentile([trial.cpu for trial in trials], [50, 90, 100])
    print(f"CPU per solve: median {median:.2f} s, 90% within {most:.1f} s, slowest {slowest:.0f} s")


if __name__ == "__main__":
    main()
