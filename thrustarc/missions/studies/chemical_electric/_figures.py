"""The figures of the chemical-electric study."""

from __future__ import annotations

import math
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from thrustarc.dynamics import MU_SUN
from thrustarc.missions._climb import Array
from thrustarc.missions.studies._mars import GUIDE, INK, conic, draw_path
from thrustarc.missions.studies.chemical_electric._flights import MODEL, Grid
from thrustarc.output import COLOURS, Chart, add_legend, new_figure, tidy
from thrustarc.units import au, km, tonne

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PARTS = (
    "departure propellant",
    "cruise propellant",
    "capture propellant",
    "tanks",
    "power source and thrusters",
    "payload",
)
"""The fields of `Masses`, in words."""
_EARTH = MODEL.origin
_PARKING_RADIUS = _EARTH.radius + MODEL.departure_altitude
_SPHERE = _EARTH.distance * (_EARTH.mu / MU_SUN) ** (2 / 5)
"""The radius of Laplace's sphere of influence."""
_THOUSAND_KM = 1000 * km
_TIME, _PAYLOAD = "flight time (d)", "payload fraction"


def departure_chart(grid: Grid) -> Chart:
    """The answer to the paper's Figure 2."""
    return Chart(
        "departure",
        "The departure from the Earth (the paper's Figure 2). The Sun is to the left, and the "
        "Earth moves upwards. Moving the burn along the parking orbit turns the excess velocity at "
        f"no cost. The sphere of influence has a radius of only {_SPHERE / au:.4f} au, and both "
        "cruises take it for a point.",
        partial(_departure, grid),
    )


def payload_charts(grid: Grid) -> list[Chart]:
    """The paper's two tables as curves, and the error of its approximation."""
    return [
        Chart(
            "payload-time",
            "Payload against flight time (the paper's Tables 1 and 2). The published circles lie "
            "on the computed lines, except for the heaviest power sources on the shortest flights. "
            "Each dashed line, for the exact cruise, lies a little lower.",
            partial(_against_time, grid),
        ),
        Chart(
            "payload-power",
            "Payload against the best power. Along each curve the power source gets lighter, so "
            "more power pays. The left end is the flight on chemical stages alone.",
            partial(_against_power, grid),
        ),
        Chart(
            "approximation-error",
            "The error of the paper's approximation. The exact cruise delivers less in every case.",
            partial(_errors, grid),
        ),
    ]


def mass_chart(grid: Grid) -> Chart:
    """The paper's conclusion on propellant, for one flight."""
    return Chart(
        "masses",
        "Where the initial mass goes. The departure burn takes most of it, with or without an "
        "electric cruise, which is why the paper asks for work on the legs near the planets.",
        partial(_masses, grid),
    )


def _hyperbola(excess: complex) -> Array:
    """From the burn to the sphere of influence."""
    speed = math.sqrt(abs(excess) ** 2 + 2 * _EARTH.mu / _PARKING_RADIUS)
    eccentricity = _PARKING_RADIUS * speed**2 / _EARTH.mu - 1
    radii = np.geomspace(_PARKING_RADIUS, _SPHERE, 2000)
    cosines = (_PARKING_RADIUS * (1 + eccentricity) / radii - 1) / eccentricity
    path = conic(_PARKING_RADIUS, speed, _EARTH.mu, np.arccos(cosines.clip(-1, 1)))
    return np.asarray(path * np.exp(1j * (np.angle(excess) - math.acos(-1 / eccentricity))))


def _departure(grid: Grid) -> Figure:
    figure = new_figure(f"Leaving the Earth, at {grid.middle_name}", 9.5, 5.4)
    near, far = figure.subplots(1, 2)
    turn = np.exp(1j * np.linspace(0, 2 * np.pi, 181)) / _THOUSAND_KM
    near.fill(_EARTH.radius * turn.real, _EARTH.radius * turn.imag, color="#dfe6ee")
    near.text(0, 0, _EARTH.name, ha="center", va="center", color=INK)
    draw_path(near, _PARKING_RADIUS * turn, color=GUIDE, lw=0.8, label="parking orbit")
    draw_path(far, _SPHERE * turn, color=GUIDE, ls="--", label="sphere of influence")
    names = {"chemical only": INK, "approximate": COLOURS[0]}
    for (name, colour), label in zip(
        names.items(), ("chemical only", "with a cruise"), strict=True
    ):
        excess = grid.middle_flights[name].leaving
        path = _hyperbola(excess) / _THOUSAND_KM
        draw_path(near, path[abs(path) < 4 * abs(path[0])], 0.8, color=colour)
        near.plot(path[0].real, path[0].imag, "o", color=colour)
        label += f": excess speed {abs(excess) / km:.2f} km/s"
        draw_path(far, path, 0.95, color=colour, label=label)
    near.plot([], [], "o", color=GUIDE, label="burn")
    for panel, title in (near, "near the Earth"), (far, "to the edge of its sphere of influence"):
        tidy(panel, xlabel="x (1000 km)", ylabel="y (1000 km)")
        panel.set_aspect("equal", "datalim")
        panel.set_title(title, fontsize=10)
    add_legend(figure, 3)
    return figure


def _against_time(grid: Grid) -> Figure:
    figure = new_figure("Payload against flight time, for each power source", 8, 5.8)
    panel, days, (chemical, combined, exact) = figure.subplots(), grid.days, grid.payloads
    for i, (specific_mass, colour) in enumerate(zip(grid.specific_masses, COLOURS, strict=False)):
        panel.plot(days, combined[i], color=colour, label=f"{specific_mass} kg/kW")
        panel.plot(days, exact[i], "--", color=colour, linewidth=1)
        panel.plot(days, grid.published_combined[i], "o", color=colour, fillstyle="none")
    panel.plot(days, chemical, color=INK, label="chemical only")
    panel.plot(days, grid.published_chemical, "o", color=INK, fillstyle="none", label="published")
    panel.plot([], [], "--", color=INK, linewidth=1, label="exact cruise")
    tidy(panel, xlabel=_TIME, ylabel=_PAYLOAD, ylim=(0, None))
    add_legend(figure)
    return figure


def _against_power(grid: Grid) -> Figure:
    figure = new_figure("Payload against the best power, for each flight time", 8, 5)
    panel = figure.subplots()
    for colour, j in zip(COLOURS, range(0, len(grid.days), 2), strict=False):
        name = f"{grid.days[j]} d"
        for rows, style, label in (grid.approximate, ".-", name), (grid.exact, "--", None):
            flights = [*(row[j] for row in rows), grid.chemical[j]]
            powers = [each.power / MODEL.mass for each in flights]
            panel.plot(powers, [each.payload for each in flights], style, color=colour, label=label)
    for specific_mass, (quickest, *_) in zip(grid.specific_masses, grid.approximate, strict=True):
        point, text = (quickest.power / MODEL.mass, quickest.payload), f"{specific_mass} kg/kW"
        panel.annotate(text, point, (2, -17), textcoords="offset points", fontsize=9)
    panel.plot([], [], "--", color=INK, label="exact cruise")
    panel.margins(x=0.1)
    power = "best jet power for each kg of initial mass (W/kg)"
    tidy(panel, xlabel=power, ylabel=_PAYLOAD, xlim=(0, None), ylim=(0, None))
    add_legend(figure, 5)
    return figure


def _errors(grid: Grid) -> Figure:
    figure = new_figure("The exact payload against the paper's approximation", 8, 4.6)
    panel = figure.subplots()
    for specific_mass, row, colour in zip(grid.specific_masses, grid.errors, COLOURS, strict=False):
        panel.plot(grid.days, row, ".-", color=colour, label=f"{specific_mass} kg/kW")
    panel.axhline(0, color=INK, linewidth=0.8)
    tidy(panel, xlabel=_TIME, ylabel="difference in payload (%)")
    add_legend(figure, 5)
    return figure


def _masses(grid: Grid) -> Figure:
    figure = new_figure(f"The parts of the initial mass, at {grid.middle_name}", 9, 3.6)
    panel, names = figure.subplots(), list(grid.middle_masses)
    masses = np.array(list(grid.middle_masses.values())).T / tonne
    starts = masses.cumsum(0) - masses
    colours = [COLOURS[each] for each in (1, 4, 5, 3, 0, 2)]  # Chemical propellant is warm.
    for part, widths, left, colour in zip(PARTS, masses, starts, colours, strict=True):
        bars = panel.barh(names, widths, 0.6, left, color=colour, alpha=0.7, label=part)
        texts = [f"{each:.1f}" if each else "" for each in widths]
        panel.bar_label(bars, texts, label_type="center", fontsize=9)
    tidy(panel, xlabel="mass (t)", xlim=(0, MODEL.mass / tonne))
    panel.invert_yaxis()
    add_legend(figure, 3)
    return figure
