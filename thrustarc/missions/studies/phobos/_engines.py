"""The Phobos study's flights of 400 days, on the ideal engine and on real thrusters."""

from functools import partial
from math import radians
from typing import NamedTuple

from thrustarc import EngineTrade, SolarPower, ideal_cost, trade_engines
from thrustarc.missions.sample_return import engine, phobos
from thrustarc.missions.studies._claims import Claim, Verdict
from thrustarc.missions.studies._sample_return import (
    Data,
    Findings,
    about,
    ideal_flight,
    listed,
    modes_name,
    plot_accelerations,
    spanned,
    traded,
)
from thrustarc.output import Chart, Report, Table, plot_engine_trade, plot_trajectory
from thrustarc.units import km, kW

_PUBLISHED: dict[str, dict[tuple[int, ...], int | None]] = {
    "A": {(): 1960, (16,): 1845, (21,): 1927, (50,): None},
    "B": {(): 1925, (16,): 1837, (21,): None, (16, 21): 1908},
}
"""The final mass (kg) by the engine's exhaust speeds (km/s). None is infeasible."""
_POWER = 3.84 * kW
_FITTED_EXCESS = 0.45 * km
_SAME_MASS = 5
"""The paper's masses cannot be held closer than this (kg), since its dates are inferred."""
_CLOSE = 0.1
"""Two final masses are close if they differ by less than this part."""

_Cases = dict[str, dict[str, Data]]


class _Cell(NamedTuple):
    """One engine in one case: the published final mass, and our results for it and the ideal."""

    name: str
    speeds: tuple[int, ...]
    published: int | None
    published_ideal: int | None
    found: Data
    ideal: Data


def engine_comparison() -> Findings:
    """Fly both cases on each engine, as stated and with a fitted excess speed at Mars."""
    trades = {case: _trade(case, 0.0) for case in _PUBLISHED}
    data: Data = {
        "ideal_cost": {case: ideal_cost(each.ideal) for case, each in trades.items()},
        "constant_power_cost": {
            case: ideal_cost(phobos(case, engine(_POWER)).solve()) for case in _PUBLISHED
        },
        "400_days": ideal_flight(trades["A"].ideal),
        "stated_model": {case: traded(each) for case, each in trades.items()},
        "fitted_excess": {case: traded(_trade(case, _FITTED_EXCESS)) for case in _PUBLISHED},
    }
    stated, fitted, flight = (
        _cells(data["stated_model"]),
        _cells(data["fitted_excess"]),
        data["400_days"],
    )
    parts: list[str | Table | Chart] = [
        "The paper compares engines on two flights of 400 days at 3.84 kW. Case A launches 2238 kg "
        "at 2.3 km/s, and case B 2326 kg at 1.6 km/s. It gives no dates, so they are inferred from "
        f"its angle of 4.33 rad: from {flight['start']} to {flight['end']} the flight sweeps "
        f"{radians(flight['angle_deg']):.2f} rad.",
        _table(stated, fitted),
        "The stated model is a rendezvous with Mars. The fitted one allows an excess speed of "
        "0.45 km/s there. That number is fitted to the published masses, so it is only a guess at "
        "what the paper did. The least power is the smallest with which a flight was found.",
        *_charts(trades),
    ]
    claims = [*_cost_claims(data), *_mass_claims(stated, fitted), *_rule_claims(stated)]
    return Findings(Report("Ideal and real engines", parts), data, claims)


def _trade(case: str, excess: float) -> EngineTrade:
    arrays = SolarPower(_POWER)
    candidates = {
        modes_name(speeds): engine(arrays, *(speed * km for speed in speeds))
        for speeds in _PUBLISHED[case]
        if speeds
    }
    return trade_engines(phobos(case, engine(arrays), (0, excess)).solve(), candidates)


def _cells(model: _Cases) -> dict[str, _Cell]:
    cells = (
        _Cell(f"{case}, {name}", speeds, mass, masses[()], model[case][name], model[case]["ideal"])
        for case, masses in _PUBLISHED.items()
        for speeds, mass in masses.items()
        for name in [modes_name(speeds)]
    )
    return {each.name: each for each in cells}


def _table(stated: dict[str, _Cell], fitted: dict[str, _Cell]) -> Table:
    rows = []
    for name, cell in stated.items():
        rows.append([name, str(cell.published or "infeasible")])
        for found in cell.found, fitted[name].found:
            mass, least = found["final_mass"], found.get("least_power")
            rows[-1] += [f"{mass:.1f}" if mass else found["status"]]
            rows[-1] += [f"{least / kW:.2f}" if least else ""]
    headings = ["case and engine", "paper", "stated model", "its least power (kW)"]
    headings += ["fitted model", "that model's least power (kW)"]
    return Table("Final mass after 400 days (kg)", headings, rows)


def _charts(trades: dict[str, EngineTrade]) -> list[Chart]:
    flights = {f"{case}, ideal": each.ideal for case, each in trades.items()}
    if dual := trades["B"].candidates["16 and 21 km/s"].solution:
        flights["B, 16 and 21 km/s"] = dual
    return [
        Chart(
            "phobos-trajectory",
            "Case A on the ideal engine, which answers the paper's Figure 2. The flight ends along "
            "Mars' orbit, with Mars' own velocity.",
            partial(plot_trajectory, trades["A"].ideal),
        ),
        Chart(
            "phobos-accelerations",
            "Case B leaves more slowly than A, and must make up for it early. The thruster "
            "follows the ideal curve in steps, as it changes its mode.",
            partial(plot_accelerations, "400 days to Mars", flights),
        ),
        Chart(
            "phobos-engines-a",
            "Case A, which answers the paper's Figure 6. The paper plots the inverse of the "
            "exhaust speed, so its curves are these upside down. A thruster below the ideal curve "
            "has thrust to spare, and one above it has too little.",
            partial(plot_engine_trade, trades["A"]),
        ),
        Chart(
            "phobos-engines-b",
            "Case B, which answers the paper's Figure 7. Two modes follow the ideal curve more "
            "closely than one, and so lose less mass.",
            partial(plot_engine_trade, trades["B"]),
        ),
    ]


def _cost_claims(data: Data) -> list[Claim]:
    solar, constant = data["ideal_cost"].values(), data["constant_power_cost"].values()
    fall = data["400_days"]["arrival_distance_au"] ** 2
    return [
        Claim(
            "Solar arrays give about 2.5 times less power at Mars than at the Earth.",
            Verdict.of(about([fall], 2.5)),
            f"At the arrival of the 400-day flights they give {fall:.2f} times less.",
        ),
        Claim(
            "A flight to Mars has a J* of about 0.7 to 1, and a J of about 0.5.",
            Verdict.of(about(solar, 0.7, 1) and about(constant, 0.5)),
            f"Cases A and B have a J* of {listed(solar, 2)}. At constant power their J is "
            f"{listed(constant, 2)}.",
        ),
    ]


def _mass_claims(stated: dict[str, _Cell], fitted: dict[str, _Cell]) -> list[Claim]:
    def gaps(cells: dict[str, _Cell]) -> list[float]:
        pairs = ((each.published, each.found["final_mass"]) for each in cells.values())
        return [abs(paper - ours) for paper, ours in pairs if paper and ours]

    def loss(cell: _Cell) -> str:
        if (lost := cell.found["mass_lost"]) is None:
            return f"{cell.name} is {cell.found['status']}"
        return f"{cell.name} loses {lost:.0f} kg ({lost / cell.ideal['propellant']:.0%})"

    flown = [each for each in stated.values() if each.speeds and each.published]
    quick, single, dual = (
        stated[n].found for n in ("A, 21 km/s", "B, 16 km/s", "B, 16 and 21 km/s")
    )
    refused = [each for each in stated.values() if not each.published]
    needs = (each.found["least_power"] / kW for each in refused if each.found["least_power"])
    shares = [c.found["mass_lost"] / c.ideal["final_mass"] for c in flown if c.found["mass_lost"]]
    return [
        Claim(
            "The 400-day flights arrive with the masses in the table's first column.",
            Verdict.of(max(gaps(stated)) <= _SAME_MASS),
            f"The stated model differs by {spanned(gaps(stated), 0)} kg, and the fitted one by "
            f"{spanned(gaps(fitted), 0)} kg.",
        ),
        Claim(
            "Case A can be flown at 21 km/s, with shorter coasts and a smaller loss than at 16.",
            Verdict.of(quick["status"] == "solved"),
            f"In the stated model it is {quick['status']}, and needs "
            f"{(quick['least_power'] or 0) / kW:.2f} kW. In the fitted one it coasts for "
            f"{fitted['A, 21 km/s'].found['coast_days'] or 0:.0f} days against "
            f"{fitted['A, 16 km/s'].found['coast_days'] or 0:.0f}.",
        ),
        Claim(
            "Case A cannot be flown at 50 km/s, nor case B at 21 km/s.",
            Verdict.of(all(each.found["status"] == "infeasible" for each in refused)),
            f"They need {listed(needs, 2)} kW, and have {_POWER / kW:g}.",
        ),
        Claim(
            "Against the ideal engine, case A loses 115 kg (41% of the ideal propellant) at "
            "16 km/s and 33 kg (12%) at 21. Case B loses 88 kg (22%) at 16, and 17 kg (4%) on "
            "both.",
            Verdict.of(all(map(_loses_as_published, flown))),
            f"{'; '.join(map(loss, flown))}.",
        ),
        Claim(
            "Two modes come much closer to the ideal engine than one.",
            Verdict.of(dual["final_mass"] and dual["mass_lost"] < (single["mass_lost"] or 0) / 2),
            f"{loss(stated['B, 16 km/s'])}, and {loss(stated['B, 16 and 21 km/s'])}.",
        ),
        Claim(
            "A real thruster's final mass is close to the ideal one, so the ideal engine will do "
            "for a first design.",
            Verdict.of(max(shares) < _CLOSE),
            f"Those that can fly arrive with {spanned((100 * s for s in shares), 1)}% less.",
        ),
    ]


def _loses_as_published(cell: _Cell) -> bool:
    lost, paper = cell.found["mass_lost"], (cell.published_ideal or 0) - (cell.published or 0)
    return lost is not None and abs(lost - paper) <= _SAME_MASS


def _rule_claims(stated: dict[str, _Cell]) -> list[Claim]:
    """The paper's rule for choosing an exhaust speed, and where it puts each thruster."""
    sides: dict[str, list[_Cell]] = {"below": [], "across": [], "above": []}
    for cell in stated.values():
        if len(cell.speeds) == 1:
            (low, high), speed = cell.ideal["exhaust_speed_range"], cell.speeds[0] * km
            sides["below" if speed < low else "above" if speed > high else "across"].append(cell)
    names = {side: [each.name for each in cells] for side, cells in sides.items()}
    a, b = (
        spanned((speed / km for speed in stated[f"{case}, ideal"].ideal["exhaust_speed_range"]), 1)
        for case in _PUBLISHED
    )

    def outcomes(side: str) -> str:
        return "; ".join(f"{c.name} is {c.found['status']}" for c in sides[side]) or "none"

    return [
        Claim(
            "The ideal exhaust speed stays above 16 km/s in both cases, and between 21 and 50 km/s "
            "in case A. In case B it crosses 21 km/s.",
            Verdict.of(names["across"] == ["B, 21 km/s"] and names["above"] == ["A, 50 km/s"]),
            f"It spans {a} km/s in case A, and {b} km/s in case B.",
        ),
        Claim(
            "A thruster whose exhaust speed is below the whole ideal curve can fly, with coasts. "
            "One above the whole curve cannot.",
            Verdict.of(
                all(each.found["coast_days"] for each in sides["below"])
                and all(each.found["status"] == "infeasible" for each in sides["above"])
            ),
            f"Below the curve: {outcomes('below')}. Above it: {outcomes('above')}.",
        ),
    ]
