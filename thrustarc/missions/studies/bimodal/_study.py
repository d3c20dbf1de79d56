"""The study's report, from its summary to the verdicts on the paper's claims."""

from dataclasses import replace

from thrustarc.missions._transfer import Optimum
from thrustarc.missions.studies._claims import claims_data, claims_section, tally
from thrustarc.missions.studies._mars import CRUISES, indirect_check, shown
from thrustarc.missions.studies._mars_cruise import trajectory_chart
from thrustarc.missions.studies.bimodal._claims import claims_of
from thrustarc.missions.studies.bimodal._figures import efficiency_chart, payload_charts
from thrustarc.missions.studies.bimodal._flights import (
    MODEL,
    MW,
    PUBLISHED_BREAK_EVEN,
    BreakEvens,
    Row,
    plausible_break_evens,
)
from thrustarc.output import Chart, Report, Table, brief
from thrustarc.units import au, day, deg, km, kW, tonne

DAYS = (140, 160, 180, 190, 200, 220, 240)
_VARIED = [
    *(
        replace(MODEL, exhaust_speed=speed * km, tank_fraction=tanks)
        for tanks in (0, 0.1, 0.15, 0.2)
        for speed in (9.0, 8.8)
    ),
    replace(MODEL, plant_share=1),
]
_SYMBOLS = {
    "N": "the jet power of the electric engine",
    "A, B, C, F": "the paper's constants for the mass of the power plant",
    "n": "the part of that mass which is carried; it is 1 if the reactor is not shared",
    "J": "the integral of the squared thrust acceleration over the cruise",
    "angle": "the angle about the Sun from departure to arrival",
    "break-even": "the flight time at which the efficiency is zero",
    "efficiency": "the gain in payload at its maximum over power, against no power",
    "excess velocity": "the velocity relative to a planet, far from it",
    "payload": "the mass delivered to Mars orbit, as a fraction of that in Earth orbit",
}


def run() -> Report:
    """The payload's extrema over power, and the flight time up to which power pays."""
    rows = [Row.of(days) for days in DAYS]
    evens = {model: (model.break_even(), model.break_even(exact=True)) for model in _VARIED}
    exact = [row.exact_peak.solution for row in rows if row.exact_peak]
    check, checked = indirect_check([each for each in exact if each])
    claims = claims_of(rows, evens)
    parts = [
        _model(rows[0]),
        Report("The payload", [*_payload_tables(rows), check, *payload_charts(rows)]),
        Report("When power pays", [_break_even_table(evens), efficiency_chart(rows, evens)]),
        claims_section(claims),
    ]
    varied = "exhaust_speed", "tank_fraction", "plant_share"
    data = {
        "flights": [row.data() for row in rows],
        "published_break_even": PUBLISHED_BREAK_EVEN,
        "break_even": [
            {name: getattr(model, name) for name in varied} | {"approximate": one, "exact": other}
            for model, (one, other) in evens.items()
        ],
        "indirect_check": checked,
        "claims": claims_data(claims),
    }
    (even, exact_even), (least, most) = evens[MODEL], plausible_break_evens(evens)
    summary = brief(
        "Up to what flight time does an electric cruise add payload to a nuclear-thermal flight "
        "from Earth orbit to Mars orbit?",
        f"It weighs {MODEL.mass / tonne:g} t. One reactor drives a thermal burn at each planet, "
        f"and an electric engine of up to {MODEL.most_power / MW:g} MW between them.",
        f"Power pays up to {shown(even, day, '.0f')} d in the paper's approximation, and up to "
        f"{shown(exact_even, day, '.0f')} d with the exact cruise. The paper gives "
        f"{PUBLISHED_BREAK_EVEN / day:g} d, but omits two constants whose plausible values allow "
        f"{least / day:.0f} to {most / day:.0f} d. {tally(claims)}",
    )
    title = "Earth to Mars with a bimodal nuclear engine"
    return Report(title, parts, data, summary=summary, symbols=_SYMBOLS)


def _model(quickest: Row) -> Report:
    m = MODEL
    parts: list[str | Chart] = [
        'The paper is O. Kharytonov, O. Kutsenko and A. Kutsenko, "Analysis of the effectiveness '
        'of combining high- and low-thrust engines in Earth-Mars flights", 2025, '
        "doi:10.17721/1812-5409.2025/2.22. Its results are one number and plots that were not at "
        "hand, so no payload here has a published value beside it.",
        CRUISES,
        f"Published: {m.mass / tonne:g} t, parking orbits at {m.departure_altitude / km:g} km, and "
        f"a power plant that weighs n N (A / (B N + C) + F), with n = {m.plant_share:g}, "
        f"A = {m.plant_a:g} kg, B = {m.plant_b:g}, C = {m.plant_c / kW:g} kW and "
        f"F = {m.plant_f * kW:g} kg/kW.",
        f"Assumed: a thermal exhaust speed of {m.exhaust_speed / km:g} km/s, and tanks of "
        f"{m.tank_fraction:g} of all propellant, which are kept to the end. Neither is tuned to "
        "the paper's one number, which could not fix two unknowns. Mars is at "
        f"{m.target.distance / au:.6f} au, and the planets have their mean radii.",
        "Three misprints are mended. The excess speeds in equation (2) are squared, the factor "
        "4/T in (5) covers both axes, and the payload (1) is made greatest, not least.",
    ]
    if peak := quickest.peak:
        title = f"Earth to Mars in {quickest.days} d, at the best power"
        parts.append(trajectory_chart(title, m, quickest.days * day, peak, quickest.exact_peak))
    return Report("The model", parts)


def _payload_tables(rows: list[Row]) -> list[Table]:
    def cells(flight: Optimum | None) -> list[str]:
        return [f"{flight.power / kW:.0f}", f"{flight.payload:.5f}"] if flight else ["none"] * 2

    def maximum(row: Row, flight: Optimum | None) -> list[str]:
        return [*cells(flight), shown(row.gain(flight), 0.01, "+.2f")]

    figures = ["N (kW)", "payload", "efficiency (%)"]
    return [
        Table(
            "Payload in the paper's approximation",
            ["days", "angle (deg)", "no power", "3 MW", "N at the minimum (kW)", "minimum"],
            [
                [
                    str(row.days),
                    f"{row.ballistic.angle / deg:.2f}",
                    *(f"{each.payload:.5f}" for each in (row.ballistic, row.at_3_mw)),
                    *cells(row.trough),
                ]
                for row in rows
            ],
        ),
        Table(
            "The maximum over power, approximate and exact",
            ["days", *figures, *(f"exact {each}" for each in figures)],
            [[str(r.days), *maximum(r, r.peak), *maximum(r, r.exact_peak)] for r in rows],
        ),
    ]


def _break_even_table(evens: BreakEvens) -> Table:
    return Table(
        "Break-even flight time (d)",
        ["exhaust speed (km/s)", "tanks", "n", "published", "approximate", "exact"],
        [
            [
                f"{model.exhaust_speed / km:.1f}",
                f"{model.tank_fraction:.2f}",
                f"{model.plant_share:.2f}",
                f"{PUBLISHED_BREAK_EVEN / day:g}" * (model.plant_share == MODEL.plant_share),
                *(shown(time, day, ".1f") for time in times),
            ]
            for model, times in evens.items()
        ],
    )
