import subprocess
import sys
from dataclasses import replace
from functools import cache
from itertools import combinations

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text

from thrustarc import (
    Arrival,
    Body,
    CircularPlanet,
    Coast,
    Departure,
    Epoch,
    IdealEngine,
    InputError,
    LowThrust,
    Manoeuvre,
    Mission,
    SolarPower,
    Stage,
    compare,
    outage,
)
from thrustarc.bodies import EARTH, MARS
from thrustarc.missions import benchmarks, jupiter, sample_return
from thrustarc.output import (
    plot_comparison,
    plot_controls,
    plot_margins,
    plot_odds,
    plot_scan,
    plot_trade,
    plot_trajectory,
)
from thrustarc.output.plots._labels import spread
from thrustarc.units import au, day, km, kW

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")

NOT_TEX = r"Cost $5^ or $\nothing_"
INNER, OUTER = CircularPlanet("inner", au), CircularPlanet("outer", 1.5 * au)
STAGE = Stage(isp=320)
FLIGHTS = {
    "states": lambda: benchmarks.earth_mars().solve(),
    "flyby": lambda: jupiter.chosen_design().solve(),
    "stay": lambda: sample_return.fortuna_round_trip().solve(),
    "modes": lambda: sample_return.phobos(
        "B", sample_return.engine(4 * kW, 16 * km, 30 * km)
    ).solve(),
    "ideal": lambda: Mission(
        Departure(INNER, mass=1000), LowThrust(IdealEngine(power=5 * kW), 500 * day), Arrival(OUTER)
    ).solve(),
    "ballistic": lambda: Mission(
        Departure(replace(EARTH, name=NOT_TEX), date="2020-07-30", mass=1000, vinf=(0, 5 * km)),
        Coast(203 * day),
        Arrival(MARS, vinf=(0, 5 * km)),
        name=NOT_TEX,
    ).solve(),
    "manoeuvre": lambda: Mission(
        Departure(EARTH, date="2020-07-30", mass=1000, vinf=3 * km),
        Coast(60 * day),
        Manoeuvre(STAGE),
        Coast(143 * day),
        Arrival(MARS, vinf=(0, 5 * km)),
    ).solve(),
    "recovered": lambda: outage.recover(flight("states"), start=20 * day, duration=2 * day),
}


@cache
def flight(kind):
    return FLIGHTS[kind]()


def drawn(figure):
    assert isinstance(figure, Figure)
    figure.set_layout_engine("none")  # Laying out takes most of the time, and reads no new text.
    figure.draw_without_rendering()
    return figure


def legend(figure):
    return [text.get_text() for each in figure.legends for text in each.get_texts()]


def line(axes, label):
    (found,) = (each for each in axes.lines if each.get_label() == label)
    points = found.get_xydata()
    return points[np.isfinite(points).all(axis=1)]


def panel(figure, name):
    (axes,) = (each for each in figure.axes if each.get_ylabel().startswith(name))
    return axes


def test_importing_the_package_loads_no_library_for_plots_and_plots_load_no_pyplot():
    script = """
import sys, thrustarc.cli, thrustarc.output
assert not {"matplotlib", "plotly", "scipy"} & set(sys.modules)
from thrustarc.missions.benchmarks import earth_mars
figure = thrustarc.output.plot_trajectory(earth_mars().solve())
assert figure._repr_png_().startswith(b"\\x89PNG") and "matplotlib.pyplot" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize(
    ("kind", "marked", "panels"),
    [
        ("states", "orbit of arrival", "thrust distance steering mass switching"),
        ("flyby", "2  Flyby Earth, 2020-04-01", "thrust distance steering mass switching"),
        ("stay", "stay", "thrust distance exhaust steering mass"),
        ("modes", "orbit of Mars", "thrust distance exhaust steering mass switching"),
        ("ideal", "2  Arrival outer, day 500", "thrust distance exhaust steering mass"),
        ("ballistic", "coast", "distance mass"),
        ("manoeuvre", "2  Manoeuvre, 2020-09-28", "distance mass"),
        ("recovered", "outage", "thrust distance steering mass switching"),
    ],
)
def test_every_kind_of_flight_is_drawn(kind, marked, panels):
    assert marked in legend(drawn(plot_trajectory(flight(kind))))
    controls = drawn(plot_controls(flight(kind)))
    assert [axes.get_ylabel().split()[0] for axes in controls.axes] == panels.split()


def test_a_legend_of_long_names_stays_within_the_figure():
    comet = replace(MARS, name="67P/Churyumov-Gerasimenko")
    mission = flight("ballistic").mission
    figure = drawn(
        plot_trajectory(mission.replace(*mission.phases[:2], Arrival(comet, vinf=None)).solve())
    )
    (box,) = (each.get_window_extent() for each in figure.legends)
    assert 0 <= box.x0 < box.x1 <= figure.bbox.width


def test_a_circular_orbit_is_drawn_at_its_radius_and_the_arrival_lies_on_it():
    (axes,) = plot_trajectory(flight("ideal")).axes
    assert np.hypot(*line(axes, "orbit of outer").T) == pytest.approx(1.5)
    assert np.hypot(*line(axes, "2  Arrival outer, day 500").T) == pytest.approx(1.5)


@pytest.mark.parametrize("kind", ["flyby", "stay", "states"])
def test_every_orbit_is_shown_whole(kind):
    axes = plot_trajectory(flight(kind)).axes[0]
    orbits = [each.get_label() for each in axes.lines if each.get_label().startswith("orbit of")]
    points = np.vstack([line(axes, each) for each in orbits])
    assert len(orbits) == 2
    for values, (low, high) in zip(points.T, (axes.get_xlim(), axes.get_ylim()), strict=True):
        assert low < values.min() and values.max() < high


def test_the_way_out_and_the_way_back_differ_in_colour_and_arrows_lie_above_them():
    (axes,) = plot_trajectory(flight("stay")).axes
    colours = {each.get_label(): each.get_color() for each in axes.lines}
    assert colours["leg 1: Earth to Fortuna"] != colours["leg 2: Fortuna to Earth"]
    path = [each.zorder for each in axes.lines if each.get_linestyle() == "-" and each.get_lw() > 2]
    (arrows,) = axes.collections
    assert arrows.zorder > max(path)


def test_an_axis_of_time_has_dates_only_if_the_mission_has():
    def ticks(kind):
        return [each.get_text() for each in plot_controls(flight(kind)).axes[-1].get_xticklabels()]

    assert {"0\n2018-05-18", "100\n2018-08-26"} <= set(ticks("flyby"))
    assert "100" in ticks("states")


@pytest.mark.parametrize("plot", [plot_controls, plot_trajectory])
def test_events_at_one_place_or_time_are_named_without_overprinting(plot):
    figure = plot(flight("stay"))
    figure.draw_without_rendering()
    texts = figure.axes[0].texts
    boxes = [Text.get_window_extent(each) for each in texts]
    assert len(boxes) >= 3 and not any(a.overlaps(b) for a, b in combinations(boxes, 2))
    if plot is plot_controls:
        assert texts[1].get_text() == "Arrival, Jettison, Stay\nFortuna"


def test_crowded_labels_keep_their_order_and_stay_on_the_axis():
    middles = spread(np.array([0, 0.01, 0.5, 0.99, 1]), np.full(5, 0.1))
    assert middles == pytest.approx([0.05, 0.15, 0.5, 0.85, 0.95])


def test_solar_power_is_drawn_beside_the_distance_that_it_falls_with():
    arrays = IdealEngine(power=SolarPower(5 * kW))
    mission = Mission(Departure(INNER, mass=1000), LowThrust(arrays, 500 * day), Arrival(OUTER))
    figure = plot_controls(mission.solve())
    power, distance = (panel(figure, name).lines[-1].get_ydata() for name in ("jet", "distance"))
    assert power == pytest.approx(5 / distance**2)
    assert distance[[0, -1]] == pytest.approx([1, 1.5])


def test_a_slow_climb_between_circular_orbits_is_steered_along_the_track():
    axes = panel(plot_controls(flight("ideal")), "steering")
    assert np.abs(line(axes, "in plane, from along-track")[:, 1]).max() < 30
    assert np.abs(line(axes, "out of plane")[:, 1]).max() < 0.01


def test_the_area_under_the_thrust_is_the_impulse_of_the_propellant():
    solution = flight("states")
    days, thrust = panel(plot_controls(solution), "thrust").lines[-1].get_data()
    assert np.trapezoid(thrust, days * day) == pytest.approx(solution.propellant * 2000 * 9.80665)


def test_a_last_ballistic_leg_is_left_out_of_the_controls_and_said_to_be():
    axes = plot_controls(flight("flyby")).axes[-1]
    assert axes.get_xlim()[1] == pytest.approx(683.87, rel=0.01)
    assert "835 d" in axes.get_xlabel()


@pytest.mark.parametrize("kind", ["states", "ideal"])
def test_a_comparison_shows_both_methods_and_its_verdict(kind):
    comparison = compare(flight(kind))
    figure = drawn(plot_comparison(comparison))
    assert {"direct", "indirect"} <= set(legend(figure))
    assert figure.get_suptitle().endswith("agree")
    assert "DISAGREE" in plot_comparison(replace(comparison, mass_gap=1.0)).get_suptitle()


def test_two_launches_of_one_flight_are_drawn_at_equal_dates():
    """Ten days of coast beside the planet are the same as leaving it ten days later."""
    start = Epoch.of("2030-01-01")
    home, away = (
        Body.from_elements(name, epoch=start, a=a, e=0.01, i=0, node=0, argument=0, mean_anomaly=m)
        for name, a, m in (("home", au, 0), ("away", 1.2 * au, 0.5))
    )
    early, late = (
        Mission(
            Departure(home, date=start + wait, mass=1000),
            LowThrust(IdealEngine(power=5 * kW), coasts=coasts),
            Arrival(away, date=start + 250 * day),
        ).solve()
        for wait, coasts in ((0, [(0, 10 * day)]), (10 * day, []))
    )
    for direct, indirect in (early, late), (late, early):
        figure = plot_comparison(replace(compare(late), direct=direct, indirect=indirect))
        (axes,) = (each for each in figure.axes if each.get_ylabel().startswith("position gap"))
        assert axes.lines[-1].get_ydata().max() < 5000


def test_margins_are_marked_by_what_limits_them():
    times, durations = np.array([30, 10, 20, 40]) * day, np.array([2, 30, np.nan, 5]) * day
    limits = ["thrust", "propellant", "unsolved", "propellant"]
    figure = drawn(plot_margins(outage.Margins(flight("states"), 450, times, durations, limits)))
    (axes,) = figure.axes
    assert line(axes, "limited by propellant").tolist() == [[10, 30], [40, 5]]
    assert line(axes, "limited by thrust").tolist() == [[30, 2]]
    assert line(axes, "unsolved")[:, 0].tolist() == [20]
    assert "worst: 2.00 d from day 30.0" in legend(figure)


def test_a_flight_over_its_tank_is_said_to_have_no_margin():
    (axes,) = drawn(plot_margins(outage.margins(flight("states"), 100))).axes
    assert axes.texts[0].get_text().startswith("No margin")


def scan_of(starts, durations, status):
    status = np.broadcast_to(status, (len(starts), len(durations)))
    burnt = np.where(
        status == "recovered", 400 + np.add.outer(np.zeros(len(starts)), durations), np.nan
    )
    return outage.Scan(
        flight("states"), np.array(starts) * day, np.array(durations) * day, burnt, status
    )


def tank_line(axes):
    (contour,) = (each for each in axes.collections if each.get_gid() == "tank")
    (unbroken,) = contour.allsegs[0]
    return unbroken


def test_the_tank_is_one_line_that_runs_on_beside_unrecoverable_outages():
    status = np.full((4, 4), "recovered", object)
    status[2:, 1:] = "unrecoverable"
    points = tank_line(plot_scan(scan_of([10, 20, 30, 40], [1, 2, 3, 4], status), 403.5).axes[0])
    ends = sorted(points[[0, -1]].tolist())
    assert np.array(ends) == pytest.approx(np.array([[10, 3.5], [40, 1.5]]), abs=0.05)


def test_the_panels_of_a_scan_share_one_colour_scale():
    scan = scan_of([10, 20, 320, 330], [1, 2, 3, 4], "recovered")
    scan.propellant[2:] += 30
    *panels, bar = plot_scan(scan).axes
    first, last = (axes.collections[0].levels for axes in panels)
    assert first.tolist() == last.tolist() and first[0] <= 401 and first[-1] >= 434
    assert bar.get_ylabel().endswith("(kg)")


def test_a_scan_has_a_panel_for_each_burn_with_the_tank_and_both_kinds_of_failure():
    status = np.full((4, 4), "recovered", object)
    status[0, 3], status[3, 3] = "unrecoverable", "unsolved"
    figure = drawn(plot_scan(scan_of([10, 20, 320, 330], [1, 2, 3, 4], status), propellant=402.5))
    first, last = (axes for axes in figure.axes if axes.get_title())
    assert (first.get_title(), last.get_title()) == ("burn 1", "burn 3")
    assert tank_line(last)[:, 1] == pytest.approx(2.5)
    assert line(last, "unsolved").tolist() == [[330, 4]]
    assert "unrecoverable with any propellant" in first.get_legend_handles_labels()[1]
    assert "unrecoverable with any propellant" not in last.get_legend_handles_labels()[1]


@pytest.mark.parametrize(
    ("starts", "durations", "status"),
    [([10], [1], "recovered"), ([20, 10, 10], [2, 1], "recovered"), ([10, 20], [1], "unsolved")],
)
def test_a_scan_of_any_shape_is_drawn(starts, durations, status):
    drawn(plot_scan(scan_of(starts, durations, status), propellant=401.5))


def test_a_trade_joins_its_tanks_in_order_and_marks_those_too_small():
    tanks, margins = np.array([450.0, 300, 420]), np.array([9, np.nan, 4]) * day
    trade = outage.Trade(
        benchmarks.earth_mars(), tanks, margins, tanks, ["solved", "infeasible", "solved"]
    )
    (axes,) = drawn(plot_trade(trade)).axes
    assert line(axes, "hardened flight").tolist() == [[420, 4], [450, 9]]
    assert line(axes, "infeasible")[:, 0].tolist() == [300]


def test_the_odds_of_a_design_are_joined_in_the_order_of_its_tanks():
    def risk(tank, arrived):
        status = np.array(["arrived"] * arrived + ["lost"] * (4 - arrived))
        return outage.Risk(None, tank, status, np.zeros(4))

    (axes,) = drawn(plot_odds({"hardened": [risk(450, 3), risk(420, 1)]})).axes
    assert line(axes, "hardened").tolist() == [[420, 25], [450, 75]]


@pytest.mark.parametrize(
    "plot", [plot_trajectory, plot_controls, plot_comparison, plot_margins, plot_scan, plot_trade]
)
def test_a_plot_of_the_wrong_thing_says_what_it_takes(plot):
    with pytest.raises(InputError, match=r"takes the result of .*, not a Mission"):
        plot(benchmarks.earth_mars())
