"""What the three sample-return studies share."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from thrustarc import EngineTrade, Event, Solution, ideal_cost, ideal_payload
from thrustarc.missions.sample_return import ASTEROID_BUDGET
from thrustarc.output import COLOURS, DAYS, add_legend, new_figure, tidy
from thrustarc.units import day, deg, kW, tonne, year

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SOURCE = (
    "From Akhmetshin, Efimov and Eneev, Keldysh Institute preprint 40, 2008. A pair of figures "
    "reads published / computed. Costs J are in m^2/s^3."
)
POWERS = (10, 14)
"""The jet powers (kW) of the paper's asteroid tables."""


def pair(published: float, computed: float, digits: int, note: str = "") -> str:
    """A published figure as printed, the computed one, and the mark of any note on them."""
    printed = f"{published:.2f}" if digits > 2 else f"{published:g}"
    return f"{printed} / {computed:.{digits}f}" + (f" [{note}]" if note else "")


def date_of(event: Event) -> str:
    """The day of an event."""
    return event.date.iso("TDB")[:10] if event.date else ""


def ideal_flight(solution: Solution) -> dict[str, Any]:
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
    }


def payload(mass: float, cost: float, kilowatts: float) -> float:
    """The tonnes that an ideal flight delivers to an asteroid."""
    found = ideal_payload(ASTEROID_BUDGET, mass=mass, cost=cost, power=kilowatts * kW)
    return found.payload / tonne


def traded(trade: EngineTrade) -> dict[str, dict[str, Any]]:
    """Each engine's result, the ideal one first."""
    found = {"ideal": {"status": "solved", "final_mass": trade.ideal.final_mass}}
    for name, each in trade.candidates.items():
        found[name] = {
            "status": each.status,
            "final_mass": each.solution.final_mass if each.solution else None,
            "mass_lost": each.mass_lost if each.solution else None,
            "least_power": each.least_power if each.least_power > 0 else None,
        }
    return found


def plot_accelerations(title: str, flights: Mapping[str, Solution]) -> Figure:
    """The size of each flight's thrust acceleration."""
    figure = new_figure(f"{title}: acceleration programmes", 8, 4.5)
    axes = figure.add_subplot()
    axes.set_prop_cycle(color=COLOURS)
    for name, solution in flights.items():
        times = np.linspace(0, solution.duration, 600)
        sizes = np.linalg.norm(solution.thrust(times), axis=1) / solution.state(times)[:, 6]
        axes.plot(times / day, 1e3 * sizes, label=name)
    tidy(axes, xlabel=DAYS, ylabel="acceleration (mm/s$^2$)", xlim=(0, None), ylim=(0, None))
    add_legend(figure, len(flights))
    return figure
