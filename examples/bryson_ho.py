"""Bryson and Ho's orbit raising, with the optimal-control layer alone, by both methods.

From the unit circular orbit, with the engine always on, reach the largest circular orbit in a
given time. The published radius is 1.5252777.
"""

import casadi as ca
import numpy as np
from matplotlib.figure import Figure

from thrustarc.ocp import Problem

THRUST, MASS_FLOW, DURATION = 0.1405, 0.0749, 3.32

problem = Problem()
flight = problem.phase("flight", start=0, duration=DURATION)
radius = flight.state("radius", initial=1)
radial, across = ca.vertsplit(flight.state("velocity", 2, initial=[0, 1]))
push = THRUST / (1 - MASS_FLOW * flight.time) * flight.direction("heading", 2)
coasting = ca.vertcat(across**2 / radius - 1 / radius**2, -radial * across / radius)
flight.rates(radius=radial, velocity=coasting + push)

circular = ca.vertcat(0, ca.sqrt(1 / flight.final("radius")))
problem.constrain("circular", flight.final("velocity") - circular, 0)
problem.maximize(flight.final("radius"))

for method in "direct", "indirect":
    result = problem.solve(method)
    outwards, forwards = result["flight"].control("heading", np.linspace(0, DURATION, 5)).T
    steering = np.degrees(np.arctan2(outwards, forwards)).round(2)
    print(f"{method:>8}: radius {result.objective:.7f}, steering {steering} deg")

times = np.linspace(0, DURATION, 401)
outwards, forwards = result["flight"].control("heading", times).T
figure = Figure(figsize=(9, 3.4), layout="constrained")
climb, turn = figure.subplots(1, 2)
climb.plot(times, result["flight"].state("radius", times))
climb.set(xlabel="time", ylabel="radius")
turn.plot(times, np.degrees(np.unwrap(np.arctan2(outwards, forwards))))
turn.set(xlabel="time", ylabel="thrust angle from the horizontal (deg)")
figure.savefig("bryson_ho.png")
