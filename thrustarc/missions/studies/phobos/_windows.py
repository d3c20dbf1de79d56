"""The Phobos study's maps of launch date against duration, and the paper's claims on them."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from thrustarc import Epoch, Sweep, sweep
from thrustarc.bodies import EARTH_MOON
from thrustarc.missions.sample_return import mars
from thrustarc.missions.studies._claims import Claim, Verdict
from thrustarc.missions.studies._common import own_store
from thrustarc.missions.studies._sample_return import (
    LEVEL,
    Data,
    Findings,
    about,
    ideal_flight,
    listed,
    spanned,
    spread,
)
from thrustarc.output import Chart, Report, Table, plot_sweep
from thrustarc.parallel import SweepKeywords
from thrustarc.units import day, km

LAUNCHES = [Epoch.of("2004-10-01 TDB") + 15 * k * day for k in range(24)]
DAYS = [300, 350, 400, 450, 500, 550, 600, 650, 675, 700, 750, 775, 800, 850]

_SPEEDS = {"fixed": 1 * km, "best": None}
_SUMMER = ("2005-03-15 TDB", "2005-09-15 TDB")
_WINTER = ("2004-10-01 TDB", "2005-02-15 TDB")
_RIPPLE = 0.5
"""Waiting beside the real Mars, which the planets disturb, moves a mass by less than this (kg)."""


def windows(options: SweepKeywords) -> Findings:
    """Solve both maps, and the best flights on them."""
    maps = {name: _map(name, options) for name in _SPEEDS}
    data: Data = {name: _flights(vinf) for name, vinf in _SPEEDS.items()}
    for name, result in maps.items():
        data[name] |= {
            "cells": result.counts,
            "final_mass": [
                [m if m > 0 else None for m in row] for row in result.final_mass.tolist()
            ],
            "maxima": {str(d): _maxima(result.final_mass[:, k]) for k, d in enumerate(DAYS)},
        }
    data |= {"launches": [each.iso("TDB")[:10] for each in LAUNCHES], "days": DAYS}
    solved = sum(result.counts["solved"] for result in maps.values())
    parts: list[str | Table | Chart] = [
        f"Each cell of these maps is an ideal flight on 3.75 kW, and {solved} of the "
        f"{2 * len(LAUNCHES) * len(DAYS)} cells are solved. They leave from the Earth-Moon "
        "barycentre, since the Moon would add a false maximum every month.",
        Chart(
            "mars-map-fixed",
            "The final mass with v∞ = 1 km/s, which answers the paper's Figure 3. A ridge runs "
            "through the launches of mid-2005, and a second one rises for the longest flights.",
            partial(
                plot_sweep,
                maps["fixed"],
                "final_mass",
                scale_of=maps["best"],
                title="To Mars with v∞ = 1 km/s",
            ),
        ),
        Chart(
            "mars-map-best",
            "The final mass with the best v∞, which answers the paper's Figure 4. The lines give "
            "that speed. The first ridge is higher, later and almost level.",
            partial(plot_sweep, maps["best"], "final_mass", title="To Mars with the best v∞"),
        ),
        _ridge_table(data),
    ]
    fixed, best = data["fixed"], data["best"]
    claims = [*_ridge_claims(fixed, best), *_crossing_claims(fixed, best), *_shape_claims(data)]
    return Findings(Report("Launch date and flight time", parts), {"windows": data}, claims)


def _map(name: str, options: SweepKeywords) -> Sweep:
    make = partial(mars, vinf=_SPEEDS[name], origin=EARTH_MOON)
    durations = [days * day for days in DAYS]
    return sweep(make, launch=LAUNCHES, duration=durations, **own_store(options, name))


def _flights(vinf: float | None) -> Data:
    def flown(launch: Any, days: int) -> Data:
        return ideal_flight(mars(launch, days * day, vinf).solve())

    return {
        "ridge": {str(days): flown(_SUMMER, days) for days in (450, 550, 750)},
        "second": flown(_WINTER, 850),
        "early": flown("2005-04-05 TDB", 550),
        "late": flown("2005-06-25 TDB" if vinf else "2005-07-25 TDB", 550),
    }


def _maxima(masses: Any) -> list[float]:
    """The inner maxima along the launch date, earliest first."""
    peaks = (masses[1:-1] > masses[:-2]) & (masses[1:-1] >= masses[2:])
    return list(masses[1:-1][peaks].tolist())


def _ridge_table(data: Data) -> Table:
    rows = [
        [
            label,
            ridge,
            days,
            flight["start"],
            f"{flight['departure_speed'] / km:.2f}",
            f"{flight['angle_deg']:.0f}",
            f"{flight['cost']:.3f}",
            f"{flight['final_mass']:.0f}",
        ]
        for name, label in (("fixed", "1 km/s"), ("best", "best v∞"))
        for ridge, flights in (
            ("first", data[name]["ridge"]),
            ("second", {"850": data[name]["second"]}),
        )
        for days, flight in flights.items()
    ]
    headings = ["map", "ridge", "days", "launch", "v∞ (km/s)", "Φ (deg)", "J*", "final mass (kg)"]
    return Table("The best flights on the ridges", headings, rows)


def _ridge(of: Data, key: str) -> list[float]:
    return [each[key] for each in of["ridge"].values()]


def _ridge_claims(fixed: Data, best: Data) -> list[Claim]:
    slow, fast = _ridge(fixed, "final_mass"), _ridge(best, "final_mass")
    costs, speeds = _ridge(best, "cost"), [v / km for v in _ridge(best, "departure_speed")]
    longest = best["second"]["final_mass"]
    return [
        Claim(
            "At 1 km/s, the best final mass rises by only about 100 kg from 450 to 750 days.",
            Verdict.of(about([slow[-1] - slow[0]], 100)),
            f"It rises by {slow[-1] - slow[0]:.0f} kg, or {slow[-1] / slow[0] - 1:.0%}.",
        ),
        Claim(
            "At the best v∞ it does not rise at all, and dips slightly in between.",
            Verdict.of(fast[1] < min(fast[0], fast[2])),
            f"At 450, 550 and 750 days it is {listed(fast, 0)} kg.",
        ),
        Claim(
            "On that ridge the best v∞ is over 2 km/s, the mass is higher than at 1 km/s, and J* "
            "is about 0.65.",
            Verdict.of(min(speeds) > 2 and all(np.greater(fast, slow)) and about(costs, 0.65)),
            f"The speed is {spanned(speeds, 1)} km/s, the gain "
            f"{spanned(np.subtract(fast, slow), 0)} kg, and J* {spanned(costs, 2)}.",
        ),
        Claim(
            "A longer flight cannot add much mass, so other needs may set the flight time.",
            Verdict.of(spread([*fast, longest]) < LEVEL),
            f"The best flight of 850 days brings {longest:.0f} kg, which is "
            f"{longest / fast[0] - 1:.1%} more than that of 450 days.",
        ),
    ]


def _crossing_claims(fixed: Data, best: Data) -> list[Claim]:
    """The claims on a cut across the ridge at 550 days."""

    def level(of: Data, launches: str) -> Claim:
        masses = [each["final_mass"] for each in (of["early"], of["late"], of["ridge"]["550"])]
        return Claim(
            f"At 550 days and {launches}, the final mass is almost constant.",
            Verdict.of(spread(masses) < LEVEL),
            f"It spans {spanned(masses, 0)} kg, or {spread(masses):.1%}. The paper calls "
            f"{LEVEL:.0%} a small change.",
        )

    early, late = (best[key]["departure_speed"] / km for key in ("early", "late"))
    return [
        level(fixed, "1 km/s, for launches from 5 April to 25 June 2005"),
        level(best, "the best v∞, for launches from 5 April to 25 July"),
        Claim(
            "Over those launches the best v∞ grows from 1.1-1.5 km/s to about 2.5 km/s.",
            Verdict.of(1.1 <= early <= 1.5 and about([late], 2.5)),
            f"It grows from {early:.2f} to {late:.2f} km/s.",
        ),
    ]


def _shape_claims(data: Data) -> list[Claim]:
    two = {int(days): each for days, each in data["fixed"]["maxima"].items() if len(each) > 1}
    leading = [days for days, each in two.items() if each[0] > each[-1]]
    first, second = data["best"]["ridge"]["750"], data["best"]["second"]
    masses = np.array(data["fixed"]["final_mass"], float)
    fall = max(0.0, -float(np.nanmin(np.diff(masses, axis=1))))
    return [
        Claim(
            "Short flights have one best launch date. From about 700 days there is a second, with "
            "another angle and v∞, and it later takes the lead.",
            Verdict.of(leading and about([min(two)], 700)),
            f"At 1 km/s the second is there from {min(two, default='no number of')} days, and "
            f"leads from {min(leading, default='none')}. At the best v∞ it has "
            f"{second['angle_deg']:.0f} degrees and {second['departure_speed'] / km:.1f} km/s, "
            f"against {first['angle_deg']:.0f} degrees and "
            f"{first['departure_speed'] / km:.1f} km/s at 750 days on the first.",
        ),
        Claim(
            "At a given v∞, the cost falls steadily as the flight gets longer.",
            Verdict.of(fall < _RIPPLE),
            f"At 1 km/s, no step to a longer flight lowers the final mass by more than "
            f"{fall:.2f} kg, on any of the {len(masses)} launch dates.",
        ),
    ]
