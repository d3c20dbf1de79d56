"""The two designs whose outages the Jupiter paper maps, in its Figures 2 to 9."""

from collections.abc import Iterator
from functools import partial
from itertools import zip_longest

import numpy as np

from thrustarc import Infeasible, Solution, outage
from thrustarc.missions.jupiter import TANK
from thrustarc.missions.studies._claims import Claim, Verdict
from thrustarc.missions.studies._common import known, own_store
from thrustarc.missions.studies.jupiter import _paper as paper
from thrustarc.missions.studies.jupiter._common import XENON_TOLERANCE, Section, cell
from thrustarc.missions.studies.jupiter._margins import Design, caveats, during, margin_data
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
from thrustarc.units import day

_OUTAGES = [(180, 5), (500, 5), (600, 2), (600, 5), paper.LOST_OUTAGE]
"""The start and duration (days) of each recovery that is shown."""
_MARGIN_DAYS = [50, 500, paper.LONGEST_OUTAGE[0], paper.LOST_OUTAGE[0]]
_SWITCH_TOLERANCE = 1.0
"""A switch agrees with the paper's within this (days), since the engine is fitted."""
_DAY_TOLERANCE = 12.0
"""A start agrees within this (days), which is one step of the paper's grid in the long burn."""
_JUST_UNDER = 0.01
"""An outage this much (days) shorter than a margin is recovered, to show what the margin costs."""
_CONTOURS = (
    "All the xenon burnt, by the start and length of one outage, in each burn (the paper's "
    "Figures {}). Outages above the red line are not survived."
)


def final_coast_section(design: Design, options: SweepKeywords) -> Section:
    """The design with a final coast of 15 d alone."""
    solution, starts = design.solution, [each * day for each in _MARGIN_DAYS]
    scan = outage.scan(solution, **own_store(options, "final-coast-scan"))
    found = outage.margins(solution, TANK, starts, **own_store(options, "recoveries"))
    needs = [(start, duration, _xenon(solution, start, duration)) for start, duration in _OUTAGES]
    margins = list(zip(_MARGIN_DAYS, map(known, found.durations / day), found.limits, strict=True))
    path = "The flight with a final coast of 15 d (the paper's Figure 2). Heavy lines are burns."
    parts: list[str | Table | Chart] = [
        Chart("final-coast-trajectory", path, partial(plot_trajectory, solution)),
        _tally(scan),
        Chart("final-coast-scan", _CONTOURS.format("3 to 5"), partial(plot_scan, scan, TANK)),
        Table(
            "Single outages",
            ["from day", "days", "xenon in all (kg)"],
            [[str(a), str(d), cell(kg, ".2f") or "unrecoverable"] for a, d, kg in needs],
        ),
        Table(
            "Margins",
            ["from day", "margin (d)", "limit"],
            [[str(start), cell(days, ".2f"), limit] for start, days, limit in margins],
        ),
    ]
    data = {
        "outages": [{"start_day": a, "days": d, "xenon": kg} for a, d, kg in needs],
        "margins": [{"start_day": a, "margin_days": d, "limit": why} for a, d, why in margins],
        "scan": _counts(scan),
    }
    by_day = dict(zip(_MARGIN_DAYS, found.durations / day, strict=True))
    claims = [
        *(_most_xenon("With the final coast alone", scan, *e) for e in enumerate(paper.MOST_XENON)),
        *_third_burn_claims(design, scan, by_day),
    ]
    return Section(Report("A final coast of 15 d alone", parts, data), claims)


def chosen_section(design: Design, options: SweepKeywords) -> Section:
    """The design that also coasts on days 655 to 658."""
    solution, margins = design.solution, design.margins
    scan = outage.scan(solution, **own_store(options, "scan"))
    switches = (np.ravel(solution.burns) / day).tolist()
    rows = [
        [f"burn {k // 2 + 1} {'ends' if k % 2 else 'starts'} (day)", cell(a, "g"), cell(b, ".3f")]
        for k, (a, b) in enumerate(zip_longest(paper.SWITCH_DAYS, switches))
    ]
    rows += [
        ["xenon (kg)", f"{paper.CHOSEN.xenon:g}", f"{solution.propellant:.3f}"],
        ["margin (d)", f"{paper.CHOSEN.margin:g}", f"{design.margin:.3f}"],
        ["worst day", f"about {paper.WORST_DAY}", f"{margins.worst_time / day:.1f}"],
    ]
    path = "The chosen design (the paper's Figure 9). The first two burns have become one."
    controls = (
        "Its thrust and steering. The switching function is high on both sides of the planned "
        "coast of days 655 to 658, which shows that this coast is forced and costs xenon."
    )
    curve = "The longest outage that it survives, by its start. The star marks the weakest day."
    parts: list[str | Table | Chart] = [
        Table("Coasts on days 655-658 and for the last 15 d", ["", "paper", "here"], rows),
        Chart("trajectory", path, partial(plot_trajectory, solution)),
        Chart("controls", controls, partial(plot_controls, solution)),
        Chart("margins", curve, partial(plot_margins, margins)),
        *caveats(margins),
        _tally(scan),
        Chart("scan", _CONTOURS.format("6 to 8"), partial(plot_scan, scan, TANK)),
    ]
    data = margin_data(margins) | {
        "published_switch_days": paper.SWITCH_DAYS,
        "switch_days": switches,
        "scan": _counts(scan),
    }
    claims = [
        _most_xenon("In the chosen design", scan, 0, paper.CHOSEN_MOST_XENON),
        *_chosen_claims(design, switches),
    ]
    return Section(Report("The chosen design", parts, data), claims)


def _xenon(solution: Solution, start: float, duration: float) -> float | None:
    try:
        return outage.recover(solution, start * day, duration * day).propellant
    except Infeasible:
        return None


def _counts(scan: outage.Scan) -> dict[str, int]:
    kinds = ("recovered", "unrecoverable", "unsolved")
    counts = {kind: int((scan.status == kind).sum()) for kind in kinds}
    return counts | {"over_tank": int((scan.propellant > TANK).sum())}


def _tally(scan: outage.Scan) -> str:
    counts = _counts(scan)
    sentences = {
        "over_tank": "Another {} would need more xenon.",
        "unrecoverable": "No amount of xenon recovers {} of them.",
        "unsolved": "The solver could not decide {}.",
    }
    within = (
        f"Of the {scan.status.size} outages on the paper's grid, "
        f"{counts['recovered'] - counts['over_tank']} are recovered within the {TANK:g} kg on "
        "board."
    )
    return " ".join(
        [within, *(e.format(counts[kind]) for kind, e in sentences.items() if counts[kind])]
    )


def _most_xenon(design: str, scan: outage.Scan, burn: int, most: float) -> Claim:
    needs = scan.propellant[during(scan.starts, scan.solution.burns[burn])]
    return Claim(
        f"{design}, no outage of the grid in the {('first', 'second')[burn]} burn needs more than "
        f"{most} kg.",
        Verdict.of(needs.max() <= most + XENON_TOLERANCE),
        f"The costliest needs {needs.max():.1f} kg. The fitted engine allows {XENON_TOLERANCE} kg "
        "either way.",
    )


def _third_burn_claims(
    design: Design, scan: outage.Scan, margins: dict[int, float]
) -> Iterator[Claim]:
    lost = scan.starts[~(scan.propellant <= TANK).all(axis=1)] / day
    first, last = (lost.min(), lost.max()) if lost.size else (np.nan, np.nan)
    (low, high), end = paper.LOST_DAYS, design.solution.burns[-1][1] / day
    yield Claim(
        f"The outages of up to 5 d that it does not survive start on days {low} to {high}.",
        Verdict.of(max(abs(first - low), abs(last - min(high, end))) <= _DAY_TOLERANCE),
        f"On the grid they start on days {first:.0f} to {last:.0f}. The burn ends on day "
        f"{end:.0f}.",
    )
    start, days = paper.LOST_OUTAGE
    needed = _xenon(design.solution, start, days)
    yield Claim(
        f"It does not survive {days} d from day {start}.",
        Verdict.of(margins[start] < days),
        f"The margin there is {margins[start]:.2f} d."
        + (f" That outage is recovered on {needed:.1f} kg." if needed else ""),
    )
    start, duration, xenon = paper.LONGEST_OUTAGE
    needed = _xenon(design.solution, start, round(margins[start] - _JUST_UNDER, 2))
    yield Claim(
        f"From day {start} it survives {duration} d, on {xenon} kg.",
        Verdict.of(abs(margins[start] - duration) <= paper.GRID_STEP),
        f"It survives {margins[start]:.2f} d, and {margins[start] - _JUST_UNDER:.2f} d takes "
        f"{cell(needed, '.1f')} kg. As the xenon agrees, the paper's figure may be a slip.",
    )
    yield Claim(
        f"Somewhere in its third burn the margin is under {paper.MARGIN_UNDER} d.",
        Verdict.of(design.margin < paper.MARGIN_UNDER),
        f"The least is {design.margin:.2f} d, from day {design.margins.worst_time / day:.0f}.",
    )


def _chosen_claims(design: Design, switches: list[float]) -> Iterator[Claim]:
    pairs = zip_longest(switches, paper.SWITCH_DAYS, fillvalue=np.inf)
    gap, worst_day = max(abs(a - b) for a, b in pairs), design.margins.worst_time / day
    yield Claim(
        "The chosen design switches its engine on the days of Table 5.",
        Verdict.of(gap <= _SWITCH_TOLERANCE),
        f"All six switches are within {gap:.2f} d.",
    )
    yield Claim(
        f"It survives any outage of {paper.CHOSEN.margin} d, and is weakest near day "
        f"{paper.WORST_DAY}.",
        Verdict.of(
            design.margin >= paper.CHOSEN.margin
            and abs(worst_day - paper.WORST_DAY) <= _DAY_TOLERANCE
        ),
        f"It survives {design.margin:.2f} d, and is weakest on day {worst_day:.0f}.",
    )
    third, start = design.burns[-1], switches[-2]
    at_start = third.start - start <= (switches[-1] - start) / paper.STARTS_PER_BURN
    yield Claim(
        f"Its third burn is weakest at its start, with {paper.CHOSEN.margin} d.",
        Verdict.of(at_start and abs(third.margin - paper.CHOSEN.margin) <= paper.GRID_STEP),
        f"That burn starts on day {start:.0f}. It is weakest on day {third.start:.1f}, with "
        f"{third.margin:.2f} d.",
    )
