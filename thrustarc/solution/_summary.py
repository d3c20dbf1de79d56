"""A flight in words and tables."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from thrustarc._shared.spans import ends
from thrustarc.formulation import Key
from thrustarc.phases import Departure, Totals, label, value_of
from thrustarc.solution._bounds import Bound
from thrustarc.solution._events import Event
from thrustarc.solution._near_planets import near_planets
from thrustarc.solution._quantities import DAYS, KG, KM_S, Unit, quantity_of
from thrustarc.solution._record import Record
from thrustarc.solution._verification import Verification
from thrustarc.spacecraft import exhaust_speed_of, settings_of
from thrustarc.units import day, deg, km

_MOST_BURNS = 12
"""A summary lists this many burns, and counts the rest."""
_GAIN_DIGITS = 3
"""A gain is a slope, which holds for small changes only, so more digits would mislead."""
_OWN_DIGITS = 8
"""The significant digits of a user's objective, whose size is unknown."""


class Aim(NamedTuple):
    """What a flight is the best for: its `name` in data, its `words`, and how a value is shown."""

    name: str
    words: str
    unit: Unit = Unit()
    decimals: int = 3

    def text(self, value: float) -> str:
        """A value of it, with its unit."""
        if not self.unit.name:
            return self.unit.text(value, _OWN_DIGITS)
        return f"{value / self.unit.size:.{self.decimals}f} {self.unit.name}"


_AIMS = {
    "mass": Aim("mass", "the largest final mass", KG),
    "payload": Aim("payload", "the largest payload", KG),
    "time": Aim("time", "the shortest time", DAYS),
    "delta_v": Aim("delta_v", "the least delta-v", KM_S, 5),
}
_OWN = Aim("function", "the largest value of the mission's own function")
_RECOVERY = Aim("propellant", "the least propellant after an outage", KG)
SPIRALLING = Aim("spiral", "a quick spiral, with the thrust near the velocity")
_HARDENED = Aim("margin", "surviving an engine outage")


def route_title(record: Record) -> str:
    """The mission's name, or else the bodies that it visits."""
    centre = record.mission.centre
    route = " - ".join(route_of(record)) if centre.is_sun else f"A flight about {centre.name}"
    return record.mission.declared.name or route


def route_of(record: Record) -> list[str]:
    """The names of the bodies that a flight visits."""
    visits = record.mission.encounters.items()
    return [each.body.name for index, each in visits if not (index and isinstance(each, Departure))]


def objective_value(record: Record) -> float:
    """What the mission's objective measures, in SI or in the units of the user's function."""
    value = value_of(record.mission.goal, record.totals)
    return -value if record.mission.objective in ("time", "delta_v") else value


def aim_of(record: Record, hardened: bool = False) -> Aim:
    """What a flight is the best for. An outage or hardening replaces the mission's objective."""
    if hardened or record.outages:
        return _HARDENED if hardened else _RECOVERY
    objective = record.mission.objective
    return _OWN if callable(objective) else _AIMS[objective]


@dataclass(frozen=True, eq=False)
class Summary:
    """A flight's `aim` with its `value`, and the `bounds` that hold it, if they are known."""

    record: Record
    totals: Totals
    aim: Aim
    value: float | None
    bounds: Sequence[Bound] | None

    @property
    def stage_propellants(self) -> dict[int, float]:
        """What the stage of each phase burns (kg), by the rocket equation."""
        record, burnt = self.record, {}
        for index, phase in enumerate(record.mission.phases):
            if stage := getattr(phase, "stage", None):
                events = record.manoeuvres.get(index) or [record.events[index]]
                ratio = sum(each.delta_v or 0.0 for each in events) / exhaust_speed_of(stage)
                burnt[index] = record.flight.masses[index][0].mass * abs(math.expm1(-ratio))
        return burnt

    @property
    def total_propellant(self) -> float:
        """What the engines and the stages burn together (kg)."""
        return float(self.totals.propellant + sum(self.stage_propellants.values()))

    @property
    def figures(self) -> list[tuple[str, str]]:
        """The figures that matter most, each with its name. The objective leads."""
        record, totals, aim = self.record, self.totals, self.aim
        reached = "" if self.value is None else f": {aim.text(self.value)}"
        figures = [
            ("objective", aim.words + reached),
            ("final mass", f"{totals.final_mass:.3f} kg"),
        ]
        if totals.payload != totals.final_mass:
            figures.append(("payload", f"{totals.payload:.3f} kg"))
        figures += [
            *self._propellant_figures(),
            ("delta-v", f"{totals.delta_v / km:z.5f} km/s"),
            ("duration", f"{totals.duration / day:.3f} d"),
            *[("launch", _launch_text(record.events[0]))] * _is_launched(record),
            *near_planets(record),
            *_chosen_settings(record),
        ]
        for start, duration, level in record.outages:
            state = f"at {level:.0%}" if level else "off"
            when = f"for {duration / day:.3f} d from day {start / day:.3f}"
            figures.append(("outage", f"{state} {when}"))
        if record.lateness:
            figures.append(("late by", f"{record.lateness / day:.3f} d"))
        if self.bounds is None:
            figures.append(("bounds", "unknown, since a function of yours has changed"))
        return figures

    def _propellant_figures(self) -> list[tuple[str, str]]:
        """All the propellant and, if a stage burns any, what burns each part of it."""
        mission, stages = self.record.mission, self.stage_propellants
        shares = [f"{self.totals.propellant:.3f} kg by low thrust"] * bool(mission.engines)
        shares += [f"{kg:.3f} kg in {label(mission.phases, i)}" for i, kg in stages.items()]
        total = f"{self.total_propellant:z.3f} kg"
        if len(shares) > 1:
            return [("propellant", f"{total} in all"), *(("", each) for each in shares)]
        return [("propellant", shares[0] if stages else total)]

    def name_of(self, bound: Bound) -> str:
        """Where a bound is, and on what."""
        where = ", ".join(label(self.record.mission.phases, each) for each in bound.phases)
        return f"{where or 'mission'}: {bound.quantity.words}"

    @property
    def bound_table(self) -> tuple[list[str], list[list[str]]]:
        """Headings, and a row for each bound that holds the optimum."""
        rows = []
        for bound in self.bounds or ():
            quantity, unit = bound.quantity, bound.quantity.unit
            words = ("not before", "not after") if quantity.is_date else ("at least", "at most")
            limit = f"{words[bound.side == 'high']} {quantity.text(bound.limit)}"
            gain = self.aim.unit.text(bound.gain * unit.size, _GAIN_DIGITS)
            rows.append([self.name_of(bound), limit, f"{gain} per {unit.name or 'unit'}"])
        return ["bound that holds the optimum", "limit", "relaxing it gains"], rows


def _is_launched(record: Record) -> bool:
    return record.mission.centre.is_sun and 0 not in record.mission.spirals


def _launch_text(launch: Event) -> str:
    energy = f"C3 {(launch.c3 or 0.0) / km**2:.4f} km^2/s^2"
    if launch.declination is None:
        return energy
    return f"{energy}, declination {launch.declination / deg:.2f} deg"


def _chosen_settings(record: Record) -> Iterator[tuple[str, str]]:
    """Each of the engines' numbers that the optimiser chose."""
    mission = record.mission
    for index, engine in mission.engines.items():
        where = f" in {label(mission.phases, index)}" * (len(mission.engines) > 1)
        for name, setting in settings_of(engine).items():
            if ends(setting.value)[0] < ends(setting.value)[1]:
                chosen = record.flight.shared.engines[index][name]
                yield name, quantity_of(mission, Key(index, name)).text(chosen) + where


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
        "lasts (d)": [shown(e.duration, day, 2) for e in events],
        "mass before (kg)": [shown(e.duration and e.mass_before, 1, 3) for e in events],
        "mass (kg)": [shown(e.mass, 1, 3) for e in events],
        "vinf (km/s)": [shown(e.excess_speed, km, 5) for e in events],
        "declination (deg)": [shown(e.declination, deg, 2) for e in events],
        "burn (km/s)": [shown(e.delta_v, km, 5) for e in events],
        "altitude (km)": [shown(e.altitude, km, 1) for e in events],
        "turn (deg)": [shown(e.turn, deg, 3) for e in events],
    }
    columns = {heading: cells for heading, cells in columns.items() if any(cells)}
    return list(columns), [list(row) for row in zip(*columns.values(), strict=True)]
