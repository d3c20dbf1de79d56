"""thrustarc beside ASSET and YAPSS on the three classic rendezvous, and its other speed targets.

    python benchmarks/speed.py PEERS_PYTHON [--runs N]

Every figure is the median CPU time of fresh one-thread processes, from stating the mission to the
verified solution. Imports are not counted. The solvers take turns, so that all meet the same load.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np

from thrustarc.missions import benchmarks
from thrustarc.units import au, day

RUNNERS = Path(__file__).parent / "runners"
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
MU = 1.32712440018e20
CLASSICS = {
    "Mars": (benchmarks.earth_mars, 0, 603.940),
    "Venus": (benchmarks.earth_venus, 3, 1290.578),
    "Dionysus": (benchmarks.earth_dionysus, 5, 2718.337),
}
"""Each mission, its revolutions, and its exact optimum (kg), which is only compared with."""


def classic(name: str) -> dict[str, Any]:
    build, revolutions, _ = CLASSICS[name]
    departure, cruise, arrival = build().phases
    return {
        "name": name,
        "start": [*departure.body.position, *departure.body.velocity],
        "end": [*arrival.body.position, *arrival.body.velocity],
        "mass": departure.mass,
        "thrust": cruise.engine.thrust,
        "isp": cruise.engine.isp,
        "duration": cruise.duration,
        "revolutions": revolutions,
    }


def spiral(revolutions: int) -> dict[str, Any]:
    """From 1 au to 0.7 au and a tilt of 3 degrees, with thrust to match the time."""
    first, last, tilt = np.sqrt(MU / au), np.sqrt(MU / (0.7 * au)), np.radians(3)
    duration = 2 * np.pi * (revolutions + 0.5) * MU / np.mean(np.linspace(first, last) ** 3)
    return {
        "start": [au, 0, 0, 0, first, 0],
        "end": [-0.7 * au, 0, 0, 0, -last * np.cos(tilt), -last * np.sin(tilt)],
        "mass": 1000,
        "thrust": 1.6 * 1000 * (last - first) / duration,
        "isp": 3000,
        "duration": duration,
        "revolutions": revolutions,
    }


def run(python: str, runner: str, question: dict[str, Any], **environment: str) -> dict[str, float]:
    command = [python, str(RUNNERS / f"run_{runner}.py"), json.dumps(question)]
    done = subprocess.run(
        command, env=os.environ | ONE_THREAD | environment, capture_output=True, text=True
    )
    if done.returncode:
        sys.exit(f"{runner} failed on {question}:\n{done.stderr}")
    return json.loads(done.stdout.rsplit("figures:", 1)[1])


def one_round(peers: str, cache: str) -> dict[tuple[str, str], dict[str, float]]:
    def ours(question: dict[str, Any], folder: str = cache, **changes: Any) -> dict[str, float]:
        later = {"finish": folder == cache}
        return run(sys.executable, "thrustarc", question | changes | later, THRUSTARC_CACHE=folder)

    found = {}
    for name in CLASSICS:
        case = classic(name)
        found["ASSET", name] = run(peers, "asset", case)
        found["YAPSS", name] = run(peers, "yapss", case)
        for method in "direct", "indirect":
            found[method, name] = ours(case, method=method)
            with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as empty:
                found[f"{method}, first run ever", name] = ours(case, empty, method=method)
        found["direct, no revolution count", name] = ours(case, revolutions=None)
        found["indirect, no revolution count", name] = ours(
            case, revolutions=None, method="indirect"
        )
        later, stronger = (
            {"duration": case["duration"] + day / 4},
            {"thrust": 1.01 * case["thrust"]},
        )
        for method in "direct", "indirect":
            found[f"{method}, warm, 6 h later", name] = ours(case, method=method, change=later)
            found[f"{method}, warm, 1% more thrust", name] = ours(
                case, method=method, change=stronger
            )
    for revolutions in 5, 50:
        found["spiral", str(revolutions)] = ours(spiral(revolutions))
    # The package loads each name on first use, so a bare import would measure nothing.
    bytecode = {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": f"{cache}/bytecode"}
    for name, statement in ("base", "import casadi, numpy"), ("ours", "from thrustarc import *"):
        found["import", name] = run(sys.executable, "import", {"statement": statement}, **bytecode)
    return found


def report(figures: dict[tuple[str, str], dict[str, float]]) -> None:
    print(f"{'CPU s, kg short, peak MB':32}", *(f"{name:>24}" for name in CLASSICS))
    for row in dict.fromkeys(row for row, name in figures if name in CLASSICS):
        cells = []
        for name, (*_, optimum) in CLASSICS.items():
            each = figures[row, name]
            short = "" if "warm" in row else f"{optimum - each['mass']:.3f}"
            cells.append(f"{each['cpu']:10.3f} {short:>7} {each['peak']:5.0f}")
        print(f"{row:32}", *cells)

    print(f"\n{'Ratio of CPU times':46} {'target':>6}", *(f"{name:>8}" for name in CLASSICS))
    for row, base, target in [
        ("direct", "ASSET", 0.2),
        ("indirect", "ASSET", 0.1),
        ("direct, first run ever", "ASSET", 1),
        ("indirect, first run ever", "ASSET", 1),
        ("direct", "YAPSS", ""),
        ("direct, no revolution count", "direct", 3),
        ("indirect, no revolution count", "indirect", 3),
        ("direct, warm, 6 h later", "direct", 0.2),
        ("direct, warm, 1% more thrust", "direct", 0.2),
        ("indirect, warm, 6 h later", "indirect", 0.2),
        ("indirect, warm, 1% more thrust", "indirect", 0.2),
    ]:
        ratios = (figures[row, name]["cpu"] / figures[base, name]["cpu"] for name in CLASSICS)
        print(f"{row + ' / ' + base:46} {target:>6}", *(f"{each:8.2f}" for each in ratios))

    few, many = figures["spiral", "5"], figures["spiral", "50"]
    print(
        f"\n50 revolutions against 5: {many['cpu'] / few['cpu']:.1f} times the time (target 20), "
        f"{many['growth'] / few['growth']:.1f} times the memory that the solve adds (target 10)"
    )
    extra = figures["import", "ours"]["cpu"] - figures["import", "base"]["cpu"]
    print(f"Importing every name: {extra:.2f} s more than CasADi and NumPy (target 0.3)")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peers", help="the Python of an environment that has ASSET and YAPSS")
    parser.add_argument("--runs", type=int, default=5)
    arguments, runs = parser.parse_args(), defaultdict(list)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as cache:
        one_round(arguments.peers, cache)  # Fills the cache, and is not counted.
        for _ in range(arguments.runs):
            for key, figures in one_round(arguments.peers, cache).items():
                runs[key].append(figures)
    report(
        {
            key: {name: median(run[name] or 0 for run in each) for name in each[0]}
            for key, each in runs.items()
        }
    )


if __name__ == "__main__":
    main()
