"""The report of any result."""

from collections import Counter
from functools import partial
from typing import TypeAlias, get_args

import numpy as np

from thrustarc.analysis import QUANTITIES, Comparison, Sweep
from thrustarc.errors import InputError
from thrustarc.outage import Designs, Margins, Risk, Scan, Trade, checked_tank
from thrustarc.output.plots import plot_sweep
from thrustarc.output.reports import _outages as outages
from thrustarc.output.reports._data import attributes
from thrustarc.output.reports._flights import of_comparison, of_solution
from thrustarc.output.reports._report import Chart, Report, Table
from thrustarc.solution import Solution, title

Result: TypeAlias = Solution | Comparison | Margins | Scan | Risk | Designs | Trade | Sweep
_MOST_CAUSES = 10
"""A sweep's report lists only this many causes of failure, as every cell may have its own."""


def report(result: Result, *, propellant: float | None = None) -> Report:
    """A result's tables, plots and data, followed by the flight that it concerns.

    `propellant` is the tank (kg), whose contour is drawn on a `Scan`.
    """
    if propellant is not None and not isinstance(result, Scan):
        raise InputError("propellant= draws the tank on a Scan. Leave it out for other results.")
    own = findings(result, None if propellant is None else checked_tank(propellant))
    if isinstance(result, Solution):
        return Report(title(result), own.parts, own.data)
    topic = own.title.lower()
    if isinstance(result, Comparison | Margins | Scan | Risk):
        solution = result.direct if isinstance(result, Comparison) else result.solution
        flight = of_solution(solution)
        data = own.data if isinstance(result, Comparison) else own.data | {"solution": flight.data}
        return Report(f"{title(solution)}: {topic}", [*own.parts, flight], data)
    name = _name(result)
    return Report(f"{name}: {topic}" if name else own.title, own.parts, own.data)


def findings(result: Result, tank: float | None = None) -> Report:
    """What a result says by itself, as one section of a report."""
    match result:
        case Solution():
            return of_solution(result)
        case Comparison():
            return of_comparison(result)
        case Margins():
            return outages.of_margins(result)
        case Scan():
            return outages.of_scan(result, tank)
        case Risk():
            return outages.of_risk(result)
        case Designs():
            return outages.of_designs(result)
        case Trade():
            return outages.of_trade(result)
        case Sweep():
            return _of_sweep(result)
    kinds = ", ".join(kind.__name__ for kind in get_args(Result))
    raise InputError(f"there is no report of a {type(result).__name__}. Give one of: {kinds}.")


def _name(result: Designs | Trade | Sweep) -> str:
    if isinstance(result, Designs):
        return next((each.mission.name for each in result.designs), "")
    return result.mission.name if isinstance(result, Trade) else result.name


def _of_sweep(result: Sweep) -> Report:
    failed = result.status != "solved"
    causes = Counter(zip(result.status[failed], result.messages[failed], strict=True))
    commonest = causes.most_common(_MOST_CAUSES)
    rows = [[str(status), str(count), str(why)] for (status, why), count in commonest]
    parts: list[str | Table | Chart] = [
        *(line.strip() for line in str(result).splitlines()[:2]),
        Chart("sweep", "Cells with no answer are marked.", partial(plot_sweep, result)),
        *([Table("The commonest failures", ["status", "cells", "cause"], rows)] if rows else []),
        "Each cell is the ballistic arc that Lambert's solver gives."
        if result.counts["solved"] and np.isnan(result.final_mass).all()
        else "Each cell is a local optimum in patched conics, verified by flying it again.",
    ]
    return Report("Sweep", parts, attributes(result, " ".join(["axes counts status", *QUANTITIES])))
