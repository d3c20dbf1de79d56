"""The study's report, from its summary to the verdicts on the paper's claims."""

from dataclasses import replace

import numpy as np

from thrustarc.missions._climb import Array
from thrustarc.missions.studies._claims import claims_data, claims_section, tally
from thrustarc.missions.studies._mars import CRUISES, indirect_check
from thrustarc.missions.studies._mars_cruise import trajectory_chart
from thrustarc.missions.studies.chemical_electric._claims import claims_of
from thrustarc.missions.studies.chemical_electric._figures import (
    PARTS,
    departure_chart,
    mass_chart,
    payload_charts,
)
from thrustarc.missions.studies.chemical_electric._flights import MODEL, Grid
from thrustarc.output import Report, Table, brief
from thrustarc.units import au, day, deg, km, kW, tonne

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
_SYMBOLS = {
    "J": "the integral of the squared thrust acceleration over the cruise",
    "angle": "the angle about the Sun from departure to arrival",
    "excess velocity": "the velocity relative to a planet, far from it",
    "kg/kW": "the mass of the power source for each kW of jet power; the paper's alpha",
    "payload": "the mass delivered to Mars orbit, as a fraction of that in Earth orbit",
}


def run() -> Report:
    """Both of the paper's tables, and the exact flight for each cell."""
    grid = Grid.solved(DAYS, SPECIFIC_MASSES, (PUBLISHED_CHEMICAL, PUBLISHED_COMBINED))
    (chemical, combined, exact), claims = grid.payloads, claims_of(grid)
    corners_and_middles = [each.solution for row in grid.exact[::2] for each in row[::3]]
    check, checked = indirect_check([each for each in corners_and_middles if each])
    parts = [
        _model(grid),
        Report("The payload", [*_payload_tables(grid), check, *payload_charts(grid)]),
        Report("Where the mass goes", [_mass_table(grid), mass_chart(grid)]),
        claims_section(claims),
    ]
    data = {
        "duration": [days * day for days in DAYS],
        "specific_mass": [each / kW for each in SPECIFIC_MASSES],
        "chemical_only": {"published": PUBLISHED_CHEMICAL.tolist(), "computed": chemical.tolist()},
        "combined": {
            "published": PUBLISHED_COMBINED.tolist(),
            "computed": combined.tolist(),
            "exact": exact.tolist(),
        },
        "masses": {
            "duration": DAYS[grid.middle[1]] * day,
            "specific_mass": SPECIFIC_MASSES[grid.middle[0]] / kW,
            **{name.replace(" ", "_"): each._asdict() for name, each in grid.middle_masses.items()},
        },
        "indirect_check": checked,
        "claims": claims_data(claims),
    }
    factors = combined / chemical
    summary = brief(
        f"How much payload does an electric cruise add to a flight of {DAYS[0]} to {DAYS[-1]} d "
        "from Earth orbit to Mars orbit?",
        f"It has a chemical stage for each planet, with an exhaust speed of "
        f"{MODEL.exhaust_speed / km:g} km/s. Between them it runs an electric engine at the best "
        f"power, from a source of {SPECIFIC_MASSES[0]} to {SPECIFIC_MASSES[-1]} kg/kW.",
        f"In the paper's approximation the cruise multiplies the payload by {factors.min():.1f} to "
        f"{factors.max():.1f}. The exact cruise changes that payload by {grid.errors.max():+.1f}% "
        f"to {grid.errors.min():+.1f}%. {tally(claims)}",
    )
    title = "Earth to Mars with chemical stages and an electric cruise"
    return Report(title, parts, data, summary=summary, symbols=_SYMBOLS)


def _model(grid: Grid) -> Report:
    def misfit(speed: float) -> str:
        model = replace(MODEL, exhaust_speed=speed)
        payloads = [model.chemical_only(days * day).payload for days in DAYS]
        return f"{abs(payloads - PUBLISHED_CHEMICAL).max():.1e} at {speed / km:.2f} km/s"

    m, (_, approximate, exact) = MODEL, grid.middle_flights.values()
    misfits = ", ".join(misfit(m.exhaust_speed + change) for change in (-10, 0, 10))
    title = f"Earth to Mars at {grid.middle_name}"
    return Report(
        "The model",
        [
            'The paper is Ya. V. Tkachenko, "Optimization of flights of spacecraft with electric '
            'rocket engines".',
            CRUISES,
            f"Published: tanks of {m.tank_fraction:g} of their propellant, thrusters of "
            f"{m.thruster_specific_mass * kW:g} kg/kW, and parking orbits at "
            f"{m.departure_altitude / km:g} km. Empty tanks are dropped, and so is the electric "
            "stage before the capture.",
            f"Identified: the chemical exhaust speed of {m.exhaust_speed / km:g} km/s, which the "
            f"paper omits. The worst difference from its Table 2 is {misfits}.",
            f"Assumed: Mars at {m.target.distance / au:.6f} au, and the planets' mean radii and "
            "customary gravitational parameters.",
            "Three slips in the equations are mended. The rocket equations (4) to (7), (10) and "
            "(13) take the burn from the parking orbit. The departure velocity in (11) has its "
            "sign reversed. The capture (13) starts from the mass that (12) gives.",
            trajectory_chart(title, m, DAYS[grid.middle[1]] * day, approximate, exact),
            departure_chart(grid),
        ],
    )


def _payload_tables(grid: Grid) -> list[Table]:
    chemical, combined, exact = grid.payloads
    angles = np.array([each.angle / deg for each in grid.chemical])
    return [
        _table(
            "Chemical stages alone (the paper's Table 2)",
            {
                "published": _cells(PUBLISHED_CHEMICAL, ".4f"),
                "computed": _cells(chemical, ".5f"),
                "angle (deg)": _cells(angles, ".2f"),
            },
        ),
        _paired(
            "With the approximate cruise (the paper's Table 1)",
            ("published", PUBLISHED_COMBINED, ".4f"),
            ("computed", combined, ".5f"),
        ),
        _paired(
            "With the exact cruise",
            ("exact", exact, ".5f"),
            ("against approximate (%)", grid.errors, "+.1f"),
        ),
    ]


def _mass_table(grid: Grid) -> Table:
    masses = np.array(list(grid.middle_masses.values())).T / tonne
    return Table(
        f"The parts of {MODEL.mass / tonne:g} t, at {grid.middle_name}",
        ["mass (t)", *grid.middle_masses],
        [[part, *_cells(row, ".2f")] for part, row in zip(PARTS, masses, strict=True)],
    )


def _cells(values: Array, form: str) -> list[str]:
    return [format(value, form) for value in values]


def _table(title: str, rows: dict[str, list[str]]) -> Table:
    headings = ["flight time (d)", *map(str, DAYS)]
    return Table(title, headings, [[name, *cells] for name, cells in rows.items()])


def _paired(title: str, *grids: tuple[str, Array, str]) -> Table:
    rows = {
        f"{specific_mass} kg/kW, {name}": _cells(values[i], form)
        for i, specific_mass in enumerate(SPECIFIC_MASSES)
        for name, values, form in grids
    }
    return _table(title, rows)
