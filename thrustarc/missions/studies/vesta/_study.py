"""The study's report, from its summary to the verdicts on the paper's claims."""

from functools import partial

from thrustarc import SolarPower, Solution, ideal_cost
from thrustarc.missions.sample_return import engine, vesta, vesta_return, vesta_round_trip
from thrustarc.missions.studies._asteroids import (
    ASTEROID_SYMBOLS,
    OUTBOUND,
    SPACECRAFT,
    asteroid_data,
)
from thrustarc.missions.studies._claims import claims_data, claims_section, tally
from thrustarc.missions.studies._sample_return import (
    POWERS,
    SOURCE,
    Data,
    accelerations,
    amended,
    beside,
    both,
    ideal_flight,
    payload,
    plot_accelerations,
    spanned,
)
from thrustarc.missions.studies.vesta._claims import RETURNS, TABLE, TRIPS, vesta_claims
from thrustarc.output import Chart, Report, Table, brief, plot_trajectory
from thrustarc.units import day, km, kW, tonne, year

_PROGRAMMES = {"short": (2.7, 2), "long": (2.97, 2), "slow": (2.97, 0)}
"""The years and excess speed (km/s) of three flights like those of the paper's Figure 5."""
_SHIFT = 60
"""The days by which a return is moved, to show how wide its window is."""


def run() -> Report:
    """Solve the paper's Table 1, and test what it says of these flights."""
    legs = {row: vesta(row).solve() for row in OUTBOUND}
    legs |= {row: vesta_return(row).solve() for row in RETURNS}
    trips = {row: _round_trip(*row.split("+")) for row in TRIPS}
    programmes = {name: _programme(*each) for name, each in _PROGRAMMES.items()}
    data = {
        "flights": _flights(legs | trips),
        "II+V_waiting": ideal_flight(trips["II+V"]),
        "programmes": {name: _with_ends(each) for name, each in programmes.items()},
        "shifted_return": _shifted(legs["VI"]),
        "other_spacecraft": _other_spacecraft(),
        **asteroid_data(vesta, legs, repeated="II"),
    }
    claims, flights = vesta_claims(data), data["flights"]
    delivered = [flights[row]["payload_t"]["14 kW"] for row in OUTBOUND]
    best = max(TRIPS, key=lambda row: flights[row]["payload_t"]["14 kW"])
    summary = brief(
        "What payload can a nuclear-electric spacecraft take to Vesta, and bring back on the same "
        "engine?",
        SPACECRAFT,
        f"At 14 kW it takes {spanned(delivered, 2)} t to Vesta. The best round trip, {best}, "
        f"brings back {flights[best]['payload_t']['14 kW']:.2f} t after "
        f"{flights[best]['years']:.1f} years. {tally(claims)}",
    )
    parts: list[str | Report] = [
        SOURCE,
        _flight_section(flights, legs["II"], trips["IV+VI"]),
        _acceleration_section(legs, programmes),
        claims_section(claims),
    ]
    data["claims"] = claims_data(claims)
    return Report(
        "Sample return from Vesta", parts, data, summary=summary, symbols=ASTEROID_SYMBOLS
    )


def _round_trip(out: str, back: str) -> Solution:
    return vesta_round_trip(out, back).solve()


def _flights(solutions: dict[str, Solution]) -> dict[str, Data]:
    flights = {row: ideal_flight(each) for row, each in solutions.items()}
    # The paper adds the costs of two legs that overlap in time, which no mission can fly.
    waiting = flights["II+V"]
    flights["II+V"] = {key: waiting[key] for key in ("start", "end", "years", "initial_mass")}
    flights["II+V"]["cost"] = flights["II"]["cost"] + flights["V"]["cost"]
    for row, flight in flights.items():
        flight["published_cost"] = TABLE[row].cost
        if row not in RETURNS:
            delivered = partial(payload, flight["initial_mass"], flight["cost"])
            flight["payload_t"] = {f"{power} kW": delivered(power) for power in (*POWERS, 15)}
    return flights


def _programme(years: float, speed: float) -> Solution:
    changes = {"vinf": speed * km}, {"duration": years * year}, {"date": None}
    return amended(vesta("III"), *changes).solve()


def _with_ends(solution: Solution) -> Data:
    """The flight's figures, with its first and last acceleration (m/s^2)."""
    _, sizes = accelerations(solution)
    return ideal_flight(solution) | {"first": float(sizes[0]), "last": float(sizes[-1])}


def _shifted(flight: Solution) -> Data:
    """The costs of the same flight, made earlier and made later."""
    start, end = flight.events[0].date, flight.events[-1].date
    assert start is not None and end is not None
    moved = (
        amended(flight.mission, {"date": start + shift}, {}, {"date": end + shift})
        for shift in (-_SHIFT * day, _SHIFT * day)
    )
    return {"days": _SHIFT, "costs": [ideal_cost(each.solve()) for each in moved]}


def _other_spacecraft(mass: float = 2 * tonne, kilowatts: int = 10) -> Data:
    """The costs of row II with another mass and power, on a reactor and on solar arrays."""
    cost, solar = (
        ideal_cost(amended(vesta("II", engine(power)), {"mass": mass}).solve())
        for power in (kilowatts * kW, SolarPower(kilowatts * kW))
    )
    return {"mass": mass, "power_kw": kilowatts, "cost": cost, "solar_cost": solar}


def _flight_section(flights: dict[str, Data], out: Solution, trip: Solution) -> Report:
    parts: list[str | Table | Chart] = [
        "These two tables answer the paper's Table 1. The returns match only the Earth's position, "
        "and their days of arrival are assumed from the published durations.",
        _legs(flights),
        _payloads(flights),
        "A negative payload means that the trip cannot be made, and the paper prints it as 0. Like "
        "the paper, row II+V adds the costs of two legs that overlap in time. The paper starts "
        "IV+VI in September 1998, but its duration fits the February of row IV.",
        Chart(
            "vesta-out",
            "Flight II reaches Vesta in less than one revolution. The ideal engine never stops.",
            partial(plot_trajectory, out),
        ),
        Chart(
            "vesta-round-trip",
            "Round trip IV+VI spirals out for more than one and a half revolutions. The return "
            "crosses the Earth's orbit at an angle, since the atmosphere does the braking.",
            partial(plot_trajectory, trip),
        ),
    ]
    return Report("The flights", parts)


def _acceleration_section(legs: dict[str, Solution], programmes: dict[str, Solution]) -> Report:
    named = {
        "{:g} years, v∞ = {:g} km/s".format(*_PROGRAMMES[name]): each
        for name, each in programmes.items()
    }
    parts: list[str | Chart] = [
        "J is the integral of the acceleration squared, so a peak in the acceleration shows where "
        "a flight could be made cheaper.",
        Chart(
            "vesta-accelerations",
            "The longer flights out, III and IV, need less acceleration than I and II. On the "
            "returns, V and VI, it falls to zero at the Earth, where any speed will do.",
            partial(plot_accelerations, "Flights to and from Vesta", legs),
        ),
        Chart(
            "vesta-programmes",
            "Three flights from row III's launch date, after the paper's Figure 5. The short one "
            "must push hardest at the end, and the one with no excess speed at the start.",
            partial(plot_accelerations, "What more time and a faster launch buy", named),
        ),
    ]
    return Report("The acceleration along the way", parts)


def _legs(flights: dict[str, Data]) -> Table:
    rows = [
        [
            row,
            flight["start"],
            flight["end"],
            f"{flight['departure_speed'] / km:.2f}",
            f"{flight['arrival_speed'] / km:.2f}",
            f"{flight['angle_deg']:.1f}",
            *beside(TABLE[row].cost, flight["cost"], 2),
        ]
        for row, flight in flights.items()
        if row not in TRIPS
    ]
    headings = ["row", "start", "end", "first v∞ (km/s)", "last v∞ (km/s)", "Φ (deg)", *both("J")]
    return Table("Flights out and back", headings, rows)


def _payloads(flights: dict[str, Data]) -> Table:
    rows = []
    for row, flight in flights.items():
        years, cost, payloads = TABLE[row]
        cells = [row, f"{years:g}", f"{flight['years']:.2f}", *beside(cost, flight["cost"], 2)]
        for power, published in payloads.items():
            cells += beside(published, flight["payload_t"][f"{power} kW"], 2)
        rows.append(cells + [""] * 2 * (len(POWERS) - len(payloads)))
    headings = ["row", *both("years", "J", "10 kW (t)", "14 kW (t)")]
    return Table("Durations, costs and payloads", headings, rows)
