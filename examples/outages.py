"""What engine outages do to a flight to Mars, and what a planned coast buys."""

from thrustarc import Arrival, Departure, Infeasible, LowThrust, Mission, Thruster, outage
from thrustarc.bodies import EARTH, MARS
from thrustarc.output import plot_margins
from thrustarc.units import day

TANK = 200.0


def to_mars(final_coast: float) -> Mission:
    return Mission(
        Departure(EARTH, date="2026-10-01", mass=1000),
        LowThrust(Thruster(thrust=0.4, isp=3000), duration=400 * day, final_coast=final_coast),
        Arrival(MARS),
        name="Earth-Mars",
    )


if __name__ == "__main__":
    for final_coast in 0, 30 * day:
        solution = to_mars(final_coast).solve()
        print(f"A planned coast of {final_coast / day:g} d: {solution.propellant:.1f} kg of xenon.")
        try:
            found = outage.recover(solution, start=340 * day, duration=3 * day, propellant=TANK)
            print(f"Three days lost from day 340 make it {found.propellant:.1f} kg.\n")
        except Infeasible as error:
            print(f"Three days lost from day 340 end the mission: {error}\n")

    print(outage.scan(solution, starts=[20 * day, 340 * day], durations=[day, 2 * day, 3 * day]))
    margins = outage.margins(
        solution, TANK, [each * day for each in (*range(0, 81, 20), *range(310, 361, 10))]
    )
    print(margins)
    plot_margins(margins).savefig("outages.png")
