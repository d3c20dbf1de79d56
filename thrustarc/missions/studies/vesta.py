"""Sample return from Vesta on a reactor: costs and payloads, out and back."""

from functools import partial
from typing import Any

from thrustarc import SolarPower, ideal_cost, ideal_payload
from thrustarc.missions.sample_return import (
    ASTEROID_BUDGET,
    engine,
    vesta,
    vesta_return,
    vesta_round_trip,
)
from thrustarc.missions.studies._sample_return import (
    POWERS,
    SOURCE,
    ideal_flight,
    pair,
    payload,
    plot_accelerations,
)
from thrustarc.output import Chart, Report, Table, plot_trajectory
from thrustarc.units import km, kW, tonne

# The published years, cost, and payloads (t) at 10 and 14 kW.
_PUBLISHED = {
    "I": (2.05, 1.32, 0.00, 0.55),
    "II": (1.92, 1.09, 0.13, 0.59),
    "III": (2.95, 0.93, 0.48, 0.87),
    "IV": (3.25, 0.67, 0.67, 0.95),
    "V": (1.85, 0.75),
    "VI": (1.85, 0.45),
    "II+V": (3.8, 1.84, 0.00, 0.11),
    "III+VI": (5.6, 1.38, 0.00, 0.41),
    "IV+VI": (5.5, 1.12, 0.09, 0.49),
}
_OUTBOUND = ("I", "II", "III", "IV")
_TRIPS = (("II", "V"), ("III", "VI"), ("IV", "VI"))
_ERRATA_AT_14_KW = {"I": "a", "II": "a", "II+V": "b"}
_Flights = dict[str, dict[str, Any]]


def run() -> Report:
    """Solve the paper's Table 1."""
    solutions = {row: vesta(row).solve() for row in _OUTBOUND}
    solutions |= {row: vesta_return(row).solve() for row in ("V", "VI")}
    trips = {f"{out}+{back}": vesta_round_trip(out, back).solve() for out, back in _TRIPS}
    flights = {row: ideal_flight(each) for row, each in (solutions | trips).items()}
    # The paper adds the costs of two legs that overlap in time, which no mission can fly.
    waiting = flights["II+V"]
    flights["II+V"] = {key: waiting[key] for key in ("start", "end", "years", "initial_mass")}
    flights["II+V"]["cost"] = flights["II"]["cost"] + flights["V"]["cost"]
    for row, flight in flights.items():
        flight["published_cost"] = _PUBLISHED[row][1]
        if row not in ("V", "VI"):
            delivered = partial(payload, flight["initial_mass"], flight["cost"])
            flight["payload_t"] = {f"{power} kW": delivered(power) for power in (*POWERS, 15)}
    arrays = engine(SolarPower(14 * kW))
    solar = {row: ideal_cost(vesta(row, arrays).solve()) for row in _OUTBOUND}
    slopes = _slopes(flights)
    at_15 = [flights[row]["payload_t"]["15 kW"] for row in ("I", "II")]
    parts: list[str | Table | Chart] = [
        f"{SOURCE} The engine is ideal, and a negative payload is published as 0.",
        _legs(flights),
        _payloads(flights),
        f"[a] Erratum: these two were computed for 15 kW, which gives {at_15[0]:.3f} and "
        f"{at_15[1]:.3f} t.",
        "[b] Erratum: 0.11 t needs both 15 kW and the 6.1 t of a slower launch, which give "
        f"{payload(6.1 * tonne, _PUBLISHED['II+V'][1], 15):.3f} t from the published cost.",
        "[c] Erratum: return V leaves 30 days before II arrives. The table adds their costs as the "
        f"paper does. Flown as one mission, which waits, the cost is {waiting['cost']:.3f}.",
        "The returns match only the Earth's position, and their days of arrival are assumed from "
        "the published durations.",
        Table(
            "Slopes of the payload, over rows I to IV at 10 and 14 kW",
            ["by", "published", "computed"],
            [
                [name, published, "{:.2f} to {:.2f}".format(*slopes[key])]
                for key, name, published in (
                    ("by_mass", "launch mass (t/t)", "0.45 to 0.65"),
                    ("by_cost", "cost (t per m^2/s^3)", "-1.4 to -1.0"),
                    ("by_power", "jet power (t/kW)", "0.08 to 0.13"),
                )
            ],
        ),
        "Not reproducible: on solar power the paper quotes a cost J* of 3.5 to 4. Rows I to IV "
        f"give {', '.join(f'{cost:.2f}' for cost in solar.values())}.",
        Chart("vesta-out", "Flight II to Vesta.", partial(plot_trajectory, solutions["II"])),
        Chart("vesta-round-trip", "Round trip IV+VI.", partial(plot_trajectory, trips["IV+VI"])),
        Chart(
            "vesta-accelerations",
            "The acceleration programmes of the flights out (I to IV) and back (V, VI).",
            partial(plot_accelerations, "Vesta", solutions),
        ),
    ]
    data = {"flights": flights, "II+V_waiting": waiting, "solar_cost": solar, "slopes": slopes}
    return Report("Sample return from Vesta", parts, data)


def _legs(flights: _Flights) -> Table:
    rows = [
        [
            row,
            flight["start"],
            flight["end"],
            pair(_PUBLISHED[row][0], flight["years"], 2),
            f"{flight['departure_speed'] / km:.2f}",
            f"{flight['arrival_speed'] / km:.2f}",
            f"{flight['angle_deg']:.1f}",
            pair(_PUBLISHED[row][1], flight["cost"], 4),
        ]
        for row, flight in flights.items()
        if "+" not in row
    ]
    headings = ["row", "start", "end", "years", "leaves (km/s)", "arrives (km/s)", "degrees", "J"]
    return Table("Flights out (I to IV) and back (V, VI)", headings, rows)


def _payloads(flights: _Flights) -> Table:
    rows = []
    for row, flight in flights.items():
        if delivered := flight.get("payload_t"):
            years, cost, low, high = _PUBLISHED[row]
            rows.append(
                [
                    row,
                    pair(years, flight["years"], 2),
                    pair(cost, flight["cost"], 3, "c" if row == "II+V" else ""),
                    pair(low, delivered["10 kW"], 3),
                    pair(high, delivered["14 kW"], 3, _ERRATA_AT_14_KW.get(row, "")),
                ]
            )
    return Table("Payloads", ["row", "years", "J", "at 10 kW (t)", "at 14 kW (t)"], rows)


def _slopes(flights: _Flights) -> dict[str, list[float]]:
    """The range of each slope, in tonnes and kilowatts."""
    found = [
        ideal_payload(ASTEROID_BUDGET, mass=f["initial_mass"], cost=f["cost"], power=power * kW)
        for f in map(flights.__getitem__, _OUTBOUND)
        for power in POWERS
    ]
    scales = {"by_mass": 1.0, "by_cost": 1 / tonne, "by_power": kW / tonne}
    return {
        key: [pick(getattr(each, key) * scale for each in found) for pick in (min, max)]
        for key, scale in scales.items()
    }
