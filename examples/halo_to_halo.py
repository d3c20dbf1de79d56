"""What does it cost to move between two halo orbits beyond the Moon in 22 days?

This is problem P0 of the three-body family of ESA's TOPS set. Its frame turns with the Earth and
the Moon. Their distance is the unit of length, 4.34 days that of time, and 1000 kg that of mass.
"""

import casadi as ca
import numpy as np
from matplotlib.figure import Figure
from scipy.integrate import solve_ivp

from thrustarc.ocp import Problem

MU, THRUST, EXHAUST, DURATION = 0.01215058560962404, 0.30109996, 11.564994, 5.0
START = [1.0809931218390707, 0, -0.20235953267405354, 0, -0.19895001215078018, 0]
END = [1.1648780946517576, 0, -0.11145303634437023, 0, -0.20191923237095796, 0]
DAYS, KM = 375000 / 86400, 384400


def coasting(state):
    position, velocity = state[:3], state[3:]
    acceleration = ca.vertcat(position[0] + 2 * velocity[1], position[1] - 2 * velocity[0], 0)
    for mass, place in (1 - MU, -MU), (MU, 1 - MU):
        offset = position - ca.vertcat(place, 0, 0)
        acceleration -= mass * offset / ca.norm_2(offset) ** 3
    return ca.vertcat(velocity, acceleration)


def orbit(state, span):
    """The state at any time of the span, with the engine off."""
    symbol = ca.SX.sym("x", 6)
    rates = ca.Function("rates", [symbol], [coasting(symbol)])
    options = {"method": "DOP853", "rtol": 1e-11, "atol": 1e-11, "dense_output": True}
    return solve_ivp(lambda _, x: rates(x).full().ravel(), span, state, **options).sol


first, last = orbit(START, (0, DURATION)), orbit(END, (DURATION, 0))


def guess(fraction):
    """The first orbit, fading into the last."""
    return (1 - fraction) * first(fraction * DURATION) + fraction * last(fraction * DURATION)


problem = Problem()
flight = problem.phase("flight", start=0, duration=DURATION)
state = flight.state("state", 6, initial=START, final=END, guess=guess)
mass, thrust = flight.state("mass", initial=1), THRUST * flight.throttle("engine")
push = thrust / mass * flight.direction("heading", 3)
flight.rates(state=coasting(state) + ca.vertcat(0, 0, 0, push), mass=-thrust / EXHAUST)
problem.maximize(flight.final("mass"))

result = problem.solve()
shot = problem.solve("indirect", warm_start=result)
for method, each in ("direct", result), ("indirect", shot):
    print(f"{method:>8}: {1000 * (1 - each.objective):.5f} kg burnt, a {each.second_order}")

history, times = result["flight"], np.linspace(0, DURATION, 2001)
burning = history.control("engine", times) > 0
figure = Figure(figsize=(11, 4.2), layout="constrained")
*views, switching = figure.subplots(1, 3, width_ratios=[1.3, 1, 1.3])
paths = [
    (first(times), "first orbit", {"color": "grey", "ls": ":"}),
    (last(times), "last orbit", {"color": "grey", "ls": "--"}),
    (history.state("state", times).T, "coast", {}),
    (np.where(burning, history.state("state", times).T, np.nan), "burn", {"color": "C3", "lw": 3}),
]
for axes, column in zip(views, (1, 0), strict=True):
    for states, name, style in paths:
        across = states[column] - (1 - MU) * (column == 0)
        axes.plot(across * KM / 1e3, states[2] * KM / 1e3, label=name, **style)
    axes.plot(0, 0, "ko", label="Moon")
    axes.set(aspect="equal", xlabel=f"{'xy'[column]} (1000 km)", ylabel="z (1000 km)")
figure.legend(*views[0].get_legend_handles_labels(), loc="outside upper center", ncols=5)
switching.plot(times * DAYS, history.switching(times))
switching.axhline(0, color="grey", lw=0.8)
switching.set(xlabel="day", ylabel="switching function")
figure.savefig("halo_to_halo.png")
