"""The figures of the tether study."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from thrustarc.missions.studies._mars import GUIDE, INK, conic, draw_path
from thrustarc.missions.studies.tether._routes import (
    BURNS,
    CENTRES,
    MODEL,
    PARKING_RADIUS,
    RADII,
    ROUTES,
    SHARES,
    apogee_speed,
    burns,
    gain,
    lower,
    tether_speed,
    total,
    upper,
)
from thrustarc.output import COLOURS, Chart, add_legend, new_figure, tidy
from thrustarc.units import km

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_Measure = Callable[[int, float, float], float]
_LABELS: dict[_Measure, str] = {total: "delta-v (km/s)", gain: "gain (%)"}
_TIP, _CENTRE = "radius of the upper tip, R2 (km)", "radius of the centre, Rc (km)"
_DRAWN_CENTRE = CENTRES[2]
"""A tether high enough for the four routes to stand well apart in a drawing to scale."""


def routes_chart() -> Chart:
    """The answer to the paper's Figure 1."""
    return Chart(
        "routes",
        "The four routes, to scale (the paper's Figure 1). Each ends at its apogee on the tether. "
        "The craft then climbs to the upper tip, and leaves on a hyperbola. Variant 4 starts on "
        "the ground, and the others in the parking orbit.",
        _routes,
    )


def result_charts() -> list[Chart]:
    """The answers to the paper's Figures 2 to 5, and the burns of every route."""
    return [
        Chart(
            "delta-v-length",
            "Delta-v against the tether's length (the paper's Figures 2 and 3). Every route gets "
            "cheaper as the tether grows, except variant 1, which levels off. A curve starts where "
            "its route begins to exist, and ends at the limiting length.",
            partial(_against_length, total, "Delta-v against the tether's length"),
        ),
        Chart(
            "gain-length",
            "The same curves as gains over a departure with no tether, by the paper's equations "
            "(18). Below the zero line the tether costs more than it saves.",
            partial(_against_length, gain, "Gain against the tether's length"),
        ),
        Chart(
            "delta-v-centre",
            "Delta-v and gain against the centre's radius (the paper's Figure 4). Variants 2 and 3 "
            "lose steadily as the centre rises. Variants 1 and 4 have a corner where the lower tip "
            "leaves the floor.",
            _against_centre,
        ),
        Chart(
            "variant-1-speeds",
            "Why variant 1 levels off (the paper's Figure 5, with its numbers for the curves). On "
            "a longer tether the lower tip is slower and the craft arrives there faster. Once "
            "curves 1 and 2 have crossed, the docking burn grows about as fast as the other two "
            "burns fall.",
            _variant_1,
        ),
        Chart(
            "components-length",
            "The burns of each route against the tether's length. Only in variant 1 does a burn "
            "grow with the tether.",
            partial(
                _components,
                f"The burns of each route, with the centre at {CENTRES[1] / km:g} km",
                _TIP,
                {upper(CENTRES[1], share): (CENTRES[1], share) for share in SHARES},
            ),
        ),
        Chart(
            "components-centre",
            "The burns of each route against the centre's radius. At the limiting length there is "
            "no burn to leave, so the whole cost is that of reaching the tether.",
            partial(
                _components,
                "The burns of each route, at the limiting length",
                _CENTRE,
                {centre: (centre, 1.0) for centre in RADII},
            ),
        ),
    ]


def _look(variant: int) -> dict[str, Any]:
    return {"color": COLOURS[variant - 1], "label": f"variant {variant}, {ROUTES[variant]}"}


def _routes() -> Figure:
    centre, mu, ground = _DRAWN_CENTRE, MODEL.planet.mu, MODEL.planet.radius
    low, match, high = lower(centre, 1), MODEL.match_radius(centre), upper(centre, 1)
    figure = new_figure(f"Four routes to a tether with its centre at {centre / km:g} km", 8.5, 6)
    panel = figure.subplots()
    turn = np.exp(1j * np.linspace(0, 2 * np.pi, 181))
    panel.fill(ground * turn.real / km, ground * turn.imag / km, color="#dfe6ee")
    panel.text(0, 0, "Earth", ha="center", va="center", color=INK)
    draw_path(panel, PARKING_RADIUS * turn / km, color=GUIDE, lw=0.8, label="parking orbit")
    for variant, radius in zip(ROUTES, (low, match, centre, low), strict=True):
        speed = tether_speed(centre, radius) if variant == 4 else apogee_speed(radius)
        path = conic(radius, speed, mu, np.linspace(-np.pi, 0, 721))
        draw_path(panel, path[abs(path) >= ground] / km, arrow=0.7, **_look(variant))
    away = conic(high, tether_speed(centre, high), mu, np.linspace(0, 0.45, 50))
    draw_path(panel, away / km, arrow=0.7, color=INK, ls="--", label="to Mars")
    marks = {"R1": low, "Rm": match, "Rc": centre, "R2": high}
    draw_path(panel, np.array([*marks.values()]) / km, color=INK, marker="o", ms=4, label="tether")
    for name, radius in marks.items():
        panel.annotate(name, (radius / km, 0), (-3, 6), textcoords="offset points", ha="right")
    tidy(panel, xlabel="x (km)", ylabel="y (km)", aspect="equal")
    add_legend(figure, 3)
    return figure


def _panels(title: str, x: str, y: str) -> tuple[Figure, list[Axes]]:
    figure = new_figure(title, 9, 6.8)
    panels = figure.subplots(2, 2, sharey=True)
    for (row, column), panel in np.ndenumerate(panels):
        tidy(panel, xlabel=x * row, ylabel=y * (not column))
        panel.locator_params("x", nbins=5)
    return figure, list(panels.flat)


def _baselines(panel: Axes, measure: _Measure) -> None:
    if measure is gain:
        panel.axhline(0, color=INK, linewidth=0.8)
        return
    for ground, style, start in (False, "--", "orbit"), (True, ":", "the ground"):
        level = MODEL.direct(ground) / km
        panel.axhline(level, color=INK, ls=style, lw=1, label=f"no tether, from {start}")


def _against_length(measure: _Measure, title: str) -> Figure:
    figure, panels = _panels(title, _TIP, _LABELS[measure])
    for panel, centre in zip(panels, CENTRES, strict=True):
        tips = [upper(centre, share) / km for share in SHARES]
        for variant in ROUTES:
            panel.plot(tips, [measure(variant, centre, s) for s in SHARES], **_look(variant))
        panel.set_title(f"centre at {centre / km:g} km", fontsize=10)
        _baselines(panel, measure)
    add_legend(figure, 3 if measure is total else 4)
    return figure


def _against_centre() -> Figure:
    figure = new_figure("Delta-v and gain against the centre's radius", 9, 6.8)
    grid = figure.subplots(2, 2, sharex=True, sharey="row")
    for (row, column), panel in np.ndenumerate(grid):
        measure, share = (total, gain)[row], (1.0, 0.5)[column]
        for variant in ROUTES:
            panel.plot(RADII / km, [measure(variant, c, share) for c in RADII], **_look(variant))
        _baselines(panel, measure)
        tidy(panel, xlabel=_CENTRE * row, ylabel=_LABELS[measure] * (not column))
        panel.locator_params("x", nbins=5)
    for panel, title in zip(grid[0], ("the limiting length", "half that upper arm"), strict=True):
        panel.set_title(title, fontsize=10)
    add_legend(figure, 3)
    return figure


def _variant_1() -> Figure:
    centre = CENTRES[1]
    tips = [upper(centre, share) / km for share in SHARES]
    ends = [lower(centre, share) for share in SHARES]
    craft, tip = np.array([(apogee_speed(r), tether_speed(centre, r)) for r in ends]).T / km
    ascend, _, leave = np.array([burns(1, centre, share) for share in SHARES]).T
    curves = {
        "the craft's speed at apogee": craft,
        "the lower tip's speed": tip,
        "the burn to leave": leave,
        "the burn to ascend": ascend,
        "1 less 2, whose size is the burn to dock": craft - tip,
        "the whole delta-v": [total(1, centre, share) for share in SHARES],
    }
    figure = new_figure(f"The speeds of variant 1, with the centre at {centre / km:g} km", 8, 5.6)
    panel = figure.subplots()
    for n, (colour, name) in enumerate(zip([*COLOURS[:5], INK], curves, strict=True), 1):
        panel.plot(tips, curves[name], color=colour, label=f"{n}: {name}")
        panel.annotate(
            str(n), (tips[0], curves[name][0]), (-10, -3), textcoords="offset points", color=colour
        )
    panel.axhline(0, color=GUIDE, linewidth=0.8)
    tidy(panel, xlabel=_TIP, ylabel="speed (km/s)")
    add_legend(figure, 3)
    return figure


def _components(title: str, label: str, tethers: dict[float, tuple[float, float]]) -> Figure:
    figure, panels = _panels(title, label, _LABELS[total])
    x = np.array(list(tethers)) / km
    for panel, variant in zip(panels, ROUTES, strict=True):
        found = np.array([burns(variant, *tether) for tether in tethers.values()])
        panel.plot(x, found.sum(1), color=GUIDE, linewidth=4, label="the whole delta-v")
        # These are the colours that the three burns have among the speeds of variant 1.
        for values, name, colour in zip(found.T, BURNS, (3, 4, 2), strict=True):
            panel.plot(x, values, color=COLOURS[colour], label=f"the burn to {name}")
        panel.set_title(_look(variant)["label"], fontsize=10)
        panel.set_xlim(x[0], x[-1])
    add_legend(figure)
    return figure
