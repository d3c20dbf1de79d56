"""What a second worker gains, what the scheduler costs for each case, and how a store grows.

python benchmarks/sweeps.py [--cheap COUNT]
"""

import argparse
import os
import tempfile
import time
from functools import partial
from pathlib import Path
from typing import Any

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np
from distributed import Client, LocalCluster

from thrustarc import Epoch, sweep, wait_for_compiler
from thrustarc.bodies import EARTH_MOON
from thrustarc.missions.sample_return import mars
from thrustarc.parallel import SweepOptions, run_cases
from thrustarc.units import day

LAUNCHES = [Epoch.of("2004-10-01 TDB") + 9 * k * day for k in range(40)]
DURATIONS = np.linspace(300, 850, 25) * day
CHAIN = 100
"""The cheap cases go in chains as long as those of an outage scan."""


def flights(launches: list[Epoch] = LAUNCHES, **options: Any) -> float:
    """The wall time of a map of flights to Mars, with that of starting any workers."""
    began = time.perf_counter()
    mission = partial(mars, origin=EARTH_MOON)
    result = sweep(mission, launch=launches, duration=DURATIONS, progress=False, **options)
    assert result.counts["solved"] == result.status.size, result
    return time.perf_counter() - began


def cheap(count: int, store: Path, **options: Any) -> str:
    """Cases that take no time. This process's CPU time includes that of Dask's scheduler."""
    chains = [[[k / 7, n / 7] for n in range(CHAIN)] for k in range(count // CHAIN)]
    settings, cells = SweepOptions(store=store, progress=False, **options), []
    for name in "first run", "resumed":
        wall, cpu = time.perf_counter(), time.process_time()
        run_cases(lambda case, _: (sum(case), None), chains, fingerprint="cheap", options=settings)
        wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
        cells.append(f"{name} {wall:.1f} s, {1e6 * cpu / count:.0f} us of CPU a case")
    return f"{'; '.join(cells)}; the store has {store.stat().st_size / count:.0f} bytes a case"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cheap", type=int, default=100_000)
    count = parser.parse_args().cheap
    flights(LAUNCHES[:1], workers=1)
    wait_for_compiler()
    print(f"1000 flights on one worker: {(one := flights(workers=1)):.1f} s", flush=True)
    print(f"Two local workers: {flights(workers=2) / one:.2f} of that (target 0.6)", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        for size in count // 10, count:
            print(f"{size} cheap cases, local: {cheap(size, Path(folder, f'{size}'), workers=2)}")
        how = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
        with LocalCluster(**how) as cluster, Client(cluster) as client:
            print(f"Two Dask workers: {flights(client=client) / one:.2f} (target 0.6)", flush=True)
            for size in count // 10, count:
                store = Path(folder, f"dask-{size}")
                print(f"{size} cheap cases, Dask: {cheap(size, store, client=client)}", flush=True)


if __name__ == "__main__":
    main()
