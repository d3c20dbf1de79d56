"""The paper's Table 2 and its claims on the flights to Fortuna, with their verdicts."""

from typing import NamedTuple

from thrustarc import Epoch
from thrustarc.missions.studies._asteroids import asteroid_claims
from thrustarc.missions.studies._claims import Claim, Verdict
from thrustarc.missions.studies._sample_return import Data, about, listed, modes_name, spanned
from thrustarc.units import km, year


class Flight(NamedTuple):
    """A flight out: its angle is in degrees, and its `payloads` (t) are by jet power (kW)."""

    years: float
    angle: float
    cost: float
    payloads: dict[int, float]


class Return(NamedTuple):
    """A chemical return: its angle is in degrees, and its burn in km/s."""

    years: float
    angle: float
    burn: float


class Trip(NamedTuple):
    """A round trip, with the mass (t) that it returns by jet power (kW)."""

    years: float
    returned: dict[int, float]


FLIGHTS = {
    "I": Flight(2.0, 302, 0.94, {10: 0.47, 14: 0.85}),
    "II": Flight(2.5, 378, 0.77, {10: 0.71, 14: 1.05}),
    "III": Flight(2.0, 292, 1.10, {10: 0.26, 14: 0.68}),
    "IV": Flight(2.3, 302, 0.98, {10: 0.41, 14: 0.81}),
}
RETURNS = {"V": Return(1.2, 208, 5.22), "VI": Return(1.35, 198, 3.71)}
TRIPS = {
    "I+V": Trip(3.7, {10: 0.07, 14: 0.13}),
    "II+V": Trip(3.75, {10: 0.11, 14: 0.17}),
    "III+VI": Trip(3.5, {10: 0.07, 14: 0.18}),
    "II+VI": Trip(4.9, {10: 0.18, 14: 0.27}),
}
THRUSTERS = {(16,): "over 120", (21,): "120", (21, 35): "about 50"}
"""The mass (kg) lost against the ideal engine, by the thruster's exhaust speeds (km/s)."""

_COST, _MASS = 0.03, 0.025
"""Only months are published. Over their days, J and the masses (t) move by this much."""
_BURN, _ANGLE = 0.01, 1.0
"""The last printed digit of a burn (km/s) and of an angle (degrees)."""


def fortuna_claims(data: Data) -> list[Claim]:
    """Every claim, in the order of the report."""
    return [
        *_outbound_claims(data["flights"]),
        *_return_claims(data),
        *_trip_claims(data),
        *_engine_claims(list(data["engines"].values())),
        *asteroid_claims(data),
    ]


def _outbound_claims(flights: dict[str, Data]) -> list[Claim]:
    def gap(key: str) -> float:
        return float(max(abs(flights[row][key] - each.cost) for row, each in FLIGHTS.items()))

    excess = [100 * (flights[row]["cost_at_2_km_s"] / f.cost - 1) for row, f in FLIGHTS.items()]
    heavy, light = (
        [
            published - flights[row][key][f"{power} kW"]
            for row, each in FLIGHTS.items()
            for power, published in each.payloads.items()
        ]
        for key in ("payload_t", "consistent_payload_t")
    )
    third, fourth = flights["III"], flights["IV"]
    return [
        Claim(
            "Launched at 2 km/s, the flights out cost what Table 2 says.",
            Verdict.of(gap("cost_at_2_km_s") <= _COST),
            f"At 2 km/s they cost {spanned(excess, 0)}% more. The table's costs are those of "
            f"3 km/s, to within {gap('cost'):.3f}.",
        ),
        Claim(
            "The payloads are those of Table 2.",
            Verdict.of(max(map(abs, light)) <= _MASS),
            f"They come out, to within {max(map(abs, heavy)):.3f} t, only if 6.1 t leave at "
            f"3 km/s. The launcher gives 5.8 t at that speed, and the payloads are then "
            f"{spanned(light, 2)} t lower.",
        ),
        Claim(
            "The window after that of 2001 is about as good.",
            Verdict.of(about([fourth["cost"]], third["cost"])),
            f"Row IV costs {fourth['cost']:.2f}, and row III {third['cost']:.2f}. The paper's text "
            f"dates this window 2003, but row IV leaves on {fourth['start']}.",
        ),
    ]


def _return_claims(data: Data) -> list[Claim]:
    returns, timed = data["returns"], data["return_in_published_time"]
    burn = max(abs(returns[row]["delta_v"] / km - each.burn) for row, each in RETURNS.items())
    angle = max(abs(returns[row]["angle_deg"] - each.angle) for row, each in RETURNS.items())
    last = data["flights"]["IV"]["end"]
    return [
        Claim(
            "The chemical returns have the burns and the angles of Table 2.",
            Verdict.of(burn <= _BURN and angle <= _ANGLE),
            f"They differ by at most {burn:.3f} km/s and {angle:.1f} degrees.",
        ),
        Claim(
            "Return VI takes 1.35 years, for 3.71 km/s over 198 degrees.",
            Verdict.of(abs(timed["delta_v"] / km - RETURNS["VI"].burn) <= _BURN),
            f"That duration fits the published months, as from {timed['start']} to {timed['end']}, "
            f"but needs at least {timed['delta_v'] / km:.2f} km/s, over {timed['angle_deg']:.0f} "
            f"degrees. The published burn and angle take {returns['VI']['years']:.2f} years.",
        ),
        Claim(
            "There is a third return, VII, in the window of 2004.",
            Verdict.UNDECIDED,
            f"Table 2 has no such row. Flight IV, which has no return, arrives on {last}.",
        ),
    ]


def _trip_claims(data: Data) -> list[Claim]:
    trips, flights = data["round_trips"], data["flights"]
    gap = max(
        abs(trips[row]["returned_t"][f"{power} kW"] - published)
        for row, each in TRIPS.items()
        for power, published in each.returned.items()
    )
    years = [each["years"] for each in trips.values()]
    returned = {row: each["returned_t"]["14 kW"] for row, each in trips.items()}
    short, long = (flights[row]["payload_t"]["14 kW"] for row in ("I", "II"))
    ordered = [returned[row] for row in ("I+V", "II+V", "II+VI")]
    stay = (Epoch.of(data["returns"]["VI"]["start"]) - Epoch.of(flights["II"]["end"])) / year
    return [
        Claim(
            "From the payloads of Table 2, the returns bring the table's masses to the Earth.",
            Verdict.UNDECIDED,
            "The paper gives no exhaust speed for the return. A fitted 3 km/s gives all eight "
            f"masses to within {gap:.3f} t.",
        ),
        Claim(
            "A round trip takes about 4 to 5 years.",
            Verdict.of(about(years, 4, 5)),
            f"The four trips take {spanned(years, 1)} years.",
        ),
        Claim(
            "A longer flight out delivers and returns more, and II+VI, with its long stay, "
            "returns the most.",
            Verdict.of(
                long > short and ordered[1] > ordered[0] and ordered[2] == max(returned.values())
            ),
            f"At 14 kW, II delivers {long:.2f} t and I {short:.2f} t. I+V, II+V and II+VI return "
            f"{listed(ordered, 2)} t, the last after a stay of {stay:.1f} years.",
        ),
    ]


def _engine_claims(flights: list[Data]) -> list[Claim]:
    flown = [f for f in flights if all(each["status"] == "solved" for each in f.values())]
    slow, fast, dual = ([f[modes_name(c)]["mass_lost"] for f in flown] for c in THRUSTERS)
    shares = [100 * lost / f["ideal"]["propellant"] for lost, f in zip(fast, flown, strict=True)]
    lowest = [f["ideal"]["exhaust_speed_range"][0] / km for f in flights]
    return [
        Claim(
            "A thruster at 21 km/s has thrust to spare all the way.",
            Verdict.of(min(lowest) > 21),
            f"On rows I to IV at 10 kW, the least ideal exhaust speed is {listed(lowest, 0)} km/s.",
        ),
        Claim(
            "It loses 120 kg against the ideal engine, or about 10% of the propellant. Modes of 21 "
            "and 35 km/s lose about 50 kg.",
            Verdict.UNDECIDED,
            f"The paper names neither the flight nor the power. Rows I to IV at 10 kW lose far "
            f"more on one mode: {spanned(fast, 0)} kg, or {spanned(shares, 0)}%. On two they lose "
            f"{spanned(dual, 0)} kg.",
        ),
        Claim(
            "A thruster at 16 km/s loses still more, and the two modes lose least.",
            Verdict.of(all(a > b > c for a, b, c in zip(slow, fast, dual, strict=True))),
            f"At 16 km/s, {len(flown)} flights lose {spanned(slow, 0)} kg. The table of losses has "
            "each of them.",
        ),
    ]
