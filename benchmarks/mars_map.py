"""Time a 30 x 25 map of Earth-Mars flights on solar power, each at its best excess speed.

Usage: python benchmarks/mars_map.py [WORKERS [PICTURE]]
"""

import sys
import time
from functools import partial

import numpy as np

from thrustarc import Epoch, sweep
from thrustarc.bodies import EARTH_MOON
from thrustarc.missions.sample_return import mars
from thrustarc.output import plot_sweep
from thrustarc.units import day, deg, km

workers = int(sys.argv[1]) if len(sys.argv) > 1 else 2
launches = [Epoch.of("2004-10-01 TDB") + 12 * k * day for k in range(30)]
durations = np.linspace(300, 850, 25) * day

began = time.perf_counter()
# From the Earth's centre, the Moon's pull would add a false maximum every month.
result = sweep(
    partial(mars, origin=EARTH_MOON), launch=launches, duration=durations, workers=workers
)
print(f"{result!r}\n{time.perf_counter() - began:.1f} s on {workers} workers, ", end="")
print(f"{result.seconds:.1f} s of CPU")
for index in result.optima("final_mass"):
    launch, duration = result.cell(index).values()
    print(
        f"maximum: {result.final_mass[index]:.0f} kg, leaving {launch.iso('TDB')[:10]} at "
        f"{result.departure_speed[index] / km:.2f} km/s for {duration / day:.0f} d and "
        f"{result.angle[index] / deg:.0f} degrees"
    )
if len(sys.argv) > 2:
    plot_sweep(result, "final_mass").savefig(sys.argv[2])
sys.exit(result.counts["solved"] != result.status.size)
