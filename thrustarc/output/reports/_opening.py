"""What a report says of its mission before the results, and the symbols that it defines."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace

from thrustarc._shared.spans import Span, ends
from thrustarc.dynamics import STANDARD_GRAVITY
from thrustarc.output.reports._report import Report, brief
from thrustarc.phases import label
from thrustarc.solution import Solution, record_of, route_of, summary_of
from thrustarc.solver import Mission
from thrustarc.spacecraft import Engine, exhaust_speed_of, runs_on_sunlight, settings_of
from thrustarc.units import day, km

_SYMBOLS = {
    "vinf": "The excess speed: the spacecraft's speed relative to a body, far from that body.",
    "C3": "The launch energy, which is the square of the excess speed at launch.",
    "declination": "The angle of the excess velocity at launch above the planet's equator.",
    "delta-v": "The change of speed that the engines and stages make, summed over the flight.",
    "isp": "The specific impulse: the exhaust speed divided by standard gravity.",
    "J2": "The term of a planet's gravity that comes from its flattening.",
    "costates": "The slopes of the objective by the state, at each moment of an optimal flight.",
    "primer": "The costate of the velocity. An optimal flight thrusts along it.",
    "Hamiltonian": "The costates times the state's rates. It is constant on an optimal arc "
    "whose forces do not depend on the date.",
    "switching function": "What thrust gains, less what its propellant costs. An optimal flight "
    "burns where this is positive.",
    "margin": "The longest single outage of the engine that the flight can recover from.",
    "TDB": "Barycentric Dynamical Time, the time of the planetary ephemeris. It is about 69 s "
    "ahead of UTC today.",
}


def opened(report: Report, question: str, flown: Solution | Mission | None, answer: str) -> Report:
    """The report with its summary, and with the symbols that it uses."""
    summary = brief(question, _spacecraft(flown) if flown else "", answer)
    whole = replace(report, summary={name: text for name, text in summary.items() if text})
    text = " ".join([*str(whole).split(), *(each.caption for each in whole.charts)])
    used = {name: words for name, words in _SYMBOLS.items() if re.search(rf"\b{name}s?\b", text)}
    return replace(whole, symbols=used)


def flight_question(solution: Solution) -> str:
    """What the optimiser was asked."""
    centre, route = record_of(solution).mission.centre, route_of(record_of(solution))
    where = f"on the route {' - '.join(route)}" if centre.is_sun else f"about {centre.name}"
    return f"Which flight {where} is the best for {summary_of(solution).aim.words}?"


def flight_answer(solution: Solution) -> str:
    """The flight in two sentences."""
    summary, date = summary_of(solution), solution.events[0].date
    leaves = f"leaves on {date.iso('TDB')[:10]} and " if date else ""
    check = "It failed its verification." if solution.verification.faults else "It is verified."
    return (
        f"The best found {leaves}takes {_tenths(solution.duration / day)} days. It burns "
        f"{_tenths(summary.total_propellant)} kg of propellant for "
        f"{solution.delta_v / km:.3f} km/s, and ends with {solution.final_mass:.1f} kg. {check}"
    )


def _tenths(value: float) -> str:
    """To one decimal, or to three for a value so small that one would hide it."""
    return f"{value:z.{1 if value >= 10 else 3}f}"


def _spacecraft(flown: Solution | Mission) -> str:
    """Its mass, if that is known, and each engine and stage with the phases that use it."""
    phases = (flown.mission if isinstance(flown, Solution) else flown).phases
    mass = flown.initial_mass if isinstance(flown, Solution) else getattr(phases[0], "mass", None)
    uses: dict[str, list[str]] = {}
    for index, phase in enumerate(phases):
        for name in _drives(phase):
            uses.setdefault(name, []).append(label(phases, index))
    drives = [f"It has {name} for {', '.join(each)}." for name, each in uses.items()]
    start = [f"It starts with {mass:.6g} kg."] if isinstance(mass, int | float) else []
    return " ".join(start + (drives or ["It has no engine and no stage."]))


def engine_numbers(engine: Engine, values: Mapping[str, Span]) -> str:
    """An engine's settings in words. A plain factor of 1 goes without saying."""
    words = [
        f"{name} {' to '.join(f'{end:.6g}' for end in dict.fromkeys(ends(values[name])))} {unit}"
        for name, (_, unit) in settings_of(engine).items()
        if unit or values[name] != 1
    ]
    return ", ".join([*map(str.strip, words), *["on sunlight"] * runs_on_sunlight(engine)])


def _drives(phase: object) -> Iterator[str]:
    if engine := getattr(phase, "engine", None):
        numbers = engine_numbers(engine, {k: each.value for k, each in settings_of(engine).items()})
        yield f"the engine {type(engine).__name__}" + f" ({numbers})" * bool(numbers)
    if stage := getattr(phase, "stage", None):
        yield f"a stage of {exhaust_speed_of(stage) / STANDARD_GRAVITY:.4g} s"
