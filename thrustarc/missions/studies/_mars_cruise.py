"""The trajectory figure of the two papers that use a transporting trajectory."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from thrustarc.dynamics import MASS
from thrustarc.missions._transfer import Cruise, Optimum, Transfer, cruise_of
from thrustarc.missions.studies._mars import GUIDE, INK, draw_path
from thrustarc.output import COLOURS, DAYS, Chart, add_legend, new_figure, tidy
from thrustarc.units import au, day

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MILLIMETRE = 1e-3
_APPROXIMATE, _EXACT = COLOURS[:2]


def trajectory_chart(
    title: str, model: Transfer, duration: float, approximate: Optimum, exact: Optimum | None
) -> Chart:
    """The answer to either paper's Figure 1."""
    cruise = cruise_of(model, duration, approximate)
    return Chart(
        "trajectory",
        "The flight and its transporting trajectory (the paper's Figure 1). The spacecraft leaves "
        "more slowly than that arc, and strays from it by up to "
        f"{abs(cruise.offset).max() / au:.3f} au. The engine speeds it up in the first half of the "
        "cruise, and brakes it in the second. The exact flight is so close to the approximate one "
        "that only the thrust shows the difference clearly.",
        partial(_trajectory, title, model, cruise, exact),
    )


def _trajectory(title: str, model: Transfer, cruise: Cruise, exact: Optimum | None) -> Figure:
    figure = new_figure(title, 9.5, 6.4)
    panels = figure.subplot_mosaic("AB\nAC", width_ratios=[1.6, 1])
    plane, offset, thrust = (panels[key] for key in "ABC")
    days, flown = cruise.times / day, (cruise.transporting + cruise.offset) / au
    _planets(plane, model, flown[0], flown[-1])
    arc = cruise.transporting / au
    draw_path(plane, arc, color=INK, ls="--", lw=1, label="transporting trajectory")
    draw_path(plane, flown, 0.5, color=_APPROXIMATE, lw=2, label="the paper's approximation")
    offset.plot(days, abs(cruise.offset) / au, color=_APPROXIMATE, lw=2)
    thrust.plot(days, abs(cruise.acceleration) / _MILLIMETRE, color=_APPROXIMATE, lw=2)
    if exact and (solution := exact.solution):
        times = cruise.times / cruise.times[-1] * solution.duration
        states = solution.state(times)
        path = states[:, 0] + 1j * states[:, 1]
        draw_path(
            plane, path * abs(path[0]) / path[0] / au, color=_EXACT, lw=1, label="exact flight"
        )
        # The states at both ends are those beyond the burns, with another mass.
        pushed = np.linalg.norm(solution.thrust(times), axis=1) / states[:, MASS]
        thrust.plot(days[1:-1], pushed[1:-1] / _MILLIMETRE, color=_EXACT, lw=1)
    tidy(plane, xlabel="x (au)", ylabel="y (au)")
    plane.set_aspect("equal", "datalim")
    tidy(offset, ylabel="distance from the arc (au)", ylim=(0, None))
    tidy(thrust, xlabel=DAYS, ylabel="thrust acceleration (mm/s²)", ylim=(0, None))
    add_legend(figure)
    return figure


def _planets(panel: Axes, model: Transfer, start: complex, end: complex) -> None:
    turn = np.exp(1j * np.linspace(0, 2 * np.pi, 241))
    for planet in model.origin, model.target:
        draw_path(panel, planet.distance / au * turn, color=GUIDE, lw=0.8, label="planets' orbits")
    for name, point, colour, shift in (
        ("Sun", 0j, COLOURS[5], (0, -16)),
        (f"{model.origin}\nat departure", start, INK, (-38, -20)),
        (f"{model.target} at arrival", end, INK, (-30, 9)),
    ):
        panel.plot(point.real, point.imag, "o", color=colour, zorder=3)
        where = point.real, point.imag
        panel.annotate(name, where, shift, textcoords="offset points", ha="center", fontsize=9)
