"""To Mercury by way of the Earth and Venus, with thrust on every leg and both flyby dates free."""

from thrustarc import Arrival, Departure, Flyby, LowThrust, Mission, Thruster, compare
from thrustarc.bodies import EARTH, MERCURY, VENUS
from thrustarc.output import plot_trajectory
from thrustarc.units import day, km

engine = Thruster(thrust=0.5, isp=3000)

mission = Mission(
    Departure(EARTH, date="2018-10-20", mass=2000, vinf=(0, 3 * km)),
    LowThrust(engine, duration=(400 * day, 600 * day)),
    Flyby(EARTH, min_altitude=300 * km),
    LowThrust(engine, duration=(130 * day, 230 * day)),
    Flyby(VENUS, min_altitude=300 * km),
    LowThrust(engine, duration=(200 * day, 400 * day)),
    Arrival(MERCURY, vinf=(0, 2 * km)),
)

if __name__ == "__main__":
    solution = mission.solve()
    print(solution, compare(solution).verdict, sep="\n\n")
    plot_trajectory(solution).savefig("two_flybys.png")
