"""What every runner shares: the question in, and one line of figures out."""

import json
import resource
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any


def peak_megabytes() -> float:
    """The most memory that this process has held."""
    status = Path("/proc/self/status")
    if status.exists():
        # On Linux `ru_maxrss` survives exec, and so would count the parent's memory.
        return int(status.read_text().split("VmHWM:")[1].split()[0]) / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024**2


def question() -> dict[str, Any]:
    return json.loads(sys.argv[1])


def timed(solve: Callable[[], float | None]) -> dict[str, float | None]:
    """Time a function that returns the final mass (kg)."""
    before, wall, cpu = peak_megabytes(), time.perf_counter(), time.process_time()
    mass = solve()
    cpu, wall = time.process_time() - cpu, time.perf_counter() - wall
    peak = peak_megabytes()
    return {"cpu": cpu, "wall": wall, "mass": mass, "peak": peak, "growth": peak - before}


def answer(figures: dict[str, float | None]) -> None:
    # Marked, because the peers' native code writes to the same stream.
    print(f"\nfigures: {json.dumps(figures)}", flush=True)
