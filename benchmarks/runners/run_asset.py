"""Solve one rendezvous with ASSET, on 400 segments, and print the figures."""

from typing import Any

import numpy as np
from _equinoctial import AU, G0, MU, TIME, ends
from _stopwatch import answer, question, timed
from asset_asrl.Astro.AstroModels import MEETwoBody_CSI
from asset_asrl.Astro.Extensions.ThrusterModels import CSIThruster

SEGMENTS = 400
ASSET_G0 = 9.8065
"""ASSET's thruster has this for standard gravity. Uncorrected, it costs up to 0.02 kg."""
THROTTLE = {"Mars": 0.4, "Venus": 0.7, "Dionysus": 0.4}
"""The quickest guess of a dozen on each mission. Dionysus takes 49 iterations, and 231 from 0.5."""


def solve(case: dict[str, Any]) -> float:
    engine = CSIThruster(case["thrust"], case["isp"] * G0 / ASSET_G0, case["mass"])
    start, end = ends(case)
    duration, control = case["duration"] / TIME, [0, THROTTLE[case["name"]], 0]
    # ASSET knows a variable by its index: the six elements, then these.
    mass, clock, thrust = 6, 7, [8, 9, 10]
    guess = np.linspace([*start, 1, 0, *control], [*end, 1, duration, *control], 100)

    phase = MEETwoBody_CSI(MU, AU, engine).phase("LGL5", list(guess), SEGMENTS)
    phase.setControlMode("BlockConstant")
    phase.addBoundaryValue("Front", [*range(6), mass, clock], [*start, 1, 0])
    phase.addBoundaryValue("Back", [*range(6), clock], [*end, duration])
    phase.addLUNormBound("Path", thrust, 1e-6, 1.0, 1.0)
    phase.addValueObjective("Back", mass, -1.0)
    phase.setThreads(1, 1)
    optimizer = phase.optimizer
    optimizer.set_OptLSMode("AUGLANG")
    optimizer.MaxLSIters, optimizer.MaxAccIters = 2, 200
    optimizer.BoundFraction, optimizer.deltaH, optimizer.EContol = 0.997, 1e-6, 1e-9
    optimizer.PrintLevel = 3  # Silent: ASSET prints less as the level rises.
    if (flag := phase.optimize()).name not in ("CONVERGED", "ACCEPTABLE"):
        raise RuntimeError(f"ASSET ended with {flag.name}")
    return float(phase.returnTraj()[-1][mass] * case["mass"])


if __name__ == "__main__":
    case = question()
    answer(timed(lambda: solve(case)))
