"""Sample return from Fortuna: out on a reactor, back by one chemical burn."""

from dataclasses import replace
from functools import partial
from typing import Any

from thrustarc import Departure, EngineTrade, Solution, ideal_cost, trade_engines
from thrustarc.missions.sample_return import engine, fortuna, fortuna_round_trip
from thrustarc.missions.studies._sample_return import (
    POWERS,
    SOURCE,
    date_of,
    ideal_flight,
    pair,
    payload,
    plot_accelerations,
    traded,
)
from thrustarc.output import Chart, Report, Table, plot_engine_trade, plot_trajectory
from thrustarc.units import deg, km, kW, tonne, year

# The published years, angle (degrees), cost, and payloads (t) at 10 and 14 kW.
_OUTBOUND = {
    "I": (2.0, 302, 0.94, 0.47, 0.85),
    "II": (2.5, 378, 0.77, 0.71, 1.05),
    "III": (2.0, 292, 1.10, 0.26, 0.68),
    "IV": (2.3, 302, 0.98, 0.41, 0.81),
}
# The published years, angle (degrees) and burn (km/s).
_RETURNS = {"V": (1.2, 208, 5.22), "VI": (1.35, 198, 3.71)}
# The published years, and masses returned (t) at 10 and 14 kW.
_TRIPS = {
    "I+V": (3.7, 0.07, 0.13),
    "II+V": (3.75, 0.11, 0.17),
    "III+VI": (3.5, 0.07, 0.18),
    "II+VI": (4.9, 0.18, 0.27),
}
_Rows = dict[str, dict[str, Any]]


def run() -> Report:
    """Solve the paper's Table 2, and try its thrusters."""
    solutions = {row: fortuna(row, engine(10 * kW)).solve() for row in _OUTBOUND}
    flights = {row: _outbound(each) for row, each in solutions.items()}
    flown = {row: _at_each_power(*row.split("+")) for row in _TRIPS}
    returns = {row.split("+")[1]: _return(each[14]) for row, each in flown.items()}
    trips = {
        row: {
            "years": each[14].duration / year,
            "returned_t": {f"{power} kW": each[power].payload / tonne for power in POWERS},
        }
        for row, each in flown.items()
    }
    trades = {row: _trade(each) for row, each in solutions.items()}
    engines = {row: traded(each) for row, each in trades.items()}
    parts: list[str | Table | Chart] = [
        f"{SOURCE} Only months are published: each flight out arrives on the 15th and leaves on "
        "the day that gives the published angle. The days of each return are optimised.",
        _outbound_table(flights),
        "[a] Erratum: the table is headed 2 km/s, but its costs are those of 3 km/s. Its payloads "
        "and returned masses still use 6.1 t, the launch mass at 2 km/s. Made consistent:",
        _consistent_table(flights),
        _return_table(returns),
        "[b] The published duration is garbled, and does not fit the published months.",
        _trip_table(trips),
        "The return stage's exhaust speed is not published; 3 km/s fits all eight masses. The "
        "paper's text also cites a return VII, which its table lacks.",
        Table(
            "Mass lost against the ideal engine, at 10 kW (kg)",
            ["row", *trades["I"].candidates],
            [
                ["published [c]", "120", "about 50"],
                *([row, *map(_loss, list(each.values())[1:])] for row, each in engines.items()),
            ],
        ),
        "[c] Not reproducible: the paper does not name the flight. Only the ordering holds.",
        Chart(
            "fortuna-round-trip", "Round trip II+VI.", partial(plot_trajectory, flown["II+VI"][14])
        ),
        Chart(
            "fortuna-accelerations",
            "The acceleration programmes of the flights out.",
            partial(plot_accelerations, "Fortuna", solutions),
        ),
        Chart(
            "fortuna-engines",
            "The ideal exhaust speed of flight III at 10 kW, against one mode and two.",
            partial(plot_engine_trade, trades["III"]),
        ),
    ]
    data = {"flights": flights, "returns": returns, "round_trips": trips, "engines": engines}
    return Report("Sample return from Fortuna", parts, data)


def _outbound(solution: Solution) -> dict[str, Any]:
    flight, (departure, *rest) = ideal_flight(solution), solution.mission.phases
    assert isinstance(departure, Departure)
    slower = solution.mission.replace(replace(departure, vinf=2 * km), *rest).solve()
    return flight | {
        "cost_at_2_km_s": ideal_cost(slower),
        "payload_t": {f"{p} kW": payload(6.1 * tonne, flight["cost"], p) for p in POWERS},
        "consistent_payload_t": {
            f"{p} kW": payload(5.8 * tonne, flight["cost"], p) for p in POWERS
        },
    }


def _at_each_power(out: str, back: str) -> dict[int, Solution]:
    strong = fortuna_round_trip(out, back, engine(14 * kW)).solve()
    return {10: fortuna_round_trip(out, back, engine(10 * kW)).solve(warm_start=strong), 14: strong}


def _return(trip: Solution) -> dict[str, Any]:
    start, end = trip.events[-2:]
    return {
        "start": date_of(start),
        "end": date_of(end),
        "years": (end.time - start.time) / year,
        "angle_deg": list(trip.angles.values())[-1] / deg,
        "delta_v": start.excess_speed,
        "arrival_speed": end.excess_speed,
    }


def _trade(ideal: Solution) -> EngineTrade:
    candidates = {
        "21 km/s": engine(ideal.power, 21 * km),
        "21 and 35 km/s": engine(ideal.power, 21 * km, 35 * km),
    }
    return trade_engines(ideal, candidates)


def _loss(result: dict[str, Any]) -> str:
    return result["status"] if result["mass_lost"] is None else f"{result['mass_lost']:.0f}"


def _outbound_table(flights: _Rows) -> Table:
    rows = [
        [
            row,
            flight["start"],
            flight["end"],
            pair(years, flight["years"], 2),
            pair(angle, flight["angle_deg"], 1),
            pair(cost, flight["cost"], 3),
            pair(low, flight["payload_t"]["10 kW"], 3),
            pair(high, flight["payload_t"]["14 kW"], 3),
        ]
        for row, flight in flights.items()
        for years, angle, cost, low, high in [_OUTBOUND[row]]
    ]
    headings = ["row", "start", "end", "years", "degrees", "J [a]", "10 kW (t)", "14 kW (t)"]
    return Table("Flights out, and their payloads", headings, rows)


def _consistent_table(flights: _Rows) -> Table:
    rows = [
        [
            row,
            f"{flight['cost_at_2_km_s']:.3f}",
            *(f"{each:.3f}" for each in flight["consistent_payload_t"].values()),
        ]
        for row, flight in flights.items()
    ]
    headings = ["row", "J at 2 km/s", "5.8 t at 3 km/s: 10 kW (t)", "14 kW (t)"]
    return Table("Flights out, without the erratum", headings, rows)


def _return_table(returns: _Rows) -> Table:
    rows = [
        [
            row,
            flight["start"],
            flight["end"],
            pair(years, flight["years"], 2, "b" if row == "VI" else ""),
            pair(angle, flight["angle_deg"], 1),
            pair(burn, flight["delta_v"] / km, 3),
            f"{flight['arrival_speed'] / km:.2f}",
        ]
        for row, flight in returns.items()
        for years, angle, burn in [_RETURNS[row]]
    ]
    headings = ["row", "start", "end", "years", "degrees", "burn (km/s)", "arrives (km/s)"]
    return Table("Chemical returns", headings, rows)


def _trip_table(trips: _Rows) -> Table:
    rows = [
        [
            row,
            pair(years, trip["years"], 2),
            pair(low, trip["returned_t"]["10 kW"], 3),
            pair(high, trip["returned_t"]["14 kW"], 3),
        ]
        for row, trip in trips.items()
        for years, low, high in [_TRIPS[row]]
    ]
    return Table("Mass returned to Earth [a]", ["rows", "years", "10 kW (t)", "14 kW (t)"], rows)
