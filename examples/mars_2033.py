"""The best chemical-plus-electric flight of the 2033 Mars window, with and without a tether.

The planets are those of JPL's DE421. The optimiser chooses the launch date, the flight time, the
electric power, both excess velocities and the thrust, for the largest payload in Mars orbit.
"""

from thrustarc import (
    Arrival,
    Budget,
    Departure,
    IdealEngine,
    Jettison,
    LowThrust,
    Mission,
    ParkingOrbit,
    Stage,
    Tether,
)
from thrustarc.bodies import EARTH, MARS
from thrustarc.output import plot_trajectory
from thrustarc.units import day, km, kW, tonne

WINDOW = ("2033-01-01", "2033-09-01")
STAGE = Stage(exhaust_speed=4.5 * km, tank_fraction=0.15)
LOW_ORBIT = ParkingOrbit(200 * km)
TETHER = Tether(centre=10_000 * km, upper=13_000 * km)


def to_mars(start: ParkingOrbit | Tether, name: str) -> Mission:
    """100 t from a low Earth orbit to a low Mars orbit, in half a year at most."""
    return Mission(
        Departure(EARTH, date=WINDOW, mass=100 * tonne, vinf=None, stage=STAGE, orbit=start),
        LowThrust(IdealEngine(power=(0, 2000 * kW)), duration=(90 * day, 180 * day)),
        Jettison(),
        Arrival(MARS, vinf=None, stage=STAGE, orbit=LOW_ORBIT),
        name=name,
        objective="payload",
        budget=Budget(specific_mass=6.5 / kW, tank_fraction=0.15),
    )


mission = to_mars(LOW_ORBIT, "Mars 2033, from a parking orbit")

if __name__ == "__main__":
    plain = mission.solve()
    slung = to_mars(TETHER, "Mars 2033, from a tether").solve()
    print(plain, slung, sep="\n\n")
    print(f"\nThe tether multiplies the payload by {slung.payload / plain.payload:.2f}.")
    plot_trajectory(plain).savefig("mars_2033.png")
