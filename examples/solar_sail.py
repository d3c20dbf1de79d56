"""How quickly can an ideal solar sail go from the Earth's orbit to that of Mars?

The sail gives 1 mm/s^2 when it faces the Sun at 1 au. Both orbits are circles in one plane, and the
phase of Mars is free. Lengths are in au, and times in units of a year over 2 pi.
"""

import casadi as ca
import numpy as np
from matplotlib.figure import Figure

from thrustarc.ocp import Problem

LIGHTNESS, MARS, DAYS = 1e-3 / 5.93e-3, 1.524, 365.25 / (2 * np.pi)

problem = Problem()
flight = problem.phase("flight", start=0, guess=7)
radius = flight.state("radius", initial=1, final=MARS)
flight.state("angle", initial=0, guess=(0, 4.5))
velocity = flight.state("velocity", 2, initial=[0, 1], final=[0, MARS**-0.5])
radial, across = ca.vertsplit(velocity)
# The cone angle is that between the sail's normal and the line from the Sun.
cone = flight.control("cone", bounds=(-np.pi / 2, np.pi / 2), guess=0.6)
push = LIGHTNESS / radius**2 * ca.cos(cone) ** 2 * ca.vertcat(ca.cos(cone), ca.sin(cone))
coasting = ca.vertcat(across**2 - 1 / radius, -radial * across) / radius
flight.rates(radius=radial, angle=across / radius, velocity=coasting + push)
problem.minimize(flight.end)

results = {method: problem.solve(method) for method in ("direct", "indirect")}
for method, result in results.items():
    print(f"{method:>8}: {result.objective * DAYS:.4f} days, a {result.second_order}")

history, times = results["direct"]["flight"], np.linspace(0, results["direct"].objective, 401)
angles, cones = history.state("angle", times), history.control("cone", times)
places = history.state("radius", times) * np.exp(1j * angles)
figure = Figure(figsize=(10, 4.4), layout="constrained")
orbits, steering = figure.subplots(1, 2)
circle = np.exp(1j * np.linspace(0, 2 * np.pi, 200))
for size, name, style in (1, "Earth's orbit", ":"), (MARS, "Mars's orbit", "--"):
    orbits.plot(size * circle.real, size * circle.imag, style, color="grey", label=name)
orbits.plot(places.real, places.imag, label="flight")
sails = places[::20] + 0.07j * np.exp(1j * (angles + cones)[::20]) * [[-1], [1]]
orbits.plot(sails.real, sails.imag, color="black")[0].set_label("sail, edge on")
orbits.set(aspect="equal", xlabel="x (au)", ylabel="y (au)")
orbits.legend(loc="center")
for (method, result), style in zip(results.items(), ("-", "--"), strict=True):
    steering.plot(
        times * DAYS, np.degrees(result["flight"].control("cone", times)), style, label=method
    )
steering.set(xlabel="day", ylabel="cone angle (deg)")
steering.legend()
figure.savefig("solar_sail.png")
