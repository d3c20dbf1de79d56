"""The Jupiter paper's Tables 2 and 3: each design's xenon, and its margin burn by burn."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

from thrustarc.missions.jupiter import TANK
from thrustarc.missions.studies._claims import Claim, Verdict
from thrustarc.missions.studies._common import joined, known
from thrustarc.missions.studies.jupiter import _paper as paper
from thrustarc.missions.studies.jupiter._common import XENON_TOLERANCE, Section, cell
from thrustarc.missions.studies.jupiter._margins import NO_MARGIN, Design, margin_data
from thrustarc.output import Report, Table
from thrustarc.units import day


def designs_section(designs: Sequence[Design]) -> Section:
    """Both tables, with the paper's figures beside the computed ones."""
    rows = [_data(each) for each in designs]
    headings = ["final coast (d)", "extra coast", "xenon: paper", "here", "margin: paper", "here"]
    by_burn = [heading for n in "123" for heading in (f"burn {n}: paper", "here")]
    parts: list[str | Table] = [
        "A planned coast is a reserve: after an outage the engine may burn in it. The paper reads "
        f"its margins off a grid of outages in steps of {paper.GRID_STEP:g} d. Here each margin is "
        "the longest outage that can be recovered from the worst start.",
        Table(
            f"Xenon (kg) and margin (d) on a tank of {TANK:g} kg (the paper's Tables 2 and 3)",
            [*headings, "worst day"],
            [_cells(row) for row in rows],
        ),
        Table(
            "The least margin (d) in each burn (the paper's Table 3)",
            ["design", *by_burn],
            [_burn_cells(each) for each in designs if each.burns],
        ),
        "The burns are counted as the paper counts them, so the first spans any short coast near "
        "day 200. A design that is just over the tank is measured on a tank that just holds it.",
    ]
    if unsolved := sum(each.unsolved for each in designs):
        parts.append(f"[a] Some starts are unsolved, {unsolved} in all, and may have less margin.")
    return Section(Report("Planned coasts", parts, {"rows": rows}), list(_claims(designs)))


def best_of(designs: Sequence[Design]) -> Design:
    """The design with the largest margin on the tank."""
    return max((each for each in designs if not each.margins.over_tank), key=lambda e: e.margin)


def _data(design: Design) -> dict[str, Any]:
    row = design.row
    return {
        "final_coast_days": row.final_coast,
        "coast_days": row.coast and list(row.coast),
        "published_xenon": row.xenon,
        "published_margin_days": row.margin,
        **margin_data(design.margins),
        "unsolved_starts": design.unsolved,
        "burn_margin_days": [known(each.margin) for each in design.burns],
    }


def _cells(row: dict[str, Any]) -> list[str]:
    margin = "over the tank" if row["over_tank"] else cell(row["margin_days"], ".2f")
    return [
        f"{row['final_coast_days']:g}",
        "-".join(f"{each:g}" for each in row["coast_days"] or ()),
        f"{row['published_xenon']:.3f}",
        f"{row['xenon']:.3f}",
        f"{row['published_margin_days']:g}",
        margin + " [a]" * bool(row["unsolved_starts"]),
        cell(row["worst_day"] if (row["margin_days"] or 0) > NO_MARGIN else None, ".0f"),
    ]


def _burn_cells(design: Design) -> list[str]:
    cells = [design.name]
    for published, own in zip(design.row.burns or (), design.burns, strict=True):
        printed = f"over {paper.LONGEST_TRIED}" if published == paper.AMPLE else f"{published:g}"
        cells += [printed, cell(own.margin, ".2f")]
    return cells


def _on_the_grid(published: float, margin: float) -> bool:
    """Whether the paper's grid of durations explains the gap to its figure."""
    if published == paper.AMPLE:
        return margin > paper.LONGEST_TRIED
    return abs(margin - published) <= paper.GRID_STEP


def _claims(designs: Sequence[Design]) -> Iterator[Claim]:
    gap = max(abs(each.solution.propellant - each.row.xenon) for each in designs)
    yield Claim(
        "Each design burns the xenon of Tables 2 and 3.",
        Verdict.of(gap <= XENON_TOLERANCE),
        f"All {len(designs)} are within {gap:.2f} kg.",
    )
    yield _longer_coasts([each for each in designs if not each.row.coast])
    fit = [each for each in designs if not each.margins.over_tank]
    gaps = [e.margin - e.row.margin for e in fit if not _on_the_grid(e.row.margin, e.margin)]
    yield Claim(
        "Each design has the margin of Tables 2 and 3.",
        Verdict.of(not gaps),
        f"Of the {len(fit)} designs that fit the tank, {len(gaps)} differ by more than the grid's "
        f"{paper.GRID_STEP:g} d"
        + (f": by {min(gaps):+.2f} to {max(gaps):+.2f} d." if gaps else "."),
    )
    yield from _burn_claims([each for each in designs if each.burns])
    best, chosen = best_of(designs), next(each for each in designs if each.row == paper.CHOSEN)
    yield Claim(
        f"The best of its designs coasts on days {chosen.name}.",
        Verdict.of(best is chosen),
        f"The best here is {best.name}, with {best.margin:.2f} d."
        + f" The paper's choice has {chosen.margin:.2f} d." * (best is not chosen),
    )


def _longer_coasts(designs: Sequence[Design]) -> Claim:
    margins = [each.unlimited or each.margin for each in designs]
    xenon = [each.solution.propellant for each in designs]
    rise = all(a < b for each in (margins, xenon) for a, b in pairwise(each))
    return Claim(
        "A longer final coast gives a longer margin, and takes much more xenon.",
        Verdict.of(rise),
        f"Coasts of {joined(f'{each.row.final_coast:g}' for each in designs)} d give "
        f"{joined(f'{each:.2f}' for each in margins)} d, on "
        f"{joined(f'{each:.0f}' for each in xenon)} kg. The tank is ignored for a design that "
        "exceeds it, as in the paper.",
    )


def _burn_claims(designs: Sequence[Design]) -> Iterator[Claim]:
    short = [each for each in designs if each.burns[0].margin <= paper.LONGEST_TRIED]
    yield Claim(
        f"Every design survives {paper.LONGEST_TRIED} d anywhere in its first burn.",
        Verdict.of(not short),
        f"That is so for {len(designs) - len(short)} of {len(designs)}."
        + f" The others are {joined(f'{e.name} ({e.burns[0].margin:.2f} d)' for e in short)}."
        * bool(short),
    )
    pairs = [
        pair for e in designs for pair in zip((e.row.burns or ())[1:], e.burns[1:], strict=True)
    ]
    agree = sum(_on_the_grid(published, own.margin) for published, own in pairs)
    yield Claim(
        "The second and third burns have the margins of Table 3.",
        Verdict.of(agree == len(pairs)),
        f"Of the {len(pairs)} figures, {agree} agree within the grid's {paper.GRID_STEP:g} d.",
    )
    extra, (low, high) = [each for each in designs if each.row.coast], paper.EARLY_COAST
    kept = [e.name for e in extra if low * day < e.solution.burns[0][1] < high * day]
    yield Claim(
        f"An extra coast makes the one near days {low}-{high} vanish, so three burns remain.",
        Verdict.of(not kept),
        f"It vanishes in {len(extra) - len(kept)} of the {len(extra)} designs."
        + f" A few days of it remain in {joined(kept)}." * bool(kept),
    )
