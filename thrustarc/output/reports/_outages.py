"""What is reported of each analysis of outages."""

from collections.abc import Sequence
from functools import partial

from thrustarc.outage import Designs, Margins, Risk, Scan, Trade
from thrustarc.output.plots import (
    plot_designs,
    plot_margins,
    plot_odds,
    plot_risk,
    plot_scan,
    plot_trade,
)
from thrustarc.output.reports._data import attributes
from thrustarc.output.reports._report import Chart, Report, Table
from thrustarc.solution import title
from thrustarc.units import day

RECOVERY = (
    "An outage is not foreseen. Once it ends, the flight is planned again for the least "
    "propellant: it may burn in the planned coasts, and keeps the date of every event."
)
_KEEPING = (
    "An outage is not foreseen. Once it ends, the flight is planned again for the most margin "
    "against the next that the rest of the tank affords. It keeps the date of every event."
)
_MARGIN = "A margin is the longest single outage that can be recovered within the tank."
_DESIGN = "final_coast coasts propellant margin worst_time status"


def of_margins(margins: Margins) -> Report:
    """The worst margin of each burn, and the curve."""
    caption = (
        "The longest outage that the flight survives, by the day on which it starts. The star "
        "marks the weakest day. Where thrust is the limit, the recovery burns without pause and "
        "still has propellant left."
    )
    parts: list[str | Table | Chart] = [
        margins._headline(),
        *([] if margins.over_tank else [Table("The worst of each burn", *margins._table())]),
        Chart("margins", caption, partial(plot_margins, margins)),
        f"{_MARGIN} {RECOVERY}",
    ]
    data = attributes(margins, "propellant worst worst_time over_tank times durations limits")
    return Report("Outage margins", parts, data)


def of_scan(scan: Scan, tank: float | None) -> Report:
    """The contours, and the grid behind them."""
    caption = (
        "All the propellant burnt since launch, by the outage's start and duration. Darker "
        "outages cost more, and grey ones cannot be recovered at all."
    )
    parts: list[str | Table | Chart] = [
        scan._headline(),
        Chart("scan", caption, partial(plot_scan, scan, tank)),
        Table("Propellant (- is unrecoverable, ? unsolved)", *scan._table()),
        RECOVERY,
    ]
    return Report("Outage scan", parts, attributes(scan, "starts durations propellant status"))


def of_risk(risk: Risk) -> Report:
    """The success rate and the propellant."""
    caption = (
        "The part of the flights that arrives within each amount of propellant. Where the curve "
        "levels off, a larger tank no longer helps."
    )
    parts: list[str | Chart] = [
        *str(risk).splitlines(),
        Chart("risk", caption, partial(plot_risk, risk)),
        _replanning(risk),
    ]
    data = attributes(risk, "tank keep_margin success_rate percentiles status propellant")
    return Report("Risk of outages", parts, data | {"interval": list(risk.interval())})


def of_odds(risks: Sequence[Risk]) -> Report:
    """One flight's success rate for each tank."""
    rows = [
        [f"{each.tank:g}", *(f"{part:.1%}" for part in (each.success_rate, *each.interval()))]
        for each in risks
    ]
    caption = "The chance of arriving, by the tank. Every tank meets the same random outages."
    parts: list[str | Table | Chart] = [
        Table("Flights that arrive", ["tank (kg)", "arrive", "95% from", "95% to"], rows),
        Chart("odds", caption, partial(plot_odds, {title(risks[0].solution): risks})),
        _replanning(risks[0]),
    ]
    return Report("Odds against tank", parts, {"risks": [of_risk(each).data for each in risks]})


def _replanning(risk: Risk) -> str:
    if risk.keep_margin:
        return _KEEPING
    return f"{RECOVERY} The new plan keeps no coast in reserve for the next outage."


def of_designs(designs: Designs) -> Report:
    """Every choice of coasts, and the best."""
    tank = f"{designs.propellant:g} kg"
    best = designs.best if any(each.status == "solved" for each in designs.designs) else None
    caption = (
        "Each design's margin against the propellant that it burns with no outage. A longer coast "
        "holds more thrust in reserve, but leaves less propellant to use it."
    )
    parts: list[str | Table | Chart] = [
        f"With {tank} the best design survives any outage of {best.margin / day:.3f} d."
        if best
        else f"No design was found that fits the tank of {tank}.",
        Table("Designs", *designs._table()),
        Chart("designs", caption, partial(plot_designs, designs)),
        f"{_MARGIN} {RECOVERY}",
    ]
    data = {
        "propellant": designs.propellant,
        "best": best and attributes(best, _DESIGN),
        "designs": [attributes(each, _DESIGN) for each in designs.designs],
    }
    return Report("Planned coasts", parts, data)


def of_trade(trade: Trade) -> Report:
    """The hardened margin for each tank."""
    pairs = zip(trade.margins, trade.propellants, strict=True)
    found = [f"{margin / day:.2f} d with {tank:g} kg" for margin, tank in pairs if margin >= 0]
    caption = "The margin that a tank buys. Each point is a flight that is shaped for its own tank."
    parts: list[str | Table | Chart] = [
        f"It survives any outage of {', or '.join(found)}." if found else "No flight was found.",
        Table("Hardened flights", *trade._table()),
        Chart("trade", caption, partial(plot_trade, trade)),
        f"{_MARGIN} {RECOVERY}",
    ]
    data = attributes(trade, "propellants margins nominal status")
    return Report("Margin against tank", parts, data)
