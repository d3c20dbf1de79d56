"""Solve one rendezvous with YAPSS, on 40 segments of 4 points, and print the figures."""

from typing import Any

import numpy as np
from _equinoctial import AU, G0, TIME, ends
from _stopwatch import answer, question, timed
from yapss import Problem
from yapss.math import cos, sin, sqrt

SEGMENTS, POINTS = 40, 4


def solve(case: dict[str, Any]) -> float:
    start, end = ends(case)
    duration = case["duration"] / TIME
    push = case["thrust"] / case["mass"] * TIME**2 / AU
    flow = case["thrust"] / (case["isp"] * G0) * TIME / case["mass"]

    def objective(arg: Any) -> None:
        arg.objective = -arg.phase[0].final_state[6]

    def continuous(arg: Any) -> None:
        phase = arg.phase[0]
        p, f, g, h, k, longitude, mass = phase.state
        *direction, throttle = phase.control
        c, s = cos(longitude), sin(longitude)
        w, tilt, node = 1 + f * c + g * s, h * s - k * c, (1 + h * h + k * k) / 2
        size = sqrt(p) / w * push * throttle / mass
        radial, along, normal = (size * each for each in direction)
        phase.dynamics = (
            2 * p * along,
            w * s * radial + ((w + 1) * c + f) * along - g * tilt * normal,
            -w * c * radial + ((w + 1) * s + g) * along + f * tilt * normal,
            node * c * normal,
            node * s * normal,
            sqrt(p) * (w / p) ** 2 + tilt * normal,
            -flow * throttle,
        )
        phase.path = (sum(each**2 for each in direction),)

    problem = Problem(name="rendezvous", nx=[7], nu=[4], nh=[1])
    problem.functions.objective, problem.functions.continuous = objective, continuous
    bounds = problem.bounds.phase[0]
    bounds.initial_time.lower = bounds.initial_time.upper = 0
    bounds.final_time.lower = bounds.final_time.upper = duration
    bounds.initial_state.lower[:] = bounds.initial_state.upper[:] = [*start, 1]
    bounds.final_state.lower[:6] = bounds.final_state.upper[:6] = end
    bounds.state.lower[0] = bounds.state.lower[6] = 0.1
    bounds.control.lower[:], bounds.control.upper[:] = [-1.1, -1.1, -1.1, 0], [1.1, 1.1, 1.1, 1]
    bounds.path.upper[:] = 1
    guess = problem.guess.phase[0]
    guess.time = [0, duration]
    guess.state = np.column_stack([[*start, 1], [*end, 1]])
    guess.control = np.column_stack([[0, 1, 0, 0.5]] * 2)
    problem.mesh.phase[0].collocation_points = SEGMENTS * (POINTS,)
    problem.mesh.phase[0].fraction = SEGMENTS * (1 / SEGMENTS,)
    problem.spectral_method = "lgr"
    problem.derivatives.method, problem.derivatives.order = "auto", "second"
    problem.ipopt_options.print_level = 0
    solution = problem.solve()
    if (status := solution.nlp_info.ipopt_status) not in (0, 1):
        raise RuntimeError(f"IPOPT ended with status {status}")
    return float(solution.phase[0].state[6][-1] * case["mass"])


if __name__ == "__main__":
    case = question()
    answer(timed(lambda: solve(case)))
