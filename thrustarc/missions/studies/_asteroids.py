"""What the sample-return paper says of Vesta and Fortuna alike, tested on the flights to either."""

from collections.abc import Callable, Mapping
from itertools import permutations

from thrustarc import Engine, Epoch, Mission, SolarPower, Solution, ideal_cost, ideal_payload
from thrustarc.missions.sample_return import ASTEROID_BUDGET, engine
from thrustarc.missions.studies._claims import Claim, Verdict
from thrustarc.missions.studies._sample_return import (
    ABOUT,
    POWERS,
    SYMBOLS,
    Data,
    about,
    amended,
    ideal_flight,
    listed,
    spanned,
)
from thrustarc.units import day, kW, tonne, year

OUTBOUND = ("I", "II", "III", "IV")
SPACECRAFT = (
    "A Proton launches 6.1 t at an excess speed of 2 km/s, or 5.8 t at 3 km/s. A reactor gives an "
    "ideal engine a jet power of 10 or 14 kW. Reactor and engine weigh 3 t, the bus 1 t, and the "
    "tanks 20% of the propellant."
)
ASTEROID_SYMBOLS = SYMBOLS | {
    "payload": "The final mass less the reactor, the engine, the bus and the tanks.",
    "I to VI": "The rows of the paper's table. I to IV are flights out, V and VI are returns, and "
    "II+V is the round trip made of II and V.",
}

_SLOPE_POWERS = (10, 15)
"""The jet powers (kW) for which the paper quotes the payload's slopes."""
_LATER_WINDOWS = 3
_WINDOW_SPACING = 1.4 * year
_WINDOW_REACH = 120 * day
"""Each later launch is sought this far to either side: a quarter of the time between windows."""


def asteroid_data(
    make: Callable[[str, Engine], Mission], solutions: Mapping[str, Solution], repeated: str
) -> Data:
    """The flights out on solar power, their payloads' slopes, and one row in later windows."""
    arrays = engine(SolarPower(14 * kW))
    return {
        "solar_cost": {row: ideal_cost(make(row, arrays).solve()) for row in OUTBOUND},
        "slopes": _slopes([solutions[row] for row in OUTBOUND]),
        "later_windows": {"row": repeated, "flights": _later_windows(solutions[repeated])},
    }


def asteroid_claims(data: Data) -> list[Claim]:
    """The claims on later windows, solar power and the payload's slopes."""
    flights = [data["flights"][row] for row in OUTBOUND]
    costs, solar = [each["cost"] for each in flights], data["solar_cost"].values()
    falls = [each["arrival_distance_au"] ** 2 for each in flights]
    by_mass, by_cost, by_power = (data["slopes"][k] for k in ("by_mass", "by_cost", "by_power"))
    return [
        _window_claim(data),
        Claim(
            "Solar arrays give 4 to 10 times less power in the asteroid belt than at the Earth.",
            Verdict.of(all(4 <= each <= 10 for each in falls)),
            f"At the four arrivals they would give {spanned(falls, 1)} times less.",
        ),
        Claim(
            "Flights whose J is about 0.9 to 1.3 have a J* of about 3.5 to 4 on solar power.",
            Verdict.of(
                about((s for s, j in zip(solar, costs, strict=True) if 0.9 <= j <= 1.3), 3.5, 4)
            ),
            f"On the dates of rows I to IV, J is {listed(costs, 2)}, and J* is {listed(solar, 2)}.",
        ),
        Claim(
            "The payload's slope is 0.45 to 0.65 by launch mass, -1.4 to -1.0 t by J, and 0.08 to "
            "0.13 t/kW by jet power.",
            Verdict.of(
                _inside(by_mass, 0.45, 0.65)
                and _inside(by_cost, -1.4, -1.0)
                and _inside(by_power, 0.08, 0.13)
            ),
            f"Over rows I to IV at 10 and 15 kW the slopes are {spanned(by_mass, 2)}, "
            f"{spanned(by_cost, 2)} t, and {spanned(by_power, 2)} t/kW.",
        ),
        _estimate_claim(flights),
    ]


def _inside(values: list[float], low: float, high: float) -> bool:
    return all(low <= round(each, 2) <= high for each in values)


def _slopes(flights: list[Solution]) -> dict[str, list[float]]:
    """The range of each slope, in tonnes and kilowatts."""
    found = [
        ideal_payload(ASTEROID_BUDGET, mass=f.initial_mass, cost=ideal_cost(f), power=power * kW)
        for f in flights
        for power in _SLOPE_POWERS
    ]
    scales = {"by_mass": 1.0, "by_cost": 1 / tonne, "by_power": kW / tonne}
    return {
        key: [pick(getattr(each, key) * scale for each in found) for pick in (min, max)]
        for key, scale in scales.items()
    }


def _later_windows(flight: Solution) -> list[Data]:
    """The best flight of the same duration and excess speed in each of the next windows."""
    launch, found = flight.events[0].date, []
    assert launch is not None
    for count in range(1, _LATER_WINDOWS + 1):
        middle = launch + count * _WINDOW_SPACING
        window = {"date": (middle - _WINDOW_REACH, middle + _WINDOW_REACH)}
        later = amended(flight.mission, window, {"duration": flight.duration}, {"date": None})
        found.append(ideal_flight(later.solve()))
    return found


def _window_claim(data: Data) -> Claim:
    row, later = data["later_windows"]["row"], data["later_windows"]["flights"]
    first, costs = data["flights"][row], [each["cost"] for each in later]
    spacing = (Epoch.of(later[-1]["start"]) - Epoch.of(first["start"])) / len(later)
    return Claim(
        "Launch windows recur about every 1.4 years, at a like cost.",
        Verdict.of(about([spacing], _WINDOW_SPACING) and about(costs, first["cost"])),
        f"Row {row} costs {first['cost']:.2f}. The next {len(later)} windows come "
        f"{spacing / year:.2f} years apart on average, and cost {listed(costs, 2)}.",
    )


def _estimate_claim(flights: list[Data]) -> Claim:
    power, changes, errors = POWERS[-1] * kW, [], []
    for first, second in permutations(flights, 2):
        start, end = (
            ideal_payload(ASTEROID_BUDGET, mass=f["initial_mass"], cost=f["cost"], power=power)
            for f in (first, second)
        )
        estimate = start.by_mass * (second["initial_mass"] - first["initial_mass"])
        estimate += start.by_cost * (second["cost"] - first["cost"])
        changes.append(end.payload - start.payload)
        errors.append(abs(estimate - changes[-1]))
    return Claim(
        "The slopes give about the same changes of payload as the table does.",
        Verdict.of(max(errors) <= ABOUT * max(changes)),
        f"Between any two of rows I to IV at {power / kW:g} kW the payload changes by up to "
        f"{max(changes):.0f} kg, and the slopes give the change to within {max(errors):.0f} kg.",
    )
