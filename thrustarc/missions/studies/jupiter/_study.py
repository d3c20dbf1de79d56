"""The study's report, from its summary to the verdicts on the paper's claims."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any, Unpack

from thrustarc import Solution, compare, outage
from thrustarc.missions.jupiter import TANK, free_launch, nominal
from thrustarc.missions.studies._claims import Claim, Verdict, claims_data, claims_section, tally
from thrustarc.missions.studies._common import own_store
from thrustarc.missions.studies.jupiter import _paper as paper
from thrustarc.missions.studies.jupiter._common import XENON_TOLERANCE, Section
from thrustarc.missions.studies.jupiter._designs import best_of, designs_section
from thrustarc.missions.studies.jupiter._margins import Design, caveats, margin_data, solve_design
from thrustarc.missions.studies.jupiter._recoveries import chosen_section, final_coast_section
from thrustarc.output import (
    Chart,
    Report,
    Table,
    brief,
    plot_controls,
    plot_margins,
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
_SYMBOLS = {
    "day": "Days count from the launch.",
    "excess speed": "The spacecraft's speed relative to a planet, far from that planet.",
    "outage": "An unforeseen stop of the engine. The flight is then planned again for the least "
    "xenon, to the same flyby, and may burn in its planned coasts.",
    "margin": "The longest outage that is recovered within the tank. That of a design is the least "
    "over all the days of its burns.",
    "switching function": "What thrust gains, less what its xenon costs. An optimal flight burns "
    "where this is positive.",
}
_TABLE_TOLERANCE = 1e-3
"""A figure of Table 1 agrees within this part of itself."""
_WIDE_WINDOW = 150
"""The launch is also freed by this many days, to show whether the first window held it."""


def run(**options: Unpack[SweepKeywords]) -> Report:
    """The paper's tables, figures and claims, and what lies beyond them."""
    found = {row: solve_design(row, options) for row in paper.DESIGNS}
    designs, plain, chosen = list(found.values()), found[paper.PLAIN], found[paper.CHOSEN]
    sections = {
        "nominal": _nominal(plain),
        "recoveries": final_coast_section(found[paper.FINAL_COAST_ONLY], options),
        "designs": designs_section(designs),
        "chosen": chosen_section(chosen, options),
        "free_launch": _free_launch(plain.solution),
        "hardened": _hardened(own_store(options, "hardened")),
        "errata": _errata(chosen.solution),
    }
    claims = [claim for each in sections.values() for claim in each.claims]
    data: dict[str, Any] = {name: each.report.data for name, each in sections.items()}
    parts: list[str | Report] = [_INTRODUCTION, *(each.report for each in sections.values())]
    return Report(
        "Earth-Earth-Jupiter with engine outages",
        [*parts, claims_section(claims)],
        data | {"claims": claims_data(claims)},
        summary=_summary(plain.solution, designs, data["hardened"]["margin_days"], claims),
        symbols=_SYMBOLS,
    )


def _summary(
    plain: Solution, designs: Sequence[Design], hardened: float, claims: Sequence[Claim]
) -> dict[str, str]:
    engine, best = plain.engines[0], best_of(designs)
    return brief(
        "How long may the engine stop, on any day of a flight to Jupiter by way of an Earth flyby, "
        "without losing the mission? Which planned coasts make that margin the longest?",
        f"It leaves the Earth with {plain.initial_mass:g} kg, of which {TANK:g} kg are xenon. Its "
        f"ion engines give {engine['thrust']:g} N at {engine['isp']:g} s, and are on or off.",
        f"The thriftiest flight burns {plain.propellant:.1f} kg, and survives no outage in its "
        f"last burn. The best of the paper's designs survives {best.margin:.2f} d. A flight that "
        f"is optimised together with its recoveries survives {hardened:.2f} d. {tally(claims)}",
    )


def _nominal(design: Design) -> Section:
    solution = design.solution
    flyby, arrival = solution.events[1:]
    figures: list[Any] = [flyby.excess_speed, flyby.turn, arrival.excess_speed]
    flyby_speed, turn, arrival_speed = figures
    swept = list(solution.angles.values())[-1]
    values = [solution.propellant, flyby.mass, flyby_speed / km, turn / deg, swept / deg]
    computed = dict(zip(paper.NOMINAL, [*values, arrival_speed / km], strict=True))
    rows = [[name, f"{paper.NOMINAL[name]:.7g}", f"{own:.7g}"] for name, own in computed.items()]
    check, burns = compare(solution), [[a / day, b / day] for a, b in solution.burns]
    days = ", ".join(f"{a:.1f}-{b:.1f}" for a, b in burns)
    caption = (
        "The flight with no planned coast (the paper's Figure 1). Heavy lines are burns, and the "
        "last runs up to the flyby, which leaves no time to make up for an outage."
    )
    parts: list[str | Table | Chart] = [
        Table("With no planned coast (the paper's Table 1)", ["", "paper", "here"], rows),
        f"The burns are on days {days}. {check.verdict} Their masses differ by "
        f"{check.mass_gap:.1g} kg.",
        Chart("nominal-trajectory", caption, partial(plot_trajectory, solution)),
    ]
    gap = max(abs(own / paper.NOMINAL[name] - 1) for name, own in computed.items())
    claims = [
        Claim(
            "The nominal flight has the figures of Table 1.",
            Verdict.of(gap <= _TABLE_TOLERANCE),
            f"All are within {gap:.2%}.",
        ),
        Claim(
            "It coasts first, burns three times, and has no margin, as it burns up to the flyby.",
            Verdict.of(len(burns) == 3 and burns[0][0] > 0 and round(design.margin, 2) == 0),
            f"It burns on days {days}, and its margin is {design.margin:.2f} d.",
        ),
    ]
    data = {"published": paper.NOMINAL, "computed": computed, "burn_days": burns}
    report = Report("The nominal flight", parts, data | {"methods_agree": check.agrees})
    return Section(report, claims)


def _free_launch(fixed: Solution) -> Section:
    def figures(solution: Solution) -> dict[str, float]:
        launch, flyby, _ = solution.events
        return {
            "days to the flyby": flyby.time / day,
            "launch excess speed (m/s)": launch.excess_speed or 0.0,
            "launch mass (kg)": launch.mass,
            "mass at the flyby (kg)": flyby.mass,
        }

    mission, launch = free_launch(), fixed.events[0]
    date: Any = launch.date

    def launched(**changes: Any) -> Solution:
        departure: Any = mission.phases[0]
        return mission.replace(replace(departure, **changes), *mission.phases[1:]).solve()

    held, free = launched(date=date, vinf=launch.excess_speed), mission.solve()
    wide = launched(date=(date - _WIDE_WINDOW * day, date + _WIDE_WINDOW * day))
    flights = {"published": fixed, "fixed": held, "free": free, "wide": wide}
    data = {name: figures(each) for name, each in flights.items()}
    rows = [[name, *(f"{each[name]:.2f}" for each in data.values())] for name in data["free"]]
    headings = ["", "as published", "on that launcher", "free by 40 d", f"by {_WIDE_WINDOW} d"]
    early, earlier = ((each.events[1].time - fixed.events[1].time) / day for each in (free, wide))
    gains = (
        f"Launching {early:.0f} d earlier gains {free.final_mass - held.final_mass:.1f} kg, and "
        f"{earlier:.0f} d earlier gains {wide.final_mass - held.final_mass:.1f} kg."
    )
    parts: list[str | Table] = [
        "The paper gives one point of its launcher's curve. The launcher assumed here puts 8250 kg "
        "in a 200 km orbit, and its stage of 333.2 s drops 950 kg.",
        Table("The launch", headings, rows),
        f"{gains} A launch that moves by the whole of its window is held by that bound, and is "
        "not an optimum of the date.",
    ]
    claim = Claim(
        "The launch date and speed are optimal.",
        Verdict.UNDECIDED,
        f"The paper gives neither its launcher nor its window. On the one assumed here they are "
        f"not the best. {gains}",
    )
    return Section(Report("Free launch", parts, data), [claim])


def _hardened(options: SweepKeywords) -> Section:
    solution = outage.harden(nominal(), TANK)
    margins = outage.margins(solution, TANK, **options)
    rows = [
        ["margin (d)", f"{paper.CHOSEN.margin:g}", f"{margins.worst / day:.3f}"],
        ["xenon with no outage (kg)", f"{paper.CHOSEN.xenon:g}", f"{solution.propellant:.3f}"],
    ]
    controls = "The hardened flight. Its thrust tapers before the flyby, instead of stopping."
    curve = "Its margins. They are level through the last months, so no single day is the weakest."
    parts: list[str | Table | Chart] = [
        "The flight is optimised together with its recoveries, on the same tank. The margin is "
        "then measured afresh, through every burn. Unlike the paper's designs, this one may use "
        "part thrust, which an on/off engine would have to imitate with short pulses.",
        Table("Against the paper's best", ["", "paper", "hardened"], rows),
        Chart("hardened-controls", controls, partial(plot_controls, solution)),
        Chart("hardened-margins", curve, partial(plot_margins, margins)),
        *caveats(margins),
    ]
    return Section(Report("Beyond the paper: a hardened flight", parts, margin_data(margins)))


def _errata(chosen: Solution) -> Section:
    implied = chosen.initial_mass - paper.CHOSEN.xenon
    finals = [row.final_coast for row in paper.DESIGNS if row.xenon > TANK]
    flyby_mass = (
        f"Its launch mass less its xenon is {implied:.2f} kg, and the computed mass is "
        f"{chosen.final_mass:.2f} kg."
    )
    parts = [
        f"The paper gives the chosen design {paper.CHOSEN_FLYBY_MASS} kg at the flyby, which in "
        f"its Table 3 is the mass of the design 660-661. {flyby_mass}",
        f"It gives margins for final coasts of {' and '.join(map(str, finals))} d, although by its "
        f"own figures those designs need more than the {TANK:g} kg on board.",
    ]
    claim = Claim(
        f"The chosen design has {paper.CHOSEN_FLYBY_MASS} kg at the flyby (Table 4).",
        Verdict.of(abs(chosen.final_mass - paper.CHOSEN_FLYBY_MASS) <= XENON_TOLERANCE),
        flyby_mass,
    )
    masses = {"printed": paper.CHOSEN_FLYBY_MASS, "implied": implied, "computed": chosen.final_mass}
    data = {"flyby_mass": masses, "final_coasts_over_tank": finals}
    return Section(Report("Errata", parts, data), [claim])
