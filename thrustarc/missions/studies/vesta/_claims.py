"""The paper's Table 1 and its claims on the flights to Vesta, with their verdicts."""

from typing import NamedTuple

from thrustarc import Epoch
from thrustarc.missions.studies._asteroids import OUTBOUND, asteroid_claims
from thrustarc.missions.studies._claims import Claim, Verdict
from thrustarc.missions.studies._sample_return import Data, about, listed, payload
from thrustarc.units import day, km, tonne


class Row(NamedTuple):
    """A row of Table 1. The `payloads` (t) are by jet power (kW), and a return has none."""

    years: float
    cost: float
    payloads: dict[int, float]


TABLE = {
    "I": Row(2.05, 1.32, {10: 0.00, 14: 0.55}),
    "II": Row(1.92, 1.09, {10: 0.13, 14: 0.59}),
    "III": Row(2.95, 0.93, {10: 0.48, 14: 0.87}),
    "IV": Row(3.25, 0.67, {10: 0.67, 14: 0.95}),
    "V": Row(1.85, 0.75, {}),
    "VI": Row(1.85, 0.45, {}),
    "II+V": Row(3.8, 1.84, {10: 0.00, 14: 0.11}),
    "III+VI": Row(5.6, 1.38, {10: 0.00, 14: 0.41}),
    "IV+VI": Row(5.5, 1.12, {10: 0.09, 14: 0.49}),
}
RETURNS = ("V", "VI")
TRIPS = ("II+V", "III+VI", "IV+VI")

_LAST_DIGIT = 0.01
"""Costs and payloads (t) are printed to this."""
_RETURN_COST = 0.02
"""A return's day of arrival is not given, and across its month J moves this much either way."""
_SAME_COST = 1e-4
"""Two solves of one path give costs this close."""


def vesta_claims(data: Data) -> list[Claim]:
    """Every claim, in the order of the report."""
    return [*_table_claims(data), *_trip_claims(data), *_model_claims(data), *asteroid_claims(data)]


def _table_claims(data: Data) -> list[Claim]:
    flights = data["flights"]
    out, back = (
        max(abs(flights[row]["cost"] - TABLE[row].cost) for row in rows)
        for rows in (OUTBOUND, RETURNS)
    )

    def gap(row: str, power: int) -> float:
        delivered: float = flights[row]["payload_t"][f"{power} kW"]
        return abs(max(delivered, 0) - TABLE[row].payloads[power])

    weak = max(gap(row, 10) for row in OUTBOUND + TRIPS)
    missed = [row for row in OUTBOUND + TRIPS if gap(row, 14) > _LAST_DIGIT]
    at_15 = [flights[row]["payload_t"]["15 kW"] for row in ("I", "II")]
    entries = [flights[row]["arrival_speed"] / km for row in RETURNS]
    return [
        Claim(
            "The flights out cost what Table 1 says.",
            Verdict.of(out <= _LAST_DIGIT),
            f"J differs by at most {out:.3f}.",
        ),
        Claim(
            "The returns, which need not match the Earth's velocity, cost what Table 1 says.",
            Verdict.of(back <= _RETURN_COST),
            f"J differs by at most {back:.3f}, with the days of arrival assumed. The returns "
            f"meet the Earth at excess speeds of {listed(entries, 1)} km/s.",
        ),
        Claim(
            "The payloads at 10 kW are those of Table 1.",
            Verdict.of(weak <= _LAST_DIGIT),
            f"They differ by at most {weak:.3f} t.",
        ),
        Claim(
            "The payloads at 14 kW are those of Table 1.",
            Verdict.of(not missed),
            f"The rows that differ are {', '.join(missed) or 'none'}. I and II fit 15 kW, half of "
            f"the paper's 30 kW of electric power, which gives {listed(at_15, 3)} t. II+V needs "
            "both 15 kW and the 6.1 t of a slower launch, which give "
            f"{payload(6.1 * tonne, TABLE['II+V'].cost, 15):.3f} t from the paper's J.",
        ),
    ]


def _trip_claims(data: Data) -> list[Claim]:
    flights, waiting = data["flights"], data["II+V_waiting"]["cost"]
    early, rest = (
        (Epoch.of(flights[back]["start"]) - Epoch.of(flights[out]["end"])) / day
        for out, back in (("II", "V"), ("IV", "VI"))
    )
    costs = [flights[row]["cost"] for row in TRIPS]
    quick, *slow = (flights[row]["payload_t"]["14 kW"] for row in TRIPS)
    weak = max(flights[row]["payload_t"]["10 kW"] for row in TRIPS)
    shifted = data["shifted_return"]
    return [
        Claim(
            "Return V can follow I and II after a slight change of dates, and VI can follow III "
            "and IV.",
            Verdict.of(about([waiting], costs[0]) and rest > 0),
            f"V leaves {-early:.0f} days before they arrive. Waiting for them raises J of II+V "
            f"from {costs[0]:.3f} to {waiting:.3f}. VI leaves {rest:.0f} days after IV arrives.",
        ),
        Claim(
            "III+VI and IV+VI are the cheapest round trips, and only they bring back a useful "
            "payload, at 14 kW.",
            Verdict.of(max(costs[1:]) < costs[0] and min(slow) > max(quick, weak, 0)),
            f"They cost {listed(costs[1:], 2)} against {costs[0]:.2f}, and bring back "
            f"{listed(slow, 2)} t. No other trip or power brings more than "
            f"{max(quick, weak):.2f} t.",
        ),
        Claim(
            "The windows for reaching and leaving Vesta are fairly narrow.",
            Verdict.UNDECIDED,
            f"The paper gives no width. Return VI costs {flights['VI']['cost']:.2f}. Flown "
            f"{shifted['days']} days earlier and later, it costs {listed(shifted['costs'], 2)}.",
        ),
    ]


def _model_claims(data: Data) -> list[Claim]:
    short, long, slow = (data["programmes"][name] for name in ("short", "long", "slow"))
    other, flights = data["other_spacecraft"], data["flights"]
    gaps = [other["cost"] - flights["II"]["cost"], other["solar_cost"] - data["solar_cost"]["II"]]
    gap = max(map(abs, gaps))
    return [
        Claim(
            "An ideal engine's cost, J or J*, depends on neither the mass nor the power.",
            Verdict.of(gap < _SAME_COST),
            f"With {other['mass'] / tonne:g} t on {other['power_kw']} kW, both costs of row II are "
            f"within {gap:.0e} of those with 5.8 t on 14 kW.",
        ),
        Claim(
            "On a flight of 2.7 years the acceleration climbs steeply at the end. Some 10% more "
            "time lowers it there, and lowers J (the paper's Figure 5).",
            Verdict.of(long["last"] < short["last"] and long["cost"] < short["cost"]),
            "The paper names no target, so this is row III's launch. The final acceleration falls "
            f"from {1e3 * short['last']:.3f} to {1e3 * long['last']:.3f} mm/s², and J from "
            f"{short['cost']:.3f} to {long['cost']:.3f}.",
        ),
        Claim(
            "A faster launch lowers a hump of acceleration at the start (the same figure).",
            Verdict.of(long["first"] < slow["first"]),
            f"Raising v∞ from {slow['departure_speed'] / km:.0f} to "
            f"{long['departure_speed'] / km:.0f} km/s lowers the first acceleration from "
            f"{1e3 * slow['first']:.3f} to {1e3 * long['first']:.3f} mm/s².",
        ),
    ]
