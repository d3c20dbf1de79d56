"""The paper's 600 outages by `outage.scan`, against a plain baseline, in one process.

The baseline is one parametrised IPOPT problem of 80 Hermite-Simpson intervals, started from the
nominal flight each time. It is spared its building and the cells that cannot be recovered, which
are its slowest. The scan is timed whole. With THRUSTARC_COMPILE=0 it runs as it would on a
machine with no C compiler.
"""

import os
import time

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import casadi as ca
import numpy as np

from thrustarc import Solution, outage, wait_for_compiler
from thrustarc.bodies import EARTH
from thrustarc.missions import jupiter
from thrustarc.units import au, day

INTERVALS, SAMPLE, SMOOTHING, ROUNDS = 80, 40, 1e-3, 5
SPEED = (1.32712440018e20 / au) ** 0.5
TIME = au / SPEED


class Baseline:
    """The least-propellant way from a state at some time to the nominal flyby, in units of 1 au."""

    def __init__(self, nominal: Solution) -> None:
        _, cruise, flyby, *_ = nominal.mission.phases
        self.nominal, self.end = nominal, nominal.events[1].time
        self.scale = np.r_[[au] * 3, [SPEED] * 3, nominal.initial_mass]
        self.thrust = cruise.engine.thrust
        push = self.thrust / nominal.initial_mass * TIME / SPEED
        flow = push * SPEED / (cruise.engine.isp * 9.80665)

        x, u = ca.SX.sym("x", 7), ca.SX.sym("u", 4)
        pull = -x[:3] / ca.norm_2(x[:3]) ** 3 + push * u[:3] / x[6]
        rates = ca.Function("rates", [x, u], [ca.vertcat(x[3:6], pull, -flow * u[3])])
        self.drift = ca.integrator(
            "drift", "rk", {"x": x, "p": u[0], "ode": u[0] * rates(x, 0)}, 0, 1
        )
        states, controls = ca.SX.sym("x", 7, INTERVALS + 1), ca.SX.sym("u", 4, INTERVALS)
        first, left = ca.SX.sym("first", 7), ca.SX.sym("left")
        step, before, after = left / INTERVALS, states[:, :-1], states[:, 1:]
        one, other = rates(before, controls), rates(after, controls)
        middle = rates((before + after) / 2 + step / 8 * (one - other), controls)
        defects = after - before - step / 6 * (one + 4 * middle + other)

        earth = EARTH.state(flyby.date) / self.scale[:6]
        incoming = states[3:6, -1] - earth[3:]
        outgoing = nominal.state(self.end + 1e-3)[3:6] / SPEED - earth[3:]
        square = outgoing @ outgoing
        periapsis = EARTH.radius + flyby.min_altitude
        turn = 2 * np.arcsin(1 / (1 + periapsis * square * SPEED**2 / EARTH.mu))
        equal = ca.vertcat(
            states[:, 0] - first,
            ca.vec(defects),
            states[:3, -1] - earth[:3],
            ca.sumsqr(incoming) - square,
        )
        needed = ca.sqrt(ca.sum1(controls[:3, :] ** 2) + SMOOTHING**2) - SMOOTHING
        below = ca.vertcat(
            (needed - controls[3, :]).T,
            np.cos(turn) - ca.dot(incoming, outgoing) / square,
        )
        self.low = np.r_[np.zeros(equal.numel()), np.full(below.numel(), -np.inf)]
        problem = {
            "x": ca.veccat(controls, states),
            "p": ca.vertcat(first, left),
            "f": -states[6, -1],
            "g": ca.vertcat(equal, below),
        }
        # A small first barrier suits a start so near the answer.
        options = {"print_level": 0, "sb": "yes", "max_iter": 300, "mu_init": 1e-5}
        self.solver = ca.nlpsol("plain", "ipopt", problem, {"print_time": False, "ipopt": options})

    def propellant(self, start: float, duration: float) -> float:
        times = np.linspace(start + duration, self.end - 1e-3, INTERVALS + 1)
        pushes = self.nominal.thrust((times[1:] + times[:-1]) / 2) / self.thrust
        controls = np.column_stack([pushes, np.linalg.norm(pushes, axis=1)])
        first = self.drift(x0=self.nominal.state(start) / self.scale, p=duration / TIME)["xf"]
        free = np.full(7 * (INTERVALS + 1), np.inf)
        found = self.solver(
            x0=np.r_[controls.ravel(), (self.nominal.state(times) / self.scale).ravel()],
            p=ca.vertcat(first, (self.end - times[0]) / TIME),
            lbx=np.r_[np.tile([-1.1, -1.1, -1.1, 0], INTERVALS), -free],
            ubx=np.r_[np.tile([1.1, 1.1, 1.1, 1], INTERVALS), free],
            lbg=self.low,
            ubg=0,
        )
        solved = self.solver.stats()["success"]
        return (1 + float(found["f"])) * self.nominal.initial_mass if solved else np.nan


def main() -> None:
    nominal = jupiter.nominal(final_coast=15 * day).solve()
    scan = outage.scan(nominal, workers=1, progress=False)
    print(str(scan).splitlines()[0])
    wait_for_compiler()

    cells = np.random.default_rng(0).permutation(np.argwhere(scan.status == "recovered"))[:SAMPLE]
    outages = [(scan.starts[row], scan.durations[column]) for row, column in cells]
    scanned, baseline, rounds = scan.propellant[*cells.T], Baseline(nominal), []
    # The two take turns, so that a change in the machine's speed falls on both.
    for _ in range(ROUNDS):
        began = time.process_time()
        outage.scan(nominal, workers=1, progress=False)
        between = time.process_time()
        plain = np.array([baseline.propellant(*each) for each in outages])
        ended = time.process_time()
        rounds.append([(between - began) / scan.status.size, (ended - between) / SAMPLE])
    ours, theirs = np.median(rounds, axis=0)
    print(f"CPU per case: scan {1e3 * ours:.1f} ms, baseline {1e3 * theirs:.0f} ms")
    print(
        f"The scan costs 1/{theirs / ours:.0f} of the baseline (target 1/50, or 1/15 with no C "
        "compiler)."
    )
    print(
        f"The baseline fails on {np.isnan(plain).sum()} of {SAMPLE} sampled cells, and is within "
        f"{np.nanmax(np.abs(plain - scanned)):.2f} kg of the scan on the others."
    )
    full = np.array([outage.recover(nominal, *each).propellant for each in outages])
    print(f"Full direct solves of those cells are within {np.abs(full - scanned).max():.1e} kg.")


if __name__ == "__main__":
    main()
