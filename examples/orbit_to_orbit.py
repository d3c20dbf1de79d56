"""From an orbit of the Earth to a low orbit of Mars, on one solar-electric engine.

The spiral out, the cruise and the spiral down are optimised as one mission.
"""

from thrustarc import Arrival, Departure, LowThrust, Mission, ParkingOrbit, SolarPower, Thruster
from thrustarc.bodies import EARTH, MARS
from thrustarc.output import plot_controls, plot_trajectory, write_csv
from thrustarc.units import day, hour, km, kW

engine = Thruster(power=SolarPower(30 * kW), isp=3000)
window = "2030-06-01", "2031-03-01"

mission = Mission(
    Departure(EARTH, date=window, mass=2000, orbit=ParkingOrbit(2000 * km), engine=engine),
    LowThrust(engine),
    Arrival(MARS, orbit=ParkingOrbit(500 * km), engine=engine),
    duration=(0, 480 * day),
    name="From Earth orbit to Mars orbit",
)

if __name__ == "__main__":
    solution = mission.solve()
    print(solution)
    escape, capture = solution.spirals
    plot_trajectory(solution).savefig("orbit_to_orbit.png")
    plot_controls(solution).savefig("orbit_to_orbit_controls.png")
    plot_trajectory(escape).savefig("escape.png")
    plot_trajectory(capture).savefig("capture.png")
    write_csv(capture, "capture.csv", step=hour)
