"""A flight about a planet keeps its centre and axes in files, plots and reports."""

import csv

import numpy as np
import pytest

from thrustarc import Body, Epoch, load, save
from thrustarc.bodies import EARTH
from thrustarc.output import plot_elements, plot_trajectory, report, write_csv, write_oem, write_spk
from thrustarc.units import hour, km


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
