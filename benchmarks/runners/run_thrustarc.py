"""Solve one rendezvous with thrustarc, and print the figures.

Beside the rendezvous, the question may name a `method`, and a `change` to re-solve for warm.
With `finish`, later runs find the cache full and no compiler competing with them.
"""

from typing import Any

from _stopwatch import answer, question, timed

import thrustarc
from thrustarc import Arrival, Departure, LowThrust, Mission, Solution, State, Thruster


def solve(case: dict[str, Any], warm_start: Solution | None = None) -> Solution:
    start, end = (State(case[name][:3], case[name][3:]) for name in ("start", "end"))
    engine = Thruster(thrust=case["thrust"], isp=case["isp"])
    mission = Mission(
        Departure(start, mass=case["mass"]),
        LowThrust(engine, case["duration"], revolutions=case["revolutions"]),
        Arrival(end),
    )
    return mission.solve(case.get("method", "direct"), warm_start=warm_start)


if __name__ == "__main__":
    case = question()
    near = solve(case) if "change" in case else None
    figures = timed(lambda: solve(case | case.get("change", {}), near).final_mass)
    if case["finish"]:
        thrustarc.wait_for_compiler()
    answer(figures)
