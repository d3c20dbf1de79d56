import datetime
import subprocess
import sys
from functools import partial

import numpy as np
import pytest

from thrustarc import (
    Arrival,
    Coast,
    Departure,
    Engine,
    Epoch,
    InputError,
    LowThrust,
    Mission,
    SolveError,
    lambert,
    sweep,
)
from thrustarc.bodies import EARTH, MARS
from thrustarc.missions.sample_return import mars
from thrustarc.output import plot_sweep
from thrustarc.phases._identity import identify
from thrustarc.units import day, deg, km

LAUNCHES = ["2005-07-25 TDB", "2005-08-12 TDB", "2005-08-30 TDB"]
DURATIONS = [180 * day, 200 * day]


def ballistic(launch=LAUNCHES[1], duration=200 * day, mass=1000, most=20 * km):
    return Mission(
        Departure(EARTH, date=launch, mass=mass, vinf=(0, most)),
        Coast(duration),
        Arrival(MARS, vinf=None),
    )


@pytest.fixture(scope="module")
def porkchop():
    return sweep(ballistic, launch=LAUNCHES, duration=DURATIONS, workers=1)


@pytest.fixture(scope="module")
def mixed():
    def make(most):
        if most == 9 * km:
            raise SolveError("gave up")
        return ballistic(most=most)

    return sweep(make, most=[8 * km, 1 * km, -1, 9 * km], workers=1)


def test_porkchop_cells_are_lamberts_arcs(porkchop):
    for index in np.ndindex(3, 2):
        launch, duration = porkchop.cell(index).values()
        start, end = EARTH.state(launch), MARS.state(launch + duration)
        first, last = lambert(start[:3], end[:3], duration)
        assert porkchop.departure_speed[index] == pytest.approx(np.linalg.norm(first - start[3:]))
        assert porkchop.arrival_speed[index] == pytest.approx(np.linalg.norm(last - end[3:]))
        assert porkchop.duration[index] == pytest.approx(duration)


def test_porkchop_is_judged_by_its_departure_speed(porkchop):
    assert porkchop.figure_of_merit == "departure_speed"
    assert porkchop.departure_speed[porkchop.best()] == porkchop.departure_speed.min()
    assert porkchop.optima() == [porkchop.best()]
    assert "3 launch x 2 duration: 6 solved" in str(porkchop)


def test_a_long_porkchop_cell_takes_the_gentlest_of_its_arcs():
    result = sweep(partial(ballistic, "2005-06-01", most=30 * km), duration=[800 * day])
    assert result.angle[0] > 360 * deg
    assert result.departure_speed[0] < 7 * km


def test_each_cell_takes_its_own_revolution_count():
    result = sweep(partial(mars, "2004-11-10 TDB", vinf=1 * km), duration=[400 * day, 850 * day])
    assert result.angle[1] / deg == pytest.approx(595, abs=2)
    assert result.final_mass[1] == pytest.approx(1971, abs=5)
    assert result.angle[0] < 500 * deg


def test_the_ways_to_fail_are_kept_apart(mixed):
    assert mixed.status.tolist() == ["solved", "infeasible", "invalid", "unsolved"]
    assert np.isnan(mixed.final_mass).tolist() == [False, True, True, True]
    assert "least excess speed" in mixed.messages[1]
    assert "unsolved: gave up" in str(mixed)


def test_a_neighbour_rescues_a_cell_whose_cold_start_fails(monkeypatch):
    solve = Mission.solve

    def fragile(self, **options):
        if self.phases[0].mass == 2000 and "warm_start" not in options:
            raise SolveError("no first guess")
        return solve(self, **options)

    monkeypatch.setattr(Mission, "solve", fragile)
    assert sweep(ballistic, mass=[1000, 2000], workers=1).counts["solved"] == 2


def test_workers_give_the_same_map(porkchop):
    def make(launch, duration):
        return Mission(
            Departure(EARTH, date=launch, mass=1000, vinf=(0, 20 * km)),
            Coast(duration),
            Arrival(MARS, vinf=None),
        )

    spread = sweep(make, launch=LAUNCHES, duration=DURATIONS, workers=2)
    np.testing.assert_array_equal(spread.departure_speed, porkchop.departure_speed)


def test_a_grown_grid_reuses_its_store(tmp_path):
    store = tmp_path / "map.jsonl"
    first = sweep(ballistic, launch=LAUNCHES[1:], store=store, workers=1)
    grown = sweep(ballistic, launch=LAUNCHES, store=store, workers=1)
    assert len(store.read_text().splitlines()) == 1 + 3
    np.testing.assert_array_equal(grown.arrival_speed[1:], first.arrival_speed)


@pytest.mark.parametrize(
    ("make", "axes"),
    [
        (partial(ballistic, mass=999), {"launch": LAUNCHES[:1]}),
        (partial(ballistic, mass=999), {"launch": LAUNCHES[1:]}),
        (ballistic, {"duration": DURATIONS}),
    ],
)
def test_a_store_refuses_a_different_mission(tmp_path, make, axes):
    store = tmp_path / "map.jsonl"
    sweep(ballistic, launch=LAUNCHES[:1], store=store)
    before = store.read_text()
    with pytest.raises(InputError, match="different mission"):
        sweep(make, store=store, **axes)
    assert store.read_text() == before


def test_a_digest_sees_into_a_users_functions_and_engines():
    def mission(weight=1.0, thrust=0.3):
        class Own(Engine):
            def modes(self, point):
                return [(thrust, 30 * km)]

        departure, _, arrival = ballistic().phases
        cruise = LowThrust(Own(), 200 * day)
        return Mission(departure, cruise, arrival, objective=lambda t: weight * t.final_mass)

    assert identify(mission()) == identify(mission())
    assert len({identify(each) for each in (mission(), mission(2.0), mission(thrust=0.4))}) == 3


def test_a_digest_is_the_same_in_another_process():
    code = "from thrustarc.missions.sample_return import mars; print(identify(mars()))"
    (solved := mars()).solve()
    code = f"from {identify.__module__} import identify; {code}"
    printed = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert printed.strip() == str(identify(solved))


@pytest.mark.parametrize(
    ("name", "values", "expected"),
    [
        ("launch", [datetime.date(2005, 8, 12)], Epoch.of("2005-08-12")),
        ("launch", np.array(["2005-08-12"], "datetime64[D]"), Epoch.of("2005-08-12")),
        ("duration", [datetime.timedelta(days=200)], 200 * day),
        ("duration", np.array([200], "timedelta64[D]"), 200 * day),
        ("mass", np.arange(900, 901), 900),
    ],
)
def test_values_reach_the_function_as_epochs_or_numbers(name, values, expected):
    result = sweep(ballistic, **{name: values})
    assert result.counts["solved"] == 1
    assert result.cell((0,)) == {name: expected}
    assert type(result.cell((0,))[name]) is type(expected)


@pytest.mark.parametrize(
    ("make", "axes", "message"),
    [
        (ballistic(), {"mass": [1]}, "function that returns a Mission"),
        (ballistic, {}, "one or two parameters"),
        (ballistic, {"mass": [1], "most": [1], "duration": [1]}, "one or two parameters"),
        (ballistic, {"weight": [1]}, "does not fit weight"),
        (ballistic, {"mass": 1000}, "list of numbers"),
        (ballistic, {"mass": []}, "list of numbers"),
        (ballistic, {"launch": "2005-08-12"}, "list of numbers"),
        (ballistic, {"mass": [np.nan]}, "NaN"),
        (ballistic, {"launch": ["2005-08-12", 3]}, "mixes dates and numbers"),
        (ballistic, {"duration": [180, 200]}, r"write 180 \* day"),
        (ballistic, {"mass": range(2000), "most": range(2000)}, "limit"),
        (lambda mass: None, {"mass": [1]}, "must return a Mission"),
    ],
)
def test_bad_sweeps_are_refused_with_the_remedy(make, axes, message):
    with pytest.raises(InputError, match=message):
        sweep(make, **axes)


def test_a_fault_in_the_function_is_raised_as_it_is():
    with pytest.raises(ZeroDivisionError):
        sweep(lambda mass: mass / 0, mass=[1, 2])


def test_a_map_is_drawn_with_the_other_speed_overlaid(porkchop, tmp_path):
    figure = plot_sweep(porkchop)
    figure.savefig(tmp_path / "map.png")
    assert [axes.get_ylabel() for axes in figure.axes] == [
        "duration (days)",
        "departure excess speed (km/s)",
    ]
    assert "arrival excess speed (km/s)" in [text.get_text() for text in figure.legends[0].texts]
    with pytest.raises(InputError, match="final_mass"):
        plot_sweep(porkchop, "mass")


def test_a_map_takes_its_title_as_text_and_shows_in_a_notebook(porkchop):
    assert plot_sweep(porkchop, title=r"Cost $5^ or $\nothing_")._repr_png_()[1:4] == b"PNG"


def test_a_curve_marks_its_failed_cells(mixed):
    figure = plot_sweep(mixed, units={"most": ("km/s", km)})
    assert figure.axes[0].get_xlabel() == "most (km/s)"
    assert {"infeasible", "invalid", "unsolved"} < {t.get_text() for t in figure.legends[0].texts}


def test_a_unit_with_dollar_signs_is_drawn_as_text():
    result = sweep(lambda duration: ballistic(duration=duration), duration=[190 * day, 200 * day])
    figure = plot_sweep(result, units={"duration": (r"$\oops$", day)})
    figure.draw_without_rendering()
    assert figure.axes[0].get_xlabel() == r"duration (\$\oops\$)"
