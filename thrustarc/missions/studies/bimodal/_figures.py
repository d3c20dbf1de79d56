"""The figures of the bimodal study's results."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from thrustarc.missions.studies._mars import GUIDE, INK
from thrustarc.missions.studies.bimodal._flights import (
    MODEL,
    MW,
    PUBLISHED_BREAK_EVEN,
    BreakEvens,
    Row,
    plausible_break_evens,
)
from thrustarc.output import COLOURS, Chart, add_legend, new_figure, tidy
from thrustarc.units import day

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def payload_charts(rows: list[Row]) -> list[Chart]:
    """The answer to the paper's Figure 2a, and the same payloads against time."""
    return [
        Chart(
            "payload-power",
            "Payload against jet power (the paper's Figure 2a). Each curve first dips, since a "
            "small plant is dead weight. Its maximum moves to the right as the flight gets "
            "shorter. Electric propulsion pays where that maximum is above the curve's left end.",
            partial(_against_power, rows),
        ),
        Chart(
            "payload-time",
            "Payload against flight time. Power softens the loss of payload on a short flight, and "
            "is a burden on a long one.",
            partial(_against_time, rows),
        ),
    ]


def efficiency_chart(rows: list[Row], evens: BreakEvens) -> Chart:
    """The answer to the paper's Figure 2b."""
    return Chart(
        "efficiency-time",
        "Efficiency against flight time (the paper's Figure 2b). Power pays to the left of where a "
        "curve crosses zero. The band shows where the approximate curve crosses for plausible "
        "values of the two constants that the paper omits.",
        partial(_efficiency, rows, evens),
    )


def _against_power(rows: list[Row]) -> Figure:
    figure = new_figure("Payload against jet power, for each flight time", 8, 5.6)
    panel = figure.subplots()
    powers = MODEL.most_power * np.linspace(0, 1, 60) ** 2  # Closer together in the dip.
    for row, colour in zip(rows, [*COLOURS, GUIDE], strict=False):
        payloads = MODEL.payloads(row.days * day, powers.tolist())
        panel.plot(powers / MW, payloads, color=colour)
        end = powers[-1] / MW, payloads[-1]
        panel.annotate(f"{row.days} d", end, (4, -3), textcoords="offset points", fontsize=8)
        for flight, mark in (row.trough, "v"), (row.peak, "^"), (row.exact_peak, "x"):
            if flight:
                panel.plot(flight.power / MW, flight.payload, mark, color=colour)
    for mark, name in ("v", "minimum"), ("^", "maximum"), ("x", "maximum with the exact cruise"):
        panel.plot([], [], mark, color=INK, label=name)
    tidy(panel, xlabel="jet power, N (MW)", ylabel="payload fraction")
    panel.set_xlim(0, 1.08 * MODEL.most_power / MW)
    add_legend(figure)
    return figure


def _against_time(rows: list[Row]) -> Figure:
    figure = new_figure("Payload against flight time", 8, 5)
    panel, days = figure.subplots(), [row.days for row in rows]
    for colour, name, flights in (
        (INK, "no power", [row.ballistic for row in rows]),
        (COLOURS[2], "3 MW", [row.at_3_mw for row in rows]),
        (COLOURS[0], "maximum", [row.peak for row in rows]),
        (COLOURS[1], "maximum with the exact cruise", [row.exact_peak for row in rows]),
    ):
        payloads = [each.payload if each else np.nan for each in flights]
        panel.plot(days, payloads, ".-", color=colour, label=name)
    tidy(panel, xlabel="flight time (d)", ylabel="payload fraction")
    add_legend(figure)
    return figure


def _efficiency(rows: list[Row], evens: BreakEvens) -> Figure:
    figure = new_figure("What the best power gains over none", 8, 5)
    panel = figure.subplots()
    for colour, name, even, gains in zip(
        COLOURS,
        ("the paper's approximation", "exact cruise"),
        evens[MODEL],
        ({r.days: r.gain(r.peak) for r in rows}, {r.days: r.gain(r.exact_peak) for r in rows}),
        strict=False,
    ):
        points = [*gains.items(), *([(even / day, 0.0)] if even else [])]
        days, values = np.array(sorted(points, key=lambda point: point[0]), float).T
        panel.plot(days, 100 * values, ".-", color=colour, label=name)
        if even:
            panel.plot(even / day, 0, "o", color=colour, label=f"break-even at {even / day:.1f} d")
    published, (least, most) = PUBLISHED_BREAK_EVEN / day, plausible_break_evens(evens)
    panel.axvline(published, color=INK, ls=":", label=f"published break-even, {published:g} d")
    panel.axvspan(least / day, most / day, color=GUIDE, alpha=0.15, lw=0, label="plausible range")
    panel.axhline(0, color=INK, linewidth=0.8)
    tidy(panel, xlabel="flight time (d)", ylabel="efficiency (%)")
    add_legend(figure, 3)
    return figure
