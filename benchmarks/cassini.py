"""Cassini 2, beside fcmaes on ESA's GTOP statement of it: CPU time to come within 0.5%.

python benchmarks/cassini.py PEER_PYTHON [--runs N] [--limit SECONDS]

PEER_PYTHON has fcmaes, as `make bench` installs it. fcmaes runs `advretry` on one worker, draws
its own seeds, and is stopped as soon as it is within 0.5% of GTOP's record. thrustarc is not told
the record: its time is that of a whole solve, verification included.
"""

import argparse
import os
import statistics
import subprocess
import time

from tours import CASES

PEER = """
from fcmaes import advretry
from fcmaes.astro import Cassini2
problem = Cassini2()
goal = 8.383 * 1.005
advretry.minimize(problem.fun, problem.bounds, num_retries=10**5, workers=1, stop_fitness=goal)
"""


def peer_seconds(python: str, limit: float) -> float:
    """Its time on one busy core. A run that is cut off counts as the limit."""
    began = time.monotonic()
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([python, "-c", PEER], start_new_session=True, **quiet) as peer:
        try:
            if peer.wait(limit):
                raise SystemExit("fcmaes failed.")
        except subprocess.TimeoutExpired:
            os.killpg(peer.pid, 9)
    return time.monotonic() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python")
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--limit", type=float, default=600)
    arguments, began = parser.parse_args(), time.process_time()
    solution = CASES["cassini-2"].mission.solve()
    own, theirs = time.process_time() - began, []
    print(f"thrustarc: {solution.delta_v / 1000:.4f} km/s in {own:.0f} s of CPU", flush=True)
    for _ in range(arguments.runs):
        theirs.append(peer_seconds(arguments.python, arguments.limit))
        print(
            f"fcmaes: {theirs[-1]:.0f} s{' (cut off)' * (theirs[-1] >= arguments.limit)}",
            flush=True,
        )
    print(f"Ratio to fcmaes's median: {own / statistics.median(theirs):.2f}")


if __name__ == "__main__":
    main()
