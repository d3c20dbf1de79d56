"""To Vesta and back on one thruster, with the dates, the power and the launch speed optimised."""

from thrustarc import (
    Arrival,
    Budget,
    Departure,
    Launcher,
    LowThrust,
    Mission,
    Stay,
    Thruster,
)
from thrustarc.bodies import EARTH, VESTA
from thrustarc.output import plot_trajectory
from thrustarc.units import day, km, kW

launcher = Launcher(vinf=[2 * km, 3 * km, 4 * km], masses=[6100, 5800, 5400])
thruster = Thruster(power=(5 * kW, 30 * kW), isp=4500, duty_cycle=0.95)

mission = Mission(
    Departure(EARTH, date=("1998-01-01", "1998-03-31"), launcher=launcher, vinf=None),
    LowThrust(thruster, duration=(1100 * day, 1250 * day)),
    Arrival(VESTA),
    Stay((60 * day, 180 * day), leave=250, take=5),  # The lander stays, and the sample comes.
    Departure(VESTA),
    LowThrust(thruster, duration=(600 * day, 720 * day)),
    Arrival(EARTH, vinf=(0, 7 * km)),  # A direct entry, no faster than the capsule can bear.
    name="Vesta sample return",
    budget=Budget(tank_fraction=0.2, specific_mass=100 / kW, bus=1000),
    objective="payload",
)

if __name__ == "__main__":
    solution = mission.solve()
    print(solution)
    plot_trajectory(solution).savefig("round_trip.png")
