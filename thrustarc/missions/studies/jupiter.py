"""Earth-Earth-Jupiter with engine outages: planned coasts, margins, and a hardened flight."""

from dataclasses import replace
from functools import partial
from itertools import zip_longest
from pathlib import Path
from typing import Any, Unpack

import numpy as np

from thrustarc import Infeasible, Solution, compare, outage
from thrustarc.missions.jupiter import TANK, free_launch, nominal
from thrustarc.missions.studies import _jupiter_paper as paper
from thrustarc.output import (
    Chart,
    Report,
    Table,
    plot_controls,
    plot_margins,
    plot_scan,
    plot_trajectory,
)
from thrustarc.parallel import SweepKeywords
from thrustarc.units import day, deg, km

_INTRODUCTION = (
    "From a Russian paper on an electric-propulsion flight to Jupiter that must survive unplanned "
    "shutdowns of its engine; the available text has neither title nor authors. The paper omits "
    "the engine, so its thrust and specific impulse are identified from the published schedule and "
    "masses, once for all sixteen designs. No solve starts from a published result."
)
_OUTAGES = [(180, 5), (500, 5), (600, 2), (600, 5)]
"""The start and duration (days) of each recovery that is shown."""
_MARGIN_DAYS = [50, 500, 600]


def run(**options: Unpack[SweepKeywords]) -> Report:
    """The paper's tables and figures, and what lies beyond them."""
    designs = {row: _margins_of(row, options) for row in paper.DESIGNS}
    plain, chosen = designs[paper.DESIGNS[0]].solution, designs[paper.CHOSEN]
    sections = {
        "nominal": _nominal(plain),
        "designs": _designs(designs),
        "chosen": _chosen(chosen, options),
        "recoveries": _recoveries(_own_store(options, "recoveries")),
        "free_launch": _free_launch(plain),
        "hardened": _hardened(_own_store(options, "hardened")),
    }
    sections["errata"] = _errata(chosen.solution, sections["designs"].data["rows"])
    data = {name: each.data for name, each in sections.items()}
    return Report(
        "Earth-Earth-Jupiter with engine outages", [_INTRODUCTION, *sections.values()], data
    )


def _own_store(options: SweepKeywords, name: str) -> SweepKeywords:
    """A store holds one question, and the study asks several."""
    if store := options.get("store"):
        return options | {"store": Path(store).with_stem(f"{Path(store).stem}-{name}")}
    return options


def _known(value: float) -> float | None:
    return float(value) if np.isfinite(value) else None


def _cell(value: float | None, form: str) -> str:
    return "" if value is None else format(value, form)


def _nominal(solution: Solution) -> Report:
    flyby, arrival = solution.events[1:]
    figures: list[Any] = [flyby.excess_speed, flyby.turn, arrival.excess_speed]
    flyby_speed, turn, arrival_speed = figures
    swept = list(solution.angles.values())[-1]
    values = [solution.propellant, flyby_speed / km, turn / deg, swept / deg, arrival_speed / km]
    computed = dict(zip(paper.NOMINAL, values, strict=True))
    rows = [[name, f"{paper.NOMINAL[name]:g}", f"{value:.6g}"] for name, value in computed.items()]
    check, burns = compare(solution), [[a / day, b / day] for a, b in solution.burns]
    parts: list[str | Table] = [
        Table("With no planned coast", ["", "published", "computed"], rows),
        "The paper has a coast first, then three burns, the last up to the flyby. The computed "
        f"burns are on days {', '.join(f'{a:.1f}-{b:.1f}' for a, b in burns)}. {check.verdict} "
        f"Their masses differ by {check.mass_gap:.1g} kg.",
    ]
    data = {"published": paper.NOMINAL, "computed": computed, "burn_days": burns}
    return Report("The nominal flight", parts, data | {"methods_agree": check.agrees})


def _margins_of(row: paper.Row, options: SweepKeywords) -> outage.Margins:
    coasts = [(row.coast[0] * day, row.coast[1] * day)] if row.coast else []
    solution = nominal(row.final_coast * day, coasts).solve()
    name = f"design-{paper.DESIGNS.index(row)}"
    return outage.margins(solution, TANK, **_own_store(options, name))


def _designs(found: dict[paper.Row, outage.Margins]) -> Report:
    rows: list[dict[str, Any]] = [
        {
            "final_coast_days": row.final_coast,
            "coast_days": row.coast and list(row.coast),
            "published_xenon": row.xenon,
            "published_margin_days": row.margin,
            **_margin_data(margins),
        }
        for row, margins in found.items()
    ]
    headings = ["final coast (d)", "extra coast", "xenon: paper", "computed", "margin: paper"]
    table = Table(
        f"Xenon (kg) and margin (d) on a tank of {TANK:g} kg",
        [*headings, "computed", "worst day"],
        [_design_cells(row) for row in rows],
    )
    gaps = [abs(row["xenon"] - row["published_xenon"]) for row in rows]
    note = (
        f"The xenon is within {max(gaps):.2f} kg of the paper's. The paper reads "
        "its margins off a grid of outages; here each is the longest outage that can be recovered "
        "from the worst start."
    )
    if unsolved := sum(row["unsolved_starts"] for row in rows):
        note += f" [a] Some starts are unsolved, {unsolved} in all, and may have less margin."
    return Report("Planned coasts", [table, note], {"rows": rows})


def _design_cells(row: dict[str, Any]) -> list[str]:
    margin = _cell(row["margin_days"], ".2f") + " [a]" * bool(row["unsolved_starts"])
    return [
        f"{row['final_coast_days']:g}",
        "-".join(f"{each:g}" for each in row["coast_days"] or ()),
        f"{row['published_xenon']:.3f}",
        f"{row['xenon']:.3f}",
        f"{row['published_margin_days']:g}",
        "over the tank" if row["over_tank"] else margin,
        _cell(row["worst_day"] if (row["margin_days"] or 0) > 0.005 else None, ".0f"),
    ]


def _chosen(margins: outage.Margins, options: SweepKeywords) -> Report:
    solution = margins.solution
    scan = outage.scan(solution, **_own_store(options, "scan"))
    switches = (np.ravel(solution.burns) / day).tolist()
    rows = [
        [f"burn {k // 2 + 1} {'ends' if k % 2 else 'starts'} (day)", _cell(a, "g"), _cell(b, ".3f")]
        for k, (a, b) in enumerate(zip_longest(paper.SWITCH_DAYS, switches))
    ]
    rows += [
        ["xenon (kg)", f"{paper.CHOSEN.xenon:g}", f"{solution.propellant:.3f}"],
        ["margin (d)", f"{paper.CHOSEN.margin:g}", f"{margins.worst / day:.3f}"],
        ["worst day", f"about {paper.WORST_DAY}", f"{margins.worst_time / day:.1f}"],
    ]
    kinds = ("recovered", "unrecoverable", "unsolved")
    cells = {kind: int((scan.status == kind).sum()) for kind in kinds}
    parts: list[str | Table | Chart] = [
        Table("Coasts on days 655-658 and for the last 15 d", ["", "published", "computed"], rows),
        Chart("trajectory", "The chosen design.", partial(plot_trajectory, solution)),
        Chart("controls", "Its thrust and steering.", partial(plot_controls, solution)),
        Chart("margins", "The longest outage that it survives.", partial(plot_margins, margins)),
        *_caveats(margins),
        f"Of the {scan.status.size} outages on the paper's grid, "
        f"{', '.join(f'{count} are {kind}' for kind, count in cells.items())}.",
        Chart("scan", "The xenon that each outage takes in all.", partial(plot_scan, scan, TANK)),
    ]
    data = {"published_switch_days": paper.SWITCH_DAYS, "switch_days": switches, "scan": cells}
    return Report("The chosen design", parts, data | _margin_data(margins))


def _caveats(margins: outage.Margins) -> list[str]:
    unsolved = margins.limits.count("unsolved")
    text = f"Unsolved starts, which may have less margin: {unsolved} of {len(margins.times)}."
    return [text] if unsolved else []


def _margin_data(margins: outage.Margins) -> dict[str, Any]:
    return {
        "xenon": margins.solution.propellant,
        "over_tank": margins.over_tank,
        "margin_days": _known(margins.worst / day),
        "worst_day": None if margins.over_tank else margins.worst_time / day,
        "unsolved_starts": margins.limits.count("unsolved"),
    }


def _recoveries(options: SweepKeywords) -> Report:
    solution = nominal(final_coast=15 * day).solve()

    def xenon(start: float, duration: float) -> float | None:
        try:
            return outage.recover(solution, start * day, duration * day).propellant
        except Infeasible:
            return None

    needs = [(start, duration, xenon(start, duration)) for start, duration in _OUTAGES]
    found = outage.margins(solution, TANK, [each * day for each in _MARGIN_DAYS], **options)
    margins = list(zip(_MARGIN_DAYS, map(_known, found.durations / day), found.limits, strict=True))
    parts: list[str | Table] = [
        "With a final coast of 15 d alone. The paper gives no figures to set beside these.",
        Table(
            "Single outages",
            ["from day", "days", "xenon in all (kg)"],
            [[str(a), str(d), _cell(kg, ".2f") or "unrecoverable"] for a, d, kg in needs],
        ),
        Table(
            "Margins",
            ["from day", "margin (d)", "limit"],
            [[str(start), _cell(days, ".2f"), limit] for start, days, limit in margins],
        ),
    ]
    data = {
        "outages": [{"start_day": a, "days": d, "xenon": kg} for a, d, kg in needs],
        "margins": [{"start_day": a, "margin_days": d, "limit": why} for a, d, why in margins],
    }
    return Report("Recoveries", parts, data)


def _free_launch(fixed: Solution) -> Report:
    def figures(solution: Solution) -> dict[str, float]:
        launch, flyby, _ = solution.events
        return {
            "days to the flyby": flyby.time / day,
            "launch excess speed (m/s)": launch.excess_speed or 0.0,
            "launch mass (kg)": launch.mass,
            "mass at the flyby (kg)": flyby.mass,
        }

    mission, launch = free_launch(), fixed.events[0]
    departure: Any = mission.phases[0]
    pinned = replace(departure, date=launch.date, vinf=launch.excess_speed)
    held, free = mission.replace(pinned, *mission.phases[1:]).solve(), mission.solve()
    data = {"published": figures(fixed), "fixed": figures(held), "free": figures(free)}
    rows = [[name, *(f"{each[name]:.2f}" for each in data.values())] for name in data["free"]]
    parts: list[str | Table] = [
        "The paper gives one point of its launcher's curve. Assumed: 8250 kg in a 200 km orbit, "
        "and a stage of 333.2 s that drops 950 kg. The launch is free by 40 d either way.",
        Table("The launch", ["", "as published", "on that launcher", "free"], rows),
        f"On that launcher, freeing it gains {free.final_mass - held.final_mass:.2f} kg.",
    ]
    return Report("Free launch", parts, data)


def _hardened(options: SweepKeywords) -> Report:
    solution = outage.harden(nominal(), TANK)
    margins = outage.margins(solution, TANK, **options)
    rows = [
        ["margin (d)", f"{paper.CHOSEN.margin:g}", f"{margins.worst / day:.3f}"],
        ["xenon with no outage (kg)", f"{paper.CHOSEN.xenon:g}", f"{solution.propellant:.3f}"],
    ]
    parts: list[str | Table | Chart] = [
        "The flight is optimised together with its recoveries, on the same tank. The margin is "
        "then measured afresh, through every burn. Unlike the paper's designs, this one may use "
        "part thrust, which an on/off engine would have to imitate with short pulses.",
        Table("Against the paper's best", ["", "published", "hardened"], rows),
        Chart("hardened-controls", "The hardened flight.", partial(plot_controls, solution)),
        Chart("hardened-margins", "Its margins.", partial(plot_margins, margins)),
        *_caveats(margins),
    ]
    return Report("Beyond the paper: a hardened flight", parts, _margin_data(margins))


def _errata(chosen: Solution, designs: list[dict[str, Any]]) -> Report:
    implied = chosen.initial_mass - paper.CHOSEN.xenon
    over = [row for row in designs if row["published_xenon"] > TANK]
    finals = [row["final_coast_days"] for row in over]
    parts = [
        f"The paper gives the chosen design {paper.CHOSEN_FLYBY_MASS} kg at the flyby. Its launch "
        f"mass less its xenon is {implied:.2f} kg, and the computed mass is "
        f"{chosen.final_mass:.2f} kg.",
        f"It gives margins for final coasts of {' and '.join(map(str, finals))} d, although by its "
        f"own figures those designs need more than the {TANK:g} kg on board.",
    ]
    masses = {"printed": paper.CHOSEN_FLYBY_MASS, "implied": implied, "computed": chosen.final_mass}
    return Report("Errata", parts, {"flyby_mass": masses, "final_coasts_over_tank": finals})
