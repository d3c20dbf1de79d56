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
from thrustarc.output.reports._opening import flight_answer, flight_question, opened
from thrustarc.output.reports._report import Chart, Report, Table
from thrustarc.solution import Solution, title
from thrustarc.solver import Mission

Result: TypeAlias = Solution | Comparison | Margins | Scan | Risk | Designs | Trade | Sweep
_QUESTIONS: dict[type, str] = {
    Comparison: "Do collocation and Pontryagin's indirect method find the same flight?",
    Margins: "How long may the engine be off, from each day of the flight, without losing it?",
    Scan: "How much propellant does the flight need after each outage of its engine?",
    Risk: "How likely is the flight to arrive, when its engine stops at random?",
    Designs: "Which planned coasts let the flight survive the longest outage of its engine?",
    Trade: "How long an outage of its engine can the flight be made to survive, for each tank?",
    Sweep: "How does the best flight change over the range of the inputs?",
}
_MOST_CAUSES = 10
"""A sweep's report lists only this many causes of failure, as every cell may have its own."""


def report(result: Result, *, propellant: float | None = None) -> Report:
    """Make the report of a result: a summary, its tables and figures, and then its flight.

    Args:
        result: A `Solution`, `Comparison`, `Margins`, `Scan`, `Risk`, `Designs`, `Trade` or
            `Sweep`.
        propellant: The tank (kg), whose contour is drawn on a `Scan`.

    Returns:
        The report. Its figures are drawn only when they are shown or written.

    Raises:
        InputError: If `result` is of another kind, or `propellant` is given with anything but a
            `Scan`.
    """
    if propellant is not None and not isinstance(result, Scan):
        raise InputError("propellant= draws the tank on a Scan. Leave it out for other results.")
    own = findings(result, None if propellant is None else checked_tank(propellant))
    if isinstance(result, Solution):
        whole = Report(title(result), own.parts, own.data)
        return opened(whole, flight_question(result), result, flight_answer(result))
    topic, (answer, *parts) = own.title.lower(), own.parts
    question = next(text for kind, text in _QUESTIONS.items() if isinstance(result, kind))
    if isinstance(result, Comparison | Margins | Scan | Risk):
        solution = result.direct if isinstance(result, Comparison) else result.solution
        flight = of_solution(solution)
        data = own.data if isinstance(result, Comparison) else own.data | {"solution": flight.data}
        whole = Report(f"{title(solution)}: {topic}", [*parts, flight], data)
        return opened(whole, question, solution, str(answer))
    mission = _mission(result)
    name = result.name if isinstance(result, Sweep) else mission and mission.name
    whole = Report(f"{name}: {topic}" if name else own.title, parts, own.data)
    return opened(whole, question, mission, str(answer))


def findings(result: Result, tank: float | None = None) -> Report:
    """What a result says by itself, as one section of a report. Its answer comes first."""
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


def _mission(result: Designs | Trade | Sweep) -> Mission | None:
    if isinstance(result, Designs):
        return next((each.mission for each in result.designs), None)
    return result.mission if isinstance(result, Trade) else None


def _of_sweep(result: Sweep) -> Report:
    failed = result.status != "solved"
    causes = Counter(zip(result.status[failed], result.messages[failed], strict=True))
    commonest = causes.most_common(_MOST_CAUSES)
    rows = [[str(status), str(count), str(why)] for (status, why), count in commonest]
    caption = "The result over the inputs. Cells with no answer are marked by their status."
    parts: list[str | Table | Chart] = [
        " ".join(line.strip().rstrip(".") + "." for line in str(result).splitlines()[:2]),
        Chart("sweep", caption, partial(plot_sweep, result)),
        *([Table("The commonest failures", ["status", "cells", "cause"], rows)] if rows else []),
        "Each cell is the ballistic arc that Lambert's solver gives."
        if result.counts["solved"] and np.isnan(result.final_mass).all()
        else "Each cell is a local optimum in patched conics, verified by flying it again.",
    ]
    return Report("Sweep", parts, attributes(result, " ".join(["axes counts status", *QUANTITIES])))
