"""An all-electric satellite climbs to the geostationary orbit. What outage can it survive?

Its launcher leaves it on a high transfer orbit at the spring equinox, when every turn may pass
through the Earth's shadow. It has 14 days, and 8% more xenon than the best flight needs.
"""

import numpy as np

from thrustarc import (
    J2,
    Arrival,
    Departure,
    LowThrust,
    Mission,
    Orbit,
    SolarPower,
    Thruster,
    outage,
)
from thrustarc.bodies import EARTH
from thrustarc.output import plot_elements, plot_margins, plot_trajectory
from thrustarc.units import day, deg, hour, km, kW

injection = Orbit(
    EARTH, periapsis=24_000 * km, apoapsis=50_000 * km, i=3 * deg, node=0, argument=0, anomaly=0
)
geostationary = Orbit(EARTH, a=42_164 * km, e=0, i=0)
engine = Thruster(power=SolarPower(9 * kW), isp=1800)

mission = Mission(
    Departure(injection, date="2030-03-15", mass=1200),
    LowThrust(engine, duration=14 * day),
    Arrival(geostationary),
    forces=[J2(EARTH)],
    name="To the geostationary orbit",
)

if __name__ == "__main__":
    solution = mission.solve()
    print(solution)
    plot_trajectory(solution).savefig("orbit_raising.png")
    plot_elements(solution).savefig("orbit_raising_elements.png")

    times = np.arange(10.5, 13.6, 1) * day
    margins = outage.margins(solution, 1.08 * solution.propellant, times)
    for time, longest, limit in zip(times, margins.durations, margins.limits, strict=True):
        print(f"From day {time / day:4.1f} it survives {longest / hour:5.1f} h (limit: {limit}).")
    plot_margins(margins).savefig("orbit_raising_margins.png")
