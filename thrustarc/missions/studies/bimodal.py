"""Earth to Mars on a bimodal nuclear engine (Kharytonov, Kutsenko and Kutsenko, 2025)."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from thrustarc.missions._transfer import Optimum
from thrustarc.missions.bimodal import Model
from thrustarc.missions.studies._mars import (
    Claim,
    canvas,
    claims_data,
    indirect_check,
    legend,
    shown,
)
from thrustarc.output import Chart, Report, Table
from thrustarc.units import au, day, deg, km, kW, tonne

if TYPE_CHECKING:
    from matplotlib.figure import Figure

DAYS = (140, 160, 180, 190, 200, 220, 240)
PUBLISHED_BREAK_EVEN = 190 * day
_MODEL = Model()
_VARIED = [
    *(
        replace(_MODEL, exhaust_speed=speed * km, tank_fraction=tanks)
        for tanks in (0, 0.1, 0.15, 0.2)
        for speed in (9.0, 8.8)
    ),
    replace(_MODEL, plant_share=1),
]
_MW = 1000 * kW


class _Row(NamedTuple):
    """One flight time's flights: with no power, at 3 MW, and at the payload's extrema."""

    days: int
    ballistic: Optimum
    at_3_mw: Optimum
    trough: Optimum | None
    peak: Optimum | None
    exact_peak: Optimum | None

    @classmethod
    def of(cls, days: int) -> _Row:
        time = days * day
        fixed = _MODEL.optimum(time, 0), _MODEL.optimum(time, 3 * _MW)
        return cls(days, *fixed, _MODEL.trough(time), _MODEL.peak(time), _MODEL.peak(time, True))

    def gain(self, flight: Optimum | None) -> float | None:
        return flight.payload / self.ballistic.payload - 1 if flight else None

    def data(self) -> dict[str, Any]:
        flights = {
            name: {"power": each.power, "payload": each.payload, "efficiency": self.gain(each)}
            if each
            else None
            for name, each in zip(self._fields[1:], self[1:], strict=True)
        }
        return {"duration": self.days * day, "angle": self.ballistic.angle, **flights}


_BreakEvens = dict[Model, tuple[float | None, float | None]]
"""Approximate and exact, for each set of constants."""


def run() -> Report:
    """The payload's extrema over power, and the flight time up to which power pays."""
    rows = [_Row.of(days) for days in DAYS]
    evens = {model: (model.break_even(), model.break_even(exact=True)) for model in _VARIED}
    pairs = [(row.peak, row.exact_peak) for row in rows if row.peak and row.exact_peak]
    errors = [100 * (exact.payload / peak.payload - 1) for peak, exact in pairs]
    check, checked = indirect_check([exact.solution for _, exact in pairs if exact.solution])
    claims = _claims(rows, evens)
    parts: list[str | Table | Chart] = [
        'O. Kharytonov, O. Kutsenko and A. Kutsenko, "Analysis of the effectiveness of combining '
        'high- and low-thrust engines in Earth-Mars flights", doi:10.17721/1812-5409.2025/2.22. '
        "Its results are plots and one number, the break-even time, so no payload here has a "
        "published value to stand beside.",
        *_constants(),
        *_payload_tables(rows),
        f"The approximation's error: the exact maximum differs by {min(errors):+.1f}% to "
        f"{max(errors):+.1f}%. {check}",
        _break_even_table(evens),
        *map(str, claims),
        Chart("payload-power", "Payload against jet power.", partial(_against_power, rows)),
        Chart("payload-time", "Payload against flight time.", partial(_against_time, rows)),
        Chart(
            "efficiency-time",
            "What the best power gains over none, and the break-even time.",
            partial(_efficiency, rows, evens[_MODEL]),
        ),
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
    return Report("Earth to Mars with a bimodal nuclear engine", parts, data)


def _constants() -> list[str]:
    m = _MODEL
    return [
        f"Published: {m.mass / tonne:g} t, parking orbits at {m.departure_altitude / km:g} km, and "
        f"a plant of n N (A / (B N + C) + F) at the power N, with n = {m.plant_share:g}, "
        f"A = {m.plant_a:g} kg, B = {m.plant_b:g}, C = {m.plant_c / kW:g} kW and "
        f"F = {m.plant_f * kW:g} kg/kW.",
        "Identified: nothing, since one threshold cannot fix two unknowns.",
        f"Assumed, and not tuned to that threshold: a thermal exhaust speed of "
        f"{m.exhaust_speed / km:g} km/s, and tanks of {m.tank_fraction:g} of all propellant, kept "
        f"to the end. So are Mars at {m.target.distance / au:.6f} au and the planets' mean radii.",
    ]


def _payload_tables(rows: list[_Row]) -> list[Table]:
    def cells(flight: Optimum | None) -> list[str]:
        return [f"{flight.power / kW:.0f}", f"{flight.payload:.5f}"] if flight else ["none"] * 2

    def maximum(row: _Row, flight: Optimum | None) -> list[str]:
        return [*cells(flight), shown(row.gain(flight), 0.01, "+.2f")]

    return [
        Table(
            "Payload fraction on the transporting trajectory",
            ["days", "angle (deg)", "no power", "3 MW", "minimum at (kW)", "payload"],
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
            "The maximum over power, and its efficiency: the gain over no power",
            [
                "days",
                "approximate (kW)",
                "payload",
                "gain (%)",
                "exact (kW)",
                "payload",
                "gain (%)",
            ],
            [[str(r.days), *maximum(r, r.peak), *maximum(r, r.exact_peak)] for r in rows],
        ),
    ]


def _break_even_table(evens: _BreakEvens) -> Table:
    return Table(
        "Break-even flight time (d)",
        ["exhaust (km/s)", "tanks", "n", "published", "approximate", "exact"],
        [
            [
                f"{model.exhaust_speed / km:.1f}{' (assumed)' * (model == _MODEL)}",
                f"{model.tank_fraction:.2f}",
                f"{model.plant_share:.2f}",
                f"{PUBLISHED_BREAK_EVEN / day:g}" * (model.plant_share == _MODEL.plant_share),
                *(shown(time, day, ".1f") for time in times),
            ]
            for model, times in evens.items()
        ],
    )


def _claims(rows: list[_Row], evens: _BreakEvens) -> list[Claim]:
    def falls(values: list[float | None]) -> bool:
        return all(a is not None and b is not None and a > b for a, b in pairwise(values))

    span = f"from {DAYS[0]} to {DAYS[-1]} d"
    paired = sum(bool(r.trough and r.peak and r.trough.power < r.peak.power) for r in rows)
    powers = [row.peak.power if row.peak else None for row in rows]
    exact_powers = [row.exact_peak.power if row.exact_peak else None for row in rows]
    gains, (even, exact_even) = [row.gain(row.peak) for row in rows], evens[_MODEL]
    shared = [t for m, (t, _) in evens.items() if t and m.plant_share == _MODEL.plant_share]
    tankless = replace(_MODEL, tank_fraction=0, most_power=20 * _MW)
    quick = {days: tankless.efficiency(days * day) or 0.0 for days in range(60, 141, 10)}
    best = max(quick, key=quick.__getitem__)
    return [
        Claim(
            f"the payload has a minimum and then a maximum below 6 MW, {span}",
            paired == len(rows),
            f"Both exist at {paired} of {len(rows)} flight times. With weightless tanks the "
            f"maximum {'remains' if tankless.peak(DAYS[-1] * day) else 'is gone'} at {DAYS[-1]} d.",
        ),
        Claim(
            "the best power rises as the flight gets shorter",
            falls(powers) and falls(exact_powers),
            f"It goes from {shown(powers[0], kW, '.0f')} to {shown(powers[-1], kW, '.0f')} kW "
            f"{span}, or exactly from {shown(exact_powers[0], kW, '.0f')} to "
            f"{shown(exact_powers[-1], kW, '.0f')} kW.",
        ),
        Claim(
            "electric propulsion pays only up to some flight time",
            bool(even and exact_even),
            f"That time is {shown(even, day, '.1f')} d, or {shown(exact_even, day, '.1f')} d with "
            "the exact cruise.",
        ),
        Claim(
            f"that time is {PUBLISHED_BREAK_EVEN / day:g} d",
            even is not None and abs(even - PUBLISHED_BREAK_EVEN) <= day,
            "It depends on the constants that the paper omits: in the paper's own approximation, "
            f"plausible ones give {min(shared) / day:.0f} to {max(shared) / day:.0f} d.",
        ),
        Claim(
            f"the gain grows as the flight gets shorter, {span}",
            falls(gains),
            f"It goes from {shown(gains[0], 0.01, '+.1f')}% to {shown(gains[-1], 0.01, '+.1f')}%. "
            f"Of flights from {min(quick)} to {max(quick)} d with weightless tanks, that of "
            f"{best} d gains the most, {quick[best]:.0%}.",
        ),
    ]


def _against_power(rows: list[_Row]) -> Figure:
    figure, (panel,) = canvas("jet power (MW)", "payload fraction")
    powers = _MODEL.most_power * np.linspace(0, 1, 60) ** 2
    for row in rows:
        payloads = _MODEL.payloads(row.days * day, powers.tolist())
        (line,) = panel.plot(powers / _MW, payloads, label=f"{row.days} d")
        for flight, mark in (row.trough, "v"), (row.peak, "^"), (row.exact_peak, "x"):
            if flight:
                panel.plot(flight.power / _MW, flight.payload, mark, color=line.get_color())
    for mark, name in ("v", "minimum"), ("^", "maximum"), ("x", "exact maximum"):
        panel.plot([], [], f"k{mark}", label=name)
    return legend(figure, 5)


def _against_time(rows: list[_Row]) -> Figure:
    figure, (panel,) = canvas("flight time (d)", "payload fraction")
    for style, name, flights in (
        ("k.-", "no power", [row.ballistic for row in rows]),
        ("C2.-", "3 MW", [row.at_3_mw for row in rows]),
        ("C0.-", "maximum", [row.peak for row in rows]),
        ("C1.--", "exact maximum", [row.exact_peak for row in rows]),
    ):
        panel.plot(DAYS, [each.payload if each else np.nan for each in flights], style, label=name)
    return legend(figure)


def _efficiency(rows: list[_Row], evens: tuple[float | None, float | None]) -> Figure:
    figure, (panel,) = canvas("flight time (d)", "efficiency: gain over no power (%)")
    for style, name, gains, even in (
        ("C0.-", "approximate", [row.gain(row.peak) for row in rows], evens[0]),
        ("C1.--", "exact", [row.gain(row.exact_peak) for row in rows], evens[1]),
    ):
        points: dict[float, float | None] = dict(zip(DAYS, gains, strict=True))
        points |= {even / day: 0.0} if even else {}
        days, values = np.array(sorted(points.items()), float).T
        panel.plot(days, 100 * values, style, label=name)
        if even:
            panel.plot(even / day, 0, f"{style[:2]}o", label=f"break-even at {even / day:.1f} d")
    published = PUBLISHED_BREAK_EVEN / day
    panel.axvline(published, color="k", linestyle=":", label=f"published: {published:g} d")
    panel.axhline(0, color="k", linewidth=0.8)
    return legend(figure, 3)
