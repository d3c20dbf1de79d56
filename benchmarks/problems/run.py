"""Ten classics of optimal control and ESA's 34 TOPS problems, on `thrustarc.ocp` alone.

python benchmarks/problems/run.py [PATTERN] [--seconds 120] [--workers 2] [-v]

Each problem is solved from the guesses of its family's rule until they or the time run out. The
best result is then solved again by the indirect method. It prints a Markdown table.
"""

import argparse
import os
import re
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial

os.environ["OPENBLAS_NUM_THREADS"] = "1"

from classics import CLASSICS
from tops import TOPS

from thrustarc import SolveError

CONFIRMING = 0.1
"""The part of the time that is kept for the indirect method."""
PATIENCE = {"cr3bp": 6, "twobody": 25, "ss": 20, "betts_low_thrust": 20}
"""Seconds after which a start gives way to the next, in the families that have several."""


def solved(name, seconds, verbose):
    """A row of the table, and whether the problem counts as reached."""
    warnings.simplefilter("ignore")
    if name in CLASSICS:
        problems, reference = CLASSICS[name][0](), CLASSICS[name][1]
    else:
        rule, transfer = TOPS[name]
        problems, reference = rule(transfer), transfer.best
    sign = -1 if name.startswith("ss/") else 1
    began, best, tried = time.monotonic(), None, 0
    for problem in problems:
        if (left := began + (1 - CONFIRMING) * seconds - time.monotonic()) <= 0:
            break
        tried += 1
        try:
            result = problem.solve(time_limit=min(left, PATIENCE.get(name.split("/")[0], left)))
        except SolveError as error:
            verbose and print(f"{name} {tried}: {error}", flush=True)
            continue
        verbose and print(f"{name} {tried}: {result.objective:.8g}", flush=True)
        if not best or sign * (result.objective - best[1].objective) > 1e-9 * result.objective:
            best = problem, result, time.monotonic() - began
    known = "" if reference is None else f"{reference:.8g}"
    if not best:
        return [
            name,
            "not solved",
            known,
            tried,
            "",
            f"{time.monotonic() - began:.1f}",
            "",
            "",
        ], False
    problem, result, found_after = best
    try:
        left = max(began + seconds - time.monotonic(), 1)
        shot = problem.solve("indirect", warm_start=result, time_limit=left)
        agreement = f"{abs(shot.objective / result.objective - 1):.0e}"
    except SolveError:
        agreement = "failed"
    took = time.monotonic() - began
    reached = reference is None or sign * (result.objective / reference - 1) > -1e-7
    value = f"{result.objective:.8g}" + ("" if reached or name in CLASSICS else " (worse)")
    times = f"{found_after:.1f}", f"{took:.1f}"
    return [name, value, known, tried, *times, agreement, result.second_order], reached


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("pattern", nargs="?", default="", help="a regular expression for the names")
    parser.add_argument("--seconds", type=float, default=120, help="the time for each problem")
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("-v", "--verbose", action="store_true", help="show each start's result")
    options = parser.parse_args()
    names = [name for name in CLASSICS | TOPS if re.search(options.pattern, name)]
    print(
        "| Problem | Value | Reference | Starts | Found (s) | All (s) | Indirect | Second order |"
    )
    print("|---" * 8 + "|")
    solve, count = partial(solved, seconds=options.seconds, verbose=options.verbose), 0
    with ProcessPoolExecutor(options.workers) as pool:
        for name, (row, reached) in zip(names, pool.map(solve, names), strict=True):
            print("|", " | ".join(map(str, row)), "|", flush=True)
            count += reached and name in TOPS
    print(f"\n{count} of {sum(name in TOPS for name in names)} TOPS problems are reached.")


if __name__ == "__main__":
    main()
