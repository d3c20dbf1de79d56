"""What the bimodal paper says, put to the test."""

import math
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise

from thrustarc.missions._transfer import Optimum, cruise_of
from thrustarc.missions.studies._claims import Claim, Verdict
from thrustarc.missions.studies._mars import shown
from thrustarc.missions.studies.bimodal._flights import (
    MODEL,
    MW,
    PUBLISHED_BREAK_EVEN,
    BreakEvens,
    Row,
    plausible_break_evens,
)
from thrustarc.units import au, day, kW, tonne

_PUBLISHED_HOHMANN_DAYS = 259
_NEAR = 0.1 * au
"""A flight is near its arc if it never strays by a tenth of its least distance from the Sun."""
_SAME_SPEED = 1.0
"""Speeds (m/s) that differ by less agree. The optimum is found far more closely than that."""

_Peaks = list[tuple[Row, Optimum]]


def claims_of(rows: list[Row], evens: BreakEvens) -> list[Claim]:
    """The claims, in the paper's order."""
    peaks = [(row, row.peak) for row in rows if row.peak]
    return [*_method(peaks), *_extrema(rows), *_threshold(evens), *_short_flights(rows, peaks)]


def _falls(values: Iterable[float | None]) -> bool:
    return all(a is not None and b is not None and a > b for a, b in pairwise(values))


def _method(peaks: _Peaks) -> list[Claim]:
    cruises = [cruise_of(MODEL, row.days * day, peak) for row, peak in peaks]
    strays = max(abs(each.offset).max() for each in cruises)
    reliefs = [row.relief(peak) for row, peak in peaks]
    misses = [
        _misses_of_equation_7(peak, complex(each.arc.leaving), complex(each.arc.arriving))
        for (_, peak), each in zip(peaks, cruises, strict=True)
    ]
    departure, printed, mended = map(max, zip(*misses, strict=True))
    origin, axis = MODEL.origin, (MODEL.origin.distance + MODEL.target.distance) / 2
    hohmann = math.pi * axis * math.sqrt(axis / origin.distance) / origin.speed / day
    return [
        Claim(
            "the powered cruise stays near the transporting trajectory",
            Verdict.of(strays < _NEAR),
            f"At the best power it strays by {strays / au:.3f} au at most.",
        ),
        Claim(
            "the electric engine makes the two thermal burns smaller",
            Verdict.of(min(reliefs) > 0),
            f"At the best power their sum falls by {min(reliefs):.0%} to {max(reliefs):.0%}.",
        ),
        Claim(
            "equations (7), as printed, give the best directions of the excess velocities",
            Verdict.of(max(departure, printed) < _SAME_SPEED),
            f"The first agrees with the optimum within {departure:.2f} m/s, but the second misses "
            f"it by up to {printed:.0f} m/s. It looks like a misprint: with the planets exchanged "
            f"in its first bracket, it agrees within {mended:.2f} m/s.",
        ),
        Claim(
            f"the Hohmann transfer takes {_PUBLISHED_HOHMANN_DAYS} d",
            Verdict.of(round(hohmann) == _PUBLISHED_HOHMANN_DAYS),
            f"It takes {hohmann:.1f} d.",
        ),
    ]


def _misses_of_equation_7(
    flight: Optimum, arc_leaving: complex, arc_arriving: complex
) -> tuple[float, float, float]:
    """The errors (m/s) of its first formula, of its second as printed, and of the second mended.

    Each gives the y part of an excess velocity from the x parts of both.
    """
    e, m = flight.leaving, flight.arriving
    p, q = 2 * arc_leaving + arc_arriving, arc_leaving + 2 * arc_arriving
    divisor = e.real * m.real - (e.real - q.real) * (m.real - p.real)
    first = e.real * (m.real * q.imag + (e.real - q.real) * p.imag) / divisor
    printed, mended = (
        m.real * (e.real * bracket + (m.real - p.real) * q.imag) / divisor
        for bracket in (q.imag, p.imag)
    )
    return abs(first - e.imag), abs(printed - m.imag), abs(mended - m.imag)


def _extrema(rows: list[Row]) -> list[Claim]:
    span = f"from {rows[0].days} to {rows[-1].days} d"
    paired = sum(bool(r.trough and r.peak and r.trough.power < r.peak.power) for r in rows)
    remains = replace(MODEL, tank_fraction=0).peak(rows[-1].days * day)
    repaid = [r.saving(r.trough) / MODEL.plant(r.trough.power) for r in rows if r.trough]
    plants = [MODEL.plant(r.trough.power) / tonne for r in rows if r.trough]
    powers = [row.peak.power if row.peak else None for row in rows]
    exact_powers = [row.exact_peak.power if row.exact_peak else None for row in rows]
    return [
        Claim(
            f"the payload has a minimum and then a maximum below 6 MW, {span}",
            Verdict.of(paired == len(rows)),
            f"Both exist at {paired} of {len(rows)} flight times. With weightless tanks the "
            f"maximum {'remains' if remains else 'is gone'} at {rows[-1].days} d.",
        ),
        Claim(
            "the minimum arises because a small plant is mostly dead weight",
            Verdict.of(max(repaid) < 1 / 2),
            f"There the plant weighs {min(plants):.1f} to {max(plants):.1f} t, and saves only "
            f"{min(repaid):.0%} to {max(repaid):.0%} of that in propellant and tanks.",
        ),
        Claim(
            "the best power rises as the flight gets shorter",
            Verdict.of(_falls(powers) and _falls(exact_powers)),
            f"It goes from {shown(powers[0], kW, '.0f')} to {shown(powers[-1], kW, '.0f')} kW "
            f"{span}, or with the exact cruise from {shown(exact_powers[0], kW, '.0f')} to "
            f"{shown(exact_powers[-1], kW, '.0f')} kW.",
        ),
    ]


def _threshold(evens: BreakEvens) -> list[Claim]:
    (even, exact_even), (least, most) = evens[MODEL], plausible_break_evens(evens)
    return [
        Claim(
            "electric propulsion pays only up to some flight time",
            Verdict.of(even and exact_even),
            f"That time is {shown(even, day, '.1f')} d, or {shown(exact_even, day, '.1f')} d with "
            "the exact cruise.",
        ),
        Claim(
            f"that time is {PUBLISHED_BREAK_EVEN / day:g} d",
            Verdict.UNDECIDED,
            "It depends on the exhaust speed and the tanks, which the paper omits. In the paper's "
            f"own approximation, plausible values give {least / day:.0f} to {most / day:.0f} d.",
        ),
    ]


def _short_flights(rows: list[Row], peaks: _Peaks) -> list[Claim]:
    first, last = rows[0].days, rows[-1].days
    gains = [row.gain(row.peak) for row in rows]
    tankless = replace(MODEL, tank_fraction=0, most_power=20 * MW)
    quick = {days: tankless.efficiency(days * day) or 0.0 for days in range(60, 141, 10)}
    best = max(quick, key=quick.__getitem__)
    reliefs = [row.relief(peak) for row, peak in peaks]
    errors = {r.days: r.exact_peak.payload / peak.payload - 1 for r, peak in peaks if r.exact_peak}
    shortest, longest = min(errors), max(errors)
    return [
        Claim(
            f"the efficiency grows as the flight gets shorter, from {last} to {first} d",
            Verdict.of(_falls(gains)),
            f"It goes from {shown(gains[-1], 0.01, '+.1f')}% to {shown(gains[0], 0.01, '+.1f')}%. "
            f"It does not grow for ever: of flights from {min(quick)} to {max(quick)} d with "
            f"weightless tanks, that of {best} d gains the most, {quick[best]:.0%}.",
        ),
        Claim(
            "on a shorter flight the electric engine does a larger part of the work",
            Verdict.of(_falls(reliefs)),
            f"It takes over {reliefs[-1]:.0%} of the thermal burns at {peaks[-1][0].days} d, and "
            f"{reliefs[0]:.0%} at {peaks[0][0].days} d.",
        ),
        Claim(
            "short flights need a more exact method",
            Verdict.of(abs(errors[shortest]) == max(map(abs, errors.values()))),
            f"The exact payload differs by {errors[shortest]:+.1%} at {shortest} d, and by "
            f"{errors[longest]:+.1%} at {longest} d.",
        ),
    ]
