"""How much more payload reaches Mars orbit with a tether at each end of the flight?

A tether at the Earth throws the spacecraft from its upper tip. A second one at Mars catches it,
and lowers it towards a parking orbit. The optimiser chooses the launch date and the flight time
in the window of 2033. Each tether is taken to orbit in the plane that the flight needs, and to be
so heavy that its orbit does not change.
"""

from matplotlib.figure import Figure

from thrustarc import Arrival, Coast, Departure, Mission, ParkingOrbit, Stage, Tether
from thrustarc.bodies import EARTH, MARS
from thrustarc.units import day, km, tonne

WINDOW = ("2033-01-01", "2033-09-01")
STAGE = Stage(exhaust_speed=4.5 * km, tank_fraction=0.15)
LOW_ORBIT = ParkingOrbit(200 * km)
# Radii count from the planet's centre. The floor is the lowest that the lower tip may hang.
AT_EARTH = Tether(centre=10_000 * km, upper=13_000 * km)
AT_MARS = Tether(centre=5000 * km, upper=7000 * km, floor=3800 * km)


def to_mars(start: ParkingOrbit | Tether, end: ParkingOrbit | Tether, name: str) -> Mission:
    """100 t from a low Earth orbit to a low Mars orbit, on chemical stages."""
    return Mission(
        Departure(EARTH, date=WINDOW, mass=100 * tonne, vinf=None, stage=STAGE, orbit=start),
        Coast((150 * day, 300 * day)),
        Arrival(MARS, vinf=None, stage=STAGE, orbit=end),
        name=name,
        objective="payload",
    )


mission = to_mars(AT_EARTH, AT_MARS, "A tether at each end")

if __name__ == "__main__":
    plain = to_mars(LOW_ORBIT, LOW_ORBIT, "No tether")
    thrown = to_mars(AT_EARTH, LOW_ORBIT, "A tether at the Earth")
    flights = {each.name: each.solve() for each in (plain, thrown, mission)}
    print(flights[mission.name], end="\n\n")
    for name, flight in flights.items():
        print(f"{name}: {flight.payload / tonne:.1f} t arrive, for {flight.delta_v / km:.3f} km/s.")

    figure = Figure(figsize=(7, 3), layout="constrained")
    axes = figure.subplots()
    bars = axes.barh(list(flights), [each.payload / tonne for each in flights.values()], 0.6)
    axes.bar_label(bars, fmt="%.1f t", padding=4)
    axes.set(title="To Mars in 2033", xlabel="payload in Mars orbit (t), of 100 t", xlim=(0, 100))
    axes.invert_yaxis()
    axes.spines[["top", "right"]].set_visible(False)
    figure.savefig("two_tethers.png")
