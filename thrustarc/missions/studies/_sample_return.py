"""What the three sample-return studies share."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from thrustarc import EngineTrade, Event, Mission, Solution, ideal_cost, ideal_payload
from thrustarc._shared.symbolic import Array
from thrustarc.missions.sample_return import ASTEROID_BUDGET
from thrustarc.missions.studies._claims import Claim
from thrustarc.missions.studies._common import joined
from thrustarc.output import COLOURS, DAYS, Report, add_legend, new_figure, tidy
from thrustarc.units import au, day, deg, kW, tonne, year

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SOURCE = (
    "The paper is Akhmetshin, Efimov and Eneev, Keldysh Institute preprint 40, 2008. Every flight "
    "here is a verified local optimum. A figure that the paper gives as approximate is taken to "
    "hold within 20%."
)
ABOUT = 0.2
"""The paper's approximate figures have one or two digits, so they hold within this fraction."""
LEVEL = 0.06
"""The paper calls a change of 6% in the final mass small, so a mass within that is level."""
POWERS = (10, 14)
"""The jet powers (kW) of the paper's asteroid tables."""
SYMBOLS = {
    "ideal engine": "An engine that varies its exhaust speed freely, and always uses all of its "
    "power. No thruster of that power does better.",
    "N": "The jet power: the electric power times the efficiency. For solar power, that at 1 au.",
    "J": "The cost of a flight (m²/s³): the integral over time of the thrust acceleration squared. "
    "An ideal engine brings a launch mass M down to M / (1 + J M / 2N).",
    "J*": "The cost on solar power. Its integrand is weighted by the square of the distance from "
    "the Sun in au.",
    "v∞": "The excess speed: the speed relative to a planet, outside the planet's pull.",
    "Φ": "The angle that a flight sweeps about the Sun.",
}

_SAMPLES = 600
"""Enough points for a smooth curve over two revolutions."""

Data = dict[str, Any]


class Findings(NamedTuple):
    """One part of a study: its section of the report, its data, and the claims that it tests."""

    section: Report
    data: Data
    claims: list[Claim]


def about(computed: Iterable[float], low: float, high: float | None = None) -> bool:
    """Whether all the values fit a positive figure, or a range, that is given as approximate."""
    return all((1 - ABOUT) * low <= each <= (1 + ABOUT) * (high or low) for each in computed)


def listed(values: Iterable[float], digits: int) -> str:
    """Numbers for a sentence, as in "1.2, 1.4 and 1.7"."""
    return joined(f"{each:.{digits}f}" for each in values)


def spanned(values: Iterable[float], digits: int) -> str:
    """The range of some numbers, as in "1.2 to 1.7"."""
    ordered = sorted(values)
    return f"{ordered[0]:.{digits}f} to {ordered[-1]:.{digits}f}"


def spread(values: Iterable[float]) -> float:
    """How far the least of some positive values lies below the greatest, as a fraction of that."""
    ordered = sorted(values)
    return 1 - ordered[0] / ordered[-1]


def both(*quantities: str) -> list[str]:
    """The headings of two columns for each quantity: the paper's and ours."""
    return [f"{each}, {source}" for each in quantities for source in ("paper", "here")]


def beside(published: float, computed: float, digits: int) -> list[str]:
    """A published figure with the `digits` that it is printed with, and ours with one more."""
    return [f"{published:.{digits}f}", f"{computed:.{digits + 1}f}"]


def amended(mission: Mission, *fields: Mapping[str, Any]) -> Mission:
    """The mission with new values for some fields of its first phases, one mapping for each."""
    phases: list[Any] = list(mission.phases)
    for index, new in enumerate(fields):
        phases[index] = replace(phases[index], **new)
    return mission.replace(*phases)


def date_of(event: Event) -> str:
    """The day of an event."""
    return event.date.iso("TDB")[:10] if event.date else ""


def ideal_flight(solution: Solution) -> Data:
    """The figures of an ideal flight, in SI but for those that name a unit."""
    first, last = solution.events[0], solution.events[-1]
    return {
        "start": date_of(first),
        "end": date_of(last),
        "years": solution.duration / year,
        "angle_deg": sum(solution.angles.values()) / deg,
        "departure_speed": first.excess_speed,
        "arrival_speed": last.excess_speed,
        "initial_mass": solution.initial_mass,
        "final_mass": solution.final_mass,
        "cost": ideal_cost(solution),
        "arrival_distance_au": np.linalg.norm(solution.state(solution.duration)[:3]).item() / au,
    }


def payload(mass: float, cost: float, kilowatts: float) -> float:
    """The tonnes that an ideal flight delivers to an asteroid."""
    found = ideal_payload(ASTEROID_BUDGET, mass=mass, cost=cost, power=kilowatts * kW)
    return found.payload / tonne


def coasting(solution: Solution) -> float:
    """The time (s) for which the engine is off."""
    return solution.duration - sum(end - start for start, end in solution.burns)


def traded(trade: EngineTrade) -> dict[str, Data]:
    """Each engine's result, the ideal one first."""
    ideal = trade.ideal
    speeds = ideal.exhaust_speed(np.linspace(0, ideal.duration, _SAMPLES))
    found: dict[str, Data] = {
        "ideal": {
            "status": "solved",
            "final_mass": ideal.final_mass,
            "propellant": ideal.propellant,
            "exhaust_speed_range": [np.nanmin(speeds).item(), np.nanmax(speeds).item()],
        }
    }
    for name, each in trade.candidates.items():
        found[name] = {
            "status": each.status,
            "final_mass": each.solution.final_mass if each.solution else None,
            "mass_lost": each.mass_lost if each.solution else None,
            "least_power": each.least_power if each.least_power > 0 else None,
            "coast_days": coasting(each.solution) / day if each.solution else None,
        }
    return found


def modes_name(speeds: Sequence[int]) -> str:
    """How the reports name the engine with these exhaust speeds (km/s)."""
    return f"{listed(speeds, 0)} km/s" if speeds else "ideal"


def accelerations(solution: Solution) -> tuple[Array, Array]:
    """Times (s) through the flight, and the size of the thrust acceleration (m/s^2) at each."""
    times = np.linspace(0, solution.duration, _SAMPLES)
    return times, np.linalg.norm(solution.thrust(times), axis=1) / solution.state(times)[:, -1]


def plot_accelerations(title: str, flights: Mapping[str, Solution]) -> Figure:
    """The size of each flight's thrust acceleration."""
    figure = new_figure(title, 8, 4.5)
    axes = figure.add_subplot()
    axes.set_prop_cycle(color=COLOURS)
    for name, solution in flights.items():
        times, sizes = accelerations(solution)
        axes.plot(times / day, 1e3 * sizes, label=name)
    tidy(axes, xlabel=DAYS, ylabel="thrust acceleration (mm/s²)", xlim=(0, None), ylim=(0, None))
    add_legend(figure, len(flights))
    return figure
