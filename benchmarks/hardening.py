"""Designs for outages: their margins, their odds, and the time that they take.

python benchmarks/hardening.py [PART ...] [--out FOLDER] [--first SEED] [--workers N] [-v]

The parts are speed, arcs, launch, odds, hardware and generated. Every margin is checked on a
dense grid of times that has the start of every burn.
"""

import argparse
import itertools
import logging
import os
import statistics
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import hardware as real
import numpy as np

from thrustarc import SolveError, outage
from thrustarc.missions import jupiter
from thrustarc.missions.generated import generate
from thrustarc.output import plot_controls, plot_margins, plot_odds
from thrustarc.units import day

ROOT = Path(__file__).parents[1]
RELEASE = "64c3567"
TIMED = """
import time
from thrustarc import outage, wait_for_compiler
from thrustarc.missions import jupiter
began = time.process_time()
outage.harden(jupiter.nominal(), jupiter.TANK)
print(time.process_time() - began)
wait_for_compiler()
"""


def grid(solution, count):
    total = sum(end - start for start, end in solution.burns)
    spans = [(a + 1, b, 2 + round(count * (b - a) / total)) for a, b in solution.burns]
    return np.concatenate([np.linspace(*span, endpoint=False) for span in spans])


def checked(solution, tank, options):
    """The worst margin (d), and how many times were unsolved."""
    how = {"workers": options.workers, "progress": False}
    found = [outage.margins(solution, tank, times, **how) for times in (grid(solution, 300), None)]
    return min(m.worst for m in found) / day, sum(m.limits.count("unsolved") for m in found)


def screened(solution, tank, options):
    """The same on fewer times, and only where an outage as long as the last margin is lost.

    Other margins can be years long, and take minutes each to find.
    """
    how = {"workers": options.workers, "progress": False, "budget": 30}
    times = np.sort([*grid(solution, 40), *(b - 0.02 * (b - a) for a, b in solution.burns)])
    latest = outage.margins(solution, tank, times[-3:], **how)
    if not (last := latest.worst) > 0:
        return last, latest.limits.count("unsolved")
    burnt = outage.scan(solution, times, [last], **how).propellant[:, 0]
    found = outage.margins(solution, tank, [*times[~(burnt <= tank)], times[-1]], **how)
    return min(last, found.worst) / day, found.limits.count("unsolved")


def timed(function, *arguments, **keywords):
    began = time.process_time()
    return function(*arguments, **keywords), time.process_time() - began


def speed(options):
    """Each takes turns in fresh processes, after a first run that fills its cache."""
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True)
        subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
        runs = [
            float(subprocess.check_output([sys.executable, "-c", TIMED], cwd=each))
            for _ in range(4)
            for each in (folder, ROOT)
        ]
    old, new = statistics.median(runs[2::2]), statistics.median(runs[3::2])
    print(f"harden: {new:.1f} s of CPU, {new / old:.2f} of the {old:.1f} s of {RELEASE}")


def arcs(options):
    for arc in None, 0.25, 0.5, 1, 2, 4:
        limit = arc and arc * day
        found, seconds = timed(outage.harden, jupiter.nominal(), jupiter.TANK, shortest_arc=limit)
        margin, unsolved = checked(found, jupiter.TANK, options)
        print(
            f"shortest arc {arc} d: {margin:.3f} d, {len(found.burns)} burns, "
            f"{found.propellant:.2f} kg, {unsolved} unsolved, {seconds:.0f} s",
            *found.caveats,
        )
        if options.out and arc == 0.5:
            plot_controls(found).savefig(options.out / "pulsed-controls.png")
            plot_margins(outage.margins(found, jupiter.TANK)).savefig(options.out / "pulsed.png")


def launch(options):
    found, seconds = timed(outage.harden, jupiter.free_launch(), jupiter.TANK, final_mass=1626.75)
    margin, unsolved = checked(found, jupiter.TANK, options)
    lightest = found.final_mass + found.propellant - jupiter.TANK
    print(
        f"free launch: {margin:.3f} d, at least {lightest:.2f} kg left, {unsolved} unsolved, "
        f"{seconds:.0f} s",
        *found.caveats,
    )


def odds(options):
    paper, curves = jupiter.chosen_design().solve(), {}
    for tank, samples in (jupiter.TANK, 200), (485.0, 100), (500.0, 100):
        hardened = outage.harden(jupiter.nominal(), tank)
        for name, flight, keep in [
            ("hardened, keeping a margin", hardened, True),
            ("the paper's design, least propellant", paper, False),
        ]:
            began = time.monotonic()
            how = {"samples": samples, "keep_margin": keep, "workers": options.workers}
            found = outage.risk(flight, tank, **how)
            print(f"{name}, {time.monotonic() - began:.0f} s. {str(found).splitlines()[0]}")
            curves.setdefault(name, []).append(found)
        if options.out:
            plot_odds(curves).savefig(options.out / "odds.png")


def beside_unhardened(name, mission, options):
    """With 5% more propellant than the best flight burns."""
    plain = mission.solve()
    tank = 1.05 * plain.propellant
    try:
        found, seconds = timed(outage.harden, mission, tank)
    except SolveError as error:
        print(f"{name}: {error}")
        return
    (before, _), (after, unsolved) = (screened(each, tank, options) for each in (plain, found))
    print(
        f"{name}: {before:.2f} d to {after:.2f} d, for {plain.propellant:.1f} to "
        f"{found.propellant:.1f} kg, {unsolved} unsolved, {seconds:.0f} s",
        *found.caveats,
    )


def hardware(options):
    for mission in real.psyche, real.dawn:
        beside_unhardened(mission.__name__, mission(), options)


def generated(options):
    """An ideal engine has no limit on its thrust, and so no use for hardening."""
    made = ((seed, generate(seed)) for seed in itertools.count(options.first))
    limited = (each for each in made if "ideal" not in each[1].description)
    for seed, (mission, description, _) in itertools.islice(limited, options.count):
        beside_unhardened(f"{seed} ({description})", mission, options)


def main() -> None:
    parts = {each.__name__: each for each in (speed, arcs, launch, odds, hardware, generated)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(parts))
    parser.add_argument("--out", type=Path)
    parser.add_argument("--first", type=int, default=9000)
    parser.add_argument("--count", type=int, default=10)
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("-v", "--verbose", action="store_true")
    options = parser.parse_args()
    logging.basicConfig(level="INFO" if options.verbose else "WARNING", format="%(message)s")
    if options.out:
        options.out.mkdir(parents=True, exist_ok=True)
    sys.stdout.reconfigure(line_buffering=True)
    warnings.simplefilter("ignore")  # Each line gives its caveats.
    for name in options.parts:
        parts[name](options)


if __name__ == "__main__":
    main()
