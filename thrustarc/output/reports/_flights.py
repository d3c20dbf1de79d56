"""What is reported of a solution, and of a comparison."""

from collections.abc import Iterator, Sequence
from functools import partial

from thrustarc.analysis import Comparison, sensitivities
from thrustarc.dynamics import MASS
from thrustarc.ephemeris import name_of
from thrustarc.errors import InputError
from thrustarc.output.plots import (
    plot_comparison,
    plot_controls,
    plot_elements,
    plot_routes,
    plot_trajectory,
)
from thrustarc.output.reports._data import attributes, strict
from thrustarc.output.reports._opening import engine_numbers, flight_answer, opened
from thrustarc.output.reports._report import Chart, Report, Table
from thrustarc.solution import (
    SPIRAL,
    Solution,
    Summary,
    event_table,
    record_of,
    route_of,
    summary_of,
)
from thrustarc.spacecraft import J2, Force, ThirdBody
from thrustarc.units import day, km

_METHODS = {
    "direct": "by collocation",
    "indirect": "by shooting on Pontryagin's conditions",
    "hardened": "together with its recoveries",
}
_GAPS = (
    "agrees verdict mass_gap switch_gap position_gap direction_gap costate_gap hamiltonian_drift "
    "transversality arcs primer_peaks primer_gap direct indirect"
)
_CONTROLS = (
    "How the spacecraft is flown. Burns are shaded, and the mass falls during them. Where a "
    "switching function is drawn, an optimal engine is on exactly while it is positive."
)
_PATH = (
    "The key tells the burns from the coasts, and numbers the events in order. Any arrows give "
    "the direction of the thrust."
)
_BEFORE_END = 1e-3
"""A burn's final mass is read this long (s) before its end.

At an event the state is that after it, when a stage may have burnt too.
"""


def of_solution(solution: Solution) -> Report:
    """Events, plots, verification, sensitivities and assumptions."""
    slopes, summary = _sensitivities(solution), summary_of(solution)
    parts: list[str | Table | Chart | Report] = [
        f"This is {summary.aim.words}."
        if solution.method == SPIRAL
        else f"A local optimum for {summary.aim.words}, found {_METHODS[solution.method]}.",
        *(f"Warning: {each}" for each in solution.caveats),
        Table("", ["", ""], summary.figures),
        Table("Events", *event_table(solution.events)),
        *([_bounds(summary)] if summary.bounds else []),
        *_paths(solution),
        Chart("controls", _CONTROLS, partial(plot_controls, solution)),
        *([_burns(solution)] if solution.burns else []),
        _verification(solution),
        *([slopes] if slopes else []),
        Report("Assumptions", _assumptions(solution)),
    ]
    return Report("The flight", parts, strict(solution) | {"sensitivities": slopes and slopes.data})


def of_comparison(comparison: Comparison) -> Report:
    """The verdict, and what it rests on."""
    tables = [Table(name, *table) for name, table in comparison._tables().items()]
    caption = (
        "The thrust and the switching function by both methods, and the gaps between their "
        "flights. Where the methods agree, the curves lie on each other and the gaps stay small."
    )
    chart = Chart("comparison", caption, partial(plot_comparison, comparison))
    checks = [strict(each) | attributes(each, "passed") for each in comparison.checks]
    return Report(
        "Direct against indirect",
        [comparison.verdict, *tables[:2], chart, *tables[2:]],
        attributes(comparison, _GAPS) | {"checks": checks},
    )


def of_routes(solutions: Sequence[Solution]) -> Report:
    """The ranking of `find_routes`, and its best flight."""
    aim = summary_of(solutions[0]).aim
    parts: list[str | Table | Chart | Report] = [
        f"The best local optimum found on each route, ranked by {aim.words}.",
        Table("", *route_table(solutions)),
        Chart(
            "routes",
            "When each route meets its bodies, and what it achieves. The best route is on top.",
            partial(plot_routes, solutions),
        ),
        of_solution(solutions[0]),
    ]
    routes = [strict(each) | {"route": route_of(record_of(each))} for each in solutions]
    best = f"The best of {len(solutions)} is {' - '.join(routes[0]['route'])}."
    question = f"Which sequence of flybys is the best for {aim.words}?"
    whole = Report("Routes", parts, {"routes": routes})
    return opened(whole, question, solutions[0], f"{best} {flight_answer(solutions[0])}")


def route_table(solutions: Sequence[Solution]) -> tuple[list[str], list[list[str]]]:
    """Headings, and a row for each route."""
    rows = [
        [
            " - ".join(route_of(record_of(each))),
            date.iso("TDB")[:10] if (date := each.events[0].date) else "",
            f"{each.duration / day:.0f}",
            f"{(each.events[0].excess_speed or 0.0) / km:.3f}",
            f"{each.delta_v / km:.4f}",
            f"{each.final_mass:.1f}",
        ]
        for each in solutions
    ]
    return ["route", "launch", "days", "vinf (km/s)", "delta-v (km/s)", "final mass (kg)"], rows


def _paths(solution: Solution) -> Iterator[Chart]:
    """The path about each centre, and about a planet also how the orbit changes."""
    spirals = {f"spiral-{number}-": each for number, each in enumerate(solution.spirals, 1)}
    for prefix, each in ({"": solution} | spirals).items():
        centre, what = record_of(each).mission.centre, "spiral" if prefix else "flight"
        view = ", seen from the north of the ecliptic" if centre.is_sun else f" about {centre.name}"
        caption = f"The {what}{view}. {_PATH}"
        yield Chart(f"{prefix}trajectory", caption, partial(plot_trajectory, each))
        if not centre.is_sun:
            caption = f"How the size, shape and tilt of the orbit about {centre.name} change."
            yield Chart(f"{prefix}elements", caption, partial(plot_elements, each))


def _bounds(summary: Summary) -> Report:
    note = (
        "The optimum lies on each of these limits. A gain is the objective's slope by its limit, "
        "so it holds for small changes, and until another limit takes over."
    )
    return Report("Bounds", [note, Table("", *summary.bound_table)])


def _burns(solution: Solution) -> Table:
    rows = []
    for number, (start, end) in enumerate(solution.burns, 1):
        before, after = solution.state([start, max(start, end - _BEFORE_END)])[:, MASS]
        days = (f"{time / day:.3f}" for time in (start, end, end - start))
        rows.append([str(number), *days, f"{before - after:.3f}"])
    return Table("Burns", ["burn", "from day", "to day", "days", "propellant (kg)"], rows)


def _verification(solution: Solution) -> Report:
    check, work = solution.verification, solution.statistics
    rows = [
        [str(number), f"{miss.position / km:.3g}", f"{miss.velocity:.2g}", f"{miss.mass:.2g}"]
        for number, miss in enumerate(check.legs, 1)
    ]
    headings = ["leg", "position (km)", "velocity (m/s)", "mass (kg)"]
    method = (
        "Each leg was flown again on the reported thrust, by a Runge-Kutta integrator in Cartesian "
        f"coordinates, and had to end within {check.tolerance / km:g} km. Each rule of the mission "
        "was checked again in physical units."
    )
    effort = (
        f"The solve took {work.seconds:.2f} s of CPU, with {work.nlp_iterations} IPOPT and "
        f"{work.shooting_iterations} shooting iterations."
    )
    misses = Table("Miss at the end of each leg", headings, rows)
    spirals = [
        f"Spiral {number} was flown by the full equations. It took {time / day:+.2g} d and "
        f"{mass:+.2g} kg beyond the plan."
        for number, (time, mass) in enumerate(check.spirals, 1)
    ]
    flown: list[str | Table] = [method, misses, *spirals, *check.faults, effort]
    return Report("Verification", flown if check.legs else spirals)


def _sensitivities(solution: Solution) -> Report | None:
    """The section on sensitivities, or None for a flight that `sensitivities` refuses."""
    try:
        slopes = sensitivities(solution)
    except InputError:
        return None
    note = (
        "The slope of the optimum by each number of the mission, from the costates. The other "
        "fixed durations are held, so raising a date or a duration also moves the later events."
    )
    return Report("Sensitivities", [note, Table("", *slopes._table())], strict(slopes))


def _force_name(force: Force) -> str:
    if isinstance(force, ThirdBody):
        return f"the pull of {name_of(force.body)}"
    return "its bulge (J2)" if isinstance(force, J2) else "a force of the mission's own"


def _assumptions(solution: Solution) -> list[str | Table]:
    mission = record_of(solution).mission
    forces = (force for arc in mission.arcs.values() for force in mission.forces_on(arc))
    names = list(dict.fromkeys(map(_force_name, forces)))
    centre, axes = mission.centre, "heliocentric, in the ecliptic of J2000"
    axes = axes if centre.is_sun else f"relative to {centre.name}, in {centre.axes_name}"
    others = f"and {' and '.join(names)}" if names else "alone"
    parts: list[str | Table] = [
        f"Patched conics: apart from its thrust, the spacecraft feels the gravity of "
        f"{centre.name} {others}. "
        "Spheres of influence are points, and flybys and high-thrust burns take no time.",
        "The optimum is local: a better flight of another shape may exist. Vectors are "
        f"{axes}, and dates are TDB.",
    ]
    engines = zip(mission.engines.items(), solution.engines, strict=True)
    rows = [
        [f"phase {index + 1}: {type(engine).__name__}", engine_numbers(engine, values)]
        for (index, engine), values in engines
    ]
    return [*parts, Table("Engines", ["", ""], rows)] if rows else parts
