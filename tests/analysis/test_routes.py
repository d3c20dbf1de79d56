"""Choosing the route, and the porkchop."""

import inspect
import json

import numpy as np
import pytest

from thrustarc import (
    Arrival,
    Coast,
    Departure,
    Flyby,
    HighThrust,
    InputError,
    Mission,
    SolveError,
    Stage,
    find_routes,
    lambert,
    porkchop,
)
from thrustarc.analysis import _routes
from thrustarc.bodies import EARTH, MARS, MERCURY, VENUS
from thrustarc.cli import main
from thrustarc.output import plot_routes, plot_sweep, report
from thrustarc.phases import MISSION_KEYWORDS
from thrustarc.units import day, km

STAGE = Stage(isp=320)
LAUNCH = Departure(EARTH, date=("2028-03-01", "2028-04-10"), mass=1000, vinf=None, stage=STAGE)
ARRIVAL = Arrival(MERCURY, vinf=None)
ASKED = {
    "leg": HighThrust(STAGE, (60 * day, 190 * day)),
    "via": [Flyby(VENUS, 300 * km)],
    "most_flybys": 1,
    "objective": "delta_v",
    "duration": (0, 330 * day),
}


def route(solution):
    return [event.body for event in solution.events if event.body]


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    return tmp_path_factory.mktemp("routes") / "kept.jsonl"


@pytest.fixture(scope="module")
def routes(store):
    return find_routes(LAUNCH, ARRIVAL, **ASKED, store=store, workers=2)


def test_venus_is_the_cheaper_way_to_mercury(routes):
    assert list(map(route, routes)) == [["Earth", "Venus", "Mercury"], ["Earth", "Mercury"]]
    assert routes[0].delta_v < routes[1].delta_v - 1 * km
    assert all(not each.verification.faults and each.duration < 330.001 * day for each in routes)
    direct = Mission(LAUNCH, ASKED["leg"], ARRIVAL, objective="delta_v").solve()
    assert routes[1].delta_v == pytest.approx(direct.delta_v, abs=0.01)
    assert [each.get_text() for each in plot_routes(routes).axes[0].get_yticklabels()] == [
        "Venus",
        "direct",
    ]


def test_a_store_gives_the_same_routes_with_no_solve_and_no_other_questions(
    routes, store, monkeypatch
):
    monkeypatch.setattr(_routes, "Search", None)
    monkeypatch.setattr(Mission, "solve", None)
    again = find_routes(LAUNCH, ARRIVAL, **ASKED, store=store, workers=1)
    assert list(map(str, again)) == list(map(str, routes))
    with pytest.raises(InputError, match="another"):
        find_routes(LAUNCH, ARRIVAL, **ASKED | {"via": [Flyby(VENUS, 900 * km)]}, store=store)


def test_routes_that_start_alike_share_their_first_legs():
    options = {"objective": "delta_v"}
    planner = _routes._Planner(
        LAUNCH, ARRIVAL, Coast((60 * day, 250 * day)), tuple(ASKED["via"]), options
    )
    kept, fresh = {}, {}
    first = planner._beginning((0,), kept)
    shared, alone = (planner._beginning((0, 0), each) for each in (kept, fresh))
    assert kept[(0,)] is first
    assert np.array_equal(shared.decisions, alone.decisions) and shared.sweeps.shape[1] == 2


def test_with_no_route_to_be_found_the_error_says_why():
    weak = Departure(EARTH, date="2028-03-20", mass=1000, vinf=(0, 1 * km))
    with pytest.raises(SolveError, match="any of 1 routes"):
        find_routes(weak, ARRIVAL, leg=Coast(100 * day), via=[], most_flybys=0)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"via": [VENUS]}, "list of flybys"),
        ({"leg": STAGE}, "leg= takes"),
        ({"most_flybys": -1}, "whole number"),
        ({"via": [Flyby(VENUS), Flyby(EARTH)], "most_flybys": 20}, "more than the limit"),
        ({"objectve": "mass"}, "objectve= is an option of neither"),
        ({"leg": Coast(), "duration": None}, "give it a duration"),
    ],
)
def test_a_mistake_in_the_question_is_refused(change, words):
    with pytest.raises(InputError, match=words):
        find_routes(LAUNCH, ARRIVAL, **ASKED | change)


def test_the_list_of_a_missions_keywords_is_complete():
    taken = inspect.signature(Mission).parameters.values()
    assert set(MISSION_KEYWORDS) == {each.name for each in taken if each.kind == each.KEYWORD_ONLY}


@pytest.fixture
def asked(tmp_path, monkeypatch):
    """The direct route's mission and the store's fingerprint, as the command would use them."""
    seen = []

    def stop(planner, chains, fingerprint, options):
        seen.append((planner.mission(()), fingerprint.digest))
        raise SolveError("only looking")

    def ask(arguments, via):
        (tmp_path / "trip.py").write_text(
            "from thrustarc import *\nfrom thrustarc.bodies import *\n"
            f"from thrustarc.units import *\nmission = Mission({arguments})\n"
        )
        assert main(["routes", str(tmp_path / "trip.py"), "--via", via]) == 1
        return seen.pop()

    monkeypatch.setattr(_routes, "run_cases", stop)
    return ask


@pytest.mark.parametrize(("keyword", "value"), [("min_altitude", 900 * km), ("shadow", True)])
def test_the_command_keeps_a_missions_least_altitude_and_shadow(asked, keyword, value):
    phases = (
        "Departure(Orbit(EARTH, a=30_000 * km, e=0, i=0), date='2028-03-20', mass=1000), "
        "LowThrust(Thruster(thrust=2, isp=2000), (day, 10 * day)), "
        "Arrival(Orbit(EARTH, a=42_164 * km, e=0, i=0))"
    )
    mission, fingerprint = asked(f"{phases}, {keyword}={value}", "moon")
    assert getattr(mission, keyword) == value
    assert fingerprint != asked(phases, "moon")[1]


def test_a_mission_that_gives_neither_keeps_the_fingerprint_that_older_stores_hold(asked):
    arguments = (
        "Departure(EARTH, date='2028-03-20', mass=1000, vinf=None, stage=Stage(isp=320)), "
        "Coast((80 * day, 250 * day)), Arrival(MARS, None), name='trip'"
    )
    assert asked(arguments, "venus")[1] == "c05e0d330e5153dd"


def test_each_cell_of_a_porkchop_is_lamberts_arc():
    grid = porkchop(
        EARTH, MARS, launch=("2020-06-01", "2020-09-01"), duration=(120 * day, 400 * day)
    )
    assert grid.counts["solved"] == 100 * 100
    for index in [(0, 0), (17, 99), (60, 30), (99, 55)]:
        launch, duration = grid.cell(index).values()
        start, end = EARTH.state(launch), MARS.state(launch + duration)
        first, last = lambert(start[:3], end[:3], duration)
        assert grid.departure_speed[index] == pytest.approx(np.linalg.norm(first - start[3:]))
        assert grid.arrival_speed[index] == pytest.approx(np.linalg.norm(last - end[3:]))
    # The least C3 of the window in which Perseverance left is about 13.1 km^2/s^2.
    assert (grid.departure_speed[grid.best()] / km) ** 2 == pytest.approx(13.1, abs=0.15)
    assert plot_sweep(grid).axes and "Lambert" in str(report(grid))


@pytest.mark.parametrize(
    ("launch", "duration", "words"),
    [
        (["2020-07-30"], [200], "write 200 \\* day"),
        ([1.0, 2.0], [200 * day], "takes dates"),
        (("2021-01-01", "2020-01-01"), [200 * day], "reversed"),
        (["2053-01-01"], [900 * day], "Mars"),
    ],
)
def test_a_mistake_in_a_porkchop_is_refused(launch, duration, words):
    with pytest.raises(InputError, match=words):
        porkchop(EARTH, MARS, launch=launch, duration=duration)


def test_both_run_from_the_command_line(tmp_path, capsys):
    words = "porkchop earth mars --launch 2020-06-01 2020-09-01 --duration 120 400 --steps 9 --json"
    assert main([*words.split(), "--out", str(tmp_path)]) == 0
    assert np.shape(json.loads(capsys.readouterr().out)["departure_speed"]) == (9, 9)
    (tmp_path / "trip.py").write_text(
        "from thrustarc import *\nfrom thrustarc.bodies import *\nfrom thrustarc.units import *\n"
        "launch = Departure(EARTH, date='2028-03-20', mass=1000, vinf=None, stage=Stage(isp=320))\n"
        "mission = Mission(launch, Coast((80 * day, 250 * day)), Arrival(MARS, None))\n"
    )
    words = f"routes {tmp_path / 'trip.py'} --via venus --most-flybys 1 --workers 1 --json"
    assert main([*words.split(), "--out", str(tmp_path)]) == 0
    assert json.loads(capsys.readouterr().out)["routes"][0]["route"] == ["Earth", "Venus", "Mars"]
    assert {"sweep.png", "routes.png", "solution.json"} <= {
        each.name for each in tmp_path.iterdir()
    }
