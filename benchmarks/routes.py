"""The Galileo tour with its route left free, and a porkchop of 100 by 100.

python benchmarks/routes.py [--out FOLDER]
"""

import argparse
import time
from pathlib import Path

import numpy as np
from tours import CASES, STAGE

from thrustarc import Flyby, HighThrust, find_routes, lambert, porkchop
from thrustarc.bodies import EARTH, MARS, VENUS
from thrustarc.output import plot_routes, plot_sweep
from thrustarc.units import day, km, year


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, help="where to draw the plots")
    out, began = parser.parse_args().out, time.monotonic()
    grid = porkchop(
        EARTH, MARS, launch=("2026-08-01", "2027-02-01"), duration=(120 * day, 420 * day)
    )
    seconds, gap = time.monotonic() - began, 0.0
    for index in np.ndindex(grid.status.shape):
        launch, duration = grid.cell(index).values()
        start, end = EARTH.state(launch), MARS.state(launch + duration)
        velocity, _ = lambert(start[:3], end[:3], duration)
        gap = max(gap, abs(np.linalg.norm(velocity - start[3:]) - grid.departure_speed[index]))
    print(f"{grid!r} in {seconds:.3f} s, within {gap:.1g} m/s of lambert cell by cell", flush=True)

    tour, began = CASES["galileo-tour"], time.monotonic()
    routes = find_routes(
        tour.mission.phases[0],
        tour.mission.phases[-1],
        leg=HighThrust(STAGE, (60 * day, 1300 * day)),
        via=[Flyby(body, 300 * km) for body in (VENUS, EARTH, MARS)],
        most_flybys=3,
        duration=(0, 7 * year),
        objective="delta_v",
    )
    print(f"{len(routes)} of 40 routes in {time.monotonic() - began:.0f} s")
    for each in routes[:8]:
        print(f"{each.delta_v / km:8.4f} km/s", *(e.body for e in each.events if e.body))
    print(f"The best known on Galileo's own route is {tour.best_known} km/s.")
    if out:
        plot_sweep(grid).savefig(out / "porkchop.png", dpi=110)
        plot_routes(routes).savefig(out / "routes.png", dpi=110)


if __name__ == "__main__":
    main()
