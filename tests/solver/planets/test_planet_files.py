"""A flight about a planet keeps its centre and axes in files, plots and reports."""

import csv

import numpy as np
import pytest

from thrustarc import Arrival, Body, Coast, Departure, Epoch, Mission, Orbit, State, load, save
from thrustarc.bodies import EARTH
from thrustarc.cli._text_plot import text_plot
from thrustarc.output import (
    plot_controls,
    plot_elements,
    plot_trajectory,
    report,
    write_csv,
    write_oem,
    write_spk,
)
from thrustarc.units import day, deg, hour, km


def test_a_saved_flight_keeps_its_centre_shadow_and_bulge(climb, tmp_path):
    save(climb, tmp_path / "climb.json")
    again = load(tmp_path / "climb.json")
    assert again.centre == EARTH and "J2 on, shadow on" in str(again)
    assert again.state(hour) == pytest.approx(climb.state(hour))
    assert np.array(again.eclipses) == pytest.approx(np.array(climb.eclipses))
    assert again.mission.solve(warm_start=again).duration == pytest.approx(climb.duration)


def test_every_row_of_a_table_names_its_centre(climb, tmp_path):
    write_csv(climb, tmp_path / "climb.csv", step=hour)
    with (tmp_path / "climb.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert all("Earth" in row["centre and axes"] for row in rows)
    assert float(rows[0]["x (m)"]) == pytest.approx(8100 * km)


@pytest.mark.parametrize(("write", "name"), [(write_oem, "climb.oem"), (write_spk, "climb.bsp")])
def test_an_export_read_as_a_body_is_at_the_same_place(climb, to_equator, tmp_path, write, name):
    write(climb, tmp_path / name)
    date = Epoch(climb.events[0].date.seconds + 2 * hour)
    beside = Body.from_file(tmp_path / name).state(date) - EARTH.state(date)
    assert to_equator @ beside[:3] == pytest.approx(climb.state(2 * hour)[:3], abs=200)


def test_the_plots_are_in_kilometres_and_show_the_elements(climb):
    assert "km" in plot_trajectory(climb).axes[0].get_xlabel()
    labels = " ".join(axes.get_ylabel() for axes in plot_elements(climb).axes)
    assert "ccentricity" in labels and "nclination" in labels
    assert "shadow on" in str(report(climb))


def test_the_default_table_follows_each_turn(climb, tmp_path):
    write_csv(climb, tmp_path / "climb.csv")
    with (tmp_path / "climb.csv").open() as file:
        x, y = np.array([[row["x (m)"], row["y (m)"]] for row in csv.DictReader(file)], float).T
    assert np.diff(np.unwrap(np.arctan2(y, x))).max() < 15 * deg


def test_eclipses_are_shaded_on_an_axis_of_time(climb):
    shaded = [p for p in plot_controls(climb).axes[0].patches if p.get_label() == "in shadow"]
    starts = [p.get_path().get_extents(p.get_patch_transform()).xmin * day for p in shaded]
    assert starts == pytest.approx([a for a, _ in climb.eclipses])


def test_a_report_names_the_forces_and_the_source_of_power(climb):
    text = " ".join(str(report(climb)).split())
    assert "the gravity of the Earth and its bulge (J2)" in text and "on sunlight" in text


def test_a_polar_orbit_is_sketched_face_on():
    polar = Mission(
        Departure(State([7000 * km, 0, 0], [0, 0, 7.5 * km], centre=EARTH), mass=100),
        Coast(1.5 * hour),
        Arrival(Orbit(EARTH)),
    ).solve()
    sketch = text_plot(polar)
    assert "from the side" in sketch and len(sketch.splitlines()) > 20
