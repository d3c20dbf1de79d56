"""The choice of flybys: every sequence up to a length, solved and ranked."""

import json
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

from thrustarc._shared.deadline import going_on
from thrustarc._shared.json_text import Node, parsed
from thrustarc._shared.messages import concerning
from thrustarc._shared.quantities import whole_number
from thrustarc._shared.spans import ends, span
from thrustarc.dynamics import Epoch
from thrustarc.errors import InputError, SolveError
from thrustarc.parallel import Outcome, SweepKeywords, SweepOptions, run_cases
from thrustarc.phases import (
    MISSION_KEYWORDS,
    Arrival,
    Coast,
    Departure,
    Flyby,
    HighThrust,
    LowThrust,
    identify,
    specification_of,
    value_of,
)
from thrustarc.search import Beginning, Search
from thrustarc.solution import (
    DEFAULT_TOLERANCE,
    Solution,
    Statistics,
    flight_data,
    read_flight,
    record_of,
    verify,
)
from thrustarc.solver import LocalSolver, Mission, Strategy, measuring
from thrustarc.spacecraft import Budget

MOST_ROUTES = 10_000
_MOST_FLYBYS = 48
"""A mission has room for no more phases."""
_SURVEY_SHARE, _NARROWEST = 5, 100
"""The survey's beam is this many times narrower than a solve's, and at least this wide."""
_SURVEY_GUESSES = 3
_FINALISTS = 2
"""So many of the best routes are then solved in full."""
_SHARED_FLYBYS = 2
"""One worker takes all the routes that start with the same so many flybys."""
_Route = tuple[int, ...]
"""The place in `via` of each flyby."""
_Beginnings = dict[_Route, Beginning]


def find_routes(
    departure: Departure,
    arrival: Arrival,
    *,
    leg: Coast | HighThrust | LowThrust,
    via: Sequence[Flyby],
    most_flybys: int = 2,
    **options: Any,
) -> list[Solution]:
    """Try every sequence of flybys between a departure and an arrival.

    Each route is surveyed by a narrow search, and the best two are then solved in full.

    Args:
        departure: The `Departure` of every route.
        arrival: The `Arrival` of every route.
        leg: The arc that is flown from each encounter to the next.
        via: The `Flyby`s to choose from, in any order and with repeats.
        most_flybys: The most flybys on one route.
        **options: Any keywords of `Mission`; and `workers`, `client`, `store` and `progress`, as
            for `sweep`. A `budget` is the mission's if it is a `Budget`, and otherwise the time (s)
            allowed for each route.

    Returns:
        A verified flight for each route on which one was found, best first.

    Raises:
        InputError: An argument makes no sense, or there are over 10,000 routes.
        SolveError: No flight was found on any route.
    """
    settings = _sweep_options(options)
    planner = _Planner(
        departure, arrival, leg, _checked(departure, arrival, leg, via, options), options
    )
    routes = list(_routes(len(planner.via), _checked_count(most_flybys, len(planner.via))))
    question = identify(["routes", planner.shortest_mission(routes), planner.via])

    def outcomes(stage: str, groups: list[list[_Route]]) -> Iterator[tuple[_Route, Outcome]]:
        chains = [[[stage, route] for route in group] for group in groups]
        results = run_cases(planner, chains, fingerprint=question, options=settings)
        for group, chain in zip(groups, results, strict=True):
            yield from zip(group, chain, strict=True)

    groups = [list(group) for _, group in groupby(routes, lambda each: each[:_SHARED_FLYBYS])]
    surveyed = dict(outcomes("survey", sorted(groups, key=len, reverse=True)))
    found = {route: surveyed[route].value for route in routes if surveyed[route].value}
    ranked = sorted(found, key=lambda route: -found[route]["merit"])
    for route, outcome in outcomes("solve", [[route] for route in ranked[:_FINALISTS]]):
        if outcome.value and outcome.value["merit"] > found[route]["merit"]:
            found[route] = outcome.value
    ranked.sort(key=lambda route: -found[route]["merit"])
    if solutions := [each for route in ranked if (each := planner.solution(route, found[route]))]:
        return solutions
    raise SolveError(
        f"no flight was found on any of {len(routes)} routes. "
        f"The last says: {surveyed[routes[-1]].message}"
    )


@dataclass(frozen=True)
class _Planner:
    """Makes each route's mission, and is the sweep's task that solves it."""

    departure: Departure
    arrival: Arrival
    leg: Coast | HighThrust | LowThrust
    via: tuple[Flyby, ...]
    options: dict[str, Any]

    def mission(self, route: _Route) -> Mission:
        middle = (phase for number in route for phase in (self.via[number], self.leg))
        return Mission(self.departure, self.leg, *middle, self.arrival, **self.options)

    def shortest_mission(self, routes: list[_Route]) -> Mission:
        """That of the shortest route that makes sense. If none does, the input is at fault."""
        for route in sorted(routes, key=len):
            with suppress(InputError):
                return self.mission(route)
        return self.mission(())

    def __call__(self, case: Any, kept: _Beginnings | None) -> tuple[dict[str, Any], _Beginnings]:
        stage, route, kept = case[0], tuple(case[1]), kept or {}
        mission = self.mission(route)
        solution = mission.solve() if stage == "solve" else self._surveyed(mission, route, kept)
        record = record_of(solution)
        value = {
            "merit": value_of(record.mission.goal, record.totals),
            "flight": flight_data(record),
            "statistics": vars(solution.statistics),
            "caveats": solution.caveats,
        }
        return value, kept

    def _surveyed(self, mission: Mission, route: _Route, kept: _Beginnings) -> Solution:
        with measuring() as stamped:
            search = Search(specification_of(mission))
            search.run(_survey_width(search), 0, self._beginning(route, kept), hops=1)
            solver = LocalSolver(specification_of(mission), "direct", DEFAULT_TOLERANCE)
            return stamped(Strategy(solver).among(search.guesses(_SURVEY_GUESSES), search))

    def _beginning(self, route: _Route, kept: _Beginnings) -> Beginning | None:
        """The beam up to a route's last flyby. It depends on the flybys so far alone."""
        if route and route not in kept:
            for other in [each for each in kept if each != route[: len(each)]]:
                del kept[other]
            with suppress(InputError), going_on():
                search = Search(specification_of(self._open_ended(route)))
                kept[route] = search.begun(
                    _survey_width(search), 0, self._beginning(route[:-1], kept)
                )
        return kept.get(route)

    def _open_ended(self, route: _Route) -> Mission:
        """A route's mission with no least time, so that its windows hold those of longer routes."""
        options, arrival = dict(self.options), self.arrival
        if options.get("duration") is not None:
            options["duration"] = 0, ends(span(options["duration"], "s", "duration"))[1]
        if (dates := arrival.checked().date_range) and (
            launch := self.departure.checked().date_range
        ):
            arrival = replace(arrival, date=(Epoch(launch[0]), Epoch(dates[1])))
        return replace(self, arrival=arrival, options=options).mission(route)

    def solution(self, route: _Route, value: dict[str, Any]) -> Solution | None:
        """A worker's or a store's flight, if it holds when it is flown again here."""
        flight = Node(parsed(json.dumps(value["flight"])), "flight")
        record = read_flight(flight, specification_of(self.mission(route)))
        if (verification := verify(record, DEFAULT_TOLERANCE)).faults:
            return None
        return Solution(
            record, "direct", verification, Statistics(**value["statistics"]), value["caveats"]
        )


def _survey_width(search: Search) -> int:
    return max(search.width // _SURVEY_SHARE, min(search.width, _NARROWEST))


def _routes(choices: int, most: int, start: _Route = ()) -> Iterator[_Route]:
    """Depth first, so that each route follows the one that it extends."""
    yield start
    for number in range(choices if len(start) < most else 0):
        yield from _routes(choices, most, (*start, number))


def _sweep_options(options: dict[str, Any]) -> SweepOptions:
    """Take a sweep's keywords out of the options."""
    names = [name for name in SweepKeywords.__annotations__ if name in options]
    return SweepOptions(**{n: options.pop(n) for n in names if not isinstance(options[n], Budget)})


def _checked(
    departure: Any, arrival: Any, leg: Any, via: Any, options: dict[str, Any]
) -> tuple[Flyby, ...]:
    """The distinct flybys of `via`, once all the arguments are of the right kinds."""
    if not (isinstance(departure, Departure) and isinstance(arrival, Arrival)):
        raise InputError("find_routes takes a Departure and then an Arrival.")
    if not isinstance(leg, Coast | HighThrust | LowThrust):
        raise InputError(f"leg= takes a Coast, a HighThrust or a LowThrust, not {leg!r}.")
    if not isinstance(via, list | tuple) or not all(isinstance(each, Flyby) for each in via):
        raise InputError("via= takes a list of flybys, such as [Flyby(VENUS, 300 * km)].")
    if unknown := sorted(options.keys() - MISSION_KEYWORDS):
        raise InputError(f"{unknown[0]}= is an option of neither a Mission nor a sweep.")
    with concerning("via"):
        flybys = [each.checked() for each in via]
    return tuple(each for k, each in enumerate(flybys) if each not in flybys[:k])


def _checked_count(given: object, choices: int) -> int:
    most = whole_number("most_flybys", given, 0, _MOST_FLYBYS)
    if (count := sum(choices**length for length in range(most + 1))) > MOST_ROUTES:
        raise InputError(
            f"{count:,} routes are more than the limit of {MOST_ROUTES:,}. "
            "Lower most_flybys=, or leave a body out of via=."
        )
    return most
