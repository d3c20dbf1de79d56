"""The study's report, from its summary to the verdicts on the paper's claims."""

from dataclasses import replace
from functools import partial

from thrustarc import Coast, EngineTrade, Mission, Solution, ideal_cost, trade_engines
from thrustarc.missions.sample_return import engine, fortuna, fortuna_round_trip
from thrustarc.missions.studies._asteroids import ASTEROID_SYMBOLS, SPACECRAFT, asteroid_data
from thrustarc.missions.studies._claims import claims_data, claims_section, tally
from thrustarc.missions.studies._sample_return import (
    POWERS,
    SOURCE,
    Data,
    amended,
    beside,
    both,
    date_of,
    ideal_flight,
    modes_name,
    payload,
    plot_accelerations,
    spanned,
    traded,
)
from thrustarc.missions.studies.fortuna._claims import (
    FLIGHTS,
    RETURNS,
    THRUSTERS,
    TRIPS,
    fortuna_claims,
)
from thrustarc.output import Chart, Report, Table, brief, plot_engine_trade, plot_trajectory
from thrustarc.units import deg, km, kW, tonne, year

_Rows = dict[str, Data]


def run() -> Report:
    """Solve the paper's Table 2, try its thrusters, and test what it says of these flights."""
    solutions = {row: fortuna(row, engine(10 * kW)).solve() for row in FLIGHTS}
    flown = {row: _at_each_power(*row.split("+")) for row in TRIPS}
    trades = {row: _trade(each) for row, each in solutions.items()}
    data = {
        "flights": {row: _outbound(each) for row, each in solutions.items()},
        "returns": {row.split("+")[1]: _return(each[14]) for row, each in flown.items()},
        "return_in_published_time": _return(_timed(flown["II+VI"][14], RETURNS["VI"].years)),
        "round_trips": {row: _trip(each) for row, each in flown.items()},
        "engines": {row: traded(each) for row, each in trades.items()},
        **asteroid_data(fortuna, solutions, repeated="III"),
    }
    claims = fortuna_claims(data)
    parts: list[str | Report] = [
        SOURCE,
        _outbound_section(data["flights"], solutions),
        _return_section(data, {row: each[14] for row, each in flown.items()}),
        _engine_section(data["engines"], trades["III"]),
        claims_section(claims),
    ]
    summary = brief(
        "What payload can a nuclear-electric spacecraft take to Fortuna, and how much of it can "
        "one chemical burn send back?",
        f"{SPACECRAFT} The whole payload is the return rocket, whose exhaust speed is taken to be "
        "3 km/s.",
        f"{_answer(data)} {tally(claims)}",
    )
    data["claims"] = claims_data(claims)
    return Report(
        "Sample return from Fortuna", parts, data, summary=summary, symbols=ASTEROID_SYMBOLS
    )


def _answer(data: Data) -> str:
    heavy, light = (
        spanned((each[key]["14 kW"] for each in data["flights"].values()), 2)
        for key in ("payload_t", "consistent_payload_t")
    )
    returned = spanned((each["returned_t"]["14 kW"] for each in data["round_trips"].values()), 2)
    return (
        f"At 14 kW it takes {heavy} t to Fortuna, and {returned} t reach the Earth. Like the "
        "paper's, these figures launch 6.1 t at 3 km/s. With the 5.8 t that the launcher gives at "
        f"that speed, the payload is {light} t."
    )


def _outbound(solution: Solution) -> Data:
    flight = ideal_flight(solution)
    return flight | {
        "cost_at_2_km_s": ideal_cost(amended(solution.mission, {"vinf": 2 * km}).solve()),
        "payload_t": {f"{p} kW": payload(6.1 * tonne, flight["cost"], p) for p in POWERS},
        "consistent_payload_t": {
            f"{p} kW": payload(5.8 * tonne, flight["cost"], p) for p in POWERS
        },
    }


def _at_each_power(out: str, back: str) -> dict[int, Solution]:
    strong = fortuna_round_trip(out, back, engine(14 * kW)).solve()
    return {10: fortuna_round_trip(out, back, engine(10 * kW)).solve(warm_start=strong), 14: strong}


def _timed(trip: Solution, years: float) -> Solution:
    """The round trip whose return takes so long."""
    *before, coast, arrival = trip.mission.phases
    assert isinstance(coast, Coast)
    mission: Mission = trip.mission
    return mission.replace(*before, replace(coast, duration=years * year), arrival).solve()


def _return(trip: Solution) -> Data:
    start, end = trip.events[-2:]
    return {
        "start": date_of(start),
        "end": date_of(end),
        "years": (end.time - start.time) / year,
        "angle_deg": list(trip.angles.values())[-1] / deg,
        "delta_v": start.excess_speed,
        "arrival_speed": end.excess_speed,
    }


def _trip(by_power: dict[int, Solution]) -> Data:
    return {
        "years": by_power[14].duration / year,
        "returned_t": {f"{power} kW": by_power[power].payload / tonne for power in POWERS},
    }


def _trade(ideal: Solution) -> EngineTrade:
    candidates = {
        modes_name(speeds): engine(ideal.power, *(each * km for each in speeds))
        for speeds in THRUSTERS
    }
    return trade_engines(ideal, candidates)


def _outbound_section(flights: _Rows, solutions: dict[str, Solution]) -> Report:
    paths, payloads = [], []
    for row, (years, angle, cost, published) in FLIGHTS.items():
        flight = flights[row]
        paths.append(
            [
                row,
                flight["start"],
                flight["end"],
                *beside(years, flight["years"], 1),
                *beside(angle, flight["angle_deg"], 0),
                *beside(cost, flight["cost"], 2),
                f"{flight['cost_at_2_km_s']:.3f}",
            ]
        )
        payloads.append([row])
        for power, mass in published.items():
            payloads[-1] += beside(mass, flight["payload_t"][f"{power} kW"], 2)
            payloads[-1] += [f"{flight['consistent_payload_t'][f'{power} kW']:.3f}"]
    path_headings = ["row", "start", "end", *both("years", "Φ (deg)", "J"), "J at 2 km/s"]
    sources = ("paper", "here", "from 5.8 t")
    parts: list[str | Table | Chart] = [
        "These tables answer the first half of the paper's Table 2, which gives only months. Each "
        "flight here arrives on the 15th, and leaves on the day that gives the published angle. "
        "The paper says that they leave at 2 km/s, but its costs are those of 3 km/s, and its "
        "payloads use the 6.1 t of the slower launch. The columns marked 'here' do the same.",
        Table("Flights out", path_headings, paths),
        Table(
            "Payloads at Fortuna (t)",
            ["row", *(f"{power} kW, {source}" for power in POWERS for source in sources)],
            payloads,
        ),
        Chart(
            "fortuna-accelerations",
            "Flight II, the longest, spreads its thrust most thinly, and so costs least.",
            partial(plot_accelerations, "Flights to Fortuna", solutions),
        ),
    ]
    return Report("The flights out", parts)


def _return_section(data: Data, trips: dict[str, Solution]) -> Report:
    returns = [
        [
            row,
            flight["start"],
            flight["end"],
            f"{RETURNS[row].years:g}",
            f"{flight['years']:.2f}",
            *beside(RETURNS[row].angle, flight["angle_deg"], 0),
            *beside(RETURNS[row].burn, flight["delta_v"] / km, 2),
            f"{flight['arrival_speed'] / km:.2f}",
        ]
        for row, flight in data["returns"].items()
    ]
    masses = []
    for row, trip in data["round_trips"].items():
        masses.append([row, f"{TRIPS[row].years:g}", f"{trip['years']:.2f}"])
        for power, published in TRIPS[row].returned.items():
            masses[-1] += beside(published, trip["returned_t"][f"{power} kW"], 2)
    headings = ["row", "start", "end", *both("years", "Φ (deg)", "burn (km/s)"), "last v∞ (km/s)"]
    parts: list[str | Table | Chart] = [
        "These tables answer the second half of Table 2. The days of each return are the best "
        "within the published months. As in the paper, the lift-off adds 300 m/s to the burn.",
        Table("Chemical returns", headings, returns),
        Table(
            "Mass returned to the Earth", ["row", *both("years", "10 kW (t)", "14 kW (t)")], masses
        ),
        Chart(
            "fortuna-quick-trip",
            "Round trip I+V. This figure and the next show two flights out and both returns, as "
            "the paper's Figure 1 does. One burn at Fortuna starts the coast to the Earth.",
            partial(plot_trajectory, trips["I+V"]),
        ),
        Chart(
            "fortuna-round-trip",
            "Round trip II+VI stays for a year, until Fortuna is farther from the Sun and slower. "
            "The return then needs a smaller burn.",
            partial(plot_trajectory, trips["II+VI"]),
        ),
    ]
    return Report("The returns", parts)


def _engine_section(engines: _Rows, shown: EngineTrade) -> Report:
    def loss(result: Data) -> str:
        return result["status"] if result["mass_lost"] is None else f"{result['mass_lost']:.0f}"

    names = list(map(modes_name, THRUSTERS))
    rows = [[row, *(loss(each[name]) for name in names)] for row, each in engines.items()]
    parts: list[str | Table | Chart] = [
        "A thruster has a constant exhaust speed, or two to choose from, and is either on or off. "
        "It therefore arrives with less mass than the ideal engine.",
        Table(
            "Mass lost against the ideal engine at 10 kW (kg)",
            ["row", *names],
            [*rows, ["paper, flight not named", *THRUSTERS.values()]],
        ),
        Chart(
            "fortuna-engines",
            "Flight III at 10 kW. The further a thruster's exhaust speed lies below the ideal "
            "one, the longer it coasts and the more mass it loses.",
            partial(plot_engine_trade, shown),
        ),
    ]
    return Report("Real thrusters", parts)
