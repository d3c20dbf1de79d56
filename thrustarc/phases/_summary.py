"""A solution in words."""

from __future__ import annotations

from typing import TYPE_CHECKING

from thrustarc._shared.spans import ends
from thrustarc._shared.tables import text_table
from thrustarc.units import day, deg, km

if TYPE_CHECKING:
    from thrustarc.phases._solution import Solution

_MOST_BURNS = 12


def title(solution: Solution) -> str:
    """The mission's name, or else its route."""
    later = [e.body for e in solution.events[1:] if e.body and e.kind != "Departure"]
    return solution.mission.name or " - ".join([solution.events[0].body, *later])


def headline(solution: Solution) -> list[tuple[str, str]]:
    """The figures that matter most, each with its name."""
    figures = [("final mass", f"{solution.final_mass:.3f} kg")]
    if solution.payload != solution.final_mass:
        figures.append(("payload", f"{solution.payload:.3f} kg"))
    figures.append(("propellant", f"{solution.propellant:.3f} kg"))
    figures.append(("duration", f"{solution.duration / day:.3f} d"))
    for engine, values in zip(solution.mission._engines.values(), solution.engines, strict=True):
        for name, (allowed, unit) in engine._settings().items():
            if ends(allowed)[0] < ends(allowed)[1]:
                figures.append((name, f"{values[name]:.6g} {unit}"))
    for start, duration, level in solution.outages:
        state = f"at {level:.0%}" if level else "off"
        figures.append(("outage", f"{state} for {duration / day:.3f} d from day {start / day:.3f}"))
    if solution.lateness:
        figures.append(("late by", f"{solution.lateness / day:.3f} d"))
    return figures


def verdict(solution: Solution) -> list[tuple[str, str]]:
    """The verification, and then each caveat."""
    word = "NOT verified" if solution.verification.faults else "verified"
    return [(word, str(solution.verification)), *(("warning", each) for each in solution.caveats)]


def event_table(solution: Solution) -> tuple[list[str], list[list[str]]]:
    """Headings and rows, without the columns that no event fills."""

    def shown(value: float | None, unit: float, digits: int) -> str:
        return "" if value is None else f"{value / unit:.{digits}f}"

    events = solution.events
    columns = {
        "event": [f"{e.kind} {e.body}".strip() for e in events],
        "date (TDB)": [e.date.iso("TDB")[:16].replace("T", " ") if e.date else "" for e in events],
        "day": [shown(e.time, day, 2) for e in events],
        "mass (kg)": [shown(e.mass, 1, 3) for e in events],
        "vinf (km/s)": [shown(e.excess_speed, km, 5) for e in events],
        "burn (km/s)": [shown(e.delta_v, km, 5) for e in events],
        "altitude (km)": [shown(e.altitude, km, 1) for e in events],
        "turn (deg)": [shown(e.turn, deg, 3) for e in events],
    }
    columns = {heading: cells for heading, cells in columns.items() if any(cells)}
    return list(columns), [list(row) for row in zip(*columns.values(), strict=True)]


def summary(solution: Solution) -> str:
    """What `str(solution)` gives."""
    burns = [f"{start / day:.2f}-{end / day:.2f}" for start, end in solution.burns]
    if len(burns) > _MOST_BURNS:
        burns[_MOST_BURNS:] = [f"and {len(burns) - _MOST_BURNS} more"]
    work = solution.statistics
    figures = [
        *headline(solution),
        ("burns (days)", ", ".join(burns) or "none"),
        *verdict(solution),
        (
            "solver",
            f"{work.seconds:.2f} s, {work.intervals} intervals, {work.nlp_iterations} IPOPT and "
            f"{work.shooting_iterations} shooting iterations",
        ),
    ]
    lines = [f"{title(solution)}: a local optimum ({solution.method})"]
    lines += [f"  {name:<13}{text}" for name, text in figures]
    return "\n".join([*lines, "", text_table(*event_table(solution))])
