"""What each command does."""

import inspect
from argparse import Namespace
from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from typing import Any, NamedTuple

from thrustarc import Solution, compare, outage
from thrustarc._shared.tables import text_table
from thrustarc.cli import _catalogue as catalogue
from thrustarc.cli._source import Source, find
from thrustarc.cli._surveys import porkchop_of, routes_of
from thrustarc.cli._terminal import Progress
from thrustarc.cli._text_plot import text_plot
from thrustarc.errors import InputError
from thrustarc.outage import checked_tank
from thrustarc.output import (
    Report,
    Result,
    findings,
    flight_answer,
    load,
    of_odds,
    of_routes,
    opened,
    report,
    route_table,
    strict,
)
from thrustarc.solution import title
from thrustarc.units import day

_SWEEPS = {
    "margins": ("margins", "times"),
    "scan": ("scan", "scan_starts", "scan_durations"),
    "risk": ("risk", "samples", "seed", "tanks"),
    "designs": ("search_coasts", "final_coasts", "coasts"),
}
"""Each analysis of `outage`, and the options that ask for it."""
_OUTAGE_QUESTION = (
    "Which unforeseen outages of its engine does the flight survive, and at what cost?"
)
_NEGLIGIBLE_MARGIN = 0.1 * day
"""A flight whose worst margin is only a couple of hours gets advice on how to gain one."""


class Answer(NamedTuple):
    """The `text` to print, the `report` if one is wanted, and the `flight` to export."""

    text: str
    report: Callable[[], Report]
    flight: Solution | None = None
    status: str = "done"


def _solve(options: Namespace, progress: Progress) -> Answer:
    solution = _solved(find(options.mission), options, progress)
    return Answer(
        f"{solution}\n\n{text_plot(solution)}", cache(partial(report, solution)), solution
    )


def _compare(options: Namespace, progress: Progress) -> Answer:
    solution = _solved(find(options.mission), options, progress)
    with progress.step("solving by the other method"):
        comparison = compare(solution)
    status = "done" if comparison.agrees else "disagree"
    return Answer(str(comparison), cache(partial(report, comparison)), solution, status)


def _outage(options: Namespace, progress: Progress) -> Answer:
    asked, source = _analyses(options), find(options.mission)
    needed = options.keep_margin or {"margins", "risk", "designs"} & set(asked)
    tank = _tank(source, options, needed=bool(needed))
    solution, level = _solved(source, options, progress), _given(options, "level", "slip")
    chance = _given(options, "samples", "seed", "keep_margin")
    calls: dict[str, Callable[..., Result]] = {
        "margins": partial(outage.margins, solution, tank, options.times, **level),
        "scan": partial(
            outage.scan, solution, options.scan_starts, options.scan_durations, **level
        ),
        "risk": partial(outage.risk, solution, tank, **chance),
        "designs": partial(
            outage.search_coasts, source.mission, tank, options.final_coasts, options.coasts
        ),
    }
    results: dict[str, Result] = {}
    if options.start:
        how = level | _given(options, "method", "keep_margin")
        with progress.step("recovering"):
            results["recovery"] = outage.recover(
                solution, options.start, options.duration, propellant=tank, **how
            )
    for name in asked:
        with progress.step(f"finding the {name}", bar=True):
            results[name] = calls[name](**_sweep_options(options, name if len(asked) > 1 else ""))
    others = []
    for each in options.tanks or ():
        with progress.step(f"finding the risk with {each:g} kg", bar=True):
            sweep = _sweep_options(options, f"risk-{each:g}")
            others.append(outage.risk(solution, each, **chance, **sweep))
    nominal = f"{title(solution)} burns {solution.propellant:.3f} kg with no outage."
    found = map(str, [*results.values(), *others])
    text = "\n\n".join([nominal, *found, *_advice(results.get("margins"))])
    heading = f"{title(solution)}: engine outages"
    whole = partial(_gathered, heading, results, solution, tank, others)
    recovery = results.get("recovery")
    return Answer(text, cache(whole), recovery if isinstance(recovery, Solution) else solution)


def _harden(options: Namespace, progress: Progress) -> Answer:
    source, found = find(options.mission), None
    results: dict[str, Result] = {}
    both = bool(options.trade and options.propellant)
    limits = _given(options, "shortest_arc", "final_mass")
    if options.margin:
        with progress.step("finding the least tank"):
            found = outage.least_tank(source.mission, options.margin, **limits)
    elif options.propellant or not options.trade:
        tank = _tank(source, options, needed=True)
        with progress.step("hardening"):
            solution = outage.harden(source.mission, tank, **limits)
        # Propellant that would leave the spacecraft too light is not there to be burnt.
        tank = min(
            tank, solution.propellant + solution.final_mass - limits.get("final_mass", -tank)
        )
        with progress.step("checking the margins", bar=True):
            found = outage.margins(solution, tank, **_sweep_options(options, "margins" * both))
    if found:
        results["margins"] = found
    if options.trade:
        with progress.step("hardening for each tank", bar=True):
            sweep = _sweep_options(options, "trade" * both)
            results["trade"] = outage.trade(source.mission, options.trade, **limits, **sweep)
    flight = found.solution if found else None
    text = "\n\n".join(str(each) for each in (flight, *results.values()) if each)
    heading = f"{source.mission.name or 'Mission'}: hardened against outages"
    return Answer(text, cache(partial(_gathered, heading, results, flight)), flight)


def _routes(options: Namespace, progress: Progress) -> Answer:
    mission = find(options.mission).mission
    with progress.step("solving each route", bar=True):
        found = routes_of(mission, options, _sweep_options(options))
    text = f"{text_table(*route_table(found))}\n\n{found[0]}"
    return Answer(text, cache(partial(of_routes, found)), found[0])


def _porkchop(options: Namespace, progress: Progress) -> Answer:
    found = porkchop_of(options)
    return Answer(str(found), cache(partial(report, found)))


def _study(options: Namespace, progress: Progress) -> Answer:
    run = catalogue.study(options.name).run
    sweeps = bool(inspect.signature(run).parameters)
    if not sweeps and _given(options, "workers", "scheduler", "store", "budget"):
        progress.note(f"{options.name} runs no sweep, so it has no use for the sweep options.")
    with progress.step(f"running the {options.name} study", bar=sweeps):
        found = run(**_sweep_options(options)) if sweeps else run()
    return Answer(str(found), lambda: found)


def _list(options: Namespace, progress: Progress) -> Answer:
    names = {
        "missions": {name: each.description for name, each in catalogue.MISSIONS.items()},
        "studies": {n: catalogue.description(catalogue.study(n)) for n in catalogue.study_names()},
    }
    headings = "Missions, for solve, compare, outage, harden and routes:", "Studies, for study:"
    blocks = [
        "\n".join([heading, *(f"  {name:<21}{about}" for name, about in listed.items())])
        for heading, listed in zip(headings, names.values(), strict=True)
    ]
    return Answer("\n\n".join(blocks), partial(Report, "", [], names))


COMMANDS = {
    "solve": _solve,
    "compare": _compare,
    "outage": _outage,
    "harden": _harden,
    "routes": _routes,
    "porkchop": _porkchop,
    "study": _study,
    "list": _list,
}


def _given(options: Namespace, *names: str) -> dict[str, Any]:
    """Those of the options that were given, so that the library's defaults serve for the rest."""
    values = {name: getattr(options, name) for name in names}
    return {name: each for name, each in values.items() if each is not None and each is not False}


def _solved(source: Source, options: Namespace, progress: Progress) -> Solution:
    """The source's solution. A saved one is used as it is, unless an option says how to solve."""
    how = _given(options, "method", "continuation", "tolerance", "warm_start", "effort")
    if saved := source.solution:
        if not how:
            return saved
        if saved.outages or saved.method == "hardened":
            raise InputError(
                f"{options.mission} is a recovered or hardened flight, which solving its mission "
                "again would lose. Leave out the solver's options."
            )
    if options.continuation:
        if options.method == "direct" or options.warm_start:
            raise InputError("--continuation goes with neither --method direct nor --warm-start.")
        how["method"] = "indirect"
    else:
        # A larger effort asks for a new search, which a start from the saved flight would skip.
        start = None if options.effort else saved
        how["warm_start"] = start if options.warm_start is None else load(options.warm_start)
    with progress.step("solving"):
        return source.mission.solve(**how)


def _analyses(options: Namespace) -> list[str]:
    """The sweeps that `outage` is asked for. With nothing asked, it is the margins."""
    if len(options.start or ()) != len(options.duration or ()):
        raise InputError("give one --duration for each --start, in days.")
    asked = [name for name, flags in _SWEEPS.items() if _given(options, *flags)]
    if options.level and {"risk", "designs"} & set(asked):
        raise InputError("--risk and --search-coasts take the engine fully off. Leave out --level.")
    if options.slip and not options.start and {"risk", "designs"} & set(asked):
        raise InputError("--risk and --search-coasts keep every date. Leave out --slip.")
    if options.keep_margin and not (options.start or "risk" in asked):
        raise InputError("--keep-margin goes with --risk, or with --start and --duration.")
    return asked or ([] if options.start else ["margins"])


def _tank(source: Source, options: Namespace, needed: bool) -> Any:
    """The tank (kg), or None if it is neither known nor `needed`."""
    tank = options.propellant or source.propellant
    if tank is None and needed:
        raise InputError(
            "the size of the tank is not known. Give --propellant KG, or define `propellant` "
            "in the mission's file."
        )
    return None if tank is None else checked_tank(tank)


def _sweep_options(options: Namespace, part: str = "") -> dict[str, Any]:
    """The keywords for a sweep.

    A store holds one question, so each `part` of a command that runs several gets its own store.
    """
    sweep = _given(options, "workers", "store", "budget")
    if options.scheduler is not None:
        sweep["client"] = options.scheduler
    if options.store and part:
        sweep["store"] = options.store.parent / f"{options.store.stem}-{part}{options.store.suffix}"
    return sweep | ({"progress": False} if options.quiet else {})


def _advice(margins: Result | None) -> list[str]:
    if not isinstance(margins, outage.Margins):
        return []
    if margins.over_tank or margins.worst > _NEGLIGIBLE_MARGIN:
        return []
    return [
        "The flight has next to no margin. `--search-coasts` looks for planned coasts that give it "
        "one,\nand `thrustarc harden` shapes the whole flight for the largest."
    ]


def _gathered(
    heading: str,
    results: Mapping[str, Result],
    flight: Solution | None,
    tank: float | None = None,
    other_tanks: Sequence[outage.Risk] = (),
) -> Report:
    """A section for each result, and one for the flight unless a recovery has taken its place."""
    sections = {name: findings(result, tank) for name, result in results.items()}
    if other_tanks and isinstance(first := results["risk"], outage.Risk):
        sections["odds"] = of_odds(sorted([first, *other_tanks], key=lambda each: each.tank))
    if flight and "recovery" not in results:
        sections["solution"] = findings(flight)
    data = {"solution": strict(flight)} | {name: each.data for name, each in sections.items()}
    answers = [
        flight_answer(each) if isinstance(each, Solution) else str(sections[name].parts[0])
        for name, each in results.items()
    ]
    whole = Report(heading, list(sections.values()), data)
    return opened(whole, _OUTAGE_QUESTION, flight, " ".join(answers))
