"""A flight in words and tables."""

from collections.abc import Sequence

from thrustarc._shared.spans import ends
from thrustarc.phases import Departure
from thrustarc.solution._events import Event
from thrustarc.solution._record import Record
from thrustarc.solution._verification import Verification
from thrustarc.spacecraft import settings_of
from thrustarc.units import day, deg, km

_MOST_BURNS = 12
"""A summary lists this many burns, and counts the rest."""


def route_title(record: Record) -> str:
    """The mission's name, or else the bodies that it visits."""
    return record.mission.declared.name or " - ".join(route_of(record))


def route_of(record: Record) -> list[str]:
    """The names of the bodies that a flight visits."""
    visits = record.mission.encounters.items()
    return [each.body.name for index, each in visits if not (index and isinstance(each, Departure))]


def headline(record: Record) -> list[tuple[str, str]]:
    """The figures that matter most, each with its name."""
    totals = record.totals
    figures = [("final mass", f"{totals.final_mass:.3f} kg")]
    if totals.payload != totals.final_mass:
        figures.append(("payload", f"{totals.payload:.3f} kg"))
    figures.append(("propellant", f"{totals.propellant:.3f} kg"))
    if record.mission.objective == "delta_v" or any(each.delta_v for each in record.all_events):
        figures.append(("delta-v", f"{totals.delta_v / km:.5f} km/s"))
    figures.append(("duration", f"{totals.duration / day:.3f} d"))
    for index, engine in record.mission.engines.items():
        for name, (allowed, unit) in settings_of(engine).items():
            if ends(allowed)[0] < ends(allowed)[1]:
                figures.append((name, f"{record.flight.shared.engines[index][name]:.6g} {unit}"))
    for start, duration, level in record.outages:
        state = f"at {level:.0%}" if level else "off"
        figures.append(("outage", f"{state} for {duration / day:.3f} d from day {start / day:.3f}"))
    if record.lateness:
        figures.append(("late by", f"{record.lateness / day:.3f} d"))
    return figures


def verdict(verification: Verification, caveats: Sequence[str]) -> list[tuple[str, str]]:
    """The verification, and then each caveat."""
    word = "NOT verified" if verification.faults else "verified"
    return [(word, str(verification)), *(("warning", each) for each in caveats)]


def burn_list(burns: Sequence[tuple[float, float]]) -> str:
    """The days on which the engine runs."""
    spans = [f"{start / day:.2f}-{end / day:.2f}" for start, end in burns]
    if len(spans) > _MOST_BURNS:
        spans[_MOST_BURNS:] = [f"and {len(spans) - _MOST_BURNS} more"]
    return ", ".join(spans) or "none"


def event_table(events: Sequence[Event]) -> tuple[list[str], list[list[str]]]:
    """Headings and rows, without the columns that no event fills."""

    def shown(value: float | None, unit: float, digits: int) -> str:
        return "" if value is None else f"{value / unit:.{digits}f}"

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
