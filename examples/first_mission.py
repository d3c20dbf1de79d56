"""From the Earth to a rendezvous with Mars, with the launch date and the flight time optimised."""

from thrustarc import Arrival, Departure, LowThrust, Mission, Thruster
from thrustarc.bodies import EARTH, MARS
from thrustarc.output import plot_trajectory
from thrustarc.units import day, km

mission = Mission(
    # A number fixes a quantity, and a pair (low, high) leaves it to the optimiser.
    Departure(EARTH, date=("2028-08-01", "2029-02-01"), mass=1000, vinf=(0, 1 * km)),
    LowThrust(Thruster(thrust=0.3, isp=3000), duration=(250 * day, 400 * day)),
    Arrival(MARS),
)

if __name__ == "__main__":
    solution = mission.solve()
    print(solution)
    print("\nThrust on day 10 (N):", solution.thrust(10 * day))
    plot_trajectory(solution).savefig("first_mission.png")
