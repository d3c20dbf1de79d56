"""What the reports of the three Mars studies share."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from thrustarc import Solution, compare
from thrustarc.missions._climb import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes

INK, GUIDE = "#22262b", "#8a9099"
CRUISES = (
    "The planets are on circular orbits in one plane. The paper's cruise is approximate: it is an "
    "offset from the transporting trajectory, which is a coasting arc between the planets, and "
    "that offset feels no gravity. The propellant then follows from J, which has a closed form. "
    "The exact cruise is ours. It is flown under the Sun's gravity, and is a local optimum."
)


def indirect_check(solutions: list[Solution]) -> tuple[str, dict[str, Any]]:
    """Exact flights solved again by shooting: a paragraph and its data."""
    pairs = [compare(solution) for solution in solutions]
    gap = max(abs(p.direct.payload - p.indirect.payload) / p.direct.initial_mass for p in pairs)
    agreeing = sum(pair.agrees for pair in pairs)
    text = (
        f"The indirect method, which shoots on Pontryagin's conditions, confirms {agreeing} of the "
        f"{len(pairs)} exact flights put to it. Payload fractions differ by {gap:.1e} at most."
    )
    return text, {"flights": len(pairs), "agreeing": agreeing, "payload_gap": gap}


def shown(value: float | None, unit: float, form: str) -> str:
    """A table's cell."""
    return "none" if value is None else format(value / unit, form)


def conic(radius: float, speed: float, mu: float, angles: Array) -> Array:
    """Points of the orbit that has an apsis on the real axis, with this radius and speed."""
    parameter = (radius * speed) ** 2 / mu
    return np.asarray(
        parameter / (1 + (parameter / radius - 1) * np.cos(angles)) * np.exp(1j * angles)
    )


def draw_path(panel: Axes, points: Array, arrow: float | None = None, **look: Any) -> None:
    """Draw complex points as a line, with an arrowhead at that part of the way along it."""
    (line,) = panel.plot(points.real, points.imag, **look)
    if arrow is not None:
        tail, head = points[int(arrow * len(points)) :][:2]
        style = {"arrowstyle": "-|>", "color": line.get_color(), "mutation_scale": 16}
        panel.annotate("", (head.real, head.imag), (tail.real, tail.imag), arrowprops=style)
