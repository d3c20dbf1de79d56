"""The Phobos study's maps of launch date against duration, and the paper's claims on them."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

from thrustarc import Epoch, Sweep, sweep
from thrustarc.bodies import EARTH_MOON
from thrustarc.missions.sample_return import mars
from thrustarc.missions.studies._sample_return import ideal_flight
from thrustarc.output import Chart, Table, plot_sweep
from thrustarc.parallel import SweepKeywords
from thrustarc.units import day, km

LAUNCHES = [Epoch.of("2004-10-01 TDB") + 15 * k * day for k in range(24)]
DAYS = [300, 350, 400, 450, 500, 550, 600, 650, 675, 700, 750, 775, 800, 850]

_SPEEDS = {"fixed": 1 * km, "best": None}
_SUMMER = ("2005-03-15 TDB", "2005-09-15 TDB")
_WINTER = ("2004-10-01 TDB", "2005-02-15 TDB")


def windows(options: SweepKeywords) -> tuple[list[str | Table | Chart], dict[str, Any]]:
    """The parts of the report, and their data."""
    maps = {name: _map(name, options) for name in _SPEEDS}
    data: dict[str, Any] = {name: _flights(vinf) for name, vinf in _SPEEDS.items()}
    for name, result in maps.items():
        data[name] |= {
            "cells": result.counts,
            "final_mass": [
                [m if m > 0 else None for m in row] for row in result.final_mass.tolist()
            ],
            "maxima": {str(d): _maxima(result.final_mass[:, k]) for k, d in enumerate(DAYS)},
        }
    data |= {"launches": [each.iso("TDB")[:10] for each in LAUNCHES], "days": DAYS}
    titles = {"fixed": "an excess speed of 1 km/s", "best": "the best excess speed"}
    charts = [
        Chart(
            f"mars-map-{name}",
            f"Final mass at Mars with {titles[name]}.",
            partial(plot_sweep, result, "final_mass", title=f"Earth-Mars with {titles[name]}"),
        )
        for name, result in maps.items()
    ]
    solved = sum(result.counts["solved"] for result in maps.values())
    note = (
        f"{solved} of the two maps' {2 * len(LAUNCHES) * len(DAYS)} cells are solved. The maps "
        "leave from the Earth-Moon barycentre, since the Moon adds a false maximum every month."
    )
    flags = "[b] Not reproducible: there is no dip. [c] Level only to within 5 and 9 %."
    return [_claims(data["fixed"], data["best"]), flags, note, *charts], data


def _map(name: str, options: SweepKeywords) -> Sweep:
    own = options.copy()
    if store := own.get("store"):
        # A store holds one question, and there are two.
        own["store"] = Path(store).with_stem(f"{Path(store).stem}-{name}")
    make = partial(mars, vinf=_SPEEDS[name], origin=EARTH_MOON)
    return sweep(make, launch=LAUNCHES, duration=[days * day for days in DAYS], **own)


def _flights(vinf: float | None) -> dict[str, Any]:
    def flown(launch: Any, days: int) -> dict[str, Any]:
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


def _claims(fixed: dict[str, Any], best: dict[str, Any]) -> Table:
    def ridge(of: dict[str, Any], key: str, digits: int, unit: float = 1.0) -> str:
        return ", ".join(f"{each[key] / unit:.{digits}f}" for each in of["ridge"].values())

    def level(of: dict[str, Any]) -> str:
        masses = [each["final_mass"] for each in (of["early"], of["late"], of["ridge"]["550"])]
        return f"{min(masses):.0f} to {max(masses):.0f} [c]"

    def first(durations: Sequence[str]) -> str:
        return durations[0] if durations else "never"

    two = {days: each for days, each in fixed["maxima"].items() if len(each) > 1}
    early, late = (best[key]["departure_speed"] / km for key in ("early", "late"))
    second = fixed["second"]
    rows = [
        [
            "1 km/s: best mass at 450, 550, 750 d",
            "rises by about 100",
            ridge(fixed, "final_mass", 0),
        ],
        ["best speed: the same", "level, with a dip [b]", ridge(best, "final_mass", 0)],
        ["  its cost J*", "about 0.65", ridge(best, "cost", 2)],
        ["  its excess speed", "over 2", ridge(best, "departure_speed", 2, km)],
        ["550 d: best speed on 5 Apr, 25 Jul", "1.1 to 1.5, 2.5", f"{early:.2f}, {late:.2f}"],
        ["550 d, 1 km/s: mass, 5 Apr to 25 Jun", "nearly level", level(fixed)],
        ["550 d, best speed: mass, 5 Apr to 25 Jul", "nearly level", level(best)],
        ["1 km/s: a second maximum from (d)", "about 700", first(list(two))],
        [
            "  it leads from (d)",
            "later",
            first([d for d, each in two.items() if each[0] > each[-1]]),
        ],
        ["  at 850 d", "", f"{second['final_mass']:.0f} on {second['start']}"],
    ]
    return Table("Launch windows at 3.75 kW (kg, km/s)", ["", "published", "computed"], rows)
