"""What the reports of the three Mars studies share."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

from thrustarc import Solution, compare

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Claim(NamedTuple):
    """What a paper says, and what the computed numbers say to it."""

    claim: str
    holds: bool
    evidence: str

    def __str__(self) -> str:
        return f"{'Holds' if self.holds else 'Does not hold'}: {self.claim}. {self.evidence}"


def claims_data(claims: list[Claim]) -> list[dict[str, Any]]:
    """The claims for JSON."""
    return [each._replace(holds=bool(each.holds))._asdict() for each in claims]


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


def canvas(x: str, y: str, rows: int = 1, columns: int = 1) -> tuple[Figure, list[Any]]:
    """A figure, and its panels with their axes labelled."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7.5, 4.8) if rows == 1 else (9, 6.5), layout="constrained")
    panels = figure.subplots(rows, columns, squeeze=False, sharey=True)
    for panel in panels.flat:
        panel.grid(alpha=0.3)
    for panel in panels[-1]:
        panel.set_xlabel(x)
    for panel in panels[:, 0]:
        panel.set_ylabel(y)
    return figure, list(panels.flat)


def legend(figure: Figure, columns: int = 4) -> Figure:
    """The figure, with its first panel's legend below it."""
    entries = figure.axes[0].get_legend_handles_labels()
    figure.legend(*entries, loc="outside lower center", ncols=columns, frameon=False)
    return figure
