"""The study's report, from its summary to the verdicts on the paper's claims."""

from typing import Any

from thrustarc.missions.studies._claims import claims_data, claims_section, tally
from thrustarc.missions.studies._common import known
from thrustarc.missions.studies._mars import shown
from thrustarc.missions.studies.tether._claims import missing_routes, route_claims
from thrustarc.missions.studies.tether._figures import result_charts, routes_chart
from thrustarc.missions.studies.tether._reuse import reuse
from thrustarc.missions.studies.tether._routes import (
    CENTRES,
    MODEL,
    ROUTES,
    gain,
    lower,
    total,
    upper,
)
from thrustarc.output import Report, Table, brief
from thrustarc.units import km

_SYMBOLS = {
    "Rc": "the radius of the circular orbit of the tether's centre",
    "R1, R2": "the radii of the lower and the upper tip",
    "Rm": "the match radius, where the tether moves as fast as a craft at apogee",
    "m, M": "the masses of the craft and of the tether",
    "delta-v": "the sum of the burns",
    "excess speed": "the speed relative to a planet, far from it",
    "floor": "the least radius that the lower tip may have",
    "gain": "the part of the delta-v with no tether that a route saves",
    "limiting length": "the length at which the upper tip throws the craft to Mars with no burn",
}


def run() -> Report:
    """The four routes at the paper's centre radii, and its claims."""
    rows = [_row(centre, share) for share in (1.0, 0.5) for centre in CENTRES]
    sections, further_claims, further_data = reuse()
    claims, m = [*route_claims(), *further_claims], MODEL
    results = Report(
        "The cost of each route",
        [
            f"Variants 1 to 3 gain against {m.direct() / km:.4f} km/s from the parking orbit, and "
            f"variant 4 against {m.direct(from_ground=True) / km:.4f} km/s from the ground. In "
            "each table the first four tethers have the limiting length, and the other four have "
            "half that upper arm.",
            *_tables(rows),
            missing_routes(),
            *result_charts(),
        ],
    )
    summary = brief(
        "How much of the delta-v to Mars does a tether in Earth orbit save, and where should the "
        "craft dock with it?",
        f"The craft starts from a parking orbit at {m.parking_altitude / km:g} km or from the "
        "ground. It docks with an upright tether, climbs it without propellant, and leaves the "
        "upper tip on a Hohmann transfer. Its mass does not enter.",
        f"Docking at the match radius cuts the {m.direct() / km:.2f} km/s from the parking orbit "
        f"to {total(2, CENTRES[0], 1):.2f} km/s with the centre at {CENTRES[0] / km:g} km, and to "
        f"{total(2, CENTRES[-1], 1):.2f} km/s with it at {CENTRES[-1] / km:g} km. {tally(claims)}",
    )
    data = {
        "excess_speed": m.excess_speed,
        "direct": {"parking_orbit": m.direct(), "ground": m.direct(from_ground=True)},
        "tethers": rows,
        **further_data,
        "claims": claims_data(claims),
    }
    parts = [_model(), results, *sections, claims_section(claims)]
    return Report("Departure to Mars from a tether", parts, data, summary=summary, symbols=_SYMBOLS)


def _model() -> Report:
    m = MODEL
    return Report(
        "The model",
        [
            'The paper is N. V. Birev, "Employing a tether system for a Mars mission", '
            "Politekhnicheskiy molodezhnyy zhurnal, 2016, no. 3. Its results are plots, which were "
            "not at hand, so the figures here follow its captions and no delta-v has a published "
            "value beside it.",
            f"Published: the four centre radii, and a floor of {m.floor / km:g} km. The lower arm "
            "is as long as the upper one until it reaches that floor.",
            f"Assumed: a parking orbit at {m.parking_altitude / km:g} km, losses of "
            f"{m.ascent_losses / km:g} km/s from the ground, and circular planets, which give an "
            f"excess speed of {m.excess_speed / km:.5f} km/s. As in the paper, the delta-v leaves "
            "out the tether's strength and recoil.",
            "Equations (3.1) and (12) appear to take a speed from itself. They are read as the "
            "difference between the craft's speed and the tether's.",
            routes_chart(),
        ],
    )


def _row(centre: float, share: float) -> dict[str, Any]:
    return {
        "centre": centre,
        "upper": upper(centre, share),
        "lower": lower(centre, share),
        "match": MODEL.match_radius(centre),
        "delta_v": [known(total(variant, centre, share) * km) for variant in ROUTES],
        "gain": [known(gain(variant, centre, share) / 100) for variant in ROUTES],
    }


def _tables(rows: list[dict[str, Any]]) -> list[Table]:
    def radii(row: dict[str, Any]) -> list[str]:
        values = row["centre"], row["upper"], row["lower"], row["match"]
        return [f"{each / km:.1f}" for each in (*values, row["upper"] - row["lower"])]

    def by_route(title: str, key: str, unit: float, form: str) -> Table:
        cells = [[*radii(row)[:2], *(shown(each, unit, form) for each in row[key])] for row in rows]
        return Table(title, ["Rc (km)", "R2 (km)", *(f"variant {n}" for n in ROUTES)], cells)

    return [
        Table("The tethers (km)", ["Rc", "R2", "R1", "Rm", "whole length"], list(map(radii, rows))),
        by_route("Delta-v (km/s)", "delta_v", km, ".4f"),
        by_route("Gain (%)", "gain", 0.01, ".2f"),
    ]
