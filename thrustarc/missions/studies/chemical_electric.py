"""Earth to Mars on chemical stages with an electric cruise (Tkachenko)."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from thrustarc.missions._climb import Array
from thrustarc.missions._transfer import Optimum
from thrustarc.missions.chemical_electric import Model
from thrustarc.missions.studies._mars import Claim, canvas, claims_data, indirect_check, legend
from thrustarc.output import Chart, Report, Table
from thrustarc.units import au, day, deg, km, kW

if TYPE_CHECKING:
    from matplotlib.figure import Figure

DAYS = (90, 100, 110, 120, 130, 140, 150)
SPECIFIC_MASSES = (1, 2, 5, 10, 20)
"""Of the power source, in kg/kW."""
PUBLISHED_CHEMICAL = np.array([0.0089, 0.0207, 0.0356, 0.0525, 0.0705, 0.0888, 0.1068])
"""The paper's Table 2."""
PUBLISHED_COMBINED = np.array(
    [
        [0.1027, 0.1263, 0.1464, 0.1635, 0.1779, 0.1902, 0.2006],
        [0.0838, 0.1081, 0.1295, 0.1480, 0.1639, 0.1776, 0.1893],
        [0.0534, 0.0766, 0.0988, 0.1190, 0.1370, 0.1530, 0.1669],
        [0.0336, 0.0536, 0.0742, 0.0944, 0.1133, 0.1306, 0.1462],
        [0.0172, 0.0349, 0.0542, 0.0734, 0.0920, 0.1098, 0.1264],
    ]
)
"""The paper's Table 1."""
_CHEMICAL_TOLERANCE, _COMBINED_TOLERANCE = 2e-4, 3e-4
_MODEL = Model()


def run() -> Report:
    """Both of the paper's tables, and the exact flight for each cell."""
    alone = [_MODEL.chemical_only(days * day) for days in DAYS]
    approximate, exact = (
        [[_MODEL.optimum(t * day, a / kW, exactly) for t in DAYS] for a in SPECIFIC_MASSES]
        for exactly in (False, True)
    )
    chemical, combined, true = _payloads([alone])[0], _payloads(approximate), _payloads(exact)
    error = 100 * (true / combined - 1)
    claims = _claims(chemical, approximate, true)
    check, checked = indirect_check([o.solution for r in exact[::2] for o in r[::3] if o.solution])
    parts: list[str | Table | Chart] = [
        'Ya. V. Tkachenko, "Optimization of flights of spacecraft with electric rocket engines". '
        "The payload is a fraction of the mass in Earth orbit, delivered to Mars orbit.",
        *_constants(),
        _table(
            "Chemical stages alone (the paper's Table 2)",
            {
                "published": _cells(PUBLISHED_CHEMICAL, ".4f"),
                "computed": _cells(chemical, ".5f"),
                "angle (deg)": _cells(np.array([each.angle / deg for each in alone]), ".2f"),
            },
        ),
        _paired(
            "With an electric cruise, on the transporting trajectory (the paper's Table 1)",
            ("published", PUBLISHED_COMBINED, ".4f"),
            ("computed", combined, ".5f"),
        ),
        _paired(
            "With the exact two-body cruise, which is not in the paper",
            ("exact", true, ".5f"),
            ("against approximate (%)", error, "+.1f"),
        ),
        f"The approximation's error: the exact payload differs by {error.min():+.1f}% to "
        f"{error.max():+.1f}%. {check}",
        *map(str, claims),
        Chart(
            "payload-time",
            "Payload against flight time, for each specific mass of the power source.",
            partial(_against_time, chemical, combined, true),
        ),
        Chart(
            "payload-power",
            "Payload against the best power, as the power source grows lighter.",
            partial(_against_power, alone, approximate, exact),
        ),
        Chart(
            "approximation-error",
            "What the exact cruise delivers, against the transporting trajectory.",
            partial(_errors, error),
        ),
    ]
    data = {
        "duration": [days * day for days in DAYS],
        "specific_mass": [each / kW for each in SPECIFIC_MASSES],
        "chemical_only": {"published": PUBLISHED_CHEMICAL.tolist(), "computed": chemical.tolist()},
        "combined": {
            "published": PUBLISHED_COMBINED.tolist(),
            "computed": combined.tolist(),
            "exact": true.tolist(),
        },
        "indirect_check": checked,
        "claims": claims_data(claims),
    }
    return Report("Earth to Mars with chemical stages and an electric cruise", parts, data)


def _payloads(grid: list[list[Optimum]]) -> Array:
    return np.array([[each.payload for each in row] for row in grid])


def _constants() -> list[str]:
    def misfit(speed: float) -> str:
        model = replace(_MODEL, exhaust_speed=speed)
        payloads = [model.chemical_only(days * day).payload for days in DAYS]
        return f"{abs(payloads - PUBLISHED_CHEMICAL).max():.1e} at {speed / km:.2f} km/s"

    m = _MODEL
    misfits = ", ".join(misfit(m.exhaust_speed + change) for change in (-10, 0, 10))
    return [
        f"Published: tanks of {m.tank_fraction:g} of their propellant, thrusters of "
        f"{m.thruster_specific_mass * kW:g} kg/kW, parking orbits at "
        f"{m.departure_altitude / km:g} km.",
        f"Identified: the chemical exhaust speed of {m.exhaust_speed / km:g} km/s, which the paper "
        f"omits. The worst difference from its Table 2 is {misfits}.",
        f"Assumed: Mars at {m.target.distance / au:.6f} au, and the planets' mean radii and "
        "customary gravitational parameters.",
    ]


def _claims(chemical: Array, approximate: list[list[Optimum]], true: Array) -> list[Claim]:
    combined = _payloads(approximate)
    worst, gaps = abs(chemical - PUBLISHED_CHEMICAL).max(), combined - PUBLISHED_COMBINED
    apart = abs(gaps) > _COMBINED_TOLERANCE
    others = "; ".join(
        f"{SPECIFIC_MASSES[i]} kg/kW at {DAYS[j]} d by {gaps[i, j]:+.1e}, arriving at "
        f"{approximate[i][j].arrival_speed / km:.2f} km/s"
        for i, j in np.argwhere(apart)
    )
    fastest = max(approximate[i][j].arrival_speed for i, j in np.argwhere(~apart))
    gains = combined[:, 0] / chemical[0]
    return [
        Claim(
            "Table 2 gives the best payloads of chemical stages alone",
            worst <= _CHEMICAL_TOLERANCE,
            f"The worst difference is {worst:.1e}.",
        ),
        Claim(
            "every cell of Table 1 is the optimum of the paper's model",
            not apart.any(),
            f"{(~apart).sum()} of {apart.size} agree within {abs(gaps[~apart]).max():.1e}, and "
            f"arrive at {fastest / km:.2f} km/s or less."
            + (f" The computed optimum differs for {others}." if others else ""),
        ),
        Claim(
            "an electric cruise raises the payload",
            bool((np.minimum(combined, true) > chemical).all()),
            f"The least factor is {(combined / chemical).min():.2f}, or "
            f"{(true / chemical).min():.2f} with the exact cruise.",
        ),
        Claim(
            f"at {DAYS[0]} d the gain is orders of magnitude",
            gains.max() >= 100,
            f"It is a factor of {gains.min():.1f} to {gains.max():.1f}.",
        ),
    ]


def _cells(values: Array, form: str) -> list[str]:
    return [format(value, form) for value in values]


def _table(title: str, rows: dict[str, list[str]]) -> Table:
    headings = ["flight time (d)", *map(str, DAYS)]
    return Table(title, headings, [[name, *cells] for name, cells in rows.items()])


def _paired(title: str, *grids: tuple[str, Array, str]) -> Table:
    rows = {
        f"{specific_mass:2} kg/kW, {name}": _cells(values[i], form)
        for i, specific_mass in enumerate(SPECIFIC_MASSES)
        for name, values, form in grids
    }
    return _table(title, rows)


def _against_time(chemical: Array, combined: Array, true: Array) -> Figure:
    figure, (panel,) = canvas("flight time (d)", "payload fraction")
    for i, specific_mass in enumerate(SPECIFIC_MASSES):
        panel.plot(DAYS, combined[i], f"C{i}", label=f"{specific_mass} kg/kW")
        panel.plot(DAYS, true[i], f"C{i}--", linewidth=1)
        panel.plot(DAYS, PUBLISHED_COMBINED[i], f"C{i}o", fillstyle="none")
    panel.plot(DAYS, chemical, "k", label="chemical only")
    panel.plot(DAYS, PUBLISHED_CHEMICAL, "ko", fillstyle="none", label="published")
    panel.plot([], [], "k--", linewidth=1, label="exact cruise")
    return legend(figure)


def _against_power(
    alone: list[Optimum], approximate: list[list[Optimum]], exact: list[list[Optimum]]
) -> Figure:
    figure, (panel,) = canvas("best jet power per initial mass (W/kg)", "payload fraction")
    for colour, j in enumerate(range(0, len(DAYS), 2)):
        for grid, style, name in (approximate, ".-", f"{DAYS[j]} d"), (exact, "--", None):
            flights = [*(row[j] for row in grid), alone[j]]
            powers = [each.power / _MODEL.mass for each in flights]
            panel.plot(powers, [each.payload for each in flights], f"C{colour}{style}", label=name)
    for specific_mass, (quickest, *_) in zip(SPECIFIC_MASSES, approximate, strict=True):
        point = quickest.power / _MODEL.mass, quickest.payload
        panel.annotate(f"{specific_mass} kg/kW", point, (0, -16), textcoords="offset points")
    panel.plot([], [], "k--", label="exact cruise")
    panel.margins(x=0.1)
    panel.set(xlim=(0, None), ylim=(0, None))
    return legend(figure, 5)


def _errors(error: Array) -> Figure:
    figure, (panel,) = canvas("flight time (d)", "exact payload against approximate (%)")
    for specific_mass, row in zip(SPECIFIC_MASSES, error, strict=True):
        panel.plot(DAYS, row, ".-", label=f"{specific_mass} kg/kW")
    panel.axhline(0, color="k", linewidth=0.8)
    return legend(figure, 5)
